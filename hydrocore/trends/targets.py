"""Whether a river meets a target for its load or its flow-weighted concentration, or a standard for concentration."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.totals import INTERVAL, Loads
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import YearStart, water_years
from hydrocore.records.result import Result, published
from hydrocore.records.seasons import MOST_UNSEEN_DAYS, Months

SURE = 0.8
USUALLY = 0.9  # nine years in ten, or nine days in ten
MET, MISSED, UNSURE = "met", "missed", "too close to tell"
# By the share of days on which the flow is exceeded, as in the US EPA's load-duration curves.
FLOW_CLASSES = {"high": (0, 0.1), "moist": (0.1, 0.4), "middle": (0.4, 0.6), "dry": (0.6, 0.9), "low": (0.9, 1.0)}


@dataclass(frozen=True, eq=False)
class TargetCheck(Result):
    """A target beside each whole year or season.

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


@dataclass(frozen=True, eq=False)
class StandardCheck(Result):
    """A standard for concentration beside the daily means.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    standard
        In mg/L, or in organisms in 100 mL.
    season
        The months that the standard is for, if not the whole year.
    share, low, high
        The share of the days with flow that are over the standard, with its 90% interval.
    annual
        By year: days, days_over with its 90% interval, samples, and samples_over.
    classes
        By class of flow: its median flow, the load allowed there, samples, samples_over, over_share of the days, and
        cut_share, by which concentration must fall to meet the standard on nine days of ten.
    duration
        By date: exceeded_share of the day's flow, allowed_kg, load_kg, and for sampled days sample_kg and censored.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    _TABLES_IN_OWN_UNIT = ("classes", "duration")

    constituent: str
    standard: float
    season: str | None
    share: float
    low: float
    high: float
    annual: pd.DataFrame = field(repr=False)
    classes: pd.DataFrame = field(repr=False)
    duration: pd.DataFrame = field(repr=False)
    cautions: tuple[Caution, ...] = ()


def _checked(loads: object, value: object, what: str) -> float:
    if not isinstance(loads, Loads):
        raise InputError(f"A {what} is checked against daily loads. Pass the result of estimate_loads.")
    if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not 0 < value < math.inf:
        raise InputError(f"The {what} cannot be {phrases.quoted(str(value))}. Give a number above zero.")
    return float(value)


def _cut(target: float, usual: np.ndarray) -> np.ndarray:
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
    """
    if (load_kg is None) == (flow_weighted_mgl is None):
        raise InputError("A target is a load or a flow-weighted concentration. Give one of the two.")
    column, unit = ("load_kg", "kg") if flow_weighted_mgl is None else ("flow_weighted_mgl", "mgl")
    target = _checked(loads, load_kg if flow_weighted_mgl is None else flow_weighted_mgl, "target")
    loads = loads.generic.within(months=months)
    totals = loads.totals("water-year", year_start)
    whole = (totals["missing_days"] <= MOST_UNSEEN_DAYS) & totals[column].notna()
    if not whole.any():
        raise InputError(
            f"No {'season' if loads.season else 'year'} has a load on all its days. Choose other months, or add flow."
        )
    whole_years = totals[whole]
    scale = (whole_years[column] / whole_years["load_kg"]).fillna(1)
    realisations = loads.realisations("water-year", year_start)[whole].mul(scale, axis=0)
    probability_met = (realisations <= target).mean(axis=1)
    annual = {
        column: whole_years[column],
        f"low_{unit}": whole_years["low_kg"] * scale,
        f"high_{unit}": whole_years["high_kg"] * scale,
        "probability_met": probability_met,
        "verdict": np.select([probability_met >= SURE, 1 - probability_met >= SURE], [MET, MISSED], UNSURE),
        "flag": whole_years["flag"],
    }
    cuts = _cut(target, np.quantile(realisations, USUALLY, axis=0))
    low, cut, high = np.quantile(cuts, [INTERVAL[0], 0.5, INTERVAL[1]]).tolist()
    cautions = list(loads.cautions)
    if not whole.all():
        left_out = phrases.listing(whole.index[~whole], 6)
        cautions.append(Caution("part-years", f"Left out for missing days: {left_out}."))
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
        **loads.provenance(**{column: target}, months=months, year_start=year_start or loads.year_start),
    )
    return published(found, loads.unit)


