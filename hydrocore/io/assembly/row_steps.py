"""The time that each row stands for, in a table that gives the runoff of each row and no end for it."""

import numpy as np
import pandas as pd

from hydrocore.records.units import SECONDS_A_DAY

_STEPS_AROUND = 8  # among so many, at least one is no gap
_DAYS_OF_A_MONTH = (28, 31)


def row_steps_days(seconds: np.ndarray) -> np.ndarray:
    """For each stamp, the usual step around it. A missing row does not lengthen the step of the next one.

    Where the step changes, a row takes the longer one, so that a week's water is never put into one day.
    """
    moments = np.unique(seconds[np.isfinite(seconds)])
    if len(moments) < 2:
        return np.ones(len(seconds))
    steps = pd.Series(np.diff(moments) / SECONDS_A_DAY)
    shortest_before = steps.rolling(_STEPS_AROUND, min_periods=1).min().to_numpy()
    shortest_after = steps[::-1].rolling(_STEPS_AROUND, min_periods=1).min().to_numpy()[::-1]
    usual = np.maximum(np.append(0, shortest_before), np.append(shortest_after, 0))
    # Near an end of the record there are few steps on one side, and they may all be gaps.
    usual[:_STEPS_AROUND] = shortest_after[0]
    usual[-_STEPS_AROUND:] = shortest_before[-1]
    is_monthly = (usual >= _DAYS_OF_A_MONTH[0]) & (usual <= _DAYS_OF_A_MONTH[1])
    days_in_month = pd.DatetimeIndex(moments.astype(np.int64).view("datetime64[s]")).days_in_month
    return np.interp(seconds, moments, np.where(is_monthly, days_in_month, usual))
