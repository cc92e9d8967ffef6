"""The frequencies around 24 hours, for every window at once."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydrocore.oxygen import equations

WEIGHTS = np.array([1, 2, 3, 2, 1]) / 9
DAILY = 2  # the 24 h bin's place among the five


def over_windows(daily: np.ndarray, days: int) -> np.ndarray:
    """Each window's days, along a new last axis."""
    return sliding_window_view(daily, days, axis=0)


@dataclass(frozen=True, eq=False)
class Band:
    """By window: complex amplitudes in five bins, as they are and with the window's trend removed."""

    raw: np.ndarray
    detrended: np.ndarray
    mean: np.ndarray
    variance: np.ndarray

    @property
    def daily_share(self) -> np.ndarray:
        return equations.daily_share(np.abs(self.raw) ** 2 / 2 @ WEIGHTS, self.variance)

    def where(self, chosen: np.ndarray, other: "Band") -> "Band":
        rows = chosen[:, None]
        return Band(
            raw=np.where(rows, self.raw, other.raw),
            detrended=np.where(rows, self.detrended, other.detrended),
            mean=np.where(chosen, self.mean, other.mean),
            variance=np.where(chosen, self.variance, other.variance),
        )


def band(values: np.ndarray, days: int) -> Band:
    """`values` has a row for each day. A window's transform is a sum of its days', so each day is transformed once."""
    steps = values.shape[1]
    cycles_a_day = np.arange(days - 2, days + 3) / days
    phase_within_day = np.exp(-2j * np.pi * np.outer(np.arange(steps) / steps, cycles_a_day))
    phase_of_day = np.exp(-2j * np.pi * np.outer(np.arange(days), cycles_a_day))

    def transform(by_day: np.ndarray) -> np.ndarray:
        of_each_day = by_day @ phase_within_day.real + 1j * (by_day @ phase_within_day.imag)
        of_each_window = np.einsum("wbd,db->wb", over_windows(of_each_day, days), phase_of_day)
        return of_each_window * 2 / (days * steps)

    raw = transform(values)
    means = over_windows(values.mean(axis=1), days)
    # Daily means are free of the daily cycle, whatever its shape, so the trend comes from them.
    centred = np.arange(days) - (days - 1) / 2
    slope = means @ centred / (centred @ centred)
    ramp = transform(np.arange(days * steps).reshape(days, steps) / steps)
    variance = over_windows(values.var(axis=1), days).mean(axis=1) + means.var(axis=1)
    return Band(raw, raw - slope[:, None] * ramp, means.mean(axis=1), np.where(variance > 1e-20, variance, np.nan))


def squared_coherency(one: Band, other: Band) -> np.ndarray:
    cross = np.abs((one.raw * other.raw.conj()) @ WEIGHTS) ** 2
    coherency = cross / (np.abs(one.raw) ** 2 @ WEIGHTS) / (np.abs(other.raw) ** 2 @ WEIGHTS)
    return np.where(np.isfinite(one.variance * other.variance), coherency, np.nan)