def _classes(duration: pd.DataFrame, ratios: np.ndarray) -> pd.DataFrame:
    """`ratios` are the realisations of each day's concentration, over the standard."""
    rows = {}
    for name, (least, most) in FLOW_CLASSES.items():
        if (inside := duration["exceeded_share"].between(least, most, "left").to_numpy()).any():
            own = duration[inside]
            rows[name] = {
                **own[["discharge_m3s", "allowed_kg"]].median(),
                "samples": own["sample_kg"].count(),
                "samples_over": own["sample_over"].sum(),
                "over_share": np.mean(ratios[inside] > 1),
                "cut_share": float(_cut(1, np.quantile(ratios[inside, ::4], USUALLY))),
            }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="flow_class"))


def check_standard(
    loads: Loads, standard_mgl: float, *, months: Months = None, year_start: YearStart | None = None
) -> StandardCheck:
    """Count the days over a standard for concentration, and give the load-duration curve.

    Parameters
    ----------
    loads
        From `estimate_loads`. Use its `within` to judge some years only.
    standard_mgl
        The highest concentration that a day may have. For organisms it is their count in 100 mL.
    months
        The first and last month in which the standard holds, such as ``(5, 9)``. By default it always does.
    year_start
        The first day of the water year. By default it is that of the estimate.

    Returns
    -------
    StandardCheck
        The days over the standard, and the cut that each class of flow needs.
    """
    standard = _checked(loads, standard_mgl, "standard")
    loads = loads.generic.within(months=months)
    daily, samples, season, drawn = loads.daily, loads.samples, loads.season, loads.realisations()
    if not (running := (daily["discharge_m3s"] > 0).to_numpy()).any():
        raise InputError("The river does not run downstream on any of these days. Choose other months.")
    duration = daily.loc[running, ["discharge_m3s", "load_kg"]].rename_axis("date")
    water, samples = loads.unit.load_factor * duration["discharge_m3s"], samples.reindex(duration.index)
    duration["exceeded_share"] = duration["discharge_m3s"].rank(ascending=False) / (len(duration) + 1)
    duration = duration.assign(allowed_kg=standard * water, sample_kg=water * samples["concentration_mgl"])
    duration = duration.assign(censored=samples["lower_mgl"] == 0, sample_over=samples["lower_mgl"] > standard)
    # A measured day at the standard must not cross it by the rounding of single precision.
    allowed = duration["allowed_kg"].clip(1e-15, 1e30).to_numpy(np.float32)
    ratios = drawn.to_numpy()[running] / (allowed[:, None] * np.float32(1.00001))
    years = water_years(duration.index, season.year_start if season else year_start or loads.year_start)
    over = pd.DataFrame(ratios > 1).groupby(years).sum()
    low, middle, high = np.quantile(over, [INTERVAL[0], 0.5, INTERVAL[1]], axis=1).round().astype(int)
    groups = duration.groupby(years)
    annual = {"days": groups.size(), "days_over": middle, "low_days": low, "high_days": high}
    annual |= {"samples": groups["sample_kg"].count(), "samples_over": groups["sample_over"].sum()}
    shares, cautions = np.quantile(over.sum() / len(duration), [0.5, *INTERVAL]).tolist(), list(loads.cautions)
    if blind := int((duration["censored"] & (samples["upper_mgl"] > standard)).sum()):
        text = f"{phrases.count(blind, 'non-detect has', 'non-detects have')} a limit above the standard."
        cautions.append(Caution("limit-above-standard", text))
    found = StandardCheck(
        loads.constituent,
        standard,
        season.words if season else None,
        shares[0],
        shares[1],
        shares[2],
        pd.DataFrame(annual).rename_axis("period"),
        _classes(duration, ratios),
        duration,
        tuple(cautions),
        **loads.provenance(standard_mgl=standard, months=months, year_start=year_start or loads.year_start),
    )
    return published(found, loads.unit)
