"""Any table, wide or long: a guess at what each of its columns means."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.cells import dates
from hydrocore.io.cells.numbers import CellKind, parse_cell
from hydrocore.io.cells.remarks import marks_non_detects
from hydrocore.io.cells.unit_names import has_damaged_micro
from hydrocore.io.tables import evidence, headers, ranking, units_elsewhere
from hydrocore.io.tables.layout import HeadedRows, examples, holds_dates, holds_numbers
from hydrocore.io.tables.long_table import long_columns
from hydrocore.io.tables.other_rows import with_bases_named, without_other_rows
from hydrocore.io.tables.remark_columns import attach_remarks, flag_columns
from hydrocore.io.tables.site_column import with_site_found
from hydrocore.io.tables.stated import stated_meaning, with_unit
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role
from hydrocore.records.constituents import slug
from hydrocore.records.units import Variable
from hydrocore.vocabulary import mentions, plain


def _checked(meaning: Meaning, cells: list[str]) -> Meaning:
    """The header's meaning, unless the cells under it say otherwise."""
    kind = meaning.kind
    if kind in (Role.IGNORE, Role.DATE) and _holds_split_years(cells):
        return Meaning(Role.YEAR)
    if kind in (Role.TIME, Role.DAY) and holds_dates(cells, serials=True) and not _holds_clock(cells):
        return Meaning(Role.DATE)
    if kind is Role.DATE and cells and not holds_dates(cells, serials=True) and _holds_clock(cells):
        return Meaning(Role.TIME)
    if kind is Role.REMARK and holds_numbers(cells) and len(set(cells)) > 12:
        return IGNORED
    if kind is Role.ZONE and cells and not any(dates.parse_zone(cell) is not None for cell in cells):
        return IGNORED
    if kind is Role.VALIDITY and len(set(cells)) > 6:
        return IGNORED
    if kind is Role.IGNORE and marks_non_detects(cells):
        return Meaning(Role.REMARK)
    if (
        kind is Role.SITE
        and holds_numbers(cells)
        and any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells)
        and len(set(cells)) > 12
    ):
        return IGNORED
    return meaning


def _holds_split_years(cells: list[str]) -> bool:
    """Such as 2013-14 and 2014/15."""
    found = [re.fullmatch(r"((?:19|20)\d\d)[-/–](?:19|20)?(\d\d)", cell) for cell in cells]
    return len(set(cells)) > 2 and all(each and (int(each[1]) + 1) % 100 == int(each[2]) for each in found)


def _holds_clock(cells: list[str]) -> bool:
    return all(re.match(dates.NO_DAY + r"[ T]|\d\d?:|\d{1,4}$|0\d{5}$", cell) for cell in cells)


def _holds_unix_time(cells: list[str]) -> bool:
    """Seconds or milliseconds between 2001 and 2033, which rise from row to row."""
    is_timed = len(cells) > 2 and all(re.fullmatch(r"1[0-9]{9}(?:[0-9]{3})?", cell) for cell in cells)
    return is_timed and cells == sorted(set(cells))


def _is_end(label: str) -> bool:
    text = headers.header_text(label)
    return mentions(text, "end") and not mentions(text, "later_date")


def _is_later(label: str) -> bool:
    return mentions(headers.header_text(label), "end", "later_date")


def _unnamed_date_parts(meanings: dict[str, Meaning], seen: dict[str, list[str]]) -> None:
    """Without a header, three columns in a row that hold years, months and days are the date."""
    spans = {Role.YEAR: (1800, 2100), Role.MONTH: (1, 12), Role.DAY: (1, 31)}
    labels = [label for label in meanings if label.startswith("column ")]
    for three in zip(labels, labels[1:], labels[2:], strict=False):
        if all(
            seen[label] and all(cell.isascii() and cell.isdigit() and low <= int(cell) <= high for cell in seen[label])
            for label, (low, high) in zip(three, spans.values(), strict=True)
        ):
            meanings.update(zip(three, map(Meaning, spans), strict=True))
            return


