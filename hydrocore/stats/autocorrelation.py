"""The autocorrelation of residuals, estimated from samples at any spacing."""

from dataclasses import dataclass

import numpy as np
import scipy

# A residual is taken as a sum of parts that fade over these numbers of days: within a day, a storm, a month, a year.
TIMESCALES_DAYS = np.array([0.2, 4.0, 20.0, 250.0])
# Monthly samples cannot tell the short timescales apart, and then these shares hold. Their lag-one correlation is 0.82,
# between the 0.9 that WRTDS-K assumes and what flashy streams show.
PRIOR_SHARES = np.array([0.1, 0.35, 0.4, 0.15])
_PRIOR_PAIRS = 25.0
_LONGEST_LAG = 400


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    shares: np.ndarray

    def correlation(self, lags: np.ndarray) -> np.ndarray:
        return np.exp(-np.abs(lags)[..., None] / TIMESCALES_DAYS) @ self.shares

    def simulate(self, days: int, draws: int, random: np.random.Generator) -> np.ndarray:
        """Series of unit variance with this correlation, one a row. Half of them mirror the others."""
        # Embedding in a circle gives all timescales in one transform, and each transform gives two series.
        size = scipy.fft.next_fast_len(days + 3 * int(TIMESCALES_DAYS[-1]))
        lags = np.minimum(np.arange(size), size - np.arange(size))
        amplitude = np.sqrt(np.maximum(scipy.fft.fft(self.correlation(lags)).real, 0) / size).astype(np.float32)
        noise = random.standard_normal((draws // 4, 2 * size), dtype=np.float32).view(np.complex64)
        series = scipy.fft.fft(noise * amplitude, axis=1, overwrite_x=True)[:, :days]
        return np.concatenate([series.real, series.imag, -series.real, -series.imag])


def _lagged_sums(series: np.ndarray) -> np.ndarray:
    size = 1 << int(len(series) + _LONGEST_LAG).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(series, size)) ** 2, size)[1 : _LONGEST_LAG + 1]


def fit_autocorrelation(day_numbers: np.ndarray, residuals: np.ndarray) -> Autocorrelation:
    """The shares that best match the correlation of all pairs of samples, drawn to the prior where pairs are few."""
    variance = np.mean(residuals**2) if len(residuals) else 0.0
    if variance < 1e-12:
        return Autocorrelation(PRIOR_SHARES)
    position = day_numbers - day_numbers.min()
    pairs = np.round(_lagged_sums(np.bincount(position).astype(float)))
    seen = _lagged_sums(np.bincount(position, residuals)) / np.maximum(pairs, 1) / variance
    lags = np.arange(1, _LONGEST_LAG + 1)
    # Neighbouring long lags repeat the same evidence, so a lag counts for at most as many pairs as it spans afresh.
    weights = np.sqrt(np.minimum(pairs, (position.max() + 1) / lags))
    prior = np.sqrt(_PRIOR_PAIRS)
    rows = [np.exp(-lags[:, None] / TIMESCALES_DAYS) * weights[:, None], prior * np.eye(4), np.full((1, 4), 1e3)]
    shares, _ = scipy.optimize.nnls(np.vstack(rows), np.concatenate([seen * weights, prior * PRIOR_SHARES, [1e3]]))
    return Autocorrelation(shares / shares.sum())


def bridge_weights(
    to_before: np.ndarray, to_after: np.ndarray, between: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A point's mean and variance, given the known points before and after it.

    The arguments are its correlations with the two, and theirs with each other. For a first-order process, `between`
    is the product of the others. The results are the weight of each known point, and the share of the variance left.
    """
    weight_before = (to_before - between * to_after) / (1 - between**2)
    weight_after = (to_after - between * to_before) / (1 - between**2)
    return weight_before, weight_after, np.maximum(1 - weight_before * to_before - weight_after * to_after, 0)
