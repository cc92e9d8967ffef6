"""One table to check what each column was taken for, and to change that in place."""

from functools import partial

import streamlit as st

from hydrocore import phrases
from hydrocore.io.tables.table import Role
from hydrocore.records.columns import ReadColumn
from hydrocore.records.constituents import KNOWN, variable_of_key
from hydrocore.records.units import UNITS, Variable
from hydrocore.ui import session
from hydrocore.ui.buttons import later
from hydrocore.views.station.columns import column_rows, taken_for

_ROW_PIXELS = 35
_ROWS_IN_VIEW = 7


def _choices() -> dict[str, str]:
    """By the words in the table, the choice that they stand for."""
    substances = {taken_for(variable_of_key(key), key): key for key in KNOWN}
    return substances | {taken_for(kind): str(kind) for kind in (*Variable, *Role)}


def _apply(key: str, columns: list[ReadColumn]) -> None:
    state = session.current()
    holds = dict(state.project.options.columns)
    units = dict(state.project.options.units)
    for row, changes in st.session_state[key]["edited_rows"].items():
        place = columns[row].key
        if choice := _choices().get(changes.get("taken_for")):
            holds[place] = choice
            units.pop(place, None)  # it was the unit of something else
        if changes.get("unit"):
            units[place] = changes["unit"]
    st.session_state["column-changes"] = st.session_state.get("column-changes", 0) + 1
    state.reread("say what a column holds", columns=holds, units=units)


def table() -> None:
    station = session.current().loaded.as_read
    if not station.columns:
        return
    rows = column_rows(station)
    doubtful = int((rows["doubt"] != "").sum())
    label = f"Check the {phrases.count(len(rows), 'column')}" + (f": {doubtful} in doubt" if doubtful else "")
    units = dict.fromkeys([*(unit for own in UNITS.values() for unit in own), *rows["unit"]])
    key = f"columns-{hash(station.columns)}-{st.session_state.get('column-changes', 0)}"
    with st.expander(label, expanded=bool(doubtful) and not station.questions):
        st.data_editor(
            rows.reset_index(drop=True),
            height=_ROW_PIXELS * (min(len(rows), _ROWS_IN_VIEW) + 1) + 3,
            hide_index=True,
            column_config={
                "file": "File",
                "column": "Column",
                "values": st.column_config.LineChartColumn("Values", color="gray"),
                "taken_for": st.column_config.SelectboxColumn(
                    "Taken for", options=list(dict.fromkeys([*sorted(_choices()), *rows["taken_for"]])), required=True
                ),
                "unit": st.column_config.SelectboxColumn("Unit", options=list(units)),
                "doubt": "Doubt",
            },
            disabled=["file", "column", "values", "doubt"],
            key=key,
            placeholder="",
            on_change=later(partial(_apply, key, [station.columns[position] for position in rows.index])),
        )
        st.caption("Double-click a cell under Taken for, or under Unit, to change it.")
