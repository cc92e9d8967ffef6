"""The screening's plots."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from plotly.colors import sample_colorscale
from plotly.graph_objects import Figure

from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening import coverage
from hydrocore.screening.finding import SUSPECT_KINDS
from hydrocore.screening.report import KINDS, Screening
from hydrocore.views import theme
from hydrocore.views.residuals import MONTHS
from hydrocore.views.station.contents import record_rows, sensor_row, series_label, series_labels
from hydrocore.workspace.display import Display

_MOST_FINDINGS_DRAWN = 400  # of one kind
_MOST_SERIES_DRAWN = 30
_MOST_FURTHER = 2  # panels for other sensors that have findings


def _finding_lanes(findings: pd.DataFrame, labels: dict[str, str]) -> theme.Row:
    traces = []
    for kind in (kind for kind in KINDS if (findings["kind"] == kind).any()):
        own = findings[findings["kind"] == kind].nlargest(_MOST_FINDINGS_DRAWN, "count").sort_values("start")
        colour = theme.FLAGGED if kind in SUSPECT_KINDS else theme.REFERENCE
        words = np.repeat(
            [theme.safe(f"{labels.get(row.series, row.series)}: {row.message}") for row in own.itertuples()], 3
        )
        style: dict[str, Any] = {
            "mode": "lines+markers",
            "marker": {"size": 5, "symbol": "square"},
            "cliponaxis": False,
            "showlegend": False,
        }
        spans = theme.spans(own["start"], own["end"], kind.capitalize())
        traces.append(
            theme.line(
                *spans, kind, colour, width=5, text=words, hovertemplate="%{x}<br>%{text}<extra></extra>", **style
            )
        )
    return theme.axis(type="category", range=[len(traces) - 0.5, -0.5], dtick=1), traces, 17 * len(traces)


def flagged_record(screening: Screening, constituent: str | None, display: Display) -> Figure:
    station = screening.station
    findings = screening.findings
    rows = []
    panels = record_rows(station, constituent, display)
    faulty = {each.readings.variable: each.readings for each in screening.suspects if each.readings.logged}
    drawn = {variable for variable, *_ in panels}
    panels += [sensor_row(series) for variable, series in faulty.items() if variable not in drawn][:_MOST_FURTHER]
    for variable, shown, (y_axis, traces, height) in panels:
        is_chosen = constituent and variable is station.sample_series(constituent).variable
        names = [constituent] if is_chosen else [series.name for series in station.of(variable)]
        own = [each.readings.times[each.rows] for each in screening.suspects if each.series in names]
        times = pd.DatetimeIndex(np.concatenate(own) if own else [])
        flagged = shown.index.isin(times.normalize() if shown.index.is_normalized else times)
        marks = (
            [theme.time_markers(shown[flagged], "Suspect", theme.FLAGGED, "", "circle-open", 11)]
            if flagged.any()
            else []
        )
        if variable is Variable.DISCHARGE and constituent:
            sampled = shown.reindex(station.samples(constituent).index)
            marks.append(theme.time_markers(sampled, "Flow when sampled", theme.GOOD, display.flow.unit, size=4))
        if variable is not Variable.RAIN or flagged.any():
            rows.append((y_axis, [*traces, *marks], height))
    return theme.panels(rows + ([_finding_lanes(findings, series_labels(station))] if len(findings) else []))


def timeline(station: Station) -> Figure:
    traces = []
    for series in sorted(station.series, key=lambda s: s.variable is Variable.CONCENTRATION)[:_MOST_SERIES_DRAWN]:
        lane = theme.safe(series_label(series) + (f" ({series.name})" if series.spare else ""))[:45]
        if series.step_seconds > 86_400:
            ticks = {"symbol": "line-ns", "size": 10, "line": {"color": theme.MEASURED, "width": 1}}
            x = theme.stamps(series.times)
            traces.append(theme.markers(x, [lane] * len(x), lane, theme.MEASURED, marker=ticks, hovertemplate="%{x}"))
            continue
        breaks = coverage.breaks(series)
        spans = theme.spans(series.times[np.append(0, breaks + 1)], series.times[np.append(breaks, -1)], lane)
        traces.append(theme.line(*spans, lane, theme.MEASURED, width=10, hovertemplate="%{x}"))
    lanes = theme.axis(type="category", autorange="reversed", dtick=1)
    return theme.figure(traces, theme.axis(), lanes, 90 + 26 * len(traces), showlegend=False)


def flow_duration(station: Station, constituent: str | None, display: Display) -> Figure:
    flow = display.flow(station.flow.dropna().sort_values(ascending=False))
    exceeded = pd.Series(100 * np.arange(1, len(flow) + 1) / (len(flow) + 1), flow.index)
    running = np.flatnonzero(flow > 0)
    traces = [theme.line(exceeded.iloc[running], flow.iloc[running], "All days", theme.MEASURED)]
    if constituent and len(days := flow.index[running].intersection(station.samples(constituent).index)):
        traces.append(theme.dated_markers(exceeded[days], flow[days], "Sampled", theme.GOOD, most=600))
    x_axis = theme.axis("Days with this flow or more (%)", range=[-1, 101])
    return theme.figure(traces, x_axis, theme.axis(display.flow.axis("Discharge"), log=True), 320)


def _boxes(values: pd.Series, name: str) -> dict[str, Any]:
    values = values[values > 0]
    quantiles = values.groupby(values.index.month).quantile([0.05, 0.25, 0.5, 0.75, 0.95]).unstack()
    parts = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), quantiles.to_numpy().T, strict=True))
    months = [MONTHS[month - 1] for month in quantiles.index]
    return {
        "type": "box",
        "x": months,
        "name": name,
        "marker": {"color": theme.MEASURED},
        "yhoverformat": ",.3r",
        **parts,
    }


def seasons(station: Station, constituent: str | None, display: Display) -> Figure:
    rows: list[theme.Row] = []
    if (station.flow > 0).any():
        rows.append(
            (theme.axis(display.flow.axis("Discharge"), log=True), [_boxes(display.flow(station.flow), "Flow")], 150)
        )
    if constituent:
        rows.append(
            (
                theme.axis(f"Samples ({station.unit_of(constituent).symbol})", log=True),
                [_boxes(station.sampled_days(constituent)["value"], "Samples")],
                150,
            )
        )
    return theme.panels(rows, theme.axis(categoryorder="array", categoryarray=MONTHS), showlegend=False)


def densities(fits: pd.DataFrame, quantity: str, unit: str) -> Callable[[], Figure]:
    def draw() -> Figure:
        z = np.linspace(-3.2, 3.2, 41)
        colours = sample_colorscale("Viridis", np.linspace(0.15, 0.9, len(fits)).tolist())
        traces = [
            theme.line(
                fit.median * np.exp(fit.log_spread * z),
                np.exp(-(z**2) / 2) / (fit.log_spread * np.sqrt(2 * np.pi)),
                str(fit.year),
                colour,
                "solid" if fit.lognormal else "dot",
                1.3,
                showlegend=len(fits) <= 12 or position in (0, len(fits) // 2, len(fits) - 1),
            )
            for position, (fit, colour) in enumerate(zip(fits.itertuples(), colours, strict=True))
        ]
        x_axis = theme.axis(f"{quantity.capitalize()} ({unit}); dotted years fail the test", log=True)
        return theme.figure(traces, x_axis, theme.axis("Density of ln value"), 260)

    return draw
