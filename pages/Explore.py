from functools import partial

import pandas as pd
import streamlit as st

from hydrocore import ui
from hydrocore.analyses.explore.compose import chosen_exploration, compose_page, station_name
from hydrocore.analyses.explore.views import plots
from hydrocore.analyses.explore.views.exploration import CORRELATIONS, SEASONS, SPREAD
from hydrocore.ui import controls, session
from hydrocore.ui.forms import explore
from hydrocore.ui.render import Picked
from hydrocore.watershed.exploring import COLOURS, all_series


def under_the_plots() -> None:
    with controls.row():
        controls.toggle("explore_adjusted")
        explore.pin_buttons(list(view.main), context)
        explore.selection_buttons(found, context)
    if not context.settings["explore_selected"]:
        st.caption("To select readings, click one, or draw a box with the tool above a plot.")


def above_a_tab(title: str) -> None:
    with controls.row():
        explore.pin_buttons(list(view.tab(title)), context)


with ui.page("Explore") as context:
    held = all_series(context.watershed, station_name(context))
    names = {name: plots.title(name) for name in held}
    days = pd.DatetimeIndex([end for series, _ in held.values() for end in series.times[[0, -1]]]).sort_values()
    with ui.toolbar():
        usual = context.with_constituent().settings.constituent or next(iter(names), None)
        controls.choose("explore_y", names, 190, shown=usual)
        controls.choose("explore_x", {None: "The strongest"} | names, 190)
        lacking = ("flow", "limb") if context.station.flow.empty else ()
        controls.choose("explore_colour", {key: words for key, words in COLOURS.items() if key not in lacking}, 120)
        with controls.folded():
            with controls.row():
                controls.day("explore_from", days)
                controls.day("explore_to", days)
            controls.choose_many("explore_also", names)
            controls.toggle("explore_together")
            explore.pinned(context)
    context = session.current().context()  # without any choice of a series that is gone
    found = chosen_exploration(context)
    view = compose_page(context)
    tabs = {title: partial(above_a_tab, title) for title in (CORRELATIONS, SEASONS, SPREAD)}
    picks: dict[str, Picked] = {"main": explore.select, CORRELATIONS: partial(explore.open_pair, found)}
    ui.show(view, context, {"main": under_the_plots, **tabs}, picks)
