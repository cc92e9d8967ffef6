"""The waits that a user notices, from a command's start to its end. Name a commit to time it in the same run."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.checkouts import COMMAND_OF_CHECKOUT, ROOT, checkouts, inside
from benchmarks.measure import report, seconds, shared

TURNS = 3
DEMO_STATION = sorted((ROOT / "data/valley/Millford").glob("*.csv"))


def run(checkout: Path, *arguments: object, compiled_in: str | None = None) -> None:
    command = [*COMMAND_OF_CHECKOUT, *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, **inside(checkout, compiled_in))


def loads(checkout: Path) -> None:
    run(checkout, "loads", shared("peers/choptank-flow.csv"), shared("peers/choptank-samples.csv"))


def write_report(files: list[Path], is_first: bool, checkout: Path) -> None:
    """A first run has no compiled models, as after an install."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        output = Path(folder, "report.html")
        run(checkout, "report", *files, "-c", "tp", "-o", output, compiled_in=folder if is_first else None)


def compare(what: str, work: Callable[[Path], None], versions: dict[str, Path]) -> None:
    turns = [[seconds(partial(work, each), 1) for each in versions.values()] for _ in range(TURNS)]
    quickest = np.min(turns, axis=0)
    for name, took in zip(versions, quickest, strict=True):
        report(f"{what}. {name}", took, "s", f"{took / quickest[0]:.2f} times as long as now")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        versions = checkouts(sys.argv[1:], Path(scratch))
        compare("The Choptank's loads", loads, versions)
        compare("The demo station's report, first run", partial(write_report, DEMO_STATION, True), versions)
        compare("The demo station's report, later runs", partial(write_report, DEMO_STATION, False), versions)
        compare("Maumee's report", partial(write_report, [shared("rivers/maumee.csv")], False), versions)
