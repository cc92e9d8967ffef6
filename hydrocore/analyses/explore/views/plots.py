"""The plots of an exploration."""

import calendar

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.explore.choices import ExploreLook
from hydrocore.analyses.overview.views.sites import station_axis
from hydrocore.records.constituents import constituent_label
from hydrocore.views import theme
from hydrocore.views.drawing import thinning
from hydrocore.views.station.contents import broken_at_gaps
from hydrocore.watershed.exploring import AT, Exploration
from hydrocore.workspace.display import Display

_HEIGHT = 340
_MOST_DRAWN = 20_000  # of a group's pairs, before the plot's own thinning
_MOST_GROUPS = 9
_SMOOTHING_POINTS = 25
_SMOOTHING_SHARE = 0.15  # of the pairs, on each side
_LOG_FROM = 30  # times from the lowest usual value to the highest
_CURVE_POINTS = 300
_DIVERGING = [[0, theme.MEASURED], [0.5, theme.CASING], [1, theme.FLAGGED]]


def label(name: str) -> str:
    key, at, place = name.partition(AT)
    return f"{constituent_label(key)}{at}{place}"


def title(name: str) -> str:
    return phrases.capitalised(label(name))


def _is_log(values: np.ndarray) -> bool:
    low, high = np.quantile(values[:: len(values) // 5000 + 1], [0.01, 1]) if len(values) else (0, 0)
    return bool(len(values) and values.min() > 0 and high > _LOG_FROM * low)


def _axis(found: Exploration, name: str, display: Display, values: np.ndarray, joint: str = " ") -> dict:
    unit = display.of_series(found.series(name)).unit
    shown_unit = f"{joint}({theme.safe(unit)})" if unit and unit != "pH" else ""
    return theme.axis(theme.safe(phrases.quoted(title(name), 34)[1:-1]) + shown_unit, log=_is_log(values))


def _shown(found: Exploration, name: str, display: Display) -> pd.DataFrame:
    own = found.readings(name)
    return own.assign(value=display.of_series(found.series(name))(own["value"]))


def is_selected(times: pd.DatetimeIndex, display: Display) -> np.ndarray:
    """A selected day lights up all its readings."""
    chosen = pd.DatetimeIndex(display.look(ExploreLook).selected)
    if chosen.empty:
        return np.zeros(len(times), dtype=bool)
    return (
        times.normalize().isin(chosen.normalize())
        if chosen.is_normalized or times.is_normalized
        else times.isin(chosen)
    )


def _lit(x: object, y: object) -> dict:
    return theme.markers(x, y, "Selected", theme.FLAGGED, "circle-open", 12, hoverinfo="skip", hovertemplate=None)


def _smooth(x: pd.Series, y: pd.Series) -> dict:
    """The running median, which non-detects and floods do not drag about."""
    order = np.argsort(x.to_numpy(), kind="stable")
    across = x.to_numpy()[order]
    up = y.to_numpy()[order]
    reach = max(round(_SMOOTHING_SHARE * len(order)), 3)
    centres = np.linspace(0, len(order) - 1, _SMOOTHING_POINTS).astype(int)
    # Near the ends the window shrinks, so that the line reaches the floods.
    reaches = np.clip(np.minimum(centres, len(order) - 1 - centres), reach // 10 + 2, reach)
    windows = [slice(max(centre - own, 0), centre + own + 1) for centre, own in zip(centres, reaches, strict=True)]
    return theme.line(
        [np.median(across[w]) for w in windows],
        [np.median(up[w]) for w in windows],
        "Running median",
        theme.ESTIMATED,
        width=2.5,
    )


def scatter(found: Exploration, display: Display) -> Figure:
    names = {"x": str(found.x), "y": found.y}
    pairs = found.pairs.assign(
        **{side: display.of_series(found.series(name))(found.pairs[side]) for side, name in names.items()}
    )
    axes = [_axis(found, name, display, pairs[side].to_numpy()) for side, name in names.items()]
    is_log = all(axis.get("type") == "log" for axis in axes)
    is_below = pairs["x_censored"] | pairs["y_censored"]
    traces = []
    styles = theme.group_styles()
    groups = pairs["group"]
    if groups.nunique() > _MOST_GROUPS:
        # So many colours cannot be told apart. The station that is shown is drawn last, over the rest.
        order = [f"{groups.nunique() - 1} other sites", found._place]
        groups = pd.Categorical(np.where(groups == found._place, order[1], order[0]), order)
        styles = iter([(theme.REFERENCE, "circle"), (theme.MEASURED, "circle")])
    detected = pairs.assign(group=groups)[~is_below].groupby("group", observed=True)
    for (group, own), (colour, symbol) in zip(detected, styles, strict=False):
        own = own.iloc[:: len(own) // _MOST_DRAWN + 1]
        traces.append(theme.dated_markers(own["x"], own["y"], theme.safe(group), colour, symbol, is_log))
    if is_below.any():
        own = pairs[is_below].iloc[:_MOST_DRAWN]
        traces.append(theme.dated_markers(own["x"], own["y"], "Non-detect", theme.REFERENCE, theme.NON_DETECT, is_log))
    traces.append(_smooth(pairs["x"], pairs["y"]))
    if len(lit := pairs[is_selected(pairs.index, display)].iloc[:_MOST_DRAWN]):
        traces.append(_lit(lit["x"], lit["y"]))
    return theme.figure(traces, axes[0], axes[1], _HEIGHT)


def _in_time(found: Exploration, name: str, display: Display, colour: str) -> list[dict]:
    own = _shown(found, name, display)
    series = found.series(name)
    unit = theme.safe(display.of_series(series).unit)
    words = theme.safe(title(name))
    if series.logged or not (series.spot or series.variable.is_constituent):
        # A plot carries every point for a zoom, and a million would make each click slow.
        values = (
            own["value"] if len(own) > _MOST_DRAWN or len(own) < len(series) else broken_at_gaps(own["value"], series)
        )
        values = values.iloc[thinning.peaks(values.to_numpy(), _MOST_DRAWN)] if len(values) > _MOST_DRAWN else values
        traces = [theme.time_line(values, words, colour, unit)]
    else:
        traces = [theme.time_markers(own.loc[~own["censored"], "value"], words, colour, unit)]
        traces.append(
            theme.time_markers(own.loc[own["censored"], "value"], "Non-detect", theme.REFERENCE, unit, theme.NON_DETECT)
        )
        traces = [trace | {"customdata": trace["x"]} for trace in traces if len(trace["x"])]
    if len(lit := own[is_selected(own.index, display)].iloc[:_MOST_DRAWN]):
        traces.append(_lit(theme.stamps(lit.index), lit["value"]))
    return traces


def through_time(found: Exploration, display: Display) -> Figure:
    names = [
        name
        for name in dict.fromkeys(filter(None, (found.y, found.x, *found.options["also"])))
        if len(found.readings(name))
    ]
    traces = [
        _in_time(found, name, display, colour) for name, (colour, _) in zip(names, theme.group_styles(), strict=False)
    ]
    axes = [_axis(found, name, display, _shown(found, name, display)["value"].to_numpy(), "<br>") for name in names]
    if not display.look(ExploreLook).together:
        height = max((_HEIGHT - 62) // len(names) - 16, 95)
        return theme.panels(
            [
                (axis | {"title": axis["title"] | {"font": {"size": 11}}}, own, height)
                for axis, own in zip(axes, traces, strict=True)
            ]
        )
    # Series of one unit share an axis, and the others get the right-hand one or a hidden one.
    units = pd.factorize(pd.Series([display.of_series(found.series(name)).unit for name in names]))[0]
    layout = {
        f"yaxis{unit + 1}": axis | {"overlaying": "y", "side": "right", "showgrid": False, "visible": bool(unit == 1)}
        for unit, axis in zip(units, axes, strict=True)
        if unit
    }
    drawn = [
        trace | {"yaxis": f"y{unit + 1}" if unit else "y"}
        for unit, own in zip(units, traces, strict=True)
        for trace in own
    ]
    return theme.figure(drawn, theme.axis(), axes[0], _HEIGHT, **layout)


def boxes(found: Exploration, by: str, display: Display) -> Figure:
    table = found.boxes(by)
    values = display.of_series(found.series(found.y))(table[["p5", "p25", "median", "p75", "p95"]])
    ends = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), values.to_numpy().T, strict=True))
    trace = {
        "type": "box",
        "x": table.index.to_numpy(),
        "name": theme.safe(title(found.y)),
        "marker": {"color": theme.MEASURED},
    } | ends
    traces = [trace]
    own = _shown(found, found.y, display)
    if len(lit := own[is_selected(own.index, display)].iloc[:_MOST_DRAWN]):
        traces.append(_lit(getattr(lit.index, by), lit["value"]))
    months = {"tickvals": list(range(1, 13)), "ticktext": calendar.month_abbr[1:]}
    x_axis = theme.axis() | months if by == "month" else theme.axis("Hour of the day", dtick=3)
    return theme.figure(
        traces, x_axis, _axis(found, found.y, display, values.to_numpy().ravel()), _HEIGHT, showlegend=False
    )


def days_against_years(found: Exploration, display: Display) -> Figure:
    """By week for spot samples, which would otherwise leave nearly every cell empty."""
    series = found.series(found.y)
    values = _shown(found, found.y, display)["value"]
    days = 7 if series.spot else 1
    cells = values.groupby([values.index.year, (values.index.day_of_year - 1) // days * days + 1]).median().unstack()
    cells = cells.reindex(range(cells.index[0], cells.index[-1] + 1), columns=range(1, 367, days))
    low, high = np.nanquantile(cells, [0.02, 0.98])
    scale = {
        "colorscale": "Viridis",
        "zmin": low,
        "zmax": high,
        "colorbar": {"title": {"text": theme.safe(display.of_series(series).unit)}},
    }
    trace = {
        "type": "heatmap",
        "x": cells.columns.to_numpy(),
        "y": cells.index.to_numpy(),
        "z": cells.to_numpy(),
        "name": theme.safe(title(found.y)),
    }
    trace["hovertemplate"] = "Day %{x} of %{y}: %{z:.3r}"
    return theme.figure([trace | scale], theme.axis("Day of the year"), theme.year_axis("", len(cells)), _HEIGHT)


def duration(found: Exploration, display: Display) -> Figure:
    values = _shown(found, found.y, display)["value"].to_numpy()
    exceeded = np.linspace(0, 1, min(len(values), _CURVE_POINTS))
    trace = theme.line(100 * exceeded, np.quantile(values, 1 - exceeded), theme.safe(title(found.y)), theme.MEASURED)
    return theme.figure(
        [trace],
        theme.axis("Readings that are higher (%)"),
        _axis(found, found.y, display, values),
        _HEIGHT,
        showlegend=False,
    )


def distribution(found: Exploration, display: Display) -> Figure:
    own = _shown(found, found.y, display)
    values = own["value"].to_numpy()
    spacing = np.geomspace if _is_log(values) else np.linspace
    edges = spacing(values.min(), values.max() + (not np.ptp(values)), min(max(round(np.sqrt(len(values))), 5), 40) + 1)
    traces = []
    for name, rows, colour in (
        ("Measured", ~own["censored"], theme.MEASURED),
        ("Non-detect", own["censored"], theme.REFERENCE),
    ):
        if rows.any():
            counts = np.histogram(values[rows], edges)[0]
            traces.append(
                theme.line(
                    np.repeat(edges, 2), np.r_[0, np.repeat(counts, 2), 0], name, colour, width=1, fill="tozeroy"
                )
            )
    return theme.figure(traces, _axis(found, found.y, display, values), theme.axis("Readings"), _HEIGHT)


def matrix(found: Exploration) -> Figure:
    """Squares that can be clicked, which the cells of a heat map cannot."""
    cells = found.matrix.stack().dropna()
    places = {name: place for place, name in enumerate(found.matrix.index)}
    down, across = (cells.index.get_level_values(level).map(places) for level in (0, 1))
    trace = theme.markers(
        across, down, "Rank correlation", theme.INK, "square", 30, mode="markers+text", hovertemplate="%{text}"
    )
    trace["marker"] |= {"color": cells.to_numpy(), "colorscale": _DIVERGING, "cmin": -1, "cmax": 1, "opacity": 1}
    trace |= {"text": [f"{value:.2f}" for value in cells], "textfont": {"size": 10, "color": theme.INK}}
    trace["customdata"] = [f"pair {y} {x}" for y, x in zip(down, across, strict=True)]
    names = [title(name) for name in places]
    x_axis = station_axis(names, range=[-0.6, len(names) - 0.4])
    return theme.figure(
        [trace], x_axis, station_axis(names, range=[len(names) - 0.4, -0.6]), 36 * len(names) + 150, showlegend=False
    )
