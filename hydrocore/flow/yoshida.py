"""Flow as base flow from past rain plus storm flow (Yoshida et al., section III.5), in mm/d."""

import numpy as np
import pandas as pd
import scipy

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.flow import evapotranspiration
from hydrocore.flow import yoshida_equations as equations
from hydrocore.flow.class_correction import fit_classes
from hydrocore.flow.drivers import Drivers, FlowEstimate
from hydrocore.flow.yoshida_equations import STORM_DAYS
from hydrocore.messages import ANY_VALUE, choose
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import YearStart, water_years
from hydrocore.records.units import mm_a_day

FEWEST_DRY_DAYS = 10  # two for each coefficient of the base-flow regression
FEWEST_GAUGINGS = 12
SHORTEST_YEAR_DAYS = 180  # a shorter piece of a year has no water balance of its own
RAIN_DAYS = 20  # before a day, from which its base flow comes
_DRIEST_SHARE = 0.25  # of the gauged days, which stand in where none is dry
_FLOOR_SHARE = 1e-3  # of the mean flow. It is added before a logarithm, so that a dry day is no infinite error
ERROR_CORRELATION_DAYS = 20.0
_FLOORS_IN_SPREAD = 10


def rain_before(rain: np.ndarray) -> np.ndarray:
    """Rain on the day and on each of the 20 before it, one column a lag. Before the record it is the mean."""
    padded = np.concatenate([np.full(RAIN_DAYS, rain.mean()), rain])
    return np.lib.stride_tricks.sliding_window_view(padded, RAIN_DAYS + 1)[:, ::-1]


def _regress(design: np.ndarray, flow: np.ndarray) -> np.ndarray:
    coefficients = np.linalg.lstsq(design, flow)[0]
    if coefficients[0] >= 0:
        return coefficients
    # A negative intercept is no base flow, so the line then goes through zero.
    return np.append(0, np.linalg.lstsq(design[:, 1:], flow)[0])


def _base_flow(
    lagged: np.ndarray, flow: np.ndarray, years: np.ndarray, cautions: list[Caution]
) -> tuple[np.ndarray, np.ndarray]:
    """The regression's flow on each day, and each year's coefficients."""
    design = equations.base_flow_terms(lagged)
    gauged = np.isfinite(flow)
    recent = lagged[:, 0] + lagged[:, 1]
    dry = gauged & (recent == 0)
    if dry.sum() < FEWEST_DRY_DAYS:
        of_gauged = np.sort(recent[gauged])
        most_rain = max(np.quantile(of_gauged, _DRIEST_SHARE), of_gauged[FEWEST_DRY_DAYS - 1])
        dry = gauged & (recent <= most_rain)
        text = "Almost no gauged day follows two days without rain, so base flow is fitted to the driest quarter."
        cautions.append(Caution("few-dry-days", text))
    own = [dry & (years == year) for year in range(years.max() + 1)]
    if borrowed := sum(days.sum() < FEWEST_DRY_DAYS for days in own):
        text = (
            f"{phrases.count(borrowed, 'year has', 'years have')} too few gauged dry days, so the whole record's "
            "base flow stands in."
        )
        cautions.append(Caution("few-dry-days", text))
    whole = _regress(design[dry], flow[dry])
    coefficients = np.array(
        [_regress(design[days], flow[days]) if days.sum() >= FEWEST_DRY_DAYS else whole for days in own]
    )
    return np.maximum(np.sum(design * coefficients[years], axis=1), 0), coefficients


def _require_inputs(drivers: Drivers) -> float:
    remedy = 'or use the method "tank".'
    if not drivers.complete_rain.any():
        raise InputError(
            f"The published filler needs daily rain over the period of the flow. Add a rain file, {remedy}"
        )
    if drivers.area_km2 is None:
        raise InputError(
            f"The published filler needs the catchment area. Enter it, {remedy}" + choose(area_km2=ANY_VALUE)
        )
    if (gaugings := ((drivers.flow > 0) & drivers.rain_known).sum()) < FEWEST_GAUGINGS:
        raise InputError(
            f"The published filler needs {FEWEST_GAUGINGS} days with both rain and flow, and has {gaugings}. Add "
            "gaugings."
        )
    return drivers.area_km2


def fill(drivers: Drivers, year_start: YearStart, given: evapotranspiration.Given) -> FlowEstimate:
    scale = mm_a_day(_require_inputs(drivers))
    known = drivers.rain_known
    rain = drivers.complete_rain
    flow = np.where(known, drivers.flow * scale, np.nan)
    lagged = rain_before(rain)
    gauged = np.isfinite(flow)
    loss = evapotranspiration.estimate(drivers.days, drivers.rain, flow, year_start, given)
    labels, years = np.unique(water_years(drivers.days, year_start), return_inverse=True)
    cautions = list(loss.cautions)
    base, coefficients = _base_flow(lagged, flow, years, cautions)

    def share_of_rain(depths: np.ndarray) -> np.ndarray:
        fallen = np.bincount(years, rain * known)
        total = np.bincount(years, depths * known)
        own = (np.bincount(years, known) >= SHORTEST_YEAR_DAYS) & (fallen > 0)
        return np.divide(total, fallen, out=np.full(len(fallen), total.sum() / (fallen.sum() or 1)), where=own)

    lost_share = share_of_rain(loss.daily(drivers.days))
    base_share = share_of_rain(base)

    def storm_share(a: float) -> np.ndarray:
        return equations.storm_share(lost_share, a * base_share)

    def model(x: np.ndarray, days: np.ndarray | slice) -> np.ndarray:
        """`x` is a, and then p."""
        a = x[0]
        storm = equations.storm_flow(storm_share(a)[years[days]], x[1:], lagged[days])
        return equations.estimated_flow(equations.base_flow(a, base[days]), storm)

    fitted = np.flatnonzero(flow > 0)
    floor = _FLOOR_SHARE * np.nanmean(flow)

    def misfit(x: np.ndarray) -> np.ndarray:
        return np.append(np.log((model(x, fitted) + floor) / (flow[fitted] + floor)), x[1:].sum() - 1)

    best = scipy.optimize.least_squares(
        misfit, [1.0, *[1 / STORM_DAYS] * STORM_DAYS], bounds=(0, np.inf), ftol=1e-6, max_nfev=40
    ).x
    raw = np.where(known, model(best, slice(None)) / scale, np.nan)
    classes = fit_classes(raw, raw[gauged], raw[gauged], drivers.flow[gauged])
    corrected = raw * classes.factor(np.nan_to_num(raw))
    # A higher floor than that of the fit keeps days of almost no flow from deciding the width of the intervals.
    spread_floor = _FLOORS_IN_SPREAD * floor
    log_errors = np.log((corrected[fitted] * scale + spread_floor) / (flow[fitted] + spread_floor))
    spread = np.sqrt(np.mean(log_errors**2))
    names = ["intercept_mm", "days 1–5", "days 6–10", "days 11–15", "days 16–20"]
    parts = {
        "Evapotranspiration": loss.table(),
        "Monthly balances": loss.points,
        "Base flow by year": pd.DataFrame(coefficients, pd.Index(labels, name="year"), names).assign(
            storm_share=storm_share(best[0])
        ),
        "Base and storm flow": pd.DataFrame(
            [[best[0], *best[1:] / best[1:].sum()]], columns=["base_flow_factor", *(f"p{n}" for n in range(STORM_DAYS))]
        ),
        "Flow by class": classes.table,
    }
    return FlowEstimate(
        corrected, corrected, np.full(len(flow), spread), ERROR_CORRELATION_DAYS, parts, tuple(cautions)
    )
