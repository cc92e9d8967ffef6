"""Every estimator on one station, each judged on blocks of time that it has not seen."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.flow.filling import fill_flow
from hydrocore.loads.cautions import day_flags, reverse_flow_cautions
from hydrocore.loads.estimate import (
    check_options,
    daily_concentration,
    estimate_loads,
    filled_record,
    of_the_water,
    record_for,
)
from hydrocore.loads.estimator import Prediction
from hydrocore.loads.estimators import DEFAULT_METHOD, ESTIMATORS, OF_FLOW
from hydrocore.loads.record import Record, ignore_progress, require_load, shown_days
from hydrocore.loads.sensors import Covariates, chosen_series
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import DEFAULT_YEAR_START, Day, ShownPeriod, YearStart, split, water_years
from hydrocore.records.result import Result
from hydrocore.records.station import Station
from hydrocore.screening.analysis import analysis
from hydrocore.stats.scores import score
from hydrocore.workers import local_cores

FOLDS = 5
CLEAR_LEAD = 0.85  # another method displaces the default only by this ratio of scores, since one station's are noisy
FLOOD_DAYS = 0.05  # the share of days, by flow, that count as floods


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """Several estimators on one station.

    For organisms, a column's name ends in _count in place of _kg, and in _per_100ml in place of _mgl.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    recommended
        The name of the best method among those that could be scored. If none could, it is the first.
    block_days
        The length of a held-out block.
    scores
        By method, best first: total_kg; load_error, load_bias and log_rms on held-out samples; and the shares
        of the total that fall on flagged days and in floods.
    annual_kg, missing_days
        By water year: each method's load, and the days without one.
    samples
        By date: discharge_m3s, concentration_mgl, censored, lower_mgl and upper_mgl.
    held_out_mgl
        By date and method: the estimate of a sample that was held out.
    refusals
        By method: why it is absent.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    _TABLES_IN_OWN_UNIT = ("scores", "samples")

    constituent: str
    recommended: str
    block_days: int
    scores: pd.DataFrame = field(repr=False)
    annual_kg: pd.DataFrame = field(repr=False)
    missing_days: pd.Series = field(repr=False)
    samples: pd.DataFrame = field(repr=False)
    held_out_mgl: pd.DataFrame = field(repr=False)
    refusals: dict[str, str] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()


