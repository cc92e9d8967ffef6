"""The stores' equations, stepped through the days beside their sensitivity equations.

Each store gives, by day: the store at its end, its load, and how both answer to the store at its start, the inflow,
ln of the wash-off rate, and one parameter of the store's own.
"""

import numpy as np

from hydrocore.stats.compiled import compiled, inner
from hydrocore.supply.equations import washoff_load

_BY_START = 0  # places in `partials`
_BY_INFLOW = 1
_TOLERANCE = 3e-5  # of a step's load, on the estimate of an error that the step then removes
_EMPTY = 1e-7  # of what a day moves
_SERIES_FROM = -0.03  # above this, the closed forms lose their digits
_MOST_STEPS = 5000  # in a day
_LOG_OF_EMPTY = -700.0  # about the least that exp can undo
_LARGEST_MOVE = 0.3  # of the store, in one step
_RETRIED_MOVE = 0.25  # of the store, after a step that moved too far
_SHRINKING_SAFETY = 0.8  # the usual margins and limits of a controller of steps
_MOST_SHRINKING = 0.1
_GROWING_SAFETY = 0.9
_MOST_GROWTH = 4.0


@inner
def _phi(z: float) -> tuple[float, float]:
    """φ1 and φ3 of exponential integrators, by their series where the closed forms cancel."""
    if z > _SERIES_FROM:
        phi3 = 1 / 6 + z * (1 / 24 + z * (1 / 120 + z / 720))
        return 1 + z * (0.5 + z * phi3), phi3
    phi1 = np.expm1(z) / z
    return phi1, (phi1 - 1 - z / 2) / (z * z)


@inner
def _power_day(start: float, net_inflow: float, rate: float, exponent: float, partials: np.ndarray) -> float:
    """One day of dS/dt = net_inflow − rate·S^exponent. Gives the change in S, and writes its derivatives to `partials`.

    The scheme is an adaptive exponential Rosenbrock method: a step of second order, whose correction to third order
    also estimates its error.
    """
    empty_store = _EMPTY * (abs(net_inflow) + min(start, rate * start**exponent)) + 1e-300
    # An empty store has no Jacobian, so one that is filling starts from a trace.
    seed = max(empty_store - start, 0.0) if net_inflow > 0 else 0.0
    store = start + seed
    change = seed
    time_left = 1.0
    step = 1.0
    by_start = 1.0
    by_net = 0.0
    by_rate = 0.0
    by_exponent = 0.0
    for _ in range(_MOST_STEPS):
        log_store = np.log(store) if store > 0 else _LOG_OF_EMPTY
        washoff = washoff_load(rate, log_store, exponent)
        if (store <= empty_store and washoff >= net_inflow) or store < -net_inflow * time_left:
            partials[:] = 0.0
            return -start
        step = min(step, time_left)
        jacobian = -exponent * washoff / store
        phi1, phi3 = _phi(step * jacobian)
        increment = step * phi1 * (net_inflow - washoff)
        if increment < -_LARGEST_MOVE * store or (
            increment > _LARGEST_MOVE * store and step * washoff > _TOLERANCE * (increment + _EMPTY * net_inflow)
        ):
            step *= _RETRIED_MOVE * store / abs(increment)
            continue
        log_ratio = np.log1p(increment / store)
        washoff_change = washoff * np.expm1(exponent * log_ratio)
        correction = 2 * step * phi3 * (-washoff_change - jacobian * increment)
        tolerance = _TOLERANCE * step * (washoff + max(washoff_change, 0.0)) + 1e-300
        if abs(correction) > tolerance:
            step *= max(_SHRINKING_SAFETY * np.sqrt(tolerance / abs(correction)), _MOST_SHRINKING)
            continue
        # The sensitivity equations are linear, and take the mean of the Jacobian at the step's two ends.
        end_washoff = washoff + washoff_change
        decay_exponent = step * 0.5 * (jacobian - exponent * end_washoff / (store + increment))
        weight = _phi(decay_exponent)[0]
        decay = 1 + decay_exponent * weight
        weight = step * weight
        # A stiff step remembers its end more than its start.
        end_weight = 0.5 - decay_exponent / (12 - 2 * decay_exponent)
        mean_washoff = washoff + end_weight * washoff_change
        by_start = decay * by_start
        by_net = decay * by_net + weight
        by_rate = decay * by_rate - weight * mean_washoff
        by_exponent = decay * by_exponent - weight * (mean_washoff * log_store + end_weight * end_washoff * log_ratio)
        store = store + increment + correction
        change = change + increment + correction
        time_left = time_left - step
        step *= min(_GROWING_SAFETY * np.sqrt(tolerance / (abs(correction) + 1e-300)), _MOST_GROWTH)
        if time_left <= 0:
            break
    partials[0] = by_start
    partials[1] = by_net
    partials[2] = by_rate
    partials[3] = by_exponent
    return max(change, -start)


