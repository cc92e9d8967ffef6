"""Stretches of flow, of any length, that stand off the rest by one factor.

A wrong factor leaves three marks: a jump where it begins, the opposite jump where it ends, and a level between them
that this river does not reach. Each mark is weighed by how rare it is in this record, and the weights are added. A
drought has no jumps, and a flood has no sudden end.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy

from hydrocore.records.periods import DAYS_A_YEAR, runs
from hydrocore.records.series import Series
from hydrocore.records.units import SECONDS_A_DAY
from hydrocore.screening.checks.causes import stretch_finding, times
from hydrocore.screening.finding import CODE, SPIKE, STUCK, Suspect, among, amount

LEAST_FACTOR = 5.0
LEAST_EVIDENCE = 15.0  # the logarithm of a ratio of likelihoods
STUCK_DAYS = 21  # flow repeats for weeks where it is rounded, or estimated under ice
_RARE_DAYS = (200, 1000)  # changes that come once in so many days set the scale of the river's own
_LEAST_SCALE = 0.15
_CANDIDATES, _MOST_FINDINGS, _FEWEST_READINGS = 20, 40, 30


def _anomalies(logs: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """From the usual level of each month, where there are years enough to know it."""
    if np.ptp(seconds) < 2.5 * DAYS_A_YEAR * SECONDS_A_DAY:
        return logs - np.median(logs)
    months = (seconds / (DAYS_A_YEAR * SECONDS_A_DAY) % 1 * 12).astype(int)
    return logs - pd.Series(logs).groupby(months).transform("median").to_numpy()


def _scales(sizes: np.ndarray, seconds: np.ndarray, step_days: float) -> tuple[float, float]:
    """Of the exponential tails of the river's own rises and falls. To run dry is to fall to its lowest flows."""
    changes = np.diff(np.log(np.maximum(sizes, np.quantile(sizes[sizes > 0], 0.001))))[_joined(seconds, step_days)]
    ordered, scales = np.sort(changes), [(_LEAST_SCALE, _LEAST_SCALE)]
    for days in _RARE_DAYS:
        rarest = max(int(len(changes) * step_days / days), min(5, len(changes) // 10))
        tail = math.log(min(days, len(changes) / rarest))
        scales.append((ordered[-rarest - 1] / tail, -ordered[rarest] / tail))
    return max(rise for rise, _ in scales), max(fall for _, fall in scales)


def _joined(seconds: np.ndarray, step_days: float) -> np.ndarray:
    """For each pair of readings, whether no gap parts them."""
    return np.diff(seconds) / SECONDS_A_DAY <= max(3 * step_days, 0.25)


def _level_evidence(logs: np.ndarray, seconds: np.ndarray, stretch: slice, shift: float, step_days: float) -> float:
    """How much likelier the stretch's mean is with the shift taken out, given how this river's means wander."""
    mended, length = logs.copy(), stretch.stop - stretch.start
    mended[stretch] -= shift
    mended = _anomalies(mended, seconds)
    window = int(max(min(length, len(mended) // 6, DAYS_A_YEAR / step_days), 1))
    wander = max(float(scipy.ndimage.uniform_filter1d(mended, window).std()), 0.25 * float(mended.std()), 0.2)
    left = mended[stretch].mean() - (mended.sum() - mended[stretch].sum()) / (len(mended) - length)

    def rarity(level: float) -> float:
        """Normal near the middle, with exponential tails."""
        size = abs(level) / wander
        return size**2 / 2 if size < 3 else 3 * size - 4.5

    return rarity(left + shift) - rarity(left)


def _most_suspect(
    logs: np.ndarray, seconds: np.ndarray, step_days: float, scales: tuple[float, float]
) -> tuple[float, int, int, float]:
    """The evidence, the first and stop position, and the shift."""
    count, changes = len(logs), np.diff(logs)
    joined = _joined(seconds, step_days)
    sums = np.r_[0, np.cumsum(_anomalies(logs, seconds))]

    def rarity(change: float, at: int, ends: tuple[int, int]) -> float:
        """Changes are larger amid other large ones, as in a flood."""
        beside = [abs(changes[near - 1]) for near in range(max(at - 2, 1), min(at + 3, count)) if near not in ends]
        return abs(change) / max(scales[int(change < 0)], 0.6 * sum(beside) / max(len(beside), 1))

    def edges(side: int) -> list[int]:
        """The largest jumps, those that part the record best, and the record's ends."""
        large = np.flatnonzero(side * changes > math.log(LEAST_FACTOR) / 2) + 1
        contrast = np.abs(sums[large] - large * sums[-1] / count) / np.sqrt(large * (count - large))
        by_size, by_contrast = (np.argsort(-each)[:_CANDIDATES] for each in (side * changes[large - 1], contrast))
        return [0, count, *large[np.union1d(by_size, by_contrast[:5])].tolist()]

    tried = []
    for first, stop in {(min(pair), max(pair)) for pair in itertools.product(edges(1), edges(-1))}:
        if not 0 < (length := stop - first) <= (count + 1) // 2:
            continue
        level = (sums[stop] - sums[first]) / length - (sums[-1] - sums[stop] + sums[first]) / (count - length)
        jumps = [
            (changes[at - 1], sign, at) for at, sign in ((first, 1), (stop, -1)) if 0 < at < count and joined[at - 1]
        ]
        sizes, ends = [sign * change for change, sign, _ in jumps] or [level], (first, stop)
        if length <= 7 and min(sizes, key=abs) / (max(sizes, key=abs) or 1) < 0.4:
            continue  # within a week, the two jumps of a fault are alike
        for shift in [float(np.mean(sizes))] if np.ptp(sizes) < 1.5 else sizes:
            if abs(shift) >= math.log(LEAST_FACTOR) and level / shift > 0.3:
                of_edges = sum(
                    rarity(change, at, ends) - rarity(change - sign * shift, at, ends) for change, sign, at in jumps
                )
                promise = of_edges + min(level / shift, 1) * abs(shift) * (1 + 8 * length / count)
                tried.append((promise, of_edges, first, stop, shift))

    def weighed(of_edges: float, first: int, stop: int, shift: float) -> tuple[float, int, int, float]:
        evidence = of_edges + _level_evidence(logs, seconds, slice(first, stop), shift, step_days)
        # In daily means a short flood can end at once. But it is not several times the record.
        beyond = logs[first:stop].max() - np.delete(logs, slice(first, stop)).max()
        if 0 < shift < math.log(40) and step_days > 0.5 and stop - first <= 7 and beyond < math.log(3):
            evidence /= 2
        elif of_edges > LEAST_EVIDENCE / 2:
            evidence += 4 * max(beyond - math.log(2), 0)
        # A short stretch is one of many that could have stood out by chance.
        return evidence - 0.7 * math.log(count / (stop - first)), first, stop, shift

    best = sorted(tried, reverse=True)[: _CANDIDATES // 2]
    return max((weighed(*each[1:]) for each in best), default=(0.0, 0, 0, 0.0))


def _shifted(series: Series, area_km2: float | None) -> Iterator[Suspect]:
    sizes = np.abs(series.values)
    # Near zero, a river that dries or turns with the tide changes by any factor.
    floor = np.quantile(sizes, 0.5) if np.mean(series.values < 0) > 0.01 else 0.0
    rows = np.flatnonzero(sizes > 0)
    logs, step_days = np.log(sizes[rows] + floor), series.step_seconds / SECONDS_A_DAY
    if _joined(series.seconds[rows], step_days).sum() < _FEWEST_READINGS:
        return
    scales = _scales(sizes + floor, series.seconds, step_days)
    for _ in range(_MOST_FINDINGS):
        evidence, first, stop, shift = _most_suspect(logs, series.seconds[rows], step_days, scales)
        if evidence < LEAST_EVIDENCE:
            return
        logs[first:stop] -= shift
        own = np.arange(0 if first == 0 else rows[first], len(series) if stop == len(rows) else rows[stop - 1] + 1)
        if stop - first <= 2:
            yield among(
                series, SPIKE, own, f"{amount(series, sizes[rows[first]])} is {times(shift)} than the flow around it."
            )
        else:
            yield stretch_finding(series, own, shift, float(np.clip(np.diff(logs).std() * 0.7, 0.15, 0.3)), area_km2)


def repeated(series: Series, days: float) -> Iterator[Suspect]:
    """One value for so many days. A dry bed and a dry spell hold zero honestly."""
    is_repeat = (np.diff(series.values) == 0) & (series.values[1:] != 0)
    for start, stop in () if series.of_events else runs(is_repeat):
        if stop - start >= 5 and series.seconds[stop] - series.seconds[start] >= days * SECONDS_A_DAY:
            message = f"{stop - start + 1:,} readings in a row of {amount(series, series.values[start])}."
            yield among(series, STUCK, np.arange(start, stop + 1), message)


def _sudden_zeros(series: Series) -> Iterator[Suspect]:
    """A river dries up slowly. Only a gate stops at once, and it does so often."""
    sizes, spells = np.abs(series.values), runs(series.values == 0)
    if not sizes.any() or (series.values < 0).mean() > 0.01:
        return
    low = np.quantile(sizes[sizes > 0], 0.05)
    before = {(first, stop): sizes[first - 1 if first else stop] for first, stop in spells}
    sudden = [spell for spell, size in before.items() if size > max(low, 0.2 * np.median(sizes[sizes > 0]))]
    if len(sudden) == len(spells) <= max(3, len(np.unique(series.days)) / DAYS_A_YEAR / 2):
        for first, stop in sudden:
            message = f"The flow is 0 beside {amount(series, before[first, stop])}, as if 0 stood for a missing value."
            yield among(series, CODE, np.arange(first, stop), message)


def findings(series: Series, area_km2: float | None) -> list[Suspect]:
    if series.of_events:
        return []  # one event may be any multiple of the one before
    zeros = () if series.spot or len(series) < _FEWEST_READINGS else _sudden_zeros(series)
    return [*_shifted(series, area_km2), *zeros, *repeated(series, STUCK_DAYS)]
