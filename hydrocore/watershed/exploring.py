"""Any series of any station, beside any other. It needs no flow and no model."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore.errors import InputError, require_choice
from hydrocore.gauging.stage import values_at
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import Day, parse_span
from hydrocore.records.result import Result
from hydrocore.records.series import Series
from hydrocore.records.spacing import HOUR
from hydrocore.records.station import Station, main_constituent
from hydrocore.records.units import Variable
from hydrocore.watershed import pairs
from hydrocore.watershed.watershed import Watershed

COLOURS = {"none": "Nothing", "season": "Season", "year": "Year", "flow": "Flow", "limb": "Limb", "site": "Site"}
AT = " at "  # between a series' name and that of another station
MOST_PAIRS = 100_000  # more are thinned evenly
_MOST_IN_MATRIX = 14
_MOST_YEAR_GROUPS = 6
_SEASONS = np.array(["Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov"])
Named = tuple[Series, Station]


def series_of(station: Station) -> dict[str, Series]:
    """By name: the constituents, the longest series of each other variable, and the unrecognised columns."""

    def every() -> dict[str, Series]:
        variables = (each for each in Variable if not each.is_constituent and each is not Variable.LOAD)
        logged = {variable.value: station.of(variable)[0] for variable in variables if station.of(variable)}
        return {key: station.sample_series(key) for key in station.constituents} | logged | station.others

    return station.derived("series by name", every)


def all_series(watershed: Watershed, name: str) -> dict[str, Named]:
    """Those of this station, and then those of the others, as in "tp at Clay Brook"."""
    return {
        key if place == name else f"{key}{AT}{place}": (series, watershed.stations[place])
        for place in dict.fromkeys([name, *watershed.stations])
        for key, series in series_of(watershed.stations[place]).items()
    }


@dataclass(frozen=True, eq=False)
class Exploration(Result):
    """One series, and the one that it is set against.

    Attributes
    ----------
    y, x
        Their names. `x` is None where nothing can be paired with `y`.
    pairs
        By time: x, y, whether each is a non-detect, and the group that gives its colour.
    pairing
        How the two were paired, in words.
    correlation
        Spearman's, for the pairs.
    relations
        The rank correlation of the daily values of `y` with each other series of its station, the strongest first.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    y: str
    x: str | None
    pairs: pd.DataFrame = field(repr=False)
    pairing: str
    correlation: float
    relations: pd.Series = field(repr=False)
    _held: dict[str, Named] = field(repr=False)
    _place: str  # the station that plain names mean
    cautions: tuple[Caution, ...] = ()

    def series(self, name: str) -> Series:
        return self._held[name][0]

    def readings(self, name: str) -> pd.DataFrame:
        """One series in the period: its value, and censored where that is a limit of detection.

        Parameters
        ----------
        name
            Such as `y`.
        """
        return pairs.readings(self.series(name)).loc[_span(self.options["start"], self.options["end"])]

    def boxes(self, by: str = "month") -> pd.DataFrame:
        """The quantiles of `y`, with non-detects at their limit.

        Parameters
        ----------
        by
            ``"month"`` or ``"hour"``.

        Returns
        -------
        DataFrame
            Its readings, non_detects, p5, p25, median, p75 and p95.
        """
        require_choice("grouping", by, ("month", "hour"))
        own = self.readings(self.y)
        groups = own.groupby(getattr(own.index, by).rename(by))
        quantiles = groups["value"].quantile([0.05, 0.25, 0.5, 0.75, 0.95]).unstack()
        counts = pd.DataFrame({"readings": groups.size(), "non_detects": groups["censored"].sum()})
        return counts.join(quantiles.set_axis(["p5", "p25", "median", "p75", "p95"], axis=1))

    @cached_property
    def matrix(self) -> pd.DataFrame:
        """The rank correlations of the daily values of `y` and the series that go most with it."""
        names = [self.y, *self.relations.index[: _MOST_IN_MATRIX - 1]]
        table = pd.DataFrame(np.eye(len(names)), names, names)
        for one, other in itertools.combinations(names, 2):
            table.loc[one, other] = table.loc[other, one] = _daily_correlation(
                self._held[one], self._held[other], self.options
            )
        return table


def _span(start: Day | None, end: Day | None) -> slice:
    days = parse_span(start, end)
    return slice(days.start, days.stop and days.stop + pd.Timedelta(days=1, seconds=-1))


def _in_view(table: pd.DataFrame, y: Named, x: Named, options: dict) -> pd.DataFrame:
    table = table.loc[_span(options["start"], options["end"])]
    table = table.iloc[:: math.ceil(len(table) / MOST_PAIRS) or 1]
    if not options["adjusted"]:
        return table
    # Flow itself keeps its values, since nothing would be left of it.
    sides = "".join(side for side, (series, _) in (("x", x), ("y", y)) if series.variable is not Variable.DISCHARGE)
    return pairs.without_flow_and_season(table, y[1].flow, sides)


