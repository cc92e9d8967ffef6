"""Running another commit beside this checkout. They take turns, so that a busy machine slows both alike."""

import compileall
import os
import subprocess
import sys
import tarfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
COMMAND_OF_CHECKOUT = (sys.executable, "-c", "from hydrocore.cli import main; main()")


def inside(checkout: Path, compiled_in: str | None = None) -> dict[str, Any]:
    """The options with which a process runs this checkout's code, and not the installed package."""
    cache = {"NUMBA_CACHE_DIR": compiled_in} if compiled_in else {}
    return {"cwd": checkout, "env": {**os.environ, "PYTHONPATH": str(checkout), **cache}}


def _unpacked(commit: str, folder: Path) -> Path:
    folder.mkdir()
    subprocess.run(["git", "archive", "-o", str(folder / "commit.tar"), commit], cwd=ROOT, check=True)
    with tarfile.open(folder / "commit.tar") as archive:
        archive.extractall(folder, filter="data")
    return folder


def checkouts(commits: Sequence[str], scratch: Path) -> dict[str, Path]:
    """By their labels: this checkout, and then each commit."""
    found = {"Now": ROOT} | {f"At {commit}": _unpacked(commit, scratch / str(n)) for n, commit in enumerate(commits)}
    for checkout in found.values():
        compileall.compile_dir(checkout / "hydrocore", quiet=1)  # as an install does
    return found
