"""The budget's View."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from hydrocore import phrases
from hydrocore.analyses.budget.choices import ReachCut
from hydrocore.analyses.budget.views import diagrams
from hydrocore.analyses.overview.views.sites import place_of
from hydrocore.loads.estimators import ESTIMATORS
from hydrocore.records.constituents import constituent_label, of_constituent
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import MEAN_LOADS, ROUGH_MARGIN, Block, Chart, KeyFigure, Section, Table, View
from hydrocore.watershed.budget import Budget
from hydrocore.watershed.reaches import BAY, GAIN, LOSS, UNCLEAR
from hydrocore.workspace.display import Display, Measure

REACHES = "Reaches"
WHAT_IF = "What if"
METHOD = (
    "A reach is the river and the land between a station and those next above it. Its gain is the load that leaves, "
    "less the loads that enter, over the days that its stations share. A headwater's gain is its whole load.",
    "Each station's loads are estimated on their own. Their errors are then drawn together. Stations that are "
    "sampled on the same days err alike, as far as their residuals show it. Each gauge adds an error of its own, "
    "which stations that take their flow from it share. A gain is clear only if its 90% interval leaves out zero.",
)


def _per(budget: Budget) -> str:
    return MEAN_LOADS[budget.coverage.kind][1]


def _mass(budget: Budget, display: Display) -> Measure:
    return display.mass(budget.reaches.loc[budget.outlet, "load_kg"])


def _reach(budget: Budget, name: object) -> str:
    return f"the {'reach' if (budget.reaches['downstream'] == name).any() else 'land'} above {name}"


def _own_network(budget: Budget) -> pd.DataFrame:
    """The reaches that drain to the main outlet."""
    table = budget.reaches
    names = {budget.outlet}
    for name in table.index[::-1]:
        names |= {name} if table.loc[name, "downstream"] in names else set()
    return table[table.index.isin(names)]


def largest_source(budget: Budget) -> str:
    return str(_own_network(budget)["gain_kg"].idxmax())


def _answer(budget: Budget, display: Display) -> str:
    table = _own_network(budget)
    label = constituent_label(budget.constituent)
    mass = _mass(budget, display)
    top = table.loc[largest_source(budget)]
    whole = mass.text(table.loc[budget.outlet, "load_kg"])
    said = f"At {budget.outlet} the river carries {whole} of {label} {budget.coverage.words}."
    if table.loc[budget.outlet, "verdict"] == BAY:
        interval = mass.interval(*table.loc[budget.outlet, ["load_low_kg", "load_high_kg"]])
        said = f"Together, the rivers of {budget.outlet} carry {whole}{interval} of {label} {budget.coverage.words}."
    last_named = None
    if len(table) == 1:
        said += " To see where that comes from, give each station its next one downstream, or the name of their bay."
    else:
        low, share, high = (phrases.percent(top[f"outlet{side}_share"]) for side in ("_low", "", "_high"))
        most = "Most" if top["outlet_share"] > 0.5 else "The largest part"
        said += (
            f" {most} of it, {share} (90%: {low.removesuffix('%')} to {high}), comes from {_reach(budget, top.name)}."
        )
        last_named = top.name
        if len(rivals := table[(table["gain_high_kg"] > top["gain_kg"]) & (table.index != top.name)]):
            said += f" That above {rivals['gain_kg'].idxmax()} may give as much."
            last_named = None
        if len(losses := table.loc[table["verdict"] == LOSS, "gain_kg"]):
            said += f" On the way, {mass.text(-losses.sum())} is lost above {phrases.listing(losses.index, 3)}."
            last_named = None
    linked = table if len(table) > 1 else budget.reaches
    yields = linked.loc[linked["verdict"] == GAIN, "yield_kg_km2"].dropna()
    if len(yields) > 1:
        where = "there too" if yields.idxmax() == last_named else f"in {_reach(budget, yields.idxmax())}"
        # A reach with no clear gain may have a higher yield by chance.
        among = "Among the clear gains, the" if linked["yield_kg_km2"].max() > yields.max() else "The"
        said += f" {among} yield is highest {where}, at {display.measure('kg_km2').text(yields.max(), _per(budget))}."
    return said


def _key_figures(budget: Budget, display: Display) -> list[KeyFigure]:
    table = budget.reaches
    mass = _mass(budget, display)
    days = budget.coverage.known_days
    outlet = table.loc[budget.outlet]
    unclear = table.index[table["verdict"] == UNCLEAR]
    interval = f"90%: {mass.span(outlet['load_low_kg'], outlet['load_high_kg'])}"
    of_load = "The interval allows for the gauge."
    figures = [
        KeyFigure(
            "At the outlet",
            mass.text(outlet["load_kg"], _per(budget)),
            f"{interval}, with the gauge's error" if budget.options["gauge_error_pct"] else interval,
            of_load,
        ),
        KeyFigure(
            "No clear gain or loss",
            f"{len(unclear)} of {phrases.count(sum(table['verdict'] != BAY), 'reach', 'reaches')}",
            phrases.listing(unclear, 2),
        ),
        KeyFigure("Shared days", f"{len(days):,}", f"{days[0]:%b %Y} to {days[-1]:%b %Y}"),
    ]
    if "point_kg" in table:
        share = _own_network(budget)["point_kg"].sum() / (outlet["load_kg"] or math.nan)
        figures.append(KeyFigure("Known point sources", phrases.percent(share), "of the outlet's load"))
    return figures


def reaches_table(budget: Budget, display: Display) -> Table:
    table = budget.reaches
    mass = _mass(budget, display)
    per = _per(budget)

    def column(stem: str, ending: str, measure: Measure) -> pd.Series:
        value, low, high = (
            measure(table[f"{stem}{side}{ending}"]).map(phrases.figure) for side in ("", "_low", "_high")
        )
        return (value + " (" + low + " to " + high + ")").where(table[stem + ending].notna(), "–")

    area = display.measure("kg_km2")
    columns = {
        mass.axis("enters", per): mass(table["entering_kg"]).where(table["entering_kg"] != 0),
        mass.axis("leaves", per): mass(table["load_kg"]),
        mass.axis("gain", per): column("gain", "_kg", mass),
        "verdict": table["verdict"].map(phrases.capitalised),
        area.axis("yield", per): column("yield", "_kg_km2", area),
        "of the outlet (%)": column("outlet", "_share", Measure("%", "pct", 100)),
        display.flow.axis("water gained"): column("flow_gain", "_m3s", display.flow),
    }
    if "point_kg" in table:
        columns |= {
            mass.axis("point sources", per): mass(table["point_kg"]),
            mass.axis("the rest", per): column("rest", "_kg", mass),
        }
    caption = (
        "A reach is named for the station at its lower end. Brackets hold 90% intervals. The yield is the gain for "
        "the land between."
    )
    return Table("Budget by reach", table, caption, worded=pd.DataFrame(columns))


def _reach_blocks(budget: Budget, display: Display) -> list[Block]:
    table = budget.reaches
    mass = _mass(budget, display)
    area = display.measure("kg_km2")
    per = _per(budget)
    gains = Chart(
        "Gain of each reach", partial(diagrams.bars, table, "gain", "_kg", mass, mass.axis("Gain", per)), half=True
    )
    yields = Chart(
        "Yield of each reach",
        partial(diagrams.bars, table, "yield", "_kg_km2", area, area.axis("Yield", per)),
        half=True,
    )
    return [reaches_table(budget, display), gains, *([yields] if table["yield_kg_km2"].notna().any() else [])]


def years_table(budget: Budget, display: Display) -> Table:
    brief = [
        "days",
        "entering_kg",
        "load_kg",
        "gain_kg",
        "gain_low_kg",
        "gain_high_kg",
        "verdict",
        "outlet_share",
        "flow_gain_m3s",
    ]
    return Table(
        "Budget by year",
        budget.by_year(display.year_start),
        "A year holds only the days that its stations share.",
        brief,
    )


def _year_blocks(budget: Budget, display: Display) -> list[Block]:
    table = years_table(budget, display)
    period = "season" if budget.options["months"] else display.year_name
    has_whole_years = (table.frame["missing_days"] <= 0.1 * table.frame["days"]).any()
    return [
        *[Chart(f"Gains by {period}", lambda: diagrams.yearly_plot(table.frame, display, period))]
        * bool(has_whole_years),
        table,
    ]


def what_if_words(budget: Budget, display: Display) -> str:
    chosen = display.look(ReachCut)
    reach = chosen.reach if chosen.reach in budget.reaches.index else largest_source(budget)
    target = of_constituent(chosen.target_kg, budget.constituent)
    mass = _mass(budget, display)
    cut = budget.what_if(str(reach), chosen.cut_pct / 100, target)
    said = (
        f"If the gain of {_reach(budget, reach)} were cut by {chosen.cut_pct:g}%, the load at {cut.outlet} "
        f"would go from {mass.text(cut.before)} to {mass.text(cut.load)} {budget.coverage.words} (90%: "
        f"{mass.span(cut.low, cut.high)})."
    )
    if target:
        before, after = (
            "under 1%" if p < 0.01 else "over 99%" if p > 0.99 else f"{p:.0%}" for p in (cut.chance_before, cut.chance)
        )
        change = f"stay {after}" if before == after else f"go from {before} to {after}"
        said += f" The chance that this mean load meets the target of {mass.text(target)} would {change}."
    if budget.reaches.loc[reach, "verdict"] != GAIN:
        said += " That reach has no clear gain, so there may be nothing to cut."
    return f"{said} This assumes that the cut is carried downstream in proportion, and that nothing else changes."


def _methods(budget: Budget, cite: Cite) -> Iterator[str]:
    estimator = ESTIMATORS[budget.options["method"]]
    yield (
        f"A budget of {constituent_label(budget.constituent)} was made for "
        f"{phrases.count(len(budget.reaches), 'reach', 'reaches')}, from daily loads by the {estimator.title} "
        f"method{cite(*estimator.sources)}. The 90% intervals of the gains allow for shared sampling days, and for "
        f"an error of {budget.options['gauge_error_pct']:g}% in each gauge."
    )


@shows(Budget, "budget", ".reaches", methods=_methods)
def view(budget: Budget, display: Display) -> View:
    mass = _mass(budget, display)
    outlet = budget.reaches.loc[budget.outlet]
    has_map = len(diagrams.positions(budget)) > 1
    is_half = has_map and diagrams.fits_half_width(budget.reaches.index)
    main: list[Block] = [
        Chart("From the headwaters to the outlet", lambda: diagrams.flow_diagram(budget, mass), half=is_half)
    ]
    if has_map:
        caption = "A larger mark is a larger gain or loss."
        main.append(
            Chart("The stations", lambda: diagrams.station_map(budget, mass, display.with_map_tiles), caption, is_half)
        )
    return View(
        "Budget",
        _answer(budget, display),
        _key_figures(budget, display),
        main,
        [
            Section(REACHES, lambda: _reach_blocks(budget, display)),
            Section("By year", lambda: _year_blocks(budget, display)),
            Section(WHAT_IF, lambda: [what_if_words(budget, display)], in_words=True),
        ],
        budget.cautions,
        METHOD,
        margin=outlet["load_high_kg"] / outlet["load_kg"] - 1 if outlet["load_kg"] > 0 else ROUGH_MARGIN,
        place=place_of(budget.watershed, budget.outlet),
    )
