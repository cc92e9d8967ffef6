"""Compiling the loops that step through days."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(function: Kernel) -> Kernel:
    """Compile on first call, when numba is first imported, and keep the result on disk where that is writable.

    A kernel may call the other kernels of its module.
    """

    @functools.cache
    def build() -> Callable[..., Any]:
        import numba

        for name in function.__code__.co_names:
            if hasattr(callee := function.__globals__.get(name), "build"):
                function.__globals__[name] = cast(Any, callee).build()
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:
            return numba.njit(**options)(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return build()(*arguments)

    vars(call)["build"] = build
    return cast(Kernel, call)
