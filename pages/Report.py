import streamlit as st

from hydrocore import ui
from hydrocore.analyses.catalogue import ANALYSES, chosen_analyses
from hydrocore.report import content
from hydrocore.report.html import render_html
from hydrocore.report.workbook import render_workbook
from hydrocore.ui import controls, saving
from hydrocore.ui.forms import explore
from hydrocore.views.tables import file_name

with ui.page("Report") as context:
    titles = {name: analysis.title for name, analysis in ANALYSES.items() if analysis.applies(context)}
    controls.choose_many("analyses", titles, chosen_analyses(context))
    row = st.container(horizontal=True, vertical_alignment="center")
    buttons = row.container(horizontal=True, width="content")
    with row:
        controls.toggle("appendix")
    report = content.gather(context)
    name = file_name(report.overview.title)
    with buttons:
        saving.download("Download report", lambda: render_html(report), f"{name}.html", "primary")
        saving.download("Download workbook", lambda: render_workbook(report), f"{name}.xlsx")
        saving.save_button("save-from-report")
    if context.settings["pinned_plots"]:
        with st.expander("Plots pinned from Explore"):
            explore.pinned(context)
    st.caption("The report is one file that opens offline and prints. It starts as below.")
    ui.show(report.overview, context)
