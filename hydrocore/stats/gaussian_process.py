"""Gaussian-process regression along a series, where some values are known only by their bounds."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import scipy

from hydrocore.stats.bounds import Bounds, truncated_moments
from hydrocore.stats.kernels import Inputs, Term, at
from hydrocore.stats.long_covariance import LongCovariance
from hydrocore.stats.pair_gaps import PairGaps

MOST_EXACT = 700  # observations in one solve. Past this, each stretch is predicted from a selection
_OWN = 110  # of that selection, those inside the stretch
_MARGIN = 15  # and those on each side of it
_FEWEST_FAR = 40  # from elsewhere. A stretch gets two more for each point that it must fill
_MOST_FITTED = 240
_POINTS_AT_ONCE = 500
_ROWS_AMONG = 128
_JITTER = 1e-6
_SINGLE_JITTER = 1e-4


def _triangular_inverse(lower: np.ndarray) -> np.ndarray:
    """By halves. NumPy's products let other threads run, and SciPy's calls of LAPACK do not."""
    if len(lower) <= 64:
        return scipy.linalg.lapack.dtrtri(lower, lower=True)[0]
    half = len(lower) // 2
    inverse = np.zeros(lower.shape)
    inverse[:half, :half] = first = _triangular_inverse(lower[:half, :half])
    inverse[half:, half:] = second = _triangular_inverse(lower[half:, half:])
    inverse[half:, :half] = -second @ (lower[half:, :half] @ first)
    return inverse


def _site(bounds: Bounds, mean: np.ndarray | float, variance: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The value and precision of the noisy observation that would move this normal as the bounds do."""
    z = bounds.standardised(mean, np.sqrt(variance))
    # A bound far out in a tail is drawn in, where the site would be infinitely sharp or infinitely vague.
    z = z.standardised(np.maximum(z.lower - 8, 0) + np.minimum(z.upper + 8, 0))
    lower = np.where(np.isinf(z.upper), np.maximum(z.lower, -4), z.lower)
    shift, kept = truncated_moments(lower, np.where(np.isinf(z.lower), np.minimum(z.upper, 4), z.upper))
    shrink = np.clip(1 - kept, 1e-6, 1 - 1e-6)
    return mean + np.sqrt(variance) * shift / shrink, shrink / (variance * (1 - shrink))


