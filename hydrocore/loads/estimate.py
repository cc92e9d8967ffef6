"""One entry point for every load estimator."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.loads import cautions as judge
from hydrocore.loads import rating
from hydrocore.loads.record import Prediction, Record, make_record, measured_flow, within
from hydrocore.loads.totals import Loads
from hydrocore.periods import DEFAULT_YEAR_START, Day, YearStart, parse_span, parse_year_start
from hydrocore.station import Station
from hydrocore.stats.scores import score
from hydrocore.units import KG_A_DAY

SEED = 1986


@dataclass(frozen=True)
class Estimator:
    title: str
    predict: Callable[..., Prediction]


ESTIMATORS = {
    "rating": Estimator("L–Q curve", rating.predict),
}
DEFAULT_METHOD = "rating"


def _check_options(method: str, options: dict[str, Any]) -> None:
    require_choice("method", method, ESTIMATORS)
    accepted = list(inspect.signature(ESTIMATORS[method].predict).parameters)[1:]
    for name in options.keys() - accepted:
        raise InputError(f'The method "{method}" has no option "{name}". It takes: {", ".join(accepted) or "none"}.')


def _daily_table(record: Record, prediction: Prediction) -> pd.DataFrame:
    known = np.isfinite(record.flow)
    concentration = np.where(known, prediction.concentration, np.nan)
    source = np.where(known, "concentration filled", "missing")
    return pd.DataFrame(
        {
            "discharge_m3s": record.flow,
            "concentration_mgl": concentration,
            "load_kg": KG_A_DAY * record.flow * concentration,
            "source": source,
            "sampled": np.isin(np.arange(len(known)), record.sampled),
        },
        index=record.days,
    )


def _load_histories(record: Record, prediction: Prediction) -> np.ndarray:
    histories = rating.bounded_exp(prediction.draw(np.random.default_rng(SEED)))
    histories *= np.nan_to_num(KG_A_DAY * record.flow).astype(np.float32)
    return histories


def _cautions(record: Record, prediction: Prediction, daily: pd.DataFrame, method: str) -> tuple[str, ...]:
    loads = daily["load_kg"].to_numpy()
    detected = record.keep(~record.censored)
    error = score(loads[detected.sampled], KG_A_DAY * record.flow[detected.sampled] * detected.concentration).e
    cautions = [
        *record.cautions,
        *prediction.cautions,
        *judge.bias_cautions(error, f"the {ESTIMATORS[method].title}"),
        *judge.dominance_cautions(judge.dominance(record.days, loads, judge.above_sampled_flows(record))),
    ]
    if gaps := int(np.isnan(loads).sum()):
        cautions.append(
            f"{phrases.count(gaps, 'day has', 'days have')} no flow, and so no load. Totals count them as missing."
        )
    return tuple(cautions)


def estimate_loads(
    station: Station,
    constituent: str | None = None,
    method: str = DEFAULT_METHOD,
    *,
    start: Day | None = None,
    end: Day | None = None,
    year_start: YearStart = DEFAULT_YEAR_START,
    **options: Any,
) -> Loads:
    """A load for every day with flow, from the samples between `start` and `end`.

    `options` go to the method: `correction` for "rating".
    """
    _check_options(method, options)
    parse_year_start(year_start)
    record = make_record(station, constituent, within(measured_flow(station), parse_span(start, end)))
    prediction = ESTIMATORS[method].predict(record, **options)
    daily = _daily_table(record, prediction)
    samples = pd.DataFrame(
        {
            "concentration_mgl": record.concentration,
            "censored": record.censored,
            "load_kg": KG_A_DAY * record.flow[record.sampled] * record.concentration,
        },
        index=record.days[record.sampled],
    )
    return Loads(
        record.constituent,
        method,
        daily,
        samples,
        station.site.area_km2,
        year_start,
        _cautions(record, prediction, daily, method),
        lambda: _load_histories(record, prediction),
    )