def _explained_by_date(label: str, cells: list[str], has_zones: bool) -> tuple[float, ...]:
    """Of rival columns, the one that dates the most rows, tells them apart, and says the most about its clock."""
    readable = [cell for cell in cells if dates.is_date(cell, serials=True)]
    written = [cell for cell in readable if not cell.isdigit() or dates.is_date(cell) or len(cell) > 8] or readable
    is_timed = any(":" in cell or (len(cell) >= 10 and cell.isdigit()) for cell in readable)
    states_zone = _header_hints(label)[1] is not None
    return round(len(written) / max(len(cells), 1), 1), len(set(readable)) > 1, is_timed, states_zone != has_zones


def _settle_dates(meanings: dict[str, Meaning], seen: dict[str, list[str]]) -> None:
    """Keep one date column. Among equals it is the first."""
    named = [label for label, meaning in meanings.items() if meaning.kind is Role.DATE]
    usable = [label for label in named if holds_dates(seen[label], serials=True)]
    usable = [label for label in usable if not _is_later(label)] or usable
    split = {Role.YEAR} < {meaning.kind for meaning in meanings.values()} & {Role.YEAR, Role.DAY, Role.DAY_OF_YEAR}
    if not usable and not split:
        unnamed = [label for label, meaning in meanings.items() if meaning.kind is Role.IGNORE and not meaning.stated]
        usable = [label for label in unnamed if holds_dates(seen[label]) or _holds_unix_time(seen[label])] or named
        if not usable:
            _unnamed_date_parts(meanings, seen)
    ends = [
        label
        for label in meanings
        if _is_end(label) and label not in usable[:1] and holds_dates(seen[label], label in named)
    ]
    if usable:
        has_zones = any(meaning.kind is Role.ZONE for meaning in meanings.values())
        chosen = max(usable, key=lambda label: _explained_by_date(label, seen[label], has_zones))
        named.append(chosen)
        if _header_hints(chosen)[1] is not None:
            meanings.update({label: IGNORED for label, meaning in meanings.items() if meaning.kind is Role.ZONE})
    meanings.update({label: Meaning(Role.DATE) if usable and label == chosen else IGNORED for label in named})
    meanings.update(dict.fromkeys(ends[:1], Meaning(Role.END_DATE)))
    if usable and not any(meaning.kind in (Role.TIME, Role.HOUR) for meaning in meanings.values()):
        for label in list(meanings)[list(meanings).index(chosen) + 1 :][:1]:
            if (
                meanings[label].kind is Role.IGNORE
                and seen[label]
                and all(":" in cell and dates.parse_clock(cell) for cell in seen[label])
            ):
                meanings[label] = Meaning(Role.TIME)


def _from_titles(block: HeadedRows, meanings: dict[str, Meaning], seen: dict[str, list[str]]) -> None:
    """A column headed "Value" takes its meaning from the nearest title that names one."""
    numeric = [
        label for label, meaning in meanings.items() if meaning.kind is Role.IGNORE and holds_numbers(seen[label])
    ]
    values = [label for label in numeric if headers.is_value_header(label) or label.startswith("column ")]
    if sum(label.startswith("column ") and len(set(seen[label])) > 3 for label in values) > 1:
        return  # a title cannot tell which of them it speaks of
    if not values or any(isinstance(meaning.kind, Variable) for meaning in meanings.values()):
        return
    for title in reversed(block.titles[-30:]):
        meaning = headers.subject_of(title)
        if meaning.kind is Variable.RAIN and evidence.is_never_dry(evidence.sample_values(block.cells[values[0]])):
            return
        if isinstance(meaning.kind, Variable):
            stated = (headers.measurement(meaning.kind, text) for text in (values[0], title, *block.titles[-30:]))
            unit = next((found for found in stated if not found.assumed), meaning)
            meanings[values[0]] = replace(unit, name=meaning.name)
            return


def _name_with_medium(label: str) -> str | None:
    """Such as "tp_river". Projects have stored it, so it must stay with its column beside a plain "TP"."""
    name = slug(headers.without_unit(label))
    words = name.split("_")
    return name if {words[0], words[-1]} & {"water", "river", "stream"} else None


def _rank(label: str, meaning: Meaning) -> tuple[bool, bool, bool]:
    """Of two columns of one constituent, its name goes to the plainer, to mass before moles, and to its spelling."""
    has_medium = _name_with_medium(label) is not None
    return has_medium, "mol" in (meaning.unit or ""), meaning.name not in slug(label).split("_")


