"""Where a watershed's load comes from: what each reach gains or loses."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.io.sources import Source
from hydrocore.loads.estimators import DEFAULT_METHOD, ESTIMATORS
from hydrocore.loads.record import require_load
from hydrocore.loads.totals import Loads
from hydrocore.records import periods
from hydrocore.records.cautions import SMALL_IMPACT, Caution, ranked
from hydrocore.records.constituents import constituent_label
from hydrocore.records.result import Result, in_own_unit, published
from hydrocore.records.seasons import Coverage, Months, Season, coverage_of
from hydrocore.records.station import Station
from hydrocore.scheduling import begin, in_parallel, keep
from hydrocore.watershed import point_sources as sources
from hydrocore.watershed.joint_errors import JointLoads
from hydrocore.watershed.network import Node, bays, check_network, path_from, upstream_of
from hydrocore.watershed.reaches import Reaches, comparable, reach_days, wanted_days, with_interval
from hydrocore.watershed.station_loads import StationLoads, for_budget, station_loads
from hydrocore.watershed.watershed import Watershed

_NO_FLOW = "It has no flow. In the table of stations, give it a gauge, or a neighbour and the areas of both."


@dataclass(frozen=True)
class Cut:
    """The outlet's load if one reach gained less.

    Attributes
    ----------
    station, share
        The reach's station, and the share of its gain that is cut.
    outlet
        The last station below it.
    before, load, low, high
        The outlet's load before and after, in kg or in organisms, with the 90% interval of the second.
    chance_before, chance
        That the outlet's load is at or under the target, or NaN without one.
    """

    station: str
    share: float
    outlet: str
    before: float
    load: float
    low: float
    high: float
    chance_before: float
    chance: float


@dataclass(frozen=True, eq=False)
class Budget(Result):
    """What each reach gains or loses. A reach is named for the station at its lower end.

    For organisms, a column's name ends in _count in place of _kg.

    Attributes
    ----------
    constituent
        The watershed's name for the constituent.
    reaches
        By station, in downstream order, for the mean year or season: entering_kg from above, load_kg that leaves, their
        difference gain_kg with its verdict, reach_area_km2 and its yield_kg_km2, outlet_share, flow_m3s and
        flow_gain_m3s, point_kg of the known sources, and rest_kg without them. Intervals have _low and _high.
    outlet
        The last station of the largest network, or the bay into which its rivers flow.
    coverage
        The outlet's days, and whether they make a year, a season or neither.
    watershed
        What it was made from.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    _TABLES_IN_OWN_UNIT = ("reaches",)

    constituent: str
    reaches: pd.DataFrame = field(repr=False)
    outlet: str
    coverage: Coverage = field(repr=False)
    watershed: Watershed = field(repr=False)
    cautions: tuple[Caution, ...]
    _reaches: Reaches = field(repr=False)
    _weights: Mapping[str, np.ndarray] = field(repr=False)

    @property
    def _size_bytes(self) -> int:
        return 120 * len(self.reaches) * len(self.coverage.weights)

    @in_own_unit
    def by_year(self, year_start: periods.YearStart = periods.DEFAULT_YEAR_START) -> pd.DataFrame:
        """The same budget for each water year, or for each year's season.

        Parameters
        ----------
        year_start
            The first day of the water year. A season is named for the year in which it ends.

        Returns
        -------
        DataFrame
            By station and year, with the columns of `reaches`. A year with `missing_days` holds only its other days.
        """
        days = self._reaches.joint.days
        season = Season.of(self.options["months"])
        years, firsts, lengths = periods.split(days, "water-year", season.year_start if season else year_start)
        rows = {}
        for name, weights in self._weights.items():
            for year, first, stop, length in zip(years, firsts, [*firsts[1:], len(days)], lengths, strict=True):
                own = np.pad(weights[first:stop] > 0, (first, len(days) - stop))
                if own.any():
                    missing = (season.length(year) if season else length) - own.sum()
                    rows[name, year] = self._reaches.row(name, own.astype(float)) | {"missing_days": missing}
        return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(list(rows), names=["station", "year"]))

    def what_if(self, station: str, cut: float, target_kg: float | None = None) -> Cut:
        """Cut one reach's gain. The cut is carried downstream in proportion: a reach that loses load loses part of it.

        Parameters
        ----------
        station
            The station at the reach's lower end.
        cut
            The share of its gain, from 0 to 1. A reach that gains nothing has nothing to cut.
        target_kg
            For the outlet's load in the mean year or season.

        Returns
        -------
        Cut
            The outlet's load, and the chance that it meets the target.
        """
        table = self.generic.reaches
        require_choice("reach", station, list(table.index))
        if not isinstance(cut, int | float | np.number) or not 0 <= cut <= 1:
            raise InputError(f"The cut cannot be {cut}. Give a share from 0 to 1, such as 0.3.")
        path = path_from(station, self._reaches.links)
        below = table.reindex(path[1:])
        carried = (below["load_kg"] / below["entering_kg"]).clip(0, 1).prod()
        before = self._reaches.joint.load_of(path[-1], self._weights.get(path[-1], self._weights[station]))
        after = before - cut * carried * np.maximum(self._reaches.gain(station, self._weights[station]), 0)
        chances = (math.nan if target_kg is None else float(np.mean(each[1:] <= target_kg)) for each in (before, after))
        return Cut(
            station, cut, path[-1], float(before[0]), *map(float, with_interval("", "", after).values()), *chances
        )


