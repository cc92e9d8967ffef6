"""Covariances between the points of a long series, compiled. Hundreds of matrices are built from the same inputs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hydrocore.stats.compiled import compiled_in_any_order, inner_in_any_order
from hydrocore.stats.kernels import Inputs, Term

_ONE = np.float32(1)
_TWO = np.float32(2)
_THREE = np.float32(3)
_FARTHEST = np.float32(20)
_HALVINGS = 4
_TAYLOR = tuple(np.float32(1 / order) for order in (6, 5, 4, 3, 2))
_SHRINK = np.float32(-(0.5**_HALVINGS))


@inner_in_any_order
def _decay(distance: np.float32) -> np.float32:
    """exp(−distance) within 2e-7. Unlike the library's, it can be worked out for eight points in one step."""
    small = _SHRINK * distance
    series = _ONE
    for factor in _TAYLOR:
        series = _ONE + series * small * factor
    less_one = series * small
    for _ in range(_HALVINGS):
        less_one *= _TWO + less_one
    return _ONE + less_one


@inner_in_any_order
def _gathered(values: np.ndarray, points: np.ndarray, origin: np.ndarray) -> np.ndarray:
    taken = np.empty((len(values), len(points)), np.float32)
    for row in range(len(values)):
        for k in range(len(points)):
            taken[row, k] = values[row, points[k]] - origin[row]
    return taken


@compiled_in_any_order
def _between(
    amplitudes: np.ndarray,
    places: np.ndarray,
    ends: np.ndarray,
    exponential: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    symmetric: bool,
) -> np.ndarray:
    # Single precision is kept by measuring places from a point nearby.
    origin = places[:, rows[len(rows) // 2]].copy()
    zero = np.zeros(len(amplitudes))
    row_places = _gathered(places, rows, origin)
    column_places = _gathered(places, columns, origin)
    row_amplitudes = _gathered(amplitudes, rows, zero)
    column_amplitudes = _gathered(amplitudes, columns, zero)
    found = np.empty((len(rows), len(columns)), np.float32)
    sums = np.zeros(len(columns), np.float32)
    squares = np.zeros(len(columns), np.float32)
    for i in range(len(rows)):
        count = min((i // 32 + 1) * 32, len(columns)) if symmetric else len(columns)
        for term in range(len(amplitudes)):
            amplitude = row_amplitudes[term, i]
            first = ends[term]
            stop = ends[term + 1]
            if first == stop:
                for k in range(count):
                    sums[k] += amplitude * column_amplitudes[term, k]
            elif exponential[term]:
                place = row_places[first, i]
                for k in range(count):
                    distance = min(abs(place - column_places[first, k]), _FARTHEST)
                    sums[k] += amplitude * column_amplitudes[term, k] * _decay(distance)
            else:
                for axis in range(first, stop):
                    place = row_places[axis, i]
                    for k in range(count):
                        apart = place - column_places[axis, k]
                        squares[k] += apart * apart
                for k in range(count):
                    distance = min(np.sqrt(_THREE * squares[k]), _FARTHEST)
                    sums[k] += amplitude * column_amplitudes[term, k] * (_ONE + distance) * _decay(distance)
                    squares[k] = 0
        for k in range(count):
            found[i, k] = sums[k]
            sums[k] = 0
    for i in range(len(rows) if symmetric else 0):
        for k in range(i):
            found[k, i] = found[i, k]
    return found


@dataclass(frozen=True, eq=False)
class LongCovariance:
    """What each term makes of every point, worked out once. The points are the columns."""

    amplitudes: np.ndarray  # a row for each term
    places: np.ndarray  # a row for each axis of each term, in its lengths
    ends: np.ndarray  # of each term's rows among the places
    exponential: np.ndarray

    @classmethod
    def of(cls, terms: Iterable[Term], inputs: Inputs) -> "LongCovariance":
        terms = list(terms)
        size = len(inputs["variance input"])
        places = [term.places(inputs).T if term.lengths else np.empty((0, size)) for term in terms]
        amplitudes = np.array([term.amplitude(inputs) for term in terms])
        ends = np.cumsum([0, *map(len, places)])
        return cls(amplitudes, np.ascontiguousarray(np.vstack(places)), ends, np.array([t.exponential for t in terms]))

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """In single precision, and without the noise."""
        return _between(self.amplitudes, self.places, self.ends, self.exponential, rows, columns, rows is columns)
