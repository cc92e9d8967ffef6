"""What a filler works from, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import scipy

from hydrocore.errors import InputError
from hydrocore.records.cautions import Caution
from hydrocore.records.daily import calendar, without_stray_dates
from hydrocore.records.station import Station
from hydrocore.records.units import Variable

LONGEST_OVERHANG_DAYS = 366  # rain that runs on for longer is another period, not a gap at the end
WARM_UP_DAYS = 365


@dataclass(frozen=True, eq=False)
class Drivers:
    """Consecutive days, NaN where a value is missing. Days before `first` only warm the stores up."""

    days: pd.DatetimeIndex
    flow: np.ndarray
    rain: np.ndarray
    temperature: np.ndarray
    neighbour: np.ndarray
    area_km2: float | None
    latitude: float | None
    first: int = 0

    @property
    def measured(self) -> np.ndarray:
        return np.isfinite(self.flow)

    @property
    def rain_known(self) -> np.ndarray:
        """Days around which enough rain was measured to drive a model. A few missing days are borne."""
        measured = np.isfinite(self.rain)
        inside = np.maximum.accumulate(measured) & np.maximum.accumulate(measured[::-1])[::-1]
        return inside & (scipy.ndimage.uniform_filter1d(measured.astype(float), 15, mode="nearest") > 0.5)

    @property
    def complete_rain(self) -> np.ndarray:
        return completed_rain(self.rain, self.days)

    def hiding(self, hidden: np.ndarray) -> "Drivers":
        return replace(self, flow=np.where(hidden, np.nan, self.flow))


@dataclass(frozen=True, eq=False)
class FlowEstimate:
    """A filler's flow for every day, NaN where it has none."""

    flow: np.ndarray
    modelled: np.ndarray  # the same before it is tied to the measurements
    log_error: np.ndarray  # the standard deviation of ln flow
    correlation_days: float  # of that error
    parts: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()
    source: np.ndarray | str = "a model of base flow and storm flow"  # of each day's flow, in words

    def overruled(self, days: np.ndarray, flow: np.ndarray, source: str) -> "FlowEstimate":
        """With this flow on these days. Its error is one that they all share, and so none of a single day."""
        return replace(
            self,
            flow=np.where(days, flow, self.flow),
            log_error=np.where(days, 0, self.log_error),
            source=np.where(days, source, self.source),
        )


def completed_rain(rain_mm: np.ndarray, days: pd.DatetimeIndex) -> np.ndarray:
    """With each missing day at its month's mean."""
    rain = pd.Series(rain_mm, days)
    return rain.fillna(rain.groupby(days.month).transform("mean")).fillna(rain.mean()).fillna(0).to_numpy()


def measured_flow(station: Station) -> pd.Series:
    station.require_answers(Variable.DISCHARGE)
    if station.flow.empty:
        for question in station.questions:
            if question.withholds_flow:
                raise question.refusal()
        raise InputError(
            "The station has no flow. Add a file with a date column and a discharge, such as discharge_m3s."
        )
    return station.flow


def _span(station: Station) -> tuple[pd.Timestamp, pd.Timestamp]:
    """From the first measured flow to the last, and on through blank rows or a short overhang that can be filled."""
    flow = measured_flow(station)
    first = flow.index[0]
    last = flow.index[-1]
    spans = [without_stray_dates(series).span for series in station.of(Variable.DISCHARGE)]
    rows = pd.Timestamp(min(span[0] for span in spans)), pd.Timestamp(max(span[1] for span in spans))
    overhang = pd.Timedelta(days=LONGEST_OVERHANG_DAYS)
    for days in (station.rain.index, station.daily(Variable.NEIGHBOUR_DISCHARGE).index):
        if len(days) and days[0] <= flow.index[-1] and days[-1] >= flow.index[0]:
            first = min(first, days[0] if days[0] >= rows[0] - overhang else rows[0])
            last = max(last, days[-1] if days[-1] <= rows[1] + overhang else rows[1])
    return first, last


def drivers_over(station: Station, first: pd.Timestamp, last: pd.Timestamp) -> Drivers:
    rain = station.rain.index
    warm_up = min(max((first - rain[0]).days, 0), WARM_UP_DAYS) if len(rain) else 0
    days = calendar(first - pd.Timedelta(days=warm_up), last)
    variables = (Variable.DISCHARGE, Variable.RAIN, Variable.AIR_TEMPERATURE, Variable.NEIGHBOUR_DISCHARGE)
    flow, fallen, temperature, neighbour = (station.daily(variable).reindex(days).to_numpy() for variable in variables)
    # No filler models reverse flow. To them a day of it is a day without runoff.
    return Drivers(
        days, np.maximum(flow, 0), fallen, temperature, neighbour, station.site.area_km2, station.site.latitude, warm_up
    )


def drivers_of(station: Station) -> Drivers:
    return drivers_over(station, *_span(station))
