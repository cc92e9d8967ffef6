"""One thing that is wrong with a record."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.records.edits import LEAVE_OUT, MULTIPLY, Edit
from hydrocore.records.series import Series

UNIT_CHANGE, STEP, SPIKE, STUCK, CODE = "unit change", "step", "spike", "stuck sensor", "error code"
BLANK, LIMIT, IMPLAUSIBLE, OVER_TOTAL = "blank", "limit as value", "implausible value", "part over total"
STRAY_DATE, GAUGING, CONFLICT = "stray date", "gauging off the gauge", "conflicting values"
OUT_OF_WATER, ICE, FOULING, NOISE = "out of water", "ice", "fouling", "noise"
CLIPPED, JUMP = "clipped", "calibration jump"
# Kinds whose values are still in the record, and may be wrong. The others are absences, or were set aside on reading.
SUSPECT_KINDS = (
    *(UNIT_CHANGE, STEP, IMPLAUSIBLE, CODE, LIMIT, SPIKE, BLANK, OVER_TOTAL, CONFLICT, STRAY_DATE, GAUGING),
    *(STUCK, OUT_OF_WATER, ICE, FOULING, NOISE, CLIPPED, JUMP),
)
FAULTS = (CODE, SPIKE, STUCK, OUT_OF_WATER, ICE, FOULING, NOISE)  # of a sensor


@dataclass(frozen=True, eq=False)
class Finding:
    kind: str
    series: str
    start: pd.Timestamp
    end: pd.Timestamp
    count: int  # of readings, or of days for an absence
    message: str


@dataclass(frozen=True, eq=False)
class Suspect(Finding):
    """A finding about values that are still in the record."""

    edit: Edit  # what we propose
    readings: Series
    rows: np.ndarray  # the positions in `readings`
    wall: pd.Timestamp | None = None  # the last day before a step, which may be real

    @property
    def trial(self) -> Edit:
        """The edit that shows how much it matters. A stretch whose unit is in doubt is left out, and not converted."""
        is_stretch = self.edit.action == MULTIPLY and self.count < len(self.readings) and self.kind != JUMP
        return replace(self.edit, action=LEAVE_OUT, value=None) if is_stretch else self.edit

    @property
    def when(self) -> str:
        return " to ".join(dict.fromkeys(map(phrases.day, (self.start, self.end))))


def among(series: Series, kind: str, rows: np.ndarray, message: str, *edit: Any, **more: Any) -> Suspect:
    """A finding about the readings at these positions. `edit` is the action and its value; by default they go."""
    start, end = (pd.Timestamp(time) for time in series.times[rows[[0, -1]]])
    proposed = Edit.of_rows(series, rows, *edit, reason=kind, **more)
    return Suspect(kind, series.name, start, end, len(rows), message, proposed, series, rows)


def over_days(
    name: str, kind: str, first: np.datetime64 | pd.Timestamp, last: np.datetime64 | pd.Timestamp, message: str
) -> Finding:
    start, end = pd.Timestamp(first), pd.Timestamp(last)
    return Finding(kind, name, start, end, (end - start).days + 1, message)


def amount(series: Series, value: float) -> str:
    return f"{phrases.figure(value)} {series.constituent_unit.symbol}".strip()
