"""A table's measurements as series in our units, with a note for all that is dropped or changed."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.assembly.cleaning import Reading, readings
from hydrocore.io.assembly.rivals import joined_probes, mark_spares, rival_questions
from hydrocore.io.assembly.row_ends import RowEnds, row_ends
from hydrocore.io.assembly.row_steps import row_steps_days
from hydrocore.io.assembly.stamps import DATE_REMEDY, Stamps, is_all_midnights
from hydrocore.io.cells.numbers import CellKind
from hydrocore.io.options import ReadOptions
from hydrocore.io.tables import rain
from hydrocore.io.tables.table import Column, FileTable, Meaning
from hydrocore.messages import ANY_VALUE, choose
from hydrocore.records.cautions import Caution
from hydrocore.records.constituents import grams_in
from hydrocore.records.origin import Origin
from hydrocore.records.series import FLOWS, SAMPLED, Series, SetAside, nominal_values
from hydrocore.records.spacing import HOUR, NEARLY_A_DAY
from hydrocore.records.units import SECONDS_A_DAY, UNITS, Unit, Variable

OXYGEN_G_MOL = 31.998
# Bounds of the physically possible, in our units. A probe in anoxic water may read a little below zero.
POSSIBLE = {
    Variable.DISCHARGE: (0, 5e5),  # and reverse flow, where `negatives` finds it
    Variable.NEIGHBOUR_DISCHARGE: (0, 5e5),
    Variable.RAIN: (0, 2000),
    Variable.CONCENTRATION: (0, 2e6),
    Variable.LOAD: (0, 1e13),
    Variable.DISSOLVED_OXYGEN: (-0.5, 50),
    Variable.OXYGEN_SATURATION: (-5, 600),
    Variable.EQUILIBRIUM_OXYGEN: (1, 20),
    Variable.WATER_TEMPERATURE: (-40, 100),
    Variable.AIR_TEMPERATURE: (-90, 60),
    Variable.LIGHT: (-100, 1e7),
    Variable.PRESSURE: (300, 1100),
    Variable.DEPTH: (0, 500),
    Variable.SALINITY: (0, 400),
    Variable.ORGANISMS: (0, 1e12),
    Variable.CONDUCTANCE: (0, 3e5),
    Variable.TURBIDITY: (0, 1e6),
    Variable.PH: (0.5, 14),
    Variable.COLOUR: (0, 1e5),
    Variable.STAGE: (-500, 7000),  # it may be a height above the sea
    Variable.WATER_PRESSURE: (300, 20_000),
    Variable.OTHER: (-1e30, 1e30),
}
_SAMPLER_STEP_SECONDS = 3 * HOUR  # a stamp of midnight that is this near to another is a true time
_SMALLEST = 1e-15  # nothing is measured this finely, and logarithms of less would overflow later


@dataclass
class Extract:
    series: list[Series] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def _bounds(reading: Reading, values: np.ndarray) -> np.ndarray | None:
    """In our units, from `values`, which already are."""
    below, above, between = (reading.kinds == kind for kind in (CellKind.BELOW, CellKind.ABOVE, CellKind.BETWEEN))
    if not reading.variable.is_constituent or not (below | above | between).any():
        return None
    lower = np.where(below, 0, values)
    if reading.lower is not None:
        lower[between] *= reading.lower[between] / reading.values[between]
    return np.column_stack([lower, np.where(above & (values > 0), np.inf, values)])


def _multiplier(reading: Reading, unit: Unit, seconds: np.ndarray, area_km2: float | None) -> float:
    meaning = reading.column.meaning
    place = f"{reading.table.source}: {phrases.quoted(reading.column.label)}"
    times = unit.times
    if unit.needs_area:
        if area_km2 is None:
            raise InputError(
                f"{place} is in {meaning.unit}, which needs the catchment area. Enter it." + choose(area_km2=ANY_VALUE)
            )
        return area_km2
    if times in ("molar mass", "equivalent mass"):
        is_oxygen = reading.variable is Variable.DISSOLVED_OXYGEN and times == "molar mass"
        mass = OXYGEN_G_MOL if is_oxygen else grams_in(meaning.name, times)
        if not mass:
            reading.drop(np.isfinite(reading.values), "value", f"in {meaning.unit} left out for want of a molar mass")
        return mass or 1.0
    if times == "days":
        steps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
        return min(float(np.median(steps)) / SECONDS_A_DAY, 1.0) if steps.size else 1.0
    return 1.0


def _in_our_units(reading: Reading, seconds: np.ndarray, area_km2: float | None) -> np.ndarray:
    meaning = reading.column.meaning
    unit = UNITS[reading.variable][meaning.unit or ""]
    scale = meaning.scale * unit.factor * _multiplier(reading, unit, seconds, area_km2)
    values = np.clip(reading.values, -1e100, 1e100)
    values *= scale
    if unit.times == "area and row":
        values /= row_steps_days(np.where(np.isfinite(values), seconds, np.nan))
    values += unit.offset
    values[(values < _SMALLEST) & (values > -_SMALLEST)] = 0
    return values


def _values_and_bounds(
    reading: Reading, seconds: np.ndarray, area_km2: float | None
) -> tuple[np.ndarray, np.ndarray | None]:
    values = _in_our_units(reading, seconds, area_km2)
    bounds = _bounds(reading, values)
    return values if bounds is None else nominal_values(bounds[:, 0], bounds[:, 1]), bounds


def _overlapping_sums(reading: Reading, seconds: np.ndarray) -> np.ndarray:
    """A sum over the last hour, written every ten minutes, holds each drop six times. Only whole hours count."""
    if not (window := 60 * reading.column.meaning.window_minutes):
        return np.zeros(len(seconds), dtype=bool)
    valued = np.isfinite(reading.values + seconds)
    if valued.sum() < 3 or not 0 < np.median(np.diff(np.sort(seconds[valued]))) < 0.75 * window:
        return np.zeros(len(seconds), dtype=bool)
    between = valued & (seconds % window != np.min(seconds[valued] % window))
    reading.note(between, "rolling sum", "left out, so that no rain is counted twice")
    return between


def _on_station_clock(written: np.ndarray, moved: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """One column's stamps. A date that has no time of day stays that date on any clock."""
    if is_all_midnights(written[usable]):
        return written
    moments = np.unique(moved[usable])
    is_daily = len(moments) > 1 and np.diff(moments).min() >= NEARLY_A_DAY
    if is_daily and np.isin(moments % SECONDS_A_DAY, (0, SECONDS_A_DAY - HOUR)).all():
        return np.round(moved / SECONDS_A_DAY) * SECONDS_A_DAY  # the midnights of a wall clock, written in UTC
    # Midnight among a person's times of day is a missing time, which daylight saving must not take to the day before.
    first = moments.searchsorted(moved - _SAMPLER_STEP_SECONDS)
    is_alone = moments.searchsorted(moved + _SAMPLER_STEP_SECONDS, "right") - first <= 1
    return np.where(is_alone & (written % SECONDS_A_DAY == 0) & (np.abs(moved - written) <= HOUR), written, moved)


