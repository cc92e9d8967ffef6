"""Faults of a sonde. Its sensors bear witness for each other, and neighbouring readings make one finding."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy

from hydrocore import phrases
from hydrocore.records.edits import ABOVE_LIMIT, DRIFT
from hydrocore.records.periods import ONE_DAY, runs
from hydrocore.records.series import Series
from hydrocore.records.spacing import HOUR
from hydrocore.records.station import Station
from hydrocore.records.units import SECONDS_A_DAY, Variable
from hydrocore.screening.checks import traces
from hydrocore.screening.checks.peaks import Witnesses
from hydrocore.screening.checks.traces import DAY_HOURS, Trace
from hydrocore.screening.finding import (
    CLIPPED,
    CODE,
    FOULING,
    ICE,
    JUMP,
    NOISE,
    OUT_OF_WATER,
    SPIKE,
    STUCK,
    ValueFinding,
    Verdict,
    among,
    amount,
)

FEWEST_READINGS = 30
FREEZING_C = 0.1
FROZEN_C = -0.5
HOTTEST_WATER_C = 40.0
DRY_CONDUCTANCE_SHARE = 0.1  # of the usual
WIDE_DAILY_RANGE_C = 10.0
WIDEST_DAILY_RANGE_C = 18.0
GATHERED_HOURS = 3
LONGEST_DRIFT_DAYS = 60
_READINGS_A_DAY = 12  # on average, for a concentration to count as logged
_FEWEST_LOGGED_DAYS = 14
_IN_AIR = (Variable.AIR_TEMPERATURE, Variable.PRESSURE)
_WATCHED = (*traces.TOLERANCES, Variable.COLOUR, Variable.SALINITY, Variable.DEPTH)
_CERTAIN = (CODE, OUT_OF_WATER, ICE, STUCK)

# In air.
_USUAL_SWING_PERCENTILE = 60  # above the median, because dull days swing little
_SWING_DAYS = 45  # over which a river's own swing is judged
_AIR_OVER_WATER = 3  # air swings so many times as far
_HIGH_QUANTILE = 0.9
_FAR_BELOW = 200  # times lower than high readings: no dilution does that
_THOUSAND_FROM = 900  # the readings at an edge may differ by a tenth
_THOUSAND_TO = 1100
_SUDDEN_DRYING = 0.4  # of the usual conductance, lost in one step
_SATURATION_OFFSET_C = 31.6
_LEAST_OXYGEN_MGL = 0.01  # keeps the logarithm finite
_MIRRORED_SHARE = 0.12  # of saturation's swing, by which oxygen in air strays from it

# Sudden faults.
_LEVEL_HOURS = 48  # long enough to pass over a storm
_HALF_A_DAY_HOURS = 12
_IN_A_STORM = 10  # tolerances, by which a fault must then stand out
_READINGS_AROUND = 5  # on each side, that give the level in a message
_FEWEST_CLIPPED = 3  # readings

# Jumps of calibration.
_FEWEST_DAYS = 4  # two on each side of a jump
_JUMP_OVER_ABRUPT = 0.75  # a jump that stays need not be quite as abrupt as a spike
_LARGEST_JUMP = 5  # times the level. A larger one is a fault, and no calibration
_MOST_JUMPS = 1000
_FIRST_PARTS = 6  # the first sixth of a day shows that a jump stayed at once
_LEAST_KEPT = 0.6  # of a jump, that must still be there days later
_MOST_KEPT = 1.6
_STEADY_FLOW = 1.5  # the highest over the lowest flow of the days around a jump


def _fault_words(kind: str, value: str, level: str, count: str) -> str:
    """`value` is the most telling of the faulty readings, and `level` that of the readings around them."""
    back = ", and come back to it at once, as when a probe is freed."
    return {
        OUT_OF_WATER: "The probe seems to be out of the water.",
        ICE: "The water is at freezing, and the readings suggest ice on the probe.",
        CODE: "The readings jump to " + value + ", which looks like an error code.",
        STUCK: f"{count} in a row of " + value + ".",
        FOULING: "The readings leave their level of about " + level + back,
        NOISE: "The readings jump to and fro, far more than is usual for this sensor.",
        SPIKE: value + ", among values near " + level + ".",
    }[kind]


def is_logged(series: Series) -> bool:
    if series.variable in (Variable.CONCENTRATION, Variable.ORGANISMS):
        if series.step_seconds > HOUR:
            return False
        days = len(np.unique(series.days))
        # An automatic sampler also takes hourly bottles, but only for a day or two.
        return len(series) >= _READINGS_A_DAY * days and days >= _FEWEST_LOGGED_DAYS
    return series.variable in _WATCHED and (series.logged or (series.variable in _IN_AIR and not series.spot))


def _widened(flags: np.ndarray, readings: int) -> np.ndarray:
    return scipy.ndimage.maximum_filter1d(flags, 2 * readings + 1)


def _seen_from(trace: Trace, witness: Trace, flags: np.ndarray) -> np.ndarray:
    """A witness's flags at the times of another sensor's readings."""
    times = witness.series.seconds
    own = trace.series.seconds
    if np.array_equal(times, own):
        return flags
    nearest = np.searchsorted((times[1:] + times[:-1]) // 2, own)
    return flags[nearest] & (np.abs(times[nearest] - own) <= witness.series.step_seconds)


def _swings_like_air(temperature: Trace) -> np.ndarray:
    """Days that swing as only air does: beyond any river, or several times as far as this river's own days."""
    day = temperature.count(DAY_HOURS) | 1
    swing = temperature.swing(temperature.level, DAY_HOURS)
    in_fahrenheit = temperature.abrupt & (
        np.maximum(temperature.values, np.roll(temperature.values, 1)) > HOTTEST_WATER_C
    )
    usual = np.repeat(
        scipy.ndimage.percentile_filter(swing[::day], _USUAL_SWING_PERCENTILE, _SWING_DAYS, mode="reflect"), day
    )[: len(swing)]
    return (swing > np.clip(_AIR_OVER_WATER * usual, WIDE_DAILY_RANGE_C, WIDEST_DAILY_RANGE_C)) & ~_widened(
        temperature.codes | in_fahrenheit, day
    )


