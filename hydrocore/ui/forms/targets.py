"""Setting a target for the chosen constituent."""

import streamlit as st

from hydrocore.analyses.target import TARGET_SETTINGS, chosen_targets, target_months
from hydrocore.ui import controls, session
from hydrocore.workspace.context import Context

_TITLES = {"target_kg": "Load", "target_mgl": "Flow-weighted mean", "standard_mgl": "Standard for each day"}


def _store(context: Context, values: dict[str, float | None], months: str) -> None:
    key, changes = context.constituent, {}
    for name, value in ({**values, "target_months": months}).items():
        held = getattr(context.settings, name).items()
        others = {other: kept for other, kept in held if context.station.constituent(other) != key}
        changes[name] = others | ({key: value} if value or name == "target_months" else {})
    session.current().change(**changes)


def editor(context: Context) -> None:
    display, chosen = context.constituent_display, chosen_targets(context)
    if not display.constituent_unit.has_load:
        return
    typical_kg = context.station.flow.abs().mean() * context.station.sampled_days(context.constituent)["value"].mean()
    mass = display.mass(365 * display.constituent_unit.load_factor * typical_kg)
    measures = {name: mass if name == "target_kg" else display.measure("mgl") for name in TARGET_SETTINGS}
    with st.popover("Target" if chosen else "Set a target", icon=":material/flag:"), st.form("target", border=False):
        st.caption("Give one or more. A load is for the whole year, or for the months below.")
        typed = {
            name: st.number_input(
                measure.axis(_TITLES[name]), 0.0, value=measure(chosen[name]) if name in chosen else None, format="%g"
            )
            for name, measure in measures.items()
        }
        months = controls.month_pair(target_months(context), "Target from", "Target to")
        if st.form_submit_button("Apply", type="primary"):
            _store(context, {name: value and value / measures[name].factor for name, value in typed.items()}, months)
            st.rerun()
