"""A station's L–Q curve, with all that is needed to judge it."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import require_choice
from hydrocore.flow.drivers import measured_flow
from hydrocore.flow.filling import fill_flow
from hydrocore.loads import cautions as judge
from hydrocore.loads.estimate import estimate_loads
from hydrocore.loads.estimators.rating import (
    CORRECTIONS,
    Curve,
    expected_concentrations,
    fit_curve,
    is_bend_worthwhile,
    within_day_factor,
)
from hydrocore.loads.record import Record, ThinRecordError, in_detail, make_record, shown_days, within
from hydrocore.loads.sampled_years import sampled_ends
from hydrocore.messages import choose
from hydrocore.records.answer import Answer
from hydrocore.records.cautions import SMALL_IMPACT, Caution
from hydrocore.records.periods import DEFAULT_YEAR_START, Day, ShownPeriod, parse_span
from hydrocore.records.result import Result, in_own_unit
from hydrocore.records.seasons import Coverage, coverage_of
from hydrocore.records.station import Station
from hydrocore.screening.analysis import analysis
from hydrocore.stats.scores import score

SPECIFIC_FLOW_UNIT = 0.01  # m³/s/km², a typical low flow
BEND_FITS_BETTER = "bend-fits-better"
_LEAST_NOTICED = 0.005  # a smaller change of the total is not given
_MANY_SAMPLES = 100  # among fewer, one is bound to dominate
_POOR_FIT = 0.1  # an error of the line's total on the sampled days, from which a bend is tried
_WORTHWHILE_ERROR = 0.8  # of the line's error, that a bent curve may leave


@dataclass(frozen=True)
class CurveBend:
    """Where a bent curve changes its exponent.

    Attributes
    ----------
    flow_m3s
        The flow at which the two lines meet.
    b, b_interval
        The exponent above it, with a 95% interval that takes the bend's place as known.
    is_worthwhile
        Whether the bend is worth its two parameters, by the Bayesian information criterion.
    """

    flow_m3s: float
    b: float
    b_interval: tuple[float, float]
    is_worthwhile: bool


@dataclass(frozen=True, eq=False)
class RatingCurve(Result):
    """L = a·Q^b, with L in kg/d and Q in m³/s.

    For organisms the loads are counts, and a column's name ends in _count in place of _kg.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    correction
        The chosen bias correction.
    a, b
        The uncorrected load at 1 m³/s in kg/d, and the exponent.
    b_interval
        The 95% interval of b.
    s2
        The variance of the residuals of ln L.
    k
        The load in g/s/km² at 0.01 m³/s/km², if the area is known. Its exponent n equals b.
    corrections
        By correction: its factor, total_kg, and the paper's scores on the sampled days. These are e, the relative
        error of the total; m, the mean error weighted by load; and r, the correlation.
    samples
        By sampled day: flow, concentration, measured and fitted load, residual and limb.
    days
        The number of days with measured flow, which the totals cover.
    coverage, mean_kg
        Whether the record makes a year, a season or neither, and the corrected load of such a year or season. That
        is the load of `estimate_loads` with this curve, and so it has the days of filled flow too.
    is_of_sampled_years
        Whether `coverage` and `mean_kg` leave out years before the first sample or after the last. The totals never do.
    bend
        For the bent form. `a` and `b` are then those of the line below it, and `k` is None.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    _TABLES_IN_OWN_UNIT = ("corrections", "samples")

    constituent: str
    correction: str
    a: float
    b: float
    b_interval: tuple[float, float]
    s2: float
    k: float | None
    corrections: pd.DataFrame = field(repr=False)
    samples: pd.DataFrame = field(repr=False)
    days: int
    coverage: Coverage = field(repr=False)
    mean_kg: float
    cautions: tuple[Caution, ...]
    _curve: Curve = field(repr=False)
    _flow_range: tuple[float, float] = field(repr=False)
    _shares: judge.Dominance = field(repr=False)
    is_of_sampled_years: bool = False
    bend: CurveBend | None = None

    @property
    def shown_days(self) -> pd.DatetimeIndex:
        return self.coverage.known_days

    def _answers(self) -> list[Answer]:
        load = Answer.of_load("the load", self.mean_kg, self.constituent_unit, self.coverage.kind)
        return [load, Answer("the exponent", math.exp(self.b), f"{self.b:.2f}")]

    @property
    def factor(self) -> float:
        return float(self.corrections.loc[self.correction, "factor"])

    @property
    def total_kg(self) -> float:
        return float(self.generic.corrections.loc[self.correction, "total_kg"])

    @property
    def behaviour(self) -> str:
        """Whether concentration rises with flow ("flushing"), falls ("dilution") or does neither ("steady")."""
        low, high = self.b_interval
        if low > 1:
            return "flushing"
        return "dilution" if high < 1 else "steady"

    @property
    def extrapolated_share(self) -> float:
        return self._shares.extrapolated

    @property
    def largest_day_share(self) -> float:
        return self._shares.largest_day

    @property
    def top_percent_share(self) -> float:
        return self._shares.top_percent

    @in_own_unit
    def line(self, points: int = 120) -> pd.DataFrame:
        """The curve over the record's range of flow.

        Parameters
        ----------
        points
            How many flows to give it at.

        Returns
        -------
        DataFrame
            discharge_m3s, and in kg/d the uncorrected curve, the corrected one and its 95% confidence band.
        """
        flow = np.geomspace(*self._flow_range, points)
        if self.bend and points > 2:
            flow[np.abs(np.log(flow[1:-1] / self.bend.flow_m3s)).argmin() + 1] = self.bend.flow_m3s
        water = self._curve.load_factor * flow
        corrected = water * self._curve.concentration(np.log(flow), self.correction)
        ratio = self._curve.confidence_ratio(np.log(flow))
        return pd.DataFrame(
            {
                "discharge_m3s": flow,
                "uncorrected_kg": water * self._curve.concentration(np.log(flow)),
                "load_kg": corrected,
                "low_kg": corrected / ratio,
                "high_kg": corrected * ratio,
            }
        )


