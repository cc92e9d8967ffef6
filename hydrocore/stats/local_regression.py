"""The weighted censored regressions of WRTDS, compiled: thousands of small fits that share their samples."""

import math

import numpy as np

from hydrocore.stats.compiled import compiled, inner, inner_in_any_order

_SIZE = 6  # five coefficients and 1/σ
_TIME, _LOG_FLOW, _SINE, _COSINE, _BOUND, _REACH, _COPIES = range(7)  # the rows of the samples
_SMALLEST_SIGMA = 1e-6
_MOST_WIDENINGS = 100
_ROOT_TWO_OVER_PI = math.sqrt(2 / math.pi)

Node = tuple[float, float, float, float]  # time, ln Q, sin and cos
Terms = tuple[float, float, float, float, float, float]  # the five of the regression, and a bound of ln C
Run = tuple[int, int]  # the first of some samples, and their number


@inner
def _tricube(ratio: float) -> float:
    inside = max(1 - abs(ratio) ** 3, 0.0)
    return inside * inside * inside


@inner
def _solve(matrix: np.ndarray, vector: np.ndarray, size: int) -> None:
    """In place, from the lower triangle. A term that the others explain is left at zero."""
    for j in range(size):
        whole = matrix[j, j]
        for i in range(j, size):
            for k in range(j):
                matrix[i, j] -= matrix[i, k] * matrix[j, k]
        pivot = 1 / math.sqrt(matrix[j, j]) if matrix[j, j] > 1e-13 * whole else 0.0
        for i in range(j + 1, size):
            matrix[i, j] *= pivot
        matrix[j, j] = pivot
        for k in range(j):
            vector[j] -= matrix[j, k] * vector[k]
        vector[j] *= pivot
    for j in range(size - 1, -1, -1):
        for k in range(j + 1, size):
            vector[j] -= matrix[k, j] * vector[k]
        vector[j] *= matrix[j, j]


@inner
def _terms(samples: np.ndarray, i: np.uint64, node: Node) -> Terms:
    """Centred on the node, so that the intercept is the estimate. An index without a sign needs no check."""
    earlier = node[_TIME] - samples[_TIME, i]
    lower = node[_LOG_FLOW] - samples[_LOG_FLOW, i]
    sine = node[_SINE] - samples[_SINE, i]
    cosine = node[_COSINE] - samples[_COSINE, i]
    return -1.0, earlier, lower, sine, cosine, samples[_BOUND, i]


@inner_in_any_order
def _plus(sums: Terms, factor: float, terms: Terms) -> Terms:
    return (
        sums[0] + factor * terms[0],
        sums[1] + factor * terms[1],
        sums[2] + factor * terms[2],
        sums[3] + factor * terms[3],
        sums[4] + factor * terms[4],
        sums[5] + factor * terms[5],
    )


@inner_in_any_order
def _add_products(sums: np.ndarray, samples: np.ndarray, run: Run, node: Node, weights: np.ndarray) -> None:
    """The weighted products of every two terms, into the lower triangle. Tuples stay in the processor's registers."""
    level = time = flow = sine = cosine = bound = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for k in range(run[1]):
        terms = _terms(samples, np.uint64(run[0] + k), node)
        weight = weights[k]
        level = _plus(level, weight * terms[0], terms)
        time = _plus(time, weight * terms[1], terms)
        flow = _plus(flow, weight * terms[2], terms)
        sine = _plus(sine, weight * terms[3], terms)
        cosine = _plus(cosine, weight * terms[4], terms)
        bound = _plus(bound, weight * terms[5], terms)
    cell = 0
    triangle = level[:1] + time[:2] + flow[:3] + sine[:4] + cosine[:5] + bound
    for i in range(_SIZE):
        for j in range(i + 1):
            sums[i, j] += triangle[cell]
            cell += 1


@inner
def _mills_ratio(z: float) -> float:
    return _ROOT_TWO_OVER_PI * math.exp(-z * z / 2) / math.erfc(-z / 2**0.5) if z > -25 else -z - 1 / z


@inner
def _bounded_slopes(z: float, reach: float, scale: float) -> tuple[float, float, float, float, float]:
    """Derivatives of a censored row's log-likelihood: by z, by 1/σ, and minus the three second ones.

    z is the standardised bound in the row, and `reach` is the way from it to the other bound: ±∞, or a negative number.
    """
    if math.isinf(reach):
        side = 1.0 if reach < 0 else -1.0
        mills = _mills_ratio(side * z)
        return side * mills, 0.0, min(mills * (side * z + mills), 1.0), 0.0, 0.0
    lower = z + scale * reach
    mirrored = lower + z > 0
    near, far = (-lower, -z) if mirrored else (z, lower)
    at_near = _mills_ratio(near)
    density_ratio = math.exp((near * near - far * far) / 2)
    at_near /= max(1 - density_ratio * at_near / _mills_ratio(far), 1e-12)
    at_lower, at_upper = (at_near, at_near * density_ratio) if mirrored else (at_near * density_ratio, at_near)
    by_lower = at_lower * (at_lower - lower)
    by_upper = at_upper * (at_upper + z)
    by_both = -at_lower * at_upper
    curvature = min(max(by_lower + by_upper + 2 * by_both, 0.0), 1.0)
    return at_upper - at_lower, -at_lower * reach, curvature, (by_lower + by_both) * reach, by_lower * reach * reach


