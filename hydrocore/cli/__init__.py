"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import contextlib
import gc
import glob
import io
import os
import sys
from pathlib import Path

from hydrocore.cli import analyses, dashboard, files, handing_on, regional, trends, watershed
from hydrocore.cli.application import for_arguments
from hydrocore.cli.wording import with_flags
from hydrocore.errors import InputError
from hydrocore.workers import tune_process

__all__ = ["analyses", "dashboard", "files", "handing_on", "main", "regional", "trends", "watershed"]
BAD_INPUT = 2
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


def main() -> None:
    tune_process()
    atexit.register(gc.freeze)  # the exit would otherwise search all the libraries' objects for cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a program is UTF-8 in any locale; a terminal shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    arguments = _arguments()
    try:
        for_arguments(arguments)(arguments, prog_name="hydrocore", windows_expand_args=False)
    except InputError as refusal:
        print(with_flags(refusal.message), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
