"""Targets and standards."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.loads.estimators import TITLES
from hydrocore.records.constituents import constituent_label
from hydrocore.trends.targets import (
    FLOW_CLASSES,
    MET,
    MISSED,
    SURE,
    UNSURE,
    StandardCheck,
    TargetCheck,
)
from hydrocore.views import theme
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import Chart, KeyFigure, Section, Table, View, of_season
from hydrocore.workspace.display import Display, Measure

METHOD = (
    "The probability that a target was met is the share of the 400 realisations that stay under it. A year is called "
    f"met or missed when that is {SURE:.0%} sure or more. The cut is the share by which every load must fall for nine "
    "of these years in ten to meet the target."
)
_FEWEST_YEARS_FOR_A_CUT = 4
_VERDICTS = {MET: theme.GOOD, UNSURE: theme.REFERENCE, MISSED: theme.FLAGGED}


def _measure(check: TargetCheck, display: Display) -> Measure:
    return display.mass(check.target) if check.column == "load_kg" else display.measure("mgl")


def _target_sentence(check: TargetCheck, display: Display) -> str:
    counts, what = check.annual["verdict"].value_counts(), "" if check.column == "load_kg" else "a flow-weighted "
    when = phrases.during(check.season) if check.season else "a year"
    others = [
        f"{words} {counts[name]}"
        for name, words in ((MISSED, "missed in"), (UNSURE, "too close to tell in"))
        if name in counts
    ]
    met = f"met in {counts.get(MET, 0)} of {phrases.count(len(check.annual), 'year')}"
    target = f"{what}{_measure(check, display).text(check.target)} of {constituent_label(check.constituent)} {when}"
    cut = f"Meeting it in nine years of ten needs a cut of {phrases.percent(check.cut)}." if check.cut else ""
    if check.cut and len(check.annual) < _FEWEST_YEARS_FOR_A_CUT:
        cut = "The years are too few to tell what cut would meet it in nine years of ten."
    return f"The target of {target} was {phrases.listing([met, *others])}, by {_estimator(check)}. {cut}".strip()


def _target_plot(check: TargetCheck, annual: pd.DataFrame, display: Display) -> Figure:
    measure, unit, traces = _measure(check, display), check.column.rpartition("_")[2], []
    for verdict, colour in _VERDICTS.items():
        if len(own := annual[annual["verdict"] == verdict]):
            values, low, high = (measure(own[name]) for name in (check.column, f"low_{unit}", f"high_{unit}"))
            hover = f"%{{x}}: %{{y:,.3r}} {measure.unit}, met with probability %{{customdata:.0%}}"
            look = {"customdata": own["probability_met"], "hovertemplate": hover, "width": 0.8}
            whiskers = theme.whiskers(values, low, high, "#666")
            traces.append(theme.bars(own.index, values, verdict.capitalize(), colour, error_y=whiskers, **look))
    ends = annual.index[[0, -1]] + np.array([-0.6, 0.6])
    traces.append(
        theme.line(ends, [measure(check.target)] * 2, "Target", theme.MEASURED, "dash", hovertemplate="%{y:,.3r}")
    )
    title = f"{check.season} of the year" if check.season else display.year_name.capitalize()
    y_axis = theme.axis(measure.axis("Load" if unit == "kg" else "Flow-weighted mean"))
    return theme.figure(traces, theme.year_axis(title, len(annual)), y_axis, 330, barmode="overlay")


def _estimator(check: TargetCheck | StandardCheck) -> str:
    return f"the {TITLES[check.options['method']]} method"


def _methods(check: TargetCheck | StandardCheck, cite: Cite) -> Iterator[str]:
    if check.season:
        yield f"The target applies to {check.season}."
    if isinstance(check, TargetCheck):
        yield f"The probability of meeting the target is the share of realisations of {_estimator(check)} that meet it."
    else:
        yield f"Days over the standard were counted in each realisation of {_estimator(check)}."


@shows(TargetCheck, "target", ".annual", methods=_methods)
def target_view(check: TargetCheck, display: Display) -> View:
    annual = check.annual
    last, unit = annual.iloc[-1], check.column.rpartition("_")[2]
    chance, few = last["probability_met"], len(annual) < _FEWEST_YEARS_FOR_A_CUT
    figures = [
        KeyFigure("Target", _measure(check, display).text(check.target), check.season or "a year"),
        KeyFigure(
            f"Met in {annual.index[-1]}",
            f"{'Under 1%' if chance < 0.01 else 'Over 99%' if chance > 0.99 else f'{chance:.0%}'} likely",
            f"estimate {_measure(check, display).text(last[check.column])}",
        ),
        KeyFigure(
            f"Cut needed in {phrases.listing(annual.index)}" if few else "Cut needed",
            phrases.percent(check.cut),
            f"90%: {phrases.percent(check.cut_low)} to {phrases.percent(check.cut_high)}",
            "By how much all loads must fall to meet the target in nine of these years in ten.",
        ),
    ]
    margin = float(((annual[f"high_{unit}"] - annual[f"low_{unit}"]) / annual[check.column].abs()).median() / 2)
    name = "load" if unit == "kg" else "flow-weighted mean"
    chart = Chart(f"Each year's {name} beside the target", lambda: _target_plot(check, annual, display))
    table = Table(f"Target for the {name}, by year", annual.loc[:, (annual != "").any()])
    figures[1:] = of_season(figures[1:], check.season)
    answer, sections = _target_sentence(check, display), [Section("Target", lambda: [table])]
    return View("Target", answer, figures, [chart], sections, check.cautions, [METHOD], margin=margin)


def _duration_plot(check: StandardCheck, display: Display) -> Figure:
    days = check.duration.sort_values("exceeded_share")
    mass, share = display.mass(days["allowed_kg"].median()), 100 * days["exceeded_share"]
    detected, traces = days["sample_kg"].notna() & ~days["censored"], []
    for rows, name, colour, symbol in (
        (detected & ~days["sample_over"], "Sample within", theme.MEASURED, "circle"),
        (detected & days["sample_over"], "Sample over", theme.FLAGGED, "diamond"),
        (days["censored"], "Non-detect", theme.REFERENCE, theme.NON_DETECT),
    ):
        if rows.any():
            traces.append(theme.dated_markers(share[rows], mass(days.loc[rows, "sample_kg"]), name, colour, symbol))
    kept = np.unique(np.r_[0:20, np.linspace(0, len(days) - 1, 300).astype(int)].clip(max=len(days) - 1))
    traces.append(
        theme.line(share.iloc[kept], mass(days["allowed_kg"].iloc[kept]), "Allowed load", theme.GOOD, width=3)
    )
    names = [
        theme.note(name, (least + most) / 2, 1) | {"xanchor": "center", "font": {"size": 11}}
        for name, (least, most) in FLOW_CLASSES.items()
    ]
    bands = [theme.shade(100 * least, 100 * most, theme.REFERENCE) for least, most in list(FLOW_CLASSES.values())[::2]]
    x_axis = theme.axis("Days on which the flow is exceeded (%)", range=[0, 100])
    y_axis = theme.axis(mass.axis("Load", "/d"), log=True)
    return theme.figure(traces, x_axis, y_axis, 330, shapes=bands, annotations=names)


@shows(StandardCheck, "standard", ".annual", methods=_methods)
def standard_view(check: StandardCheck, display: Display) -> View:
    classes, limit = check.classes, display.measure("mgl").text(check.standard)
    worst, when = classes["cut_share"].idxmax(), f" {phrases.during(check.season)}" if check.season else ""
    cut = classes.loc[worst, "cut_share"]
    sentence = (
        f"{phrases.capitalised(constituent_label(check.constituent))} is over the standard of {limit} on "
        f"{phrases.percent(check.share)} of the days{when}, by {_estimator(check)}."
    )
    if cut:
        sentence += f" The largest cut is needed at {worst} flows, where it is {phrases.percent(cut)}."
    samples, over = check.annual[["samples", "samples_over"]].sum()
    figures = [
        KeyFigure("Standard", limit, check.season or "all year"),
        KeyFigure(
            "Days over",
            phrases.percent(check.share),
            f"90%: {phrases.percent(check.low)} to {phrases.percent(check.high)}",
        ),
        KeyFigure("Samples over", f"{over:,} of {samples:,}"),
    ]
    caption = "The cut brings nine days in ten of a class of flow under the standard. The days are daily means."
    tables = [Table("By class of flow", classes, caption), Table("Days over the standard", check.annual)]
    return View(
        "Target",
        sentence,
        [figures[0], *of_season(figures[1:], check.season)],
        [Chart("Load-duration curve", lambda: _duration_plot(check, display))],
        [Section("Target", lambda: tables)],
        check.cautions,
        ["The days over a standard are counted in each of the 400 realisations of daily concentration."],
    )
