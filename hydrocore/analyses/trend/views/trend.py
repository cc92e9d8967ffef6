"""The flow-normalised trend, and the surface that it comes from."""

from collections.abc import Iterator

import pandas as pd

from hydrocore import phrases, references
from hydrocore.analyses.loads.views import filling
from hydrocore.analyses.trend.choices import TrendLook
from hydrocore.analyses.trend.views import rank_tests, trend_plots
from hydrocore.loads.estimators.wrtds import USUAL_WINDOWS
from hydrocore.records.constituents import constituent_label
from hydrocore.trends.flow_normalised import Change, Trend
from hydrocore.trends.years import label
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import ROUGH_MARGIN, Block, Chart, KeyFigure, Section, Table, View, of_season
from hydrocore.workspace.display import Display

METHOD = (
    "The trend comes from WRTDS. Each day's estimate is averaged over the flows of that calendar day in many years, "
    "which evens out wet and dry years. The interval comes from fitting again to 100 resamples of the record, in "
    "blocks of 200 days."
)
_CITATION = references.in_full(
    references.WRTDS, references.BOOTSTRAP, references.CHOQUETTE, references.KENDALL, references.SEN
)


def signed(share: float) -> str:
    return phrases.percent(share, signed=True) if share < 10 else "over +1,000%"


def _clause(quantity: str, change: Change) -> str:
    verb, noun = ("rose", "rise") if change.share > 0 else ("fell", "fall")
    low = signed(change.low)
    high = signed(change.high)
    if not change.is_clear:
        return f"there is no clear change in {quantity} (90%: {low} to {high})"
    size = phrases.percent(abs(change.share))
    return f"{quantity} {verb} by {size} (90%: {low} to {high}; a {noun} is {change.words})"


def _changes(trend: Trend) -> dict[str, Change]:
    """By the words for what has changed."""
    if trend.load is not None:
        return {"load": trend.load, "concentration": trend.concentration}
    weighed = trend.constituent_unit.has_load
    return {"concentration" if weighed else constituent_label(trend.constituent): trend.concentration}


def _subject(quantity: str) -> str:
    """A quantity as the subject of a clause."""
    return "the load" if quantity == "load" else quantity


def years(trend: Trend) -> str:
    return " to ".join(map(label, trend.groups))


def sentence(trend: Trend) -> str:
    season = f"in {trend.season} and " if trend.season else ""
    clauses = ", and ".join(_clause(_subject(quantity), change) for quantity, change in _changes(trend).items())
    return f"From {years(trend)}, {season}with wet and dry years evened out by WRTDS, {clauses}."


def margin(trend: Trend) -> float:
    change = next(iter(_changes(trend).values()))
    return min(max(change.high - change.low, ROUGH_MARGIN), 10)


def _answer(trend: Trend) -> str:
    """For a stakeholder. The key figures beside it have the intervals."""
    changes = {_subject(quantity): change for quantity, change in _changes(trend).items()}
    clauses = [
        f"{quantity} {'rose' if change.share > 0 else 'fell'} by {phrases.percent(abs(change.share))}"
        if change.is_clear
        else f"{quantity} shows no clear change"
        for quantity, change in changes.items()
    ]
    if not any(change.is_clear for change in changes.values()):
        clauses = [f"there is no clear change in {' or in '.join(changes)}"]
    season = f" in {trend.season}" if trend.season else ""
    return f"With wet and dry years evened out by WRTDS, {' and '.join(clauses)}{season} from {years(trend)}."


def changes_table(trend: Trend) -> Table:
    changes = dict(reversed(_changes(trend).items()))
    rows = [(name, c.share, c.low, c.high, c.likelihood, c.words) for name, c in changes.items()]
    columns = ["quantity", "change_share", "low_share", "high_share", "likelihood", "in_words"]
    return Table(f"Change from {years(trend)}", pd.DataFrame(rows, columns=columns))


def _key_figure(title: str, change: Change) -> KeyFigure:
    low = signed(change.low)
    high = signed(change.high)
    explanation = "The change from the first year to the last, with wet and dry years evened out."
    value = phrases.percent(change.share, signed=True) if change.is_clear else "No clear change"
    return KeyFigure(title, value, f"90%: {low} to {high}", explanation)


