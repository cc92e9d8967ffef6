"""Pieces of one series from several files, made one."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.io.assembly.detection_limits import with_limits
from hydrocore.io.assembly.extract import Extract
from hydrocore.io.tables import rain
from hydrocore.records.series import Series, SetAside, concatenate
from hydrocore.records.units import Variable
from hydrocore.vocabulary import plain


def _kind(series: Series) -> tuple[object, ...]:
    """What the pieces of one series share."""
    if series.variable is Variable.OTHER:
        return series.variable, series.name, series.unit
    # Two spare columns share the name of their variable, and are spare because they differ.
    spare_column = plain(series.column) if series.spare else None
    if series.variable.is_constituent:
        return series.variable, series.name, spare_column
    is_gauging = series.variable in (Variable.DISCHARGE, Variable.STAGE) and series.spot
    has_ends = series.durations is not None
    return series.variable, plain(series.name), spare_column, is_gauging, has_ends, series.timed, series.closes_interval


def _with_shared_ids(series: Series, repeats: np.ndarray, firsts: np.ndarray) -> Series:
    """A row that repeats a reading takes that reading's id, so that an edit of either holds for both."""
    ids = np.arange(sum(len(origin.ids) for origin in series.origins))
    ids[series.ids[repeats]] = series.ids[firsts]
    return replace(series, origins=tuple(replace(origin, ids=ids[origin.ids]) for origin in series.origins))


def _without_repeats(series: Series, piece: np.ndarray, found: Extract) -> Series:
    if not (np.diff(series.seconds) == 0).any():
        return series
    rows = pd.DataFrame({"moment": series.seconds, "value": series.values, "censored": series.censored})
    if series.variable is Variable.RAIN and series.timed and series.values.min() > 0:
        rows["tip"] = rows.groupby(["moment", piece]).cumcount()  # a bucket may tip twice in a minute
    place = f"{phrases.listing(series.sources)}, {phrases.quoted(series.name)}"

    def note(which: np.ndarray, noun: str, what: str) -> None:
        if which.any() and series.variable is not Variable.OTHER:
            first = phrases.day(series.times[which.argmax()])
            found.notes.append(f"{place}: {phrases.count(which.sum(), noun)} {what} (first on {first}).")

    reading = rows.groupby(list(rows), sort=False).ngroup().to_numpy()
    first_row = np.unique(reading, return_index=True)[1][reading]
    out = first_row != np.arange(len(series))
    series = _with_shared_ids(series, out, first_row[out])
    note(out, "exact duplicate", "left out")
    if not series.variable.is_constituent:
        overruled = (piece > pd.Series(piece).groupby(series.seconds).transform("min").to_numpy()) & ~out
        note(overruled, "reading", "at odds with a longer file left out")
        out = out | overruled
    clashing = np.zeros(len(series), dtype=bool)
    if "tip" not in rows and series.durations is None:
        clashing[~out] = rows[~out].duplicated("moment").to_numpy()
    if not series.variable.is_constituent or not series.timed:
        note(clashing, "repeated date", "with a different value, averaged into the day")
    for reason, which in (("duplicate", out), ("conflict", clashing)):
        if (
            which.any()
            and series.variable is not Variable.OTHER
            and (reason == "duplicate" or not series.variable.is_constituent)
        ):
            found.set_aside.append(SetAside(reason, series.take(which)))
    return series.take(~out)


def _as_rain_events(series: Series, notes: list[str]) -> Series:
    if series.variable is not Variable.RAIN or not rain.has_only_wet_rows(series):
        return series
    place = f"{phrases.listing(series.sources)}, {phrases.quoted(series.name)}"
    notes.append(f"{place}: there are rows only for rain, so the time between them is dry.")
    return replace(series, of_events=True)


def join(found: Extract) -> Extract:
    groups: dict[tuple[object, ...], list[Series]] = defaultdict(list)
    for series in found.series:
        groups[_kind(series)].append(series)
    joined = Extract([], list(found.set_aside), list(found.notes))
    for pieces in groups.values():
        whole, piece = concatenate(sorted(pieces, key=len, reverse=True))
        whole = _as_rain_events(_without_repeats(whole, piece, joined), joined.notes)
        if whole.variable is Variable.OTHER:
            joined.series.append(whole)  # its zeros are values, and no limits
        elif (series_with_limits := with_limits(whole, joined.notes)) is not None:
            joined.series.append(series_with_limits)
    return joined
