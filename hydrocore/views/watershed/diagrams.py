"""A budget as a diagram of flows, on a map, and as bars."""

import math
from typing import Any

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.views import theme
from hydrocore.views.watershed.sites import station_axis
from hydrocore.watershed.budget import Budget
from hydrocore.watershed.reaches import GAIN, LOSS, UNCLEAR
from hydrocore.workspace.display import Display, Measure

COLOURS = {GAIN: theme.ESTIMATED, LOSS: theme.GOOD, UNCLEAR: theme.REFERENCE}
_MOST_LABELLED = 25
_ALONG = np.linspace(0, 1, 16)


def _ribbon(
    left: float, right: float, tops: tuple[float, float], width: float, colour: str, name: str, text: str
) -> dict[str, Any]:
    x, top = left + (right - left) * _ALONG, tops[0] + (tops[1] - tops[0]) * (1 - np.cos(np.pi * _ALONG)) / 2
    outline = np.append(x, x[::-1]), np.append(top, top[::-1] + width)
    style = {
        "fill": "toself",
        "fillcolor": theme.faint(colour, 0.45),
        "hoveron": "fills",
        "hoverinfo": "text",
        "hovertemplate": None,
    }
    return theme.line(*outline, name, colour, width=0) | style | {"text": text, "legendgroup": name}


