"""Processes that take tasks off a command. Its own threads share Python's lock, and so gain little from a second core.

A worker only saves time. If it dies or fails, its task is done here, with the same result or the same error.
"""

import contextlib
import ctypes
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from typing import IO, Any, cast

Task = Callable[[], Any]
Job = tuple[Future[Any], bytes, int]  # its future, the tasks that came with it as a pickle, and its place among those

_MOST_WORKERS = 3  # each needs 300 MB, and a report has only some ten tasks
_TRIM_THRESHOLD = -1  # the numbers of mallopt's settings
_MMAP_THRESHOLD = -3
_running: list["Workers"] = []


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def tune_process() -> None:
    """For a process that is ours alone, such as a command or a worker."""
    # Searching the libraries' objects for cycles as they load would add half a second.
    gc.set_threshold(20_000)
    # Our matrices are small and our own threads use the cores, so those of the BLAS would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # glibc hands each large array back to the system, and the next one must then be paged in again.
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        tune(_MMAP_THRESHOLD, 32 * 2**20)
        tune(_TRIM_THRESHOLD, 128 * 2**20)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


class Workers:
    """A task waits in the queue until a worker is free, so that the caller can still cancel it and do it itself."""

    def __init__(self, module: str, count: int) -> None:
        self.ready = threading.Event()  # set when one has prepared itself, or has died
        self._jobs = queue.SimpleQueue[Job | None]()
        command = [sys.executable, "-P", "-m", module]
        self.processes = [
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            for _ in range(count)
        ]
        for process in self.processes:
            threading.Thread(target=self._feed, args=(process,), daemon=True).start()

    def submit(self, tasks: Sequence[Task]) -> list[Future[Any]]:
        """They travel together, so that a station which they share is sent once, and screened once."""
        pickled = pickle.dumps(tasks, pickle.HIGHEST_PROTOCOL)
        futures = [Future[Any]() for _ in tasks]
        for place, future in enumerate(futures):
            self._jobs.put((future, pickled, place))
        return futures

    def _feed(self, process: subprocess.Popen[bytes]) -> None:
        """If the worker fails, its task ends with the error, and those in the queue are left to others."""
        tasks = cast(IO[bytes], process.stdin)
        results = cast(IO[bytes], process.stdout)
        future = None
        last_sent = None
        try:
            with process:
                pickle.load(results)
                self.ready.set()
                for future, pickled, place in iter(self._jobs.get, None):
                    if future.set_running_or_notify_cancel():
                        _send((None if pickled is last_sent else pickled, place), tasks)
                        last_sent = pickled
                        future.set_result(pickle.load(results))
        except Exception as failure:  # a broken pipe, or anything that pickling can raise
            self.ready.set()
            if future is not None and future.running():
                future.set_exception(failure)

    def stop(self) -> None:
        for process in self.processes:
            process.kill()
            process.wait()
            self._jobs.put(None)


@contextlib.contextmanager
def at_work(module: str) -> Iterator[Workers | None]:
    """Run this module on each core that the caller leaves free. It must prepare itself, and then call `serve`."""
    count = min(local_cores() - 1, _MOST_WORKERS)
    if not count:
        yield None
        return
    workers = Workers(module, count)
    _running.append(workers)
    try:
        yield workers
    finally:
        _running.remove(workers)
        workers.stop()


def running() -> Workers | None:
    return _running[-1] if _running else None


def serve() -> None:
    """Do the tasks that come on the standard input, until it ends."""
    results = sys.stdout.buffer
    sys.stdout = sys.stderr  # a stray print must not get among the results
    _send("ready", results)
    tasks: Sequence[Task] = ()
    with contextlib.suppress(EOFError):
        while True:
            pickled, place = pickle.load(sys.stdin.buffer)
            if pickled is not None:
                tasks = pickle.loads(pickled)
            _send(tasks[place](), results)
