"""The Region page's files and choices."""

import math
from collections.abc import Mapping

import streamlit as st

from hydrocore import phrases
from hydrocore.analyses import region as inputs
from hydrocore.errors import InputError
from hydrocore.io.demos import DEMOS
from hydrocore.io.sources import Upload
from hydrocore.ui import controls, session
from hydrocore.ui.frame import toolbar
from hydrocore.ui.text import literal
from hydrocore.workspace.context import Context
from hydrocore.workspace.project import GAUGED, NEW_CATCHMENTS, NEW_RECORD, REGION

_AS_METHOD = {None: "As the method has it", True: "Yes", False: "No"}


def attachment(role: str, label: str) -> None:
    """An uploader whose files outlive the page, with a button that lets them go."""
    state, key = session.current(), f"{role}-{st.session_state.get('uploads', 0)}"

    def receive() -> None:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        state.attach(role, [Upload(file.name, file.getvalue()) for file in st.session_state[key]])

    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=receive)
    if held := state.attachments.get(role):
        names = literal(phrases.listing(phrases.quoted(upload.name, 40) for upload in held))
        st.button(
            f"Remove {names}", key=f"remove-{role}", icon=":material/close:", on_click=state.attach, args=(role, ())
        )


def _files() -> None:
    with st.popover("Your region's files", icon=":material/upload_file:", key="region-files"):
        attachment(REGION, "Samples of all stations and their attributes, or one table of attributes with k and n")
        if refusal := session.current().region_refusal:
            st.error(literal(refusal))
        st.caption(
            "Samples: station, date, discharge and concentrations. Attributes: station, area_km2 and any numbers."
        )


def choices(context: Context) -> None:
    state = session.current()
    with toolbar():
        _files()
        region = context.region
        labels = controls.constituents(region.constituents)
        state.change(region_constituent=inputs.constituent(context))
        controls.choose("region_constituent", labels)
        controls.choose("region_method")
        with controls.folded("Attributes and options"):
            names = {name: name for name in region.attributes}
            try:
                default = list(inputs.chosen_fit(context).attributes)
            except InputError:
                default = list(names)
            controls.choose_many("region_attributes", names, default)
            with controls.row():
                controls.choose("region_logarithms", _AS_METHOD)
                controls.choose("region_bend", _AS_METHOD)
                controls.switch("region_level", {0.05: "5%", 0.1: "10%"})
            controls.toggle("k_predicts_n")
            if "codmn" in region.constituents:
                controls.toggle("convert_cod")
        if region.synthetic:
            st.badge("Synthetic demo data", color="violet", icon=":material/science:")
    if state.region_refusal:
        st.error(literal(state.region_refusal), icon=":material/error:")


def _numbers(setting: str, values: Mapping[str, float]) -> None:
    with controls.row():
        for name, value in values.items():
            state = controls.bound(setting, float(value), lambda typed, name=name: {**values, name: typed}, name)
            step = 10.0 ** round(math.log10(abs(value) or 1) - 1)
            label = "Area (km²)" if name == "area_km2" else literal(name)
            st.number_input(label, step=step, format="%.4g", width=190, **state)


def new_catchment(context: Context) -> None:
    with controls.row():
        with st.popover("A table of many", icon=":material/upload_file:", key="many"):
            attachment(NEW_CATCHMENTS, "Attributes, with a row for each new catchment")
        with st.popover("Its flow or rain", icon=":material/upload_file:", key="record"):
            attachment(NEW_RECORD, "The new catchment's daily flow, or only its rain")
        with st.popover("Gauged station", icon=":material/waves:", key="gauged"):
            demos = {name: f"{DEMOS[name].title} (demo)" for name in ("farmland", "flashy")}
            loaded = {None: f"The loaded station: {context.station.site.name}"}
            controls.choose("gauged_demo", loaded | demos, width=340)
            attachment(GAUGED, "Or on another station's flow and rain")
            controls.number("gauged_area_km2", 0.001, 10000000.0, format="%g")
        if (table := inputs.new_catchments(context)) is not None:
            controls.choose("new_row", {name: name for name in table.index})
    if table is None:
        _numbers("new_catchment", inputs.catchment(context))


def scenario(context: Context) -> None:
    _numbers("region_scenario", inputs.scenario(context))
    if context.settings.region_scenario:
        st.button("Start again", on_click=lambda: session.current().change(region_scenario={}))


def forcing(context: Context) -> None:
    names = {name: name for name in inputs.chosen_fit(context).attributes}
    controls.choose("forced_attribute", {None: "No attribute"} | names, width=260)
