"""Daily flow and loads from broken records, in the symbols of Yoshida, Murakami, Yoshikawa and Fujihara.

P is the rain, Q the flow and ET the evapotranspiration, all in mm/d. Equations 10 and 11, the L–Q curve, are in
`loads/lq_equations.py`.
"""

from typing import Any

import numpy as np

STORM_DAYS = 5
BASE_FLOW_SPELLS = 4  # of five days each
CLASSES = 6
SMALLEST_RATIO = 0.05  # a line for γ or ε could otherwise fall below zero


def evapotranspiration(rain_less_flow: np.ndarray, days: np.ndarray) -> np.ndarray:
    """ET = (ΣP − ΣQ) / N, over the N days of a month that have both. Yoshida, equation 1."""
    return rain_less_flow / days


def base_flow_terms(rain_by_lag: np.ndarray) -> np.ndarray:
    """The columns of Qb′ = X5 + X1·Σ₅P + X2·Σ₁₀P + X3·Σ₁₅P + X4·Σ₂₀P. Yoshida, equation 3.

    The sums are of the rain 1–5, 6–10, 11–15 and 16–20 days before.
    """
    spells = rain_by_lag[:, 1:].reshape(len(rain_by_lag), BASE_FLOW_SPELLS, -1).sum(axis=2)
    return np.column_stack([np.ones(len(rain_by_lag)), spells])


def base_flow(a: float, regressed: np.ndarray) -> np.ndarray:
    """The base flow.

    Qb = a·Qb′      Yoshida, equation 2
    a ≥ 0           Yoshida, equation 5
    """
    return a * regressed


def storm_flow(fs: np.ndarray, p: np.ndarray, rain_by_lag: np.ndarray) -> np.ndarray:
    """The storm flow, from the rain of the day and of the four days before it. In mm/d it needs no area.

    Qs = fs·(p₀P₀ + p₋₁P₋₁ + … + p₋₄P₋₄)     Yoshida, equation 4
    Σp = 1                                   Yoshida, equation 6
    every p ≥ 0                              Yoshida, equation 7
    """
    return fs * (rain_by_lag[:, :STORM_DAYS] @ (p / p.sum()))


def storm_share(evaporated_share: np.ndarray, base_share: np.ndarray) -> np.ndarray:
    """fs = 1 − ΣET/ΣP − ΣQb/ΣP, for each year. Yoshida, equation 8. We keep it between 0 and 1."""
    return np.clip(1 - evaporated_share - base_share, 0, 1)


def estimated_flow(base: np.ndarray, storm: np.ndarray) -> np.ndarray:
    """Qc = Qb + Qs. Yoshida, equation 9."""
    return base + storm


def class_midpoints(upper_bounds: np.ndarray) -> np.ndarray:
    """The middle of each class of flow.

    u₁ = U₁/2               Yoshida, equation 12
    uᵢ₊₁ = (Uᵢ + Uᵢ₊₁)/2    Yoshida, equation 13
    """
    return (np.append(0, upper_bounds[:-1]) + upper_bounds) / 2


def class_factors(measured: np.ndarray, estimated: np.ndarray) -> np.ndarray:
    """δ = Σ measured / Σ estimated, in each class of flow. It is 1 in a class with no measurement.

    The corrected flow is Qrc = δ·Qc (Yoshida, equation 14), and the corrected concentration is Cr = δ·C.

    class               factor   for flow               for concentration
    Q < U₁              δ₁       Yoshida, equation 15   Yoshida, equation 23
    Uᵢ ≤ Q < Uᵢ₊₁       δᵢ₊₁     Yoshida, equation 16   Yoshida, equation 24
    U₅ ≤ Q              δ₆       Yoshida, equation 17   Yoshida, equation 25
    """
    return np.divide(measured, estimated, out=np.ones(CLASSES), where=estimated > 0)


