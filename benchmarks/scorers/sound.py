"""Score how often a real record with nothing planted in it is accused, in windows of random length and place.

usage: python -m benchmarks.scorers.sound [--seed N] [--rows OUT.csv] [FOLDER...]

Each window is estimated twice: with default settings, and with all its values confirmed as real.
In percent of the cases:
  asked     only the confirmed record gets a number
  moved     the two loads differ by over 5%
  widened   the default's interval is over 1.25 times as wide, in logarithms
  warned    a caution about suspect values leads the headline
  accused   any of these
"""

import argparse
import zlib
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import SHARED

KNOWN_TO_BE_FAULTY = ("gordon_gulch", "dead_run")  # see sparse/SOURCES.md
WINDOWS, FEWEST_SAMPLES, MOST_SAMPLES = 6, 24, 150


def cases(path: Path, seed: int) -> Iterator[tuple[str, pd.DataFrame]]:
    table = pd.read_csv(path, index_col=0, parse_dates=True, comment="#", low_memory=False)
    columns = [name for name in table if name.endswith("_mgl") and table[name].count() >= FEWEST_SAMPLES]
    random = np.random.default_rng(zlib.crc32(f"{path.stem} {seed}".encode()))
    for _ in range(WINDOWS if columns else 0):
        column = columns[random.integers(len(columns))]
        sampled = table[column].dropna().index
        length = pd.Timedelta(days=int(365.25 * random.uniform(3, 12)))
        start = sampled[0] + max(sampled[-1] - sampled[0] - length, pd.Timedelta(0)) * random.random()
        window = table.loc[start : start + length, ["discharge_m3s", column]]
        samples = window[column][window.discharge_m3s > 0].dropna()
        if len(samples) >= FEWEST_SAMPLES:
            kept = samples.sample(min(len(samples), MOST_SAMPLES), random_state=random)
            yield path.stem, window.assign(**{column: kept}).rename_axis("date")


def judge(case: tuple[str, pd.DataFrame]) -> dict[str, object] | None:
    import hydrocore as hc

    river, table = case
    first, last = (f"{day:%Y-%m-%d}" for day in table.index[[0, -1]])
    try:
        station = hc.read_station(table.reset_index())
        confirmations = [hc.Edit(name, first, last, "confirm") for name in ("discharge", station.constituents[0])]
        confirmed = hc.estimate_loads(station.edited(confirmations)).mean
    except hc.InputError:
        return None
    row = {"river": river, "column": table.columns[1], "first": first, "last": last}
    try:
        loads = hc.estimate_loads(station)
    except hc.InputError as question:
        return row | {"asked": True, "moved": False, "widened": False, "warned": False, "why": str(question)}
    leading = loads.leading_caution
    return row | {
        "asked": False,
        "moved": abs(loads.mean.load / confirmed.load - 1) > 0.05,
        "widened": loads.mean.high / loads.mean.low > 1.01 * (confirmed.high / confirmed.low) ** 1.25,
        "warned": leading is not None and leading.code == "suspect-values",
        "why": str(leading or ""),
    }


def run(folders: list[Path], seed: int) -> pd.DataFrame:
    paths = [path for folder in folders for path in sorted(folder.glob("*.csv")) if path.stem not in KNOWN_TO_BE_FAULTY]
    with ProcessPoolExecutor() as pool:
        rows = pd.DataFrame(filter(None, pool.map(judge, (case for path in paths for case in cases(path, seed)))))
    return rows.assign(accused=rows[["asked", "moved", "widened", "warned"]].any(axis=1))


def summary(rows: pd.DataFrame) -> pd.Series:
    return pd.concat(
        [100 * rows[["asked", "moved", "widened", "warned", "accused"]].mean(), pd.Series({"cases": len(rows)})]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rows", type=Path, help="also write every case's result here")
    parser.add_argument("folders", nargs="*", type=Path, default=[SHARED / "rivers", SHARED / "sparse"])
    arguments = parser.parse_args()
    rows = run(arguments.folders, arguments.seed)
    if arguments.rows:
        rows.to_csv(arguments.rows, index=False)
    print(summary(rows).round(1).to_string())