def specific_coefficient(curve: Curve, area_km2: float) -> float:
    """k: the uncorrected load in g/s/km² at a flow of 0.01 m³/s/km²."""
    return float(SPECIFIC_FLOW_UNIT * curve.concentration(np.log([SPECIFIC_FLOW_UNIT * area_km2]))[0])


def _sample_table(record: Record, curve: Curve, correction: str) -> pd.DataFrame:
    flow = record.sample_flow
    log_flow = np.log(record.sample_flow)
    change = np.diff(record.flow, prepend=np.nan)[record.sampled]
    if (within := record.within_day) is not None:
        change = within.by_day(within.change_at_bottles())[record.sampled]
    return pd.DataFrame(
        {
            "discharge_m3s": flow,
            "concentration_mgl": record.concentration,
            "censored": record.non_detect,
            "load_kg": record.unit.load_factor * flow * record.concentration,
            "fitted_kg": record.unit.load_factor * flow * curve.concentration(log_flow, correction),
            "residual": curve.fit.residuals,
            "limb": np.select([change > 0, change <= 0], ["rising", "falling"], "unknown"),
            **record.bound_columns(),
        },
        index=record.days[record.sampled],
    )


def _form_cautions(
    record: Record, curve: Curve, bend: CurveBend | None, correction: str, error: float
) -> list[Caution]:
    if bend and not bend.is_worthwhile:
        return [Caution("needless-bend", "The bend is not worth its two parameters: the line fits about as well.")]
    if bend or not abs(error) > _POOR_FIT:
        return []
    try:
        bent = fit_curve(record, "bent")
    except ThinRecordError:
        return []
    flow = record.sample_flow
    left = score(flow * bent.concentration(np.log(flow), correction), flow * expected_concentrations(record, bent)).e
    if not is_bend_worthwhile(curve, bent) or abs(left) > _WORTHWHILE_ERROR * abs(error):
        return []
    text = (
        f"A bent curve fits better: its total of the sampled days is off by {phrases.percent(left, signed=True)}. "
        "Choose it under Form." + choose(curve_form="bent")
    )
    return [Caution(BEND_FITS_BETTER, text, SMALL_IMPACT)]