def _distinct_constituents(meanings: dict[str, Meaning]) -> None:
    taken: set[tuple[object, str]] = set()
    # Beside the French or Spanish name of the oxygen demand, COD is dissolved organic carbon.
    if any(re.match("dco|dqo", slug(label)) for label in meanings):
        meanings |= {
            label: replace(m, name="doc")
            for label, m in meanings.items()
            if m.name == "cod" and slug(label)[:3] == "cod"
        }
    for label, meaning in sorted(meanings.items(), key=lambda item: _rank(*item)):
        if meaning.kind in (Variable.CONCENTRATION, Variable.ORGANISMS, Variable.LOAD):
            if (meaning.kind, meaning.name) in taken:
                own = _name_with_medium(label)
                if own is None or (meaning.kind, own) in taken:
                    own = slug(label)
                meanings[label] = replace(meaning, name=own)
            taken.add((meaning.kind, meanings[label].name))


def _check_widths(block: HeadedRows, meanings: dict[str, Meaning], seen: dict[str, list[str]]) -> None:
    """Decimal commas in a comma-separated file push every later value into the wrong column."""
    last = block.labels[-1]
    headed = sum(not label.startswith("column ") for label in meanings) > 1
    if block.separator == "," and headed and last.startswith("column ") and holds_numbers(seen[last]):
        line = (block.cells[last] != "").idxmax()
        raise InputError(
            f"{block.source}, line {line} has more fields than the header has names. If numbers hold commas, "
            "put them in quotation marks or separate the fields with semicolons; otherwise name the last column."
        )


def _header_hints(label: str) -> tuple[bool | None, int | None]:
    """The order of day and month, and the offset from UTC, that a date's header states."""
    text = headers.header_text(label)
    order = re.search(r"(?<![a-z/.-])(dd?\W?mm?|tt\W?mm|mm?\W?dd?)\W?(yy|jj)", text)
    words = re.findall(r"(?:utc|gmt)\s*[+-]\s*[\d:]+|(?<![a-z])[a-z]{3,4}(?![a-z])", text)
    zones = {dates.parse_zone(re.sub(r"\s", "", word)) for word in words} - {None}
    return (order[1][0] != "m" if order else None), (zones.pop() if len(zones) == 1 else None)


def side_by_side(block: HeadedRows) -> list[HeadedRows]:
    """Tables that share a sheet, each beginning with dates of its own."""
    kinds = [headers.guess(label).kind for label in block.labels]
    dated = [n for n, kind in enumerate(kinds) if kind is Role.DATE and not _is_later(block.labels[n])]
    starts = [0]
    for earlier, later in itertools.pairwise(dated):
        both_measure = all(
            any(isinstance(kind, Variable) for kind in part) for part in (kinds[earlier:later], kinds[later:])
        )
        if both_measure and not block.cells.iloc[:, earlier].equals(block.cells.iloc[:, later]):
            starts.append(later)
    return [replace(block, cells=block.cells.iloc[:, a:b]) for a, b in itertools.pairwise([*starts, len(kinds)])]


def _wide_columns(
    block: HeadedRows, meanings: dict[str, Meaning], seen: dict[str, list[str]], unit_column: str | None
) -> list[Column]:
    unit_labels = units_elsewhere.unit_columns(block, seen, unit_column)
    split = {}
    for label, meaning in meanings.items():
        if meaning.stated or not (isinstance(meaning.kind, Variable) or meaning.kind is Role.IGNORE):
            continue
        if label in unit_labels.values():
            meanings[label] = IGNORED
        elif label in unit_labels:
            split[label] = units_elsewhere.by_unit(label, block.cells[label], block.cells[unit_labels[label]])
        elif in_cells := units_elsewhere.units_in_cells(block.cells[label], seen[label]):
            split[label] = units_elsewhere.by_unit(label, *in_cells)
        elif seen[label] and all(parse_cell(cell)[1] is CellKind.UNREADABLE for cell in seen[label]):
            meanings[label] = IGNORED
    meanings |= {label: pieces[0].meaning for label, pieces in split.items()}
    _from_titles(block, meanings, seen)
    _distinct_constituents(meanings)
    attach_remarks(meanings)
    columns = []
    for label, meaning in meanings.items():
        pieces = split.get(label) or [Column(label, block.cells[label], meaning)]
        columns += pieces if len(pieces) > 1 else [replace(pieces[0], meaning=meaning)]
    return columns


