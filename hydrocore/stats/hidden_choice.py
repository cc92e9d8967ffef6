"""A regression in which each observation belongs to one of several values of x, and nobody knows to which."""

from dataclasses import dataclass

import numpy as np
import scipy

_ROUNDS = 60
_LEAST_VARIANCE = 1e-4


@dataclass(frozen=True, eq=False)
class HiddenChoice:
    slope: float
    slope_error: float
    log_likelihood: float
    probabilities: np.ndarray  # a row for each observation, of each of its values being the one


def fit_hidden_choice(y: np.ndarray, x: np.ndarray, angle: np.ndarray) -> HiddenChoice:
    """y = a + slope·x + a wave in `angle`, by expectation–maximisation. NaN in a row of `x` is no choice."""
    is_choice = np.isfinite(x)
    x = np.nan_to_num(x - np.nanmean(x))
    others = np.column_stack([np.ones(len(y)), np.cos(angle), np.sin(angle)])
    prior = is_choice / is_choice.sum(axis=1, keepdims=True)
    ridge = np.diag([0.1, 1e-9, 1.0, 1.0])
    probabilities = prior
    for _ in range(_ROUNDS if x.shape[1] > 1 else 1):
        mean = np.sum(probabilities * x, axis=1)
        hidden_variance = np.sum(probabilities * (x - mean[:, None]) ** 2)
        design = np.column_stack([mean, others])
        squares = design.T @ design + ridge
        squares[0, 0] += hidden_variance
        coefficients = np.linalg.solve(squares, design.T @ y)
        residuals = (y - others @ coefficients[1:])[:, None] - coefficients[0] * x
        variance = max(float(np.sum(probabilities * residuals**2)) / len(y), _LEAST_VARIANCE)
        log_densities = -(residuals**2) / (2 * variance) - np.log(variance) / 2
        of_each = scipy.special.logsumexp(log_densities, b=prior, axis=1)
        probabilities = prior * np.exp(np.where(is_choice, log_densities - of_each[:, None], 0))
    # Only the differences between the rows' mean x tell the slope for sure.
    design = np.column_stack([np.sum(prior * x, axis=1), others])
    scatter = np.var(y - design @ coefficients)
    slope_error = np.sqrt(scatter * np.linalg.inv(design.T @ design + ridge)[0, 0])
    return HiddenChoice(float(coefficients[0]), float(slope_error), float(of_each.sum()), probabilities)
