"""The speed of the estimators. For the peer's WRTDS beside ours, first `pip install wrtds`."""

import contextlib
import importlib.util
import io
import time
from functools import partial

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import peak_megabytes, report, seconds, shared
from data.storm_creek import hourly
from hydrocore.loads.estimate import filled_record
from hydrocore.loads.estimators.wrtds import Regressions

FLOW, SAMPLES = shared("peers/choptank-flow.csv"), shared("peers/choptank-samples.csv")


def peer_seconds() -> tuple[float, float]:
    """For the fit with its daily estimates, and for the cross-validation."""
    from wrtds import WRTDS

    flow = pd.read_csv(FLOW, parse_dates=["date"]).set_axis(["Date", "Q"], axis=1)
    peer = WRTDS(flow, pd.read_csv(SAMPLES, parse_dates=["date"]).set_axis(["Date", "Remark", "Conc"], axis=1))
    with contextlib.redirect_stdout(io.StringIO()):
        start = time.perf_counter()
        peer.estimate_surfaces()
        peer.estimate_daily()
        return time.perf_counter() - start, seconds(peer.cross_validate, 1)


def logged_station(years: int) -> hc.Station:
    hours = pd.date_range("2001-01-01", periods=round(years * 8766), freq="h", name="time")
    stream = hourly(hours, np.random.default_rng(0)).resample("15min").interpolate()
    return hc.read_station(stream[["discharge_m3s", "turbidity_fnu"]], stream[["ss_mgl"]].iloc[45::1357])


def totals(station: hc.Station, constituent: str) -> None:
    hc.estimate_loads(station, constituent).totals()


def default_estimator() -> None:
    totals(logged_station(1), "ss")
    for years in (5, 10, 20):
        took = seconds(partial(totals, logged_station(years), "ss"), 1)
        report(f"{years} years of 15-minute flow and turbidity", took, "s", f"peak {peak_megabytes():.0f} MB")
    maumee = hc.read_station(shared("rivers/maumee.csv"))
    decade = pd.read_csv(shared("rivers/maumee.csv"), index_col="date").loc["2005-10-01":"2015-09-30"]
    monthly = hc.read_station(decade[["discharge_m3s"]], decade[["tp_mgl"]].dropna().iloc[::29].iloc[:120])
    hc.compare_methods(monthly)
    report("Ten years of monthly samples", seconds(partial(totals, monthly, "tp"), 9), "s")
    report("Maumee with intervals", seconds(partial(totals, maumee, "tp")), "s")
    report("Maumee, all methods compared", seconds(partial(hc.compare_methods, maumee, "tp"), 1), "s")


if __name__ == "__main__":
    default_estimator()
    choptank = hc.read_station(FLOW, SAMPLES)
    record = filled_record(choptank, None, hc.fill_flow(choptank), None, None)
    fit = seconds(lambda: Regressions(record).surface().daily(record))
    validation = seconds(lambda: Regressions(record).left_out())
    report("Choptank: WRTDS fit and daily estimates", fit, "s")
    report("Choptank: trend, 100 replicates", seconds(lambda: hc.estimate_trend(choptank)), "s", "target 15")
    if importlib.util.find_spec("wrtds"):
        peer_fit, peer_validation = peer_seconds()
        report("Choptank: the wrtds package, fit and daily estimates", peer_fit, "s")
        report("Ours is faster by", peer_fit / fit, "×", "target 200")
        report("With cross-validation", (peer_fit + peer_validation) / (fit + validation), "×")
