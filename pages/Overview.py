import streamlit as st

from hydrocore import ui
from hydrocore.analyses.overview import overview_rows
from hydrocore.ui import controls, render, session
from hydrocore.views.overview import side_by_side
from hydrocore.views.tables import present

with ui.page("Overview", demo="farmland") as context:
    with ui.toolbar():
        controls.text("overview_periods", placeholder="Such as 1990-1999, 2010-2019", width=280)
        controls.season()
    contexts, so_far, done = session.current().contexts(), st.empty(), []
    with st.container():
        for row in overview_rows(contexts, context.settings.overview_periods):
            done.append(row)
            with so_far:
                render.grid(present(side_by_side.worded(done, context.display), context.display), wrapped=True)
    so_far.empty()
    ui.show(side_by_side.view(done, context.display, context.station.site.synthetic), context)
