"""Where a series' readings came from. This is its lasting identity, whatever it is called and whatever joins it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Origin:
    """One column of one table. Each array has a value for each of its rows, in the order of the file."""

    source: str
    column: str
    cells: pd.Series  # the text as the file holds it, by line
    stamps: np.ndarray  # seconds since 1970 as the file writes them, and NaN for a row with no date
    seconds: np.ndarray  # the same moments on the station's clock
    ids: np.ndarray  # as in `Series.ids`. Rows that repeat one reading share its id

    @property
    def key(self) -> tuple[str, str]:
        return self.source, self.column

    @cached_property
    def _order(self) -> np.ndarray:
        return np.argsort(self.stamps, kind="stable")

    @cached_property
    def _ordered_stamps(self) -> np.ndarray:
        return self.stamps[self._order]

    @cached_property
    def largest_shift(self) -> float:
        """The most seconds by which the station's clock differs from the file's."""
        return float(np.nanmax(np.abs(self.seconds - self.stamps)))

    def rows_stamped(self, first: float, last: float) -> np.ndarray:
        """The rows from one stamp to another, both included, in the order of time."""
        start = self._ordered_stamps.searchsorted(first)
        stop = self._ordered_stamps.searchsorted(last, "right")
        return self._order[start:stop]
