"""The Overview's View."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.overview.views.rows import Estimate, OverviewRow
from hydrocore.analyses.overview.views.sites import station_axis
from hydrocore.analyses.trend.views.trend import signed
from hydrocore.errors import InputError
from hydrocore.records.constituents import constituent_label
from hydrocore.views import theme
from hydrocore.views.view import Chart, KeyFigure, Table, View, of_season
from hydrocore.workspace.display import Display, Measure

CAPTION = (
    "Brackets hold 90% intervals. b is the exponent of the L–Q curve: above 1, concentration rises with "
    "flow. The trend "
    "is the change in load from the first sampled year to the last, with wet and dry years evened out."
)
_PERCENT = Measure("%", "pct", 100)
_PLAIN = Measure("", "")


def _label(row: OverviewRow) -> str:
    return phrases.capitalised(constituent_label(row.constituent))


def _per(row: OverviewRow) -> str:
    """The end of its load's unit, where that is a mean year's or the chosen season's."""
    return {"a year": "/yr", f"a season, {phrases.during(row.season)}": "/season"}.get(row.covers, "")


def _cell(estimate: Estimate, measure: Measure, per: str = "") -> str:
    value, low, high = (phrases.figure(measure(each)) for each in estimate)
    if not math.isfinite(estimate[0]):
        return "–"
    return f"{value} {measure.unit}{per}" + ("" if low == high else f" ({low} to {high})")


def _trend_cell(change: Estimate) -> str:
    share, low, high = map(signed, change)
    if not math.isfinite(change[0]):
        return "–"
    return f"{share if change[1] * change[2] > 0 else 'No clear change'} ({low} to {high})"


def worded(rows: Sequence[OverviewRow], display: Display) -> pd.DataFrame:
    """For a person: each figure with its unit and its interval, and no column that says nothing."""
    lines = []
    loads = [row for row in rows if math.isfinite(row.load[0])]
    usual = {
        unit: float(np.median([row.load[0] for row in loads if row.unit == unit]))
        for unit in {row.unit for row in loads}
    }
    for row in rows:
        own = display.of(row.unit)
        per = _per(row)
        load = _cell(row.load, own.mass(usual.get(row.unit, 0)), per)
        lines.append(
            {
                "constituent": _label(row),
                "station": row.station,
                "period": row.period_label,
                "load": load if per else "–",
                "load of other days": f"{load} {row.covers}" if row.covers and not per else "–",
                "yield": _cell(row.area_yield, own.measure("kg_km2"), per) if per else "–",
                "flow-weighted mean": _cell(row.flow_weighted, own.measure("mgl")),
                "b": phrases.figure(row.exponent[0]),
                "trend": _trend_cell(row.change),
                "data": f"{phrases.count(row.samples, 'sampled day')}. {row.state}" if row.samples else row.state,
            }
        )
    frame = pd.DataFrame(lines)
    idle = [name for name in ("station", "period") if frame[name].nunique() == 1]
    idle += ["constituent"] * (frame["constituent"].nunique() == 1 and "station" not in idle)
    idle = [name for name in idle if name != "period" or not any(row.dates for row in rows)]
    return frame.drop(
        columns=[
            *idle,
            *(name for name in ("load", "load of other days", "yield", "trend") if (frame[name] == "–").all()),
        ]
    )


def numbers(rows: Sequence[OverviewRow]) -> pd.DataFrame:
    """For a program. Organisms have columns of their own."""
    lines = []
    for row in rows:
        line: dict[str, Any] = {"station": row.station, "constituent": row.constituent, "period": row.period}
        for stem, ending, estimate in (
            ("load", "_kg", row.load),
            ("yield", "_kg_km2", row.area_yield),
            ("flow_weighted", "_mgl", row.flow_weighted),
            ("change", "_share", row.change),
        ):
            if row.unit.has_load or stem == "change":
                line |= {
                    f"{stem}{side}{ending}": value for side, value in zip(("", "_low", "_high"), estimate, strict=True)
                }
        line |= {"b": row.exponent[0], "covers": row.covers, "samples": row.samples, "state": row.state}
        line |= {"dates": row.dates} if any(each.dates for each in rows) else {}
        lines.append(row.unit.named(pd.DataFrame([line])))
    return pd.concat(lines, ignore_index=True)


