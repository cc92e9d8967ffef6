"""The Explore page, and the plots that are pinned from it to the report."""

import json
from dataclasses import replace

from hydrocore.analyses.explore.choices import Explored, Pins
from hydrocore.analyses.explore.views import exploration, plots
from hydrocore.analyses.registry import Page, register
from hydrocore.declarations import declarations
from hydrocore.errors import InputError
from hydrocore.views.view import Block, Chart, View
from hydrocore.watershed.exploring import Exploration, explore
from hydrocore.workspace.context import Context

_PINNED = (*declarations(Explored), "explore_together")


def station_name(context: Context) -> str:
    stations = context.watershed.stations
    return next((name for name, each in stations.items() if each is context.station), context.station.site.name)


def chosen_exploration(context: Context) -> Exploration:
    options = context.settings.arguments(Explored)
    y = options.pop("y", None) or context.with_constituent().settings.constituent
    return context.run_on(
        context.watershed, explore, y, options.pop("x", None), station=station_name(context), **options
    )


def compose_page(context: Context) -> View:
    return exploration.view(chosen_exploration(context), context.display)


def pin_of(context: Context, title: str) -> str:
    """With the series that are shown, so that a later change of constituent leaves the pin alone."""
    found = chosen_exploration(context)
    choices = {name: context.settings[name] for name in _PINNED} | {"explore_y": found.y, "explore_x": found.x}
    return json.dumps({"title": title, "choices": choices}, ensure_ascii=False)


def pin_words(pin: str) -> str:
    held = json.loads(pin)
    y = held["choices"]["explore_y"]
    x = held["choices"]["explore_x"]
    if held["title"] == exploration.SCATTER and x:
        return f"{plots.title(y)} against {plots.label(x)}"
    return f"{plots.title(y)}: {held['title'].lower()}"


def _pinned_blocks(context: Context, stored: str) -> list[Block]:
    pin = json.loads(stored)
    choices = {name: tuple(value) if isinstance(value, list) else value for name, value in pin["choices"].items()}
    own = replace(context, settings=context.settings.changed(**choices, explore_selected=()))
    try:
        view = compose_page(own)
    except InputError as refusal:
        return [f'The pinned plot "{pin["title"]}" cannot be drawn. {refusal}']
    charts = (block for block in view.blocks() if isinstance(block, Chart) and block.title == pin["title"])
    said = [view.answer] if pin["title"] == exploration.SCATTER else [exploration.period(chosen_exploration(own))]
    return [
        *filter(None, said),
        *(replace(chart, title=pin_words(stored), half=False) for chart in charts),
    ]


@register(
    "explore",
    "Explore",
    90,
    lambda context: True,
    by_default=lambda context: bool(context.settings.of(Pins).plots),
    page=Page(15, "Data", "Explore", "pages/Explore.py", "explore"),
)
def compose(context: Context) -> View:
    """The pinned plots, or else what the page shows."""
    pins = context.settings.of(Pins).plots
    if not pins:
        return compose_page(context)
    blocks = [block for pin in pins for block in _pinned_blocks(context, pin)]
    return View(
        "Explore", "These plots were chosen while exploring the record.", main=blocks, method=exploration.METHOD
    )