def _key_figures(trend: Trend) -> list[KeyFigure]:
    changes = _changes(trend)
    name, first = next(iter(changes.items()))
    explanation = "A true change of this size would show clearly in four records of five like this one."
    smallest = f"{signed(first.detectable)} or {signed(1 / (1 + first.detectable) - 1)}"
    detectable = KeyFigure("Change that this record can detect", smallest, f"in {name}", explanation)
    figures = [_key_figure(f"Trend in {name}", change) for name, change in changes.items()]
    return of_season([*figures, detectable], trend.season)


def split_sentence(trend: Trend) -> str:
    quantity, change = next(iter(_changes(trend).items()))
    if not trend.flow_window:
        return (
            "All years are given the same flows, so the change is all in how much the water carries at a given flow. "
            "To see what changing flows add, set a window of flows."
        )
    return (
        f"The change in {_subject(quantity)} is {signed(change.share)}. "
        f"Of that, {signed(change.relation_share)} is because the "
        f"water carries another amount at a given flow, as after a change in land use or treatment. The other "
        f"{signed(change.flow_share)} is because the flows themselves have changed."
    )


def annual_chart(trend: Trend, display: Display) -> Chart:
    quantities = phrases.listing(_changes(trend))
    note = "A trend always uses WRTDS, so its yearly values can differ from those of the daily loads."
    return Chart(f"Flow-normalised {quantities}", lambda: trend_plots.annual(trend, display), note)


def annual_table(trend: Trend) -> Table:
    note = f"The values are of {trend.season} alone. " if trend.season else ""
    table = trend.annual.join(trend.band)
    note += "The intervals are of the flow-normalised values. Only samples with measured flow are fitted and counted."
    return Table("Trend by year", table, note)


def _change_blocks(trend: Trend) -> list[Block]:
    note = 'The rows with "all flows" are normalised with the flows of the whole record, and not of their own window.'
    parts = Table("The two parts of the change", trend.split, note)
    return [sentence(trend), split_sentence(trend), changes_table(trend), *([parts] if trend.flow_window else [])]


def _where_blocks(trend: Trend, display: Display) -> list[Block]:
    flow = trend.station.flow
    drawn = [year for year in display.look(TrendLook).curve_years or () if year in trend.annual.index]
    return [
        Chart(
            f"Change in concentration, {years(trend)}",
            lambda: trend_plots.difference(trend, flow, display),
            "Red is a rise, and blue a fall. A change at low flows points to outfalls and groundwater. One at high "
            "flows points to runoff from the land.",
            half=True,
        ),
        Chart(
            "Concentration against flow, by year", lambda: trend_plots.curves(trend, drawn, flow, display), half=True
        ),
        Chart(
            "Concentration over time and flow",
            lambda: trend_plots.surface(trend, flow, display),
            "The stripes are the seasons.",
        ),
        Chart("Flow-normalised, by month", lambda: trend_plots.monthly(trend, display), half=True),
        Table("Change by month", trend.monthly, half=True),
    ]


def _methods(trend: Trend, cite: Cite) -> Iterator[str]:
    yield (
        f"The trend from {years(trend)}{f', in {trend.season},' if trend.season else ''} was estimated by WRTDS "
        f"with flow normalisation{cite(references.WRTDS)}, and its 90% interval by a block bootstrap"
        f"{cite(references.BOOTSTRAP)}."
    )
    if trend.flow_window:
        window = 2 * trend.flow_window + 1
        yield f"Each year was normalised with the flows of the {window} years around it{cite(references.CHOQUETTE)}."
    usual = vars(USUAL_WINDOWS)
    if chosen := [f"{name} = {trend.options[name]:g}" for name in usual if trend.options[name] != usual[name]]:
        yield f"The trend's WRTDS was run with {phrases.listing(chosen)}."
    if trend.wall is not None:
        yield f"The samples up to {phrases.day(trend.wall)} were fitted apart from the later ones."
    if trend._flow.filled.any():
        yield next(filling.statement(trend._flow, cite, subject="The trend's flow"))


@shows(Trend, "trend", ".annual", methods=_methods)
def view(trend: Trend, display: Display) -> View:
    sections = [
        Section("Change", lambda: _change_blocks(trend)),
        Section("Where", lambda: _where_blocks(trend, display)),
        Section("Years", lambda: [annual_table(trend)]),
    ]
    _, *choices = _methods(trend, lambda *sources: "")
    method = [METHOD, *choices, rank_tests.METHOD]
    main = [annual_chart(trend, display)]
    return View(
        "Trend", _answer(trend), _key_figures(trend), main, sections, trend.cautions, method, _CITATION, margin(trend)
    )
