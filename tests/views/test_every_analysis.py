"""What must hold in every plot and every call of every analysis, those that come later included."""

import inspect
import re
from dataclasses import replace

import numpy as np
import pytest

import hydrocore as hc
from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.views.view import Chart
from hydrocore.workspace.opening import station_context
from tests.views.looking import numbers

# From NIST Special Publication 811. Each unit as a factor and an offset to the metric one of its kind.
METRIC = {
    **dict.fromkeys(("m³/s", "kg", "mm", "°C", "m", "km²", "kg/km²"), (1, 0)),
    "ft³/s": (0.02831685, 0),
    "lb": (0.4535924, 0),
    "t": (1000, 0),
    "short tons": (907.1847, 0),
    "in": (25.4, 0),
    "°F": (1 / 1.8, -32 / 1.8),
    "ft": (0.3048, 0),
    "mi²": (2.589988, 0),
    "lb/acre": (112.0851, 0),
}
UNIT = "|".join(sorted(map(re.escape, METRIC), key=len, reverse=True))
DEMOS = {
    "oxygen": "oxygen",
    "metabolism": "oxygen",
    "supply": "flashy",
    "budget": "valley",
    "gauge": "logger",
    "effect": "valley",
}
TARGETS = {"target_kg": {"tp": 3000.0}, "standard_mgl": {"tp": 0.1}}


def composed(name, demo=None, **settings):
    context = station_context(hc.demo_station(demo or DEMOS.get(name, "farmland"))).with_constituent()
    return context.changed(**settings)


def in_metric(values, title):
    unit = re.search(rf"\(({UNIT})(?:/(?:d|yr|season))?\)", title or "")
    factor, offset = METRIC[unit[1]] if unit else (1, 0)
    return values * factor + offset


def drawn(chart):
    """Every row of numbers in a plot, in metric units by the title of its axis."""
    figure = chart.draw()
    for trace in figure.data:
        for side in "xy":
            title = figure.layout[f"{side}axis{(getattr(trace, f'{side}axis', None) or side)[1:]}"].title.text
            rows = [getattr(trace, side, None), *(getattr(trace, key, None) for key in ("q1", "q3") if side == "y")]
            if (bars := getattr(trace, f"error_{side}", None)) and bars.array is not None:
                rows += [np.add(trace[side], bars.array), np.subtract(trace[side], bars.arrayminus)]
            for values in (np.asarray(row) for row in rows if row is not None):
                if values.dtype.kind in "fi" and np.isfinite(values).any():
                    values = in_metric(values.astype(float), title)
                    yield f"{chart.title}: {trace.name}, {side}", [np.nanmin(values), np.nanmax(values)]


def amounts(text):
    found = re.findall(rf"(−?\d[\d,.]*) ({UNIT})(?![a-z]|/km)", text)
    return [numbers(number)[0] * METRIC[unit][0] + METRIC[unit][1] for number, unit in found]


@pytest.mark.parametrize(("name", "demo"), [*((name, None) for name in ANALYSES), ("loads", "sensor")])
@pytest.mark.exhaustive
def test_plots_and_figures_in_us_units_say_what_they_say_in_metric(name, demo):
    context = composed(name, demo, **({} if demo or name in DEMOS else TARGETS))
    metric, us = (
        ANALYSES[name].compose(replace(context, settings=replace(context.settings, units=units)))
        for units in ("metric", "us")
    )
    for ours, theirs in zip(
        *([str(each) for each in (view.answer, *view.figures)] for view in (metric, us)), strict=True
    ):
        assert amounts(theirs) == pytest.approx(amounts(ours), rel=0.012), ours
    for ours, theirs in zip(metric.blocks(), us.blocks(), strict=True):
        if isinstance(ours, Chart):
            for (what, ends), (_, converted) in zip(drawn(ours), drawn(theirs), strict=True):
                assert converted == pytest.approx(ends, rel=1e-3, abs=1e-3), what


OF_OXYGEN = {"salinity": 3.0, "depth_m": 0.7, "velocity_ms": 0.2, "bod_mgl": 2.0, "k600": 9.0, "low_oxygen_mgl": (7.0,)}
OF_LOADS = {"year_start": "04-01", "start": "2016-01-01", "end": "2021-12-31", "correction": "ferguson"}


@pytest.mark.parametrize(
    ("name", "chosen"),
    [
        *((name, OF_OXYGEN) for name in ("oxygen", "metabolism")),
        *((name, OF_LOADS) for name in ("rating", "loads", "compare", "screening")),
        ("trend", OF_LOADS | {"months": "3-7", "flow_window": 2, "wall": "2018-09-30"}),
    ],
)
def test_a_setting_reaches_every_call_that_takes_it(name, chosen):
    context = composed(name, **chosen)
    list(ANALYSES[name].compose(context).blocks())
    calls = [
        step.call for step in context.steps.values() if step.subject is context.station and not step.call.is_method
    ]
    assert calls
    for call in calls:
        given = inspect.signature(call.function).bind(None, *call.arguments, **call.options)
        given.apply_defaults()
        for setting in chosen.keys() & given.signature.parameters.keys():
            assert given.arguments.get(setting) == chosen[setting], (call, setting)
