"""Flow within the day, and each sample at its own moment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.records.cautions import Caution
from hydrocore.records.series import Series
from hydrocore.records.units import SECONDS_A_DAY
from hydrocore.stats.bounds import Bounds

_STEPS_A_DAY = (96, 48, 24, 12, 8, 4)
_MOST_STEPS = 1_500_000
_MOST_BOTTLES_A_DAY = 8
_USUAL_AT_MIDNIGHT = 0.1
_COVERING_SPAN = 0.6  # bottles that span this share of a day measure that day's mean
_LONGEST_BRIDGED_SECONDS = 6 * 3600
_NOTABLE_SWING = 0.4


@dataclass(frozen=True, eq=False)
class SubDaily:
    flow: np.ndarray  # a row for each day, a column for each step. A row's mean is the day's flow
    times: np.ndarray  # of the bottles, in days since the record began
    bottle_flow: np.ndarray
    bounds: Bounds

    @property
    def per_day(self) -> int:
        return self.flow.shape[1]

    @property
    def bottle_days(self) -> np.ndarray:
        return self.times.astype(int)

    def by_day(self, values: np.ndarray) -> np.ndarray:
        """The flow-weighted mean of a value of each bottle, and NaN on a day without one."""
        weights, size = self.bottle_flow, len(self.flow)
        totals = np.bincount(self.bottle_days, weights, size)
        return np.bincount(self.bottle_days, weights * values, size) / np.where(totals > 0, totals, np.nan)

    def change_at_bottles(self) -> np.ndarray:
        """Of the flow, from the step before each bottle to the step after it."""
        steps, flow = (self.times * self.per_day).astype(int), np.pad(self.flow.ravel(), 1, "edge")
        return flow[steps + 2] - flow[steps]

    def power_mean(self, exponent: float) -> np.ndarray:
        """For each day, the mean of Q^b over its steps, as a multiple of that of its mean flow."""
        mean = self.flow.mean(axis=1, keepdims=True)
        shape = np.where(mean > 0, self.flow / np.where(mean > 0, mean, 1), 1)
        return np.mean(np.where(shape > 0, np.maximum(shape, 1e-3) ** exponent, 0), axis=1)


def days_since(start: pd.Timestamp, series: Series, clock: Series) -> np.ndarray:
    """A series' moments on the clock of another, where both state their offset from UTC."""
    seconds = series.seconds
    if series.utc_offsets is not None and clock.utc_offsets is not None and series is not clock:
        nearest = np.minimum(np.searchsorted(clock.seconds, seconds), len(clock) - 1)
        seconds = seconds - series.utc_offsets + clock.utc_offsets[nearest]
    return (seconds - start.timestamp()) / SECONDS_A_DAY


def interpolated(wanted: np.ndarray, times: np.ndarray, values: np.ndarray, longest: float) -> np.ndarray:
    """NaN in a gap of more than `longest`, except right beside a reading."""
    if not len(times):
        return np.full(len(wanted), np.nan)
    edges = np.concatenate([[-np.inf], times, [np.inf]])
    after = np.searchsorted(times, wanted) + 1
    since, until = wanted - edges[after - 1], edges[after] - wanted
    near = (since + until <= longest) | (np.minimum(since, until) <= longest / 12)
    return np.where(near, np.interp(wanted, times, values), np.nan)


def step_means(times: np.ndarray, values: np.ndarray, days: int, per_day: int, longest: float) -> np.ndarray:
    """A value for each step: the mean of its readings if it has several, or else the line between them."""
    count, steps = days * per_day, np.floor(times * per_day + 1e-6).astype(int)
    inside = (steps >= 0) & (steps < count)
    readings, sums = np.bincount(steps[inside], None, count), np.bincount(steps[inside], values[inside], count)
    middles = interpolated((np.arange(count) + 0.5) / per_day, times, values, longest)
    return np.where(readings > 2, sums / np.maximum(readings, 1), middles)