@inner
def _newton(
    theta: np.ndarray, moments: np.ndarray, samples: np.ndarray, run: Run, node: Node, weights: np.ndarray
) -> None:
    """Maximum likelihood in Olsen's parameters (β/σ, 1/σ), where it is concave. `run` holds the censored samples."""
    information = np.empty((_SIZE, _SIZE))
    step = np.empty(_SIZE)
    gradient = np.empty(_SIZE)
    seen = moments[0, 0]
    curvatures = np.zeros(run[1])
    for _ in range(60):
        for i in range(_SIZE):
            gradient[i] = 0.0
            for j in range(_SIZE):
                information[i, j] = moments[i, j]
                gradient[i] -= moments[max(i, j), min(i, j)] * theta[j]
        gradient[-1] += seen / theta[-1]
        information[-1, -1] += seen / theta[-1] ** 2
        for k in range(run[1]):
            if weights[k] == 0:
                continue
            z = 0.0
            terms = _terms(samples, np.uint64(run[0] + k), node)
            reach = samples[_REACH, run[0] + k]
            for i in range(_SIZE):
                z += theta[i] * terms[i]
            by_z, by_scale, curvature, mixed, scale_curvature = _bounded_slopes(z, reach, theta[-1])
            for i in range(_SIZE):
                gradient[i] += weights[k] * by_z * terms[i]
                information[-1, i] += weights[k] * mixed * terms[i]
            gradient[-1] += weights[k] * by_scale
            information[-1, -1] += weights[k] * (mixed * terms[-1] + scale_curvature)
            curvatures[k] = weights[k] * curvature
        _add_products(information, samples, run, node, curvatures)
        for i in range(_SIZE):
            step[i] = gradient[i]
        _solve(information, step, _SIZE)
        gain = 0.0
        damping = max(1.0, -2 * step[-1] / theta[-1])
        for i in range(_SIZE):
            gain += step[i] * gradient[i]
            theta[i] += step[i] / damping
        if gain < 1e-9 * max(seen, 1e-3) or theta[-1] > 1 / _SMALLEST_SIGMA:
            return


@inner
def _fit(
    samples: np.ndarray, runs: tuple[Run, Run], node: Node, weights: np.ndarray, work: np.ndarray, theta: np.ndarray
) -> None:
    """Olsen's parameters, into `theta`. `runs` and `weights` hold the uncensored and the censored apart."""
    moments = work[0]
    sums = work[1]
    factor = work[2]
    work[:2] = 0.0
    _add_products(moments, samples, runs[0], node, weights[0])
    _add_products(sums, samples, runs[1], node, weights[1])
    for i in range(_SIZE):
        for j in range(i + 1):
            factor[i, j] = sums[i, j] = sums[i, j] + moments[i, j]
    for i in range(_SIZE):
        theta[i] = -sums[-1, i]
    seen = moments[0, 0]
    total = sums[0, 0]
    _solve(factor, theta, _SIZE - 1)
    squares = 0.0
    theta[-1] = 1.0
    for i in range(_SIZE):
        squares += theta[i] * sums[-1, i]
    sigma = math.sqrt(max(squares / total, _SMALLEST_SIGMA**2))
    for i in range(_SIZE):
        theta[i] /= sigma
    if total > seen and sigma > _SMALLEST_SIGMA:
        _newton(theta, moments, samples, runs[1], node, weights[1])


@inner
def _first_above(samples: np.ndarray, first: int, stop: int, log_flow: float) -> int:
    while first < stop:
        middle = (first + stop) // 2
        first, stop = (first, middle) if samples[_LOG_FLOW, middle] > log_flow else (middle + 1, stop)
    return first


@inner
def _within(samples: np.ndarray, first: int, stop: int, log_flow: float, width: float) -> Run:
    first = _first_above(samples, first, stop, log_flow - width)
    return first, _first_above(samples, first, stop, log_flow + width) - first


@inner_in_any_order
def _weigh(samples: np.ndarray, run: Run, node: Node, widths: tuple[float, float, float], weights: np.ndarray) -> float:
    """Into `weights`. Returns how many samples have any."""
    per_year = 1 / widths[0]
    per_flow = 1 / widths[1]
    per_season = 1 / widths[2]
    inside = 0.0
    for k in range(run[1]):
        i = np.uint64(run[0] + k)
        earlier, lower = _terms(samples, i, node)[1:3]
        in_season = _tricube((earlier - np.rint(earlier)) * per_season)
        weight = in_season * _tricube(earlier * per_year) * _tricube(lower * per_flow)
        weights[k] = weight * samples[_COPIES, i]
        inside += samples[_COPIES, i] * (weight > 0)
    return inside


