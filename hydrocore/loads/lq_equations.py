"""The L–Q curve and its bias correction, in the symbols of Kawara's paper.

L is a day's load, Q its flow, and C its concentration. A straight line is fitted to ln L against ln Q. To undo the
logarithm gives the median load at each flow, whose sum is too low.
"""

import numpy as np

from hydrocore.stats import censored
from hydrocore.stats.bounds import Bounds


def regression(design: np.ndarray, log_concentration: Bounds) -> censored.Regression:
    """The line through the samples.

    ln L = α + β ln Q + ε       Kawara, equation 1
    L = exp(α)·Q^β·exp(ε)       Kawara, equation 2

    L is C times Q, so the same line is fitted to ln C, whose slope is β − 1. Non-detects enter by their likelihood.
    """
    return censored.fit(design, log_concentration)


def median_concentration(design: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """The uncorrected curve L̄ = exp(a)·Q^b, over Q. Kawara, equation 3.

    The same curve is Yoshida, equation 10 for the load, and Yoshida, equation 11 for the concentration.
    """
    return censored.bounded_exp(design @ coefficients)


def ferguson_factor(s2: float | np.ndarray) -> np.ndarray:
    """The mean load over the median load: exp(S²/2).

    Kawara, equation 4 is the exact ratio, and Kawara, equation 5 is this approximation, after Ferguson (1986).

    It holds where the residuals of ln L are normal, with one variance at all flows. The paper prints the ratio of the
    two loads upside down.
    """
    return np.exp(np.minimum(s2 / 2, censored.LARGEST_LOGARITHM))


def residual_variance(residuals: np.ndarray, parameters: int = 2) -> float:
    """S² = Σ (ln L − ln L̄)² / (n − 2). Kawara, equation 6. A model with more parameters takes more from n.

    The L–Q curve gets S² from `stats/censored.py`, which gives this value where there is no non-detect.
    """
    return float(residuals @ residuals / max(len(residuals) - parameters, 1))


def duan_factor(exp_residuals: np.ndarray) -> float:
    """The mean of exp(ε), which assumes no distribution. Duan (1983)."""
    return float(exp_residuals.mean())
