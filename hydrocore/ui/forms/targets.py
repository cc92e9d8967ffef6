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
        changes[name] = others | ({key: value} if value is not None else {})
    session.current().change("change the target", "target", **changes)


def editor(context: Context) -> None:
    display, chosen = context.constituent_display, chosen_targets(context)
    if not display.constituent_unit.has_load:
        return
    typical_kg = context.station.flow.abs().mean() * context.station.sampled_days(context.constituent)["value"].mean()
    mass = display.mass(365 * display.constituent_unit.load_factor * typical_kg)
    measures = {name: mass if name == "target_kg" else display.measure("mgl") for name in TARGET_SETTINGS}

    def typed(name: str) -> float | None:
        value = st.session_state[f"typed-{name}"]
        return None if value is None else value / measures[name].factor

    with st.popover("Target" if chosen else "Set a target", icon=":material/flag:", key="target"):
        with st.form("target-form", border=False):
            st.caption("Give one or more. A load is for the whole year, or for the months below.")
            for name, measure in measures.items():
                key = controls.showing(f"typed-{name}", measure(chosen[name]) if name in chosen else None)
                st.number_input(measure.axis(_TITLES[name]), value=None, format="%g", key=key)
            months = controls.month_pair(target_months(context), "Target from", "Target to")
            st.form_submit_button(
                "Apply",
                type="primary",
                on_click=lambda: _store(context, {name: typed(name) for name in measures}, months()),
            )
        controls.refusal("target")
