"""Compare what `hydrocore inspect` reads from files with their folder's expected.json.

usage: python -m benchmarks.scorers.files [FOLDER [FLAG...]]

Flags, such as --accept, go to `inspect`

A series matches a row of the same variable with the same count and non-detects, a mean within 1%, and
first and last dates within a day. The slack leaves room for dropping or keeping a few impossible readings.
Where a file states no unit, discharge may also be taken as ft³/s. `name`, if given, is the constituent's key.
`absent` lists variables that the file does not hold.

A file is *right*, *unread* (refused, or a series left out) or *misread* (a wrong or spurious series).
Misread is far worse.
"""

import io
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from benchmarks.measure import COMMAND, SHARED

CUBIC_FOOT_M3 = 0.0283168
FLAGS = sys.argv[2:] if __name__ == "__main__" else []


def inspect(path: Path, site: str | None) -> pd.DataFrame:
    command = [str(COMMAND), "inspect", str(path), "--csv", *FLAGS]
    done = subprocess.run(
        command + (["--site", site] if site else []), capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode:
        raise ValueError(" ".join(done.stderr.split())[-200:])
    return pd.read_csv(io.StringIO(done.stdout))


def same_count(row: dict, series: dict) -> bool:
    return abs(row["count"] - series["count"]) <= series["count"] // 200


def matches(row: dict, series: dict) -> bool:
    means = [series["mean"]]
    if series["variable"] == "discharge" and series["unit_in_file"] is None:
        means.append(series["mean"] * CUBIC_FOOT_M3)
    return (
        row["variable"] == series["variable"]
        and row["name"] == series.get("name", row["name"])
        and same_count(row, series)
        and (not series["censored"] or row["censored"] == series["censored"])
        and any(math.isclose(row["mean"], mean, rel_tol=0.01) for mean in means)
        and all(
            abs((pd.Timestamp(row[end][:10]) - pd.Timestamp(series[end][:10])).days) <= 1 for end in ("first", "last")
        )
    )


def stands_for(row: dict, series: dict) -> bool:
    """Whether a row is the reader's version of this series. A concentration must share its key."""
    return row["variable"] == series["variable"] and (
        row["variable"] != "concentration" or row["name"] == series.get("name")
    )


def faults(folder: Path, entry: dict) -> list[str]:
    try:
        sites = {series.get("site") for series in entry["series"]}
        rows = {site: inspect(folder / entry["file"], site).to_dict("records") for site in sites}
    except ValueError as refusal:
        return [f"refused: {refusal}"]
    read = {row["variable"] for each in rows.values() for row in each}
    found = [f"misread: a spurious {variable}" for variable in entry.get("absent", []) if variable in read]
    for series in entry["series"]:
        own = rows[series.get("site")]
        if not any(matches(row, series) for row in own):
            found.append(
                f"{'misread' if any(stands_for(row, series) for row in own) else 'missed'}: {series['column']}"
            )
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else SHARED / "files"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda entry: faults(folder, entry), entries)
    wrong = {entry["file"]: found for entry, found in zip(entries, results, strict=True) if found}
    for name, found in wrong.items():
        print(f"{name}: {'; '.join(found)}")
    misread = sum(any(fault.startswith("misread") for fault in found) for found in wrong.values())
    print(f"{len(entries) - len(wrong)} of {len(entries)} files read right" + (f", {misread} misread" if wrong else ""))
    sys.exit(bool(wrong))
