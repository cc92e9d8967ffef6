"""How often a river breaks a standard for concentration."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.cautions import BETWEEN_GAUGINGS, flagged
from hydrocore.loads.estimate import SEED
from hydrocore.loads.estimator import LeftOut
from hydrocore.loads.totals import INTERVAL, Loads
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import DEFAULT_YEAR_START, YearStart, water_years
from hydrocore.records.result import Result, published
from hydrocore.records.seasons import Months, Season
from hydrocore.records.standard_form import StandardForm
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening.analysis import FOR_OXYGEN, analysis
from hydrocore.screening.value_findings import faulty
from hydrocore.trends import daily_limits
from hydrocore.trends.targets import USUALLY, checked_limit, needed_cut, require_loads

# By the share of days on which the flow is exceeded, as in the US EPA's load-duration curves.
FLOW_CLASSES = {"high": (0, 0.1), "moist": (0.1, 0.4), "middle": (0.4, 0.6), "dry": (0.6, 0.9), "low": (0.9, 1.0)}
OXYGEN = "dissolved oxygen"
_SHIFTS = np.linspace(-2, 2, 81)  # of all days together, in each day's own standard deviation of ln C
_SHIFT_SPREAD = 0.4
_NEW_SHARE = 0.4  # of the shifts' scatter; the realisations hold the rest already


@dataclass(frozen=True, eq=False)
class StandardCheck(Result):
    """A standard for concentration beside the daily means, or beside their statistic over a window.

    For a minimum, "over" in a column's name means that the standard is broken.

    Attributes
    ----------
    constituent
        The station's name for the constituent.
    standard
        In mg/L, or in organisms in 100 mL. Of a limit that differs from day to day, it is the median.
    season
        The months that the standard is for, if not the whole year.
    share, low, high
        The share of the days with flow that break the standard, with its 90% interval.
    annual
        By year: days, days_over with its 90% interval, samples, and samples_over.
    classes
        By class of flow: its median flow, the load allowed there, samples, samples_over, over_share of the days, and
        cut_share, by which concentration must fall to meet the standard on nine days of ten.
    duration
        By date, the dry days too: exceeded_share of the day's flow, allowed_kg, load_kg, and for sampled days
        sample_kg and censored. Like `classes`, it is empty for oxygen.
    cautions
        What a reader should know before trusting the result, as sentences.
    form
        What the standard limits. Its `words` name the statistic.
    judged
        By date, the value that is held to the standard: concentration_mgl, low_mgl and high_mgl. A limit that differs
        from day to day is in standard_mgl.
    """

    _TABLES_IN_OWN_UNIT = ("classes", "duration", "judged")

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
    form: StandardForm = field(default_factory=StandardForm)
    judged: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)


def _upper_spread(logs: np.ndarray) -> np.ndarray:
    return np.diff(np.quantile(logs, [0.5, 0.84], axis=0), axis=0)[0]


def _shifts(left_out: LeftOut, standard: float, count: int) -> np.ndarray:
    """Drawn so that the estimate puts as many samples over the standard as were measured there."""
    bounds = left_out.bounds
    telling = (bounds.lower > standard) | (bounds.upper <= standard)
    logs = left_out.log_quantiles[:, telling]
    measured = np.sum(bounds.lower > standard)
    needed = (np.log(standard) - logs) / np.maximum(_upper_spread(logs), 1e-6) if telling.any() else logs
    chances = np.array([np.mean(needed < shift, axis=0) for shift in _SHIFTS])
    variance = np.sum(chances * (1 - chances), axis=1) + 0.5
    log_weights = -((chances.sum(axis=1) - measured) ** 2) / (2 * variance) - (_SHIFTS / _SHIFT_SPREAD) ** 2 / 2
    weights = np.exp(log_weights - log_weights.max())
    shifts = np.random.default_rng(SEED).choice(_SHIFTS, count, p=weights / weights.sum())
    return shifts.mean() + _NEW_SHARE * (shifts - shifts.mean())


def _shifts_of_logarithms(left_out: LeftOut, count: int) -> np.ndarray:
    """Drawn so that the estimate has the samples' own geometric mean. A non-detect is at most its limit."""
    logs = left_out.log_quantiles
    spreads = _upper_spread(left_out.log_quantiles)
    with np.errstate(divide="ignore"):
        bounds = left_out.bounds.map(np.log)
    misses = (np.clip(logs, bounds.lower, bounds.upper) - logs).mean(axis=0)
    error = _NEW_SHARE * misses.std() / np.sqrt(len(misses))
    shifts = np.random.default_rng(SEED).normal(misses.mean(), error, count) / max(spreads.mean(), 1e-6)
    return shifts.clip(_SHIFTS[0], _SHIFTS[-1])


