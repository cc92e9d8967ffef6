"""The daily loads' View."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases, references
from hydrocore.analyses.loads.choices import TOTAL_QUANTITIES, LoadsLook, MeasurementErrors, WrtdsWindows
from hydrocore.analyses.loads.views import filling, sensors, stretch
from hydrocore.analyses.rating.views.rating_curve import correction_statement
from hydrocore.declarations import declarations
from hydrocore.errors import InputError
from hydrocore.flow.filling import FLOW_FILLED, MEASURED, MISSING
from hydrocore.loads.estimators import DEFAULT_METHOD, ESTIMATORS, gp
from hydrocore.loads.record import REALISATIONS
from hydrocore.loads.sampled_years import sampled_years_words
from hydrocore.loads.totals import BOTH_FILLED, COMPOSITE, CONCENTRATION_FILLED, STRETCHED, Loads
from hydrocore.records.constituents import constituent_label
from hydrocore.views import filled_flow, theme
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.station.contents import logged_flow, sample_traces
from hydrocore.views.view import MEAN_LOADS, Block, Chart, KeyFigure, Section, Table, View, of_season
from hydrocore.workspace.display import Display, Measure

INTERVALS = (
    "Intervals come from 400 simulated realisations of the true daily load. They carry the error of the fit and the "
    "way residuals persist from day to day, so the interval of a year is far wider than independent days would give."
)
WITHIN_DAY = (
    "Each sample is paired with the flow and the sensors' readings at its own time. Concentration is estimated in "
    "steps shorter "
    "than a day, and weighted by flow into days. A sampled day's load is therefore an estimate too."
)
KIND_COLOURS = {
    MEASURED: theme.MEASURED,
    COMPOSITE: theme.SKY,
    CONCENTRATION_FILLED: theme.ESTIMATED,
    FLOW_FILLED: theme.FILLED,
    BOTH_FILLED: theme.FILLED,
    MISSING: theme.REFERENCE,
}
_OPTIONAL_TOTALS = ("missing_days", "yield_kg_km2", "filled_flow_share", "flag")
_MONTH_BAR_MS = 24 * 86_400_000


def _kind_strip(loads: Loads) -> theme.Row:
    sources = loads.daily["source"].asfreq("D")
    kinds = {
        kind.capitalize().replace("Concentration", "Conc."): ((sources == kind).to_numpy(), colour)
        for kind, colour in KIND_COLOURS.items()
    }
    kinds[sensors.ON_SENSOR] = sensors.days_on_sensor(loads).asfreq("D", fill_value=False).to_numpy(), theme.SENSOR
    return theme.lanes(
        [theme.lane(sources.index, days, name, colour) for name, (days, colour) in kinds.items() if days.any()]
    )


def steps_table(loads: Loads) -> Table:
    if loads.steps is None:
        raise InputError(
            "These loads were computed by the day. Finer ones need sub-daily flow or a sensor, and timed samples."
        )
    return Table("Loads within the day", loads.steps, "Each row's load is that of its own step.", unit=loads.unit)


def _finest(loads: Loads) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The estimates and the samples at their own moments where those are known, with each load as a daily rate."""
    daily = loads.daily.asfreq("D")
    steps = loads.steps
    if steps is None:
        return daily, loads.samples
    per_day = len(steps) // len(loads.all_months.daily)
    series = loads.station.sample_series(loads.constituent)
    steps = steps.assign(load_kg=per_day * steps["load_kg"]).where(
        pd.Series(steps.index.normalize().isin(loads.daily.index), steps.index), axis=0
    )
    flow = steps["discharge_m3s"].reindex(series.times, method="nearest", tolerance=pd.Timedelta(days=1 / per_day))
    samples = pd.DataFrame(
        {"concentration_mgl": series.values, "censored": series.censored, "upper_mgl": series.upper}, series.times
    )
    return steps, samples.assign(load_kg=loads.unit.load_factor * flow.to_numpy() * series.values).dropna()


