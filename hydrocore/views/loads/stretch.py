"""A few days that the user has picked: their load, and their loop of concentration against flow."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.loads.totals import Loads
from hydrocore.records.constituents import constituent_label
from hydrocore.supply.floods import loop_direction
from hydrocore.views import theme
from hydrocore.views.view import Block, Chart, Table, View
from hydrocore.workspace.display import Display

LONGEST_LOOP_DAYS = 90  # a longer stretch holds several floods, whose loops cross
_DAYS_AROUND_PEAK = (4, 10)
_LOOPS = {
    "clockwise": "The loop runs clockwise: at the same flow, concentration was higher on the rise than on the fall. "
    "The flood may have used up a store, or diluted it.",
    "anticlockwise": "The loop runs anticlockwise: at the same flow, concentration was higher on the fall than on the "
    "rise. The material may come from far away, or through the soil.",
}


def _loop_plot(daily: pd.DataFrame, samples: pd.DataFrame, display: Display) -> Figure:
    daily, samples = (table[table["discharge_m3s"] > 0] for table in (daily, samples))
    path = theme.dated_markers(
        display.flow(daily["discharge_m3s"]), daily["concentration_mgl"], "Day by day", theme.ESTIMATED
    )
    if len(daily) <= LONGEST_LOOP_DAYS:
        path = theme.with_arrows(path)
    measured = theme.dated_markers(
        display.flow(samples["discharge_m3s"]), samples["concentration_mgl"], "Sample", theme.MEASURED
    )
    y_axis = theme.axis(display.measure("mgl").axis("Concentration"), log=True)
    return theme.figure([path, measured], theme.axis(display.flow.axis("Discharge"), log=True), y_axis, showlegend=True)


def _largest_flood(loads: Loads) -> tuple[pd.Timestamp, pd.Timestamp]:
    peak, (before, after) = loads.daily["discharge_m3s"].idxmax(), _DAYS_AROUND_PEAK
    return peak - pd.Timedelta(days=before), peak + pd.Timedelta(days=after)


def blocks(loads: Loads, display: Display) -> list[Block]:
    """With no days chosen, those of the largest flood."""
    first, last = display.stretch_from, display.stretch_to
    part = loads.within(first, last) if first or last else loads.within(*_largest_flood(loads))
    daily, samples, totals = part.daily, part.samples, part.totals("record")
    total, whole = totals.iloc[0], loads.daily["load_kg"].sum()
    mass = display.mass(total["load_kg"])
    sentence = (
        f"From {phrases.day(daily.index[0])} to {phrases.day(daily.index[-1])} the river carried "
        f"{mass.text(total['load_kg'])} of "
        f"{constituent_label(loads.constituent)} (90%: {mass.span(total['low_kg'], total['high_kg'])})."
    )
    margin = (total["high_kg"] - total["low_kg"]) / abs(2 * total["load_kg"] or 1)
    facts = [
        View("Stretch", sentence, cautions=part.cautions, margin=margin).headline,
        f"That is {phrases.percent(total['load_kg'] / (whole or 1))} of the record's load. "
        f"Samples were taken on {len(samples):,} of these {len(daily):,} days.",
    ]
    if total["missing_days"]:
        facts.append(f"It leaves out {phrases.count(total['missing_days'], 'day')} without flow.")
    caption = ""
    if len(daily) <= LONGEST_LOOP_DAYS:
        direction = loop_direction(samples["discharge_m3s"], samples["load_kg"])
        caption = _LOOPS.get(direction, "The samples do not show which way the loop runs. The line is the estimate.")
    shown = ["days", "load_kg", "low_kg", "high_kg", "flow_weighted_mgl"]
    return [
        " ".join(facts),
        Chart(
            "Concentration against flow in the stretch", lambda: _loop_plot(daily, samples, display), caption, half=True
        ),
        Table("Load of the stretch", totals.reset_index(drop=True), brief=shown, half=True),
    ]
