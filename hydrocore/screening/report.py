"""Every check, run on one station."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

import pandas as pd

from hydrocore.records.cautions import Caution
from hydrocore.records.constituents import element_basis
from hydrocore.records.edits import Edit
from hydrocore.records.periods import DEFAULT_YEAR_START, YearStart, parse_year_start
from hydrocore.records.result import Result
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening import coverage, lognormal
from hydrocore.screening.effects import effects
from hydrocore.screening.finding import SUSPECT_KINDS, Finding, ValueFinding
from hydrocore.screening.readiness import Readiness, readiness, readiness_table
from hydrocore.screening.value_findings import value_findings

KINDS = (
    *SUSPECT_KINDS,
    "impossible value",
    "duplicate",
    "unsampled flood",
    "unsampled years",
    "detection limit",
    "gap",
)


@dataclass(frozen=True, eq=False)
class Screening(Result):
    """What is wrong with a record.

    Attributes
    ----------
    findings
        The gravest kind first: kind, series, start, end, count and message. Suspect values also have an effect, which
        is the share by which the load, or else the mean of their series, changes with the proposed edit. The last
        column, by_default, says what analyses do about them.
    readiness
        By analysis: verdict and reason.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    findings: pd.DataFrame = field(repr=False)
    readiness: pd.DataFrame = field(repr=False)
    cautions: tuple[Caution, ...]
    _found: tuple[Finding, ...] = field(repr=False)
    _verdicts: dict[str, Readiness] = field(repr=False)

    @property
    def suspects(self) -> tuple[ValueFinding, ...]:
        """The findings about values that may be wrong. Each has its `edit`, and a step has the day for a `wall`."""
        return tuple(finding for finding in self._found if isinstance(finding, ValueFinding))

    @property
    def edits(self) -> tuple[Edit, ...]:
        """What we propose for each suspect finding, for `Station.edited`."""
        return tuple(finding.edit for finding in self.suspects)

    @cached_property
    def lognormal(self) -> pd.DataFrame:
        """By year and quantity: the fitted median and spread, and the Kolmogorov–Smirnov result."""
        return lognormal.yearly_fits(self.station, self._constituent, self.options["year_start"])


def screen(
    station: Station, constituent: str | None = None, *, year_start: YearStart = DEFAULT_YEAR_START
) -> Screening:
    """Look for faults in a record, and say which analyses it can bear. The station stays as it is.

    Parameters
    ----------
    station
        Any station.
    constituent
        The one constituent to check, beside the sensors and all the other series. By default every constituent is
        checked.
    year_start
        The first day of the water year, as a month (4) or as ``"MM-DD"``.

    Returns
    -------
    Screening
        The findings, and the edits that would mend the suspect values.

    Examples
    --------
    >>> station = hc.demo_station("farmland")
    >>> cleaned = station.edited(hc.screen(station).edits)

    References
    ----------
    The checks are our own. `docs/methods/screening.md` describes them.
    """
    parse_year_start(year_start)
    keys = [station.constituent(constituent)] if constituent else station.constituents
    elements = {element_basis(part)[0] for key in keys for part in (key, *station.made_of.get(key, ()))}
    # A sonde's sensors fail together, and any of them may carry the chosen constituent's loads.
    sensors = (each for each in station.series if each.variable.is_property and each.variable is not Variable.OTHER)
    elements |= {element_basis(each.name)[0] for each in sensors if each.logged}
    found = list(coverage.set_aside(station))
    moved = dict[Finding, float]()
    for series in station.series:
        if (
            series.spare
            or series.variable is Variable.LOAD
            or (series.variable.is_constituent and element_basis(series.name)[0] not in elements)
        ):
            continue
        found += value_findings(series, station)
        moved.update(effects(series, station).items())
        found += [*coverage.limit_changes(series), *coverage.gaps(series, station)]
    found += [finding for key in keys if station.unit_of(key).has_load for finding in coverage.unsampled(station, key)]
    others = {key for key in station.constituents if element_basis(key)[0] not in elements}
    found = sorted((f for f in found if f.series not in others), key=lambda f: (KINDS.index(f.kind), f.start, f.series))
    main = max(keys, key=lambda key: (station.unit_of(key).has_load, len(station.sample_series(key))), default=None)
    of_main = [finding for finding in found if finding.series == main or finding.series not in keys]
    columns = ["kind", "series", "start", "end", "count", "message"]
    table = pd.DataFrame(map(attrgetter(*columns), found), columns=columns).assign(
        message=pd.Series([each.message for each in found], dtype=object),  # text that keeps its amounts
        effect=[moved.get(each, math.nan) for each in found],
        edit=[each.edit.words if isinstance(each, ValueFinding) else "" for each in found],
        by_default=[each.verdict.value if isinstance(each, ValueFinding) else "" for each in found],
    )
    verdicts = readiness(station, main, of_main)
    return Screening(
        table,
        readiness_table(verdicts.values()),
        station.cautions_about(),
        tuple(found),
        verdicts,
        _station=station,
        _constituent=main,
        _options={"constituent": constituent, "year_start": year_start},
    )
