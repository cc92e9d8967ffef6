"""Scanning a logger's record at five-minute steps."""

from functools import partial

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import peak_megabytes, report, seconds


def logger_record(years: int) -> pd.DataFrame:
    day = np.arange(years * 365 * 288) / 288
    noise = np.random.default_rng(0).normal(0, 0.03, len(day))
    columns = {
        "do_mgl": 9 + 2 * np.cos(2 * np.pi * (day - 0.6)) + noise,
        "temperature_c": 14 + 2 * np.cos(2 * np.pi * (day - 0.67)),
    }
    return pd.DataFrame(
        columns, pd.date_range("2011-01-01", periods=len(day), freq="5min", name="time", tz="UTC")
    ).round(2)


if __name__ == "__main__":
    for years, limit in ((1, 1), (10, 10)):
        station = hc.read_station(logger_record(years), latitude=45, longitude=0, elevation_m=100)
        report(f"Oxygen: {years} years scanned", seconds(partial(hc.scan_oxygen, station)), "s", f"target {limit}")
    report("Oxygen: peak memory, with making and reading the record", peak_megabytes(), "MB", "target 1,000")
