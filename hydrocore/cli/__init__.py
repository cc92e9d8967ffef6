"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import contextlib
import ctypes
import gc
import glob
import io
import os
import sys
from pathlib import Path

from hydrocore.cli import analyses, dashboard, files, handing_on, regional, trends, watershed
from hydrocore.cli.application import application
from hydrocore.cli.wording import with_flags
from hydrocore.errors import InputError

__all__ = ["analyses", "dashboard", "files", "handing_on", "main", "regional", "trends", "watershed"]
BAD_INPUT = 2
_TRIM_THRESHOLD = -1  # the numbers of mallopt's settings
_MMAP_THRESHOLD = -3
_OF_TEXT = (
    "--layout-for",
    "--separator",
    "--date-format",
    "--column",
    "--unit",
    "--flag",
    "--name",
    "--site",
    "--sheet",
)


def with_patterns_expanded(arguments: list[str]) -> list[str]:
    """Windows leaves "*.csv" and "~" to each program. They are for files, and not for the value of a flag."""
    found = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        is_text = argument.startswith("-") or before in _OF_TEXT
        path = Path(argument).expanduser() if argument.startswith(("~/", "~\\")) and not is_text else None
        is_pattern = not is_text and any(mark in argument for mark in "*?")
        matches = sorted(glob.glob(str(path or argument))) if is_pattern else []  # noqa: PTH207  (it may be absolute)
        found += matches or [str(path or argument)]
    return found


def _arguments() -> list[str]:
    return with_patterns_expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]


def _keep_freed_memory() -> None:
    """glibc hands each large array back to the system, and the next one must then be paged in again."""
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        tune(_MMAP_THRESHOLD, 32 * 2**20)
        tune(_TRIM_THRESHOLD, 128 * 2**20)


def main() -> None:
    # Searching the libraries' objects for cycles, as they load and again at the exit, would add most of a second.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # Our matrices are small and our own threads use the cores, so those of the BLAS would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _keep_freed_memory()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a program is UTF-8 in any locale; a terminal shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        application(_arguments(), prog_name="hydrocore", windows_expand_args=False)
    except InputError as refusal:
        print(with_flags(refusal.message), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