def _series_plot(loads: Loads, rain: pd.Series, display: Display) -> Figure:
    daily, samples = _finest(loads)
    mass = display.mass(loads.daily["load_kg"].median())
    filled = loads.daily["source"].asfreq("D").isin([FLOW_FILLED, BOTH_FILLED])
    flow = loads.daily["discharge_m3s"].asfreq("D")
    rows = filling.flow_rows(flow, filled, rain, display, logged_flow(loads.station, flow.mask(filled)))
    for column, measure, title, per in (
        ("concentration_mgl", display.measure("mgl"), "Conc.", ""),
        ("load_kg", mass, "Load", "/d"),
    ):
        unit = measure.unit + per
        estimate = theme.time_line(measure(daily[column]), "Estimated", theme.ESTIMATED, unit, 1)
        traces = [estimate, *sample_traces(measure(samples[column]), samples, unit)]
        rows.append((theme.axis(f"{title}<br>({unit})", log=not (daily[column] < 0).any()), traces, 70))
    return theme.panels([*rows, _kind_strip(loads)], shapes=filled_flow.tints(filled))


def _cumulative_plot(daily: pd.DataFrame, display: Display) -> Figure:
    mass = display.mass(daily["load_kg"].sum())
    total = pd.Series(0.0, daily.index)
    traces = []
    for kind, colour in KIND_COLOURS.items():
        if (own := daily["load_kg"].where(daily["source"] == kind, 0).fillna(0)).any():
            total = total + mass(own).cumsum()
            traces.append(
                theme.time_line(
                    total, kind.capitalize(), colour, mass.unit, fill="tonexty", fillcolor=theme.faint(colour, 0.5)
                )
            )
    return theme.figure(traces, theme.axis(), theme.axis(mass.axis("Cumulative load")), 320, showlegend=True)


def _totals_plot(
    totals: pd.DataFrame, by: str, column: str, measure: Measure, period: str, height: int = 320
) -> Figure:
    # Yield and flow-weighted concentration are the load over a constant, so they share its interval.
    scale = measure(totals[column]) / totals["load_kg"]
    traces = []
    for whole, name in ((True, "Whole period, with 90% interval"), (False, "Days missing")):
        rows = (totals["missing_days"] == 0) == whole
        part = totals[rows]
        values = measure(totals.loc[rows, column])
        pattern = {"shape": "" if whole else "/", "fgcolor": theme.ESTIMATED}
        traces.append(
            theme.bars(
                part.index.astype(str) if by == "month" else part.index,
                values,
                name,
                "",
                marker={"color": theme.faint(theme.ESTIMATED, 0.85 if whole else 0.2), "pattern": pattern},
                error_y=theme.whiskers(
                    values,
                    part["low_kg"] * scale[rows],
                    part["high_kg"] * scale[rows],
                    width=0 if len(totals) > 50 else 3,
                ),
                width=_MONTH_BAR_MS if by == "month" else 0.8,
                customdata=part["missing_days"],
                hovertemplate=f"%{{x}}: %{{y:,.3r}} {measure.unit}" + ("" if whole else ", %{customdata} days missing"),
            )
        )
    if column != "flow_weighted_mgl" and (filled := measure(totals[column]) * totals["filled_flow_share"]).any():
        places, width = (totals.index.astype(str), _MONTH_BAR_MS) if by == "month" else (totals.index, 0.8)
        traces.append(theme.bars(places, filled, "Of it, on filled flow", theme.FILLED, width=width))
    x_axis = theme.axis("Month") if by == "month" else theme.year_axis(phrases.capitalised(period), len(totals))
    if by != "month":
        x_axis["range"] = [totals.index[0] - 0.6, totals.index[-1] + 0.6]
    y_axis = theme.axis(measure.axis(TOTAL_QUANTITIES[column]))
    return theme.figure(traces, x_axis, y_axis, height, barmode="overlay", showlegend=True)


