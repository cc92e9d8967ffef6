"""The library's way to write reports, and to save and open projects."""

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.analyses.loads.compose import loads_of_all_months
from hydrocore.analyses.registry import has_loads
from hydrocore.declarations import parameter_list
from hydrocore.errors import InputError, require_choice
from hydrocore.io.sources import Source, load
from hydrocore.io.writing import write_whole
from hydrocore.loads.record import within
from hydrocore.loads.totals import Loads
from hydrocore.records.periods import parse_span
from hydrocore.records.result import published
from hydrocore.records.station import Station
from hydrocore.report import content
from hydrocore.report.html import render_html
from hydrocore.report.workbook import render_workbook
from hydrocore.views.view import Table
from hydrocore.watershed.watershed import Watershed
from hydrocore.workspace import project_file, recipe
from hydrocore.workspace.context import Context
from hydrocore.workspace.opening import as_project, origin_of, other_contexts, station_context, watershed_context
from hydrocore.workspace.reading import read_station
from hydrocore.workspace.settings import every_declaration

RENDERERS = {".html": render_html, ".htm": render_html, ".xlsx": render_workbook}
Writer = TypeVar("Writer", bound=Callable[..., Path])
Destination = str | os.PathLike[str]


def _listing_settings(function: Writer) -> Writer:
    function.__doc__ = (
        f"{inspect.getdoc(function)}\n\nOther Parameters\n----------------\n{parameter_list(every_declaration())}\n"
    )
    return function


def write_reports(context: Context, paths: list[Path]) -> content.Report:
    for path in paths:
        if path.suffix.lower() not in RENDERERS:
            raise InputError(f"{path} is no name for a report. End it in .html, or in .xlsx for a workbook.")
    if any(context.settings.shown_ends) and has_loads(context):
        within(context.station.flow, parse_span(*context.settings.shown_ends))
    has_page = any(RENDERERS[path.suffix.lower()] is render_html for path in paths)
    report = content.gather(context, draws_plots=has_page)
    if report.chapters and all(chapter.refusal for chapter in report.chapters):
        raise InputError(report.chapters[0].refusal)
    for path in paths:
        write_whole(path, RENDERERS[path.suffix.lower()](report))
    return report


@_listing_settings
def write_report(station: Station | Watershed, path: Destination, **settings: Any) -> Path:
    """Write a report that opens offline, or a workbook of its tables.

    Parameters
    ----------
    station
        From `read_station`. A watershed gives the report of its lowest station, with the chapters on all of them.
    path
        The file to write. It ends in .html, or in .xlsx for a workbook.
    **settings
        The choices of the pages, listed below. They overrule those of a project that the station came from.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> path = hc.write_report(hc.demo_station("flashy"), "river.html", analyses=["rating"])
    """
    if isinstance(station, Watershed):
        write_reports(watershed_context(station, **settings), [Path(path)])
    else:
        write_reports(station_context(station, **settings), [Path(path)])
    return Path(path)


@_listing_settings
def save_project(station: Station, path: Destination, **settings: Any) -> Path:
    """Save a station's files, how they were read, its edits and the settings, as one file.

    Parameters
    ----------
    station
        From `read_station`.
    path
        The file to write, usually ending in .hydrocore.
    **settings
        The choices of the pages, listed below. They overrule those of a project that the station came from.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> path = hc.save_project(hc.demo_station("flashy"), "river.hydrocore", constituent="ss")
    """
    context = station_context(station, **settings)
    if Path(path).suffix.lower() in (".csv", ".txt", ".xlsx", ".xls", ".dat"):
        raise InputError(f"{path} is named like a data file, which a project must not replace. End it in .hydrocore.")
    return write_whole(path, project_file.pack(as_project(context.with_constituent())))


@dataclass(frozen=True, eq=False)
class SavedProject:
    """A project that was saved by the dashboard, the command line or `save_project`.

    Attributes
    ----------
    station
        With its corrections and edits.
    settings
        By name.
    others
        The project's further stations, each a SavedProject.
    """

    station: Station
    settings: Mapping[str, Any]
    _context: Context = field(repr=False)
    others: tuple["SavedProject", ...] = ()

    def loads(self) -> Loads:
        """With the saved constituent, method and period."""
        loads = loads_of_all_months(self._context)
        return published(loads, loads.unit)

    def tables(self, analysis: str) -> dict[str, pd.DataFrame]:
        """The tables that an analysis shows with the saved settings.

        Parameters
        ----------
        analysis
            Such as ``"loads"``, ``"rating"`` or ``"trend"``.

        Returns
        -------
        dict
            DataFrames by title, in metric units.
        """
        require_choice("analysis", analysis, ANALYSES)
        chapter = content.chapter(analysis, self._context)
        if chapter.refusal:
            raise InputError(chapter.refusal)
        return {block.title: published(block.frame, block.unit) for block in chapter.blocks if isinstance(block, Table)}


def open_project(source: Source) -> SavedProject:
    """Open a saved project.

    Parameters
    ----------
    source
        Its path, or the open file.

    Returns
    -------
    SavedProject
        The station, the settings, and the results that they give.

    Examples
    --------
    >>> path = hc.save_project(hc.demo_station("flashy"), "river.hydrocore", method="beale")
    >>> hc.open_project(path).settings["method"]
    'beale'
    """
    upload = load(source)
    if not project_file.is_project(upload):
        raise InputError(f"{upload.name} is not a saved project. Read a station's own files with read_station.")
    station = read_station(upload)
    contexts = [context.with_constituent() for context in (station_context(station), *other_contexts(station))]
    first, *others = (SavedProject(context.station, context.settings.flat, context) for context in contexts)
    return replace(first, others=tuple(others))


def save_recipe(station: Station, path: str | os.PathLike[str]) -> Path:
    """Save the choices with which a station's files were read, to read others like them.

    Parameters
    ----------
    station
        From `read_station`, with a layout, columns, units, a date order, a decimal mark or an encoding.
    path
        The file to write, such as ``"agency.recipe.json"``.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> station = hc.read_station("data/farmland/flow.csv", day_first=True)
    >>> path = hc.save_recipe(station, "agency.recipe.json")
    """
    return write_whole(path, recipe.pack(origin_of(station)))
