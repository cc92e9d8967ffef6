"""How well the floods are restored that a gauge did not measure: python -m benchmarks.floods [FOLDER...]"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import report, shared
from hydrocore.flow import unseen_floods

LOAD_EXPONENT = 1.5  # floods are weighed as they are in a load of phosphorus


def slope_errors(flow: np.ndarray, random: np.random.Generator) -> list[float]:
    """ln of the factor by which the duration curve's slope would have to change, to give the true floods."""
    errors, factors = [], np.geomspace(0.2, 5, 200)
    for _ in range(20):
        first = random.integers(max(len(flow) - 1500, 1))
        part = flow[first : first + random.integers(1100, 3650)]
        if np.isfinite(part).mean() < 0.9 or not (top := np.nanquantile(part, random.uniform(0.9, 0.98))) > 0:
            continue
        if (unseen := part > top).any():
            excess = unseen_floods.log_excess(part, unseen)
            sums = np.exp(LOAD_EXPONENT * np.outer(factors, excess)).sum(axis=1)
            errors.append(float(np.log(np.interp(np.sum((part[unseen] / top) ** LOAD_EXPONENT), sums, factors))))
    return errors


if __name__ == "__main__":
    folders = [Path(name) for name in sys.argv[1:]] or [shared("rivers"), shared("sparse")]
    flows = (
        pd.read_csv(path, comment="#", low_memory=False) for each in folders for path in sorted(each.glob("*.csv"))
    )
    every = np.concatenate([slope_errors(each["discharge_m3s"].to_numpy(), np.random.default_rng(0)) for each in flows])
    report("The mean error in ln of the slope", every.mean(), "")
    report("Its standard deviation", every.std(), "", f"{unseen_floods.LOG_ERROR} is assumed")
