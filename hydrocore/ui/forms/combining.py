"""Adding constituents up, and merging files that disagree."""

import streamlit as st

from hydrocore.declarations import declarations
from hydrocore.io.options import ReadOptions
from hydrocore.ui import controls, session
from hydrocore.ui.text import literal


def sums() -> None:
    state = session.current()
    station, made = state.loaded.station, state.project.options.sums
    weighed = [key for key in station.constituents if station.unit_of(key).has_load]
    st.caption(
        "Add constituents up, as total nitrogen is Kjeldahl nitrogen plus nitrate. Non-detects keep their bounds."
    )
    with controls.row():
        parts = st.multiselect("Parts", weighed, format_func=controls.constituents(weighed).__getitem__, width=380)
        name = st.text_input("Name of the sum", placeholder="tn", width=160).strip()
        st.button(
            "Add the sum",
            on_click=lambda: state.reread(f"add the sum {name}", sums={**made, name: tuple(parts)}),
            disabled=len(parts) < 2 or not name,
        )
    for key, own in made.items():
        others = {other: each for other, each in made.items() if other != key}
        st.button(
            literal(f"Remove {key} = {' + '.join(own)}"),
            on_click=state.reread,
            args=(f"remove the sum {key}",),
            kwargs={"sums": others},
            icon=":material/close:",
        )


def merge_switch() -> None:
    """Shown only where it is needed, or is on."""
    state, declared = session.current(), declarations(ReadOptions)["merge"]
    merged = any(caution.code == "files-disagree" for caution in state.loaded.station.reading_doubts)
    if merged or (state.pending and declared.label in state.pending.message):
        st.session_state["merge"] = state.project.options.merge
        st.toggle(
            declared.label,
            key="merge",
            help=declared.help,
            on_change=lambda: state.reread("change the merging of files", merge=st.session_state["merge"]),
        )
