"""What a reader must be told about a series of estimated loads."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.loads.extrapolation import shares_beyond
from hydrocore.loads.record import Record
from hydrocore.loads.sensors import Sensor
from hydrocore.records.cautions import UNBOUNDED, Caution
from hydrocore.records.seasons import Season

NOTABLE_EXTRAPOLATED_SHARE = 0.05
NOTABLE_SHARE_OF_ONE_DAY = 0.15
NOTABLE_SHARE_OF_TOP_DAYS = 0.5
NOTABLE_BIAS = 0.1
FAR_ABOVE_MEASURED = 2.0  # times the highest measured concentration
UNSAMPLED_DAYS = 366  # between two samples; half of it before the first or after the last
UNSAMPLED_SEASON_DAYS = 100  # between two sampled days of the calendar; quarterly samples are nearer
_NEAR_A_SAMPLE_DAYS = 15
_MOST_OF_A_DAY = 0.5  # of its water
_NOTABLE_SHARE_OF_A_YEAR = 0.2  # one year's share counts even where that of the record is small
# How far a load that passes meanwhile may be off, as a share of it.
_SATURATED_ERROR = 0.5
_WITHOUT_SENSOR_ERROR = 0.1
BETWEEN_GAUGINGS = "between gaugings"
# A day's flags, gravest first, and what they mean.
FLAGS = {
    "far above measured": "on days estimated at over twice the highest measured concentration; distrust it",
    "unsampled years": "in stretches with no samples, where the estimate assumes that the river has not changed",
    "unsampled months": "in a part of the year that was never sampled, so that the season's effect is unknown",
    "unsampled flows": "at higher flows than any sample's, where the estimate is an extrapolation",
    "unsampled low flows": "at lower flows than any sample's, where the estimate is an extrapolation",
    BETWEEN_GAUGINGS: "on days whose floods are unknown",
}
_REMEDIES = {
    "unsampled months": " Add samples from those months.",
    "unsampled flows": " Add samples from floods.",
    "unsampled low flows": " Add samples from base flow.",
}
# How wrong a flagged day may be beyond what its interval allows, as a share of its load.
_FLAG_IMPACTS = {
    "far above measured": 1.0,
    "unsampled years": 0.5,
    "unsampled months": 0.6,
    "unsampled flows": 0.4,
    "unsampled low flows": 0.8,  # an outfall shows only there
}
REVERSE_SPREAD = 0.2  # of ln(concentration going upstream / going downstream), which no daily sample shows
_COMBINED_FLAGS = np.array(
    ["; ".join(itertools.compress(FLAGS, on)) for on in itertools.product((0, 1), repeat=len(FLAGS))]
)


@dataclass(frozen=True)
class Dominance:
    """Shares of the total load."""

    extrapolated: float  # on days with more flow than any sampled day
    largest_day: float
    top_percent: float  # on the largest 1% of days
    largest_date: pd.Timestamp


def above_sampled_flows(record: Record) -> np.ndarray:
    return shares_beyond(record)[0] > _MOST_OF_A_DAY


def out_of_season(record: Record) -> np.ndarray:
    """The days that lie in a part of the year which was never sampled."""
    day = record.days.day_of_year.to_numpy()
    seen = np.unique(np.concatenate([day[record.sampled], day[record.composite_of_day >= 0]]))
    edges = np.concatenate([seen[-1:] - 365, seen, seen[:1] + 365])
    after = np.searchsorted(edges, day, side="left").clip(1, len(edges) - 1)
    nearest = np.minimum(day - edges[after - 1], edges[after] - day)
    return (edges[after] - edges[after - 1] > UNSAMPLED_SEASON_DAYS) & (nearest > _NEAR_A_SAMPLE_DAYS)


def _days_to_nearest_sample(record: Record) -> np.ndarray:
    days = np.arange(len(record.days))
    sampled = np.concatenate([[-np.inf], record.sampled, [np.inf]])
    following = np.searchsorted(record.sampled, days) + 1
    return np.minimum(days - sampled[following - 1], sampled[following] - days)


def day_flags(record: Record, concentration: np.ndarray, between_gaugings: np.ndarray | None = None) -> np.ndarray:
    """For each day, its flags joined by semicolons. A day that a composite sample covers has none."""
    is_unsampled_year = _days_to_nearest_sample(record) > UNSAMPLED_DAYS / 2
    above_sampled, below_sampled = shares_beyond(record)
    is_flagged = {
        "far above measured": concentration > FAR_ABOVE_MEASURED * record.concentration.max(),
        "unsampled years": is_unsampled_year,
        "unsampled months": out_of_season(record) & ~is_unsampled_year,
        "unsampled flows": above_sampled > _MOST_OF_A_DAY,
        "unsampled low flows": below_sampled > _MOST_OF_A_DAY,
        BETWEEN_GAUGINGS: False if between_gaugings is None else between_gaugings,
    }
    # Each flag is one bit of a position in the table of all their combinations.
    combination = np.zeros(len(record.days), dtype=int)
    for flag in FLAGS:
        combination = 2 * combination + is_flagged[flag]
    return _COMBINED_FLAGS[np.where(record.composite_of_day < 0, combination, 0)]


def _share_of_load(daily: pd.DataFrame, share_of_day: pd.Series) -> float:
    loads = daily["load_kg"].abs()
    return float((loads * share_of_day).sum() / (loads.sum() or 1))


def flagged(daily: pd.DataFrame, flag: str) -> pd.Series:
    return daily["flag"].isin([flags for flags in _COMBINED_FLAGS if flag in flags])


def flag_cautions(daily: pd.DataFrame) -> list[Caution]:
    loads = daily["load_kg"].abs()
    years = daily.index.year
    cautions = []
    annual = loads.groupby(years).sum()
    for flag, impact in _FLAG_IMPACTS.items():  # the filler of flow has its own caution on gaugings
        meaning = FLAGS[flag]
        code = flag.replace(" ", "-")
        on_flag = flagged(daily, flag)
        if not on_flag.any():
            continue
        share = loads[on_flag].sum() / (loads.sum() or 1)
        annual_shares = loads.where(on_flag, 0).groupby(years).sum() / annual.where(annual > 0)
        if share > NOTABLE_EXTRAPOLATED_SHARE:
            text = f"{phrases.percent(share)} of the load falls {meaning}.{_REMEDIES.get(flag, '')}"
            cautions.append(Caution(code, text, impact * share, daily.index[on_flag]))
        elif annual_shares.max() > _NOTABLE_SHARE_OF_A_YEAR:
            text = f"In {annual_shares.idxmax()}, {phrases.percent(annual_shares.max())} of the load falls {meaning}."
            cautions.append(Caution(code, text, days=daily.index[on_flag]))
    return cautions


def season_cautions(record: Record, season: Season | None) -> list[Caution]:
    """Nothing in the record can tell how a season that was never sampled differs from the others."""
    sampled = record.days[record.sampled].union(record.days[record.composite_of_day >= 0])
    if season is None or season.holds(sampled).any():
        return []
    text = f"The river was never sampled in {season.words}, so that season is estimated from the other months."
    return [Caution("unsampled-season", text, UNBOUNDED)]


def dominance(days: pd.DatetimeIndex, loads: np.ndarray, extrapolated: np.ndarray) -> Dominance:
    loads = np.abs(loads)
    ranked = np.sort(loads[np.isfinite(loads)])[::-1]
    total = ranked.sum() or math.inf
    return Dominance(
        float(loads[extrapolated].sum() / total),
        float(ranked[0] / total),
        float(ranked[: math.ceil(len(ranked) / 100)].sum() / total),
        days[int(np.nanargmax(loads))],
    )


def dominance_cautions(shares: Dominance) -> list[Caution]:
    cautions: list[Caution] = []
    if shares.extrapolated > NOTABLE_EXTRAPOLATED_SHARE:
        text = f"{phrases.percent(shares.extrapolated)} of the load falls {FLAGS['unsampled flows']}."
        cautions.append(Caution("unsampled-flows", text, _FLAG_IMPACTS["unsampled flows"] * shares.extrapolated))
    if shares.largest_day > NOTABLE_SHARE_OF_ONE_DAY or shares.top_percent > NOTABLE_SHARE_OF_TOP_DAYS:
        text = (
            f"A few days dominate: {phrases.day(shares.largest_date)} alone carries "
            f"{phrases.percent(shares.largest_day)} "
            f"of the estimated load, and the top 1% of days {phrases.percent(shares.top_percent)}. "
            "No correction makes up for misjudging such days."
        )
        cautions.append(Caution("dominant-days", text))
    return cautions


def bias_cautions(error: float, what: str, record: Record) -> list[Caution]:
    """For the score E: the relative error of the total over the sampled days."""
    size = phrases.percent(abs(error))
    # Results above a limit are the high ones, so the exact ones that remain fall short of any sound estimate.
    if error > NOTABLE_BIAS and np.isinf(record.bounds.upper).mean() < NOTABLE_EXTRAPOLATED_SHARE:
        verdict = (
            f"overshoots the measured load by {size}. The true relation probably bends, or its scatter changes with "
            "flow, so its totals may be too high."
        )
    elif error < -NOTABLE_BIAS:
        verdict = f"falls {size} short of the measured load, so its totals may be too low."
    else:
        return []
    return [Caution("bias", f"On the sampled days {what} {verdict}", abs(error))]


def reverse_flow_cautions(net: pd.Series, reverse: pd.Series) -> list[Caution]:
    """Both are daily flows of the days that are shown."""
    if not (upstream := reverse.sum()):
        return []
    downstream = net.sum() + upstream
    size = "all the water upstream"
    if downstream > 1e-9 * upstream:
        size = f"{phrases.percent(upstream / downstream)} as much water upstream as goes down"
    days = reverse.index[reverse > 0]
    text = (
        f"Flow reverses on {phrases.count(len(days), 'day')}, and carries {size}. "
        "Totals are net. They take a day's concentration to be the same both ways."
    )
    error_of_net_load = REVERSE_SPREAD * upstream / (abs(net.sum()) or upstream)
    return [Caution("reverse-flow", text, min(error_of_net_load, 1) / 2, days)]


def saturation_cautions(record: Record, sensor: Sensor, daily: pd.DataFrame, rivals: int) -> list[Caution]:
    """`rivals` counts the station's unused columns of the same sensor."""
    topped = (sensor.readings >= sensor.ceiling).reshape(len(record.days), -1)
    water = np.ones(topped.shape) if record.within_day is None else record.within_day.flow + 1e-300
    of_day = pd.Series(np.average(topped, axis=1, weights=water), record.days)[daily.index]
    share = _share_of_load(daily, of_day)
    if share <= NOTABLE_EXTRAPOLATED_SHARE:
        return []
    remedy = " The files have another column of it, which may have a wider range." if rivals else ""
    text = (
        f"The sensor of {sensor.label} is saturated near {phrases.figure(sensor.ceiling, 2)} {sensor.unit}. About "
        f"{phrases.percent(share)} of the load passes then, and is estimated from flow.{remedy}"
    )
    return [Caution("saturated-sensor", text, _SATURATED_ERROR * share, daily.index[of_day > 0])]


