"""Base flow, by two variants of the filter of Lyne and Hollick (1979). Both run forward, backward and forward again."""

import numpy as np

from hydrocore.records.periods import runs
from hydrocore.stats.compiled import compiled

USUAL_ALPHA = 0.925  # for a day
SEPARATIONS = {"lyne-hollick": "Lyne–Hollick, capped at each step", "ladson": "Ladson's standard"}
DEFAULT_SEPARATION = "lyne-hollick"
REFLECTED_DAYS = 30  # by Ladson's standard
WARM_DAYS = 150  # after which the filter has forgotten its start


@compiled
def _capped_pass(flow: np.ndarray, alpha: float) -> np.ndarray:
    """Base flow may never exceed the flow, and the next step goes on from the capped value."""
    base = flow.copy()
    for step in range(1, len(flow)):
        base[step] = min(flow[step], alpha * base[step - 1] + (1 - alpha) / 2 * (flow[step] + flow[step - 1]))
    return base


@compiled
def _ladson_pass(flow: np.ndarray, alpha: float) -> np.ndarray:
    """Quick flow may fall below zero within a pass, and is cut off only after it. So base flow recovers sooner."""
    quick = flow.copy()
    for step in range(1, len(flow)):
        quick[step] = alpha * quick[step - 1] + (1 + alpha) / 2 * (flow[step] - flow[step - 1])
    return flow - np.maximum(quick, 0)


def _lyne_hollick(flow: np.ndarray, alpha: float) -> np.ndarray:
    """The filter runs straight across a gap."""
    known = np.flatnonzero(np.isfinite(flow))
    base = np.interp(np.arange(known[0], known[-1] + 1), known, flow[known])
    for order in (1, -1, -1):
        base = _capped_pass(np.ascontiguousarray(base[::order]), alpha)
    whole = np.full(len(flow), np.nan)
    whole[known] = base[known - known[0]]
    return whole


def _ladson(flow: np.ndarray, alpha: float, reflected_steps: int) -> np.ndarray:
    """Each unbroken stretch by itself, with its ends reflected to warm the filter up. Ladson et al. (2013)."""
    whole = np.full(len(flow), np.nan)
    for start, stop in runs(np.isfinite(flow)):
        base = np.pad(flow[start:stop], reflected_steps, "reflect")
        for order in (1, -1, -1):
            base = _ladson_pass(np.ascontiguousarray(base[::order]), alpha)
        whole[start:stop] = np.maximum(base[reflected_steps:-reflected_steps], 0)
    return whole


def base_flow(
    flow: np.ndarray,
    alpha: float,
    per_day: int,
    separation: str = DEFAULT_SEPARATION,
    reflected_days: int = REFLECTED_DAYS,
) -> np.ndarray:
    """`alpha` is that of a day, and `flow` has `per_day` steps in one."""
    alpha_of_step = alpha ** (1 / per_day)
    if separation == "ladson":
        return _ladson(flow, alpha_of_step, reflected_days * per_day)
    return _lyne_hollick(flow, alpha_of_step)