@dataclass(frozen=True, eq=False)
class Observations:
    points: np.ndarray  # rising positions in the series
    values: np.ndarray
    bounds: Bounds
    site_variance: np.ndarray  # of the Gaussian site that stands in for a censored value; else 0

    @classmethod
    def of(cls, points: np.ndarray, bounds: Bounds) -> "Observations":
        """A censored value starts as what its bounds add to a standard normal, so a high limit says next to nothing."""
        censored = bounds.censored
        values = bounds.nominal.copy()
        site_variance = np.zeros(len(points))
        values[censored], precision = _site(bounds[censored], 0.0, 1.0)
        site_variance[censored] = 1 / precision
        return cls(points, values, bounds, site_variance)

    def keep(self, chosen: np.ndarray) -> "Observations":
        return Observations(self.points[chosen], self.values[chosen], self.bounds[chosen], self.site_variance[chosen])

    def factor(self, covariance: np.ndarray) -> np.ndarray:
        """The lower Cholesky factor of their covariance."""
        blurred = covariance.copy()
        np.fill_diagonal(blurred, covariance.diagonal() + self.site_variance + _JITTER)
        return np.linalg.cholesky(blurred)

    def inverse(self, covariance: np.ndarray) -> tuple[np.ndarray, float]:
        """The inverse of their covariance, and half the logarithm of its determinant."""
        factor = self.factor(covariance)
        whitening = _triangular_inverse(factor)
        return whitening.T @ whitening, float(np.log(factor.diagonal()).sum())

    def left_out(self, inverse: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and variance of each, as predicted from all the others."""
        return self._left_out(inverse.diagonal(), inverse @ self.values)

    def left_out_under(self, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The same, where the whole inverse is not needed."""
        whitening = _triangular_inverse(self.factor(covariance))
        return self._left_out(np.einsum("ij,ij->j", whitening, whitening), whitening @ self.values @ whitening)

    def _left_out(self, precision: np.ndarray, alpha: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.values - alpha / precision, np.maximum(1 / precision - self.site_variance, _JITTER)

    def with_outliers_blurred(self, covariance: Callable[[np.ndarray], np.ndarray], limit: float) -> "Observations":
        """A value over `limit` standard deviations from what its neighbours foretell is taken as that much less exact.

        `covariance` gives that of some points. A long series is judged a stretch at a time.
        """
        site_variance = self.site_variance.copy()
        stretches = 1 if len(self.points) <= MOST_EXACT else -(-len(self.points) // _MOST_FITTED)
        for rows in np.array_split(np.arange(len(self.points)), stretches):
            among = covariance(self.points[rows])
            own = self.keep(rows).after_propagation(among, rounds=2)
            mean, variance = own.left_out_under(among)
            site_variance[rows] += np.maximum((own.values - mean) ** 2 / limit**2 - variance, 0) * ~own.bounds.censored
        return replace(self, site_variance=site_variance)

    def after_propagation(self, covariance: np.ndarray, rounds: int = 4) -> "Observations":
        """With Gaussian sites that say of each censored value just what its bounds do (expectation propagation)."""
        if not (censored := self.bounds.censored).any():
            return self
        # What the exact values say of the censored ones is worked out once, so each round solves only for those.
        expected, left = self._given_exact(covariance)
        sites = self.keep(censored)
        sites = replace(sites, values=sites.values - expected, bounds=sites.bounds.standardised(expected))
        for _ in range(rounds):
            value, precision = _site(sites.bounds, *sites.left_out_under(left))
            # Neighbouring sites move at once, so each keeps a part of its old weight.
            new = 0.7 * precision
            old = 0.3 / sites.site_variance
            sites = replace(
                sites, values=(new * value + old * sites.values) / (new + old), site_variance=1 / (new + old)
            )
        values = self.values.copy()
        site_variance = self.site_variance.copy()
        values[censored] = sites.values + expected
        site_variance[censored] = sites.site_variance
        return replace(self, values=values, site_variance=site_variance)

    def _given_exact(self, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the covariance of the censored values, given the exact ones."""
        censored = self.bounds.censored
        exact = ~self.bounds.censored
        if not exact.any():
            return np.zeros(len(censored)), covariance
        factor = self.keep(exact).factor(covariance[np.ix_(exact, exact)])
        known = np.column_stack([self.values[exact], covariance[censored][:, exact].T])
        whitened = scipy.linalg.solve_triangular(factor, known, lower=True, check_finite=False)
        values = whitened[:, 0]
        between = whitened[:, 1:]
        return values @ between, covariance[censored][:, censored] - between.T @ between


@dataclass(frozen=True, eq=False)
class Process:
    terms: Mapping[str, Term]
    noise: Term  # independent from point to point

    @property
    def _all(self) -> list[Term]:
        return [*self.terms.values(), self.noise]

    def _with_parameters(self, values: np.ndarray) -> "Process":
        ends = np.cumsum([len(term.parameters) for term in self._all])
        *terms, noise = (t.with_parameters(v) for t, v in zip(self._all, np.split(values, ends[:-1]), strict=True))
        return Process(dict(zip(self.terms, terms, strict=True)), noise)

    def _linear(self, inputs: Inputs) -> np.ndarray:
        return np.column_stack([term.amplitude(inputs) for term in self.terms.values() if not term.lengths])

    def between(self, one: Inputs, other: Inputs, kind: type = np.float32) -> np.ndarray:
        """Single precision is twice as fast, and enough for a matrix that is not inverted."""
        rows, columns, nears = zip(*(term.factors(one, other) for term in self.terms.values()), strict=True)
        covariance: np.ndarray = np.hstack(rows).astype(kind) @ np.hstack(columns).T.astype(kind)
        for term, near in zip(self.terms.values(), nears, strict=True):
            if covariance[:, near].size:
                covariance[:, near] += term.covariance(one, at(other, near), kind)
        return covariance

    def among(self, inputs: Inputs) -> np.ndarray:
        size = len(inputs["variance input"])
        covariance = np.empty((size, size))
        for first in range(0, size, _ROWS_AMONG):
            rows = slice(first, first + _ROWS_AMONG)
            earlier = slice(rows.stop)
            covariance[rows, earlier] = self.between(at(inputs, rows), at(inputs, earlier), np.float64)
            covariance[:first, rows] = covariance[rows, :first].T
        covariance[np.diag_indices(size)] += self.noise.amplitude(inputs) ** 2
        return covariance

    def variance(self, inputs: Inputs) -> np.ndarray:
        return np.sum([term.amplitude(inputs) ** 2 for term in self._all], axis=0)

    def fitted(
        self, inputs: Inputs, observed: Observations, log_spread: float, heteroscedasticity_spread: float
    ) -> "Process":
        """The most probable parameters, under normal priors centred on this process's own."""
        if len(observed.points) > _MOST_FITTED:
            # Runs of three show how long the autocorrelation lasts, which evenly spaced ones cannot.
            starts = np.linspace(0, len(observed.points) - 3, _MOST_FITTED // 3).astype(int)
            observed = observed.keep(np.unique(starts[:, None] + np.arange(3)))
        inputs = at(inputs, observed.points)
        centre = np.concatenate([term.parameters for term in self._all])
        spread = np.concatenate(
            [
                [log_spread] * (1 + len(t.lengths)) + [heteroscedasticity_spread] * (t.heteroscedasticity is not None)
                for t in self._all
            ]
        )

        likelihood = Likelihood(self, inputs)

        def objective(steps: np.ndarray) -> tuple[float, np.ndarray]:
            negative_log, gradient = likelihood.negative_log(self._with_parameters(centre + spread * steps), observed)
            return negative_log + steps @ steps / 2, gradient * spread + steps

        process = self
        steps = np.zeros(len(centre))
        for _ in range(2 if observed.bounds.censored.any() else 1):
            if observed.bounds.censored.any():
                observed = observed.after_propagation(process.among(inputs))
            # A fixed number of steps, so that a change of units cannot move the point at which the search stops.
            limits = {"maxiter": 8, "ftol": 1e-12, "gtol": 1e-6}
            bounds = [(-8, 8)] * len(steps)
            steps = scipy.optimize.minimize(
                objective, steps, method="L-BFGS-B", jac=True, bounds=bounds, options=limits
            ).x
            process = self._with_parameters(centre + spread * steps)
        return process

    def draw(self, inputs: Inputs, count: int, random: np.random.Generator) -> np.ndarray:
        draws = random.standard_normal((len(inputs["variance input"]), count), dtype=np.float32)
        draws *= self.noise.amplitude(inputs).astype(np.float32)[:, None]
        linear = self._linear(inputs).astype(np.float32)
        draws += linear @ random.standard_normal((linear.shape[1], count), dtype=np.float32)
        for term in self.terms.values():
            if term.lengths:
                term.add_draws(draws, inputs, random)
        return draws


class Likelihood:
    """Of observations at fixed inputs, for any parameters of one process."""

    def __init__(self, process: Process, inputs: Inputs) -> None:
        size = len(inputs["variance input"])
        later, earlier = np.tril_indices(size, -1)
        self._inputs = inputs
        self._lower = later * size + earlier  # each pair's place in a flattened matrix
        self._gaps = {
            name: PairGaps.of(term, inputs, later, earlier) for name, term in process.terms.items() if term.lengths
        }

    def negative_log(self, process: Process, observed: Observations) -> tuple[float, np.ndarray]:
        """The negative log marginal likelihood, and its gradient in the parameters."""
        inputs = self._inputs
        curved = {name: gaps.with_slopes(process.terms[name]) for name, gaps in self._gaps.items()}
        linear = process._linear(inputs)
        covariance = linear @ linear.T  # only its lower triangle is completed, which is all that is read
        covariance.ravel()[self._lower] += sum(of_pairs for of_pairs, _ in curved.values())
        np.fill_diagonal(covariance, process.variance(inputs))
        inverse, half_log_determinant = observed.inverse(covariance)
        alpha = inverse @ observed.values
        weights = inverse - np.outer(alpha, alpha)  # twice the derivative by each covariance
        of_pairs = weights.ravel()[self._lower]
        of_linear = iter(np.sum(linear * (weights @ linear), axis=0))

        def of_variances(term: Term) -> np.ndarray:
            by_point = weights.diagonal() * term.amplitude(inputs) ** 2
            by_heteroscedasticity = [] if term.heteroscedasticity is None else [by_point @ inputs["variance input"]]
            return np.array([by_point.sum(), *np.zeros(len(term.lengths)), *by_heteroscedasticity])

        slopes = [
            curved[name][1](of_pairs) + of_variances(term) if term.lengths else [next(of_linear)]
            for name, term in process.terms.items()
        ]
        gradient = np.concatenate([*slopes, of_variances(process.noise)])
        return float(observed.values @ alpha / 2 + half_log_determinant), gradient


class Covariances:
    """Of a process between points of one series. A short series is not worth loading the compiler for."""

    def __init__(self, process: Process, inputs: Inputs, is_long: bool) -> None:
        self._process = process
        self._inputs = inputs
        self._noise = process.noise.amplitude(inputs) ** 2
        self._long = LongCovariance.of(process.terms.values(), inputs) if is_long else None

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        if self._long is None:
            return self._process.between(at(self._inputs, rows), at(self._inputs, columns))
        return self._long.between(rows, columns)

    def among(self, points: np.ndarray) -> np.ndarray:
        """A long series' is built in single precision, with enough added to the diagonal to outweigh the rounding."""
        if self._long is None:
            return self._process.among(at(self._inputs, points))
        covariance = self._long.between(points, points).astype(float)
        np.fill_diagonal(covariance, covariance.diagonal() * (1 + _SINGLE_JITTER) + self._noise[points])
        return covariance


@dataclass(frozen=True, eq=False)
class _Solve:
    """A stretch of the series, with the observations that predict it."""

    stretch: slice
    observed: Observations
    inverse: np.ndarray  # of their covariance


@dataclass(frozen=True, eq=False)
class Posterior:
    process: Process
    inputs: Inputs
    observed: Observations
    importance: np.ndarray  # of each observation, when only some can be used
    most: int = MOST_EXACT
    map: Callable[..., Iterable] = map  # or one that uses several cores

    @cached_property
    def unknown(self) -> np.ndarray:
        """The points that were not observed, or only within bounds."""
        exact = self.observed.points[~self.observed.bounds.censored]
        return np.setdiff1d(np.arange(len(self.inputs["variance input"])), exact, assume_unique=True)

    @cached_property
    def _covariances(self) -> Covariances:
        return Covariances(self.process, self.inputs, len(self.observed.points) > self.most)

    def _stretches(self) -> Iterator[tuple[slice, np.ndarray]]:
        points = self.observed.points
        length = len(self.inputs["variance input"])
        order = np.arange(len(points))
        if len(points) <= self.most:
            yield slice(0, length), order
            return
        keys = np.random.default_rng(0).exponential(size=len(points)) / self.importance
        for own in np.array_split(order, -(-len(points) // _OWN)):
            start = points[own[0]] if own[0] else 0
            stop = points[own[-1] + 1] if own[-1] < order[-1] else length
            rank = keys * (1 + np.abs(points - (start + stop) / 2) / 1000)
            rank[max(own[0] - _MARGIN, 0) : own[-1] + _MARGIN] = -1
            size = min(len(own) + 2 * _MARGIN + _FEWEST_FAR + 2 * (stop - start - len(own)), self.most)
            yield slice(start, stop), np.sort(np.argpartition(rank, size)[:size])

    @cached_property
    def _solves(self) -> list[_Solve]:
        solves = []
        for stretch, chosen in self._stretches():
            covariance = self._covariances.among(self.observed.points[chosen])
            observed = self.observed.keep(chosen).after_propagation(covariance)
            solves.append(_Solve(stretch, observed, observed.inverse(covariance)[0]))
        return solves

    def _runs(self, solve: _Solve) -> list[slice]:
        """Runs of a stretch's unknown points, as places among all of those."""
        start, stop = np.searchsorted(self.unknown, [solve.stretch.start, solve.stretch.stop])
        return [slice(first, min(first + _POINTS_AT_ONCE, stop)) for first in range(start, stop, _POINTS_AT_ONCE)]

    def _with_observed(self, solve: _Solve, run: slice) -> np.ndarray:
        return self._covariances.between(self.unknown[run], solve.observed.points)

    def _explained(
        self, solve: _Solve, alpha: np.ndarray, inverse: np.ndarray, run: slice
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean along a run, and the part of its variance that the observations explain."""
        between = self._with_observed(solve, run)
        return between @ alpha, np.einsum("ij,ij->i", between @ inverse, between)

    def _predicted(self, solve: _Solve, alphas: np.ndarray, run: slice) -> np.ndarray:
        return self._with_observed(solve, run) @ alphas

    def moments(self, progress: Callable[[float], object]) -> tuple[np.ndarray, np.ndarray]:
        """The mean and variance at every point. An observed point is predicted from the others."""
        variance = self.process.variance(self.inputs)
        mean = np.empty(len(variance))
        for solve in self._solves:
            progress(solve.stretch.start / len(mean))
            observed = solve.observed
            runs = self._runs(solve)
            alpha = solve.inverse @ observed.values
            explain = partial(self._explained, solve, alpha, solve.inverse.astype(np.float32))
            for run, (of_run, explained) in zip(runs, self.map(explain, runs), strict=True):
                mean[self.unknown[run]] = of_run
                variance[self.unknown[run]] -= explained
            inside = (observed.points >= solve.stretch.start) & (observed.points < solve.stretch.stop)
            own = observed.points[inside]
            left_out = observed.left_out(solve.inverse)
            mean[own] = left_out[0][inside]
            variance[own] = left_out[1][inside]
        return mean, np.maximum(variance, 0)

    def errors(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Joint draws of the truth less the mean at the `unknown` points, one a column.

        Each is a draw from the prior, less what would be predicted of it.
        """
        truth = self.process.draw(self.inputs, count, random)
        errors = truth[self.unknown]
        precision = np.float32 if len(self._solves) > 1 else float
        for solve in self._solves:
            seen = truth[solve.observed.points].astype(precision)
            blurred = np.flatnonzero(solve.observed.site_variance)
            blur = np.sqrt(solve.observed.site_variance[blurred, None])
            seen[blurred] += blur * random.standard_normal((len(blurred), count))
            alphas = (solve.inverse.astype(precision, copy=False) @ seen).astype(np.float32, copy=False)
            runs = self._runs(solve)
            for run, predicted in zip(runs, self.map(partial(self._predicted, solve, alphas), runs), strict=True):
                errors[run] -= predicted
        return errors