@compiled
def power_store(
    store: float, inflow: np.ndarray, rate: np.ndarray, direct: np.ndarray, exponent: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """dS/dt = inflow − L, with L = rate·S^exponent + direct, capped at the inflow when the store is empty."""
    stores = np.empty(len(inflow))
    loads = np.empty(len(inflow))
    partials = np.empty((len(inflow), 2, 4))
    for day in range(len(inflow)):
        change = _power_day(store, inflow[day] - direct[day], rate[day], exponent, partials[day, 0])
        store += change
        stores[day] = store
        loads[day] = max(inflow[day] - change, 0.0)
        # The load is the store at the start, plus the inflow, less the store at the end.
        for by in range(4):
            of_start_and_inflow = 1.0 if by in (_BY_START, _BY_INFLOW) else 0.0
            partials[day, 1, by] = of_start_and_inflow - partials[day, 0, by]
    return stores, loads, partials


@compiled
def leaking_store(
    store: float, inflow: np.ndarray, rate: np.ndarray, leak: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """dS/dt = inflow − L − leak·S, with L = rate·S, in closed form. Its own parameter is ln leak."""
    stores = np.empty(len(inflow))
    loads = np.empty(len(inflow))
    partials = np.empty((len(inflow), 2, 4))
    for day in range(len(inflow)):
        washoff_rate = rate[day]
        supplied = inflow[day]
        loss_rate = washoff_rate + leak
        phi1, phi3 = _phi(-loss_rate)
        phi2 = 0.5 - loss_rate * phi3 if loss_rate < 1 else (1 - phi1) / loss_rate
        decay = max(1 - loss_rate * phi1, 0.0)
        mean_store = store * phi1 + supplied * phi2
        end_slope = -store * decay - supplied * (phi1 - phi2)
        mean_slope = -store * (phi1 - phi2) - supplied * (phi2 - 2 * phi3)
        partials[day, 0] = decay, phi1, washoff_rate * end_slope, leak * end_slope
        partials[day, 1] = (
            washoff_rate * phi1,
            washoff_rate * phi2,
            washoff_rate * (mean_store + washoff_rate * mean_slope),
            washoff_rate * leak * mean_slope,
        )
        store = store * decay + supplied * phi1
        stores[day] = store
        loads[day] = washoff_rate * mean_store
    return stores, loads, partials


@compiled
def load_sensitivities(
    partials: np.ndarray,
    of_store: np.ndarray,
    of_inflow: np.ndarray,
    of_rate: np.ndarray,
    of_direct: np.ndarray,
    of_own: np.ndarray,
) -> np.ndarray:
    """∂L/∂P by day. Beside S, it integrates d(∂S/∂P)/dt = ∂inflow/∂P − dL/dP. Asahi, equation 7.

    Each `of_` is a term's derivative by parameter.
    """
    sensitivities = np.empty(of_inflow.shape)
    for parameter in range(len(of_store)):
        of_last_store = of_store[parameter]
        own = of_own[parameter]
        for day in range(len(partials)):
            direct = of_direct[parameter, day]
            rate = of_rate[parameter, day]
            net_inflow = of_inflow[parameter, day] - direct
            store = partials[day, 0]
            load = partials[day, 1]
            sensitivities[parameter, day] = (
                load[0] * of_last_store + load[1] * net_inflow + load[2] * rate + load[3] * own + direct
            )
            of_last_store = store[0] * of_last_store + store[1] * net_inflow + store[2] * rate + store[3] * own
    return sensitivities
