"""Tables for a person to read, and for a spreadsheet to open."""

import re

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.views.glossary import HEADINGS, SHARES
from hydrocore.workspace.display import Display, Measure

_NUMBER = re.compile(r"[+-][0-9]*[.,]?[0-9]+")
_FORMULA = re.compile(r"\s*[=+\-@\t\r]")


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    flat = frame.reset_index(drop=not any(frame.index.names)).rename(columns=str)
    return flat.astype({name: "str" for name, kind in flat.dtypes.items() if isinstance(kind, pd.PeriodDtype)})


def export(frame: pd.DataFrame, display: Display) -> pd.DataFrame:
    """A table for a program to read: every digit, and the unit in each column's name."""
    columns = {}
    for name, values in _flat(frame).items():
        stem, measure = display.measure_of(name)
        columns[f"{stem}_{measure.suffix}" if measure else name] = measure(values) if measure else values
    return pd.DataFrame(columns)


def present(frame: pd.DataFrame, display: Display, tonnes: bool = True) -> pd.DataFrame:
    """A table for a person to read: headers in words with units, and shares in percent."""
    flat = _flat(frame)
    masses = flat[[name for name in flat if name.endswith("_kg")]].abs().to_numpy(dtype=float).ravel()
    masses = masses[np.isfinite(masses)]
    mass = display.mass(np.median(masses) if tonnes and masses.size else 0)
    columns = {}
    for name, values in flat.items():
        stem, measure = display.measure_of(name)
        measure = mass if name.endswith("_kg") else measure
        if name in SHARES or name.endswith(("_share", "_error", "_bias")):
            measure = Measure("%", "pct", 100)
        words = stem.replace("_", " ")
        heading = HEADINGS.get(name) or HEADINGS.get(stem) or words[:1].upper() + words[1:]
        columns[measure.axis(heading) if measure else heading] = measure(values) if measure else values
    return pd.DataFrame(columns)


def cell_text(value: object) -> str:
    """One cell of a presented table, numbers to three significant digits."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or value is pd.NaT or value is pd.NA:
        return "–"
    if isinstance(value, float | np.floating):
        return phrases.figure(float(value))
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}" if value == value.normalize() else f"{value:%Y-%m-%d %H:%M}"
    return str(value)


def as_text(presented: pd.DataFrame) -> pd.DataFrame:
    return presented.astype(object).map(cell_text)


def as_csv_file(frame: pd.DataFrame) -> bytes:
    """Excel on Windows takes a CSV file for UTF-8 only if it opens with the byte order mark."""
    text = as_csv(frame)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def as_csv(frame: pd.DataFrame) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell

    texts = {name: frame[name].map(inert) for name in frame if frame[name].dtype.kind == "O"}
    return frame.assign(**texts).rename(columns=inert).to_csv(index=False, lineterminator="\n")


def file_name(*parts: str) -> str:
    """A name that is safe on any system, whatever the user's text."""
    return (
        "-".join(filter(None, (re.sub(r"[\W_]+", "-", part.casefold()).strip("-")[:60] for part in parts))) or "table"
    )
