"""The command for a region."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hydrocore.cli.application import command
from hydrocore.cli.flags import Csv, flag


@command(
    "region_constituent",
    "region_method",
    "region_attributes",
    "region_logarithms",
    "region_bend",
    "region_level",
    "k_predicts_n",
    "convert_cod",
    "region_units",
    "region_day_first",
)
def regional(
    given: dict[str, Any],
    files: Annotated[
        list[Path],
        typer.Argument(metavar="SAMPLES CATCHMENTS", help="Or one table of attributes with k and n, or a project."),
    ],
    predict: Annotated[Path | None, flag(says="Print k and n for this table of new catchments.", shows="FILE")] = None,
    csv: Csv = False,
) -> None:
    """Predict L–Q curves from catchment attributes, and test that on each station left out."""
    from hydrocore.analyses.region import chosen_fit
    from hydrocore.cli import terminal
    from hydrocore.io.reading import load_all
    from hydrocore.regional.fitting import as_catchments
    from hydrocore.views.region.regional_fit import equation_lines, predictions_table, validation_table, view
    from hydrocore.workspace.opening import region_context

    context = region_context(load_all(files)).changed(**given)
    context.region.constituent(context.settings.region_constituent)
    fit = chosen_fit(context)
    table = predictions_table(fit, as_catchments(predict)) if predict else validation_table(fit)
    terminal.draw(view(fit, context.display), context, csv, table, *equation_lines(fit))
    if csv and predict:
        terminal.warn([table.caption], "Note")