def class_weights(flow: np.ndarray, midpoints: np.ndarray) -> np.ndarray:
    """Each δ's part in the smooth factor, with a row for each flow.

    flows           factor                                  for flow               for concentration
    Q < u₂          δ₁ + (Q − u₁)·(δ₂ − δ₁)/(u₂ − u₁)       Yoshida, equation 19   Yoshida, equation 27
    uᵢ ≤ Q < uᵢ₊₁   δᵢ + (Q − uᵢ)·(δᵢ₊₁ − δᵢ)/(uᵢ₊₁ − uᵢ)   Yoshida, equation 20   Yoshida, equation 28
    u₆ ≤ Q          δ₆                                      Yoshida, equation 21   Yoshida, equation 29

    The paper's equation 28 starts from δᵢ₊₁, which is a misprint for δᵢ.
    """
    segment = np.clip(np.searchsorted(midpoints, flow) - 1, 0, CLASSES - 2)
    along = np.minimum((flow - midpoints[segment]) / np.diff(midpoints)[segment], 1)
    rows = np.arange(len(flow))
    weights = np.zeros((len(flow), CLASSES))
    weights[rows, segment] = 1 - along
    weights[rows, segment + 1] = along
    return weights


def class_bias(estimated: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """(Σ estimated − Σ measured) / Σ measured, in each class. Yoshida, equation 18, which is in per cent.

    For concentration the paper gives the same difference as a mean: Yoshida, equation 26.
    """
    return estimated / np.where(measured > 0, measured, np.nan) - 1


def total_bias(estimated: np.ndarray, factor: np.ndarray, measured: np.ndarray) -> float:
    """Σ corrected − Σ measured over all classes, which the δ are moved to make zero.

    For flow the paper divides it by Σ measured: Yoshida, equation 22. For concentration it divides it by the number of
    samples: Yoshida, equation 30. Neither division moves the zero.
    """
    return estimated @ factor - measured.sum()


def ratio_errors(estimated: np.ndarray, measured: np.ndarray) -> tuple[float, float]:
    """mean(estimated − measured) / mean(measured).

    Yoshida, equation 31 is for flow. Yoshida, equation 32 is for concentration. Yoshida, equation 33 is for load.

    The upper error is of the estimates that are too high, and the lower one of those that are too low. Both
    are given without their sign. Both means are over those days alone, which is our reading of the paper.
    """
    error = estimated - measured

    def among(chosen: np.ndarray) -> float:
        total = measured[chosen].sum()
        return float(abs(error[chosen].sum()) / total) if total > 0 else np.nan

    return among(error > 0), among(error < 0)


def cumulative_error(days: Any, kind_days: Any, ratio_error: Any) -> Any:
    """Σ kⱼ·Dⱼ / Dt: each filled kind's ratio error, by its share of the days.

    Yoshida, equation 34 is for flow, and Yoshida, equation 35 is for load. The kinds run along the last axis.
    """
    weighted = np.where(np.asarray(kind_days) > 0, np.multiply(kind_days, ratio_error), 0)
    return np.sum(weighted, axis=-1) / days


def survey_ratio(line: tuple[float, float], log_flow: np.ndarray) -> np.ndarray:
    """The ratio of all the streams to stream A, whose flow QA is in m³/d.

    γ = slope·ln QA + intercept, of the specific flows      Yoshida, equation 36
    ε = slope·ln QA + intercept, of the concentrations      Yoshida, equation 38

    We keep it at `SMALLEST_RATIO` or more, since the line can fall below zero.
    """
    return np.maximum(np.polyval(line, log_flow), SMALLEST_RATIO)


def extended_flow(gamma: np.ndarray, area_ratio: float, own_flow: np.ndarray) -> np.ndarray:
    """QF = γ·QA·(the whole area / that of A). Yoshida, equation 37."""
    return gamma * area_ratio * own_flow


def extended_concentration(epsilon: np.ndarray, own_concentration: np.ndarray) -> np.ndarray:
    """CF = ε·CA. Yoshida, equation 39. The load is then LF = QF·CF: Yoshida, equation 40."""
    return epsilon * own_concentration
