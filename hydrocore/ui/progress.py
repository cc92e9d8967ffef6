"""Running an analysis for a page, which shows its progress meanwhile."""

import inspect
import time
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from hydrocore.loads.totals import Loads
from hydrocore.records.station import Station
from hydrocore.regional.region import Region
from hydrocore.scheduling import remembered
from hydrocore.watershed.watershed import Watershed
from hydrocore.workspace.context import Call

Subject = Station | Region | Watershed

_DOING = {
    "estimate_loads": "Estimating daily loads.",
    "load_errors": "Hiding flow and samples, and filling them again.",
    "compare_methods": "Running and cross-validating every method.",
    "estimate_trend": "Estimating the trend and its interval.",
    "sampling_advice": "Trying other plans of sampling.",
    "sampling_design": "Thinning the record and fitting it again.",
    "compare_supply_models": "Fitting every supply model.",
    "load_budget": "Estimating the loads of every station.",
    "fit_region": "Fitting the region, and leaving each station out in turn.",
}
_REDRAW_S = 0.15


def _whole(call: Call, subject: Subject, **options: Any) -> Any:
    result = call(subject, **options)
    if isinstance(result, Loads):
        result.totals()  # draws the realisations, which every page needs, and which frees the fitted model
    return result


def _compute(call: Call, subject: Subject) -> Any:
    if get_script_run_ctx(suppress_warning=True) is None:  # no page is waiting to show the progress
        return _whole(call, subject)
    if "progress" not in inspect.signature(call.function).parameters:
        with st.spinner("Working.", show_time=True):
            return _whole(call, subject)
    doing = _DOING.get(call.function.__name__, "Working.")
    bar = st.progress(0.0, doing)
    shown_at = time.monotonic()

    def progress(done: float) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at > _REDRAW_S:
            bar.progress(min(done, 1.0), doing)
            shown_at = time.monotonic()

    try:
        return _whole(call, subject, progress=progress)
    finally:
        bar.empty()


def run_cached(call: Call, subject: Subject) -> Any:
    """All sessions share the results."""
    return remembered((str(call), subject.identity), lambda: _compute(call, subject))
