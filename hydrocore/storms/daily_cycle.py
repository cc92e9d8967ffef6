"""The swing that flow repeats each day, as from snowmelt, a turbine or a sewage works. It is no storm."""

from dataclasses import dataclass

import numpy as np
import scipy

_FEWEST_STEPS_A_DAY = 4
_WINDOW_DAYS = 11  # a storm spoils fewer than half of them, and melt changes little over them
_LEAST_SWING = 0.25  # of the storm threshold. A smaller one makes no storm, and parts none


@dataclass(frozen=True, eq=False)
class DailyCycle:
    """For each step, and zero on the days that have no cycle."""

    departure: np.ndarray  # from the day's mean flow
    swing: np.ndarray  # from the cycle's trough to its peak


def _over_nearby_days(by_day: np.ndarray) -> np.ndarray:
    return scipy.ndimage.median_filter(by_day, (_WINDOW_DAYS, 1)[: by_day.ndim], mode="mirror")


def daily_cycle(flow: np.ndarray, per_day: int, threshold_m3s: float) -> DailyCycle | None:
    """`flow` has whole days of even steps, and NaN in its gaps."""
    gauged_days = np.isfinite(flow).reshape(-1, per_day).any(axis=1)
    if per_day < _FEWEST_STEPS_A_DAY or gauged_days.sum() < _WINDOW_DAYS // 2:
        return None
    steps = np.flatnonzero(np.repeat(gauged_days, per_day))
    known = np.flatnonzero(np.isfinite(flow))
    unbroken = np.interp(steps, known, flow[known])
    steps_an_hour = max(per_day // 24, 1)
    hourly = unbroken.reshape(-1, steps_an_hour).mean(axis=1)
    hours_a_day = per_day // steps_an_hour
    departures = (hourly - scipy.ndimage.uniform_filter1d(hourly, hours_a_day)).reshape(-1, hours_a_day)
    usual = _over_nearby_days(departures)
    swing = np.ptp(usual, axis=1)
    # Afternoon storms also come at one hour, but they differ from day to day by more than they agree.
    is_regular = usual.std(axis=1) > _over_nearby_days((departures - usual).std(axis=1))
    has_cycle = is_regular & (swing > _LEAST_SWING * threshold_m3s)
    if not has_cycle.any():
        return None
    # A cycle that fades, or that storms hide for some days, is still there.
    has_cycle = scipy.ndimage.maximum_filter1d(has_cycle, _WINDOW_DAYS)
    middles = steps_an_hour * np.arange(len(hourly)) + (steps_an_hour - 1) / 2
    cycle = DailyCycle(np.zeros(len(flow)), np.zeros(len(flow)))
    cycle.departure[steps] = np.interp(np.arange(len(steps)), middles, (usual * has_cycle[:, None]).ravel())
    cycle.swing[steps] = np.repeat(swing * has_cycle, per_day)
    return cycle
