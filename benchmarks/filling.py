"""Both fillers on hidden days of three real rivers."""

from functools import partial

import pandas as pd

import hydrocore as hc
from benchmarks.measure import AREAS_KM2, report, seconds, shared

# Each record's years, and the error of a plain bridged tank model on its outages and its spot gaugings.
RECORDS = {
    "tarland": ("2000", "2010", 21, 20),
    "lower_hafren": ("1995", "2004", 21, 22),
    "maumee": ("1990", "1999", 45, 37),
}


def record(river: str) -> pd.DataFrame:
    first, last, *_ = RECORDS[river]
    return pd.read_csv(shared(f"rivers/{river}.csv"), index_col="date").loc[
        first : f"{last}-12-31", ["discharge_m3s", "rain_mm"]
    ]


if __name__ == "__main__":
    for river, (_, _, *targets) in RECORDS.items():
        station = hc.read_station(record(river), area_km2=AREAS_KM2[river])
        for pattern, target in zip(("outages", "spot"), targets, strict=True):
            scores = 100 * hc.hide_and_refill(station, pattern).scores
            for filler, row in scores.iterrows():
                report(
                    f"{river}, {pattern}: {filler}",
                    row["m"],
                    "%",
                    f"bias {row['e']:+.1f}%" + f", target {target}" * (filler == "tank"),
                )
    broken = record("maumee")
    broken.iloc[pd.RangeIndex(len(broken)) // 30 % 4 == 2, 0] = None
    for filler, limit in (("yoshida", 0.2), ("tank", 1)):
        # A station remembers its filled flow, so each run gets its own.
        fresh = [hc.read_station(broken, area_km2=AREAS_KM2["maumee"]) for _ in range(3)]
        report(
            f"Ten years filled by {filler}",
            min(seconds(partial(hc.fill_flow, each, filler), 1) for each in fresh),
            "s",
            f"target {limit}",
        )