def _daily_correlation(y: Named, x: Named, options: dict) -> float:
    sides = (pairs.by_day(*each).set_axis([side, f"{side}_censored"], axis=1) for side, each in (("y", y), ("x", x)))
    return pairs.rank_correlation(_in_view(pd.concat(sides, axis=1, join="inner"), y, x, options))


def _year_groups(years: pd.Index) -> np.ndarray:
    width = math.ceil((years.max() - years.min() + 1) / _MOST_YEAR_GROUPS)
    firsts = years.min() + (years - years.min()) // width * width
    return firsts.map({first: f"{first}–{first + width - 1}" if width > 1 else str(first) for first in firsts.unique()})


def _groups(times: pd.DatetimeIndex, station: Station, colour: str) -> object:
    if colour == "season":
        return _SEASONS[times.month % 12 // 3]
    if colour == "year" and len(times):
        return _year_groups(times.year)
    if colour not in ("flow", "limb"):
        return "Pair"
    if station.flow.empty:
        raise InputError(
            f"The station has no flow, so its points cannot be coloured by {colour}. Choose another colour."
        )
    flow = station.flow.reindex(times.normalize()).to_numpy()
    if colour == "flow":
        low, high = station.flow.quantile([1 / 3, 2 / 3])
        return np.select([flow <= low, flow <= high, flow > high], ["Low flow", "Middle flow", "High flow"], "No flow")
    rise = station.flow.diff().reindex(times.normalize()).to_numpy()
    if (gauge := station.gauges[0]).logged:
        seconds = times.as_unit("s").asi8
        rise = values_at(gauge, seconds + HOUR) - values_at(gauge, seconds - HOUR)
    return np.select([rise > 0, rise <= 0], ["Rising", "Falling or steady"], "No flow")


def _pairs(watershed: Watershed, held: dict[str, Named], y: str, x: str, options: dict) -> tuple[pd.DataFrame, str]:
    table, how = pairs.paired(held[y], held[x])
    table = _in_view(table, held[y], held[x], options)
    if options["colour"] != "site":
        return table.assign(group=_groups(table.index, held[y][1], options["colour"])), how
    keys = [name.partition(AT)[0] for name in (y, x)]
    tables = []
    for name, station in watershed.stations.items():
        if {*keys} <= series_of(station).keys():
            own_y, own_x = ((series_of(station)[key], station) for key in keys)
            tables.append(_in_view(pairs.paired(own_y, own_x)[0], own_y, own_x, options).assign(group=name))
    return (pd.concat(tables) if tables else table.assign(group="Pair")), how


def explore(
    watershed: Watershed | Station,
    y: str | None = None,
    x: str | None = None,
    *,
    station: str | None = None,
    also: Sequence[str] = (),
    colour: str = "none",
    adjusted: bool = False,
    start: Day | None = None,
    end: Day | None = None,
) -> Exploration:
    """Set any series against any other, with no model.

    Parameters
    ----------
    watershed
        From `read_watershed`, or one station.
    y, x
        Constituents, variables such as ``"discharge"``, or columns that are not recognised. One of another station is
        named as in ``"tp at Clay Brook"``. By default `y` is the main constituent, and `x` is what goes most with it.
    station
        The station of a watershed that plain names mean. By default it is the last.
    also
        Further series to draw through time.
    colour
        What groups the pairs: ``"season"``, ``"year"``, ``"flow"``, ``"limb"`` or ``"site"``.
    adjusted
        Take flow and season out of both series first.
    start, end
        The first and last day to use.

    Returns
    -------
    Exploration
        The `pairs` and their `correlation`, the `matrix` of correlations, and `boxes()` by month or hour.

    Examples
    --------
    >>> found = hc.explore(hc.demo_station("sensor"), "tp", "turbidity", colour="season")

    References
    ----------
    Spearman (1904), Am. J. Psychol. 15(1), 72–101. Values under the highest limit of detection are tied.
    """
    if isinstance(watershed, Station):
        watershed = Watershed({watershed.site.name: watershed})
    name = station or list(watershed.stations)[-1]
    require_choice("station", name, watershed.stations)
    require_choice("colour", colour, COLOURS)
    held = all_series(watershed, name)
    if not held:
        raise InputError("The station has no series to explore. Add a file with dates and numbers.")
    y = y or main_constituent(watershed.stations[name]) or next(iter(held))
    for each in filter(None, (y, x, *also)):
        require_choice("series", each, held)
    options = {"also": tuple(also), "colour": colour, "adjusted": adjusted, "start": start, "end": end}
    if pairs.readings(held[y][0]).loc[_span(start, end)].empty:
        raise InputError("The series has no reading in this period. Choose other dates.")
    beside = (other for other in held if other != y and held[other][1] is held[y][1])
    relations = pd.Series({other: _daily_correlation(held[y], held[other], options) for other in beside}, dtype=float)
    relations = relations.dropna().sort_values(key=abs, ascending=False, kind="stable")
    x = x or next(iter(relations.index), None)
    table, how = (pd.DataFrame(), "") if x is None else _pairs(watershed, held, y, x, options)
    correlation = pairs.rank_correlation(table) if len(table) else math.nan
    return Exploration(y, x, table, how, correlation, relations, held, name, _station=held[y][1], _options=options)
