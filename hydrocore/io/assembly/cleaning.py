"""A column's cells as numbers, with its codes, remarks and limits applied."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from hydrocore import phrases
from hydrocore.io.assembly import negatives
from hydrocore.io.assembly.notes import ColumnNote
from hydrocore.io.assembly.stamps import Stamps
from hydrocore.io.cells import numbers
from hydrocore.io.cells.numbers import CellKind
from hydrocore.io.cells.remarks import Remarks, read_remarks
from hydrocore.io.options import ReadOptions
from hydrocore.io.tables.table import Column, FileTable, Role
from hydrocore.records.series import FLOWS, SAMPLED
from hydrocore.records.units import Variable

MISSING_CODES = (
    -9999999,
    -999999,
    -99999,
    -9999.99,
    -9999.9,
    -9999,
    -999.99,
    -999.9,
    -999,
    -888.88,
    -99.99,
    -99.9,
    -99,
)
_BOUNDED = (Variable.WATER_TEMPERATURE, Variable.AIR_TEMPERATURE, Variable.DISSOLVED_OXYGEN)
_SIGNED = (Variable.WATER_TEMPERATURE, Variable.AIR_TEMPERATURE, Variable.STAGE, Variable.OTHER)
_ROWS_FOR_THREADS = 100_000


@dataclass
class Reading:
    """One column on its way to a series."""

    table: FileTable
    column: Column
    variable: Variable
    values: np.ndarray
    kinds: np.ndarray
    notes: list[str]
    lower: np.ndarray | None = None  # of the values that are intervals
    upstream: np.ndarray | bool = False  # the negative flows that are real

    def note(self, rows: np.ndarray, noun: str, what: str) -> None:
        if rows.any():
            cells = self.column.cells
            first = int(rows.argmax())
            example = f"line {cells.index[first]}: {phrases.quoted(cells.iloc[first], 20)}"
            self.notes.append(ColumnNote(self.table.source, self.column.label, int(rows.sum()), noun, what, example))

    def drop(self, rows: np.ndarray, noun: str, what: str) -> None:
        self.note(rows, noun, what)
        self.values[rows] = np.nan
        self.kinds[rows] = CellKind.BLANK

    def beside(self, role: Role) -> list[Column]:
        own = {self.column.label, self.column.series} - {""}
        lines = self.column.cells.index
        found = [c for c in self.table.columns if c.meaning.kind is role and c.meaning.name in own]
        return [c if len(c.cells) == len(lines) else replace(c, cells=c.cells.loc[lines]) for c in found]


def flag_label(column: Column) -> str:
    """Its label in the file. A long table's column of flags is shared out among the parameters."""
    return column.label.removeprefix(f"{column.meaning.name}: ")


def remarks_of(column: Column, table: FileTable) -> Remarks:
    return read_remarks(flag_label(column), column.cells, table.flag_meanings, column.meaning.kind is Role.VALIDITY)


def _drop_missing(reading: Reading) -> None:
    codes = [*MISSING_CODES, *reading.table.missing_codes]
    if reading.variable not in (Variable.AIR_TEMPERATURE, Variable.LIGHT, Variable.OTHER):
        codes += [-9, -9.9, -9.99]
    low = np.fmin.reduce(reading.values, initial=np.inf)
    high = np.fmax.reduce(reading.values, initial=-np.inf)
    coded = (reading.kinds == CellKind.MISSING) | np.isin(
        reading.values, [code for code in codes if low <= code <= high]
    )
    nines = np.isin(reading.values, [code for code in numbers.NINES if code <= high])
    if nines.any():
        # Nines may be a true value in a large river, and are a code only where nothing else comes near.
        coded |= nines & (reading.values > 10 * np.fmax.reduce(reading.values[~nines], initial=-np.inf)) & ~nines.all()
    if reading.variable in _BOUNDED and (nines := np.isin(reading.values, (99, 99.9, 99.99))).any():
        coded |= nines & (np.fmax.reduce(reading.values[~nines & ~coded], initial=0) < 50)
    dry = reading.kinds == CellKind.DRY
    if reading.variable in FLOWS:
        reading.note(dry, "cell", "of a dry bed read as a flow of 0")
        reading.values[dry] = 0
        reading.kinds[dry] = CellKind.NUMBER
    if reading.variable is Variable.DISCHARGE and low < 0:
        reading.upstream = negatives.reverse_flow(reading.values, coded)
        reading.note(reading.upstream, "negative flow", "kept as reverse flow")
        coded &= ~reading.upstream
    reading.drop(coded | (reading.kinds == CellKind.DRY), "missing-value code", "left out")
    if reading.variable.is_constituent and reading.variable not in (Variable.PH, Variable.OTHER) and low < 0:
        slight = negatives.below_blank(reading.values)
        reading.note(slight, "slightly negative value", "read as a non-detect")
        reading.values[slight] = 0
        reading.kinds[slight] = CellKind.BELOW
    if reading.variable is Variable.RAIN:
        trace = (reading.kinds == CellKind.TRACE) | (reading.kinds == CellKind.BELOW)
        reading.note(trace, "trace", "of rain read as 0")
        reading.values[trace] = 0
        reading.kinds[trace] = CellKind.NUMBER
    elif reading.variable in SAMPLED:
        reading.note(reading.kinds == CellKind.TRACE, "trace", "read as a non-detect")
        reading.kinds[reading.kinds == CellKind.TRACE] = CellKind.BELOW
    unusable = [CellKind.UNREADABLE, CellKind.TRACE, *([] if reading.variable.is_constituent else [CellKind.BETWEEN])]
    reading.drop(np.isin(reading.kinds, unusable), "cell", "with no readable number left out")


