"""The oxygen scan's plots."""

from typing import Any

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore.oxygen.detail import OxygenWindow
from hydrocore.oxygen.equations import daily_share
from hydrocore.views import theme
from hydrocore.workspace.display import Display

_VERDICTS = {
    "valid": (theme.GOOD, "circle"),
    "indicative": (theme.ESTIMATED, "diamond"),
    "rejected": (theme.REFERENCE, "x-thin-open"),
}
_SERIES_COLOURS = {
    "oxygen": theme.MEASURED,
    "saturation": theme.REFERENCE,
    "temperature": theme.FLAGGED,
    "light": theme.YELLOW,
    "flow": theme.GOOD,
}
_MOST_SHADED_WINDOWS = 180  # among more, the open one is a hairline, and not worth drawing the plot again
_K2 = "K2 at 20 °C (1/d)"
_HOURLY = "%{x|%Y-%m-%d %H:%M}: %{y:.3r}"


def timeline(windows: pd.DataFrame, chosen: pd.Timestamp, days: int) -> Figure:
    """Rejected windows have a lane of their own, since their K2 means nothing."""
    values = []
    lanes = []
    for verdict, (colour, symbol) in _VERDICTS.items():
        own = windows[windows["verdict"] == verdict]
        x = theme.stamps(own.index)
        name = verdict.capitalize()
        picks: dict[str, Any] = {"customdata": theme.stamps(own.index.normalize()), "cliponaxis": False}
        if len(own):
            lanes.append(
                theme.markers(
                    x, [name] * len(x), name, colour, "square", 7, showlegend=False, hovertemplate="%{x}", **picks
                )
            )
        if len(own) and verdict != "rejected":
            bars = theme.whiskers(own["k2_20"], own["k2_20_low"], own["k2_20_high"], theme.faint(colour, 0.4), width=0)
            values.append(
                theme.markers(
                    x,
                    own["k2_20"],
                    f"{name}, with 90% interval",
                    colour,
                    symbol,
                    8,
                    error_y=bars,
                    hovertemplate="%{x}: %{y:.3r} /d",
                    **picks,
                )
            )
    rows: list[theme.Row] = [
        (theme.axis(type="category", dtick=1, range=[len(lanes) - 0.5, -0.5]), lanes, 20 * len(lanes))
    ]
    if values:
        top = 1.6 * windows.loc[windows["verdict"] != "rejected", "k2_20"].quantile(0.98)
        rows.insert(0, (theme.axis(_K2, range=[0, top]), values, 200))
    first, last = theme.stamps([chosen, chosen + pd.Timedelta(days=days)])
    return theme.panels(
        rows,
        theme.axis("Start of the window"),
        shapes=[theme.shade(first, last, theme.MEASURED, "Open window")]
        if len(windows) <= _MOST_SHADED_WINDOWS
        else [],
        showlegend=True,
    )


def series(frame: pd.DataFrame, display: Display) -> Figure:
    def drawn(values: pd.Series, name: str, colour: str, **more: Any) -> dict[str, Any]:
        return theme.time_line(values, name, colour, "", 1.6, hovertemplate=_HOURLY, **more)

    degrees = display.measure("c")
    oxygen = [
        drawn(frame["saturation_mgl"], "Saturation", theme.REFERENCE, dash="dot"),
        drawn(frame["oxygen_mgl"].mask(frame["bridged"]), "Measured oxygen", theme.MEASURED),
        drawn(frame["implied_mgl"], "Implied by the estimate", theme.ESTIMATED, dash="dash"),
    ]
    light = frame["light"] / (frame["light"].max() or 1)
    return theme.panels(
        [
            (theme.axis("Oxygen (mg/L)"), oxygen, 170),
            (
                theme.axis(f"Water<br>({degrees.unit})"),
                [drawn(degrees(frame["temperature_c"]), "Temperature", theme.FLAGGED)],
                60,
            ),
            (theme.axis("Light<br>(of peak)", nticks=2), [drawn(light, "Light", theme.YELLOW, fill="tozeroy")], 45),
        ]
    )


def _frequency_axis() -> dict[str, Any]:
    return theme.axis("Period", tickvals=[0.5, 1, 2, 3, 4], ticktext=["48 h", "24 h", "12 h", "8 h", "6 h"])


def _marks() -> list[dict[str, Any]]:
    style = {"color": theme.REFERENCE, "width": 1, "dash": "dot"}
    return [
        {"type": "line", "xref": "x", "x0": turns, "x1": turns, "yref": "paper", "y0": 0, "y1": 1, "line": style}
        for turns in (1, 2)
    ]


def _lines(spectra: pd.DataFrame, ending: str, names: tuple[str, ...]) -> list[dict[str, Any]]:
    present = [name for name in names if f"{name}_{ending}" in spectra]
    return [
        theme.line(
            spectra.index,
            spectra[f"{name}_{ending}"],
            name.capitalize(),
            _SERIES_COLOURS[name],
            hovertemplate="%{y:.3r}",
        )
        for name in present
    ]