@inner
def _copy_near(samples: np.ndarray, parts: np.ndarray, time: float, years: float, near: np.ndarray) -> np.ndarray:
    """The samples within some years of a time, into `near`. Returns the ends of their two parts."""
    chosen = np.empty(parts[2] + 1, np.uint64)
    ends = np.zeros(3, np.int64)
    count = 0
    for part in range(2):
        for i in range(parts[part], parts[part + 1]):
            chosen[count] = i
            count += abs(samples[_TIME, i] - time) < years
        ends[part + 1] = count
    for row in range(len(samples)):
        for k in range(count):
            near[row, k] = samples[row, chosen[k]]
    return ends


@compiled
def _fit_sorted(
    samples: np.ndarray,
    parts: np.ndarray,
    times: np.ndarray,
    levels: np.ndarray,
    left_out: np.ndarray,
    edges: np.ndarray,
    needed: np.ndarray,
    windows: np.ndarray,
) -> np.ndarray:
    """`parts` are the ends of the uncensored and the censored samples. Each is sorted by flow, so a window is a run.

    `left_out` is the sample that each time ignores, or −1.
    """
    usual_years = windows[0]
    log_flows = windows[1]
    usual_season = windows[2]
    found = np.empty((2, len(times), levels.shape[1]))
    near = np.empty_like(samples)
    weights = np.empty((2, parts[2]))
    work = np.zeros((3, _SIZE, _SIZE))
    theta = np.empty(_SIZE)
    for row, time in enumerate(times):
        years = max(usual_years, 2 * usual_years - min(time - edges[0], edges[1] - time))
        sine = math.sin(2 * math.pi * time)
        cosine = math.cos(2 * math.pi * time)
        samples[_COPIES, left_out[row]] -= left_out[row] >= 0
        near_parts = _copy_near(samples, parts, time, years, near)
        for column, log_flow in enumerate(levels[row]):
            node = (time, log_flow, sine, cosine)
            growth = 1.0
            pool = near
            ends = near_parts
            for attempt in range(_MOST_WIDENINGS + 1):
                if attempt:
                    growth = 1.1 * growth
                    pool = samples
                    ends = parts
                # The window of the season widens with the others, until it holds the whole year.
                widths = (years * growth, log_flows * growth, min(usual_season * growth, 0.5))
                uncensored = _within(pool, ends[0], ends[1], log_flow, widths[1])
                censored = _within(pool, ends[1], ends[2], log_flow, widths[1])
                seen = _weigh(pool, uncensored, node, widths, weights[0])
                if seen + _weigh(pool, censored, node, widths, weights[1]) >= needed[0] and seen >= needed[1]:
                    break
            _fit(pool, (uncensored, censored), node, weights, work, theta)
            found[0, row, column] = theta[0] / theta[-1]
            found[1, row, column] = 1 / theta[-1]
        samples[_COPIES, left_out[row]] += left_out[row] >= 0
    return found


def _drawn(samples: np.ndarray, copies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The samples that have a copy, with a row for their copies, and the ends of the uncensored and the censored."""
    chosen = np.flatnonzero(copies > 0)
    drawn = np.empty((_COPIES + 1, len(chosen)))
    samples.take(chosen, axis=1, out=drawn[:_COPIES], mode="clip")  # in this mode it needs no buffer
    drawn[_COPIES] = copies[chosen]
    return drawn, np.array([0, np.count_nonzero(drawn[_REACH] == 0), len(chosen)])


class LocalRegressions:
    """Samples in the order that the fits need. It is found once, for all the resamples of a bootstrap.

    `samples` has the rows time, ln Q, sin, cos, a bound of ln C, and the way from that bound to the other, which is
    zero for an uncensored sample. `windows` are the half-widths in years, in ln Q and in season.
    """

    def __init__(self, samples: np.ndarray, windows: np.ndarray) -> None:
        self._order = np.lexsort([samples[_LOG_FLOW], samples[_REACH] != 0])
        self._samples = samples.take(self._order, axis=1)
        self._windows = windows

    def fit(
        self, times: np.ndarray, levels: np.ndarray, edges: np.ndarray, needed: np.ndarray, copies: np.ndarray
    ) -> np.ndarray:
        """The fitted ln C and σ at each time and each of its `levels` of ln Q.

        `needed` is how many samples must have weight, and how many uncensored ones. `copies` is how often a resample
        has drawn each sample.
        """
        drawn, parts = _drawn(self._samples, copies[self._order])
        return _fit_sorted(drawn, parts, times, levels, np.full(len(times), -1), edges, needed, self._windows)

    def left_out(self, edges: np.ndarray, needed: np.ndarray) -> np.ndarray:
        """The same at each sample, from all the others."""
        places = np.argsort(self._order)
        drawn, parts = _drawn(self._samples, np.ones_like(places))
        times = drawn[_TIME, places]
        levels = drawn[_LOG_FLOW, places].reshape(-1, 1)
        return _fit_sorted(drawn, parts, times, levels, places, edges, needed, self._windows)[..., 0]
