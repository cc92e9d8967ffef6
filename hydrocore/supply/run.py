"""A supply model's run over a station's record, with all that is needed to judge it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.record import within
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import DEFAULT_YEAR_START, Day, YearStart, parse_span, water_years
from hydrocore.records.result import Result
from hydrocore.supply import scoring
from hydrocore.supply.models import MODELS, Values
from hydrocore.supply.parameters import BOUNDS
from hydrocore.supply.period import Period
from hydrocore.supply.scenario import Scenario, run_scenario

UNDETERMINED_LOG_ERROR = 1.0  # a positive parameter known no better than to a factor of e
UNDETERMINED_EXPONENT_ERROR = 0.5
NEARLY_EMPTY = 0.02  # of the mean store
TRENDING = 0.5  # the change over the fitted period, of the mean store
UNUSUAL_YEAR_FLOW = 1.8  # times the fitted period's mean, or that much less
_CLEARLY_WORSE = 1.1  # times the L–Q curve's error
_OVERFLOWING_LOAD = 1e30  # t/d. Far past any river, and still safe to square
_OVERFLOWING_STORE = 1e40  # t
_WRONG_BY = 2  # given parameters that miss the sampled load by this factor are those of another river


@dataclass(frozen=True, eq=False)
class SupplyRun(Result):
    """A supply model's run over a station's record.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    model
        The model's name.
    daily
        By date: load_kg as simulated, corrected_kg, store_kg at the day's end, and the inputs.
    parameters
        By name, in t, m³/s, mm and days: symbol, value, standard_deviation and status.
    factor
        Ferguson's bias correction.
    log_error, validation_log_error
        The root mean square error of ln L on the fitted samples, and on the later ones (NaN without any).
    curve_log_errors
        The same two for the L–Q curve.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    constituent: str
    model: str
    daily: pd.DataFrame = field(repr=False)
    parameters: pd.DataFrame = field(repr=False)
    factor: float
    log_error: float
    validation_log_error: float
    curve_log_errors: tuple[float, float]
    cautions: tuple[Caution, ...]
    _period: Period = field(repr=False)
    _all_days: pd.DataFrame = field(repr=False)

    @property
    def values(self) -> dict[str, float]:
        return self.parameters["value"].to_dict()

    def within(self, start: Day | None = None, end: Day | None = None) -> "SupplyRun":
        """The same run, with the days of a period alone.

        Parameters
        ----------
        start, end
            The first and last day to report.

        Returns
        -------
        SupplyRun
            Its scores, `by_year` and `scenario` are still those of the whole run.
        """
        return replace(self, daily=self.daily.loc[within(self.daily["load_kg"], parse_span(start, end)).index])

    def by_year(self, year_start: YearStart = DEFAULT_YEAR_START) -> pd.DataFrame:
        """Loads and scores for each water year.

        Parameters
        ----------
        year_start
            The first day of the water year, as a month (4) or as ``"MM-DD"``.

        Returns
        -------
        DataFrame
            By year: its role, loads in kg, the scores, and its flow over the fitted period's mean.
        """
        period = self._period
        daily = self._all_days
        years = water_years(daily.index, year_start)
        loads = np.nan_to_num(daily["load_kg"].to_numpy()) / 1000
        usual = period.weather.flow[daily["fitted"]].mean()
        rows = []
        for year in np.unique(years):
            days = years == year
            samples = years[period.record.sampled] == year
            ratio = period.weather.flow[days].mean() / usual
            fitted = daily["fitted"][days]
            rows.append(
                {
                    "year": year,
                    "role": _role(fitted),
                    "days": daily["load_kg"][days].count(),
                    "load_kg": 1000 * loads[days].sum(),
                    "corrected_kg": 1000 * loads[days].sum() * self.factor,
                    "samples": samples.sum(),
                    **(scoring.scores(period, loads, self.factor, samples) if samples.sum() > 2 else {}),
                    "flow_ratio": ratio,
                    "unusual_flow": not 1 / UNUSUAL_YEAR_FLOW < ratio < UNUSUAL_YEAR_FLOW,
                }
            )
        return pd.DataFrame(rows).set_index("year")

    def scenario(self, factor: float, input: str = "dry-weather", start: Day | None = None) -> Scenario:
        """Run the model again with one input scaled.

        Parameters
        ----------
        factor
            From 0 to 100.
        input
            ``"dry-weather"`` or ``"rain"``.
        start
            The first day of the change. By default it is a third of the way through the record.

        Returns
        -------
        Scenario
            The change in load, in kg a year, and how soon it arrives.
        """
        scaled = "steady_input" if input == "dry-weather" else "rain_coefficient"
        doubtful = self.parameters.index[self.parameters["status"] == "undetermined"]
        undetermined = bool(doubtful.isin([scaled, "initial_store", "store_exponent", "retention_rate"]).any())
        found = run_scenario(
            MODELS[self.model], self.values, self._period, factor, input, start, undetermined, self.factor
        )
        return replace(found, **self.provenance(factor=factor, input=input))


