"""Score the default estimator, and screening, on real turbidity sensors.

usage: python -m benchmarks.scorers.sensors [FOLDER]

  signal_pct     the share of turbidity, weighted by flow where there is any, that screening drops
                 Labelled faults do not count
  peaks_pct      the same for the highest 1% of the readings, by number
  faults_pct     the readings labelled as faults that it drops
  default, flow_alone, surrogate      the load over the reference's, on the reference's days
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import SHARED

HERE = SHARED / "sensors"
METHODS: dict[str, dict[str, Any]] = {
    "default": {},
    "flow_alone": {"covariates": []},
    "surrogate": {"method": "surrogate"},
}


def read(path: Path) -> Any:
    return pd.read_csv(path, index_col=0, parse_dates=True) if path.exists() else None


def judge(
    sensor: pd.DataFrame,
    samples: pd.DataFrame | None = None,
    labels: pd.DataFrame | None = None,
    reference_kg: Any = None,
) -> dict[str, float]:
    sensor = sensor[~sensor.index.duplicated()]
    station = hc.read_station(sensor.reset_index(), *([] if samples is None else [samples[["ss_mgl"]].reset_index()]))
    screened = station.edited([edit for edit in hc.screen(station).edits if edit.action == "leave out"])
    kept = next(series.times for series in screened.series if series.variable.value == "turbidity")
    readings = sensor.filter(like="turbidity").iloc[:, 0].loc[lambda values: values >= 0]
    dropped = ~readings.index.isin(pd.DatetimeIndex(kept))
    bad = readings.index.isin([] if labels is None else labels.query("series == 'turbidity' and kind != 'K'").index)
    signal, peaks = (
        (readings * sensor.get("discharge_m3s", 1)).reindex(readings.index),
        ~bad & (readings > readings[~bad].quantile(0.99)),
    )
    row = {
        "signal_pct": 100 * signal[dropped & ~bad].sum() / signal[~bad].sum(),
        "peaks_pct": 100 * dropped[peaks].mean(),
    }
    row["faults_pct"] = 100 * dropped[bad].mean() if bad.any() else np.nan
    for name, options in METHODS.items() if reference_kg is not None else ():
        row[name] = (
            hc.estimate_loads(station, "ss", **options).daily.load_kg.reindex(reference_kg.index).sum()
            / reference_kg.sum()
        )
    return row


def table(folder: Path) -> pd.DataFrame:
    rows, fits = {}, pd.read_csv(folder / "reference.csv", index_col="record")
    for path in sorted(folder.glob("*-sensor.csv")):
        name, reference = path.name.removesuffix("-sensor.csv"), None
        sensor, samples, labels = (read(folder / f"{name}-{part}.csv") for part in ("sensor", "samples", "labels"))
        if name in fits.index:
            fit = fits.loc[name]
            solids = (
                np.exp(fit.intercept)
                * sensor.turbidity_fnu.where(sensor.turbidity_fnu >= 0) ** fit.slope
                * fit.smearing
            )
            reference = (solids * sensor.discharge_m3s * 86.4).dropna()
        rows[name] = judge(sensor, samples, labels, reference)
    if folder == HERE:
        river = read(HERE.parent / "rivers/sacramento.csv")["2013-10-01":"2023-09-30"]
        truth = (river.ss_mgl * river.discharge_m3s * 86.4).dropna()
        for day in (5, 15, 25):
            rows[f"sacramento, day {day}"] = judge(
                river.drop(columns="ss_mgl"), river[river.index.day == day], None, truth
            )
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    print(table(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else HERE).round(2).to_string())
