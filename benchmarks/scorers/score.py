"""Score load estimators against known annual loads, beside the peers' recorded results.

usage: python -m benchmarks.scorers.score [--cases DIR] METHOD...
"""

import argparse
import tempfile
import time
from pathlib import Path

import pandas as pd

import hydrocore as hc
from benchmarks.measure import SHARED


def estimate(cases: Path, method: str) -> pd.DataFrame:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "samples.csv")
        for (case, record), samples in pd.read_csv(cases / "samples.csv").groupby(["case", "record"]):
            samples[["date", "concentration_mgl"]].to_csv(path, index=False)
            station = hc.read_station(cases / f"{record}-flow.csv", path)
            start = time.perf_counter()
            totals = hc.estimate_loads(station, method=method).totals("water-year")
            rows.append(
                totals[["load_kg", "low_kg", "high_kg"]]
                .rename_axis("water_year")
                .reset_index()
                .assign(case=case, method=method, seconds=time.perf_counter() - start)
            )
    return pd.concat(rows)


def score(truth: pd.DataFrame, estimates: pd.DataFrame) -> dict[str, float]:
    """Scores over the true years. A year without an estimate counts as an estimate of zero."""
    years = truth.merge(estimates, on=["case", "water_year"], how="left")
    error = years.load_kg.fillna(0) / years.true_kg - 1
    scores = {
        "error_pct": 100 * error.abs().mean(),
        "median_error_pct": 100 * error.abs().median(),
        "bias_pct": 100 * error.mean(),
        "within_20_pct": 100 * (error.abs() <= 0.2).mean(),
        "missing": years.load_kg.isna().sum(),
        "seconds_a_case": years.seconds.median(),
    }
    if "low_kg" in years:
        scores["coverage_pct"] = 100 * years.true_kg.between(years.low_kg, years.high_kg).mean()
        scores["high_over_low"] = (years.high_kg / years.low_kg).median()
    by_record = 100 * error.abs().groupby(years.case.str.split("-").str[0]).mean()
    return scores | by_record.to_dict()


def table(cases: Path, methods: list[str]) -> pd.DataFrame:
    truth = pd.read_csv(cases / "truth.csv").rename(columns={"load_kg": "true_kg"})
    results = {f"peer {name}": rows for name, rows in pd.read_csv(cases / "peers.csv").groupby("method")}
    results |= {method: estimate(cases, method) for method in methods}
    scores = pd.DataFrame({name: score(truth, rows) for name, rows in results.items()}).T
    return scores.assign(over_wrtds_k=scores.error_pct / scores.error_pct["peer wrtds-k"]).sort_values("error_pct")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, default=SHARED / "benchmark")
    parser.add_argument("methods", nargs="*")
    arguments = parser.parse_args()
    print(table(arguments.cases, arguments.methods).round(2).to_string())
