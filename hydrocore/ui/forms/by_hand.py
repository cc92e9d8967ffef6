"""Choosing readings on a plot or by a span, and mending them."""

from collections import Counter
from typing import Any

import numpy as np
import streamlit as st

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.records.edits import ABOVE_LIMIT, ACTIONS, BELOW_LIMIT, DRIFT, MULTIPLY, OFFSET, UNDATED, Edit, applied
from hydrocore.records.series import Series
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.ui import controls, render
from hydrocore.ui.forms import edits
from hydrocore.ui.text import literal
from hydrocore.views.drawing.selection import rows_in_time
from hydrocore.views.station.contents import series_label
from hydrocore.views.station.edits import before_and_after
from hydrocore.views.view import Chart

_VALUES = {
    MULTIPLY: "Factor",
    OFFSET: "Amount to add",
    DRIFT: "Amount to add at the end",
    BELOW_LIMIT: "Limit (optional)",
    ABOVE_LIMIT: "Limit (optional)",
}
_FROM, _TO, _PICKED = "by-hand-from", "by-hand-to", "by-hand-picked"


def _offered(station: Station) -> dict[str, Series]:
    held = [series for series in station.series if series.variable is not Variable.LOAD]
    uses = Counter(map(series_label, held))
    return {
        label if uses[label] == 1 else f"{label} ({series.column}, {phrases.listing(series.sources, 1)})": series
        for series, label in zip(held, map(series_label, held), strict=True)
    }


def _forget() -> None:
    st.session_state.update({_FROM: "", _TO: "", _PICKED: None})


def _pick(series: Series, selection: dict[str, Any]) -> bool:
    if len(rows := rows_in_time(series.times, series.values, selection)):
        span = Edit.of_rows(series, rows)
        st.session_state.update({_FROM: span.start.replace("T", " "), _TO: span.end.replace("T", " ")})
        st.session_state[_PICKED] = series, rows
    return bool(len(rows))


def _chosen(series: Series, start: str, end: str) -> tuple[np.ndarray, bool]:
    """The rows, and whether they were picked on the plot. One end alone means that day or moment."""
    if (picked := st.session_state.get(_PICKED)) and picked[0] is series:
        return picked[1], True
    if not (start or end):
        return np.empty(0, dtype=int), False
    if not len(rows := Edit(series.name, start or end, end or start).rows_in_span(series)):
        ends = " to ".join(map(phrases.day, series.times[[0, -1]]))
        raise InputError(f"No reading lies in that span. The series runs from {ends}.")
    return rows, False


def form(station: Station) -> None:
    offered, rows, made, problem = _offered(station), np.empty(0, dtype=int), list[Edit](), ""
    with controls.row():
        series = offered[st.selectbox("Series", list(offered), width=240, key="by-hand-series", on_change=_forget)]
        start, end = (
            st.text_input(
                label,
                key=key,
                width=180,
                placeholder="YYYY-MM-DD",
                on_change=st.session_state.pop,
                args=(_PICKED, None),
            ).strip()
            for label, key in (("From", _FROM), ("To", _TO))
        )
    with controls.row():
        actions = [
            each
            for each in ACTIONS
            if series.variable.is_constituent or each not in (BELOW_LIMIT, ABOVE_LIMIT, UNDATED)
        ]
        action, value = st.selectbox("Edit", actions, format_func=ACTIONS.__getitem__, width=240), None
        if action in _VALUES:
            unit = "" if action == MULTIPLY else series.constituent_unit.symbol
            label = literal(f"{_VALUES[action]}, {unit}".removesuffix(", "))
            value = st.number_input(label, value=None, format="%g", width=200, key=f"by-hand-{action}")
        reason = st.text_input("Reason", width=260, max_chars=200, placeholder="For the report").strip()
        try:
            rows, is_picked = _chosen(series, start, end)
            if len(rows) and (value is not None or action not in (MULTIPLY, OFFSET, DRIFT)):
                typed = Edit(series.name, start or end, end or start, action, value, reason)
                made = [Edit.of_rows(series, rows, action, value, reason) if is_picked else typed.pinned_to([series])]
                applied(made, series)
        except InputError as refusal:
            made, problem = [], str(refusal)
        many = phrases.count(len(rows), "reading")

        def apply() -> None:
            # The span is emptied, so that a second click edits nothing.
            if st.session_state[_FROM] or st.session_state[_TO]:
                edits.add(made, f"edit {many}", "by-hand")
                _forget()

        st.button(f"Apply to {many}" if len(rows) else "Apply", on_click=apply, type="primary", disabled=not made)
    controls.refusal("by-hand")
    if problem:
        st.error(literal(problem), icon=":material/block:")
    caption = "Drag a box around readings, or click one. You can also type a span, with or without times of day."
    plot = Chart("Before and after", lambda: before_and_after(series, rows, made, near=len(rows) > 0), caption)
    render.chart(plot, station.site.name, "by-hand-plot", lambda _, selection: _pick(series, selection), lasso=False)