def _swings_widely(temperature: Trace) -> np.ndarray:
    return temperature.swing(temperature.level, DAY_HOURS) > WIDE_DAILY_RANGE_C


def in_millisiemens(series: Series) -> Iterator[tuple[int, int]]:
    """Runs of a day or more that go on where the other readings left off, but at a thousandth."""
    values = series.values
    for first, stop in runs((values > 0) & (values < np.quantile(values, _HIGH_QUANTILE) / _FAR_BELOW)):
        edges = [(first - 1, first)] * (first > 0) + [(stop, stop - 1)] * (stop < len(values))
        fits = all(_THOUSAND_FROM < values[outer] / values[inner] < _THOUSAND_TO for outer, inner in edges)
        if fits and series.seconds[stop - 1] - series.seconds[first] >= SECONDS_A_DAY:
            yield first, stop


def _dry(conductance: Trace) -> np.ndarray:
    """Conductance has next to no reading in air. Rain dilutes a river as far only gradually."""
    found = np.zeros(len(conductance.values), dtype=bool)
    sudden = np.append(np.abs(conductance.changes) > _SUDDEN_DRYING * conductance.usual, False)
    for first, stop in runs(conductance.values < DRY_CONDUCTANCE_SHARE * conductance.usual):
        found[first:stop] = sudden[stop] or (sudden[first] and stop == len(found))
    for first, stop in in_millisiemens(conductance.series):
        found[first:stop] = False
    return found


def _is_encased(conductance: Trace) -> np.ndarray:
    """In freezing water, where ice fills the cell, and so probably covers the whole sonde."""
    return conductance.values < 0.5 * conductance.usual


def _freezing(temperature: Trace) -> np.ndarray:
    return _widened((temperature.values < FREEZING_C) & ~temperature.codes, temperature.count(1))


def _raised(trace: Trace) -> np.ndarray:
    """Around readings that stand above the usual level of these days for longer than a moment."""
    usual = trace.median(trace.values, _LEVEL_HOURS)
    above = (trace.values - usual > 0.5 * trace.tolerance(usual)) & ~trace.codes & (trace.values < trace.ceiling)
    return _widened(above & np.roll(above, 1), trace.count(2))


def _jumping(temperature: Trace) -> np.ndarray:
    return _widened(temperature.abrupt, 2)


