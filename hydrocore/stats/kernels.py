"""Covariance functions built of named terms, with random functions drawn from them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

Inputs = Mapping[str, np.ndarray]  # by name: a value for each point, or a row of values
FARTHEST = 30.0  # in lengths. Correlations stop falling here, since numbers near underflow are slow
_WAVES = 160  # random Fourier features for a smooth term
_ROWS_AT_ONCE = 256  # whose draws stay in the processor's cache


@dataclass(frozen=True)
class Term:
    """One additive part of a random function.

    A smooth term is Matérn 3/2 over its inputs. An exponential one needs inputs that never fall from one point to the
    next. With no `lengths` a term is constant. `times` names an input that multiplies it. `heteroscedasticity` is
    the rate at which its spread grows with the input named "variance input".
    """

    spread: float
    lengths: Mapping[str, float] = field(default_factory=dict)
    exponential: bool = False
    times: str | None = None
    heteroscedasticity: float | None = None

    @property
    def parameters(self) -> list[float]:
        return [
            *np.log([self.spread, *self.lengths.values()]),
            *([] if self.heteroscedasticity is None else [self.heteroscedasticity]),
        ]

    def with_parameters(self, values: np.ndarray) -> "Term":
        spread, *lengths = np.exp(values[: 1 + len(self.lengths)]).tolist()
        heteroscedasticity = None if self.heteroscedasticity is None else float(values[-1])
        return replace(
            self,
            spread=spread,
            lengths=dict(zip(self.lengths, lengths, strict=True)),
            heteroscedasticity=heteroscedasticity,
        )

    def amplitude(self, inputs: Inputs) -> np.ndarray:
        if self.times and self.heteroscedasticity is None:
            return self.spread * inputs[self.times]
        amplitude = self.spread * np.exp((self.heteroscedasticity or 0.0) * inputs["variance input"])
        return amplitude * inputs[self.times] if self.times else amplitude

    def places(self, inputs: Inputs) -> np.ndarray:
        """A row for each point, in the term's lengths. The inputs of an exponential term add up to one clock."""
        scaled = np.column_stack([inputs[name] / length for name, length in self.lengths.items()])
        return scaled.sum(axis=1, keepdims=True) if self.exponential else scaled

    def covariance(self, one: Inputs, other: Inputs, kind: type) -> np.ndarray:
        """Of a term with lengths, in the given kind of float. The matrix is large, so it is changed in place."""
        origin = self.places(at(one, slice(1)))  # single precision is kept by measuring from a point nearby
        rows = self.places(one) - origin
        columns = self.places(other) - origin
        if self.exponential:
            covariance = rows.astype(kind) - columns.T.astype(kind)
            np.negative(np.abs(covariance, out=covariance), out=covariance)
            np.exp(np.clip(covariance, -FARTHEST, 0, out=covariance), out=covariance)
        else:
            # 3·|a − b|² = −6·a·b + 3·|a|² + 3·|b|², as one product of matrices.
            rows = np.column_stack([-6 * rows, 3 * np.sum(rows**2, axis=1), np.ones(len(rows))])
            columns = np.column_stack([columns, np.ones(len(columns)), 3 * np.sum(columns**2, axis=1)])
            covariance = rows.astype(kind) @ columns.T.astype(kind)
            np.sqrt(np.clip(covariance, 0, FARTHEST**2, out=covariance), out=covariance)
            decay = np.negative(covariance)
            covariance += 1
            covariance *= np.exp(decay, out=decay)
        covariance *= self.amplitude(one).astype(kind)[:, None]
        covariance *= self.amplitude(other).astype(kind)
        return covariance

    def factors(self, one: Inputs, other: Inputs) -> tuple[np.ndarray, np.ndarray, slice]:
        """Thin matrices A and B, and the points of `other` for which A·Bᵀ is zero, and is not their covariance.

        A term with no lengths is such a product everywhere. So is an exponential term, for the points that lie before
        or after all of `one`, since exp(−(c − a)) = exp(−(c − b))·exp(−(b − a)).
        """
        rows = self.amplitude(one)[:, None]
        columns = self.amplitude(other)[:, None]
        if not self.lengths:
            return rows, columns, slice(0)
        if not self.exponential:
            return rows[:, :0], columns[:, :0], slice(len(columns))
        own = self.places(one)
        others = self.places(other)
        near = slice(*others[:, 0].searchsorted([own.min(), own.max()]))
        to_edges = np.hstack([own - own.min(), own.max() - own])
        from_edges = np.hstack([own.min() - others, others - own.max()])
        rows = rows * np.exp(-np.minimum(to_edges, FARTHEST))
        columns = columns * np.exp(-np.clip(from_edges, 0, FARTHEST))
        columns[near.start :, 0] = 0
        columns[: near.stop, 1] = 0
        return rows, columns, near

    def add_draws(self, total: np.ndarray, inputs: Inputs, random: np.random.Generator) -> None:
        """Add a random function of a term with lengths to each column of `total`, whose rows are the points."""
        amplitude = self.amplitude(inputs).astype(np.float32)[:, None]
        count = total.shape[1]
        scaled = self.places(inputs)
        if self.exponential:
            chains = _markov_chains(scaled[:, 0], count, random)
            for rows in _blocks(len(total)):
                total[rows] += amplitude[rows] * chains[rows]
            return
        # The spectrum of Matérn 3/2 is Student's t with three degrees of freedom.
        frequencies = random.standard_normal((scaled.shape[1], _WAVES)) * np.sqrt(3 / random.chisquare(3, _WAVES))
        weights = random.standard_normal((2 * _WAVES, count), dtype=np.float32) / np.float32(np.sqrt(_WAVES))
        for rows in _blocks(len(total)):
            phases = (scaled[rows] @ frequencies).astype(np.float32)
            total[rows] += (amplitude[rows] * np.hstack([np.cos(phases), np.sin(phases)])) @ weights


def _blocks(length: int) -> Iterator[slice]:
    return (slice(first, first + _ROWS_AT_ONCE) for first in range(0, length, _ROWS_AT_ONCE))


def _markov_chains(clock: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """Unit variance, with the correlation exp(−|difference on the clock|).

    The series is cut into blocks that step forward together. Each then takes on what the one before it leaves.
    """
    size = math.isqrt(len(clock)) + 1
    rho = np.pad(np.exp(-np.diff(clock, prepend=-np.inf)), (0, size**2 - len(clock))).astype(np.float32)
    # Uniform steps are quicker to draw than normal ones, and add up to the same.
    chains = random.random((size**2, count), dtype=np.float32)
    chains -= 0.5
    chains *= np.sqrt(12 * (1 - rho**2))[:, None]
    chains[0] = random.standard_normal(count)
    blocks = chains.reshape(size, size, count)
    rho = rho.reshape(size, size, 1)
    for step in range(1, size):
        blocks[:, step] += rho[:, step] * blocks[:, step - 1]
    kept = np.cumprod(rho, axis=1, dtype=float)
    kept = np.where(kept > 1e-6, kept, 0).astype(np.float32)
    for block in range(1, size):
        blocks[block] += kept[block] * blocks[block - 1, -1]
    return chains[: len(clock)]


def at(inputs: Inputs, points: np.ndarray | slice) -> Inputs:
    return {name: values[points] for name, values in inputs.items()}
