"""A report's tables as an Excel workbook: dates as dates, numbers as numbers, and text that is never a formula."""

import io
import math
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from hydrocore import __version__
from hydrocore.report.content import Report
from hydrocore.views.tables import present

_LONGEST_SHEET_NAME = 31
_FIRST_EXCEL_DAY = pd.Timestamp("1900-03-01")  # Excel's calendar is wrong before it


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).strip() or "Table"
    endings = ("", *(f" {number}" for number in range(2, len(taken) + 3)))
    names = ((textwrap.wrap(stem, _LONGEST_SHEET_NAME - len(ending))[0]) + ending for ending in endings)
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def _write_cell(sheet: Any, row: int, column: int, value: Any, date_format: Any) -> None:
    if isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value))
    elif isinstance(value, int | float | np.number):
        if math.isfinite(value):
            sheet.write_number(row, column, value)
    elif isinstance(value, pd.Timestamp) and value.tz_localize(None) >= _FIRST_EXCEL_DAY:
        sheet.write_datetime(row, column, value.tz_localize(None), date_format)
    elif not pd.isna(value) and value != "":
        sheet.write_string(row, column, str(value))


def _write_table(book: Any, name: str, frame: pd.DataFrame, formats: dict[str, Any], monthly: bool = False) -> None:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    for column, (heading, values) in enumerate(frame.items()):
        timed = values.dtype.kind == "M" and (values.dropna() != values.dropna().dt.normalize()).any()
        date_format = formats["month" if monthly else "time" if timed else "day"]
        longest = (
            values.iloc[:200].map(lambda cell: len(str(cell))).max() if values.dtype.kind == "O" and len(values) else 0
        )
        sheet.set_column(column, column, min(max(len(heading) + 2, longest + 2, 17 if timed else 12), 70))
        sheet.write_string(0, column, heading, formats["heading"])
        for row, value in enumerate(values.tolist(), start=1):
            _write_cell(sheet, row, column, value, date_format)


def render_workbook(report: Report) -> bytes:
    import xlsxwriter  # here, since most reports are pages

    # Excel keeps the second for itself.
    stream = io.BytesIO()
    taken = {"contents", "history"}
    tables = [(_sheet_name(table.title, taken), chapter, table) for chapter, table in report.tables()]
    contents = [
        ("", "Summary", report.overview.title, report.overview.headline),
        *([("", "Summary", "Synthetic demo data", "")] if report.site.synthetic else []),
        *(("", "Summary", "Caution", caution) for caution in report.overview.further_cautions),
        ("", "Summary", "Version", f"Hydrocore {__version__}"),
        *((name, chapter, table.title, table.caption) for name, chapter, table in tables),
    ]
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        dates = {"day": "yyyy-mm-dd", "time": "yyyy-mm-dd hh:mm", "month": "yyyy-mm"}
        formats = {name: book.add_format({"num_format": pattern}) for name, pattern in dates.items()}
        formats["heading"] = book.add_format({"bold": True, "bottom": 1})
        _write_table(book, "Contents", pd.DataFrame(contents, columns=["Sheet", "Analysis", "Title", "Note"]), formats)
        for name, _, table in tables:
            monthly = isinstance(table.frame.index, pd.PeriodIndex)
            frame = table.frame.to_timestamp() if monthly else table.frame
            _write_table(book, name, present(frame, report.display.of(table.unit), tonnes=False), formats, monthly)
    return stream.getvalue()
