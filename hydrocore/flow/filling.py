"""One entry point for both fillers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.flow import bridged, restored, yoshida
from hydrocore.flow.balance import water_balance
from hydrocore.flow.drivers import Drivers, FlowEstimate, drivers_of
from hydrocore.flow.evapotranspiration import Given
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import DEFAULT_YEAR_START, YearStart, parse_year_start
from hydrocore.records.result import Result
from hydrocore.records.seasons import Coverage, Season, coverage_of
from hydrocore.records.station import Station
from hydrocore.records.units import Variable, mm_a_day
from hydrocore.screening.analysis import analysis
from hydrocore.stats.exponential_smoothing import exponential_sum

FILLERS = {"tank": "Tank model, bridged", "yoshida": "Published (Yoshida)"}
MEASURED = "measured"
FLOW_FILLED = "flow filled"
MISSING = "missing"
# Each kind of weak day: how wrong its flow may be beyond its interval, as a share, and what is said of it.
_WEAK_DAYS = {
    "interpolated": (
        0.2,
        "in short gaps had no rain or neighbouring gauge to fill from, and took an interpolated flow.",
    ),
    "without_rain": (0.2, "of filled flow had no rain measured either, and took the month's mean."),
    "beyond_gaugings": (0.2, "of filled flow fell before the first gauging or after the last."),
    "between_gaugings": (
        0.6,
        "lie between spot gaugings, so their floods are unknown. They take the gaugings' mean for their season, which "
        "holds only if the visits were made in all weathers. Add rain or a nearby gauge.",
    ),
    "unknown_season": (
        1.0,
        "lie in a season whose flow was never measured. They are filled from the seasons on each side, with a wide "
        "interval. Add rain or a nearby gauge.",
    ),
    "incomplete": (0.1, "of sub-daily flow had hours with no reading. Such a day counts as measured."),
}


@dataclass(frozen=True, eq=False)
class FilledFlow(Result):
    """Daily flow with its gaps filled.

    Attributes
    ----------
    method
        The filler's name.
    daily
        By date: discharge_m3s, and source, which is "measured", "flow filled" or "missing".
    parts
        Tables of what was fitted, by title.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    method: str
    daily: pd.DataFrame = field(repr=False)
    parts: Mapping[str, pd.DataFrame] = field(repr=False)
    cautions: tuple[Caution, ...]
    _days: pd.DataFrame = field(repr=False)  # also modelled, log_error, rain, and the flags of weak days
    _model_cautions: tuple[Caution, ...] = field(repr=False)
    _correlation_days: float = field(repr=False)
    _area_km2: float | None = field(repr=False)
    _year_start: YearStart = field(repr=False)

    @property
    def filled(self) -> pd.Series:
        return self.daily["source"] == FLOW_FILLED

    @property
    def filled_from(self) -> pd.Series:
        """By date, what gave a filled day its flow, in words. The other days have no value."""
        return self._days["filled_from"].where(self.filled)

    @property
    def between_gaugings(self) -> pd.Series:
        """By date, whether a day has only the mean of spot gaugings for its flow."""
        return self._days["between_gaugings"]

    @property
    def is_whole(self) -> bool:
        """Whether every day's flow was measured."""
        return bool((self.daily["source"] == MEASURED).all())

    @property
    def of_unknown_season(self) -> pd.Series:
        """By date, whether a day has only a mean flow, because its season was never measured."""
        return self._days["unknown_season"]

    @property
    def shared_log_error(self) -> pd.Series:
        """By date, the standard deviation of an error in ln flow that all such days share."""
        return self._days["shared_log_error"]

    @property
    def modelled(self) -> pd.Series:
        """What the filler gives on every day, the measured ones too."""
        return self._days["modelled"]

    def with_caution(self, caution: Caution) -> "FilledFlow":
        return replace(self, cautions=(caution, *self.cautions), _model_cautions=(caution, *self._model_cautions))

    def cautions_within(
        self, first: pd.Timestamp | None = None, last: pd.Timestamp | None = None, season: Season | None = None
    ) -> list[Caution]:
        """About the filling of those days alone."""
        days = self._days.loc[first:last]
        coverage = coverage_of(days.index, (days["source"] != MISSING).to_numpy())
        days = days[season.holds(days.index)] if season else days
        of_model = self._model_cautions if (days["source"] == FLOW_FILLED).any() else ()
        return [*_gap_cautions(days, coverage), *of_model]

    def water_balance(self, year_start: YearStart | None = None) -> pd.DataFrame:
        """Rain, flow and evapotranspiration, for each year that rain and flow nearly cover.

        Parameters
        ----------
        year_start
            The first day of the water year, as a month (4) or as ``"MM-DD"``. By default it is that of the filling.

        Returns
        -------
        DataFrame
            By water year: the three depths in mm, the runoff ratio, and whether the balance is plausible.
        """
        if self._area_km2 is None or self._days["rain"].isna().all():
            raise InputError("A water balance needs rain and the catchment area. Add them on the Station page.")
        year_start = self._year_start if year_start is None else year_start
        return water_balance(self.daily["discharge_m3s"], self.filled, self._days["rain"], self._area_km2, year_start)

    def error_factors(
        self, days: pd.DatetimeIndex, exponent: float, draws: int, random: np.random.Generator
    ) -> np.ndarray:
        """Equally likely factors on (flow ** exponent) for these filled days, one realisation a row."""
        kept = np.exp(-1 / self._correlation_days)
        noise = random.standard_normal((draws, len(days) + 1))
        noise[:, 1:] *= np.sqrt(1 - kept**2)
        noise = exponential_sum(noise, kept)[:, 1:]
        spread = np.minimum(exponent * self._days.loc[days, "log_error"].to_numpy(), 2.5)
        return np.exp(spread * noise - spread**2 / 2)


