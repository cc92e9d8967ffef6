"""What a sensor or another covariate gave to the loads."""

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.loads.cautions import share_on_discarded
from hydrocore.loads.estimator import SensorUse
from hydrocore.loads.estimators.surrogate import normal_scores
from hydrocore.loads.totals import Loads
from hydrocore.views import theme
from hydrocore.views.residuals import residual_charts
from hydrocore.views.view import Block, Chart, KeyFigure, Table
from hydrocore.workspace.display import Display

ON_SENSOR = "On a sensor"


def days_on_sensor(loads: Loads) -> pd.Series:
    return loads.daily.get("sensor_share", pd.Series(0.0, loads.daily.index)) >= 0.5


def _share_of_load(loads: Loads) -> float:
    daily = loads.daily
    return float((daily["load_kg"].abs() * daily["sensor_share"]).sum() / (daily["load_kg"].abs().sum() or 1))


def key_figures(loads: Loads) -> list[KeyFigure]:
    if loads.sensors is None or loads.sensors.best is None:
        return []
    explanation = "The load that is estimated from a sensor or another covariate. The rest is estimated from flow."
    return [KeyFigure(ON_SENSOR, phrases.percent(_share_of_load(loads)), loads.sensors.best.label, explanation)]


def _calibration_plot(use: SensorUse, title: str, display: Display) -> Figure:
    pairs = use.calibration[use.calibration["reading"] > 0]
    traces = []
    for censored, name, symbol in ((False, "Sample", "circle"), (True, "Censored sample", theme.NON_DETECT)):
        if len(own := pairs[pairs["censored"] == censored]):
            traces.append(theme.dated_markers(own["reading"], own["concentration_mgl"], name, theme.MEASURED, symbol))
    estimates = theme.dated_markers(pairs["reading"], pairs["estimated_mgl"], "Estimate", theme.ESTIMATED, "diamond")
    y_axis = theme.axis(display.measure("mgl").axis("Concentration"), log=True)
    return theme.figure([estimates, *traces], theme.axis(title, log=True), y_axis, 340)


def _annual_plot(loads: Loads, without: Loads, display: Display) -> Figure:
    tables = [each.totals("water-year", display.year_start) for each in (without, loads)]
    mass = display.mass(tables[1]["load_kg"].median())
    traces = []
    for table, name, colour in zip(
        tables, ("From flow alone", "With the sensor"), (theme.REFERENCE, theme.ESTIMATED), strict=True
    ):
        values = mass(table["load_kg"])
        interval = theme.whiskers(values, mass(table["low_kg"]), mass(table["high_kg"]), theme.MEASURED)
        traces.append(theme.bars(table.index, values, name, colour, error_y=interval))
    x_axis = theme.year_axis(
        f"{loads.season.words} of the year" if loads.season else display.year_name.capitalize(), len(tables[0])
    )
    return theme.figure(traces, x_axis, theme.axis(mass.axis("Load")), 340)


def _probability_plot(residuals: pd.Series) -> Figure:
    scores = normal_scores(len(residuals))
    ordered = residuals.sort_values()
    points = theme.dated_markers(pd.Series(scores, ordered.index), ordered, "Sample", theme.SAMPLED, log=False)
    line = theme.line(scores[[0, -1]], residuals.mean() + residuals.std() * scores[[0, -1]], "Normal", theme.REFERENCE)
    return theme.figure([points, line], theme.axis("Normal quantile"), theme.axis("ln (measured / estimated)"), 300)


def _regression_checks(loads: Loads, use: SensorUse, display: Display) -> list[Block]:
    pairs = use.calibration
    residuals = np.log(pairs["concentration_mgl"] / pairs["estimated_mgl"])
    flow = loads.inputs.flow.daily["discharge_m3s"].abs().reindex(pairs.index.normalize()).to_numpy()

    def against_estimates() -> Figure:
        points = theme.dated_markers(pairs["estimated_mgl"], residuals, "Sample", theme.SAMPLED, log=False)
        x_axis = theme.axis(display.measure("mgl").axis("Estimate"), log=True)
        return theme.figure([points], x_axis, theme.axis("ln (measured / estimated)"), 300, shapes=[theme.level(0)])

    return [
        *(Table(title, loads.parts[title], half=True) for title in list(loads.parts)[:2]),
        Chart("Residuals against the estimates", against_estimates, half=True),
        Chart("Normal probability plot", lambda: _probability_plot(residuals), half=True),
        *residual_charts(pairs.assign(residual=residuals, discharge_m3s=flow), display),
    ]


def blocks(loads: Loads, without: Loads | None, display: Display) -> list[Block]:
    """`without` is the estimate from flow alone."""
    use = loads.sensors
    if use is None:
        return ["No covariate is chosen."]
    caption = "To find an error, each sample is left out in turn and its load is estimated from the others."
    verdicts = Table("Covariates", use.verdicts.dropna(axis=1, how="all"), caption if use.best else "")
    if use.best is None:
        return ["No covariate helps here, so the loads come from flow alone.", verdicts]
    mass = display.mass(loads.mean.load)
    annual = []
    season = f" {phrases.during(loads.season.words)}" if loads.season else ""
    facts = [
        f"{days_on_sensor(loads).sum():,} of the {len(loads.daily):,} days{season} rest on a covariate. The strip "
        "under the main plot marks them. The other days rest on flow, and their intervals are wider.",
    ]
    if without is not None:
        ours, plain = (f"{mass.text(m.load)} (90%: {mass.span(m.low, m.high)})" for m in (loads.mean, without.mean))
        words = loads.mean.coverage.words
        facts.insert(0, f"With {use.best.label}, the load {words} is {ours}. From flow alone it is {plain}.")
        annual = [Chart("Annual loads with and without it", lambda: _annual_plot(loads, without, display), half=True)]
    if use.best.discarded_share:
        of_load = share_on_discarded(use.best, loads.inputs.record, loads.daily)
        facts.append(
            f"Screening finds {phrases.percent(use.best.discarded_share)} of its readings faulty, and they are not "
            f"used. About {phrases.percent(of_load)} of the load passes at their times."
        )
    if np.isfinite(use.best.ceiling):
        facts.append(f"It seems to saturate at {phrases.figure(use.best.ceiling)} {use.best.unit}.")
    title = f"{phrases.capitalised(use.best.label)} ({use.best.unit})"
    return [
        " ".join(facts),
        Chart("Samples against the reading at their time", lambda: _calibration_plot(use, title, display), half=True),
        *annual,
        *(_regression_checks(loads, use, display) if loads.method == "surrogate" else [verdicts]),
        Table("Pairs of sample and reading", use.calibration),
    ]