def _concentrations(loads: Loads, standard: float, form: StandardForm) -> pd.DataFrame:
    """Realisations, one a column. Those of a load are shaped to get totals right, and may miscount single days."""
    drawn = loads.concentration_realisations()
    if (left_out := loads.left_out) is not None and left_out.log_quantiles.size:
        is_geometric = form.statistic == "geomean"
        shifts = (
            _shifts_of_logarithms(left_out, len(drawn)) if is_geometric else _shifts(left_out, standard, len(drawn))
        )
        spread = _upper_spread(np.log(np.maximum(drawn[::4], 1e-30)))
        drawn *= np.exp(np.outer(shifts, spread).clip(-20, 20)).astype(np.float32)
    return pd.DataFrame(drawn.T, loads.daily.index)[(loads.daily["discharge_m3s"] > 0)].rename_axis("date")


def _duration(loads: Loads, limits: pd.Series, form: StandardForm) -> pd.DataFrame:
    # A mean flow between spot gaugings has neither floods nor droughts.
    known = loads.daily["discharge_m3s"].notna() & ~flagged(loads.daily, BETWEEN_GAUGINGS)
    duration = loads.daily.loc[known if known.any() else slice(None), ["discharge_m3s", "load_kg"]].rename_axis("date")
    flow = duration["discharge_m3s"].clip(lower=0)
    samples = loads.samples.reindex(duration.index)
    water = loads.unit.load_factor * flow
    standard = limits[duration.index]
    broken = samples["upper_mgl"] < standard if form.is_minimum else samples["lower_mgl"] > standard
    # The dry days are ranked one after another, so that they fill the classes that they reach.
    ranks = flow.rank(ascending=False).where(flow > 0, flow.rank(ascending=False, method="first"))
    return duration.assign(
        exceeded_share=ranks / (len(duration) + 1),
        allowed_kg=standard * water,
        sample_kg=(water * samples["concentration_mgl"]).where(flow > 0),
        censored=samples["lower_mgl"] == 0,
        sample_over=broken & (flow > 0),
    )


def _classes(duration: pd.DataFrame, judged: pd.DataFrame, standard: float, form: StandardForm) -> pd.DataFrame:
    rows = {}
    for name, (least, most) in FLOW_CLASSES.items():
        if len(own := duration[duration["exceeded_share"].between(least, most, "left")]):
            values = judged.to_numpy()[judged.index.isin(own.index)]
            has_cut = len(values) and not form.is_minimum
            rows[name] = {
                **own[["discharge_m3s", "allowed_kg"]].median(),
                "samples": own["sample_kg"].count(),
                "samples_over": own["sample_over"].sum(),
                "over_share": form.fails(values, standard).mean() if len(values) else np.nan,
                "cut_share": float(needed_cut(standard, float(np.quantile(values[:, ::4], USUALLY))))
                if has_cut
                else 0.0,
            }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="flow_class"))


def _counted(
    name: str, daily: pd.DataFrame, standard: float, form: StandardForm, season: Season | None, year_start: YearStart
) -> tuple[StandardCheck, pd.DataFrame]:
    """The check without its samples and flows, and the realisations of what is judged."""
    if (judged := form.judged(daily).dropna()).empty:
        raise InputError(f"No {form.window_days} days in a row have values on half of them. Choose a shorter window.")
    years = water_years(judged.index, season.year_start if season else year_start)
    broken = pd.DataFrame(form.fails(judged.to_numpy(), standard)).groupby(years)
    low, middle, high = np.quantile(broken.sum(), [INTERVAL[0], 0.5, INTERVAL[1]], axis=1).round().astype(int)
    annual = pd.DataFrame({"days": broken.size(), "days_over": middle, "low_days": low, "high_days": high})
    share, least, most = np.quantile(broken.sum().sum() / len(judged), [0.5, *INTERVAL]).tolist()
    band = np.quantile(judged.to_numpy()[:, ::4], [0.5, *INTERVAL], axis=1).T.astype(float)
    check = StandardCheck(
        name,
        standard,
        season.words if season else None,
        share,
        least,
        most,
        annual.rename_axis("period"),
        pd.DataFrame(),
        pd.DataFrame(),
        form=form,
        judged=pd.DataFrame(band, judged.index, ["concentration_mgl", "low_mgl", "high_mgl"]),
    )
    return check, judged


def _limits(loads: Loads, standard_mgl: float | pd.Series, follows: str) -> pd.Series:
    days = loads.daily.index
    if isinstance(standard_mgl, pd.Series):
        return daily_limits.checked_limits(standard_mgl, days)
    standard = checked_limit(standard_mgl, "standard")
    return (
        daily_limits.following(loads.station, standard, follows, days) if follows else pd.Series(standard, days, float)
    )