def flow_diagram(budget: Budget, mass: Measure) -> Figure:
    """Each station is a bar as tall as its load, and each ribbon as wide as what it carries. Up is smaller y."""
    table, above = budget.reaches, budget.reaches.groupby("downstream").groups
    sizes, gains = table["load_kg"].clip(lower=0), table["gain_kg"]
    gap, traces, labels = (
        0.07 * sizes[budget.outlet] * min(8 / len(table), 1),
        list[dict[str, Any]](),
        list[dict[str, Any]](),
    )

    def place(name: str, x: float, top: float) -> tuple[float, float]:
        """Draws what lies above this station. Gives the top of its bar, and the bottom of all that it has drawn."""
        entering, bottom = [], top
        for other in above.get(name, ()):
            own_top, bottom = place(other, x - 1, bottom)
            entering.append((other, own_top))
            bottom += gap
        gained = max(gains[name], 0) if entering else 0
        bar_top = level = top + max(bottom + gained - top - sizes[name], 0) / 2
        kept = min(sizes[name] / (sum(sizes[other] for other, _ in entering) or 1), 1)
        for other, own_top in entering:
            carried, text = kept * sizes[other], f"From {theme.safe(other)}: {mass.text(sizes[other])}"
            traces.append(_ribbon(x - 1, x, (own_top, level), carried, theme.MEASURED, "From the station above", text))
            level += carried
        if gained:
            verdict = table.loc[name, "verdict"]
            words = "Gained on the way" if verdict == GAIN else "No clear gain"
            traces.append(
                _ribbon(x - 0.6, x, (bottom, level), gained, COLOURS[verdict], words, f"{words}: {mass.text(gained)}")
            )
            if name in gains.nlargest(_MOST_LABELLED // 3):
                where = {"x": x - 0.6, "y": bottom + gained / 2, "xanchor": "right", "showarrow": False}
                labels.append(where | {"text": f"+{mass.text(gained)}"})
        text = f"{theme.safe(name)}<br>{mass.text(table.loc[name, 'load_kg'])}"
        ends = [x, x], [bar_top, bar_top + sizes[name]]
        traces.append(
            theme.line(*ends, "", theme.MEASURED, width=7, showlegend=False, hovertemplate=f"{text}<extra></extra>")
        )
        if name in sizes.nlargest(_MOST_LABELLED):
            side = {"xanchor": "left", "xshift": 5} if entering else {"xanchor": "right", "xshift": -5}
            labels.append(
                {
                    "x": x,
                    "y": bar_top + sizes[name] / 2,
                    "text": text.replace("<br>", "<br>" if entering else ", "),
                    "showarrow": False,
                    "align": "left",
                    **side,
                }
            )
        return bar_top, max(bottom + gained, bar_top + sizes[name])

    place(budget.outlet, 0, 0)
    named = set[str]()
    for trace in traces:
        trace["showlegend"] = bool(trace["name"]) and trace["name"] not in named
        named.add(trace["name"])
    left = min(trace["x"].min() for trace in traces)
    x_axis, y_axis = (
        theme.axis(visible=False, range=[1.2 * left - 0.4, 0.35 - 0.1 * left]),
        theme.axis(visible=False, autorange="reversed"),
    )
    return theme.figure(
        traces, x_axis, y_axis, 370, annotations=labels, showlegend=True, margin={"l": 10, "r": 10, "t": 30, "b": 10}
    )


def positions(budget: Budget) -> pd.DataFrame:
    return budget.reaches.join(budget.watershed.network.set_index("station")[["longitude", "latitude"]]).dropna(
        subset=["longitude", "latitude"]
    )


def _map_traces(placed: pd.DataFrame, mass: Measure) -> list[dict[str, Any]]:
    linked = placed[placed["downstream"].isin(placed.index)]
    x, y = (
        np.column_stack([linked[side], placed.loc[linked["downstream"], side], np.nan * linked[side]]).ravel()
        for side in ("longitude", "latitude")
    )
    traces = (
        [theme.line(x, y, "To the next station", theme.MEASURED, width=1.5, hoverinfo="skip", hovertemplate=None)]
        if len(x)
        else []
    )
    sizes = 8 + (26 if len(placed) < 30 else 12) * np.sqrt(
        placed["gain_kg"].abs() / (placed["gain_kg"].abs().max() or 1)
    )
    east, north = (np.subtract.outer(*[placed[side].to_numpy()] * 2) for side in ("longitude", "latitude"))
    is_close = np.hypot(east, north) < 0.12 * np.hypot(east, north).max()
    has_one_above = pd.Series((is_close & (north < 0)).any(axis=1), placed.index)
    for verdict, own in placed.groupby("verdict"):
        words: dict[str, Any] = {
            "mode": "markers+text" if len(placed) <= _MOST_LABELLED else "markers",
            "text": [theme.safe(name) for name in own.index],
            "textposition": np.where(has_one_above[own.index], "bottom center", "top center"),
            "customdata": [mass.text(gain) for gain in own["gain_kg"]],
            "hovertemplate": "%{text}: %{customdata}",
        }
        name, colour = phrases.capitalised(str(verdict)), COLOURS[str(verdict)]
        traces.append(
            theme.markers(own["longitude"], own["latitude"], name, colour, size=sizes[own.index].to_numpy(), **words)
        )
    return traces


def station_map(budget: Budget, mass: Measure, with_tiles: bool) -> Figure:
    """Without tiles it needs no other machine."""
    placed = positions(budget)
    traces, middle = _map_traces(placed, mass), placed[["longitude", "latitude"]].agg(["min", "max"]).mean()
    stretch = 1 / max(math.cos(math.radians(middle["latitude"])), 0.1)
    reach = 0.65 * max(np.ptp(placed["longitude"]), stretch * np.ptp(placed["latitude"]), 0.02)
    if not with_tiles:
        x_axis = theme.axis(
            "Longitude", range=[middle["longitude"] - reach, middle["longitude"] + reach], zeroline=False
        )
        return theme.figure(
            traces,
            x_axis,
            theme.axis("Latitude", scaleanchor="x", scaleratio=stretch, zeroline=False),
            370,
            showlegend=True,
        )
    for trace in traces:
        trace |= {"type": "scattermap", "lon": trace.pop("x"), "lat": trace.pop("y")}
        # Such a map takes no dashes, and one position for all its labels.
        trace.get("line", {}).pop("dash", None)
        trace["textposition"] = "top center"
    view = {
        "style": "open-street-map",
        "center": {"lon": middle["longitude"], "lat": middle["latitude"]},
        "zoom": math.log2(130 / reach),
    }
    return Figure(
        {
            "data": traces,
            "layout": {
                "map": view,
                "height": 370,
                "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
                "legend": {"orientation": "h"},
            },
        }
    )


def bars(table: pd.DataFrame, stem: str, ending: str, measure: Measure, title: str) -> Figure:
    traces, places = [], pd.Series(np.arange(len(table)), table.index)
    for verdict, own in table.groupby("verdict"):
        values, low, high = (measure(own[f"{stem}{side}{ending}"]) for side in ("", "_low", "_high"))
        more: dict[str, Any] = {
            "error_y": theme.whiskers(values, low, high, width=3 * (len(table) < 50)),
            "customdata": [theme.safe(name) for name in own.index],
            "hovertemplate": f"%{{customdata}}: %{{y:,.3r}} {measure.unit}",
        }
        traces.append(
            theme.bars(
                places[own.index], values, phrases.capitalised(str(verdict)), COLOURS[str(verdict)], width=0.7, **more
            )
        )
    return theme.figure(traces, station_axis(list(table.index)), theme.axis(title, zeroline=True), 340, showlegend=True)


def yearly_plot(years: pd.DataFrame, display: Display, period: str) -> Figure:
    """Of the reaches that gain or lose most, and of the years that are nearly whole."""
    years = years[years["missing_days"] <= 0.1 * years["days"]]
    mass, traces = display.mass(years["gain_kg"].abs().max()), []
    largest = years["gain_kg"].abs().groupby("station", sort=False).mean().nlargest(len(theme.CATEGORIES) - 1).index
    for number, (name, (colour, symbol)) in enumerate(zip(largest, theme.group_styles(), strict=False)):
        own = years.loc[name]
        values, low, high = (mass(own[f"gain{side}_kg"]) for side in ("", "_low", "_high"))
        x, whiskers = (
            own.index + 0.5 * (number / len(largest) - 0.5),
            theme.whiskers(values, low, high, colour, width=0),
        )
        traces.append(
            theme.markers(
                x, values, theme.safe(name), colour, symbol, 7, error_y=whiskers, hovertemplate="%{x:.0f}: %{y:,.3r}"
            )
        )
    x_axis = theme.year_axis(phrases.capitalised(period), years.index.get_level_values("year").nunique())
    return theme.figure(traces, x_axis, theme.axis(mass.axis("Gain"), zeroline=True), showlegend=True)
