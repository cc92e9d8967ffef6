"""`hydrocore batch` on ten-year synthetic stations: one core beside two, and memory against their number."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.measure import COMMAND, report
from data import catchment


def make_stations(folder: Path, count: int) -> Path:
    days = pd.date_range("2010-10-01", "2020-09-30", name="date")
    for number in range(count):
        random, own = np.random.default_rng(number), folder / f"station-{number:03}"
        land = catchment.Land(random.uniform(50, 900), 170, random.uniform(0.4, 0.7), 2, 50)
        flows = catchment.runoff(catchment.weather(days, 7, 340, random), land, random)
        own.mkdir(parents=True)
        catchment.discharge(flows, land).to_frame("discharge_m3s").to_csv(own / "flow.csv", float_format="%.4g")
        catchment.water_quality(flows, 12, random)[["tp_mgl"]].iloc[::30].to_csv(own / "tp.csv", float_format="%.3g")
    return folder


def run(stations: Path, cores: int) -> tuple[float, float]:
    """The seconds, and the peak megabytes of all its processes."""
    with tempfile.TemporaryDirectory() as output:
        start, peak = time.perf_counter(), 0
        line = [str(COMMAND), "batch", str(stations), "-o", output, "--workers", str(cores)]
        process = psutil.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        if hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[:cores])
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children()]))
            time.sleep(0.25)
        if process.returncode:
            sys.exit("The batch failed.")
        return time.perf_counter() - start, peak / 2**20


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        few, many = make_stations(Path(scratch, "few"), 20), make_stations(Path(scratch, "many"), 200)
        report("20 stations on two cores: peak memory", run(few, 2)[1], "MB")
        (two, memory), (one, _) = run(many, 2), run(many, 1)
        report("200 stations on two cores: peak memory", memory, "MB")
        report("200 stations on one core", one, "s")
        report("200 stations on two cores", two, "s")
        report("Two cores are faster by", one / two, "×", "target 1.7")
