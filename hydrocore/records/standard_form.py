"""What a standard limits, as agencies write it: each day, or a statistic over a window of days."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError

LONGEST_WINDOW_DAYS = 3 * 366
_WRITTEN = re.compile(
    r"(?:(?P<days>\d{1,4})[- ]?d(?:ays?)? (?:(?P<geomean>geomean|geometric mean)|(?P<mean>mean|average)"
    r"|p(?P<short>\d\d?)|(?P<long>\d\d?)(?:st|nd|rd|th) percentile))?|each day"
)
_MINIMUM = re.compile(r"\bmin(?:imum)?\b")


@dataclass(frozen=True)
class StandardForm:
    statistic: str = "day"  # or "mean", "geomean" or "percentile"
    window_days: int = 1
    percentile: int = 90
    is_minimum: bool = False
    of_daily_minima: bool = False  # and not of daily means

    @classmethod
    def of(cls, text: str | None) -> "StandardForm":
        """From words such as "30-day geomean", "30-day p90", "7-day mean minimum" or "minimum"."""
        plain, minima = _MINIMUM.subn("", str(text or "").casefold())
        found = _WRITTEN.fullmatch(" ".join(plain.replace(",", " ").split()))
        if not found or not 1 <= int(found["days"] or 1) <= LONGEST_WINDOW_DAYS or found["short"] in ("0", "00"):
            raise InputError(
                f'{phrases.quoted(text)} is no form of a standard. Write it like "30-day geomean", "4-day mean" or '
                '"30-day p90", with a window of up to three years. Add "minimum" if values must stay above it.'
            )
        if not found["days"]:
            return cls(is_minimum=bool(minima))
        statistic = "geomean" if found["geomean"] else "mean" if found["mean"] else "percentile"
        return cls(statistic, int(found["days"]), int(found["short"] or found["long"] or 90), bool(minima))

    @property
    def words(self) -> str:
        """Such as "30-day geometric mean"."""
        ending = "th" if 10 < self.percentile < 14 else {1: "st", 2: "nd", 3: "rd"}.get(self.percentile % 10, "th")
        names = {"mean": "mean", "geomean": "geometric mean", "percentile": f"{self.percentile}{ending} percentile"}
        if self.statistic == "day":
            return ""
        return f"{self.window_days}-day {names[self.statistic]}{' of daily minima' * self.of_daily_minima}"

    @property
    def side(self) -> str:
        return "under" if self.is_minimum else "over"

    def judged(self, daily: pd.DataFrame) -> pd.DataFrame:
        """The statistic of the window that ends on each day. Half of a window's days must be known."""
        if self.statistic == "day":
            return daily
        values = daily.asfreq("D")
        values = np.log(values.clip(lower=1e-30)) if self.statistic == "geomean" else values
        windows = values.rolling(self.window_days, min_periods=(self.window_days + 1) // 2)
        found = windows.quantile(self.percentile / 100) if self.statistic == "percentile" else windows.mean()
        return (np.exp(found) if self.statistic == "geomean" else found).reindex(daily.index).where(daily.notna())

    def fails(self, values: np.ndarray, standard: float) -> np.ndarray:
        """A measured day at the standard must not cross it by the rounding of single precision."""
        limit = np.float64(standard)
        return values < limit * 0.99999 if self.is_minimum else values > limit * 1.00001