def keep_loads(name: str, loads: Loads) -> None:
    """Spare a later budget its fit of this station. The loads must be of all years, with the default options."""
    keep((name, loads.constituent, loads.method, loads.station.identity), for_budget(loads))


def _tasks(stations: Mapping[str, Station], key: str, method: str) -> dict[tuple[Any, ...], Callable[[], StationLoads]]:
    return {
        (name, key, method, each.identity): partial(station_loads, each, key, method) for name, each in stations.items()
    }


def begin_loads(stations: Mapping[str, Station], key: str, method: str) -> None:
    """Start on the loads that a later budget needs of these stations."""
    begin(_tasks(stations, key, method))


def _all_loads(
    watershed: Watershed, key: str, method: str, progress: Callable[[float], object] | None
) -> tuple[dict[str, StationLoads], list[Caution]]:
    tasks = _tasks(watershed.holding(key), key, method)
    found = {}
    for (name, *_), outcome in in_parallel(tasks):
        found[name] = outcome
        if progress:
            progress(len(found) / len(tasks))
    reasons = {name: found.get(name, f"It has no {constituent_label(key)}.") for name in watershed.stations}
    reasons |= {name: _NO_FLOW for name in found if not len(watershed.stations[name].flow)}
    loads = {name: own for name, own in reasons.items() if isinstance(own, StationLoads)}
    if not loads:
        raise InputError(f"No station has loads. At {next(iter(found))}: {reasons[next(iter(found))]}")
    lacking = (
        f"{name} is left out, and its reach joins the next. {why}" for name, why in reasons.items() if name not in loads
    )
    return loads, [Caution("station-left-out", text, SMALL_IMPACT) for text in lacking]


def _station_cautions(loads: Mapping[str, StationLoads], table: pd.DataFrame, outlet: str) -> list[Caution]:
    """Those that lead the stations' own pages, each kind once. A small stream's caution counts for less."""
    by_code: dict[str, list[tuple[float, str, Caution]]] = {}
    for name in table.index:
        if name in loads and (caution := loads[name].caution) is not None:
            weight = min(abs(table.loc[name, "load_kg"] / (table.loc[outlet, "load_kg"] or math.inf)), 1)
            by_code.setdefault(caution.code, []).append((caution.impact * max(weight, 1e-9), name, caution))
    cautions = []
    for (impact, name, caution), *others in (sorted(own, reverse=True) for own in by_code.values()):
        also = f" The like holds at {phrases.listing(other for _, other, _ in others)}." if others else ""
        cautions.append(Caution(caution.code, f"At {name}: {caution}{also}", impact))
    return cautions


def _table_cautions(table: pd.DataFrame, outlet: str) -> Iterator[Caution]:
    if others := [name for name in table.index[table["downstream"].isna()] if name != outlet]:
        text = f"No station lies below {phrases.listing(others)} either. The headline is of what drains to {outlet}."
        yield Caution("other-outlets", text, SMALL_IMPACT)
    if "point_kg" in table and (over := table.index[(table["rest_high_kg"] < 0) & (table["point_kg"] > 0)]).size:
        text = f"The point sources above {phrases.listing(over)} give more than the reach gains. Check their unit."
        yield Caution(
            "point-sources-exceed-gain", f"{text} If it is right, the reach holds some of their load back.", 0.3
        )


