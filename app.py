"""The home page: load a station."""

from dataclasses import replace

import streamlit as st

from hydrocore import ui
from hydrocore.ui import keeping, recent, session
from hydrocore.ui.station import columns, combining, questions, site_facts, uploads
from hydrocore.views.station import contents
from hydrocore.workspace.project_file import is_project

with ui.page("Station") as context:
    if session.current().shows_overview:
        session.current().shows_overview = False
        st.switch_page("pages/Overview.py", query_params=keeping.address())
    uploads.uploader()
    if pending := session.current().pending:
        if not pending.is_question and not any(map(is_project, pending.project.uploads)):
            with st.expander("Read the file in another way") if pending.proposal else st.container():
                columns.review()
                site_facts.form()
        ui.stop()
    questions.panel()
    tabs = {"Columns and units": columns.review, "Site facts": site_facts.tab}
    tabs |= {"Sums": combining.sums} if len(context.station.constituents) > 1 else {}
    view = contents.view(context.station, context.display)
    asked = {words for question in context.station.questions for words in (str(question), question.text)}
    view = replace(view, other_cautions=[caution for caution in view.other_cautions if caution not in asked])
    # A visitor with nothing open may want earlier work, and has no columns to correct.
    first = "Recent work" if session.current().work.unchosen else None
    ui.show(view, context, tabs | {"Recent work": recent.tab}, first=first)
