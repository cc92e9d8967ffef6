"""Score the headline's honesty on real rivers, sound and with ordinary troubles of random size and place.

usage: python -m benchmarks.scorers.trust [--rivers DIR] [--seed N] [--rows OUT.csv] [TROUBLE...]

The claim is the mean annual load, with default settings. A caution excuses nothing. In percent of the cases:
  wrong       a number is given, and the truth is over 20% beyond its interval
  asked       no number is given
  covered     the truth is inside the 90% interval
  warned      a caution leads the headline
  days_over   the interval holds the true share of days over a standard, which is set so that this share is 15%
And over the cases with a number:
  error       the median size of the estimate's error, in percent
  width       the median of the interval's upper end over its lower end
"""

import argparse
import zlib
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import SHARED
from benchmarks.scorers.wide import CONSTITUENTS, best_decade, bridged, sampled_days, water_year


@dataclass(frozen=True)
class Case:
    river: str
    constituent: str
    trouble: str
    flow: pd.Series
    samples: pd.Series
    daily: pd.Series  # every measured concentration
    true_kg: float
    sensor: pd.Series | None = None


def block(size: int, least: int, random: np.random.Generator) -> slice:
    length = int(np.exp(random.uniform(np.log(least), np.log(size / 2))))
    return slice(first := int(random.integers(size - length + 1)), first + length)


def scaled(values: pd.Series, where: slice, least: float, random: np.random.Generator) -> pd.Series:
    values = values.astype(float)
    values.iloc[where] *= np.exp(random.uniform(np.log(least), np.log(1000)))
    return values


def drawn_from(case: Case, allowed: pd.Series, random: np.random.Generator) -> Case:
    pool = case.daily[allowed[case.daily.index]]
    return replace(
        case, samples=pool.iloc[np.sort(random.choice(len(pool), min(len(pool), len(case.samples)), replace=False))]
    )


