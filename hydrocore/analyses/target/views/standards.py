"""Standards for concentration."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.target.views.targets import estimator_words
from hydrocore.records.constituents import constituent_label
from hydrocore.trends.standards import FLOW_CLASSES, OXYGEN, StandardCheck
from hydrocore.views import theme
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import Chart, KeyFigure, Section, Table, View, of_season
from hydrocore.workspace.display import Display

METHOD = (
    "The days that break a standard are counted in each of the 400 realisations of daily concentration. The "
    "realisations are first shifted, so that they put as many samples over the standard as were measured there."
)

_RARE = 0.01  # of the days


def _duration_plot(check: StandardCheck, display: Display) -> Figure:
    days = check.duration.sort_values("exceeded_share")
    dry = (days["allowed_kg"] == 0).mean()
    days = days[days["allowed_kg"] > 0]
    mass = display.mass(days["allowed_kg"].median())
    share = 100 * days["exceeded_share"]
    detected = days["sample_kg"].notna() & ~days["censored"]
    traces = []
    for rows, name, colour, symbol in (
        (detected & ~days["sample_over"], "Sample within", theme.SAMPLED, "circle"),
        (detected & days["sample_over"], f"Sample {check.form.side}", theme.FLAGGED, "diamond"),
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
    if dry > 0.05:
        names.append(theme.note("No flow", 1 - dry / 2, 0.5) | {"xanchor": "center"})
    x_axis = theme.axis("Days on which the flow is exceeded (%)", range=[0, 100])
    y_axis = theme.axis(mass.axis("Load", "/d"), log=True)
    return theme.figure(traces, x_axis, y_axis, 330, shapes=bands, annotations=names)


def _judged_name(check: StandardCheck) -> str:
    return check.form.words or ("day's lowest reading" if check.constituent == OXYGEN else "day's mean")


def _judged_plot(check: StandardCheck, display: Display) -> Figure:
    judged = check.judged.asfreq("D")
    unit = display.measure("mgl").unit
    traces = [
        theme.time_line(judged["concentration_mgl"], phrases.capitalised(_judged_name(check)), theme.ESTIMATED, unit)
    ]
    if check.constituent != OXYGEN:
        upper = "low_mgl" if check.form.is_minimum else "high_mgl"
        traces.append(theme.time_line(judged[upper], "Worse end of its 90% interval", theme.REFERENCE, unit, 1))
    limit = judged["concentration_mgl"].iloc[[0, -1]] * 0 + check.standard
    limit = judged.get("standard_mgl", limit)
    traces.append(theme.line(limit.index, limit.fillna(check.standard), "Standard", theme.FLAGGED, "dash"))
    return theme.figure(traces, theme.axis(), theme.axis(f"Concentration ({unit})", rangemode="tozero"), 330)


def _limit_words(check: StandardCheck, display: Display) -> str:
    measure = display.measure("mgl")
    if "standard_mgl" not in check.judged or check.judged["standard_mgl"].std() < 0.001 * check.standard:
        return measure.text(check.standard)
    return measure.span(*check.judged["standard_mgl"].agg(["min", "max"]))


def verdict(check: StandardCheck, display: Display) -> str:
    label = constituent_label(check.constituent)
    side = check.form.side
    subject = f"the {check.form.words} of {label}" if check.form.words else label
    limit = _limit_words(check, display)
    when = f" {phrases.during(check.season)}" if check.season else ""
    has_dry_days = len(check.duration) and (check.duration["allowed_kg"] == 0).any()
    days = "the measured days" if check.constituent == OXYGEN else "the days with flow" if has_dry_days else "the days"
    by = "" if check.constituent == OXYGEN else f", by {estimator_words(check)}"
    if check.share and not check.low and check.share < _RARE:
        return f"{phrases.capitalised(subject)} is rarely or never {side} the standard of {limit}{when}{by}."
    if check.share:
        often = f"on {phrases.percent(check.share)} of {days}"
        return f"{phrases.capitalised(subject)} is {side} the standard of {limit} {often}{when}{by}."
    never = "probably never" if check.high else "never"
    return f"{phrases.capitalised(subject)} is {never} {side} the standard of {limit}{when}{by}."


def _answer(check: StandardCheck, display: Display) -> str:
    if check.classes.empty or not check.low or not check.classes["cut_share"].any():
        return verdict(check, display)
    worst = check.classes["cut_share"].idxmax()
    cut = phrases.percent(check.classes.loc[worst, "cut_share"])
    return f"{verdict(check, display)} The largest cut is needed at {worst} flows, where it is {cut}."


def _figures(check: StandardCheck, display: Display) -> list[KeyFigure]:
    side = check.form.side
    limit = _limit_words(check, display)
    detail = f"90%: {phrases.percent(check.low)} to {phrases.percent(check.high)}"
    if check.constituent == OXYGEN:
        detail = f"{check.annual['days_over'].sum():,} of {check.annual['days'].sum():,}"
    counts = [KeyFigure(f"Days {side}", phrases.percent(check.share), detail)]
    if "samples" in check.annual and not check.form.words:
        samples, over = check.annual[["samples", "samples_over"]].sum()
        counts.append(KeyFigure(f"Samples {side}", f"{over:,} of {samples:,}"))
    applies = ", ".join(filter(None, [check.form.words, check.season or "all year"]))
    return [KeyFigure("Standard", limit, applies), *of_season(counts, check.season)]


def _tables(check: StandardCheck) -> list[Table]:
    def sided(name: str) -> str:
        return name.replace("over", check.form.side)

    # Single samples are not held to a standard for a window.
    unused = ["samples_over"] if check.form.words else []
    years = check.annual.drop(columns=unused, errors="ignore").rename(columns=sided)
    annual = Table(f"Days {check.form.side} the standard", years, raw=check.annual)
    if check.classes.empty:
        return [annual]
    caption = "The cut brings nine days in ten of a class of flow under the standard. The days are daily means."
    classes = check.classes.drop(columns=[*unused, *(["cut_share", "allowed_kg"] if check.form.is_minimum else [])])
    return [Table("By class of flow", classes.rename(columns=sided), "" if check.form.is_minimum else caption), annual]


def _methods(check: StandardCheck, cite: Cite) -> Iterator[str]:
    if check.season:
        yield f"The target applies to {check.season}."
    if check.form.words:
        yield f"The standard was applied to the {check.form.words} that ends on each day."
    if check.constituent == OXYGEN:
        yield "Days under the standard for oxygen were counted from the readings."
    else:
        yield f"Days {check.form.side} the standard were counted in each realisation of {estimator_words(check)}."


@shows(StandardCheck, "standard", ".annual", methods=_methods)
def view(check: StandardCheck, display: Display) -> View:
    through_time = Chart(f"The {_judged_name(check)} beside the standard", lambda: _judged_plot(check, display))
    duration = Chart("Load-duration curve", lambda: _duration_plot(check, display))
    charts = [through_time] if check.duration.empty else [through_time, duration] if check.form.words else [duration]
    return View(
        "Target",
        _answer(check, display),
        _figures(check, display),
        charts[:1],
        [Section("Target", lambda: [*_tables(check), *charts[1:]])],
        check.cautions,
        [] if check.constituent == OXYGEN else [METHOD],
    )
