"""Maumee's default report, from the command's start to the finished file. Name a commit to time it in the same run."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.checkouts import COMMAND_OF_CHECKOUT, checkouts, inside
from benchmarks.measure import report, seconds, shared


def write_report(checkout: Path, output: Path) -> None:
    arguments = ["report", str(shared("rivers/maumee.csv")), "-c", "tp", "-o", str(output)]
    output.unlink(missing_ok=True)
    subprocess.run([*COMMAND_OF_CHECKOUT, *arguments], check=True, capture_output=True, **inside(checkout))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        output, versions = Path(scratch) / "report.html", checkouts(sys.argv[1:], Path(scratch))
        turns = [[seconds(partial(write_report, each, output), 1) for each in versions.values()] for _ in range(3)]
    quickest = np.min(turns, axis=0)
    for name, took in zip(versions, quickest, strict=True):
        report(f"Maumee's default report. {name}", took, "s", f"{took / quickest[0]:.1f} times as long as now")