def share_on_discarded(sensor: Sensor, record: Record, daily: pd.DataFrame) -> float:
    """The share of these days' load that passed while the sensor's readings were taken for faults."""
    of_day = pd.Series(sensor.discarded_by_day, record.days)[daily.index]
    return _share_of_load(daily, of_day)


def discarded_cautions(sensor: Sensor, record: Record, daily: pd.DataFrame) -> list[Caution]:
    if (share := share_on_discarded(sensor, record, daily)) <= NOTABLE_EXTRAPOLATED_SHARE:
        return []
    text = (
        f"About {phrases.percent(share)} of the load passes while screening finds the sensor of {sensor.label} faulty. "
        "That part is estimated without those readings. If they are real, confirm them in screening."
    )
    return [Caution("discarded-readings", text, _WITHOUT_SENSOR_ERROR * share)]


def outage_cautions(daily: pd.DataFrame) -> list[Caution]:
    """For a method that has only the L–Q curve where its sensor has no reading."""
    share = _share_of_load(daily, 1 - daily["sensor_share"])
    if not share > NOTABLE_EXTRAPOLATED_SHARE:
        return []
    text = f"{share:.0%} of the load falls in outages of the sensor, and comes from the L–Q curve."
    return [Caution("sensor-outage", text, _WITHOUT_SENSOR_ERROR * share, daily.index[daily["sensor_share"] < 1])]
