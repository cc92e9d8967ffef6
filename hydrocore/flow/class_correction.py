"""Removing an estimate's bias, class by class of flow (Yoshida et al., section III.8)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.flow.yoshida_equations import (
    CLASSES,
    class_bias,
    class_factors,
    class_midpoints,
    class_weights,
    total_bias,
)

# U1 to U5 bound the six classes. The paper leaves U6 undefined; it only sets the last midpoint.
DAYS_EXCEEDED = np.array([355, 275, 185, 95, 35, 1.5])
SMALLEST_FACTOR = 0.01
_MOST_STEPS = 50
_NO_BIAS = 1e-12  # of the measured total
_LEAST_WIDTH = 1e-9  # of the highest flow. A river that is dry or steady for months has classes of no width


@dataclass(frozen=True, eq=False)
class ClassCorrection:
    midpoints: np.ndarray
    deltas: np.ndarray
    table: pd.DataFrame

    def factor(self, flow: np.ndarray) -> np.ndarray:
        return _factor(class_weights(flow, self.midpoints), self.deltas)


def _factor(weights: np.ndarray, deltas: np.ndarray) -> np.ndarray:
    return np.maximum(weights @ deltas, SMALLEST_FACTOR)


def _without_total_bias(
    deltas: np.ndarray, weights: np.ndarray, estimated: np.ndarray, measured: np.ndarray
) -> np.ndarray:
    """Interpolating brings some bias back. The shortest step removes it, unless the factor meets its floor."""
    for _ in range(_MOST_STEPS):
        factor = _factor(weights, deltas)
        bias = total_bias(estimated, factor, measured)
        slope = (estimated * (factor > SMALLEST_FACTOR)) @ weights
        if abs(bias) <= _NO_BIAS * measured.sum() or not slope.any():
            break
        deltas = np.maximum(deltas - bias * slope / (slope @ slope), SMALLEST_FACTOR)
    return deltas


def fit_classes(
    all_flows: np.ndarray, flow: np.ndarray, estimated: np.ndarray, measured: np.ndarray
) -> ClassCorrection:
    """`all_flows` gives the duration curve. The other three are of the measured days; flows are in m³/s."""
    bounds = np.nanquantile(all_flows, 1 - DAYS_EXCEEDED / 365)
    midpoints = class_midpoints(bounds) + _LEAST_WIDTH * (np.nanmax(all_flows) or 1) * np.arange(CLASSES)
    classes = np.searchsorted(bounds[:-1], flow, side="right")

    def by_class(values: np.ndarray) -> np.ndarray:
        return np.bincount(classes, values, CLASSES)

    weights = class_weights(flow, midpoints)
    deltas = class_factors(by_class(measured), by_class(estimated))
    deltas = _without_total_bias(deltas, weights, estimated, measured)
    corrected = estimated * _factor(weights, deltas)
    table = {
        "upper_bound_m3s": np.append(bounds[:-1], np.nan),
        "midpoint_m3s": midpoints,
        "days": np.bincount(classes, minlength=CLASSES),
        "delta": deltas,
        "before_bias": class_bias(by_class(estimated), by_class(measured)),
        "after_bias": class_bias(by_class(corrected), by_class(measured)),
    }
    return ClassCorrection(midpoints, deltas, pd.DataFrame(table, pd.RangeIndex(1, CLASSES + 1, name="class")))