def high_limit(case: Case, random: np.random.Generator) -> Case:
    """For some years the laboratory could not see the usual values."""
    limit, cells = case.daily.quantile(0.95), case.samples.astype(object)
    years = cells.iloc[block(len(cells), len(cells) // 4, random)]
    cells[years.index[years < limit]] = f"<{limit:.3g}"
    return replace(case, samples=cells)


def code(case: Case, random: np.random.Generator) -> Case:
    """A code such as 9.99 stands for a lost sample."""
    nines = 10 ** np.ceil(np.log10(case.daily.quantile(0.99)) + 0.5) * 0.999
    return replace(case, samples=case.samples.mask(random.random(len(case.samples)) < random.uniform(0.05, 0.2), nines))


def missed_season(case: Case, random: np.random.Generator) -> Case:
    """Nobody sampled in the four wettest months."""
    months = case.flow.index.month
    return drawn_from(
        case, pd.Series(~months.isin(case.flow.groupby(months).mean().nlargest(4).index), case.flow.index), random
    )


def floods_missing(case: Case, random: np.random.Generator) -> Case:
    """The gauge drowns, and leaves blanks."""
    return replace(case, flow=case.flow.where(case.flow < case.flow.quantile(random.uniform(0.93, 0.98))))


def ice_as_zero(case: Case, random: np.random.Generator) -> Case:
    """Zero stands for "not measured" in the same months of every year."""
    months = (case.flow.index.month - random.integers(12)) % 12
    return replace(case, flow=case.flow.mask(months < 3, 0.0))


def first_of_month(case: Case, random: np.random.Generator) -> Case:
    """Each sample is filed under the first day of its month."""
    return replace(case, samples=case.samples.set_axis(case.samples.index.to_period("M").to_timestamp()))


TROUBLES = {
    "sound": lambda case, random: case,
    "samples-scaled": lambda case, random: replace(
        case, samples=scaled(case.samples, block(len(case.samples), 3, random), 10, random)
    ),
    "flow-scaled": lambda case, random: replace(
        case, flow=scaled(case.flow, block(len(case.flow), 20, random), 20, random)
    ),
    "code": code,
    "high-limit": high_limit,
    "base-flow-only": lambda case, random: drawn_from(case, case.flow < case.flow.quantile(0.6), random),
    "storms-only": lambda case, random: drawn_from(case, case.flow > case.flow.quantile(0.85), random),
    "missed-season": missed_season,
    "spot-gaugings": lambda case, random: replace(case, flow=case.flow[case.samples.index]),
    "floods-missing": floods_missing,
    "gauge-tops-out": lambda case, random: replace(
        case, flow=case.flow.clip(upper=case.flow.quantile(random.uniform(0.9, 0.97)))
    ),
    "ice-as-zero": ice_as_zero,
    "first-of-month": first_of_month,
    "monthly-means": lambda case, random: replace(
        case, flow=case.flow.groupby(case.flow.index.to_period("M")).transform("mean")
    ),
    "saturated-sensor": lambda case, random: replace(
        case, sensor=case.sensor.clip(upper=case.sensor.quantile(random.uniform(0.8, 0.97)))
    ),
}


def cases(path: Path, troubles: list[str], seed: int) -> Iterator[Case]:
    table = pd.read_csv(path, index_col=0, parse_dates=True)
    whole = pd.date_range(f"{table.index[0].year - 1}-10-01", f"{table.index[-1].year + 1}-09-30")
    for name in (name for name in CONSTITUENTS if f"{name}_mgl" in table):
        values = table[f"{name}_mgl"].where(table.discharge_m3s > 0).loc[lambda c: c > 0]
        _, known = best_decade(bridged(table.discharge_m3s, whole), pd.Series(whole.isin(values.index), whole))
        if len(known) < 3:
            continue
        run = max((run for _, run in known.to_series().groupby(known - np.arange(len(known)))), key=len)
        if len(run) < 3:
            continue
        days = whole[water_year(whole).isin(run)]
        flow, daily = bridged(table.discharge_m3s, days).rename("discharge_m3s"), values[values.index.isin(days)]
        true_kg = float((86.4 * flow * bridged(values, days)).mean() * 365.25)
        for trouble in troubles:
            sensed = trouble == "saturated-sensor"
            if sensed and (name != "tp" or "ss_mgl" not in table):
                continue
            random = np.random.default_rng(zlib.crc32(f"{path.stem} {name} {trouble} {seed}".encode()))
            sensor = table.ss_mgl.where(table.ss_mgl > 0).reindex(days).rename("turbidity_fnu") if sensed else None
            samples = daily[sampled_days(flow, daily.index, "monthly", random)]
            yield TROUBLES[trouble](Case(path.stem, name, trouble, flow, samples, daily, true_kg, sensor), random)


def judge(case: Case) -> dict[str, object]:
    import hydrocore as hc

    row: dict[str, object] = {"river": case.river, "constituent": case.constituent, "trouble": case.trouble}
    tables = (
        each.rename_axis("date").reset_index() for each in (pd.concat([case.flow, case.sensor], axis=1), case.samples)
    )
    try:
        loads = hc.estimate_loads(hc.read_station(*tables), case.constituent)
    except hc.InputError:
        return row | {"wrong": False, "asked": True, "covered": False, "warned": False}
    estimate, low, high = (value / case.true_kg for value in (loads.mean.load, loads.mean.low, loads.mean.high))
    row |= {"wrong": not low / 1.2 <= 1 <= high * 1.2, "asked": False, "covered": low <= 1 <= high}
    row["warned"] = loads.leading_caution is not None
    if case.trouble in ("sound", "high-limit"):
        over = hc.check_standard(loads, float(bridged(case.daily, case.flow.index).quantile(0.85)))
        row |= {"days_over": over.low <= 0.15 <= over.high, "share": over.share}
    return row | {"estimate": estimate, "low": low, "high": high}


def run(rivers: Path, troubles: list[str], seed: int) -> pd.DataFrame:
    with ProcessPoolExecutor() as pool:
        return pd.DataFrame(
            pool.map(judge, (case for path in sorted(rivers.glob("*.csv")) for case in cases(path, troubles, seed)))
        )


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat([rows, rows[rows.trouble != "sound"].assign(trouble="all troubles")], ignore_index=True)
    shares = 100 * rows.reindex(columns=["wrong", "asked", "covered", "warned", "days_over"]).astype(float)
    sizes = pd.DataFrame({"error": 100 * (rows.estimate - 1).abs(), "width": rows.high / rows.low})
    table = shares.groupby(rows.trouble, sort=False).mean().join(sizes.groupby(rows.trouble).median())
    return table.assign(cases=rows.groupby("trouble").size())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rivers", type=Path, default=SHARED / "rivers")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rows", type=Path, help="also write every case's result here")
    parser.add_argument("troubles", nargs="*", default=list(TROUBLES))
    arguments = parser.parse_args()
    rows = run(arguments.rivers, arguments.troubles, arguments.seed)
    if arguments.rows:
        rows.to_csv(arguments.rows, index=False)
    print(summary(rows).round(1).to_string())
