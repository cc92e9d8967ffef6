"""What part of the year a record covers, so that a part is never scaled up to the whole."""

import calendar
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.records.periods import runs, water_year_bounds

Months = tuple[int, int] | str | int | None  # the first and last month of a season

QUARTERS = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")
MOST_UNSEEN_DAYS = 2  # of a calendar month that still counts as covered; their load is left out
MOST_UNSEEN_DAYS_A_YEAR = 5
FEWEST_SEASONS = 1.5
_LEAP_YEAR = pd.date_range("2000-01-01", "2000-12-31")


@dataclass(frozen=True, eq=False)
class Coverage:
    """`weights` times daily loads add up to the load of a mean year, of a mean season, or of just the known days."""

    kind: Literal["year", "season", "days"]
    weights: np.ndarray
    months: tuple[int, ...]
    known_days: pd.DatetimeIndex

    @property
    def month_names(self) -> str:
        """Such as "May to October"."""
        inside = np.isin(np.arange(1, 13), self.months)
        shift = int(np.argmin(inside))  # so that a season across the new year stays in one piece
        names = np.roll(calendar.month_name[1:], -shift)
        spans = [dict.fromkeys((names[first], names[stop - 1])) for first, stop in runs(np.roll(inside, -shift))]
        return phrases.listing(" to ".join(span) for span in spans)

    @property
    def words(self) -> str:
        """What follows an amount in a sentence."""
        if self.kind == "days":
            first, last = (f"{day.day} {day:%B %Y}" for day in self.known_days[[0, -1]])
            days = phrases.count(len(self.known_days), "day")
            if (self.known_days[-1] - self.known_days[0]).days < len(self.known_days):
                return f"in the {days} from {first} to {last}"
            return f"on the {days} with flow between {first} and {last}"
        return "a year" if self.kind == "year" else f"a season, {phrases.during(self.month_names)}"

    @property
    def season(self) -> "Season | None":
        """Its months, if they are one run."""
        firsts = [month for month in self.months if (month - 2) % 12 + 1 not in self.months]
        return Season(firsts[0], (firsts[0] + len(self.months) - 2) % 12 + 1) if len(firsts) == 1 else None

    def total(self, daily: np.ndarray | pd.Series) -> float:
        return float(np.nan_to_num(np.asarray(daily, dtype=float)) @ self.weights)


def calendar_days(days: pd.DatetimeIndex) -> np.ndarray:
    """A number for each day of the calendar, with 29 February taken as the 28th."""
    numbers = np.asarray(days.month * 32 + days.day)
    return np.where(numbers == 2 * 32 + 29, 2 * 32 + 28, numbers)


def coverage_of(days: pd.DatetimeIndex, known: np.ndarray) -> Coverage:
    """Each day of the calendar counts once, as its mean over the years in which it is known."""
    numbers = calendar_days(days)
    years = np.bincount(numbers, known, 13 * 32)
    unseen = np.bincount(_LEAP_YEAR.month, years[calendar_days(_LEAP_YEAR)] == 0, 13)
    months = tuple(month for month in range(1, 13) if unseen[month] <= MOST_UNSEEN_DAYS)
    whole_year = unseen.sum() <= MOST_UNSEEN_DAYS_A_YEAR
    inside = known & (whole_year | np.isin(days.month, months))
    weights = inside * np.where(numbers == 2 * 32 + 28, 1.25, 1.0) / np.maximum(years[numbers], 1)
    if whole_year:
        return Coverage("year", weights, tuple(range(1, 13)), days[known])
    if inside.sum() >= max(FEWEST_SEASONS * weights.sum(), known.sum() / 2, 1):
        return Coverage("season", weights, months, days[known])
    return Coverage("days", known.astype(float), tuple(np.unique(days.month[known]).tolist()), days[known])


@dataclass(frozen=True)
class Season:
    """A run of months, which may cross the new year. It is named for the year in which it ends."""

    first: int
    last: int

    @classmethod
    def of(cls, months: Months) -> "Season | None":
        """From (3, 7), "3-7" or one month. Nothing gives None."""
        if months is None or (isinstance(months, str) and not months.strip()):
            return None
        parts = re.split(r"\s*(?:-|–|to)\s*", months.strip()) if isinstance(months, str) else np.ravel(months).tolist()
        if len(parts) not in (1, 2) or not all(re.fullmatch(r"0?[1-9]|1[0-2]", str(part)) for part in parts):
            raise InputError(
                f"{phrases.quoted(str(months))} is no season. Give its first and last month as numbers from 1 to 12, "
                "such as 3-7 for March to July."
            )
        return cls(int(parts[0]), int(parts[-1]))

    @property
    def months(self) -> tuple[int, ...]:
        return tuple((self.first - 1 + step) % 12 + 1 for step in range((self.last - self.first) % 12 + 1))

    @property
    def words(self) -> str:
        return " to ".join(dict.fromkeys(calendar.month_name[month] for month in (self.first, self.last)))

    @property
    def year_start(self) -> int:
        """The month that begins a year which holds the season whole, and has its name."""
        return self.first if self.first > self.last else 1

    def holds(self, days: pd.DatetimeIndex) -> np.ndarray:
        return np.asarray(days.month.isin(self.months))

    def length(self, year: int) -> int:
        return int(self.holds(pd.date_range(*water_year_bounds(year, self.year_start))).sum())


def quarters_of(moments: pd.DatetimeIndex | pd.Series) -> np.ndarray:
    """The place of each among the `QUARTERS`."""
    return np.asarray(pd.DatetimeIndex(moments).month % 12 // 3)
