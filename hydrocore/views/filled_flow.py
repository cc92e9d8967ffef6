"""Filled flow, which looks the same in every hydrograph."""

from typing import Any

import pandas as pd

from hydrocore.records.periods import runs
from hydrocore.records.station import Station
from hydrocore.views import theme

_MOST_TINTED = 60  # further shapes slow a zoom down


def is_filled(flow: pd.Series, station: Station) -> pd.Series:
    """Of a series of flow at any step, the values on days that the gauge missed."""
    return flow.notna() & ~flow.index.normalize().isin(station.flow.dropna().index)


def traces(flow: pd.Series, filled: pd.Series, unit: str, width: float = 1.2) -> list[dict[str, Any]]:
    """A line, if anything is filled. It reaches the measured value on each side of a gap."""
    joined = filled | filled.shift(fill_value=False) | filled.shift(-1, fill_value=False)
    return [theme.time_line(flow.where(joined), "Filled flow", theme.FILLED, unit, width)] if filled.any() else []


def tints(filled: pd.Series) -> list[dict[str, Any]]:
    """The longest gaps, across all panels. Where most of the flow is filled, they would say nothing."""
    gaps = sorted(runs(filled.to_numpy()), key=lambda gap: gap[0] - gap[1]) if filled.mean() < 0.5 else []
    # Like the line, a tint reaches the measured value on each side.
    ends = (filled.index[[max(first - 1, 0), min(stop, len(filled) - 1)]] for first, stop in gaps[:_MOST_TINTED])
    return [theme.shade(first, last, theme.FILLED) for first, last in map(theme.stamps, ends)]
