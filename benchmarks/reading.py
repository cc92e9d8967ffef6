"""A logger's file of one and of five million rows, beside pandas.read_csv."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import peak_megabytes, report, seconds


def write(path: Path, rows: int) -> None:
    cycle = np.sin(np.arange(rows) / 229) + np.random.default_rng(0).normal(0, 0.02, rows)
    times = pd.date_range("2010-01-01", periods=rows, freq="min", name="time")
    pd.DataFrame({"do_mgl": 9 + cycle, "temperature_c": 14 + 3 * cycle}, times).round(2).to_csv(path)


def measure(path: Path) -> tuple[float, float, float]:
    """The two take turns, so that a busy machine slows both alike."""
    hc.read_station(path)
    memory = peak_megabytes()
    readers = (lambda: hc.read_station(path), lambda: pd.read_csv(path, parse_dates=["time"]))
    ours, peer = np.median([[seconds(read, 1) for read in readers] for _ in range(9)], axis=0)
    return ours, memory, peer


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000_000, 5_000_000):
            path = Path(folder, "logger.csv")
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as fresh:
                fresh.submit(write, path, rows).result()
                ours, memory, peer = fresh.submit(measure, path).result()
            report(f"{rows:,} rows: read_station", ours, "s")
            report(f"{rows:,} rows: over pandas.read_csv with dates", ours / peer, "×", "target 2.5")
            report(f"{rows:,} rows: peak memory", memory, "MB")
