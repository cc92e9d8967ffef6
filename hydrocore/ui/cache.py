"""Results shared by all sessions, keyed on all that went into them."""

import inspect
import threading
from collections import OrderedDict
from typing import Any

import streamlit as st

from hydrocore.regional.region import Region
from hydrocore.station import Station
from hydrocore.views.context import Call

MOST_RESULTS = 24  # the largest, daily loads over 45 years, holds about 30 MB

_results: OrderedDict[tuple[object, ...], Any] = OrderedDict()
_lock = threading.Lock()


def _compute(call: Call, subject: Station | Region) -> Any:
    doing = (inspect.getdoc(call.function) or "Working").partition("\n")[0].partition(".")[0].replace("`", "")
    if "progress" not in inspect.signature(call.function).parameters:
        with st.spinner(
            "Working. The first run of a model also compiles it, which takes a few seconds.", show_time=True
        ):
            return call(subject)
    bar = st.progress(0.0, doing)
    try:
        return call(subject, progress=lambda done: bar.progress(min(done, 1.0), doing))
    finally:
        bar.empty()


def run_cached(call: Call, subject: Station | Region) -> Any:
    key = (str(call), subject.identity)
    with _lock:
        if key in _results:
            _results.move_to_end(key)
            return _results[key]
    result = _compute(call, subject)
    with _lock:
        _results[key] = result
        while len(_results) > MOST_RESULTS:
            _results.popitem(last=False)
    return result