def _period_name(loads: Loads, display: Display) -> str:
    by = display.look(LoadsLook).totals_by
    return f"{loads.season.words} of each year" if loads.season and "year" in by else display.period_name(by)


def totals_table(loads: Loads, display: Display) -> Table:
    totals = loads.totals(display.look(LoadsLook).totals_by, display.year_start)
    return Table(
        f"Loads by {_period_name(loads, display)}",
        totals,
        "A period with missing days holds the load of its other days only." if totals["missing_days"].any() else "",
        brief=[name for name in totals if name not in _OPTIONAL_TOTALS or totals[name].fillna(0).astype(bool).any()],
    )


def totals_blocks(loads: Loads, display: Display) -> list[Block]:
    look = display.look(LoadsLook)
    table = totals_table(loads, display)
    column = look.totals_quantity
    period = _period_name(loads, display)
    if table.frame[column].isna().all():
        return ["Yield needs the catchment area. Enter it on the Station page.", table]
    measures = {"yield_kg_km2": display.measure("kg_km2"), "flow_weighted_mgl": display.measure("mgl")}
    measure = measures.get(column) or display.mass(table.frame["load_kg"].median())
    draw = partial(_totals_plot, table.frame, look.totals_by, column, measure, period)
    return [Chart(f"{TOTAL_QUANTITIES[column]} by {period}", draw), table]


def _leading_chart(loads: Loads, display: Display) -> list[Block]:
    """The years that the headline's mean is of, where there are several."""
    by = "year" if display.look(LoadsLook).totals_by == "year" else "water-year"
    totals = loads.totals(by, display.year_start)
    period = _period_name(loads, display.changed(totals_by=by))
    draw = partial(_totals_plot, totals, by, "load_kg", display.mass(totals["load_kg"].median()), period, 260)
    return [Chart(f"Load by {period}", draw)] if loads.mean.coverage.kind != "days" and len(totals) > 2 else []


def _tables(loads: Loads, caption: str) -> list[Block]:
    return [
        Table("Daily loads", loads.all_months.daily, caption),
        *([] if loads.steps is None else [steps_table(loads)]),
    ]


def _answer(loads: Loads, display: Display) -> str:
    """Of a mean year, of a mean season, or of just the days that have flow."""
    errors = display.look(MeasurementErrors)
    mean = loads.mean
    record = loads.totals("record").iloc[0]
    daily = loads.daily
    mass = display.mass(mean.load)
    net = "a net " if (loads.station.reverse_flow.reindex(daily.index) > 0).any() else ""
    verb = "carried" if mean.coverage.kind == "days" or loads.is_of_sampled_years else "carries"
    amount = f"{verb} {net}{mass.text(mean.load)} of {constituent_label(loads.constituent)} {mean.coverage.words}"
    interval = mass.span(mean.low, mean.high)
    sure = f"with 90% confidence between {phrases.figure(mass(mean.low))} and {mass.text(mean.high)}"
    if STRETCHED in record["flag"]:
        amiss = "little" if record["load_kg"] == record["low_kg"] else "much"
        sure = f"by a method that probably gives too {amiss} here: the interval is {interval}"
    if mass.text(mean.low) == mass.text(mean.high) and daily["sampled"].sum() > 0.9 * record["days"]:
        sure = (
            f"by samples that cover nearly every {'one of them' if record['missing_days'] > record['days'] else 'day'}"
        )
    unknown = " The load of a whole year is unknown." if loads.all_months.mean.coverage.kind == "season" else ""
    wider = loads.mean_with_errors(errors.gauge_error_pct, errors.laboratory_error_pct)
    with_errors = f"With errors of the gauge and the laboratory, the range is {mass.span(wider.low, wider.high)}."
    if not (errors.gauge_error_pct or errors.laboratory_error_pct):
        with_errors = "That takes the gauge and the laboratory to be exact."
    if (of_rating := loads.rating_share) is not None:
        with_errors = (
            f"Of that uncertainty, {phrases.percent(of_rating)} comes from the rating and the rest from the sampling."
        )
    subject = f"{sampled_years_words(daily.index, loads.year_start)}, the" if loads.is_of_sampled_years else "The"
    return f"{subject} river {amount}, {sure}. {with_errors}{unknown}"


