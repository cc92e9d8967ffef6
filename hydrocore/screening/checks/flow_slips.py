"""Stretches of flow that are wrong by one factor, as in another unit.

A slip joins the hydrograph by that factor at both ends, and once it is taken out the stretch is like the rest of the
record. A flood has no sudden end, a drought has no sudden start, and both keep some ordinary flows. Each piece of
evidence is the logarithm of a ratio of likelihoods, so the pieces add up.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from hydrocore.records.daily import date_index
from hydrocore.records.edits import MULTIPLY
from hydrocore.records.integration import integrate
from hydrocore.records.periods import DAYS_A_YEAR
from hydrocore.records.series import Series
from hydrocore.records.station import Station
from hydrocore.records.units import SECONDS_A_DAY, Variable
from hydrocore.screening.checks.causes import (
    LONG_STRETCH_PARTS,
    likely_cause,
    looks_like_code,
    rest_is_wrong,
    times,
    with_wall,
)
from hydrocore.screening.checks.flow_marks import FEWEST_READINGS, is_tidal
from hydrocore.screening.finding import SPIKE, STEP, UNIT_CHANGE, ValueFinding, Verdict, among, amount

LEAST_SHIFT = math.log(5)  # a smaller factor is within what storms and gates do
CERTAIN_EVIDENCE = 14.0
DOUBTFUL_EVIDENCE = 11.0
_LARGEST_LASTING_CHANGE = math.log(15)  # as by a dam or a diversion
_FEWEST_OF_A_HABIT = 4
_LARGEST_HABIT = math.log(300)
_RARE_DAYS = (200, 1000)  # changes that come once in so many days set the scale of the river's own
_LEAST_SCALE = 0.15
_CANDIDATES = 20
_MOST_FINDINGS = 40
_WEEK_DAYS = 7  # a flood of daily means can rise and end at once within this time
_STORM_RAIN_MM = 10.0  # in the two days before a rise
_MOST_FROM_ONE_WITNESS = 6.0
_ERROR_IN_A_STORM = 0.7  # a factor that is measured no better fits any unit
_LEAST_ERROR = 0.04  # of ln of a factor, from an edge at which the flow is calm

# Measuring an edge.
_JOINED_STEPS = 3  # readings further apart than so many steps have a gap between them
_JOINED_DAYS = 0.25  # a logger may miss so much, and still show an edge
_FEWEST_RARE_CHANGES = 5  # a short record's scale rests on at least so many
_LEAST_RARITY = 10  # but a rare change comes at most once in so many
_CLUSTERING = 0.6  # the share of the changes beside it that a change may match for nothing
_SIZE_OVER_CONTRAST = 4  # so many edges are tried for their size, for each that parts the record well
_DISAGREEING_EDGES = 3  # standard errors, beyond which only one edge is believed
_RANGE_OVER_ERROR = 4  # of two edges that agree
_LEAST_SHARE_IN_LEVEL = 0.3  # of the edges' shift, which the stretch's mean must show too

# Weighing a stretch.
_FEWEST_WINDOWS = 6  # from which the wander of the river's means is measured
_LEAST_WANDER_SHARE = 0.3  # of the spread of all ln Q
_LEAST_WANDER = 0.2  # in ln Q, however steady the river
_NORMAL_REACH = 3  # standard deviations, beyond which the tails are exponential
_OWN_RANGE = [0.02, 0.98]  # quantiles, so that one odd reading does not set a stretch's range
_EVIDENCE_BEYOND_RANGE = 3  # for each unit of ln Q
_EVIDENCE_MENDED_BEYOND_RANGE = 4  # the same, against the slip
_SHARED_VALUES = 0.6  # a stretch that shares more of its values with the rest has the same rounding
_FEWEST_WITNESS_SAMPLES = 8  # outside the stretch
_MONTHS_A_WITNESS = 4  # a season's samples count as one
_JUST_OVER_ONE = 1.001  # keeps a perfect fit finite
_LIKE_A_HABIT = 0.8  # of the shift: a change of this size is like it
_PRICE_OF_CHOICE = 0.7  # for each unit of ln of the number of such stretches
_ABOVE_OTHER_FLOODS = math.log(3)  # a real flood may top all the others by this much
_LONGEST_SHARE = 0.55  # of the record. Beyond that, the rest is the stretch
_WEIGHT_OF_LENGTH = 8  # in the quick guess, for a stretch as long as the record
_SLACK_NEAR_A_THOUSAND = 0.2  # in ln of the factor
_NEAR_A_THOUSAND = math.log(800)
_ROUGH_ERROR = 0.15  # of ln of a factor


@dataclass(frozen=True)
class _Edge:
    at: int  # the first reading after it
    shift: float  # ln of the factor by which the stretch stands off here
    error: float  # of that, from how much the flow changes nearby


@dataclass(frozen=True)
class _Stretch:
    first: int
    stop: int
    shift: float
    error: float
    edges: tuple[_Edge, ...]
    evidence: float = 0.0
    is_beyond_range: bool = False  # of the other flows

    @property
    def length(self) -> int:
        return self.stop - self.first


@dataclass(frozen=True, eq=False)
class _Hydrograph:
    """The readings of a gauge that are above zero."""

    logs: np.ndarray
    seconds: np.ndarray
    step_days: float

    @cached_property
    def changes(self) -> np.ndarray:
        return np.diff(self.logs)

    @cached_property
    def is_joined(self) -> np.ndarray:
        """For each change, whether no gap parts its two readings."""
        return np.diff(self.seconds) / SECONDS_A_DAY <= max(_JOINED_STEPS * self.step_days, _JOINED_DAYS)

    @cached_property
    def scales(self) -> tuple[float, float]:
        """Of the exponential tails of the river's own rises, and of its falls."""
        ordered = np.sort(self.changes[self.is_joined])
        rise = fall = _LEAST_SCALE
        for days in _RARE_DAYS:
            rarer = max(
                int(len(ordered) * self.step_days / days), min(_FEWEST_RARE_CHANGES, len(ordered) // _LEAST_RARITY)
            )
            log_rarity = math.log(min(days, len(ordered) / rarer))
            rise = max(rise, ordered[-rarer - 1] / log_rarity)
            fall = max(fall, -ordered[rarer] / log_rarity)
        return rise, fall

    @cached_property
    def cumulative(self) -> np.ndarray:
        return np.append(0, np.cumsum(self.logs))

    def level_of(self, first: int, stop: int) -> float:
        """How far a stretch's mean stands above that of the rest."""
        inside = self.cumulative[stop] - self.cumulative[first]
        outside = self.cumulative[-1] - inside
        return float(inside / (stop - first) - outside / (len(self.logs) - stop + first))

    def changes_beside(self, at: int, other_edge: int) -> np.ndarray:
        near = (at - 2, at - 1, at + 1, at + 2)
        return self.changes[[each - 1 for each in near if 0 < each < len(self.logs) and each != other_edge]]

    def rarity(self, change: float, at: int, other_edge: int) -> float:
        """Changes are larger amid other large ones, as in a flood."""
        beside = np.abs(self.changes_beside(at, other_edge))
        return abs(change) / max(self.scales[int(change < 0)], _CLUSTERING * beside.sum() / max(len(beside), 1))


def _candidate_edges(flow: _Hydrograph, side: int) -> list[int]:
    """The largest jumps on this side, those that part the record best, and the record's ends."""
    count = len(flow.logs)
    large = np.flatnonzero(side * flow.changes > LEAST_SHIFT / 2) + 1
    before = flow.cumulative[large] - large * flow.cumulative[-1] / count
    contrast = np.abs(before) / np.sqrt(large * (count - large))
    by_size = np.argsort(-side * flow.changes[large - 1])[:_CANDIDATES]
    by_contrast = np.argsort(-contrast)[: _CANDIDATES // _SIZE_OVER_CONTRAST]
    return [0, count, *large[np.union1d(by_size, by_contrast)].tolist()]


def _edge(flow: _Hydrograph, at: int, sign: int, other_edge: int) -> _Edge:
    beside = flow.changes_beside(at, other_edge)
    own_change = float(np.median(beside)) if len(beside) else 0.0
    error = math.hypot(_LEAST_ERROR, float(np.abs(beside).mean()) if len(beside) else 0.5)
    return _Edge(at, sign * (flow.changes[at - 1] - own_change), error)


def _measured(flow: _Hydrograph, first: int, stop: int) -> _Stretch | None:
    """With the factor that its edges show, or else its level."""
    level = flow.level_of(first, stop)
    ends = ((first, 1, stop), (stop, -1, first))
    edges = tuple(_edge(flow, *end) for end in ends if 0 < end[0] < len(flow.logs) and flow.is_joined[end[0] - 1])
    shift = level
    error = _ERROR_IN_A_STORM
    if edges:
        shifts, errors = np.array([(edge.shift, edge.error) for edge in edges]).T
        # A storm may begin on the very day of an edge, and then adds its own rise. So a lesser shift is the likelier.
        if np.ptp(shifts) > _DISAGREEING_EDGES * math.hypot(*errors):
            nearest = np.abs(shifts - level).argmin()
            shift = shifts[nearest]
            error = math.hypot(errors[nearest], np.ptp(shifts) / _DISAGREEING_EDGES)
        else:
            shift = np.average(shifts, weights=errors**-2)
            error = math.hypot(np.sum(errors**-2) ** -0.5, np.ptp(shifts) / _RANGE_OVER_ERROR)
    if abs(shift) < LEAST_SHIFT or level / shift < _LEAST_SHARE_IN_LEVEL:
        return None
    return _Stretch(first, stop, float(shift), error, edges)


def _edge_evidence(flow: _Hydrograph, stretch: _Stretch, station: Station) -> float:
    evidence = 0.0
    for edge in stretch.edges:
        sign, other = (1, stretch.stop) if edge.at == stretch.first else (-1, stretch.first)
        change = float(flow.changes[edge.at - 1])
        gain = flow.rarity(change, edge.at, other) - flow.rarity(change - sign * stretch.shift, edge.at, other)
        is_storm = change > 0 and _has_rained(station, flow.seconds[edge.at])
        evidence += min(gain, 1.0) if is_storm else gain
    return evidence


def _has_rained(station: Station, moment: int) -> bool:
    edges = np.array([moment - 2 * SECONDS_A_DAY, moment + SECONDS_A_DAY])
    return any(integrate(gauge, edges).amount[0] >= _STORM_RAIN_MM for gauge in station.of(Variable.RAIN))


def _level_evidence(flow: _Hydrograph, stretch: _Stretch) -> float:
    """How much likelier the stretch's mean is without the shift, given how far this river's means wander."""
    mended = flow.logs.copy()
    mended[stretch.first : stretch.stop] -= stretch.shift
    window = int(max(min(stretch.length, len(mended) // _FEWEST_WINDOWS, DAYS_A_YEAR / flow.step_days), 1))
    wander = max(
        float(scipy.ndimage.uniform_filter1d(mended, window).std()),
        _LEAST_WANDER_SHARE * float(mended.std()),
        _LEAST_WANDER,
    )

    def rarity(level: float) -> float:
        """Normal near the middle, with exponential tails."""
        size = abs(level) / wander
        return size**2 / 2 if size < _NORMAL_REACH else _NORMAL_REACH * (size - _NORMAL_REACH / 2)

    level = flow.level_of(stretch.first, stretch.stop)
    return rarity(level) - rarity(level - stretch.shift)


def _range_evidence(flow: _Hydrograph, stretch: _Stretch) -> float:
    """A slip takes flows beyond the range of the rest. To mend a real stretch would do so on the other side."""
    side = math.copysign(1, stretch.shift)
    own = side * flow.logs[stretch.first : stretch.stop]
    rest = side * np.delete(flow.logs, slice(stretch.first, stretch.stop))
    low, high = np.quantile(own, _OWN_RANGE)
    beyond_as_it_is = max(high - rest.max() - math.log(2), 0)
    beyond_once_mended = max(rest.min() - (low - abs(stretch.shift)) - math.log(2), 0)
    return (
        min(_EVIDENCE_BEYOND_RANGE * beyond_as_it_is, _MOST_FROM_ONE_WITNESS)
        - _EVIDENCE_MENDED_BEYOND_RANGE * beyond_once_mended
    )


def _rounding_evidence(flow: _Hydrograph, stretch: _Stretch) -> float:
    """A factor changes the step of the last digit, so a stretch that shares most values with the rest has none."""
    own = flow.logs[stretch.first : stretch.stop]
    rest = np.delete(flow.logs, slice(stretch.first, stretch.stop))
    return -_MOST_FROM_ONE_WITNESS if np.isin(own, rest).mean() > _SHARED_VALUES else 0.0


def _concentration_evidence(flow: _Hydrograph, stretch: _Stretch, station: Station) -> float:
    """Concentration follows the true flow. So it fits better with a slip taken out, and worse without a real flood."""
    samples = next(iter(station.of(Variable.CONCENTRATION)), None)
    if samples is None:
        return 0.0
    rows = np.minimum(flow.seconds.searchsorted(samples.seconds), len(flow.seconds) - 1)
    is_paired = (np.abs(flow.seconds[rows] - samples.seconds) <= SECONDS_A_DAY) & (samples.values > 0)
    rows = rows[is_paired]
    log_concentration = np.log(samples.values[is_paired])
    is_inside = (rows >= stretch.first) & (rows < stretch.stop)
    if (
        not is_inside.any()
        or (~is_inside).sum() < _FEWEST_WITNESS_SAMPLES
        or not np.ptp(log_concentration)
        or not np.ptp(flow.logs[rows])
    ):
        return 0.0
    as_it_is = np.corrcoef(flow.logs[rows], log_concentration)[0, 1]
    mended = np.corrcoef(flow.logs[rows] - stretch.shift * is_inside, log_concentration)[0, 1]
    # Samples of one month are hardly independent.
    months = date_index(samples.days[is_paired]).to_period("M").nunique()
    gain = months / _MONTHS_A_WITNESS * math.log((_JUST_OVER_ONE - as_it_is**2) / (_JUST_OVER_ONE - mended**2))
    return float(np.clip(gain, -_MOST_FROM_ONE_WITNESS, _MOST_FROM_ONE_WITNESS / 2))


def _is_a_habit(flow: _Hydrograph, stretch: _Stretch) -> bool:
    """Below a gate or a turbine, the flow often rises and falls as far. A code or a slip of 1,000 is no such habit."""
    if stretch.shift > _LARGEST_HABIT or looks_like_code(math.exp(flow.logs[stretch.first])):
        return False
    # A gate that shuts may leave any trickle, so the size of a fall says little.
    like = _LIKE_A_HABIT * stretch.shift if stretch.shift > 0 else LEAST_SHIFT
    changes = flow.changes[flow.is_joined]
    rises = np.sum(changes > like)
    falls = np.sum(-changes > like)
    return bool(min(rises, falls) > _FEWEST_OF_A_HABIT)


def _weighed(flow: _Hydrograph, stretch: _Stretch, station: Station) -> _Stretch:
    of_edges = _edge_evidence(flow, stretch, station)
    of_range = _range_evidence(flow, stretch)
    evidence = of_edges + _level_evidence(flow, stretch) + of_range
    evidence += _rounding_evidence(flow, stretch) + _concentration_evidence(flow, stretch, station)
    # A short stretch is one of many that could have stood out by chance.
    evidence -= _PRICE_OF_CHOICE * math.log(len(flow.logs) / stretch.length)
    is_short_flood = stretch.shift > 0 and flow.step_days > 0.5 and stretch.length <= _WEEK_DAYS
    if (
        is_short_flood
        and flow.logs[stretch.first : stretch.stop].max() < _highest_of_rest(flow, stretch) + _ABOVE_OTHER_FLOODS
    ):
        evidence /= 2
    if _is_a_habit(flow, stretch):
        evidence = 0.0
    return replace(stretch, evidence=evidence, is_beyond_range=of_range > 0)


def _highest_of_rest(flow: _Hydrograph, stretch: _Stretch) -> float:
    return float(np.delete(flow.logs, slice(stretch.first, stretch.stop)).max())


def _most_suspect(flow: _Hydrograph, station: Station) -> _Stretch | None:
    count = len(flow.logs)
    pairs = {
        (min(pair), max(pair)) for pair in itertools.product(_candidate_edges(flow, 1), _candidate_edges(flow, -1))
    }
    measured = (
        _measured(flow, first, stop) for first, stop in sorted(pairs) if 0 < stop - first <= _LONGEST_SHARE * count
    )

    def promise(stretch: _Stretch) -> float:
        """A quick guess at the evidence, so that only a few need weighing in full."""
        disagreement = np.ptp([edge.shift for edge in stretch.edges] or [0])
        in_level = min(flow.level_of(stretch.first, stretch.stop) / stretch.shift, 1) * abs(stretch.shift)
        return (
            abs(stretch.shift) * len(stretch.edges)
            - 2 * disagreement
            + in_level * (1 + _WEIGHT_OF_LENGTH * stretch.length / count)
        )

    best = sorted(filter(None, measured), key=promise, reverse=True)[: _CANDIDATES // 2]
    return max((_weighed(flow, each, station) for each in best), key=lambda each: each.evidence, default=None)


def _verdict(stretch: _Stretch, fits_a_unit: bool) -> Verdict:
    """With one end at the record's own, only a known unit tells a slip from a lasting change, such as a diversion."""
    # A wet season also begins at once, and the record may end before it does.
    if len(stretch.edges) < 2 and not stretch.is_beyond_range:
        return Verdict.POSSIBLE if stretch.evidence > 2 * CERTAIN_EVIDENCE else Verdict.UNLIKELY
    if len(stretch.edges) == 1 and stretch.error > _ERROR_IN_A_STORM:
        return Verdict.POSSIBLE
    is_explained = len(stretch.edges) == 2 or (fits_a_unit and len(stretch.edges) == 1)
    if stretch.evidence < CERTAIN_EVIDENCE:
        return Verdict.POSSIBLE if is_explained else Verdict.UNLIKELY
    if is_explained:
        return Verdict.CERTAIN
    is_unnatural = stretch.evidence > 2 * CERTAIN_EVIDENCE and abs(stretch.shift) > _LARGEST_LASTING_CHANGE
    return Verdict.LIKELY if is_unnatural else Verdict.POSSIBLE


def _finding(series: Series, rows: np.ndarray, stretch: _Stretch, area_km2: float | None) -> ValueFinding:
    # Few other causes give a factor near 1,000, so that one need not be measured as closely.
    shift = stretch.shift
    slack = _SLACK_NEAR_A_THOUSAND if abs(stretch.shift) > _NEAR_A_THOUSAND else 0.0
    cause = likely_cause(series, shift, stretch.error, slack)
    verdict = _verdict(stretch, cause is not None)
    if stretch.length <= 2:
        message = amount(series, series.values[rows[0]]) + f" is {times(shift)} than the flow around it."
        return among(series, SPIKE, rows, message, verdict=verdict)
    if len(rows) > len(series) / LONG_STRETCH_PARTS and rest_is_wrong(
        series, rows, shift, area_km2, fits_a_unit=cause is not None
    ):
        rows = np.delete(np.arange(len(series)), rows)
        shift = -shift
    message = f"Values run {times(shift)} than the rest"
    if cause := likely_cause(series, shift, stretch.error, slack):
        found = among(series, UNIT_CHANGE, rows, f"{message}, as between {cause[1]}.", MULTIPLY, 1 / cause[0])
        # A factor that was measured roughly may only happen to lie near that of a unit.
        error = stretch.error if stretch.error > _ROUGH_ERROR else 0.0
        return with_wall(replace(found, verdict=verdict, log_error=error), shift)
    found = among(series, STEP, rows, f"{message}.", MULTIPLY, math.exp(-shift), verdict=verdict)
    return with_wall(replace(found, log_error=stretch.error), shift)


def slips(series: Series, station: Station) -> Iterator[ValueFinding]:
    sizes = np.abs(series.values)
    # Near zero, a river that turns with the tide changes by any factor.
    floor = np.median(sizes) if is_tidal(series) else 0.0
    rows = np.flatnonzero(sizes > 0)
    flow = _Hydrograph(np.log(sizes[rows] + floor), series.seconds[rows], series.step_seconds / SECONDS_A_DAY)
    if len(rows) < FEWEST_READINGS or flow.is_joined.sum() < FEWEST_READINGS:
        return
    for _ in range(_MOST_FINDINGS):
        stretch = _most_suspect(flow, station)
        if stretch is None or stretch.evidence < DOUBTFUL_EVIDENCE:
            return
        first = 0 if stretch.first == 0 else rows[stretch.first]
        stop = len(series) if stretch.stop == len(rows) else rows[stretch.stop - 1] + 1
        yield _finding(series, np.arange(first, stop), stretch, station.site.area_km2)
        logs = flow.logs.copy()
        logs[stretch.first : stretch.stop] -= stretch.shift
        flow = replace(flow, logs=logs)
