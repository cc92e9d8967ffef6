"""The one route by which a result gets its options, the cautions about its input, and its public names."""

import functools
import inspect
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.records.cautions import UNBOUNDED, Caution, on_days, ranked
from hydrocore.records.constituents import constituent_label, element_basis
from hydrocore.records.result import Result, published
from hydrocore.records.series import Series
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening import values
from hydrocore.screening.finding import Finding

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")

FOR_LOADS = (Variable.DISCHARGE, Variable.RAIN, Variable.NEIGHBOUR_DISCHARGE, Variable.AIR_TEMPERATURE)
FOR_OXYGEN = (
    Variable.DISCHARGE,
    Variable.DISSOLVED_OXYGEN,
    Variable.OXYGEN_SATURATION,
    Variable.EQUILIBRIUM_OXYGEN,
    Variable.WATER_TEMPERATURE,
    Variable.PRESSURE,
    Variable.DEPTH,
)
_LEAST_SHARE_OF_WATER = 0.002  # a suspect flow that carries less cannot move a load
_MOST_NAMED_FINDINGS = 3  # of one series; screening lists the rest


class NumberWithCautions(float):
    cautions: tuple[Caution, ...] = ()


def _share_of_load(finding: Finding, series: Series, station: Station) -> float:
    """How much of the water, or of the sampled load, the suspect readings carry."""
    sizes = np.abs(series.values)
    if series.variable.is_constituent:
        flow = station.flow.abs().reindex(series.days.astype("datetime64[us]"))
        sizes = sizes * flow.fillna(flow.median() if flow.notna().any() else 1).to_numpy()
    inside = (series.times >= finding.start.to_numpy()) & (series.times <= finding.end.to_numpy())
    return float(sizes[inside].sum() / (sizes.sum() or 1))


def _suspect_values(series: Series, station: Station) -> list[Caution]:
    label = constituent_label(series.name) if series.variable.is_constituent else series.variable.words
    carries_load = series.variable is Variable.DISCHARGE or series.variable.is_constituent
    cautions = []
    for finding in values.suspect_values(series, station)[:200]:
        impact = _share_of_load(finding, series, station) if carries_load else 0.0
        if finding.kind == "unit change" and carries_load:
            impact = UNBOUNDED
        if series.variable is Variable.DISCHARGE and impact < _LEAST_SHARE_OF_WATER:
            continue
        when = " to ".join(dict.fromkeys(map(phrases.day, (finding.start, finding.end))))
        text = f"Suspect {label} is still in use, {when}: {finding.message} Check it in screening."
        # A wrong sample bends the fit, and so reaches days far from its own.
        reaches_far = series.variable.is_constituent or impact > 0.05
        days = None if reaches_far else pd.date_range(finding.start.normalize(), finding.end)
        cautions.append(Caution("suspect-values", text, impact / 2 if finding.kind == "stuck sensor" else impact, days))
    return sorted(cautions, key=lambda caution: caution.impact, reverse=True)[:_MOST_NAMED_FINDINGS]


def _series_read(station: Station, variables: Sequence[Variable], constituent: str | None) -> Iterator[Series]:
    for variable in variables:
        yield from station.of(variable)
    if constituent is not None:
        elements = {element_basis(key)[0] for key in (constituent, *station.sums.get(constituent, ()))}
        yield from (s for s in station.series if s.variable.is_constituent and element_basis(s.name)[0] in elements)


def input_cautions(
    station: Station, variables: Sequence[Variable], constituent: str | None = None
) -> tuple[Caution, ...]:
    """About units, the size of the flow, files that disagree, and suspect values that are still in use."""
    used = list(_series_read(station, variables, constituent))
    suspects = [
        caution
        for series in used
        for caution in station.derived(("suspects", series), functools.partial(_suspect_values, series, station))
    ]
    return ranked([*station.doubts(*used), *suspects]) if used else ()


def with_cautions(result: Any, cautions: Sequence[Caution]) -> Any:
    """A table keeps them in `attrs`, and a number as an attribute."""
    if isinstance(result, pd.DataFrame):
        result.attrs["cautions"] = tuple(map(str, cautions))
        return result
    if isinstance(result, float):
        number = NumberWithCautions(result)
        number.cautions = tuple(cautions)
        return number
    if (days := getattr(result, "shown_days", None)) is not None:
        cautions = on_days(cautions, days)
    return replace(result, cautions=ranked([*cautions, *result.cautions]))


def _lasting(arguments: dict[str, Any]) -> dict[str, Any]:
    """Without callbacks, open files and the like, which would keep a result from being pickled."""
    passing = (Callable, Iterator, io.IOBase)
    return {name: value for name, value in arguments.items() if not isinstance(value, passing)}  # type: ignore[arg-type]


def analysis(
    variables: Sequence[Variable] = FOR_LOADS,
) -> Callable[[Callable[Arguments, Made]], Callable[Arguments, Made]]:
    """Mark a public analysis. Its result gets the cautions about these variables and about its constituent, ranked."""

    def decorate(function: Callable[Arguments, Made]) -> Callable[Arguments, Made]:
        signature = inspect.signature(function)

        @functools.wraps(function)
        def analyse(*arguments: Arguments.args, **options: Arguments.kwargs) -> Made:
            bound = signature.bind(*arguments, **options)
            bound.apply_defaults()
            given = dict(bound.arguments)
            if not isinstance(station := given.pop("station"), Station):
                raise InputError(
                    f"{function.__name__} takes a station, and was given a {type(station).__name__}. Pass it what "
                    "read_station returns."
                )
            result = function(*arguments, **options)
            key = station.constituent(given["constituent"]) if "constituent" in given else None
            if isinstance(result, Result):
                result = replace(result, _station=station, _constituent=key, _options=_lasting(given | options))
            result = with_cautions(result, input_cautions(station, variables, key))
            return published(result, station.unit_of(key)) if key else result

        return analyse

    return decorate
