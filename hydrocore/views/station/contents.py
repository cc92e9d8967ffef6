"""What a station holds."""

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.io.cells.unit_names import find_unit, unit_text
from hydrocore.records.constituents import constituent_label
from hydrocore.records.series import Series
from hydrocore.records.station import Station, main_constituent
from hydrocore.records.units import Variable, fixed_unit
from hydrocore.screening import coverage
from hydrocore.views import theme
from hydrocore.views.kinds import shows
from hydrocore.views.view import Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

_ROOM_PIXELS = 290  # for all the panels, so that the dates stay on a small screen
# The whole names are longer than a panel is high.
_SHORT_LABELS = {
    Variable.DISSOLVED_OXYGEN: "Oxygen",
    Variable.OXYGEN_SATURATION: "Oxygen",
    Variable.EQUILIBRIUM_OXYGEN: "Saturation",
    Variable.WATER_TEMPERATURE: "Water",
    Variable.AIR_TEMPERATURE: "Air",
    Variable.WATER_PRESSURE: "Logger",
}
_LANE_LABELS = _SHORT_LABELS | {Variable.WATER_TEMPERATURE: "Water temp.", Variable.DEPTH: "Depth"}
_LEAST_PANEL_SHARE = 0.1  # of the longest panel's span


def series_label(series: Series) -> str:
    named = series.variable.is_constituent
    words = constituent_label(series.name) if named else series.variable.words
    return phrases.capitalised(words)


def series_labels(station: Station) -> dict[str, str]:
    return {series.name: series_label(series) for series in station.series}


def sample_traces(values: pd.Series, samples: pd.DataFrame, unit: str) -> list[dict]:
    """`samples` has the columns censored and upper_mgl."""
    below = samples["censored"]
    above = np.isinf(samples["upper_mgl"])
    return [
        theme.time_markers(values[~below & ~above], "Sample", theme.SAMPLED, unit),
        theme.time_markers(values[below], "Non-detect", theme.REFERENCE, unit, theme.NON_DETECT),
        theme.time_markers(values[above], "Above a limit", theme.FLAGGED, unit, theme.ABOVE_LIMIT),
    ]


def rain_row(rain: pd.Series, display: Display, height: int = 45) -> theme.Row:
    """Rain hangs from the top, as in a hyetograph."""
    trace = theme.time_line(display.rain(rain), "Rain", theme.RAIN, display.rain.unit, width=1)
    return theme.axis(f"Rain<br>({display.rain.unit}/d)", autorange="reversed", nticks=3), [trace], height


def logged_flow(station: Station, daily: pd.Series) -> pd.Series | None:
    """A logger's readings on those of these days that it ran, and their daily flow on the others."""
    gauge = max((each for each in station.gauges if each.logged), key=len, default=None)
    if gauge is None:
        return None
    readings = pd.Series(gauge.values, gauge.times)[
        np.isin(gauge.days, daily.dropna().index.to_numpy().astype("datetime64[D]"))
    ]
    return pd.concat([readings, daily[~daily.index.isin(readings.index.normalize())]]).sort_index(kind="stable")


def record_rows(
    station: Station, constituent: str | None, display: Display, finest: bool = False
) -> list[tuple[Variable, pd.Series, theme.Row]]:
    """A panel for each main variable, with its values. Flow and samples are by the day unless `finest`."""
    rows = [(Variable.RAIN, display.rain(station.rain), rain_row(station.rain, display))] if len(station.rain) else []
    if len(station.flow):
        logged = logged_flow(station, station.flow) if finest else None
        flow = display.flow(station.flow if logged is None else logged)
        unit = display.flow.unit
        draw = theme.time_markers if flow.notna().mean() < 0.3 else theme.time_line
        rows.append(
            (
                Variable.DISCHARGE,
                flow,
                (theme.axis(f"Discharge<br>({unit})"), [draw(flow, "Flow", theme.MEASURED, unit)], 85),
            )
        )
    sensor = station.sample_series(constituent) if constituent else None
    if sensor is not None and not (sensor.variable.is_property and sensor.logged):
        sensor = None
    if constituent and sensor is None:
        samples = station.sampled_days(constituent).rename(columns={"upper": "upper_mgl"})
        held = station.unit_of(constituent)
        if finest and (series := station.sample_series(constituent)).timed:
            columns = {"value": series.values, "censored": series.censored, "upper_mgl": series.upper}
            samples = pd.DataFrame(columns, series.times)
        values = samples["value"]
        title = "Conc." if held.has_load else series_label(station.sample_series(constituent))
        y_axis = theme.axis(f"{title}<br>({held.symbol})", log=held.variable not in (Variable.PH, Variable.OTHER))
        rows.append((held.variable, values, (y_axis, sample_traces(values, samples, held.symbol), 85)))
    drawn = (Variable.DISCHARGE, Variable.RAIN)
    others = [station.of(v)[0] for v in Variable if station.of(v) and not v.is_constituent and v not in drawn]
    others.sort(key=lambda series: series.variable is not Variable.STAGE)  # before the pressures that it is made of
    others += [] if sensor is None else [sensor]
    others += [] if rows or others else station.others.values()
    return rows + [sensor_row(series) for series in others[: max(3 - len(rows), sum(s.sub_daily for s in others[:2]))]]