@dataclass(frozen=True, eq=False)
class Sonde:
    """The logged series of a station."""

    sensors: tuple[Trace, ...]
    station: Station
    _said: dict[object, np.ndarray] = field(default_factory=dict)

    def sensor(self, variable: Variable) -> Trace | None:
        return next((each for each in self.sensors if each.series.variable is variable), None)

    def says(self, trace: Trace, variable: Variable, flags: Callable[[Trace], np.ndarray]) -> np.ndarray:
        """What the sensor of a variable says at this trace's readings."""
        if (witness := self.sensor(variable)) is None:
            return np.zeros(len(trace.values), dtype=bool)
        if (variable, flags) not in self._said:
            self._said[variable, flags] = flags(witness)
        return _seen_from(trace, witness, self._said[variable, flags])


def _mirrors_air(oxygen: Trace, sonde: Sonde) -> np.ndarray:
    """In air, oxygen stays at saturation through a wide swing of temperature. In water it lags."""
    temperature = sonde.sensor(Variable.WATER_TEMPERATURE)
    wide = sonde.says(oxygen, Variable.WATER_TEMPERATURE, _swings_widely)
    if temperature is None or oxygen.series.variable is not Variable.DISSOLVED_OXYGEN or not wide.any():
        return np.zeros(len(wide), dtype=bool)
    # Saturation is close to 468 / (31.6 + T) mg/L.
    warmth = np.log(
        _SATURATION_OFFSET_C + np.interp(oxygen.series.seconds, temperature.series.seconds, temperature.level).clip(0)
    )
    return wide & (
        oxygen.swing(np.log(oxygen.level.clip(_LEAST_OXYGEN_MGL)) + warmth, DAY_HOURS)
        < _MIRRORED_SHARE * oxygen.swing(warmth, DAY_HOURS)
    )


def _ice(trace: Trace, freezing: np.ndarray, faults: np.ndarray) -> np.ndarray:
    """Ice hides water from the conductance cell. In a freezing spell that shows a jump, all low readings are bad."""
    found = faults & freezing
    if trace.series.variable is Variable.WATER_TEMPERATURE:
        return found | (trace.level < FROZEN_C)
    if trace.series.variable is Variable.CONDUCTANCE and freezing.any() and np.sum(~freezing) >= FEWEST_READINGS:
        thawed = np.flatnonzero(~freezing)
        open_water = np.interp(np.arange(len(freezing)), thawed, trace.median(trace.values[thawed], _LEVEL_HOURS))
        low = trace.values < open_water - 2 * trace.tolerance(open_water)
        jumps = _widened(trace.abrupt, 1)
        for first, stop in runs(freezing):
            found[first:stop] |= low[first:stop] & jumps[first:stop].any()
    return found


def _outstanding(trace: Trace, flags: np.ndarray, storm: np.ndarray) -> np.ndarray:
    """A fault of less than a day must stand out from the river's own pulses, and all the more in a storm."""
    flags = flags.copy()
    margin = trace.count(_HALF_A_DAY_HOURS)
    for first, stop in runs(flags):
        if stop - first < 2 * margin:
            around = float(np.median(trace.values[max(first - margin, 0) : stop + margin]))
            height = max(trace.values[first:stop] - around, key=abs)
            in_storm = _IN_A_STORM * trace.tolerance(around) if storm[first:stop].mean() >= 0.5 else 0
            flags[first:stop] = abs(height) > max(trace.pulses[int(height < 0)], in_storm)
    return flags


