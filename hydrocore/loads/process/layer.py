"""One fitted process, over the points at which its inputs are known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrocore.loads.process.priors import HETEROSCEDASTICITY_SPREAD, LOG_SPREAD
from hydrocore.loads.record import ignore_progress
from hydrocore.scheduling import on_free_cores
from hydrocore.stats import censored
from hydrocore.stats.bounds import Bounds, expected_value
from hydrocore.stats.gaussian_process import MOST_EXACT, Covariances, Observations, Posterior, Process
from hydrocore.stats.kernels import Inputs

_OUTLYING_SPREADS = 3.0  # one spill must not raise the loads of every year
_MOST_WITHIN_DAYS = 200  # samples in one solve where steps are short, so that cost grows in step with length
TAILS = 8  # degrees of freedom: real errors have heavier tails than normal ones


@dataclass(frozen=True, eq=False)
class Layer:
    """All values are roots of concentration. A sampled point has what the other samples say of it."""

    points: np.ndarray  # on the timeline
    bounds: Bounds  # of the samples among them
    posterior: Posterior
    scale: float
    mean: np.ndarray
    spread: np.ndarray

    @property
    def sampled(self) -> np.ndarray:
        """As places among the points."""
        return self.posterior.observed.points

    @property
    def misses(self) -> np.ndarray:
        """Each sample less its estimate from the others."""
        return expected_value(self.bounds.standardised(self.mean[self.sampled]), self.spread[self.sampled])

    @property
    def log_scores(self) -> np.ndarray:
        """How well each sample is foretold by the others, as a log density."""
        spread = np.maximum(self.spread[self.sampled], 1e-9)
        return -np.log(spread) - (TAILS + 1) / 2 * np.log1p((self.misses / spread) ** 2 / TAILS)

    def errors(self, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """The points that are not known exactly, and joint draws of their errors, one a column."""
        return self.points[self.posterior.unknown], self.posterior.errors(count, random) * np.float32(self.scale)


def fit_layer(
    prior: Process,
    inputs: Inputs,
    points: np.ndarray,
    sampled: np.ndarray,
    bounds: Bounds,
    expected: np.ndarray,
    progress: Callable[[float], object] = ignore_progress,
    log_spread: float = LOG_SPREAD,
    robust: bool = False,
) -> Layer:
    """`expected` is the prior mean in standard deviations. With no `log_spread`, the prior's constants stay."""
    overall = censored.fit(np.ones((len(sampled), 1)), bounds)
    scale = max(overall.sigma, 0.01 * bounds.nominal.mean())
    centre = overall.coefficients[0] + scale * (expected - expected[sampled].mean())
    seen = Observations.of(sampled, bounds.standardised(centre[sampled], scale))
    if robust:
        among = Covariances(prior, inputs, len(sampled) > MOST_EXACT).among
        seen = seen.with_outliers_blurred(among, _OUTLYING_SPREADS)
    process = prior.fitted(inputs, seen, log_spread, HETEROSCEDASTICITY_SPREAD) if log_spread else prior
    most = _MOST_WITHIN_DAYS if "first flush" in inputs else MOST_EXACT
    posterior = Posterior(process, inputs, seen, np.exp(inputs["flow"][sampled] / 2), most, on_free_cores)
    mean, variance = posterior.moments(progress)
    return Layer(points, bounds, posterior, scale, centre + scale * mean, scale * np.sqrt(variance))