def estimate_flow(
    drivers: Drivers, method: str, year_start: YearStart, evapotranspiration: Given = None
) -> FlowEstimate:
    if method == "yoshida":
        return yoshida.fill(drivers, year_start, evapotranspiration)
    if drivers.measured[drivers.first :].all():
        return FlowEstimate(drivers.flow, np.full(len(drivers.flow), np.nan), np.zeros(len(drivers.flow)), 1.0)
    return bridged.fill(drivers)


def _runoff_cautions(drivers: Drivers) -> list[Caution]:
    both = drivers.measured & np.isfinite(drivers.rain)
    if not (drivers.area_km2 and both.any() and np.nanmean(drivers.rain) > 0):
        return []
    ratio = drivers.flow[both].mean() * mm_a_day(drivers.area_km2) / np.nanmean(drivers.rain)
    if ratio > 1:
        excess = (
            f"There is more runoff than rain: {phrases.figure(ratio)} times as much. Check the area and the units, "
            "and whether the rain gauge stands for the catchment."
        )
        return [Caution("more-runoff-than-rain", excess)]
    return []


def _gap_cautions(days: pd.DataFrame, coverage: Coverage) -> list[Caution]:
    """`days` has the source of each day's flow, and a flag for each kind of weak day."""
    cautions: list[Caution] = []
    open_days = (days["source"] == MISSING).to_numpy()
    if coverage.kind == "season" and not days.index.month.isin(coverage.months).all():
        text = f"Flow is known only from {coverage.month_names}. The rest of the year is unknown, and is in no total."
        cautions.append(Caution("seasonal-gauge", text))
        open_days = open_days & days.index.month.isin(coverage.months)
    if open_days.any():
        gaps = (
            f"{phrases.count(open_days.sum(), 'day is', 'days are')} left without flow, and missing from the totals. "
            f"To fill such days, add rain or a neighbouring gauge that overlaps {bridged.FEWEST_GAUGINGS} gaugings."
        )
        # Gauges often fail in floods, so the other years may not stand for the missing days.
        cautions.append(Caution("missing-flow", gaps, open_days.mean() / 2, days.index[open_days]))
    if count := int(days["unseen_flood"].sum()):
        text = (
            f"The gauge missed or cut off the floods of {phrases.count(count, 'day')}. They are restored from the "
            "river's flow-duration curve, and the interval allows for that."
        )
        cautions.append(Caution("unseen-floods", text, 1.0, days.index[days["unseen_flood"]]))
    for flag, (weight, what) in _WEAK_DAYS.items():
        if count := int(days[flag].sum()):
            text = f"{phrases.count(count, 'day')} {what}"
            cautions.append(
                Caution(f"{flag.replace('_', '-')}-flow", text, weight * count / len(days), days.index[days[flag]])
            )
    return cautions