def _errors_paragraph(loads: Loads, display: Display) -> str:
    if loads.rating_share is not None:
        return (
            "The flow is made from stage. Each realisation takes one whole rating, so every interval holds its error."
        )
    errors = display.look(MeasurementErrors)
    return (
        f"The wider interval lets all flows be off by {errors.gauge_error_pct:g}% together, and all concentrations by "
        f"{errors.laboratory_error_pct:g}%, each with 90% confidence. The tables and plots leave these two errors out."
    )


def _key_figures(loads: Loads, display: Display) -> list[KeyFigure]:
    mean = loads.mean
    record = loads.totals("record").iloc[0]
    title, per = MEAN_LOADS[mean.coverage.kind]
    mass = display.mass(mean.load)
    area_yield = display.measure("kg_km2").text(mean.load / loads.area_km2, per) if loads.area_km2 else "–"
    of_load = (
        "The amount carried past the station. The interval allows for errors that persist from day to day, "
        "but not for those of the gauge or the laboratory."
    )
    flow_weighted = display.measure("mgl").text(record["flow_weighted_mgl"])
    counts = f"{loads.daily['sampled'].sum():,} sampled, {int(record['missing_days']):,} missing"
    is_exact = mass.text(mean.low) == mass.text(mean.high) and loads.daily["sampled"].mean() > 0.9
    filled = phrases.percent(record["filled_flow_share"])
    figures = [
        KeyFigure(
            title,
            mass.text(mean.load, per),
            "measured" if is_exact else f"90%: {mass.span(mean.low, mean.high)}",
            of_load,
        ),
        KeyFigure("Yield", area_yield, "" if loads.area_km2 else "needs the area", "The load for each unit of area."),
        KeyFigure("Flow-weighted mean", flow_weighted, help="The total load over the total volume of water."),
        KeyFigure("Days", f"{int(record['days']):,}", counts),
        KeyFigure("On filled flow", filled, "of the load", "The load on days whose flow was not measured."),
        *sensors.key_figures(loads),
    ]
    return of_season(figures, season_words(loads))


def season_words(loads: Loads) -> str | None:
    """The months that its figures are of, whether the user or a seasonal gauge has chosen them."""
    if loads.mean.coverage.kind == "season":
        return loads.mean.coverage.month_names
    return loads.season.words if loads.season else None


