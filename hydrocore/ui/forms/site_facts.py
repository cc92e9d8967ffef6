"""The form for a site's facts."""

from collections.abc import Sequence

import streamlit as st

from hydrocore.declarations import declarations
from hydrocore.io.options import ReadOptions
from hydrocore.records.site import Site
from hydrocore.records.units import Variable
from hydrocore.ui import controls, session
from hydrocore.ui.session import Refusal

_NUMBERS = ("area_km2", "latitude", "longitude", "elevation_m", "gauge_area_km2")
_TEXTS = ("name", "timezone")
_DECLARED = declarations(ReadOptions)


def dry_switch() -> None:
    state, declared = session.current(), _DECLARED["dry_between"]
    if not state.loaded.station.of(Variable.DISCHARGE) or state.loaded.demo:
        return
    key = controls.showing("dry-between", bool(state.project.options.dry_between))

    def save() -> None:
        state.reread("say what flows between the rows", dry_between=st.session_state[key])

    st.toggle(declared.label, key=key, help=declared.help, on_change=save)


def tab() -> None:
    form()
    dry_switch()


def form(facts: Sequence[str] = (*_TEXTS, *_NUMBERS)) -> None:
    state = session.current()
    project = state.project
    site = Site() if state.pending and state.pending.new_station else state.loaded.station.site
    known = {**vars(site), "gauge_area_km2": project.options.gauge_area_km2, **project.options.site_facts()}
    shown = {
        fact: known[fact] or "" if fact in _TEXTS else None if known[fact] is None else float(known[fact])
        for fact in facts
    }
    keys = {fact: controls.showing(f"fact-{fact}", value) for fact, value in shown.items()}

    def save() -> None:
        typed = {fact: st.session_state[key] for fact, key in keys.items()}
        was_pending = state.pending
        state.reread(
            "change the site's facts", **{fact: None if value == "" else value for fact, value in typed.items()}
        )
        if state.pending and not was_pending:
            state.refusal, state.pending = Refusal("site-facts", state.pending.message), None

    with st.form("site-facts", border=False):
        with controls.row():
            for fact in facts:
                label, explanation = _DECLARED[fact].label, _DECLARED[fact].help
                if fact in _TEXTS:
                    st.text_input(label, key=keys[fact], help=explanation, width=230)
                else:
                    st.number_input(label, value=None, key=keys[fact], help=explanation, format="%g", width=190)
        st.form_submit_button("Save site facts", on_click=save, type="primary")
    controls.refusal("site-facts")