def table(rows: Sequence[OverviewRow], display: Display, title: str = "All constituents") -> Table:
    season = max(row.season for row in rows)
    caption = f"The loads, means and trends are of {season}, and b is of all months. " if season else ""
    return Table(title, numbers(rows), caption + CAPTION, worded=worded(rows, display))


def _offset(row: OverviewRow, rows: Sequence[OverviewRow]) -> float:
    """From its constituent's line, among the rows that share that line."""
    sharing = [(each.station, each.period) for each in rows if _label(each) == _label(row)]
    return 0.6 * ((sharing.index((row.station, row.period)) + 0.5) / len(sharing) - 0.5)


def _group_name(rows: Sequence[OverviewRow], station: str, period: str) -> str:
    labels = {row.period_label for row in rows if (row.station, row.period) == (station, period)}
    label = labels.pop() if len(labels) == 1 else f"parts of {period or 'the record'}"
    return theme.safe(", ".join(filter(None, [station, label])))


def _by_station(
    rows: Sequence[OverviewRow], panels: Sequence[tuple[str, Sequence[OverviewRow], Measure, dict]]
) -> Figure:
    """One constituent at many stations."""
    names = list(dict.fromkeys(row.station for row in rows))
    columns = []
    for name, drawn, measure, x_axis in panels:
        traces = []
        for period, (colour, symbol) in zip(
            dict.fromkeys(row.period for row in rows), theme.group_styles(), strict=False
        ):
            if own := [row for row in drawn if row.period == period and math.isfinite(getattr(row, name)[0])]:
                value, low, high = measure(np.array([getattr(row, name) for row in own]).T)
                more = {"error_x": theme.whiskers(value, low, high, colour), "hovertemplate": "%{x:,.3r}"}
                traces.append(
                    theme.markers(value, [names.index(row.station) for row in own], period, colour, symbol, 8, **more)
                )
        plain = (
            {"type": "linear", "dtick": None, "tickformat": None, "rangemode": "tozero"}
            if "log" in x_axis.values()
            else {}
        )
        columns += [(x_axis | plain, traces)] if traces else []
    y_axis = station_axis(names, range=[len(names) - 0.5, -0.5])
    height = min(110 + 28 * len(names), 800)
    return theme.beside(columns or [(theme.axis(), [])], y_axis, height, showlegend=any(row.period for row in rows))


def _plot(rows: Sequence[OverviewRow], display: Display) -> Figure:
    labels = list(dict.fromkeys(map(_label, rows)))
    groups = list(dict.fromkeys((row.station, row.period) for row in rows))
    # Only masses of whole years, or of the same whole season, can share one axis.
    masses = [row for row in rows if row.unit.is_mass and row.covers]
    yearly = [row for row in masses if _per(row)]
    by_area = all(math.isfinite(row.area_yield[0]) for row in yearly)
    amount = display.measure("kg_km2") if by_area else display.mass(max(row.load[0] for row in yearly))
    panels = [
        (
            "area_yield" if by_area else "load",
            yearly,
            amount,
            theme.axis(
                amount.axis("Yield" if by_area else "Load", _per(yearly[0]) if yearly else ""), log=True, dtick=1
            ),
        ),
        ("flow_weighted", masses, _PLAIN, theme.axis("Flow-weighted (mg/L)", log=True, dtick=1)),
        ("exponent", rows, _PLAIN, theme.axis("Exponent b")),
        ("change", rows, _PERCENT, theme.axis("Trend (%)", zeroline=True, rangemode="tozero")),
    ]
    if len(labels) == 1 and len({row.station for row in rows}) > 1:
        return _by_station(rows, panels)
    columns = []
    for name, drawn, measure, x_axis in panels:
        traces = []
        for group, (colour, symbol) in zip(groups, theme.group_styles(), strict=False):
            own = [row for row in drawn if (row.station, row.period) == group and math.isfinite(getattr(row, name)[0])]
            if own:
                value, low, high = measure(np.array([getattr(row, name) for row in own]).T)
                y = [labels.index(_label(row)) + _offset(row, rows) for row in own]
                more = {"error_x": theme.whiskers(value, low, high, colour), "hovertemplate": "%{x:,.3r}"}
                traces.append(theme.markers(value, y, _group_name(rows, *group), colour, symbol, 9, **more))
        columns += [(x_axis, traces)] if traces else []
    y_axis = theme.axis(
        tickvals=list(range(len(labels))),
        ticktext=[theme.safe(label)[:40] for label in labels],
        range=[len(labels) - 0.5, -0.5],
    )
    height = 100 + len(labels) * min(18 + 12 * len(groups), 110)
    return theme.beside(columns or [(theme.axis(), [])], y_axis, height, showlegend=True)


