"""Floods, and the loop that load draws against flow in each."""

import numpy as np
import pandas as pd
import scipy

MOST_FLOODS = 30
_LONGEST_RISE_DAYS, _LONGEST_FALL_DAYS = 10, 20
_NO_LOOP = 0.01  # of the box around the loop


def find_floods(daily: pd.DataFrame) -> pd.DataFrame:
    """By the day of its peak, best sampled first: each large flood's first and last day, peak flow and samples."""
    flow = daily["discharge_m3s"].ffill().bfill().to_numpy()
    highest = (flow == scipy.ndimage.maximum_filter1d(flow, 13)) & (flow >= np.quantile(flow, 0.8))
    peaks = 1 + np.flatnonzero((highest[1:] & (np.diff(flow) > 0))[:-1])
    rows = []
    for peak in peaks[np.argsort(-flow[peaks])][: 4 * MOST_FLOODS]:
        first, last = peak, peak
        while (
            first > max(peak - _LONGEST_RISE_DAYS, 0)
            and flow[first - 1] < flow[first]
            and flow[first] > 0.1 * flow[peak]
        ):
            first -= 1
        while last < min(peak + _LONGEST_FALL_DAYS, len(flow) - 1) and flow[first] < flow[last] > flow[last + 1]:
            last += 1
        rows.append(
            (
                daily.index[peak],
                daily.index[first],
                daily.index[last],
                flow[peak],
                daily["measured_kg"].iloc[first : last + 1].count(),
            )
        )
    floods = pd.DataFrame(rows, columns=["date", "start", "end", "peak_m3s", "samples"]).set_index("date")
    return floods.iloc[np.argsort(floods["samples"].to_numpy() < 4, kind="stable")].iloc[:MOST_FLOODS]


def loop_direction(flow: pd.Series, load: pd.Series) -> str:
    """Clockwise when the rising limb carries more than the falling one, by the loop's signed area in logarithms."""
    points = (flow > 0) & (load > 0)
    if points.sum() < 4:
        return "unknown"
    x, y = np.log(flow[points].to_numpy()), np.log(load[points].to_numpy())
    area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    return "no loop" if abs(area) <= _NO_LOOP * np.ptp(x) * np.ptp(y) else "clockwise" if area < 0 else "anticlockwise"