def _folds(record: Record) -> tuple[int, np.ndarray]:
    """Blocks as long as a few gaps between samples, dealt out in turn."""
    gaps = np.diff(record.sampled)
    block = int(np.clip(2 * np.median(gaps), 14, 61)) if gaps.size else 1
    block = min(block, max(int(np.ptp(record.sampled)) // (2 * FOLDS), 1))
    return block, np.unique(record.sampled // block, return_inverse=True)[1] % FOLDS


def _tried(record: Record, predict: Callable[[Record], Prediction], held_out: np.ndarray | None) -> np.ndarray | str:
    """The estimates of the held-out samples; with none held out, of every day. A refusal gives its words."""
    try:
        if held_out is None:
            return daily_concentration(record, predict(record))
        return predict(record.keep(~held_out)).beside_samples[record.sampled[held_out]]
    except InputError as refusal:
        return str(refusal)


def _run_all(
    tasks: Mapping[str, tuple[Record, Callable[[Record], Prediction]]],
    folds: np.ndarray,
    progress: Callable[[float], object],
) -> dict[str, list[np.ndarray | str]]:
    """By method: the result of the whole record, and then of each fold."""
    turns = [None, *(folds == fold for fold in np.unique(folds))]

    # The two kinds of WRTDS share their fit, so each turn runs the methods in order.
    with ThreadPoolExecutor(min(local_cores(), len(turns))) as pool:
        results = []
        for found in pool.map(lambda held_out: [_tried(*task, held_out) for task in tasks.values()], turns):
            results.append(found)
            progress(len(results) / len(turns))
    return {method: [found[number] for found in results] for number, method in enumerate(tasks)}


def _scores(record: Record, concentration: np.ndarray, loads: np.ndarray, held_out: np.ndarray) -> dict[str, float]:
    # An estimate within a censored sample's bounds is not known to be wrong.
    measured = record.nearest_possible(held_out)
    flow = record.flow[record.sampled]
    scores = score(held_out * flow, measured * flow)
    shares = np.abs(loads) / (np.abs(loads).sum() or 1)
    return {
        "total_kg": loads.sum(),
        "load_error": scores.m,
        "load_bias": scores.e,
        "log_rms": float(np.sqrt(np.mean(np.log(held_out / measured) ** 2))),
        "flagged_share": shares[day_flags(record, concentration) != ""].sum(),
        "flood_share": shares[record.flow >= np.nanquantile(record.flow, 1 - FLOOD_DAYS)].sum(),
    }


def _ranked(scores: pd.DataFrame) -> pd.DataFrame:
    """Day-to-day errors partly cancel in a total and bias does not, so both count. A method without a score is last."""
    merit = scores["load_error"] + scores["load_bias"].abs() / 2
    merit = merit.where(scores.index != DEFAULT_METHOD, CLEAR_LEAD * merit)
    return scores.loc[merit.sort_values(kind="stable").index]


@analysis()
def compare_methods(
    station: Station,
    constituent: str | None = None,
    methods: Sequence[str] = OF_FLOW,
    *,
    year_start: YearStart = DEFAULT_YEAR_START,
    start: Day | None = None,
    end: Day | None = None,
    progress: Callable[[float], object] | None = None,
    period: ShownPeriod = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    covariates: Covariates = None,
) -> Comparison:
    """Run several estimators, and cross-validate each on blocks of time that it has not seen.

    Each method's loads are those that `estimate_loads` gives for it.

    Parameters
    ----------
    station
        Needs flow and samples.
    constituent
        Such as ``"tp"``, in any usual spelling. Optional when the station has only one.
    methods
        The estimators' names. By default they are all compared, the surrogate regression if there is a sensor.
    year_start
        The first day of the water year, as a month (4) or as ``"MM-DD"``.
    start, end
        The first and last day to use, as dates or as ``"YYYY-MM-DD"``. Samples outside them do not enter the
        fit.
    progress
        Called now and then with the share of the work that is done, from 0 to 1.
    period
        The first and last day to report, while the fit uses all the days from `start` to `end`.
    options
        The methods' own options, such as ``{"loadest": {"model": 7}, "rating": {"correction": "duan"}}``.
    covariates
        As for `estimate_loads`, and for the methods that use them.

    Returns
    -------
    Comparison
        The scores, best first, and each method's annual loads in kg.

    Examples
    --------
    >>> station = hc.demo_station("farmland")
    >>> best = hc.compare_methods(station, "tp", ["rating", "loadest"]).recommended

    References
    ----------
    Hirsch (2014), J. Am. Water Resour. Assoc. 50(6), 1401–1424, on the bias of regressions for loads.
    """
    methods = list(dict.fromkeys([methods] if isinstance(methods, str) else methods))
    for method in methods or [""]:
        check_options(method, (options or {}).get(method, {}))
    require_load(station, constituent)
    flow = fill_flow(station, year_start=year_start)
    record = filled_record(station, constituent, flow, start, end)
    block_days, folds = _folds(record)
    shown = shown_days(record, period)
    days = record.days[shown]
    years = pd.Index(water_years(days, year_start), name="period")
    if methods == list(OF_FLOW) and chosen_series(station, record.constituent, covariates):
        methods = list(ESTIMATORS)
    tasks = {
        method: (
            record_for(method, record, station, covariates),
            partial(ESTIMATORS[method].predict, **(options or {}).get(method, {})),
        )
        for method in methods
    }
    scores = {}
    annual = {}
    held_out = {}
    refusals = {}
    for method, (concentration, *by_fold) in _run_all(tasks, folds, progress or ignore_progress).items():
        if isinstance(concentration, str):
            refusals[method] = concentration
            continue
        held_out[method] = np.full(len(folds), np.nan)
        if not any(isinstance(estimates, str) for estimates in by_fold):
            held_out[method][np.argsort(folds, kind="stable")] = np.concatenate(by_fold)
        loads = record.water * of_the_water(tasks[method][0], flow, concentration)[0]
        if ESTIMATORS[method].filler != flow.method and not flow.is_whole:
            own = estimate_loads(station, constituent, method, start=start, end=end, year_start=year_start)
            loads = own.generic.daily["load_kg"].reindex(record.days).to_numpy()
        scores[method] = _scores(record, concentration, np.nan_to_num(loads) * shown, held_out[method])
        annual[method] = pd.Series(loads[shown]).groupby(years).sum(min_count=1)
    if not scores:
        raise InputError(refusals[methods[-1]])
    ranked = _ranked(pd.DataFrame(scores).T.rename_axis("method"))
    dates = record.days[record.sampled]
    lengths = split(days, "water-year", year_start)[2]
    cautions = [*record.cautions, *flow.cautions_within(days[0], days[-1])]
    cautions += reverse_flow_cautions(flow.daily["discharge_m3s"][days], station.reverse_flow.loc[days[0] : days[-1]])
    if unscored := [ESTIMATORS[method].title for method in ranked.index[ranked["load_error"].isna()]]:
        text = (
            f"Holding samples out leaves too few for {phrases.listing(unscored, 9)}, so no score or rank can be "
            "given there."
        )
        cautions.append(Caution("unscored-methods", text))
    return Comparison(
        record.constituent,
        ranked.index[0],
        block_days,
        ranked,
        pd.DataFrame(annual),
        lengths - pd.Series(np.isfinite(record.flow[shown])).groupby(years).sum(),
        record.sample_table().assign(**record.bound_columns()),
        pd.DataFrame(held_out, dates),
        refusals,
        tuple(cautions),
    )
