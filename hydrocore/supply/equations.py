"""The supply models, in the symbols of Kawara, Morita and Ioki, on the Asahi River.

L is the load in t/d, S the store in t, Q the flow in m³/s, R the rain and R′ the effective rain in mm/d.

    case 1   dS/dt = P1 − L + P5·R′^P6      L = P2·S^P3·Q^P4                 equations 1 and 2
    case 2   dS/dt = P1 − L + P7·R′^P8      L = P2·S^P3·Q^P4 + P5·Q^P6       equations 3 and 4

`kernels` integrates them through each day, and `sensitivities` has their derivatives.
"""

from collections.abc import Sequence

import numpy as np

from hydrocore.stats.compiled import compiled
from hydrocore.supply.parameters import Parameters

Factor = np.ndarray | float  # by which a scenario scales an input
SOIL_DEFICIT_MM = 5.0
DAILY_DRYING_MM = 2.0
# An optimiser may try any values, and these keep its loads finite.
_LARGEST_LOG_TERM = 200
_LARGEST_LOG_SEASON = 100
_TINY = 1e-300


def log_or_zero(base: np.ndarray) -> np.ndarray:
    return np.log(np.where(base > 0, base, 1))


def power_term(coefficient: float, base: np.ndarray, exponent: float) -> np.ndarray:
    """coefficient·base^exponent. It is zero wherever the base is, whatever the exponent."""
    logarithm = np.log(coefficient + _TINY) + exponent * log_or_zero(base)
    return np.where(base > 0, np.exp(np.minimum(logarithm, _LARGEST_LOG_TERM)), 0)


@compiled
def effective_rain(rain: np.ndarray) -> np.ndarray:
    """R′ = max(R − E, 0), where E is what the soil can still absorb. The paper leaves out the max, and E's start."""
    effective = np.empty(len(rain))
    deficit = SOIL_DEFICIT_MM
    for day in range(len(rain)):
        effective[day] = max(rain[day] - deficit, 0.0)
        deficit = min(max(deficit + DAILY_DRYING_MM - rain[day], 0.0), SOIL_DEFICIT_MM)
    return effective


def inflow(p: Parameters, effective: np.ndarray, steady_factor: Factor = 1.0, rain_factor: Factor = 1.0) -> np.ndarray:
    """P1 + P5·R′^P6, which fills the store: dS/dt = inflow − L. Asahi, equation 1.

    Case 2 calls the same two parameters of the rain P7 and P8: Asahi, equation 3.
    """
    from_rain = power_term(p.rain_coefficient, effective, p.rain_exponent)
    return p.steady_input * steady_factor + from_rain * rain_factor


def washoff_rate(p: Parameters, flow: np.ndarray) -> np.ndarray:
    """P2·Q^P4, the part of the wash-off that is constant through a day."""
    return power_term(p.washoff_coefficient, flow, p.flow_exponent)


@compiled
def washoff_load(rate: float, log_store: float, store_exponent: float) -> float:
    """L = P2·S^P3·Q^P4, where `rate` is P2·Q^P4. Asahi, equation 2."""
    return rate * np.exp(store_exponent * log_store)


def direct_load(p: Parameters, flow: np.ndarray) -> np.ndarray:
    """P5·Q^P6, which case 2 adds to the wash-off. Asahi, equation 4."""
    return power_term(p.direct_coefficient, flow, p.direct_exponent)


def log_residuals(simulated: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """ln L − ln L_ob. A fit minimises σ², the sum of their squares. Asahi, equation 5."""
    return np.log(simulated / observed)


def seasonal_factor(p: Parameters, shapes: Sequence[np.ndarray]) -> np.ndarray:
    """f of our seasonal model, whose load is L = P2·f·S·Q^P4. `shapes` are the six waves, and ln f is their sum."""
    log_f = sum(amplitude * shape for amplitude, shape in zip(p.waves, shapes, strict=True))
    return np.exp(np.minimum(log_f, _LARGEST_LOG_SEASON))


def transport_load(p: Parameters, flow: np.ndarray, rain_by_lag: Sequence[np.ndarray]) -> np.ndarray:
    """L = a·Q^b + Σ cᵢ·Rᵢ^dᵢ, the paper's model with no store."""
    load = direct_load(p, flow)
    for (coefficient, exponent), rain in zip(p.rain_terms, rain_by_lag, strict=True):
        load = load + power_term(coefficient, rain, exponent)
    return load
