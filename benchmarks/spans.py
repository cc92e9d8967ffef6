"""The cost of records whose span is far longer than their readings: python -m benchmarks.spans"""

import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import report, seconds

PLACE = {"latitude": 40.0, "longitude": -105.0, "elevation_m": 0.0}


def river(step: str, days: int) -> pd.DataFrame:
    times = pd.date_range(
        "2015-01-01", periods=days * (pd.Timedelta("1D") // pd.Timedelta(step)), freq=step, name="time"
    )
    day = np.linspace(0, days, len(times))
    flow = np.exp(np.sin(day / 9) + np.sin(day / 2.3) ** 9)
    table = pd.DataFrame({"discharge_m3s": flow, "tp_mgl": 0.1 * flow**0.5 * np.exp(0.2 * np.sin(day))}, times)
    is_sampled = np.arange(len(times)) % (len(times) // 100 + 1) == 0
    return table.assign(tp_mgl=table["tp_mgl"].where(is_sampled)).round(4)


def with_rows_moved(table: pd.DataFrame, rows: slice, years: int) -> pd.DataFrame:
    times = table.index.to_series()
    times.iloc[rows] -= pd.Timedelta(days=365 * years)
    return table.set_axis(pd.DatetimeIndex(times))


def oxygen(years_apart: int) -> pd.DataFrame:
    """4,000 rows in ten visits."""
    visits = [pd.date_range(f"{1760 + visit * years_apart}-06-01", periods=400, freq="15min") for visit in range(10)]
    times = pd.DatetimeIndex(np.concatenate(visits), name="time")
    cycle = np.cos(2 * np.pi * (times.hour + times.minute / 60 - 15) / 24)
    return pd.DataFrame({"do_mgl": 9 + cycle, "water_temperature_c": 15 + 2 * cycle}, times)


def loads_and_storms(table: pd.DataFrame) -> None:
    hc.find_storms(hc.estimate_loads(hc.read_station(table)))


def oxygen_scan(table: pd.DataFrame) -> None:
    station = hc.read_station(table, timezone="-07:00", **PLACE)  # type: ignore[arg-type]
    hc.scan_oxygen(station)
    hc.estimate_metabolism(station)


def measure(name: str, work: Callable[[pd.DataFrame], None], table: pd.DataFrame) -> None:
    report(name, seconds(lambda: work(table)), "s")
    tracemalloc.start()
    work(table)
    report("", tracemalloc.get_traced_memory()[1] / 2**20, "MB")
    tracemalloc.stop()


if __name__ == "__main__":
    for words, made in (("5 years of days", river("1D", 1826)), ("2 years of 15 minutes", river("15min", 730))):
        measure(words, loads_and_storms, made)
        measure("  with one row a century early", loads_and_storms, with_rows_moved(made, slice(1, 2), 100))
        half = slice(0, len(made) // 2)
        measure("  with the first half a century early", loads_and_storms, with_rows_moved(made, half, 100))
    measure("4,000 rows of oxygen over 10 years", oxygen_scan, oxygen(1))
    measure("  over 260 years", oxygen_scan, oxygen(29))