def _methods(loads: Loads, cite: Cite) -> Iterator[str]:
    estimator = ESTIMATORS[loads.method]
    record = loads.inputs.record
    options = loads.options
    first, last = map(phrases.day, loads.all_months.daily.index[[0, -1]])
    sources = () if loads.method == "rating" else estimator.sources
    yield (
        f"Daily loads of {constituent_label(loads.constituent)} from {first} to {last} were estimated from flow and "
        f"{phrases.count(len(record.sampled), 'sampled day')} by the {estimator.title} method{cite(*sources)}."
    )
    if loads.method == DEFAULT_METHOD:
        # It has no paper of its own for a reader to turn to.
        yield gp.IN_BRIEF
    if loads.method == "rating":
        if options.get("form") == "bent":
            yield "The curve's exponent changed at a fitted flow."
        yield correction_statement(options.get("correction", "ferguson"), cite)
    if loads.method == "loadest":
        model = loads.parts["LOADEST models"]["chosen"].idxmax()
        yield f"Model {model} was {'prescribed' if options.get('model') else 'chosen by AIC'}."
    if censored := int(record.non_detect.sum()):
        yield f"{phrases.count(censored, 'sample was', 'samples were')} treated as censored."
    if loads.sensors is not None and loads.sensors.share.any():
        used = loads.sensors.verdicts.loc[loads.sensors.verdicts["used"], "covariate"]
        days = phrases.count((loads.daily["sensor_share"] > 0).sum(), "day")
        yield f"The estimate used {phrases.listing(used)} on {days}."
        if estimator.needs_covariate and (loads.daily["sensor_share"] < 1).any():
            yield "Where that had no reading, an L–Q curve with Duan's smearing factor stood in."
    if record.within_day:
        logged = any(gauge.logged for gauge in loads.station.gauges)
        yield f"Each sample was paired with the {'flow' if logged else 'reading'} at its own time."
    if loads.season:
        yield f"The totals are of {loads.season.words}, while the fit used all months."
    yield from filling.statement(loads.inputs.flow, cite, loads.all_months.daily.index)
    if loads.is_of_sampled_years:
        yield "The years before the first sample and after the last are not reported."
    if chosen := [
        f"{name} = {options[name]:g}" for name in declarations(WrtdsWindows) if options.get(name) is not None
    ]:
        yield f"WRTDS was run with {phrases.listing(chosen)}."
    of_gauge = "leave out the errors of the gauge and the laboratory"
    if loads.inputs.station.rating_errors is not None:
        of_gauge = "hold the error of the rating, but not that of the laboratory"
    drawn = f"{REALISATIONS} realisations of daily load with autocorrelated errors"
    yield f"The 90% intervals are from {drawn}, and {of_gauge}."


@shows(Loads, "loads", ".totals({display.settings[totals_by]!r}, {display.year_start!r})", methods=_methods)
def view(loads: Loads, display: Display) -> View:
    look = display.look(LoadsLook)
    loads = loads.sampled_years()
    estimator = ESTIMATORS[loads.method]
    flow = loads.inputs.flow
    daily = loads.daily
    rain = loads.station.rain.reindex(daily.index)
    title = f"Daily {'rain, ' if rain.notna().any() else ''}flow, concentration and load"
    picked = bool(look.stretch_from or look.stretch_to)
    all_days = "The table keeps the days of all months." if loads.season else ""
    paragraphs = [f"{estimator.title}. {estimator.description}"]
    paragraphs += [WITHIN_DAY] if loads.inputs.record.within_day else []
    paragraphs += [filling.FILLING[flow.method]] if flow.filled.any() else []
    cumulative = Chart("Cumulative load, by kind of day", lambda: _cumulative_plot(daily, display))
    years = _leading_chart(loads, display)

    def is_drawn_above(block: Block) -> bool:
        return isinstance(block, Chart) and any(isinstance(each, Chart) and each.title == block.title for each in years)

    return View(
        "Daily loads",
        _answer(loads, display),
        _key_figures(loads, display),
        [*years, Chart(title, lambda: _series_plot(loads, rain, display))],
        [
            Section("Totals", lambda: [each for each in totals_blocks(loads, display) if not is_drawn_above(each)]),
            *([Section("Sensor", lambda: sensors.blocks(loads, None, display))] if loads.sensors else []),
            Section("Stretch", lambda: stretch.blocks(loads.all_months, display), on_request=not picked),
            Section("Daily table", lambda: _tables(loads, all_days)),
            Section("Cumulative", lambda: [cumulative]),
            Section("Fitted parts", lambda: filling.fitted_parts(loads.parts, display)),
            Section("Water balance", lambda: filling.balance_blocks(flow.water_balance(display.year_start), display)),
        ],
        loads.cautions,
        [*paragraphs, INTERVALS, _errors_paragraph(loads, display)],
        references.in_full(*estimator.sources, references.YOSHIDA),  # whose checks the tabs use with any method
        loads.mean.margin,
    )