def _moved(rows: Sequence[OverviewRow], side: int) -> list[OverviewRow]:
    return [row for row in rows if min(side * row.change[1], side * row.change[2]) > 0]


def _contrast(rows: Sequence[OverviewRow], display: Display) -> str:
    """The highest and lowest flow-weighted mean of the first constituent that has several."""
    for key in dict.fromkeys(row.constituent for row in rows):
        own = sorted(
            (row for row in rows if row.constituent == key and math.isfinite(row.flow_weighted[0])),
            key=lambda row: row.flow_weighted,
        )
        if len(own) > 1:
            low, high = (
                f"{display.of(row.unit).measure('mgl').text(row.flow_weighted[0])} at "
                f"{' in '.join(filter(None, [row.station, row.period_label]))}"
                for row in (own[0], own[-1])
            )
            overlap = " Their intervals overlap." if own[0].flow_weighted[2] >= own[-1].flow_weighted[1] else ""
            return f"The flow-weighted mean of {constituent_label(key)} ranges from {low} to {high}.{overlap}"
    return ""


def _trends(rows: Sequence[OverviewRow]) -> str:
    if not any(math.isfinite(row.change[0]) for row in rows):
        return (
            f"The record has {phrases.listing(dict.fromkeys(constituent_label(row.constituent) for row in rows))}, "
            "and is too short for a trend."
        )
    several = len({row.station for row in rows}) > 1

    def name(row: OverviewRow) -> str:
        return constituent_label(row.constituent) + (f" at {row.station}" if several else "")

    clauses = [
        f"{phrases.listing(dict.fromkeys(map(name, moved)))} {'has' if len(moved) == 1 else 'have'} {verb}"
        for side, verb in ((-1, "fallen"), (1, "risen"))
        if (moved := _moved(rows, side))
    ]
    return f"With wet and dry years evened out, {', and '.join(clauses) or 'no constituent shows a clear change'}."


def view(rows: Sequence[OverviewRow], display: Display, synthetic: bool) -> View:
    if not rows:
        raise InputError("No open station has both flow and samples. Add them on the Station page.")
    weak = sum(row.needs_care for row in rows)
    stations = dict.fromkeys(row.station for row in rows)
    warning = f"Take care with {weak} of the {phrases.count(len(rows), 'row')}, as the table says. " if weak else ""
    season = max(row.season for row in rows)
    answer = warning + (_contrast(rows, display) or _trends(rows))
    count = str(len({row.constituent for row in rows}))
    what = "stations" if count == "1" and len(stations) > 1 else "constituents"
    trends = [
        KeyFigure(label, str(len(_moved(rows, side))), "clear trends")
        for label, side in (("Falling", -1), ("Rising", 1))
    ]
    return View(
        "Overview",
        f"{answer} The figures are of {season}." if season else answer,
        [KeyFigure("Constituents", count, f"at {phrases.count(len(stations), 'station')}"), *of_season(trends, season)],
        [Chart(f"{what.capitalize()} side by side", lambda: _plot(rows, display)), table(rows, display, f"All {what}")],
        place=phrases.listing(stations, 3) + (" (synthetic data)" if synthetic else ""),
    )
