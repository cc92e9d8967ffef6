"""How far apart each two observations lie. That does not change while the lengths are fitted, so it is found once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrocore.stats.kernels import FARTHEST, Inputs, Term

Slopes = Callable[[np.ndarray], list[float]]


@dataclass(frozen=True, eq=False)
class PairGaps:
    """For one term with lengths. A covariance is symmetric, so each pair of different points stands once."""

    gaps: np.ndarray  # a row for each length: the distance for an exponential term, and its square for a smooth one
    variance_input: np.ndarray  # the sum of the two points'
    multiplier: np.ndarray | float  # the product of the two points' inputs that multiply the term

    @classmethod
    def of(cls, term: Term, inputs: Inputs, later: np.ndarray, earlier: np.ndarray) -> "PairGaps":
        gaps = np.zeros((len(term.lengths), len(later)))
        for row, name in enumerate(term.lengths):
            for axis in inputs[name].reshape(len(inputs[name]), -1).T:
                apart = axis[later] - axis[earlier]
                gaps[row] += np.abs(apart) if term.exponential else apart**2
        variance_input = inputs["variance input"][later] + inputs["variance input"][earlier]
        multiplier = inputs[term.times][later] * inputs[term.times][earlier] if term.times else 1.0
        return cls(gaps, variance_input, multiplier)

    def with_slopes(self, term: Term) -> tuple[np.ndarray, Slopes]:
        """Each pair's covariance, and a function from their weights to Σ weight · ∂covariance/∂parameter."""
        lengths = np.array(list(term.lengths.values()))
        per_gap = 1 / lengths if term.exponential else 3 / lengths**2
        distance = np.dot(per_gap, self.gaps)
        if not term.exponential:
            distance = np.sqrt(distance)
        exponent = 2 * np.log(term.spread) - np.minimum(distance, FARTHEST)
        if term.heteroscedasticity is not None:
            exponent += term.heteroscedasticity * self.variance_input
        decayed = self.multiplier * np.exp(exponent)
        covariance = decayed if term.exponential else decayed * (1 + distance)

        def slopes(weights: np.ndarray) -> list[float]:
            weighted = weights * covariance
            by_length = per_gap * np.dot(self.gaps, weighted if term.exponential else weights * decayed)
            by_heteroscedasticity = [] if term.heteroscedasticity is None else [weighted @ self.variance_input]
            return [2 * weighted.sum(), *by_length, *by_heteroscedasticity]

        return covariance, slopes
