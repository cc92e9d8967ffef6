"""Score a load estimator on every dense river record, under each way that people sample.

usage: python -m benchmarks.scorers.wide [--rivers DIR] [--method gp] [--rows OUT.csv] [DESIGN...]
"""

import argparse
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import SHARED

DAILY = ("monthly", "storms", "bimonthly", "one-year")
SENSOR = ("sensor-off", "sensor", "sensor-broken")
GRAB = ("grab-monthly", "grab-storms")
CONSTITUENTS = ("ss", "tp", "srp", "no3", "cl")
DRAWS = (1, 2, 3)


@dataclass
class Case:
    river: str
    constituent: str
    design: str
    draw: int
    continuous: pd.DataFrame
    samples: pd.Series
    true_kg: pd.Series


def water_year(times: pd.DatetimeIndex) -> pd.Index:
    return times.year + (times.month >= 10)


def bridged(values: pd.Series, times: pd.DatetimeIndex) -> pd.Series:
    logs = np.log(values[values > 0])
    return np.exp(logs.reindex(logs.index.union(times)).interpolate("time", limit_direction="both").reindex(times))


def best_decade(flow: pd.Series, measured: pd.Series) -> tuple[pd.DatetimeIndex, pd.Index]:
    """Up to ten years of days, and the water years in them whose true load is known."""
    year = water_year(flow.index)
    share = measured.groupby(year).mean()
    known = (share >= 0.85) & ((flow * measured).groupby(year).sum() / flow.groupby(year).sum() >= 0.9)
    first = max(known.index, key=lambda start: (known.loc[start : start + 9].sum(), -start))
    years = share.loc[first : first + 9].loc[lambda s: s >= 0.5].index
    inside = (year >= years.min()) & (year <= years.max())
    return flow.index[inside], known.loc[first : first + 9].loc[lambda k: k].index


def sampled_days(flow: pd.Series, pool: pd.DatetimeIndex, design: str, random: np.random.Generator) -> pd.DatetimeIndex:
    month = pool.year * 12 + pool.month - 1
    slots = {"bimonthly": month // 2, "one-year": (pool - pool[0]).days // 14}.get(design, month)
    days = [random.choice(group) for group in pool.groupby(slots).values()]
    if design.endswith("storms"):
        floods = pool[flow[pool] > flow.quantile(0.9)]
        for group in floods.groupby(water_year(floods)).values():
            days += list(random.choice(group, min(8, len(group)), replace=False))
    return pd.DatetimeIndex(days).unique().sort_values()


def cases(path: Path, designs: Sequence[str]) -> Iterator[Case]:
    table = pd.read_csv(path, index_col=0, parse_dates=True)
    whole = pd.date_range(f"{table.index[0].year - 1}-10-01", f"{table.index[-1].year + 1}-09-30")
    grabs = path.parent.name == "subdaily"
    for name in (name for name in CONSTITUENTS if f"{name}_mgl" in table):
        values = table[f"{name}_mgl"].where(table.discharge_m3s > 0).loc[lambda c: c > 0]
        daily_flow = bridged(table.discharge_m3s, whole)
        days, years = best_decade(daily_flow, pd.Series(whole.isin(values.index.normalize()), whole))
        if len(years) < 2:
            continue
        steps = pd.date_range(days[0], periods=24 * len(days), freq="h") if grabs else days
        flow = bridged(table.discharge_m3s, steps)
        true_kg = (flow * bridged(values, steps) * (3.6 if grabs else 86.4)).groupby(water_year(steps)).sum()[years]
        possible = GRAB if grabs else DAILY + (SENSOR if name == "tp" and "ss_mgl" in table else ())
        for design, draw in ((design, draw) for design in possible if design in designs for draw in DRAWS):
            # The three sensor designs share their samples, so that only the sensor differs.
            random = np.random.default_rng(zlib.crc32(f"{path.stem} {name} {design.split('-')[0]} {draw}".encode()))
            continuous, span, truth = flow.to_frame("discharge_m3s"), days, true_kg
            if design == "one-year":
                truth = true_kg[[random.choice(years)]]
                span = days[water_year(days) == truth.index[0]]
                continuous = continuous.loc[span]
            if design in ("sensor", "sensor-broken"):
                solids = table.ss_mgl.where(table.ss_mgl > 0).reindex(days).to_numpy()
                continuous["turbidity_fnu"] = solids if design == "sensor" else np.roll(solids, 200)
            chosen = sampled_days(flow.resample("D").mean(), span[span.isin(values.index.normalize())], design, random)
            samples = values[values.index.normalize().isin(chosen)]
            nearest_noon = samples.iloc[np.argsort(np.abs(samples.index.hour - 12), kind="stable")]
            samples = nearest_noon[~nearest_noon.index.normalize().duplicated()].sort_index()
            yield Case(path.stem, name, design, draw, continuous, samples, truth)


def estimate(case: Case, method: str) -> pd.DataFrame:
    tables = (table.rename_axis("date").reset_index() for table in (case.continuous, case.samples))
    try:
        totals = hc.estimate_loads(hc.read_station(*tables), case.constituent, method).totals("water-year")
    except hc.InputError:
        totals = pd.DataFrame(columns=["load_kg", "low_kg", "high_kg"], dtype=float)
    shares = totals[["load_kg", "low_kg", "high_kg"]].reindex(case.true_kg.index).fillna(0).div(case.true_kg, axis=0)
    shares.columns = ["estimate", "low", "high"]
    return shares.assign(river=case.river, constituent=case.constituent, design=case.design, draw=case.draw)


def run(rivers: Path, method: str, designs: list[str]) -> pd.DataFrame:
    """A row a year, in shares of the true load. A refusal counts as an estimate of zero."""
    paths = sorted([*rivers.glob("*.csv"), *rivers.glob("subdaily/*.csv")])
    with ProcessPoolExecutor() as pool:
        return pd.concat(
            pool.map(partial(estimate, method=method), (c for path in paths for c in cases(path, designs)))
        )


def summary(years: pd.DataFrame, by: str) -> pd.DataFrame:
    """In percent. Each river and constituent weighs the same. `interval` is Winkler's score."""
    miss = (years.low - 1).clip(lower=0) + (1 - years.high).clip(lower=0)
    scores = years.assign(
        error=(years.estimate - 1).abs(),
        bias=years.estimate - 1,
        coverage=miss == 0,
        interval=years.high - years.low + 20 * miss,
    )
    keys = list(dict.fromkeys([by, "river", "constituent"]))
    records = 100 * scores.groupby(keys)[["error", "bias", "coverage", "interval"]].mean()
    return (
        records.groupby(by)
        .mean()
        .assign(median=100 * scores.groupby(by).error.median(), records=records.groupby(by).size())
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rivers", type=Path, default=SHARED / "rivers")
    parser.add_argument("--method", default="gp")
    parser.add_argument("--rows", type=Path, help="also write every year's result here")
    parser.add_argument("designs", nargs="*", default=[*DAILY, *SENSOR, *GRAB])
    arguments = parser.parse_args()
    years = run(arguments.rivers, arguments.method, arguments.designs)
    if arguments.rows:
        years.rename_axis("water_year").to_csv(arguments.rows)
    print(summary(years, "design").round(1).to_string())
    if years.design.isin(DAILY).any():
        print(summary(years[years.design.isin(DAILY)], "constituent").round(1).to_string())
