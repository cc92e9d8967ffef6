"""What a station holds."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.constituents import constituent_label
from hydrocore.series import Series
from hydrocore.station import Station
from hydrocore.units import Variable, fixed_unit
from hydrocore.views import theme
from hydrocore.views.context import Context
from hydrocore.views.display import Display
from hydrocore.views.view import Chart, KeyFigure, Section, Table, View


def series_label(series: Series) -> str:
    named = series.variable is Variable.CONCENTRATION
    words = constituent_label(series.name) if named else series.variable.words
    return words[:1].upper() + words[1:]


def sample_traces(values: pd.Series, censored: pd.Series, unit: str) -> list[dict]:
    return [
        theme.time_markers(values[~censored], "Sample", theme.MEASURED, unit),
        theme.time_markers(values[censored], "Non-detect", theme.REFERENCE, unit, theme.NON_DETECT),
    ]


def rain_row(rain: pd.Series, display: Display, height: int = 60) -> tuple[dict, list[dict], int]:
    """Rain hangs from the top, as in a hyetograph."""
    trace = theme.time_line(display.rain(rain), "Rain", theme.RAIN, display.rain.unit, width=1)
    return theme.axis(f"Rain<br>({display.rain.unit}/d)", autorange="reversed", nticks=3), [trace], height


def _overview(station: Station, constituent: str | None, display: Display) -> Figure:
    rows = [rain_row(station.rain, display)] if len(station.rain) else []
    if len(station.flow):
        flow = display.flow(station.flow)
        draw = theme.time_markers if flow.notna().mean() < 0.3 else theme.time_line
        rows.append(
            (
                theme.axis(f"Discharge<br>({display.flow.unit})"),
                [draw(flow, "Flow", theme.MEASURED, display.flow.unit)],
                100,
            )
        )
    if station.constituents:
        samples = station.samples(constituent)
        traces = sample_traces(samples["concentration_mgl"], samples["censored"], "mg/L")
        rows.append((theme.axis("Conc.<br>(mg/L)", log=True), traces, 100))
    others = [
        s for s in station.series if s.variable not in (Variable.DISCHARGE, Variable.RAIN, Variable.CONCENTRATION)
    ]
    for series in [series for series in others if not series.spare][: max(3 - len(rows), 0)]:
        unit = fixed_unit(series.variable)
        trace = theme.time_line(
            pd.Series(series.values, series.times), series_label(series), theme.MEASURED, unit, showlegend=False
        )
        rows.append((theme.axis(f"{series_label(series)}<br>({unit})"), [trace], 110))
    return theme.panels(rows)


def inventory_table(station: Station) -> Table:
    frame = station.inventory().rename(columns={"censored": "non_detects"})
    frame["variable"] = frame["variable"].str.replace("_", " ")
    frame["unit_in_file"] = frame["unit_in_file"].fillna(frame.pop("assumed_unit").map("{} assumed".format, "ignore"))
    frame["unit"] = [fixed_unit(series.variable) for series in station.series]
    frame[["first", "last"]] = frame[["first", "last"]].map(phrases.day)
    return Table("Series", frame, "Counts and means are of the values as read, with non-detects at their limit.")


def compose(context: Context) -> View:
    station, display = context.station, context.display
    constituent = context.constituent if station.constituents else None
    first, last = min(s.times[0] for s in station.series), max(s.times[-1] for s in station.series)
    held = dict.fromkeys(series_label(series) for series in station.series if series.variable is not Variable.LOAD)
    words = [label if label.isupper() else label[:1].lower() + label[1:] for label in held] or ["loads"]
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
    if station.constituents:
        samples = station.samples(constituent)
        figures.append(KeyFigure("Sampled days", f"{len(samples):,}", constituent_label(context.constituent)))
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
        station.doubts(),
    )
