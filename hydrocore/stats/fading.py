"""Sums whose past fades by a fixed share a step. SciPy's signal package has them too, but takes a second to import."""

import numpy as np
import scipy


def fading_sum(values: np.ndarray, kept: float) -> np.ndarray:
    """y[i] = values[i] + kept · y[i − 1], along the last axis."""
    band = np.array([np.ones(values.shape[-1]), np.full(values.shape[-1], -kept)])
    return scipy.linalg.lapack.dtbtrs(band, np.atleast_2d(values).T, uplo="L", diag="U")[0].T.reshape(values.shape)


def fading_mean(values: np.ndarray, kept: float, start: float) -> np.ndarray:
    return start + (1 - kept) * fading_sum(values - start, kept)