def sensor_row(series: Series) -> tuple[Variable, pd.Series, theme.Row]:
    values = pd.Series(series.values, series.times)
    unit = series.constituent_unit.symbol
    label = series_label(series)
    trace = theme.time_line(broken_at_gaps(values, series), label, theme.SENSOR, unit, showlegend=False)
    return (
        series.variable,
        values,
        (theme.axis(f"{_SHORT_LABELS.get(series.variable, label)}<br>({unit})"), [trace], 85),
    )


def broken_at_gaps(values: pd.Series, series: Series) -> pd.Series:
    ends = values.index[coverage.breaks(series)]
    return pd.concat([values, pd.Series(float("nan"), ends)]).sort_index(kind="stable")


def _overview(station: Station, constituent: str | None, display: Display) -> Figure:
    """A logger that ran for a small part of the record gets a thin lane. Its panel would be nearly empty."""
    panels = record_rows(station, constituent, display, finest=True)
    spans = [values.index.max() - values.index.min() for _, values, _ in panels]
    rows = []
    lanes = []
    for (variable, values, row), span in zip(panels, spans, strict=True):
        if variable in _LANE_LABELS and span < _LEAST_PANEL_SHARE * max(spans):
            logged = values.dropna().index.normalize()
            days = pd.date_range(logged[0], logged[-1])
            lanes.append(theme.lane(days, days.isin(logged), _LANE_LABELS[variable], theme.SENSOR))
        else:
            rows.append(row)
    rows += [theme.lanes(lanes)] if lanes else []
    shrink = min(1.0, _ROOM_PIXELS / sum(height for *_, height in rows)) if rows else 1.0
    return theme.panels([(y_axis, traces, round(shrink * height)) for y_axis, traces, height in rows])


def _unit_symbol(written: str) -> str:
    """A unit that a column's name has squeezed, as in "m3s"."""
    found = find_unit(text := unit_text(written))
    return found[0] if found and found[1][0] == text.strip() else written


def inventory_table(station: Station) -> Table:
    frame = station.inventory().rename(columns={"censored": "non_detects"})
    frame["variable"] = frame["variable"].str.replace("_", " ")
    written = frame["unit_in_file"].map(_unit_symbol, "ignore")
    frame["unit_in_file"] = written.fillna(frame.pop("assumed_unit").map("{} assumed".format, "ignore"))
    frame["unit"] = [fixed_unit(Variable(variable.replace(" ", "_"))) for variable in frame["variable"]]
    frame["unit"] = frame["unit"].mask(frame["variable"] == Variable.OTHER, frame["unit_in_file"])
    frame[["first", "last"]] = frame[["first", "last"]].map(phrases.day)
    return Table(
        "Series",
        frame,
        "Counts and means are of the values as read, with non-detects at their limit.",
        raw=station.inventory(),
    )


@shows(Station, "station", methods=None)
def view(station: Station, display: Display) -> View:
    constituent = (
        station.constituent(display.settings.constituent) if display.settings.constituent else main_constituent(station)
    )
    first = min(s.times[0] for s in station.series)
    last = max(s.times[-1] for s in station.series)
    known = [series for series in station.series if series.variable not in (Variable.LOAD, Variable.OTHER)]
    held = dict.fromkeys(map(series_label, known or station.others.values()))
    words = [
        label if any(map(str.isupper, label[1:])) or label[1:2] == "." else label[:1].lower() + label[1:]
        for label in held
    ] or ["loads"]
    figures = []
    if len(flow := station.flow):
        gaps = phrases.count(flow.isna().sum(), "day")
        figures.append(KeyFigure("Mean flow", display.flow.text(flow.mean()), f"{flow.count():,} days, {gaps} missing"))
        if station.site.area_km2:
            area = f"from {display.measure('km2').text(station.site.area_km2)}"
            figures.append(
                KeyFigure(
                    "Runoff",
                    display.rain.text(station.runoff_mm_a_year, "/yr"),
                    area,
                    "Flow as a depth over the catchment.",
                )
            )
    if constituent and station.unit_of(constituent).has_load:
        samples = station.samples(constituent)
        figures.append(KeyFigure("Sampled days", f"{len(samples):,}", constituent_label(constituent)))
        figures.append(
            KeyFigure("Non-detects", f"{samples['censored'].sum():,}", help="Samples below the laboratory's limit.")
        )
    for series in station.of(Variable.DISSOLVED_OXYGEN)[: 4 - len(figures)]:
        figures.append(
            KeyFigure("Oxygen readings", f"{len(series):,}", f"mean {phrases.figure(series.values.mean())} mg/L")
        )
    return View(
        "Station",
        f"{station.site.name} has {phrases.listing(words, 8)}, from {pd.Timestamp(first):%B %Y} to "
        f"{pd.Timestamp(last):%B %Y}.",
        figures,
        [Chart("The record", lambda: _overview(station, constituent, display))],
        [
            Section("Series", lambda: [inventory_table(station)]),
            Section("Notes on reading", lambda: station.notes or ["Nothing was dropped or changed."]),
        ],
        other_cautions=station.cautions_about(),
        constituent=constituent_label(constituent) if constituent else "",
    )
