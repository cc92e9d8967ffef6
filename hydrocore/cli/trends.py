"""The commands of the page Trends and targets."""

from typing import TYPE_CHECKING, Annotated

from hydrocore.cli.application import Drawing, station_command
from hydrocore.cli.flags import Csv, flag
from hydrocore.errors import InputError, require_choice
from hydrocore.workspace.settings import WRTDS_SETTINGS, Settings

if TYPE_CHECKING:
    from hydrocore.workspace.context import Context

PERIOD = ("months", "year_start", "start", "end", "report_from", "report_to")
TARGETS = ("target_kg", "target_mgl", "standard_mgl", "standard_form", "target_months")
_TABLES = ("years", "change", "parts", "months", "kendall", "flow")
_OF_WRTDS_ALONE = ("trend_group", "flow_window", "wall", *WRTDS_SETTINGS)


@station_command("constituent", "trend_from", "trend_to", *_OF_WRTDS_ALONE, *PERIOD)
def trend(
    context: "Context",
    show: Annotated[
        str, flag(says="The table: years (the default), change, parts, months, kendall or flow.")
    ] = "years",
    csv: Csv = False,
) -> Drawing:
    """Give flow-normalised concentration and load by year, their change, and other tests of trend."""
    from hydrocore.analyses.trend import chosen_trend, compose, compose_flow, compose_kendall
    from hydrocore.views.trends.trend import annual_table, changes_table, sentence, split_sentence
    from hydrocore.views.view import Table

    require_choice("table", show, _TABLES)
    if show in ("flow", "kendall"):
        if any(getattr(context.settings, name) != getattr(Settings, name) for name in _OF_WRTDS_ALONE):
            raise InputError(
                f"--show {show} is a test of ranks, which takes no wall, no group of years and none of the windows of "
                "WRTDS. Leave those options out."
            )
        return (compose_flow(context) if show == "flow" else compose_kendall(context),)
    found = chosen_trend(context)
    tables = {
        "years": lambda: annual_table(found),
        "change": lambda: changes_table(found),
        "parts": lambda: Table("", found.split),
        "months": lambda: Table("", found.monthly),
    }
    return compose(context), sentence(found), *([split_sentence(found)] if found.flow_window else []), tables[show]()


@station_command("constituent", "method", *TARGETS, *PERIOD)
def target(context: "Context", csv: Csv = False) -> Drawing:
    """Tell how likely each year is to have met a target, and what cut it needs. With --csv, print the first target."""
    from hydrocore.analyses.target import checks, compose, left_aside
    from hydrocore.cli import terminal
    from hydrocore.views.view import Table

    named = {name for setting in TARGETS[:3] for name in getattr(context.settings, setting)}
    if context.settings.constituent is None and len(named) == 1:
        context = context.changed(constituent=named.pop())
    view = compose(context)
    terminal.warn(left_aside(context), "Note")
    return view, *([Table("", checks(context)[0].annual)] if csv else view.tab("Target"))
