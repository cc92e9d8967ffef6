"""What goes with a series, and how it varies."""

import math
from functools import partial

from hydrocore import phrases
from hydrocore.analyses.explore.views import plots
from hydrocore.analyses.explore.views.plots import label
from hydrocore.views.kinds import shows
from hydrocore.views.view import Block, Chart, Section, Table, View
from hydrocore.watershed.exploring import MOST_PAIRS, Exploration
from hydrocore.watershed.pairs import FEWEST_PAIRS
from hydrocore.workspace.display import Display

SCATTER = "One against the other"
IN_TIME = "Through time"
SEASONS = "Seasons and hours"
SPREAD = "Distribution"
CORRELATIONS = "Correlations"
_WEAK = 0.2
METHOD = (
    "Correlations are Spearman's. All values under the highest limit of detection count as tied. The matrix is of "
    "daily values. Boxes hold the middle half of the readings, and their whiskers nine in ten. Non-detects stand at "
    "their limit.",
    "To take out flow and season, each series is regressed on ln Q and on a yearly wave, and what is left is used.",
)


def _answer(found: Exploration) -> str:
    subject = plots.title(found.y)
    if found.x is None:
        return f"{subject} has {phrases.count(len(found.readings(found.y)), 'reading')}, and nothing to pair them with."
    if math.isnan(found.correlation):
        return (
            f"{subject} and {label(found.x)} have {phrases.count(len(found.pairs), 'pair')}, which give no correlation."
        )
    verb = (
        "hardly changes with"
        if abs(found.correlation) < _WEAK
        else "rises with"
        if found.correlation > 0
        else "falls with"
    )
    said = f"{subject} {verb} {label(found.x)}, with a rank correlation of {phrases.figure(found.correlation, 2)}."
    if found.options["colour"] == "site" and (sites := found.pairs["group"].nunique()) > 1:
        return f"{said} That is of {sites} sites together. The other plots are of {found._place} alone."
    others = found.relations.drop(found.x, errors="ignore").iloc[:2]
    if len(others := others[others.abs() >= _WEAK]):
        named = (f"{label(name)} ({phrases.figure(value, 2)})" for name, value in others.items())
        said += f" It also goes with {phrases.listing(named)}."
    return said


def period(found: Exploration) -> str:
    """A sentence, if the user has chosen one."""
    ends = [f"{word} {found.options[end]}" for word, end in (("from", "start"), ("up to", "end")) if found.options[end]]
    return f"Only the readings {' '.join(ends)} are used." if ends else ""


def _pairing(found: Exploration) -> str:
    below = int(found.pairs[["x_censored", "y_censored"]].any(axis=1).sum())
    said = f"{phrases.count(len(found.pairs), 'pair')}, made {found.pairing}."
    said += " They are an even sample of all." if len(found.pairs) > MOST_PAIRS / 2 else ""
    said += f" {phrases.count(below, 'has', 'have')} a non-detect." if below else ""
    if found.options["adjusted"]:
        return f"{said} Flow and season are taken out."
    return f"{said} In one river, relations often come from flow and season."


def _seasons(found: Exploration, display: Display) -> list[Block]:
    groupings = ["month", "hour"] if found.series(found.y).timed else ["month"]
    charts = [Chart(f"By {by}", partial(plots.boxes, found, by, display), half=True) for by in groupings]
    charts.append(Chart("Days against years", lambda: plots.days_against_years(found, display), half=len(charts) == 1))
    unit = found.series(found.y).constituent_unit.symbol
    caption = f"In {unit}." if unit else ""
    return [*charts, *(Table(f"Table by {by}", found.boxes(by), caption, folded=True) for by in groupings)]


def _spread(found: Exploration, display: Display) -> list[Block]:
    return [
        Chart("Duration curve", lambda: plots.duration(found, display), half=True),
        Chart("Distribution", lambda: plots.distribution(found, display), half=True),
    ]


def _correlations(found: Exploration) -> list[Block]:
    if found.relations.empty:
        return ["No other series of this station can be paired with it."]
    table = Table("Table of correlations", found.matrix.rename_axis("series"), folded=True)
    return [Chart("Rank correlations", lambda: plots.matrix(found)), table]


def _tables(found: Exploration) -> list[Block]:
    readings = Table("Readings", found.readings(found.y), f"Of {label(found.y)}, in metric units.")
    if found.pairs.empty:
        return [readings]
    return [Table("Pairs", found.pairs, f"The y is {label(found.y)}, and the x is {label(str(found.x))}."), readings]


@shows(Exploration, "found", ".pairs", methods=None)
def view(found: Exploration, display: Display) -> View:
    has_pairs = len(found.pairs) >= FEWEST_PAIRS
    main = [Chart(SCATTER, lambda: plots.scatter(found, display), _pairing(found), half=True)] if has_pairs else []
    main.append(Chart(IN_TIME, lambda: plots.through_time(found, display), half=has_pairs, is_linked=True))
    sections = [
        Section(CORRELATIONS, lambda: _correlations(found)),
        Section(SEASONS, lambda: _seasons(found, display)),
        Section(SPREAD, lambda: _spread(found, display)),
        Section("Tables", lambda: _tables(found)),
    ]
    return View("Explore", f"{_answer(found)} {period(found)}".strip(), [], main, sections, found.cautions, METHOD)
