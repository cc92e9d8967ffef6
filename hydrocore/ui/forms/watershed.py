"""The table of stations, the point sources, and the choices of a what-if."""

import io
from typing import Any

import pandas as pd
import streamlit as st

from hydrocore.analyses.budget.views.budget import largest_source
from hydrocore.errors import InputError
from hydrocore.io.sources import Upload
from hydrocore.records.constituents import of_constituent, spellings_of
from hydrocore.ui import controls, render, session
from hydrocore.ui.buttons import later
from hydrocore.ui.saving import download
from hydrocore.ui.session import Refusal
from hydrocore.ui.typed_tables import in_page_units, in_stored_units
from hydrocore.views.tables import as_csv_file
from hydrocore.watershed import point_sources
from hydrocore.watershed.budget import Budget
from hydrocore.watershed.network import nodes_of, read_nodes
from hydrocore.watershed.watershed import Watershed, site_files
from hydrocore.workspace.context import Context
from hydrocore.workspace.network_changes import with_loaded_table, with_network
from hydrocore.workspace.project import WATERSHED

_BAY = "the bay"  # an outlet with no station, for rivers that run side by side
_TABLE = "network"
_STATIONS_FILE = "stations-file"
_SOURCES = "point-sources"


def _load_stations() -> None:
    state = session.current()
    if file := st.session_state[_STATIONS_FILE]:
        upload = Upload(file.name, file.getvalue())
        state.act(
            "load the table of stations",
            lambda work: with_loaded_table(work, read_nodes(upload), state.tables_of),
            _TABLE,
        )


def stations_table(watershed: Watershed) -> None:
    state = session.current()
    area = controls.display().measure("km2")
    height = controls.display().measure("m")
    measures = {"area_km2": area, "elevation_m": height}
    numbers = {
        "area_km2": area.axis("Area"),
        "latitude": "Latitude",
        "longitude": "Longitude",
        "elevation_m": height.axis("Elevation"),
    }
    table = in_page_units(watershed.network, measures)
    if state.loaded.demo:
        render.grid(
            table.dropna(axis=1, how="all").rename(
                columns={"station": "Station", "downstream": "Downstream", **numbers}
            )
        )
        st.caption("With your own stations, you can change this table.")
        return
    places = [
        place
        for place in site_files(state.work.attachments.get(WATERSHED, ())).catalogue.places
        if not place.is_control
    ]
    gauges = [place.name for place in places if place.flow_files]
    menus = {
        "site": ("Site in the files", [place.name for place in places]),
        "gauge": ("Its gauge", gauges),
        "neighbour": ("Neighbouring gauge", gauges),
        "downstream": (
            "Next downstream",
            list(dict.fromkeys([*watershed.stations, *table["downstream"].dropna(), _BAY])),
        ),
    }
    columns = {name: st.column_config.SelectboxColumn(label, options=own) for name, (label, own) in menus.items()}
    columns |= {name: st.column_config.NumberColumn(label) for name, label in numbers.items()}
    with st.form(_TABLE, border=False):
        key = f"{_TABLE}-{hash(tuple(watershed.nodes))}-{area.unit}"
        typed = st.data_editor(
            table,
            num_rows="dynamic",
            hide_index=True,
            column_config={"station": "Station", **columns},
            key=key,
            placeholder="",
        )
        if st.form_submit_button("Use this table", type="primary"):
            numbered = in_stored_units(typed, measures, watershed.network).set_axis(range(1, len(typed) + 1))
            state.act(
                "change the table of stations",
                lambda work: with_network(work, nodes_of(numbered, "The table"), state.tables_of),
                _TABLE,
            )
            st.rerun()
    controls.refusal(_TABLE)
    st.caption(
        "A neighbouring gauge fills the days between a site's own gaugings. A site with none takes its flow by area."
    )
    with controls.row():
        download("Download stations.csv", lambda: as_csv_file(watershed.network), "stations.csv", "tertiary")
        with controls.folded("Load a table"):
            st.file_uploader("A stations.csv for these files", key=_STATIONS_FILE, on_change=later(_load_stations))


def _use_sources(text: bytes) -> None:
    state = session.current()
    try:
        table = point_sources.read_point_sources(Upload("The table of point sources", text))
    except InputError as refusal:
        state.refusal = Refusal(_SOURCES, str(refusal))
        return
    table = point_sources.named_for(table, state.context().watershed.constituent(state.settings.constituent))
    state.change(
        "change the point sources", _SOURCES, budget_point_sources=table.to_csv(index=False) if len(table) else ""
    )


def _load_sources() -> None:
    if file := st.session_state[f"{_SOURCES}-file"]:
        _use_sources(file.getvalue())


def sources_table(context: Context) -> None:
    text = context.settings["budget_point_sources"]
    table = pd.read_csv(io.StringIO(text or ",".join(point_sources.COLUMNS)), dtype="str")
    mass = controls.display().measure("kg")
    columns: dict[str, Any] = {
        "station": st.column_config.SelectboxColumn("Enters above", options=list(context.watershed.stations)),
        **{"source": "Name", "constituent": "Constituent", "period": "Year or month", "load_kg": mass.axis("Load")},
    }
    with st.form(_SOURCES, border=False):
        typed = st.data_editor(
            in_page_units(table, {"load_kg": mass}),
            num_rows="dynamic",
            column_config=columns,
            key=f"{_SOURCES}-{hash(text)}-{mass.unit}",
            placeholder="",
        )
        if st.form_submit_button("Use these sources"):
            sources = in_stored_units(typed.dropna(how="all"), {"load_kg": mass}, table)
            _use_sources(sources.to_csv(index=False).encode())
            st.rerun()
    controls.refusal(_SOURCES)
    st.caption("Write a period as 2012 or 2012-03. With none, the load is that of every year.")
    st.file_uploader(
        "Or load a table with the columns station, period and load_kg",
        key=f"{_SOURCES}-file",
        on_change=later(_load_sources),
    )


def what_if(budget: Budget, context: Context) -> None:
    reaches = list(budget.reaches.index)
    key = budget.constituent
    mass = context.display.of(budget.constituent_unit).mass(budget.reaches.loc[budget.outlet, "load_kg"])
    targets = context.settings["budget_target_kg"]
    target = of_constituent(targets, key)

    def stored(typed: float | None) -> dict[str, float]:
        return {name: kg for name, kg in targets.items() if key not in spellings_of(name)} | (
            {} if typed is None else {key: typed / mass.factor}
        )

    with controls.row():
        first = largest_source(budget)
        controls.choose("budget_reach", {name: name for name in (first, *reaches)}, provisional=False)
        controls.number("budget_cut_pct", 5.0, width=150)
        with controls.bound(
            "budget_target_kg", None if target is None else float(f"{mass(target):g}"), stored
        ) as state:
            st.number_input(mass.axis("Target at the outlet"), value=None, format="%g", width=200, **state)
