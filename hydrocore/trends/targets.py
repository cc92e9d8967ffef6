"""Whether a river meets a target for its load or its flow-weighted concentration."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.cautions import BETWEEN_GAUGINGS
from hydrocore.loads.totals import INTERVAL, Loads
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import YearStart
from hydrocore.records.result import Result, published
from hydrocore.records.seasons import MOST_UNSEEN_DAYS, Months

SURE = 0.8
USUALLY = 0.9  # nine years in ten, or nine days in ten
FEWEST_YEARS_FOR_A_CUT = 4  # with fewer, the cut brings all of them under the target
RECENT_YEARS = 5
PART_YEAR = "part year"
MET = "met"
MISSED = "missed"
UNSURE = "too close to tell"


@dataclass(frozen=True, eq=False)
class TargetCheck(Result):
    """A target beside each whole year or season, and each part of one whose load is already over it.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    column, target
        "load_kg" or "flow_weighted_mgl", and the target in that unit. For organisms these are counts.
    season
        The months that the target is for, such as "March to July", if not the whole year.
    annual
        By year: the value, its 90% interval, probability_met, verdict, and flag as in the totals.
    cut, cut_low, cut_high
        The share by which all loads must fall to meet the target in nine years of ten, with its 90% interval.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    _TABLES_IN_OWN_UNIT = ("annual",)

    constituent: str
    column: str
    target: float
    season: str | None
    annual: pd.DataFrame = field(repr=False)
    cut: float
    cut_low: float
    cut_high: float
    cautions: tuple[Caution, ...] = ()
    _recent_cut: float | None = field(default=None, repr=False, kw_only=True)  # on the last years of a long record


def checked_limit(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not 0 < value < math.inf:
        raise InputError(f"The {what} cannot be {phrases.quoted(str(value))}. Give a number above zero.")
    return float(value)


def require_loads(loads: object, what: str) -> None:
    if not isinstance(loads, Loads):
        raise InputError(f"A {what} is checked against daily loads. Pass the result of estimate_loads.")


def needed_cut(target: float, usual: np.ndarray | float) -> np.ndarray:
    return 1 - target / np.maximum(usual, target)


def check_target(
    loads: Loads,
    *,
    load_kg: float | None = None,
    flow_weighted_mgl: float | None = None,
    months: Months = None,
    year_start: YearStart | None = None,
) -> TargetCheck:
    """Give the probability that each year met a target, and the cut needed to meet it in nine years of ten.

    Parameters
    ----------
    loads
        From `estimate_loads`. Use its `within` to judge some years only.
    load_kg
        The most that a year or a season may carry. For organisms it is their count.
    flow_weighted_mgl
        Or the highest flow-weighted mean concentration that it may have.
    months
        The first and last month of the target's season, such as ``(3, 7)``. By default it is the whole year.
    year_start
        The first day of the water year. By default it is that of the estimate.

    Returns
    -------
    TargetCheck
        The probabilities come from the same realisations as the intervals.

    Examples
    --------
    >>> station = hc.demo_station("flashy")
    >>> loads = hc.estimate_loads(station, "tp", "rating")
    >>> by_year = hc.check_target(loads, load_kg=4000).annual

    References
    ----------
    The method is our own, and `docs/methods/trends.md` describes it.
    """
    if (load_kg is None) == (flow_weighted_mgl is None):
        raise InputError("A target is a load or a flow-weighted concentration. Give one of the two.")
    column, unit = ("load_kg", "kg") if flow_weighted_mgl is None else ("flow_weighted_mgl", "mgl")
    require_loads(loads, "target")
    target = checked_limit(load_kg if flow_weighted_mgl is None else flow_weighted_mgl, "target")
    loads = loads.generic.within(months=months)
    totals = loads.totals("water-year", year_start)
    whole = (totals["missing_days"] <= MOST_UNSEEN_DAYS) & totals[column].notna()
    # The days that are missing could only add to a load.
    exceeded = ~whole & (totals["load_kg"] > target) & (column == "load_kg")
    whole |= exceeded
    if not whole.any():
        raise InputError(
            f"No {'season' if loads.season else 'year'} has a load on all its days. Choose other months, or add flow."
        )
    whole_years = totals[whole]
    scale = (whole_years[column] / whole_years["load_kg"]).fillna(1)
    realisations = loads.realisations("water-year", year_start)[whole].mul(scale, axis=0)
    probability_met = (realisations <= target).mean(axis=1)
    # The floods of a year that has only spot gaugings are unknown, and could only add to its load.
    is_blind = whole_years["flag"].str.contains(BETWEEN_GAUGINGS) & (whole_years["filled_flow_share"] > 0.5)
    verdicts = np.select([1 - probability_met >= SURE, (probability_met >= SURE) & ~is_blind], [MISSED, MET], UNSURE)
    annual = {
        column: whole_years[column],
        f"low_{unit}": whole_years["low_kg"] * scale,
        f"high_{unit}": whole_years["high_kg"] * scale,
        "probability_met": probability_met,
        "verdict": verdicts,
        "flag": whole_years["flag"].mask(exceeded, (f"{PART_YEAR}; " + whole_years["flag"]).str.strip("; ")),
    }
    cuts = needed_cut(
        target, np.quantile(realisations, USUALLY if whole.sum() >= FEWEST_YEARS_FOR_A_CUT else 1, axis=0)
    )
    low, cut, high = np.quantile(cuts, [INTERVAL[0], 0.5, INTERVAL[1]]).tolist()
    recent = needed_cut(target, realisations.iloc[-RECENT_YEARS:].max().to_numpy())
    cautions = list(loads.cautions)
    if not whole.all():
        left_out = phrases.listing(whole.index[~whole], 6)
        cautions.append(Caution("part-years", f"Left out for missing days: {left_out}."))
    if exceeded.any():
        years = phrases.listing(whole.index[exceeded], 6)
        text = f"Over the target although days are missing: {years}. The true load, and the cut, may be larger."
        cautions.append(Caution("part-years-over", text))
    if whole.sum() < 10:
        years = phrases.count(whole.sum(), "year")
        cautions.append(Caution("few-years", f"The cut rests on only {years}, which may lack a very wet one."))
    found = TargetCheck(
        loads.constituent,
        column,
        target,
        loads.season.words if loads.season else None,
        pd.DataFrame(annual),
        cut,
        low,
        high,
        tuple(cautions),
        _recent_cut=float(np.median(recent)) if whole.sum() >= 2 * RECENT_YEARS else None,
        **loads.provenance(**{column: target}, months=months, year_start=year_start or loads.year_start),
    )
    return published(found, loads.unit)
