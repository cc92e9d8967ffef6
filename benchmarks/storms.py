"""How often the storms' share of the load is held by its interval, and how long the storms take."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import signal

import hydrocore as hc
from benchmarks.measure import report, seconds, shared
from benchmarks.scorers import wide
from hydrocore.storms.separation import inside


def shares() -> Iterator[dict[str, object]]:
    """The best decade of each dense river, thinned to one sample a month."""
    for path in sorted(shared("rivers").glob("*.csv")):
        river = pd.read_csv(path, index_col=0, parse_dates=True)
        for case in (case for case in wide.cases(path, ["monthly"]) if case.draw == 1):
            tables = (each.rename_axis("date") for each in (case.continuous, case.samples.to_frame()))
            found = hc.find_storms(hc.read_station(*tables))
            true = found.flow * wide.bridged(river[f"{case.constituent}_mgl"].dropna(), found.flow.index)
            spans = np.column_stack([true.index.get_indexer(found.storms[end]) for end in ("start", "end")])
            truth, share = true[inside(spans, len(true)) >= 0].sum() / true.sum(), found.load_share
            yield {"key": case.constituent, "held": share.low <= truth <= share.high, "error": abs(share - truth)}


def logged_station(years: int) -> hc.Station:
    random, times = np.random.default_rng(0), pd.date_range("2010-10-01", periods=years * 35_064, freq="15min")
    rain = random.exponential(1, len(times)) * (random.random(len(times)) < 0.003)
    quick = signal.lfilter([1], [1, -1.9, 0.902], rain)
    flow, lead = 0.5 + quick, np.roll(quick, -6)
    sensors = {
        "turbidity_fnu": 3 + 20 * lead,
        "no3_mgl": 4 / (1 + 0.2 * quick),
        "conductance_uscm": 600 / (1 + lead) ** 0.3,
    }
    noisy = {name: values * np.exp(random.normal(0, 0.01, len(times))) for name, values in sensors.items()}
    return hc.read_station(pd.DataFrame({"discharge_m3s": flow, **noisy}, times.rename("datetime")))


if __name__ == "__main__":
    for length in (5, 10, 20):
        station = logged_station(length)
        (loads := hc.estimate_loads(station, "no3", covariates=[])).totals()

        def all_storms(station: hc.Station = station, loads: object = loads) -> list[object]:
            return [hc.find_storms(loads), *(hc.find_storms(station, key) for key in ("turbidity", "conductance"))]  # type: ignore[arg-type]

        count = len(hc.find_storms(loads).storms)
        report(f"{length} years of 15-minute flow and three sensors, {count} storms", seconds(all_storms), "s")
    cases = pd.DataFrame(shares())
    for name, rows in [*cases.groupby("key"), ("all", cases)]:
        error = f"of {len(rows)} cases, with a mean error of {100 * rows['error'].mean():.1f} points"
        report(f"The interval holds the storms' share of the load: {name}", 100 * rows["held"].mean(), "%", error)
