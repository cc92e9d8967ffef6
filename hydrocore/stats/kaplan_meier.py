"""The distribution of values with non-detects, by Kaplan and Meier's estimate turned upside down."""

from collections.abc import Sequence

import numpy as np


def summary(
    values: np.ndarray, non_detect: np.ndarray, shares: Sequence[float]
) -> tuple[np.ndarray, np.ndarray, float]:
    """The quantiles, which of them lie below a limit and so stand at it, and the mean.

    In the mean, the share that lies below every detected value counts at half its limit.
    """
    if not non_detect.any():
        return np.quantile(values, shares), np.zeros(len(shares), dtype=bool), float(values.mean())
    levels, counts = np.unique(values[~non_detect], return_counts=True)
    at_risk = np.searchsorted(np.sort(values), levels, "right")
    below = np.append(np.cumprod((1 - counts / at_risk)[::-1])[::-1], 1.0)  # the share under each level, and then all
    limit = values[non_detect].min() if len(levels) else values.max()
    places = np.searchsorted(below, np.asarray(shares) - 1e-12)
    steps = np.append(limit, levels)
    # Where a share falls just between two values, its quantile is midway, as the median of an even number is.
    is_between = (np.abs(below[places] - shares) < 1e-12) & (places > 0)
    quantiles = np.where(is_between, (steps[places] + steps[np.minimum(places + 1, len(levels))]) / 2, steps[places])
    return quantiles, places == 0, float(below[0] * limit / 2 + np.diff(below) @ levels)