def _against_thresholds(window: OxygenWindow) -> list[dict[str, Any]]:
    """Each spectrum, and the height that it must reach at 24 hours."""
    spectra = window.spectra
    thresholds = window._thresholds
    traces = []
    for name, words, dash, side in (("r1", "oxygen", "solid", "right"), ("r2", "saturation", "dot", "left")):
        colour = _SERIES_COLOURS[words]
        fill: dict[str, Any] = {"fill": "tozeroy", "fillcolor": theme.faint(colour, 0.12)} if name == "r1" else {}
        if f"{words}_power" not in spectra:
            continue  # it does not vary
        shares = daily_share(spectra[f"{words}_power"].to_numpy(), np.ones(1))  # the power is over its variance already
        curve = theme.line(spectra.index, shares, words.capitalize(), colour, dash, **fill)
        traces.append(curve | {"line": curve["line"] | {"shape": "spline"}})
        value = window.estimates[name]
        verdict = f" {name.upper()} {value:.2f} {'✓' if value > thresholds[name] else '✗'} "
        label: dict[str, Any] = {
            "mode": "markers+text",
            "text": [verdict],
            "textposition": f"top {side}",
            "cliponaxis": False,
        }
        traces.append(theme.markers([1], [value], name.upper(), colour, size=8, **label))
    for least in dict.fromkeys([thresholds["r1"], thresholds["r2"]]):
        label = {"mode": "lines+text", "text": ["", f"needed at 24 h: over {least:g}"], "textposition": "top left"}
        ends = spectra.index[[0, -1]]
        traces.append(theme.line(ends, [least, least], "Threshold", theme.FLAGGED, "dash", 1, **label))
    return [trace | {"xaxis": "x2", "yaxis": "y2", "showlegend": False} for trace in traces]


def cycle(window: OxygenWindow) -> Figure:
    """The two panels have different x axes, and so are not stacked as others are."""
    frame = window.series
    style: dict[str, Any] = {"hovertemplate": _HOURLY}
    traces = [
        theme.time_line(frame["oxygen_mgl"].mask(frame["bridged"]), "Oxygen", theme.MEASURED, "", 2, **style),
        theme.time_line(frame["saturation_mgl"], "Saturation", theme.REFERENCE, "", 1.5, dash="dot", **style),
        *_against_thresholds(window),
    ]
    return theme.figure(
        traces,
        theme.axis(tickformat="%e %b"),
        theme.axis("Oxygen (mg/L)", domain=[0.54, 1], fixedrange=True),
        380,
        xaxis2=_frequency_axis() | {"anchor": "y2", "fixedrange": True},
        yaxis2=theme.axis("Share of variance, R", domain=[0, 0.42], range=[0, 0.85], anchor="x2", fixedrange=True),
    )


def power(spectra: pd.DataFrame) -> Figure:
    traces = _lines(spectra.clip(lower=1e-6), "power", ("oxygen", "temperature", "light", "flow"))
    return theme.figure(traces, _frequency_axis(), theme.axis("Share of variance", log=True), 300, shapes=_marks())


def coherency(spectra: pd.DataFrame) -> Figure:
    both = ("oxygen", "saturation")
    rows: list[theme.Row] = [
        (theme.axis("Coherency²", range=[0, 1.05]), _lines(spectra, "coherency", both), 120),
        (theme.axis("Lag (rad)", range=[-np.pi, np.pi]), _lines(spectra, "lag", both), 120),
    ]
    return theme.panels(rows, _frequency_axis(), shapes=_marks())


def by_step(steps: pd.DataFrame) -> Figure:
    trace = theme.markers(steps["step_hours"], steps["k2_20"], "K2", theme.ESTIMATED, size=9)
    return theme.figure(
        [trace], theme.axis("Hours between readings", rangemode="tozero"), theme.axis(_K2, rangemode="tozero"), 260
    )


def against_flow(sound: pd.DataFrame, display: Display) -> Figure:
    traces = [
        theme.dated_markers(display.flow(own["discharge_m3s"]), own["k2_20"], verdict.capitalize(), *_VERDICTS[verdict])
        for verdict, own in sound[sound["discharge_m3s"] > 0].groupby("verdict")
    ]
    return theme.figure(
        traces,
        theme.axis(display.flow.axis("Discharge"), log=True),
        theme.axis(_K2, rangemode="tozero"),
        300,
        showlegend=True,
    )


def metabolism(sound: pd.DataFrame) -> Figure:
    parts = (
        ("production_mgl", "Gross production", theme.GOOD, "circle"),
        ("respiration_mgl", "Respiration", theme.FLAGGED, "diamond"),
    )
    traces = [
        theme.time_markers(sound[column], name, colour, "mg/L/d", symbol, 7) for column, name, colour, symbol in parts
    ]
    return theme.figure(
        traces, theme.axis("Start of the window"), theme.axis("Oxygen (mg/L/d)", rangemode="tozero"), 280
    )


def failures(counts: pd.Series) -> Figure:
    trace = theme.bars(counts, counts.index, "Windows", theme.REFERENCE, orientation="h", hovertemplate="%{x}")
    return theme.figure(
        [trace], theme.axis("Windows that fail"), theme.axis(autorange="reversed"), 110 + 24 * len(counts)
    )
