"""Where in a sheet the table stands: its titles, header, unit rows and body."""

import itertools
import re

from hydrocore.errors import InputError
from hydrocore.io.cells import dates
from hydrocore.io.cells.numbers import is_numeric
from hydrocore.io.cells.unit_names import is_unit
from hydrocore.io.sheets.delimited import split_line
from hydrocore.io.sheets.sheet import Sheet
from hydrocore.io.tables import headers
from hydrocore.io.tables.layout import HeadedRows, block_of, blocks_under, titles_above
from hydrocore.io.tables.table import Role
from hydrocore.records.units import Variable
from hydrocore.vocabulary import mentions

_HEADER_ROWS = 6
_LONGEST_PREAMBLE_TABLE = 25


def _has_words(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d_]", cell) and not is_numeric(cell) for cell in cells)


def _is_data(row: list[str]) -> bool:
    cells = [cell for cell in row[:80] if cell]
    numbers = sum(map(is_numeric, cells))
    if cells and (cells[0][-1] in ":：" or (cells[0].isalpha() and headers.guess(cells[0]).kind is Role.DATE)):
        return False
    if any(dates.is_date(cell) for cell in cells):
        return numbers > any(dates.is_date(cell) and is_numeric(cell) for cell in cells)
    return (numbers >= 2 and numbers >= len(cells) / 2) or (numbers > 0 and len(cells) > 1 and not _has_words(cells))


def _is_counting(cells: list[str]) -> bool:
    """Whether a row heads its columns with the days, hours or months, as numbers."""
    figures = [int(cell) for cell in cells if cell.isascii() and cell.isdigit()]
    return (
        len(figures) in (12, 24, 31)
        and figures == list(range(figures[0], figures[0] + len(figures)))
        and figures[0] < 2
        and not cells[0].isdigit()
    )


def _header_score(row: list[str]) -> float:
    cells = [cell for cell in row[:80] if cell]
    if _is_counting(cells):
        return len(cells)
    # Gauges are known by their numbers.
    if (
        len(cells) > 1
        and all(re.fullmatch(r"\d{5,15}", cell) for cell in cells[1:])
        and headers.guess(cells[0]).kind is Role.DATE
    ):
        return len(cells) + 2
    # "Unit: m³/s" is a fact about the table, and no header.
    is_fact = len(cells) in (2, 3) and cells[0][-1] in ":：" and cells[1][-1] not in ":："
    if (
        is_fact
        or not _has_words(cells)
        or any(dates.is_date(cell) for cell in cells)
        or sum(map(is_numeric, cells)) > len(cells) / 2
    ):
        return 0
    kinds = [headers.guess(cell).kind for cell in set(cells) if not is_unit(cell)]
    dated = any(kind in (Role.DATE, Role.TIME, Role.YEAR) for kind in kinds)
    # One name heads a table only if the dates beside it have none.
    heads = len(cells) > 1 or (not row[0] and isinstance(kinds[0] if kinds else None, Variable))
    return (len(kinds) + sum(kind is not Role.IGNORE for kind in kinds) + 2 * dated) * heads


def _preamble_end(top: list[list[str]]) -> int:
    """The row after the last small table of facts, such as a gauge's datums, that comes before the long one."""
    filled = [n for n, row in enumerate(top[:400]) if any(row)]
    if all(any(map(dates.is_date, top[n][:4])) for n in filled[2 : _LONGEST_PREAMBLE_TABLE + 5]):
        return 0
    dated = [any(map(dates.is_date, top[n][:4])) for n in filled]
    runs = [
        [n for n, _ in run]
        for is_dated, run in itertools.groupby(zip(filled, dated, strict=True), lambda p: p[1])
        if is_dated
    ]
    longest = max(map(len, runs), default=0)
    end = 0
    for run in runs:
        above = top[max(run[0] - 1, 0)]
        measured = (
            sum(map(bool, above)) > 1
            and _header_score(above)
            and any(isinstance(headers.guess(cell).kind, Variable) for cell in above)
        )
        if len(run) > min(longest / 4, _LONGEST_PREAMBLE_TABLE) or measured or run[0] == 0:
            break
        end = run[-1] + 1
    return end


def _first_data_row(top: list[list[str]], after_row: int) -> int | None:
    """A line of export details can look like data, but a header still follows it."""
    filled = [n for n, row in enumerate(top) if any(row) and n >= after_row]
    for at, position in enumerate(filled):
        if _is_data(top[position]) and not _is_counting([cell for cell in top[position] if cell]):
            before = max((_header_score(top[n]) for n in filled[max(at - _HEADER_ROWS, 0) : at]), default=0)
            after = max((_header_score(top[n]) for n in filled[at + 1 : at + 16] if not _is_data(top[n])), default=0)
            if after < 5 or after <= before:
                return position
    return None


