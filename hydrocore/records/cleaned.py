"""The record as edited, with the raw value and a flag beside each reading."""

from collections import Counter

import numpy as np
import pandas as pd

from hydrocore.records.edits import applied
from hydrocore.records.series import Series
from hydrocore.records.station import Station


def _cells(series: Series) -> np.ndarray:
    """Numbers, but for results that are known only to lie below or above a limit."""
    if series.bounds is None:
        return series.values
    marks = np.select([series.censored & (series.upper > 0), np.isinf(series.upper)], ["<", ">"], "")
    return np.array(
        [f"{mark}{value!r}" if mark else value for mark, value in zip(marks, series.values.tolist(), strict=True)],
        dtype=object,
    )


def _columns(series: Series, station: Station, label: str) -> pd.DataFrame:
    changed, kept, met = applied(station.edits, series)
    flags = np.full(len(series), "", dtype=object)
    for edit, rows in zip(station.edits, met, strict=True):
        flags[rows] += f"{edit.words}{f' ({edit.reason})' if edit.reason else ''}; "
    unit = series.constituent_unit.symbol
    names = [f"{label} ({unit})" if unit else label, f"{label} raw", f"{label} flag"]
    cells = np.where(kept, _cells(changed), np.nan), _cells(series), [flag[:-2] for flag in flags]
    tables = [pd.DataFrame(dict(zip(names, cells, strict=True)), series.times)]
    for readings in (aside.readings for aside in station.set_aside if aside.reason == "impossible"):
        if (readings.name, readings.variable) == (series.name, series.variable):
            tables.append(pd.DataFrame({names[1]: readings.values, names[2]: "impossible"}, readings.times))
    table = pd.concat(tables)
    # Two readings of one moment get a row each.
    return table.set_index(table.groupby(level=0).cumcount(), append=True)


def cleaned_record(station: Station) -> pd.DataFrame:
    """By time, in the station's units. Each series has three columns: as edited, as read, and what was done."""
    series, uses, tables = station.unedited.series, Counter[str](), []
    for each in series:
        uses[each.name] += 1
        tables.append(_columns(each, station, each.name if uses[each.name] == 1 else f"{each.name} {uses[each.name]}"))
    return (
        pd.concat(tables, axis=1)
        .sort_index()
        .droplevel(1)
        .rename_axis("time" if any(each.timed for each in series) else "date")
    )
