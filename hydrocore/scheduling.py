"""The one place where work is spread over the cores, and where its results are kept for later callers."""

import contextlib
import ctypes
import functools
import importlib
import itertools
import pickle
import sys
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import Any, TypeVar

import cachetools

from hydrocore import workers
from hydrocore.errors import InputError
from hydrocore.stats.blas import one_thread

Key = TypeVar("Key", bound=Hashable)
Made = TypeVar("Made")
Part = TypeVar("Part")

MOST_BYTES = 500 * 2**20
_RESULT_BYTES = 4 * 2**20  # what a page's result is taken to weigh, unless it says that it weighs more
_TASK_BYTES = 128 * 2**10  # the same for the small result of a task
_MOST_THREADS = 8


def _threads() -> int:
    return min(workers.local_cores(), _MOST_THREADS)


def _size_bytes(kept: object) -> int:
    if isinstance(kept, Future):
        return _TASK_BYTES
    return min(max(getattr(kept, "_size_bytes", 0), _RESULT_BYTES), MOST_BYTES)


_kept: cachetools.LRUCache[Hashable, Any] = cachetools.LRUCache(MOST_BYTES, _size_bytes)
_keeping = threading.Lock()
_importing = threading.Lock()
_offered: dict[Hashable, Future[Any]] = {}  # the tasks that other processes may take, until their results are asked for
_is_in_task = ContextVar("is_in_task", default=False)
# More fits at once than there are cores would end no sooner, and each needs its own working memory.
_turns = threading.Semaphore(max(_threads(), 2))


def import_scipy() -> None:
    """SciPy loads its parts on first use, so the Station page need not wait. Two threads must not do that at once."""
    with _importing:
        for part in ("linalg", "special", "fft", "ndimage", "optimize"):
            importlib.import_module(f"scipy.{part}")


def _return_free_memory() -> None:
    """Each page runs in a thread of its own, and glibc would keep what every thread has freed."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def remembered(key: Hashable, make: Callable[[], Made]) -> Made:
    """A result that is made in the caller's thread, and kept. The key must cover all that it depends on."""
    with _keeping:
        if key in _kept:
            return _kept[key]
    import_scipy()
    with _turns:
        made = make()
    _return_free_memory()
    with _keeping:
        return _kept.setdefault(key, made)


@functools.cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_threads(), "hydrocore")


def _outcome(task: Callable[[], Made]) -> Made | InputError:
    before = _is_in_task.set(True)
    try:
        with one_thread():
            return task()
    except InputError as refusal:
        return InputError(refusal.message)  # without the traceback, which holds a whole fit
    finally:
        _is_in_task.reset(before)


def _begun(key: Hashable, task: Callable[[], Made]) -> Future[Made | InputError]:
    import_scipy()
    with _keeping:
        future = _kept.get(key)
        if future is None or (future.done() and future.exception()):
            future = _kept[key] = _pool().submit(_outcome, task)
        return future


def keep(key: Hashable, made: object) -> None:
    """The result of a task that other work has given along the way."""
    done = Future[Any]()
    done.set_result(made)
    with _keeping:
        _kept.setdefault(key, done)


def begin(tasks: Mapping[Key, Callable[[], Made]]) -> None:
    """Start a few tasks whose results `in_parallel` will be asked for, while the caller does other work.

    They go to other processes where a command has started some, if they can be pickled.
    """
    if others := workers.running():
        with contextlib.suppress(pickle.PicklingError, TypeError, AttributeError):  # pickle raises any of the three
            futures = others.submit([functools.partial(_outcome, task) for task in tasks.values()])
            _offered.update(zip(tasks, futures, strict=True))
            return
    for key, task in tasks.items():
        _begun(key, task)


def _share_with_workers(tasks: Mapping[Key, Callable[[], Made]]) -> None:
    """Do those of the offered tasks that no worker has begun, one by one, and then wait for the others."""
    offered = {key: _offered.pop(key) for key in tasks if key in _offered}
    for key, future in offered.items():
        if future.cancel() and key not in _kept:
            keep(key, _outcome(tasks[key]))
    for key, future in offered.items():
        if not future.cancelled() and not future.exception():
            keep(key, future.result())


def in_parallel(tasks: Mapping[Key, Callable[[], Made]]) -> Iterator[tuple[Key, Made | InputError]]:
    """Each small result or refusal as it comes. It is kept under its key, which must cover all that it depends on.

    A caller has only a few tasks in the queue at once, so that others get their turn, and none is left when it goes.
    """
    _share_with_workers(tasks)
    waiting = iter(tasks)
    running: dict[Future[Made | InputError], Key] = {}
    while True:
        room = _threads() + 1 - len(running)
        running |= {_begun(key, tasks[key]): key for key in itertools.islice(waiting, room)}
        if not running:
            return
        for done in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(done), done.result()


def on_free_cores(work: Callable[[Part], Made], parts: Iterable[Part]) -> Iterator[Made]:
    """The results in their order. A task of `in_parallel` works alone, since the other cores have tasks too."""
    parts = list(parts)
    are_workers_busy = not all(future.done() for future in list(_offered.values()))
    if _is_in_task.get() or are_workers_busy or len(parts) < 2:
        yield from map(work, parts)
        return
    with ThreadPoolExecutor(_threads()) as pool:
        yield from pool.map(work, parts)
