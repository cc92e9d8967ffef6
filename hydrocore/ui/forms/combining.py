"""Sums and differences of constituents, and merging files that disagree."""

import streamlit as st

from hydrocore.declarations import declarations
from hydrocore.io.options import ReadOptions
from hydrocore.ui import controls, session
from hydrocore.ui.text import literal


def _removable(option: str, sign: str) -> None:
    state = session.current()
    made = getattr(state.project.options, option)
    for key, own in made.items():
        st.button(
            literal(f"Remove {key} = {sign.join(own)}"),
            on_click=state.reread,
            args=(f"remove {key}",),
            kwargs={option: {other: each for other, each in made.items() if other != key}},
            icon=":material/close:",
        )


def sums() -> None:
    state = session.current()
    station, options = state.loaded.station, state.project.options
    weighed = [key for key in station.constituents if station.unit_of(key).has_load]
    label = controls.constituents(weighed).__getitem__
    st.caption(
        "Add constituents up, as total nitrogen is Kjeldahl nitrogen plus nitrate. Non-detects keep their bounds."
    )
    with controls.row():
        parts = st.multiselect("Parts", weighed, format_func=label, width=380)
        name = st.text_input("Name of the sum", placeholder="tn", width=160).strip()
        st.button(
            "Add the sum",
            on_click=lambda: state.reread(f"add the sum {name}", sums={**options.sums, name: tuple(parts)}),
            disabled=len(parts) < 2 or not name,
        )
    _removable("sums", " + ")
    st.caption("Or take one from another, as particulate phosphorus is total less dissolved phosphorus.")
    with controls.row():
        pair = tuple(st.selectbox(words, weighed, None, label, width=182) or "" for words in ("Whole", "Less"))
        rest = st.text_input("Name of the difference", placeholder="pp", width=160).strip()
        st.button(
            "Add the difference",
            on_click=lambda: state.reread(
                f"add the difference {rest}", differences={**options.differences, rest: pair}
            ),
            disabled=not all((*pair, rest)),
        )
    _removable("differences", " − ")


def merge_switch() -> None:
    """Shown only where it is needed, or is on."""
    state, declared = session.current(), declarations(ReadOptions)["merge"]
    merged = any(
        caution.code == "merged-files" and state.project.options.merge
        for caution in state.loaded.station.reading_doubts
    )
    if merged or (state.pending and declared.label in state.pending.message):
        st.session_state["merge"] = state.project.options.merge
        st.toggle(
            declared.label,
            key="merge",
            help=declared.help,
            on_change=lambda: state.reread("change the merging of files", merge=st.session_state["merge"]),
        )
