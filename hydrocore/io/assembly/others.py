"""Columns of numbers that we do not recognise. Each becomes a series of its own name and unit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrocore.errors import InputError
from hydrocore.io.assembly.stamps import read_stamps
from hydrocore.io.tables import evidence, headers
from hydrocore.io.tables.layout import examples, holds_dates, holds_numbers
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role
from hydrocore.records.columns import ReadColumn
from hydrocore.records.constituents import KNOWN, element_basis, grams_in, slug
from hydrocore.records.units import UNITS, Variable

_OF_THE_STAMP = (Role.DATE, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY, Role.DAY_OF_YEAR, Role.HOUR, Role.MINUTE)
_LONGEST_COUNTER_NAME = len("record")


def _lacks_mass(meaning: Meaning) -> bool:
    if meaning.kind is not Variable.CONCENTRATION or (amount := UNITS[meaning.kind][meaning.unit or ""].times) is None:
        return False
    return grams_in(meaning.name, amount) is None


def without_unweighable(table: FileTable) -> FileTable:
    """Moles of a substance that we do not know cannot be made into a mass."""
    return table.with_meanings({column.label: IGNORED for column in table.columns if _lacks_mass(column.meaning)})


def _is_row_number(column: Column) -> bool:
    values = evidence.sample_values(column.cells.iloc[:1000])
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_series(column: Column) -> bool:
    meaning = column.meaning
    if meaning.kind is not Role.IGNORE or meaning.stated or meaning.is_copy:
        return False
    seen = examples(column.cells, 12)
    named = headers.guess(column.label).kind
    is_site_number = named is Role.SITE and all(cell.isdigit() for cell in seen)
    if not holds_numbers(seen) or holds_dates(seen) or named in _OF_THE_STAMP or is_site_number:
        return False
    is_short_name = len(column.label) <= _LONGEST_COUNTER_NAME or column.label.startswith("column ")
    return column.label != "#" and not (is_short_name and not column.meaning.why and _is_row_number(column))


def _own_meaning(column: Column, taken: set[str]) -> Meaning:
    """Its name must not be that of a thing that we know, since it was not read as that thing."""
    meaning = headers.measurement(Variable.OTHER, column.about or column.label)
    names = (meaning.name, slug(column.label), f"{slug(column.label)}_other")
    free = (name for name in names if name and name not in taken and element_basis(name)[0] not in KNOWN)
    return replace(meaning, name=next(free, f"{meaning.name}_{len(taken)}"), why=column.meaning.why)


def _has_readable_dates(table: FileTable, day_first: bool | None) -> bool:
    try:
        return bool(np.isfinite(read_stamps(table, day_first).seconds).mean() > 0.5)
    except InputError:
        return False


def with_others(tables: Sequence[FileTable], day_first: bool | None) -> list[FileTable]:
    """A sheet of notes with an odd date must not stop the reading of the sheets beside it."""
    read_files = {table.file for table in tables if table.measurements and table.is_dated}
    changed = []
    for table in tables:
        is_aside = not table.measurements and table.file in read_files
        if not table.is_dated or (is_aside and not _has_readable_dates(table, day_first)):
            changed.append(table)
            continue
        taken = {*Variable, *(column.meaning.name for column in table.measurements)}
        meanings = {}
        for column in filter(_is_series, table.columns):
            meanings[column.label] = _own_meaning(column, taken)
            taken.add(meanings[column.label].name)
        changed.append(table.with_meanings(meanings))
    return changed


def read_columns(tables: Sequence[FileTable]) -> tuple[ReadColumn, ...]:
    return tuple(
        ReadColumn(
            table.source,
            column.label,
            column.meaning.kind,
            column.meaning.name,
            (column.meaning.unit_in_file if column.meaning.kind is Variable.OTHER else column.meaning.unit) or "",
            column.meaning.assumed,
            column.meaning.why,
        )
        for table in tables
        for column in table.columns
    )
