"""The plots of state and trend."""

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.overview.views.sites import station_axis
from hydrocore.records.constituents import constituent_label
from hydrocore.records.periods import DAYS_A_YEAR, parse_span
from hydrocore.views import theme
from hydrocore.watershed.record_trend import samples_of
from hydrocore.watershed.site_trends import SiteTrends, records_of

UNTESTED = "too thin to test"
# Shape tells the direction, so that colour is not needed for it.
_STYLES = {
    "very likely falling": (theme.MEASURED, "triangle-down"),
    "likely falling": (theme.MEASURED, "triangle-down-open"),
    "unclear": (theme.REFERENCE, "circle"),
    "likely rising": (theme.FLAGGED, "triangle-up-open"),
    "very likely rising": (theme.FLAGGED, "triangle-up"),
    UNTESTED: (theme.REFERENCE, "x-thin-open"),
}
_ROW_PIXELS = 24
_TALLEST = 1000


def _label(row: pd.Series) -> str:
    slope = "" if np.isnan(row["percent_a_year"]) else f": {row['percent_a_year']:+.1f}% a year"
    return f"{row['station']}, {constituent_label(row['constituent'])}{slope}"


def _by_class(table: pd.DataFrame, x: pd.Series, y: pd.Series, size: float) -> list[dict]:
    """Each mark carries its row of the table, for a click."""
    traces = []
    for words, (colour, symbol) in _STYLES.items():
        own = table[table["direction"].replace("", UNTESTED) == words]
        labels = [_label(row) for _, row in own.iterrows()]
        more = {"customdata": [f"record {row}" for row in own.index], "hovertemplate": "%{text}"}
        if len(own):
            traces.append(
                theme.markers(x[own.index], y[own.index], phrases.capitalised(words), colour, symbol, size, **more)
            )
            traces[-1]["text"] = [theme.safe(label) for label in labels]
    return traces


def grid(table: pd.DataFrame) -> Figure:
    across, keys = pd.factorize(table["constituent"])
    down, names = pd.factorize(table["station"])
    height = min(_ROW_PIXELS * len(names), _TALLEST)
    traces = _by_class(
        table, pd.Series(across, table.index), pd.Series(down, table.index), min(14, 0.9 * height / len(names))
    )
    x_axis = station_axis([constituent_label(key) for key in keys], range=[-0.5, len(keys) - 0.5])
    y_axis = station_axis(list(names), range=[len(names) - 0.5, -0.5])
    # The names of the columns stand above the grid, which may be taller than the screen.
    legend = {"orientation": "h", "x": 0, "y": 0, "yanchor": "top"}
    return theme.figure(traces, x_axis | {"side": "top"}, y_axis, height + 110, legend=legend)


def on_map(table: pd.DataFrame) -> Figure:
    """Of one constituent. The table has each station's latitude and longitude."""
    traces = _by_class(table, table["longitude"], table["latitude"], 15)
    names = theme.markers(table["longitude"], table["latitude"], "", theme.INK, showlegend=False, hoverinfo="skip")
    if len(table) <= 20:
        traces.append(
            names
            | {
                "mode": "text",
                "text": [theme.safe(name) + "<br> " for name in table["station"]],
                "textposition": "top center",
                "hovertemplate": None,
                "cliponaxis": False,
            }
        )
    stretch = 1 / max(np.cos(np.radians(table["latitude"].mean())), 0.05)
    return theme.figure(
        traces, theme.axis("Longitude"), theme.axis("Latitude", scaleanchor="x", scaleratio=stretch), 380
    )


def record(trends: SiteTrends, row: pd.Series) -> Figure:
    series = records_of(trends.watershed.stations[row["station"]], row["constituent"])[row["constituent"]]
    samples = samples_of(series, parse_span(trends.options["start"], trends.options["end"]))
    values = pd.Series(np.where(np.isinf(samples.upper), samples.lower, samples.upper), pd.DatetimeIndex(samples.days))
    is_below = (samples.lower == 0) & (samples.upper > 0)
    unit = theme.safe(row["unit"])
    traces = [
        theme.time_markers(values[~is_below], "Sample", theme.SAMPLED, unit),
        theme.time_markers(values[is_below], "Non-detect", theme.REFERENCE, unit, theme.NON_DETECT),
    ]
    if np.isfinite(row["slope"]):
        years = samples.days.view(np.int64) / DAYS_A_YEAR
        line = np.median(samples.values - row["slope"] * years) + row["slope"] * years[[0, -1]]
        traces.append(
            theme.time_line(pd.Series(line, values.index[[0, -1]]), "Sen's slope", theme.ESTIMATED, unit, 2.5)
        )
    title = theme.safe(phrases.capitalised(constituent_label(row["constituent"]))) + (f" ({unit})" if unit else "")
    # A few floods would flatten all else. The user can zoom out to them.
    top = values.quantile(0.98) if len(values) else 0
    limited = {"range": [0, 1.3 * top]} if len(values) and values.min() >= 0 and values.max() > 2 * top > 0 else {}
    return theme.figure(traces, theme.axis(), theme.axis(title) | limited, 320)