def _fill(station: Station, method: str, year_start: YearStart, evapotranspiration: Given) -> FilledFlow:
    drivers = drivers_of(station)
    floods = restored.floods(station).reindex(drivers.days)
    is_flood = floods["flow"].notna().to_numpy()
    drivers = drivers.hiding(is_flood)
    estimate = estimate_flow(drivers, method, year_start, evapotranspiration)
    measured = drivers.measured
    season = restored.unknown_season(station, drivers.days, np.where(measured, drivers.flow, estimate.flow))
    is_unknown = np.isfinite(season) & ~is_flood
    estimate = estimate.overruled(is_flood, floods["flow"].to_numpy(), restored.FROM_DURATION_CURVE)
    estimate = estimate.overruled(is_unknown, season, restored.FROM_OTHER_SEASONS)
    shared_error = np.select([is_flood, is_unknown], [floods["log_error"], restored.SEASON_LOG_ERROR])
    flow = np.where(measured, station.flow.reindex(drivers.days), estimate.flow)
    filled = ~measured & np.isfinite(flow)
    days = pd.DataFrame(
        {
            "discharge_m3s": flow,
            "source": np.select([measured, filled], [MEASURED, FLOW_FILLED], MISSING),
            "filled_from": estimate.source,
            "modelled": estimate.modelled,
            "log_error": estimate.log_error,
            "shared_log_error": np.hypot(shared_error, restored.errors_of_factors(station, drivers.days)),
            "unseen_flood": is_flood,
            "unknown_season": is_unknown,
            "rain": drivers.rain,
            "interpolated": filled & np.isnan(estimate.modelled) & ~is_flood & ~is_unknown,
            "without_rain": filled & drivers.rain_known & np.isnan(drivers.rain),
            "beyond_gaugings": filled
            & ~(np.maximum.accumulate(measured) & np.maximum.accumulate(measured[::-1])[::-1]),
            "between_gaugings": filled & (estimate.source == bridged.SPOT_GAUGINGS),
            "incomplete": drivers.days.isin(station.incomplete_days(Variable.DISCHARGE)) & ~is_flood,
        },
        drivers.days,
    ).iloc[drivers.first :]
    return FilledFlow(
        method,
        days[["discharge_m3s", "source"]],
        estimate.parts,
        (),
        days,
        (*_runoff_cautions(drivers), *estimate.cautions),
        estimate.correlation_days,
        station.site.area_km2,
        year_start,
    )


@analysis()
def fill_flow(
    station: Station,
    method: str = "tank",
    *,
    year_start: YearStart = DEFAULT_YEAR_START,
    evapotranspiration: Given = None,
) -> FilledFlow:
    """Give a flow to every day that can have one. Measured values are kept as they are.

    Parameters
    ----------
    station
        Needs flow. Long gaps also need rain or a neighbouring gauge.
    method
        ``"tank"``, or ``"yoshida"`` for the published method, which needs rain and the catchment area.
    year_start
        The first day of the water year, as a month (4) or as ``"MM-DD"``.
    evapotranspiration
        For Yoshida's filler, in place of its fitted curve: a yearly total in mm, or twelve values in mm/d.

    Returns
    -------
    FilledFlow
        Daily flow in m³/s, with the source of each value.

    Examples
    --------
    >>> station = hc.demo_station("farmland")
    >>> daily = hc.fill_flow(station).daily

    References
    ----------
    Yoshida, Murakami, Yoshikawa and Fujihara, doi:10.24514/00001648.
    """
    require_choice("filling method", method, FILLERS)
    choices = (parse_year_start(year_start), repr(evapotranspiration))
    if method != "yoshida" and evapotranspiration is not None:
        raise InputError('Only the method "yoshida" takes evapotranspiration. Choose it, or leave the value out.')
    key = ("filled", method, *(choices if method == "yoshida" else ()))
    filled = station.derived(key, lambda: _fill(station, method, year_start, evapotranspiration))
    return replace(filled, daily=filled.daily.copy(), cautions=tuple(filled.cautions_within()), _year_start=year_start)
