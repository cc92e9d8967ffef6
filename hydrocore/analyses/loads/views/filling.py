"""Filled flow: its own View, and the parts that the daily loads' View shares."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases, references
from hydrocore.flow.filling import FILLERS, FilledFlow
from hydrocore.flow.recovery import Recovery
from hydrocore.loads.estimators.wrtds import FIT, RESIDUALS
from hydrocore.records.units import Variable
from hydrocore.views import filled_flow, theme
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.residuals import residual_charts
from hydrocore.views.station.contents import rain_row
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

FILLING = {
    "tank": "Gaps in flow are filled by a tank model calibrated on the measured days, with a neighbouring gauge where "
    "there is one. Its errors at both ends of a gap are carried across, so the filled flow meets the measurements. "
    "Without rain or a neighbour, gaps of up to 14 days are interpolated and longer ones stay open.",
    "yoshida": "Gaps in flow are filled by base flow, regressed each year on the rain of the last 20 days, plus storm "
    "flow spread over five days and scaled to close the year's water balance. The bias is then removed by flow class.",
}
_MODEL_SOURCES = {"tank model": references.SUGAWARA, "base flow and storm flow": references.YOSHIDA}
_FILLER_NAMES = {"interpolation": "Interpolation", **FILLERS}
_FILLER_COLOURS = {"interpolation": theme.REFERENCE, "yoshida": theme.ESTIMATED, "tank": theme.FILLED}


def flow_rows(
    flow: pd.Series, filled: pd.Series, rain: pd.Series, display: Display, logged: pd.Series | None = None
) -> list[theme.Row]:
    flow, unit, rain = display.flow(flow), display.flow.unit, rain.reindex(flow.index)
    draw = theme.time_markers if filled.mean() > 0.7 else theme.time_line
    measured = flow.mask(filled) if logged is None else display.flow(logged)
    traces = [*filled_flow.traces(flow, filled, unit), draw(measured, "Measured flow", theme.MEASURED, unit)]
    return [
        *([rain_row(rain, display, 32)] if rain.notna().any() else []),
        (theme.axis(f"Discharge<br>({unit})"), traces, 62),
    ]


def _evapotranspiration(curve: pd.DataFrame, points: pd.DataFrame, display: Display) -> Figure:
    months = curve["month_from"].to_numpy()
    traces = [
        theme.markers(
            months[points["month"]],
            display.rain(points["et_mm"]),
            "A month's rain less flow",
            theme.MEASURED,
            hovertemplate="%{y:.3r}",
        ),
        theme.line(months, display.rain(curve["daily_et_mm"]), "Curve used", theme.ESTIMATED, hovertemplate="%{y:.3r}"),
    ]
    x_axis = theme.axis("Month from", type="category", categoryorder="array", categoryarray=months)
    return theme.figure(traces, x_axis, theme.axis(display.rain.axis("ET", "/d")), 280, showlegend=True)


_OF_WRTDS_FIT = (
    "Each sample is estimated from all the others, as in EGRET. The flux bias is the estimated load less the measured "
    "one, over the estimated one, on the sampled days."
)


def fitted_parts(parts: Mapping[str, pd.DataFrame], display: Display) -> list[Block]:
    blocks: list[Block] = []
    for title, frame in parts.items():
        if title == "Monthly balances":
            blocks.append(
                Chart(
                    title, lambda: _evapotranspiration(parts["Evapotranspiration"], parts["Monthly balances"], display)
                )
            )
        elif title == RESIDUALS:
            blocks += residual_charts(frame, display)
        elif title == FIT:
            blocks.append(Table(title, frame, _OF_WRTDS_FIT))
        elif len(frame):
            blocks.append(Table(title, frame))
    return blocks or ["Nothing was fitted."]


def balance_blocks(years: pd.DataFrame, display: Display, title: str = "Water balance") -> list[Block]:
    if years.empty:
        return ["No year has 330 days of both rain and flow, which a water balance needs."]

    def draw() -> Figure:
        depths = (("rain_mm", "Rain", theme.RAIN), ("flow_mm", "Flow", theme.MEASURED), ("et_mm", "ET", theme.GOOD))
        traces = [theme.bars(years.index, display.rain(years[column]), name, colour) for column, name, colour in depths]
        return theme.figure(
            traces,
            theme.year_axis(display.year_name.capitalize(), len(years)),
            theme.axis(display.rain.axis("Depth")),
            280,
        )

    odd = years.index[~years["plausible"]]
    verdict = (
        f"ET is implausible in {phrases.listing(odd)}. Check the area, the units and the rain."
        if len(odd)
        else "Every year's ET is plausible."
    )
    return [
        verdict,
        Chart(title, draw),
        Table(
            title,
            years,
            "ET is rain less flow. Two further values show how much the gaps matter, by filling "
            "them with a constant flow.",
        ),
    ]


@shows(Recovery, "recovery", ".scores", methods=None)
def recovery_view(recovery: Recovery, display: Display) -> View:
    scores = recovery.scores
    daily = recovery.daily

    def draw() -> Figure:
        unit = display.flow.unit
        # The last years only, since single days cannot be told apart over decades.
        shown = daily.loc[: daily.index[daily["hidden"]][-1]].iloc[-730:]
        traces = [theme.time_line(display.flow(shown["measured_m3s"]), "Measured", theme.MEASURED, unit)]
        for name in scores.index:
            traces.append(
                theme.time_line(display.flow(shown[f"{name}_m3s"]), _FILLER_NAMES[name], _FILLER_COLOURS[name], unit)
            )
        return theme.figure(traces, theme.axis(), theme.axis(display.flow.axis("Discharge"), log=True), 340)

    errors = [
        f"{phrases.percent(error)} ({_FILLER_NAMES[name].lower()})" for name, error in scores["m"].sort_values().items()
    ]
    answer = f"On {phrases.count(scores['days'].iloc[0], 'hidden day')} the error is {phrases.listing(errors)}."
    note = "M is Σ|filled − true| / Σtrue. No filler has seen the hidden days."
    main: list[Block] = [
        Chart("The hidden days as each filler recovers them, over the last two years", draw),
        Table("Errors on the hidden days", scores.rename(index=_FILLER_NAMES), note),
    ]
    return View("Test the fillers", answer, main=main, cautions=recovery.cautions)


def statement(
    flow: FilledFlow, cite: Cite, days: pd.DatetimeIndex | None = None, subject: str = "Flow"
) -> Iterator[str]:
    """What really filled these days, which by default are all."""
    days = flow.daily.index if days is None else days
    ways = []
    for source, count in flow.filled_from.loc[days].value_counts().items():
        gauges = phrases.listing(
            name for each in flow.station.of(Variable.NEIGHBOUR_DISCHARGE) for name in each.sources
        )
        words = source.replace("neighbouring gauge", f"neighbouring gauge ({gauges})")
        if model := next((name for name in _MODEL_SOURCES if name in source), None):
            words = words.replace(model, model + cite(_MODEL_SOURCES[model]))
        ways.append(f"on {phrases.count(count, 'day')} by {words}")
    if ways:
        yield f"{subject} was filled {phrases.listing(ways)}."
    if count := int(flow.daily["discharge_m3s"].loc[days].isna().sum()):
        yield f"{phrases.count(count, 'day was', 'days were')} left without flow, and so without a load."


@shows(FilledFlow, "flow", ".daily", methods=statement)
def view(flow: FilledFlow, display: Display) -> View:
    discharge = flow.daily["discharge_m3s"]
    rain = flow.station.rain

    def draw() -> Figure:
        *above, (y_axis, traces, _) = flow_rows(discharge, flow.filled, rain, display)
        return theme.panels([*above, (y_axis, traces, 240)])

    filled = int(flow.filled.sum())
    missing = int(discharge.isna().sum())
    answer = f"Flow was measured on all {len(discharge):,} days."
    if filled + missing:
        answer = f"Of {len(discharge):,} days, {filled:,} are filled and {missing:,} stay without flow."
    share = float(np.nansum(discharge * flow.filled) / (discharge.sum() or 1))
    return View(
        "Daily flow",
        answer if flow.station.constituents else f"{answer} Add samples to get loads.",
        [
            KeyFigure("Mean flow", display.flow.text(discharge.mean())),
            KeyFigure("Filled", phrases.percent(share), "of the water"),
        ],
        [Chart("Daily rain and flow" if len(rain) else "Daily flow", draw)],
        [
            Section("Daily table", lambda: [Table("Daily flow", flow.daily)]),
            Section("Fitted parts", lambda: fitted_parts(flow.parts, display)),
            Section("Water balance", lambda: balance_blocks(flow.water_balance(display.year_start), display)),
        ],
        flow.cautions,
        (FILLING[flow.method],),
        (references.YOSHIDA if flow.method == "yoshida" else references.SUGAWARA).full,
    )