def _role(is_fitted: pd.Series) -> str:
    if is_fitted.all():
        return "fitted"
    return "both" if is_fitted.any() else "validation"


def _parameter_table(model: str, values: Values, errors: Mapping[str, float]) -> pd.DataFrame:
    rows = []
    for name, value in values.items():
        error = errors.get(name, np.nan)
        is_bounded = name in BOUNDS
        # The error of a positive parameter is that of its logarithm.
        deviation = error if is_bounded else error * value
        if name not in errors:
            status = "fixed"
        elif error > (UNDETERMINED_EXPONENT_ERROR if is_bounded else UNDETERMINED_LOG_ERROR):
            status = "undetermined"
        else:
            status = "fitted"
        rows.append((name, MODELS[model].symbols[name], value, deviation, status))
    return pd.DataFrame(rows, columns=["parameter", "symbol", "value", "standard_deviation", "status"]).set_index(
        "parameter"
    )


def _store_cautions(store: pd.Series, fitted_days: int) -> list[Caution]:
    if store.isna().all():
        return []
    fitted = store.to_numpy()[:fitted_days]
    cautions = []
    mean = fitted.mean() or 1
    span = min(365, max(fitted_days // 3, 1))
    trend = (fitted[-span:].mean() - fitted[:span].mean()) / mean * fitted_days / max(fitted_days - span, 1)
    if abs(trend) > TRENDING:
        text = (
            f"The store {'grows' if trend > 0 else 'shrinks'} by {phrases.percent(abs(trend))} of its mean "
            "over the fitted period. It may be standing in for a trend, and the model may drift in later years."
        )
        cautions.append(Caution("store-trend", text))
    if (low := store < NEARLY_EMPTY * mean).any():
        text = (
            f"The store nears empty on {phrases.count(low.sum(), 'day')}, first on {phrases.day(low.idxmax())}. "
            "Loads then may be far too low."
        )
        cautions.append(Caution("empty-store", text))
    return cautions


def make_run(model: str, period: Period, values: Values, errors: Mapping[str, float], factor: float = 1.0) -> SupplyRun:
    """A fit has the `errors` of its parameters, and finds its own `factor`."""
    record = period.record
    fitted_days = period.weather.fitted_days
    count = len(period.fitted.sampled)
    with np.errstate(all="ignore"):
        simulation = MODELS[model].run(values, period.weather)
    if not (simulation.loads < _OVERFLOWING_LOAD).all() or (simulation.stores > _OVERFLOWING_STORE).any():
        raise InputError(
            "These parameters overflow: the load or the store outgrows any river. Lower the coefficients or "
            "the exponents."
        )
    if errors and MODELS[model].in_logarithms:
        factor = scoring.correction_factor(period, simulation.loads, len(errors))
    loads = np.where(np.isnan(record.flow), np.nan, 1000 * simulation.loads * record.direction)
    measured = np.full(len(record.days), np.nan)
    measured[record.sampled] = 1000 * period.measured * record.direction[record.sampled]
    daily = pd.DataFrame(
        {
            "load_kg": loads,
            "store_kg": 1000 * simulation.stores,
            "corrected_kg": loads * factor,
            "measured_kg": measured,
            "input_kg": 1000 * simulation.inputs,
            "discharge_m3s": record.net_flow,
            "rain_mm": record.rain,
            "fitted": np.arange(len(loads)) < fitted_days,
        },
        record.days,
    )
    parameters = _parameter_table(model, values, errors)
    own = scoring.log_errors(period, simulation.loads)
    curve = scoring.log_errors(period, period.curve_loads)
    cautions = _store_cautions(daily["store_kg"], fitted_days)
    if scoring.rms(own[count:]) > _CLEARLY_WORSE * scoring.rms(curve[count:]):
        text = "In the validation period this model does worse than the plain L–Q curve."
        cautions.insert(0, Caution("poor-validation", text))
    sampled_ratio = np.nansum(loads[record.sampled]) / np.nansum(measured)
    if not errors and not 1 / _WRONG_BY < sampled_ratio < _WRONG_BY:
        text = (
            f"These parameters give {phrases.figure(sampled_ratio)} times the measured load, so they do not "
            "describe this river and constituent. The presets are of the Asahi River, with 1,800 km²."
        )
        cautions.insert(0, Caution("wrong-parameters", text))
    if vague := [name.replace("_", " ") for name in parameters.index[parameters["status"] == "undetermined"]]:
        text = f"The data do not determine these parameters: {phrases.listing(vague, 9)}."
        cautions.append(Caution("undetermined-parameters", text))
    return SupplyRun(
        record.constituent,
        model,
        daily,
        parameters,
        factor,
        scoring.rms(own[:count]),
        scoring.rms(own[count:]),
        (scoring.rms(curve[:count]), scoring.rms(curve[count:])),
        (*cautions, *period.cautions),
        period,
        daily,
    )
