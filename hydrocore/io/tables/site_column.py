"""The column that tells sites apart, found from the data: without it the dates repeat, and under it they do not."""

import re
from dataclasses import replace

import pandas as pd

from hydrocore.io.cells import dates
from hydrocore.io.cells.numbers import CellKind, parse_cell
from hydrocore.io.tables import headers
from hydrocore.io.tables.layout import examples
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role
from hydrocore.vocabulary import mentions

_STAMP_ROLES = (Role.DATE, Role.YEAR, Role.MONTH, Role.DAY, Role.DAY_OF_YEAR)
_CLOCK_ROLES = (Role.TIME, Role.HOUR, Role.MINUTE)
_FEWEST_REPEATS = 3


def _holds_labels(column: Column) -> bool:
    """Names, or ids of several digits. A column of 1 and 2 is more likely to count replicates, unless its name says."""
    seen = set(examples(column.cells, 200))
    if len(seen) < 2 or mentions(
        headers.header_text(column.label), "no_site", "remark", "unit", "sample_type", "parameter"
    ):
        return False
    if headers.is_about(column.label, "may_be_site") and all(cell.isdigit() for cell in seen):
        return True
    kinds = {parse_cell(cell)[1] for cell in seen if not re.fullmatch(r"\d{3,}", cell)}
    return (
        kinds <= {CellKind.UNREADABLE, CellKind.MISSING, CellKind.TRACE}
        and not any(map(dates.is_date, seen))
        and not any(":" in cell and dates.parse_clock(cell) for cell in seen)
    )


def _explains_repeats(table: FileTable, labels: Column) -> bool:
    measured = max(table.measurements, key=lambda column: len(column.cells)).cells.index[:200_000]

    def keys(roles: tuple[Role, ...]) -> pd.DataFrame:
        found = (column for role in roles if (column := table.first(role)))
        return pd.DataFrame({n: column.cells.loc[measured] for n, column in enumerate(found)})

    # Sites are visited in turn, so samples repeat the day and not the time. A logger repeats the day in any case.
    for stamps in (
        keys(_STAMP_ROLES).map(lambda text: text[:10]) if len(measured) < 20_000 else None,
        keys((*_STAMP_ROLES, *_CLOCK_ROLES)),
    ):
        if stamps is None:
            continue
        repeats = int(stamps.duplicated().sum())
        own = labels.cells.loc[measured]
        left = int(stamps.assign(site=own).duplicated().sum())
        if (
            repeats >= max(_FEWEST_REPEATS, 0.2 * len(stamps))
            and left <= 0.15 * repeats
            and own.nunique() <= len(own) / 2
        ):
            return True
    return False


def with_site_found(table: FileTable) -> FileTable:
    named = [column for column in table.columns if column.meaning.kind is Role.SITE]
    site = named[0] if named else None
    if table.is_dated and table.measurements and (site is None or len(named) > 1 or len(set(examples(site.cells))) < 2):
        # "River" may come before "Station", and be the same for all.
        free = [
            c for c in table.columns if c.meaning.kind is Role.IGNORE and len(c.cells) == len(table.columns[0].cells)
        ]
        varied = [column for column in named if len(set(examples(column.cells, 200))) > 1]
        tried = (*(varied if len(named) > 1 else ()), *filter(_holds_labels, free))
        site = next((column for column in tried if _explains_repeats(table, column)), site)
    if site is None or named[:1] == [site]:
        return table
    return replace(
        table,
        columns=tuple(
            replace(c, meaning=Meaning(Role.SITE) if c is site else IGNORED) if c is site or c in named else c
            for c in table.columns
        ),
    )