def load_budget(
    watershed: Watershed,
    constituent: str | None = None,
    method: str = DEFAULT_METHOD,
    *,
    start: periods.Day | None = None,
    end: periods.Day | None = None,
    months: Months = None,
    point_sources: Source | None = None,
    gauge_error_pct: float = 8.0,
    progress: Callable[[float], object] | None = None,
) -> Budget:
    """Estimate every station's loads, and give what each reach gains or loses.

    Parameters
    ----------
    watershed
        From `read_watershed`.
    constituent
        Such as ``"tp"``. By default it is total phosphorus, or else the commonest.
    method
        The load estimator, as for `estimate_loads`.
    start, end
        The first and last day to report. The fits use the whole records.
    months
        The first and last month of a season, such as ``(3, 7)``.
    point_sources
        A table or a file with the columns station and load_kg, and perhaps source, constituent and period. A period
        is a year or a month, as in 2012 or 2012-03. Without one, the load is that of every year. A row that names no
        constituent is of this one.
    gauge_error_pct
        How far each gauge's flows may be off together, in percent and with 90% confidence.
    progress
        Called now and then with the share of the work that is done, from 0 to 1.

    Returns
    -------
    Budget
        In kg for the mean year or season, with 90% intervals.

    Examples
    --------
    >>> reaches = hc.load_budget(hc.demo_watershed(), "tp", "rating").reaches

    References
    ----------
    The balance of each reach is a sum. `docs/methods/watershed.md` has the model of the stations' shared errors.
    """
    if not isinstance(watershed, Watershed):
        raise InputError(f"load_budget was given a {type(watershed).__name__}. Pass it what read_watershed returns.")
    require_choice("method", method, ESTIMATORS)
    if not isinstance(gauge_error_pct, int | float | np.number) or not 0 <= gauge_error_pct <= 100:
        raise InputError(f"The error of the gauge cannot be {gauge_error_pct}. Give a percentage from 0 to 100.")
    key = watershed.constituent(constituent)
    span = periods.parse_span(start, end)
    season = Season.of(months)
    given = None
    if point_sources is not None:
        given = sources.of_constituent(sources.read_point_sources(point_sources), key, watershed.constituents)
    require_load(next(iter(watershed.holding(key).values())), key)
    check_network(watershed.nodes)
    loads, cautions = _all_loads(watershed, key, method, progress)
    cautions += [
        Caution("site-not-read", f"The budget lacks a site. {text}", SMALL_IMPACT) for text in watershed.problems
    ]
    loads, of_records = comparable(loads, span, season)
    nodes = {node.station: node for node in watershed.nodes}
    every = {name: node.downstream for name, node in nodes.items()}
    places = {*loads, *bays(every)}
    links = {name: next((below for below in path_from(name, every)[1:] if below in places), None) for name in loads}
    joint = JointLoads(loads, nodes, gauge_error_pct)
    for bay in dict.fromkeys(below for below in [*links.values()] if below and below not in loads):
        joint.add_bay(bay, [name for name in loads if links[name] == bay])
        nodes[bay] = Node(bay)
        links[bay] = None
    points, of_points = ({}, []) if given is None else sources.by_reach(given, links, joint.days)
    reaches = Reaches(joint, nodes, links, upstream_of(links), points)
    days, of_days = reach_days(reaches, wanted_days(joint.days, span, season))
    covered = {name: coverage_of(joint.days, own) for name, own in days.items()}
    table = pd.DataFrame(
        [{"downstream": links[name], **reaches.row(name, own.weights)} for name, own in covered.items()],
        pd.Index(covered, name="station"),
    )
    ends = pd.Series([[each for each in path_from(name, links) if each in covered][-1] for name in covered])
    outlet = max(ends, key=lambda name: ((ends == name).sum(), table.loc[name, "load_kg"]))
    cautions += [*of_records, *_station_cautions(loads, table, outlet), *_table_cautions(table, outlet)]
    weights = {name: own.weights for name, own in covered.items()}
    budget = Budget(
        key, table, outlet, covered[outlet], watershed, ranked([*cautions, *of_days, *of_points]), reaches, weights
    )
    options = {"method": method, "start": start, "end": end, "months": months, "gauge_error_pct": gauge_error_pct}
    station = watershed.stations.get(outlet) or watershed.stations[next(iter(loads))]
    return published(replace(budget, _station=station, _constituent=key, _options=options), station.unit_of(key))
