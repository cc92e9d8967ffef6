"""Marquardt's method on the sampled days, from several starts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from hydrocore.stats.bounds import edge_densities, log_probability
from hydrocore.supply.equations import log_residuals
from hydrocore.supply.models import SupplyModel, Values
from hydrocore.supply.parameters import BOUNDS, EXPONENT_WAVES, RAIN_LAGS, WAVES
from hydrocore.supply.period import T_A_DAY, Period
from hydrocore.supply.simulation import Simulation

_TYPICAL_RAIN_MM = 15.0
_LARGEST_MOVE = 40.0  # in the logarithm of a positive parameter, from its start
_FAINT_PRIOR = 1e-4  # the weight of the start, so that a parameter that the data ignore stays finite
_SMALLEST_LOAD = 1e-6  # of the curve's
_SCOUTING_STEPS = 40
_MOST_STEPS = 1500
_STEPS_A_ROUND = 100
_STALLED_GAIN = 1e-3  # of the cost, in one round
_EXACT_COST = 1e-6  # for each sample: residuals of about 0.1%
_LEAST_SIGMA = 0.05  # of ln L. No laboratory is more exact
_LARGEST_AUTOCORRELATION = 0.95  # nearer to 1, the standard errors would have no bound
_DAYS_OF_ONE_SAMPLE = 30  # residuals within a month count as one
_UNBOUNDED_SPREAD = 1e3  # of a seasonal parameter with no prior
_DIRECT_SHARE = 0.3  # of the load, at the start of case 2
_SEASONAL_DAYS = 100.0  # the seasonal store starts with this many days of load, and leaks away in as many
# Each start's store exponent, the days of load that its store holds, and the share of its input that rain brings.
_STORES = [(1e-9, 1e6, 0.5), (0.2, 3000, 0.2), (0.5, 300, 0.5), (1.5, 150, 0.9), (1.0, 30, 0.7), (1.0, 3, 0.9)]
# How far the seasonal model's parameters are expected to stray from their start.
_SEASONAL_SPREADS = {
    "steady_input": 2,
    "washoff_coefficient": 2,
    "rain_coefficient": 2,
    "rain_exponent": 0.5,
    "retention_rate": 1,
    **dict.fromkeys(WAVES[:2], 0.5),
    **dict.fromkeys(WAVES[2:], 0.2),
    **dict.fromkeys(EXPONENT_WAVES, 0.1),
}


@dataclass(frozen=True, eq=False)
class Optimum:
    values: dict[str, float]
    standard_errors: dict[str, float]  # of ln value for a positive parameter
    converged: bool


class _Problem:
    """Positive parameters are fitted as logarithms, and bounded ones through tanh.

    Each coefficient is scaled to a typical flow, rain and store, so that it does not move with its exponent.
    """

    def __init__(self, model: SupplyModel, period: Period, start: Values, free: list[str]) -> None:
        self.model = model
        self.names = list(start)
        fitted = period.fitted
        self.weather = period.weather.first(period.weather.fitted_days)
        self.days = fitted.sampled
        self.censored = fitted.censored
        self.loads = T_A_DAY * fitted.flow[fitted.sampled] * fitted.concentration
        self.log_bounds = fitted.log_bounds.standardised(-np.log(T_A_DAY * fitted.flow[fitted.sampled]))[self.censored]
        self.floor = _SMALLEST_LOAD * period.curve_loads[self.days]
        self.sigma = max(period.curve.fit.sigma, _LEAST_SIGMA)
        self.free = np.array([self.names.index(name) for name in free], dtype=int)
        self.bounded = np.array([name in BOUNDS for name in self.names])
        low, high = np.array([BOUNDS.get(name, (0, 1)) for name in self.names]).T
        self.middle = (low + high) / 2
        self.half = (high - low) / 2
        values = np.array(list(start.values()), dtype=float)
        self.given = values
        self.held = np.where(self.bounded, values, np.log(np.maximum(np.abs(values), 1e-300)))
        inside = np.clip((self.held - self.middle) / self.half, -1 + 1e-9, 1 - 1e-9)
        log_terms = self.held + self._typical(self.held[None])[0]
        self.start = np.where(self.bounded, np.arctanh(inside), log_terms)[self.free]
        self.prior_weight = np.full(len(free), _FAINT_PRIOR)
        if model.is_seasonal:
            # Daily residuals repeat one another for weeks, so a record is worth far fewer samples than it has.
            repeats = np.sqrt(len(self.days) / len(np.unique(self.days // _DAYS_OF_ONE_SAMPLE)))
            spreads = {
                name: spread / self.half[self.names.index(name)] ** (name in BOUNDS)
                for name, spread in _SEASONAL_SPREADS.items()
                if name in free
            }
            self.prior_weight = np.array([self.sigma * repeats / spreads.get(name, _UNBOUNDED_SPREAD) for name in free])
        self._last: tuple[bytes, Simulation] | None = None

    def _typical(self, u: np.ndarray) -> np.ndarray:
        """What turns ln of each coefficient into ln of its term at a typical flow, rain and store."""
        named = dict(zip(self.names, u.T, strict=True))
        shift = np.zeros_like(u)
        log_flow = np.log(self.weather.typical_flow)
        for at, name in enumerate(self.names):
            if name == "washoff_coefficient":
                log_store_term = named.get("store_exponent", 0) * named.get("initial_store", 0)
                shift[:, at] = named["flow_exponent"] * log_flow + log_store_term
            elif "coefficient" in name:
                log_base = np.log(_TYPICAL_RAIN_MM) if "rain" in name else log_flow
                shift[:, at] = named[name.replace("coefficient", "exponent")] * log_base
        return shift

    def natural(self, x: np.ndarray) -> np.ndarray:
        """The coordinates in which the sensitivities are taken, for each row of `x`."""
        u = np.tile(self.held.astype(x.dtype), (len(x), 1))
        free = self.free
        limited = self.start + _LARGEST_MOVE * np.tanh((x - self.start) / _LARGEST_MOVE)
        u[:, free] = np.where(self.bounded[free], self.middle[free] + self.half[free] * np.tanh(x), limited)
        u[:, free] -= self._typical(u)[:, free]
        return u

    def values(self, x: np.ndarray) -> dict[str, float]:
        u = self.natural(x[None])[0]
        values = self.given.copy()
        values[self.free] = np.where(self.bounded, u, np.exp(np.clip(u, -600, 600)))[self.free]
        return dict(zip(self.names, values.tolist(), strict=True))

    def _simulation(self, x: np.ndarray) -> Simulation:
        if self._last is None or self._last[0] != x.tobytes():
            self._last = x.tobytes(), self.model.run(self.values(x), self.weather)
        return self._last[1]

    def misfit(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The residuals, and their derivatives by the simulated load."""
        loads = np.minimum(self._simulation(x).loads[self.days] + self.floor, 1e12 * self.loads)
        if not self.model.in_logarithms:
            nearest = self.loads.copy()
            possible = self.log_bounds.map(np.exp)
            nearest[self.censored] = np.clip(loads[self.censored], possible.lower, possible.upper)
            return (loads - nearest) / self.loads.mean(), (~self.censored | (loads != nearest)) / self.loads.mean()
        residuals = log_residuals(loads, self.loads)
        slopes = 1 / loads
        # A censored sample's residual is the one whose square is its deviance.
        z = self.log_bounds.standardised(np.log(loads[self.censored]), self.sigma)
        half_width = (z.upper - z.lower) / 2
        at_lower, at_upper = edge_densities(z.lower, z.upper)
        deviance = 2 * (log_probability(-half_width, half_width) - log_probability(z.lower, z.upper))
        root = np.where(z.lower + z.upper < 0, 1, -1) * np.sqrt(np.maximum(deviance, 0) + 1e-12)
        residuals[self.censored] = self.sigma * root
        slopes[self.censored] *= (at_upper - at_lower) / root
        return residuals, slopes

    def natural_jacobian(self, x: np.ndarray) -> np.ndarray:
        by_day = self.model.sensitivities(self.values(x), self.weather, self._simulation(x))
        sensitivities = np.nan_to_num(by_day[self.free][:, self.days], posinf=0, neginf=0)
        return np.clip(sensitivities * self.misfit(x)[1], -1e8, 1e8).T

    def residuals(self, x: np.ndarray) -> np.ndarray:
        return np.append(np.nan_to_num(self.misfit(x)[0], nan=1e3), self.prior_weight * (x - self.start))

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        # A complex step differentiates the change of coordinates exactly.
        change = self.natural(x + 1e-30j * np.eye(len(x))).imag[:, self.free].T * 1e30
        return np.vstack([self.natural_jacobian(x) @ change, np.diag(self.prior_weight)])

    def improve(self, x: np.ndarray, steps: int) -> "scipy.optimize.OptimizeResult":
        return scipy.optimize.least_squares(
            self.residuals, x, self.jacobian, method="lm", x_scale=1.0, ftol=1e-6, max_nfev=steps
        )

    def standard_errors(self, x: np.ndarray) -> np.ndarray:
        residuals = self.misfit(x)[0]
        jacobian = self.natural_jacobian(x)
        autocorrelation = np.clip(
            residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-300), 0, _LARGEST_AUTOCORRELATION
        )
        variance = (
            residuals @ residuals / max(len(residuals) - len(x), 1) * (1 + autocorrelation) / (1 - autocorrelation)
        )
        _, sizes, axes = np.linalg.svd(jacobian, full_matrices=False)
        return np.sqrt(variance * np.sum((axes / np.maximum(sizes, 1e-12)[:, None]) ** 2, axis=0))


