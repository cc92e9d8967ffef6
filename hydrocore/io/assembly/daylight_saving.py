"""What a file's stamps show of daylight saving. All stamps here are seconds since 1970, as the file writes them."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from hydrocore.records.spacing import HOUR

# One zone for each of the common rules, and for each local hour at which Europe changes.
_RULES = (
    *("America/New_York", "Europe/Berlin", "Europe/London", "Europe/Helsinki", "Australia/Sydney"),
    *("Pacific/Auckland", "America/Santiago", "America/Mexico_City", "Asia/Jerusalem", "America/Sao_Paulo"),
)
_MONTHS_OF_CHANGE = (2, 3, 4, 9, 10, 11)
_HOURS_OF_CHANGE = (23, 0, 1, 2, 3)
_HOURS_AROUND = np.array([-3, -2, -1, 1, 2, 3])  # in which a logger that runs has readings too


@dataclass(frozen=True)
class ClockChange:
    start: pd.Timestamp  # of the hour, on the logger's clock
    repeated: bool  # or else skipped
    rule: ZoneInfo | None  # a zone that changes its clocks in this very hour

    def fits(self, zone: dt.tzinfo | None) -> bool:
        middle = self.start + pd.Timedelta(minutes=30)
        if self.repeated:
            return middle.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward") is pd.NaT
        return middle.tz_localize(zone, ambiguous=True, nonexistent="NaT") is pd.NaT

    @property
    def words(self) -> str:
        what = "repeated" if self.repeated else "skipped"
        return f"hour from {self.start:%H:%M} on {self.start:%Y-%m-%d} is {what}"


def standard_offset(zone: dt.tzinfo, stamp: float) -> int:
    """Seconds east of UTC in the winter of that stamp's year."""
    year = pd.Timestamp(stamp, unit="s").year
    offsets = (dt.datetime(year, month, 1, tzinfo=zone).utcoffset() or dt.timedelta() for month in (1, 7))
    return int(min(offsets).total_seconds())


def _rows_by_hour(stamps: np.ndarray) -> tuple[int, np.ndarray]:
    """The first hour, and the rows in each hour from then on."""
    hours = stamps.astype(np.int64) // HOUR
    return int(hours.min()), np.bincount(hours - hours.min())


def _odd_hours(stamps: np.ndarray) -> list[tuple[int, bool]]:
    """Lone hours of the night that have twice the rows of the hours around them, or none; and which it is."""
    first, rows = _rows_by_hour(stamps)
    margin = _HOURS_AROUND.max()
    odd = np.flatnonzero((rows[1:-1] == 0) & (rows[:-2] > 0) | (rows[1:-1] > 1.4 * rows[:-2])) + 1
    odd = odd[(odd >= margin) & (odd < len(rows) - margin) & np.isin((first + odd) % 24, _HOURS_OF_CHANGE)]
    around = rows[odd[:, None] + _HOURS_AROUND]
    is_lone = (np.ptp(around, axis=1) == 0) & (around[:, 0] > 0)
    return [(first + at, bool(rows[at])) for at in odd[is_lone].tolist()]


def clock_changes(stamps: np.ndarray) -> list[ClockChange]:
    """Any repeated hour, and a skipped one if some country changed its clocks just then."""
    found = []
    for hour, repeated in _odd_hours(stamps):
        change = ClockChange(pd.Timestamp(hour * HOUR, unit="s"), repeated, None)
        if change.start.month not in _MONTHS_OF_CHANGE:
            continue
        rule = next((zone for zone in map(ZoneInfo, _RULES) if change.fits(zone)), None)
        if repeated or rule:
            found.append(ClockChange(change.start, repeated, rule))
    return found


def _wall_times(stamps: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(stamps.astype(np.int64).view("datetime64[s]"))


def runs_through_skipped_hour(stamps: np.ndarray, zone: dt.tzinfo) -> bool:
    """Whether a logger wrote in an hour that this zone skips. One such bottle is only a slip of the pen."""
    if not isinstance(zone, ZoneInfo):
        return False
    first, rows = _rows_by_hour(stamps)
    hours = np.flatnonzero(rows)
    middles = _wall_times((first + hours + 0.5) * HOUR)
    skipped = hours[middles.tz_localize(zone, ambiguous=np.ones(len(hours), bool), nonexistent="NaT").isna()]
    return any(np.count_nonzero(rows[max(hour - 12, 0) : hour + 12]) >= 4 for hour in skipped)


def wall_clock_offsets(stamps: np.ndarray, zone: dt.tzinfo) -> np.ndarray:
    """For each stamp, the zone's seconds east of UTC. In a repeated hour, a stamp's first rows are of summer."""
    times = _wall_times(stamps)
    if not isinstance(zone, ZoneInfo):
        return np.full(len(stamps), standard_offset(zone, stamps[0]))
    is_summer = np.ones(len(stamps), dtype=bool)
    repeated = np.flatnonzero(times.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna())
    alike = pd.Series(stamps[repeated]).groupby(stamps[repeated])
    is_summer[repeated] = alike.cumcount() < alike.transform("size") / 2
    moments = times.tz_localize(zone, ambiguous=is_summer, nonexistent="shift_forward")
    return moments.tz_localize(None).as_unit("s").asi8 - moments.as_unit("s").asi8