def _without_impossible(series: Series, reading: Reading, found: Extract) -> Series | None:
    low, high = POSSIBLE[reading.variable]
    if low <= series.values.min() and series.values.max() <= high:
        return series
    is_upstream = np.broadcast_to(reading.upstream, len(reading.values))[series.ids]
    impossible = ((series.values < low) & ~is_upstream) | (series.values > high)
    if not impossible.any():
        return series
    in_file = np.isin(np.arange(len(reading.values)), series.ids[impossible])
    reading.note(in_file, "impossible value", f"left out, as {reading.variable.words} cannot be so")
    if reading.variable is not Variable.OTHER:
        found.set_aside.append(SetAside("impossible", series.take(impossible)))
    return None if impossible.all() else series.take(~impossible)


def _as_rain_of_steps(series: Series, reading: Reading, notes: list[str]) -> Series:
    meaning = reading.column.meaning
    is_depth = UNITS[Variable.RAIN][meaning.unit or ""].times is None and not meaning.window_minutes
    if len(series) < 3 or not is_depth or not rain.is_running_total(series.values):
        return series
    series = series.take(np.append(np.diff(series.seconds) > 0, True))  # of one moment's totals, the last holds all
    fallen = rain.rain_of_each_step(series.values, series.seconds)
    notes.append(
        f"{reading.table.source}: {phrases.quoted(reading.column.label)} is a running total. Its rises are the rain, "
        f"{phrases.figure(fallen.sum())} mm in all."
    )
    # A counter writes a row at each tip, and nothing between.
    is_of_tips = np.mean(fallen > 0) > 0.9 and series.timed
    return replace(series, values=fallen, of_events=bool(is_of_tips))


def _kept_unit(meaning: Meaning) -> str | None:
    """The file's own, where the values need no converting."""
    if meaning.kind is Variable.OTHER:
        return meaning.unit_in_file
    return meaning.unit if UNITS[Variable(meaning.kind)][meaning.unit or ""] == Unit(1) else None