def _accountants_negatives(reading: Reading, decimal: str) -> None:
    """Spreadsheets may write −2.5 as (2.5) or 2.5-. Around a concentration, brackets mark an estimate instead."""
    cells = reading.column.cells
    if reading.variable not in _SIGNED or not cells.str.endswith((")", "-")).any():
        return
    if ((reading.values < 0) & ~np.isin(reading.values, [*MISSING_CODES, *reading.table.missing_codes])).any():
        return  # the column writes its negatives with a minus in front
    rows = cells.str.fullmatch(r"\(\d[\d.,]*\)|\d[\d.,]*-").to_numpy()
    reading.values[rows] = -numbers.parse_numbers(cells[rows].str.strip("()-"), decimal).values
    reading.kinds[rows & np.isfinite(reading.values)] = CellKind.NUMBER
    reading.note(rows, "number", "in brackets or with a minus after it read as negative")


def _find_intervals(reading: Reading, decimal: str) -> None:
    written = reading.kinds == CellKind.BETWEEN
    if not written.any() and not reading.beside(Role.LOWER_BOUND):
        return
    lower = np.full(len(written), np.nan)
    lower[written] = [numbers.parse_interval(cell, decimal)[0] for cell in reading.column.cells[written]]
    for column in reading.beside(Role.LOWER_BOUND):
        lower = np.where(written, lower, numbers.parse_numbers(column.cells, decimal).values)
    reading.kinds[lower < reading.values] = CellKind.BETWEEN
    reading.kinds[(lower <= 0) & (reading.values > 0)] = CellKind.BELOW
    open_above = (lower > 0) & np.isnan(reading.values)
    reading.values[open_above] = lower[open_above]
    reading.kinds[open_above] = CellKind.ABOVE
    reading.lower = lower


def _apply_remarks(reading: Reading, decimal: str) -> None:
    for column in (*reading.beside(Role.REMARK), *reading.beside(Role.VALIDITY)):
        remarks = remarks_of(column, reading.table)
        valued = np.isfinite(reading.values)
        reading.drop(remarks.rejected & valued, "value", "flagged as bad left out")
        reading.note(remarks.doubtful & valued, "value", "flagged as estimated or doubtful kept")
        reading.note(remarks.ice & valued, "value", "marked as affected by ice kept")
        reading.note(remarks.provisional & valued, "value", "marked as provisional kept")
        reading.kinds[remarks.above & valued] = CellKind.ABOVE
        if reading.variable in FLOWS:
            reading.values[remarks.dry & ~valued] = 0
        if reading.variable.is_constituent:
            reading.kinds[remarks.below & ~remarks.rejected] = CellKind.BELOW
    for column in reading.beside(Role.LIMIT):
        unstated = np.isin(reading.kinds, (CellKind.BELOW, CellKind.ABOVE)) & ~(reading.values > 0)
        reading.values[unstated] = numbers.parse_numbers(column.cells, decimal).values[unstated]
    if not reading.variable.is_constituent:
        reading.note(reading.kinds == CellKind.ABOVE, "value", 'marked "greater than" kept at the bound, so too low')
    else:
        reading.note((reading.kinds == CellKind.ABOVE) & (reading.values > 0), "value", "read as above a limit")
        _find_intervals(reading, decimal)
        if (unbounded := (reading.kinds == CellKind.ABOVE) & np.isnan(reading.values)).any():
            reading.note(unbounded, "result", "too high to count read as above the highest value")
            reading.values[unbounded] = np.fmax.reduce(reading.values)
        # Zero stands for "no limit given" until the whole series is there to supply one.
        reading.values[(reading.kinds == CellKind.BELOW) & ~(reading.values > 0)] = 0


def _parsed(columns: list[Column], decimals: list[str]) -> Iterator[numbers.Numbers]:
    cells = [column.cells for column in columns]
    if max(map(len, cells), default=0) < _ROWS_FOR_THREADS:
        yield from map(numbers.parse_numbers, cells, decimals)
        return
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(numbers.parse_numbers, cells, decimals)


def _decimal_marks(table: FileTable, columns: list[Column], chosen: str | None) -> list[str]:
    if chosen or not any(numbers.has_commas(column.cells) for column in columns):
        return [chosen or "."] * len(columns)
    # Beside commas that part the fields, an unrecognised column with commas is more likely a list than numbers.
    witnesses = [c for c in columns if c.meaning.kind is not Variable.OTHER or table.separator != ","]
    marks = numbers.decimal_evidence(column.cells for column in witnesses)
    return [
        table.likely_decimal(column.cells)
        if column.meaning.kind is Variable.OTHER and len(marks) != 1
        else numbers.choose_decimal_mark(column.cells, marks, table.separator, table.source)
        for column in columns
    ]


def readings(
    table: FileTable, columns: list[Column], stamps: Stamps, options: ReadOptions, notes: list[str]
) -> Iterator[Reading]:
    decimals = _decimal_marks(table, columns, options.decimal)
    for column, decimal, parsed in zip(columns, decimals, _parsed(columns, decimals), strict=True):
        # What was done to the cells of a column that no analysis uses is not worth a note.
        own_notes = [] if column.meaning.kind is Variable.OTHER else notes
        reading = Reading(table, column, Variable(column.meaning.kind), parsed.values, parsed.kinds, own_notes)
        _accountants_negatives(reading, decimal)
        if len(column.cells) == len(stamps.cells):
            # Rows without a date have their own note.
            reading.values[np.isnan(stamps.seconds)] = np.nan
            reading.kinds[np.isnan(stamps.seconds)] = CellKind.BLANK
        _drop_missing(reading)
        _apply_remarks(reading, decimal)
        yield reading
