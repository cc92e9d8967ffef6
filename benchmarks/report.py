"""Maumee's default report, from the command's start to the finished file. Name a commit to time it in the same run."""

import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import report, seconds, shared

ROOT = Path(__file__).parents[1]


def write_report(checkout: Path, output: Path) -> None:
    command = [sys.executable, "-c", "from hydrocore.cli import main; main()", "report"]
    arguments = [str(shared("rivers/maumee.csv")), "-c", "tp", "-o", str(output)]
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    output.unlink(missing_ok=True)
    subprocess.run([*command, *arguments], cwd=checkout, env=environment, check=True, capture_output=True)


def checked_out(commit: str, folder: Path) -> Path:
    subprocess.run(["git", "archive", "-o", str(folder / "commit.tar"), commit], cwd=ROOT, check=True)
    with tarfile.open(folder / "commit.tar") as archive:
        archive.extractall(folder / "checkout", filter="data")
    return folder / "checkout"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "report.html"
        checkouts = {"Now": ROOT} | {f"At {commit}": checked_out(commit, Path(scratch)) for commit in sys.argv[1:2]}
        # They take turns, so that a busy machine slows both alike.
        turns = [[seconds(partial(write_report, each, output), 1) for each in checkouts.values()] for _ in range(3)]
    quickest = np.min(turns, axis=0)
    for name, took in zip(checkouts, quickest, strict=True):
        report(f"Maumee's default report. {name}", took, "s", f"{took / quickest[0]:.1f} times as long as now")
