"""The days on which a supply model runs, with their weather and samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.flow.drivers import completed_rain
from hydrocore.flow.filling import fill_flow
from hydrocore.loads.cautions import reverse_flow_cautions
from hydrocore.loads.estimators.rating import Curve, expected_concentrations, fit_curve
from hydrocore.loads.lq_equations import ferguson_factor
from hydrocore.loads.record import Record, make_record, require_mass, within
from hydrocore.records.cautions import SMALL_IMPACT, Caution
from hydrocore.records.periods import Day, decimal_years, parse_day, parse_span
from hydrocore.records.station import Station
from hydrocore.records.units import KG_A_DAY
from hydrocore.screening.analysis import analysis
from hydrocore.supply.equations import effective_rain
from hydrocore.supply.simulation import Weather

T_A_DAY = KG_A_DAY / 1000
LARGEST_VARIANCE = 10.0  # of ln L. A fit that scatters more is useless, and must not overflow
DRY_WEATHER_QUANTILE = 0.8
_SHORTEST_CUT_DAYS = 31  # rain that starts so little later is filled in, and the record is not cut
_LEAST_SHARE_WITH_RAIN = 0.5  # of the samples. With fewer, the rain record would cost more than it adds


@dataclass(frozen=True, eq=False)
class Period:
    record: Record
    weather: Weather
    has_rain: bool
    cautions: tuple[Caution, ...]

    @cached_property
    def fitted(self) -> Record:
        return self.record.keep(self.record.sampled < self.weather.fitted_days)

    @cached_property
    def curve(self) -> Curve:
        return fit_curve(self.fitted)

    @cached_property
    def curve_loads(self) -> np.ndarray:
        """The uncorrected L–Q curve of the fitted days, in t/d on every day."""
        return T_A_DAY * self.weather.flow * self.curve.concentration(self.record.log_flow)

    @cached_property
    def measured(self) -> np.ndarray:
        """The sampled loads in t/d, a non-detect's at its expected value below the limit."""
        return T_A_DAY * self.record.flow[self.record.sampled] * expected_concentrations(self.record, self.curve)

    @cached_property
    def mean_load(self) -> float:
        """Over the fitted days: measured where sampled, and by the corrected curve elsewhere."""
        loads = self.curve_loads * ferguson_factor(min(self.curve.fit.variance, LARGEST_VARIANCE))
        loads[self.record.sampled] = self.measured
        return float(loads[: self.weather.fitted_days].mean())


def _rainy_part(station: Station, key: str, flow: pd.Series) -> tuple[pd.Series, bool, list[Caution]]:
    """The flow cut to the rain record, if most samples lie inside that."""
    rain = station.rain.reindex(flow.index)
    days = station.samples(key).index.intersection(flow.index)
    if not rain.any() or rain[days].notna().mean() < _LEAST_SHARE_WITH_RAIN:
        text = "Rain was not measured over most of the samples, so the model runs with no rain term."
        return flow, False, [Caution("missing-rain", text)]
    part = flow.loc[rain.first_valid_index() : rain.last_valid_index()]
    cautions = []
    if len(flow) - len(part) <= _SHORTEST_CUT_DAYS:
        part = flow
    else:
        text = (
            f"The model runs only where rain was measured, {phrases.day(part.index[0])} to "
            f"{phrases.day(part.index[-1])}."
        )
        cautions.append(Caution("short-rain", text, SMALL_IMPACT))
    if missing := int(rain[part.index].isna().sum()):
        text = f"{phrases.count(missing, 'day')} without a rain record take the mean rain of their month."
        cautions.append(Caution("missing-rain", text))
    return part, True, cautions


def make_period(
    station: Station, constituent: str | None, start: Day | None, end: Day | None, fit_until: Day | None
) -> Period:
    require_mass(station, constituent, "A supply model")
    key = station.constituent(constituent)
    filled = fill_flow(station)
    flow, has_rain, cautions = _rainy_part(station, key, within(filled.daily["discharge_m3s"], parse_span(start, end)))
    record = make_record(station, key, flow, filled.filled[flow.index].to_numpy())
    fitted_days = len(flow) if fit_until is None else int((flow.index <= parse_day(fit_until, "end of the fit")).sum())
    if fitted_days <= record.sampled[0]:
        raise InputError(
            f"No sample comes before {fit_until}; the first is of {phrases.day(record.days[record.sampled[0]])}. "
            "Fit until a later day."
        )
    if record.flow_filled.any():
        cautions.append(Caution("filled-flow", f"Flow is filled on {phrases.count(record.flow_filled.sum(), 'day')}."))
    cautions += [each for each in filled.cautions_within(flow.index[0], flow.index[-1]) if each.code != "missing-flow"]
    cautions += reverse_flow_cautions(flow, station.reverse_flow.loc[flow.index[0] : flow.index[-1]])
    if open_days := int(flow.isna().sum()):
        days = phrases.count(open_days, "day has", "days have")
        text = f"{days} no flow. The store crosses them on interpolated flow."
        cautions.append(Caution("missing-flow", text))
    driving = np.where(flow.isna(), np.exp(record.log_flow), record.flow)
    rain = completed_rain(record.rain, record.days) * has_rain
    angle = 2 * np.pi * decimal_years(record.days)
    season = np.array([wave(turns * angle) for turns in (1, 2) for wave in (np.cos, np.sin)])
    typical = float(np.exp(np.median(record.log_flow[:fitted_days])))
    weather = Weather(driving, rain, effective_rain(rain), season, typical, fitted_days)
    return Period(record, weather, has_rain, (*record.cautions, *cautions))


@analysis()
def dry_weather_input(station: Station, constituent: str | None = None, delivery_ratio: float = 1.0) -> float:
    """Estimate P1 for solids: the mean of the sampled loads below their 80th percentile, over a delivery ratio.

    Parameters
    ----------
    station
        Needs flow and samples.
    constituent
        Such as ``"tp"``, in any usual spelling. Optional when the station has only one.
    delivery_ratio
        The share of the input that reaches the river, above 0 and up to 1.

    Returns
    -------
    float
        The input in t/d. Its attribute `cautions` has any cautions about the record.

    Examples
    --------
    >>> station = hc.demo_station("flashy")
    >>> tonnes_a_day = hc.dry_weather_input(station, "ss", delivery_ratio=0.8)

    References
    ----------
    Kawara, Morita and Ioki, on water quality and loads in the Asahi River.
    """
    if not 0 < delivery_ratio <= 1:
        raise InputError(f"The delivery ratio cannot be {delivery_ratio}. Give a share above 0 and up to 1.")
    loads = make_period(station, constituent, None, None, None).measured
    return float(loads[loads <= np.quantile(loads, DRY_WEATHER_QUANTILE)].mean() / delivery_ratio)
