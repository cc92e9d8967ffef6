"""Compiling the loops that step through days."""

import functools
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

_ANY_ORDER = {"reassoc", "contract"}
_waits: dict[str, Callable[[], object]] = {}  # by module: how to wait for the process that compiles its kernels
cache_warnings: list[str] = []  # at most one, which the dashboard shows too


def _warn(cause: object) -> None:
    if not cache_warnings:
        cache_warnings.append(
            f"The compiled models cannot be kept on disk ({cause}), so each start compiles them again. The results "
            "are the same. Free some space, or name a writable folder in NUMBA_CACHE_DIR."
        )
        logging.getLogger("hydrocore").warning(cache_warnings[0])


def _saving_if_possible(save: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        try:
            save(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError) as problem:
            _warn(getattr(problem, "strerror", "a file of theirs is damaged"))

    return attempt


def _loading_if_whole(cache: Any) -> Callable[..., Any]:
    """A kill or a full disk can leave a file of the cache empty or cut short. The kernel is then compiled again."""
    load = cache.load_overload

    def attempt(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                cache.flush()
            return None

    return attempt


def compiled(function: Kernel, **more: Any) -> Kernel:
    """Compile on first call, when numba is first imported, and keep the result on disk where that is writable.

    A kernel may call the other kernels of its module.
    """

    @functools.cache
    def build() -> Callable[..., Any]:
        import numba

        if wait := _waits.get(function.__module__):
            wait()

        for name in function.__code__.co_names:
            if hasattr(callee := function.__globals__.get(name), "build"):
                function.__globals__[name] = cast(Any, callee).build()
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **more}
        if options.get("no_cpython_wrapper"):
            return numba.njit(**options)(function)
        try:
            kernel: Any = numba.njit(cache=True, **options)(function)
        except RuntimeError:
            _warn("no folder is writable")
            return numba.njit(**options)(function)
        # Numba has no setting for this, and would let a full disk end the analysis.
        kernel._cache.save_overload = _saving_if_possible(kernel._cache.save_overload)
        kernel._cache.load_overload = _loading_if_whole(kernel._cache)
        return kernel

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return build()(*arguments)

    vars(call)["build"] = build
    return cast(Kernel, call)


def compiled_in_any_order(function: Kernel) -> Kernel:
    """For long sums. The processor can add several terms in one step only if it may choose their order."""
    return compiled(function, fastmath=_ANY_ORDER)


def inner(function: Kernel, **more: Any) -> Kernel:
    """For a kernel that only other kernels call. It is kept as a part of them, and so compiles sooner."""
    return compiled(function, no_cpython_wrapper=True, **more)


def inner_in_any_order(function: Kernel) -> Kernel:
    return inner(function, fastmath=_ANY_ORDER)


def needs_compiling(module: str) -> bool:
    """Whether none of its kernels is on disk yet, where they could be kept. Numba is too slow to import for this."""
    source = Path(cast(Any, find_spec(module)).origin)
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(chosen) if chosen else source.parent
    indexes = folder.glob(f"*/{source.stem}.*.py{sys.version_info.major}{sys.version_info.minor}.nbi")
    is_kept = any(index.stat().st_mtime >= source.stat().st_mtime for index in indexes)
    return not is_kept and os.access(folder if folder.exists() else folder.parent, os.W_OK)


def wait_for(wait: Callable[[], object], modules: Sequence[str]) -> None:
    """The kernels of these modules call `wait` before they look for their code on disk."""
    _waits.update(dict.fromkeys(modules, wait))


def compile_elsewhere(modules: Sequence[str], arguments: Sequence[str]) -> subprocess.Popen[bytes]:
    """Run Python with these arguments. The modules' kernels wait for it, and then find their code on disk.

    A thread would not do, since the compiler holds Python's lock. If the process fails, the kernels compile as usual.
    """
    silent = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, "-P", *arguments], stdin=silent, stdout=silent, stderr=silent)
    wait_for(process.wait, modules)
    return process
