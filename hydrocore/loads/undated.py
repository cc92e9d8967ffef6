"""Samples of which only the month is known. Each is placed on a day that its concentration makes likely."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.records.undated import month_days, month_flows
from hydrocore.stats.hidden_choice import fit_hidden_choice

_SEED = 1201
_FEWEST_FOR_A_SLOPE = 8
_LEAST_LOG_ERROR = 0.3  # as a share of the slope's effect on the load: a straight line may not be the relation


@dataclass(frozen=True, eq=False)
class Placed:
    samples: pd.DataFrame
    log_error: float  # that the unknown days add to the whole load


def on_likely_days(samples: pd.DataFrame, flow: pd.Series) -> Placed:
    """The days are drawn, and not the likeliest taken, so that the samples keep their true scatter about the curve."""
    log_flows = month_flows(samples.index, flow)
    is_placed = np.isfinite(log_flows).any(axis=1) & ~samples.index.to_period("M").duplicated()
    if is_placed.sum() < _FEWEST_FOR_A_SLOPE:
        return Placed(samples, 0.5)
    own = samples[is_placed]
    logs = np.log(np.where(own["censored"], own["value"] / 2, own["value"]))
    fit = fit_hidden_choice(logs, log_flows[is_placed], 2 * np.pi * own.index.month.to_numpy() / 12)
    # By the rank of their flow, and with evenly spread chances, the draws vary far less than free ones would.
    order = np.argsort(np.nan_to_num(log_flows[is_placed], nan=np.inf), axis=1)
    cumulative = np.take_along_axis(fit.probabilities, order, axis=1).cumsum(axis=1)
    chances = (np.random.default_rng(_SEED).permutation(len(own)) + 0.5) / len(own)
    rows = np.arange(len(own))
    chosen = order[rows, (cumulative < chances[:, None]).sum(axis=1)]
    days = pd.DatetimeIndex(month_days(own.index)[rows, chosen].astype("datetime64[us]"), name=samples.index.name)
    running = flow.abs()[flow.abs() > 0].to_numpy()
    # An error in the slope moves the load by this much, because the water passes at higher flows than the days do.
    leverage = np.average(np.log(running), weights=running) - np.log(running).mean()
    log_error = leverage * np.hypot(fit.slope_error, _LEAST_LOG_ERROR * fit.slope)
    return Placed(own.set_axis(days).assign(last_day=days), float(log_error))
