"""Is it getting better everywhere?"""

import math
from collections.abc import Iterator

import pandas as pd

from hydrocore import phrases, references
from hydrocore.analyses.overview.views.sites import place_of
from hydrocore.analyses.state.choices import StateLook
from hydrocore.analyses.state.views import plots
from hydrocore.records.constituents import KNOWN, constituent_label, element_basis
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.watershed.site_trends import SiteTrends
from hydrocore.workspace.display import Display

TITLE = "State and trend"
ALL_RECORDS = "All records"
_MOST_NAMED = 8  # sites in a sentence
_BY_CHANCE = 0.2  # of trendless records are "very likely" rising or falling
_NOT_POLLUTANTS = ("ph", "ca", "mg", "k", "sio2", "concentration")
_STEPS = {1: "a month", 2: "in two months", 3: "a quarter", 6: "a half-year", 12: "a year"}
METHOD = (
    "Each record takes the shortest step of 1, 2, 3, 6 or 12 months that it has samples for, and the seasons that "
    "differ the most. It is then tested by Kendall's method within those seasons, and its slope is Sen's.",
    "Samples of one year are alike, so the test takes whole years as its independent units. The column "
    '"if independent" has the confidence that LWPTrends reports, which takes every sample as independent.',
    'Even with no trend at all, one record in five is "very likely" rising or falling, and two in three are at least '
    '"likely" so.',
)


def _methods(trends: SiteTrends, cite: Cite) -> Iterator[str]:
    if not trends.table["direction"].any():
        return
    adjusted = ", after a line of ln C on ln Q was taken out" if trends.options["adjust_for_flow"] else ""
    yield (
        f"Trends were tested by the seasonal Kendall test, with an allowance for serial correlation"
        f"{cite(references.KENDALL)}{adjusted}. Their slopes are Sen's{cite(references.SEN)}."
    )


def _verdicts(table: pd.DataFrame) -> pd.Series:
    """For each record that is very likely changing: "better", "worse", or "changing" where neither applies."""
    is_pollutant = table["constituent"].map(lambda key: element_basis(key)[0] in KNOWN.keys() - _NOT_POLLUTANTS)
    is_oxygen = table["constituent"] == "dissolved_oxygen"
    falling = table["direction"] == "very likely falling"
    rising = table["direction"] == "very likely rising"
    verdicts = pd.Series("", table.index).mask(falling | rising, "changing")
    verdicts = verdicts.mask((falling & is_pollutant) | (rising & is_oxygen), "better")
    return verdicts.mask((rising & is_pollutant) | (falling & is_oxygen), "worse")


def _worsening(table: pd.DataFrame) -> list[str]:
    """A sentence that names the sites, those with the most such records first."""
    worse = table[_verdicts(table) == "worse"].groupby("station", sort=False)["constituent"].agg(list)
    ranked = sorted(worse.items(), key=lambda site: -len(site[1]))
    named = [f"{site} ({', '.join(map(constituent_label, keys))})" for site, keys in ranked]
    return [f"Very likely getting worse: {phrases.listing(named, _MOST_NAMED)}."] if named else []


def _answer(table: pd.DataFrame) -> str:
    tested = table[table["direction"] != ""]
    if tested.empty:
        return f"No record can be tested for a trend. For the first, {_lowered(table['why_untested'].iloc[0])}"
    verdicts = _verdicts(tested)
    better = int((verdicts == "better").sum())
    worse = int((verdicts == "worse").sum())
    others = int((verdicts == "changing").sum())
    by_chance = phrases.count(round(_BY_CHANCE * len(tested)), "such trend")
    further = f" {phrases.count(others, 'other is', 'others are')} very likely changing." if others else ""
    return (
        f"Of {phrases.count(len(tested), 'record')}, {better} {'is' if better == 1 else 'are'} very likely getting "
        f"better and {worse} worse.{further} Chance alone would give about {by_chance}."
    )


def _lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def _quantile(row: pd.Series, name: str) -> str:
    """A figure under a limit of detection is known only to lie under it, and so for one at the top of a range."""
    if row[name] >= row["lowest_ceiling"]:
        return f">{phrases.figure(row['lowest_ceiling'])}"
    return f"<{phrases.figure(row['highest_limit'])}" if row[name] < row["highest_limit"] else phrases.figure(row[name])


def _with_interval(row: pd.Series, *names: str) -> str:
    value, low, high = (phrases.figure(row[name], 2) for name in names)
    return "–" if math.isnan(row[names[0]]) else f"{value} ({low} to {high})"


