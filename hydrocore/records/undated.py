"""The days from which a sample may be, if only its month is known."""

import numpy as np
import pandas as pd

LONGEST_MONTH_DAYS = 31


def month_days(days: pd.DatetimeIndex) -> np.ndarray:
    """A row for each of these days, with the days of its month, and NaT past the month's end."""
    months = days.to_numpy().astype("datetime64[M]")
    every = months.astype("datetime64[D]")[:, None] + np.arange(LONGEST_MONTH_DAYS)
    return np.where(every.astype("datetime64[M]") == months[:, None], every, np.datetime64("NaT", "D"))


def month_flows(days: pd.DatetimeIndex, flow: pd.Series) -> np.ndarray:
    """ln of the flow on each of `month_days`, and NaN where the river did not run or was not gauged."""
    every = month_days(days)
    flows = flow.abs().reindex(pd.DatetimeIndex(every.ravel())).to_numpy().reshape(every.shape)
    return np.log(np.where(flows > 0, flows, np.nan))