def check_standard(
    loads: Loads,
    standard_mgl: float | pd.Series,
    *,
    months: Months = None,
    year_start: YearStart | None = None,
    form: str = "",
    follows: str = "",
) -> StandardCheck:
    """Count the days that break a standard for concentration, and give the load-duration curve.

    Parameters
    ----------
    loads
        From `estimate_loads`. Use its `within` to judge some years only.
    standard_mgl
        The highest concentration that is allowed, or the lowest for a minimum. For organisms it is their count in
        100 mL. A Series by date gives a limit for each day, and the days between its dates are interpolated.
    months
        The first and last month in which the standard holds, such as ``(5, 9)``. By default it always does.
    year_start
        The first day of the water year. By default it is that of the estimate.
    form
        What the standard limits, such as ``"30-day geomean"``, ``"4-day mean"`` or ``"30-day p90"``. A day then
        stands for the window that ends on it. With ``"minimum"`` added, values must stay above the standard. By
        default each day's mean must stay under it.
    follows
        What the limit follows, and the slope of its logarithm, such as ``"hardness 0.8545"``. The standard is then the
        limit at a hardness of 100 mg/L, at pH 7, or at a temperature of 20 °C.

    Returns
    -------
    StandardCheck
        The days that break the standard, and the cut that each class of flow needs.

    Examples
    --------
    >>> station = hc.demo_station("flashy")
    >>> loads = hc.estimate_loads(station, "tp", "rating")
    >>> share_above = hc.check_standard(loads, 0.1).share

    References
    ----------
    US EPA (2007), An approach for using load duration curves in the development of TMDLs, EPA 841-B-07-006.
    """
    require_loads(loads, "standard")
    rule = StandardForm.of(form)
    loads = loads.generic.within(months=months)
    limits = _limits(loads, standard_mgl, follows)
    standard = float(limits.median())
    if not (loads.daily["discharge_m3s"] > 0).any():
        raise InputError("The river does not run downstream on any of these days. Choose other months.")
    year_start = year_start or loads.year_start
    season = loads.season
    daily = _concentrations(loads, standard, rule)
    # Each day is scaled to the median limit, so that one number can judge them all.
    relative = (limits / standard).astype(np.float32)
    check, judged = _counted(
        loads.constituent, daily.div(relative[daily.index], axis=0), standard, rule, season, year_start
    )
    if limits.nunique() > 1:
        own = relative[check.judged.index]
        check = replace(check, judged=check.judged.mul(own, axis=0).assign(standard_mgl=limits))
    duration = _duration(loads, limits, rule)
    cautions = list(loads.cautions)
    by_year = duration.groupby(water_years(duration.index, season.year_start if season else year_start))
    if blind := int((loads.samples["censored"] & (loads.samples["upper_mgl"] > limits[loads.samples.index])).sum()):
        text = f"{phrases.count(blind, 'non-detect has', 'non-detects have')} a limit above the standard."
        cautions.append(Caution("limit-above-standard", text))
    found = replace(
        check,
        annual=check.annual.assign(samples=by_year["sample_kg"].count(), samples_over=by_year["sample_over"].sum()),
        classes=_classes(duration, judged, standard, rule),
        duration=duration,
        cautions=tuple(cautions),
        **loads.provenance(standard_mgl=standard_mgl, months=months, year_start=year_start, form=form, follows=follows),
    )
    return published(found, loads.unit)


@analysis(FOR_OXYGEN)
def check_oxygen_standard(
    station: Station,
    standard_mgl: float,
    *,
    form: str = "",
    months: Months = None,
    year_start: YearStart = DEFAULT_YEAR_START,
) -> StandardCheck:
    """Count the measured days on which dissolved oxygen is under a minimum.

    Parameters
    ----------
    station
        Needs dissolved oxygen in mg/L. Readings that screening finds faulty are left out.
    standard_mgl
        The least oxygen that is allowed.
    form
        What must stay above it, such as ``"7-day mean"`` of the daily means. By default it is each day's lowest
        reading.
    months
        The first and last month in which the standard holds, such as ``(5, 9)``. By default it always does.
    year_start
        The first day of the water year, as a month (4) or as ``"MM-DD"``.

    Returns
    -------
    StandardCheck
        The days under the standard. They were measured, so the interval has no width.

    Examples
    --------
    >>> station = hc.demo_station("oxygen")
    >>> share_below = hc.check_oxygen_standard(station, 7.0).share

    References
    ----------
    The count is our own. `docs/methods/trends.md` says which days count as measured.
    """
    standard = checked_limit(standard_mgl, "standard")
    season = Season.of(months)
    written = StandardForm.of(form)
    # Oxygen's standard is always a floor. So a "minimum" in its form can only mean each day's lowest reading.
    of_minima = written.statistic == "day" or written.is_minimum
    rule = replace(written, is_minimum=True, of_daily_minima=of_minima)
    sound = [each.take(np.flatnonzero(~faulty(each, station))) for each in station.of(Variable.DISSOLVED_OXYGEN)]
    if not sum(map(len, sound)):
        raise InputError("A standard for oxygen needs dissolved oxygen in mg/L. Add that column or file.")
    readings = pd.concat(pd.Series(each.values, pd.DatetimeIndex(each.days, name="date")) for each in sound)
    daily = readings.groupby(level=0).agg("min" if of_minima else "mean")
    if season and (daily := daily[season.holds(daily.index)]).empty:
        raise InputError(f"Oxygen was not measured {phrases.during(season.words)}. Choose other months.")
    return _counted(OXYGEN, daily.to_frame(), standard, rule, season, year_start)[0]
