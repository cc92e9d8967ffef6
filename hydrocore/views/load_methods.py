"""Each load estimator in a few sentences, with its source."""

from hydrocore.views import rating_curve

YOSHIDA = "Yoshida, Murakami, Yoshikawa and Fujihara, doi:10.24514/00001648."
FILLING = {
    "tank": "Gaps in flow are filled by a tank model calibrated on the measured days, with a neighbouring gauge where "
    "there is one. Its errors at both ends of a gap are carried across, so the filled flow meets the measurements. "
    "Without rain or a neighbour, gaps of up to 14 days are interpolated and longer ones stay open.",
    "yoshida": "Gaps in flow are filled by base flow, regressed each year on the rain of the last 20 days, plus storm "
    "flow spread over five days and scaled to close the year's water balance. The bias is then removed by flow class.",
}
METHODS = {
    "yoshida": (
        "Concentration follows the L–Q curve, corrected in six classes of flow so that it has no bias on the sampled "
        "days. A measured value always wins over an estimate.",
        YOSHIDA,
    ),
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
