"""USGS files: RDB (daily, instantaneous, samples, gaugings), and the tables that dataRetrieval and the web API save."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hydrocore import phrases
from hydrocore.io.formats import parts, us_parameters
from hydrocore.io.formats.plain_table import stated_facts
from hydrocore.io.sheets.sheet import Sheet
from hydrocore.io.tables.layout import HeadedRows, blocks_under
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role
from hydrocore.records.units import Variable

_SERIES = re.compile(r"(?:[\w.]+?_|USGS:\d+:)??(\d{5})(?:[_:](\d{5}|[A-Za-z]+))?")
_POSITION = re.compile(r"# position of (\S*): (\S+) (\S+)")
# As dataRetrieval's renameNWISColumns has them.
_RENAMED = re.compile(r"(?:\w+?_)??(Flow|Wtemp|Precip|SpecCond|DO|pH|Turb)(?:_Inst)?")
_CODES = {"Flow": "00060", "Wtemp": "00010", "Precip": "00045", "SpecCond": "00095", "DO": "00300", "pH": "00400"}
_CODES["Turb"] = "63680"
_DESCRIPTION = re.compile(r"#\s+(?:[Pp]|\d+\s+)??(\d{5})\s+(?:\d{5}\s+|-\s+)?([A-Za-z(\d].*)")
_LEGEND = re.compile(r"#\s+(\d+\s+\d{5}(?:\s+\d{5})?)\s+([A-Za-z(].*)")  # of one series, with its place at the site
_STATION = re.compile(r"#\s+USGS (\d{8,15}) +(.+)")
# The daily mean, sum and median, and instantaneous values. Extremes would misstate a day.
_USED_STATISTICS = {"", "00003", "00006", "00008", "00011", "00000", "mean", "sum", "median"}
_STAMPS = {
    Role.SITE: ("site_no", "monitoring_location_id"),
    Role.DATE: ("datetime", "datetimeUTC", "sample_dt", "measurement_dt", "date", "time"),
    Role.TIME: ("sample_tm",),
    Role.ZONE: ("tz_cd", "sample_start_time_datum_cd"),
}
_RIVER_WATER = ("", "WS", "9")


def _holds_values(label: str, block: HeadedRows) -> bool:
    return not label.endswith(("_cd", "_qualifiers")) and bool((block.cells[label] != "").any())


def _meaning(code: str, statistic: str, descriptions: dict[str, str], is_probe: bool) -> Meaning:
    meaning = us_parameters.described(code, descriptions.get(code, ""))
    if statistic not in _USED_STATISTICS:
        return IGNORED
    return replace(meaning, probe=f"{code} {statistic}") if is_probe and meaning.unit else meaning


def _coded_name(label: str, block: HeadedRows) -> str:
    """A column that has been renamed is known by the code on the column of its flags, which follows it."""
    following = next(iter(block.labels[block.labels.index(label) + 1 :]), "")
    coded = following.removesuffix("_cd")
    is_renamed = coded != following and coded not in block.labels and not label.endswith("_cd")
    return coded if is_renamed and _SERIES.fullmatch(coded) else label


def _wide(block: HeadedRows, descriptions: dict[str, str], legend: dict[str, str]) -> list[Column]:
    columns = []
    stamps = {label.casefold() for labels in _STAMPS.values() for label in labels}
    for label in block.labels:
        coded = _coded_name(label, block)
        sample = re.fullmatch(r"[Pp](\d{5})", label)
        series = _SERIES.fullmatch(coded)
        if label == "discharge_va":
            columns.append(Column(label, block.cells[label], parts.stated(Variable.DISCHARGE, "ft³/s")))
        elif (found := sample or series or _RENAMED.fullmatch(label)) and _holds_values(label, block):
            code = _CODES.get(found[1], found[1])
            statistic = (series[2] or "").casefold() if series else ""
            meaning = _meaning(code, statistic, descriptions, is_probe=not sample)
            remarks = block.get(f"r{code}", f"{coded}_cd", f"{label}_qualifiers")
            about = legend.get(coded, descriptions.get(code, ""))
            columns += [
                Column(label, block.cells[label], meaning, about=about),
                *parts.filled(parts.role(Role.REMARK, remarks, label)),
            ]
        elif label == "gage_height_va":
            columns.append(Column(label, block.cells[label], parts.stated(Variable.STAGE, "ft")))
        elif label.casefold() not in stamps and not re.fullmatch(r"r\d{5}", label) and _holds_values(label, block):
            columns.append(Column(label, block.cells[label], IGNORED))
    return columns


def _long(block: HeadedRows, descriptions: dict[str, str]) -> list[Column]:
    codes = block.get("parm_cd", "parameter_code").str.zfill(5)
    statistics = block.get("statistic_id")

    def meaning(row: int) -> Meaning:
        statistic = statistics.iloc[row] and statistics.iloc[row].zfill(5)
        return _meaning(codes.iloc[row], statistic, descriptions, bool(probes.iloc[row]))

    labels = (codes + " " + statistics).str.strip()
    probes = block.get("time_series_id", "timeseries_id")
    doubled = probes.groupby([block.get(*_STAMPS[Role.SITE]), labels]).transform("nunique") > 1
    labels = labels.mask(doubled, labels + " " + probes.str[:8])
    return parts.by_series(
        block.source,
        labels,
        meaning,
        block.get("result_va", "value"),
        (block.get("remark_cd", "qualifier") + " " + block.get("approval_status")).str.strip(),
    )


def _table(block: HeadedRows, comments: list[str]) -> FileTable:
    sites = block.get(*_STAMPS[Role.SITE])
    # Sites follow one another, each under its own comments, header and row of column widths.
    rows = (sites.str.fullmatch(r"(\w+-)?\d+") | (sites == "").all()) & ~block.cells.iloc[:, 0].str.startswith("#")
    other_media = rows & ~block.get("medium_cd").isin(_RIVER_WATER)
    block = HeadedRows(block.source, block.cells[rows & ~other_media])
    descriptions = {found[1]: found[2] for found in map(_DESCRIPTION.fullmatch, comments) if found}
    is_long = (block.get("parm_cd", "parameter_code") != "").any()
    columns = parts.filled(*(parts.role(role, block.get(*labels)) for role, labels in _STAMPS.items()))
    legend = {"_".join(found[1].split()): found[2] for found in map(_LEGEND.fullmatch, comments) if found}
    columns += _long(block, descriptions) if is_long else _wide(block, descriptions, legend)
    note = f"{block.source}: {phrases.count(other_media.sum(), 'row')} of blanks, replicates or other media left out."
    facts: dict[str, dict[str, object]] = {
        found[1]: {"name": found[2].strip()} for found in map(_STATION.fullmatch, comments) if found
    }
    for found in filter(None, map(_POSITION.fullmatch, comments)):
        facts.setdefault(found[1], {}).update(parts.site_facts(latitude=found[2], longitude=found[3]))
    facts[""] = stated_facts(tuple(comments))
    # The web API's times are in UTC, also after a program has dropped their zone.
    offset = 0 if "monitoring_location_id" in block.labels and "time" in block.labels else None
    notes = (note,) if other_media.any() else ()
    return FileTable(block.source, "USGS", tuple(columns), notes, facts, day_first=False, utc_offset=offset)


def _has_coded_header(cells: Sequence[str]) -> bool:
    """A "p" with five digits may also be the number of a rain gauge, so it must be a code that we know."""
    if any(re.fullmatch(r"X_(\w+_)?\d{5}_\d{5}|USGS:\d+:\d{5}:\d{5}", cell) for cell in cells):
        return True
    codes = [cell[1:] for cell in cells if re.fullmatch(r"[Pp]\d{5}", cell)]
    has_date = any(cell.casefold() in _STAMPS[Role.DATE] for cell in cells)
    known = sum(us_parameters.described(code, "").unit is not None for code in codes)
    return has_date and known > len(codes) / 2


def read(sheet: Sheet) -> list[FileTable] | None:
    signatures = (("agency_cd", "site_no"), ("site_no", "datetime"), ("monitoring_location_id", "parameter_code"))
    header = next((row for cells in signatures if (row := sheet.find_row(*cells)) is not None), None)
    if header is None and sheet.top and _has_coded_header(sheet.top[0]):
        header = 0
    if header is None:
        return None
    first: pd.Series = sheet.cells[0]
    later = sheet.cells[first.str.startswith("#")].to_numpy().tolist()
    comments = [*sheet.comments, *(", ".join(filter(None, row)) for row in later)]
    tables = [_table(block, comments) for block in blocks_under(sheet, header)]
    # A file that keeps none of the USGS's codes is read as any other table.
    is_coded = any(column.about for table in tables for column in table.columns)
    return [table for table in tables if table.measurements or is_coded]
