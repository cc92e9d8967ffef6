"""One look for every plot. Most colours are Okabe and Ito's, and all hold on a light and a dark ground."""

import html
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hydrocore.records.periods import runs
from hydrocore.views.drawing import thinning

MEASURED = "#1F82C0"
ESTIMATED = "#E08A00"
REFERENCE = "#8A8F98"
FILLED = "#CC79A7"  # flow that was not measured, and nothing else
SAMPLED = "#009E73"  # bottles, which would otherwise look like the flow above them
RAIN = "#7D8794"
SKY = "#56B4E9"
GOOD = "#009E73"
FLAGGED = "#D55E00"
YELLOW = "#C9B800"
SENSOR = "#8C6BB1"
BROWN = "#A67C5B"
INK = "#30343A"
CASING = "#F4F4F4"
CATEGORIES = (MEASURED, GOOD, FLAGGED, BROWN, SKY, YELLOW, ESTIMATED, REFERENCE, SENSOR)
_METHOD_COLOURS = (ESTIMATED, MEASURED, SKY, FLAGGED, GOOD, BROWN, REFERENCE, YELLOW, SENSOR)
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "pentagon", "hexagram")
NON_DETECT = "triangle-down-open"
ABOVE_LIMIT = "triangle-up-open"
_PANEL_GAP = 16
_LABEL_PIXELS = 13
_TOP_MARGIN = 30
_TICKS_MARGIN = 32
_TITLE_MARGIN = 24

Row = tuple[dict[str, Any], Sequence[dict[str, Any]], int]  # a panel's y axis, its traces and its height in pixels


def method_styles() -> Iterator[tuple[str, str]]:
    """A colour and a symbol for each estimator in turn. When the colours come round again, they get other symbols."""
    for position in itertools.count():
        turn, place = divmod(position, len(_METHOD_COLOURS))
        yield _METHOD_COLOURS[place], SYMBOLS[(place + turn) % len(SYMBOLS)]


def group_styles() -> Iterator[tuple[str, str]]:
    """For stations, periods and years, which have no colours of their own."""
    return zip(itertools.cycle(CATEGORIES), itertools.cycle(SYMBOLS[:7]))