def _flags(trace: Trace, sonde: Sonde) -> dict[str, np.ndarray]:
    """The readings of each kind of fault, the most telling kind first."""
    freezing = sonde.says(trace, Variable.WATER_TEMPERATURE, _freezing)
    flow, salt, mud = (
        sonde.says(trace, each, _raised) for each in (Variable.DISCHARGE, Variable.CONDUCTANCE, Variable.TURBIDITY)
    )
    storm = (flow | (salt & mud)) & ~freezing
    in_range = trace.values != trace.ceiling
    sudden = {FOULING: traces.excursions, NOISE: traces.noise, SPIKE: traces.spikes}
    flags = {CODE: trace.codes, STUCK: traces.stuck(trace) & in_range & (trace.series.variable is not Variable.DEPTH)}
    witnesses = Witnesses(trace, sonde.station)
    flags |= {
        kind: witnesses.cleared(_outstanding(trace, find(trace), storm)) & in_range for kind, find in sudden.items()
    }
    if trace.series.variable is Variable.TURBIDITY:
        flags[FOULING] &= ~freezing  # frazil and breaking ice really do cloud the water for hours or days
    if trace.series.variable in _IN_AIR:
        return flags
    dry = sonde.says(trace, Variable.CONDUCTANCE, _dry) & ~freezing
    if trace.series.variable is not Variable.CONDUCTANCE:
        # A moment in the air, as at a visit, seldom harms the other sensors.
        for first, stop in runs(dry):
            dry[first:stop] = stop - first > trace.count(2)
    in_air = dry | sonde.says(trace, Variable.WATER_TEMPERATURE, _swings_like_air) | _mirrors_air(trace, sonde)
    ice = _ice(trace, freezing, flags[FOULING] | flags[NOISE] | flags[SPIKE])
    if trace.series.variable is Variable.TURBIDITY:
        is_clouded = trace.values > trace.usual + trace.tolerance(0)
        ice |= freezing & is_clouded & sonde.says(trace, Variable.CONDUCTANCE, _is_encased)
    return {OUT_OF_WATER: in_air & ~trace.codes, ICE: ice, **flags}


def _gathered(trace: Trace, flags: dict[str, np.ndarray]) -> Iterator[ValueFinding]:
    series = trace.series
    suspect = np.flatnonzero(np.logical_or.reduce(list(flags.values())))
    apart = np.flatnonzero(np.diff(series.seconds[suspect]) > max(HOUR * GATHERED_HOURS, series.step_seconds)) + 1
    for own in np.split(suspect, apart) if len(suspect) else ():
        rows = np.arange(own[0], own[-1] + 1)
        kind = next((kind for kind, each in flags.items() if 2 * np.count_nonzero(each[own]) >= len(own)), NOISE)
        around = np.r_[
            series.values[max(rows[0] - _READINGS_AROUND, 0) : rows[0]],
            series.values[rows[-1] + 1 : rows[-1] + 1 + _READINGS_AROUND],
        ]
        level = float(np.median(around)) if len(around) else trace.usual
        telling = trace.values[own[flags[CODE][own]] if kind == CODE else own]
        value = telling[np.abs(telling - level).argmax()]
        count = phrases.count(len(rows), "reading")
        verdict = Verdict.CERTAIN if kind in _CERTAIN else Verdict.LIKELY
        if kind == STUCK and series.variable.is_constituent and value == series.values.min():
            verdict = Verdict.UNLIKELY  # clear water rests at the least that the sensor can show
        message = _fault_words(kind, amount(series, value), amount(series, level), count)
        yield among(series, kind, rows, message, verdict=verdict)


def _clipped(trace: Trace, faulty: np.ndarray) -> Iterator[ValueFinding]:
    series = trace.series
    top = trace.ceiling
    if len(rows := np.flatnonzero((series.values == top) & ~faulty & np.isfinite(series.upper))) >= _FEWEST_CLIPPED:
        message = (
            f"{len(rows):,} readings stand at " + amount(series, top) + ", which seems to be the top of the range."
        )
        yield among(
            series,
            CLIPPED,
            rows,
            message,
            *((ABOVE_LIMIT, top) if series.variable.is_constituent else ()),
            verdict=Verdict.CERTAIN if series.variable is Variable.CONCENTRATION else Verdict.UNLIKELY,
        )