def _with_unit(label: str, unit: str) -> str:
    bracketed = unit if unit[-1] in ")]" else f"({unit})"
    return f"{label} {bracketed}".strip()


def _under_group(group: str, own: str) -> str:
    """A name that says enough stays, and takes only a unit from the heading above it."""
    alone = headers.guess(own)
    if not own or own == group or (headers.is_value_header(own) and not headers.guess(group).assumed):
        return group or own
    if is_unit(own):
        return _with_unit(group, own)
    joined = headers.guess(f"{group} {own}")
    if isinstance(alone.kind, Variable) and not (alone.kind is Variable.WATER_TEMPERATURE and mentions(group, "air")):
        unit = headers.measurement(alone.kind, group).unit_in_file
        return f"{own} ({unit})" if alone.assumed and unit else own
    return (
        own
        if alone.kind not in (Role.IGNORE, Role.REMARK, Role.LIMIT) and joined.kind is not alone.kind
        else f"{group} {own}"
    )


def _spread(row: list[str], under: list[str]) -> list[str]:
    """A heading reaches over the blank cells to its right, as far as the row under it has names."""
    spread = list(row)
    for n in range(1, len(row)):
        if not row[n] and under[n] and under[n - 1]:
            spread[n] = spread[n - 1]
    return spread


def header_labels(top: list[list[str]], header: int, start: int) -> list[str]:
    """The header's cells, completed by the rows of units and names around it."""
    labels = list(top[header])
    for row in top[header + 1 : start]:
        groups = _spread(labels, row)
        for n, cell in enumerate(row):
            shared = bool(groups[n]) and groups.count(groups[n]) > 1
            if cell and (is_unit(cell) or re.search(r"(?i)yy|hh:|utc|gmt|^as ", cell)):
                labels[n] = _with_unit(groups[n], cell)
            elif cell and shared:
                labels[n] = _under_group(groups[n], cell)
            elif cell and cell != labels[n] and (not labels[n] or headers.guess(cell).kind is Role.REMARK):
                labels[n] = f"{labels[n]} {cell}".strip()
    above = next((row for row in reversed(top[max(header - 2, 0) : header]) if any(row)), [])
    heads_columns = sum(map(bool, above)) > 1 and bool(_header_score(above) or any(map(is_unit, filter(None, above))))
    for n, (cell, group) in enumerate(zip(above, _spread(above, labels), strict=False)):
        own = headers.guess(labels[n])
        vague = headers.is_value_header(labels[n]) or is_unit(labels[n]) or own.kind is Role.REMARK
        if cell and (not labels[n] or is_unit(cell)):
            labels[n] = f"{labels[n]} {cell}".strip()
        elif heads_columns and group and vague:
            labels[n] = (
                f"{group} {'' if headers.is_value_header(labels[n]) and '(' not in labels[n] else labels[n]}".strip()
            )
        elif (
            heads_columns
            and group
            and n
            and (own.assumed or own.kind is Role.IGNORE)
            and headers.guess(_under_group(group, labels[n])).unit
        ):
            labels[n] = _under_group(group, labels[n])
    return labels


def find_blocks(sheet: Sheet) -> list[HeadedRows]:
    top = sheet.top
    preamble = _preamble_end(top)
    first = _first_data_row(top, preamble)
    filled = [n for n, row in enumerate(top[:first]) if any(row) and n >= preamble]
    # Dated rows without a value may come before the first full one.
    above = [n for n in filled if not any(dates.is_date(cell) for cell in top[n][:80])]
    candidates = above[-_HEADER_ROWS:] if first is not None else above[:20]
    header = max(candidates, key=lambda n: (_header_score(top[n]), n), default=None)
    # Without dated rows, a last row that holds a number is data, and no header.
    undated = first is None and bool(filled) and header == filled[-1] != filled[0] and any(map(is_numeric, top[header]))
    if header is not None and _header_score(top[header]) and not undated:
        start = header + 1
        while start < (first or len(top)) and is_heading(top[start]):
            start += 1
        if start >= len(sheet.cells) or not (sheet.cells.iloc[start : start + 5000] != "").any(axis=None):
            raise InputError(f"{sheet.name} has a header and no rows under it. Export it again with its data.")
        return blocks_under(sheet, header, header_labels(top, header, start), start)
    if first is None:
        raise InputError(f"{sheet.name} holds no table of dates and numbers. Check that it is the right file.")
    commented = [split_line(line.lstrip("# "), sheet.separator or ",") for line in sheet.comments]
    labels = max(reversed(commented), key=_header_score, default=[])
    return [
        block_of(sheet, labels if _header_score(labels) > 3 else [], slice(first, None), titles_above(sheet, first))
    ]


def is_heading(row: list[str]) -> bool:
    return not any(dates.is_date(cell) or (is_numeric(cell) and not is_unit(cell)) for cell in row[:80] if cell)