def safe(text: object) -> str:
    """A user's text for a plot, where tags, templates and TeX would otherwise be obeyed."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def faint(colour: str, opacity: float = 0.2) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:7], 16)},{opacity})"


def axis(title: str = "", log: bool = False, **settings: Any) -> dict[str, Any]:
    # On a log axis, bare digits between the decades are easily misread as values.
    scale = {"type": "log", "minorloglabels": "complete"} if log else {}
    look = {"automargin": True, "zeroline": False, "exponentformat": "none", "separatethousands": False}
    return {"title": {"text": title, "standoff": 12}, **look, **scale, **settings}


def _positive_extent(traces: Sequence[dict[str, Any]], name: str) -> tuple[float, float]:
    side = name[0]
    own = [
        trace.get(key, ())
        for trace in traces
        for key in (side, "lowerfence", "upperfence")
        if trace.get(f"{side}axis", side) == name.replace("axis", "")
    ]
    values = np.concatenate([np.ravel(values).astype(float) for values in own] or [np.empty(0)])
    return (values[values > 0].min(), values[values > 0].max()) if (values > 0).any() else (1, 10)


def _log_ticks(low: float, high: float, labels: float) -> int | str:
    """Whole decades, or finer where there is room. Left alone, Plotly crowds a low panel with every digit."""
    if (decades := np.log10(high / low)) < 0.7:
        wanted_step = max(high - low, 0.1 * high) / max(labels / 3, 2)
        power = 10 ** np.floor(np.log10(wanted_step))
        return f"L{power * max(digit for digit in (1, 2, 5) if digit * power <= 1.001 * wanted_step):g}"
    a_decade = labels / decades
    return "D1" if a_decade > 30 else "D2" if a_decade > 4 and decades < 2.5 else int(np.ceil(1 / a_decade))


def _log_scale(traces: Sequence[dict[str, Any]], name: str, domain: Sequence[float], height: int) -> dict[str, Any]:
    low, high = _positive_extent(traces, name)
    labels = (domain[1] - domain[0]) * (height - 70) / _LABEL_PIXELS if name[0] == "y" else 7
    if high > 1.001 * low:
        return {"dtick": _log_ticks(low, high, labels)}
    # Plotly would give one value two decades, and take seconds to fill them with such fine ticks.
    return {"dtick": _log_ticks(low / 2, 2 * high, labels), "range": np.log10([low / 2, 2 * high]).tolist()}


def _bottom_margin(x: dict[str, Any]) -> int:
    return _TICKS_MARGIN + (_TITLE_MARGIN if x["title"]["text"] else 0)


def figure(
    traces: Sequence[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], height: int = 380, **layout: Any
) -> go.Figure:
    base: dict[str, Any] = {
        "template": "none",
        "height": height,
        # Margins that must grow make Plotly draw everything twice.
        "margin": {"l": 80, "r": 20, "t": _TOP_MARGIN, "b": _bottom_margin(x)},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "xaxis": x,
        "yaxis": y,
        "hoverlabel": {"namelength": -1},
        "dragmode": "zoom",
    }
    layout = base | layout
    for name in [name for name in layout if name[1:].startswith("axis") and layout[name].get("type") == "log"]:
        layout[name] = _log_scale(traces, name, layout[name].get("domain", (0, 1)), height) | layout[name]
    return go.Figure({"data": list(traces), "layout": layout})


def panels(rows: Sequence[Row], x: dict[str, Any] | None = None, **layout: Any) -> go.Figure:
    """Panels stacked on one shared x axis."""
    total = sum(height for *_, height in rows) + _PANEL_GAP * (len(rows) - 1)
    traces: list[dict[str, Any]] = []
    axes = {}
    top = total
    named = set()
    for number, (y_axis, own, height) in enumerate(rows, start=1):
        name = "" if number == 1 else str(number)
        axes[f"yaxis{name}"] = y_axis | {
            "domain": [max((top - height) / total, 0), top / total],
            "anchor": "x",
            "fixedrange": True,
        }
        top -= height + _PANEL_GAP
        for trace in own:
            label = trace.get("name")
            shown = trace.get("showlegend", True) and label not in named
            traces.append(trace | {"yaxis": f"y{name}", "legendgroup": label, "showlegend": shown})
            named |= {label} if shown else set()
    ends = [end for trace in traces if len(trace.get("x", ())) for end in (trace["x"][0], trace["x"][-1])]
    tight = {"range": [min(ends), max(ends)]} if x is None and len(set(ends)) > 1 else {}
    shared = (x or axis()) | tight | {"anchor": f"y{len(rows)}" if len(rows) > 1 else "y"}
    return figure(traces, shared, axes.pop("yaxis"), total + _TOP_MARGIN + _bottom_margin(shared), **axes, **layout)


def beside(
    columns: Sequence[tuple[dict[str, Any], Sequence[dict[str, Any]]]], y: dict[str, Any], height: int, **layout: Any
) -> go.Figure:
    """Panels side by side on one shared y axis, each given as its x axis and its traces."""
    traces = []
    axes = {}
    named = set()
    gap = 0.04
    width = (1 - gap * (len(columns) - 1)) / len(columns)
    for number, (x_axis, own) in enumerate(columns):
        name = str(number + 1) if number else ""
        left = number * (width + gap)
        axes[f"xaxis{name}"] = x_axis | {"domain": [left, min(left + width, 1)], "anchor": "y"}
        for trace in own:
            traces.append(
                trace | {"xaxis": f"x{name}", "legendgroup": trace["name"], "showlegend": trace["name"] not in named}
            )
            named.add(trace["name"])
    return figure(traces, axes.pop("xaxis"), y, height, **axes, **layout)


def stamps(index: Any) -> np.ndarray:
    moments = np.asarray(index, dtype="datetime64[s]")
    return np.datetime_as_string(moments, unit="m" if (moments.view(np.int64) % 86_400).any() else "D")


def _hover(series: pd.Series, unit: str) -> str:
    timed = len(series) > 1 and not pd.DatetimeIndex(series.index[:50]).is_normalized
    return f"%{{x|%Y-%m-%d{' %H:%M' if timed else ''}}}: %{{y:,.3r}} {unit}"


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 2, **more: Any) -> dict[str, Any]:
    style = {"color": colour, "dash": dash, "width": width}
    trace = {"type": "scatter", "mode": "lines", "x": np.asarray(x), "y": np.asarray(y), "name": name, "line": style}
    return trace | {"hovertemplate": "%{x:,.3r}, %{y:,.3r}"} | more


def markers(
    x: Any, y: Any, name: str, colour: str, symbol: str = "circle", size: float = 6, **more: Any
) -> dict[str, Any]:
    style = {"color": colour, "symbol": symbol, "size": size, "opacity": 0.75}
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": name,
        "marker": style,
    }
    return trace | {"hovertemplate": "%{x:,.3r}, %{y:,.3r}"} | more


def bars(x: Any, y: Any, name: str, colour: str, **more: Any) -> dict[str, Any]:
    trace = {"type": "bar", "x": np.asarray(x), "y": np.asarray(y), "name": name, "marker": {"color": colour}}
    return trace | {"hovertemplate": "%{x}: %{y:,.3r}"} | more


def whiskers(values: Any, low: Any, high: Any, colour: str = REFERENCE, **more: Any) -> dict[str, Any]:
    up = np.asarray(high) - np.asarray(values)
    down = np.asarray(values) - np.asarray(low)
    return {"type": "data", "array": up, "arrayminus": down, "color": colour, "thickness": 1.5, "width": 3} | more


def parity(low: float, high: float, ratio: float = 1.0, name: str = "1:1", dash: str = "solid") -> dict[str, Any]:
    """A line on a plot of estimates against measurements."""
    return line(
        [low, high], [low * ratio, high * ratio], name, REFERENCE, dash, 1, hoverinfo="skip", hovertemplate=None
    )


def spans(starts: Any, ends: Any, lane: Any) -> tuple[np.ndarray, np.ndarray]:
    """Stretches of time as one line broken into pieces, which draws far faster than a shape for each."""
    first = stamps(starts)
    last = stamps(ends)
    return np.column_stack([first, last, last]).ravel(), np.tile(np.array([lane, lane, None], dtype=object), len(first))


def lane(days: pd.DatetimeIndex, flags: np.ndarray, name: str, colour: str) -> dict[str, Any]:
    """The days on which something holds, as a broken bar. There must be one."""
    firsts, stops = np.array(runs(flags)).T
    starts = days[firsts].to_numpy()
    lengths = (stops - firsts) * np.timedelta64(86_400, "s")
    drawn = thinning.merged(starts, starts + lengths, np.timedelta64(len(days) * 86_400 // 900, "s"))
    whole = thinning.packed("stretches", starts, seconds=lengths.astype(float))
    return line(*spans(*drawn, name), name, colour, width=9, showlegend=False, hovertemplate="%{x}", **whole)


def lanes(traces: Sequence[dict[str, Any]]) -> Row:
    y_axis = axis(type="category", range=[len(traces) - 0.5, -0.5], dtick=1, showgrid=False, tickfont={"size": 10})
    return y_axis, traces, 13 * len(traces)


def note(text: str, x: float = 0.02, y: float = 0.98) -> dict[str, Any]:
    """Words inside a plot, in its upper left corner unless told otherwise."""
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "right" if x > 0.5 else "left"}
    return place | {"text": text, "showarrow": False, "align": "left", "yanchor": "top" if y > 0.5 else "bottom"}


def band(x: Any, low: Any, high: Any, name: str, colour: str) -> dict[str, Any]:
    outline = np.concatenate([x, np.asarray(x)[::-1]]), np.concatenate([high, np.asarray(low)[::-1]])
    return line(
        *outline, name, colour, width=0, fill="toself", fillcolor=faint(colour), hoverinfo="skip", hovertemplate=None
    )


def time_line(series: pd.Series, name: str, colour: str, unit: str, width: float = 1.2, **more: Any) -> dict[str, Any]:
    drawn = series.iloc[thinning.peaks(series.to_numpy(dtype=float))]
    whole = thinning.packed("line", series.index, y=series) if len(drawn) < len(series) else {}
    more = {"hovertemplate": _hover(series, unit)} | whole | more
    return line(stamps(drawn.index), drawn.to_numpy(dtype=np.float32), name, colour, width=width, **more)


def time_markers(
    series: pd.Series, name: str, colour: str, unit: str, symbol: str = "circle", size: float = 5, **more: Any
) -> dict[str, Any]:
    series = series.dropna()
    most = thinning.MOST_TIME_MARKERS if len(series) <= thinning.MOST_TIME_MARKERS else thinning.FEW_MARKERS
    drawn = series.iloc[thinning.peaks(series.to_numpy(dtype=float), most)]
    whole = thinning.packed("markers", series.index, y=series) if len(drawn) < len(series) else {}
    size = min(size, 3) if len(series) > 600 and "open" not in symbol else size
    more = {"hovertemplate": _hover(series, unit), "cliponaxis": False} | whole | more
    return markers(stamps(drawn.index), drawn.to_numpy(), name, colour, symbol, size, **more)


def dated_markers(
    x: pd.Series,
    y: pd.Series,
    name: str,
    colour: str,
    symbol: str = "circle",
    log: bool = True,
    most: int = thinning.MOST_MARKERS,
) -> dict[str, Any]:
    """A scatter plot's points, each with its date for the hover and for selection."""
    across = x.to_numpy(dtype=float)
    up = y.to_numpy(dtype=float)
    scale = np.log(np.maximum([across, up], 1e-30)) if log else np.array([across, up])
    kept = thinning.scattered(scale[0], scale[1], most)
    return markers(
        across[kept],
        up[kept],
        name,
        colour,
        symbol,
        3 if len(across) > 3000 else 4 if len(across) > 300 else 7,
        customdata=stamps(x.index[kept]),
        hovertemplate="%{customdata}<br>%{x:,.3r}, %{y:,.3r}",
        **(thinning.packed("cloud", x.index, x=across, y=up) if len(kept) < len(across) else {}),
    )


def level(y: float, axis_name: str = "y") -> dict[str, Any]:
    """A horizontal reference line."""
    style = {"color": REFERENCE, "width": 1, "dash": "dot"}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": axis_name, "y0": y, "y1": y, "line": style}


def shade(first: object, last: object, colour: str, label: str = "") -> dict[str, Any]:
    """A stretch of the x axis, tinted across all panels."""
    shape = {"type": "rect", "xref": "x", "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return shape | {"fillcolor": faint(colour, 0.14), "line": {"width": 0}, "name": label, "showlegend": bool(label)}


def year_axis(title: str, years: int) -> dict[str, Any]:
    """Whole years only, however few."""
    return axis(title, tickformat="d", dtick=1 if years < 12 else None)
