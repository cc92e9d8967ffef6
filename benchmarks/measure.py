"""What every benchmark needs: the real records, a stopwatch, and one way to print a figure."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import psutil

SHARED = Path(__file__).resolve().parents[2] / "shared"
COMMAND = Path(sys.executable).with_name("hydrocore")
AREAS_KM2 = {"maumee": 16274, "tarland": 51.7, "lower_hafren": 3.58, "honey_creek": 386, "yahara_windsor": 191}


def shared(path: str) -> Path:
    if not (SHARED / path).exists():
        sys.exit(f"This benchmark reads {SHARED / path}, which is absent.")
    return SHARED / path


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of several runs, so that compiling and a busy machine stay out of it."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report(what: str, value: float, unit: str, target: str = "") -> None:
    print(
        f"{what:<68}{value:>10,.{3 if abs(value) < 10 else 1 if abs(value) < 100 else 0}f} {unit:<4} {target}",
        flush=True,
    )
