"""A report as one HTML file that needs no network."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from hydrocore import __version__
from hydrocore.report.content import Report
from hydrocore.views.drawing import scripts
from hydrocore.views.tables import as_text, present
from hydrocore.views.view import Chart, Heading, Table, is_half, rows_of
from hydrocore.workspace.display import Display

MOST_ROWS = 60
_ROWS_OF_A_LONG_TABLE = 12


@dataclass(frozen=True)
class Cells:
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    hidden: int
    failed: Sequence[bool] = ()


def cells(frame: pd.DataFrame, display: Display, most: int | None = None) -> Cells:
    shown = present(frame if most is None or len(frame) <= most else frame.iloc[:_ROWS_OF_A_LONG_TABLE], display)
    numeric = [kind.kind in "fi" for kind in shown.dtypes]
    return Cells(list(shown), numeric, as_text(shown).to_numpy().tolist(), len(frame) - len(shown))


def _figure_json(chart: Chart, subject: str) -> Markup:
    # Inside a script element, only "<" could end it.
    return Markup(scripts.labelled(chart, subject).to_json(validate=False).replace("<", "\\u003c"))


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hydrocore.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    kinds: dict[str, Any] = {"chart": Chart, "table": Table, "heading": Heading}
    environment.tests.update({name: lambda block, kind=kind: isinstance(block, kind) for name, kind in kinds.items()})
    environment.globals.update(
        version=__version__, figure_json=_figure_json, rows_of=rows_of, is_half=is_half, plot_config=scripts.CONFIG
    )
    return environment


def render_html(report: Report) -> bytes:
    def table_cells(table: Table, whole: bool) -> Cells:
        own = cells(table.shown, report.display.of(table.unit), None if whole else MOST_ROWS)
        return replace(own, failed=table.failed)

    page = templates().get_template("report.html")
    text = page.render(
        report=report,
        cells=table_cells,
        scripts=Markup(f"{get_plotlyjs()}\n{scripts.plot_script()}"),
    )
    return text.encode(errors="replace")
