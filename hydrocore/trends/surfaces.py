"""The WRTDS surface of a trend: one for the whole record, or one on each side of a wall."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.estimators import wrtds
from hydrocore.loads.record import Record
from hydrocore.records.periods import Day, decimal_years, parse_day

BLOCK_DAYS = 200
_MOST_DRAWS = 200


@dataclass(frozen=True, eq=False)
class _Side:
    days: slice
    regressions: wrtds.Regressions

    @cached_property
    def whole(self) -> wrtds.Surface:
        return self.regressions.surface(None, self.days)

    def resample(self, random: np.random.Generator) -> np.ndarray:
        """How often each sample is drawn, when as many as it has are drawn in blocks of days."""
        record = self.regressions.record
        sampled = record.sampled
        is_quantified = record.quantified
        for _ in range(_MOST_DRAWS):
            steps = np.zeros(len(sampled) + 1, dtype=int)  # in the number of copies, from one sample to the next
            wanted = len(sampled)
            while wanted:
                starts = random.integers(sampled[0] - BLOCK_DAYS + 1, sampled[-1] + 1, 32)
                firsts, stops = np.searchsorted(sampled, [starts, starts + BLOCK_DAYS])
                drawn_so_far = np.minimum(np.cumsum(stops - firsts), wanted)  # the last block is cut short
                np.add.at(steps, firsts, 1)
                np.add.at(steps, firsts + np.diff(drawn_so_far, prepend=0), -1)
                wanted -= drawn_so_far[-1]
            copies = np.cumsum(steps[:-1])
            if np.count_nonzero(copies * is_quantified) >= wrtds.MIN_DETECTED / 2:
                return copies
        raise InputError("Too few samples are detected to give a trend an interval. Add samples.")

    def shared_days(self, span: slice) -> slice:
        return slice(max(span.start, self.days.start), min(span.stop, self.days.stop))

    def on_nodes(self, times: np.ndarray, span: slice, weights: np.ndarray) -> np.ndarray:
        """Weights by day and level, moved to the nodes between which each of its own days is interpolated."""
        own = self.shared_days(span)
        moved = np.zeros((len(weights), len(times), weights.shape[-1]))
        row, later = wrtds.bracket(times, self.regressions.years[own])
        for on_nodes, by_day in zip(moved, weights[:, own.start - span.start :][:, : len(row)], strict=True):
            np.add.at(on_nodes, row, by_day * (1 - later[:, None]))
            np.add.at(on_nodes, row + 1, by_day * later[:, None])
        return moved


Resample = tuple[np.ndarray | None, ...]  # for each side, the copies of each sample; None for one of each
ALL_SAMPLES: Resample = (None, None)


class Surfaces:
    def __init__(self, record: Record, wall: Day | None, windows: wrtds.Windows) -> None:
        self.record = record
        self.years = decimal_years(record.days)
        self.has_narrow_seasons = windows.window_season < wrtds.SEASON
        if wall is None:
            self.sides = [_Side(slice(0, len(record.days)), wrtds.Regressions(record, windows=windows))]
            return
        first_after = int(record.days.searchsorted(last := parse_day(wall, "wall"), side="right"))
        before = record.sampled < first_after
        if (fewest := min(before.sum(), (~before).sum())) < wrtds.MIN_SAMPLES:
            raise InputError(
                f"A wall after {phrases.day(last)} leaves {phrases.count(fewest, 'sample')} on one side, and each side "
                f"needs {wrtds.MIN_SAMPLES}. Move the wall, or remove it."
            )
        needed = min(wrtds.NEEDED, 0.75 * fewest)
        self.sides = [
            _Side(slice(0, first_after), wrtds.Regressions(record.keep(before), needed, windows)),
            _Side(slice(first_after, len(record.days)), wrtds.Regressions(record.keep(~before), needed, windows)),
        ]

    @property
    def levels(self) -> np.ndarray:
        """Of ln Q."""
        return self.sides[0].regressions.levels

    def resample(self, random: np.random.Generator) -> Resample:
        return tuple(side.resample(random) for side in self.sides)

    def weighted_sums(
        self, spans: Sequence[slice], weights: Sequence[np.ndarray], steps_a_year: int
    ) -> Callable[[Resample], np.ndarray]:
        """A function that fits a resample, and sums its concentrations under each span's weights by day and level.

        The sums are linear in the nodes, so the weights move there once, and no replicate is worked out by day.
        """
        parts = {}
        for number, side in enumerate(self.sides):
            own = side.shared_days(slice(spans[0].start, spans[-1].stop))
            if own.start < own.stop:
                times = side.regressions.times(own, steps_a_year)
                on_nodes = [side.on_nodes(times, *each) for each in zip(spans, weights, strict=True)]
                parts[number] = own, np.array(on_nodes)

        def sums(resample: Resample) -> np.ndarray:
            of_sides = []
            for number, (own, on_nodes) in parts.items():
                surface = self.sides[number].regressions.surface(resample[number], own, steps_a_year)
                of_sides.append(np.tensordot(on_nodes, surface.concentration))
            return np.sum(of_sides, axis=0)

        return sums

    def whole_by_day(self) -> np.ndarray:
        """Concentration on each day (rows), at each level of flow."""
        parts = []
        for side in self.sides:
            row, later = wrtds.bracket(side.whole.times, self.years[side.days])
            nodes = side.whole.concentration
            parts.append(nodes[row] * (1 - later[:, None]) + nodes[row + 1] * later[:, None])
        return np.concatenate(parts)

    def at_own_flows(self, by_day: np.ndarray) -> np.ndarray:
        """From `whole_by_day`."""
        column, higher = wrtds.bracket(self.levels, self.record.log_flow)
        days = np.arange(len(by_day))
        concentration = by_day[days, column] * (1 - higher) + by_day[days, column + 1] * higher
        return np.where(np.isnan(self.record.flow), np.nan, concentration)

    def table(self, span: slice) -> pd.DataFrame:
        """The nodes inside a span, by decimal year and flow."""
        parts = []
        for side in self.sides:
            if len(years := self.years[side.shared_days(span)]):
                surface = side.whole
                nodes = pd.DataFrame(surface.concentration, surface.times, np.exp(surface.levels))
                parts.append(nodes[(surface.times >= years[0]) & (surface.times <= years[-1])])
        return pd.concat(parts)
