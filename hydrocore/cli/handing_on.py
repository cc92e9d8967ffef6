"""The commands that write reports, projects and batches."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydrocore.analyses.metabolism.choices import MetabolismChoices
from hydrocore.analyses.oxygen.choices import ReachFacts
from hydrocore.analyses.rating.choices import RatingFit
from hydrocore.analyses.target.choices import Targets
from hydrocore.analyses.trend.choices import TrendFit, TrendYears
from hydrocore.cli.application import (
    Drawing,
    command,
    station_command,
)
from hydrocore.cli.flags import Csv, NoCovariates, Recipe, flag, with_method_of_option, without_covariates
from hydrocore.errors import InputError, require_choice

if TYPE_CHECKING:
    from hydrocore.workspace.context import Context


_SAVED: tuple[str | type, ...] = (
    "constituent",
    "method",
    "units",
    "year_start",
    "start",
    "end",
    "report_from",
    "report_to",
)
_SAVED += ("months", "covariates", RatingFit, "loadest_model", Targets)
_SAVED += (TrendYears, TrendFit)
_OF_OXYGEN = (ReachFacts, MetabolismChoices)


@contextlib.contextmanager
def _resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        print("Stopped. Run the same command again to go on from here.", file=sys.stderr)
        raise


@station_command(*_SAVED, *_OF_OXYGEN)
def show(
    context: "Context",
    given: dict[str, Any],
    analysis: Annotated[str, flag("--analysis", "-a", says="Any analysis that a report can hold.", shows="NAME")],
    csv: Csv = False,
) -> Drawing:
    """Print one chapter of a report. With --csv, print its first table."""
    from hydrocore.analyses.catalogue import ANALYSES
    from hydrocore.views.view import Table

    require_choice("analysis", analysis, ANALYSES)
    view = ANALYSES[analysis].compose(context.changed(**with_method_of_option(given)).with_constituent())
    wanted = ANALYSES[analysis].essentials
    essentials = [
        *view.main,
        *(block for tab in view.sections if tab.title in wanted and not tab.on_request for block in tab.reported()),
    ]
    return (view, *essentials) if any(isinstance(block, Table) for block in essentials) else (view,)


@station_command(*_SAVED, *_OF_OXYGEN, "analyses", "appendix", "all_constituents", worker="hydrocore.report.worker")
def report(
    context: "Context",
    given: dict[str, Any],
    output: Annotated[list[Path], flag("--output", "-o", says="An .html report or an .xlsx workbook. Repeatable.")],
    no_covariates: NoCovariates = False,
) -> None:
    """Write a report that opens offline, or a workbook of its tables."""
    from hydrocore.analyses.target.compose import left_aside
    from hydrocore.cli import terminal
    from hydrocore.report.files import write_reports
    from hydrocore.workspace.opening import station_context

    context = station_context(context.station, **with_method_of_option(given))
    written = write_reports(without_covariates(context, given) if no_covariates else context, output)
    terminal.warn(left_aside(context), "Note")
    terminal.warn_of_reading(context.station)
    terminal.warn(written.overview.all_cautions)
    terminal.say([written.overview.headline, *map(str, output)])


@station_command(*_SAVED, *_OF_OXYGEN)
def save(
    context: "Context",
    given: dict[str, Any],
    output: Annotated[Path, flag("--output", "-o", says="The project file, such as river.hydrocore.")],
) -> None:
    """Save the files, with how they are read, as one project that every command and the dashboard open."""
    from hydrocore.report.files import save_project

    print(save_project(context.station, output, **with_method_of_option(given)))


@station_command()
def recipe(
    context: "Context", output: Annotated[Path, flag("--output", "-o", says="The file, such as agency.recipe.json.")]
) -> None:
    """Save the choices that read these files, to read others like them with --recipe."""
    from hydrocore.report.files import save_recipe

    print(save_recipe(context.station, output))


@command(*_SAVED, "analyses", "all_constituents", reading=("units", "day_first", "accept"))
def batch(
    given: dict[str, Any],
    options: dict[str, Any],
    folder: Annotated[
        Path, typer.Argument(help="Holds a subfolder for each station, or files of many sites.", show_default=False)
    ],
    output: Annotated[Path, flag("--output", "-o", says="The folder for the results.")],
    workers: Annotated[int | None, flag(says="Processes on this machine; by default one a core.")] = None,
    scheduler: Annotated[str | None, flag(says="Run on this Dask scheduler instead.", shows="ADDRESS")] = None,
    recipe: Recipe = None,
) -> None:
    """Screen, estimate and report many stations, and rank them. A second run does only what has changed."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from hydrocore.batch import folders, summary
    from hydrocore.batch.run import run_batch
    from hydrocore.cli import terminal
    from hydrocore.io.options import ReadOptions
    from hydrocore.workspace import recipe as recipes

    reading = ReadOptions(**options)
    if recipe:
        reading = recipes.unpack(recipes.as_upload(recipe)).overruled_by(reading)
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(file=sys.stderr))
    with _resumable(), bar:
        task = bar.add_task("Stations", visible=False)
        done = run_batch(
            folder,
            output,
            reading,
            with_method_of_option(given),
            worker_count=workers,
            scheduler=scheduler,
            progress=lambda count, total: bar.update(task, completed=count, total=total, visible=True),
        )
    terminal.warn(done.cautions, "Problem")
    if (done.table["status"] == "failed").all():
        raise InputError("No station could be read. Mend the problems above, and run the batch again.")
    kept = f" {done.unchanged} unchanged since the last run." if done.unchanged else ""
    terminal.say([summary.headline(done.table) + kept, str(output / folders.INDEX)])
