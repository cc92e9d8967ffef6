"""How long screening takes on four 15-minute sensors, and how that grows. Run: python -m benchmarks.screening"""

import time

import pandas as pd

import hydrocore as hc
from benchmarks.measure import report, shared


def main() -> None:
    year = pd.read_csv(shared("sondes/MainStreet2019.csv"), index_col=0)
    for years in (1, 5, 10, 20):
        # A real year is repeated, so that the number of faults grows too.
        table = pd.concat([year] * years)
        table.index = pd.date_range("2000-01-01", periods=len(table), freq="15min", name="time")
        station = hc.read_station(table.iloc[: years * 365 * 96])
        start = time.perf_counter()
        found = hc.screen(station)
        what = f"Screen {years} years, with {len(found.suspects)} findings"
        report(what, time.perf_counter() - start, "s", "2 s" if years == 10 else "")


if __name__ == "__main__":
    main()
