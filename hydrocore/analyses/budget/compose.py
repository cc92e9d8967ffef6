"""The budget of the open stations."""

from contextlib import suppress
from typing import Any

from hydrocore import workers
from hydrocore.analyses.budget.choices import KnownSources
from hydrocore.analyses.budget.views import budget
from hydrocore.analyses.loads.choices import LoadMethod, MeasurementErrors
from hydrocore.analyses.registry import Page, has_loads, register
from hydrocore.errors import InputError
from hydrocore.io.sources import Upload
from hydrocore.loads.estimate import estimate_loads
from hydrocore.views.view import View
from hydrocore.watershed.budget import Budget, begin_loads, keep_loads, load_budget
from hydrocore.workspace.context import Context

POINT_SOURCES = "point-sources.csv"
_MOST_REPORTED = 20  # stations. A report does not wait for the loads of more, unless it is asked to


def has_network(context: Context) -> bool:
    return context.is_demo_outlet or any(node.downstream for node in context.watershed.nodes)


def _is_reported(context: Context) -> bool:
    """Unasked, if several linked stations have the constituent that is chosen."""
    watershed = context.watershed
    return has_loads(context) and 1 < len(watershed.holding(context.constituent)) <= _MOST_REPORTED


def offer_loads(name: str, context: Context) -> None:
    """Hand the loads that a context has estimated to a later budget, which takes only those with default options."""
    for step in context.steps.values():
        if step.call.function is estimate_loads and step.subject is context.station and not step.call.options:
            keep_loads(name, step.result)


def begin_other_stations(context: Context) -> None:
    """Offer their loads to a command's workers. The dashboard's threads serve other users too, and get none."""
    if workers.running() is None:
        return
    watershed = context.watershed
    with suppress(InputError):  # the budget itself says so
        key = watershed.constituent(context.settings.constituent)
        others = [(name, each) for name, each in watershed.holding(key).items() if each is not context.station]
        begin_loads(dict(others[:_MOST_REPORTED]), key, context.settings.of(LoadMethod).method)


def chosen_budget(context: Context) -> Budget:
    settings = context.settings
    watershed = context.watershed
    if len(watershed.stations) < 2:
        raise InputError("A budget needs two stations or more. Drop their files on the Station page.")
    options: dict[str, Any] = settings.thinned_period | settings.season
    if sources := settings.of(KnownSources).table:
        options["point_sources"] = Upload(POINT_SOURCES, sources.encode())
    options |= settings.arguments(MeasurementErrors)
    options.pop("laboratory_error_pct", None)  # one laboratory's error moves all stations alike
    key = watershed.constituent(settings.constituent)
    offer_loads(context.station.site.name, context)
    return context.run_on(watershed, load_budget, key, settings.of(LoadMethod).method, **options)


@register(
    "budget",
    "Budget",
    35,
    has_network,
    by_default=_is_reported,
    essentials=(budget.REACHES, budget.WHAT_IF),
    page=Page(10, "Watershed", "Budget", "pages/Budget.py", "account_tree"),
)
def compose(context: Context) -> View:
    return budget.view(chosen_budget(context), context.display)