def _weighed(columns: list[Column], block: HeadedRows) -> list[Column]:
    """Each guess, with a unit from the titles if it lacks one, put to the test of its values."""
    kinds: set[object] = {column.meaning.kind for column in columns}
    alone = sum(isinstance(column.meaning.kind, Variable) for column in columns) == 1
    salinities = (evidence.sample_values(c.cells) for c in columns if c.meaning.kind is Variable.SALINITY)
    salinity = next((float(np.median(values)) for values in salinities if values.size and np.median(values) > 0), None)

    def weigh(column: Column) -> Column:
        if column.meaning.stated:
            return replace(column, meaning=replace(column.meaning, stated=False))
        meaning = units_elsewhere.from_titles(column.label, column.meaning, block.titles, alone)
        if plain(column.label) in block.choices.columns:
            return replace(column, meaning=meaning)
        if meaning.assumed and (unit := block.choices.units.get(str(meaning.kind))):
            meaning = with_unit(column.label, meaning, unit)
        if meaning.assumed:
            meaning = ranking.with_clear_unit(meaning, evidence.sample_values(column.cells), salinity)
        return replace(column, meaning=evidence.weighed(column.label, meaning, column.cells, kinds))

    return [weigh(column) for column in columns]


def interpret(
    block: HeadedRows,
    format_name: str = "table",
    known: Mapping[str, Meaning] | None = None,
    unit_column: str | None = None,
) -> FileTable:
    """Guess the meaning of each column, other than those `known` from the file's format or from the user."""
    chosen = {
        label: stated_meaning(label, choice)
        for label in block.labels
        if (choice := block.choices.columns.get(plain(label)))
    }
    roles = {label: meaning for label, meaning in chosen.items() if isinstance(meaning.kind, Role)}
    known = {label: replace(meaning, stated=True) for label, meaning in {**(known or {}), **roles}.items()}
    block, notes = without_other_rows(with_bases_named(block))
    seen = {label: examples(block.cells[label]) for label in block.labels}
    meanings = {label: known.get(label) or _checked(headers.guess(label), seen[label]) for label in block.labels}
    # A measurement may still find its unit in a column of units, in its cells or above the table.
    meanings |= {label: m for label, m in chosen.items() if not isinstance(meanings[label].kind, Variable) and m.unit}
    if not meanings:
        raise InputError(f"{block.source} holds no table of dates and numbers. Check that it is the right file.")
    _check_widths(block, meanings, seen)
    if {meaning.kind for meaning in known.values()} & {Role.DATE, Role.YEAR}:
        rivals = {Role.DATE, *({meaning.kind for meaning in known.values()} & {Role.YEAR, Role.MONTH, Role.DAY})}
        rivals |= {Role.MONTH, Role.DAY} if Role.DAY_OF_YEAR in {meaning.kind for meaning in known.values()} else set()
        meanings |= {label: IGNORED for label, m in meanings.items() if m.kind in rivals and label not in known}
    else:
        _settle_dates(meanings, seen)
    meanings |= flag_columns(meanings, seen)
    columns = long_columns(block, meanings, seen, unit_column)
    if columns is None:
        settled, said = evidence.in_company(meanings, block.cells)
        columns = _wide_columns(block, settled | known, seen, unit_column)
        notes += [f"{block.source}: {note}" for note in said]
    columns = _weighed(columns, block)
    notes += [
        f'{block.source}: the unit of {phrases.quoted(column.label)} has lost its "µ", and is read as '
        f"{column.meaning.unit}."
        for column in columns
        if has_damaged_micro(column.label) and (column.meaning.unit or "").startswith("µ")
    ]
    hints = [_header_hints(column.label) for column in columns if column.meaning.kind in (Role.DATE, Role.TIME)]
    table = FileTable(
        block.source,
        format_name,
        tuple(columns),
        tuple(notes),
        day_first=hints[0][0] if hints else None,
        utc_offset=next((offset for _, offset in hints if offset is not None), None),
        separator=block.separator,
        titles=block.titles,
        labels=tuple(block.labels),
    )
    return with_site_found(table)