def _starts(model: SupplyModel, period: Period) -> Iterator[dict[str, float]]:
    """The L–Q curve itself, as a store so large that it plays no part, and then ever quicker stores."""
    mean = period.mean_load
    curve = period.curve
    weather = period.weather
    a = curve.a / 1000
    b = float(np.clip(curve.b, -0.9, 5.9))
    fitted_rain = weather.effective_rain[: weather.fitted_days]
    if "steady_input" not in model.symbols:
        for share in (1e-6, 0.1):
            terms = {
                f"rain_coefficient_{lag}": share * a * weather.typical_flow**b / _TYPICAL_RAIN_MM
                for lag in range(RAIN_LAGS)
            }
            yield {
                "direct_coefficient": a,
                "direct_exponent": b,
                **terms,
                **{f"rain_exponent_{lag}": 1.0 for lag in range(RAIN_LAGS)},
            }
        return
    seasonal = model.is_seasonal
    shapes = [(1.0, _SEASONAL_DAYS, 0.5)] if seasonal else _STORES
    for exponent, days_held, rain_share in shapes:
        store = days_held * mean
        rain_share = rain_share * fitted_rain.any()
        inflow = mean + seasonal * store / _SEASONAL_DAYS
        direct_share = _DIRECT_SHARE * ("direct_coefficient" in model.symbols and exponent > 1e-6)
        yield {
            "steady_input": (1 - rain_share) * inflow,
            "washoff_coefficient": (1 - direct_share) * a / store**exponent,
            "store_exponent": exponent,
            "flow_exponent": b,
            "direct_coefficient": max(direct_share, 1e-9) * a,
            "direct_exponent": b,
            "rain_coefficient": max(rain_share, 1e-9) * inflow / (fitted_rain.mean() or 1),
            "rain_exponent": 1.0,
            "initial_store": store,
            "retention_rate": 1 / _SEASONAL_DAYS,
            **dict.fromkeys((*WAVES, *EXPONENT_WAVES), 0.0),
        }


