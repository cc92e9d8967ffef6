"""Floods that a gauge did not measure, because it drowned or topped out.

Their number of days is known, and so is the flow that they exceeded. The flow-duration curve is therefore carried on
past that flow, and its missing part is shared out so that the longest flood gets the most, a third of the way in.
"""

import numpy as np
import scipy

from hydrocore.records.periods import runs

LOG_ERROR = 0.4  # of the curve's slope. See `python -m benchmarks.floods`
_FLATTENING = 0.85  # real duration curves rise less steeply in floods than a lognormal one
_FITTED_SHARE = 4  # the curve's slope is taken over this many times the share of the time that is missing
_RISE_OVER_FALL = 2.0  # how much faster a flood rises than it falls
_FEWEST_GAPS = 3
_HIGH = 0.75  # as quantiles of the measured flow
_USUALLY_HIGH = 0.85  # as quantiles of the measured flow
_MOST_MISSING = 0.45  # beside the measured steps


def _inner_gaps(flow: np.ndarray) -> np.ndarray:
    """A row for each, with its start and stop."""
    gaps = np.array(runs(np.isnan(flow)), dtype=int).reshape(-1, 2)
    return gaps[(gaps[:, 0] > 0) & (gaps[:, 1] < len(flow))]


def drowned(flow: np.ndarray, longest_steps: int) -> np.ndarray:
    """The steps that are blank because the river was high: gaps beside high flow, where most gaps are such."""
    found = np.zeros(len(flow), dtype=bool)
    gaps = _inner_gaps(flow)
    if len(gaps) < _FEWEST_GAPS:
        return found
    measured = np.sort(flow[np.isfinite(flow)])
    higher_edge = np.maximum(flow[gaps[:, 0] - 1], flow[gaps[:, 1]])
    rank = measured.searchsorted(higher_edge) / len(measured)
    # By chance, the higher of a gap's two edges lies so high in under a third of the gaps.
    by_chance = scipy.special.bdtrc(np.sum(rank > _USUALLY_HIGH) - 1, len(gaps), 1 - _USUALLY_HIGH**2)
    # A gauge that drowns does so at one level, so it never shows a flood that is far above the edges of its gaps.
    share_above_edges = np.mean(measured > np.quantile(higher_edge, 0.9))
    if np.median(rank) < _USUALLY_HIGH or by_chance > 0.025 or share_above_edges > 0.02:
        return found
    # Such a gauge has ordinary outages too. A flood recedes slowly, so a long one leaves a high flow behind it.
    lengths = gaps[:, 1] - gaps[:, 0]
    rank_after = measured.searchsorted(flow[gaps[:, 1]]) / len(measured)
    is_flood = np.select([lengths <= 2, lengths <= 4], [rank > 0.5, rank_after > _HIGH], rank_after > _USUALLY_HIGH)
    for start, stop in gaps[is_flood & (lengths <= longest_steps)]:
        found[start:stop] = True
    return found if found.sum() <= _MOST_MISSING * len(measured) else np.zeros(len(flow), dtype=bool)


def _heights(unseen: np.ndarray) -> np.ndarray:
    """For each unseen step, how far a flood of its length would stand above its edges, in steps of recession."""
    heights = []
    for start, stop in runs(unseen):
        since_start = np.arange(stop - start) + 0.5
        heights.append(np.minimum(_RISE_OVER_FALL * since_start, since_start[::-1]))
    return np.concatenate(heights)


def log_excess(flow: np.ndarray, unseen: np.ndarray) -> np.ndarray:
    """For each unseen step, ln of its flow over the highest that the gauge could show."""
    seen = flow[np.isfinite(flow) & ~unseen]
    count = int(unseen.sum())
    total = len(seen) + int(unseen.sum())
    highest = -np.sort(-seen)[: max((_FITTED_SHARE - 1) * count, len(seen) // 10)]
    highest = highest[highest > 0]
    if len(highest) < 3:
        return np.zeros(count)
    scores = -scipy.special.ndtri((np.arange(count + len(highest)) + 0.5) / total)
    slope = _FLATTENING * np.polyfit(scores[count:], np.log(highest), 1)[0]
    excess = np.empty(count)
    excess[np.argsort(-_heights(unseen), kind="stable")] = slope * (scores[:count] - scores[count])
    return excess
