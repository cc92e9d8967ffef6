"""The derivatives of each supply model's daily loads, with one row for each parameter that is named.

They are by the logarithm of a positive parameter, and by the value of a bounded one.
"""

from collections.abc import Sequence

import numpy as np

from hydrocore.supply import equations, kernels
from hydrocore.supply.equations import log_or_zero, power_term
from hydrocore.supply.parameters import EXPONENT_WAVES, WAVES, Parameters
from hydrocore.supply.simulation import Simulation, Weather, equilibrium_store, seasonal_rate


def _rows(names: Sequence[str], days: int | None, **derivatives: np.ndarray | float) -> np.ndarray:
    rows = np.zeros((len(names), days) if days else len(names))
    for row, name in enumerate(names):
        if name in derivatives:
            rows[row] = derivatives[name]
    return rows


def _of_inflow(names: Sequence[str], p: Parameters, weather: Weather) -> np.ndarray:
    from_rain = power_term(p.rain_coefficient, weather.effective_rain, p.rain_exponent)
    by_exponent = from_rain * log_or_zero(weather.effective_rain)
    days = len(weather.flow)
    return _rows(names, days, steady_input=p.steady_input, rain_coefficient=from_rain, rain_exponent=by_exponent)


def _of_direct_load(names: Sequence[str], p: Parameters, weather: Weather) -> np.ndarray:
    direct = equations.direct_load(p, weather.flow)
    return _rows(names, len(direct), direct_coefficient=direct, direct_exponent=direct * log_or_zero(weather.flow))


def _of_log_rate(names: Sequence[str], weather: Weather, **shapes: np.ndarray) -> np.ndarray:
    log_flow = log_or_zero(weather.flow)
    return _rows(names, len(log_flow), washoff_coefficient=1.0, flow_exponent=log_flow, **shapes)


def of_initial_store(names: Sequence[str], p: Parameters) -> np.ndarray:
    """At the start, ∂S/∂P is 1 for P7 and 0 for the rest. Asahi, equation 8. By ln P7, that 1 becomes P7."""
    return _rows(names, None, initial_store=p.initial_store)


def of_store(names: Sequence[str], p: Parameters, weather: Weather, simulation: Simulation) -> np.ndarray:
    """dL/dP = ∂L/∂P + (∂L/∂S)·(∂S/∂P). Asahi, equation 6."""
    return kernels.load_sensitivities(
        simulation.partials,
        of_initial_store(names, p),
        _of_inflow(names, p, weather),
        _of_log_rate(names, weather),
        _of_direct_load(names, p, weather),
        _rows(names, None, store_exponent=1.0),
    )


def of_seasonal(names: Sequence[str], p: Parameters, weather: Weather, simulation: Simulation) -> np.ndarray:
    """Its store starts at equilibrium, which itself moves with every parameter. Each `d_` is a derivative by P."""
    fitted = slice(weather.fitted_days)
    rate = seasonal_rate(p, weather)
    shapes = dict(zip((*WAVES, *EXPONENT_WAVES), weather.seasonal_shapes, strict=True))
    d_inflow = _of_inflow(names, p, weather)
    d_log_retention = _rows(names, None, retention_rate=1.0)
    d_log_rate = _of_log_rate(names, weather, **shapes)
    d_loss = d_log_rate[:, fitted] @ rate[fitted] / weather.fitted_days + p.retention_rate * d_log_retention
    start = equilibrium_store(p, weather, rate)
    d_start = (d_inflow[:, fitted].mean(axis=1) - start * d_loss) / (rate[fitted].mean() + p.retention_rate)
    no_direct_load = np.zeros_like(d_log_rate)
    return kernels.load_sensitivities(
        simulation.partials, d_start, d_inflow, d_log_rate, no_direct_load, d_log_retention
    )


def of_transport(names: Sequence[str], p: Parameters, weather: Weather, simulation: Simulation) -> np.ndarray:
    of_rain = {}
    for lag, rain in enumerate(weather.rain_by_lag):
        coefficient, exponent = p.rain_terms[lag]
        term = power_term(coefficient, rain, exponent)
        of_rain[f"rain_coefficient_{lag}"] = term
        of_rain[f"rain_exponent_{lag}"] = term * log_or_zero(rain)
    return _of_direct_load(names, p, weather) + _rows(names, len(simulation.loads), **of_rain)