def _to_series(
    reading: Reading, stamps: Stamps, ends: RowEnds | None, area_km2: float | None, found: Extract
) -> Series | None:
    column = reading.column
    meaning = reading.column.meaning
    variable = reading.variable
    is_whole = len(column.cells) == len(stamps.cells)
    rows = slice(None) if is_whole else stamps.cells.index.get_indexer(column.cells.index)
    written = stamps.seconds[rows]
    values, bounds = _values_and_bounds(reading, written, area_km2)
    durations = ends.durations[rows] if ends and variable in FLOWS else None
    holds_volumes = UNITS[variable][meaning.unit or ""].is_for_event
    if durations is not None and holds_volumes:
        values *= SECONDS_A_DAY / durations
    overlapping = _overlapping_sums(reading, written)
    values[overlapping] = np.nan
    closes_interval = stamps.closes_interval or bool(overlapping.any())
    usable = np.isfinite(values) & np.isfinite(written)
    if not usable.any():
        return None
    seconds = written if stamps.shifts is None else _on_station_clock(written, stamps.on_clock[rows], usable)
    # A logger's million rows are seldom short of any, and a slice copies nothing.
    held: slice | np.ndarray = slice(None) if usable.all() else np.flatnonzero(usable)
    times = seconds[held].astype(np.int64)
    if (times[1:] < times[:-1]).any():
        order = np.argsort(times, kind="stable")
        held = np.flatnonzero(usable)[order]
        times = times[order]
    first, last = (np.datetime64(int(end) - closes_interval, "s") for end in (np.nanmin(seconds), np.nanmax(seconds)))
    origin = Origin(reading.table.source, column.label, column.cells, written, seconds, np.arange(len(written)))
    series = Series(
        variable,
        meaning.name or column.series or column.label,
        times.view("datetime64[s]"),
        values[held],
        (first.astype("datetime64[D]"), last.astype("datetime64[D]")),
        (origin,),
        origin.ids[held],
        meaning.unit_in_file,
        meaning.unit if meaning.assumed else None,
        timed=not is_all_midnights(times),
        closes_interval=closes_interval,
        bounds=None if bounds is None else bounds[held],
        ends=ends.last_days[rows][held] if ends and ends.several_days and variable in SAMPLED else None,
        durations=None if durations is None else durations[held],
        holds_volumes=holds_volumes,
        unit=_kept_unit(meaning),
    )
    if variable is Variable.RAIN:
        series = _as_rain_of_steps(series, reading, found.notes)
    return _without_impossible(series, reading, found)


def _note_undated(table: FileTable, stamps: Stamps) -> list[str]:
    undated = np.isnan(stamps.seconds)
    if not undated.any():
        return []
    lines = stamps.cells.index[undated]
    filled = pd.Series(False, index=lines)
    for column in table.columns:
        filled |= column.cells.reindex(lines, fill_value="") != ""
    lost = lines[filled.to_numpy()]
    if lost.empty:
        return []
    place = f"line {lost[0]}: {phrases.quoted(stamps.cells[lost[0]], 30)}"
    if len(lost) > max(20, (~undated).sum()):
        raise InputError(f"{table.source}: most dates cannot be read, the first on {place}. " + DATE_REMEDY)
    return [f"{table.source}: {phrases.count(len(lost), 'row')} without a readable date left out (first on {place})."]


def _needs_area(column: Column) -> bool:
    is_flow = column.meaning.kind is Variable.DISCHARGE
    return is_flow and UNITS[Variable.DISCHARGE][column.meaning.unit or ""].needs_area


def columns_in_use(table: FileTable) -> list[Column]:
    """A depth of runoff gives way to a flow in the same table that needs no area."""
    columns = table.measurements
    if any(column.meaning.kind is Variable.DISCHARGE and not _needs_area(column) for column in columns):
        return [column for column in columns if not _needs_area(column)]
    return list(columns)


def extract(table: FileTable, stamps: Stamps, options: ReadOptions, area_km2: float | None) -> Extract:
    found = Extract(notes=[*table.notes, *stamps.notes, *_note_undated(table, stamps)])
    columns = columns_in_use(table)
    has_spans = any(column.meaning.kind in (*SAMPLED, *FLOWS) for column in columns)
    ends = row_ends(table, stamps, options.day_first) if has_spans else None
    if ends and ends.several_days and any(column.meaning.kind in SAMPLED for column in columns):
        found.notes.append(
            f"{table.source}: {phrases.count(ends.several_days, 'sample')} with a later {phrases.quoted(ends.label)} "
            "read as flow-weighted composites, which fix the load of their days."
        )
    for reading in readings(table, columns, stamps, options, found.notes):
        if (series := _to_series(reading, stamps, ends, area_km2, found)) is not None:
            found.series.append(series)
    found.series = mark_spares(joined_probes(found.series, table, found.notes), table, found.notes)
    found.cautions += rival_questions(found.series, table)
    return found
