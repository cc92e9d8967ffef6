"""Our own estimator: a Gaussian process on a root of concentration. Its parts are in `loads/process`.

On a root, a flood's uncertainty cannot compound as it does on the logarithm, and the near-zero values of a summer do
not decide the fit.
"""

import numpy as np
import pandas as pd

from hydrocore import references
from hydrocore.loads.estimator import Estimator, Prediction, SensorUse
from hydrocore.loads.process import covariates
from hydrocore.loads.process.field import Field, fit_field
from hydrocore.loads.process.priors import PRIORS, kind_of
from hydrocore.loads.record import Record
from hydrocore.records.series import nominal_values

MIN_SAMPLES = 6
MIN_DETECTED = 3


def _parts(field: Field) -> dict[str, pd.DataFrame]:
    posterior = (field.calibrations[0].layer if field.calibrations else field.by_flow).posterior
    terms = {name: term for name, term in posterior.process.terms.items() if name != "level"}
    terms["noise"] = posterior.process.noise
    variances = pd.Series({name: np.mean(term.amplitude(posterior.inputs) ** 2) for name, term in terms.items()})
    return {"What moves concentration": (variances / variances.sum()).rename_axis("part").to_frame("variance_share")}


def _sensor_use(record: Record, field: Field) -> SensorUse | None:
    if not field.candidates:
        return None
    timeline = field.timeline
    best = field.calibrations[0].candidates[0] if field.calibrations else None
    calibration = pd.DataFrame(
        {
            "reading": np.nan if best is None else best.readings[timeline.observed],
            "concentration_mgl": nominal_values(timeline.bounds.lower, timeline.bounds.upper),
            "estimated_mgl": field.concentration[timeline.observed],
            "censored": timeline.bounds.censored,
        },
        record.moments(timeline.times[timeline.observed]),
    )
    verdicts = covariates.verdicts(field.candidates, field.calibrations, field.by_flow, field.prior.power)
    share = timeline.by_day(1.0 * (field.source >= 0))
    return SensorUse(verdicts, share, calibration.dropna(), best.sensor if best else None)


def fitted(record: Record) -> Field:
    record.require(MIN_SAMPLES, MIN_DETECTED, "the Gaussian process")
    return fit_field(record, PRIORS[kind_of(record.constituent)])


def predict(record: Record) -> Prediction:
    field = fitted(record)
    within = record.within_day
    concentration = field.concentration
    return Prediction(
        field.timeline.by_day(concentration),
        lambda random: field.realisations(field.errors(random), random),
        record.nearest_possible(field.at_samples) if within is None else None,
        _parts(field),
        at_sampling_times=None if within is None else within.by_day(concentration[field.timeline.bottles]),
        through_samples=True,
        sensors=_sensor_use(record, field),
        left_out=field.left_out,
        shape=None if within is None else (field.timeline.times, concentration),
    )


IN_BRIEF = (
    "Concentration is learned from the flow and its recent history, the season, a slow drift, and the "
    "residuals of nearby samples."
)
ESTIMATOR = Estimator(
    "Gaussian process",
    predict,
    description=f"{IN_BRIEF} Rain and sensors are used where the station has them. The fit starts from what "
    "other rivers show for this kind of constituent. Beyond the samples the interval widens.",
    sources=(references.GAUSSIAN_PROCESSES,),
    works_within_day=True,
    uses_covariates=True,
)
