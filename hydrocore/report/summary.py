"""A station on one screen, for a stakeholder."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from hydrocore import phrases
from hydrocore.analyses.budget import compose as budget
from hydrocore.analyses.catalogue import chosen_analyses
from hydrocore.analyses.loads.choices import LoadsLook
from hydrocore.analyses.loads.compose import chosen_loads
from hydrocore.analyses.loads.views import daily_loads
from hydrocore.analyses.metabolism import compose as metabolism
from hydrocore.analyses.metabolism.views.metabolism import low_oxygen_sentence
from hydrocore.analyses.overview.compose import listed_constituents, overview_rows
from hydrocore.analyses.overview.views import side_by_side
from hydrocore.analyses.oxygen import compose as oxygen
from hydrocore.analyses.registry import has_loads, has_oxygen
from hydrocore.analyses.screening import compose as screening
from hydrocore.analyses.state import compose as state
from hydrocore.analyses.target import compose as target
from hydrocore.analyses.trend import compose as trend
from hydrocore.errors import InputError
from hydrocore.loads.estimators import TITLES
from hydrocore.loads.totals import Loads
from hydrocore.records.cautions import Caution
from hydrocore.records.seasons import Season
from hydrocore.records.series import Series
from hydrocore.views.view import Block, Chart, View
from hydrocore.workspace.context import Context
from hydrocore.workspace.display import Display

MOST_CONSTITUENTS = 10  # that fit on the first page
_OF_SHARED_DAYS = "This budget counts only the days that its stations share."


def _span(series: Sequence[Series]) -> str:
    first = min(each.times[0] for each in series)
    last = max(each.times[-1] for each in series)
    return f"from {phrases.day(first)} to {phrases.day(last)}"


def is_of_many_sites(context: Context) -> bool:
    """Where the shown station has no loads and no oxygen to lead with, it is only one of the sites."""
    has_own_answer = has_loads(context) or has_oxygen(context)
    return not has_own_answer and "state" in chosen_analyses(context) and len(context.watershed.stations) > 1


def place(context: Context) -> str:
    if is_of_many_sites(context):
        every = [each for station in context.watershed.stations.values() for each in station.series]
        return f"Records {_span(every)}. The chapters on one site are of {context.station.site.name}."
    site = context.station.site
    facts = [
        *([f"catchment {context.display.measure('km2').text(site.area_km2)}"] if site.area_km2 else []),
        *([f"at {site.latitude:g}°, {site.longitude:g}°"] if None not in (site.latitude, site.longitude) else []),
        f"records {_span(context.station.series)}",
        *([f"loads {phrases.period(period)}"] if (period := context.settings.thinned_period) else []),
    ]
    return phrases.capitalised(", ".join(facts))


def _other_constituents(context: Context) -> list[Block]:
    if len(keys := listed_constituents(context)) < 2:
        return []
    rows = overview_rows({context.station.site.name: context}, most=MOST_CONSTITUENTS)
    table = side_by_side.table(rows, context.display, "All constituents in brief")
    brief = side_by_side.worded(rows, context.display).drop(columns=["b", "data"])
    brief["samples"] = [f"{row.samples:,}{' (take care)' if row.needs_care else ''}" for row in rows]
    note = "Brackets hold 90% intervals. The trend is the change in load, with wet and dry years evened out."
    if season := Season.of(context.settings.months):
        note += f" This table is of {season.words}."
    if any(row.needs_care for row in rows):
        note += " The workbook says why a row needs care."
    if len(keys) > len(rows):
        note += f" The analysis Overview has the other {len(keys) - len(rows)}."
    return [replace(table, caption=note, worded=brief)]


def _annual_chart(loads: Loads, display: Display) -> Chart:
    by = "year" if display.look(LoadsLook).totals_by == "year" else "water-year"
    blocks = daily_loads.totals_blocks(loads, display.changed(totals_by=by, totals_quantity="load_kg"))
    return next(block for block in blocks if isinstance(block, Chart))


def _of_loads(context: Context) -> View:
    loads = chosen_loads(context)
    lead = daily_loads.view(loads, context.display)
    figures = [figure for figure in lead.figures[:3] if figure.value != "–"]
    chart = _annual_chart(loads, context.constituent_display)
    beneath = _other_constituents(context)
    sentences = []
    cautions = list(lead.cautions)
    trend_in_load = []
    try:
        change = trend.compose(context)
    except InputError as refusal:
        sentences.append(f"No trend can be given. {refusal}")
    else:
        sentences.append(change.headline)
        trend_in_load = [figure for figure in change.figures if figure.label.startswith("Trend in load")]
        said = {caution.code for caution in cautions}  # the trend's would differ only in the days that they count
        cautions += [caution for caution in change.cautions if caution.code not in said]
        beneath = beneath or list(change.main)
    if target.has_target(context):
        try:
            verdict = target.compose(context)
        except InputError as refusal:
            sentences.append(f"The target cannot be checked. {refusal}")
        else:
            sentences.insert(0, lead.headline)
            lead = verdict
            figures = [*verdict.figures[1:], figures[0]]
            chart = next(block for block in verdict.main if isinstance(block, Chart))
    if "budget" in chosen_analyses(context):
        with contextlib.suppress(InputError):
            beneath = [f"{budget.compose(context).headline} {_OF_SHARED_DAYS}", *beneath]
    if has_oxygen(context):
        with contextlib.suppress(InputError):
            sentences.append(metabolism.compose(context).headline)
    samples = phrases.count(len(loads.inputs.record.sampled), "sampled day")
    chart = replace(chart, caption=f"Estimated from {samples}. Method: {TITLES[loads.method]}.")
    return replace(lead, figures=figures + trend_in_load, main=[*sentences, chart, *beneath], other_cautions=cautions)


def _of_oxygen(context: Context) -> View:
    """Metabolism leads where it has a valid day."""
    views = []
    refusals = []
    for build in (metabolism.compose, oxygen.compose):
        try:
            views.append(build(context))
        except InputError as refusal:
            refusals.append(refusal)
    if not views:
        raise refusals[-1]
    first, *others = sorted(views, key=lambda view: len(view.figures) < 2)
    sentences = [view.headline for view in others]
    with contextlib.suppress(InputError):
        # Low oxygen that did occur is in the headline.
        if not len((found := metabolism.chosen_metabolism(context)).low_oxygen.spells):
            sentences.append(low_oxygen_sentence(found))
    return replace(
        first, main=[*sentences, *first.main], other_cautions=[each for view in others for each in view.cautions]
    )


def _of_many_sites(context: Context) -> View:
    view = state.compose(context)
    title = phrases.count(len(context.watershed.stations), "site")
    charts = [block for block in view.main if isinstance(block, Chart)]
    return replace(view, title=title, main=charts, sections=(), method=())


def compose(context: Context) -> View:
    """Of loads where there are any, else of oxygen, else of all the sites, else of what the record can bear."""
    if is_of_many_sites(context):
        with contextlib.suppress(InputError):
            return _of_many_sites(context)
    view = None
    refusals = []
    for applies, build, what in (
        (has_loads, _of_loads, "load"),
        (has_oxygen, _of_oxygen, "reaeration rate"),
        (trend.has_trend, trend.compose, "trend"),
    ):
        if view is None and applies(context):
            try:
                view = build(context)
            except InputError as refusal:
                refusals.append(Caution("refused", f"No {what} can be given. {refusal}"))
    if view is None:
        view = screening.compose(context)
        view = replace(view, answer=refusals.pop(0)) if refusals else view
    others = [*refusals, *view.other_cautions]
    return replace(view, title=context.station.site.name, sections=(), method=(), other_cautions=others)
