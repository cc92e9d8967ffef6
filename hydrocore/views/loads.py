"""The daily loads' View."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore.constituents import constituent_label
from hydrocore.loads.estimate import ESTIMATORS, estimate_loads
from hydrocore.loads.totals import Loads
from hydrocore.periods import DAYS_A_YEAR
from hydrocore.views import theme
from hydrocore.views.context import Context
from hydrocore.views.display import Display, Measure
from hydrocore.views.load_methods import INTERVALS, METHODS
from hydrocore.views.station import sample_traces
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View

PERIOD_NAMES = {"water-year": "Water year", "year": "Calendar year", "month": "Month"}
TOTAL_QUANTITIES = {"load_kg": "Load", "yield_kg_km2": "Yield", "flow_weighted_mgl": "Flow-weighted concentration"}


def _series_plot(loads: Loads, display: Display) -> Figure:
    daily, samples = loads.daily, loads.samples
    mass = display.mass(daily["load_kg"].median())
    rows = [
        (
            theme.axis(display.flow.axis("Discharge")),
            [theme.time_line(display.flow(daily["discharge_m3s"]), "Measured flow", theme.MEASURED, display.flow.unit)],
            100,
        )
    ]
    for column, measure, title, per in (
        ("concentration_mgl", display.measure("mgl"), "Conc.", ""),
        ("load_kg", mass, "Load", "/d"),
    ):
        unit = measure.unit + per
        estimate = theme.time_line(measure(daily[column]), "Estimated", theme.ESTIMATED, unit)
        traces = [estimate, *sample_traces(measure(samples[column]), samples["censored"], unit)]
        rows.append((theme.axis(measure.axis(title, per), log=True), traces, 120))
    return theme.panels(rows)


def _totals_plot(totals: pd.DataFrame, by: str, column: str, measure: Measure) -> Figure:
    # Yield and flow-weighted concentration are the load over a constant, so they share its interval.
    scale = measure(totals[column]) / totals["load_kg"]
    traces = []
    for whole, name in ((True, "Whole period, with 90% interval"), (False, "Days missing")):
        rows = (totals["missing_days"] == 0) == whole
        part, values = totals[rows], measure(totals.loc[rows, column])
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
                customdata=part["missing_days"],
                hovertemplate=f"%{{x}}: %{{y:,.3r}} {measure.unit}" + ("" if whole else ", %{customdata} days missing"),
            )
        )
    x_axis = theme.axis(PERIOD_NAMES[by]) if by == "month" else theme.year_axis(PERIOD_NAMES[by], len(totals))
    y_axis = theme.axis(measure.axis(TOTAL_QUANTITIES[column]))
    return theme.figure(traces, x_axis, y_axis, 320, barmode="overlay", showlegend=True)


def totals_table(loads: Loads, by: str, display: Display) -> Table:
    totals = loads.totals(by, display.year_start)
    return Table(
        f"Loads by {PERIOD_NAMES.get(by, by).lower()}",
        totals.drop(columns=[] if loads.area_km2 else ["yield_kg_km2"]),
        "A period with missing days holds the load of its other days only.",
    )


def _totals(loads: Loads, display: Display, by: str, column: str) -> list[Block]:
    table = totals_table(loads, by, display)
    if column not in table.frame:
        return ["Yield needs the catchment area. Enter it on the Station page.", table]
    measures = {"yield_kg_km2": display.measure("kg_km2"), "flow_weighted_mgl": display.measure("mgl")}
    measure = measures.get(column) or display.mass(table.frame["load_kg"].median())
    title = f"{TOTAL_QUANTITIES[column]} by {PERIOD_NAMES[by].lower()}"
    return [Chart(title, lambda: _totals_plot(table.frame, by, column, measure)), table]


def summary(loads: Loads, display: Display) -> tuple[str, list[KeyFigure]]:
    """The headline and key figures: a yearly mean, or the plain total of a record shorter than a year."""
    record = loads.totals("record").iloc[0]
    days, label = int(record["days"]), constituent_label(loads.constituent)
    scale, per = (DAYS_A_YEAR / days, "/yr") if days >= 365 else (1.0, "")
    load, low, high = (record[column] * scale for column in ("load_kg", "low_kg", "high_kg"))
    mass = display.mass(load)
    amount = (
        f"carries {mass.text(load)} of {label} a year"
        if per
        else f"carried {mass.text(load)} of {label} in {days} days"
    )
    area_yield = display.measure("kg_km2").text(record["yield_kg_km2"] * scale, per) if loads.area_km2 else "–"
    return f"The river {amount}, with 90% confidence between {mass.span(low, high).replace(' to ', ' and ')}.", [
        KeyFigure(
            "Mean annual load" if per else "Load",
            mass.text(load, per),
            f"90%: {mass.span(low, high)}",
            "The mass carried past the station. The interval allows for errors that persist from day to day.",
        ),
        KeyFigure(
            "Yield", area_yield, "" if loads.area_km2 else "needs the area", "The load for each unit of catchment area."
        ),
        KeyFigure(
            "Flow-weighted mean",
            display.measure("mgl").text(record["flow_weighted_mgl"]),
            help="The total load over the total volume of water.",
        ),
        KeyFigure("Days", f"{days:,}", f"{len(loads.samples):,} sampled, {int(record['missing_days']):,} missing"),
    ]


def chosen_loads(context: Context) -> Loads:
    settings = context.settings
    options = {"correction": settings.correction} if settings.method == "rating" else {}
    return context.run(
        estimate_loads,
        context.constituent,
        settings.method,
        year_start=settings.year_start,
        **settings.period,
        **options,
    )


def compose(context: Context) -> View:
    loads, display = chosen_loads(context), context.display
    by, quantity = context.settings.totals_by, context.settings.totals_quantity
    headline, figures = summary(loads, display)
    description, citation = METHODS[loads.method]
    return View(
        f"Daily loads by {ESTIMATORS[loads.method].title}",
        headline,
        figures,
        [Chart("Daily flow, concentration and load", lambda: _series_plot(loads, display))],
        [
            Section("Totals", lambda: _totals(loads, display, by, quantity)),
            Section("Daily table", lambda: [Table("Daily loads", loads.daily)]),
        ],
        loads.cautions,
        (description, INTERVALS),
        citation,
    )
