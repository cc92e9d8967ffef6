"""The WRTDS surface of a trend: one for the whole record, or one on each side of a wall."""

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
        """As many samples as it has, drawn in blocks of days."""
        record = self.regressions.record
        sampled = record.sampled
        for _ in range(_MOST_DRAWS):
            chosen = np.empty(0, dtype=int)
            while len(chosen) < len(sampled):
                starts = random.integers(sampled[0] - BLOCK_DAYS + 1, sampled[-1] + 1, 32)
                firsts, stops = np.searchsorted(sampled, [starts, starts + BLOCK_DAYS])
                chosen = np.concatenate([chosen, *map(np.arange, firsts, stops)])
            chosen = chosen[: len(sampled)]
            if np.count_nonzero(np.bincount(chosen[record.quantified[chosen]])) >= wrtds.MIN_DETECTED / 2:
                return chosen
        raise InputError("Too few samples are detected to give a trend an interval. Add samples.")


Resample = tuple[np.ndarray | None, ...]  # for each side, the samples to fit; None for all


class Surfaces:
    def __init__(self, record: Record, wall: Day | None, windows: wrtds.Windows) -> None:
        self.record, self.years = record, decimal_years(record.days)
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

    def by_day(
        self, span: slice, resample: Resample = (None, None), steps_a_year: int = wrtds.STEPS_A_YEAR
    ) -> np.ndarray:
        """Concentration on each day of a span (rows), at each level of flow."""
        parts = []
        for side, chosen in zip(self.sides, resample, strict=False):
            own = slice(max(span.start, side.days.start), min(span.stop, side.days.stop))
            if own.start < own.stop:
                parts.append(self._on_days(side.regressions.surface(chosen, own, steps_a_year), own))
        return np.concatenate(parts)

    def whole_by_day(self) -> np.ndarray:
        return np.concatenate([self._on_days(side.whole, side.days) for side in self.sides])

    def _on_days(self, surface: wrtds.Surface, days: slice) -> np.ndarray:
        (row, later), nodes = wrtds.bracket(surface.times, self.years[days]), surface.concentration
        return nodes[row] * (1 - later[:, None]) + nodes[row + 1] * later[:, None]

    def at_own_flows(self, by_day: np.ndarray) -> np.ndarray:
        """From `whole_by_day`."""
        (column, higher), days = wrtds.bracket(self.levels, self.record.log_flow), np.arange(len(by_day))
        concentration = by_day[days, column] * (1 - higher) + by_day[days, column + 1] * higher
        return np.where(np.isnan(self.record.flow), np.nan, concentration)

    def table(self, span: slice) -> pd.DataFrame:
        """The nodes inside a span, by decimal year and flow."""
        parts = []
        for side in self.sides:
            if len(years := self.years[max(span.start, side.days.start) : min(span.stop, side.days.stop)]):
                surface = side.whole
                nodes = pd.DataFrame(surface.concentration, surface.times, np.exp(surface.levels))
                parts.append(nodes[(surface.times >= years[0]) & (surface.times <= years[-1])])
        return pd.concat(parts)
