"""How well a station's flow is known, where that is made from stage."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydrocore.errors import InputError
from hydrocore.gauging.rated import Rated
from hydrocore.records.cautions import Caution
from hydrocore.records.result import Result
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening.analysis import analysis
from hydrocore.stats.scores import Z90

_INTERVAL = (0.05, 0.95)
_RAREST_GAUGEABLE = 0.002  # of the time. A stage that is rarer can hardly be caught
_GAUGING_SD = 0.05  # in ln Q
_STAGES_TRIED = 40


@dataclass(frozen=True, eq=False)
class Gauge(Result):
    """Flow from stage, and how sure it is. Intervals are 90%.

    Attributes
    ----------
    daily
        By date: discharge_m3s, low_m3s, high_m3s, and above_share, which is the part of the day's water that passed
        above the highest gauging, or above the range of a given rating.
    mean_m3s, low_m3s, high_m3s
        The mean flow.
    above_share
        The part of all the water that passed so high.
    best_stage_m
        The stage at which one more gauging would most narrow the mean flow's interval. None for a given rating.
    cautions
        What a reader should know before trusting the result, as sentences, the gravest first.
    """

    daily: pd.DataFrame = field(repr=False)
    mean_m3s: float
    low_m3s: float
    high_m3s: float
    above_share: float
    best_stage_m: float | None
    cautions: tuple[Caution, ...] = ()

    @property
    def readings(self) -> pd.DataFrame:
        """By the logger's time: stage_m, discharge_m3s, low_m3s and high_m3s."""
        rated = self.station.rated
        (flow,) = (each for each in self.station.series if each.is_derived and each.variable is Variable.DISCHARGE)
        log_flow = np.log(np.maximum(flow.values, 1e-30))
        days = rated.errors.days.reindex(flow.days)
        of_curve = np.zeros((2, len(flow)))
        for rating, (log_flows, curves) in enumerate(rated.errors.ratings):
            rows = (days["rating"] == rating).to_numpy()
            of_curve[:, rows] = [
                np.interp(log_flow[rows], log_flows, end) for end in np.quantile(curves, _INTERVAL, axis=0)
            ]
        low, high = np.hypot(of_curve, Z90 * days["shift_sd"].to_numpy())
        return pd.DataFrame(
            {
                "stage_m": rated.flow_stage_m[rated.flow.rows_of(flow.ids)],
                "discharge_m3s": flow.values,
                "low_m3s": flow.values * np.exp(-low),
                "high_m3s": flow.values * np.exp(high),
            },
            pd.DatetimeIndex(flow.times, name="time"),
        )


def _best_stage(rated: Rated, log_means: np.ndarray) -> float | None:
    """A gauging removes the variance of the mean flow that the curve's error at its stage explains."""
    if rated.rating is None or rated.errors is None or rated.flow is None:
        return None
    ends = np.quantile(rated.flow_stage_m, [_RAREST_GAUGEABLE, 1 - _RAREST_GAUGEABLE])
    stages = np.linspace(ends[0], ends[1], _STAGES_TRIED)
    errors = rated.errors.at(rated.rating.flow(stages, None))
    covariance = (log_means - log_means.mean()) @ errors / len(errors)
    return float(stages[np.argmax(covariance**2 / (errors.var(axis=0) + _GAUGING_SD**2))])


@analysis((Variable.DISCHARGE,))
def assess_gauge(station: Station) -> Gauge:
    """Say how well the flow is known, for a station whose flow is made from stage.

    Parameters
    ----------
    station
        Read from a logger of stage or of pressure, with gaugings or with a given rating.

    Returns
    -------
    Gauge
        The daily and the mean flow with their intervals. Its `readings` are at the logger's own step.

    Examples
    --------
    >>> daily = hc.assess_gauge(hc.demo_station("logger")).daily

    References
    ----------
    The rating is that of `fit_stage_rating`. `docs/methods/stage.md` has the model of its errors.
    """
    rated = station.rated
    if rated is None:
        raise InputError(
            "The station's flow is not made from stage. Add a logger's file and gaugings, with no other flow."
        )
    if rated.refusal or station.flow.empty:
        raise InputError(rated.refusal or "All the flow is left out. Take back that edit.")
    flow = station.flow.dropna()
    drawn = flow.to_numpy() * np.exp(rated.errors.on(flow))
    water = pd.DataFrame({"all": rated.flow.values, "above": rated.flow.values * rated.is_above})
    water = water.groupby(rated.flow.days.astype("datetime64[s]")).sum()
    above = (water["above"] / water["all"]).reindex(flow.index).fillna(0)
    low, high = np.quantile(drawn, _INTERVAL, axis=0)
    daily = pd.DataFrame({"discharge_m3s": flow, "low_m3s": low, "high_m3s": high, "above_share": above})
    means = np.maximum(drawn.mean(axis=1), 1e-30)
    lowest, highest = np.quantile(means, _INTERVAL).tolist()
    above_share = float(above @ flow / flow.sum()) if flow.any() else 0.0
    return Gauge(daily, float(flow.mean()), lowest, highest, above_share, _best_stage(rated, np.log(means)))
