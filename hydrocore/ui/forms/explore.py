"""What the user does with the plots of the Explore page: select readings, leave them out, and pin a plot."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hydrocore import phrases
from hydrocore.analyses.explore.choices import MOST_SELECTED
from hydrocore.analyses.explore.compose import pin_of, pin_words
from hydrocore.analyses.explore.views import plots
from hydrocore.records.edits import Edit
from hydrocore.ui import controls, session
from hydrocore.ui.buttons import button
from hydrocore.ui.forms import edits
from hydrocore.ui.text import literal
from hydrocore.views.view import Block, Chart
from hydrocore.watershed.exploring import AT, Exploration
from hydrocore.workspace.context import Context


def select(picked: list[str]) -> None:
    session.current().change("select readings", explore_selected=tuple(picked[:MOST_SELECTED]))


def open_pair(found: Exploration, picked: list[str]) -> None:
    y, x = (found.matrix.index[int(place)] for place in picked[0].split()[1:])
    session.current().change("open a pair", explore_y=y, explore_x=x)


def selection_buttons(found: Exploration, context: Context) -> None:
    if not context.settings["explore_selected"]:
        return
    # A selection is of times, and the other sites may have been sampled at the same ones.
    is_of_many_sites = found.options["colour"] == "site" and len(context.watershed.stations) > 1
    if is_of_many_sites:
        st.caption("To leave a reading out, choose its station in the sidebar, and another colour than Site.")
    for name in () if is_of_many_sites else dict.fromkeys(filter(None, (found.y, found.x))):
        series = found.series(name)
        rows = np.flatnonzero(plots.is_selected(pd.DatetimeIndex(series.times), context.display))
        if len(rows) and AT not in name:
            words = f"Leave out {phrases.count(len(rows), 'reading')} of {plots.label(name)}"
            edit = Edit.of_rows(series, rows, reason="left out while exploring")
            button(literal(words), f"leave-out-{name}", partial(edits.add, [edit], "leave readings out"))
    controls.button("Clear the selection", "clear the selection", explore_selected=())


def pin_buttons(blocks: list[Block], context: Context) -> None:
    pins = context.settings["pinned_plots"]
    for title in (block.title for block in blocks if isinstance(block, Chart)):
        pin = pin_of(context, title)
        if pin in pins:
            controls.button(
                f"Unpin: {title}",
                "unpin a plot",
                f"unpin-{title}",
                pinned_plots=tuple(each for each in pins if each != pin),
            )
        else:
            controls.button(f"Pin to the report: {title}", "pin a plot", f"pin-{title}", pinned_plots=(*pins, pin))


def pinned(context: Context) -> None:
    pins = context.settings["pinned_plots"]
    for number, text in enumerate(pins):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(literal(pin_words(text)), width="content")
            controls.button(
                "Unpin", "unpin a plot", f"unpin-{number}", pinned_plots=tuple(each for each in pins if each != text)
            )
