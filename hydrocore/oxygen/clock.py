"""A logger's stamps as moments in UTC."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from hydrocore.errors import InputError
from hydrocore.oxygen.daylight_saving import clock_changes, in_summer_time
from hydrocore.records.cautions import Caution
from hydrocore.records.series import Series
from hydrocore.records.site import Site, parse_timezone

TEMPERATURE_PEAK_HOURS = (1, 8)  # after solar noon


def offset_name(seconds: int) -> str:
    return f"UTC{'−' if seconds < 0 else '+'}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"


def _offsets(zone: dt.tzinfo, year: int) -> list[int]:
    """In January and July. The lesser is standard time."""
    offsets = (dt.datetime(year, month, 1, tzinfo=zone).utcoffset() or dt.timedelta() for month in (1, 7))
    return [int(offset.total_seconds()) for offset in offsets]


class Clock:
    """Built from the oxygen record. `offset` is local standard time, in which windows start at midnight."""

    def __init__(self, series: Series, site: Site, required: bool) -> None:
        self.zone = None if site.timezone is None else parse_timezone(site.timezone)
        self.offset, self.known = 0, True
        self.cautions: list[Caution] = []
        self.solar, self._sources = series.solar_time, set(series.sources)
        self._saving: ZoneInfo | None = None
        self._solar_offset = None if site.longitude is None else round(240 * site.longitude)
        if series.solar_time:
            self.offset, self.known = self._solar_offset or 0, site.longitude is not None
            self.words = "The stamps are in mean solar time, as their column says, and are shown so."
            return
        self._read_zone(series, site, required)
        self._heed_daylight_saving(series)

    def _heed_daylight_saving(self, series: Series) -> None:
        stated = series.utc_offsets is not None
        changes = [each for each in clock_changes(series) if stated or not each.fits(self.zone)]
        if not changes:
            return
        change = next((each for each in changes if each.rule), changes[0])
        seen = (
            f"The hour from {change.start:%H:%M} on {change.start:%Y-%m-%d} is "
            f"{'repeated' if change.repeated else 'skipped'}"
        )
        if change.rule is None:
            text = (
                f"{seen}, so the logger's clock may have been set back. An hour's error can halve or double the rates."
            )
            text = f"{text} Check the clock, or exclude the days on one side."
            self.cautions.append(Caution("clock-set-back", text, 0.3))
            return
        self._saving, self.zone = change.rule, dt.timezone(dt.timedelta(seconds=self.offset))
        winter = f", and its winter time is taken as {offset_name(self.offset)}" if self.known else ""
        self.words = f"The stamps are read with daylight saving{winter}."
        remedy = "To be sure, give the logger's zone by name, such as America/Chicago."
        text = (
            f"{seen}, so the clock follows daylight saving. Its summer stamps are moved back an hour{winter}. {remedy}"
        )
        self.cautions.append(Caution("daylight-saving", text, 0.1))

    @property
    def solar_lead(self) -> int | None:
        """The seconds by which mean solar time is ahead of this clock, if that is known."""
        if self.solar:
            return 0
        return self._solar_offset - self.offset if self.known and self._solar_offset is not None else None

    def _read_zone(self, series: Series, site: Site, required: bool) -> None:
        year = pd.Timestamp(series.times[0]).year
        if self.zone is not None:
            self.offset = min(_offsets(self.zone, year))
        if series.utc_offsets is not None:
            if series.utc_offsets.any():
                self.offset = int(series.utc_offsets.min())
            elif self.zone is None and site.longitude is not None:
                self.offset = 3600 * round(site.longitude / 15)
            self.zone = self.zone or dt.timezone(dt.timedelta(seconds=int(series.utc_offsets.min())))
            self.words = f"The stamps state their offset from UTC. Times are shown in {offset_name(self.offset)}."
        elif self.zone is None:
            if required:
                raise InputError(
                    f"The stamps in {series.sources[0]} state no time zone, and an hour's error can halve or "
                    "double K2. Enter "
                    "the logger's zone, or pass --timezone: America/Denver if its clock follows daylight "
                    "saving, else -07:00."
                )
            self.zone, self.known, self.words = (
                dt.UTC,
                False,
                "The time zone is unknown, so oxygen and the measured light are taken to share a clock.",
            )
        elif self._localised(series).isna().any():
            self.zone, self.words = (
                dt.timezone(dt.timedelta(seconds=self.offset)),
                f"The stamps are read as {offset_name(self.offset)}.",
            )
            text = (
                f"Some stamps fall in the hour that {site.timezone} skips in spring, so the clock is taken to stay "
                "on standard time."
            )
            self.cautions.append(Caution("standard-time", text))
        else:
            saving = ", with its daylight saving" if len(set(_offsets(self.zone, year))) > 1 else ""
            self.words = (
                f"The stamps are read as {site.timezone}{saving}. Times are shown in {offset_name(self.offset)}."
            )

    def _localised(self, series: Series) -> pd.DatetimeIndex:
        stamps = pd.DatetimeIndex(series.times)
        # Of two readings with one stamp in the repeated hour, the first is in summer time.
        return stamps.tz_localize(self.zone, ambiguous=~stamps.duplicated(), nonexistent="NaT")

    def readings(self, series: Series) -> tuple[np.ndarray, np.ndarray]:
        """Seconds on the local standard clock, and values."""
        if series.solar_time:
            return series.seconds - (self.solar_lead or 0), series.values
        shift: np.ndarray | int = 0
        if self._saving and (self._sources & set(series.sources) or clock_changes(series)):
            shift = 3600 * in_summer_time(series, self._saving)
        if series.utc_offsets is not None:
            return series.seconds - series.utc_offsets + self.offset - shift, series.values
        if self.zone is None or self._saving:
            return series.seconds - shift, series.values
        moments = self._localised(series)
        real = ~moments.isna()
        return moments[real].as_unit("s").asi8 + self.offset, series.values[real]


def timing_cautions(lags: pd.Series) -> list[Caution]:
    """`lags` are the hours by which water temperature peaks after solar noon."""
    peak = float(np.angle(np.exp(2j * np.pi * lags.dropna() / 24).sum()) * 24 / (2 * np.pi))
    if not lags.count() or TEMPERATURE_PEAK_HOURS[0] <= peak <= TEMPERATURE_PEAK_HOURS[1]:
        return []
    text = (
        f"Check the clock: water temperature peaks {abs(peak):.1f} hours {'after' if peak > 0 else 'before'} solar "
        "noon, and should peak 1 to 8 hours after it. The time zone or the sign of the longitude may be wrong, and the "
        "rates with it."
    )
    return [Caution("clock-error", text, 0.5)]
