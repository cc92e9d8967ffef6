"""Each load estimator in a few sentences, with its source."""

from hydrocore.views import rating_curve

METHODS = {
    "rating": (
        "Every day takes the value of the L–Q curve, L = a·Q^b, times the chosen bias correction, whether it was "
        "sampled or not.",
        rating_curve.CITATION,
    ),
}
INTERVALS = (
    "Intervals come from 400 simulated histories of the true daily load. They carry the error of the fit and the "
    "way residuals persist from day to day, so the interval of a year is far wider than independent days would give."
)
