"""Any two series side by side, whatever their steps, and their rank correlation under non-detects."""

import math

import numpy as np
import pandas as pd

from hydrocore.gauging.stage import values_at
from hydrocore.records.daily import daily_samples, daily_values
from hydrocore.records.periods import decimal_years
from hydrocore.records.series import Series
from hydrocore.records.station import Station
from hydrocore.records.units import Variable

FEWEST_PAIRS = 8


def readings(series: Series) -> pd.DataFrame:
    """By time: value, and censored where that is a limit of detection."""
    return pd.DataFrame(
        {"value": series.values, "censored": series.censored}, pd.DatetimeIndex(series.times, name="time")
    )


def by_day(series: Series, station: Station) -> pd.DataFrame:
    def days() -> pd.DataFrame:
        if series.variable.is_constituent and (series.bounds is not None or not series.logged):
            return daily_samples(series, [])[["value", "censored"]].rename_axis("time")
        values = station.flow if series.variable is Variable.DISCHARGE else daily_values(series)["value"]
        return pd.DataFrame({"value": values.dropna(), "censored": False}).rename_axis("time")

    return station.derived(("by day", series), days)


def paired(y: tuple[Series, Station], x: tuple[Series, Station]) -> tuple[pd.DataFrame, str]:
    """By time: x, y, x_censored and y_censored; and how they were paired."""
    coarse, fine = sorted((y[0], x[0]), key=lambda series: -series.step_seconds)
    is_rain = Variable.RAIN in (coarse.variable, fine.variable)
    if not (coarse.timed and fine.logged) or is_rain:
        sides = {"y": by_day(*y), "x": by_day(*x)}
        how = "by day" + (", with the day's mean or total of a logger" if coarse.sub_daily or fine.sub_daily else "")
    else:
        rows = fine.seconds.searchsorted(coarse.seconds).clip(max=len(fine) - 1)
        own = readings(coarse)
        beside = own.assign(value=values_at(fine, coarse.seconds), censored=fine.censored[rows])
        sides = {"y": own, "x": beside} if coarse is y[0] else {"y": beside, "x": own}
        how = "at the times of the sparser series, with the logger's value between its readings"
    columns = [table.rename(columns={"value": side, "censored": f"{side}_censored"}) for side, table in sides.items()]
    return pd.concat(columns, axis=1, join="inner").dropna(), how


def _ranks(values: np.ndarray, censored: np.ndarray) -> np.ndarray:
    """Nothing tells the order of the values under the highest limit, so they all tie."""
    limit = values[censored].max(initial=-np.inf)
    return pd.Series(np.where(censored | (values < limit), -np.inf, values)).rank().to_numpy()


def rank_correlation(pairs: pd.DataFrame) -> float:
    """Spearman's. NaN for too few pairs, or where one side never changes."""
    x, y = (_ranks(pairs[side].to_numpy(), pairs[f"{side}_censored"].to_numpy()) for side in "xy")
    if len(pairs) < FEWEST_PAIRS or not (np.ptp(x) and np.ptp(y)):
        return math.nan
    return float(np.corrcoef(x, y)[0, 1])


def without_flow_and_season(pairs: pd.DataFrame, flow: pd.Series, sides: str) -> pd.DataFrame:
    """Each of these sides as it would be at the usual flow and season. Pairs with no flow drop out, if any have one."""
    own = flow.reindex(pairs.index.normalize()).to_numpy() if len(flow) else np.zeros(len(pairs))
    has_flow = own > 0
    if has_flow.sum() >= FEWEST_PAIRS:
        pairs = pairs[has_flow]
    if len(pairs) < FEWEST_PAIRS:
        return pairs
    angle = 2 * np.pi * decimal_years(pairs.index)
    terms = [np.sin(angle), np.cos(angle), *([np.log(own[has_flow])] if has_flow.sum() == len(pairs) else [])]
    design = np.column_stack(terms) - np.mean(terms, axis=1)
    adjusted = {}
    for side in sides:
        is_positive = pairs[side].min() > 0
        values = np.log(pairs[side]) if is_positive else pairs[side]
        left = values - design @ np.linalg.lstsq(design, values - values.mean())[0]
        adjusted[side] = np.exp(left) if is_positive else left
    return pairs.assign(**adjusted)