def _worded(row: pd.Series) -> dict[str, object]:
    return {
        "station": row["station"],
        "constituent": phrases.capitalised(constituent_label(row["constituent"])),
        "unit": row["unit"],
        "median": _quantile(row, "median"),
        "95th percentile": _quantile(row, "p95"),
        "standard": row["verdict"],
        "slope a year": _with_interval(row, "slope", "low", "high"),
        "% a year": _with_interval(row, "percent_a_year", "percent_low", "percent_high"),
        "trend": phrases.capitalised(row["turn"] or row["direction"] or row["why_untested"]),
        "confidence of a fall": phrases.percent(row["confidence_fall"]) if row["direction"] else "–",
        "if independent": phrases.percent(row["independent_confidence_fall"]) if row["direction"] else "–",
    }


def records_table(table: pd.DataFrame) -> Table:
    """Those that are getting worse come first, since a report shows only the start of a long table."""
    worse_first = table.loc[(_verdicts(table) != "worse").sort_values(kind="stable").index]
    worded = pd.DataFrame(_worded(row) for _, row in worse_first.iterrows())
    worded = worded if table["verdict"].any() else worded.drop(columns="standard")
    return Table(TITLE, table, "Brackets hold 90% intervals. The percentiles are by Hazen's rule.", worded=worded)


def record_sentence(row: pd.Series) -> str:
    subject = f"At {row['station']}, {constituent_label(row['constituent'])}"
    if not row["direction"]:
        return f"{subject} cannot be tested for a trend. {row['why_untested']}"
    slope = f"{_with_interval(row, 'slope', 'low', 'high')} {row['unit']}".strip() + " a year"
    if row["turn"]:
        return f"{subject} {row['turn']}. One slope for the whole period, {slope}, hides that."
    if row["direction"] == "unclear":
        return f"{subject} has no clear trend. Its slope is {slope}."
    return f"{subject} is {row['direction']}, with a slope of {slope}."


def _record_chart(trends: SiteTrends, row: pd.Series) -> Chart:
    return Chart("The samples and their slope", lambda: plots.record(trends, row))


def record_view(trends: SiteTrends) -> View:
    """Of a single record."""
    row = trends.table.iloc[0]
    figures = [KeyFigure("Samples", f"{row['samples']:,}")]
    if row["samples"]:
        figures += [
            KeyFigure(title, f"{_quantile(row, name)} {row['unit']}")
            for title, name in (("Median", "median"), ("95th percentile", "p95"))
        ]
    if row["direction"]:
        confidence = phrases.percent(row["confidence_fall"])
        figures.append(
            KeyFigure(
                "Confidence of a fall",
                confidence,
                f"from one sample {_STEPS[row['step_months']]}",
            )
        )
    return View(
        "Trend",
        record_sentence(row),
        figures,
        [_record_chart(trends, row)] if row["samples"] else [],
        [Section(ALL_RECORDS, lambda: [records_table(trends.table)])],
        trends.cautions,
        METHOD,
        constituent=constituent_label(row["constituent"]),
    )


def _map_blocks(trends: SiteTrends, key: str) -> list[Block]:
    places = trends.watershed.network.set_index("station")[["longitude", "latitude"]].dropna()
    placed = trends.table[trends.table["constituent"] == key].join(places, "station", how="inner")
    title = f"The trend of {constituent_label(key)} on the map"
    return [Chart(title, lambda: plots.on_map(placed), f"{title}.")] if len(placed) > 1 else []


@shows(SiteTrends, "trends", ".table", methods=_methods)
def view(trends: SiteTrends, display: Display) -> View:
    table = trends.table
    if len(table) == 1:
        return record_view(trends)
    tested = set(table["constituent"])
    unknown = dict.fromkeys(
        key for each in trends.watershed.stations.values() for key in each.others if key not in tested
    )
    caption = f"To test {phrases.listing(map(constituent_label, unknown), 3)}, choose it on Trends and targets."
    grid = Chart("The trend of each record", lambda: plots.grid(table), caption if unknown else "")
    main: list[Block] = [*_worsening(table), grid]
    key = display.settings.constituent or table["constituent"].iloc[0]
    if (chosen := display.look(StateLook).record) in table.index:
        row = table.loc[chosen]
        key = row["constituent"]
        main += [record_sentence(row), _record_chart(trends, row)]
    sections = [Section(ALL_RECORDS, lambda: [*_map_blocks(trends, key), records_table(table)])]
    return View(TITLE, _answer(table), [], main, sections, trends.cautions, METHOD, place=place_of(trends.watershed))