def _with_fixed(start: dict[str, float], fixed: Values) -> dict[str, float]:
    """A start that keeps its load when the store or its exponent is fixed elsewhere."""
    moved = start | dict(fixed)
    if "store_exponent" in start and "washoff_coefficient" not in fixed:
        before = max(start["initial_store"], 1e-30) ** start["store_exponent"]
        after = max(moved["initial_store"], 1e-30) ** moved["store_exponent"]
        moved["washoff_coefficient"] *= before / after
    return moved


def optimise(model: SupplyModel, period: Period, fixed: Values) -> Optimum:
    names = model.parameters(period.has_rain)
    free = [name for name in names if name not in fixed]
    with np.errstate(all="ignore"):
        starts = (_with_fixed({name: start[name] for name in names}, fixed) for start in _starts(model, period))
        problems = [_Problem(model, period, start, free) for start in starts]
        scouted = [(problem.improve(problem.start, _SCOUTING_STEPS), problem) for problem in problems]
        best, problem = min(scouted, key=lambda pair: pair[0].cost)
        for _ in range(_MOST_STEPS // _STEPS_A_ROUND):
            if best.success:
                break
            before = best.cost
            best = problem.improve(best.x, _STEPS_A_ROUND)
            # Along a flat valley the parameters go on sliding while the loads no longer change.
            has_stalled = before - best.cost < _STALLED_GAIN * before
            is_exact = best.cost < _EXACT_COST * len(problem.days)
            best.success = best.success or has_stalled or is_exact
        errors = problem.standard_errors(best.x)
        return Optimum(
            problem.values(best.x),
            dict(zip(free, errors.tolist(), strict=True)),
            bool(best.success and np.isfinite(best.cost)),
        )
