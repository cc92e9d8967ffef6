"""Several columns of one quantity in one table: which is used, and which carry it on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrocore import phrases
from hydrocore.io.assembly.overlaps import FEWEST_SHARED_DAYS, GAUGE_TOLERANCE, typical_ratio
from hydrocore.io.tables.evidence import looks_like_total
from hydrocore.io.tables.headers import header_text
from hydrocore.io.tables.table import FileTable
from hydrocore.records.cautions import UNBOUNDED, Caution
from hydrocore.records.series import SAMPLED, Series, concatenate
from hydrocore.records.units import Variable
from hydrocore.vocabulary import mentions

_LEAST_SHARE = 0.25  # of the fullest rival's readings, below which a good name does not count


def _standing(series: Series, rivals: list[Series], table: FileTable) -> int:
    """By its name: the whole river before one outlet, and an adjusted series before a raw one."""
    column = next(column for column in table.columns if column.label == series.column)
    text = header_text(f"{column.label} {column.about}")
    is_full_enough = len(series) >= _LEAST_SHARE * max(map(len, rivals))
    # Sondes give conductance both as measured and at 25 °C, and only the second compares across seasons.
    is_compensated = series.variable is Variable.CONDUCTANCE and mentions(text, "compensated")
    return ((is_compensated or mentions(text, "preferred")) and is_full_enough) - mentions(text, "lesser")


def _carried_on(probes: list[Series], table: FileTable, notes: list[str]) -> list[Series]:
    """The best takes the days that it lacks from any other that agrees with it where both ran."""
    if len(probes) == 1:
        return probes
    source = table.source
    main, *others = sorted(probes, key=lambda one: (_standing(one, probes, table), len(one)), reverse=True)
    spares = []
    for other in others:
        new = ~np.isin(other.days, main.days)
        ratio, days = typical_ratio(main, other)
        names = f"{source}: {phrases.quoted(other.column)}", phrases.quoted(main.column)
        if new.any() and (ratio <= GAUGE_TOLERANCE or days < FEWEST_SHARED_DAYS):
            added = phrases.count(len(np.unique(other.days[new])), "day")
            notes.append(f"{names[0]} is another sensor of the same kind, and adds {added} to {names[1]}.")
            main = concatenate([main, other.take(new)])[0]
        else:
            differs = f", and differs from it by a factor of {ratio:.2g}" if ratio > GAUGE_TOLERANCE else ""
            notes.append(f'{names[0]} runs beside {names[1]}{differs}. To use it instead, set that one to "ignore".')
            spares.append(replace(other, spare=True))
    return [main, *spares]


def joined_probes(series: list[Series], table: FileTable, notes: list[str]) -> list[Series]:
    probe_of = {column.label: column.meaning.probe for column in table.columns}
    groups: dict[object, list[Series]] = {}
    for one in series:
        groups.setdefault((one.variable, probe_of[one.column]) if probe_of[one.column] else one.column, []).append(one)
    return [one for probes in groups.values() for one in _carried_on(probes, table, notes)]


def mark_spares(series: list[Series], table: FileTable, notes: list[str]) -> list[Series]:
    """Of several columns of one variable, the one that the user named is used, or else the best named and fullest."""
    stated = {column.label for column in table.columns if column.meaning.stated}
    waiting = {column.label for column in table.columns if column.meaning.waits}
    totals = {
        column.label
        for column in table.columns
        if column.meaning.kind is Variable.RAIN and looks_like_total(column.cells)
    }
    series = [replace(one, spare=True) if one.column in waiting else one for one in series]
    used: dict[Variable, set[str]] = {}
    for variable in dict.fromkeys(one.variable for one in series if not one.spare):
        if variable in (*SAMPLED, Variable.LOAD, Variable.OTHER):
            continue
        rivals = [one for one in series if one.variable is variable and not one.spare]
        best = max(
            rivals,
            key=lambda one: (
                one.column in stated,
                one.column not in totals,
                _standing(one, rivals, table),
                len(one) * (1 if one.assumed_unit else 2),
            ),
        )
        # A property has one name whatever its column, and a column in several units has several labels.
        pieces = {
            c.label
            for c in table.columns
            if c.series and c.series == next(o.series for o in table.columns if o.label == best.column)
        }
        used[variable] = pieces | {best.column}
        if others := sum(one.column not in used[variable] for one in rivals):
            notes.append(
                f"{table.source} has {others + 1} columns of {variable.words}, and {phrases.quoted(best.column)} is "
                'used. To use another, set this one to "ignore".'
            )
    return [one if one.column in used.get(one.variable, {one.column}) else replace(one, spare=True) for one in series]


def rival_questions(series: list[Series], table: FileTable) -> Iterator[Caution]:
    """Where two columns of flow or of oxygen disagree, and their names do not tell which is the river's."""
    stated = {column.label for column in table.columns if column.meaning.stated}
    for variable in (Variable.DISCHARGE, Variable.DISSOLVED_OXYGEN):
        rivals = [one for one in series if one.variable is variable and not one.assumed_unit]
        used = next((one for one in rivals if not one.spare), None)
        if used is None or used.column in stated:
            continue
        for other in (one for one in rivals if one.spare and one.spot == used.spot):
            ratio, days = typical_ratio(used, other)
            is_tied = _standing(other, rivals, table) == _standing(used, rivals, table)
            if is_tied and days >= FEWEST_SHARED_DAYS and ratio > GAUGE_TOLERANCE:
                text = (
                    f"Is {phrases.quoted(used.column)} the {variable.words} of the river? "
                    f"{phrases.quoted(other.column)} differs from it by a factor of {ratio:.2g}. To use that one, "
                    'set this one to "ignore".'
                )
                yield Caution(
                    "rival-columns", text, UNBOUNDED, about=used, answer={"columns": {used.column: variable.value}}
                )
                break
