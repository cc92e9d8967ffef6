"""A few days that the user has picked: their load, and their loop of concentration against flow."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.loads.choices import LoadsLook
from hydrocore.loads.totals import Loads
from hydrocore.records.constituents import constituent_label
from hydrocore.storms.floods import largest_floods
from hydrocore.storms.indices import loop_direction
from hydrocore.views import theme
from hydrocore.views.loop import MEANINGS, Path, loop_plot
from hydrocore.views.view import Block, Chart, Table, View
from hydrocore.workspace.display import Display

LONGEST_LOOP_DAYS = 90  # a longer stretch holds several floods, whose loops cross


def _loop_plot(daily: pd.DataFrame, samples: pd.DataFrame, display: Display) -> Figure:
    """The estimate is never joined into a loop, which would show only what the method assumed."""
    flows = [display.flow(each["discharge_m3s"]) for each in (daily, samples)]
    title = display.measure("mgl").axis("Concentration")
    estimated = theme.dated_markers(flows[0], daily["concentration_mgl"], "Estimated day", theme.ESTIMATED, log=False)
    if len(daily) > LONGEST_LOOP_DAYS:
        measured = theme.dated_markers(flows[1], samples["concentration_mgl"], "Sample", theme.SAMPLED, log=False)
        return loop_plot([], title, display, estimated, measured)
    path = Path("Sample", samples["discharge_m3s"], samples["concentration_mgl"], theme.SAMPLED)
    return loop_plot([path], title, display, estimated)


def _largest_flood(loads: Loads) -> tuple[pd.Timestamp, pd.Timestamp]:
    flow = loads.daily["discharge_m3s"]
    floods = largest_floods(flow)
    return (floods["start"].iloc[0], floods["end"].iloc[0]) if len(floods) else (flow.idxmax(), flow.idxmax())


def blocks(loads: Loads, display: Display) -> list[Block]:
    """With no days chosen, those of the largest flood."""
    look = display.look(LoadsLook)
    first = look.stretch_from
    last = look.stretch_to
    part = loads.within(first, last) if first or last else loads.within(*_largest_flood(loads))
    daily = part.daily
    samples = part.samples
    totals = part.totals("record")
    total = totals.iloc[0]
    whole = loads.daily["load_kg"].sum()
    mass = display.mass(total["load_kg"])
    sentence = (
        f"From {phrases.day(daily.index[0])} to {phrases.day(daily.index[-1])} the river carried "
        f"{mass.text(total['load_kg'])} of "
        f"{constituent_label(loads.constituent)}{mass.interval(total['low_kg'], total['high_kg'])}."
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
        caption = MEANINGS[loop_direction(samples["discharge_m3s"].to_numpy(), samples["concentration_mgl"].to_numpy())]
    shown = ["days", "load_kg", "low_kg", "high_kg", "flow_weighted_mgl"]
    return [
        " ".join(facts),
        Chart(
            "Concentration against flow in the stretch",
            lambda: _loop_plot(daily.dropna(subset="concentration_mgl"), samples, display),
            caption,
            half=True,
        ),
        Table("Load of the stretch", totals.reset_index(drop=True), brief=shown, half=True),
    ]