def _zero_cautions(station: Station, record: Record, curve: Curve, correction: str) -> list[Caution]:
    """A zero may also stand for no sample at all, so the total is given without them too."""
    series = station.sample_series(record.constituent)
    zeros = record.non_detect & np.isin(record.days[record.sampled], np.array(series.zero_days, "datetime64[D]"))
    if not zeros.any():
        return []
    text = f"{phrases.count(zeros.sum(), 'zero or ND was', 'zeros or NDs were')} taken for a non-detect"
    change = 0.0
    with suppress(ThinRecordError):
        refitted = fit_curve(record.keep(~zeros), "line" if curve.bend is None else "bent")
        total_with_zeros = np.nansum(record.flow * curve.concentration(record.log_flow, correction))
        total_without_zeros = np.nansum(record.flow * refitted.concentration(record.log_flow, correction))
        change = total_with_zeros / total_without_zeros - 1
        if abs(change) < _LEAST_NOTICED:
            text += ", which hardly moves the total"
        else:
            verb = "raises" if change > 0 else "lowers"
            text += f". That {verb} the total by {phrases.percent(abs(change))}, against leaving them out"
    return [Caution("zeros-as-non-detects", f"{text}.", abs(change))]


def _gauged_record(station: Station, constituent: str | None, start: Day | None, end: Day | None) -> Record:
    record = make_record(station, constituent, within(measured_flow(station), parse_span(start, end)))
    return in_detail(record, station, [])


def curve_exponent(
    station: Station, constituent: str, start: Day | None = None, end: Day | None = None, form: str = "line"
) -> tuple[float, float, float]:
    """The exponent b with its interval, for a table that shows no more of the curve."""
    curve = fit_curve(_gauged_record(station, constituent, start, end), form)
    return curve.b, *curve.b_interval


def _bend_of(record: Record, curve: Curve) -> CurveBend | None:
    if curve.bend is None:
        return None
    above, low, high = curve.b_above
    return CurveBend(math.exp(curve.bend), above, (low, high), is_bend_worthwhile(fit_curve(record), curve))


def _daily_loads(record: Record, curve: Curve, correction: str) -> np.ndarray:
    water = record.unit.load_factor * record.flow * within_day_factor(record, curve)
    return water * curve.concentration(record.log_flow, correction)


def _measured_loads(record: Record, curve: Curve) -> np.ndarray:
    return record.unit.load_factor * record.sample_flow * expected_concentrations(record, curve)


def _corrections_table(record: Record, curve: Curve, shown: np.ndarray) -> pd.DataFrame:
    """The totals of the `shown` days under each correction, and its scores on the sampled days."""
    measured = _measured_loads(record, curve)
    uncorrected_total = np.nansum(_daily_loads(record, curve, "none") * shown)
    rows = []
    for correction in CORRECTIONS:
        daily = _daily_loads(record, curve, correction)
        sampled_water = record.unit.load_factor * record.sample_flow
        fitted = sampled_water * curve.concentration(np.log(record.sample_flow), correction)
        scores = score(fitted, measured)
        rows.append(
            {
                "correction": correction,
                "a": curve.a,
                "b": curve.b,
                "s2": curve.fit.variance,
                "factor": np.nansum(daily * shown) / (uncorrected_total or np.nan),
                "total_kg": np.nansum(daily * (record.direction * shown)),
                "sampled_days_kg": fitted.sum(),
                "measured_kg": measured.sum(),
                "e": scores.e,
                "m": scores.m,
                "r": scores.r,
            }
        )
    return pd.DataFrame(rows).set_index("correction")


def _dominant_sample_cautions(record: Record, curve: Curve) -> list[Caution]:
    measured = _measured_loads(record, curve)
    largest_share = measured.max() / measured.sum()
    if not (largest_share > 2 * judge.NOTABLE_SHARE_OF_ONE_DAY and len(measured) > _MANY_SAMPLES):
        return []
    day = phrases.day(record.days[record.sampled[measured.argmax()]])
    text = f"One sampled day, {day}, carries {phrases.percent(largest_share)} of the measured load."
    return [Caution("dominant-sample", text)]


