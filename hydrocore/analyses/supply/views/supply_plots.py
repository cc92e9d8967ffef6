"""The supply model's plots."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore.records.station import Station
from hydrocore.supply.scenario import Scenario
from hydrocore.views import filled_flow, theme
from hydrocore.views.loop import Path, loop_plot
from hydrocore.views.station.contents import rain_row
from hydrocore.workspace.display import Display


def _visible(loads: pd.Series) -> pd.Series:
    """An empty store gives loads so small that a log axis would show nothing else."""
    return loads.clip(lower=1e-6 * loads.max()).where(loads > 0)


def series(daily: pd.DataFrame, station: Station, display: Display) -> Figure:
    flow = display.flow(daily["discharge_m3s"])
    unit = display.flow.unit
    mass = display.mass(daily["load_kg"].median())
    rows = [rain_row(daily["rain_mm"], display, 36)] if daily["rain_mm"].notna().any() else []
    filled = filled_flow.is_filled(flow, station)
    flows = [theme.time_line(flow.mask(filled), "Flow", theme.MEASURED, unit), *filled_flow.traces(flow, filled, unit)]
    rows.append((theme.axis(f"Discharge<br>({unit})"), flows, 60))
    loads = [
        theme.time_markers(mass(daily["measured_kg"]), "Measured", theme.SAMPLED, f"{mass.unit}/d"),
        theme.time_line(mass(_visible(daily["load_kg"])), "Simulated", theme.ESTIMATED, f"{mass.unit}/d", 1),
    ]
    rows.append((theme.axis(f"Load<br>({mass.unit}/d)", log=True), loads, 115))
    if daily["store_kg"].notna().any():
        held = display.mass(daily["store_kg"].median())
        store = theme.time_line(held(daily["store_kg"]), "Store", theme.GOOD, held.unit, 1.6)
        rows.append((theme.axis(f"Store<br>({held.unit})", rangemode="tozero"), [store], 60))
    days = theme.stamps(daily.index)
    fitted = int(daily["fitted"].sum())
    periods = [theme.shade(days[0], days[fitted - 1], theme.SKY, "Fitted period")] if fitted else []
    if fitted < len(days):
        periods.append(theme.shade(days[max(fitted - 1, 0)], days[-1], theme.YELLOW, "Validation"))
    return theme.panels(rows, shapes=periods)


def against_measured(daily: pd.DataFrame, display: Display) -> Figure:
    sampled = daily.assign(load_kg=_visible(daily["load_kg"])).dropna(subset=["measured_kg", "load_kg"])
    mass = display.mass(sampled["measured_kg"].median())
    traces = []
    for fitted, name, colour, symbol in (
        (True, "Fitted", theme.MEASURED, "circle"),
        (False, "Validation", theme.YELLOW, "diamond"),
    ):
        if len(own := sampled[sampled["fitted"] == fitted]):
            traces.append(
                theme.dated_markers(mass(own["load_kg"]), mass(own["measured_kg"]), name, colour, symbol, most=600)
            )
    traces.append(theme.parity(mass(sampled["measured_kg"].min()), mass(sampled["measured_kg"].max())))
    return theme.figure(
        traces,
        theme.axis(mass.axis("Computed", "/d"), log=True),
        theme.axis(mass.axis("Measured", "/d"), log=True),
        360,
    )


def loop(days: pd.DataFrame, display: Display) -> Figure:
    paths = []
    for column, name, colour, dash in (
        ("measured_kg", "Measured", theme.MEASURED, "solid"),
        ("load_kg", "Simulated", theme.ESTIMATED, "dash"),
    ):
        own = days[(days[column] > 0) & (days["discharge_m3s"] > 0)]
        concentration = own[column] / (display.constituent_unit.load_factor * own["discharge_m3s"])
        paths.append(Path(name, own["discharge_m3s"], concentration, colour, dash))
    return loop_plot(paths, display.measure("mgl").axis("Concentration"), display)


def scenario(found: Scenario, display: Display) -> Figure:
    daily = found.daily
    rows = []
    monthly = daily[["baseline_kg", "load_kg"]].rolling(91, center=True, min_periods=1).mean()
    for frame, title, per in (
        (monthly, "Load, 3-month<br>mean", "/d"),
        (daily[["baseline_store_kg", "store_kg"]], "Store", ""),
    ):
        mass = display.mass(frame.iloc[:, 0].median())
        lines = zip(frame, ("Baseline", "Scenario"), (theme.REFERENCE, theme.GOOD), strict=True)
        traces = [
            theme.time_line(mass(frame[column]), name, colour, mass.unit + per, 1.6) for column, name, colour in lines
        ]
        rows.append((theme.axis(mass.axis(title, per), rangemode="tozero"), traces, 130))
    first, last = theme.stamps([found.start, daily.index[-1]])
    return theme.panels(rows, shapes=[theme.shade(first, last, theme.GOOD)])
