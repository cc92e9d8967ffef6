"""Maumee's default report, from the command's start to the finished file. Name a commit to time it in the same run."""

import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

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
        now = seconds(partial(write_report, ROOT, output))
        report("Maumee's default report", now, "s")
        for commit in sys.argv[1:2]:
            before = seconds(partial(write_report, checked_out(commit, Path(scratch)), output))
            report(f"At {commit}", before, "s", f"{before / now:.1f} times as long")