def _drift_finding(series: Series, rows: np.ndarray, before: float, size: float) -> ValueFinding:
    when = pd.Timestamp(series.times[rows[-1] + 1])
    message = (
        f"At {when:%Y-%m-%d %H:%M} the readings jump from {phrases.figure(before)} to {amount(series, before + size)} "
        "and stay, as at a cleaning or a recalibration. Those before it may have drifted."
    )
    # A drift that would take readings below zero began later.
    while series.variable is not Variable.WATER_TEMPERATURE and len(rows) > 1:
        share = (series.seconds[rows] - series.seconds[rows[0]]) / np.ptp(series.seconds[rows])
        if (series.values[rows] + size * share).min() > 0:
            break
        rows = rows[len(rows) // 2 :]
    return among(series, JUMP, rows, message, DRIFT, size, verdict=Verdict.POSSIBLE)


def _jumps(trace: Trace, faulty: np.ndarray, sonde: Sonde) -> Iterator[ValueFinding]:
    """A step that stays for days, while flow and temperature go on as before. The later readings are trusted."""
    series = trace.series
    sound = np.flatnonzero(~faulty)
    day = trace.count(DAY_HOURS)
    if series.variable in (*_IN_AIR, Variable.DEPTH) or len(sound) < _FEWEST_DAYS * day:
        return
    if series.variable is Variable.TURBIDITY and series.step_seconds >= HOUR * traces.LONGEST_SPIKE_HOURS:
        return  # between such readings a river clears as fast as a cleaning would
    values = series.values[sound]
    seconds = series.seconds[sound]
    steps = np.diff(values, prepend=values[0])
    large = np.abs(steps) > np.maximum(trace.tolerance(values), _JUMP_OVER_ABRUPT * traces.ABRUPT * trace.pace[sound])
    large &= np.diff(seconds, prepend=0) <= max(HOUR * GATHERED_HOURS, series.step_seconds)
    # One step of a ramp, as in a thaw, is no jump.
    beside = scipy.ndimage.convolve1d(steps, [1, 1, 0, 1, 1], mode="constant")
    large &= np.sign(steps) * beside < np.abs(steps)
    if series.variable is Variable.TURBIDITY:
        large &= steps < 0  # a cleaning only lowers it
    else:
        large &= np.abs(steps) < _LARGEST_JUMP * np.minimum(
            np.abs(values), np.abs(values - steps)
        ) + _LARGEST_JUMP * trace.tolerance(0)
    if series.variable is Variable.WATER_TEMPERATURE:
        large &= np.abs(steps) > 2 * trace.tolerance(values)  # weather moves it, and a thermistor seldom drifts
    else:
        large &= ~sonde.says(trace, Variable.WATER_TEMPERATURE, _jumping)[sound]
    since = 0
    flow = sonde.station.flow
    for at in np.flatnonzero(large[2 * day : -2 * day])[:_MOST_JUMPS] + 2 * day:
        # Each reading is set beside that of one or two days before, which takes the daily cycle out.
        windows = ((day // _FIRST_PARTS + 1, day), (day, day), (2 * day, 2 * day))
        shifts = (np.median(values[at : at + count] - values[at - lag : at - lag + count]) for count, lag in windows)
        if at - since > day and all(_LEAST_KEPT < shift / steps[at] < _MOST_KEPT for shift in shifts):
            nearby = flow.loc[
                pd.Timestamp(series.days[sound[at]] - ONE_DAY) : pd.Timestamp(series.days[sound[at]] + ONE_DAY)
            ]
            if not nearby.max() > _STEADY_FLOW * nearby.min():
                first = max(since, np.searchsorted(seconds, seconds[at] - LONGEST_DRIFT_DAYS * SECONDS_A_DAY))
                yield _drift_finding(series, np.arange(sound[first], sound[at]), values[at - 1], float(steps[at]))
                since = at


def findings(series: Series, station: Station) -> list[ValueFinding]:
    def of_station() -> dict[Series, list[ValueFinding]]:
        """All at once, so that the working arrays of the witnesses are made once and then let go."""
        logged = (
            each for each in station.series if not each.spare and len(each) >= FEWEST_READINGS and is_logged(each)
        )
        sensors = tuple(map(Trace, logged))
        gauges = (Trace(each) for each in station.gauges if each.logged)
        sonde = Sonde((*sensors, *gauges), station)
        return {trace.series: _of_sensor(trace, sonde) for trace in sensors}

    if (found := station.derived("sonde", of_station).get(series)) is not None:
        return found
    return _of_sensor(Trace(series), Sonde((), station)) if len(series) >= FEWEST_READINGS else []


def _of_sensor(trace: Trace, sonde: Sonde) -> list[ValueFinding]:
    found = list(_gathered(trace, _flags(trace, sonde)))
    faulty = np.zeros(len(trace.values), dtype=bool)
    for finding in found:
        faulty[finding.rows] = True
    return [*found, *_clipped(trace, faulty), *_jumps(trace, faulty, sonde)]