def _flow_by_step(
    gauges: list[Series], clock: Series, start: pd.Timestamp, daily: np.ndarray, per_day: int, bottles: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """And the flow beside each bottle. A day that no gauge follows is level."""
    shape, beside = np.full((len(daily), per_day), np.nan), np.full(len(bottles), np.nan)
    for gauge in sorted(gauges, key=len):
        times = days_since(start, gauge, clock)
        longest = max(_LONGEST_BRIDGED_SECONDS, 1.5 * gauge.step_seconds) / SECONDS_A_DAY
        own = step_means(times, gauge.values, len(daily), per_day, longest).reshape(shape.shape)
        shape = np.where(np.isfinite(own), own, shape)
        then = interpolated(bottles, times, gauge.values, longest)
        beside = np.where(np.isfinite(then), then, beside)
    daily = np.nan_to_num(daily)[:, None]
    shape = np.where(np.isfinite(shape), shape, daily)
    mean, of_day = shape.mean(axis=1, keepdims=True), daily[bottles.astype(int), 0]
    flow = np.where(mean > 0, shape / np.where(mean > 0, mean, 1), 1) * daily
    return flow, np.maximum(np.where(np.isfinite(beside), beside, of_day), 0.01 * of_day)


def _are_grab_samples(samples: Series) -> bool:
    """Whether they were taken at known moments, and too few a day to give its mean."""
    if not samples.timed or (samples.last_days > samples.days).any():
        return False
    firsts = np.unique(samples.days, return_index=True)[1]
    spans = np.maximum.reduceat(samples.seconds, firsts) - samples.seconds[firsts]
    return bool(np.median(spans) < _COVERING_SPAN * SECONDS_A_DAY)


def _thinned(days: np.ndarray) -> np.ndarray:
    _, firsts, which, counts = np.unique(days, return_index=True, return_inverse=True, return_counts=True)
    return (np.arange(len(days)) - firsts[which]) % -(-counts[which] // _MOST_BOTTLES_A_DAY) == 0


def clock_of(gauges: list[Series], samples: Series) -> Series:
    """The series whose clock says where a day begins."""
    return max((gauge for gauge in gauges if gauge.sub_daily), key=len, default=samples)


def sub_daily(
    samples: Series, gauges: list[Series], sensors: list[Series], days: pd.DatetimeIndex, flow: np.ndarray
) -> SubDaily | None:
    """None unless the samples have times, and flow or a sensor is finer than daily. Tidal flow stays daily."""
    logged = [gauge for gauge in gauges if gauge.logged]
    finest = min((each.step_seconds for each in (*logged, *sensors) if each.sub_daily), default=None)
    if finest is None or not _are_grab_samples(samples) or any(gauge.values.min() < 0 for gauge in gauges):
        return None
    most = min(SECONDS_A_DAY / finest, _MOST_STEPS / len(days))
    per_day = next((count for count in _STEPS_A_DAY if count <= most), _STEPS_A_DAY[-1])
    clock = clock_of(logged, samples)
    # Many stamps of midnight among times of day are missing times, and noon is the least wrong.
    undated = samples.seconds % SECONDS_A_DAY == 0
    undated &= undated.mean() > _USUAL_AT_MIDNIGHT and not samples.sub_daily
    times = days_since(days[0], samples, clock) + 0.5 * undated
    # On the gauge's clock a bottle may cross midnight. It must stay on the day under which its sample is listed.
    listed = (samples.days - days[0].to_numpy().astype("datetime64[D]")).astype(int)
    times = np.clip(times, listed, listed + 1 - 1e-6)
    rows = np.flatnonzero((times >= 0) & (times < len(days)))
    rows = rows[flow[times[rows].astype(int)] > 0]
    rows = rows[np.argsort(times[rows], kind="stable")]
    if not len(rows):
        return None
    rows = rows[_thinned(times[rows].astype(int))]
    by_step, beside = _flow_by_step(logged, clock, days[0], flow, per_day, times[rows])
    return SubDaily(by_step, times[rows], beside, Bounds(samples.lower[rows], samples.upper[rows]))


def timing_cautions(samples: Series, loggers: list[Series], zone_known: bool) -> list[Caution]:
    """Where a sample may have been set beside the readings of another hour."""
    loggers = [each for each in loggers if each.logged]
    if not loggers or (samples.last_days > samples.days).any():
        return []
    if not samples.timed:
        if _swing_within_days(max(loggers, key=len), samples) < _NOTABLE_SWING:
            return []
        text = "The samples have no time of day, so each is taken for its day's mean, though the river changes within"
        return [Caution("untimed-samples", f"{text} those days. If they are grab samples, add their times.", 0.1)]
    offsets = [each.utc_offsets for each in (samples, *loggers)]
    in_utc, unstated = any(o is not None and not o.any() for o in offsets), any(o is None for o in offsets)
    if zone_known or not (in_utc and unstated):
        return []
    text = "Some stamps are in UTC and others state no zone, so samples may be paired with readings of another hour."
    return [Caution("unknown-time-zone", f"{text} Enter the time zone, or pass --timezone.", 0.2)]


def _swing_within_days(logger: Series, samples: Series) -> float:
    """The range of the readings on the sampled days, as a share of their mean."""
    rows = np.isin(logger.days, samples.days)
    days = pd.Series(np.abs(logger.values[rows])).groupby(logger.days[rows])
    return float((days.max() - days.min()).sum() / (days.mean().sum() or 1))
