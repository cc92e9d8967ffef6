"""The commands that print a table about one station."""

from typing import TYPE_CHECKING, Annotated

from hydrocore.cli.application import Constituent, Csv, End, Start, YearStart, flag, station_command
from hydrocore.errors import require_choice

if TYPE_CHECKING:
    from hydrocore.views.context import Context

Evapotranspiration = Annotated[
    str | None, flag(says="For yoshida: a yearly total in mm, or twelve values in mm/d with commas between.")
]
Correction = Annotated[str | None, flag(says="The L–Q curve's: none, ferguson (the default), duan or mvue.")]


@station_command
def inspect(context: "Context", csv: Csv = False) -> None:
    """List the series that the files hold."""
    from hydrocore.cli import terminal
    from hydrocore.views.station import inventory_table

    station = context.station
    terminal.warn(station.notes, "Note")
    terminal.warn(station.doubts())
    terminal.show(inventory_table(station), context.display, csv, raw=station.inventory())


@station_command
def screen(
    context: "Context",
    constituent: Annotated[str | None, flag("--constituent", "-c", says="One constituent; by default all.")] = None,
    show: Annotated[
        str | None, flag(says="One table: findings (the default for --csv), readiness or lognormal.")
    ] = None,
    year_start: YearStart = None,
    csv: Csv = False,
) -> None:
    """Find what is wrong with a record, and which analyses it can bear."""
    from hydrocore.cli import terminal
    from hydrocore.views import screening as view
    from hydrocore.views.view import Table

    require_choice("table", show or "findings", ("findings", "readiness", "lognormal"))
    context = context.changed(constituent=constituent, year_start=year_start)
    screening, display = view.chosen_screening(context), context.display
    terminal.warn_of(context.station, screening.cautions)
    if show == "lognormal":
        terminal.show(Table("", screening.lognormal), display, csv)
    if show == "readiness" or not (show or csv):
        terminal.show(view.readiness_table(screening), display, csv, view.headline(screening))
    if show in (None, "findings"):
        terminal.show(
            view.findings_table(screening, context), display, csv, "" if show else "Findings:", screening.findings
        )


@station_command
def rating(
    context: "Context", constituent: Constituent = None, start: Start = None, end: End = None, csv: Csv = False
) -> None:
    """Fit the L–Q curve, and total it with and without each bias correction."""
    from hydrocore.cli import terminal
    from hydrocore.views import rating_curve

    context = context.changed(constituent=constituent, start=start, end=end)
    curve, view = rating_curve.chosen_curve(context), rating_curve.compose(context)
    terminal.warn_of(context.station, view.cautions)
    headline = f"{view.headline} {rating_curve.equation(curve)}"
    terminal.show(rating_curve.corrections_table(curve), context.display, csv, headline, curve.corrections)


@station_command
def fill(
    context: "Context",
    method: Annotated[str | None, flag(says="tank (the default) or yoshida.")] = None,
    evapotranspiration: Evapotranspiration = None,
    year_start: YearStart = None,
    csv: Csv = False,
) -> None:
    """Fill the gaps in daily flow."""
    from hydrocore.cli import terminal
    from hydrocore.views import filling
    from hydrocore.views.view import Table

    context = context.changed(filler=method, evapotranspiration=evapotranspiration, year_start=year_start)
    filled = filling.chosen_flow(context, context.settings.filler)
    terminal.warn_of(context.station, filled.cautions)
    terminal.show(Table("", filled.daily), context.display, csv, filling.headline(filled))


@station_command
def loads(
    context: "Context",
    constituent: Constituent = None,
    method: Annotated[str | None, flag(says="The estimator: rating.")] = None,
    by: Annotated[str | None, flag(says="day, month, year, water-year (the default) or record.")] = None,
    correction: Correction = None,
    evapotranspiration: Evapotranspiration = None,
    year_start: YearStart = None,
    start: Start = None,
    end: End = None,
    csv: Csv = False,
) -> None:
    """Estimate loads by period, with 90% intervals."""
    from hydrocore.cli import terminal
    from hydrocore.views import loads as view

    context = context.changed(
        constituent=constituent,
        method=method,
        totals_by=by,
        correction=correction,
        evapotranspiration=evapotranspiration,
        year_start=year_start,
        start=start,
        end=end,
    )
    result = view.chosen_loads(context)
    table = view.totals_table(result, context.settings.totals_by, context.display)
    terminal.warn_of(context.station, result.cautions)
    terminal.show(table, context.display, csv, view.summary(result, context.display)[0])
