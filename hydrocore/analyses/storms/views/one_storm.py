"""One storm: its hydrograph and its loop."""

import pandas as pd
from plotly.graph_objects import Figure

from hydrocore import phrases
from hydrocore.analyses.storms.choices import StormLook
from hydrocore.records.constituents import constituent_label
from hydrocore.storms.finding import Storms
from hydrocore.storms.indices import direction
from hydrocore.views import filled_flow, theme
from hydrocore.views.loop import MEANINGS, Path, loop_plot
from hydrocore.views.tables import cell_text
from hydrocore.views.view import Block, Chart
from hydrocore.workspace.display import Display

_FEWEST_IN_A_LOOP = 4
_MOST_CONSTITUENTS = 4
_COLOURS = (theme.ESTIMATED, theme.GOOD, theme.SENSOR, theme.FLAGGED)


def chosen_storm(found: Storms, moment: str | None) -> int:
    """The one that holds the moment. Otherwise it is the largest that has a loop, or the largest."""
    storms = found.storms
    if moment and (held := storms.index[storms["start"].le(moment) & storms["end"].ge(moment)]).size:
        return int(held[0])
    looped = storms[storms["hysteresis"].notna()]
    return int((looped if len(looped) else storms)["peak_m3s"].idxmax())


def _readings(found: Storms, number: int, display: Display) -> dict[str, pd.DataFrame]:
    """The chosen constituent first. By default the others are those that were measured as well as it."""
    look = display.look(StormLook)
    keys = found.station.constituents
    others = keys if look.constituents is None else [key for key in look.constituents if key in keys]
    every = {key: found.readings(number, key) for key in dict.fromkeys(filter(None, (found.constituent, *others[:12])))}
    least = 1 if look.constituents else _FEWEST_IN_A_LOOP
    kept = [key for key, own in every.items() if len(own) >= (1 if key == found.constituent else least)]
    return {key: every[key] for key in kept[: _MOST_CONSTITUENTS if look.constituents else 2]}


def _label(key: str) -> str:
    return phrases.capitalised(constituent_label(key))


def _hydrograph(found: Storms, storm: pd.Series, readings: dict[str, pd.DataFrame], display: Display) -> Figure:
    margin = max((storm["end"] - storm["start"]) / 4, pd.Timedelta(hours=2 * found.step_hours))
    around = slice(storm["start"] - margin, storm["end"] + margin)
    unit = display.flow.unit
    flow = display.flow(found.flow.loc[around])
    filled = filled_flow.is_filled(flow, found.station)
    flows = [
        *filled_flow.traces(flow, filled, unit, 2),
        theme.time_line(flow.mask(filled), "Flow", theme.MEASURED, unit, 2),
        theme.time_line(display.flow(found.baseflow.loc[around]), "Base flow", theme.REFERENCE, unit, dash="dash"),
    ]
    rows = [(theme.axis(f"Discharge<br>({unit})", rangemode="tozero"), flows, 298 - min(86 * len(readings), 200))]
    for (key, own), colour in zip(readings.items(), _COLOURS, strict=False):
        symbol = found.station.unit_of(key).symbol
        trace = theme.time_markers(own["value"], theme.safe(_label(key)), colour, symbol)
        rows.append((theme.axis(symbol, nticks=4), [trace], min(86, 200 // len(readings)) - 16))
    ends = theme.stamps([storm["start"], storm["end"]])
    return theme.panels(rows, theme.axis(), shapes=[theme.shade(ends[0], ends[1], theme.MEASURED)])


def _loops(found: Storms, readings: dict[str, pd.DataFrame], display: Display) -> Figure:
    """Several constituents share the axis as the indices scale them."""
    paths = []
    for (key, own), colour in zip(readings.items(), _COLOURS, strict=False):
        values = own["value"]
        spread = own["value"].max() - own["value"].min()
        shown = (values - values.min()) / (spread or 1) if len(readings) > 1 else values
        paths += [Path(_label(key), own["discharge_m3s"], shown, colour)] if len(own) >= _FEWEST_IN_A_LOOP else []
    first = next(iter(readings))
    title = (
        "Scaled from lowest to highest"
        if len(readings) > 1
        else f"{_label(first)} ({found.station.unit_of(first).symbol})"
    )
    return loop_plot(paths, theme.safe(title), display)


def _sentence(found: Storms, number: int, display: Display) -> str:
    storm = found.storms.loc[number]
    facts = [
        f"Storm {number} ran from {cell_text(storm['start'])} to {cell_text(storm['end'])}, and peaked at "
        f"{display.flow.text(storm['peak_m3s'])}."
    ]
    if pd.notna(storm["load_kg"]):
        mass = display.mass(storm["load_kg"])
        facts += [f"It carried {mass.text(storm['load_kg'])}{mass.interval(storm['low_kg'], storm['high_kg'])}."]
    if found.constituent:
        facts += [f"Samples or readings cover {phrases.percent(storm['measured_share'])} of its water."]
    return " ".join(facts + ["It touches a gap in the gauged flow."] * bool(storm["touches_gap"]))


def blocks(found: Storms, display: Display) -> list[Block]:
    number = chosen_storm(found, display.look(StormLook).storm)
    storm = found.storms.loc[number]
    readings = _readings(found, number, display)
    meaning = MEANINGS[direction(storm["hysteresis"])] if found.constituent else ""
    if pd.notna(storm["hysteresis"]):
        meaning = (
            f"For {constituent_label(found.constituent or '')}, the hysteresis index is {storm['hysteresis']:.2f}. "
            f"{meaning}"
        )
    has_loop = any(len(own) >= _FEWEST_IN_A_LOOP for own in readings.values())
    return [
        f"{_sentence(found, number, display)} {'' if has_loop else meaning}".strip(),
        Chart(f"Storm {number}", lambda: _hydrograph(found, storm, readings, display), half=has_loop),
        *([Chart(f"The loop of storm {number}", lambda: _loops(found, readings, display), meaning, True)] * has_loop),
    ]