@analysis()
def fit_rating_curve(
    station: Station,
    constituent: str | None = None,
    correction: str = "ferguson",
    *,
    start: Day | None = None,
    end: Day | None = None,
    period: ShownPeriod = None,
    form: str = "line",
) -> RatingCurve:
    """Fit the L–Q curve to the days with measured flow, and total it under each bias correction.

    Parameters
    ----------
    station
        Needs flow and samples.
    constituent
        Such as ``"tp"``, in any usual spelling. Optional when the station has only one.
    correction
        The bias correction: ``"none"``, ``"ferguson"``, ``"duan"`` or ``"mvue"``.
    start, end
        The first and last day to use, as dates or as ``"YYYY-MM-DD"``. Samples outside them do not enter the fit.
    period
        The first and last day to report, while the fit uses all the days from `start` to `end`.
    form
        ``"line"``, or ``"bent"`` for two lines in logarithms that meet at a fitted flow.

    Returns
    -------
    RatingCurve
        The curve L = a·Q^b, with L in kg/d and Q in m³/s.

    Examples
    --------
    >>> station = hc.demo_station("flashy")
    >>> curve = hc.fit_rating_curve(station, "ss")
    >>> curve.behaviour
    'flushing'

    References
    ----------
    Ferguson (1986), Water Resources Research 22, 74–76.
    """
    require_choice("bias correction", correction, CORRECTIONS)
    record = _gauged_record(station, constituent, start, end)
    curve = fit_curve(record, form)
    bend = _bend_of(record, curve)
    shown = shown_days(record, period)
    days = record.days[shown]
    loads = _daily_loads(record, curve, correction)
    corrections = _corrections_table(record, curve, shown)
    error_on_samples = float(corrections.loc[correction, "e"])
    shares = judge.dominance(days, loads[shown], judge.above_sampled_flows(record)[shown])
    what = "the uncorrected curve" if correction == "none" else "the corrected curve"
    cautions = [
        *record.cautions,
        *judge.bias_cautions(error_on_samples, what, record),
        *_form_cautions(record, curve, bend, correction, error_on_samples),
        *_zero_cautions(station, record, curve, correction),
        *judge.dominance_cautions(shares),
        *_dominant_sample_cautions(record, curve),
        *judge.reverse_flow_cautions(station.flow[days], station.reverse_flow[days]),
    ]
    ends: tuple[pd.Timestamp | None, pd.Timestamp | None] = (None, None)
    if not (period or start or end):
        ends = sampled_ends(days, record.days[record.sampled], DEFAULT_YEAR_START)
    headline = days.slice_indexer(*ends)
    coverage = coverage_of(days[headline], np.isfinite(record.flow[shown][headline]))
    mean_kg = coverage.total((loads * record.direction)[shown][headline])
    if gaps := int(np.isnan(record.flow[shown]).sum()):
        text = f"The table of totals leaves out {phrases.count(gaps, 'day')} without measured flow."
        cautions.append(Caution("missing-flow", text))
    if fill_flow(station).filled.any():
        whole = estimate_loads(station, constituent, "rating", start=start, end=end, correction=correction, form=form)
        mean = (whole.within(*period) if period else whole).mean
        coverage = mean.coverage
        mean_kg = mean.load
        text = "The headline has the days of filled or restored flow too. The table has only the gauge's readings."
        cautions.append(Caution("filled-flow", text))
    if record.within_day is not None:
        text = "Each sample is paired with the flow at its own time, and the totals follow flow within the day."
        cautions.append(Caution("paired-within-day", text))
    area = station.site.area_km2
    has_k = not bend and record.unit.is_mass
    flows = np.concatenate([record.log_flow, np.log(record.sample_flow)])
    return RatingCurve(
        constituent=record.constituent,
        correction=correction,
        a=curve.a,
        b=curve.b,
        b_interval=curve.b_interval,
        s2=curve.fit.variance,
        k=specific_coefficient(curve, area) if area and has_k else None,
        corrections=corrections,
        samples=_sample_table(record, curve, correction),
        days=len(days) - gaps,
        coverage=coverage,
        mean_kg=mean_kg,
        cautions=tuple(cautions),
        _curve=curve,
        _flow_range=(float(np.exp(flows.min())), float(np.exp(flows.max()))),
        _shares=shares,
        is_of_sampled_years=any(ends),
        bend=bend,
    )
